"""How long a request will wait for slow work, and what it is told when that is not long enough."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import ParamSpec, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")

# How long one request keeps its work wanted.
WANTED_BRIEFLY_S = 2  # for a caller who asks again at once and never retries, such as a download
WANTED_S = 20  # longer than the page's longest wait before it repeats a lost request, which is 15 s
WANTED_HIDDEN_S = 150  # Chromium wakes a hidden tab's timers once a minute

_FREE_STARTS_S = 0.3


class Pending(Exception):
    """The result is on its way: ask again.

    `best_so_far` is the work's last `progress.offer`, if it has made one. `pool` and `key` identify the work.
    While it waits for its turn, `place` is its place in the queue, from 1.
    """

    def __init__(
        self,
        label: str,
        fraction: float,
        elapsed_s: float = 0,
        best_so_far: str | None = None,
        pool: str | None = None,
        key: str | None = None,
        place: int | None = None,
    ) -> None:
        super().__init__(label)
        self.label = label
        self.fraction = fraction
        self.elapsed_s = elapsed_s
        self.best_so_far = best_so_far
        self.pool = pool
        self.key = key
        self.place = place

    @classmethod
    def in_queue(cls, place: int, pool: str, key: str) -> "Pending":
        suffix = "th" if 11 <= place % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
        return cls(f"Waiting: {place}{suffix} in the queue", 0, pool=pool, key=key, place=place)

    @property
    def left_s(self) -> float | None:
        """Estimates the time left at the pace so far, or gives None while it is too early to tell."""
        return self.elapsed_s * (1 / self.fraction - 1) if self.fraction > 0.01 and self.elapsed_s > 0.3 else None


@dataclass
class Patience:
    """The time that one request has left, over all the stages that it asks for, and what it did not get."""

    wait_s: float  # for work that is known to be slow
    wanted_s: int
    free_starts_s: float = _FREE_STARTS_S  # of processor time, for work that may turn out to be quick
    is_job: bool = False  # a job does such work itself, as part of its own
    unfinished: list[Pending] = field(default_factory=list)  # every one that was raised, even if it was then caught

    @contextmanager
    def noting_pending(self) -> Iterator[None]:
        try:
            yield
        except Pending as pending:
            self.unfinished.append(pending)
            raise


patience: ContextVar[Patience | None] = ContextVar("patience", default=None)


@contextmanager
def asking_with(asker: Patience | None) -> Iterator[None]:
    token = patience.set(asker)
    try:
        yield
    finally:
        patience.reset(token)


@contextmanager
def in_background(wait_s: float = 0.1, wanted_s: int = WANTED_S) -> Iterator[Patience]:
    """Makes each stage in the block that proves slow raise `Pending`, and go on as a job.

    All such stages together are waited for `wait_s`. Each stops unless somebody asks again within `wanted_s`.
    """
    asker = Patience(wait_s, wanted_s)
    with asking_with(asker):
        yield asker


@contextmanager
def inline() -> Iterator[None]:
    """Computes and caches each stage in the block on this thread, as a library call does, so none raises `Pending`.

    Its `progress.report` reaches the job that this thread runs, which can therefore be stopped. Give each call a
    `progress.part`, or the job's fraction is that of the stage.
    """
    with asking_with(None):
        yield


def attempt(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | Pending:
    """Returns the function's result, or the `Pending` that it raises."""
    try:
        return function(*args, **kwargs)
    except Pending as pending:
        return pending


def if_ready(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
    """Returns the function's result, or None while it is on its way. The page still shows progress and asks again."""
    result = attempt(function, *args, **kwargs)
    return None if isinstance(result, Pending) else result


def gather(functions: Iterable[Callable[[], T]]) -> list[T]:
    """Returns the results in order. All are asked for before a `Pending` is raised, so their jobs run side by side."""
    results = [attempt(function) for function in functions]
    for result in results:
        if isinstance(result, Pending):
            raise result
    return cast(list[T], results)

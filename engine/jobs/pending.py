"""What a request is told when a result is not there yet, and ways to go on without it."""

from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")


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


class GivenUp(Pending):
    """The work has killed its process again and again, and is not tried for a while. The `label` says so.

    It is a kind of `Pending` so that a page still draws everything else, but there is no use in asking again at once.
    """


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

"""How long a request will wait for slow work, and what it is told when that is not long enough."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

WANTED_S = 3
_TRIALS_S = 0.3


@dataclass
class Patience:
    """What is left to one request, over all the stages that it asks for."""

    wait_s: float  # for work that is known to be slow
    wanted_s: int
    trials_s: float = _TRIALS_S  # of processor time, for work that may turn out to be quick
    is_job: bool = False  # a job does such work itself, as part of its own


patience: ContextVar[Patience | None] = ContextVar("patience", default=None)


@contextmanager
def asking_with(asker: Patience | None) -> Iterator[None]:
    token = patience.set(asker)
    try:
        yield
    finally:
        patience.reset(token)


def in_background(wait_s: float = 0.1, wanted_s: int = WANTED_S) -> AbstractContextManager[None]:
    """Inside, a stage that proves slow raises `Pending` and goes on in a thread.

    All such stages together are waited for `wait_s`. Each stops unless somebody asks again within `wanted_s`.
    """
    return asking_with(Patience(wait_s, wanted_s))


def inline() -> AbstractContextManager[None]:
    """Inside, as in a library call, every stage is computed on this thread, is cached, and never raises `Pending`.

    Its `progress.report` reaches the job that this thread runs, which can therefore be stopped. Give each call a
    `progress.part`, or the job's fraction is that of the stage.
    """
    return asking_with(None)


class Pending(Exception):
    """The result is on its way: ask again. `best_so_far` is the work's last `progress.offer`, if it has made one."""

    def __init__(
        self, label: str, fraction: float, elapsed_s: float = 0, best_so_far: str | None = None, pool: str | None = None
    ) -> None:
        super().__init__(label)
        self.label = label
        self.fraction = fraction
        self.elapsed_s = elapsed_s
        self.best_so_far = best_so_far
        self.pool = pool  # of the work that is awaited

    @property
    def left_s(self) -> float | None:
        """At the pace so far; None while it is too early to tell."""
        return self.elapsed_s * (1 / self.fraction - 1) if self.fraction > 0.01 and self.elapsed_s > 0.3 else None

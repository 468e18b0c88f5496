"""How long a request will wait for slow work, and how long that work goes on after it has left."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from .pending import GivenUp, Pending
from .task import Task

# How long one request keeps its work wanted.
WANTED_BRIEFLY_S = 2  # for a caller who asks again at once and never retries, such as a download
WANTED_S = 20  # longer than the page's longest wait before it repeats a lost request, which is 15 s
WANTED_HIDDEN_S = 150  # Chromium wakes a hidden tab's timers once a minute

_FREE_STARTS_S = 0.3


@dataclass
class Patience:
    """The time that one request or job has left, over all the stages that it asks for, and what it did not get."""

    wait_s: float  # for work that is known to be slow
    wanted_s: int
    free_starts_s: float = _FREE_STARTS_S  # of processor time, for work that may turn out to be quick
    is_job: bool = False  # a job does such work itself, as part of its own
    unfinished: list[Pending] = field(default_factory=list)  # every one that was raised, even if it was then caught
    awaited: dict[str, Task] = field(default_factory=dict)  # the tasks that raised them, by key
    inputs: dict[str, Any] = field(default_factory=dict)  # other jobs' results, which a job holds until it is done

    @property
    def given_up(self) -> GivenUp | None:
        """What to say if there is nothing left to wait for but work that has been given up."""
        given_up = [each for each in self.unfinished if isinstance(each, GivenUp)]
        return given_up[0] if given_up and len(given_up) == len(self.unfinished) else None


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

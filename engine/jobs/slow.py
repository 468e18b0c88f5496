"""How a stage, or the making of a file, declares that it can take too long for a request."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..cache.calls import Call
from ..cache.keys import key_of
from . import wire
from .asking import ask
from .patience import patience
from .task import WORKER_POOLS, Task

FILE_POOL = "export"


@dataclass(frozen=True)
class Slow:
    """Marks work that can be too long for a request. It should call `progress.report`, or it cannot be stopped.

    `label` is shown beside its progress. Each `pool` has its own slots and queues. `is_long` takes the stage's
    arguments and says whether to expect more than about ten seconds: such work queues apart from quick work.
    """

    label: str
    pool: str = "synthesis"
    is_long: Callable[..., bool] | None = None

    @property
    def may_be_quick(self) -> bool:
        """Says whether the work may end within a request, which makes it worth starting without a slot."""
        return self.pool not in ("synthesis", *WORKER_POOLS)

    @property
    def is_search(self) -> bool:
        return self.pool == "search"

    def register(self, function: Callable[..., Any]) -> None:
        if self.pool in WORKER_POOLS:
            wire.worker_stages[wire.name_of(function)] = function

    def result_of(self, call: Call) -> Any:
        """Returns the call's result. In a request it may instead raise `Pending`, and leave a job running."""
        asker = patience.get()
        if asker is None or (asker.is_job and self.may_be_quick):
            return call.result()
        return ask(Task(call, self.label, self.pool, self.is_long), asker)


@dataclass(frozen=True)
class _File:
    content: NDArray[np.uint8]


class _FileCall(Call):
    """Files are large and wanted once, so they stay out of the memory cache."""

    lifetime_s = 30  # for its asker to fetch it through any process
    find = Call.fetch
    result = Call.fetch_or_compute


def slow_file(label: str, identity: object, make: Callable[[], bytes]) -> bytes:
    """Returns what `make` does. Under `in_background` it is a job, shared by all who ask with one `identity`."""
    if (asker := patience.get()) is None:
        return make()

    def file(_: object) -> _File:
        return _File(np.frombuffer(make(), np.uint8))

    call = _FileCall(file, key_of("file", identity), {}, (), {}, may_be_quick=True)
    return bytes(ask(Task(call, label, FILE_POOL), asker).content)

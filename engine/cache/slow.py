"""How a stage declares that it can take too long for a request."""

from collections.abc import Callable
from dataclasses import dataclass

FILE_POOL = "export"
_WORKER_POOLS = ("search", "orbit")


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
    def suits_workers(self) -> bool:
        """Says whether the work goes to `beamcap worker` when one is listening."""
        return self.pool in _WORKER_POOLS

    @property
    def may_be_quick(self) -> bool:
        """Says whether the work may end within a request, which makes it worth starting without a slot."""
        return self.pool != "synthesis" and not self.suits_workers

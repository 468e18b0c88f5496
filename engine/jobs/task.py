"""What a job is asked to do."""

from collections.abc import Callable
from dataclasses import dataclass

from ..cache.calls import Call

WORKER_POOLS = ("search", "orbit")  # their work goes to `beamcap worker` when one is listening


@dataclass(frozen=True)
class Task:
    call: Call
    label: str
    pool: str
    expect_long: Callable[..., bool] | None = None  # of the call's arguments

    @property
    def key(self) -> str:
        return self.call.key

    def is_long(self) -> bool:
        return bool(self.expect_long and self.call.passed_to(self.expect_long))

"""Running slow stages off the caller's thread, as jobs.

In a request, `asking.ask` submits a job and gives its result or raises `Pending`, and `cancel` calls it off. A job runs
on this process's `threads` or on a team's `workers`, and processes tell one another about it on the `board`.
"""

from . import progress
from .asking import cancel, configure, stop_all
from .patience import in_background, inline
from .pending import GivenUp, Pending, attempt, gather, if_ready
from .slow import FILE_POOL, Slow, slow_file

__all__ = [
    "FILE_POOL",
    "GivenUp",
    "Pending",
    "Slow",
    "attempt",
    "cancel",
    "configure",
    "gather",
    "if_ready",
    "in_background",
    "inline",
    "progress",
    "slow_file",
    "stop_all",
]

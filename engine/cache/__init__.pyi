from ..jobs import FILE_POOL, GivenUp, Pending, Slow, attempt, cancel, gather, if_ready, in_background, inline, progress
from ..jobs import slow_file as slow_file
from .keys import ENGINE_FINGERPRINT
from .properties import cached_property
from .stages import stage
from .tiers import configure

withdraw = cancel
__all__ = [
    "ENGINE_FINGERPRINT",
    "FILE_POOL",
    "GivenUp",
    "Pending",
    "Slow",
    "attempt",
    "cached_property",
    "configure",
    "gather",
    "if_ready",
    "in_background",
    "inline",
    "progress",
    "slow_file",
    "stage",
    "withdraw",
]

"""Caching of the engine's stages, and running the slow ones off the caller's thread."""

from .files import slow_file
from .keys import ENGINE_FINGERPRINT
from .patience import Pending, attempt, gather, if_ready, in_background, inline
from .properties import cached_property
from .slow import FILE_POOL, Slow
from .stages import stage
from .tiers import configure, withdraw

__all__ = [
    "ENGINE_FINGERPRINT",
    "FILE_POOL",
    "Pending",
    "Slow",
    "attempt",
    "cached_property",
    "configure",
    "gather",
    "if_ready",
    "in_background",
    "inline",
    "slow_file",
    "stage",
    "withdraw",
]

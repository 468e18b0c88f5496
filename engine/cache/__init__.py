"""Caching of the engine's stages, and running the slow ones off the caller's thread."""

from .files import FILE_POOL, slow_file
from .jobs import Slow
from .patience import Pending, in_background, inline
from .stages import ENGINE_FINGERPRINT, stage
from .tiers import configure

__all__ = [
    "ENGINE_FINGERPRINT",
    "FILE_POOL",
    "Pending",
    "Slow",
    "configure",
    "in_background",
    "inline",
    "slow_file",
    "stage",
]

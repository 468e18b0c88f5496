"""Caching of the engine's stages, and running the slow ones off the caller's thread."""

from .jobs import Pending, in_background
from .stages import ENGINE_FINGERPRINT, Slow, configure, stage

__all__ = ["ENGINE_FINGERPRINT", "Pending", "Slow", "configure", "in_background", "stage"]

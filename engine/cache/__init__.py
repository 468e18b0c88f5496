"""Caching of the engine's stages, and running the slow ones off the caller's thread."""

from .jobs import Pending, in_background
from .stages import Slow, configure, stage

__all__ = ["Pending", "Slow", "configure", "in_background", "stage"]

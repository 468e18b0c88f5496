"""Caching of the engine's stages, in each process's memory and in a folder or Redis that processes share."""

from .keys import ENGINE_FINGERPRINT
from .properties import cached_property
from .stages import stage
from .tiers import configure

__all__ = ["ENGINE_FINGERPRINT", "cached_property", "configure", "stage"]

"""Caching of the engine's stages, in each process's memory and in a folder or Redis that processes share."""

from .keys import ENGINE_FINGERPRINT
from .properties import cached_property
from .stages import stage
from .tiers import configure

__all__ = ["ENGINE_FINGERPRINT", "cached_property", "configure", "stage"]


def __getattr__(name: str) -> object:
    """Gives the names that have moved to `engine.jobs`, until their importers have followed."""
    from importlib import import_module

    if name.startswith("__") or name in ("backends", "codec", "keys", "memory", "patience"):
        raise AttributeError(name)
    return getattr(import_module("..jobs", __name__), "cancel" if name == "withdraw" else name)

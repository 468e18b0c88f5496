"""Gives the names that have moved to `engine.jobs.patience`, until their importers have followed."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    return getattr(import_module("...jobs.patience", __name__), name)

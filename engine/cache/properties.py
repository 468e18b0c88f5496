"""The engine's `cached_property`, for objects that the cache may hand to many callers."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

from .tiers import tiers

T = TypeVar("T")


def cached_property(compute: Callable[[Any], T]) -> functools.cached_property[T]:
    """Works as that of `functools` does, but makes the value's arrays read-only and counts them in the cache's size."""

    @functools.wraps(compute)
    def adopted(owner: object) -> T:
        value = compute(owner)
        tiers.memory.adopt(owner, value)
        return value

    return functools.cached_property(adopted)

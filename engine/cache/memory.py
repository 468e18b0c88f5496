"""The Flask-Caching backend inside each process."""

import builtins
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import FunctionType, ModuleType
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from flask_caching.backends.base import BaseCache

from .timeouts import Timeout, lifetime_s

_ENTRY_OVERHEAD_BYTES = 2000
_BYTES_PER_ITEM = 32  # a float, and the pointer to it
_BYTES_PER_PART = 500  # an array's or a container's own header, and this cache's record of it


def _freeze(value: object, visited: set[int]) -> int:
    """Makes every array within `value` read-only, and returns its size in bytes. `visited` gains each part's id."""
    if value is None or isinstance(value, int | float | type | ModuleType | FunctionType) or id(value) in visited:
        return 0
    if isinstance(value, str | bytes):
        return len(value)
    visited.add(id(value))
    if isinstance(value, np.ndarray):
        value.flags.writeable = False  # every later caller gets this same array
        return _BYTES_PER_PART + value.nbytes
    if isinstance(value, Mapping):
        parts = list(value.values())
    elif isinstance(value, tuple | list | set | frozenset):
        parts = list(value)
    else:
        parts = list(getattr(value, "__dict__", {}).values())
        parts += [getattr(value, name, None) for name in getattr(value, "__slots__", ())]
    return _BYTES_PER_PART + sum(_BYTES_PER_ITEM + _freeze(part, visited) for part in parts)


@dataclass
class _Entry:
    value: Any
    size_bytes: int
    expires_at: float
    part_ids: set[int]  # of the objects within the value, any of which may gain a cached property


class MemoryCache(BaseCache):
    """Holds results as they are, read-only, and drops the least recently used past `limit_bytes`.

    A result of over half that size would push out most others. So the latest such is held beside them, uncounted.
    The stock SimpleCache pickles at every hit and counts entries, not bytes.
    """

    def __init__(self, limit_bytes: int) -> None:
        super().__init__(default_timeout=0)
        self.limit_bytes = limit_bytes
        self.used_bytes = 0
        self._entries: OrderedDict[str, _Entry] = OrderedDict()
        self._keys_by_part: dict[int, builtins.set[str]] = {}  # the entries that hold each object, by its id
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()  # of the keys being computed
        self._oversized_key = ""
        self._lock = threading.RLock()

    def get(self, key: str) -> Any:
        with self._lock:
            if not self.has(key):
                return None
            self._entries.move_to_end(key)
            return self._entries[key].value

    def has(self, key: str) -> bool:
        entry = self._entries.get(key)
        return entry is not None and time.monotonic() < entry.expires_at

    def set(self, key: str, value: Any, timeout: Timeout = None) -> bool:
        part_ids: builtins.set[int] = set()
        size_bytes = _ENTRY_OVERHEAD_BYTES + _freeze(value, part_ids)
        with self._lock:
            self.delete(key)
            self._entries[key] = _Entry(value, 0, time.monotonic() + lifetime_s(self, timeout), set())
            self._charge(key, size_bytes, part_ids)
            self._trim()
        return True

    def add(self, key: str, value: Any, timeout: Timeout = None) -> bool:
        with self._lock:
            return not self.has(key) and self.set(key, value, timeout)

    def delete(self, key: str) -> bool:
        with self._lock:
            if (entry := self._entries.pop(key, None)) is None:
                return False
            self.used_bytes -= entry.size_bytes
            if key == self._oversized_key:
                self._oversized_key = ""
            for part_id in entry.part_ids:
                self._keys_by_part[part_id].discard(key)
                if not self._keys_by_part[part_id]:
                    del self._keys_by_part[part_id]
            return True

    def clear(self) -> bool:
        with self._lock:
            for key in list(self._entries):
                self.delete(key)
        return True

    def adopt(self, owner: object, value: object) -> None:
        """Freezes a value that `owner` is about to keep, and counts it in the size of each entry that holds `owner`."""
        part_ids = {id(owner)}
        size_bytes = _freeze(value, part_ids)
        with self._lock:
            for key in list(self._keys_by_part.get(id(owner), ())):
                if key in self._entries:
                    self._charge(key, size_bytes, part_ids)
            self._trim()

    def _charge(self, key: str, size_bytes: int, part_ids: builtins.set[int]) -> None:
        entry = self._entries[key]
        entry.size_bytes += size_bytes
        entry.part_ids |= part_ids
        self.used_bytes += size_bytes
        for part_id in part_ids:
            self._keys_by_part.setdefault(part_id, set()).add(key)
        if entry.size_bytes > self.limit_bytes / 2 and key != self._oversized_key:
            self.delete(self._oversized_key)
            self._oversized_key = key

    def _trim(self) -> None:
        while True:
            oversized = self._entries.get(self._oversized_key)
            if self.used_bytes - (oversized.size_bytes if oversized else 0) <= self.limit_bytes:
                return
            self.delete(next(iter(self._entries)))

    def get_or_compute(self, key: str, compute: Callable[[], Any]) -> Any:
        """Returns the entry, computing it if need be. A second caller waits for the first, and finds its result.

        No stage calls itself, so two callers cannot wait for each other.
        """
        if (result := self.get(key)) is not None:
            return result
        with self._lock:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:
            if (result := self.get(key)) is None:
                result = compute()
                self.set(key, result)
            return result

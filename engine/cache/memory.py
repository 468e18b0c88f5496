"""The Flask-Caching backend inside each process."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from flask_caching.backends.base import BaseCache

_ENTRY_OVERHEAD_BYTES = 2000


def _arrays_in(value: object) -> Iterator[np.ndarray]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from _arrays_in(item)
    elif hasattr(value, "__dict__"):
        yield from _arrays_in(tuple(vars(value).values()))


class MemoryCache(BaseCache):
    """Holds results as they are, read-only, and drops the least recently used past `limit_bytes`.

    The stock SimpleCache pickles at every hit and counts entries, not bytes.
    """

    def __init__(self, limit_bytes: int) -> None:
        super().__init__(default_timeout=0)
        self.limit_bytes = limit_bytes
        self.used_bytes = 0
        self._entries: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()  # of the keys being computed
        self._lock = threading.Lock()

    def get(self, key: str) -> Any:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        size_bytes = _ENTRY_OVERHEAD_BYTES
        for array in _arrays_in(value):
            array.flags.writeable = False  # every later caller gets this same array
            size_bytes += array.nbytes
        with self._lock:
            self.used_bytes += size_bytes - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size_bytes
            while self.used_bytes > self.limit_bytes and len(self._entries) > 1:
                self.used_bytes -= self._entries.popitem(last=False)[1][1]
        return True

    def get_or_compute(self, key: str, compute: Callable[[], Any]) -> Any:
        """Whoever comes second waits, and finds the result. No stage calls itself, so turns cannot deadlock."""
        with self._lock:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:
            if (result := self.get(key)) is None:
                result = compute()
                self.set(key, result)
            return result

"""The cache that processes share, made safe to use whatever state its backend is in."""

import logging
import time
from collections.abc import Callable
from typing import Any

from .backends import BytesCache

_log = logging.getLogger("beamcap.engine")
_RETRY_AFTER_S = 5.0


class Shared:
    """A backend that may be absent or failing. Then it acts as empty, and each process works alone.

    A full Redis or a read-only folder refuses writes but can still be read, so the two fail apart.
    """

    def __init__(self, backend: BytesCache | None) -> None:
        self.backend = backend
        self._retry_at = {"read": 0.0, "written": 0.0}

    @property
    def is_working(self) -> bool:
        """Says whether there is a backend, and it has not lately failed to read or write."""
        return self.backend is not None and time.monotonic() >= max(self._retry_at.values())

    def _attempt(self, how: str, call: Callable[[BytesCache], Any], otherwise: Any) -> Any:
        if self.backend is None or time.monotonic() < max(self._retry_at["read"], self._retry_at[how]):
            return otherwise
        try:
            return call(self.backend)
        except Exception as error:  # whatever ails the cache, the answer can still be computed
            self._retry_at[how] = time.monotonic() + _RETRY_AFTER_S
            _log.warning("The shared cache cannot be %s, so this process computes alone: %s", how, error)
            return otherwise

    def get(self, key: str) -> bytes | None:
        data: bytes | None = self._attempt("read", lambda backend: backend.get(key), None)
        return data

    def has_room_for(self, value: bytes) -> bool:
        return bool(self._attempt("read", lambda backend: backend.has_room_for(value), False))

    def set(self, key: str, value: bytes, lifetime_s: int) -> None:
        self._attempt("written", lambda backend: backend.set(key, value, lifetime_s), None)

    def claim(self, key: str, value: bytes, lifetime_s: int) -> bool:
        """Sets `key` unless another process holds it, and says whether this one may go ahead."""
        return bool(self._attempt("written", lambda backend: backend.add(key, value, lifetime_s), True))

    def delete(self, key: str) -> None:
        self._attempt("written", lambda backend: backend.delete(key), None)

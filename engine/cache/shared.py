"""Flask-Caching backends that several processes share. They hold bytes and never unpickle."""

import logging
import os
import struct
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask_caching.backends.base import BaseCache
from flask_caching.backends.rediscache import RedisCache

_log = logging.getLogger("beamcap.engine")
_EXPIRY = struct.Struct("<d")
_BLOCK_BYTES = 4096  # what even a tiny file takes on disk
_LARGE_BYTES = 1_000_000
_SUFFIX = ".entry"
_RESERVED_S = 3  # an empty entry is a name that its writer is about to fill
_REDIS_TIMEOUT_S = 0.25
_RETRY_AFTER_S = 5.0


def _place_if_absent(draft: Path, path: Path) -> None:
    """Raises FileExistsError if another was first."""
    try:
        os.link(draft, path)
    except FileExistsError:
        raise
    except OSError:  # no hard links here, as on FAT and some network shares: reserve the name, then fill it
        path.touch(exist_ok=False)
        draft.replace(path)


def _has_expired(path: Path) -> bool:
    with path.open("rb") as entry:
        return bool(_EXPIRY.unpack(entry.read(_EXPIRY.size))[0] <= time.time())


class FolderCache(BaseCache):
    """One file per entry; past `limit_bytes` the oldest go."""

    def __init__(self, folder: Path, limit_bytes: int) -> None:
        super().__init__()
        self.folder = folder
        self.limit_bytes = limit_bytes

    def _path(self, key: str) -> Path:
        return self.folder / (key + _SUFFIX)

    def _write(self, key: str, value: bytes, timeout_s: int, place: Callable[[Path, Path], object]) -> None:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # With the entries' suffix, a draft left by a killed worker is counted and pruned too.
        handle, name = tempfile.mkstemp(dir=self.folder, suffix=_SUFFIX)
        try:
            with os.fdopen(handle, "wb") as draft:
                draft.write(_EXPIRY.pack(time.time() + timeout_s) + value)
            place(Path(name), self._path(key))
        finally:
            Path(name).unlink(missing_ok=True)

    def get(self, key: str) -> bytes | None:
        try:
            data = self._path(key).read_bytes()
        except FileNotFoundError:
            return None
        with suppress(FileNotFoundError):
            if not data and time.time() - self._path(key).stat().st_mtime < _RESERVED_S:
                return None
        if len(data) >= _EXPIRY.size and time.time() < _EXPIRY.unpack_from(data)[0]:
            return data[_EXPIRY.size :]
        self.delete(key)
        return None

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        is_new = not self._path(key).exists()
        self._write(key, value, self._normalize_timeout(timeout), os.replace)
        if is_new:
            self._prune()
        return True

    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        if self.get(key) is not None:
            return False
        try:
            self._write(key, value, self._normalize_timeout(timeout), _place_if_absent)
        except FileExistsError:
            return False
        return True

    def delete(self, key: str) -> bool:
        self._path(key).unlink(missing_ok=True)
        return True

    def _prune(self) -> None:
        entries = []
        for path in self.folder.glob("*" + _SUFFIX):
            with suppress(FileNotFoundError):
                status = path.stat()
                if status.st_size > _LARGE_BYTES and _has_expired(path):  # an export must not push results out
                    path.unlink()
                    continue
                entries.append((status.st_mtime, max(status.st_size, _BLOCK_BYTES), path))
        kept_bytes = 0
        for _, size_bytes, path in sorted(entries, reverse=True):
            kept_bytes += size_bytes
            if kept_bytes > self.limit_bytes:
                path.unlink(missing_ok=True)


class _AsIs:
    @staticmethod
    def dumps(value: bytes | None) -> bytes | None:
        return value

    loads = dumps


class RedisBytesCache(RedisCache):
    """Redis's own `maxmemory` is the bound in bytes."""

    serializer: Any = _AsIs()

    def __init__(self, url: str) -> None:
        import redis  # a tenth of a second that most runs need not pay

        client = redis.from_url(url, socket_timeout=_REDIS_TIMEOUT_S, socket_connect_timeout=_REDIS_TIMEOUT_S)
        super().__init__(host=client, key_prefix="beamcap:")

    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        # The stock add sets the expiry in a second command: a crash between the two would lock for ever.
        name = f"{self._get_prefix()}{key}"
        return bool(self._write_client.set(name, value, nx=True, ex=self._normalize_timeout(timeout)))


class Shared:
    """A backend that may be absent or failing. Then it acts as empty, and each process works alone.

    A full Redis or a read-only folder refuses writes but can still be read, so the two fail apart.
    """

    def __init__(self, backend: BaseCache | None) -> None:
        self._backend = backend
        self._retry_at = {"read": 0.0, "written": 0.0}

    def _attempt(self, how: str, call: Callable[[BaseCache], Any], otherwise: Any) -> Any:
        if self._backend is None or time.monotonic() < max(self._retry_at["read"], self._retry_at[how]):
            return otherwise
        try:
            return call(self._backend)
        except Exception as error:  # whatever ails the cache, the answer can still be computed
            self._retry_at[how] = time.monotonic() + _RETRY_AFTER_S
            _log.warning("The shared cache cannot be %s, so this worker computes alone: %s", how, error)
            return otherwise

    def get(self, key: str) -> bytes | None:
        data: bytes | None = self._attempt("read", lambda backend: backend.get(key), None)
        return data

    def set(self, key: str, value: bytes, lifetime_s: int) -> None:
        self._attempt("written", lambda backend: backend.set(key, value, lifetime_s), None)

    def claim(self, key: str, value: bytes, lifetime_s: int) -> bool:
        """Set `key` unless another process holds it."""
        return bool(self._attempt("written", lambda backend: backend.add(key, value, lifetime_s), True))

    def delete(self, key: str) -> None:
        self._attempt("written", lambda backend: backend.delete(key), None)

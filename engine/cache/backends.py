"""Flask-Caching backends that several processes can share. They hold bytes.

The stock ones unpickle what they find, count entries and not bytes, and have no atomic `add`.
"""

import math
import os
import struct
import tempfile
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

from flask_caching.backends.base import BaseCache

from .timeouts import Timeout, lifetime_s

_LARGEST_SHARE = 1 / 16  # of a cache's size, for one entry
_UNBOUNDED_REDIS_BYTES = 256_000_000  # the size assumed for a Redis with no `maxmemory`
_TIMES = struct.Struct("<dd")  # a file's header: when it was written and how long it lives, then their checksum
_HEADER_BYTES = _TIMES.size + 4
_BLOCK_BYTES = 4096  # what even a tiny file takes on disk
_SMALL_BYTES = 32_000  # there is always room for so much
_LARGE_BYTES = 1_000_000
_SUFFIX = ".entry"
_RESERVED_S = 3  # an empty entry is a name that its writer is about to fill
_REDIS_PREFIX = "beamcap:"


def _place_if_absent(draft: Path, path: Path) -> None:
    """Gives a draft its name in one step, or raises `FileExistsError` if another process was first."""
    try:
        os.link(draft, path)
    except FileExistsError:
        raise
    except OSError:  # no hard links here, as on FAT and some network shares: reserve the name, then fill it
        path.touch(exist_ok=False)
        draft.replace(path)


def _header(written_at: float, lifetime_s: float) -> bytes:
    times = _TIMES.pack(written_at, lifetime_s)
    return times + zlib.crc32(times).to_bytes(4)


def _is_live(header: bytes) -> bool:
    """Says whether an entry has yet to expire. Neither damage nor a clock that is set back can prolong its life."""
    if len(header) < _HEADER_BYTES:
        return False
    written_at, lifetime_s = _TIMES.unpack_from(header)
    return header == _header(written_at, lifetime_s) and abs(time.time() - written_at) < lifetime_s


def _has_expired(path: Path) -> bool:
    with path.open("rb") as entry:
        return not _is_live(entry.read(_HEADER_BYTES))


class BytesCache(BaseCache):
    """A cache of bounded size, which refuses an entry so large that it would push out many others."""

    def size_bytes(self) -> int:
        raise NotImplementedError

    def has_room_for(self, value: bytes) -> bool:
        return len(value) <= _SMALL_BYTES or len(value) <= _LARGEST_SHARE * self.size_bytes()


class FolderCache(BytesCache):
    """Keeps one file per entry, and removes the oldest past `limit_bytes`."""

    def __init__(self, folder: Path, limit_bytes: int) -> None:
        super().__init__()
        self.folder = folder
        self.limit_bytes = limit_bytes
        self._unpruned_bytes = 0

    def size_bytes(self) -> int:
        return self.limit_bytes

    def _path(self, key: str) -> Path:
        return self.folder / (key + _SUFFIX)

    def _write(self, key: str, value: bytes, timeout: Timeout, place: Callable[[Path, Path], object]) -> None:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # With the entries' suffix, a draft left by a killed worker is counted and pruned too.
        handle, name = tempfile.mkstemp(dir=self.folder, suffix=_SUFFIX)
        try:
            with os.fdopen(handle, "wb") as draft:
                draft.write(_header(time.time(), lifetime_s(self, timeout)) + value)
            place(Path(name), self._path(key))
        finally:
            Path(name).unlink(missing_ok=True)

    def get(self, key: str) -> bytes | None:
        try:
            data = self._path(key).read_bytes()
        except FileNotFoundError:
            return None
        with suppress(FileNotFoundError):
            if not data and abs(time.time() - self._path(key).stat().st_mtime) < _RESERVED_S:
                return None
        if _is_live(data[:_HEADER_BYTES]):
            return data[_HEADER_BYTES:]
        self.delete(key)
        return None

    def set(self, key: str, value: Any, timeout: Timeout = None) -> bool:
        if not self.has_room_for(value):
            return False
        self._write(key, value, timeout, os.replace)
        self._unpruned_bytes += max(len(value), _BLOCK_BYTES)
        if self._unpruned_bytes > self.limit_bytes / 100:  # pruning reads the whole folder
            self._unpruned_bytes = 0
            self._prune()
        return True

    def add(self, key: str, value: Any, timeout: Timeout = None) -> bool:
        if self.get(key) is not None:
            return False
        try:
            self._write(key, value, timeout, _place_if_absent)
        except FileExistsError:
            return False
        return True

    def delete(self, key: str) -> bool:
        try:
            self._path(key).unlink()
        except FileNotFoundError:
            return False
        return True

    def has(self, key: str) -> bool:
        return self.get(key) is not None

    def clear(self) -> bool:
        for path in self.folder.glob("*" + _SUFFIX):
            path.unlink(missing_ok=True)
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


class RedisBytesCache(BytesCache):
    """Keeps entries in Redis, whose own `maxmemory` is the bound in bytes.

    The stock RedisCache pickles, and its `add` sets the expiry in a second command, so a crash could lock for ever.
    """

    def __init__(self, url: str, timeout_s: float) -> None:
        import redis  # a tenth of a second that most runs need not pay

        super().__init__()
        self.client = redis.Redis.from_url(url, socket_timeout=timeout_s, socket_connect_timeout=timeout_s)

    def size_bytes(self) -> int:
        return cast(dict[str, int], self.client.info("memory")).get("maxmemory") or _UNBOUNDED_REDIS_BYTES

    def _write(self, key: str, value: bytes, timeout: Timeout, only_if_absent: bool) -> bool:
        seconds = lifetime_s(self, timeout)
        milliseconds = None if math.isinf(seconds) else max(round(1000 * seconds), 1)
        return bool(self.client.set(_REDIS_PREFIX + key, value, px=milliseconds, nx=only_if_absent))

    def get(self, key: str) -> bytes | None:
        return cast(bytes | None, self.client.get(_REDIS_PREFIX + key))

    def set(self, key: str, value: Any, timeout: Timeout = None) -> bool:
        return self.has_room_for(value) and self._write(key, value, timeout, only_if_absent=False)

    def add(self, key: str, value: Any, timeout: Timeout = None) -> bool:
        return self._write(key, value, timeout, only_if_absent=True)

    def delete(self, key: str) -> bool:
        return bool(self.client.delete(_REDIS_PREFIX + key))

    def has(self, key: str) -> bool:
        return bool(self.client.exists(_REDIS_PREFIX + key))

    def clear(self) -> bool:
        for name in self.client.scan_iter(match=_REDIS_PREFIX + "*"):
            self.client.delete(name)
        return True

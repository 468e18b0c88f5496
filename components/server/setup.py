"""Sets up the engine and the log from the settings, in the same way for a server and a worker."""

import ctypes
import logging
import platform
from pathlib import Path

from threadpoolctl import threadpool_limits

from engine import InputError, cache, jobs
from engine.cache.backends import BytesCache, FolderCache, RedisBytesCache
from engine.patterns.store import store

from .settings import Settings

_REDIS_TIMEOUT_S = 0.25  # a slider waits for it
_M_ARENA_MAX = -8  # in glibc's malloc.h


def redis_cache(settings: Settings, timeout_s: float = _REDIS_TIMEOUT_S) -> RedisBytesCache:
    try:
        return RedisBytesCache(settings.redis_url, timeout_s)
    except ValueError:
        allowed = Settings.specs()["redis_url"].allowed
        raise InputError({"redis_url": Settings.problem("redis_url", allowed, None)}) from None


def shared_cache(settings: Settings) -> BytesCache | None:
    if settings.redis_url:
        return redis_cache(settings)
    return FolderCache(Path(settings.cache_dir), settings.cache_mb * 10**6) if settings.cache_dir else None


def _share_one_heap() -> None:
    """Makes threads reuse one another's freed memory. glibc would give each a heap that stays at its own peak.

    It is what MALLOC_ARENA_MAX=1 does: see mallopt(3). Python's threads take turns, so they do not contend for it.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def set_up(settings: Settings, shared: BytesCache | None) -> None:
    _share_one_heap()
    threadpool_limits(1)  # threaded BLAS under several processes oversubscribes the cores
    logging.basicConfig(format="[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s")
    logging.getLogger("beamcap.engine").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns of every page load
    cache.configure(shared, settings.memory_cache_mb * 10**6)
    jobs.configure(settings.max_syntheses)
    store.configure(Path(settings.data_dir) if settings.data_dir else None, settings.data_mb * 10**6)

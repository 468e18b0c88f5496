"""Each backend keeps the contract that cachelib documents for `BaseCache`."""

import time
from datetime import timedelta

import pytest

from engine.cache.backends import FolderCache, RedisBytesCache
from engine.cache.memory import MemoryCache
from tests import servers
from tests.waiting import eventually


@pytest.fixture(params=["memory", "folder", pytest.param("redis", marks=pytest.mark.slow)])
def backend(request, tmp_path):
    if request.param == "redis":
        with servers.redis(tmp_path) as redis:
            backend = RedisBytesCache(f"redis://127.0.0.1:{redis.port}", timeout_s=60)
            backend.client.set("another program's", b"1")
            yield backend
            assert backend.client.exists("another program's")
            backend.client.close()
    else:
        yield MemoryCache(10**6) if request.param == "memory" else FolderCache(tmp_path, 10**6)


def test_a_timeout_of_zero_means_never_and_none_means_the_default(backend):
    backend.default_timeout = 0.05
    assert backend.set("set", b"1", 0) and backend.add("added", b"2", 0)
    assert backend.set("default", b"3") and backend.set("brief", b"4", timedelta(milliseconds=50))
    time.sleep(0.06)
    eventually(lambda: backend.get_many("default", "brief") == [None, None])
    assert backend.get_many("set", "added") == [b"1", b"2"]
    assert [backend.add("set", b"5", 0), backend.add("brief", b"6", 0)] == [False, True]


def test_delete_and_clear_do_what_they_report(backend):
    backend.set_many({"a": b"1", "b": b"2", "c": b"3"}, 60)
    assert [backend.delete("a"), backend.delete("a"), backend.has("a"), backend.has("b")] == [True, False, False, True]
    assert backend.clear()
    assert backend.get_many("a", "b", "c") == [None] * 3


@pytest.mark.parametrize("backend", ["folder", pytest.param("redis", marks=pytest.mark.slow)], indirect=True)
def test_no_single_entry_pushes_out_the_others(backend):
    if isinstance(backend, RedisBytesCache):  # as compose.yaml sets it up, but smaller
        backend.client.config_set("maxmemory-policy", "allkeys-lru")
        backend.client.config_set("maxmemory", 4_000_000)
    results = {f"result{index}": bytes(50_000) for index in range(10)}
    backend.set_many(results, 60)
    assert [backend.set("huge", bytes(size), 60) for size in (900_000, 5_000_000)] == [False, False]
    assert backend.get_dict(*results) == results

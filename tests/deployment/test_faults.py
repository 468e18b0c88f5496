"""Real gunicorn with two processes, while its cache fails, it is overloaded, or it is told to stop."""

import re
import signal

from redis import Redis

from engine import Scenario, cache
from engine.antennas.shaped import shaped_weights
from engine.cache.backends import FolderCache, RedisBytesCache
from engine.cache.shared import Shared
from tests import servers
from tests.deployment.answers import assert_eight_people_cause_one_synthesis, assert_right
from tests.waiting import eventually

LARGEST = "?rings=1,126&array_elements=217&element_spacing_wavelengths=1"


def test_the_command_ends_when_sigterm_comes_twice_as_under_make(tmp_path):
    with servers.beamcap(tmp_path) as server:
        assert server.call("GET", "/healthz").body == b"OK"
        for _ in range(20):
            server.process.terminate()
        assert server.process.wait(60) != 0


def test_replicas_share_redis_and_go_on_while_it_is_frozen_then_stopped_then_back(tmp_path):
    with servers.redis(tmp_path) as redis, servers.gunicorn(tmp_path, redis_url=redis.redis_url) as server:
        with servers.gunicorn(tmp_path, "app:server", redis_url=redis.redis_url) as replica:
            assert_eight_people_cause_one_synthesis(server, replica)
        warning = "shared cache cannot be (read|written)"
        earlier = len(server.logged(warning))
        redis.process.send_signal(signal.SIGSTOP)
        assert_right(server, seed=1)
        assert server.logged(warning)[earlier:]
        redis.process.kill()
        redis.process.wait()
        assert_right(server, seed=2)
        with servers.redis(tmp_path, redis.port), Redis("127.0.0.1", redis.port) as client:
            seeds = iter(range(10, 2000))
            eventually(lambda: server.finished(f"?array_elements=7&seed={next(seeds)}") and client.dbsize())


def test_a_full_redis_that_refuses_writes_is_still_read(tmp_path):
    with servers.redis(tmp_path) as redis, Redis("127.0.0.1", redis.port) as client:
        shared = Shared(RedisBytesCache(redis.redis_url, timeout_s=5))
        shared.set("early", b"1", 60)
        client.config_set("maxmemory", 1)  # with the default policy, noeviction
        shared.set("late", b"2", 60)
        assert [shared.get("early"), shared.get("late"), shared.claim("lease", b"0", 3)] == [b"1", None, True]


def test_corrupt_entries_are_computed_again(tmp_path, cold_cache):
    cache.configure(FolderCache(tmp_path / "cache", 10**8))
    for seed in (0, 1):
        shaped_weights(Scenario(seed=seed))
    cache.configure()
    cut, zeroed = (tmp_path / "cache").glob("shaped_weights-*.entry")
    cut.write_bytes(cut.read_bytes()[:5])
    zeroed.write_bytes(zeroed.read_bytes()[:-2000] + bytes(2000))
    with servers.gunicorn(tmp_path, cache_dir=tmp_path / "cache") as server:
        assert_right(server, seed=1)
        assert sorted(server.logged(r"Computed (shaped_weights-\w+)")) == sorted([cut.stem, zeroed.stem])


def test_an_unwritable_cache_folder(tmp_path):
    (tmp_path / "file").touch()  # not even root can make a folder under a file
    with servers.gunicorn(tmp_path, cache_dir=tmp_path / "file" / "cache") as server:
        assert_right(server, seed=1)
        assert server.logged("shared cache cannot be (read|written)")


def test_the_largest_scenario_leaves_sliders_free_queues_its_rivals_and_stops_on_cancel_or_sigterm(tmp_path):
    with servers.gunicorn(tmp_path, max_syntheses=1) as server:
        replies = []

        def labels():
            replies[:] = [server.ask(f"{LARGEST}&designs=shaped&seed={seed}") for seed in range(5)]
            return re.findall("Shaping|Waiting", "".join(reply.text("cards") for reply in replies))

        eventually(lambda: sorted(labels()) == ["Shaping"] * 2 + ["Waiting"] * 3)  # one slot in each process
        assert server.ask(edits={"sinr_req_db": 5}).users["tapered"] == 115  # at once, with no polling
        assert server.ask(edits={"aperture_wavelengths": 4}).users["tapered"] == 169
        for reply in replies:
            server.ask("?designs=tapered", after=reply)
        eventually(lambda: len(server.logged("Stopped shaped_weights")) >= 2)
        assert_right(server, seed=1, designs="shaped,optimised")
        assert server.ask(LARGEST).is_waiting
        server.process.terminate()
        assert server.process.wait(60) == 0
        assert not server.logged("Traceback|SIGKILL")

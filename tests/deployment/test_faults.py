"""Real gunicorn with two workers. The right numbers are those that the library gives in this process."""

import re
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from redis import Redis

from engine import Scenario, evaluate, import_pattern
from engine.cache.backends import RedisBytesCache
from engine.cache.shared import Shared
from tests import pattern_files as files
from tests import servers
from tests.longest import as_version_2, longest_document
from tests.page_client import UPDATE
from tests.waiting import eventually

LARGEST = "?rings=1,126&array_elements=217&element_spacing_wavelengths=1"
SYNTHESIS = "Computed shaped_weights"


def assert_right(server, **fields):
    expected = {name: each.users_per_cell for name, each in evaluate(Scenario(**fields)).designs.items()}
    assert server.finished(edits=fields).users == expected


def test_the_default_is_warm_and_sigterm_ends_it_cleanly(tmp_path):
    with servers.gunicorn(tmp_path) as server:
        assert server.logged(rf"\[{server.process.pid}\] \[INFO\] {SYNTHESIS}")
        assert not server.ask().is_waiting
        assert server.ask(LARGEST).is_waiting
        server.process.terminate()
        assert server.process.wait(60) == 0
        assert not server.logged("Traceback|SIGKILL")


def test_the_command_ends_when_sigterm_comes_twice_as_under_make(tmp_path):
    with servers.beamcap(tmp_path) as server:
        assert server.call("GET", "/healthz").body == b"OK"
        for _ in range(20):
            server.process.terminate()
        assert server.process.wait(60) != 0


@pytest.mark.parametrize("shares", ["folder", "redis"])
def test_eight_people_on_two_replicas_cause_one_synthesis(tmp_path, shares):
    with servers.redis(tmp_path) as redis:
        settings = (
            {"redis_url": f"redis://127.0.0.1:{redis.port}"} if shares == "redis" else {"cache_dir": tmp_path / "c"}
        )
        with servers.gunicorn(tmp_path, **settings) as one, servers.gunicorn(tmp_path, **settings) as two:
            with ThreadPoolExecutor(8) as people:
                list(people.map(lambda server: assert_right(server, array_elements=91), [one, two] * 4))
            assert len(one.logged(SYNTHESIS) + two.logged(SYNTHESIS)) == 2  # the default's, and this one


def test_redis_frozen_then_stopped_then_back(tmp_path):
    with (
        servers.redis(tmp_path) as redis,
        servers.gunicorn(tmp_path, redis_url=f"redis://127.0.0.1:{redis.port}") as server,
    ):
        assert_right(server, seed=1)
        redis.process.send_signal(signal.SIGSTOP)
        assert_right(server, seed=2)
        assert server.logged("shared cache cannot be (read|written)")
        redis.process.kill()
        redis.process.wait()
        assert_right(server, seed=3)
        with servers.redis(tmp_path, redis.port):
            seeds = iter(range(10, 2000))
            with Redis("127.0.0.1", redis.port) as client:
                eventually(lambda: server.finished(f"?array_elements=7&seed={next(seeds)}") and client.dbsize())


def test_a_full_redis_that_refuses_writes_is_still_read(tmp_path):
    with servers.redis(tmp_path) as redis, Redis("127.0.0.1", redis.port) as client:
        shared = Shared(RedisBytesCache(f"redis://127.0.0.1:{redis.port}", timeout_s=5))
        shared.set("early", b"1", 60)
        client.config_set("maxmemory", 1)  # with the default policy, noeviction
        shared.set("late", b"2", 60)
        assert [shared.get("early"), shared.get("late"), shared.claim("lease", b"0", 3)] == [b"1", None, True]


def test_the_command_answers_beside_many_idle_connections(tmp_path):
    with servers.beamcap(tmp_path) as server, ExitStack() as idle:
        for _ in range(200):
            idle.enter_context(socket.create_connection(("127.0.0.1", server.port)))
        assert server.call("GET", "/healthz").body == b"OK"


def test_gunicorn_takes_its_port_from_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("PORT", str(port := servers.free_port()))
    with servers.running([sys.executable, "-m", "gunicorn", "app:server"], port, tmp_path) as server:
        assert server.call("GET", "/healthz").body == b"OK"


def test_corrupt_entries_are_computed_again(tmp_path):
    with servers.gunicorn(tmp_path, cache_dir=tmp_path / "cache") as server:
        assert_right(server, seed=1)
    for index, path in enumerate((tmp_path / "cache").glob("shaped_weights-*[0-9a-f].entry")):
        data = path.read_bytes()
        path.write_bytes(data[:-2000] + bytes(2000) if index else data[:5])
    with servers.gunicorn(tmp_path, cache_dir=tmp_path / "cache") as server:
        assert_right(server, seed=1)
        assert len(server.logged(SYNTHESIS)) == 2


def test_an_unwritable_cache_folder(tmp_path):
    (tmp_path / "file").touch()  # not even root can make a folder under a file
    with servers.gunicorn(tmp_path, cache_dir=tmp_path / "file" / "cache") as server:
        assert_right(server, seed=1)
        assert server.logged("shared cache cannot be (read|written)")


def test_the_largest_scenario_leaves_sliders_free_queues_its_rivals_and_stops_when_left(tmp_path):
    with servers.gunicorn(tmp_path, max_syntheses=1) as server:

        def labels():
            return [server.ask(f"{LARGEST}&designs=shaped&seed={seed}").text("cards") for seed in range(3)]

        eventually(
            lambda: sorted(re.findall("Shaping|Waiting", "".join(labels()))) == ["Shaping", "Shaping", "Waiting"]
        )
        assert server.ask(edits={"sinr_req_db": 5}).users["tapered"] == 115  # at once, with no polling
        assert server.ask(edits={"aperture_wavelengths": 4}).users["tapered"] == 169
        eventually(lambda: len(server.logged("Stopped shaped_weights")) >= 2)
        assert_right(server, seed=1, designs="shaped,optimised")


def test_bad_requests_get_a_4xx_before_their_body_is_sent(tmp_path):
    with servers.gunicorn(tmp_path) as server:
        huge = {"Content_Type": "application/json", "Content_Length": str(10**10), "X_Requested_With": "beamcap"}
        assert server.call("POST", UPDATE, **huge).status == 413
        assert server.call("POST", "/patterns", **huge).status == 422
        assert server.call("POST", UPDATE, "{", Content_Type="application/json").status == 400
        assert server.call("GET", "/?" + "x" * 140_000).status == 414


@pytest.mark.parametrize("start", [servers.gunicorn, servers.beamcap])
def test_the_longest_link_opens_and_saves_in_this_format_and_the_last(tmp_path, start):
    document = longest_document()
    with start(tmp_path) as server:
        for address in (document.address, as_version_2(document)):
            assert server.call("GET", f"/{address}").status == 200
            assert server.call("GET", f"/export/scenario.json{address}").body.decode() == document.file


@pytest.mark.parametrize("start", [servers.gunicorn, servers.beamcap])
def test_an_export_stops_when_the_script_that_waits_for_it_leaves(tmp_path, start):
    query = "?designs=tapered&rings=1,126&aperture_wavelengths=29"
    with start(tmp_path) as server:
        with socket.create_connection(("127.0.0.1", server.port), timeout=2) as script:
            script.sendall(f"GET /export/stk-tapered.zip{query} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            with pytest.raises(TimeoutError):  # no 202
                script.recv(1)
        eventually(lambda: server.logged("Stopped file-"))


def test_a_pattern_outlives_a_restart_on_every_worker(tmp_path, data_folder):
    (tmp_path / "horn.csv").write_text(files.round_beam())
    identity = import_pattern(Scenario(), tmp_path / "horn.csv").pattern
    with servers.gunicorn(tmp_path, data_dir=data_folder) as server, ThreadPoolExecutor(8) as people:
        list(people.map(lambda _: assert_right(server, designs="imported", pattern=identity), range(16)))

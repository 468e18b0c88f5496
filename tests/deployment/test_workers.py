"""Real Redis and two `beamcap worker`. This process is the server, but for the one test that uses gunicorn."""

import os
import re
from contextlib import ExitStack
from functools import partial
from types import SimpleNamespace

import psutil
import pytest
import rq
from rq.serializers import JSONSerializer
from rq.suspension import resume, suspend

from engine import PatternError, Scenario, cache, evaluate_orbit, find_design, import_pattern, jobs
from engine.cache.backends import RedisBytesCache
from engine.jobs import GivenUp, Pending, attempt, gather, if_ready, in_background
from engine.jobs.workers import listening_note, queue_on
from engine.patterns.store import store
from tests import pattern_files as files
from tests import servers
from tests.deployment.stand_ins import DEADLY, LARGE, LARGE_BYTES, LONG, held_search
from tests.waiting import eventually

STAND_INS = "-m", "tests.deployment.stand_ins"
MARKING = rq.Callback("tests.deployment.stand_ins.make_folder")


@pytest.fixture(scope="module")
def team(tmp_path_factory):
    folder = tmp_path_factory.mktemp("team")
    with servers.redis(folder) as redis, servers.workers(folder, redis, 2, STAND_INS) as workers:
        yield SimpleNamespace(folder=folder, redis=redis, workers=workers)


class Searches:
    """Asks for the held search as a server on `redis` does."""

    def __init__(self, redis, folder):
        self.folder, self.backend = folder, RedisBytesCache(redis.redis_url, timeout_s=60)
        cache.configure(self.backend)
        jobs.configure()
        (folder / "started").touch()

    def ask(self, seed, **fields):
        with in_background(0):
            return attempt(held_search, Scenario(seed=seed, **fields), str(self.folder))

    def running(self, seed):
        return eventually(lambda: (status := self.ask(seed)).fraction and status)

    def finish(self, seed, **fields):
        (self.folder / f"release-{seed}").touch()
        return eventually(lambda: not isinstance(answer := self.ask(seed, **fields), Pending) and answer)

    def started(self):
        """Lists the seed and the process of each start."""
        return [tuple(map(int, line.split())) for line in (self.folder / "started").read_text().splitlines()]

    def seeds(self):
        return [seed for seed, _ in self.started()]


@pytest.fixture
def connect(tmp_path, cold_cache):
    with ExitStack() as clients:

        def connected(redis):
            searches = Searches(redis, tmp_path)
            clients.enter_context(searches.backend.client)
            return searches

        yield connected
        for seed in (*range(10), *range(LONG, LONG + 3)):
            (tmp_path / f"release-{seed}").touch()


def test_two_workers_serve_in_order_with_progress_and_the_best_so_far(team, connect):
    searches = connect(team.redis)
    statuses = [searches.running(seed) for seed in (0, 1)]
    assert [(each.label, each.fraction, each.best_so_far) for each in statuses] == [("Searching", 0.5, "λ" * 8000)] * 2
    assert [searches.ask(seed).place for seed in range(2, 8)] == [1, 2, 3, 4, 5, 6]
    searches = connect(team.redis)  # another server, which is asked in the opposite order
    assert [searches.ask(seed).place for seed in range(7, 1, -1)] == [6, 5, 4, 3, 2, 1]
    for seed in range(8):
        assert searches.finish(seed).seed == seed
        if seed + 2 < 8:
            searches.running(seed + 2)
    assert searches.seeds() == list(range(8))
    assert {psutil.Process(process).ppid() for _, process in searches.started()} == {
        worker.process.pid for worker in team.workers
    }


def test_two_workers_share_the_searches_of_one_request(team, connect, tmp_path):
    searches = connect(team.redis)

    def ask():
        with in_background(0):
            return if_ready(gather, [partial(held_search, Scenario(seed=seed), str(tmp_path)) for seed in (0, 1)])

    eventually(lambda: ask() or len(searches.started()) == 2)
    for seed in (0, 1):
        (tmp_path / f"release-{seed}").touch()
    assert len({answer.process_id for answer in eventually(ask)} - {os.getpid()}) == 2


def test_a_quick_search_does_not_wait_for_long_ones(team, connect):
    searches = connect(team.redis)
    for seed in (LONG, LONG + 1):
        searches.running(seed)
    assert searches.ask(LONG + 2).place == 1
    assert searches.finish(1).process_id != os.getpid()
    assert searches.seeds() == [LONG, LONG + 1, 1]


def test_cancel_stops_a_running_search_and_removes_a_waiting_one(team, connect):
    searches = connect(team.redis)
    running = [searches.running(seed).key for seed in (0, 1)]
    waiting = [searches.ask(seed).key for seed in (2, 3)]
    jobs.cancel(waiting[:1])
    eventually(lambda: [searches.ask(seed).place for seed in (0, 1, 3)] == [None, None, 1])
    jobs.cancel(running[:1])
    searches.running(3)
    assert searches.seeds() == [0, 1, 3]
    assert any(worker.logged(f"Stopped {running[0]}") for worker in team.workers)


def test_a_worker_finds_a_shared_pattern_and_leaves_any_other_to_the_server(team, connect, tmp_path):
    searches = connect(team.redis)
    (tmp_path / "horn.csv").write_text(files.round_beam())
    unshared = import_pattern(Scenario(), tmp_path / "horn.csv", peak_dbi=12).pattern
    assert searches.finish(0, pattern=unshared).process_id == os.getpid()
    store.configure(team.folder)
    shared = import_pattern(Scenario(), tmp_path / "horn.csv").pattern
    assert searches.finish(1, pattern=shared).process_id != os.getpid()
    with pytest.raises(PatternError, match="Import its file again"):
        searches.finish(2, pattern="a" * 32)


class MakesAFolder:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def test_a_worker_unpickles_nothing_and_calls_nothing_that_a_job_names(team, connect, tmp_path):
    queue = queue_on(connect(team.redis).backend.client, is_long=False)
    pickling = rq.Queue(queue.name, connection=queue.connection)
    (marks := tmp_path / "marks").mkdir()
    queued = [
        pickling.enqueue("stage", MakesAFolder(marks / "unpickled")),
        queue.enqueue("os.mkdir", str(marks / "called")),
        queue.enqueue("stage", str(marks / "failed"), on_failure=MARKING),
    ]
    for job in queued:
        eventually(lambda job=job: rq.job.Job(job.id, queue.connection, JSONSerializer).get_status() == "failed")
    assert list(marks.iterdir()) == []


@pytest.mark.parametrize("is_stock", [True, False], ids=["RQ's own job, as a control", "ours"])
def test_the_clean_up_of_an_abandoned_job_calls_no_callback(team, connect, tmp_path, is_stock):
    client = connect(team.redis).backend.client
    ours = queue_on(client, is_long=False)
    queue = rq.Queue("unserved", client, serializer=JSONSerializer, job_class=None if is_stock else ours.job_class)
    job = queue.create_job("stage", (str(tmp_path / "mark"),), on_failure=MARKING, status=rq.job.JobStatus.STARTED)
    job.save()
    client.zadd(queue.started_job_registry.key, {f"{job.id}:execution": 1})  # it expired in 1970
    rq.registry.clean_registries(queue)
    assert (job.get_status(), (tmp_path / "mark").exists()) == ("failed", is_stock)


def test_while_workers_are_suspended_the_server_does_the_work(team, connect):
    searches = connect(team.redis)
    searches.running(0)
    suspend(client := searches.backend.client)
    try:
        eventually(lambda: not searches.backend.has(listening_note(queue_on(client, is_long=False))))
        assert searches.finish(1).process_id == os.getpid()
        searches.running(0)
        assert searches.finish(0).process_id != os.getpid()  # what a worker has begun, it finishes
    finally:
        resume(client)
    servers.wait_for_workers(team.redis)
    assert searches.finish(2).process_id != os.getpid()


def test_a_result_too_large_for_redis_is_left_to_the_server(team, connect):
    searches = connect(team.redis)
    assert searches.finish(LARGE).process_id == os.getpid()
    assert searches.backend.client.info("memory")["used_memory_peak"] < LARGE_BYTES


def test_eight_people_get_the_librarys_design_from_one_search_on_a_worker(team, tmp_path):
    address = "?tab=design&designs=tapered&sizing=off&search=answer&design_for=beams&design_beams=4"
    best = find_design(Scenario(designs="tapered"), beams=4).best
    with servers.gunicorn(tmp_path, redis_url=team.redis.redis_url) as server:
        for _ in range(8):
            server.ask(address, tab="design")
        assert f"{best.users_total:,}" in server.finished(address, tab="design").text("answer")
        computed = r"Computed _?search"
        assert [len(server.logged(computed)), sum(len(each.logged(computed)) for each in team.workers)] == [0, 1]


def test_an_orbit_is_ranked_on_a_worker_and_gives_the_librarys_numbers(team, connect):
    scenario = Scenario(designs="tapered", rings=(1, 3), aperture_wavelengths=1.8, altitude_km=1400)
    expected = evaluate_orbit(scenario).designs
    connect(team.redis)

    def ask():
        with in_background():
            return if_ready(evaluate_orbit, scenario)

    assert eventually(ask).designs == expected
    assert sum(len(each.logged("Computed rankings_of")) for each in team.workers) == 1


def test_a_job_that_kills_its_worker_is_given_up_after_three_deaths(connect, tmp_path):
    with servers.redis(tmp_path) as redis, servers.workers(tmp_path, redis, 1, STAND_INS):
        searches = connect(redis)
        told = eventually(lambda: isinstance(status := searches.ask(DEADLY), GivenUp) and status)
        assert "Searching was stopped, because the process that ran it died three times" in told.label
        assert searches.finish(0).process_id != os.getpid()
        assert isinstance(searches.ask(DEADLY), GivenUp)
        assert searches.seeds() == [DEADLY, DEADLY, DEADLY, 0]


def test_a_killed_workers_question_goes_to_another_and_then_to_the_server(connect, tmp_path):
    with servers.redis(tmp_path) as redis, servers.workers(tmp_path, redis, 2, STAND_INS) as workers:
        searches = connect(redis)
        for start in range(2):
            eventually(lambda start=start: searches.ask(0) and searches.started()[start:])
            worker = psutil.Process(searches.started()[start][1]).parent()
            processes = worker.children()
            worker.kill()
            assert len(searches.started()) == start + 1
        eventually(lambda: searches.ask(0) and searches.started()[2:])
        assert searches.finish(0).process_id == os.getpid()
        assert [each.process.wait(60) for each in workers] == [-9, -9]
        assert all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in processes)


def test_a_worker_outlives_its_own_process_and_redis_and_ends_on_sigterm(connect, tmp_path):
    with servers.redis(tmp_path) as redis, servers.workers(tmp_path, redis, 1, STAND_INS) as (worker,):
        searches = connect(redis)
        redis.process.kill()
        redis.process.wait()
        worker.workers()[-1].kill()
        assert searches.finish(0).process_id == os.getpid()
        with servers.redis(tmp_path, redis.port):
            servers.wait_for_workers(redis)
            searches = connect(redis)
            for seed in (1, LONG):
                searches.running(seed)
            assert os.getpid() not in [process for _, process in searches.started()[1:]]
            processes = worker.workers()
            worker.process.terminate()
            assert worker.process.wait(60) == 0
            assert not any(each.is_running() for each in processes)


def test_compose_scales_a_worker_that_shares_the_servers_redis_and_patterns():
    services = re.split(r"\n  (\w+):\n", (servers.ROOT / "compose.yaml").read_text())
    server, worker = (services[services.index(name) + 1] for name in ("beamcap", "worker"))
    for line in (r"BEAMCAP_REDIS_URL: \S+", r"- patterns:/data"):
        assert re.search(line, server)[0] in worker
    assert '["python", "app.py", "worker"]' in worker
    assert "ports:" not in worker

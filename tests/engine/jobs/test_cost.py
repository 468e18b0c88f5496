"""What counts as slow follows the cost, and those who ask for one key share one computation."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress
from dataclasses import dataclass

import pytest

from engine import Scenario
from engine.cache import stage
from engine.cache.backends import FolderCache
from engine.jobs import Pending, Slow, in_background, progress, slow_file, threads
from engine.jobs.patience import patience
from tests.engine.jobs.process import new_process
from tests.waiting import eventually

pytestmark = pytest.mark.usefixtures("cold_cache")
ANALYSIS = Slow("Analysing", pool="analysis")
QUICK = 0  # the seed for which `Work` is not held up


@dataclass(frozen=True)
class Answer:
    seed: int


def spend(processor_s):
    until_s = time.thread_time() + processor_s
    while time.thread_time() < until_s:
        pass


class Work:
    """A stage that goes on until it is released, with the seeds for which it has started and ended."""

    def __init__(self):
        self.release, self.started, self.ended = threading.Event(), [], []
        self.stage = stage(["seed"], ANALYSIS)(self.run)

    def run(self, scenario: Scenario) -> Answer:
        self.started.append(scenario.seed)
        try:
            while scenario.seed != QUICK and not self.release.wait(0.01):
                spend(0.01)
                progress.report(0.5)
        finally:
            self.ended.append(scenario.seed)
        return Answer(scenario.seed)

    def outcome(self, seed):
        try:
            return self.stage(Scenario(seed=seed))
        except Pending as pending:
            return pending.label

    def request(self, *seeds):
        with in_background(0):
            return [self.outcome(seed) for seed in seeds]


@pytest.fixture
def work():
    yield (held := Work())
    held.release.set()


@pytest.fixture
def long_free_starts(monkeypatch):
    """So that quick work counts as quick on the busiest machine."""
    monkeypatch.setattr(threads, "_LONGEST_FREE_START_S", 60)


@pytest.mark.parametrize("slow", [None, ANALYSIS], ids=["plain", "slow"])
@pytest.mark.parametrize("caller", [nullcontext, lambda: in_background(60)], ids=["library", "request"])
def test_eight_callers_of_one_key_cause_one_computation(slow, caller, long_free_starts):
    runs, together = [], threading.Barrier(8)

    @stage(["seed"], slow)
    def counted(scenario: Scenario) -> Answer:
        runs.append(scenario.seed)
        time.sleep(0.2)
        return Answer(scenario.seed)

    def call(_):
        together.wait()
        with caller():
            return counted(Scenario(seed=5))

    with ThreadPoolExecutor(8) as callers:
        assert (list(callers.map(call, range(8))), runs) == ([Answer(5)] * 8, [5])


def test_a_failure_in_the_foreground_does_not_block_the_next_caller():
    outcomes = iter([0, 1])

    @stage(["seed"])
    def fragile(scenario: Scenario) -> float:
        return 1 / next(outcomes)

    with pytest.raises(ZeroDivisionError):
        fragile(Scenario())
    assert fragile(Scenario()) == 1


def test_work_that_outlasts_its_free_start_goes_on_and_is_not_begun_again(work):
    assert work.request(1) == work.request(1) == ["Analysing"]
    work.release.set()
    eventually(lambda: work.request(1) == [Answer(1)])
    assert work.started == [1]


def test_quick_work_needs_no_slot_and_writes_nothing_to_the_shared_cache(work, tmp_path, monkeypatch):
    new_process(tmp_path, slots=1)
    assert work.request(1) == ["Analysing"]  # it holds the only slot
    held_key = next(tmp_path.glob("*-wanted-*")).name.partition("-wanted")[0]
    written, write = [], FolderCache._write
    monkeypatch.setattr(FolderCache, "_write", lambda self, key, *rest: written.append(key) or write(self, key, *rest))
    monkeypatch.setattr(threads, "_LONGEST_FREE_START_S", 60)
    assert work.request(QUICK) == [Answer(QUICK)]
    assert all(name.startswith(held_key) for name in written)


def test_cheap_work_that_is_held_up_as_in_a_crowd_still_counts_as_quick(long_free_starts):
    @stage(["seed"], ANALYSIS)
    def delayed(scenario: Scenario) -> Answer:
        time.sleep(0.2)
        progress.report(0.5)
        return Answer(scenario.seed)

    with in_background(0):
        assert [delayed(Scenario(seed=seed)).seed for seed in range(3)] == [0, 1, 2]


def test_a_costly_result_is_shared(tmp_path):
    runs = []

    @stage(["seed"], ANALYSIS)
    def costly(scenario: Scenario) -> Answer:
        runs.append(spend(0.1))
        return Answer(1)

    for _ in range(2):
        new_process(tmp_path)
        assert costly(Scenario()) == Answer(1)
    assert len(runs) == 1


@pytest.mark.slow
def test_without_a_slot_slow_work_stops_after_one_free_start_and_waits(work):
    new_process(slots=1)
    work.request(1)
    assert "1st in the queue" in work.request(2)[0]
    eventually(lambda: work.ended == [2])
    assert "1st in the queue" in [work.request(2)[0] for _ in range(4)][-1]
    assert work.started == [1, 2]
    work.release.set()
    eventually(lambda: work.request(2) == [Answer(2)])


@pytest.mark.slow
def test_the_free_starts_of_one_request_share_one_budget(work):
    new_process(slots=1)
    work.request(*range(1, 13))
    assert work.started in ([1], [1, 2])  # two free starts of 0.15 s use up its 0.3 s


def test_the_waits_of_one_request_share_one_budget(work):
    work.request(1)
    with in_background(0.05):
        work.outcome(1)
        assert patience.get().wait_s <= 0


@pytest.mark.parametrize("slow", [ANALYSIS, Slow("Synthesising")], ids=["analyses", "syntheses"])
@pytest.mark.slow
def test_slow_work_under_slow_work_finishes_with_a_single_slot(work, slow):
    new_process(slots=1)
    work.stage = stage(["seed"], slow)(work.run)

    @stage(["seed"], slow)
    def outer(scenario: Scenario) -> Answer:
        return work.stage(scenario)

    def ask_with_no_free_start():
        with suppress(Pending), in_background(0):
            patience.get().free_starts_s = 0
            return outer(Scenario(seed=1))

    eventually(lambda: ask_with_no_free_start() or work.started)
    time.sleep(0.5)  # past its free start
    assert work.ended == []
    work.release.set()
    assert eventually(ask_with_no_free_start) == Answer(1)


def test_a_file_made_by_one_process_is_fetched_through_another(tmp_path):
    for make in (lambda: spend(0.1) or b"\x00file", lambda: 1 / 0):
        new_process(tmp_path)
        with in_background(60):
            assert slow_file("Writing", "name", make) == b"\x00file"

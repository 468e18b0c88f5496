"""The order in which one process, or two that share a folder, serve slow work, and when they give it up."""

import re
import threading
import time
import uuid
from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from engine import Scenario
from engine.cache import backends, memory, stage
from engine.jobs import Pending, Slow, cancel, job, progress, threads
from engine.jobs.patience import WANTED_HIDDEN_S, WANTED_S
from tests.engine.jobs.process import new_process, poll
from tests.servers import ROOT
from tests.waiting import eventually

LONG = 100  # seeds from here on are declared long
SEARCH = Slow("Searching", pool="search", is_long=lambda scenario, *_: scenario.seed >= LONG)


@dataclass(frozen=True)
class Answer:
    seed: int


class Searches:
    """A stage that goes on until its seed is released, with the seeds for which it has started and ended."""

    def __init__(self):
        self.started, self.ended, self.released, self.all_released = [], [], set(), threading.Event()
        cached, own_key = stage(["seed"], SEARCH)(self.run), uuid.uuid4().hex  # an earlier test's jobs may still end
        self.stage = lambda scenario: cached(scenario, own_key)

    def run(self, scenario: Scenario, *_) -> Answer:
        self.started.append(scenario.seed)
        try:
            while scenario.seed not in self.released and not self.all_released.wait(0.005):
                progress.report(0.5)
        finally:
            self.ended.append(scenario.seed)
        return Answer(scenario.seed)

    def ask(self, seed, wanted_s=WANTED_S):
        return poll(self.stage, seed, wanted_s)


@pytest.fixture
def searches(cold_cache, monkeypatch):
    """With one slot for each queue, and a quick heartbeat."""
    new_process(slots=1)
    monkeypatch.setattr(job, "_HEARTBEAT_S", 0.01)
    monkeypatch.setattr(job, "_GRACE_S", 0.05)
    yield (held := Searches())
    held.all_released.set()


@pytest.fixture
def pass_time(monkeypatch):
    """Sets how far ahead the clocks are by which notes expire."""

    def set_ahead(seconds):
        ahead = SimpleNamespace(monotonic=lambda: time.monotonic() + seconds, time=lambda: time.time() + seconds)
        for module in (memory, backends):
            monkeypatch.setattr(module, "time", ahead)

    return set_ahead


@pytest.mark.slow
def test_eight_searches_are_served_in_order_whoever_polls_first(searches):
    assert [searches.ask(seed).place for seed in range(8)] == [None, 1, 2, 3, 4, 5, 6, 7]
    for seed in range(7):
        searches.released.add(seed)
        for late in range(7, seed, -1):
            searches.ask(late)
        eventually(lambda seed=seed: searches.started[seed + 1 :])
        assert searches.ask(7).place == (6 - seed or None)
    assert searches.started == list(range(8))


def test_the_place_is_given_in_words():
    labels = [Pending.in_queue(place, "search", "key").label for place in (1, 2, 3, 4, 11, 12, 21)]
    assert [label.split()[1] for label in labels] == ["1st", "2nd", "3rd", "4th", "11th", "12th", "21st"]


def test_of_two_processes_neither_repeats_a_job_nor_counts_the_others_as_ahead(searches, tmp_path):
    new_process(tmp_path, slots=1)
    assert [searches.ask(seed).place for seed in (0, 2, 3)] == [None, 1, 2]
    eventually(lambda: searches.started == [0])
    new_process(tmp_path, slots=1)
    assert [searches.ask(seed).place for seed in (0, 1, 2, 3)] == [None, None, 1, 2]
    searches.released.add(0)  # the first process goes on to 2
    eventually(lambda: [searches.ask(seed).place for seed in (2, 3)] == [None, 1])
    searches.all_released.set()
    eventually(lambda: [searches.ask(seed) for seed in range(4)] == [Answer(seed) for seed in range(4)])
    assert sorted(searches.started) == [0, 1, 2, 3]


def test_quick_work_does_not_wait_for_work_that_is_declared_long(searches):
    assert [searches.ask(seed).place for seed in (LONG, LONG + 1, 1)] == [None, 1, None]
    searches.released.add(1)
    eventually(lambda: searches.ask(1) == Answer(1))
    assert searches.ended == [1]


def test_long_work_rests_only_while_quick_work_runs(searches, monkeypatch):
    rests = []
    monkeypatch.setattr(threads, "time", SimpleNamespace(**vars(time) | {"sleep": rests.append}))
    searches.ask(LONG)
    eventually(lambda: searches.ask(LONG).fraction)
    assert rests == []
    searches.ask(1)
    eventually(lambda: rests)


@pytest.mark.parametrize("has_folder", [False, True], ids=["alone", "shared"])
def test_a_job_and_a_place_outlast_the_gates_longest_silence(searches, pass_time, tmp_path, has_folder):
    new_process(tmp_path if has_folder else None, slots=1)
    waits_ms = re.search(r"RETRY_MS = \[(.*?)\]", (ROOT / "assets/00-gate.js").read_text())[1].split(",")
    for seed in range(3):
        searches.ask(seed)
    pass_time(max(map(int, waits_ms)) / 1000 + 0.2)
    time.sleep(0.2)  # four times the grace
    assert (searches.ask(2).place, searches.started, searches.ended) == (2, [0], [])


def test_only_a_hidden_tabs_job_outlasts_a_minute_of_silence(searches, pass_time):
    searches.ask(LONG, WANTED_HIDDEN_S)
    searches.ask(LONG)  # a visible page's shorter want must not replace that
    searches.ask(1)
    pass_time(61)
    eventually(lambda: searches.ended)
    time.sleep(0.2)
    assert searches.ended == [1]


def test_withdrawn_jobs_stop_or_never_start(searches):
    keys = [searches.ask(seed).key for seed in range(4)]
    eventually(lambda: searches.started)
    cancel(keys[1:2])
    eventually(lambda: searches.ask(3).place == 2)
    cancel(keys[:1])
    eventually(lambda: searches.started[1:])
    assert (searches.started, searches.ended) == ([0, 2], [0])


def test_a_job_that_one_page_withdraws_goes_on_for_another(searches, monkeypatch):
    monkeypatch.setattr(job, "_GRACE_S", 60)
    key = eventually(lambda: searches.ask(0).fraction and searches.ask(0).key)
    cancel([key])
    time.sleep(0.05)
    searches.ask(0)
    time.sleep(0.05)
    monkeypatch.setattr(job, "_GRACE_S", 0)
    time.sleep(0.1)
    assert (searches.started, searches.ended) == ([0], [])


def test_only_a_real_key_can_be_withdrawn(tmp_path, cold_cache):
    new_process(tmp_path / "cache")
    (tmp_path / "cache").mkdir()
    (outside := tmp_path / f"other-wanted-{WANTED_S}.entry").touch()
    cancel(["../other"])
    assert outside.exists()


def test_a_job_keeps_the_one_that_it_needs_wanted_and_takes_no_slot_meanwhile(searches, pass_time):
    runs = []

    @stage(["seed"], SEARCH)
    def outer(scenario: Scenario) -> Answer:
        runs.append(scenario.seed)
        return searches.stage(scenario)

    def ask():
        return poll(outer, 1)

    eventually(lambda: ask().fraction == 0.5)
    for seconds in (15, 30):
        pass_time(seconds)
        assert ask().fraction == 0.5
        time.sleep(0.1)
    searches.released.add(1)
    eventually(lambda: ask() == Answer(1))
    assert (searches.started, runs) == ([1], [1, 1])

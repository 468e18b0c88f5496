"""What a long search needs: offers of its best so far, stages computed inline, and a pool with no free start."""

import threading
from dataclasses import dataclass
from functools import partial

import pytest

from engine import Scenario
from engine.cache import stage
from engine.jobs import Slow, cancel, gather, if_ready, in_background, inline, job, progress
from tests.engine.jobs.process import new_process, poll
from tests.waiting import eventually

pytestmark = pytest.mark.usefixtures("cold_cache")
SEARCH, SYNTHESIS = Slow("Searching", pool="search"), Slow("Synthesising")


@dataclass(frozen=True)
class Answer:
    seed: int


@pytest.fixture
def release():
    yield (event := threading.Event())
    event.set()


def test_the_best_so_far_reaches_askers_in_this_process_and_another(tmp_path, release):
    new_process(tmp_path)
    runs, may_offer, best = [], threading.Event(), '{"name": "4 λ",\n "users": 12}'

    @stage(["seed"], SEARCH)
    def search(scenario: Scenario) -> Answer:
        runs.append(scenario.seed)
        may_offer.wait(60)
        progress.offer("a worse one")
        with progress.part(1, 2), inline():
            progress.offer(best)
        release.wait(60)
        return Answer(0)

    assert poll(search).best_so_far is None
    may_offer.set()
    eventually(lambda: poll(search).best_so_far == best)
    new_process(tmp_path)  # with no job of its own, it reads the lease
    eventually(lambda: poll(search).best_so_far == best)
    assert (poll(search).fraction, runs) == (0.5, [0])


def test_an_offer_needs_no_taker_but_must_be_small():
    progress.offer("λ" * 8000)
    with pytest.raises(ValueError, match="at most 16384 bytes"):
        progress.offer("λ" * 9000)


def test_inline_a_synthesis_runs_on_the_calling_thread_and_is_cached():
    threads = []

    @stage(["seed"], SYNTHESIS)
    def synthesis(scenario: Scenario) -> Answer:
        threads.append(threading.current_thread())
        return Answer(scenario.seed)

    with in_background(0), inline():
        assert synthesis(Scenario(seed=1)) == Answer(1)
    assert (poll(synthesis, 1), threads) == (Answer(1), [threading.current_thread()])


def test_a_search_that_nobody_asks_for_is_stopped_inside_an_inline_stage(release, monkeypatch):
    monkeypatch.setattr(job, "_GRACE_S", 0)
    ended = []

    @stage(["seed"], SYNTHESIS)
    def synthesis(scenario: Scenario) -> Answer:
        while not release.wait(0.01):
            progress.report(0.5)
        return Answer(0)

    @stage(["seed"], SEARCH)
    def search(scenario: Scenario) -> Answer:
        try:
            with inline(), progress.part(1, 4):
                return synthesis(scenario)
        finally:
            ended.append(True)

    eventually(lambda: poll(search).fraction == 0.375)  # half of the second of four parts
    cancel([poll(search).key])
    eventually(lambda: ended)


def test_a_search_gets_no_free_start_and_has_slots_of_its_own(release):
    new_process(slots=1)
    started = []

    def held(scenario: Scenario) -> Answer:
        started.append(scenario.seed)
        release.wait(60)
        return Answer(0)

    search, synthesis = stage(["seed"], SEARCH)(held), stage(["seed"], SYNTHESIS)(held)
    assert [poll(synthesis, 1).label, poll(search, 2).label] == ["Synthesising", "Searching"]
    assert poll(search, 3).place == 1
    eventually(lambda: sorted(started) == [1, 2])


def test_gathered_searches_run_side_by_side_in_a_request_and_in_turn_in_a_program(release):
    started = []

    @stage(["seed"], SEARCH)
    def search(scenario: Scenario) -> Answer:
        started.append(scenario.seed)
        release.wait(60)
        return Answer(scenario.seed)

    def both(*seeds):
        return gather(partial(search, Scenario(seed=seed)) for seed in seeds)

    with in_background(0) as asker:
        assert if_ready(both, 1, 2) is None
    assert len({pending.key for pending in asker.unfinished}) == 2
    eventually(lambda: sorted(started) == [1, 2])
    release.set()
    assert (both(4, 1, 2, 3), started[2:]) == ([Answer(4), Answer(1), Answer(2), Answer(3)], [4, 3])

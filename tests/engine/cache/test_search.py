"""What a long search needs: offers of its best so far, stages computed inline, and a pool with no free start."""

import threading
from dataclasses import dataclass

import pytest

from engine import Scenario, cache
from engine.cache import Pending, Slow, in_background, inline, progress, stage
from engine.cache.backends import FolderCache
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


def ask(function, seed=0, wanted_s=60):
    try:
        with in_background(0, wanted_s):
            return function(Scenario(seed=seed))
    except Pending as pending:
        return pending


def test_the_best_so_far_reaches_askers_in_this_process_and_another(tmp_path, release):
    cache.configure(FolderCache(tmp_path, 10**6))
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

    assert ask(search).best_so_far is None
    may_offer.set()
    eventually(lambda: ask(search).best_so_far == best)
    cache.configure(FolderCache(tmp_path, 10**6))  # with no job of its own, it reads the lease
    eventually(lambda: ask(search).best_so_far == best)
    assert (ask(search).fraction, runs) == (0.5, [0])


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
    assert (ask(synthesis, 1), threads) == (Answer(1), [threading.current_thread()])


@pytest.mark.slow
def test_a_search_that_nobody_asks_for_is_stopped_inside_an_inline_stage(release):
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

    eventually(lambda: ask(search, wanted_s=1).fraction == 0.375)  # half of the second of four parts
    eventually(lambda: ended)


def test_a_search_gets_no_free_start_and_has_slots_of_its_own(release):
    cache.configure(most_jobs=1)
    started = []

    def held(scenario: Scenario) -> Answer:
        started.append(scenario.seed)
        release.wait(60)
        return Answer(0)

    search, synthesis = stage(["seed"], SEARCH)(held), stage(["seed"], SYNTHESIS)(held)
    assert [ask(synthesis, 1).label, ask(search, 2).label] == ["Synthesising", "Searching"]
    assert ask(search, 3).place == 1
    eventually(lambda: sorted(started) == [1, 2])

"""Every job comes to an end: with errors, damaged notes, deaths, and results too large for any cache."""

import os
import time
from dataclasses import dataclass

import numpy as np
import pytest

from engine import Scenario
from engine.cache import stage
from engine.cache.tiers import tiers
from engine.jobs import GivenUp, Pending, Slow, in_background
from tests.engine.jobs.process import new_process, poll
from tests.waiting import eventually

pytestmark = pytest.mark.usefixtures("cold_cache")


@dataclass(frozen=True)
class Answer:
    values: np.ndarray


@stage(["seed"], Slow("Dividing"))
def inverse(scenario: Scenario) -> Answer:
    return Answer(np.array([1 / scenario.seed]))


def answer(function, seed):
    return eventually(lambda: not isinstance(result := poll(function, seed), Pending) and result, within_s=20)


@pytest.fixture
def dying(monkeypatch):
    """Asks in a new process, which takes the lease and dies. Gives what its asker is told."""

    def die(job, board):
        board.claim(job.task, job.status())
        job.outcome.set_result(None)

    def ask(folder):
        new_process(folder)
        with monkeypatch.context() as patch, in_background(60), pytest.raises(Pending) as raised:
            patch.setattr("engine.jobs.job.Job.take_turn", die)
            inverse(Scenario(seed=1))
        return raised.value

    return ask


def test_an_error_reaches_the_asker_and_is_not_kept():
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            answer(inverse, 0)
    assert answer(inverse, 2).values == [0.5]


def overwrite(start, stop, filling):
    def damage(path):
        data = bytearray(path.read_bytes())
        data[start:stop] = filling
        path.write_bytes(data)

    return damage


def empty_and_from_the_future(path):
    path.write_bytes(b"")
    os.utime(path, (time.time() + 10**6,) * 2)


@pytest.mark.parametrize(
    "damage",
    [
        overwrite(0, None, b"\x7f" * 64),
        overwrite(8, 16, np.float64(1e9).tobytes()),
        overwrite(5, None, b""),
        overwrite(20, None, b"{"),
        overwrite(20, None, b'["half", 1, null]'),
        empty_and_from_the_future,
    ],
    ids=["all", "lifetime", "cut", "text", "type", "empty"],
)
def test_a_damaged_lease_blocks_nothing(tmp_path, dying, monkeypatch, damage):
    monkeypatch.setattr("engine.jobs.board.LEASE_S", 600)  # so that only its damage can end it
    damage(tmp_path / f"{dying(tmp_path).key}-lease.entry")
    new_process(tmp_path)
    assert answer(inverse, 1).values == [1]


def test_a_lease_from_before_the_clock_was_set_back_blocks_nothing(tmp_path, dying, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda now=time.time: now() + 3600)
        dying(tmp_path)
    assert answer(inverse, 1).values == [1]


def test_after_three_deaths_a_job_is_given_up_until_their_tally_lapses(tmp_path, dying):
    told = []
    for _ in range(4):
        told.append(dying(tmp_path))
        tiers.shared.delete(f"{told[0].key}-lease")  # as time would
    assert [type(each) for each in told] == [Pending, Pending, Pending, GivenUp]
    assert told[3].label.startswith("Dividing was stopped, because the process that ran it died three times")
    tiers.shared.delete(f"{told[0].key}-tally")
    assert answer(inverse, 1).values == [1]


def test_a_job_that_ends_in_an_error_is_no_death(tmp_path):
    new_process(tmp_path)
    for _ in range(4):
        with pytest.raises(ZeroDivisionError):
            answer(inverse, 0)


@pytest.mark.parametrize("is_in_a_job", [False, True], ids=["page", "job"])
def test_an_answer_needs_no_large_result_to_survive_in_a_cache(tmp_path, is_in_a_job):
    new_process(tmp_path, memory_bytes=100_000)
    tiers.shared.set("another user's", b"1", 60)
    runs = []

    @stage(["seed"], Slow("Ranking", pool="orbit"))
    def large(scenario: Scenario, part: int) -> Answer:
        runs.append(part)
        return Answer(np.full(200_000, part))  # more than the folder and the memory together

    def total(scenario: Scenario) -> Answer:
        return Answer(sum(large(scenario, part).values[:1] for part in (1, 2, 3)))

    asked = stage(["seed"], Slow("Adding", pool="analysis"))(total) if is_in_a_job else total
    assert (answer(asked, 0).values, runs) == ([6], [1, 2, 3])
    assert tiers.shared.get("another user's") == b"1"

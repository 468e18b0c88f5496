import errno
import logging
import os
import pickle
from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest

from engine import Scenario, cache, evaluate, sinr
from engine.antennas import shaped
from engine.cache import cached_property, codec, keys, stage
from engine.cache.backends import FolderCache
from engine.cache.memory import MemoryCache
from engine.cache.tiers import tiers
from engine.capacity import analysis
from engine.jobs import Slow, wire

pytestmark = pytest.mark.usefixtures("cold_cache")
SMALL = Scenario(array_elements=7)


@dataclass(frozen=True)
class Answer:
    values: np.ndarray
    note: str | None = None


@pytest.fixture
def calls(monkeypatch):
    """The names of the costly steps, as they run."""
    seen = []

    def counted(real, *args):
        seen.append(real.__name__)
        return real(*args)

    monkeypatch.setattr(shaped, "evolve", partial(counted, shaped.evolve))
    monkeypatch.setattr(analysis, "analyse", partial(counted, analysis.analyse))
    evaluate(SMALL)
    seen.clear()
    return seen


@pytest.mark.parametrize("change", [{"sinr_req_db": 6}, {"pce_shadowed_db": 0}, {"shadow_probability": 1}])
def test_a_link_change_recomputes_no_pattern(calls, change):
    assert evaluate(SMALL.replace(**change)).designs["tapered"].users != evaluate(SMALL).designs["tapered"].users
    assert calls == []


def test_the_aperture_redoes_one_analysis_and_the_seed_reruns_the_genetic_algorithm(calls):
    evaluate(SMALL.replace(aperture_wavelengths=4))
    assert calls == ["analyse"]
    evaluate(SMALL.replace(seed=1))
    assert "evolve" in calls


def test_a_stage_cannot_read_a_field_that_its_key_lacks():
    @stage(["seed"])
    def careless(scenario: Scenario) -> float:
        return scenario.altitude_km

    with pytest.raises(AttributeError, match="altitude_km"):
        careless(Scenario())


@pytest.mark.slow
def test_a_caller_cannot_alter_a_cached_array():
    with pytest.raises(ValueError, match="read-only"):
        evaluate(SMALL).designs["shaped"].weights[0] = 0


def test_changing_a_curve_changes_no_later_answer():
    scenario = Scenario(designs="tapered", rings=(1, 3))
    curves_db = sinr(scenario).designs["tapered"].curves_db
    before = curves_db["sinr_db"].copy()
    with pytest.raises(ValueError, match="read-only"):
        curves_db["sinr_db"] += 3
    curves_db["sinr_db"] = curves_db["sinr_db"] + 3
    assert np.array_equal(sinr(scenario).designs["tapered"].curves_db["sinr_db"], before)


def test_arrays_are_frozen_and_counted_once_wherever_they_lie():
    arrays = [np.zeros(100_000) for _ in range(3)]
    result = {"a": [Answer(arrays[0])], "b": ({"c": arrays[1]}, arrays[1]), "d": arrays[2]}
    result["itself"] = result
    memory = MemoryCache(10**7)
    memory.set("key", result)
    assert [array.flags.writeable for array in arrays] == [False] * 3
    assert memory.used_bytes == pytest.approx(3 * 800_000, rel=0.01)


def test_a_cached_property_is_frozen_and_counted_when_it_is_first_read():
    class Layout:
        @cached_property
        def outlines(self):
            return [np.zeros(100_000)]

    cache.configure(memory_bytes=1_000_000)
    for key in "ab":
        tiers.memory.set(key, (Layout(),))
    assert not tiers.memory.get("a")[0].outlines[0].flags.writeable
    assert tiers.memory.used_bytes == pytest.approx(800_000, rel=0.01)
    assert tiers.memory.get("b")[0].outlines
    assert (tiers.memory.get("a"), tiers.memory.used_bytes) == (None, pytest.approx(800_000, rel=0.01))
    tiers.memory.clear()
    assert tiers.memory.used_bytes == 0


def test_memory_is_bounded_in_bytes_and_keeps_what_is_in_use():
    memory = MemoryCache(limit_bytes=300_000)
    for key in "abcdefgh":
        memory.set(key, Answer(np.zeros(10_000)))
        memory.get("a")
    assert [key for key in "abcdefgh" if memory.get(key)] == ["a", "g", "h"]  # three of 80 kB fit


def test_other_results_do_not_push_out_the_answer_of_a_search(monkeypatch):
    monkeypatch.setattr(wire, "worker_stages", {})
    cache.configure(memory_bytes=300_000)
    runs = []

    @stage((), Slow("Searching", pool="search"))
    def long_search(_) -> Answer:
        runs.append(1)
        return Answer(np.zeros(1))

    long_search(SMALL)
    for key in "abcdefgh":
        tiers.memory.set(key, Answer(np.zeros(10_000)))
    long_search(SMALL)
    assert len(runs) == 1


def test_memory_holds_the_latest_oversized_result_beside_the_others():
    memory = MemoryCache(limit_bytes=300_000)
    for key, count in (("a", 10_000), ("huge", 10**6), ("b", 10_000), ("large", 30_000), ("c", 10_000)):
        memory.set(key, Answer(np.zeros(count)))
    assert [key for key in ("a", "huge", "b", "large", "c") if memory.get(key)] == ["a", "b", "large", "c"]


def test_expired_files_do_not_push_results_out_of_the_folder(tmp_path):
    folder = FolderCache(tmp_path, limit_bytes=20_000_000)
    folder.set("result", b"1", 60)
    assert all(folder.set(f"file{index}", bytes(1_200_000), -1) for index in range(20))
    assert folder.get("result") == b"1"


def test_the_folder_is_bounded_in_bytes_and_private(tmp_path):
    folder = FolderCache(tmp_path / "cache", limit_bytes=100_000)
    for index in range(30):
        assert folder.set(f"key{index}", bytes(20_000), 60)
    assert 50_000 < sum(path.stat().st_size for path in folder.folder.iterdir()) <= 100_000
    assert folder.folder.stat().st_mode & 0o077 == 0


def refuse_to_link(*_):
    raise PermissionError(errno.EPERM, "Operation not permitted")


@pytest.mark.parametrize("link", [os.link, refuse_to_link], ids=["hard links", "none"])
def test_a_lease_has_one_holder_until_it_lapses(tmp_path, monkeypatch, link):
    monkeypatch.setattr(os, "link", link)
    folder = FolderCache(tmp_path, limit_bytes=100_000)
    assert [folder.add("lease", b"1", 60), folder.add("lease", b"2", 60)] == [True, False]
    folder.set("lease", b"1", -1)
    assert folder.add("lease", b"2", 60)


def test_without_hard_links_a_result_is_still_shared(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "link", refuse_to_link)
    cache.configure(FolderCache(tmp_path, 10**6))
    shaped.shaped_weights(SMALL)
    assert len(list(tmp_path.glob("shaped_weights-*"))) == 1


def test_entries_read_back_only_intact_and_under_their_own_key():
    data = codec.encode("key", Answer(np.array([1 + 2j]), "note"))
    assert codec.decode("key", data, Answer) == Answer(np.array([1 + 2j]), "note")
    for key, damaged in (("other", data), ("key", data[:-1]), ("key", data[:-1] + b"!"), ("key", pickle.dumps(1))):
        assert codec.decode(key, damaged, Answer) is None


@pytest.mark.slow
def test_the_shared_cache_serves_this_engine_version_only(tmp_path, monkeypatch, caplog):
    caplog.set_level(logging.INFO, "beamcap.engine")

    def syntheses_so_far():
        cache.configure(FolderCache(tmp_path, 10**6))
        shaped.shaped_weights(SMALL)
        return caplog.text.count("Computed shaped_weights")

    assert [syntheses_so_far(), syntheses_so_far()] == [1, 1]
    monkeypatch.setattr(keys, "ENGINE_FINGERPRINT", "another version")
    assert syntheses_so_far() == 2

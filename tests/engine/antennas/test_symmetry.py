"""Symmetry only saves work: switching it off changes no result."""

import pytest

from engine import Scenario, cache, evaluate
from engine.antennas import symmetry
from engine.antennas.designs import antenna_of
from engine.capacity import analysis, worst_place
from engine.footprint.traffic import traffic_of

HEXAGONS = {"cell_shape": "hexagons", "aperture_wavelengths": 4.5}


def figures(scenario):
    (result,) = evaluate(scenario).designs.values()
    by_beam = [figure for beam in result.beams for figure in (beam.f2, beam.f4, beam.users, beam.share)]
    return [result.users, result.worst_place_outage, result.dead_share, result.rms_error_db, *by_beam]


@pytest.mark.parametrize(
    ("design", "fields", "moves"),
    [
        ("tapered", {}, 6),
        ("tapered", {"rings": "4,12", "ring_aims_deg": "14,41", "traffic": "even", "serving": "strongest"}, 8),
        ("tapered", {"rings": "3,9", "aperture_wavelengths": 4.5, "environment": "urban"}, 6),
        ("tapered", {"traffic": "hot_spot"}, 1),
        ("tapered", {**HEXAGONS, "traffic": "even"}, 12),
        ("tapered", {**HEXAGONS, "reuse": 3}, 12),
        ("tapered", {**HEXAGONS, "reuse": 4, "serving": "strongest"}, 12),
        ("tapered", {**HEXAGONS, "reuse": 7, "hexagons": 31}, 6),
        pytest.param(
            "optimised", {"rings": "1,6", "array_elements": 19, "traffic": "even"}, None, marks=pytest.mark.slow
        ),
        pytest.param(
            "optimised",
            {"cell_shape": "hexagons", "hexagons": 13, "reuse": 7, "array_elements": 19},
            None,
            marks=pytest.mark.slow,
        ),
    ],
)
def test_switching_symmetry_off_changes_no_result(design, fields, moves, cold_cache, monkeypatch):
    scenario = Scenario(designs=design, **fields).real_system()
    antenna, expected = antenna_of(scenario, design), figures(scenario)
    kept = len(symmetry.symmetry_of(traffic_of(scenario), antenna).moves)
    assert kept == moves if moves else kept > 1
    cache.configure()
    for module in (analysis, worst_place):  # the same weights, with no new synthesis
        monkeypatch.setattr(module, "antenna_of", lambda *_: antenna)
    monkeypatch.setattr(type(antenna), "keeps", lambda *_: False)
    assert len(symmetry.symmetry_of(traffic_of(scenario), antenna).moves) == 1
    assert figures(scenario) == pytest.approx(expected, rel=2e-3, abs=2e-4)

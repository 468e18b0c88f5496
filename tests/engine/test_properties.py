"""What must hold for every valid scenario. The examples are seeded."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Scenario, cache, evaluate, outage_curve
from engine.capacity.analysis import analysis_of
from engine.earth import central_angle_rad
from engine.footprint.cells import layout_of
from engine.inputs.field_lists import LINK_FIELDS
from tests.references import beams_of
from tests.strategies import scenarios

# One in five has a power limit.
LINKS = st.sampled_from(["unlimited"] * 4 + ["limited"]).flatmap(
    lambda power: scenarios(LINK_FIELDS, terminal_power=power)
)


@settings(max_examples=150)
@given(LINKS, st.floats(0, 14))
@pytest.mark.slow
def test_capacity_never_rises_with_required_sinr(scenario, rise_db):
    harder = scenario.replace(sinr_req_db=min(12, scenario.sinr_req_db + rise_db))
    for name, design in evaluate(harder).designs.items():
        assert design.users <= evaluate(scenario).designs[name].users * (1 + 1e-6)


@settings(max_examples=150)
@given(LINKS)
@pytest.mark.slow
def test_the_outage_curve_crosses_the_target_at_the_capacity(scenario):
    for name, design in evaluate(scenario).designs.items():
        below, above = outage_curve(scenario, name, np.maximum(design.users * np.array([0.999, 1.001]), 1))
        assert above > scenario.outage_target
        assert design.users < 1.01 or below < scenario.outage_target


@pytest.mark.parametrize("target", [1e-4, 0.05, 0.5])
@pytest.mark.exhaustive
def test_the_solver_finds_the_crossing_on_many_extreme_links(target):
    random, count = np.random.default_rng(0), 100_000

    def drawn(low, high):
        return np.where(random.random(count) < 0.2, random.choice([low, high], count), random.uniform(low, high, count))

    names = "sinr_req_db", "pce_shadowed_db", "pce_clear_db", "shadow_probability", "ebn0_db", "voice_activity"
    varied = {name: drawn(Scenario.specs()[name].low, Scenario.specs()[name].high) for name in names}
    varied["bit_rate_bps"] = 10 ** drawn(2, 6)
    f2 = 10 ** drawn(-3, 2)
    f4 = f2 * 10 ** drawn(-2, 1.5)
    link = beams_of(Scenario(outage_target=target), f2, f4, **varied)
    users = link.capacity()
    assert np.all((link.outage(np.maximum(0.9999 * users, 1)) <= target) | (users == 0))
    assert np.all(link.outage(np.maximum(1.0001 * users, 1)) >= target)


def assert_finite_and_explained(scenario):
    result = evaluate(scenario)
    json.dumps(result.to_dict(), allow_nan=False)
    for design in result.designs.values():
        assert design.users_per_cell >= 0
        assert bool(design.zero_reason) == (design.users_per_cell == 0)


@settings(max_examples=60)
@given(scenarios(designs="tapered"))
@pytest.mark.slow
def test_tapered_results_are_finite(scenario):
    assert_finite_and_explained(scenario)


@settings(max_examples=20)
@given(scenarios(designs="tapered", is_wide=True))
@pytest.mark.slow
def test_tapered_results_are_finite_over_all_that_may_be_typed(scenario):
    assert_finite_and_explained(scenario)


@settings(max_examples=10)
@given(scenarios(designs="shaped", array_elements=19))
@pytest.mark.slow
def test_shaped_results_are_finite(scenario):
    assert_finite_and_explained(scenario)


@settings(max_examples=40)
@given(scenarios())
def test_cells_are_equal_in_the_chosen_measure(scenario):
    layout = layout_of(scenario)
    borders = layout.breaks_rad
    if scenario.cell_sizing == "ground_area":
        borders = central_angle_rad(borders, scenario.altitude_km)
    # A spherical cap's area goes as 1 − cos, and its projection's as sin².
    per_cell = np.diff(np.sin(borders) ** 2 if scenario.cell_sizing == "uv" else -np.cos(borders)) / scenario.rings
    assert per_cell == pytest.approx(per_cell[0], rel=1e-4)


def test_neighbours_of_the_default_layout():
    neighbours = layout_of(Scenario()).neighbours()
    assert np.flatnonzero(neighbours[0]).tolist() == [1, 2, 3, 4, 5, 6]
    assert np.flatnonzero(neighbours[1]).tolist() == [0, 2, 6, 7, 8, 15]  # ±30° overlaps three 40° sectors


@pytest.mark.slow
def test_a_seed_fixes_the_weights(cold_cache):
    def weights(seed):
        cache.configure()
        return evaluate(Scenario(seed=seed, array_elements=7)).designs["shaped"].weights

    assert np.array_equal(weights(5), weights(5))
    assert not np.allclose(weights(5), weights(6))


def test_cells_that_share_a_synthesis_get_the_same_margin():
    margins_db = analysis_of(Scenario(), "shaped").margin_db
    assert margins_db[1:7] == pytest.approx(margins_db[1], abs=1e-6)
    assert margins_db[[8, 9, 11, 12, 14, 15]] == pytest.approx(margins_db[8], abs=1e-6)


def test_zero_capacity_from_the_link_says_why():
    design = evaluate(Scenario(sinr_req_db=12, ebn0_db=5)).designs["tapered"]
    assert design.users == 0
    assert "Noise and power-control error alone" in design.zero_reason


def test_negative_factors_cannot_make_interference_negative():
    assert beams_of(Scenario(), -0.5, -0.7).outage(1) == beams_of(Scenario(), 0, 0).outage(1)

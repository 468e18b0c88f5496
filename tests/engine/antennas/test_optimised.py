from functools import partial

import numpy as np
import pytest

from engine import Scenario, evaluate
from engine.antennas.capacity_fit import Loads, Margins
from engine.antennas.hexarray import ArrayAntenna, array_of
from engine.antennas.optimised import optimised_antenna
from engine.antennas.search_space import MOST_SUPERDIRECTIVITY, SearchSpace, superdirectivity
from engine.capacity import tolerance
from engine.capacity.tabulating import tables_for
from engine.footprint.cells import layout_of
from engine.footprint.isoflux import target_dbi
from engine.inputs.presets import PRESETS
from engine.inputs.scenario import REAL_SYSTEM

OPTIMISED = Scenario(designs="optimised")


def space_and_point(scenario):
    space = SearchSpace(layout_of(scenario), array_of(scenario), np.float64)
    shape = scenario.cell_count, scenario.array_elements, 2
    return space, lambda seed: space.point(np.random.default_rng(seed).normal(size=shape) @ [1, 1j])


@pytest.mark.parametrize("term", ["loads", "shortfall", "worst"])
def test_gradients_equal_finite_differences(term):
    scenario = Scenario(array_elements=19, element_spacing_wavelengths=0.4, outside_load=1)
    space, drawn = space_and_point(scenario)
    margins = Margins(scenario, space)
    cost = {
        "loads": partial(Loads(scenario, space), order=20),
        "shortfall": partial(margins.shortfall, floors_db=np.array(-3.0), penalty=0.01),
        "worst": partial(margins.worst, sharpness_per_db=2),
    }[term]
    point = drawn(0) + 20 * space.point(
        np.tile(np.linalg.eigh(space.array.power_matrix)[1][:, :5].sum(axis=1), (16, 1))
    )
    assert superdirectivity(space.array, space.weights(point)).max() > MOST_SUPERDIRECTIVITY  # so that term is tested
    for step in (1e-7 * drawn(seed) for seed in range(1, 6)):
        difference = (space.cost(point + step, cost)[0] - space.cost(point - step, cost)[0]) / 2
        assert space.cost(point, cost)[1] @ step == pytest.approx(difference, rel=1e-4)


@pytest.mark.parametrize("rings", ["1,6,9", "1,6,12", "4,12", "1,5,7"])
def test_the_load_from_one_beam_of_each_kind_is_that_of_the_whole_antenna(rings):
    """Against the engine's own tables, which use no symmetry here."""
    scenario = Scenario(rings=rings, array_elements=19, outside_load=1)
    space, _ = space_and_point(scenario)
    weights = optimised_antenna(scenario).weights
    tables = tables_for(scenario, ArrayAntenna(space.array, weights), np.full(len(weights), 24))
    loads = tables.leak2[:, 0, 0] + tables.heard[:, 0] @ tables.mirror[:, 0, 0]
    found, _ = Loads(scenario, space)(space.beams(space.point(weights)), order=1)
    assert np.exp(found) == pytest.approx(loads.sum(), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "wanted"),  # the project's goals, a little under what an independent trial reached
    [({}, 175), ({"array_elements": 61, "min_margin_db": -2}, 188),
     ({"array_elements": 19, "min_margin_db": -4, "outage_target": 0.1}, 178),
     (REAL_SYSTEM, 82)],
)  # fmt: skip
def test_it_reaches_its_goal_and_holds_the_floor_on_a_dense_grid(fields, wanted):
    scenario = OPTIMISED.replace(**fields)
    result, antenna = evaluate(scenario).designs["optimised"], optimised_antenna(scenario)
    assert result.users_per_cell >= wanted
    assert result.floor_met
    cells, steps = np.arange(16)[:, None, None], np.linspace(0, 1, 101)
    directions = layout_of(scenario).directions_in(cells, steps[:, None], steps)
    margins_db = 10 * np.log10(antenna.serving_gain("cell", cells, directions)) - target_dbi(
        scenario, directions[..., 2]
    )
    assert margins_db.min() >= scenario.min_margin_db - 0.1
    assert superdirectivity(antenna.array, result.weights).max() <= MOST_SUPERDIRECTIVITY
    assert 0.9 * result.users < result.users_with_errors < result.users


@pytest.mark.slow
def test_48_beams_on_127_elements():
    result = evaluate(PRESETS["beams48"].scenario.replace(designs="optimised")).designs["optimised"]
    assert result.users >= 0.99 * 193.4  # what a search in double precision over all 48 beams reached
    assert result.floor_met


@pytest.mark.slow
def test_a_floor_out_of_reach_is_reported_with_the_best_reached():
    result = evaluate(OPTIMISED.replace(min_margin_db=1)).designs["optimised"]
    assert result.floor_met is False
    assert result.worst_margin_db == pytest.approx(-1.5, abs=0.2)  # where the independent trial stopped


def test_the_weights_do_not_depend_on_the_link():
    harder = OPTIMISED.replace(sinr_req_db=7, outage_target=0.01)
    assert evaluate(harder).designs["optimised"].weights is evaluate(OPTIMISED).designs["optimised"].weights


@pytest.mark.slow
def test_without_element_errors_nothing_is_lost(monkeypatch, cold_cache):
    monkeypatch.setattr(tolerance, "GAIN_ERROR_DB", 0)
    monkeypatch.setattr(tolerance, "PHASE_ERROR_DEG", 0)
    users = evaluate(OPTIMISED).designs["optimised"].users
    assert tolerance.users_with_errors(OPTIMISED, "optimised") == pytest.approx(users, rel=2e-3)

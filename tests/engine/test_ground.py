"""Traffic, aims, hexagons, colours and the worst place. Check values are from a separate plain implementation."""

import numpy as np
import pytest

from engine import InputError, Scenario, best_aperture, earth, evaluate, link_budgets, place_budget, resized
from engine.antennas.designs import antenna_of
from engine.arrays import to_db
from engine.capacity.worst_place import outage_at
from engine.footprint.cells import layout_of
from engine.footprint.traffic import traffic_of

REAL = Scenario(designs="tapered").real_system()
EVEN = {"traffic": "even", "serving": "strongest"}
HOT = {"traffic": "hot_spot", "serving": "strongest"}
WIDE = {**EVEN, "aperture_wavelengths": 4.5}
OLD_EXAMPLE = {"rings": "3,9,15", "aperture_wavelengths": 6.5}
NINETEEN = {"traffic": "even", "cell_shape": "hexagons", "aperture_wavelengths": 4.5}
THIRTY_SEVEN = {**EVEN, "cell_shape": "hexagons", "hexagons": 37, "aperture_wavelengths": 6.5}


def tapered(scenario):
    return evaluate(scenario).designs["tapered"]


@pytest.mark.parametrize(
    ("fields", "users", "worst"),
    [
        ({}, 68.3, 0.28),
        ({"traffic": "even"}, 62.2, 0.28),
        (EVEN, 62.95, 0.28),
        (HOT, 41.0, 0.29),
        ({**HOT, "hot_spot_distance_km": 900, "hot_spot_azimuth_deg": 20}, 37.1, 0.28),
        (OLD_EXAMPLE, 99.9, 1),
        ({**OLD_EXAMPLE, "serving": "strongest"}, 102.4, 0.24),
        ({**WIDE, "rings": "3,13"}, 98.9, "dead"),
        ({**WIDE, "rings": "3,13", "ring_aims_deg": "12,40"}, 108.1, 0.29),
        ({**WIDE, "rings": "1,15", "ring_aims_deg": "0,39"}, 114.3, 0.30),
        (NINETEEN, 78.7, 0.29),
        ({**NINETEEN, "cell_sizing": "uv"}, 79.0, 0.29),
        (THIRTY_SEVEN, 71.8, None),
        ({**THIRTY_SEVEN, "reuse": 3}, 128.2, None),
        ({**THIRTY_SEVEN, "reuse": 4}, 137.1, None),
        ({**THIRTY_SEVEN, "reuse": 7}, 144.8, None),
        (
            {"traffic": "even", "aperture_mount": "pointed", "terminal_power": "unlimited", "outside_load": 0},
            139.7,
            None,
        ),
    ],
)
def test_check_values(fields, users, worst):
    result = tapered(REAL.replace(**fields))
    assert result.users == pytest.approx(users, rel=0.005)
    if worst == "dead":
        assert result.has_dead_spot
    elif worst:
        assert result.worst_place_outage == pytest.approx(worst, abs=0.015)


def test_the_worst_place_is_on_the_rim_or_where_three_beams_meet():
    assert tapered(REAL).worst_place.off_nadir_deg == pytest.approx(53)  # check values, like the next
    scenario = REAL.replace(**OLD_EXAMPLE)
    result = tapered(scenario)
    assert result.worst_place.off_nadir_deg == pytest.approx(17, abs=0.2)
    assert result.dead_share > 0 == tapered(REAL).dead_share
    weakest_db = min(link_budgets(scenario, "tapered", beam).weakest.headroom_db for beam in range(27))
    assert place_budget(scenario, result.worst_place).headroom_db == pytest.approx(weakest_db)


@pytest.mark.parametrize(
    "fields",
    [
        {"aperture_wavelengths": 5.5},
        {**WIDE, "rings": "3,13"},
        {**NINETEEN, "environment": "urban"},
        {**HOT, "rings": 7},
    ],
)
@pytest.mark.slow
def test_no_place_of_a_dense_grid_is_worse_and_the_dead_share_is_its_area(fields):
    scenario = REAL.replace(**fields)
    result, layout = tapered(scenario), layout_of(scenario)
    edge_rad = earth.central_angle_rad(layout.edge_rad, scenario.altitude_km)
    central_rad, azimuth_rad = np.meshgrid(np.linspace(0, edge_rad, 400), np.linspace(0, 2 * np.pi, 1441)[1:])
    off_nadir_rad = earth.off_nadir_rad(central_rad.ravel(), scenario.altitude_km)
    directions = earth.unit_directions(off_nadir_rad, azimuth_rad.ravel())
    cells = layout.cell_at(off_nadir_rad, azimuth_rad.ravel())
    beams, gains = antenna_of(scenario, "tapered").serving(scenario.serving, cells, directions)
    outages = outage_at(scenario, "tapered", max(result.users_per_cell, 1), beams, directions, to_db(gains))
    assert result.worst_place_outage - 0.04 < outages.max() < result.worst_place_outage + 0.005
    dead_share = np.average(outages > 0.5, weights=np.sin(central_rad.ravel()))
    assert result.dead_share == pytest.approx(dead_share, rel=0.1, abs=1e-3)


@pytest.mark.slow
def test_the_best_aperture_has_no_dead_spot():
    scenario = resized(REAL, 27)
    assert tapered(scenario.replace(aperture_wavelengths=7.24)).has_dead_spot
    assert not tapered(scenario.replace(aperture_wavelengths=best_aperture(scenario).setting)).has_dead_spot


def test_shares_of_users():
    assert [beam.share for beam in tapered(REAL).beams] == pytest.approx([1 / 16] * 16)
    caps = 1 - np.cos(earth.central_angle_rad(np.radians([12.809, 53]), 800))  # a cap's area, at the check borders
    assert tapered(REAL.replace(traffic="even")).beams[0].share == pytest.approx(caps[0] / caps[1], rel=1e-3)
    assert traffic_of(REAL).unevenness == pytest.approx(3.9, abs=0.05)  # from those areas
    assert sum(beam.share for beam in tapered(REAL.replace(**HOT)).beams) == pytest.approx(1)


def test_a_hot_spot_with_no_share_is_even_traffic():
    assert tapered(REAL.replace(**HOT, hot_spot_share=0)).users == pytest.approx(
        tapered(REAL.replace(**EVEN)).users, rel=2e-3
    )


def test_totals_count_only_the_carriers_that_a_beam_has():
    result = tapered(REAL.replace(**THIRTY_SEVEN, reuse=3))
    assert (result.users_total, result.users_per_carrier) == (128 * 37 * 2, 128 * 37 // 3)


@pytest.mark.parametrize("sizing", ["solid_angle", "ground_area", "uv"])
@pytest.mark.parametrize("count", [7, 13, 43, 127])
@pytest.mark.slow
def test_hexagons_tile_the_footprint(count, sizing):
    layout = layout_of(Scenario(cell_shape="hexagons", hexagons=count, cell_sizing=sizing))
    random, edge_rad = np.random.default_rng(0), earth.central_angle_rad(layout.edge_rad, 800)
    central_rad = np.arccos(random.uniform(np.cos(edge_rad), 1, 400_000))  # uniform over the ground
    cells = layout.cell_at(earth.off_nadir_rad(central_rad, 800), random.uniform(0, 2 * np.pi, len(central_rad)))
    expected = layout.area_shares * len(cells)
    assert np.all(np.abs(np.bincount(cells) - expected) < 4.5 * np.sqrt(expected))
    directions, area = layout.quadrature(8, layout.cells)
    assert np.all((layout.cell_at(*earth.angles_rad(directions)) == layout.cells[:, None])[area > 0])


@pytest.mark.parametrize("reuse", [3, 4, 7])
def test_no_neighbours_share_a_colour(reuse):
    layout = layout_of(Scenario(cell_shape="hexagons", hexagons=61, reuse=reuse))
    assert (len(set(layout.colours)), layout.neighbours()[0].sum()) == (reuse, 6)
    assert not np.any(layout.neighbours() & (layout.colours[:, None] == layout.colours))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"reuse": 3}, "1 unless the cells are hexagons"),
        ({"cell_shape": "hexagons", "reuse": 7, "carriers": 4}, "at most the number of carriers"),
        ({"ring_aims_deg": "0,30"}, "one for each ring"),
        ({"ring_aims_deg": "5,25,45"}, "the first 0"),
        ({"traffic": "hot_spot", "hot_spot_distance_km": 1300}, "inside the footprint, whose radius is 1,224 km"),
    ],
)
def test_fields_that_clash_are_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        Scenario().replace(**fields)


@pytest.mark.slow
def test_a_candidate_keeps_its_aims_and_shares_the_traffic():
    aimed = REAL.replace(**WIDE, rings="1,15", ring_aims_deg="0,39")
    study = aimed.keeping("tapered", "Aimed").replace(rings="1,6,9", ring_aims_deg=(), traffic="hot_spot")
    assert evaluate(study).candidates["Aimed"].users == tapered(aimed.replace(traffic="hot_spot")).users


def test_the_minimum_elevation_sets_the_half_angle():
    assert Scenario().with_min_elevation(25.98).coverage_half_angle_deg == pytest.approx(53, abs=0.01)  # check value
    with pytest.raises(InputError, match="Minimum elevation"):
        Scenario().with_min_elevation("low")

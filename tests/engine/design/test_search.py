"""The search for a design: against the separate implementation's trials, and against trying everything."""

import itertools
import json
from functools import partial

import numpy as np
import pytest
from scipy.optimize import minimize

import engine
from engine import InputError, Scenario, cache
from engine.design.costs import costs_of
from engine.design.goal import Goal
from engine.design.remedies import remedies
from engine.design.requirements import Requirements
from engine.design.search import read_offer, search
from engine.design.surrogate import Surrogate
from engine.design.verdict import verdict_on
from engine.jobs import progress
from tests.engine.design.cases import EVEN, METRES, REAL, STRONG, assert_holds, judged, result_of

# These are the released search's tests, which with no tolerance it must still pass.
find_design = partial(engine.find_design, tolerance=0)


@pytest.mark.slow
def test_sixteen_tapered_beams(cold_cache):
    offers = []
    with progress.taking_offers(lambda offer: offers.append(read_offer(offer))):
        found = find_design(beams=16, max_size_m=4.5 * METRES)
    assert (found.best.scenario.rings, found.best.users_per_cell) == ((1, 15), 114)  # check values, like the next
    assert found.current.users == pytest.approx(62.95, rel=0.005)
    for design in (found.best, *found.runners_up):
        assert_holds(design, size_m=4.5 * METRES)
    users = [each.users for each in (found.best, *found.runners_up)]
    assert users == sorted(users, reverse=True)
    so_far = [each.best.users for each in offers]
    assert np.all(np.diff(so_far) > -0.002 * found.best.users) and so_far[0] < so_far[-1] == pytest.approx(
        found.best.users, rel=0.002
    )
    cache.configure()
    assert find_design(beams=16, max_size_m=4.5 * METRES) == found


@pytest.mark.exhaustive
def test_sixteen_beams_on_the_present_array():
    best = find_design(beams=16, antenna="array").best
    assert (best.scenario.array_elements, best.design) == (37, "optimised")
    assert best.users_per_cell >= 116  # the separate trial's 117, less the optimiser's dependence on rounding
    assert_holds(best)
    assert result_of(best.scenario).floor_met


@pytest.mark.slow
def test_the_fewest_beams_and_then_the_smallest_antenna():
    best = find_design(STRONG, users=9000).best
    assert best.users_total >= 9000
    assert_holds(best)
    assert find_design(STRONG, beams=best.beams - 1, max_size_m=10).best.users_total < 9000
    assert find_design(STRONG, beams=best.beams, max_size_m=0.99 * best.size_m).best.users_total < 9000


@pytest.mark.exhaustive
def test_with_colours_the_costs_are_no_lower_than_a_runner_up():
    scenario, asked = EVEN.replace(cell_shape="hexagons", reuse=3), {"beams": 19}
    found = find_design(scenario, **asked)
    points = costs_of(scenario, Requirements(**asked, tolerance=0), found.best).by_worst_place
    pairs = [(point, each) for point in points for each in found.runners_up if each.worst_place_outage <= point.limit]
    assert pairs and all(point.best.users >= 0.98 * each.users for point, each in pairs)


def limits(scenario, worst_place=0.3):
    return Goal(scenario, np.inf, worst_place)


def all_splits(beams, first=True):
    if not beams:
        yield ()
    for count in [1, *range(3, beams + 1)] if first else range(3, beams + 1):
        yield from ((count, *rest) for rest in all_splits(beams - count, first=False))


def exhaustive(scenario, beams, most_wavelengths, worst_place):
    """Every split on a grid of aims and apertures, then a simplex from its best point. All are judged in full."""
    edge, best = scenario.coverage_half_angle_deg, 0

    def users(rings, point):
        aims, aperture = [0, *np.clip(point[:-1], 0, 80)][-len(rings) :], np.clip(point[-1], 1, most_wavelengths)
        trial = judged(scenario.replace(rings=rings, ring_aims_deg=aims, aperture_wavelengths=aperture))
        margin_db = trial.least_margin_db(limits(scenario, worst_place))
        return trial.lowest_users if margin_db >= 0 else margin_db

    for rings in all_splits(beams):
        aims = itertools.combinations(edge * np.arange(0.15, 1, 0.16), len(rings) - (rings[0] == 1))
        grid = [(*aim, aperture) for aim in aims for aperture in most_wavelengths * np.array([0.55, 0.7, 0.85, 1])]
        start = max(grid, key=lambda point, rings=rings: users(rings, point))
        options = {
            "maxfev": 45,
            "initial_simplex": start - np.diag([*[0.05 * edge] * len(start[1:]), 0.2], k=-1)[:, :-1],
        }
        best = max(best, -minimize(lambda x, r=rings: -users(r, x), start, method="Nelder-Mead", options=options).fun)
    return best


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("fields", "beams", "most_wavelengths", "worst_place"),
    [
        ({"terminal_eirp_dbm": 29}, 7, 3.5, 0.3),
        ({"terminal_eirp_dbm": 28, "shadow_spread_db": 0.7}, 7, 3.5, 0.3),  # where a dB is worth many users
        ({"terminal_eirp_dbm": 31, "aperture_mount": "pointed", "outside_load": 0}, 6, 3.0, 0.15),
        ({"coverage_half_angle_deg": 35, "environment": "urban", "altitude_km": 1200}, 8, 5.0, 0.25),
    ],
)
def test_no_exhaustive_search_does_better(fields, beams, most_wavelengths, worst_place):
    scenario = EVEN.replace(**fields)
    best = find_design(
        scenario, beams=beams, max_size_m=most_wavelengths * METRES, worst_place=worst_place, tolerance=0
    ).best
    assert_holds(best, worst_place)
    assert best.users >= 0.995 * exhaustive(scenario, beams, most_wavelengths, worst_place) > 0


@pytest.mark.parametrize(
    "fields",
    [
        {"rings": "3,13", "ring_aims_deg": "12,40", "aperture_wavelengths": 4.5},
        {"ring_aims_deg": "0,25,45", "aperture_mount": "pointed", "environment": "urban", "terminal_eirp_dbm": 30},
        {"rings": "7", "ring_aims_deg": "30", "aperture_wavelengths": 2.5, "terminal_eirp_dbm": 30, "outside_load": 0},
        {"rings": "5,17", "ring_aims_deg": "5,13", "aperture_wavelengths": 20, "coverage_half_angle_deg": 16},
    ],
)
def test_the_surrogate_is_near_the_full_model(fields):
    scenario = EVEN.replace(**fields)
    surrogate, trial = Surrogate(scenario, scenario.cell_count, scenario.aperture_wavelengths), judged(scenario)
    aims_rad, apertures = np.radians([scenario.ring_aims_deg]), np.array([scenario.aperture_wavelengths])
    estimate = surrogate.estimate(scenario.rings, aims_rad, apertures, limits(scenario))
    assert estimate.users.min() == pytest.approx(trial.lowest_users, rel=0.02)
    assert min(estimate.margins_db.min(), 5) == pytest.approx(min(trial.least_margin_db(limits(scenario)), 5), abs=0.3)


@pytest.mark.slow
def test_the_answer_is_never_worse_than_the_users_own_design():
    own = EVEN.replace(rings="1,15", ring_aims_deg="0,38.3", aperture_wavelengths=4.7)
    assert judged(own).is_near_cliff and result_of(own).worst_place_outage < 0.4
    for scenario in (own, own.keeping("tapered", "Mine").replace(rings="1,6,9", ring_aims_deg=())):
        best = find_design(scenario, beams=16, worst_place=0.4, tolerance=0).best
        assert (best.users, best.is_near_cliff) == (result_of(own).users, True)


@pytest.mark.slow
def test_it_keeps_the_mount_and_outside_load_of_limited_terminals():
    own = {"aperture_mount": "pointed", "outside_load": 0.4}
    for power, expected in (("limited", own), ("unlimited", {"aperture_mount": "flat", "outside_load": 1})):
        answer = find_design(Scenario(terminal_power=power, **own), beams=7).scenario
        assert answer.model_dump(include={*own}) == expected
        assert (answer.traffic, answer.serving, answer.is_limited) == ("even", "strongest", True)


@pytest.mark.slow
def test_colours_keep_the_hexagons_and_the_reuse():
    scenario = REAL.replace(cell_shape="hexagons", hexagons=7, reuse=3, aperture_wavelengths=2, terminal_eirp_dbm=30)
    found = find_design(scenario, beams=7, max_size_m=1)
    assert (found.scenario.has_hexagons, found.scenario.reuse) == (True, 3)
    assert_holds(found.best)
    others = (judged(found.scenario.replace(aperture_wavelengths=each)) for each in np.arange(2, 5, 0.25))
    assert found.best.users >= 0.998 * max(each.lowest_users for each in others if each.meets(limits(scenario)))


@pytest.mark.slow
def test_with_one_colour_it_tries_hexagons_too():
    found = find_design(REAL.replace(outside_load=0, coverage_half_angle_deg=20), beams=7, max_size_m=2)
    assert {each.scenario.cell_shape for each in (found.best, *found.runners_up)} == {"sectors", "hexagons"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "asked", "obstacle"),
    [
        ({}, {"beams": 7, "worst_place": 0.04}, "worst_place"),  # no place can be better than the mean, of 0.05
        ({"terminal_eirp_dbm": 29}, {"users": 6000, "max_size_m": 0.3}, "max_size_m"),
        ({"terminal_eirp_dbm": 10}, {"beams": 7}, "beams"),
    ],
)
def test_when_none_will_do_it_says_what_stands_in_the_way(fields, asked, obstacle):
    found = find_design(REAL.replace(**fields), **asked)
    assert (found.scenario, found.obstacle) == (None, obstacle)
    assert found.nearest.size_m <= asked.get("max_size_m", 3.5 * METRES) + 1e-9
    if obstacle != "beams":
        assert found.eased.users_total >= asked.get("users", 1)
        assert_holds(found.eased, worst_place=0.5)


@pytest.mark.slow
def test_a_hopeless_question_stops_where_more_beams_no_longer_help():
    asked = Requirements(users=30_000, max_size_m=0.3, tolerance=0, effort="quick")
    found = search(STRONG, asked)
    nearest = found.nearest
    assert not found.best and nearest.beams < 20
    assert (
        find_design(STRONG, beams=3 * nearest.beams, max_size_m=0.3, effort="quick").best.users_total
        < 1.1 * nearest.users_total
    )
    for remedy, design in zip(remedies(STRONG, asked, found), (found.eased, nearest), strict=True):
        assert verdict_on(design.scenario, asked.replace(**remedy)).holds


@pytest.mark.slow
def test_orbit_off_as_text_is_off_and_a_result_prints_briefly_and_survives_json():
    found = find_design(STRONG, beams=7, max_size_m=0.6, orbit="off")
    assert found.best.judge == "alone" and len(repr(found)) < 160
    assert engine.DesignSearch.from_plain(json.loads(json.dumps(found.to_plain()))) == found


@pytest.mark.slow
def test_a_looser_requirement_never_costs_users():
    asked = Requirements(beams=7, max_size_m=0.6, tolerance=0)
    scenario = REAL.replace(terminal_eirp_dbm=29)
    best = find_design(scenario, beams=7, max_size_m=0.6).best
    costs = costs_of(scenario, asked, best)
    for curve in (costs.by_size, costs.by_worst_place):
        users = [each.best.users if each.best else 0 for each in curve]
        assert users == sorted(users) and users[0] < best.users <= users[-1]
    assert all(each.best.size_wavelengths <= each.limit + 1e-6 for each in costs.by_size if each.best)
    assert all(each.best.worst_place_outage <= each.limit for each in costs.by_worst_place if each.best)


@pytest.mark.parametrize(
    ("fields", "asked", "cause"),
    [
        ({}, {}, "either a number of beams or a number of users"),
        ({}, {"beams": 16, "users": 100}, "not both"),
        ({}, {"beams": 2}, "from 3 to 127"),
        ({}, {"users": 100, "antenna": "dish"}, "tapered, array"),
        ({}, {"users": 100, "worst_place": 30}, "to 0.5"),
        ({}, {"users": 100, "max_size_m": 0.1}, "at least 0.1874 m"),
        ({"cell_shape": "hexagons", "reuse": 3}, {"beams": 20}, "whole shells"),
    ],
)
def test_bad_requirements_name_their_cause(fields, asked, cause):
    with pytest.raises(InputError, match=cause):
        find_design(Scenario(**fields), **asked)

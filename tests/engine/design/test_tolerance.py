"""Answers that hold over a size tolerance, a gain floor, the question of a size, and the bounds on the work."""

import numpy as np
import pytest

from engine import InputError, find_design
from engine.antennas.designs import antenna_of
from engine.antennas.hexarray import ArrayAntenna, HexArray
from engine.antennas.lowest_gain import lowest_gain
from engine.capacity.analysis import analyse, tabulate
from engine.capacity.link import Link
from engine.capacity.worst_place import load_at_capacity, weak_outages
from engine.design import budget
from engine.design.bounds import pole_capacity
from engine.design.evaluated import Evaluated
from engine.design.goal import Goal
from engine.design.judges import Assessment
from engine.design.margins import LOSSES_DB
from engine.design.requirements import Requirements
from engine.studies.size_tolerance import dead_size_changes
from tests.engine.design.cases import (
    EVEN,
    METRES,
    REAL,
    STRONG,
    assert_holds,
    over_tolerance,
    result_of,
    scanned_gain_dbi,
)


def varied_question(seed):
    random = np.random.default_rng(seed)
    scenario = EVEN.replace(
        terminal_eirp_dbm=random.choice([27, 29, 32]),
        altitude_km=random.choice([600, 800, 1000]),
        coverage_half_angle_deg=random.choice([35, 45, 53]),
        environment=random.choice(["uniform", "uniform", "rural"]),
        aperture_mount=random.choice(["flat", "pointed"]),
        edge_taper_db=random.choice([10, 20]),
    )
    questions = {"beams": random.integers(6, 20), "max_size_m": 1.2}, {"users": 500 * random.integers(8, 28)}
    limits = {"tolerance": [0.03, 0.06, 0.1][seed % 3], "worst_place": random.choice([0.2, 0.3, 0.45])}
    return scenario, questions[seed % 2] | limits


@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", range(6))
def test_no_answer_fails_on_a_fine_grid_over_its_tolerance(seed):
    scenario, asked = varied_question(seed)
    best = find_design(scenario, **asked).best
    assert_holds(best, asked["worst_place"], asked.get("max_size_m", np.inf))
    results = [result_of(each) for each in over_tolerance(best.scenario, asked["tolerance"], 13)]
    assert min(each.users_total for each in results) == best.lowest_users_total >= asked.get("users", 1)
    highest = max(each.worst_place_outage for each in results)
    assert highest <= asked["worst_place"]
    # The search bounds the peak outage at the unrounded capacity, which is up to one user per cell more.
    assert -5e-4 < best.highest_worst_place_outage - highest < 0.012


@pytest.mark.slow
def test_twenty_thousand_users_hold_with_at_most_22_beams():
    found = find_design(users=20_000)
    best, conventional = found.best, found.conventional
    assert (best.tolerance, best.holds, found.is_finished) == (0.03, True, True)
    assert best.beams <= 22  # the goal that a separate trial set
    assert all(result_of(each).users_total >= 20_000 for each in over_tolerance(best.scenario, 0.03, 5))
    assert dead_size_changes(best.scenario, "tapered") == ()
    assert (conventional.beams, conventional.scenario.ring_aims_deg) == (best.beams, ())
    assert_holds(conventional)
    for factor in (0.9, 0.95, 1.05):  # no other size of it does better within the limits
        other = conventional.scenario.replace(aperture_wavelengths=factor * conventional.size_wavelengths)
        results = [result_of(each) for each in over_tolerance(other, 0.03, 2)]
        is_allowed = max(each.worst_place_outage for each in results) <= 0.3
        assert not is_allowed or min(each.users for each in results) < 1.01 * conventional.users


@pytest.mark.slow
def test_an_array_holds_with_its_weights_held():
    best = find_design(STRONG, beams=7, antenna="array", effort="quick").best
    scenario, nominal, totals = best.scenario, antenna_of(best.scenario, "optimised"), []
    for factor in np.linspace(0.97, 1.03, 7):
        array = HexArray(nominal.array.shells, factor * scenario.element_spacing_wavelengths, scenario.element_exponent)
        antenna, link = ArrayAntenna(array, array.normalised(nominal.weights)), Link.of(scenario)
        tables = tabulate(scenario, antenna, analyse(scenario, antenna))
        users = link.beams(tables).capacity().min()
        assert weak_outages(link, link.beams(tables), tables, load_at_capacity(users)).max() <= 0.3
        totals.append(scenario.users_total(users))
    assert min(totals) == best.lowest_users_total


@pytest.mark.slow
def test_only_a_named_tolerance_turns_an_answer_into_a_refusal():
    """The size limits this gain, so it falls by 0.26 dB at 3% smaller. A scan of floors put the most at 9.35 dBi."""
    scenario, asked = REAL.replace(terminal_eirp_dbm=33), {"beams": 12, "max_size_m": 0.3, "min_gain_dbi": 9.25}
    highest = find_design(scenario, **asked | {"min_gain_dbi": 20}, tolerance=0)
    assert (highest.best, highest.obstacle) == (None, "min_gain_dbi")
    unnamed, named = find_design(scenario, **asked), find_design(scenario, **asked, tolerance=0.03)
    assert (unnamed.best.unmet, unnamed.best.tolerance) == (("min_gain_dbi",), 0.03)
    assert scanned_gain_dbi(unnamed.best.scenario) >= asked["min_gain_dbi"] > unnamed.best.lowest_gain_dbi
    assert (named.best, named.obstacle, named.eased) == (None, "tolerance", unnamed.best)


@pytest.mark.slow
def test_a_gain_floor_holds_over_the_footprint_and_the_tolerance():
    free, floored = (find_design(beams=16, max_size_m=0.844, min_gain_dbi=each).best for each in (None, 8))
    assert free.lowest_gain_dbi < 8 and floored.lowest_users_total < free.lowest_users_total
    scanned_dbi = min(scanned_gain_dbi(each) for each in over_tolerance(floored.scenario, 0.03, 3))
    assert 8 <= floored.lowest_gain_dbi <= scanned_dbi < floored.lowest_gain_dbi + 0.15


@pytest.mark.parametrize(
    ("fields", "off_nadir_deg"),
    [
        ({"rings": "5,16", "ring_aims_deg": "15.65,40.44", "aperture_wavelengths": 5.79}, 0),  # no beam faces nadir
        ({"rings": "1,6", "ring_aims_deg": "0,25", "aperture_wavelengths": 2.5}, 53),
    ],
)
def test_the_lowest_gain_is_that_of_a_dense_scan(fields, off_nadir_deg):
    scenario = EVEN.replace(**fields)
    found = lowest_gain(antenna_of(scenario, "tapered"), scenario.coverage_half_angle_deg)
    assert (found.gain_dbi, found.off_nadir_deg) == (pytest.approx(scanned_gain_dbi(scenario), abs=0.05), off_nadir_deg)


@pytest.mark.exhaustive
def test_a_size_gets_the_fewest_beams_near_the_most_that_it_carries():
    found = find_design(STRONG, max_size_m=0.3)
    best, enough = found.best, 0.95 * found.most_users_total
    assert_holds(best, size_m=0.3)
    assert best.lowest_users_total >= enough
    assert find_design(STRONG, beams=best.beams - 1, max_size_m=0.3).best.lowest_users_total < enough
    assert (
        find_design(STRONG, beams=3 * best.beams, max_size_m=0.3).best.lowest_users_total
        < 1.02 * found.most_users_total
    )
    assert (best.beams, best.lowest_users_total, False) in found.by_beams


@pytest.mark.exhaustive
def test_a_quick_search_from_a_size_does_not_end_on_the_most_beams():
    best = find_design(max_size_m=0.844, effort="quick").best
    assert best.users_total >= 20_000 and best.beams <= 64  # the goal that a separate trial set


@pytest.mark.slow
def test_a_hopeless_number_of_users_is_refused_from_the_bound():
    found = find_design(users=200_000, max_size_m=0.5)
    assert (found.best, found.obstacle, found.ceiling.requirement) == (None, "users", "users")
    assert 0 < found.nearest.users_total < found.ceiling.value < 200_000
    # In closed form: 1.25 MHz over 2.4 kbit/s, 4 dB, a voice activity of 3/8, and 5% in outage.
    pole = 1 + 1.25e6 / 2400 / 10**0.4 / 0.375 / 0.95
    assert pole_capacity(Goal.of(REAL, Requirements(users=1))) == pytest.approx(pole)


@pytest.mark.slow
def test_a_search_that_runs_out_says_so_and_still_holds(monkeypatch, cold_cache):
    monkeypatch.setitem(budget.EVALUATIONS, "quick", 12)
    found = find_design(STRONG, users=9000, effort="quick")
    assert (found.is_finished, found.best.holds) == (False, True)
    assert_holds(found.best)
    finished = find_design(STRONG, users=9000)
    assert finished.is_finished and finished.tried > found.tried and finished.best.beams <= found.best.beams


def test_a_dip_between_the_sizes_is_looked_for():
    def at(factor):  # a parabola whose lowest point is at 1.01
        flat = np.full(len(LOSSES_DB), 0.1)
        return Assessment(np.array([100 + 1e4 * (factor - 1.01) ** 2]), flat, flat)

    design = Evaluated(EVEN, 3.5, {factor: at(factor) for factor in (1.0, 0.97, 1.03)})
    assert 1.01 in design.hidden_worst_sizes(Goal.of(EVEN, Requirements(beams=16)))


@pytest.mark.parametrize(("aperture", "expected"), [(4.3, ()), (4.7, (0.03,))])
def test_a_dead_spot_within_the_tolerance_is_that_of_the_typed_aperture(aperture, expected):
    scenario = EVEN.replace(rings="1,15", ring_aims_deg="0,38.3", aperture_wavelengths=aperture)
    smaller, larger = (result_of(each).has_dead_spot for each in over_tolerance(scenario, 0.03, 2))
    assert not result_of(scenario).has_dead_spot and (smaller, larger) == (False, bool(expected))
    assert dead_size_changes(scenario, "tapered") == expected


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"users": 100, "tolerance": 0.2}, "from 0 to 0.1"),
        ({"users": 100, "effort": "hard"}, "quick, normal, thorough"),
        ({"users": 100, "density": 2}, "density in place of"),
        ({"max_size_m": METRES / 2}, "at least 0.1874 m"),
    ],
)
def test_bad_requirements_name_their_cause(asked, cause):
    with pytest.raises(InputError, match=cause):
        find_design(**asked)

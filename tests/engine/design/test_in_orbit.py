"""The search with the constellation as its judge, against `evaluate_orbit`, a separate trial and trying everything."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from engine import find_design
from engine.antennas.designs import antenna_of
from engine.design.requirements import Requirements
from engine.design.search import read_offer
from engine.design.system_trade import trade_scenarios
from engine.design.verdict import verdict_on
from engine.jobs import progress
from engine.orbit.band import loaded_bands
from engine.orbit.constellation import constellation_of
from tests.engine.design.cases import EVEN, METRES, in_orbit, over_tolerance, result_of, scanned_gain_dbi

GLOBALSTAR = {"satellites": 48, "planes": 8, "phasing": 1, "inclination_deg": 52, "served_latitude_deg": 55}
HIGH = EVEN.replace(altitude_km=1414, environment="rural", terminal_eirp_dbm=32, **GLOBALSTAR).with_min_elevation(10)


def assert_holds_in_orbit(design, count, worst_place=0.3):
    """`evaluate_orbit` gives the same numbers, at the nominal size and on a grid over the tolerance."""
    nominal = in_orbit(design.scenario)
    assert (nominal.users_per_satellite, nominal.users_per_1000_km2) == (design.users_total, design.users_per_1000_km2)
    assert nominal.worst_place_outage == pytest.approx(design.worst_place_outage, abs=1e-6)
    results = [in_orbit(each) for each in over_tolerance(design.scenario, design.tolerance, count)]
    assert min(each.users_per_satellite for each in results) == pytest.approx(design.lowest_users_total, abs=1)
    assert max(each.worst_place_outage for each in results) <= worst_place


@pytest.mark.exhaustive
def test_sixteen_beams_reach_the_separate_trial(cold_cache):
    offers = []
    with progress.taking_offers(lambda offer: offers.append(read_offer(offer))):
        best = find_design(beams=16, max_size_m=0.844, orbit=True).best
    assert best.scenario.rings == (1, 15) and best.users_total >= 12_600  # the trial had 12,740, pointed at 36.9°
    assert best.scenario.ring_aims_deg[1] == pytest.approx(36.9, abs=1)
    assert_holds_in_orbit(best, 5)
    assert offers and all((each.best or each.nearest).is_estimate for each in offers) and not best.is_estimate


@pytest.mark.exhaustive
def test_a_density_is_met_at_every_served_latitude_with_diversity_and_deep_shadows():
    scenario = HIGH.replace(
        served_latitude_deg=20, diversity="on", shadow_loss_db=18, shadow_spread_db=9, pointing_error_deg=0.5
    )
    best = find_design(scenario, density=0.5, effort="quick").best
    assert_holds_in_orbit(best, 3)
    for each in over_tolerance(best.scenario, 0.03, 3):
        assert all(band.users_per_1000_km2 >= 0.5 for band in in_orbit(each).bands)
    assert verdict_on(best.scenario, Requirements(density=0.5)).holds
    assert verdict_on(best.scenario.replace(diversity="off"), Requirements(density=0.5)).unmet[0] == "users"


@pytest.mark.exhaustive
def test_a_gain_floor_that_binds_is_kept_in_orbit():
    scenario = EVEN.replace(coverage_half_angle_deg=35, terminal_eirp_dbm=33, served_latitude_deg=20)
    best = find_design(scenario, beams=12, max_size_m=1.2, min_gain_dbi=12, tolerance=0.03, orbit=True).best
    assert 12 <= min(scanned_gain_dbi(each) for each in over_tolerance(best.scenario, 0.03, 3)) < 12.6
    assert_holds_in_orbit(best, 2)


def exhaustive(scenario, all_rings, most_wavelengths, bands):
    """Every split on a grid of angles and apertures, then a simplex from its best point, with no tolerance.

    It keeps the reserve of 1 dB against a dead spot, but judges only the `bands` that limit, which is generous.
    """
    edge, best = scenario.coverage_half_angle_deg, 0

    def users(rings, point):
        aims = [0, *np.clip(point[:-1], 0, 70)][-len(rings) :]
        design = scenario.replace(
            rings=rings, ring_aims_deg=aims, aperture_wavelengths=np.clip(point[-1], 1, most_wavelengths)
        )
        loaded = loaded_bands(design, antenna_of(design, "tapered"), bands)
        density = min(band.density for band in loaded)
        peaks = np.max([band.peak_outages(density, [0, 1]) for band in loaded], axis=0)
        excess = max(peaks - [0.3, 0.5])
        return max(band.users_at(density) for band in loaded) if excess <= 0 else -excess

    for rings in all_rings:
        aims = itertools.combinations(edge * np.arange(0.2, 0.95, 0.18), len(rings) - rings.count(1))
        grid = [(*aim, share * most_wavelengths) for aim in aims for share in (0.6, 0.72, 0.85, 1)]
        start = np.array(max(grid, key=lambda point, rings=rings: users(rings, point)))
        simplex = np.vstack([start, start - np.diag([*[0.06 * edge] * (len(start) - 1), 0.2])])
        options = {"maxfev": 30, "initial_simplex": simplex}
        best = max(best, -minimize(lambda x, r=rings: -users(r, x), start, method="Nelder-Mead", options=options).fun)
    return best


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("scenario", "all_rings", "most_wavelengths", "bands"),
    [
        (EVEN.replace(terminal_eirp_dbm=29), [(6,), (1, 5), (3, 3)], 3.0, [0]),
        (HIGH, [(5,), (1, 4)], 2.6, [0, 2]),  # a weak link, where a dB is worth many users
        (HIGH.replace(terminal_eirp_dbm=40), [(5,), (1, 4)], 3.2, [0, 2]),
    ],
    ids=["polar", "walker", "strong walker"],
)
def test_no_exhaustive_search_does_better_by_two_per_cent(scenario, all_rings, most_wavelengths, bands):
    beams = sum(all_rings[0])
    best = find_design(scenario, beams=beams, max_size_m=most_wavelengths * METRES, tolerance=0, orbit=True).best
    assert_holds_in_orbit(best, 1)
    alone = result_of(best.scenario)
    assert (best.inner_dead_spot_deg == 0) == (alone.has_dead_spot and alone.worst_place.off_nadir_deg == 0)
    assert 1.02 * best.users_total >= exhaustive(scenario, all_rings, most_wavelengths, bands) > 0.9 * best.users_total


def test_the_system_trade_gives_each_elevation_its_own_proposed_constellation():
    scenarios = sorted(trade_scenarios(EVEN.replace(**GLOBALSTAR)), key=lambda each: each.min_elevation_deg)
    assert [round(each.min_elevation_deg) for each in scenarios] == [18, 22, 26, 30, 34]
    satellites = [constellation_of(each).satellites for each in scenarios]
    assert satellites == sorted(set(satellites)) and satellites[2] == 216  # the check value for the defaults

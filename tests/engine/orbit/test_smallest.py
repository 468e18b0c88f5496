"""The search for the smallest constellation. The check values are from a separate search by brute force."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from engine import InputError, Scenario, find_constellation, with_constellation
from engine.orbit.constellation import Constellation, constellation_of, footprint_rad
from engine.orbit.coverage import coverage_at, coverage_gap, elevation_at_deg, farthest_rad, latitude_coverage
from engine.orbit.deltas import Deltas, farthest_in
from engine.orbit.smallest import smallest_constellations, star_instead
from engine.orbit.zone import Zone
from tests.orbit_cases import seen_from


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "zone", "checked"),
    [
        (seen_from(1200, 15), Zone(0, 11), "0:11/1/0"),
        (seen_from(1414, 10), Zone(0, 70), "53:40/10/5"),
        (seen_from(1414, 10), Zone(0, 55), "45:32/8/3"),
        (seen_from(1200, 20), Zone(8, 33), "27.5:48/4/3"),
    ],
)
def test_it_equals_the_check_value_with_as_much_margin_and_no_option_has_a_gap(scenario, zone, checked):
    found, theirs = smallest_constellations(scenario, zone), with_constellation(scenario, checked)
    assert found.scenario.satellites == theirs.satellites
    assert found.best.lowest_elevation_deg > coverage_at(theirs, zone.latitudes_deg).lowest_elevation_deg.min() - 0.03
    for option in found.options:
        lowest_deg = elevation_at_deg(
            farthest_rad(option.constellation, np.radians(zone.latitudes_deg)), theirs.altitude_km
        )
        assert scenario.min_elevation_deg <= option.lowest_elevation_deg < lowest_deg.min() + 0.03


@pytest.mark.parametrize(
    ("scenario", "zone", "satellites", "phasing"),
    [(seen_from(1414, 10), Zone(0, 70), 39, 28), (seen_from(1200, 20), Zone(8, 33), 46, 24)],
)
def test_one_satellite_to_a_plane_reaches_the_check_value(scenario, zone, satellites, phasing):
    assert Deltas(satellites, zone, footprint_rad(scenario)).best(1).constellation.phasing == phasing


@pytest.mark.slow
def test_a_pattern_whose_gap_sampling_misses_is_passed_over():
    """31:143/11/8 covers 0° to 35° for all but 0.02% of the time. Plain rotations confirm its worst place."""
    pattern = Constellation.delta(143, 11, 8, 31)
    angle_rad, (north_rad, east_rad, slot) = farthest_in(pattern, Zone(0, 35))
    turns = [(plane / 11, 31 / 360, (slot + k + plane * 8 / 11) / 13) for plane in range(11) for k in range(13)]
    satellites = Rotation.from_euler("ZXZ", 2 * np.pi * np.array(turns)).apply([1, 0, 0])
    place = Rotation.from_euler("ZY", [east_rad, -north_rad]).apply([1, 0, 0])
    assert np.arccos(satellites @ place).min() == pytest.approx(angle_rad, abs=1e-5)
    assert angle_rad > footprint_rad(Scenario()) + math.radians(0.1)
    assert coverage_gap(find_constellation(Scenario(served_latitude_deg=35)).scenario) is None


@pytest.mark.parametrize(
    ("notation", "high_deg", "angle_deg"), [("74.6:100/50/43", 90, 17.60), ("54.6:100/20/12", 65, 16.14)]
)
def test_the_farthest_angle_of_lang_and_adams_patterns_is_the_check_value(notation, high_deg, angle_deg):
    pattern = constellation_of(with_constellation(Scenario(), notation))
    assert math.degrees(farthest_in(pattern, Zone(0, high_deg))[0]) == pytest.approx(angle_deg, abs=0.01)


@pytest.mark.slow
def test_the_whole_earth_takes_iridiums_star_and_more_satellites_give_more_margin():
    scenario = seen_from(780, 8.2)
    fewest = smallest_constellations(scenario, Zone(0, 90), most_planes=6)
    more = smallest_constellations(scenario, Zone(0, 90), most_planes=6, at_least=80)
    assert fewest.scenario == with_constellation(scenario, "star 90:66/6/3")
    assert more.scenario.satellites >= 80 and more.best.lowest_elevation_deg > fewest.best.lowest_elevation_deg


@pytest.mark.slow
def test_a_limit_on_the_wait_reaches_the_check_value_and_the_coverage_agrees():
    found = find_constellation(seen_from(550, 10, served_latitude_deg=55), most_planes=9, wait_min=60)
    assert found.scenario.satellites <= 9  # 55:9/9/7
    assert latitude_coverage(found.scenario).wait_95_min[:56].max() == pytest.approx(found.best.wait_95_min)
    assert found.best.wait_95_min <= 60


def test_a_zone_that_needs_too_many_is_refused_without_a_search(monkeypatch, cold_cache):
    monkeypatch.setattr(Deltas, "__init__", None)
    with pytest.raises(InputError, match="up to 5,000 satellites"):
        find_constellation(seen_from(400, 60, served_latitude_deg=60), most_planes=200)


@pytest.mark.slow
def test_the_star_is_offered_only_to_a_near_polar_delta_with_a_gap():
    oneweb, whole = with_constellation(seen_from(1200, 45), "87.9:588/12/6"), Zone(0, 90)
    star = star_instead(oneweb, whole)
    assert coverage_gap(oneweb) and not coverage_gap(star)
    assert star == with_constellation(oneweb, "star 87.9:588/12/6")
    for other in (star, oneweb.with_min_elevation(10), oneweb.replace(inclination_deg=53)):
        assert star_instead(other, whole) is None

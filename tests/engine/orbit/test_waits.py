import numpy as np
import pytest
from sgp4.api import WGS72, Satrec
from skyfield.api import EarthSatellite, load, wgs84

from engine import earth, with_constellation
from engine.orbit.constellation import constellation_of, footprint_rad
from engine.orbit.coverage import coverage_at, latitude_coverage
from engine.orbit.waits import weighted_wait
from tests.orbit_cases import seen_from

SIX = with_constellation(seen_from(500, 20), "45:6/3/1")


def waits_at(scenario, latitude_deg):
    found = coverage_at(scenario, np.array([float(latitude_deg)]))
    return [each[0] for each in (found.single, found.mean_wait_min, found.wait_95_min, found.longest_wait_min)]


def waits_of(is_covered, step_min):
    """Returns the wait from each step of a run, up to its last pass."""
    steps, passes = np.arange(len(is_covered)), np.flatnonzero(is_covered)
    return step_min * (passes[np.searchsorted(passes, steps[: passes[-1]])] - steps[: passes[-1]])


@pytest.mark.parametrize(
    ("scenario", "latitude_deg", "expected"),
    [
        (with_constellation(seen_from(550, 10), "97.6:24/4/1"), 20, (0.210, 67, 202, 221)),
        (with_constellation(seen_from(550, 10), "star 97.6:24/4/1"), 20, (0.282, 13.4, 56, 93)),
        (SIX, 0, (0.037, 72, 178, 199)),
        (SIX, 35, (0.070, 34, 115, 148)),
    ],
)
def test_the_check_values(scenario, latitude_deg, expected):
    assert waits_at(scenario, latitude_deg) == pytest.approx(expected, rel=0.02)


@pytest.mark.slow
def test_the_waits_agree_with_skyfield():
    """SGP4 flies each satellite over an oblate Earth, so its planes drift and it is a few kilometres off our orbit."""
    timescale, step_min = load.timescale(builtin=True), 0.5
    motion, satellites = 60 * np.sqrt(398600.8 / (earth.EARTH_RADIUS_KM + 500) ** 3), []
    for plane, slot in np.ndindex(3, 2):
        record, anomaly_rad = Satrec(), 2 * np.pi * (3 * slot + plane) / 6
        record.sgp4init(WGS72, "i", 1, 25000, 0, 0, 0, 1e-7, 0, np.pi / 4, anomaly_rad, motion, plane * 2 * np.pi / 3)
        satellites.append(EarthSatellite.from_satrec(record, timescale))
    start, waits = satellites[0].epoch, []
    steps_days = np.arange(0, 4, step_min / 1440)
    for longitude_deg in (0, 40, 80):
        is_covered = np.zeros(len(steps_days), dtype=bool)
        for satellite in satellites:
            times, events = satellite.find_events(
                wgs84.latlon(35, longitude_deg), start, start + 4, altitude_degrees=20
            )
            latest = np.searchsorted(times - start, steps_days) - 1
            is_covered |= (latest >= 0) & (events[latest] < 2)  # 2 is a setting
        waits.append(waits_of(is_covered, step_min))
    waits = np.concatenate(waits)
    assert waits_at(SIX, 35)[:3] == pytest.approx(
        [np.mean(waits == 0), waits.mean(), np.quantile(waits, 0.95)], rel=0.1
    )


@pytest.mark.parametrize(("altitude_km", "notation"), [(20_000, "130:3/3/1"), (1200, "0:5/1/0")])
def test_a_high_retrograde_orbit_and_a_ring_agree_with_stepping_through_time(altitude_km, notation):
    scenario = with_constellation(seen_from(altitude_km, 25), notation)
    period_min = 2 * np.pi * np.sqrt((6371 + altitude_km) ** 3 / 398600.44) / 60
    minutes = np.arange(0, 200, 1 / 500) * period_min
    places = earth.unit_directions(np.radians(85), 2 * np.pi * minutes / (86164.09 / 60))
    cosines = np.einsum("tsk,tk->ts", constellation_of(scenario).positions(2 * np.pi * minutes / period_min), places)
    waits = waits_of(cosines.max(axis=1) > np.cos(footprint_rad(scenario)), minutes[1])
    assert waits_at(scenario, 5)[1:] == pytest.approx([waits.mean(), np.quantile(waits, 0.95), waits.max()], rel=0.04)


def test_the_rows_are_null_where_no_satellite_comes_and_the_mean_in_view_adds_up_to_the_footprints():
    coverage = latitude_coverage(SIX)
    rows = coverage.rows()
    assert [row["latitude_deg"] for row in rows if row["wait_95_min"] is None] == list(range(55, 91))  # 45° + 9.4°
    over_the_earth = np.trapezoid(coverage.mean_in_view * np.cos(np.radians(range(91))), dx=np.radians(1))
    assert over_the_earth == pytest.approx(6 * (1 - np.cos(footprint_rad(SIX))) / 2, rel=0.01)


def test_a_markets_wait_weighs_its_latitudes_and_leaves_out_those_never_reached():
    found = weighted_wait(SIX, np.array([0.2, -35.1, 70]), np.array([0.2, 0.6, 0.2]))
    assert (found.mean_min, found.longest_min, found.never_share) == pytest.approx(
        (0.25 * 72 + 0.75 * 34, 199, 0.2), rel=0.02
    )
    assert 115 < found.p95_min < 178

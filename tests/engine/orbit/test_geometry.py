import numpy as np
import pytest
from sgp4.api import WGS72, Satrec
from skyfield.api import EarthSatellite, load
from skyfield.toposlib import Geoid

from engine import Scenario, earth
from engine.orbit.constellation import Constellation, constellation_of, footprint_rad, proposed_constellation
from engine.orbit.coverage import coverage_at, coverage_gap, elevation_at_deg, latitude_coverage
from tests.orbit_cases import B, seen_from

SPHERE = Geoid("sphere", 1000 * earth.EARTH_RADIUS_KM, 1e12)


@pytest.mark.parametrize(
    ("scenario", "satellites", "planes", "spacing_deg"),
    [(Scenario(), 216, 12, 15.53), (seen_from(550, 30), 504, 18, 10.22), (seen_from(780, 8.2), 66, 6, 31.4)],
)
def test_the_proposal_is_the_check_value_and_just_covers_the_earth(scenario, satellites, planes, spacing_deg):
    proposal = proposed_constellation(scenario)
    assert (proposal.satellites, proposal.planes, proposal.phasing) == (satellites, planes, planes / 2)
    assert proposal.plane_spacing_deg == pytest.approx(spacing_deg, abs=0.01)
    coverage = coverage_at(scenario, np.array([0.0, 1, 2, 3, 5, 8, 45, 90]))
    assert coverage.single.tolist() == [1] * 8
    assert -0.03 < coverage.lowest_elevation_deg.min() - scenario.min_elevation_deg < 0.2


def test_positions_headings_and_elevations_agree_with_sgp4_and_skyfield():
    """SGP4 adds the Earth's flattening to the same mean elements, which moves a satellite by some kilometres."""
    constellation, time_rad = constellation_of(B), 0.3
    frames, orbit_km = constellation.frames(time_rad), earth.EARTH_RADIUS_KM + B.altitude_km
    timescale, errors_deg = load.timescale(builtin=True), []
    for number in range(0, 48, 5):
        plane, slot = divmod(number, 6)
        anomaly_rad, record = time_rad + 2 * np.pi * (8 * slot + plane) / 48, Satrec()
        motion = 60 * np.sqrt(398600.8 / orbit_km**3)
        record.sgp4init(WGS72, "i", 1, 25000, 0, 0, 0, 1e-7, 0, np.radians(52), anomaly_rad, motion, plane * np.pi / 4)
        _, position_km, velocity = record.sgp4_tsince(0)
        assert np.linalg.norm(position_km - orbit_km * frames[number, 2]) < 15
        assert velocity @ frames[number, 0] / np.linalg.norm(velocity) > np.cos(np.radians(0.2))

        satellite = EarthSatellite.from_satrec(record, timescale)
        latitude, longitude = SPHERE.latlon_of(satellite.at(satellite.epoch))
        assert latitude.degrees == pytest.approx(np.degrees(np.arcsin(frames[number, 2, 2])), abs=0.1)
        place = SPHERE.latlon(latitude.degrees - 20, longitude.degrees)
        elevation_deg = (satellite - place).at(satellite.epoch).altaz()[0].degrees
        errors_deg.append(elevation_deg - elevation_at_deg(np.radians(20), B.altitude_km))
    assert np.abs(errors_deg).max() < 0.3


@pytest.mark.parametrize(
    "fields",
    [
        {"satellites": 35, "planes": 5, "phasing": 1.5, "inclination_deg": 118, "plane_spacing_deg": 50},
        {"satellites": 9, "planes": 1, "inclination_deg": 0},
    ],
)
def test_the_coverage_agrees_with_counting_at_random_places_and_times(fields):
    scenario, random = seen_from(1500, 10, **fields), np.random.default_rng(1)
    latitudes_deg = np.array([0.0, 20, 50, 80])
    coverage = coverage_at(scenario, latitudes_deg)
    times_rad, longitudes_rad = random.uniform(0, 2 * np.pi, (2, 20_000))
    positions = constellation_of(scenario).positions(times_rad)
    for index, latitude_deg in enumerate(latitudes_deg):
        places = earth.unit_directions(np.radians(90 + latitude_deg), longitudes_rad)  # in the south
        angles_rad = np.arccos(np.einsum("nsk,nk->ns", positions, places))
        counts = np.sum(angles_rad < footprint_rad(scenario), axis=1)
        shares = coverage.single[index], coverage.double[index]
        assert shares == pytest.approx((np.mean(counts >= 1), np.mean(counts >= 2)), abs=0.015)
        lowest_deg = elevation_at_deg(angles_rad.min(axis=1).max(), 1500)
        assert -0.03 < lowest_deg - coverage.lowest_elevation_deg[index] < 1.5


@pytest.mark.slow
def test_a_gap_counts_only_inside_the_served_latitudes():
    assert coverage_gap(B) is None
    gap = coverage_gap(B.replace(served_latitude_deg=90))
    assert (gap.spans_deg, gap.least_single, gap.is_everywhere) == (((70, 90),), 0, False)
    assert gap.never_from_deg == pytest.approx(52 + np.degrees(footprint_rad(B)))
    assert coverage_gap(B.replace(satellites=8)).is_everywhere
    assert latitude_coverage(B).latitudes_deg.tolist() == list(range(91))


def test_the_notation():
    assert Constellation(48, 8, 1.0, 52.0, 45.0).notation == "52:48/8/1"

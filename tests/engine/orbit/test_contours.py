import numpy as np
import pytest
import shapely
import spherely

from engine import InputError, earth
from engine.antennas.designs import antenna_of
from engine.orbit.contours import beam_contours
from engine.orbit.ground import coordinates_deg, overflight, served_ground
from tests.orbit_cases import DEFAULTS, B

SEVEN = DEFAULTS.replace(rings="1,6", aperture_wavelengths=3)


def seen_from_above(latitude_deg, longitude_deg, latitudes_deg, longitudes_deg):
    """Returns the central angles and bearings of places, by spherical trigonometry."""
    a, b, apart = np.radians(latitude_deg), np.radians(latitudes_deg), np.radians(longitudes_deg - longitude_deg)
    central_rad = np.arccos(np.clip(np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(apart), -1, 1))
    north = np.cos(a) * np.sin(b) - np.sin(a) * np.cos(b) * np.cos(apart)
    return central_rad, np.arctan2(np.sin(apart) * np.cos(b), north)


@pytest.mark.slow
@pytest.mark.parametrize("place", [(48, 11), (-3, 180), (20, -178), (85, 0), (90, 0), (-90, 40), (-83, -60)])
def test_a_contour_holds_the_places_whose_gain_is_above_its_level(place):
    random, antenna = np.random.default_rng(0), antenna_of(SEVEN, "tapered")
    latitudes_deg, longitudes_deg = place[0] + random.uniform(-25, 25, 40_000), random.uniform(-180, 180, 40_000)
    central_rad, bearings_rad = seen_from_above(*place, latitudes_deg, longitudes_deg)
    kept = (np.abs(latitudes_deg) < 90) & (central_rad < np.radians(24))
    gains = antenna.gains(earth.unit_directions(earth.off_nadir_rad(central_rad[kept], 800), bearings_rad[kept]))
    fine = earth.unit_directions(np.radians(np.arange(0, 60, 0.1))[:, None], np.radians(np.arange(0, 360, 30)))
    relative_db = 10 * np.log10(gains / antenna.gains(fine.reshape(-1, 3)).max(axis=1, keepdims=True))

    features = beam_contours(SEVEN, *place)["features"]
    assert [tuple(each["properties"].values())[:2] for each in features] == [
        (beam, level) for beam in range(7) for level in (-2, -4, -6, -8, -10)
    ]
    for feature in features:
        area, (beam, level_db, _) = shapely.geometry.shape(feature["geometry"]), feature["properties"].values()
        is_inside = shapely.contains_xy(area, longitudes_deg[kept], latitudes_deg[kept])
        is_clear = np.abs(relative_db[beam] - level_db) > 0.1
        assert np.array_equal(is_inside[is_clear], relative_db[beam, is_clear] > level_db)
        assert area.is_valid and is_inside.any()
        assert spherely.area(spherely.from_wkb(area.wkb)) > 0  # S2 refuses a vertex that is repeated
        assert all(part.exterior.is_ccw for part in shapely.get_parts(area))  # RFC 7946, section 3.1.6
        assert np.all(np.abs(shapely.get_coordinates(area)) <= [180, 90])


@pytest.mark.slow
def test_a_pointing_error_moves_the_central_beam_across_the_track():
    ring = beam_contours(SEVEN.replace(pointing_error_deg=5), 0, 0)["features"][0]["geometry"]["coordinates"][0]
    (west, south), (east, north) = np.min(ring, axis=0), np.max(ring, axis=0)
    assert abs(west + east) / 2 == pytest.approx(np.degrees(earth.central_angle_rad(np.radians(5), 800)), rel=0.1)
    assert north + south == pytest.approx(0, abs=0.01)


def test_a_place_off_the_earth_is_refused():
    with pytest.raises(InputError, match="Latitude"):
        beam_contours(SEVEN, 91, 0)


@pytest.mark.parametrize(("latitude_deg", "reached_deg", "heading_deg"), [(0, 0, 38), (-40, -40, 53.48), (80, 52, 90)])
def test_an_inclined_satellite_passes_at_the_heading_that_clairaut_gives(latitude_deg, reached_deg, heading_deg):
    """The sine of the heading is cos(inclination) / cos(latitude)."""
    passing = overflight(B, latitude_deg, 170)
    assert coordinates_deg(passing.frames[0, 2]) == pytest.approx((reached_deg, 170), abs=1e-4)
    assert passing.heading_deg == pytest.approx(heading_deg, abs=0.01)


def test_the_served_ground_is_about_the_check_value_of_its_band():
    assert served_ground(DEFAULTS, "tapered", 45, 10).share == pytest.approx(0.56, abs=0.03)

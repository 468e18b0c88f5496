"""Published systems are accepted, and the engine holds at the ends of the ranges that they need.

The expected values come from tests/references.py's dense grids, and from closed forms.
"""

import math

import numpy as np
import pytest
from scipy.special import j1

from components.kit.state.document import Document
from engine import InputError, Scenario, evaluate, improvements, link_sweep, resized
from engine.antennas.designs import antenna_of
from engine.antennas.tapered import useful_apertures_wavelengths
from engine.capacity.analysis import analysis_of
from engine.earth import EARTH_RADIUS_KM, limb_angle_deg, unit_directions
from engine.footprint.cells import layout_of
from engine.footprint.traffic import traffic_of
from engine.inputs.fields import Number
from engine.studies.resizing import suited
from engine.studies.sampling import gain_cut_dbi, gain_map_dbi, map_grid, map_off_nadir_rad
from tests.references import PlainRealSystem, outage_by_quad

TAPERED = Scenario(designs="tapered")
# The altitude, the half-angle, and an EIRP in dBm at which the power limit just matters.
FOOTPRINTS = {
    "the limb from the highest orbit": (50_000, limb_angle_deg(50_000) - 1e-6, 50),
    "the narrowest from GEO": (35_786, 1, 30),
    "Odyssey": (10_354, 22, 45),
    "the limb from the lowest orbit": (150, limb_angle_deg(150) - 1e-6, 35),
    "the narrowest from the lowest orbit": (150, 1, -15),
}


def over(footprint, **settings):
    """Returns a scenario on that footprint, with an aperture that suits its cells."""
    altitude_km, half_angle_deg, eirp_dbm = FOOTPRINTS[footprint]
    orbit = {"altitude_km": altitude_km, "coverage_half_angle_deg": half_angle_deg, "terminal_eirp_dbm": eirp_dbm}
    return suited(TAPERED.replace(**orbit, **settings))


@pytest.mark.parametrize(
    "values",
    [
        {"altitude_km": 10_354, "coverage_half_angle_deg": 20, "aperture_wavelengths": 0.5, "nadir_gain_dbi": -3},
        {"altitude_km": "35,786", "coverage_half_angle_deg": 8, "aperture_wavelengths": 67, "carriers": 240},
        {"coverage_half_angle_deg": 3.5, "aperture_wavelengths": 48, "terminal_eirp_dbm": 76.2, "edge_gain_dbi": -3},
        {"aperture_wavelengths": 33, "carrier_bandwidth_hz": 400e6, "bit_rate_bps": 10e6},
        {"carrier_bandwidth_hz": 5e3, "bit_rate_bps": 400, "voice_activity": 0.004},
    ],
)
def test_the_values_of_published_systems_are_accepted_and_travel_in_links(values):
    scenario = TAPERED.replace(**values)
    assert Document.at(Document(scenario).address) == (Document(scenario), [])


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("aperture_wavelengths", 0.2, "do not hold under half a wavelength"),
        ("altitude_km", 100, "decays"),
        ("altitude_km", 400_000, "has not been checked"),
        ("voice_activity", 40, "0.4 is 40%"),
        ("carrier_bandwidth_hz", 1.25, "another unit"),
    ],
)
def test_a_limit_says_why(name, value, reason):
    with pytest.raises(InputError, match=f"since .*{reason}"):
        Scenario(**{name: value})


def assert_matches_the_fine_grid(scenario, within, side=90):
    """The fine grid's outage must cross the target within that share of the engine's capacity."""
    result = evaluate(scenario).designs["tapered"]
    plain = PlainRealSystem(scenario, "tapered", result.limiting_beam, side)
    assert (
        plain.outage(result.users * (1 - within)) < scenario.outage_target < plain.outage(result.users * (1 + within))
    )


@pytest.mark.slow
@pytest.mark.parametrize("footprint", FOOTPRINTS)
def test_capacity_at_the_extreme_footprints(footprint):
    assert_matches_the_fine_grid(over(footprint), within=0.001)
    assert_matches_the_fine_grid(over(footprint).real_system(), within=0.002)


@pytest.mark.slow
@pytest.mark.parametrize(("aperture_wavelengths", "within"), [(0.5, 0.001), (67, 0.1), (200, 0.1)])
def test_capacity_at_the_extreme_apertures(aperture_wavelengths, within):
    """In the paper's cells, the large ones serve nearly everybody through sidelobes 70 dB down, and carry few users."""
    scenario = TAPERED.real_system().replace(aperture_wavelengths=aperture_wavelengths, terminal_eirp_dbm=76.2)
    assert_matches_the_fine_grid(scenario, within, side=160)


@pytest.mark.parametrize(
    "link",
    [
        {"voice_activity": 0.004, "bit_rate_bps": 400, "carrier_bandwidth_hz": 5e3},
        {"voice_activity": 1e-4, "bit_rate_bps": 10, "carrier_bandwidth_hz": 1e10},
        {"voice_activity": 1, "bit_rate_bps": 10e6, "carrier_bandwidth_hz": 400e6},
    ],
)
def test_capacity_on_the_extreme_links(link):
    scenario = TAPERED.replace(**link)
    result = evaluate(scenario).designs["tapered"]
    beam = result.beams[result.limiting_beam]
    assert outage_by_quad(scenario, result.users, beam.f2, beam.f4) == pytest.approx(0.05, rel=1e-3)
    assert None not in result.users_without.values()


def test_the_largest_aperture_has_the_airy_pattern_out_to_the_far_horizon():
    settings = {"edge_taper_db": 0, "aperture_mount": "flat", "ring_gain": "aperture", "ring_aims_deg": (0, 40, 85)}
    antenna = antenna_of(TAPERED.replace(aperture_wavelengths=200, **settings), "tapered").scaled(1.1)
    theta_rad = np.radians(np.linspace(-89, 84, 999))
    u = np.pi * 220 * (math.sin(math.radians(85)) - np.sin(theta_rad))
    airy = (np.pi * 220) ** 2 * np.cos(theta_rad) * (2 * j1(u) / u) ** 2
    assert antenna.gains(unit_directions(theta_rad, 0))[7] == pytest.approx(airy, rel=1e-3, abs=1e-6)


@pytest.mark.parametrize("footprint", FOOTPRINTS)
@pytest.mark.parametrize("cell_shape", ["sectors", "hexagons"])
def test_maps_and_the_worst_margin_at_the_extreme_footprints(footprint, cell_shape):
    """Halfway between a map's points, the mean of their gains is the true one, and no place is weaker than we say."""
    scenario = over(footprint, cell_shape=cell_shape, serving="strongest", ring_gain="aperture")
    antenna, layout = antenna_of(scenario, "tapered"), layout_of(scenario)
    for projection in ("deg", "km"):
        grid, drawn_db = map_grid(scenario, projection), gain_map_dbi(scenario, "tapered", projection, None).values_db
        points = ((grid.x + 1j * grid.y)[:, 1:] - (grid.x[0, 1] - grid.x[0, 0]) / 2)[::5]
        between_db, is_inside = (drawn_db[::5, 1:] + drawn_db[::5, :-1]) / 2, np.abs(points) < 0.99 * grid.edge
        off_nadir_rad = map_off_nadir_rad(layout, np.abs(points[is_inside]), projection)
        true_db = 10 * np.log10(antenna.gains(unit_directions(off_nadir_rad, np.angle(points[is_inside]))).max(axis=0))
        assert np.percentile(np.abs(between_db[is_inside] - true_db), 99) < 0.3  # the rest lie on creases
    theta_rad, phi_rad = np.linspace(0, layout.edge_rad, 60)[:, None], np.radians(np.arange(0, 60, 0.25))
    gain_db = 10 * np.log10(antenna.gains(unit_directions(theta_rad, phi_rad).reshape(-1, 3)).max(axis=0))
    orbit_km = EARTH_RADIUS_KM + scenario.altitude_km
    range_km = orbit_km * np.cos(theta_rad) - np.sqrt(EARTH_RADIUS_KM**2 - (orbit_km * np.sin(theta_rad)) ** 2)
    reception_db = gain_db.reshape(60, -1) - 20 * np.log10(range_km / scenario.altitude_km)
    assert -0.01 < reception_db.min() - np.nanmin(analysis_of(scenario, "tapered").weak_reception_db) < 0.1


def test_a_narrow_beams_cut_resolves_its_sidelobes():
    scenario = over("the narrowest from GEO", edge_taper_db=0, ring_gain="aperture")
    cut_db = gain_cut_dbi(scenario, "tapered", 0, beam=0)[180:]
    first_null = np.argmax(np.diff(cut_db) > 0)
    assert cut_db[first_null:].max() - cut_db[0] == pytest.approx(-17.57, abs=0.05)  # the Airy pattern's first


def test_the_limb_from_geo():
    """The Earth's edge is 8.69° off nadir, and 81.3° of arc from the point beneath."""
    with pytest.raises(InputError, match=r"limb, which is 8\.69°"):
        Scenario(altitude_km=35_786, coverage_half_angle_deg=8.7)
    for elevation_deg in (0.1, 5, 80):
        document, problems = Document().edited({"altitude_km": 35_786, "min_elevation_deg": elevation_deg})
        assert (document.scenario.min_elevation_deg, problems) == (pytest.approx(elevation_deg, abs=0.01), {})
    edge = Scenario(altitude_km=35_786, coverage_half_angle_deg=limb_angle_deg(35_786) - 1e-9)
    assert math.degrees(edge.footprint_radius_km / EARTH_RADIUS_KM) == pytest.approx(81.31, abs=0.01)


def test_a_small_hot_spot_on_a_border_of_the_largest_cells_is_shared_evenly():
    scenario = over("the limb from the highest orbit", traffic="hot_spot", hot_spot_distance_km=6000)
    scenario = scenario.replace(hot_spot_share=1, hot_spot_radius_km=20, hot_spot_azimuth_deg=20)
    assert traffic_of(scenario).users_by_cell[7:9] == pytest.approx([8, 8], rel=1e-3)


def test_sliders_sweeps_and_resizing_keep_to_the_usual_ranges():
    """The figures are those of the released ranges."""
    sliding = {name: spec for name, spec in Scenario.specs().items() if isinstance(spec, Number) and spec.step}
    travel = {name: (spec.usual_range.low, spec.usual_range.high) for name, spec in sliding.items()}
    assert (travel["aperture_wavelengths"], travel["terminal_eirp_dbm"]) == ((1, 30), (0, 70))
    assert link_sweep(TAPERED, "tapered", "terminal_eirp_dbm", points=2)[0].tolist() == [0, 70]
    larger = resized(TAPERED.replace(aperture_wavelengths=20, nadir_gain_dbi=45), 127)
    assert (larger.aperture_wavelengths, larger.nadir_gain_dbi) == (30, 50)
    assert useful_apertures_wavelengths(TAPERED.replace(coverage_half_angle_deg=10, rings=(1, 6, 12, 18))) == (13, 30)


def test_a_scenario_beyond_the_usual_ranges_is_not_pulled_back_into_them():
    assert resized(TAPERED.replace(aperture_wavelengths=48), 64).aperture_wavelengths == 96
    steps = improvements(TAPERED.real_system().replace(terminal_eirp_dbm=76.2))
    assert [each.value for each in steps if each.field == "terminal_eirp_dbm"] == [77.2]
    narrow = over("the narrowest from GEO")
    low, high = useful_apertures_wavelengths(narrow)
    assert 30 < low < narrow.aperture_wavelengths < high

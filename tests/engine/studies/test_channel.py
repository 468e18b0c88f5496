"""One user per channel, against 3GPP's published figures, a plain simulation and closed forms."""

import json

import numpy as np
import pytest

from engine import InputError, Scenario, cache, datasheet, earth, import_pattern, sinr
from engine.antennas.colours import beam_colours
from engine.antennas.designs import antenna_of
from engine.footprint.cells import layout_of
from engine.inputs.calibration import calibration_scenario
from engine.montecarlo import _footprint_sites
from engine.studies import channel
from engine.studies.calibration import PATTERN_CASES, UPLINK_CASES
from engine.studies.sampling import pattern_ci_map_db
from tests import pattern_files as files

TAPERED = Scenario(designs="tapered")
HEXAGONS = TAPERED.replace(cell_shape="hexagons", aperture_wavelengths=4.5)
HOT = {"traffic": "hot_spot", "serving": "strongest"}


def points(scenario, inner=None):
    (result,) = sinr(scenario, inner).designs.values()
    return np.array([result.pattern_ci_db, result.coupling_loss_db, result.sir_db, result.sinr_db])


@pytest.mark.parametrize(
    "case",
    [pytest.param(case, id=str(case.case), marks=() if case.case == 9 else pytest.mark.slow) for case in UPLINK_CASES],
)
@pytest.mark.slow
def test_3gpps_uplink_figures(case):
    assert points(case.scenario, 19)[1:] == pytest.approx(np.array(list(case.published.values())), abs=0.35)


@pytest.mark.slow
@pytest.mark.parametrize("case", PATTERN_CASES, ids=lambda case: case.reuse)
def test_3gpps_pattern_ci(case):
    assert points(case.scenario, 19)[0] == pytest.approx(case.published["pattern_ci_db"], abs=0.2)


def simulated(scenario, inner, trials=100_000):
    """Trial by trial, in watts, with the users of the Monte Carlo check: no symmetry, histogram or convolution."""
    (design,), random, layout = scenario.designs, np.random.default_rng(1), layout_of(scenario)
    antenna, places = antenna_of(scenario, design), _footprint_sites(scenario, random)
    owners = antenna.serving(scenario.serving, layout.cell_at(*earth.angles_rad(places)), places)[0]
    beams, colours = np.unique(owners), beam_colours(layout, antenna)
    range_m = 1e3 * earth.slant_range_km(places[:, 2], scenario.altitude_km)
    path = (0.299792458 / scenario.frequency_ghz / (4 * np.pi * range_m)) ** 2 / 10 ** (scenario.link_loss_db / 10)
    gains = antenna.gains(places)
    users = np.array([random.choice(np.flatnonzero(owners == beam), trials) for beam in beams])
    paths = path[users] * 10 ** (random.normal(0, scenario.pce_clear_db, users.shape) / 10)
    noise = 1.380649e-23 * scenario.system_temperature_k * scenario.carrier_bandwidth_hz
    noise /= 10 ** (scenario.terminal_eirp_dbm / 10 - 3)
    ratios = []
    for row, beam in enumerate(beams[beams < inner]):
        others = (colours == colours[beam]) & (np.arange(len(colours)) != beam)
        heard = gains[beam, users] * paths
        own, interference = heard[row], heard[others[beams]].sum(axis=0)
        pattern = gains[beam, users[row]] / gains[others].sum(axis=0)[users[row]]
        ratios.append([pattern, 1 / own, own / interference, own / (interference + noise)])
    ratios = np.hstack(ratios)
    rates = 0.4 * np.log2(1 + np.minimum(ratios[3], 10**2.2)) * (ratios[3] >= 0.1)
    return np.percentile(10 * np.log10(ratios), [5, 50, 95], axis=1).T, rates.mean() / scenario.reuse


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "inner"),
    [
        (TAPERED.replace(traffic="even", aperture_wavelengths=2.5, terminal_eirp_dbm=40), 16),
        (HEXAGONS.replace(traffic="even", reuse=3, pce_clear_db=3, terminal_eirp_dbm=60).real_system(), 10),
        (HEXAGONS.replace(**HOT, reuse=4, hot_spot_radius_km=60), 19),
    ],
)
def test_a_plain_simulation_agrees(scenario, inner):
    expected, bits_per_hz = simulated(scenario, inner)
    assert points(scenario, inner) == pytest.approx(expected, abs=0.1)  # the simulation's own error is most of this
    assert sinr(scenario, inner).designs["tapered"].bits_per_hz == pytest.approx(bits_per_hz, rel=0.01)


@pytest.mark.parametrize(
    ("scenario", "inner"),
    [
        (TAPERED, None),
        (TAPERED, 1),
        (TAPERED.replace(aperture_wavelengths=9), None),  # with holes
        (TAPERED.replace(coverage_half_angle_deg=62.6, traffic="even"), None),  # at the limb
        (TAPERED.real_system().replace(**HOT, hot_spot_radius_km=20), None),
        (Scenario(designs="shaped", array_elements=19), None),
        (HEXAGONS.replace(hexagons=13, reuse=7, pce_clear_db=6), None),
        (HEXAGONS.replace(hexagons=127, reuse=3, aperture_wavelengths=10), None),
        (HEXAGONS.replace(hexagons=127, serving="strongest", aperture_wavelengths=12), 1),
        (calibration_scenario(2, reuse=3), 19),
    ],
)
@pytest.mark.exhaustive
def test_the_sampling_error_is_under_a_twentieth_of_a_db(scenario, inner, cold_cache, monkeypatch):
    """Against at least four times the trials and three times the places."""
    found = points(scenario, inner)
    cache.configure()
    monkeypatch.setattr(channel, "_WANTED_PLACES", (2**19, 2**19))
    for name, factor in (("_INTERFERING_PLACES", 5), ("_MOST_PER_CELL", 3), ("_DRAWS", 4)):
        monkeypatch.setattr(channel, name, factor * getattr(channel, name))
    monkeypatch.setattr(channel, "_TRIAL_POWERS", tuple(power + 2 for power in channel._TRIAL_POWERS))
    finer = points(scenario, inner)
    assert not np.array_equal(found, finer)
    assert found == pytest.approx(finer, abs=0.04)


@pytest.mark.slow
def test_results_repeat_exactly_whatever_the_seed(cold_cache):
    first = sinr(HEXAGONS).to_dict()["designs"]
    cache.configure()
    assert sinr(HEXAGONS.replace(seed=5)).to_dict()["designs"] == first


def test_beams_that_hear_nobody_have_their_snr():
    scenario = HEXAGONS.replace(hexagons=7, reuse=7)
    pattern_ci_db, loss_db, sir_db, sinr_db = points(scenario)
    assert np.isposinf([pattern_ci_db, sir_db]).all()
    noise_dbm = 10 * np.log10(1.380649e-23 * 500 * 1.25e6) + 30
    assert sinr_db == pytest.approx(26 - loss_db[::-1] - noise_dbm, abs=0.01)
    assert json.loads(json.dumps(sinr(scenario).to_dict(), allow_nan=False))["designs"]["tapered"]["sir_db"] == 3 * [
        None
    ]
    assert np.isnan(datasheet(scenario, "tapered").lowest_pattern_ci_db).all()


@pytest.mark.slow
def test_candidates_have_their_own_colours():
    found = sinr(HEXAGONS.keeping("tapered", "Three", reuse=3))
    assert found.candidates["Three"].sir_db == sinr(HEXAGONS.replace(reuse=3)).designs["tapered"].sir_db
    assert found.candidates["Three"].sir_db.p50 > found.designs["tapered"].sir_db.p50


@pytest.mark.parametrize("inner", [0, -1, 2.5, "some", float("inf")])
def test_a_bad_inner_is_refused(inner):
    with pytest.raises(InputError, match="inner must be a whole number"):
        sinr(TAPERED, inner)


@pytest.mark.slow
def test_an_imported_set_counts_only_beams_that_serve_somebody(tmp_path):
    (tmp_path / "a.grd").write_text(files.grd(beams=(0, 120, 240, 0)))  # the last repeats the first, and never serves
    scenario = import_pattern(HEXAGONS.replace(traffic="even"), tmp_path / "a.grd").alone("imported")
    assert points(scenario) == pytest.approx(simulated(scenario, 4)[0], abs=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("fields", [{}, {"reuse": 3}, {"reuse": 4, "serving": "strongest"}, {"cell_shape": "sectors"}])
def test_the_datasheets_lowest_ci_is_that_of_a_dense_grid(fields):
    scenario = HEXAGONS.replace(**fields).real_system()
    layout, antenna = layout_of(scenario), antenna_of(scenario, "tapered")
    angles_rad = np.meshgrid(np.linspace(0, layout.edge_rad, 500), np.linspace(0, 2 * np.pi / 3, 900))
    off_nadir_rad, azimuth_rad = (each.ravel() for each in angles_rad)
    gains = antenna.gains(earth.unit_directions(off_nadir_rad, azimuth_rad))
    owners = gains.argmax(axis=0) if "serving" in fields else layout.cell_at(off_nadir_rad, azimuth_rad)
    own = gains[owners, np.arange(len(owners))]
    lowest_db = (
        10 * np.log10(own / (np.sum(gains * (layout.colours[:, None] == layout.colours[owners]), 0) - own)).min()
    )
    found_db = datasheet(scenario, "tapered").lowest_pattern_ci_db.min()
    assert lowest_db - 0.3 < found_db < lowest_db + 0.02
    assert lowest_db - 0.3 < np.nanmin(pattern_ci_map_db(scenario, "tapered", "deg").values_db) < lowest_db + 1.5


def test_the_throughput_is_the_efficiency_on_a_beams_carriers_and_ground():
    scenario = HEXAGONS.replace(hexagons=7, reuse=3, carriers=8, carrier_bandwidth_hz=2e5, aperture_wavelengths=2.5)
    every, first = (sinr(scenario, inner).designs["tapered"] for inner in (None, 1))
    # Each colour gets two of the eight carriers, and `bits_per_hz` is over the band of all three colours.
    assert every.mbit_per_s_per_beam == pytest.approx(3 * every.bits_per_hz * 2 * 0.2)
    footprint_km2 = 2 * np.pi * 6371**2 * (1 - np.cos(np.radians(90 - 53 - 25.98)))  # the check value of the elevation
    assert every.kbit_per_s_per_km2 == pytest.approx(7e3 * every.mbit_per_s_per_beam / footprint_km2, rel=2e-3)
    central_km2 = layout_of(scenario).area_shares[0] * footprint_km2
    assert first.kbit_per_s_per_km2 == pytest.approx(1e3 * first.mbit_per_s_per_beam / central_km2, rel=2e-3)
    assert every.to_dict()["kbit_per_s_per_km2"] == every.kbit_per_s_per_km2


def test_a_result_can_be_built_from_the_fields_of_version_1_0():
    levels = channel.Percentiles(1.0, 2.0, 3.0)
    result = channel.ChannelResult(np.array([0.5]), {"sinr_db": np.array([2.0])}, *[levels] * 4, 0.25)
    assert result.to_dict() == {"sinr_db": [1.0, 2.0, 3.0], "bits_per_hz": 0.25}

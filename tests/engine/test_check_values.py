"""Expected values here are check values from a separate, plain implementation of docs/model.md."""

import numpy as np
import pytest

from engine import Scenario, earth, evaluate
from engine.antennas.hexarray import ArrayAntenna, array_of
from engine.antennas.tapered import taper_efficiency, taper_shape, tapered_antenna
from engine.arrays import to_db
from engine.footprint.cells import layout_of
from engine.footprint.isoflux import target_dbi
from tests.references import beams_of

DEFAULT = Scenario()
SIX_CASES = [(4, 2), (5, 2), (6, 2), (4, 3), (5, 3), (6, 3)]


def tapered(**fields):
    return evaluate(Scenario(designs="tapered", **fields)).designs["tapered"]


def test_ring_borders_and_axes():
    layout = layout_of(DEFAULT)
    assert np.degrees(layout.breaks_rad) == pytest.approx([0, 12.809, 34.331, 53], abs=1e-3)
    assert np.degrees(np.arccos(layout.axes[[1, 7], 2])) == pytest.approx([25.132, 45.733], abs=1e-3)


def test_edge_of_coverage():
    edge_rad = np.radians(53)
    central_rad = earth.central_angle_rad(edge_rad, 800)
    assert earth.slant_range_km(np.cos(edge_rad), 800) == pytest.approx(1524.39, abs=0.01)
    assert 90 - 53 - np.degrees(central_rad) == pytest.approx(25.98, abs=0.01)
    assert earth.EARTH_RADIUS_KM * central_rad == pytest.approx(1224.97, abs=0.01)


def test_isoflux_target():
    assert target_dbi(DEFAULT, np.cos(np.radians([0, 30, 53]))) == pytest.approx([11, 12.283, 16], abs=1e-3)


def test_taper_half_power_null_sidelobe_and_efficiency():
    assert taper_shape(2.07123, 20, 2) == pytest.approx(0.5, abs=1e-5)
    u = np.linspace(5, 7, 4001)
    assert u[taper_shape(u, 20, 2).argmin()] == pytest.approx(5.907, abs=1e-3)
    assert to_db(taper_shape(np.linspace(5.907, 9, 2000), 20, 2).max()) == pytest.approx(-34.7, abs=0.05)
    assert taper_efficiency(20, 2) == pytest.approx(0.6897, abs=1e-4)


def test_uniform_aperture_has_the_beamwidth_of_3gpp_tr_38_821():
    u = np.pi * 2 / earth.wavelength_m(2) * np.sin(np.radians(4.4127 / 2))
    assert to_db(taper_shape(u, 0, 2)) == pytest.approx(-3, abs=0.005)


def test_equal_weights_directivity():
    array = array_of(DEFAULT)
    antenna = ArrayAntenna(array, array.normalised(np.ones((1, 37), dtype=complex)))
    assert to_db(antenna.gains(np.array([[0.0, 0, 1]]))).item() == pytest.approx(20.927, abs=1e-3)


def test_tapered_peak_gains_interference_and_coverage():
    peaks_dbi = to_db(tapered_antenna(DEFAULT).peak_gains[[0, 1, 7]])
    assert peaks_dbi == pytest.approx([13.23, 14.35, 17.03], abs=0.01)
    result = tapered()
    factors = [(result.beams[beam].f2, result.beams[beam].f4) for beam in (0, 8)]
    assert np.ravel(factors) == pytest.approx([0.4236, 0.1718, 0.5845, 0.6098], rel=1e-3)
    assert (result.worst_margin_db, result.rms_error_db) == pytest.approx((-6.41, 1.83), abs=0.01)
    assert (result.users_per_cell, result.users_per_carrier, result.users_total) == (156, 2496, 19968)


def test_outage():
    expected = [8.62244e-4, 1.036061e-2, 4.395340e-2, 0.1412546]
    assert beams_of(DEFAULT, 0.6, 0.3).outage([50, 100, 150, 200]) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        ({}, [156.17, 115.31, 82.92, 120.53, 87.51, 61.33]),
        ({"ebn0_db": 20, "pce_convention": "amplitude"}, [254.20, 199.35, 155.83, 232.14, 182.17, 142.49]),
    ],
)
def test_tapered_capacity_in_the_six_cases(reading, expected):
    users = [tapered(sinr_req_db=sinr, pce_shadowed_db=pce, **reading).users for sinr, pce in SIX_CASES]
    assert users == pytest.approx(expected, rel=5e-4)


def test_tapered_capacity_against_aperture():
    users = [tapered(aperture_wavelengths=aperture).users for aperture in (2, 3, 4, 5)]
    assert users == pytest.approx([80.2, 137.1, 169.5, 179.9], rel=1e-3)


def test_coverage_hole_starts_near_5_8_wavelengths():
    assert tapered(aperture_wavelengths=5.7).users_per_cell > 0
    hole = tapered(aperture_wavelengths=5.9)
    assert (hole.users_per_cell, hole.beams[0].f2) == (0, None)
    assert "Coverage hole" in hole.zero_reason


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2))])
def test_genetic_algorithm_fits_the_target_and_carries_about_half(seed):
    shaped = evaluate(Scenario(seed=seed)).designs["shaped"]
    assert shaped.rms_error_db <= 0.6
    assert shaped.users == pytest.approx(70, rel=0.15)  # the fitness leaves spill-over to chance

"""The engine against independent routes to the same quantities."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st
from scipy import integrate, special

from engine import Scenario, evaluate
from engine.antennas.designs import antenna_of
from engine.antennas.hexarray import ArrayAntenna, array_of
from engine.antennas.tapered import taper_efficiency, taper_shape, tapered_antenna, useful_apertures_wavelengths
from engine.capacity.analysis import analysis_of
from engine.earth import central_angle_rad, unit_directions
from engine.footprint.cells import layout_of
from engine.footprint.isoflux import target_dbi
from engine.inputs.field_lists import LINK_FIELDS
from tests.references import beams_of, outage_by_quad
from tests.strategies import scenarios


def random_beams(scenario, count=3):
    array = array_of(scenario)
    weights = np.random.default_rng(1).normal(size=(count, scenario.array_elements, 2)) @ [1, 1j]
    return ArrayAntenna(array, array.normalised(weights))


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("taper_db", [0, 12, 40])
def test_taper_equals_the_aperture_integral(taper_db, order):
    def field(r):
        return 10 ** (-taper_db / 20) + (1 - 10 ** (-taper_db / 20)) * (1 - r**2) ** order

    def far_field(u):
        return integrate.quad(lambda r: field(r) * special.j0(u * r) * r, 0, 1)[0]

    u = [0, 1e-3, 0.49, 0.51, 2, 7, 30]
    expected = [(far_field(value) / far_field(0)) ** 2 for value in u]
    assert taper_shape(u, taper_db, order) == pytest.approx(expected, rel=1e-6)
    power = integrate.quad(lambda r: field(r) ** 2 * r, 0, 1)[0]
    assert taper_efficiency(taper_db, order) == pytest.approx(2 * far_field(0) ** 2 / power)


def test_default_taper_equals_the_published_bessel_form():
    u = np.linspace(0.1, 20, 50)
    published = (special.j1(u) / (2 * u) + 36 * special.jv(3, u) / u**3) ** 2
    assert taper_shape(u, 20, 2) == pytest.approx(published, rel=1e-7)


@pytest.mark.parametrize(("elements", "spacing", "exponent"), [(7, 0.4, 0), (37, 0.55, 1), (91, 1, 3.5)])
def test_directivity_integrates_to_four_pi(elements, spacing, exponent):
    antenna = random_beams(
        Scenario(array_elements=elements, element_spacing_wavelengths=spacing, element_exponent=exponent)
    )
    nodes, weights = special.roots_legendre(150)
    theta, phi = (nodes + 1) * np.pi / 4, np.arange(200) * 2 * np.pi / 200
    gains = antenna.gains(unit_directions(theta[:, None], phi).reshape(-1, 3)).reshape(3, 150, 200)
    total = gains.mean(axis=2) @ (weights * np.sin(theta)) * np.pi**2 / 2
    assert total == pytest.approx(4 * np.pi, rel=1e-6)


@pytest.mark.parametrize("elements", [7, 37, 217])
@pytest.mark.slow
def test_array_factor_equals_phased_array_modeling(elements):
    with warnings.catch_warnings(action="ignore"):
        import phased_array

    antenna = random_beams(Scenario(array_elements=elements, element_exponent=0))
    theta, phi = np.meshgrid(np.linspace(0, 1.5, 19), np.linspace(0, 6.2, 23))
    x, y = antenna.array.positions.T
    directions = unit_directions(theta, phi).reshape(-1, 3)
    for beam, weights in enumerate(antenna.weights):
        theirs = np.abs(phased_array.array_factor_vectorized(theta, phi, x, y, weights, 2 * np.pi)).ravel() ** 2
        assert antenna.gains(directions)[beam] == pytest.approx(theirs, rel=1e-8)
        assert antenna.gain_of(np.full(theta.size, beam), directions) == pytest.approx(theirs, rel=1e-8)


@settings(max_examples=150)
@given(scenarios(LINK_FIELDS), st.floats(0, 5), st.floats(0, 5), st.floats(0.3, 1.5))
@pytest.mark.slow
def test_outage_equals_adaptive_quadrature(scenario, f2, f4, load):
    link = beams_of(scenario, f2, f4)
    users = max(1.0, load * link.capacity().item())
    assume(link.each.own_variance * (users - 1 + users * f4) > 1e-6)
    expected = outage_by_quad(scenario, users, f2, f4)
    assert link.outage(users) == pytest.approx(expected, rel=1e-5, abs=1e-13)


def test_without_any_randomness_capacity_is_the_pole_formula():
    link = beams_of(Scenario(pce_shadowed_db=0, pce_clear_db=0, voice_activity=1), 0.6, 0.3)
    headroom = 1.25e6 / 2400 * (10**-0.4 - 10**-1.3)
    assert link.capacity() == pytest.approx((headroom + 1) / 1.6, rel=1e-6)


def test_a_lone_user_has_the_lognormal_tail():
    link = beams_of(Scenario(shadow_probability=1, pce_shadowed_db=4), 0, 0)
    assert link.outage(1) == pytest.approx(math.erfc(9 / 4 / math.sqrt(2)) / 2)  # 13 − 4 dB in hand


def by_brute_force(scenario, design, side=241):
    """f2, f4, worst margin and RMS error from Simpson's rule on a dense grid that includes the borders."""
    layout, antenna = layout_of(scenario), antenna_of(scenario, design)
    steps = (1 - np.cos(np.linspace(0, np.pi, side))) / 2
    sums, worst_db, squared = np.zeros((2, antenna.beam_count)), np.inf, 0
    for cell in range(layout.count):
        directions = layout.directions_in(np.array(cell), steps[:, None], steps)
        cap = -np.cos(central_angle_rad(np.arccos(directions[:, 0, 2]), scenario.altitude_km))
        gains = antenna.gains(directions.reshape(-1, 3)).reshape(-1, side, side)
        serving = gains[cell] if scenario.serving == "cell" else gains.max(axis=0)
        error_db = 10 * np.log10(serving) - target_dbi(scenario, directions[..., 2])

        def mean(values, cap=cap):
            return integrate.trapezoid(integrate.simpson(values, x=steps), cap) / np.ptp(cap)

        sums += mean(gains / serving), mean((gains / serving) ** 2)
        worst_db, squared = min(worst_db, error_db.min()), squared + mean(error_db**2)
    return *(sums - 1), worst_db, np.sqrt(squared / layout.count)


def assert_matches_brute_force(scenario, design):
    f2, f4, worst_db, rms_db = by_brute_force(scenario, design)
    analysis = analysis_of(scenario, design)
    # Where the strongest beam serves, f2 can pass through zero: 1 + f2 is what counts.
    tolerance = {"rel": 0.01, "abs": 1e-9 if scenario.serving == "cell" else 0.005}
    assert analysis.f2 == pytest.approx(f2, **tolerance)
    assert analysis.f4 == pytest.approx(f4, **tolerance)
    # A grid can only overestimate a minimum, most of all in a crease between beams.
    assert -0.2 < analysis.margin_db.min() - max(worst_db, -60) < 0.05
    assert analysis.rms_error_db == pytest.approx(rms_db, abs=0.02)


@settings(max_examples=15, phases=[Phase.generate])  # each example is too slow to shrink
@given(scenarios(designs="tapered"), st.floats(0, 0.9))
@pytest.mark.slow
def test_tapered_cell_means_equal_brute_force(scenario, position):
    low, high = useful_apertures_wavelengths(scenario)
    scenario = scenario.replace(aperture_wavelengths=low + position * (high - low))
    assume(scenario.cell_count < 25 and analysis_of(scenario, "tapered").hole_cell is None)
    assert_matches_brute_force(scenario, "tapered")


@pytest.mark.parametrize(
    "fields",
    [
        {"designs": "tapered", "aperture_wavelengths": 5.75},
        {"designs": "tapered", "coverage_half_angle_deg": 62.67},
        {"designs": "shaped"},
        {"designs": "shaped", "serving": "strongest"},
        {"designs": "shaped", "rings": (3, 9), "array_elements": 61, "element_spacing_wavelengths": 0.7},
    ],
)
@pytest.mark.slow
def test_hard_cases_equal_brute_force(fields):
    scenario = Scenario(**fields)
    assert evaluate(scenario).designs[fields["designs"]].users > 0
    assert_matches_brute_force(scenario, fields["designs"])


def test_tapered_beams_follow_the_bessel_form_to_the_far_horizon():
    antenna = tapered_antenna(Scenario(aperture_wavelengths=30, aperture_mount="flat", ring_gain="aperture"))
    theta = np.linspace(-1.57, 1.57, 5001)
    u = 30 * np.pi * np.abs(np.sin(theta) - antenna.axes[7, 0])
    shape = antenna.gain_of(np.full(len(u), 7), unit_directions(theta, 0)) / antenna.peak_gains[7] / np.cos(theta)
    assert shape == pytest.approx((special.j1(u) / (2 * u) + 36 * special.jv(3, u) / u**3) ** 2, rel=1e-3, abs=1e-11)

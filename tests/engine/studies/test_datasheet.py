import numpy as np
import pytest
from scipy.optimize import brentq

from engine import Scenario, datasheet, import_pattern, link_budgets
from engine.antennas.designs import antenna_of
from engine.antennas.tapered import taper_shape
from engine.footprint.cells import layout_of
from tests import pattern_files as files


@pytest.mark.parametrize(
    ("taper_db", "half_power_u", "sidelobe_db"),  # check values; then the Airy pattern's
    [(20, 2.07123, -34.7), (0, 1.61634, -17.57)],
)
@pytest.mark.parametrize("aperture", [3.5, 12])
def test_beamwidth_and_sidelobe_equal_the_closed_forms(aperture, taper_db, half_power_u, sidelobe_db):
    sheet = datasheet(Scenario(aperture_wavelengths=aperture, edge_taper_db=taper_db), "tapered")
    width_deg = 2 * np.degrees(np.arcsin(half_power_u / (np.pi * aperture)))
    assert [*sheet.radial_width_deg, *sheet.across_width_deg] == pytest.approx([width_deg] * 32, rel=1e-3)
    assert sheet.sidelobe_db == pytest.approx(sidelobe_db, abs=0.05)


def test_peaks_are_the_check_values_and_equal_beams_cross_half_way():
    assert datasheet(Scenario(), "tapered").peak_dbi[[0, 1, 7]] == pytest.approx([13.23, 14.35, 17.03], abs=0.01)
    sheet = datasheet(Scenario(ring_gain="aperture"), "tapered")
    half_way_u = np.pi * 3.5 * np.sin(np.radians(25.132 / 2))  # the check value of the second ring's axis
    assert sheet.crossover_db[0] == pytest.approx(10 * np.log10(taper_shape(half_way_u, 20, 2)[0]), abs=0.01)
    rim_u = np.pi * 3.5 * np.sin(np.radians(12.809))
    assert sheet.lowest_serving_dbi[0] - sheet.peak_dbi[0] == pytest.approx(
        10 * np.log10(taper_shape(rim_u, 20, 2)[0]), abs=0.01
    )


def test_a_steered_beam_broadens_as_its_formula_says():
    scenario = Scenario(aperture_mount="flat")
    u0 = layout_of(scenario).axes[7, 0]

    def gain(theta):
        return np.cos(theta) * taper_shape(np.pi * 3.5 * abs(np.sin(theta) - u0), 20, 2)[0]

    angles = np.linspace(0.5, 1, 2001)
    peak = angles[np.argmax([gain(theta) for theta in angles])]
    inner, outer = (brentq(lambda theta: gain(theta) - gain(peak) / 2, peak, end) for end in (0.3, 1.4))
    assert datasheet(scenario, "tapered").radial_width_deg[7] == pytest.approx(np.degrees(outer - inner), rel=2e-3)


def test_an_imported_beam_has_the_width_that_its_file_was_given(tmp_path):
    (tmp_path / "horn.csv").write_text(files.round_beam())
    sheet = datasheet(import_pattern(Scenario(), tmp_path / "horn.csv"), "imported")
    assert (sheet.peak_dbi[9], sheet.across_width_deg[9]) == pytest.approx((17, 24), abs=0.1)  # 3 dB down at 12°


def test_the_link_budget_is_at_the_outer_corner():
    nadir, weakest = link_budgets(Scenario(), "tapered", 8)
    assert nadir.headroom_db == pytest.approx(6.215 + 13.23 - 11, abs=0.01)  # check values, like the next
    assert (weakest.range_km, weakest.elevation_deg) == pytest.approx((1524.39, 25.98), abs=0.01)
    assert weakest.headroom_db == pytest.approx(5.615 - 6.41, abs=0.01)


def test_the_loss_with_an_amplifier_at_each_element_is_that_against_the_elements_own_areas():
    """In a large lattice with no grating lobes, an element has the gain 4πA/λ² of its cell. Noise goes as Σ|w|²."""
    scenario = Scenario(designs="shaped")
    weights = antenna_of(scenario, "shaped").weights  # scaled so that |field|² is the directivity
    element_gain = 4 * np.pi * 0.55**2 * np.sqrt(3) / 2
    expected_db = 10 * np.log10(np.sum(np.abs(weights) ** 2, axis=1) / element_gain)
    assert datasheet(scenario, "shaped").amplifier_loss_db == pytest.approx(expected_db, abs=0.01)
    assert np.isnan(datasheet(scenario, "tapered").amplifier_loss_db).all()

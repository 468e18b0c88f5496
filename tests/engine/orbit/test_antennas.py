"""Every kind of antenna works in the constellation."""

import pytest

from engine import beam_contours, evaluate_orbit, import_pattern
from engine.orbit.checks import simulation_check
from tests import pattern_files as files
from tests.orbit_cases import DEFAULTS

pytestmark = pytest.mark.slow
SMALL = DEFAULTS.replace(
    rings="1,6",
    array_elements=19,
    terminal_eirp_dbm=40,
    bit_rate_bps=4800,
    served_latitude_deg=10,
    blocked_below_deg=15,
)


def assert_is_simulated_and_traced(scenario, design, beams):
    check = simulation_check(evaluate_orbit(scenario).scenario, design, most_trials=250)
    assert check.agrees, (check.simulated.outage, check.simulated.margin)
    assert {each["properties"]["beam"] for each in beam_contours(scenario, 0, 0)["features"]} == set(range(beams))


@pytest.mark.parametrize("design", ["shaped", "optimised"])
def test_an_array(design):
    assert_is_simulated_and_traced(SMALL.replace(designs=design), design, 7)


@pytest.mark.parametrize(("azimuths_deg", "beams"), [((60,), 7), (range(0, 360, 40), 9)], ids=["one beam", "a set"])
def test_an_imported_pattern(tmp_path, azimuths_deg, beams):
    (tmp_path / "a.grd").write_text(files.grd(beams=azimuths_deg))
    scenario = import_pattern(SMALL.replace(terminal_eirp_dbm=60), tmp_path / "a.grd").replace(designs="imported")
    assert_is_simulated_and_traced(scenario, "imported", beams)

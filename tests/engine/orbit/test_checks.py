import re

import pytest

from engine.orbit.checks import published_geometries, simulation_check
from engine.orbit.simulation import simulate
from tests.orbit_cases import DEEP_SHADOWS, DEFAULTS, HEXAGONS

pytestmark = pytest.mark.slow


def test_the_published_geometries():
    """Iridium's planes lean, unlike the proposal's. Globalstar's 70° is covered 99.9% of the time."""
    for each in published_geometries():
        allowed = 0.03 if "Ballard" in each.case else {31.6: 0.25, 70: 1}.get(each.published, 0.1)
        assert each.computed == pytest.approx(each.published, abs=allowed), each
        assert len(set(re.findall(r"\d+/\d+/\d+", each.case))) <= 1  # our search finds Ballard's own pattern


@pytest.mark.parametrize(
    "scenario",
    [DEEP_SHADOWS.replace(diversity="on"), HEXAGONS.replace(pointing_error_deg=2, served_latitude_deg=10)],
    ids=["diversity", "colours"],
)
def test_the_simulation_agrees_with_the_formula(scenario):
    check = simulation_check(scenario, "tapered", most_trials=300)
    assert check.agrees
    assert check.simulated.margin < 0.012


def test_the_simulation_can_tell_a_wrong_capacity():
    simulated = simulate(DEFAULTS, "tapered", 8, (0, 10), 1.3 * 2.01, 150)  # the check value is 2.01
    assert simulated.outage - simulated.margin > 1.1 * DEFAULTS.outage_target

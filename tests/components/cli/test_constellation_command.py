import json

import pytest

from app import main
from engine import Scenario
from engine.orbit.constellation import constellation_of
from engine.orbit.coverage import coverage_gap


def run(capsys, *arguments):
    status = main(["constellation", *map(str, arguments)])
    return status, *capsys.readouterr()


def scenario_in(printed):
    return Scenario(**{name: value for name, value in json.loads(printed).items() if name in Scenario.specs()})


def test_it_prints_a_scenario_without_a_gap_and_a_high_altitude_keeps_the_elevation(capsys):
    status, out, err = run(capsys, "--most-planes", 3, "--set", "altitude_km=8062")
    scenario = scenario_in(out)
    assert (status, scenario.planes, coverage_gap(scenario)) == (0, 3, None)
    assert scenario.min_elevation_deg == pytest.approx(Scenario().min_elevation_deg, abs=0.01)
    assert "The minimum elevation stays at 26.0°" in err
    assert "18 satellites leave no gap at 0° to 90° of latitude: star 90:18/3/1.5." in err


def test_a_market_sets_the_zone(capsys):
    _, out, _ = run(
        capsys, *(f"--set={each}" for each in ("market=Indonesia", "altitude_km=1200", "min_elevation_deg=15"))
    )
    found = constellation_of(scenario_in(out))
    assert (found.inclination_deg, found.planes) == (0, 1) and found.satellites <= 11  # the check value for 0° to 11°


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--most-planes", "0"], "Most planes"),
        (["--wait-min", "soon"], "95% of waits"),
        (["--most-planes", "4"], "Allow more planes: the polar proposal has 216 satellites in 12"),
        (["--set", "constellation=star 90:48/7/1"], "a divisor of the 48 satellites"),
    ],
)
def test_bad_input_is_named(capsys, arguments, cause):
    status, out, err = run(capsys, *arguments)
    assert (status, out, cause in err) == (2, "", True)

import json

import pytest

from app import main
from engine import Scenario, beam_contours, evaluate_orbit, with_constellation

SETTINGS = {"designs": "tapered", "rings": "1,6", "aperture_wavelengths": 2.6, "terminal_eirp_dbm": 33}


def run(capsys, *arguments):
    status = main(["orbit", *(f"--set={name}={value}" for name, value in SETTINGS.items()), *map(str, arguments)])
    printed = capsys.readouterr()
    return status, printed.out, printed.err


@pytest.mark.slow
def test_the_json_and_the_contours_are_pythons(capsys, tmp_path):
    status, out, err = run(
        capsys, "--set", "constellation=20:48/8/1", "--json", "--geojson", tmp_path / "a.json", "--at", "-34,151"
    )
    scenario, printed = with_constellation(Scenario(**SETTINGS), "20:48/8/1"), json.loads(out)
    assert (status, printed) == (0, json.loads(json.dumps(evaluate_orbit(scenario).to_dict())))
    assert printed["constellation"].keys() >= {
        "satellites",
        "planes",
        "phasing",
        "inclination_deg",
        "plane_spacing_deg",
    }
    assert "moves your scenario to the real system" in err
    assert "An inclination of 20° reaches no user beyond 31°" in err
    assert "These orbits reach only 20° of latitude. The contours are for a satellite there." in err
    written = json.loads((tmp_path / "a.json").read_text())
    assert written["satellite"]["latitude_deg"] == -20
    assert written["features"] == beam_contours(scenario, -34, 151)["features"]


def test_a_constellation_that_covers_nothing_and_a_link_that_carries_nobody_say_so(capsys):
    _, out, _ = run(capsys, "--set", "constellation=0:1/1/0", "--set", "terminal_eirp_dbm=0")
    text = " ".join(out.split())
    assert "1 satellite in 1 plane inclined 0° at 800 km carries no users. Even with no interference" in text
    assert "covers no served latitude all the time" in text


def test_satellites_that_coincide_are_warned_of(capsys):
    _, out, _ = run(capsys, "--set", "constellation=0:4/4/3", "--set", "served_latitude_deg=10")
    assert "Satellites coincide: these 4 fly in only 1 place." in " ".join(out.split())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--set", "constellation=52:48/7/1"], "a divisor of the 48 satellites"),
        (["--set", "constellation=starlink"], "like 52:48/8/1"),
        (["--geojson", "a.json"], "need --at LAT,LON"),
        (["--at", "1,2"], "needs --geojson"),
        (["--geojson", "a.json", "--at", "95,0"], "Latitude"),
    ],
)
def test_bad_input_is_named(capsys, arguments, cause):
    status, out, err = run(capsys, *arguments)
    assert (status, out, cause in err) == (2, "", True)

import re

import pytest

from engine import Scenario, sinr
from engine.inputs.calibration import calibration_scenario
from engine.inputs.scenario_file import write_scenario_file
from tests.servers import ROOT


@pytest.mark.slow
def test_a_file_with_3gpps_case_9_gives_its_published_figures(command, tmp_path):
    scenario = calibration_scenario(1).keeping("tapered", "Three", reuse=3)
    (tmp_path / "a.json").write_text(write_scenario_file(scenario, ""), encoding="utf-8")
    status, found, _ = command("sinr", tmp_path / "a.json", "--inner", 19, "--json")
    assert (status, found["designs"]["tapered"]["sinr_db"]) == (0, pytest.approx([-4.1, -1.1, 2.7], abs=0.35))
    assert list(found["candidates"]["Three"]) == [
        "pattern_ci_db",
        "coupling_loss_db",
        "sir_db",
        "sinr_db",
        "bits_per_hz",
        "mbit_per_s_per_beam",
        "kbit_per_s_per_km2",
    ]
    assert all(
        text in command("sinr", tmp_path / "a.json", "--inner", 19)[1]
        for text in ("Three", "first 19", "FDMA", "Mbit/s per beam")
    )


def test_it_gives_what_python_does(command):
    found = command("sinr", "--real", "--set", "designs=tapered", "--json")[1]
    assert found == sinr(Scenario(designs="tapered").real_system()).to_dict()


def test_a_bad_inner_is_named(command):
    assert command("sinr", "--inner", 0) == (
        2,
        "",
        "beamcap: inner must be a whole number of beams, 1 or more; got '0'.\n",
    )


@pytest.mark.slow
def test_validate_gives_3gpps_cases_on_request(command):
    found = command("validate", "--3gpp", "--json")[1]
    assert [case["case"] for case in found["cases"]] == [9, 10, 14, 15, 24, 25, 29, 30]
    assert max(case["worst_error_db"] for case in found["cases"]) < 0.35
    text = " ".join(command("validate", "--3gpp")[1].split())
    assert all(words in text for words in ("all 72", "transcription", "not CDMA capacity"))
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    assert re.findall(r"within (\S+) dB", text) == re.findall(r"reuse 1.* \| (\S+) \|$", page, re.MULTILINE)

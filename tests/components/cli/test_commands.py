import socket

import pytest

from engine import Scenario, evaluate, import_pattern
from engine.inputs.scenario_file import write_scenario_file
from tests import pattern_files as files


def test_evaluate_gives_the_librarys_numbers_in_the_documented_shape(command):
    status, output, _ = command("evaluate", "--set", "rings=1,6", "--set", "aperture_wavelengths=2", "--json")
    assert (status, output) == (0, evaluate(Scenario(rings=(1, 6), aperture_wavelengths=2)).to_dict())
    shaped, tapered = output["designs"].values()
    assert set(tapered) >= {"users_per_cell", "users_per_carrier", "users_total", "worst_margin_db", "rms_error_db"}
    assert set(tapered["beams"][0]) == {"f2", "f4", "users", "share"}
    assert set(tapered) >= {"worst_place_outage", "dead_share"}
    assert "weights" not in tapered
    assert [len(shaped["elements"]), len(shaped["weights"]), len(shaped["weights"][0][36])] == [37, 7, 2]


def test_the_table_says_why_capacity_is_zero(command):
    assert "Tapered beams: Coverage hole" in command("evaluate", "--set", "aperture_wavelengths=6")[1]


def test_set_goes_on_top_of_a_file(command, tmp_path):
    path = tmp_path / "scenario.json"
    path.write_text('{"sinr_req_db": 6, "pce_shadowed_db": 3, "altitude_km": 2000}', encoding="utf-16")
    _, output, _ = command("evaluate", path, "--set", "sinr_req_db=5", "--set", "altitude_km=800", "--json")
    assert output["designs"]["tapered"]["users"] == pytest.approx(87.51, abs=0.02)  # a check value


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["evaluate", "--set", "sinr_req_db=nan"], "sinr_req_db) must be a number from -2 to 12"),
        (["evaluate", "--set", "sinr_req_db="], "got nothing"),
        (["evaluate", "--set", "sinr_req_db"], "name=value"),
        (["evaluate", "--set", "colour=red"], "Unknown name 'colour'. The names are sinr_req_db"),
        (["evaluate", "--set", "designs=imported", "--set", f"pattern={'0' * 32}"], "Import its file again"),
        (["evaluate", "missing.json"], "missing.json: No such file"),
        (["inspect", "README.md"], "README.md: "),
        (["report", "-o", "no/such/folder/report.html"], "no folder"),
    ],
)
def test_bad_input_goes_to_standard_error(command, arguments, message):
    status, output, errors = command(*arguments)
    assert (status, output) == (2, "")
    assert message in errors


def test_a_port_in_use_is_explained(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, errors = command("--port", taken.getsockname()[1], "--no-browser")
    assert status == 2
    assert "another --port" in errors


def test_real_sets_the_four_fields_and_set_goes_on_top(command):
    def users(*more):
        return command("evaluate", "--real", "--json", *more)[1]["designs"]["tapered"]["users"]

    assert [users(), users("--set", "outside_load=0")] == pytest.approx([68.31, 135.08], rel=1e-3)  # check values
    assert "Limited by adjacent-satellite interference: try" in command("evaluate", "--real")[1]


def test_candidates_in_a_file(command, tmp_path):
    path = tmp_path / "scenario.json"
    path.write_text(
        '{"version": 2, "candidates": [{"name": "4 λ", "design": "tapered", "aperture_wavelengths": 4}]}', "utf-8"
    )
    output = command("evaluate", path, "--json")[1]
    assert output["candidates"]["4 λ"]["users"] == pytest.approx(169.5, abs=0.1)  # a check value
    assert output["candidates"]["4 λ"].keys() == output["designs"]["tapered"].keys()
    assert "“4 λ” carries 1.08× the users of “Tapered 3.5 λ”" in command("evaluate", path)[1]


def test_size_prints_a_file_that_opens(command, tmp_path):
    status, output, errors = command("size", "--beams", 64, "--set", "title=卫星")
    (tmp_path / "sized.json").write_text(output, "ascii")
    scenario = command("evaluate", tmp_path / "sized.json", "--set", "designs=tapered", "--json")[1]["scenario"]
    assert (status, sum(scenario["rings"]), scenario["aperture_wavelengths"]) == (0, 64, 7)
    assert "3.5 λ → 7 λ" in errors
    assert "from 3 to 127" in command("size", "--beams", 2)[2]


def test_validate(command):
    cases = command("validate", "--json")[1]["cases"]
    assert len(cases) == 12
    assert cases[6] == {"design": "tapered", "sinr_req_db": 4, "pce_shadowed_db": 2, "paper": 154, "computed": 156}


def test_report(command, tmp_path):
    assert command("report", "--short", "--set", "title=</script>卫星", "-o", tmp_path / "r.html")[0] == 0
    assert "<h1>&lt;/script&gt;卫星</h1>" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_new_pattern_stands_beside_a_files_stored_one(command, tmp_path, data_folder):
    (horn := tmp_path / "horn.csv").write_text(files.round_beam())
    kept = import_pattern(Scenario(), horn, peak_dbi=12).keeping("imported", "A").replace(designs="tapered")
    (tmp_path / "a.json").write_text(write_scenario_file(kept, ""))
    output = command("evaluate", tmp_path / "a.json", "--pattern", horn, "--json")[1]
    gain_db = output["designs"]["imported"]["worst_margin_db"] - output["candidates"]["A"]["worst_margin_db"]
    assert gain_db == pytest.approx(17 - 12, abs=1e-3)
    assert len(list((data_folder / "patterns").iterdir())) == 1


def test_a_minimum_elevation_stands_for_the_half_angle_at_the_altitude_that_is_set(command):
    settings = "evaluate", "--json", "--set", "designs=tapered", "--set", "min_elevation_deg=30"
    scenario = command(*settings, "--set", "altitude_km=2000")[1]["scenario"]  # where the default 53° is past the limb
    # The sine rule: sin θ = cos(elevation) · R / (R + h).
    assert scenario["coverage_half_angle_deg"] == pytest.approx(41.23, abs=0.02)
    status, _, errors = command(*settings, "--set", "coverage_half_angle_deg=40")
    assert (status, "either min_elevation_deg or" in errors) == (2, True)
    assert "must be a number from 0.1 to 89" in command("evaluate", "--set", "min_elevation_deg=x")[2]


def test_under_a_power_limit_it_prints_the_worst_place_and_the_dead_spots(command):
    settings = "designs=tapered", "rings=3,9,15", "aperture_wavelengths=6.5"
    output = command("evaluate", "--real", *(part for each in settings for part in ("--set", each)))[1]
    assert all(text in output for text in ("Peak outage", "have dead spots", "17° off nadir"))  # a check value

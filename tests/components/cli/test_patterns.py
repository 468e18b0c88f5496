import pytest

from tests import pattern_files as files


def test_inspect_and_evaluate_a_pattern(command, tmp_path, data_folder):
    path = tmp_path / "beams.grd"
    path.write_text(files.grd(7, beams=(60, 180)))
    output = command("inspect", path, "--json")[1]
    assert output["format"] == "grasp-grd"
    assert output["sets"][1] == pytest.approx({"peak_dbi": 20, "theta_deg": 20, "phi_deg": 180, "frequency_hz": 1.6e9})
    assert "1.6 GHz" in command("inspect", path)[1]
    _, output, errors = command("evaluate", "--json", "--pattern", path)
    assert (list(output["designs"]), output["scenario"]["serving"]) == (["shaped", "tapered", "imported"], "strongest")
    assert "strongest beam" in errors
    assert not data_folder.exists()


def test_an_open_question_names_its_flag(command, tmp_path):
    path = tmp_path / "relative.csv"
    path.write_text(files.round_beam("theta,gain", -17))
    assert "--peak-dbi" in command("evaluate", "--pattern", path)[2]
    assert command("evaluate", "--pattern", path, "--peak-dbi", 17)[0] == 0

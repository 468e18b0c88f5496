import pytest

from tests import pattern_files as files
from tests.demand_files import workbook


def test_inspect_and_evaluate_a_pattern(command, tmp_path, data_folder):
    path = tmp_path / "beams.grd"
    path.write_text(files.grd(7, beams=(60, 180)))
    output = command("inspect", path, "--json")[1]
    assert output["format"] == "grasp-grd"
    assert output["sets"][1] == pytest.approx({"peak_dbi": 13, "theta_deg": 20, "phi_deg": 180, "frequency_hz": 1.6e9})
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


def test_the_flag_in_the_error_answers_it_and_every_guess_is_printed(command, tmp_path):
    path = tmp_path / "nameless.txt"
    path.write_text(files.table("", files.az_el_samples()))
    status, _, errors = command("evaluate", "--pattern", path)
    flag = errors.split("For example: ")[1].split()
    assert (status, flag) == (2, ["--columns", "az,el,gain"])
    status, _, errors = command("evaluate", "--pattern", path, *flag)
    assert status == 0
    assert all(text in errors for text in ("axis is taken to be", "does not say that its levels", "Outside the grid"))
    assert command("inspect", path, "--json", *flag, "--unit", "dbd")[1]["sets"][0]["peak_dbi"] == pytest.approx(
        15.15, abs=0.05
    )


def test_table_answers_are_refused_for_other_formats(command, tmp_path):
    (path := tmp_path / "beam.grd").write_text(files.grd())
    assert "only for a table" in command("inspect", path, "--unit", "dbd")[2]


def test_wildcards_are_expanded_in_natural_order(command, tmp_path):
    paths = [tmp_path / f"beam{phi}.grd" for phi in (0, 90, 180)]
    for path, phi in zip(paths, (0, 90, 180), strict=True):
        path.write_text(files.grd(beams=(phi,)))
    listed, matched = (command("evaluate", "--json", "--pattern", *each)[1] for each in (paths, [tmp_path / "b*.grd"]))
    assert matched == listed
    assert "No file matches" in command("evaluate", "--pattern", tmp_path / "*.cut")[2]


@pytest.mark.parametrize(("wildcard", "peak_dbi"), [("far (f=*) [1].txt", 17), ("far (f=2) [0-5].txt", 15)])
def test_brackets_beside_a_wildcard_are_part_of_the_name_if_a_file_has_them(command, tmp_path, wildcard, peak_dbi):
    (tmp_path / "far (f=2) [1].txt").write_text(files.round_beam())
    (tmp_path / "far (f=2) 1.txt").write_text(files.round_beam(offset_db=-2))
    assert command("inspect", tmp_path / wildcard, "--json")[1]["sets"][0]["peak_dbi"] == peak_dbi


def test_the_flag_in_the_error_chooses_a_sheet(command, tmp_path):
    rows = [["theta", "gain_dbi"], [0, 17], [12, 14], [40, -13]]
    (path := tmp_path / "range.xlsx").write_bytes(workbook(**{"Horn A": rows, "Horn B": rows[:3]}))
    assert command("inspect", path)[2].endswith("For example: --sheet 'Horn A'\n")
    assert "Excel sheet 'Horn B'" in command("inspect", path, "--sheet", "horn b")[1]


@pytest.mark.slow
def test_a_demands_question_names_its_flag_and_its_answer_stores_nothing(command, tmp_path, data_folder):
    (path := tmp_path / "sites.csv").write_text("lat,lon,now,in 2030\n1,30,1,2\n2,31,1,3")
    assert "Say which with --weight" in command("constellation", "--demand", path)[2]
    status, _, errors = command("constellation", "--demand", path, "--weight", "in 2030", "--set", "altitude_km=1400")
    assert "give the same --demand" in errors
    assert (status, "weighted by 'in 2030'. Total: 5." in errors, data_folder.exists()) == (0, True, False)

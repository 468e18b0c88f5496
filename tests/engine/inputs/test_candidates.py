import pytest

from engine import InputError, Scenario, evaluate
from engine.inputs.candidates import free_name
from engine.inputs.scenario_file import read_scenario_file, write_scenario_file

FOUR = {"name": "4 λ", "design": "tapered", "aperture_wavelengths": 4}


@pytest.mark.slow
def test_a_candidate_keeps_its_antenna_and_cells_and_shares_the_rest():
    scenario = Scenario(designs="tapered", candidates=[FOUR])
    moved = scenario.replace(aperture_wavelengths=2, rings=(1, 6), edge_taper_db=5)
    assert evaluate(moved).candidates["4 λ"].users == pytest.approx(169.5, abs=0.1)  # a check value
    shared = {"sinr_req_db": 5, "altitude_km": 700, "environment": "rural", "outside_load": 1}
    expected = evaluate(Scenario(aperture_wavelengths=4, **shared)).designs["tapered"]
    assert evaluate(moved.replace(**shared)).candidates["4 λ"] == expected


def test_a_missing_field_takes_the_scenarios_value():
    (candidate,) = Scenario(edge_taper_db=12, candidates=[FOUR]).candidates
    assert candidate.to_dict().items() >= {"edge_taper_db": 12, "aperture_wavelengths": 4}.items()


def test_they_read_back_from_a_file_and_from_the_model():
    scenario = Scenario(designs=[], candidates=[FOUR, {"name": '"<卫星>"', "design": "shaped", "hidden": True}])
    file = read_scenario_file(write_scenario_file(scenario, "").encode())
    assert file.base.replace(**file.values) == Scenario(**scenario.model_dump()) == scenario


@pytest.mark.parametrize(
    ("candidates", "cause"),
    [
        ([FOUR, FOUR], "another has that name"),
        ([FOUR | {"name": " "}], "needs a name"),
        ([{"design": "tapered"}], "its name must be"),
        ([FOUR | {"design": "dish"}], "one of shaped"),
        ([FOUR | {"aperture_wavelengths": 999}], "'4 λ'.* from 0.5 to 200"),
        ([FOUR | {"sinr_req_db": 5}], "sinr_req_db is not its to set"),
        ([FOUR | {"aperture": 5}], "Did you mean aperture_"),
        ([{"name": "A", "design": "imported"}], "needs the pattern"),
        ([FOUR | {"name": str(n)} for n in range(13)], "up to 12"),
        (FOUR, "a list"),
        (["4 λ"], "a list"),
    ],
)
def test_a_bad_candidate_is_named(candidates, cause):
    with pytest.raises(InputError, match=cause):
        Scenario.parse({"candidates": candidates})


def test_names_are_numbered_to_be_free():
    assert [free_name("A", []), free_name("A", ["A", "A (2)"])] == ["A", "A (3)"]

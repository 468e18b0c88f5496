import json
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.kit.state.document import Document
from components.kit.state.request import Request
from components.kit.state.view import View
from engine import Scenario
from engine.inputs.fields import as_text
from engine.inputs.scenario_file import Heading
from engine.patterns.store import PATTERN, encode, store
from tests.longest import as_version_2, longest_document
from tests.servers import ROOT
from tests.strategies import scenarios

FIXTURES = ROOT / "tests" / "fixtures"
titles = st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=50)


@pytest.mark.slow
@given(scenarios(), st.none() | scenarios(), titles)
def test_an_address_restores_everything(scenario, baseline, title):
    document = Document(scenario, View(tab="paper", beam=3, azimuth_deg=12.5), Heading(title=title), baseline)
    assert Document.at(document.address) == (document, [])


@pytest.mark.parametrize(
    ("bad", "named"),
    [("seed=-1", "seed"), ("colour=red", "colour"), ("tab=x", "tab"),  ("coverage_half_angle_deg=70", "limb"),
     ("c1=A&c1.design=x", "its design"),
     ("pin.seed=x", "baseline: Random seed"), ("v=99", "newer"), ("v=3&pin.candidates=1", "baseline: candidates must"),
     ("seed=1&seed=0", "twice"), ("title=%0A", "title")],
)  # fmt: skip
def test_a_bad_key_is_named_and_the_rest_loads(bad, named):
    document, (notice,) = Document.at(f"?sinr_req_db=5&{bad}")
    assert document.scenario == Scenario(sinr_req_db=5)
    assert named in notice


def test_a_link_whose_altitude_passes_the_limb_keeps_the_elevation_and_says_so():
    document, (notice,) = Document.at("?altitude_km=2000")
    assert document.scenario.altitude_km == 2000
    assert document.scenario.min_elevation_deg == pytest.approx(Scenario().min_elevation_deg, abs=0.01)
    assert "minimum elevation was kept" in notice


def test_fields_that_are_valid_only_together_are_accepted_together():
    document, problems = Document().edited({"altitude_km": "2000", "coverage_half_angle_deg": "45"})
    assert (document.scenario.altitude_km, problems) == (2000, {})


@pytest.mark.slow
def test_the_longest_document_is_read_whole_in_this_format_and_the_last():
    document = longest_document()
    assert len(document.address) > 25_000
    assert all(as_text(value) for _, value in document.scenario)  # no list is left empty
    for address in (document.address, as_version_2(document)):
        outcome = Request(address=address).outcome()
        assert (outcome.document, outcome.notices) == (document, [])
    assert Document(view=document.view).with_file(document.file.encode()) == (document, [])


@pytest.mark.parametrize(
    ("baseline", "named"),
    [([1], "baseline must hold"), ({"seed": -1}, "baseline: Random seed"),
     ({"candidates": [[2]]}, "candidates must list"), ({"c1": None}, "In the baseline"), ({"colour": 1}, "colour")],
)  # fmt: skip
def test_a_files_bad_baseline_is_named_and_the_rest_loads(baseline, named):
    document, (notice,) = Document().with_file(json.dumps({"sinr_req_db": 5, "baseline": baseline}).encode())
    assert (named in notice, document.scenario.sinr_req_db) == (True, 5)


def test_a_files_baseline_may_have_whole_numbers_with_a_point():
    data = b'{"candidates": [{"name": "A", "design": "tapered"}], "baseline": {"candidates": [1.0]}}'
    document, notices = Document().with_file(data)
    assert (document.baseline, notices) == (document.scenario, [])


def test_a_file_without_a_baseline_is_compared_with_the_pinned_one():
    assert Document(baseline=Scenario(seed=1)).with_file(b"{}")[0].baseline is None  # another study's pin


def test_pin_adds_one_key_and_each_later_change_one_more():
    steps = [step for n in range(12) for step in ({"aperture_wavelengths": 2 + n}, {"keep": "tapered"})]
    address = Request(address="", steps=steps).outcome().document.address

    def pinned_keys(*later):
        after = Request(address=address, steps=[{"pin": True}, *later]).outcome().document.address
        return after[after.index("&pin=") :]

    assert pinned_keys() == "&pin=1"
    assert pinned_keys({"edge_taper_db": 10}) == "&pin=1&pin.edge_taper_db=20"
    assert pinned_keys({"candidate": "Tapered 5 λ", "action": "hide"}) == "&pin=1&pin.c4.hidden=False"
    assert pinned_keys({"candidate": "Tapered 13 λ", "action": "remove"}) == (
        "&pin=1&pin.candidates=1,2,3,4,5,6,7,8,9,10,11,0&pin.c12=Tapered+13+%CE%BB&pin.c12.design=tapered"
    )


line_up_steps = st.lists(
    st.sampled_from([{"keep": "tapered"}, {"keep": "shaped"}, {"designs": []}, {"designs": ["shaped", "tapered"]}])
    | st.fixed_dictionaries({"aperture_wavelengths": st.integers(2, 4), "seed": st.integers(0, 1)})
    | st.fixed_dictionaries(
        {
            "candidate": st.sampled_from(["Tapered 3.5 λ", "Tapered 3.5 λ (2)", "GA-shaped 37 el.", "A", "B"]),
            "action": st.sampled_from(["remove", "hide", "show", "load", "rename"]),
            "text": st.sampled_from("AB"),
        }
    ),
    max_size=8,
)


@pytest.mark.slow
@given(line_up_steps, line_up_steps)
def test_a_baseline_is_restored_whatever_became_of_its_candidates(before, after):
    steps = [{"keep": "tapered"}, {"keep": "shaped"}, *before, {"pin": True}, *after]
    document = Request(address="", steps=steps).outcome().document
    assert Document.at(document.address) == Document(view=document.view).with_file(document.file.encode())
    assert Document.at(document.address) == (document, [])


# The fixtures were saved by the format version that they name. Never regenerate them: they stand for what users hold.


def assert_has(scenario, name):
    values = json.loads((FIXTURES / name).read_text(encoding="utf-8"))
    values = {key: value for key, value in values.items() if key not in ("version", "title", "baseline")}
    opened = scenario.model_dump(mode="json", include=set(values))
    for kept, saved in zip(opened.pop("candidates", []), values.pop("candidates", []), strict=True):
        later = {name: value for name, value in Scenario().model_dump(mode="json").items() if name not in saved}
        assert kept == saved | {name: later[name] for name in kept.keys() - saved.keys()}
    assert opened == values


def test_version_1_link_and_file_open_whole():
    document, notices = Document.at((FIXTURES / "link-v1.txt").read_text().strip())
    assert notices == []
    assert_has(document.scenario, "scenario-v1.json")
    assert_has(document.baseline, "omitted-v1.json")
    assert dict(document.view).items() >= {"tab": "tradeoffs", "beam": 3, "projection": "km"}.items()
    from_file, notices = Document().with_file((FIXTURES / "scenario-v1.json").read_bytes())
    assert (from_file.scenario, from_file.heading.title, notices) == (document.scenario, "评审 <3>", [])
    assert document.heading == from_file.heading


def test_what_version_1_omits_keeps_its_value():
    assert_has(Document.at("?v=1")[0].scenario, "omitted-v1.json")
    assert_has(Document().with_file(b'{"version": 1}')[0].scenario, "omitted-v1.json")


def test_a_version_1_pattern_opens_whole(data_folder):
    (path,) = FIXTURES.glob("*.pattern")
    (data_folder / "patterns").mkdir(parents=True)
    shutil.copy(path, data_folder / "patterns")
    pattern = store.load(path.stem)
    (grid,) = pattern.grids
    assert grid.gain_db_at(np.array([[0, 0, 1], [np.sin(np.pi / 15), 0, np.cos(np.pi / 15)]])) == pytest.approx(
        [17, 14]
    )
    assert store.write(encode(pattern), PATTERN) == path.stem


def test_version_2_link_and_file_open_whole():
    document, notices = Document.at((FIXTURES / "link-v2.txt").read_text().strip())
    from_file, of_file = Document().with_file((FIXTURES / "scenario-v2.json").read_bytes())
    assert_has(document.scenario, "scenario-v2.json")
    assert (from_file.scenario, notices, of_file) == (document.scenario, [], [])
    assert document.baseline == document.scenario.replace(sinr_req_db=5)


def test_version_3_link_and_file_open_whole():
    document, notices = Document.at((FIXTURES / "link-v3.txt").read_text().strip())
    from_file, of_file = Document().with_file((FIXTURES / "scenario-v3.json").read_bytes())
    assert_has(document.baseline, "scenario-v2.json")  # it was pinned, and then changed
    assert_has(document.scenario, "scenario-v3.json")
    assert (from_file, notices, of_file) == (document, [], [])


def test_version_4_link_and_file_open_whole():
    document, notices = Document.at((FIXTURES / "link-v4.txt").read_text().strip())
    from_file, of_file = Document().with_file((FIXTURES / "scenario-v4.json").read_bytes())
    assert_has(document.scenario, "scenario-v4.json")
    assert (document.scenario.satellites, document.baseline.satellites) == (66, None)
    assert (from_file, notices, of_file) == (document, [], [])


def test_version_5_link_and_file_open_whole():
    document, notices = Document.at((FIXTURES / "link-v5.txt").read_text().strip())
    from_file, of_file = Document(view=document.view).with_file((FIXTURES / "scenario-v5.json").read_bytes())
    assert_has(document.scenario, "scenario-v5.json")
    assert (document.scenario.market, document.baseline.market) == (("Kenya", "Uganda"), ("Kenya",))
    assert (from_file, notices, of_file) == (document, [], [])

import base64
import json

import pytest

from components.kit.state.columns import columns_of
from components.kit.state.document import Document
from components.kit.state.request import Request
from engine import Scenario, import_pattern
from tests import pattern_files as files


def after(*steps, address=""):
    return Request(address=address, steps=list(steps)).outcome()


def names(outcome):
    return [each.name for each in outcome.document.scenario.candidates]


def test_keep_rename_hide_load_and_remove():
    steps = [{"keep": "tapered"}, {"aperture_wavelengths": 4}, {"keep": "tapered"}, {"keep": "tapered"}]
    assert names(after(*steps)) == ["Tapered 3.5 λ", "Tapered 4 λ", "Tapered 4 λ (2)"]
    for name, action in zip(names(after(*steps)), ("load", "rename", "hide"), strict=True):
        steps.append({"candidate": name, "action": action, "text": "a&b=c, 卫星"})
    document = after(*steps).document
    assert document.scenario.aperture_wavelengths == 3.5
    assert [each.name for each in columns_of(document.scenario)][2:] == ["Tapered 3.5 λ", "a&b=c, 卫星"]
    assert Document.at(document.address) == (document, [])
    assert len(names(after(*steps, {"candidate": "Tapered 3.5 λ", "action": "remove"}))) == 2


THREE = "?" + "&".join(f"c{n}={name}&c{n}.design=tapered" for n, name in enumerate("ABC", 1))


def act(action, name, text=""):
    return {"candidate": name, "action": action, "text": text}


def test_steps_from_a_list_that_is_not_redrawn_yet_reach_the_candidates_that_were_clicked():
    assert names(after(act("remove", "A"), act("remove", "B"), address=THREE)) == ["C"]
    assert names(after(act("remove", "A"), act("remove", "A"), address=THREE)) == ["B", "C"]  # a double click
    assert names(after(act("rename", "A", "B"), act("remove", "A"), address=THREE)) == ["B", "C"]
    first = after(act("rename", "A", "D"), address=THREE)
    second = Request(address=first.document.address, renamed=first.renamed, steps=[act("remove", "A")]).outcome()
    assert (names(second), second.renamed) == (["B", "C"], {})


@pytest.mark.parametrize(("removed", "key"), [("A", "c1"), ("B", ""), ("C", "c2")])
def test_the_earths_map_stays_with_its_candidate(removed, key):
    assert after(act("remove", removed), address=f"{THREE}&orbit_design=c2").document.view.orbit_design == key


def test_a_blank_name_and_a_thirteenth_candidate_are_refused_with_the_reason():
    blank = after({"keep": "shaped"}, {"candidate": "GA-shaped 37 el.", "action": "rename", "text": " "})
    assert (names(blank), "needs a name" in blank.notices[0]) == (["GA-shaped 37 el."], True)
    assert "Remove one first" in after(*[{"keep": "tapered"}] * 13).notices[0]


def test_six_shown_designs_have_six_pens():
    for designs in (["tapered"], ["shaped", "tapered", "optimised"], []):
        columns = columns_of(after(*[{"keep": "tapered"}] * 6, {"designs": designs}).document.scenario)[:6]
        assert len({each.pen for each in columns}) == 6


@pytest.fixture
def imports(tmp_path):
    (tmp_path / "horn.csv").write_text(files.round_beam())
    patterns = (import_pattern(Scenario(), tmp_path / "horn.csv", peak_dbi=peak).pattern for peak in (15, 16))
    return [{"pattern": each, "pattern_name": name} for each, name in zip(patterns, ("a.csv", "b.csv"), strict=True)]


def shown(outcome):
    return [
        (each.key, each.name) for each in columns_of(outcome.document.scenario, outcome.document.view.pattern_name)
    ][2:]


def test_every_import_becomes_a_candidate_once(imports):
    a, b = ({"imported": each} for each in imports)
    assert shown(after(a)) == [("c1", "a.csv")]
    assert shown(after(a, b, {"candidate": "a.csv", "action": "hide"}, a, b)) == [("c1", "a.csv"), ("c2", "b.csv")]
    loaded = a, b, {"candidate": "a.csv", "action": "load"}
    again = after(*loaded, {"keep": "imported"})
    assert (names(again), again.notices) == (["a.csv", "b.csv"], ["It is kept already, as “a.csv”."])
    assert len(names(after(*loaded, {"rings": "1,6"}, {"keep": "imported"}))) == 3
    assert shown(after(*loaded, {"forget": imports[0]["pattern"]})) == [("c1", "b.csv")]


def test_importing_a_pattern_again_says_that_it_is_here(imports):
    first, again = {"imported": imports[0]}, {"imported": imports[0] | {"was_stored": True, "pattern_name": "copy.csv"}}
    assert after(first, again).notices == ["That pattern is here already, as “a.csv”."]
    assert after(first, act("hide", "a.csv"), again).notices == after(again).notices == []


def test_a_released_links_live_import_stays_beside_a_new_one(imports):
    address = f"v=2&designs=shaped,tapered,imported&pattern={imports[0]['pattern']}&pattern_name=a.csv"
    a, b = ({"imported": each} for each in imports)
    assert shown(after(a, address=address)) == [("imported", "Imported")]
    assert shown(after(b, address=address)) == [("imported", "a.csv"), ("c1", "b.csv")]
    assert names(after(b, {"candidate": "b.csv", "action": "load"}, address=address)) == [
        "b.csv",
        "a.csv",
    ]  # none is lost


def test_a_bad_candidate_in_a_file_costs_no_other():
    file = {"designs": [], "candidates": [{"name": "A", "design": "x"}, {"name": "B", "design": "tapered"}], "seed": -1}
    outcome = after({"file": base64.b64encode(json.dumps(file).encode()).decode()})
    assert (names(outcome), outcome.document.scenario.designs, len(outcome.notices)) == (["B"], (), 2)


def test_the_switch_sets_four_fields_and_back_again():
    assert after({"model": "real"}).document.scenario == Scenario().real_system()
    assert after({"model": "real"}, {"model": "paper"}).document.scenario == Scenario()


def test_a_refused_value_becomes_valid_with_a_later_step():
    beyond_the_limb = {"coverage_half_angle_deg": "70"}
    refused = after(beyond_the_limb, {"pin": True})
    assert (refused.refused, refused.groups) == (beyond_the_limb, {"Orbit and cells"})
    assert after(beyond_the_limb, {"altitude_km": 300}).document.scenario.coverage_half_angle_deg == 70


def test_no_two_columns_have_one_name():
    kept = after(
        {"keep": "tapered"},
        {"keep": "shaped"},
        {"candidate": "GA-shaped 37 el.", "action": "rename", "text": "Tapered"},
    )
    assert [each.name for each in columns_of(kept.document.scenario)] == [
        *("GA-shaped 37 el.", "Tapered 3.5 λ (live)", "Tapered 3.5 λ", "Tapered")
    ]

"""An adopted design's question in links, files, slides and reports, against `evaluate` at sizes typed in."""

import json
import re
from dataclasses import replace

import pytest

from components.design.adopting import as_adopted
from components.design.answer import answer
from components.design.charts import COSTS, MAPS, SIZING
from components.design.requirement import requirement_banner
from components.design.state import requirements_of, searched
from components.exports.files import exported
from components.kit.figures.style import Look
from components.kit.state.document import Document
from components.kit.state.study import Study
from engine import evaluate_orbit
from tests.components import design_cases as cases
from tests.components.design_cases import ALONE as ASKING
from tests.components.design_cases import IN_ORBIT, after, at_three_sizes, plain, said_in
from tests.components.figures.plots import said_on, values
from tests.components.orbit_studies import study_at
from tests.page_client import ask
from tests.servers import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def adopted():
    return cases.adopted(ASKING)


def assert_states_the_question(said, document):
    smaller, nominal, larger = (each.users_total for each in at_three_sizes(document.scenario.alone("tapered")))
    lowest = min(smaller, nominal, larger)
    assert lowest >= 4000
    assert re.search(r"\d beams from a [\d.]+ m aperture carry 4,000 users per satellite, with a margin of", said)
    facts = "Asked 4,000 users per satellite", f"at least {lowest:,} users", "worst of ±3%", "The search had finished"
    assert all(fact in said for fact in (*facts, f"{nominal:,}"))


@pytest.mark.parametrize("name", ["slide.figure", "short-report.html", "report.html"])
def test_the_slide_and_both_reports_state_the_question_and_its_answer(adopted, name):
    quick = after(adopted.address, {"frontier": "off", "ranking": "off"})
    assert_states_the_question(said_in(name, quick), adopted)


def test_on_the_design_tab_present_and_export_show_the_answer(adopted):
    asking = study_at(ASKING)
    assert_states_the_question(said_in("slide.figure", asking.document), adopted)
    assert_states_the_question(said_in("short-report.html", asking.document), adopted)
    saved, notices = Document().with_file(exported("scenario.json", asking))
    assert (saved.scenario, saved.question, notices) == (adopted.scenario, adopted.question, [])


def test_back_on_design_an_adopted_answer_keeps_its_question_and_its_model():
    back = after(cases.adopted(IN_ORBIT).address, {"tab": "design"})
    result = evaluate_orbit(back.scenario.alone("tapered")).designs["tapered"]
    for said in (plain(answer(Study(back))), said_in("slide.figure", back), said_in("short-report.html", back)):
        assert "carry 2,500 users per satellite among 216" in said and f"{result.users_per_satellite:,}" in said
    assert f"{result.single_satellite_users:,}" not in said_in("slide.figure", back)


def test_the_map_of_an_answer_in_orbit_has_the_peak_of_its_table():
    study = study_at(IN_ORBIT)
    tabled = float(re.search(r"Peak outage ≤ 30% ([\d.]+)%", plain(answer(study)))[1])
    mapped = float(re.search(r"Peak ([\d.]+)%", said_on(MAPS.figure(study, Look())))[1])
    assert mapped == pytest.approx(tabled, abs=0.5)


def test_before_a_search_the_chart_is_in_the_model_that_will_judge(monkeypatch):
    cases.sweeping(monkeypatch, 7)
    study = Study(after(IN_ORBIT, {"search": "off", "sizing": "tapered", "designs": ["tapered"]}))
    curve = SIZING.figure(study, Look())["data"][0]
    clicked = after(study.document.address, curve["customdata"][0]).scenario
    users = evaluate_orbit(clicked).designs["tapered"].users_per_satellite
    assert values(curve["y"]).tolist() == [users] and "216 satellites" in SIZING.note(study)


def test_a_runner_up_or_a_point_of_a_chart_is_not_called_what_the_search_found():
    study = cases.search_study()
    point = after(study.document.address, COSTS.on_click(study, {}, {"customdata": 0}))
    state = searched(study)
    other = state.found.conventional
    runner_up = as_adopted(study, other, state._replace(found=replace(state.found, runners_up=(other,)))).document
    for document, role in ((runner_up, "A runner-up"), (point, "A point of a chart")):
        said = said_in("slide.figure", document)
        assert f"{role}, and not the search's best" in said and "The search's best" not in said


def test_the_question_survives_a_link_and_a_file(adopted):
    assert adopted.question.asked.users == 4000
    assert Document.at(adopted.address) == (adopted, [])
    assert Document(view=adopted.view).with_file(adopted.file.encode()) == (adopted, [])


@pytest.mark.parametrize(("sinr_db", "state"), [(3.5, "still carry"), (5, "no longer met")])
def test_once_a_control_changes_they_say_whether_it_is_still_met(adopted, client, sinr_db, state):
    changed = after(adopted.address, {"sinr_req_db": sinr_db})
    lowest = min(each.users_total for each in at_three_sizes(changed.scenario.alone("tapered")))
    assert (lowest >= 4000) == (state == "still carry")
    for name in ("slide.figure", "short-report.html"):
        said = said_in(name, changed)
        assert "The controls have changed since" in said and state in said and f"{lowest:,}" in said
    banner = ask(client, address=changed.address).text("compare-requirement")
    assert ("no longer met" in banner, "4,000 users" in banner) == (state != "still carry", True)


def test_an_aperture_moved_within_its_tolerance_is_told_that_the_tolerance_moves_with_it(adopted):
    """2% smaller, the cards still show over 4,000 users, but 3% smaller again they would not."""
    moved = after(adopted.address, {"aperture_wavelengths": round(0.98 * adopted.scenario.aperture_wavelengths, 3)})
    smaller, nominal, _ = at_three_sizes(moved.scenario.alone("tapered"))
    assert smaller.users_total < 4000 <= nominal.users_total
    banner = requirement_banner(Study(moved))
    assert "±3% is taken round the new size" in banner and "flawed" in banner and "no longer" not in banner


def test_a_design_that_fails_only_over_its_tolerance_is_not_said_to_have_a_new_size(adopted):
    moved = after(adopted.address, {"sinr_req_db": 4.05})
    smaller, nominal, _ = at_three_sizes(moved.scenario.alone("tapered"))
    assert smaller.users_total < 4000 <= nominal.users_total
    banner = requirement_banner(Study(moved))
    assert "only at its nominal size" in banner and "new size" not in banner


def test_a_command_says_when_a_change_breaks_the_requirement(adopted, command, tmp_path):
    (path := tmp_path / "best.json").write_text(adopted.file, encoding="utf-8")
    assert command("evaluate", path)[2] == ""
    assert "4,000 users per satellite is no longer met" in command("evaluate", path, "--set", "sinr_req_db=5")[2]


@pytest.mark.parametrize(
    ("edits", "flaw"),
    [
        ({"constellation": "52:48/8/1"}, "the coverage has gaps"),
        ({"aperture_wavelengths": 6.5}, "each satellite has a dead spot at nadir"),
    ],
)
def test_a_requirement_that_is_met_only_by_leaving_users_out_says_so_at_once(edits, flaw):
    changed = after((FIXTURES / "link-v4-question.txt").read_text().strip(), edits)
    banner = requirement_banner(Study(changed))
    assert "still carry 20,000" in banner and f"But {flaw}." in banner and "flawed" in banner


def test_a_sheet_of_a_satellite_alone_says_that_its_design_was_judged_in_orbit():
    document, _ = Document.at((FIXTURES / "link-v4-question.txt").read_text().strip())
    assert "These figures are for a satellite alone" in exported("results.csv", Study(document)).decode()


def test_a_question_whose_design_is_gone_is_not_called_met(adopted):
    said = said_in("slide.figure", after(adopted.address, {"designs": []}))
    assert "the requirement is not checked" in said and "with a margin" not in said


def test_a_question_can_be_forgotten(adopted):
    forgotten = after(adopted.address, {"answered": None})
    assert (forgotten.question, forgotten.scenario) == (None, adopted.scenario)


@pytest.mark.parametrize(
    ("question", "cause"),
    [("20000", "must be like"), ({"asked": [1]}, "names with their values"), ({"asked": {"users": -1}}, "Users per")],
)
def test_a_files_bad_question_is_named_and_the_rest_loads(question, cause):
    document, (notice,) = Document().with_file(json.dumps({"sinr_req_db": 5, "question": question}).encode())
    assert (cause in notice, document.question, document.scenario.sinr_req_db) == (True, None, 5)


def test_a_version_4_link_and_file_with_a_question_open_whole_and_unchanged():
    document, notices = Document.at((FIXTURES / "link-v4-question.txt").read_text().strip())
    from_file, of_file = Document(view=document.view).with_file((FIXTURES / "scenario-v4-question.json").read_bytes())
    assert (from_file, notices, of_file) == (document, [], [])
    asked, found = document.question.asked, document.question.found
    assert (asked.users, asked.is_in_orbit, asked.tolerance, found.beams) == (20_000, True, 0.03, 23)
    assert not document.question.is_changed(document.scenario)


def test_a_file_opens_the_design_tab_on_its_question():
    document, _ = Document().with_file((FIXTURES / "scenario-v4-question.json").read_bytes())
    assert requirements_of(Study(document)) == document.question.asked.replace(reserve=0)

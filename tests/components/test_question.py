"""An adopted design's question in links, files, slides and reports, against `evaluate` at sizes typed in."""

import html
import json
import re

import pytest

from components.design.adopting import answer_or_itself
from components.design.requirement import requirement_banner
from components.exports.files import exported
from components.kit.state.document import Document
from components.kit.state.study import Study
from tests.components.design_cases import after, at_three_sizes
from tests.components.figures.plots import said_on
from tests.components.orbit_studies import study_at
from tests.page_client import ask
from tests.servers import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
ASKING = "?v=4&tab=design&sizing=off&design_orbit=off&total_needed=4000&terminal_eirp_dbm=29&search=answer"


@pytest.fixture(scope="module")
def adopted():
    return answer_or_itself(study_at(ASKING)).document


def said_in(name, document):
    """The words of an export, with plain spaces."""
    data = exported(name, Study(document))
    if name.endswith(".figure"):
        return said_on(data)
    body = data.decode().partition("<body>")[2].partition("<script")[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


def assert_states_the_question(said, document):
    smaller, nominal, larger = (each.users_total for each in at_three_sizes(document.scenario.alone("tapered")))
    lowest = min(smaller, nominal, larger)
    assert lowest >= 4000
    assert re.search(r"\d beams from a [\d.]+ m aperture carry 4,000 users per satellite, with a margin of", said)
    facts = "Asked 4,000 users per satellite", f"at least {lowest:,} users", "±3% in size", "The search had finished"
    for fact in (*facts, f"a margin of {nominal / 4000 - 1:.1%}", f"It carries {nominal:,} users"):
        assert fact in said


@pytest.mark.parametrize(
    "name", ["slide.figure", "short-report.html", pytest.param("report.html", marks=pytest.mark.slow)]
)
def test_the_slide_and_both_reports_state_the_question_and_its_answer(adopted, name):
    quick = after(adopted.address, {"frontier": "off", "ranking": "off"})
    assert_states_the_question(said_in(name, quick), adopted)


def test_on_the_design_tab_present_and_export_show_the_answer(adopted):
    asking = study_at(ASKING)
    assert_states_the_question(said_in("slide.figure", asking.document), adopted)
    assert_states_the_question(said_in("short-report.html", asking.document), adopted)
    saved, notices = Document().with_file(exported("scenario.json", asking))
    assert (saved.scenario, saved.question, notices) == (adopted.scenario, adopted.question, [])


def test_the_question_survives_a_link_and_a_file(adopted):
    assert adopted.question.asked.users == 4000
    assert Document.at(adopted.address) == (adopted, [])
    assert Document(view=adopted.view).with_file(adopted.file.encode()) == (adopted, [])


@pytest.mark.parametrize(("sinr_db", "state"), [(3.5, "still met"), (5, "no longer met")])
def test_once_a_control_changes_they_say_whether_it_is_still_met(adopted, client, sinr_db, state):
    changed = after(adopted.address, {"sinr_req_db": sinr_db})
    lowest = min(each.users_total for each in at_three_sizes(changed.scenario.alone("tapered")))
    assert (lowest >= 4000) == (state == "still met")
    for name in ("slide.figure", "short-report.html"):
        said = said_in(name, changed)
        assert f"The controls have changed since, and the requirement is {state}" in said and f"{lowest:,}" in said
    banner = ask(client, address=changed.address).text("compare-requirement")
    assert ("no longer met" in banner, "4,000 users" in banner) == (state != "still met", True)


def test_a_command_says_when_a_change_breaks_the_requirement(adopted, command, tmp_path):
    (path := tmp_path / "best.json").write_text(adopted.file, encoding="utf-8")
    assert command("evaluate", path)[2] == ""
    assert "4,000 users per satellite is no longer met" in command("evaluate", path, "--set", "sinr_req_db=5")[2]


@pytest.mark.slow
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

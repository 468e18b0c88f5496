"""A search's sentences, command, exports and adoption, against the engine's numbers."""

import csv
import io
import json
import re

import pytest

from components.exports.report import report_html
from components.exports.spreadsheets import as_csv
from components.figures.design import answer_maps, cost_curves, priced
from components.figures.style import Look
from components.state.designing import adopting, searched
from components.state.document import Document
from components.state.request import Request
from components.state.study import Study
from components.text import caveats
from components.text import design as text
from engine import Scenario, evaluate
from engine.design.requirements import Requirements
from engine.design.search import search
from engine.inputs.scenario_file import read_scenario_file

SEVEN = "?v=3&tab=design&sizing=off&design_for=beams&design_beams=7&max_size_m=0.6&terminal_eirp_dbm=29&search=on"
REAL = Scenario(designs="tapered").real_system()


def study_at(address):
    document, notices = Document.at(address)
    assert not notices
    return Study(document)


def after(address, *steps):
    outcome = Request(address=address, steps=json.loads(json.dumps(steps))).outcome()
    assert not outcome.errors and not outcome.notices
    return outcome.document


def test_the_command_prints_a_file_that_gives_the_sentences_numbers(command, tmp_path):
    status, output, errors = command("design", "--beams", 7, "--max-size-m", 0.6, "--set", "terminal_eirp_dbm=29")
    assert (status, "Best so far" in errors or "Nearest so far" in errors) == (0, True)
    assert "changes your scenario to the real system, even traffic and the strongest beam serving" in errors
    (path := tmp_path / "best.json").write_text(output)
    result = command("evaluate", path, "--json")[1]["designs"]["tapered"]
    assert re.search(f"Best found: 7 beams .* carry {result['users_total']:,} users", errors)
    assert read_scenario_file(output.encode()).values["traffic"] == "even"


def test_the_command_exits_with_1_if_none_will_do_and_2_for_bad_input(command):
    status, output, errors = command("design", "--beams", 7, "--worst-place", 0.04)
    assert (status, output) == (1, "")
    assert re.search("No design was found with 7 beams. The limit of 4% on the worst place stands.* Nearest: ", errors)
    status, _, errors = command("design", "--users", "many")
    assert (status, "Users in total (users) must be" in errors) == (2, True)


@pytest.mark.parametrize(
    ("fields", "asked", "words"),
    [
        (
            {"terminal_eirp_dbm": 29},
            {"users": 6000, "max_size_m": 0.3},
            "size limit of 0.3 m stands in the way: without",
        ),
        ({"terminal_eirp_dbm": 10}, {"beams": 7}, "with 7 beams. The link stands in the way"),
        ({"terminal_eirp_dbm": 45, "coverage_half_angle_deg": 20}, {"users": 1}, "1 user: 1 beam from a"),
    ],
)
def test_sentences(fields, asked, words):
    scenario, asked = REAL.replace(**fields), Requirements(**asked)
    found = search(scenario, asked)
    sentence = text.answer(scenario, asked, found)
    assert words in " ".join(sentence.split())
    assert all(
        f"{each.users_total:,} user" in sentence
        for each in (found.best, found.nearest, found.eased)
        if each and each.users and each != found.current
    )


@pytest.mark.parametrize("typed", ["20000", "20,000", " 20 000", "2e4"])
def test_users_can_be_typed_as_the_page_writes_them(typed):
    assert after(SEVEN, {"total_needed": typed}).view.total_needed == 20_000


def test_adopting_loses_nothing_and_scolds_nothing():
    study = study_at(SEVEN)
    found = searched(study).finished()
    document = after(SEVEN, adopting(study, found.best, found.current))
    assert (document.view.tab, document.view.search) == ("compare", "off")
    assert document.scenario.alone("tapered") == found.best.scenario
    results = evaluate(document.scenario)
    assert [(each.design, each.hidden) for each in document.scenario.candidates] == [
        ("tapered", False),
        ("shaped", True),
    ]
    assert results.candidates["Before: Tapered 3.5 λ"].users == pytest.approx(found.current.users)
    assert f"{found.best.users_total / found.current.users_total:.2f}×" in text.gain(found)
    assert not list(caveats.fit_caveats(document.scenario))


def test_adopting_again_keeps_each_earlier_design_once():
    address = SEVEN
    for beams in (7, 6, 6):  # the last answer is the present design
        study = study_at(after(address, {"design_beams": beams, "search": "on"}).address)
        found = searched(study).finished()
        document = after(study.document.address, adopting(study, found.best, found.current))
        address = document.address
    assert found.best == found.current
    assert [sum(dict(each.settings)["rings"]) for each in document.scenario.candidates] == [16, 16, 7]


@pytest.mark.parametrize("step", [{"sinr_req_db": 5}, {"worst_place": 0.2}, {"design_for": "users"}])
def test_an_answer_does_not_outlast_its_question(step):
    assert after(SEVEN, {"title": "Mine"}).view.search == "on"
    assert after(SEVEN, step).view.search == "off"


def test_the_sheets_and_figures_hold_the_searchs_numbers():
    study = study_at(SEVEN)
    (best, costs), found = priced(study), searched(study).finished()
    designs, points = (
        list(csv.DictReader(io.StringIO(as_csv(n, study).decode("utf-8-sig")))) for n in ("designs", "costs")
    )
    expected = [best, *found.runners_up, found.current]
    assert [int(row["users_total"]) for row in designs if row["role"]] == [each.users_total for each in expected]
    totals = [str(each.best.users_total) if each.best else "" for each in (*costs.by_size, *costs.by_worst_place)]
    assert [row["users_total"] for row in points] == totals
    clicked = after(SEVEN, cost_curves(study, Look())["data"][0]["customdata"][0]).scenario
    assert clicked.alone("tapered") == next(each.best.scenario for each in costs.by_size if each.best)
    assert sum(trace["type"] == "heatmap" for trace in answer_maps(study, Look())["data"]) == 2


@pytest.mark.slow
def test_the_full_report_has_the_answer_only_if_a_search_was_asked_for():
    quick = "&designs=tapered&frontier=off&ranking=off"
    assert "Best found: 7 beams" in report_html(study_at(SEVEN + quick))
    assert "What each requirement costs" not in report_html(study_at("?v=3&sizing=off" + quick))

"""A search's sentences, command, exports and adoption, against the engine's numbers."""

import re

import pytest

from components.design import sentences as text
from components.design.adopting import adopting
from components.design.figures import mapped
from components.design.state import searched
from components.exports.report import report_html
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.kit.text import caveats
from engine import Scenario, evaluate
from engine.design.requirements import Requirements
from engine.design.search import search
from engine.inputs.scenario_file import read_scenario_file
from tests.components.design_cases import after, lowest_users
from tests.components.orbit_studies import study_at
from tests.page_client import ask

SEVEN = "?v=3&tab=design&sizing=off&design_for=beams&design_beams=7&max_size_m=0.6&terminal_eirp_dbm=29&search=on"
REAL = Scenario(designs="tapered").real_system()
GAP = "constellation=30:40/8/1"


def said(scenario, asked):
    """All that a finished search says, with plain spaces."""
    found = search(scenario, asked)
    sentences = text.finding(asked, found), *text.cautions(asked, found), *text.details(scenario, asked, found)
    return found, " ".join(" ".join(sentences).split())


def adopted(study):
    state = searched(study)
    return after(study.document.address, adopting(study, state.found.best, state.asked, state.found))


@pytest.mark.slow
def test_the_command_prints_a_file_that_gives_the_sentences_numbers(command, tmp_path, cold_cache):
    status, output, errors = command("design", "--beams", 7, "--max-size-m", 0.6, "--set", "terminal_eirp_dbm=29")
    assert (status, "Best so far" in errors or "Nearest so far" in errors) == (0, True)
    assert "changes your scenario to the real system, uniform traffic and the strongest beam serving" in errors
    (path := tmp_path / "best.json").write_text(output)
    result = command("evaluate", path, "--json")[1]["designs"]["tapered"]
    assert f"It carries {result['users_total']:,} users at its nominal size" in errors
    assert re.search("Best found with 7 beams: at least [\\d,]+ users over ±3% in size", errors)
    assert read_scenario_file(output.encode()).values["traffic"] == "even"


@pytest.mark.slow
def test_the_command_exits_with_1_if_none_will_do_and_2_for_bad_input(command):
    status, output, errors = command("design", "--beams", 7, "--worst-place", 0.04)
    assert (status, output) == (1, "")
    assert re.search(
        "(?s)No design was found with 7 beams.*The limit of 4% on the peak outage stands.* Nearest: ", errors
    )
    status, _, errors = command("design", "--users", "many")
    assert (status, "Users per satellite (users) must be" in errors) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "asked", "words"),
    [
        ({"terminal_eirp_dbm": 29}, {"users": 6000, "max_size_m": 0.3}, "size limit of 0.3 m stands in the way: with"),
        ({"terminal_eirp_dbm": 10}, {"beams": 7}, "with 7 beams. The link stands in the way"),
        ({"terminal_eirp_dbm": 45, "coverage_half_angle_deg": 20}, {"users": 1}, ": 1 beam from a"),
        # 3.5 λ at 2 GHz is 0.525 m.
        ({"terminal_eirp_dbm": 31, "frequency_ghz": 2}, {"beams": 7}, "was given, so the search kept to 0.525 m"),
        ({}, {"users": 200_000, "max_size_m": 0.5}, "No antenna could do it. An antenna of 0.5 m keeps"),
        ({}, {"users": 5_000_000}, "No antenna could do it. A design has at most 127 beams"),
        ({}, {"density": 500, "effort": "quick"}, "No antenna could do it"),
    ],
)
def test_sentences(fields, asked, words):
    found, sentences = said(REAL.replace(**fields), Requirements(**asked))
    assert words in sentences
    for each in (found.best, found.nearest, found.eased):
        if each and each.users and each != found.current and "density" not in asked:
            assert f"{each.lowest_users_total:,}" in sentences


@pytest.mark.parametrize(("changes", "is_own"), [({}, False), ({"aperture_wavelengths": 3.2}, True)])
def test_the_baseline_is_the_conventional_design_and_the_users_own_only_if_they_changed_it(changes, is_own):
    scenario = study_at(SEVEN).scenario.replace(**changes)
    found, sentences = said(scenario, searched(study_at(SEVEN)).asked)
    assert ("The conventional design" in sentences, "Your own design" in sentences) == (True, is_own)
    conventional = evaluate(found.conventional.scenario).designs["tapered"]
    assert f"carries {conventional.users_total:,} users" in sentences
    assert f"{found.best.users_total / conventional.users_total:.2f}× as many" in sentences


def test_a_new_page_asks_in_orbit_over_a_tolerance_and_a_released_link_does_neither():
    new, released = Document().view, Document.at(SEVEN)[0].view
    assert [(each.design_orbit, each.tolerance) for each in (new, released)] == [("on", 0.03), ("off", 0)]
    assert Document.at(Document.at(SEVEN)[0].address)[0].view == released


def test_a_link_with_a_search_opens_on_its_answer():
    assert Document.at("?v=3&total_needed=20000&search=on")[0].view.tab == "design"
    assert Document.at(after(SEVEN, {"tab": "compare"}).address)[0].view.tab == "compare"


@pytest.mark.slow
def test_a_conventional_design_that_also_carries_the_users_is_compared_by_size():
    found, sentences = said(REAL.replace(terminal_eirp_dbm=40), Requirements(users=2200))
    best, conventional = found.best, found.conventional
    assert conventional.holds and conventional.scenario != best.scenario
    assert f"The answer is {100 * (1 - best.size_m / conventional.size_m):.1f}% smaller" in sentences
    smaller = conventional.scenario.replace(aperture_wavelengths=0.98 * conventional.size_wavelengths)
    assert lowest_users(smaller) < 2200


def test_a_gap_is_said_before_any_search(client):
    def conditions(keys):
        return ask(client, tab="design", address=f"?v=4&tab=design&sizing=off&{keys}").text("conditions")

    warning = "No antenna mends a gap"
    assert warning in conditions(GAP)
    assert warning not in conditions(f"{GAP}&design_orbit=off")
    assert warning not in conditions("")


def test_compare_warns_of_a_dead_spot_within_the_tolerance():
    scenario = REAL.replace(traffic="even", serving="strongest", rings="1,15", ring_aims_deg="0,38.3")
    larger = evaluate(scenario.replace(aperture_wavelengths=1.03 * 4.7)).designs["tapered"]
    safe, near = (
        " ".join(caveats.warnings(Study(Document(scenario.replace(aperture_wavelengths=each))))) for each in (4.3, 4.7)
    )
    assert larger.has_dead_spot and "a dead spot if the antenna is electrically 3% larger" in near
    assert "dead spot" not in safe


@pytest.mark.parametrize("typed", ["20000", "20,000", " 20 000", "2e4"])
def test_users_can_be_typed_as_the_page_writes_them(typed):
    assert after(SEVEN, {"total_needed": typed}).view.total_needed == 20_000


def test_adopting_loses_nothing_and_scolds_nothing():
    study = study_at(f"{SEVEN}&aperture_wavelengths=3.2&array_elements=19")
    found, document = searched(study).finished(), adopted(study)
    assert (document.view.tab, document.view.search) == ("compare", "off")
    assert document.scenario.alone("tapered") == found.best.scenario
    kept = [(each.name.partition(":")[0], each.design, each.hidden) for each in document.scenario.candidates]
    assert kept == [("Conventional", "tapered", False), ("Before", "tapered", False), ("Before", "shaped", True)]
    before = evaluate(document.scenario).candidates["Before: Tapered 3.2 λ, rings 1,6,9"]
    assert before.users == pytest.approx(found.current.users)
    assert not list(caveats.fit_caveats(document.scenario))


def test_adopting_keeps_no_untouched_default():
    assert [each.name.partition(":")[0] for each in adopted(study_at(SEVEN)).scenario.candidates] == ["Conventional"]


def test_a_design_keeps_its_name_and_colour_through_adopt():
    study = study_at(f"{SEVEN}&aperture_wavelengths=3.2")
    before, later = (
        [(each.name, each.pen) for each in side] for side in (mapped(study).columns, Study(adopted(study)).columns)
    )
    assert before == later and len({name for name, _ in later}) == len({pen for _, pen in later}) == 3


@pytest.mark.slow
def test_adopting_again_keeps_each_earlier_design_once():
    address = SEVEN
    for beams in (7, 6, 6):  # the last answer is the present design
        study = study_at(after(address, {"design_beams": beams, "search": "on"}).address)
        address = adopted(study).address
    earlier = [each for each in study_at(address).scenario.candidates if each.name.startswith("Before")]
    assert searched(study).found.best.scenario == searched(study).found.current.scenario
    assert [sum(dict(each.settings)["rings"]) for each in earlier] == [7]


@pytest.mark.parametrize("step", [{"sinr_req_db": 5}, {"worst_place": 0.2}, {"design_for": "users"}])
def test_an_answer_does_not_outlast_its_question(step):
    assert after(SEVEN, {"title": "Mine"}).view.search == "on"
    assert after(SEVEN, step).view.search == "off"


@pytest.mark.slow
def test_the_full_report_has_the_answer_only_if_a_search_was_asked_for():
    quick = "&designs=tapered&frontier=off&ranking=off"
    assert "Best found with 7 beams" in report_html(study_at(SEVEN + quick))
    assert "What each requirement costs" not in report_html(study_at("?v=3&sizing=off" + quick))

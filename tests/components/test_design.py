"""The Design tab's question, answer, refusals and adoption, against the engine's numbers."""

import re
from dataclasses import replace

import pytest
from pytest import approx

from components.design import sentences as text
from components.design.adopting import mapped
from components.design.answer import answer
from components.design.state import searched, stopping
from components.design.tab import SCREEN
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.kit.text import caveats
from engine import Scenario, evaluate
from engine.design.requirements import Requirements
from engine.design.search import search
from engine.inputs.scenario_file import read_scenario_file
from engine.jobs import Pending
from tests.components import design_cases as cases
from tests.components.design_cases import ALONE, HOPELESS, adopted, after, buttons, plain, said_in
from tests.components.orbit_studies import study_at
from tests.page_client import ask

SEVEN = "?v=3&tab=design&sizing=off&design_for=beams&design_beams=7&max_size_m=0.6&terminal_eirp_dbm=29&search=answer"
TOO_SMALL = f"{ALONE}&max_size_m=0.25&tolerance=0".replace("&effort=quick", "")
REAL = Scenario(designs="tapered").real_system()


def said(scenario, asked):
    """All that a finished search says, with plain spaces."""
    found = search(scenario, asked)
    return found, " ".join(" ".join(text.paragraphs(scenario, asked, found)).split())


@pytest.mark.slow
def test_the_command_prints_a_file_that_gives_the_tables_numbers(command, tmp_path, cold_cache):
    status, output, errors = command("design", "--beams", 4, "--effort", "quick", "--set", "terminal_eirp_dbm=35")
    assert (status, "Best so far" in errors or "Nearest so far" in errors) == (0, True)
    assert "changes your scenario to the real system and the strongest beam serving" in errors
    (path := tmp_path / "best.json").write_text(output)
    result = command("evaluate", path, "--json")[1]["designs"]["tapered"]
    assert f"at the nominal size {result['users_total']:,}; at the worst of ±3%" in errors
    assert re.search("Best found with 4 beams: at least [\\d,]+ users per satellite", errors)
    assert read_scenario_file(output.encode()).values["traffic"] == "even"


@pytest.mark.slow
def test_the_command_exits_with_1_if_none_will_do_and_2_for_bad_input(command):
    status, output, errors = command("design", "--beams", 3, "--worst-place", 0.04, "--set", "terminal_eirp_dbm=35")
    assert (status, output) == (1, "")
    assert re.search("(?s)No design was found with 3.*4% on the peak outage stands.* Nearest: .*Remedy: allow", errors)
    status, _, errors = command("design", "--users", "many")
    assert (status, "Users per satellite (users) must be" in errors) == (2, True)


@pytest.mark.slow
def test_the_answer_is_one_sentence_and_a_table_of_what_evaluate_gives():
    study = study_at(ALONE)
    card, best = answer(study), searched(study).found.best
    smaller, nominal, larger = cases.at_three_sizes(best.scenario)
    lowest = min(each.users_total for each in (smaller, nominal, larger))
    assert re.match(r"Best found for 4,000 users per satellite: \d beams [^:]* aperture\. Requirement", plain(card))
    table = (
        "Requirement Required At the nominal size At the worst of ±3% Margin "
        f"Users per satellite ≥ 4,000 {nominal.users_total:,} {lowest:,}"
    )
    peak = f"Peak outage ≤ 30% {nominal.worst_place_outage:.1%}"
    assert table in plain(card) and peak in plain(card)
    assert float(re.search(rf"{table} ([\d.]+)%", plain(card))[1]) == approx(lowest / 40 - 100, abs=0.05)
    on_slide = said_in("slide.figure", study.document)
    assert all(cell in on_slide for cell in (f"{nominal.users_total:,}", f"{lowest:,}", "≥ 4,000", "≤ 30%"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "asked", "words"),
    [
        ({"terminal_eirp_dbm": 10}, {"beams": 3}, "with 3 beams. The link stands in the way"),
        ({"terminal_eirp_dbm": 45, "coverage_half_angle_deg": 20}, {"users": 1}, ": 1 beam from a"),
        # 3.5 λ at 2 GHz is 0.525 m.
        ({"terminal_eirp_dbm": 35, "frequency_ghz": 2}, {"beams": 3}, "was given, so the search kept to 0.525 m"),
        ({}, {"users": 200_000, "max_size_m": 0.3}, r"An antenna of 0.3 m keeps .* most [\d,]+ users per satellite\."),
        ({}, {"users": 5_000_000}, "No antenna could do it. A design has at most 127 beams"),
        ({"served_latitude_deg": 10}, {"density": 500, "max_size_m": 0.3}, r"most [\d.]+ users per 1,000 km²\."),
    ],
)
def test_sentences(fields, asked, words):
    assert re.search(words, said(REAL.replace(**fields), Requirements(**asked))[1])


@pytest.mark.slow
def test_a_refusal_offers_a_remedy_that_gives_an_answer():
    card = answer(study_at(TOO_SMALL))
    assert "The size limit of 0.25 m stands in the way" in plain(card)
    label, step = next(iter(buttons(card).items()))
    best = searched(Study(after(TOO_SMALL, step))).found.best
    assert label == f"Allow an antenna of {step['max_size_m']:g} m" and best.size_m <= step["max_size_m"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["slide.figure", "short-report.html"])
def test_the_slide_and_the_report_of_a_hopeless_question_are_about_it_and_claim_no_search(name):
    said = said_in(name, study_at(HOPELESS).document)
    assert "No design was found for 200,000 users per satellite" in said and "one quick look" in said
    assert not re.search("had finished|[Tt]he nearest|GA-shaped|paper's model", said)


@pytest.mark.slow
@pytest.mark.parametrize(("changes", "is_own"), [({}, False), ({"aperture_wavelengths": 3.2}, True)])
def test_the_baseline_is_the_conventional_design_and_the_users_own_only_if_they_changed_it(changes, is_own):
    scenario = study_at(SEVEN).scenario.replace(**changes)
    found, sentences = said(scenario, searched(study_at(SEVEN)).asked)
    assert ("The conventional design" in sentences, "Your own design" in sentences) == (True, is_own)
    conventional = evaluate(found.conventional.scenario).designs["tapered"]
    assert f"carries {conventional.users_total:,} users" in sentences
    assert f"{found.best.users_total / conventional.users_total:.2f}× as many" in sentences


@pytest.mark.slow
def test_a_conventional_design_that_also_carries_the_users_is_compared_by_size():
    found, sentences = said(REAL.replace(terminal_eirp_dbm=40), Requirements(users=2200))
    best, conventional = found.best, found.conventional
    assert conventional.holds and conventional.scenario != best.scenario
    assert f"The answer is {100 * (1 - best.size_m / conventional.size_m):.1f}% smaller" in sentences
    smaller = conventional.scenario.replace(aperture_wavelengths=0.98 * conventional.size_wavelengths)
    assert cases.lowest_users(smaller) < 2200


def test_a_new_page_asks_for_subscribers_with_a_reserve_and_released_links_keep_their_meaning():
    views = Document().view, *(Document.at(f"?v={version}&tab=design")[0].view for version in (4, 3))
    assert [(each.design_for, each.design_orbit, each.tolerance, each.reserve) for each in views] == [
        ("subscribers", "on", 0.03, 0.02),
        ("users", "on", 0.03, 0),
        ("users", "off", 0, 0),
    ]
    assert Document.at(Document.at(SEVEN)[0].address) == Document.at(SEVEN)


def test_a_link_with_a_search_opens_on_its_answer():
    assert Document.at("?v=3&total_needed=20000&search=on")[0].view.tab == "design"
    assert Document.at(after(SEVEN, {"tab": "compare"}).address)[0].view.tab == "compare"


def test_a_gap_and_even_traffic_are_said_before_any_search(client):
    def conditions(keys):
        return ask(client, tab="design", address=f"?v=5&tab=design&sizing=off&{keys}").text("conditions")

    gap, even, users = "No antenna mends a gap", "traffic is even", "design_for=users"
    assert gap in conditions(f"{users}&constellation=30:40/8/1")
    assert gap not in conditions(f"{users}&constellation=30:40/8/1&design_orbit=off")
    assert gap not in conditions(users) and even in conditions(users)
    in_market = conditions("market=Nepal&constellation=30:4/2/1&design_system=off")
    assert gap in in_market and even not in in_market


def test_find_is_refused_while_a_box_of_the_question_holds_refused_text():
    address, find = "?v=5&tab=design&design_for=users&total_needed=4000", {"search": "on"}
    refused = cases.outcome_of(address, {"max_size_m": "big"}, find)
    assert refused.document.view.search == "off" and "Largest antenna" in refused.notices[0]
    corrected = cases.outcome_of(address, {"max_size_m": "big"}, find, {"max_size_m": "1"}, find)
    assert (corrected.document.view.search, corrected.notices) == ("on", [])
    assert cases.outcome_of(address, {"total_needed": "x"}, {"design_for": "beams"}, find).document.view.search == "on"


@pytest.mark.slow
def test_cancel_keeps_the_best_so_far_as_an_estimate_even_in_a_link(monkeypatch):
    study = study_at(ALONE)
    state = searched(study)
    running = state._replace(pending=Pending("Searching", 0.5))
    with monkeypatch.context() as patch:
        patch.setattr("components.design.state.searched", lambda _: running)
        stopped = study_at(after(ALONE, stopping(study)).address)
    monkeypatch.setattr("components.design.state.search", None)  # it must not be started again
    assert searched(stopped).found.best.scenario == state.found.best.scenario
    for said in (plain(answer(stopped)), said_in("slide.figure", stopped.document)):
        assert "The search was stopped. Best so far, as an estimate" in said and "had finished" not in said
    assert after(stopped.document.address, {"sinr_req_db": 5}).view.stopped_at == ""
    altered = replace(stopped.document, view=stopped.view.replace(stopped_at="rings=x nothing=1"))
    assert "It had no design yet" in answer(Study(altered))


def test_the_controls_of_what_is_sought_are_live_and_no_others(monkeypatch):
    monkeypatch.setattr("components.design.state.search", None)  # the sidebar must not wait for one

    def reads(keys):
        return SCREEN.reads(study_at(f"?v=5&tab=design&designs=tapered&{keys}"))

    assert "element_exponent" in reads("design_for=users&design_antenna=array") - reads("design_for=users")
    assert "price_per_beam" in reads("market=Nepal&subscribers_needed=9&search=on") - reads("design_system=off")
    assert "served_latitude_deg" in reads("design_for=users") - reads("market=Nepal")


@pytest.mark.slow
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


@pytest.mark.slow
def test_adopting_loses_nothing_and_scolds_nothing():
    address = f"{SEVEN}&aperture_wavelengths=3.2&array_elements=19"
    found, document = searched(study_at(address)).finished(), adopted(address)
    assert (document.view.tab, document.view.search) == ("compare", "off")
    assert document.scenario.alone("tapered") == found.best.scenario
    kept = [(each.name.partition(":")[0], each.design, each.hidden) for each in document.scenario.candidates]
    assert kept == [("Conventional", "tapered", False), ("Before", "tapered", False), ("Before", "shaped", True)]
    before = evaluate(document.scenario.alone(document.scenario.candidates[1])).designs["tapered"]
    assert before.users == approx(found.current.users)
    assert not list(caveats.fit_caveats(document.scenario))


@pytest.mark.slow
def test_adopting_keeps_no_untouched_default():
    assert [each.name.partition(":")[0] for each in adopted(SEVEN).scenario.candidates] == ["Conventional"]


@pytest.mark.slow
def test_a_design_keeps_its_name_and_colour_through_adopt():
    address = f"{SEVEN}&aperture_wavelengths=3.2"
    sides = mapped(study_at(address)).columns, Study(adopted(address)).columns
    before, later = ([(each.name, each.pen) for each in side] for side in sides)
    assert before == later and len({name for name, _ in later}) == len({pen for _, pen in later}) == 3


@pytest.mark.slow
def test_adopting_again_keeps_each_earlier_design_once():
    address = SEVEN
    for beams in (7, 6, 6):  # the last answer is the present design
        asking = after(address, {"design_beams": beams, "search": "answer"}).address
        address = adopted(asking).address
    earlier = [each for each in study_at(address).scenario.candidates if each.name.startswith("Before")]
    found = searched(study_at(asking)).found
    assert found.best.scenario == found.current.scenario
    assert [sum(dict(each.settings)["rings"]) for each in earlier] == [7]


@pytest.mark.parametrize("step", [{"sinr_req_db": 5}, {"worst_place": 0.2}, {"design_for": "users"}])
def test_an_answer_does_not_outlast_its_question(step):
    assert after(SEVEN, {"title": "Mine"}, {"price_per_beam": 1}).view.search == "answer"
    assert after(SEVEN, step).view.search == "off"

"""The Design tab."""

import re

from playwright.sync_api import expect
from pytest import approx

from components.kit.state.document import Document
from tests.engine.design.cases import METRES, in_orbit, over_tolerance
from tests.servers import ROOT


def test_five_clicks_lead_from_users_per_satellite_to_a_slide_that_answers(visit):
    """The worked example. Its search takes about a minute."""
    visitor = visit("?sizing=off")
    visitor.choose("tab", "Design")
    visitor.page.click("#total_needed")
    visitor.page.keyboard.type("20,000", delay=60)
    visitor.press("Find the design")
    visitor.sees("#conditions", "judged among 216 satellites")
    visitor.sees("#answer-sentence", "estimate")
    expect(visitor.page.locator("#answer-sentence")).to_contain_text("Best found for 20,000 users", timeout=400_000)
    visitor.press("Adopt")
    visitor.sees("#orbit-requirement", "carry 20,000 users per satellite")
    visitor.press("Present")
    document, notices = Document.at(visitor.page.url.partition("?")[2])
    scenario = document.scenario.alone("tapered")
    nominal, *ends = (in_orbit(each) for each in (scenario, *over_tolerance(scenario, 0.03, 2)))
    assert (notices, scenario.cell_count <= 23) == ([], True)  # a separate trial took 23
    assert all(each.users_per_satellite >= 20_000 and each.worst_place_outage <= 0.3 for each in (nominal, *ends))
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    beams, size_m = re.search(r"In its constellation of 216 satellites \| (\d+) \| ([\d.]+) m", readme).groups()
    assert (scenario.cell_count, scenario.aperture_wavelengths * METRES) == approx(
        (int(beams), float(size_m)), rel=0.015
    )
    margin = f"a margin of {nominal.users_per_satellite / 20_000 - 1:.1%}"
    for fact in (f"{scenario.cell_count} beams from a", "216 satellites", margin, "±3% in size"):
        visitor.sees("#comparison", fact)


def test_the_best_so_far_shows_until_it_is_cancelled(visit):
    visitor = visit("?v=4&tab=design&design_orbit=off&sizing=off&design_for=beams&design_beams=60&max_size_m=3")
    visitor.press("Find the design")
    visitor.sees("#answer-sentence", "so far")
    visitor.sees("#design-maps", "limiting beam")
    visitor.press("Cancel")
    expect(visitor.page.locator("#found")).to_be_hidden()
    visitor.until(lambda: "search=" not in visitor.page.url)


def test_a_new_requirement_takes_the_old_answer_away_and_a_bad_one_says_why(visit):
    visitor = visit(
        "?v=4&tab=design&design_orbit=off&sizing=off&design_for=beams&design_beams=7&terminal_eirp_dbm=29&search=on"
    )
    visitor.sees("#costs-note", "The most users from 7 beams")
    visitor.type("#max_size_m", "0.01")
    expect(visitor.page.locator("#found")).to_be_hidden()
    visitor.press("Find the design")
    visitor.sees("#conditions", "Largest antenna must be at least 0.1874 m")
    visitor.choose("design_for", "Users")
    visitor.press("Find the design")
    visitor.sees("#conditions", "Say how many users")


def test_the_number_of_beams_fills_in_and_a_click_adopts_a_size(visit):
    visitor = visit("?tab=design&designs=tapered")
    visitor.sees("#sizing-note", "Other cells often carry more")
    beams, users = visitor.plot("sizing", "['x', 'y'].map(axis => plot._fullData[0][axis][6])")
    visitor.click_at("sizing", beams, users)
    visitor.until(lambda: "rings=1,6,12,18" in visitor.page.url)
    visitor.choose("tab", "Compare")
    visitor.sees("#cards", f"{users:,}")

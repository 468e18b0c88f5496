"""The Design tab."""

from playwright.sync_api import expect

from components.state.document import Document
from engine import evaluate


def test_five_clicks_lead_from_a_number_of_users_to_a_slide_with_no_dead_spot(visit):
    visitor = visit("?sizing=off")
    visitor.choose("tab", "Design")
    visitor.page.click("#total_needed")
    visitor.page.keyboard.type("20000")
    visitor.press("Find the design")
    visitor.sees("#conditions", "changes your scenario to the real system")
    visitor.sees("#answer-sentence", "Best found for 20,000 users")
    sentence = visitor.page.inner_text("#answer-sentence")
    visitor.press("Adopt")
    visitor.sees("#cards", "Before: Tapered 3.5 λ")
    visitor.press("Present")
    document, notices = Document.at(visitor.page.url.partition("?")[2])
    result = evaluate(document.scenario.alone("tapered")).designs["tapered"]
    assert (notices, result.has_dead_spot) == ([], False)
    assert result.users_total >= 20_000 and f"{result.users_total:,} users" in sentence
    visitor.sees("#comparison", f"{result.users_total:,}")
    expect(visitor.page.locator("#comparison")).not_to_contain_text("dead spot")
    expect(visitor.page.locator("#comparison")).not_to_contain_text("as long as they are wide")


def test_the_best_so_far_shows_until_it_is_cancelled(visit):
    visitor = visit("?tab=design&sizing=off&design_for=beams&design_beams=60&max_size_m=3")
    visitor.press("Find the design")
    visitor.sees("#answer-sentence", "so far")
    visitor.sees("#design-maps", "Yours now")
    visitor.press("Cancel")
    expect(visitor.page.locator("#found")).to_be_hidden()
    visitor.until(lambda: "search=" not in visitor.page.url)


def test_a_new_requirement_takes_the_old_answer_away_and_a_bad_one_says_why(visit):
    visitor = visit("?tab=design&sizing=off&design_for=beams&design_beams=7&terminal_eirp_dbm=29&search=on")
    visitor.sees("#costs-note", "The most users from 7 beams")
    visitor.type("#max_size_m", "0.01")
    expect(visitor.page.locator("#found")).to_be_hidden()
    visitor.press("Find the design")
    visitor.sees("#conditions", "Largest antenna must be at least 0.1874 m")
    visitor.choose("design_for", "Fewest beams")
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

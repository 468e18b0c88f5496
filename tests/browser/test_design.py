"""The Design tab."""

from playwright.sync_api import expect

from components.kit.state.document import Document
from tests.components.design_cases import ALONE, HOPELESS, SYSTEM


def test_a_market_and_a_number_lead_to_a_system_whose_slide_outlasts_adopt(visit):
    visitor = visit("?v=5&designs=tapered&sizing=off&effort=quick&tolerance=0&design_altitudes_km=1500")
    visitor.choose("tab", "Design")
    visitor.page.click("#market")
    visitor.page.keyboard.type("Rwanda", delay=60)
    visitor.page.get_by_role("option", name="Rwanda").click()
    visitor.page.click("#subscribers_needed")
    visitor.page.keyboard.type("10,000")
    visitor.press("Find the design")
    visitor.sees("#answer-sentence", "Cheapest found for 10,000")
    visitor.sees("#design-maps-note", "10,000 subscribers")
    expect(visitor.page.locator("progress")).to_have_count(0)
    asked, expected = (Document.at(each)[0] for each in (visitor.page.url.partition("?")[2], SYSTEM))
    assert asked.scenario == expected.scenario

    satellites, price = visitor.plot("prices", "['x', 'y'].map(axis => plot._fullData[0][axis].at(-1))")
    visitor.click_at("prices", satellites, price)
    visitor.sees("#market-requirement", f"{satellites} satellites")
    visitor.choose("tab", "Design")
    visitor.sees("#answer-sentence", f"{satellites} satellites")
    visitor.type("#price_per_satellite", "1000")
    visitor.until(lambda: visitor.plot("prices", "plot._fullData[0].y.at(-1)") > 1000 * satellites)
    visitor.press("Present")
    for fact in ("10,000 subscribers in Rwanda", "2% reserve", "Price against satellites"):
        visitor.sees("#comparison", fact)


def test_cancel_keeps_the_best_so_far(visit):
    asked = "design_orbit=off&design_for=beams&design_beams=30&max_size_m=3&effort=thorough"
    visitor = visit(f"?v=4&tab=design&designs=tapered&sizing=off&{asked}")
    visitor.press("Find the design")
    visitor.sees("#answer-sentence", "so far, as an estimate: 30 beams")
    visitor.press("Cancel")
    visitor.sees("#answer-sentence", "so far, as an estimate: 30 beams")
    visitor.sees("#adopt", "Search again")
    visitor.sees("#answer-sentence", "The search was stopped")
    visitor.sees("#design-maps", "limiting beam")


def test_a_new_requirement_takes_the_old_answer_away_and_a_bad_one_starts_no_search(visit):
    visitor = visit(ALONE)
    visitor.sees("#answer", "At the worst of ±3%")
    expect(visitor.page.locator("#effort")).to_be_hidden()
    visitor.type("#max_size_m", "0.01")
    expect(visitor.page.locator("#found")).to_be_hidden()
    visitor.press("Find the design")
    visitor.sees("#conditions", "Largest antenna must be at least 0.1874 m")
    visitor.page.fill("#max_size_m", "big")
    visitor.press("Find the design")
    visitor.sees("#notices", "The search was not started")


def test_a_click_on_a_remedy_asks_again(visit):
    visitor = visit(HOPELESS)
    visitor.sees("#answer", "No antenna could do it")
    visitor.page.locator("#adopt button").first.click()
    visitor.until(lambda: "search=on" in visitor.page.url)
    expect(visitor.page.locator("#answer")).not_to_contain_text("No antenna could do it")


def test_a_click_on_the_sweep_adopts_a_size(visit):
    visitor = visit("?tab=design&designs=tapered")
    visitor.until(lambda: visitor.plot("sizing", "plot._fullData[0]?.x.length > 1"))
    beams, users = visitor.plot("sizing", "['x', 'y'].map(axis => plot._fullData[0][axis][1])")
    visitor.click_at("sizing", beams, users)
    visitor.until(lambda: "rings=1,6&" in visitor.page.url)
    visitor.choose("tab", "Compare")
    visitor.sees("#cards", f"{users:,}")

"""The Market tab."""

import json

from playwright.sync_api import expect

from tests.components.market_studies import FIJI


def test_a_market_is_searched_for_and_a_click_shows_a_moment(visit):
    visitor = visit(FIJI.replace("&market=Fiji", ""))
    visitor.sees("#market-answer", "Choose a market")
    visitor.page.click("#market")
    visitor.page.keyboard.type("india")
    expect(visitor.page.get_by_role("option").first).to_have_text("India")
    visitor.page.keyboard.press("ControlOrMeta+a")
    visitor.page.keyboard.type("fji")
    visitor.page.get_by_role("option", name="Fiji").click()
    visitor.page.keyboard.press("Escape")
    visitor.sees("#market-sentence", "subscribers in Fiji")
    visitor.type("#subscribers", "900,000")
    visitor.sees("#market-sentence", "Your 900,000 are not served")
    visitor.sees("#market-timeline", "Worst beam")
    visitor.click_at("market-timeline", 90, 100)
    visitor.sees("#market-maps-heading", "900,000 subscribers, at 90")
    visitor.press("Back to the mean")
    expect(visitor.page.locator("#market-maps-heading")).not_to_contain_text("min")
    assert json.loads(visitor.downloads("[data-download='market.geojson']")[1])["name"] == "Outage in Fiji"


def test_a_long_study_shows_its_progress_and_can_be_cancelled(visit):
    visitor = visit("?v=4&tab=market&market=world&designs=tapered&constellation=80:4000/50/1")
    visitor.sees("#market-status", "Cancel")
    visitor.page.locator("#market-status button").dispatch_event("click")
    visitor.sees("#market-answer", "The study is stopped")

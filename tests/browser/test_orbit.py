"""The Orbit tab."""

import json

from playwright.sync_api import expect

from tests.components.orbit_studies import SMALL, study_at


def test_the_smallest_constellation_is_offered_found_adopted_and_presented(visit):
    visitor = visit("?v=4&designs=tapered&rings=1,6&aperture_wavelengths=2.6&served_latitude_deg=11")
    visitor.choose("tab", "Orbit")
    visitor.sees("#orbit-origin", "Proposed: the smallest polar constellation")
    expect(visitor.page.locator("#altitude_km-label .assumed")).to_be_visible()
    visitor.type("#altitude_km", "1414")
    visitor.sees("#orbit-offer", "satellites would do")
    expect(visitor.page.locator("#altitude_km-label .assumed")).to_be_hidden()
    visitor.press("Find the smallest")
    notation = visitor.page.locator("#orbit-smallest .fewest td").nth(1).inner_text()
    visitor.page.locator("#orbit-smallest .fewest button").click()
    visitor.sees("#orbit-smallest .fewest", "In use")
    expect(visitor.page.locator("#constellation")).to_have_value(notation)
    visitor.sees("#orbit-sentence", "in 1 plane inclined 0° at 1,414 km")
    visitor.press("Present")
    visitor.sees("#comparison", "The footprints")


def test_a_constellation_is_typed_or_picked_and_a_click_moves_the_satellite(visit):
    visitor = visit(SMALL)
    visitor.sees("#orbit-answer", "Coverage gap")
    visitor.type("#constellation", "30:40/7/1")
    visitor.sees_error("constellation", "a divisor of the 40 satellites")
    visitor.sees("#orbit-maps-heading", "20° S, 178° E")
    visitor.sees("#orbit-maps", "Served")
    visitor.click_at("orbit-maps", -60.3, 10.3)
    visitor.sees("#orbit-maps-heading", "10° N, 60° W")
    _, content = visitor.downloads("[data-download='contours.geojson']")
    assert json.loads(content)["satellite"]["longitude_deg"] == -60
    visitor.press("Globalstar")
    expect(visitor.page.locator("#constellation")).to_have_value("52:48/8/1")
    visitor.sees("#orbit-sentence", "48 satellites in 8 planes inclined 52° at 1,414 km")
    assert study_at(visitor.page.url.partition("?")[2]).scenario.served_latitude_deg == 69


def test_a_large_constellation_shows_its_progress_and_can_be_cancelled(visit):
    visitor = visit("?v=4&tab=orbit&designs=tapered&constellation=80:5000/50/1")
    visitor.sees("#orbit-status", "Cancel")
    visitor.page.locator("#orbit-status button").dispatch_event("click")
    visitor.sees("#orbit-answer", "The study is stopped")
    expect(visitor.page.locator("#orbit-capacity-card")).to_be_hidden()

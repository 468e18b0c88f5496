"""The Orbit tab."""

import json

from playwright.sync_api import expect

from engine import evaluate_orbit
from tests.components.orbit_studies import SMALL, study_at
from tests.orbit_cases import A

ADOPTED = (
    "?v=4&terminal_power=limited&outside_load=1&traffic=even&serving=strongest&ring_gain=aperture&aperture_mount=flat"
    "&designs=tapered&aperture_wavelengths=5.79&rings=5,16&ring_aims_deg=15.65,40.44"
)


def test_two_clicks_lead_from_an_adopted_design_to_a_slide_of_its_constellation(visit):
    visitor, users = visit(ADOPTED), evaluate_orbit(A).designs["tapered"].users_per_satellite
    visitor.choose("tab", "Orbit")
    visitor.sees("#orbit-origin", "Proposed: the smallest polar constellation")
    visitor.sees("#orbit-sentence", f"216 satellites in 12 polar planes at 800 km carry up to {users:,} users each")
    visitor.press("Present")
    visitor.sees("#comparison", f"{users:,}")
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

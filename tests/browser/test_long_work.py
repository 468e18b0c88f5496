"""Long links and long exports, on the page."""

import json
from urllib.parse import urlencode

from playwright.sync_api import expect

SAVE = '[data-download="scenario.json"]'
NAMES = [letter * 40 for letter in "абвгдежзиклм"]


def test_a_long_link_offers_the_file_which_is_saved_without_the_address_in_any_url(visit):
    kept = "&".join(f"{urlencode({f'c{n}': name})}&c{n}.design=tapered" for n, name in enumerate(NAMES, 1))
    visitor, urls = visit(f"?v=2&designs=tapered&{kept}&pin=1&pin.sinr_req_db=5"), []
    visitor.sees("#long-link", "may cut or refuse it")
    visitor.page.on("request", lambda request: urls.append(request.url))
    saved = json.loads(visitor.downloads(f"#long-link {SAVE}")[1])
    assert ([each["name"] for each in saved["candidates"]], saved["baseline"]["sinr_req_db"]) == (NAMES, 5)
    assert f"{visitor.url}export/scenario.json" in urls
    visitor.press("Copy link")
    visitor.sees("#toast", "Send the scenario file too")


def test_a_proxys_own_error_page_is_not_shown_as_the_notice(visit):
    visitor = visit()
    visitor.page.route("**/export/*", lambda route: route.fulfill(status=502, content_type="text/html", body="<h1>No"))
    visitor.page.locator(SAVE).dispatch_event("click")
    expect(visitor.page.locator("#notices")).to_have_text(
        "The download failed. The server or its proxy answered with status 502."
    )
    visitor.leave("502")


def test_a_long_export_shows_its_progress_and_cancel_stops_it(visit, server):
    visitor = visit("?designs=tapered&rings=1,126&aperture_wavelengths=29")
    stopped_before = len(server.logged("Stopped file-"))
    visitor.page.locator('[data-download="stk-tapered.zip"]').dispatch_event("click")
    visitor.sees("#download", "Writing the STK patterns: ")
    visitor.page.locator(".download").get_by_role("button", name="Cancel").click()
    expect(visitor.page.locator(".download")).to_be_hidden()
    visitor.until(lambda: len(server.logged("Stopped file-")) > stopped_before)
    expect(visitor.page.locator("#notices")).to_be_empty()

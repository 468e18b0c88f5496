"""Values that are typed beyond a slider's travel, or with a decimal comma."""

from playwright.sync_api import expect


def test_a_slider_does_not_pull_back_a_value_beyond_its_travel(visit):
    geo = "altitude_km=35786&coverage_half_angle_deg=1.5&aperture_wavelengths=120"
    visitor = visit(f"?v=3&designs=tapered&model=real&{geo}&terminal_eirp_dbm=76.2")
    visitor.type("#terminal_eirp_dbm-box", "80,5")
    visitor.until(lambda: "terminal_eirp_dbm=80.5" in visitor.page.url)
    visitor.type("#sinr_req_db-box", "4,5")
    visitor.until(lambda: "sinr_req_db=4.5" in visitor.page.url)
    assert "aperture_wavelengths=120&terminal_eirp_dbm=80.5" in visitor.page.url
    expect(visitor.page.locator("#terminal_eirp_dbm [role=slider]")).to_have_attribute("aria-valuemax", "70")
    expect(visitor.page.locator("#aperture_wavelengths [role=slider]")).to_have_attribute("aria-valuenow", "120")


def test_keys_that_overtake_the_pages_timers_keep_their_order(visit):
    """As on a busy page: the third key comes after any timer that the first has set, and before the second's."""
    visitor = visit("?designs=tapered")
    visitor.sees("#finding", "users")
    visitor.page.click("#title")
    visitor.page.evaluate(
        """async () => {
          const press = async (key) => document.execCommand("insertText", false, key);
          await press("a");
          const third = new Promise((resolve) => setTimeout(() => resolve(press("d"))));
          await press("b");
          await third;
        }"""
    )
    for key in ("End", "ArrowLeft", "c", "Enter"):
        visitor.page.keyboard.press(key, delay=50)
    visitor.until(lambda: "title=" in visitor.page.url)
    assert "title=abcd" in visitor.page.url

from playwright.sync_api import expect


def test_the_paper_tab(visit):
    visitor = visit("?tab=paper")
    page = visitor.page
    visitor.sees("#verdict", "within 6%")
    visitor.sees("#fits", "It is an inference")
    visitor.choose("reading", "As printed")
    visitor.sees("#table-1", "254")  # a check value
    expect(page.locator("#equation-7 mjx-container svg").first).to_be_visible()
    expect(page.locator("[data-mjx-error]")).to_have_count(0)
    page.locator("#symbols-6").get_by_text("Voice activity").click()
    expect(page.locator("#voice_activity")).to_be_focused()
    visitor.press("Run the check")
    visitor.sees("#monte-carlo-note", "Tapered: they agree")
    expect(page.locator("#monte-carlo .errorbar")).to_have_count(10)


def test_a_click_adopts_a_point_in_each_trade_off(visit):
    visitor = visit("?tab=tradeoffs&array_elements=19&ranking=off")
    page = visitor.page
    visitor.sees("#ranking-note", "have not been run")
    expect(page.locator(".chart")).to_have_count(1)
    visitor.press("What does coverage cost?")
    visitor.sees("#frontier-note", "optimised beams carry")
    visitor.sees("#aperture-note", "No aperture tried keeps")

    def point(chart, trace, index):
        return visitor.plot(chart, f"['x', 'y'].map(axis => plot._fullData[{trace}][axis][{index}])")

    aperture, users = point("aperture", 0, 25)
    visitor.click_at("aperture", aperture, users)
    expect(page.locator("#aperture_wavelengths-box")).to_have_value(f"{aperture:.3g}")
    visitor.click_at("frontier", *point("frontier", 1, 3))
    expect(page.get_by_label("Optimised")).to_be_checked()
    page.get_by_role("button", name="Coverage", exact=True).click()
    expect(page.locator("#min_margin_db")).to_have_value("-6")
    visitor.press("What would a better link buy?")
    expect(page.locator("#users_needed")).to_have_value("")
    visitor.sees("#link-maps", "Optimised")
    visitor.click_at("link-maps", -2 + 14 * 26 / 39, 6 * 26 / 39)
    expect(page.locator("#sinr_req_db-box")).to_have_value("7.33")
    expect(page.locator("#pce_shadowed_db-box")).to_have_value("4")
    visitor.type("#users_needed", "99999")
    expect(page.locator("#need-table").get_by_text("none allows it")).to_have_count(6)


def test_a_slow_frontier_waits_to_be_asked_for_and_can_be_cancelled(visit):
    visitor = visit("?tab=tradeoffs&array_elements=217&rings=1,7,11&designs=tapered&question=antenna")
    visitor.press("Add the frontier")
    visitor.page.locator(".progress").get_by_text("Cancel").click()
    visitor.until(lambda: "frontier=off" in visitor.page.url)
    expect(visitor.page.locator(".progress")).to_be_hidden()
    visitor.sees("#frontier", "Tapered")


def test_with_no_capacity_the_trade_offs_say_so_once_and_a_way_out_brings_them_back(visit):
    visitor = visit("?tab=tradeoffs&model=real&terminal_eirp_dbm=5&array_elements=7&question=link")
    visitor.sees(".stoppage", "No design carries any users")
    expect(visitor.page.locator(".chart:visible")).to_have_count(0)
    visitor.page.locator(".stoppage button").first.click()
    expect(visitor.page.locator(".chart:visible")).to_have_count(3)
    expect(visitor.page.locator(".stoppage")).to_be_hidden()
    visitor.until(lambda: visitor.plot("link-maps", "plot._fullLayout.width") > 1000)

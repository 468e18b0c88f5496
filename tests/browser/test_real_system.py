from playwright.sync_api import expect


def test_the_switch_brings_the_real_system_and_its_slider(visit):
    visitor = visit()
    page = visitor.page
    visitor.sees("#context", "terminals of unlimited EIRP")
    expect(page.locator("#terminal_eirp_dbm")).to_have_count(0)
    visitor.press("Terminal and noise")
    visitor.sees(".field:has(#link_loss_db) .idle", "No effect on capacity while the terminal EIRP is unlimited")
    visitor.press("Switch to the real system")
    visitor.sees_users("tapered", 68)  # a check value
    expect(page.locator(".idle")).to_have_count(0)
    visitor.sees(".result.tapered", "Limited by adjacent-satellite interference")
    visitor.type("#terminal_eirp_dbm-box", "10")
    visitor.sees(".result.tapered", "The link does not close")
    visitor.page.locator("#warnings").get_by_role("button", name="dBm").click()
    visitor.sees("#finding", "Tapered beams carry")
    visitor.choose("tab", "Validation")
    expect(page.locator("#equation-13 mjx-container svg").first).to_be_visible()
    expect(page.locator("[data-mjx-error]")).to_have_count(0)
    visitor.sees("#table-1", "156")
    visitor.choose("model", "Paper")
    expect(page.locator("#term-13")).to_be_hidden()


def test_the_beams_control_resizes_says_so_and_back_undoes_it(visit):
    visitor = visit("?designs=tapered")
    page = visitor.page
    visitor.press("Orbit and cells")
    visitor.type("#beams", "37")
    visitor.sees("#notices", "Aperture diameter 3.5 λ → 5.32 λ")
    expect(page.locator("#rings")).to_have_value("1,6,12,18")
    visitor.until(lambda: "rings=" in page.url)
    page.go_back()
    expect(page.locator("#beams")).to_have_value("16")
    visitor.sees_users("tapered", 156)
    visitor.type("#rings", "1,6,12,18,24")
    visitor.sees(".field:has(#rings)", "61 in all")
    visitor.page.locator("#fit").get_by_text("Rescale").click()
    expect(page.locator("#aperture_wavelengths-box")).to_have_value("6.83")
    expect(page.locator("#fit")).to_be_hidden()

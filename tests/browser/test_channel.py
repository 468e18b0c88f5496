"""Hexagons and one user per channel, in a real browser."""

from playwright.sync_api import expect


def test_a_3gpp_preset_opens_on_the_published_sinr(visit):
    visitor = visit()
    visitor.page.click("#preset")
    visitor.press("3GPP set 1")
    visitor.sees("#outage", "−4.1 / −1.1 / 2.7 dB")  # case 9
    visitor.sees("#finding", "Mbit/s per beam")
    visitor.sees("#channel-note", "FDMA or OFDMA")
    expect(visitor.page.locator("#outage_scale")).to_be_hidden()
    assert b"sinr_db" in visitor.downloads("#outage-card [data-download]")[1]
    visitor.choose("curves", "C/I")
    visitor.sees("#outage", "−3.0 / −1.1 / 1.1 dB")
    visitor.press("Count all")
    visitor.sees("#channel-note", "Count only the first 19")
    visitor.page.click("#maps-card summary")
    visitor.press("Pattern C/I")
    visitor.sees("#maps", "Pattern C/I (dB)")
    visitor.page.click("#preset")
    visitor.press("Paper, Table 1")
    visitor.sees("#preset", "Paper, Table 1")
    visitor.sees_users("tapered", 156)  # the check value


def test_a_click_selects_a_hexagon(visit):
    visitor = visit("?v=2&designs=tapered&cell_shape=hexagons&reuse=3&quantity=colours")
    visitor.sees("#maps", "limiting beam")
    visitor.click_at("maps", 11, 19.5)  # one cell out, at 60°
    visitor.sees("#maps", "selected beam 2")
    visitor.sees("#gain-cut-heading", "azimuth 60°")


def test_the_papers_link_opens_the_validation_whose_cases_load(visit):
    visitor = visit("?tab=paper")
    visitor.sees("#calibration", "not CDMA capacity")
    visitor.press("15: set 1, 1200 km, reuse 3")
    visitor.sees("#outage", "2.3 / 4.1 / 5.8 dB")

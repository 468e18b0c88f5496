"""Users per beam per carrier here are check values, or come from the library for the same scenario."""

import pytest
from playwright.sync_api import expect

from components.page.sidebar import SLIDERS
from engine import Scenario, evaluate


def tapered_users(**fields):
    return evaluate(Scenario(designs="tapered", **fields)).designs["tapered"].users_per_cell


@pytest.mark.parametrize("name", SLIDERS)
def test_a_slider_moves_the_numbers_and_figures_while_it_is_dragged(visit, name):
    visitor = visit()
    page = visitor.page
    visitor.sees_users("tapered", 156)

    def pictures():
        return visitor.plot("outage", "plot.querySelectorAll('.js-line')[1].getAttribute('d')"), visitor.plot(
            "maps", "plot.querySelectorAll('.hm image')[1].getAttribute('href')"
        )

    curve, gain_map = pictures()
    thumb = page.get_by_role("slider", name=Scenario.specs()[name].title)
    thumb.hover()
    box = thumb.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] - 30, box["y"] + 5, steps=8)
    value = thumb.get_attribute("aria-valuenow")
    assert tapered_users(**{name: value}) != 156
    visitor.sees_users("tapered", tapered_users(**{name: value}))  # with the button still down
    page.mouse.up()
    expect(page.locator(f"#{name}-box")).to_have_value(value)
    assert pictures()[0] != curve
    assert (pictures()[1] != gain_map) == (name == "aperture_wavelengths")


def test_the_tables_are_dimmed_until_they_have_followed_a_slider(visit):
    visitor = visit("?sinr_req_db=4.9")
    page = visitor.page
    visitor.sees("#datasheet", "Users per carrier")
    before = page.inner_text("#datasheet")

    def only_while_moving(route):
        if '"is_quick":true' in route.request.post_data:
            route.continue_()

    page.route("**/_dash-update-component*", only_while_moving)
    page.press("#sinr_req_db [role=slider]", "ArrowRight")
    visitor.sees_users("tapered", 115)
    assert page.inner_text("#datasheet") == before
    expect(page.locator("#datasheet")).to_have_css("opacity", "0.4")
    page.unroute_all(behavior="ignoreErrors")
    visitor.sees("#datasheet", f"{16 * 115:,}")
    expect(page.locator("#datasheet")).to_have_css("opacity", "1")


def test_an_exact_value_is_kept_even_outside_the_sliders_range(visit):
    visitor = visit()
    visitor.type("#aperture_wavelengths-box", "12.345")
    visitor.sees("#cards", "Coverage hole")
    visitor.sees("#aperture_wavelengths .help", "2.31 m")
    visitor.until(lambda: visitor.page.url.endswith("aperture_wavelengths=12.345"))
    expect(visitor.page.locator("#aperture_wavelengths-box")).to_have_value("12.345")


def test_bad_input_is_explained_beside_its_control_and_the_rest_goes_on(visit):
    visitor = visit()
    for text in ("", "NaN", "99"):
        visitor.type("#sinr_req_db-box", text)
        visitor.sees_error("sinr_req_db", f"from -2 to 12; got {repr(text) if text else 'nothing'}")
    visitor.type("#pce_shadowed_db-box", "3")
    visitor.sees_users("tapered", 120)
    expect(visitor.page.locator("#sinr_req_db-box")).to_have_value("99")
    visitor.page.get_by_text("Orbit and cells").click()
    visitor.type("#coverage_half_angle_deg", "70")
    visitor.sees_error("coverage_half_angle_deg", "limb")
    visitor.press("Reset all")
    visitor.sees_users("tapered", 156)
    expect(visitor.page.locator(".error:not(:empty)")).to_have_count(0)
    expect(visitor.page.locator("#coverage_half_angle_deg")).to_have_value("53")


def test_a_reply_leaves_a_box_alone_while_it_is_typed_in(visit):
    visitor, held = visit(), []
    visitor.sees_users("tapered", 156)
    visitor.page.route("**/_dash-update-component*", lambda route: held.append(route), times=1)
    visitor.type("#sinr_req_db-box", "5.0")
    visitor.until(lambda: held)
    visitor.page.fill("#sinr_req_db-box", "7.")
    held[0].continue_()
    visitor.sees_users("tapered", 115)
    expect(visitor.page.locator("#sinr_req_db-box")).to_have_value("7.")


def test_clicking_a_cell_selects_its_beam_everywhere(visit):
    visitor = visit()
    visitor.sees("#maps", "limiting beam 8")
    visitor.click_at("maps", -22, -38, subplot="2")
    visitor.sees("#beam-table .selected th", "13")
    visitor.sees("#maps", "GA-shaped · selected beam 13")
    visitor.sees("#gain-cut-heading", "azimuth 240°")
    visitor.sees("#outage", "Beam 13")
    visitor.press("Back to the limiting beams")
    visitor.sees("#maps", "limiting beam 8")


def test_every_view_draws(visit):
    visitor = visit()
    for control, label, chart, text in [
        ("quantity", "Gain margin", "maps", "Gain margin (dB)"),
        ("quantity", "One beam", "maps", "Beam gain (dBi)"),
        ("quantity", "Interference", "maps", "relative dB"),
        ("quantity", "Headroom", "maps", "Headroom (dB)"),
        ("quantity", "Outage", "maps", "Outage (%)"),
        ("per_beam", "Datasheet", "beam-table", "Sidelobe (dB)"),
        ("projection", "km", "maps", "Ground, x (km)"),
        ("quantity", "Gain", "maps", "Serving gain (dBi)"),
        ("projection", "3D", "maps", "Ideal isoflux"),
        ("cut", "Sidelobes", "gain-cut", "Tapered, beam 8"),
        ("outage_scale", "Log", "outage", "0.1"),
        ("designs", "Optimised", "outage", "Optimised"),
    ]:
        visitor.choose(control, label)
        visitor.sees(f"#{chart}", text)


def test_zoom_survives_an_update(visit):
    visitor = visit()
    mouse = visitor.page.mouse
    mouse.move(*visitor.pixel("outage", 50, 15))
    mouse.down()
    mouse.move(*visitor.pixel("outage", 150, 2), steps=5)
    mouse.up()
    visitor.until(lambda: visitor.plot("outage", "plot._fullLayout.xaxis.range[0]") > 40)
    visitor.type("#sinr_req_db-box", "6")
    visitor.sees_users("tapered", 82)
    assert visitor.plot("outage", "plot._fullLayout.xaxis.range") == pytest.approx([50, 150], abs=2)


def test_the_maps_zoom_together_and_a_double_click_only_undoes_it(visit):
    visitor = visit()
    mouse = visitor.page.mouse
    mouse.move(*visitor.pixel("maps", -20, 20))
    mouse.down()
    mouse.move(*visitor.pixel("maps", 20, -20), steps=5)
    mouse.up()
    visitor.until(lambda: visitor.plot("maps", "plot._fullLayout.yaxis2.range[1]") < 25)
    visitor.type("#aperture_wavelengths-box", "4")
    visitor.sees_users("tapered", 169)
    assert visitor.plot("maps", "plot._fullLayout.xaxis2.range") == pytest.approx([-20, 20], abs=2)
    mouse.move(*visitor.pixel("maps", 15, 15), steps=3)
    visitor.page.locator("#maps .hovertext").wait_for()
    mouse.dblclick(*visitor.pixel("maps", 15, 15))
    visitor.until(lambda: visitor.plot("maps", "plot._fullLayout.yaxis2.range[1]") > 53)
    visitor.page.wait_for_timeout(1000)
    assert "beam=" not in visitor.page.url


def test_the_page_warns_where_the_formula_fails(visit):
    visitor = visit("?bit_rate_bps=100000")
    visitor.press("Check by simulation")
    visitor.sees("#monte-carlo-note", "Tapered: they disagree")


def test_long_work_shows_progress_and_can_be_cancelled(visit, server):
    stopped = len(server.logged("Stopped shaped_weights"))
    visitor = visit(
        "?array_elements=217&designs=tapered&rings=1,126&element_spacing_wavelengths=1&aperture_wavelengths=1"
    )
    visitor.sees("#maps", "Tapered")
    visitor.choose("designs", "GA-shaped")
    visitor.sees(".working", "Shaping beams")
    visitor.until(lambda: visitor.page.locator(".working progress").evaluate("bar => bar.value") > 0)
    visitor.type("#sinr_req_db-box", "3")
    visitor.until(lambda: "sinr_req_db=3" in visitor.page.url)
    visitor.page.locator(".working").get_by_text("Cancel").click()
    expect(visitor.page.locator(".working")).to_be_hidden()
    expect(visitor.page.get_by_label("GA-shaped")).not_to_be_checked()
    expect(visitor.page.locator("#sinr_req_db-box")).to_have_value("3")
    visitor.until(lambda: len(server.logged("Stopped shaped_weights")) > stopped)


@pytest.mark.parametrize(("width", "height"), [(1920, 1080), (1440, 900), (390, 844)])
def test_the_page_fits_its_window(visit, width, height):
    visitor = visit("?question=link", width=width, height=height)
    for tab, chart in (("Validation", "shares"), ("Trade-offs", "need"), ("Compare", "outage")):
        visitor.choose("tab", tab)
        visitor.sees(f"#{chart}", "Tapered")
        assert visitor.page.evaluate("document.documentElement.scrollWidth") <= width
    card = visitor.page.locator("#outage-card").bounding_box()
    assert width == 390 or card["y"] + card["height"] <= height

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from components.kit.state.view import QUESTION_LABELS, View

# dcc.Dropdown takes the Tab key in a hidden input of its own, and has no property that changes this.
UNAVOIDABLE = {("aria-hidden-focus", "dash-dropdown-focus-target")}
SMALL = "?v=2&array_elements=7&rings=1,6&aperture_wavelengths=2.3&served_latitude_deg=20&frontier=off&sizing=off"
KEPT = "".join(f"&c{n}=K{n}&c{n}.design=tapered&c{n}.aperture_wavelengths={n + 1}" for n in (1, 2, 3))
SCREENS = [f"tab={tab}" for tab in View.specs()["tab"].options if tab != "tradeoffs"]
SCREENS += [*(f"tab=tradeoffs&question={question}" for question in QUESTION_LABELS), "present=on"]


def serious_findings(page):
    page.wait_for_timeout(400)  # controls are named a moment after they appear
    return [
        (found["id"], node["html"][:200], node["failureSummary"])
        for found in Axe().run(page).response["violations"]
        for node in found["nodes"]
        if found["impact"] in ("serious", "critical")
        and not any(found["id"] == rule and name in node["html"] for rule, name in UNAVOIDABLE)
    ]


def settle(visitor):
    expect(visitor.page.locator("#screen .js-plotly-plot .trace, #screen .lead:not(:empty)").first).to_be_attached()
    expect(visitor.page.get_by_text("Computing…").locator("visible=true")).to_have_count(0)
    expect(visitor.page.locator("progress")).to_have_count(0)


@pytest.mark.parametrize("screen", SCREENS)
def test_axe_finds_nothing_serious(visit, screen):
    visitor = visit(f"{SMALL}{KEPT}&model=real&users_needed=30&pin=1&{screen}")
    settle(visitor)
    if screen == "present=on":  # without the focus its buttons fade out, and axe may measure them half gone
        visitor.page.focus('#stage [data-picture="slide.png"]')
    assert serious_findings(visitor.page) == []
    visitor.page.set_viewport_size({"width": 390, "height": 844})
    settle(visitor)
    assert serious_findings(visitor.page) == []


def test_axe_finds_nothing_serious_in_the_open_groups_and_menus(visit):
    visitor = visit(SMALL)
    for toggle in visitor.page.locator(".toggle").all():
        toggle.click()
        expect(toggle).to_have_attribute("aria-expanded", "true")
    visitor.choose("quantity", "Outage")
    visitor.page.get_by_text("Export", exact=True).click()
    settle(visitor)
    assert serious_findings(visitor.page) == []


def test_remove_keeps_the_keyboards_focus(visit):
    page = visit(SMALL + KEPT).page
    removes = page.locator("#candidates").get_by_role("button", name="Remove")
    removes.nth(1).focus()
    for left in (2, 1):  # from the middle, and then the last
        page.keyboard.press("Enter")
        expect(removes).to_have_count(left)
        expect(removes.last).to_be_focused()
    page.keyboard.press("Enter")
    expect(removes).to_have_count(0)
    expect(page.locator(".designs :focus")).to_have_count(1)


def test_a_question_keeps_the_keyboards_focus(visit):
    page = visit(f"{SMALL}&tab=tradeoffs&ranking=off").page
    question = page.get_by_role("button", name=QUESTION_LABELS["system"])
    question.press("Enter")
    expect(question).to_have_attribute("aria-pressed", "true")
    expect(question).to_be_focused()


@pytest.mark.parametrize(("width", "height"), [(390, 664), (720, 450)], ids=["phone", "1440×900 at 200%"])
def test_the_finding_is_on_the_first_screen(visit, width, height):
    visitor = visit(f"{SMALL}{KEPT}&model=real&pin=1", width=width, height=height)
    visitor.sees("#finding", "users")
    expect(visitor.page.locator("#finding")).to_be_in_viewport(ratio=1)
    expect(visitor.page.locator("#sinr_req_db-box")).to_be_in_viewport()

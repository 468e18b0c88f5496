import json
import re
import struct
from datetime import date
from urllib.parse import quote
from xml.etree import ElementTree

from playwright.sync_api import expect

from components.kit.state.document import Document
from engine import evaluate
from engine.version import VERSION

TITLE = "<script>alert(1)</script> $x$ =1+1 卫星"
TITLED = f"?v=1&array_elements=7&bit_rate_bps=2400&seed=5&title={quote(TITLE)}"
SEVEN = "rings=1,6&aperture_wavelengths=2.3&sizing=off"  # for a report, which tries many variants
PASTE = """() => {
  document.getElementById("paste")?.remove();
  Object.assign(document.body.appendChild(document.createElement("input")), {id: "paste"}).focus();
}"""


def copied_link(visitor):
    expect(visitor.page.locator("#toast")).to_be_empty()
    visitor.press("Copy link")
    visitor.sees("#toast", "Link copied")
    visitor.page.evaluate(PASTE)
    visitor.page.keyboard.press("ControlOrMeta+V")
    return visitor.page.input_value("#paste")


def test_a_copied_link_restores_everything_in_a_fresh_context(visit):
    first = visit()
    first.press("Pin")
    first.sees("#baseline", "nothing yet")
    first.type("#sinr_req_db-box", "5")
    first.choose("projection", "km")
    first.page.fill("#title", TITLE)  # left by the click itself
    link = copied_link(first)
    first.page.evaluate("delete Navigator.prototype.clipboard")  # as over plain HTTP
    first.choose("outage_scale", "Log")
    assert set(copied_link(first).split("&")) == {*link.split("&"), "outage_scale=log"}

    second = visit(link.removeprefix(first.url), locale="de")
    second.sees_users("tapered", "115−41")  # the check values 115 and 156
    second.sees("#baseline", "Required SINR 4 dB → 5 dB")
    second.sees("#maps", "Ground, x (km)")
    second.sees("#outage", "Baseline")
    expect(second.page.locator("#title")).to_have_value(TITLE)
    expect(second.page).to_have_title(f"{TITLE} · beamcap")


def test_back_forward_and_reload(visit):
    visitor = visit()
    for sinr_db, users in (("5", 115), ("6", 82)):
        visitor.page.wait_for_timeout(1000)  # quicker changes count as one step
        visitor.type("#sinr_req_db-box", sinr_db)
        visitor.sees_users("tapered", users)
    visitor.until(lambda: visitor.page.url.endswith("=6"))
    for move, users in (("go_back", 115), ("go_back", 156), ("go_forward", 115), ("reload", 115)):
        getattr(visitor.page, move)()
        visitor.sees_users("tapered", users)
    expect(visitor.page.locator("#sinr_req_db [role=slider]")).to_have_attribute("aria-valuenow", "5")


def test_a_saved_scenario_opens_again(visit):
    name, data = visit(f"{TITLED}&sinr_req_db=6").downloads('[data-download="scenario.json"]')
    assert name == "_script_alert(1)__script_ $x$ =1+1 卫星 - scenario.json"
    assert json.loads(data)["title"] == TITLE
    visitor = visit()
    visitor.page.get_by_text("Export", exact=True).click()
    with visitor.page.expect_file_chooser() as chooser:
        visitor.press("Open scenario")
    chooser.value.set_files(
        {"name": "a.json", "mimeType": "application/json", "buffer": data.decode().encode("utf-16")}
    )
    visitor.sees_users("tapered", 82)
    expect(visitor.page.locator("#title")).to_have_value(TITLE)


def assert_is_a_slide(png):
    assert struct.unpack(">4s12xII", png[:24]) == (b"\x89PNG", 1920, 1080)
    assert len(png) > 40_000  # an empty one is a quarter of this


def test_the_browser_draws_a_charts_pictures_and_saves_its_data(visit):
    """Every chart takes this one way out. Their contents and their buttons are tested without a browser."""
    visitor = visit(TITLED)
    visitor.sees_users("tapered", 156)
    for chart in ("maps", "outage"):  # a map is embedded as a picture, and curves are not
        name, svg = visitor.downloads(f'[data-picture="{chart}.svg"]')
        text = "".join(ElementTree.fromstring(svg).itertext())
        assert name.endswith(f"卫星 - {chart}.svg")
        assert all(part in text for part in (TITLE, "Tapered", "Altitude", f"beamcap {VERSION}"))
        assert_is_a_slide(visitor.downloads(f'[data-picture="{chart}.png"]')[1])
    assert TITLE in visitor.downloads("#outage-card [data-download]")[1].decode()


def test_present_fills_the_screen_and_saves_as_one_picture(visit):
    visitor = visit(TITLED, width=1920, height=1080)
    visitor.press("Present")
    visitor.sees("#comparison", TITLE)
    visitor.sees("#comparison", "156 against")
    expect(visitor.page.locator("aside")).to_be_hidden()
    assert visitor.page.locator("#comparison").bounding_box() == {"x": 0, "y": 0, "width": 1920, "height": 1080}
    assert_is_a_slide(visitor.downloads('#stage [data-picture="slide.png"]')[1])
    visitor.page.keyboard.press("Escape")
    expect(visitor.page.locator("aside")).to_be_visible()


def test_the_report_opens_from_disk_without_a_network_and_prints(visit, profile, tmp_path):
    (tmp_path / "report.html").write_bytes(visit(f"{TITLED}&{SEVEN}").downloads('[data-download="report.html"]')[1])
    page, trouble = profile.browser.new_page(offline=True), []
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or trouble.append(request.url)
    )
    page.on("pageerror", lambda error: trouble.append(error))
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("h1")).to_have_text(TITLE)
    users = evaluate(Document.at(f"{TITLED}&{SEVEN}")[0].scenario).designs["tapered"].users_per_cell
    expect(page.locator("#users-tapered")).to_have_text(str(users))
    figures = json.loads(page.locator("#figures").text_content())["figures"]  # test_report.py checks which they are
    assert len(figures) > 10
    expect(page.locator(".js-plotly-plot")).to_have_count(len(figures))
    expect(page.get_by_role("heading", name="3GPP's calibration beside ours")).to_be_visible()
    expect(page.locator("tr", has_text="altitude_km")).to_contain_text("assumed")
    expect(page.locator("h1 + p")).to_contain_text(str(date.today().year))
    expect(page.get_by_role("heading", name="Table 1 beside ours (the paper's scenario)")).to_be_visible()
    expect(page.get_by_role("heading", name="Limits of the model")).to_be_visible()
    assert json.loads(page.inner_text("#scenario"))["seed"] == 5
    assert 8 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 15
    page.close()
    assert trouble == []

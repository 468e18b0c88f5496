from playwright.sync_api import expect

from tests import pattern_files as files
from tests.demand_files import geojson, workbook

SHEETS = {"Horn A": 16, "Horn B": 17}
DROP = """([name, content]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Array.isArray(content) ? Uint8Array.from(content) : content], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def test_a_dropped_pattern_counts_only_after_its_questions_are_answered(visit):
    visitor = visit()
    visitor.page.evaluate(DROP, ["horn.csv", files.round_beam("theta,gain", -17)])
    visitor.sees("#import", "The levels do not look like dBi")
    expect(visitor.page.locator("#users-c1")).to_have_count(0)
    visitor.page.get_by_role("textbox", name="Peak gain (dBi)").fill("16")
    visitor.press("Use this antenna")
    visitor.sees("#maps", "horn.csv")
    visitor.until(lambda: "pattern=" in visitor.page.url)
    address, users = visitor.page.url.removeprefix(visitor.url), visitor.page.inner_text("#users-c1")

    colleague = visit(address)
    colleague.sees_users("c1", users)
    colleague.press("Delete pattern")
    expect(colleague.page.locator("#users-c1")).to_have_count(0)
    visitor.page.reload()
    visitor.sees("#pattern-status", "(horn.csv)")
    visitor.sees_users("tapered", 156)


def test_a_set_switches_to_the_strongest_beam_and_says_so(visit):
    visitor = visit()
    with visitor.page.expect_file_chooser() as chooser:
        visitor.choose("designs", "Imported")
    beams = [
        {"name": f"{phi}.grd", "mimeType": "text/plain", "buffer": files.grd(beams=(phi,)).encode()}
        for phi in (0, 120, 240)
    ]
    chooser.value.set_files(beams)
    visitor.sees("#import", "3 files")
    visitor.press("Use this antenna")
    visitor.sees("#warnings", "strongest beam")
    visitor.sees("#pattern", "0.grd and 2 more")
    visitor.sees("#cards", "0.grd and 2 more")
    visitor.until(lambda: "serving=strongest" in visitor.page.url)


def test_nameless_columns_are_explained_with_one_upload_and_shown_again_later(visit):
    visitor, uploads = visit(), []
    page = visitor.page
    page.on("request", lambda request: "/patterns" in request.url and uploads.append(request.url))
    page.evaluate(DROP, ["<b>.txt", files.table("", ((el, az, gain) for az, el, gain in files.az_el_samples()))])
    visitor.sees("#import-message", "no name says what each column is")
    expect(page.locator("#import-confirm")).to_be_disabled()
    for number, role in enumerate(("Elevation", "Azimuth", "Gain"), start=1):
        page.get_by_role("group", name=f"Column {number}").get_by_role("button").click()
        page.locator("#import").get_by_role("option", name=role, exact=True).click()
    visitor.sees("#import-caption", "beamwidth 39.")
    expect(page.locator("#import-map .hm image")).to_be_visible()
    visitor.press("Use this antenna")
    visitor.sees("#maps", "<b>.txt")
    expect(page.locator("#import-body > *")).to_have_count(0)
    assert len(uploads) == 1

    for _ in range(2):
        visitor.press("About")
        visitor.sees("#import-described", "<b>.txt")
        visitor.sees("#import-described", "Elevation, Azimuth, Gain")
        page.keyboard.press("Escape")
        expect(page.locator("#import-body > *")).to_have_count(0)


def test_a_refused_file_changes_nothing(visit):
    visitor = visit()
    visitor.page.evaluate(DROP, ["<i>.ffe", files.ffe("RCS")])
    visitor.sees("#import-message", "<i>.ffe: line 8: the result type is RCS")
    expect(visitor.page.locator("#import-confirm")).to_have_count(0)
    visitor.page.locator("#import").get_by_text("Cancel").click()
    visitor.sees_users("tapered", 156)
    visitor.leave("422")  # the browser logs the refusal itself


def test_a_workbooks_sheet_is_chosen_and_a_second_import_says_that_it_is_the_same(visit):
    visitor = visit()
    sheets = {
        name: [["theta", "gain_dbi"], [0, peak], [12, peak - 3], [40, peak - 30]] for name, peak in SHEETS.items()
    }
    for _ in range(2):
        visitor.page.evaluate(DROP, ["range.xlsx", [*workbook(**sheets)]])
        visitor.sees("#import", "several sheets could be the pattern")
        visitor.press("Horn B")
        visitor.sees("#import-caption", "Peak 17.00 dBi")
        visitor.press("Use this antenna")
        visitor.sees("#maps", "range.xlsx")
    visitor.sees("#notices", "here already")


def test_a_demand_is_previewed_with_its_total_before_it_is_used(visit):
    visitor = visit("?v=5&tab=market&designs=tapered")
    sites = [("Point", [85.1, 25.6], {"users 2025": 3, "users 2030": 4000}), ("Point", [73, 19], {"users 2030": 500})]
    visitor.page.evaluate(DROP, ["<b>.geojson", geojson(*sites)])
    visitor.sees("#import", "holds the weights?")
    visitor.press("users 2030")
    visitor.sees("#import-caption", "<b>.geojson: a total of 4,500")
    expect(visitor.page.locator("#demand-map .point")).to_have_count(2)
    assert "demand=" not in visitor.page.url
    visitor.press("Use this demand")
    visitor.sees("#demand-file", "<b>.geojson")
    visitor.sees("main", "limited near Patna")
    visitor.page.locator("#demand-file").get_by_text("About").click()
    visitor.sees("#import", "weighted by 'users 2030'")
    visitor.press("Delete from the server")
    visitor.sees("#demand-file", "Import demand…")

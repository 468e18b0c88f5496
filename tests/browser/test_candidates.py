from playwright.sync_api import expect

from tests import pattern_files as files
from tests.browser.test_importing import DROP

SLOW = "array_elements=217&rings=1,126&element_spacing_wavelengths=1"


def test_a_kept_design_stays_while_the_live_one_moves(visit):
    visitor = visit()
    page = visitor.page
    page.locator(".result.tapered").get_by_text("Keep").click()
    visitor.type("#aperture_wavelengths-box", "4")
    visitor.sees_users("tapered", 169)  # check values, like those below
    visitor.sees_users("c1", 156)
    visitor.type("#candidates input", "<b>A</b> $x$")
    for part in ("#cards", "#maps", "#outage", "#datasheet", "#beam-table"):
        visitor.sees(part, "<b>A</b> $x$")
    visitor.type("#sinr_req_db-box", "5")
    visitor.sees_users("c1", 115)
    page.locator("#candidates").get_by_text("Load").click()
    expect(page.locator("#aperture_wavelengths-box")).to_have_value("3.5")
    page.locator("#candidates").get_by_text("Hide").click()
    expect(page.locator("#users-c1")).to_have_count(0)
    page.locator("#candidates").get_by_text("Show").click()
    visitor.until(lambda: "c1=" in page.url and "hidden" not in page.url and page.locator("#users-c1").count())
    page.reload()
    visitor.sees_users("c1", 115)
    page.locator("#candidates").get_by_text("Remove").click()
    expect(page.locator("#candidates input")).to_have_count(0)


def test_a_slow_design_holds_up_no_other_and_cancel_stops_only_it(visit, server):
    stopped = len(server.logged("Stopped shaped_weights"))
    slow = "&".join(f"c1.{pair}" for pair in SLOW.split("&"))
    visitor = visit(f"?designs=tapered&c1=Slow&c1.design=shaped&{slow}")
    visitor.sees(".working", "Shaping beams")
    visitor.sees(".working", " left")
    visitor.type("#aperture_wavelengths-box", "4")
    visitor.sees_users("tapered", f"{169 * 16 * 8:,}")  # the check value, in total
    visitor.sees("#maps", "Tapered")
    visitor.page.locator(".working").get_by_text("Cancel").click()
    visitor.sees("#candidates", "Show")
    visitor.sees_users("tapered", f"{169 * 16 * 8:,}")  # hiding a design keeps the study's unit
    visitor.until(lambda: len(server.logged("Stopped shaped_weights")) > stopped)


def test_each_import_stands_under_its_files_name(visit):
    visitor = visit("?designs=tapered")
    for name, level_db in (("horn A.csv", 0), ("horn B.csv", -2)):
        visitor.page.evaluate(DROP, [name, files.round_beam(offset_db=level_db)])
        visitor.sees("#import", f"{17 + level_db}.00")
        visitor.press("Use this antenna")
        visitor.sees("#maps", name)
    visitor.sees("#maps", "horn A.csv")
    visitor.press("Present")
    visitor.sees("#comparison", "horn B.csv")

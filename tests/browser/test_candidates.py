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


def test_clicks_before_the_list_is_redrawn_reach_the_candidates_that_were_clicked(visit):
    kept = "&".join(f"c{n}={name}&c{n}.design=tapered" for n, name in enumerate(("A 1.5", "B", "C", "D"), 1))
    visitor = visit(f"?designs=tapered&{kept}")
    page, held = visitor.page, []
    visitor.sees_users("c4", 156)
    page.route("**/_dash-update-component*", lambda route: held.append(route))
    page.get_by_role("group", name="C", exact=True).locator("input").fill("E")  # the next click renames it
    for name in ("A 1.5", "B", "C"):
        page.get_by_role("group", name=name, exact=True).get_by_text("Remove").click()
    for route in held[:]:
        route.continue_()
    page.unroute_all(behavior="ignoreErrors")
    expect(page.locator("#candidates input")).to_have_count(1)
    expect(page.locator("#candidates input")).to_have_value("D")
    assert held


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


def test_each_import_stands_under_its_files_name_and_travels_in_the_study_file(visit):
    visitor = visit("?designs=tapered")
    for name, level_db in (("horn A.csv", 0), ("horn B.csv", -2)):
        visitor.page.evaluate(DROP, [name, files.round_beam(offset_db=level_db)])
        visitor.sees("#import", f"{17 + level_db}.00")
        visitor.press("Use this antenna")
        visitor.sees("#maps", name)
    visitor.sees("#maps", "horn A.csv")
    visitor.press("Copy link")
    visitor.sees("#toast", "works only on this server")
    name, data = visitor.downloads('[data-download="study.beamcap"]')

    colleague = visit("?designs=tapered&pin=1")
    colleague.page.get_by_text("Export", exact=True).click()
    with colleague.page.expect_file_chooser() as chooser:
        colleague.press("Open scenario")
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})
    colleague.sees("#maps", "horn B.csv")
    expect(colleague.page.locator("#baseline")).to_have_text("")

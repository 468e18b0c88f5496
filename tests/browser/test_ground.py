from playwright.sync_api import expect


def test_even_traffic_is_a_click_away_and_a_hot_spots_fields_come_with_it(visit):
    visitor = visit("?model=real&designs=tapered")
    visitor.press("Make the traffic uniform")
    visitor.sees_users("tapered", 62)  # check values, like those below
    visitor.press("Traffic")
    expect(visitor.page.locator("#traffic")).to_be_visible()
    expect(visitor.page.locator("#hot_spot_share")).to_be_hidden()
    visitor.choose("traffic", "Hot spot")
    expect(visitor.page.locator("#hot_spot_share")).to_be_visible()
    visitor.sees("#context", "A hot spot 600 km from nadir holds 30%")


def test_hexagons_take_the_place_of_rings_and_sectors_end_their_reuse(visit):
    visitor = visit("?designs=tapered")
    page = visitor.page
    visitor.press("Orbit and cells")
    visitor.choose("cell_shape", "Hexagons")
    expect(page.locator("#rings")).to_be_hidden()
    visitor.choose("reuse", "3")
    visitor.sees("#warnings", "leaves 2 unused")
    visitor.type("#beams", "40")
    visitor.sees("#notices", "37 beams, the whole shell nearest to 40")
    expect(page.locator("#beams")).to_have_value("37")
    visitor.choose("cell_shape", "Ring sectors")
    expect(page.locator("#reuse")).to_be_hidden()
    expect(page.locator("aside .error:not(:empty)")).to_have_count(0)


def test_the_elevation_follows_the_altitude_and_can_be_typed_back(visit):
    visitor = visit("?model=real&designs=tapered")
    page = visitor.page
    visitor.press("Orbit and cells")
    assumed = page.locator(".field:has(#altitude_km) .assumed")
    expect(assumed).to_be_visible()
    visitor.type("#altitude_km", "1200")
    visitor.sees("#notices", "minimum elevation of 18.4°, not 26.0°")
    expect(assumed).to_be_hidden()
    visitor.type("#min_elevation_deg", "26")
    expect(page.locator("#coverage_half_angle_deg")).to_have_value("49.142")  # by the sine rule
    page.click("#preset")
    visitor.press("16 beams at 1414 km")
    visitor.sees("#preset", "16 beams at 1414 km")
    visitor.sees("#context", "Real system")

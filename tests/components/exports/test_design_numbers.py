"""The Design tab's sheets, against `evaluate` of the scenario that each row's own cells describe."""

import math

import pytest
from pytest import approx

from engine import evaluate_orbit, find_design, resized
from engine.inputs.operating import prepared
from tests.components import design_cases as cases
from tests.components.exports.sheets import assert_row, read, where
from tests.components.line_ups import ALIKE, is_dead, metres, result_of
from tests.components.orbit_studies import study_at
from tests.components.ties import writes
from tests.engine.design.cases import over_tolerance, scanned_gain_dbi

pytestmark = pytest.mark.slow


def listed(cell):
    return str(cell or "").removesuffix(".0").split()


def described(row, searched=None):
    """What a reader would type in, from the row alone."""
    settings = {name: row[name] for name in ("cell_shape", "cell_sizing")}
    if row["cell_shape"] == "hexagons":
        settings["hexagons"] = int(row["beams"])
    else:
        settings |= {name: ",".join(listed(row[name])) for name in ("rings", "ring_aims_deg")}
    return (searched or cases.as_searched()).replace(aperture_wavelengths=row["size_wavelengths"], **settings)


def assert_describes_itself(row, **others):
    scenario = described(row)
    result, size_m = result_of(scenario), metres(scenario, scenario.aperture_wavelengths)
    given = {name: row[name] for name in ("cell_shape", "cell_sizing", "rings", "ring_aims_deg", "size_wavelengths")}
    expected = {"kind": "tapered", "beams": scenario.cell_count, "array_elements": None, "min_margin_db": None}
    expected |= {"size_m": size_m, "users_total": result.users_total, "worst_place_outage": result.worst_place_outage}
    expected |= {"tolerance": 0.03, "users_per_1000_km2": None, "lowest_users_per_1000_km2": None}
    sizes = cases.at_three_sizes(scenario)
    expected["lowest_users_total"] = min(each.users_total for each in sizes)
    # The highest peak outage is a bound, taken at the capacity before it is rounded down to whole users.
    expected["highest_worst_place_outage"] = approx(max(each.worst_place_outage for each in sizes) + 0.006, abs=0.007)
    lowest_dbi = min(scanned_gain_dbi(each) for each in over_tolerance(scenario, 0.03, 3))
    expected["lowest_gain_dbi"] = approx(lowest_dbi, abs=0.15)
    assert_row(row, given | expected | others, rel=1e-5)


@writes("designs")
def test_each_design_found_carries_what_its_row_says(sheet):
    best, *runners_up, conventional, present = read(sheet, cases.search_study())
    assert (described(best), described(present)) == (cases.found().scenario, cases.as_searched())
    assert len(runners_up) == len(cases.found().runners_up)
    roles = [("best found", best), ("conventional", conventional), ("present", present)]
    for role, row in roles + [("runner-up", each) for each in runners_up]:
        assert_describes_itself(row, role=role)


@writes("design-map")
def test_the_maps_sheet_comes_near_the_peak_outage(sheet):
    rows = where(read(sheet, cases.search_study()), mapped_design="tapered")
    highest, peak = max(row["outage_percent"] for row in rows), result_of(cases.found().scenario).worst_place_outage
    assert 0.85 < highest / (100 * peak) < 1.001  # the worst place is a corner between the pixels


@writes("systems")
def test_each_system_has_the_price_of_its_row(sheet, monkeypatch):
    asking = cases.with_two_systems(monkeypatch)
    rows = read(sheet, study_at(f"{asking}&price_per_satellite=2&price_per_m2=3&price_per_beam=0.5"))
    for row in rows:
        assert row["price"] == approx(row["satellites"] * (2 + 3 * math.pi / 4 * row["size_m"] ** 2 + row["beams"] / 2))
        assert row["lowest_subscribers"] >= 5100 and f":{row['satellites']:.0f}/" in row["constellation"]
    assert len(rows) > 1 and rows == sorted(rows, key=lambda row: row["price"])


@writes("costs")
def test_each_cost_is_a_design_within_its_limits(sheet):
    rows = [row for row in read(sheet, cases.search_study()) if row["kind"]]
    for row in rows:
        limits = {name: row[name] for name in ("max_size_m", "worst_place")}
        assert_describes_itself(row, **limits, worst_place_percent=100 * row["worst_place"])
        assert row["size_m"] <= row["max_size_m"] and row["worst_place_outage"] <= row["worst_place"]
    # One limit moves at a time, and the other stays as it was asked for. Both curves pass through what was asked for.
    kept = [(row["max_size_m"] == approx(cases.MAX_SIZE_M), row["worst_place"] == cases.WORST_PLACE) for row in rows]
    assert set(kept) == {(False, True), (True, False), (True, True)}
    assert kept.count((True, True)) == 2


@writes("one-size")
def test_the_answer_from_one_size_is_a_confirmed_row(sheet):
    best = find_design(cases.SOUGHT_FOR, max_size_m=cases.SMALL_SIZE_M, effort="quick").best.scenario
    rows = read(sheet, cases.size_study())
    (row,) = where(rows, beams=best.cell_count)
    assert_row(row, {"beams": best.cell_count, "lowest_users_total": cases.lowest_users(best), "is_estimate": 0})
    assert where(rows, is_estimate=1)


@pytest.mark.exhaustive
@writes("system-trade")
def test_each_row_of_the_system_trade_has_the_density_in_its_own_constellation(sheet, monkeypatch):
    study = cases.trade_study(monkeypatch)
    rows = read(sheet, study)
    assert len(rows) == 2
    for row in rows:
        footprint = prepared(study.scenario).replace(coverage_half_angle_deg=row["coverage_half_angle_deg"])
        orbit = evaluate_orbit(described(row, footprint))
        result = orbit.designs["tapered"]
        assert (row["satellites"], row["min_elevation_deg"]) == approx(
            (orbit.constellation.satellites, footprint.min_elevation_deg), rel=1e-4
        )
        assert (row["users_total"], row["users_per_1000_km2"]) == approx(
            (result.users_per_satellite, result.users_per_1000_km2), rel=1e-3
        )
        assert row["lowest_users_per_1000_km2"] >= cases.DENSITY


@writes("sizing")
@pytest.mark.parametrize("line_up", cases.SIZED.values(), ids=cases.SIZED)
def test_each_size_carries_its_users_in_total(sheet, line_up, monkeypatch):
    cases.sweeping(monkeypatch, 7, 19)
    rows = where(read(sheet, line_up.study()), design="tapered")
    for row in rows:
        size = row["size_wavelengths"]
        scenario = resized(line_up.entry("tapered").scenario, int(row["beams"])).replace(aperture_wavelengths=size)
        result = result_of(scenario)
        expected = {"design": "tapered", "beams": scenario.cell_count, "rings": row["rings"]}
        expected |= {"size_wavelengths": size, "size_m": metres(scenario, size), "users_total": result.users_total}
        expected |= {"worst_margin_db": result.worst_margin_db, "has_coverage_hole": result.has_hole}
        assert_row(row, expected | {"has_dead_spot": is_dead(result)})
        assert listed(row["rings"]) == ([] if scenario.has_hexagons else list(map(str, scenario.rings)))


@writes("sizing")
def test_each_array_has_its_own_rows(sheet, monkeypatch):
    cases.sweeping(monkeypatch, 7)
    rows = read(sheet, ALIKE.study(sizing="all"))
    for entry in map(ALIKE.entry, ("shaped", "optimised")):
        (row,) = where(rows, design=entry.design, beams=7)
        size = 2 * entry.scenario.element_spacing_wavelengths  # of seven elements
        assert (row["users_total"], row["size_m"]) == approx((entry.result().users_total, metres(entry.scenario, size)))


@writes("sizing")
def test_a_size_that_carries_nobody_is_not_marked_for_a_dead_spot(sheet, monkeypatch):
    cases.sweeping(monkeypatch, 7)
    study = cases.UNSERVED.study()
    (size,), (result,) = where(read(sheet, study), beams=7), where(read("results", study), design="tapered")
    assert (size["users_total"], size["has_dead_spot"]) == (0, 0)
    assert (result["users_total"], result["has_dead_spot"]) == (0, 1)  # a design's own sheet hides nothing

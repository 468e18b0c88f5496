"""What the trade-offs' sheets hold beyond their charts' values, against `evaluate` of each row's scenario.

The charts have tests of their own on each kind of line-up, and test_plotted_values.py ties the sheets to them. So one
line-up will do here: that with a dead spot and with different layouts.
"""

from dataclasses import replace
from itertools import chain, pairwise

import pytest

from tests.components.exports.sheets import assert_row, read, where
from tests.components.line_ups import MIXED, is_dead, total_per_user
from tests.components.ties import writes
from tests.components.tradeoff_cases import (
    CLOSE,
    IMPROVED,
    MAP_FIELDS,
    PAIRS,
    TRIALS,
    effect_steps,
    improved,
    leaders,
    needed,
    tried,
)

pytestmark = pytest.mark.slow


def load(entry, result):
    return {"users_per_cell": result.users, "has_dead_spot": is_dead(result)} | total(entry, "users", result.users)


def total(entry, name, users):
    return {f"{name}_total": users * total_per_user(entry.scenario)}


def coverage(result):
    outage = {
        "worst_place_outage": result.worst_place_outage,
        "worst_place_outage_percent": 100 * result.worst_place_outage,
    }
    return outage | {"worst_margin_db": result.worst_margin_db}


def of(entry, cells):
    """In a sheet that has columns for each design."""
    return {f"{entry.cell}_{name}": cell for name, cell in cells.items()}


@writes("aperture")
def test_each_aperture_has_its_users_and_coverage(sheet):
    rows = read(sheet, MIXED.study())
    for row in (*rows[::6], rows[-1]):
        edits = {"aperture_wavelengths": row["aperture_wavelengths"]}
        result = MIXED.entry("tapered").result(**edits)
        assert_row(
            row,
            edits | load(MIXED.entry("tapered"), result) | coverage(result) | {"has_coverage_hole": result.has_hole},
            **CLOSE,
        )


@writes("frontier")
def test_each_row_of_the_frontier_is_the_antenna_that_it_names(sheet):
    rows = read(sheet, MIXED.study(frontier="on"))
    blank = {"aperture_wavelengths": None, "margin_floor_db": None}
    for design, column, field, stride in (
        ("tapered", "aperture_wavelengths", "aperture_wavelengths", 6),
        ("optimised", "margin_floor_db", "min_margin_db", 1),
    ):
        for row in where(rows, design=design)[::stride]:
            result = MIXED.entry(design).result(**{field: row[column]})
            assert_row(
                row,
                blank | {"design": design, column: row[column]} | load(MIXED.entry(design), result) | coverage(result),
                **CLOSE,
            )
    for entry in (each for each in MIXED.entries if each.cell != "tapered"):
        (row,) = where(rows, design=entry.cell)
        assert_row(row, blank | {"design": entry.cell} | load(entry, entry.result()) | coverage(entry.result()))


@writes("effects")
def test_each_effect_keeps_those_before_it(sheet):
    rows = read(sheet, MIXED.study())
    for entry in MIXED.entries:
        for row, step in zip(where(rows, design=entry.cell), effect_steps(), strict=True):
            result = entry.result(**step.edits)
            names = {"design": entry.cell, "setting_added": step.setting}
            users = {"users_per_cell": result.users, "whole_users_per_cell": result.users_per_cell}
            worst = {"worst_place_outage": result.worst_place_outage, "has_dead_spot": is_dead(result)}
            assert_row(row, names | users | total(entry, "whole_users", result.users_per_cell) | worst, **CLOSE)


@writes("power")
def test_the_powers_are_of_limited_terminals(sheet):
    for row in read(sheet, MIXED.study())[10::20]:
        expected = power = {"terminal_eirp_dbm": row["terminal_eirp_dbm"]}
        for entry in MIXED.entries:
            expected = expected | of(entry, load(entry, entry.result(terminal_power="limited", **power)))
        assert_row(row, expected, **CLOSE)


@writes("improvements")
def test_each_improvement_is_what_its_step_adds(sheet):
    rows = read(sheet, MIXED.study())
    assert sorted(row["field"] for row in rows) == sorted(IMPROVED)
    for row in rows:
        field, edits = row["field"], improved(MIXED.entries[0], row["field"])
        expected = {"field": field, "from": getattr(MIXED.live, field), "to": edits[field]}
        for entry in MIXED.entries:
            after = entry.result(**edits)
            gained = after.users - entry.result().users
            expected |= of(entry, {"users_gained_per_cell": gained, "has_dead_spot": is_dead(after)})
            expected |= of(entry, total(entry, "users_gained", gained))
        assert_row(row, expected, **CLOSE)


@writes("need")
@pytest.mark.parametrize("field", ["sinr_req_db", "pce_shadowed_db"])
def test_the_need_is_met_up_to_each_limit_and_no_further(sheet, field):
    rows = read(sheet, MIXED.study(users_needed=needed(MIXED)))
    for entry in MIXED.entries:
        names = {"design": entry.cell, "field": field}
        for row in where(rows, **names, kind="curve")[12::25]:
            result = entry.result(**{field: row["value_db"]})
            figures = {"value_db": row["value_db"], "users_per_cell": result.users, "has_dead_spot": is_dead(result)}
            assert_row(row, names | {"kind": "curve"} | figures, **CLOSE)
        (limit,) = where(rows, **names, kind="highest allowed", users_per_cell=needed(MIXED))
        at, beyond = (entry.result(**{field: limit["value_db"] + step}) for step in (0, 0.011))
        assert at.users >= needed(MIXED) > beyond.users
        assert limit["has_dead_spot"] == is_dead(at)


@writes("link-maps")
def test_each_point_of_a_link_map_has_its_users_and_its_dead_spot(sheet):
    rows, verdicts = read(sheet, replace(MIXED.study(), only=("tapered", "c1"))), set()
    for entry in MIXED.entries[1:]:
        own = where(rows, design=entry.cell)
        # Some anywhere, and some where the verdict changes, which is where a shifted column would show.
        borders = [pair for pair in pairwise(own) if pair[0]["has_dead_spot"] != pair[1]["has_dead_spot"]]
        for row in (*own[45::437], *chain(*borders[::23])):
            edits = {field: row[field] for field in MAP_FIELDS["sinr-pce"]}
            assert_row(row, {"design": entry.cell} | edits | load(entry, entry.result(**edits)), **CLOSE)
            verdicts.add(row["has_dead_spot"])
    assert verdicts == {False, True}


@writes("ranking")
def test_each_trial_has_both_designs_users_and_the_ratio_of_its_chart(sheet):
    rows = read(sheet, PAIRS["mixed"].study())
    for field in TRIALS:
        for row, pair in zip(where(rows, field=field), tried(leaders(PAIRS["mixed"]), field), strict=True):
            ratio = pair[0].result().users_total / pair[1].result().users_total
            expected = {"field": field, "value": row["value"], "ratio": ratio, "ratio_on_axis": ratio}
            for entry in pair:
                result = entry.result()
                whole = {"whole_users_total": result.users_total, "has_dead_spot": is_dead(result)}
                expected |= of(entry, total(entry, "users", result.users) | whole)
            assert_row(row, expected, **CLOSE)
            said = [float(each.split()[0]) for each in row["value"].split(" and ")]
            assert said == list(dict.fromkeys(getattr(each.scenario, field) for each in pair))

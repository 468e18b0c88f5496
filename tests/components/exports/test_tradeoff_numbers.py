"""The trade-offs' sheets, against `evaluate` of the scenario that each row stands for."""

from itertools import chain, pairwise

import pytest

from tests.components.exports.sheets import assert_row, read, where
from tests.components.line_ups import ALIKE, MIXED, is_dead, total_per_user
from tests.components.ties import on_both_models, on_each_line_up, writes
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


def load(result):
    """Sheets stay per cell, whatever the charts show."""
    return {"users_per_cell": result.users, "has_dead_spot": is_dead(result)}


def coverage(result):
    return {"worst_margin_db": result.worst_margin_db, "worst_place_outage": result.worst_place_outage}


def of(entry, cells):
    """In a sheet that has columns for each design."""
    return {f"{entry.cell}_{name}": cell for name, cell in cells.items()}


@writes("aperture")
@on_both_models
def test_each_aperture_has_its_users_and_coverage(sheet, line_up):
    rows = read(sheet, line_up.study())
    for row in (*rows[::6], rows[-1]):
        edits = {"aperture_wavelengths": row["aperture_wavelengths"]}
        result = line_up.entry("tapered").result(**edits)
        assert_row(row, edits | load(result) | coverage(result) | {"has_coverage_hole": result.has_hole}, **CLOSE)


@writes("frontier")
@on_both_models
def test_each_row_of_the_frontier_is_the_antenna_that_it_names(sheet, line_up):
    rows = read(sheet, line_up.study(frontier="on"))
    blank = {"aperture_wavelengths": None, "margin_floor_db": None}
    for design, column, field, stride in (
        ("tapered", "aperture_wavelengths", "aperture_wavelengths", 6),
        ("optimised", "margin_floor_db", "min_margin_db", 1),
    ):
        for row in where(rows, design=design)[::stride]:
            result = line_up.entry(design).result(**{field: row[column]})
            assert_row(row, blank | {"design": design, column: row[column]} | load(result) | coverage(result), **CLOSE)
    for entry in (each for each in line_up.entries if each.cell != "tapered"):
        (row,) = where(rows, design=entry.cell)
        assert_row(row, blank | {"design": entry.cell} | load(entry.result()) | coverage(entry.result()))


@writes("effects")
@on_each_line_up
def test_each_effect_keeps_those_before_it(sheet, line_up):
    rows = read(sheet, line_up.study())
    for entry in line_up.entries:
        for row, step in zip(where(rows, design=entry.cell), effect_steps(), strict=True):
            result = entry.result(**step.edits)
            names = {"design": entry.cell, "setting_added": step.setting}
            assert_row(row, names | load(result) | {"worst_place_outage": result.worst_place_outage}, **CLOSE)


@writes("power")
@on_each_line_up
def test_the_powers_are_of_limited_terminals(sheet, line_up):
    for row in read(sheet, line_up.study())[10::20]:
        expected = power = {"terminal_eirp_dbm": row["terminal_eirp_dbm"]}
        for entry in line_up.entries:
            expected = expected | of(entry, load(entry.result(terminal_power="limited", **power)))
        assert_row(row, expected, **CLOSE)


@writes("improvements")
@on_each_line_up
def test_each_improvement_is_what_its_step_adds(sheet, line_up):
    rows = read(sheet, line_up.study())
    fields = [each for each in IMPROVED if line_up.live.is_limited or each != "terminal_eirp_dbm"]
    assert sorted(row["field"] for row in rows) == sorted(fields)
    for row in rows:
        field, edits = row["field"], improved(line_up.entries[0], row["field"])
        expected = {"field": field, "from": getattr(line_up.live, field), "to": edits[field]}
        for entry in line_up.entries:
            after = entry.result(**edits)
            gained = after.users - entry.result().users
            expected |= of(entry, {"users_gained_per_cell": gained, "has_dead_spot": is_dead(after)})
        assert_row(row, expected, **CLOSE)


@writes("need")
@on_both_models
@pytest.mark.parametrize("field", ["sinr_req_db", "pce_shadowed_db"])
def test_the_need_is_met_up_to_each_limit_and_no_further(sheet, line_up, field):
    rows = read(sheet, line_up.study(users_needed=needed(line_up)))
    for entry in line_up.entries:
        names = {"design": entry.cell, "field": field}
        for row in where(rows, **names, kind="curve")[12::25]:
            result = entry.result(**{field: row["value_db"]})
            assert_row(row, names | {"kind": "curve", "value_db": row["value_db"]} | load(result), **CLOSE)
        (limit,) = where(rows, **names, kind="highest allowed", users_per_cell=needed(line_up))
        at, beyond = (entry.result(**{field: limit["value_db"] + step}) for step in (0, 0.011))
        assert at.users >= needed(line_up) > beyond.users
        assert limit["has_dead_spot"] == is_dead(at)


@writes("link-maps")
@pytest.mark.parametrize(("line_up", "axes"), [(ALIKE, "pce-shadow"), (MIXED, "sinr-pce")], ids=["alike", "mixed"])
def test_each_point_of_a_link_map_has_its_users_and_its_dead_spot(sheet, line_up, axes):
    rows, verdicts = read(sheet, line_up.study(map_axes=axes)), set()
    for entry in line_up.entries:
        own = where(rows, design=entry.cell)
        # Some anywhere, and some where the verdict changes, which is where a shifted column would show.
        borders = [pair for pair in pairwise(own) if pair[0]["has_dead_spot"] != pair[1]["has_dead_spot"]]
        for row in (*own[45::437], *chain(*borders[::23])):
            edits = {field: row[field] for field in MAP_FIELDS[axes]}
            assert_row(row, {"design": entry.cell} | edits | load(entry.result(**edits)), **CLOSE)
            verdicts.add(row["has_dead_spot"])
    assert verdicts == {False, line_up is MIXED}


@writes("ranking")
@pytest.mark.parametrize("line_up", PAIRS.values(), ids=PAIRS)
def test_each_trial_has_both_designs_users_in_total(sheet, line_up):
    rows = read(sheet, line_up.study())
    for field in TRIALS:
        for row, pair in zip(where(rows, field=field), tried(leaders(line_up), field), strict=True):
            totals = [each.result().users * total_per_user(each.scenario) for each in pair]
            expected = {"field": field, "value": row["value"], "ratio": totals[0] / totals[1]}
            for entry, total in zip(pair, totals, strict=True):
                expected |= of(entry, {"users_total": total, "has_dead_spot": is_dead(entry.result())})
            assert_row(row, expected, **CLOSE)
            said = [float(each.split()[0]) for each in row["value"].split(" and ")]
            assert said == list(dict.fromkeys(getattr(each.scenario, field) for each in pair))

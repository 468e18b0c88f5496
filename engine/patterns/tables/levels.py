"""Converts a table's columns of levels to gains in dB, and adds up their polarisations."""

import re
from typing import NamedTuple

import numpy as np

from ...arrays import BoolArray, FloatArray
from ...inputs.fields import quoted
from ..checks import sum_db, total_against_parts
from ..lines import power_db
from ..model import Column, Level, Table, Unanswered
from .columns import ANGLE_ROLES
from .names import (
    DIPOLE_DBI,
    PAIRS,
    Fixed,
    Unit,
    fixed_by,
    is_complex_half,
    kind_of,
    part_of,
    plain,
    quantity_of,
    unit_of,
)

_ANSWERED = {
    "dbi": Unit("dbi", 0),
    "dbd": Unit("dbi", 0, DIPOLE_DBI),
    "db": Unit("relative", 0),
    "loss": Unit("relative", 0, sign=-1),
    "linear": Unit("dbi", 1),
    "field": Unit("relative", 2),
}
_HIGHEST_ISOFLUX_DBI = 15.0  # such a beam does have its least gain on the axis
_HOW_WRITTEN = r"\b(re|im|real|imag|imaginary|mag|part|[mu]?v)\b"


class Trace(NamedTuple):
    """One column of gains, or one sum of polarisations, with what its name says of all its rows."""

    fixed: Fixed
    gain_db: FloatArray  # NaN where it is missing


class Levels(NamedTuple):
    traces: list[Trace]
    level: Level
    normalisation: str
    guesses: list[str]
    is_directivity: bool


def _is_on_the_axis(angles: dict[str, FloatArray]) -> BoolArray:
    """Returns for each row whether it is nearer the axis than a twentieth of the angles' reach, in any unit."""
    offsets = {role: np.abs((values + 180) % 360 - 180) for role, values in angles.items()}
    near = {role: offset <= offset.max() / 20 for role, offset in offsets.items()}
    is_overhead = np.abs(offsets["el"] - 90) < 5 if "el" in angles and np.ptp(np.sign(angles["el"])) < 2 else False
    return near["theta"] if "theta" in near else np.asarray(np.all([*near.values()], axis=0) | is_overhead)


def _check_not_losses(table: Table, roles: list[str], column: Column) -> None:
    """Asks for the unit if the levels may be dB below the peak. Read as gains, the deepest null would be the peak."""
    unit, low, high = unit_of(column.name), np.nanmin(column.values), np.nanmax(column.values)
    if unit.exponent or abs(low) > 0.5 or high <= (_HIGHEST_ISOFLUX_DBI if unit.level == "dbi" else 2):
        return
    angles = {role: each.values for role, each in zip(roles, table.columns, strict=True) if role in ANGLE_ROLES}
    is_named = bool(re.search("loss|atten|below|down", column.name.casefold()))
    is_lowest = column.values <= low + 0.05
    # Linear gains are about 0 nearly everywhere outside the beam, and may well be so on the axis.
    is_mostly_low = np.mean(column.values < high / 10) > 0.5
    if is_named or (
        np.any(is_lowest & _is_on_the_axis(angles)) and (unit.is_stated or np.mean(column.values < 1) < 0.5)
    ):
        where = f"in {quoted(column.name)}" if is_named else "on the axis"
        reason = f"the levels rise from about 0 {where} to {high:.3g}, so they may be dB below the peak"
        raise Unanswered("unit", reason, "" if is_mostly_low else "loss", table.header_line)


def _in_db(table: Table, column: Column, unit: Unit, is_part: bool) -> FloatArray:
    """Converts a column to dB. Asks for the unit if the values contradict the one that is assumed."""
    known = column.values[~np.isnan(column.values)]
    if unit.exponent and np.any(known < 0) and not (is_part and unit.exponent == 2):
        reason = "the levels are taken as linear, but this one is negative"
        raise Unanswered("unit", reason, "dbi", int(table.lines[np.nanargmin(column.values)]))
    if not unit.is_stated and len(known) and known.min() >= 0 and np.mean(known < 1) > 0.25:
        reason = "no gain is negative and many are under 1, so they may be linear"
        raise Unanswered("unit", reason, "linear", table.header_line)
    gain_db = power_db(column.values**unit.exponent) if unit.exponent else column.values
    gain_db = 0 - gain_db if unit.sign < 0 else gain_db  # 0 − 0 is +0
    return gain_db + unit.offset_db if unit.offset_db else gain_db


def _one_pair(columns: list[Column]) -> list[Column]:
    """Keeps the columns of one pair of polarisations. Each pair holds all the power, so two would double it."""
    pairs: dict[str, list[Column]] = {}
    for column in columns:
        pair = next((pair for pair in PAIRS if re.fullmatch(pair, part_of(column.name))), "")
        pairs.setdefault(pair, []).append(column)
    return max(pairs.values(), key=len)


def _grouped_parts(columns: list[Column]) -> dict[Fixed, list[Column]]:
    """Groups the columns of polarisations that are to be added: those whose names differ in nothing else."""
    groups: dict[Fixed, list[Column]] = {}
    if not all(part_of(each.name) or is_complex_half(each.name) for each in columns):  # so the user called them parts
        for column in columns:
            fixed = fixed_by(column.name)
            groups.setdefault(
                fixed._replace(rest=" ".join(re.findall(r"beam ?\d+|[\d.]+ ?[kmg]hz", fixed.rest))), []
            ).append(column)
        return groups
    for column in columns:
        fixed, part = fixed_by(column.name), part_of(column.name)
        rest = (
            re.sub(_HOW_WRITTEN, "", plain(fixed.rest)).replace(part, "", 1)
            if part or is_complex_half(column.name)
            else ""
        )
        groups.setdefault(fixed._replace(rest=" ".join(rest.split())), []).append(column)
    return {fixed: _one_pair(group) for fixed, group in groups.items()}


def _title(table: Table, column: Column) -> str:
    number = next(k for k, each in enumerate(table.columns, start=1) if each is column)
    return quoted(quantity_of(column.name)) if column.name else f"column {number}"


def _described(table: Table, column: Column, unit: Unit) -> str:
    source = f"The column {_title(table, column)}" if column.name else _title(table, column).capitalize()
    meaning = {"dbi": "as dBi", "relative": "as a relative level", "unknown": "as dB; it does not say dBi"}[unit.level]
    meaning = f"as dBd, which is {DIPOLE_DBI} dB under dBi" if unit.offset_db == DIPOLE_DBI else meaning
    meaning = "as dB below the peak" if unit.sign < 0 else meaning
    return f"{source}, turned from linear and read {meaning}." if unit.exponent else f"{source}, read {meaning}."


def levels_of(table: Table, roles: list[str], answered_unit: str | None) -> Levels:
    """Returns the table's traces in dB, and what is known of their level."""

    def with_role(role: str) -> list[Column]:
        return [column for column, each in zip(table.columns, roles, strict=True) if each == role]

    def unit(column: Column) -> Unit:
        return _ANSWERED[answered_unit] if answered_unit else unit_of(column.name)

    wholes, groups, guesses = with_role("gain"), _grouped_parts(with_role("part")), []
    if wholes and not answered_unit:
        _check_not_losses(table, roles, wholes[0])
    traces = []
    for number, column in enumerate(wholes, start=1):
        fixed = fixed_by(column.name or f"gain {number}")
        traces.append(Trace(fixed, _in_db(table, column, unit(column), False)))
    for fixed, parts in groups.items():
        if sum(is_complex_half(column.name) for column in parts) % 2:
            raise Unanswered("columns", "a field lacks its real or its imaginary part", "", table.header_line)
        parts_db = [_in_db(table, column, unit(column), True) for column in parts]
        traces.append(Trace(fixed, sum_db(parts_db) if len(parts) > 1 else parts_db[0]))
    first, *added = wholes[:1] or next(iter(groups.values()))
    normalisation = _described(table, first, unit(first))
    if added:
        normalisation += f" Added to it, in power: {', '.join(_title(table, each) for each in added)}."
    elif not wholes and "pol" not in roles:
        normalisation += " It holds one polarisation only; there is no total."
    spare = [each for each in with_role("skip") if kind_of(each.name) == "level" and part_of(each.name)]
    spare = [each for each in spare if not each.labels and unit_of(each.name) == unit_of(first.name)]
    if len(wholes) == 1 and len(pairs := list(_grouped_parts(spare).values())) == 1 and not answered_unit:
        parts_db = [
            power_db(each.values ** unit(first).exponent) if unit(first).exponent else each.values for each in pairs[0]
        ]
        if doubt := total_against_parts(traces[0].gain_db - unit(first).offset_db, parts_db):
            guesses.append(f"{doubt}; the total is used.")
    levels = {unit(column).level for column in (wholes or [first])}
    level: Level = "relative" if "relative" in levels else "unknown" if "unknown" in levels else "dbi"
    is_directivity = all(re.search(r"\bdir", plain(each.name)) for each in wholes) and bool(wholes) and level == "dbi"
    return Levels(traces, level, normalisation, guesses, is_directivity)

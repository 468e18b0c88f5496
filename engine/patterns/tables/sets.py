"""Divides a table into sets, one for each beam, frequency and value of any other sweep."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray
from ...inputs.fields import quoted
from ..answers import Answers
from ..checks import pole_spread_db
from ..model import MOST_BEAMS, MOST_SETS, Column, Contents, Flaws, PatternError, PatternSet, Table, Unanswered
from ..samples import check_complete
from .columns import ANGLE_PAIRS, ANGLE_ROLES, GROUP_ROLES, LABEL_ROLES, roles_of
from .coordinates import likely_axis, set_of
from .layouts import by_named_angles, side_by_side
from .levels import Levels, Trace, levels_of
from .names import angle_unit_of, fixed_by, hertz_per_unit
from .polarisations import added, rows_to_add
from .repeats import Clash, averaged, two_gains

_LONGEST_OVERLAP_DEG = 90
_TURN_RAD = 6.3


class _Angles(NamedTuple):
    system: str
    first: FloatArray | None  # None where each trace's name gives it
    second: FloatArray | None
    guess: str = ""


def _roles(table: Table, answers: Answers) -> tuple[list[str], str]:
    """Returns each column's role, from the answers and then the names, with a sentence if any is a guess."""
    found, given = roles_of(table), answers.columns or ()
    if found.doubt and not given:
        raise found.doubt
    if len(given) > len(table.columns):
        raise Unanswered("columns", f"the table has {len(table.columns)} columns, and {len(given)} are described")
    # The columns after those described stay as their names say, for tables with a column per cut.
    is_named = [role in LABEL_ROLES or not found.guess for role in found.roles]
    rest = [
        role if role and (named or not given) else "skip" for role, named in zip(found.roles, is_named, strict=True)
    ]
    roles = [*given, *map(str, rest[len(given) :])]
    angles = sorted(role for role in roles if role in ANGLE_ROLES)
    if len(angles) != 1 and angles not in map(sorted, ANGLE_PAIRS):
        raise Unanswered("columns", "the directions need θ and φ, azimuth and elevation, u and v, or one angle")
    if not {"gain", "part"} & set(roles) or max(map(roles.count, ("beam", "frequency", "pol"))) > 1:
        raise Unanswered("columns", "one column must be the gain, and at most one the beam, frequency or polarisation")
    for number, (role, column) in enumerate(zip(roles, table.columns, strict=True), start=1):
        if column.fault and role != "skip":
            raise PatternError(column.fault)
        if role in ("gain", "part") and np.isnan(column.values).all():
            raise PatternError(f"expected a number in column {number}, and no row has one", int(table.lines[0]))
        if column.labels and role not in (*LABEL_ROLES, "skip"):
            cell = quoted(max(column.labels, key=len))
            raise Unanswered("columns", f"expected numbers in column {number}, which holds text such as {cell}")
        if role in (*ANGLE_ROLES, *LABEL_ROLES) and not (is_finite := np.isfinite(column.values)).all():
            reason = f"expected a number in column {number}: an angle, beam or frequency is missing or not finite"
            raise PatternError(reason, int(table.lines[is_finite.argmin()]))
    return roles, "" if given else found.guess


def _degrees(
    table: Table, columns: dict[str, Column], gain_db: FloatArray, answered: str | None
) -> dict[str, FloatArray]:
    """Returns the angles in degrees, by role. Asks for their unit if they may be radians."""
    units = {role: answered or angle_unit_of(column.name) for role, column in columns.items()}
    ends = {role: np.abs(column.values).max() for role, column in columns.items()}
    if not any(units.values()) and max(ends.values()) < _TURN_RAD:
        is_round = np.isclose(np.c_[[*ends.values()]], np.pi * np.array([0.5, 1, 2]), atol=0.012).any()
        # In degrees, a beam that falls so fast would have over 30 dBi.
        known_db = gain_db[~np.isnan(gain_db)]
        is_too_narrow = len(known_db) and 0.5 < known_db.max() < 25 and np.ptp(known_db) > 10
        if is_round or is_too_narrow:
            reason = f"the angles end at {max(ends.values()):.4g}, and no name such as theta_rad gives their unit"
            raise Unanswered("angles", reason, "rad", table.header_line)
    # An angle without a unit shares that of the other, if its range allows.
    in_radians = []
    if "rad" in units.values():
        in_radians = [role for role, unit in units.items() if unit == "rad" or (not unit and ends[role] < _TURN_RAD)]
    return {
        role: each.values * math.degrees(1) if role in in_radians else each.values for role, each in columns.items()
    }


def _angles(table: Table, roles: list[str], levels: Levels, answers: Answers) -> _Angles:
    columns = {role: column for role, column in zip(roles, table.columns, strict=True) if role in ANGLE_ROLES}
    if columns.keys() & {"u", "v"}:
        zeros = Column("", np.zeros(len(table.lines)))
        return _Angles("uv", columns.get("u", zeros).values, columns.get("v", zeros).values)
    degrees = _degrees(table, columns, levels.traces[0].gain_db, answers.angles)
    if "el" in degrees and len(degrees) == 2:
        az, el = degrees.get("az", degrees.get("phi", np.empty(0))), degrees["el"]
        if np.ptp(az) and np.ptp(el):
            given = answers.axis and (answers.axis, "")
            place, guess = given or likely_axis(az, el, levels.traces[0].gain_db, table.header_line)
            return _Angles(place, az, el, guess)
        return _Angles("polar", el, None) if np.ptp(el) else _Angles("polar", 90 - el, az)
    if len(degrees) == 2:
        return _Angles("polar", degrees.pop("theta"), *degrees.values())  # type: ignore[arg-type]
    ((role, angle),) = degrees.items()
    if role != "theta" and levels.traces[0].fixed.theta_deg is not None:
        return _Angles("polar", None, angle)
    is_overlap = (angle > 360.01) & (angle <= 360 + _LONGEST_OVERLAP_DEG)
    return _Angles("polar", np.where(is_overlap, angle - 360, angle), None)  # a lone angle is the one along the cut


def _groups(table: Table, roles: list[str], sets_each: int) -> list[IntArray]:
    """Returns the rows of each beam at each frequency and each value of any other sweep."""
    key, counts = np.zeros(len(table.lines), np.intp), dict.fromkeys(GROUP_ROLES, 1)
    for role in GROUP_ROLES:
        for column in (column for each, column in zip(roles, table.columns, strict=True) if each == role):
            values = np.unique(column.values)
            key, counts[role] = key * len(values) + np.searchsorted(values, column.values), counts[role] * len(values)
    if counts["beam"] > MOST_BEAMS or math.prod(counts.values()) * sets_each > MOST_SETS:
        found = (
            f"{counts['beam']:,} beams at {counts['frequency'] * counts['sweep'] * sets_each:,} frequencies or variants"
        )
        reason = f"the table has {found}; the limits are {MOST_BEAMS} beams and {MOST_SETS} sets"
        raise PatternError(reason, table.header_line)
    order = np.argsort(key, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(key[order])) + 1)


def _labelled(
    found: PatternSet, table: Table, roles: list[str], row: int, trace: Trace, is_one_of_several: bool
) -> PatternSet:
    """Returns the set with its name and frequency, which come from its trace's name and from its `row` of the table."""
    frequency_hz, beam, others = trace.fixed.frequency_hz, "", []
    for role, column in zip(roles, table.columns, strict=True):
        if role not in GROUP_ROLES:
            continue
        value = float(column.values[row])
        label = column.labels[int(value)] if column.labels else f"{column.name if role == 'sweep' else role} {value:g}"
        hertz = fixed_by(label).frequency_hz if column.labels else value * (hertz_per_unit(column.name) or 0)
        if role == "beam":
            beam = label
        elif hertz and hertz > 0 and (role == "frequency" or column.labels):
            frequency_hz = hertz
            if role == "sweep" and len(column.labels) > 1:
                others.append(label)
        elif role == "frequency" or len(column.labels) != 1:
            others.append(label.strip())
    name = " ".join(filter(None, [beam, *others, trace.fixed.rest if is_one_of_several else ""]))
    is_beam = "beam" in trace.fixed.rest if is_one_of_several else "beam" in roles and not others
    return replace(found, frequency_hz=frequency_hz, name=name, is_beam=is_beam)


def _samples(angles: _Angles, traces: list[Trace], rows: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Returns the two angles and the gain of all the traces of one set, one trace after the other."""

    def joined(columns: list[FloatArray]) -> FloatArray:
        is_whole = len(columns) == 1 and len(rows) == len(columns[0])  # a large table is not copied
        return columns[0] if is_whole else np.concatenate([column[rows] for column in columns])

    first, second = (
        np.repeat([getattr(trace.fixed, name) or 0.0 for trace in traces], len(rows))
        if column is None
        else joined([column] * len(traces))
        for column, name in ((angles.first, "theta_deg"), (angles.second, "phi_deg"))
    )
    return first, second, joined([trace.gain_db for trace in traces])


def _check_peak_is_there(table: Table, gain_db: FloatArray, rows: IntArray, is_lone_cut: bool) -> None:
    is_missing = np.isnan(gain_db)
    best = int(np.argmax(np.where(is_missing, -np.inf, gain_db)))
    near = slice(max(best - 1, 0), best + 2)
    if is_missing.all() or (is_lone_cut and is_missing[near].any()):
        line = int(table.lines[int(rows[near][is_missing[near].argmax()])])
        raise PatternError("expected a number: the gain is missing where the peak may be", line)


def _set(
    table: Table, roles: list[str], angles: _Angles, traces: list[Trace], rows: IntArray, is_part: bool
) -> PatternSet:
    first, second, gain_db = _samples(angles, traces, rows)
    sources = rows if len(traces) == 1 else np.tile(rows, len(traces))
    missing = table.lines[sources[is_missing := np.isnan(gain_db)]]
    if len(missing):
        _check_peak_is_there(table, gain_db, sources, angles.second is None and len(traces) == 1)
        first, second, gain_db = (each[~is_missing] for each in (first, second, gain_db))
        sources = sources[~is_missing]
    try:
        gain_db, repeated = averaged(first, second, gain_db, sources)
    except Clash as clash:
        raise two_gains(table, roles, clash) from None
    is_total = angles.system == "polar" and "gain" in roles and not is_part  # one polarisation does vary round the axis
    spread_db = (pole_spread_db(first, gain_db) or 0) if is_total else 0
    flaws = Flaws(len(missing), int(missing.min()) if len(missing) else 0, repeated, spread_db)
    return replace(set_of(angles.system, first, second, gain_db, int(table.lines[rows[0]])), flaws=flaws)


def _whole_set(
    table: Table, roles: list[str], angles: _Angles, traces: list[Trace], rows: IntArray
) -> tuple[PatternSet, str]:
    """Builds a set with its rows of polarisations added up, and returns it with a sentence on how."""
    parts = rows_to_add(table.columns[roles.index("pol")], rows) if "pol" in roles else {}
    planes = [set(angles.second[each].round()) for each in parts.values() if angles.second is not None]
    if not parts or (len(planes) == 2 and planes[0].isdisjoint(planes[1])):  # as E and H planes, each with its own
        return _set(table, roles, angles, traces, rows, False), ""
    sets = [_set(table, roles, angles, traces, each, True) for each in parts.values()]
    if len(sets) == 1:
        return sets[0], f" Of the polarisations, the rows of {', '.join(parts)} are used alone."
    return added(sets), f" The rows of the polarisations {' and '.join(parts)} are added in power."


def contents_of(table: Table, answers: Answers) -> Contents:
    """Returns a table's sets. Raises `Unanswered` where its names and numbers leave something open."""
    if answers.columns:  # they describe the table as the file has it
        return _contents(table, answers)
    if cuts := side_by_side(table):
        return _of_cuts(cuts, answers)
    takes_columns_as_sets = answers.sets or answers.pick
    return _contents((None if takes_columns_as_sets else by_named_angles(table)) or table, answers)


def _of_cuts(cuts: list[Table], answers: Answers) -> Contents:
    """Reads cuts that stand side by side. Each set is named after its columns."""
    parts = [_contents(cut, answers) for cut in cuts]
    sets = [
        replace(each, name=each.name or f"{number}: {cut.columns[0].name}")
        for number, (cut, part) in enumerate(zip(cuts, parts, strict=True), start=1)
        for each in part.sets
    ]
    least_known = min(parts, key=lambda part: ("relative", "unknown", "dbi").index(part.level))
    guesses = dict.fromkeys(guess for part in parts for guess in part.guesses)
    normalisation = f"{least_known.normalisation} The table holds {len(cuts)} cuts side by side."
    return Contents(sets, least_known.level, normalisation, tuple(guesses))


def _contents(table: Table, answers: Answers) -> Contents:
    roles, guess = _roles(table, answers)
    levels = levels_of(table, roles, answers.unit)
    angles = _angles(table, roles, levels, answers)
    by_name: dict[str, list[Trace]] = {}
    for trace in levels.traces:
        by_name.setdefault(trace.fixed.rest, []).append(trace)
    groups = _groups(table, roles, len(by_name))
    if not table.is_ragged:
        sweeps = (
            column.values
            for role, column in zip(roles, table.columns, strict=True)
            if role in (*ANGLE_ROLES, *LABEL_ROLES)
        )
        check_complete(table.lines, *sweeps)
    sets, sums = [], dict[str, None]()
    for rows in groups:
        for traces in by_name.values():
            found, how = _whole_set(table, roles, angles, traces, rows)
            sums[how] = None
            found = replace(found, claimed_mean_db=0 if levels.is_directivity else None)
            sets.append(_labelled(found, table, roles, rows[0], traces[-1], len(by_name) > 1))
    guesses = [*table.guesses, guess, angles.guess, *levels.guesses]
    unused = [
        quoted(each.name) for role, each in zip(roles, table.columns, strict=True) if role == "skip" and each.name
    ]
    listed = ", ".join([*unused[:6], "…"] if len(unused) > 6 else unused)
    left = f" Not used: {listed}." if unused else ""
    return Contents(sets, levels.level, "".join([levels.normalisation, *sums, left]), tuple(filter(None, guesses)))

"""Each column's role: from its name, or else from the documented order if the ranges fit it."""

import re
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, from_db
from ...inputs.fields import quoted
from ..checks import POLE_TOLERANCE_DB, pole_spread_db
from ..model import Column, PatternError, Table, Unanswered
from .names import angle_unit_of, fixed_by, is_complex_half, kind_of, part_of, plain, quantity_of, unit_of

ANGLE_ROLES = ("theta", "phi", "az", "el", "u", "v")
GROUP_ROLES = ("frequency", "sweep", "beam")
ANGLE_PAIRS = (("theta", "phi"), ("az", "el"), ("u", "v"), ("theta", "az"), ("phi", "el"))  # the likeliest first


class Roles(NamedTuple):
    roles: list[str | None]  # None where nothing tells
    guess: str = ""
    doubt: PatternError | None = None  # why the user has to say


def _varies(column: Column) -> bool:
    known = column.values[~np.isnan(column.values)]
    return bool(len(known) and known.min() < known.max())


def _is_a_sweep(values: FloatArray) -> bool:
    steps = np.diff(values)
    return len(steps) > 3 and steps[0] != 0 and np.allclose(steps, steps[0], rtol=0.02)


def _reaches_zero(angles_deg: FloatArray) -> bool:
    """Or stops a step short of it, and of a right angle's multiple too. A sweep of frequencies does neither."""
    low, *others = np.unique(angles_deg[~np.isnan(angles_deg)])
    step = others[0] - low if others else 0
    return bool(low <= 0 or (low <= step and any(0 <= end - others[-1] <= step for end in (90, 180, 360))))


def _is_as_wide_as_its_gain(theta_deg: FloatArray, gain_db: FloatArray) -> bool:
    """Gain times the half-power width squared is about 30,000 in degrees, and 3,000 times less in radians."""
    peak_db = np.nanmax(gain_db)
    main_deg = theta_deg[gain_db >= peak_db - 3]
    return bool(len(main_deg) and 1500 < from_db(peak_db) * np.ptp(main_deg) ** 2 < 100_000)


def _fits_theta(theta: Column, level: FloatArray) -> bool:
    """In degrees, beyond what radians or u reach, and starting at the axis or crossing it."""
    low, high = np.nanmin(theta.values), np.nanmax(theta.values)
    if unit := angle_unit_of(theta.name):
        return bool(max(-low, high) <= (450 if unit == "deg" else 8))
    may_be_radians = (
        high < 6.3 and low >= (0 if high > 3.15 else -3.15) and not _is_as_wide_as_its_gain(theta.values, level)
    )
    is_swapped = _is_a_sweep(level) and not _is_a_sweep(theta.values)
    return bool(low >= -360 and high <= 450 and _reaches_zero(theta.values) and not may_be_radians and not is_swapped)


def _fits_theta_and_phi(theta: FloatArray, phi: FloatArray, level: FloatArray) -> bool:
    thetas, phis = np.unique(theta), np.unique(phi)
    if len(phis) == 1:
        return bool(abs(phis[0]) <= 360)
    is_grid = len(thetas) * len(phis) <= 2 * len(theta) and len(phis) < len(theta) / 2
    spread_db = pole_spread_db(theta, level)
    if not is_grid or (spread_db or 0) > POLE_TOLERANCE_DB or not _reaches_zero(phis):
        return False
    if phis[0] < -180 or phis[-1] > 360:
        return False
    if thetas[0] >= 0 and thetas[-1] <= 180:
        return bool(np.ptp(phis) > 180 or (spread_db is not None and np.ptp(phis) >= 45))
    return bool(phis[0] == 0 and 45 <= phis[-1] <= 180 and spread_db is not None)


def _angle_columns(table: Table, kinds: list[str]) -> dict[str, list[int]]:
    found = {kind: [k for k, each in enumerate(kinds) if each == kind] for kind in (*ANGLE_ROLES, "angle")}
    varying = {kind: [k for k in indices if _varies(table.columns[k])] for kind, indices in found.items()}
    found = {kind: varying[kind] or indices[:1] for kind, indices in found.items()}
    has_pair = any(varying[one] and varying[other] for one, other in ANGLE_PAIRS[1:3])
    found["theta"] = found["theta"] or ([] if has_pair else varying["angle"])
    for first, second in ANGLE_PAIRS:
        if found[first] and found[second] and (varying[first] or varying[second] or varying["angle"]):
            return {first: found[first], second: found[second]}
    lone = [role for role in ANGLE_ROLES if found[role]]
    return {role: found[role] for role in sorted(lone, key=lambda role: not varying[role])[:1]}


def _is_a_trace(name: str) -> bool:
    *fixed, rest = fixed_by(name)
    return bool(part_of(name) or "beam" in rest or any(each is not None for each in fixed))


def _level_columns(table: Table, kinds: list[str]) -> list[int]:
    """Of all that are levels, those that are the pattern: totals before gains before anything else."""
    names = {k: table.columns[k].name for k, kind in enumerate(kinds) if kind == "level"}
    text = {k: plain(quantity_of(name)) for k, name in names.items()}
    # A constant is a design variable, unless its name makes it one trace of several.
    levels = [k for k in names if _varies(table.columns[k]) or _is_a_trace(names[k])]
    # In an HFSS report, whatever else looks like a level is a swept variable.
    levels = [k for k in levels if re.match(r"db\(\w*(gain|dir)", names[k], re.IGNORECASE)] or levels
    levels = levels or [k for k in names if re.search("gain|dir|dbi", text[k])]
    levels = [k for k in levels if unit_of(names[k]).level != "relative"] or levels
    wholes = [k for k in levels if not part_of(names[k])]
    totals = [k for k in wholes if "total" in text[k]]
    gains = [k for k in wholes if re.search("gain|grlz|dbi", text[k])]
    wholes = [k for k in wholes if unit_of(names[k]).is_stated] or wholes * (len(wholes) == len(levels))
    chosen = totals or gains or wholes or levels
    return [k for k in chosen if unit_of(names[k]).exponent == unit_of(names[chosen[0]]).exponent]


def _ranges(table: Table, indices: list[int]) -> str:
    spans = (f"{np.nanmin(table.columns[k].values):g} to {np.nanmax(table.columns[k].values):g}" for k in indices)
    return " and ".join(spans)


def _example(table: Table, roles: list[str | None]) -> str:
    """A list to start from: the open columns as the likeliest angles, and the last as the gain."""
    open_ = [k for k, role in enumerate(roles) if role is None]
    filled = dict.fromkeys(open_[-1:] * ("gain" not in roles and "part" not in roles), "gain")
    angles = [k for k in open_ if k not in filled][:2] * (not set(roles) & set(ANGLE_ROLES))
    if len(angles) == 2:
        first, second = (table.columns[k].values for k in angles)
        is_uv, is_el = np.nanmax(np.abs([first, second])) <= 1, np.nanmin(second) < 0 and np.nanmax(second) <= 90
        pair = ("u", "v") if is_uv else ("az", "el") if is_el else ("theta", "phi")
        filled |= zip(angles, pair[::-1] if pair[0] == "theta" and np.nanmax(first) > 180 else pair, strict=True)
    elif angles:
        filled[angles[0]] = "theta"
    return ",".join(role or filled.get(k, "skip") for k, role in enumerate(roles))


def _by_position(table: Table, roles: list[str | None], kinds: list[str]) -> Roles:
    """Fills in the angles or the level that no name gave."""

    def asking(reason: str) -> Roles:
        return Roles(roles, doubt=Unanswered("columns", reason, _example(table, roles), table.header_line))

    def refusing(reason: str) -> Roles:
        return Roles(roles, doubt=PatternError(reason, table.header_line))

    open_, filled = [k for k, role in enumerate(roles) if role is None], list(roles)
    has_angle, has_level = bool(set(roles) & set(ANGLE_ROLES)), "gain" in roles or "part" in roles
    if fault := next((table.columns[k].fault for k in open_ if table.columns[k].fault), ""):
        return Roles(roles, doubt=PatternError(fault))
    if not has_angle and len(open_) <= (not has_level):
        against = next((k for k, kind in enumerate(kinds) if kind in ("frequency", "other")), None)
        if against is not None:
            name = quoted(table.columns[against].name)
            return refusing(f"this is a curve against {name}, not a pattern: no column is an angle")
        return asking("no column is named as an angle")
    if not has_level:
        if wrong := [table.columns[k].name for k, kind in enumerate(kinds) if kind in ("ratio", "phase")]:
            what = "a phase" if kind_of(wrong[0]) == "phase" else "a ratio, a near field or RCS"
            if not open_:
                return refusing(f"{quoted(wrong[0])} is {what}, not a gain")
        if not open_ or kinds[open_[-1]] != "unknown" or (has_angle and len(open_) > 1):
            return asking("no column is named as a gain, like gain_dbi, or as one of several cuts like phi=45")
        filled[open_.pop()] = "gain"
    angles = [k for k, role in enumerate(roles) if role == "theta"] + open_
    if open_:
        if len(angles) > 2:
            return asking(f"cannot tell what the {len(roles)} columns hold")
        level = next(table.columns[k].values for k, role in enumerate(filled) if role in ("gain", "part"))
        theta, *phi = (table.columns[k] for k in angles)
        if not _fits_theta(theta, level) or (phi and not _fits_theta_and_phi(theta.values, phi[0].values, level)):
            wanted = "θ and φ" if phi else "an angle in degrees"
            return asking(f"no name says what each column is, and {_ranges(table, angles)} need not be {wanted}")
        for k, role in zip(angles, ("theta", "phi"), strict=False):
            filled[k] = role
    words = {"theta": "θ", "phi": "φ", "gain": "the gain"}
    taken = [f"column {k + 1} as {words[str(role)]}" for k, role in enumerate(filled) if role != roles[k]]
    return Roles(
        filled, f"The names do not say what every column is. By their order, they are read with {', '.join(taken)}."
    )


def _kind(column: Column) -> str:
    """Text is no angle and no level, but badly written numbers must be refused and not passed over."""
    kind = kind_of(column.name)
    is_words = column.labels and not any(re.match(r"\W*\d", label) for label in column.labels)
    return "text" if (is_words or (column.labels and kind == "unknown")) and kind not in GROUP_ROLES else kind


@np.errstate(all="ignore")  # nulls may be −∞
def roles_of(table: Table) -> Roles:
    kinds = [*map(_kind, table.columns)]
    roles: list[str | None] = ["skip"] * len(kinds)
    named = _angle_columns(table, kinds)
    named |= {role: [k for k, kind in enumerate(kinds) if kind == role] for role in GROUP_ROLES}
    for role, indices in named.items():
        for k in indices:
            roles[k] = role
    for k in (levels := _level_columns(table, kinds)):
        name = table.columns[k].name
        roles[k] = "part" if part_of(name) or is_complex_half(name) else "gain"
    for role, indices in named.items():
        if len(indices) > 1 and role != "sweep":
            example = ",".join("skip" if k in indices[1:] else str(each) for k, each in enumerate(roles))
            return Roles(
                roles, doubt=Unanswered("columns", f"two columns are named as {role}", example, table.header_line)
            )
    has_angle = bool(set(roles) & set(ANGLE_ROLES))
    is_cut_of_each = levels and all(fixed_by(table.columns[k].name).phi_deg is not None for k in levels)
    for k, column in enumerate(table.columns):
        is_unknown = kinds[k] in ("unknown", "some angle") and (_varies(column) or not column.name)
        is_phi_of_matrix = "theta" in roles and "phi" not in roles and not column.name and not is_cut_of_each
        if is_unknown and not np.isnan(column.values).all() and (not has_angle or not levels or is_phi_of_matrix):
            roles[k] = None
    return Roles(roles) if has_angle and levels and None not in roles else _by_position(table, roles, kinds)

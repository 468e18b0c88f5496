"""Finds each column's role from its name, or else from the documented order if the ranges fit that."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import BoolArray
from ...inputs.fields import quoted
from ..model import Column, PatternError, Table, Unanswered
from .names import fixed_by, is_complex_half, kind_of, part_of, plain, quantity_of, unit_of
from .polarisations import names_polarisations
from .ranges import fits_theta, fits_theta_and_phi, span_of, suggested, varies

ANGLE_ROLES = ("theta", "phi", "az", "el", "u", "v")
GROUP_ROLES = ("frequency", "sweep", "beam")  # each value is a set
LABEL_ROLES = (*GROUP_ROLES, "pol")  # these may hold text
ANGLE_PAIRS = (("theta", "phi"), ("az", "el"), ("u", "v"), ("theta", "az"), ("phi", "el"))  # the likeliest first
_MOST_SPANS = 10
_ON_THE_GROUND = r"(lat|latitude|lon|long|longitude)( deg\w*)?"


class Roles(NamedTuple):
    roles: list[str | None]  # None where nothing tells
    guess: str = ""
    doubt: PatternError | None = None  # why the user has to say


def _angle_columns(table: Table, kinds: list[str]) -> dict[str, list[int]]:
    """Returns, by role, the columns named as the likeliest pair of angles, or else as a single angle."""
    found = {kind: [k for k, each in enumerate(kinds) if each == kind] for kind in (*ANGLE_ROLES, "angle")}
    varying = {kind: [k for k in indices if varies(table.columns[k].values)] for kind, indices in found.items()}
    found = {kind: varying[kind] or indices[:1] for kind, indices in found.items()}
    has_pair = any(varying[one] and varying[other] for one, other in ANGLE_PAIRS[1:3])
    found["theta"] = found["theta"] or ([] if has_pair else varying["angle"])
    for first, second in ANGLE_PAIRS:
        if found[first] and found[second] and (varying[first] or varying[second] or varying["angle"]):
            return {first: found[first], second: found[second]}
    lone = [role for role in ANGLE_ROLES if found[role]]
    return {role: found[role] for role in sorted(lone, key=lambda role: not varying[role])[:1]}


def _is_a_trace(name: str) -> bool:
    """Tests whether a name marks its column as one of several: a polarisation, beam, cut or frequency."""
    *fixed, rest = fixed_by(name)
    return bool(part_of(name) or "beam" in rest or any(each is not None for each in fixed))


def _level_columns(table: Table, kinds: list[str]) -> list[int]:
    """Returns the columns of levels that make the pattern. Totals are preferred to gains, and gains to other levels."""
    names = {k: table.columns[k].name for k, kind in enumerate(kinds) if kind == "level"}
    text = {k: plain(quantity_of(name)) for k, name in names.items()}
    # A constant is a design variable, unless its name makes it one trace of several.
    levels = [k for k in names if varies(table.columns[k].values) or _is_a_trace(names[k])]
    # In an HFSS report, whatever else looks like a level is a swept variable.
    levels = [k for k in levels if re.match(r"db\(\w*(gain|dir)", names[k], re.IGNORECASE)] or levels
    levels = levels or [k for k in names if re.search("gain|dir|dbi", text[k])]
    levels = [k for k in levels if unit_of(names[k]).level != "relative"] or levels
    wholes = [k for k in levels if not part_of(names[k])]
    totals = [k for k in wholes if "total" in text[k]]
    gains = [k for k in wholes if re.search("gain|grlz|dbi", text[k])]
    with_units = [k for k in wholes if unit_of(names[k]).is_stated]
    if with_units or len(wholes) < len(levels):  # beside polarisations, a column with no unit is not their total
        wholes = with_units
    chosen = totals or gains or wholes or levels
    return [k for k in chosen if unit_of(names[k]).exponent == unit_of(names[chosen[0]]).exponent]


def about_columns(table: Table, reason: str, suggestion: Sequence[str] | None = None) -> Unanswered:
    """Returns the question on the columns' roles, with each column's range to answer it by."""
    shown = enumerate(table.columns[:_MOST_SPANS], start=1)
    spans = "; ".join(f"{quoted(each.name) if each.name else f'column {k}'}: {span_of(each)}" for k, each in shown)
    more = "; …" if len(table.columns) > _MOST_SPANS else ""
    return Unanswered("columns", f"{reason} ({spans}{more})", ",".join(suggestion or ()))


def _first_set(table: Table, roles: list[str | None]) -> list[Column]:
    """Returns the columns with only the rows of the first beam at the first frequency."""
    groups = [each.values for each, role in zip(table.columns, roles, strict=True) if role in LABEL_ROLES]
    is_first: BoolArray = np.all([values == values[0] for values in groups], axis=0)
    if is_first.all() or not is_first.any():
        return table.columns
    return [each._replace(values=each.values[is_first]) for each in table.columns]


def _by_position(table: Table, roles: list[str | None], kinds: list[str]) -> Roles:
    """Fills in the roles of the angles or the level that no name gave, or returns the doubt that prevents it."""

    def asking(reason: str) -> Roles:
        may_be_level = [kind in ("level", "unknown") for kind in kinds]
        return Roles(roles, doubt=about_columns(table, reason, suggested(columns, roles, may_be_level)))

    def refusing(reason: str) -> Roles:
        return Roles(roles, doubt=PatternError(reason, table.header_line))

    columns = _first_set(table, roles)
    open_, filled = [k for k, role in enumerate(roles) if role is None], list(roles)
    has_angle, has_level = bool(set(roles) & set(ANGLE_ROLES)), "gain" in roles or "part" in roles
    if fault := next((table.columns[k].fault for k in open_ if table.columns[k].fault), ""):
        return Roles(roles, doubt=PatternError(fault))
    if not has_angle and sum(bool(re.fullmatch(_ON_THE_GROUND, plain(each.name))) for each in columns) > 1:
        return refusing("latitude and longitude are places on the ground; export the gain over the antenna's angles")
    if not has_angle and len(open_) <= (0 if has_level else 1):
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
        level = next(columns[k].values for k, role in enumerate(filled) if role in ("gain", "part"))
        theta, *phi = (columns[k] for k in angles)
        is_empty = any(np.isnan(values).all() for values in (level, theta.values, *(each.values for each in phi)))
        if (
            is_empty
            or not fits_theta(theta, level)
            or (phi and not fits_theta_and_phi(theta.values, phi[0].values, level))
        ):
            wanted = "θ, φ and a gain" if phi else "an angle in degrees and a gain"
            return asking(f"no name says what each column is, and they need not be {wanted}")
        for k, role in zip(angles, ("theta", "phi"), strict=False):
            filled[k] = role
    words = {"theta": "θ", "phi": "φ", "gain": "the gain"}
    taken = [f"column {k + 1} as {words[str(role)]}" for k, role in enumerate(filled) if role != roles[k]]
    return Roles(
        filled, f"The names do not say what every column is. By their order, they are read with {', '.join(taken)}."
    )


def _kind(column: Column, is_over_two_angles: bool) -> str:
    """Returns what a column holds, as `kind_of` does, but also from its cells.

    Words are never an angle or a level. Badly written numbers keep their kind, so that they are refused and not
    ignored.
    """
    kind = kind_of(column.name)
    if kind not in GROUP_ROLES and names_polarisations(column, is_over_two_angles):
        return "pol"
    if kind == "pol" and (column.fault or np.isnan(column.values).any() or not 1 < len(np.unique(column.values)) <= 8):
        return "other"  # a setting, or the tilt of each sample's ellipse
    is_words = column.labels and not any(re.match(r"\W*\d", label) for label in column.labels)
    return "text" if (is_words or (column.labels and kind == "unknown")) and kind not in LABEL_ROLES else kind


@np.errstate(all="ignore")  # nulls may be −∞
def roles_of(table: Table) -> Roles:
    """Returns each column's role, with a sentence if any was guessed, or the error to raise if the user must say."""
    angles = sum(kind_of(each.name) in ANGLE_ROLES and varies(each.values) for each in table.columns)
    kinds = [_kind(each, angles > 1) for each in table.columns]
    roles: list[str | None] = ["skip"] * len(kinds)
    named = _angle_columns(table, kinds)
    named |= {role: [k for k, kind in enumerate(kinds) if kind == role] for role in LABEL_ROLES}
    for role, indices in named.items():
        for k in indices:
            roles[k] = role
    for k in (levels := _level_columns(table, kinds)):
        name = table.columns[k].name
        roles[k] = "part" if part_of(name) or is_complex_half(name) else "gain"
    for role, indices in named.items():
        if len(indices) > 1 and role != "sweep":
            return Roles(roles, doubt=about_columns(table, f"two columns are named as {role}"))
    has_angle = bool(set(roles) & set(ANGLE_ROLES))
    is_cut_of_each = levels and all(fixed_by(table.columns[k].name).phi_deg is not None for k in levels)
    for k, column in enumerate(table.columns):
        is_unknown = kinds[k] in ("unknown", "some angle") and (varies(column.values) or not column.name)
        is_phi_of_matrix = "theta" in roles and "phi" not in roles and not column.name and not is_cut_of_each
        if is_unknown and not np.isnan(column.values).all() and (not has_angle or not levels or is_phi_of_matrix):
            roles[k] = None
    return Roles(roles) if has_angle and levels and None not in roles else _by_position(table, roles, kinds)

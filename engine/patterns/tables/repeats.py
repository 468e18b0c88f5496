"""Handles directions that come twice, by averaging an overlap or by asking what tells the rows apart."""

import re

import numpy as np

from ...arrays import FloatArray, IntArray
from ...inputs.fields import quoted
from ..gridding import distinct
from ..model import MOST_SETS, PatternError, Table
from .columns import ANGLE_ROLES, LABEL_ROLES, about_columns
from .names import kind_of
from .ranges import are_cuts

_SAME_DB = 0.05
_DRIFT_DB = 3.0  # a turntable's overlap differs by less, unless it is down in the noise
_NOISE_DB = 25.0
_MOST_OVERLAP = 0.2
_MOST_SWEEPS_TRIED = 8


class Clash(PatternError):
    """Two rows, counted in the table, have one direction and different gains."""

    def __init__(self, first_row: int, second_row: int) -> None:
        super().__init__("a direction has two gains")
        self.rows = first_row, second_row


def averaged(first: FloatArray, second: FloatArray, gain_db: FloatArray, rows: IntArray) -> tuple[FloatArray, int]:
    """Averages, in dB, the directions that an overlap measured twice. Returns the gains and the count of those.

    Raises `Clash` if the repeats are too many, or differ too much, to be an overlap.
    """
    seconds, key = distinct(second, 0)
    key += len(seconds) * distinct(first, 0)[1]
    if np.all(np.diff(np.sort(key))):
        return gain_db, 0
    order = np.argsort(key, kind="stable")
    floored_db = np.maximum(gain_db, gain_db.max() - 100)[order]
    is_repeat, steps_db = np.diff(key[order]) == 0, np.abs(np.diff(floored_db))
    if not (differs := is_repeat & (steps_db > _SAME_DB)).any():
        return gain_db, 0
    is_loud = np.maximum(floored_db[1:], floored_db[:-1]) > gain_db.max() - _NOISE_DB
    clashes = differs if is_repeat.mean() > _MOST_OVERLAP else differs & is_loud & (steps_db > _DRIFT_DB)
    if clashes.any():
        raise Clash(*map(int, rows[order[clashes.argmax() :][:2]]))
    group = np.append(0, np.cumsum(~is_repeat))
    mean_db = np.empty_like(gain_db)
    mean_db[order] = (np.bincount(group, floored_db) / np.bincount(group))[group]
    return mean_db, len(np.unique(group[1:][differs]))


def _role_of_sweep(table: Table, roles: list[str], index: int) -> str | None:
    """Returns the role of an unused column that tells repeated directions apart, or None if that is unclear."""
    column, by_role = table.columns[index], {role: each.values for role, each in zip(roles, table.columns, strict=True)}
    values, kind = np.unique(column.values), kind_of(column.name)
    used = (each for role, each in zip(roles, table.columns, strict=True) if role in (*ANGLE_ROLES, *LABEL_ROLES))
    keys = np.array([column.values, *(each.values for each in used)])
    order = np.lexsort(keys)
    is_new = np.diff(keys[:, order]).any(axis=0)
    if is_new.mean() < 0.8 or len(values) > min(len(order) / 3, MOST_SETS) or np.isnan(values).any():
        return None  # it leaves repeats, or only counts the rows
    is_lone_theta = by_role.keys() & {*ANGLE_ROLES} == {"theta"} and "gain" in by_role
    if is_lone_theta and kind != "other" and are_cuts(by_role["theta"], column.values, by_role["gain"]):
        return "phi" if re.search("cut|plane|roll", column.name.casefold()) else None
    may_be_polarisations = len(values) == 2 and kind != "other" and (kind != "some angle" or np.ptp(values) == 90)
    return None if may_be_polarisations else "sweep"


def two_gains(table: Table, roles: list[str], clash: Clash) -> PatternError:
    """Returns the question or the refusal for a direction that has two gains."""
    first, second = clash.rows
    reason = f"the direction on line {table.lines[first]} has another gain on line {table.lines[second]}"
    may_be_heading = first == 0 and not any(column.name for column in table.columns)
    heading = f"; delete line {table.lines[0]} if it is a heading, such as frequencies" if may_be_heading else ""
    differing = [
        index
        for index, column in enumerate(table.columns)
        if roles[index] == "skip" and kind_of(column.name) not in ("level", "phase", "ratio")
        if column.values[first] != column.values[second]
    ]
    if differing:
        fitting = [(k, role) for k in differing[:_MOST_SWEEPS_TRIED] if (role := _role_of_sweep(table, roles, k))]
        index, role = fitting[0] if len(fitting) == 1 else (differing[0], "")
        name = quoted(name) if (name := table.columns[index].name) else f"column {index + 1}"
        suggestion = [*roles[:index], role, *roles[index + 1 :]] if role else None
        choice = "" if role else "; it may be a polarisation, whose rows are added, φ, a beam or another sweep"
        return about_columns(table, f"{reason}, where {name} differs{choice}{heading}", suggestion)
    reason, line = f"this direction has another gain on line {table.lines[first]}", int(table.lines[second])
    advice = "add a phi, pol, beam or frequency column, or keep one value of any other sweep"
    return PatternError(f"{reason}; {advice}{heading}", line)

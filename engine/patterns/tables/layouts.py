"""Rearranges tables that are laid out for reading, as in a spreadsheet, into ones with a row for each direction."""

import re
from itertools import pairwise

import numpy as np

from ..lines import number
from ..model import MOST_BEAMS, Column, Table
from .names import kind_of

_ANGLES = ("theta", "angle", "phi", "az", "el")
_AT_AN_ANGLE = re.compile(
    r"(?P<angle>[^\W\d_]+)[\s_=:]*(?P<value>[-+−]?\d+([.,]\d+)?)\s*(°|deg\w*\.?)?(?P<unit>.*)", re.I
)


def _without_remarks(table: Table) -> list[Column]:
    kept = [each for each in table.columns if not each.labels or kind_of(each.name) not in ("unknown", "other")]
    return kept or table.columns


def _without_blank_end(table: Table, columns: list[Column]) -> Table:
    """Returns some of the columns, down to their last row. A row that merely lacks them is no fault of theirs."""
    is_blank = np.isnan([column.values for column in columns])
    rows = int(np.flatnonzero(~is_blank.all(axis=0)).max(initial=0)) + 1
    kept = [
        column._replace(values=column.values[:rows], fault=column.fault if blank[:rows].any() else "")
        for column, blank in zip(columns, is_blank, strict=True)
    ]
    return table._replace(columns=kept, lines=table.lines[:rows])


def side_by_side(table: Table) -> list[Table]:
    """Returns the cuts of a table in which each has its own angle, followed by its levels. Others give none."""
    columns = _without_remarks(table)
    kinds = [kind_of(column.name) for column in columns]
    starts = [index for index, kind in enumerate(kinds) if kind in _ANGLES]
    spans = list(pairwise([*starts, len(kinds)]))
    is_labelled = any(column.labels for column in columns)
    if (
        not 2 <= len(starts) <= MOST_BEAMS
        or is_labelled
        or not all("level" in kinds[start:end] for start, end in spans)
    ):
        return []
    cuts = [_without_blank_end(table, columns[start:end]) for start, end in spans]
    # A cut passes each angle once, but for its ends. A grid over two angles repeats them.
    is_cut = [len(np.unique(cut.columns[0].values)) > max(len(cut.lines) / 2, 2) for cut in cuts]
    return cuts if all(is_cut) else []


def by_named_angles(table: Table) -> Table | None:
    """Unfolds a matrix with azimuth or elevation down the side, and columns named like "Elevation 30 deg"."""
    side, *others = sorted(_without_remarks(table), key=lambda column: kind_of(column.name) not in ("az", "el"))
    heads = [head for column in others if (head := _AT_AN_ANGLE.fullmatch(column.name)) and not column.labels]
    if len(others) < 3 or len(heads) < len(others) or len({(head["angle"], head["unit"]) for head in heads}) > 1:
        return None
    across, top_deg = heads[0]["angle"], np.array([number(head["value"]) for head in heads], float)
    if {kind_of(side.name), kind_of(across)} != {"az", "el"}:
        return None
    columns = [
        side._replace(values=np.tile(side.values, len(others))),
        Column(f"{across} deg", np.repeat(top_deg, len(side.values))),
        Column(
            f"level {heads[0]['unit'].strip()}",
            np.concatenate([column.values for column in others]),
            fault=next((column.fault for column in others if column.fault), ""),
        ),
    ]
    guesses, index = table.guesses, int(kind_of(across) == "el")
    if columns[index].values.min() >= 0 and 90 < columns[index].values.max() <= 180:
        columns[index] = columns[index]._replace(name="theta deg")
        guesses += ("The elevations run from 0° to over 90°, so they are taken as θ, counted from the axis.",)
    return Table(columns, np.tile(table.lines, len(others)), table.header_line, guesses)

"""Reads tables whose first row holds numbers that are not a sample: a matrix's angles, or frequencies."""

import re

import numpy as np

from ...arrays import FloatArray
from ..lines import number
from ..model import Column, Table
from ..tables.names import kind_of

_FEWEST_UNNAMED = 4  # fewer numbers along the top are as likely a row of data
_SAME_DB = 1.0  # two measurements of one direction differ by less


def _is_axis(values: FloatArray) -> bool:
    steps = np.diff(values)
    return len(values) > 1 and bool(np.all(steps > 0) or np.all(steps < 0))


def _corner_names(corner: str) -> list[str]:
    names = re.split(r"\s*[\\/|]\s*", corner, maxsplit=1)
    names = names if len(names) == 2 else re.split(r"[\s_-]+", corner, maxsplit=1)
    if len(names) == 2 and all(kind_of(name) in ("theta", "phi", "az", "el", "u", "v") for name in names):
        return names
    return [corner if kind_of(corner) in ("theta", "angle") else "", ""]


def without_frequency_row(table: Table) -> Table:
    """Leaves out a first row that holds each column's frequency, as range software writes above an angle sweep.

    Such a row has only numbers, with placeholders over the angles. It shows by three signs: its angle is out of the
    order that all other rows keep, its other cells are positive and never fall, and no row repeats it.
    """
    if len(table.columns) < 3 or any(column.name or column.labels for column in table.columns):
        return table
    angles = table.columns[0].values
    if len(angles) <= _FEWEST_UNNAMED or _is_axis(angles) or not _is_axis(angles[1:]):
        return table
    cells = np.array([column.values for column in table.columns[1:]])  # (column, row)
    frequencies = np.trim_zeros(cells[:, 0], "f")
    if len(frequencies) < 2 or not (frequencies[0] > 0 and np.all(np.diff(frequencies) >= 0)):
        return table
    if np.any(np.all(np.abs(cells[:, 1:] - cells[:, :1]) < _SAME_DB, axis=0)):
        return table  # a reference measurement before the sweep
    guess = f"Line {table.lines[0]} is taken as the columns' frequencies, not as a sample, and is left out."
    columns = [column._replace(values=column.values[1:]) for column in table.columns]
    return table._replace(columns=columns, lines=table.lines[1:], guesses=(*table.guesses, guess))


def unfolded(table: Table, line_above: list[float]) -> Table:
    """Turns a matrix, with one angle down the side and one along the top, into a table with a row for each direction.

    Any other table is returned as it is. `line_above` holds the numbers of a line that was neither row nor header.
    """
    side, *others = table.columns
    named = [number(column.name) for column in others]
    top, skipped = np.array([np.nan if value is None else value for value in named]), 0
    if not any(column.name for column in table.columns) and len(others) >= _FEWEST_UNNAMED - 1:
        skipped = int(len(line_above) != len(others))  # then the first row is the top, with a dummy in its corner
        top = np.array([column.values[0] for column in others] if skipped else line_above)
        if not _is_axis(side.values[skipped:]) or (skipped and np.ptp(np.diff(top)) > 0.02 * abs(top[1] - top[0])):
            return table
    if not _is_axis(top) or any(column.labels for column in table.columns):
        return table
    down, across = _corner_names(side.name)
    rows, fault = slice(skipped, None), next((column.fault for column in others if column.fault), "")
    columns = [
        side._replace(name=down, values=np.tile(side.values[rows], len(top))),
        Column(across, np.repeat(top, len(table.lines) - skipped)),
        Column("gain", np.concatenate([column.values[rows] for column in others]), fault=fault),
    ]
    guess = "The table is taken as a matrix, with one angle down the side and the other along the top."
    if skipped:
        guess += " The number in its corner is not used."
    guesses = () if across else (guess,)
    return Table(columns, np.tile(table.lines[rows], len(top)), table.header_line, guesses)

"""Joins a table that comes in blocks, each under a title that gives its frequency, or under the header again."""

import re

import numpy as np

from ..lines import Lines
from ..model import MOST_SETS, Column, Table
from ..tables.names import kind_of
from .dialect import Dialect, frequency_in

_TITLE_SIGN = rb"[qQzZ=:]"  # every title has one, in "freq", "Hz" or "f=", and a row of numbers has none


def _shape(line: str) -> str:
    """Returns a key that is the same for lines that differ only in their numbers."""
    return re.sub(r"[-+]?\d[\d.]*(e[-+]?\d+)?", "0", line.casefold()).strip()


def joined_blocks(lines: Lines, dialect: Dialect) -> dict[int, float]:
    """Drops the lines between blocks that repeat the top of the file.

    Returns the frequencies by their titles' lines.
    """
    top = lines.text[: dialect.start]
    titles = [index for index, line in enumerate(top) if frequency_in(line)][-1:]
    if titles:
        found = lines.holding(_TITLE_SIGN, dialect.start)
        titles += [index for index in found if frequency_in(lines.text[index])]
    if len(titles) > MOST_SETS:
        raise lines.error(titles[MOST_SETS], f"the file has more than {MOST_SETS} frequencies")
    frequencies = {lines.line(index): frequency_in(lines.text[index]) for index in titles}
    header = top[dialect.header].strip() if dialect.header < dialect.start else ""
    headers = lines.holding(re.escape(header.encode()), dialect.start) if header else []
    between = {*titles[1:], *(index for index in headers if lines.text[index].strip() == header)}
    # A header with other names or numbers stays, and is refused: its columns may mean something else.
    shapes = {_shape(line) for index, line in enumerate(top) if index != dialect.header}
    for index in sorted(between):
        for step in (-1, 1):
            near = index + step
            while near not in between and dialect.start < near < len(lines) and _shape(lines.text[near]) in shapes:
                between.add(near)
                near += step
    lines.forget([*between])
    return frequencies


def with_frequencies(table: Table, frequencies: dict[int, float]) -> Table:
    """Adds a last column with each row's frequency, unless there is only one block or such a column already."""
    if len(frequencies) < 2 or any(kind_of(column.name) == "frequency" for column in table.columns):
        return table
    values = np.array([*frequencies.values()])
    name = "Frequency (Hz)" if values.min() >= 1e5 else "Frequency"  # else the titles gave no unit
    column = Column(name, values[np.searchsorted([*frequencies], table.lines) - 1])
    return table._replace(columns=[*table.columns, column])

"""How a table is laid out: its delimiter, its header and its first row of data."""

import csv
import re
from collections import Counter
from functools import partial
from typing import NamedTuple

from ..lines import Lines, Splitter, number
from ..model import PatternError

_DELIMITERS = ("\t", ";", ",", "|", None)
_UNIT = re.compile(r"[\[(]?\s*(deg\w*\.?|°|rad\w*|db\w*|lin\w*|[kmg]?hz|-+|=+)?\s*[\])]?", re.IGNORECASE)
_ANGLE = re.compile("theta|θ|angle", re.IGNORECASE)


class Dialect(NamedTuple):
    delimiter: str | None
    split: Splitter
    start: int  # the first row of data
    numeric: list[int]  # the columns that hold numbers
    names: list[str]  # empty without a header
    header: int


def _split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.split()
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _numeric(cells: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if number(cell) is not None)


def _names(line: str, delimiter: str | None) -> list[str]:
    line = line.strip(" ").lstrip("#%!/ ")
    if delimiter is None:  # a unit in brackets belongs to the name before it
        return re.findall(r'"[^"]{0,300}"|[^\s\[(]{1,300}(?:\s*[\[(][^\])]{0,60}[\])])*', line)
    return [name[:300] for name in _split(line, delimiter)]


def dialect_of(lines: Lines) -> Dialect:
    sample = [line for line in lines.text[len(lines) // 2 :][:9] if not line.startswith("#")] or [""]

    def fit(delimiter: str | None) -> tuple[float, tuple[int, ...]]:
        rows = [_split(line, delimiter) for line in sample]
        numeric = Counter(map(_numeric, rows)).most_common(1)[0][0]
        filled = sum(bool(cell) for row in rows for cell in row)
        return (len(numeric) * len(rows) / filled if len(numeric) > 1 else 0), numeric

    delimiter = max(_DELIMITERS, key=lambda each: min(fit(each)[0], 1))
    score, numeric = fit(delimiter)
    split = partial(_split, delimiter=delimiter)
    start = next((k for k, line in enumerate(lines.text[:500]) if set(numeric) <= set(_numeric(split(line)))), None)
    if not score or start is None:
        raise PatternError("this is not a GRASP, CST, HFSS or FEKO far field, nor a table of angles and gains")
    units: list[str] = []
    for header in range(start - 1, max(start - 6, -1), -1):
        names = _names(lines.text[header], delimiter)
        if all(_UNIT.fullmatch(name) for name in names) and header:
            units = units or names
        elif set(_numeric(names)) & set(numeric) and len(names) > max(numeric) and not _ANGLE.search(names[0]):
            start = header  # a damaged row, not a title: reading it will name the fault
        elif len(names) > max(numeric) and all(names[column] for column in numeric[-2:]):
            names = [f"{name} {unit}".strip() for name, unit in zip(names, units + [""] * len(names), strict=False)]
            return Dialect(delimiter, split, start, list(numeric), names, header)
    return Dialect(delimiter, split, start, list(numeric), [], start)

"""Finds how a table is laid out: its delimiter, its header and its first row of data."""

import csv
import re
from collections import Counter
from functools import partial
from typing import NamedTuple

from ..lines import Lines, Splitter, hertz, number, numbers_on, spaced
from ..model import PatternError

MISSING = re.compile(r"[+-]?nan(\(\w*\))?|#?n/?a|null|none|-{0,3}", re.IGNORECASE)
_DELIMITERS = ("\t", ";", ",", "|", None)
_UNIT = re.compile(r"[\[(]?\s*(deg\w*\.?|°|rad\w*|db\w*|lin\w*|[kmg]?hz|[mcn]?[ms]|m?v|-+|=+)?\s*[\])]?", re.IGNORECASE)
_ANGLE = re.compile("theta|θ|angle", re.IGNORECASE)
_FREQUENCY = re.compile(
    r"(?:\W*|.*?\W(?=f))(?P<name>freq[a-z]*|f(?= ?[=:]))?\W*(?P<before>[kmg]?hz)?\W*?"
    r"(?P<value>\d[\d.]*(?:,\d+)?(?:e[+-]?\d+)?)[\s,;\"\[(]*(?P<after>[kmg]?hz)?\W*",
    re.IGNORECASE,
)
_NO_TABLE = "this is not a GRASP, CST, HFSS or FEKO far field, an STK pattern, nor a table of angles and gains"


class Dialect(NamedTuple):
    delimiter: str | None
    split: Splitter
    start: int  # the first row of data
    numeric: list[int]  # the columns that hold numbers
    names: list[str]  # empty without a header
    header: int


def frequency_in(line: str) -> float:
    """Returns the frequency in a title such as "freq : 1500 MHz", in Hz if it has a unit. Any other line gives 0."""
    match = _FREQUENCY.fullmatch(line) if len(line) < 100 else None
    if not match or not (match["name"] or match["after"]):
        return 0
    return hertz(number(match["value"]) or 0, match["before"] or match["after"] or "Hz") or 0


def _split(line: str, delimiter: str | None, width: int = 0) -> list[str]:
    """Splits a line into cells.

    A row of `width` numbers counts however it is divided, since edited files mix delimiters.
    """
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if delimiter else line.split()
    except csv.Error:
        cells = [line]
    if len(cells) < width and len(numbers_on(line) or []) == width:
        return spaced(line)
    return [cell.strip() for cell in cells]


def _numeric(cells: list[str]) -> tuple[int, ...]:
    """Returns the indices of the cells that hold a number, or a word for a missing one."""
    return tuple(k for k, cell in enumerate(cells) if number(cell) is not None or (cell and MISSING.fullmatch(cell)))


def _spaced_names(line: str, width: int) -> list[str]:
    """Splits a header that blanks divide into names, which may themselves hold blanks. A title gives no names."""
    words = re.findall(r'"[^"]{0,300}"|[^\s\[(]{1,300}(?:\s*[\[(][^\])]{0,60}[\])])*', line)
    joined: list[str] = []
    for word in words:  # a unit belongs to the name before it
        joined += [f"{joined.pop()} {word}" if joined and (word in ("/", "in") or _UNIT.fullmatch(word)) else word]
    ways = words, line.split("\t"), re.split(r"\s{2,}", line.strip()), joined, line.split(",")
    if names := next((way for way in ways if len(way) == width), None):
        return [name.strip('" ')[:300] for name in names]
    return words if len(words) < width or _ANGLE.match(line.lstrip('"')) else []  # else it is a title


def _names(line: str, delimiter: str | None, width: int) -> list[str]:
    line = line.strip(" ").lstrip("#%!/ ")
    if delimiter is None or (delimiter == "\t" and delimiter not in line):
        return _spaced_names(line, width)
    return [name[:300] for name in _split(line, delimiter)]


def _fit(sample: list[str], delimiter: str | None) -> tuple[float, tuple[int, ...]]:
    """Scores a delimiter by the share of cells that it makes numbers, and also returns the numeric columns.

    A delimiter that finds no table scores 0.
    """
    rows = [(cells, _numeric(cells)) for cells in (_split(line, delimiter) for line in sample)]
    counts = Counter(numeric for cells, numeric in rows if len(numeric) > 1 and number(cells[numeric[0]]) is not None)
    if not counts:
        return 0, ()
    usual = counts.most_common(1)[0][0]
    # Empty cells may hide a column in most rows.
    widths = {len(cells) for cells, numeric in rows if numeric == usual}
    fullest = max((numeric for cells, numeric in rows if len(cells) in widths and set(usual) <= set(numeric)), key=len)
    alike = [(cells, numeric) for cells, numeric in rows if set(numeric) <= set(fullest)]
    filled = sum(bool(cell) for cells, _ in rows for cell in cells)
    return sum(len(numeric) for _, numeric in alike) / filled, fullest


def dialect_of(lines: Lines) -> Dialect:
    """Finds the delimiter from a sample of lines, then the first row of data, then the header above that."""
    spread = [lines.text[len(lines) * k // 12] for k in range(1, 12)]
    middle = lines.text[len(lines) // 2 : len(lines) // 2 + 9]
    sample = [line for line in middle + spread if not line.startswith(("#", "%", "!"))]
    fits = {delimiter: _fit(sample, delimiter) for delimiter in _DELIMITERS}
    # Blanks also divide what a delimiter does, so they win only by a clear margin.
    delimiter = max(fits, key=lambda each: fits[each][0] * (1 if each else 0.9))
    score, numeric = fits[delimiter]
    if not score:
        raise PatternError(_NO_TABLE)
    width = max(numeric) + 1
    split = partial(_split, delimiter=delimiter, width=width)

    def is_row(cells: list[str]) -> bool:
        lacking = [cells[k] for k in set(numeric) - set(_numeric(cells)) if k < len(cells)]
        return len(cells) >= width and not any(lacking) and number(cells[numeric[0]]) is not None

    start = next((k for k, line in enumerate(lines.text[:500]) if is_row(split(line))), None)
    if start is None:
        raise PatternError(_NO_TABLE)
    units: list[str] = []
    for header in range(start - 1, max(start - 6, -1), -1):
        names = _names(lines.text[header], delimiter, width)
        numbers = {k for k, name in enumerate(names) if number(name) is not None} & set(numeric)
        is_top_of_matrix = width > 3 and numbers == set(range(1, width))
        if names and all(_UNIT.fullmatch(name) for name in names) and header:
            if not units and any(name.strip("-= ") for name in names):  # a row of units, not just a rule of dashes
                units = names
        elif len(names) < width or names[0].endswith((":", "=")) or frequency_in(lines.text[header]):
            continue
        elif numbers and not _ANGLE.search(names[0]) and not is_top_of_matrix:
            start = header  # a damaged row, not a title: reading it will name the fault
        elif all(names[column] for column in numeric[-2:]):
            names = [f"{name} {unit}".strip() for name, unit in zip(names, units + [""] * len(names), strict=False)]
            return Dialect(delimiter, split, start, list(numeric), names, header)
    return Dialect(delimiter, split, start, list(numeric), units if len(units) >= width else [], start)

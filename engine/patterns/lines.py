"""Reads a text file's lines, and blocks of numbers in them. Errors name the line as an editor counts it."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import overload

import numpy as np

from ..arrays import BoolArray, FloatArray, IntArray
from ..inputs.fields import quoted
from ..inputs.text import NotText, decode
from .model import MOST_SAMPLES, PatternError

_MOST_LINES = 15_000_000
_LONGEST_LINE = 100_000
_BLOCK_LINES = 20_000  # parsed at once; other threads wait for that long
_FORTRAN = re.compile(r"(?<=[\d.])(?:[dD](?=[+-]?\d)|(?=[+-]\d{3}\b))")  # 1.0D+5, and 0.577-104
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|-inf(inity)?", re.IGNORECASE | re.ASCII)
_QUOTED_DECIMAL = re.compile(r'"([+-]?\d+),(\d+)"')
_IS_FILLER = np.isin(np.arange(256), list(b' \t,;"'))

Splitter = Callable[[str], list[str]]


def number(text: str) -> float | None:
    """Returns the number in a cell, as programs and spreadsheets write one, or None. A comma is a decimal mark."""
    text = _FORTRAN.sub("e", text.strip().strip('"').strip().replace("−", "-"))
    text = re.sub(r",(?=\d)", ".", text)
    return float(text) if len(text) < 100 and _NUMBER.fullmatch(text) else None


def spaced(line: str) -> list[str]:
    """Splits a line into values at its blanks or, if that does not give numbers, at its commas."""
    parts = line.replace(";", " ").split()
    if len(parts) == 1 or any("," in part and number(part) is None for part in parts):
        return line.replace(",", " ").split()
    return parts


def numbers_on(line: str) -> list[float] | None:
    """Returns the numbers on a line, or None if it holds anything else."""
    values = [number(part) for part in spaced(line)]
    return None if None in values else [value for value in values if value is not None]


class _Text:
    """A sequence of lines, kept as offsets into one buffer.

    Millions of strings would take five times the file's size.
    """

    def __init__(self, data: bytes, starts: IntArray, ends: IntArray) -> None:
        self.data, self.starts, self.ends = data, starts, ends

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if not isinstance(index, slice):
            return self.data[self.starts[index] : self.ends[index]].decode()
        starts, ends = self.starts[index], self.ends[index]
        if len(starts) and np.all(starts[1:] == ends[:-1] + 1):
            return self.data[starts[0] : ends[-1]].decode().split("\n")
        return [self.data[start:end].decode() for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]


def _plain_utf8(data: bytes) -> bytes:
    try:
        # Only numbers and ASCII keywords count, so a wrong guess at a code page costs nothing.
        text = decode(data, legacy="cp1252")
    except NotText as error:
        raise PatternError("this is not a text file, or it is cut short", error.line) from None
    if "\0" in text or text.count("\n") > _MOST_LINES:
        raise PatternError("this is not a pattern in text form; export the far field as text or CSV")
    return (text.replace("\xa0", " ") + "\n").encode(errors="replace")


class Lines:
    """A file's lines, without the empty ones. An *index* counts these from 0; a *line* is the file's own number."""

    def __init__(self, data: bytes) -> None:
        data = _plain_utf8(data)
        codes = np.frombuffer(data, np.uint8)
        ends = np.flatnonzero(codes == ord("\n"))
        starts = np.append(0, ends[:-1] + 1)
        if (too_long := ends - starts > _LONGEST_LINE).any():
            raise PatternError("the line is too long to be part of a pattern", int(too_long.argmax()) + 1)
        firsts = starts.copy()
        moving = np.flatnonzero(_IS_FILLER[codes[firsts]])
        while len(moving):
            firsts[moving] += 1
            moving = moving[_IS_FILLER[codes[firsts[moving]]]]
        self.text, self.numbers, self._initials = _Text(data, starts, ends), np.arange(1, len(ends) + 1), codes[firsts]
        self._ends_mid_line = firsts[-1] < ends[-1]
        self._keep(firsts < ends)

    def __len__(self) -> int:
        return len(self.numbers)

    def _keep(self, is_kept: BoolArray) -> None:
        self.text = _Text(self.text.data, self.text.starts[is_kept], self.text.ends[is_kept])
        self.numbers, self._initials = self.numbers[is_kept], self._initials[is_kept]
        if not len(self):
            raise PatternError("the file is empty")

    def starting_with(self, characters: str) -> list[int]:
        """Returns the indices of the lines that start with one of `characters`, after any delimiters."""
        return [*map(int, np.flatnonzero(np.isin(self._initials, list(characters.encode()))))]

    def drop(self, initials: str, comment: re.Pattern[str], start: int = 0) -> None:
        """Forgets the lines from `start` on that match `comment`. `initials` are the characters it can start with."""
        self.forget([k for k in self.starting_with(initials) if k >= start and comment.match(self.text[k])])

    def forget(self, indices: Sequence[int]) -> None:
        if indices:
            self._keep(~np.isin(np.arange(len(self)), indices))

    def holding(self, pattern: bytes, start: int) -> list[int]:
        """Returns the indices of the lines from `start` on in which the regular expression `pattern` is found."""
        if start >= len(self):
            return []
        matches = re.compile(pattern + b".*").finditer(self.text.data, self.text.starts[start])
        return [*map(int, np.searchsorted(self.text.starts, [match.start() for match in matches], "right") - 1)]

    def line(self, index: int) -> int:
        return int(self.numbers[min(index, len(self) - 1)])

    def error(self, index: int, reason: str) -> PatternError:
        return PatternError(reason, self.line(index))

    def values(self, index: int, names: str) -> list[float]:
        """Returns the numbers on a header line, one for each word of `names`.

        As in Fortran, a name that starts with I, K or N stands for a whole number.
        """
        if index >= len(self):
            raise self.error(index, f"the file is truncated: it ends where {names} should follow")
        values, wanted = numbers_on(self.text[index]) or [], names.split()
        if len(values) != len(wanted) or not all(
            math.isfinite(value) and (name[0] not in "IKN" or (value.is_integer() and abs(value) < 1e15))
            for name, value in zip(wanted, values, strict=False)
        ):
            raise self.error(index, f"expected {names}; got {quoted(self.text[index].strip())}")
        return values

    def require(self, header: int, start: int, rows: int) -> None:
        """Checks that the rows that a header announces are there, before memory is allocated for them."""
        if not 0 < rows <= MOST_SAMPLES:
            raise self.error(header, f"the header claims {rows:,} samples; the limit is 1 to {MOST_SAMPLES:,}")
        if start + rows > len(self):
            claim = f"line {self.line(header)} announces {rows:,} rows, and {max(len(self) - start, 0):,} follow"
            raise self.error(len(self), f"the file is truncated: {claim}")

    def pieces(self, start: int, rows: int) -> Iterator[tuple[int, list[str]]]:
        """Yields the lines in runs that are short enough to parse at once, each with the index of its first line."""
        for first in range(start, start + rows, _BLOCK_LINES):
            yield first, self.text[first : min(first + _BLOCK_LINES, start + rows)]

    def block(self, start: int, rows: int, width: int) -> FloatArray:
        """Reads a table (row, column) of exactly `width` numbers a row, divided by blanks.

        −∞, a null in dB, is allowed.
        """
        if rows * width > len(self.text.data):  # they cannot be there, so find the short one before making room
            for index in range(start, start + rows):
                self._row(index, width)
        table = np.empty((rows, width))
        for first, texts in self.pieces(start, rows):
            values = quickly(texts, None, None)
            if values is None or values.shape != (len(texts), width) or not np.all(values < np.inf):
                values = np.array([self._row(first + k, width) for k in range(len(texts))])
            table[first - start :][: len(texts)] = values
        if start + rows == len(self) and rows > 1:
            self.check_last_number(spaced, width - 1)
        return table

    def check_last_number(self, split: Splitter, column: int) -> None:
        """Refuses a file whose last number has lost the exponent that those above it have."""
        *before, last = ("".join(split(line)[column : column + 1]) for line in self.text[-10:])
        is_scientific = all(re.search(r"[eE][+-]\d\d", cell) for cell in before if number(cell) is not None)
        lacks_exponent = is_scientific and number(before[-1]) is not None and not re.search(r"[+-]\d\d", last[1:])
        if self._ends_mid_line and lacks_exponent and len(last) > 3:
            raise self.error(len(self), "the file is truncated in the middle of its last number")

    def wrong_width(self, index: int, found: int, width: int) -> PatternError:
        """Returns the error for a row with the wrong number of values.

        Only a short last line with a digit and no line break is called truncated. Any other is a footer or another
        layout.
        """
        is_cut_off = index == len(self) - 1 and self._ends_mid_line and re.search(r"\d", self.text[index])
        cause = "the file is truncated: " if is_cut_off and found < width else ""
        return self.error(index, f"{cause}expected {width} values; got {quoted(self.text[index].strip())}")

    def not_a_number(self, index: int, column: int, cell: str) -> PatternError:
        return self.error(index, f"expected a number in column {column + 1}; got {quoted(cell)}")

    def _row(self, index: int, width: int) -> list[float]:
        parts, row = spaced(self.text[index]), []
        if len(parts) != width:
            raise self.wrong_width(index, len(parts), width)
        for column, part in enumerate(parts):
            if (value := number(part)) is None or value == math.inf:
                raise self.not_a_number(index, column, part)
            row.append(value)
        return row


def _mended(texts: list[str], delimiter: str | None) -> list[str]:
    """Rewrites decimal commas, Fortran exponents and empty cells in the forms that NumPy reads."""
    joined = "\n".join(texts).replace("−", "-") + "\n"
    joined = _QUOTED_DECIMAL.sub(r"\1.\2", joined) if delimiter == "," else joined.replace(",", ".")
    if delimiter is None:
        return _FORTRAN.sub("e", joined).split("\n")[:-1]
    for following in (delimiter, delimiter, "\n"):
        joined = joined.replace(delimiter + following, f"{delimiter}nan{following}")
    return joined.split("\n")[:-1]


def quickly(texts: list[str], delimiter: str | None, wanted: Sequence[int] | None) -> FloatArray | None:
    """Parses lines into a table (row, column) with NumPy, or returns None if NumPy cannot read them."""
    if not texts[0].strip():  # NumPy warns if it finds nothing but blanks
        return None
    for is_mended in (False, True):
        texts = _mended(texts, delimiter) if is_mended else texts
        try:
            return np.loadtxt(texts, delimiter=delimiter, usecols=wanted, comments=None, quotechar='"', ndmin=2)
        except ValueError:
            continue
    return None


def hertz(value: float, unit: str) -> float | None:
    """Converts a frequency to Hz, or returns None if it is not positive and finite."""
    frequency_hz = value * {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}[unit.casefold()]
    return frequency_hz if 0 < frequency_hz < math.inf else None


def power_db(power: FloatArray) -> FloatArray:
    return np.asarray(10 * np.log10(np.maximum(power, 1e-300)))

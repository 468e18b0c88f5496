"""A text file's lines, and blocks of numbers in them. Errors name the line as an editor counts it."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import compress

import numpy as np

from ..arrays import FloatArray
from ..inputs.fields import quoted
from ..inputs.text import NotText, decode
from .model import MOST_SAMPLES, PatternError

_MOST_LINES = 15_000_000
_LONGEST_LINE = 100_000
_BLOCK_LINES = 20_000  # parsed at once; other threads wait for that long
_FORTRAN = re.compile(r"(?<=[\d.])(?:[dD](?=[+-]?\d)|(?=[+-]\d{3}\b))")  # 1.0D+5, and 0.577-104
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|-inf(inity)?", re.IGNORECASE | re.ASCII)
_QUOTED_DECIMAL = re.compile(r'"([+-]?\d+),(\d+)"')

Splitter = Callable[[str], list[str]]


def number(text: str) -> float | None:
    """As programs and spreadsheets write one; a comma is the decimal mark."""
    text = _FORTRAN.sub("e", text.strip().strip('"').strip().replace("−", "-"))
    text = re.sub(r",(?=\d)", ".", text)
    return float(text) if len(text) < 100 and _NUMBER.fullmatch(text) else None


def spaced(line: str) -> list[str]:
    """The values on a line that blanks divide, or else commas."""
    parts = line.replace(";", " ").split()
    if len(parts) == 1 or any("," in part and number(part) is None for part in parts):
        return line.replace(",", " ").split()
    return parts


def numbers_on(line: str) -> list[float] | None:
    values = [number(part) for part in spaced(line)]
    return None if None in values else [value for value in values if value is not None]


class Lines:
    """The lines that hold anything."""

    def __init__(self, data: bytes) -> None:
        try:
            # Only numbers and ASCII keywords count, so a wrong guess at a code page costs nothing.
            text = decode(data, legacy="cp1252")
        except NotText as error:
            raise PatternError("this is not a text file, or it is cut short", error.line) from None
        if "\0" in text or text.count("\n") > _MOST_LINES:
            raise PatternError("this is not a pattern in text form; export the far field as text or CSV")
        lines = text.split("\n")
        del text
        is_used = [bool(line.strip(' \t,;"\xa0')) for line in lines]
        self.text = list(compress(lines, is_used))
        self._numbers = np.flatnonzero(is_used) + 1
        self._ends_mid_line = is_used[-1]
        if not self.text:
            raise PatternError("the file is empty")
        if max(map(len, self.text)) > _LONGEST_LINE:
            raise self.error(int(np.argmax(list(map(len, self.text)))), "the line is too long to be part of a pattern")

    def __len__(self) -> int:
        return len(self.text)

    def drop(self, comment: re.Pattern[str], start: int = 0) -> None:
        """Forgets the lines from `start` on that begin as `comment` does."""
        if dropped := list(compress(range(start, len(self)), map(comment.match, self.text[start:]))):
            kept = np.ones(len(self), dtype=bool)
            kept[dropped] = False
            self.text, self._numbers = list(compress(self.text, kept.tolist())), self._numbers[kept]

    def line(self, index: int) -> int:
        return int(self._numbers[min(index, len(self) - 1)])

    def error(self, index: int, reason: str) -> PatternError:
        return PatternError(reason, self.line(index))

    def values(self, index: int, names: str) -> list[float]:
        """A header line, whose values `names` lists. Names that start with I, K or N are whole numbers."""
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
        """Checks what a header claims, before anything of that size exists."""
        if not 0 < rows <= MOST_SAMPLES:
            raise self.error(header, f"the header claims {rows:,} samples; the limit is 1 to {MOST_SAMPLES:,}")
        if start + rows > len(self):
            claim = f"line {self.line(header)} announces {rows:,} rows, and {max(len(self) - start, 0):,} follow"
            raise self.error(len(self), f"the file is truncated: {claim}")

    def block(self, start: int, rows: int, width: int) -> FloatArray:
        """Rows of exactly `width` numbers, divided by blanks."""
        return self.columns(start, rows, None, spaced, range(width), width)

    def columns(
        self, start: int, rows: int, delimiter: str | None, split: Splitter, wanted: Sequence[int], width: int | None
    ) -> FloatArray:
        """The `wanted` columns; with `width`, rows must have just so many. −∞, a null in dB, is allowed."""
        table = np.empty((rows, len(wanted)))
        for first in range(start, start + rows, _BLOCK_LINES):
            texts = self.text[first : min(first + _BLOCK_LINES, start + rows)]
            values = _quickly(texts, delimiter, None if width else wanted)
            if values is None or values.shape != (len(texts), len(wanted)) or not np.all(values < np.inf):
                values = np.array([self._row(first + k, split, wanted, width) for k in range(len(texts))])
            table[first - start :][: len(texts)] = values
        if start + rows == len(self) and rows > 1 and self._ends_mid_line:
            before, last = (split(line)[max(wanted)] for line in self.text[-2:])
            if re.search(r"[eE][+-]\d\d", before) and not re.search(r"[+-]\d\d", last[1:]) and len(last) > 3:
                raise self.error(len(self), "the file is truncated in the middle of its last number")
        return table

    def labels(self, start: int, delimiter: str | None, column: int) -> list[str]:
        """A column of text, from `start` to the end."""
        cells: list[str] = []
        for first in range(start, len(self), _BLOCK_LINES):
            texts = self.text[first : first + _BLOCK_LINES]
            try:
                cells += np.loadtxt(texts, object, None, delimiter, usecols=column, quotechar='"', ndmin=1).tolist()
            except ValueError:
                break
        if len(cells) != len(self) - start:
            raise self.error(start + len(cells), f"from here on, a row lacks column {column + 1} or a closing quote")
        return cells

    def _row(self, index: int, split: Splitter, wanted: Sequence[int], width: int | None) -> list[float]:
        parts = split(self.text[index])
        if len(parts) <= max(wanted) or (width and len(parts) != width):
            cause = "the file is truncated: " if index == len(self) - 1 and len(parts) <= max(wanted) else ""
            got = quoted(self.text[index].strip())
            raise self.error(index, f"{cause}expected {width or max(wanted) + 1} values; got {got}")
        row = []
        for column in wanted:
            if (value := number(parts[column])) is None or value == math.inf:
                raise self.error(index, f"expected a number in column {column + 1}; got {quoted(parts[column])}")
            row.append(value)
        return row


def _quickly(texts: list[str], delimiter: str | None, wanted: Sequence[int] | None) -> FloatArray | None:
    """NumPy's parser, on the lines as they are and then with other spellings of numbers mended."""
    for is_mended in (False, True):
        if is_mended:
            joined = "\n".join(texts).replace("−", "-")
            joined = _QUOTED_DECIMAL.sub(r"\1.\2", joined) if delimiter == "," else joined.replace(",", ".")
            texts = _FORTRAN.sub("e", joined).split("\n") if delimiter is None else joined.split("\n")
        try:
            return np.loadtxt(texts, delimiter=delimiter, usecols=wanted, comments=None, quotechar='"', ndmin=2)
        except ValueError:
            continue
    return None


def hertz(value: float, unit: str) -> float | None:
    frequency_hz = value * {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}[unit.casefold()]
    return frequency_hz if 0 < frequency_hz < math.inf else None


def power_db(power: FloatArray) -> FloatArray:
    return np.asarray(10 * np.log10(np.maximum(power, 1e-300)))

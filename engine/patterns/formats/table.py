"""Plain CSV and HFSS reports, as columns of numbers or text. engine/patterns/tables says what they mean."""

import math
import re
from unicodedata import normalize

import numpy as np

from ...arrays import FloatArray
from ..lines import Lines, number, numbers_on, quickly
from ..model import MOST_SAMPLES, MOST_SETS, Column, Table
from .blocks import joined_blocks, with_frequencies
from .dialect import MISSING, Dialect, dialect_of
from .foreign import check_not_foreign
from .matrix import unfolded, without_frequency_row

LABEL = "CSV table"
_COMMENT = re.compile(r"[%!]|#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet's error value
_MOST_TEXT_COLUMNS = 32  # each takes a pass over the file


def recognises(lines: Lines) -> bool:
    return True  # the last resort: `read` says why if it is no table either


def _slow_row(lines: Lines, index: int, cells: list[str], wanted: list[int], faults: dict[int, str]) -> list[float]:
    """Parses the `wanted` cells of one row, with NaN for a bad one.

    Each column's first fault is recorded in `faults` and not raised, since it matters only if that column is used.
    """
    row = []
    for column in wanted:
        value = number(cells[column]) if column < len(cells) else None
        if value is None or value == math.inf:
            value = math.nan
            if column >= len(cells):
                faults.setdefault(column, str(lines.wrong_width(index, len(cells), wanted[-1] + 1)))
            elif not MISSING.fullmatch(cells[column]):
                faults.setdefault(column, str(lines.not_a_number(index, column, cells[column])))
        row.append(value)
    return row


def _numbers(lines: Lines, dialect: Dialect) -> tuple[FloatArray, dict[int, str]]:
    """Returns the numbers (numeric column, row), and each column's first fault."""
    start, wanted, faults = dialect.start, dialect.numeric, dict[int, str]()
    if len(wanted) * (len(lines) - start) > MOST_SAMPLES:
        raise lines.error(start, f"the table has more than {MOST_SAMPLES:,} numbers; export a coarser grid")
    table = np.empty((len(wanted), len(lines) - start))
    for first, texts in lines.pieces(start, len(lines) - start):
        values = quickly(texts, dialect.delimiter, wanted)
        if values is None or len(values) != len(texts) or np.any(values == np.inf):
            rows = enumerate(map(dialect.split, texts), first)
            values = np.array([_slow_row(lines, index, cells, wanted, faults) for index, cells in rows])
        table[:, first - start : first - start + len(texts)] = values.T
    if len(lines) - start > 1:
        lines.check_last_number(dialect.split, wanted[-1])
    return table, faults


def _text_column(lines: Lines, dialect: Dialect, column: int, name: str) -> Column:
    """Reads a column of text, as indices into its distinct labels."""
    codes, labels = np.zeros(len(lines) - dialect.start), dict[str, int]()
    for first, texts in lines.pieces(dialect.start, len(codes)):
        try:
            cells = np.loadtxt(texts, object, None, dialect.delimiter, usecols=column, quotechar='"', ndmin=1).tolist()
        except ValueError:
            cells = []
        for cell in (code_of := dict.fromkeys(cells, 0)):
            code_of[cell] = labels.setdefault(normalize("NFC", cell).strip().casefold()[:100], len(labels))
        if len(cells) != len(texts) or len(labels) > MOST_SETS:
            cause = f"has over {MOST_SETS} names" if cells else "is missing from a row, or lacks a closing quote"
            return Column(name, codes, ("",), str(lines.error(first, f"from here on, column {column + 1} {cause}")))
        codes[first - dialect.start :][: len(texts)] = [*map(code_of.__getitem__, cells)]
    return Column(name, codes, tuple(labels))


def read(lines: Lines) -> Table:
    check_not_foreign(lines)
    dialect = dialect_of(lines)
    frequencies = joined_blocks(lines, dialect)
    lines.drop("#%!", _COMMENT, dialect.start)
    if dialect.start >= len(lines):
        raise lines.error(dialect.start, "the file is truncated: no rows follow the header")
    values, faults = _numbers(lines, dialect)
    names = dict(enumerate(dialect.names))
    columns = {
        index: Column(names.get(index, ""), each, fault=faults.get(index, ""))
        for index, each in zip(dialect.numeric, values, strict=True)
    }
    first_row = dialect.split(lines.text[dialect.start])
    texts = [index for index, cell in enumerate(first_row) if index not in columns and (cell or names.get(index))]
    if len(texts) > _MOST_TEXT_COLUMNS or len(texts) * values.shape[1] + values.size > MOST_SAMPLES:
        raise lines.error(dialect.start, f"{len(texts)} columns hold no numbers; delete those that are not needed")
    columns |= {index: _text_column(lines, dialect, index, names.get(index, "")) for index in texts}
    above = {k: row for k in range(dialect.start) if k != dialect.header and (row := numbers_on(lines.text[k]))}
    guesses: tuple[str, ...] = ()
    if above:
        left_out = ", ".join(str(lines.line(index)) for index in list(above)[:5]) + ("…" if len(above) > 5 else "")
        guesses = (f"Lines of numbers above the table are not rows of it, and are left out: {left_out}.",)
    ordered = [columns[index] for index in sorted(columns)]
    table = Table(ordered, lines.numbers[dialect.start :], lines.line(dialect.header), guesses)
    table = without_frequency_row(unfolded(table, above.get(dialect.start - 1, [])))
    return with_frequencies(table, frequencies)

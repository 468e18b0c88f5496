"""Data as CSV that Excel opens correctly. Headers carry the units, and a user's text never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest

from engine.antennas.designs import KINDS
from engine.version import VERSION

from .state.columns import Column
from .state.document import Document
from .state.study import Study
from .text import caveats

Rows = Iterator[Sequence[object]]  # the header first
# In a header, the place of the designs' names, with no cell under it. Columns that a sheet has gained since its release
# follow it, so that the released ones keep their places. Without it, the names come last.
NAMES = object()


def text_cell(prefix: str, text: str) -> str:
    """Returns a user's text as a cell. The prefix keeps it from being a formula, with no apostrophe to spoil it."""
    # Where Excel splits at semicolons, what follows one would start a cell.
    return prefix + re.sub(r';(?="*[=+\-@])', "; ", text)


def design_cell(column: Column) -> str:
    """Returns a design's name for a `design` column, or for the start of a header."""
    return column.key if column.index is None else text_cell("candidate: ", column.name)


def satellite_notes(study: Study) -> list[str]:
    """Returns the warnings that go with the figures of one satellite."""
    warnings = caveats.warnings(study)
    if (question := study.document.question) and (judge := question.asked.judge) != "alone":
        where = "over its market" if judge == "market" else "in its constellation"
        warnings.insert(0, f"These figures are for a satellite alone. The design was judged {where}: see {judge}.csv.")
    return [text_cell("Warnings: ", " ".join(warnings))] if warnings else []


@dataclass(frozen=True)
class Sheet:
    """A CSV file. That of a chart writes out the table from which the chart is drawn."""

    name: str  # without ".csv"
    rows: Callable[[Study], Rows]
    notes: Callable[[Study], Iterable[str]] = satellite_notes  # its model and its caveats
    is_sweep: bool = False  # whether its built-in designs are other than those of the controls
    # What else its chart shows, such as the baseline: further tables, by the prefix of their columns.
    beside: Callable[[Study], Mapping[str, Rows]] = lambda _: {}


def of_baseline(rows: Callable[[Study], Rows]) -> Callable[[Study], dict[str, Rows]]:
    """Returns a sheet's `beside` for a chart that also draws these rows of any pinned baseline."""
    return lambda study: {"baseline": rows(study.baseline)} if study.pinned_columns and study.baseline else {}


def across(columns: Sequence[Column], *quantities: str) -> list[str]:
    """Returns the headers of a sheet that has each quantity for each design."""
    return [f"{design_cell(each)}_{quantity}" for quantity in quantities for each in columns]


def _name_cell(study: Study, column: Column) -> str:
    is_named_by_file = column.is_imported and column.index is None and study.view.pattern_name
    name = study.view.pattern_name if is_named_by_file else column.name
    looks_like_a_formula = name.lstrip('" ').startswith(("=", "+", "-", "@"))
    return text_cell("name: " if looks_like_a_formula else "", name)


def _named(sheet: Sheet, study: Study) -> Rows:
    """Yields a sheet's rows with the names that the page shows."""
    rows = sheet.rows(study)
    header, columns = [*next(rows), NAMES], {design_cell(each): each for each in study.columns}
    at = header.index(NAMES)
    header = [each for each in header if each is not NAMES]
    if header[0] == "design":
        names = {cell: (each.key, _name_cell(study, each)) for cell, each in columns.items()}
        built_in = {key: (key, kind.label) for key, kind in KINDS.items() if not kind.is_from_file}
        names = names | built_in if sheet.is_sweep else built_in | names
        yield *header[:at], "design_key", "design_name", *header[at:]
        yield from ((*row[:at], *names[str(row[0])], *row[at:]) for row in rows)
    else:
        named = [each for cell, each in columns.items() if any(str(h).startswith(f"{cell}_") for h in header)]
        cells = [_name_cell(study, each) for each in named]
        yield *header[:at], *(f"{each.key}_name" for each in named), *header[at:]
        yield from ((*row[:at], *cells, *row[at:]) for row in rows)


def _side_by_side(left: Rows, prefix: str, right: Rows) -> Rows:
    """Yields two tables as one, with a prefix on the second's headers. The shorter is filled with empty cells."""
    first, second = next(left), [f"{prefix}_{name}" for name in next(right) if name is not NAMES]
    yield *first, *second
    for one, other in zip_longest(left, right):
        yield *(one or [None] * len(first)), *(other or [None] * len(second))


def _cell(value: object) -> object:
    return ("" if math.isnan(value) else f"{value:z.8g}") if isinstance(value, float) else value


def as_csv(sheet: Sheet, study: Study) -> bytes:
    """Returns a sheet as a CSV file.

    Notes stand in a last column, so that the first row is the header for every reader.
    """
    text = io.StringIO()
    rows = _named(sheet, study)
    for prefix, others in sheet.beside(study).items():
        rows = _side_by_side(rows, prefix, others)
    title = [text_cell("Title: ", study.title)] if study.title else []
    notes = ["notes", *title, f"beamcap {VERSION}, scenario {Document(study.scenario).address}", *sheet.notes(study)]
    notes += [text_cell("", each) for each in caveats.missing_words(study)]
    first = [[*(row or []), note] for row, note in zip_longest(islice(rows, len(notes)), notes)]
    first = [[None] * (len(first[0]) - len(row)) + row for row in first]
    csv.writer(text).writerows(map(_cell, row) for row in chain(first, ((*row, None) for row in rows)))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads all but ASCII

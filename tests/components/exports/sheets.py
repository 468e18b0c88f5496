"""Reads a CSV export as a script would: by its headers."""

import csv
import io
from dataclasses import replace
from itertools import islice

from pytest import approx

from components.kit.sheets import as_csv
from components.tabs import SHEETS


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def read(sheet, study, every=1, has_all=False):
    """The rows, with numbers as floats and None in empty cells. Those that hold only a note are left out.

    So are the tables that stand beside the sheet's own, unless it `has_all`.
    """
    sheet = SHEETS[sheet] if has_all else replace(SHEETS[sheet], beside=lambda _: {})
    rows = csv.DictReader(io.StringIO(as_csv(sheet, study).decode("utf-8-sig")))
    cells = (
        {name: _cell(text) for name, text in row.items() if name != "notes"} for row in islice(rows, 0, None, every)
    )
    return [row for row in cells if any(each is not None for each in row.values())]


def where(rows, **cells):
    found = [row for row in rows if row.items() >= cells.items()]
    assert found, cells
    return found


def assert_row(row, expected, **tolerance):
    """`expected` must have every column but those of names, so that a new column needs its own expected value."""
    columns = {name for name in row if not name.endswith(("_name", "design_key"))}
    assert columns == set(expected), columns ^ set(expected)
    for name, value in expected.items():
        near = approx(value, **tolerance) if isinstance(value, float) else value
        assert row[name] == near, f"{name} should be {value} in {row}"

"""Reads the sheets of an .xlsx workbook as text, for the readers of tables."""

import csv
import io
import warnings
from collections.abc import Callable
from typing import Any
from zipfile import BadZipFile, ZipFile

from ..inputs.fields import InputError

MOST_CELLS = 2_000_000  # openpyxl reads some 200,000 a second
_MOST_UNPACKED_BYTES = 150_000_000
_MOST_SHEETS = 200
_OLD_EXCEL = bytes.fromhex("d0cf11e0a1b11ae1")  # also a workbook with a password
_SAVE_AS_CSV = "save the sheet as CSV"


def is_workbook(data: bytes) -> bool:
    """Tests for the start of a workbook, or of another file in the same container, which `sheets_of` refuses."""
    return data.startswith((b"PK\x03\x04", _OLD_EXCEL))


def _check_container(data: bytes, error: Callable[[str], InputError]) -> None:
    if data.startswith(_OLD_EXCEL):
        raise error("this is an old .xls workbook, or one with a password; save it as .xlsx or CSV")
    try:
        entries = ZipFile(io.BytesIO(data)).infolist()
    except (BadZipFile, ValueError, NotImplementedError):
        raise error("this workbook or ZIP archive is damaged or cut short") from None
    if not any(entry.filename.endswith("workbook.xml") for entry in entries):
        raise error("this is a ZIP archive, and not an .xlsx workbook; unpack it, or save it as .xlsx or CSV")
    if sum(entry.file_size for entry in entries) > _MOST_UNPACKED_BYTES:
        raise error(f"the workbook unpacks to over {_MOST_UNPACKED_BYTES // 10**6} MB; {_SAVE_AS_CSV}")


def _cell_text(value: Any) -> str:
    return "" if value is None else " ".join(str(value).split())


def sheets_of(data: bytes, error: Callable[[str], InputError]) -> dict[str, str]:
    """Returns each visible sheet that is not empty, by its name, with a line for each row and tabs between cells.

    A formula gives the value that was last saved. `error` makes the exception that refuses a file.
    """
    import openpyxl

    _check_container(data, error)
    sheets, cells = {}, 0
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet: Any
            for sheet in [each for each in book.worksheets if each.sheet_state == "visible"][:_MOST_SHEETS]:
                sheet.reset_dimensions()  # some programs state them wrongly
                text = io.StringIO()
                writer = csv.writer(text, delimiter="\t", lineterminator="\n")
                for row in sheet.iter_rows(values_only=True):
                    if (cells := cells + max(len(row), 1)) > MOST_CELLS:
                        raise error(f"the workbook has more than {MOST_CELLS:,} cells; {_SAVE_AS_CSV}")
                    writer.writerow(map(_cell_text, row))
                if text.getvalue().strip('\t\n"'):
                    sheets[_cell_text(sheet.title)[:100] or "Sheet"] = _squared(text.getvalue())
    except InputError:
        raise
    except Exception:  # openpyxl documents no list of what a damaged file raises
        raise error(f"the workbook is damaged; open it in a spreadsheet and {_SAVE_AS_CSV}") from None
    if not sheets:
        raise error("the workbook is empty")
    return sheets


def _squared(text: str) -> str:
    """Gives the rows the empty cells at their ends that a workbook leaves out, as saving it as text would."""
    rows = [row.rstrip("\t") for row in text.split("\n")]
    tabs = min(max(row.count("\t") for row in rows), MOST_CELLS * 10 // len(rows))
    return "\n".join(row and row + "\t" * (tabs - row.count("\t")) for row in rows)


def sheet_named(wanted: str, names: list[str]) -> str | None:
    """Returns the name that is `wanted`, in any letter case."""
    return next((name for name in names if name.strip().casefold() == wanted.strip().casefold()), None)

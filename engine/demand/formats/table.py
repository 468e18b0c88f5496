"""Tables of latitude, longitude and an optional weight, as text or in a workbook."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray
from ...inputs.fields import quoted
from ...inputs.fields.parsers import number_readings
from ...patterns.formats.dialect import MISSING
from ...patterns.model import DemandError
from ...patterns.workbooks import sheet_named, sheets_of
from .points import (
    NO_WEIGHT,
    REPROJECT,
    Answers,
    Question,
    Reading,
    at_points,
    check_degrees,
    check_not_negative,
    counted,
    is_no_data,
    listed,
    names_a_weight,
    weight_among,
    words_of,
)

_DELIMITERS = "\t;,| "
_TOP_ROWS = 200  # in which the header is sought, and the kinds of the columns are judged
_BLOCK_ROWS = 5000  # held as text at once
_LATITUDE = {"lat", "latitude", "latitud", "latitudine", "breite", "breitengrad"}
_LONGITUDE = {"lon", "lng", "long", "longitude", "longitud", "longitudine", "lange", "langengrad"}
_TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "summe"}
_UNNAMED = ["latitude", "longitude", "weight"]
_ANGLE = re.compile(
    r"(?P<before>[NSEW]?) *(?P<sign>[-−+]?)(?P<degrees>[\d.]+) *(?:[°º] *(?:(?P<minutes>[\d.]+) *['′’] *)?"
    r"(?:(?P<seconds>[\d.]+) *(?:[\"″”]|'') *)?)?(?P<after>[NSEW]?)"
)


class _Header(NamedTuple):
    delimiter: str
    line: int  # 0 if the table has none
    names: list[str]
    latitude: int
    longitude: int


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yields the line and the cells of each row that is neither empty nor a comment."""
    reader = csv.reader((line[0] for line in re.finditer(r".*\n?", text)), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if any(cells):
                yield reader.line_num, cells
    except csv.Error:
        raise DemandError("a cell is too long, or lacks its closing quote", reader.line_num) from None


def _angle_deg(cell: str) -> float:
    """Reads degrees as 25.5, as 25,5, or as 25°30′ N. Raises ValueError for anything else."""
    text = cell.strip().lstrip("'").replace(",", ".").replace("−", "-")
    if not (match := _ANGLE.fullmatch(text.upper())):
        return math.nan if MISSING.fullmatch(text) else float(text)
    size = float(match["degrees"]) + float(match["minutes"] or 0) / 60 + float(match["seconds"] or 0) / 3600
    return -size if match["sign"] == "-" or {match["before"], match["after"]} & {"S", "W"} else size


def _readings(cell: str) -> list[float]:
    """Returns what a weight's text can stand for: NaN if it is missing, and two numbers for "1,500"."""
    text = cell.strip().lstrip("'").removesuffix("%")
    return [math.nan] if MISSING.fullmatch(text.strip()) else number_readings(text)


def _column_of(names: Sequence[str], words: set[str], letter: str) -> int | None:
    """Returns the column with one of `words` in its name, the shortest name first, or else the one named x or y."""
    split = [words_of(name) for name in names]
    found = [index for index, each in enumerate(split) if words & set(each) and len(each) <= 5]
    found = found or [index for index, each in enumerate(split) if letter in each and len(each) <= 2]
    return min(found, key=lambda index: len(split[index]), default=None)


def _starts_table(header: _Header, rows: list[tuple[int, list[str]]]) -> bool:
    """Tells a header from a title that happens to say "latitude" and "longitude", by the rows below it."""
    for _, cells in rows[:3]:
        try:
            if math.isfinite(_angle_deg(cells[header.latitude]) + _angle_deg(cells[header.longitude])):
                return len(cells) >= len(header.names) or header.delimiter != " "
        except (ValueError, IndexError):
            continue
    return False


def _find_header(text: str) -> _Header:
    """Finds the delimiter and the row that names the coordinates. A table of two or three numbers needs no names."""
    top = "\n".join(line[:10_000] for line in text[:1_000_000].split("\n")[:_TOP_ROWS])
    by_delimiter = {delimiter: list(_rows(top, delimiter)) for delimiter in _DELIMITERS}
    named, proven = [], []
    for delimiter, rows in by_delimiter.items():
        for index, (line, cells) in enumerate(rows):
            names = [" ".join(cell.split()).lstrip("# ") for cell in cells]
            names = names[1:] if delimiter == " " and cells[0] == "#" else names
            latitude, longitude = _column_of(names, _LATITUDE, "y"), _column_of(names, _LONGITUDE, "x")
            if latitude is not None and longitude is not None and latitude != longitude:
                named.append(_Header(delimiter, line, names, latitude, longitude))
                if _starts_table(named[-1], rows[index + 1 :]):
                    proven.append(named[-1])
                    if not any(map(str.isalpha, "".join(rows[index + 1][1]))):
                        break
        if proven:
            return max(proven[:3], key=lambda header: (len(header.names), header.line))
    if named:
        return named[0]
    for delimiter, rows in by_delimiter.items():
        filled = [[cell for cell in cells if cell] for _, cells in rows]
        if filled and all(2 <= len(cells) <= 3 and all(map(number_readings, cells)) for cells in filled):
            return _Header(delimiter, 0, _UNNAMED[: max(map(len, filled))], 0, 1)
    if re.search("easting|northing", top, re.IGNORECASE):
        raise DemandError(f"it has eastings and northings, which are projected coordinates; {REPROJECT}")
    raise DemandError("no row names a latitude and a longitude; head the columns lat, lon and, if there is one, weight")


def _is_numeric(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not MISSING.fullmatch(cell.strip())]
    return 2 * sum(bool(_readings(cell)) for cell in filled) > len(filled)


class _Columns:
    """Turns the cells of a table into numbers, and learns from them which mark is the decimal one."""

    def __init__(self, header: _Header) -> None:
        self.header, self.decimal_marks, self.doubtful = header, set[str](), ""

    def angles_deg(self, rows: list[tuple[int, list[str]]], column: int) -> FloatArray:
        cells = [cells[column] for _, cells in rows]
        self.decimal_marks |= set("".join(cells)) & set(".,")
        try:
            return np.array(cells, float)
        except ValueError:
            return np.array([self._angle_deg(cell, line, column) for cell, (line, _) in zip(cells, rows, strict=True)])

    def _angle_deg(self, cell: str, line: int, column: int) -> float:
        try:
            return _angle_deg(cell)
        except ValueError:
            raise self._not_a_number(cell, line, column) from None

    def _not_a_number(self, cell: str, line: int, column: int) -> DemandError:
        return DemandError(f"expected a number under {quoted(self.header.names[column])}; got {quoted(cell)}", line)

    def amounts(self, rows: list[tuple[int, list[str]]], column: int) -> FloatArray:
        """Reads weights or areas. In "1,500" the mark parts thousands unless it is the table's decimal mark."""
        cells = [cells[column] for _, cells in rows]
        if self.decimal_marks == {"."}:
            try:
                return np.array(cells, float)
            except ValueError:
                pass
        readings = {cell: _readings(cell) for cell in dict.fromkeys(cells)}
        for cell, numbers in readings.items():
            if not numbers:
                raise self._not_a_number(cell, rows[cells.index(cell)][0], column)
            if len(numbers) == 1 and numbers[0] % 1 > 0 and not self.decimal_marks:
                self.decimal_marks = set(re.findall("[.,]", cell)[-1:])
        marks = self.decimal_marks if len(self.decimal_marks) == 1 else {"."}
        values = {cell: numbers[0 if marks & set(cell) else -1] for cell, numbers in readings.items()}
        if len(self.decimal_marks) != 1 and (doubtful := [cell for cell in readings if len(readings[cell]) > 1]):
            self.doubtful = f"{quoted(doubtful[0])} is read as {values[doubtful[0]]:g}, and its like in the same way."
        return np.array([values[cell] for cell in cells])


def _data_rows(text: str, header: _Header, left_out: list[int]) -> Iterator[tuple[int, list[str]]]:
    """Yields the rows below the header, at its width. The lines of those that give no place go to `left_out`."""
    width = len(header.names)
    for line, cells in _rows(text, header.delimiter):
        if line <= header.line or (cells[0].startswith("#") and len(cells) != width):
            continue
        if len(cells) > width and any(map(str.strip, cells[width:])):
            found = f"it has {len(cells)} cells, and the header {width}"
            raise DemandError(f"{found}; put quotes round a name or number that has a {header.delimiter!r} in it", line)
        cells += [""] * (width - len(cells))
        # A footnote, a row of units or the header again has no place in it. A total may have added up the places.
        latitude, longitude = cells[header.latitude], cells[header.longitude]
        if _could_be_place(latitude, longitude) and cells[0].strip(" :").casefold() not in _TOTALS:
            yield line, cells
        elif any(map(str.isdigit, "".join(cells))):
            left_out.append(line)


def _could_be_place(latitude: str, longitude: str) -> bool:
    if not (latitude.strip() and longitude.strip()) or "#" in (latitude[0], longitude[0]):  # a comment, or #REF!
        return False
    return latitude[-1].isdigit() or any(map(str.isdigit, latitude + longitude))


def _lines_in_words(lines: Sequence[int]) -> str:
    return f"line{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines[:5]))}{', …' if len(lines) > 5 else ''}"


def read_table(text: str, answers: Answers) -> Reading:
    header, notes, placeless = _find_header(text), list[str](), list[int]()
    if not header.line:
        notes.append(f"The table has no header, so its columns are taken as {', '.join(header.names)}.")
    top = [cells for _, cells in islice(_data_rows(text, header, []), _TOP_ROWS)]
    if not top:
        raise DemandError("no row below the header has a latitude and a longitude")
    numeric = {
        name: index
        for index, name in enumerate(header.names)
        if name and index not in (header.latitude, header.longitude) and _is_numeric([row[index] for row in top])
    }
    area = next((numeric.pop(name) for name in list(numeric) if _names_an_area(name)), None)
    weight = weight_among(list(numeric), answers, notes)
    if not numeric and (unusable := [*filter(names_a_weight, header.names)]):
        notes.append(f"{quoted(unusable[0])} does not hold numbers, so every place has the same weight.")

    columns, rows, blocks = _Columns(header), _data_rows(text, header, placeless), []
    while block := list(islice(rows, _BLOCK_ROWS)):
        angles_deg = [columns.angles_deg(block, column) for column in (header.latitude, header.longitude)]
        amounts = [np.ones(len(block)) if k is None else columns.amounts(block, k) for k in (numeric.get(weight), area)]
        blocks.append(np.array([[line for line, _ in block], *angles_deg, *amounts]))
    table = np.concatenate(blocks, axis=1)
    is_missing = is_no_data(table[1:4]).any(axis=0)
    if left_out := sorted([*placeless, *map(int, table[0, is_missing])]):
        notes.append(f"Left out as totals, or for want of a place or a weight: {_lines_in_words(left_out)}.")
    lines, latitudes_deg, longitudes_deg, weights, areas_km2 = table[:, ~is_missing]
    if not len(lines):
        raise DemandError("no row has a latitude, a longitude and a weight")
    check_degrees(latitudes_deg, longitudes_deg, lambda index: f"line {lines[index]:.0f}")
    check_not_negative(weights, lambda index: f"line {lines[index]:.0f}")
    has_areas = area is not None and bool(np.all((areas_km2 >= 0) & ~is_no_data(areas_km2)))
    if area is not None and not has_areas:
        notes.append(f"{quoted(header.names[area])} is not used, since some of its areas are missing or negative.")
    demand = at_points(latitudes_deg, longitudes_deg, weights, areas_km2 if has_areas else None)
    weighting = "of equal weight" if weight == NO_WEIGHT else f"weighted by {quoted(weight)}"
    notes += filter(None, [columns.doubtful])
    return Reading(demand, f"A table of {counted(len(lines), 'place')}, {weighting}", notes, tuple(numeric), weight)


def _names_an_area(name: str) -> bool:
    words = set(words_of(name))
    return bool(words & {"area", "land"} and words & {"km", "sqkm"}) and "per" not in words


def read_workbook(data: bytes, answers: Answers) -> Reading:
    sheets, tables, faults = sheets_of(data, DemandError), [], []
    for name, text in sheets.items():
        try:
            _find_header(text)
            tables.append(name)
        except DemandError as error:
            faults.append(error)
    if not tables:
        raise faults[0]
    chosen = sheet_named(answers.sheet, list(sheets)) if answers.sheet else tables[0] if len(tables) == 1 else None
    if chosen is None:
        raise Question("sheet", f"which sheet is meant, of {listed(tables)}?", tables)
    reading = read_table(sheets[chosen], answers)
    return reading._replace(summary=f"{reading.summary}, on the sheet {quoted(chosen)}")

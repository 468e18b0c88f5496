"""Reads a demand file of any format, which is recognised by its content, and stores it."""

import gzip
import tempfile
import warnings
import zlib
from pathlib import Path

import numpy as np

from ..inputs.text import NotText, decode
from ..patterns.model import DemandError
from ..patterns.store import DEMAND, store
from ..patterns.workbooks import is_workbook
from . import stored
from .atlas import is_inhabited
from .formats.geojson import read_geojson
from .formats.points import Answers, Question, Reading
from .formats.raster import driver_for, read_raster
from .formats.table import read_table, read_workbook
from .places import Demand

MOST_BYTES = 500_000_000  # of a grid: the world at 2.5′ takes some 350 MB as text
MOST_TEXT_BYTES = 50_000_000  # of a table or GeoJSON
_COARSE_CELL_DEG = 2  # about as wide as a narrow beam from a low orbit
_LEAST_WEIGHT = 1e-100
_FORMATS = "CSV, .xlsx, GeoJSON, GeoTIFF or an ESRI ASCII grid"


def check_size(size_bytes: int, most_bytes: int = MOST_BYTES) -> None:
    if size_bytes > most_bytes:
        limits = f"A grid may be up to {MOST_BYTES // 10**6} MB, and a table or GeoJSON {MOST_TEXT_BYTES // 10**6} MB"
        raise DemandError(f"{limits}; use a coarser one.")


def _read_gzip(path: Path, name: str, answers: Answers) -> Reading:
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "demand")
        try:
            with gzip.open(path) as source, plain.open("wb") as target:
                while chunk := source.read(2**20):
                    check_size(target.tell() + len(chunk))
                    target.write(chunk)
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise DemandError("this gzip file is damaged or cut short") from None
        return _read(plain, name, answers, may_be_packed=False)


def _read(path: Path, name: str, answers: Answers, may_be_packed: bool = True) -> Reading:
    check_size(path.stat().st_size)
    with path.open("rb") as stream:
        head = stream.read(100)
        if may_be_packed and head.startswith(b"\x1f\x8b"):
            return _read_gzip(path, name, answers)
        if driver := driver_for(head):
            return read_raster(path, name, driver)
        data = head + stream.read(MOST_TEXT_BYTES)
    check_size(len(data), MOST_TEXT_BYTES)
    if is_workbook(data):
        return read_workbook(data, answers)
    try:
        text = decode(data, legacy="cp1252")
    except NotText:
        text = "\0"
    if "\0" in text:
        raise DemandError(f"this is not {_FORMATS}; export it as one of them")
    if not text.strip():
        raise DemandError("the file is empty")
    return read_geojson(text, answers) if text.lstrip().startswith("{") else read_table(text, answers)


def swap_warning(demand: Demand) -> str:
    """Returns a sentence if the places lie where nobody lives, and would not with their coordinates swapped."""
    latitudes_deg, longitudes_deg, shares = demand.latitudes_deg, demand.longitudes_deg, demand.shares
    if np.abs(longitudes_deg).max() > 90:
        return ""
    as_given, swapped = (
        shares @ is_inhabited(*each) for each in ((latitudes_deg, longitudes_deg), (longitudes_deg, latitudes_deg))
    )
    if as_given < 0.4 and swapped > 0.8:
        return "Latitude and longitude may be swapped: most of these places are at sea or where nobody lives."
    return ""


def read_demand(path: Path, name: str, answers: Answers) -> tuple[bytes, Reading]:
    """Returns a file's demand as the store holds it, and how it was read. `name` is what the user calls the file."""
    name = "".join(filter(str.isprintable, name))[-80:].strip() or "the file"
    try:
        with np.errstate(all="ignore"):  # a damaged number may overflow on its way to the check that refuses it
            reading = _read(path, name, answers)
        demand = reading.demand.where(reading.demand.people > _LEAST_WEIGHT)
        if not len(demand.people):
            raise DemandError("every weight in it is zero or missing")
    except Question as question:
        raise Question(question.answer, f"{name}: {question}", question.options) from None
    except DemandError as error:
        raise DemandError(f"{name}: {str(error).removesuffix('.')}.") from None
    notes = [*filter(None, [swap_warning(demand)]), *reading.notes]
    if demand.cell_deg > _COARSE_CELL_DEG:
        notes.append(f"Each cell of {demand.cell_deg:g}° counts as one point, which crowds its users into one beam.")
    description = stored.Description(
        name=name, summary=reading.summary, notes=notes, cell_deg=min(demand.cell_deg, 360)
    )
    return stored.encode(demand, description), reading._replace(demand=demand, notes=notes)


def import_demand(path: str | Path, *, weight: str | None = None, sheet: str | None = None) -> str:
    """Imports a file that says where users are, and stores it in the data folder.

    Parameters
    ----------
    path : str or Path
        A CSV or .xlsx table of latitude, longitude and an optional weight; GeoJSON points or polygons; or a GeoTIFF
        or ESRI ASCII grid in degrees.
    weight : str, optional
        The column or property that holds the weights, where several could; or "none" for equal weights.
    sheet : str, optional
        The workbook's sheet, where several could be meant.

    Returns
    -------
    str
        The value for a scenario's field `demand`. It is a hash of the content, and so the same on every machine.

    Raises
    ------
    InputError
        If the file is refused or cannot be stored. If it only needs an answer, the error's `answer` names the keyword,
        and its `options` are the values that the file allows.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UserWarning
        Once for each guess, and for anything that was left out.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "sites.csv")
    ...     _ = path.write_text("lat,lon,weight\\n25.6,85.1,300\\n19.1,72.9,100\\n")
    ...     scenario = Scenario(demand=import_demand(path))
    >>> len(scenario.demand)
    32
    """
    data, reading = read_demand(
        Path(path), Path(path).name, Answers.parse({"weight": weight or "", "sheet": sheet or ""})
    )
    for note in reading.notes:
        warnings.warn(note, stacklevel=2)
    return store.write(data, DEMAND)

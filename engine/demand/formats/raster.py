"""GeoTIFF and ESRI ASCII grids in degrees, as GPW and WorldPop supply them. GDAL reads both, through rasterio."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ...patterns.model import DemandError
from ..places import Demand
from ..sphere import cell_area_km2, wrapped_deg
from .points import FINEST_CELL_DEG, REPROJECT, Reading, check_not_negative, is_no_data, joined

MOST_CELLS = 60_000_000  # the world in cells of 2.5′ has 37 million
_STRIP_CELLS = 1_000_000  # read at once
_GDAL_CACHE_BYTES = 64_000_000
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_DENSITY_NAME = re.compile(r"density|_pd_", re.IGNORECASE)  # as GPW and WorldPop name their files


def driver_for(head: bytes) -> str | None:
    """Returns GDAL's name for the format of a file that starts with `head`, if it is one of the two.

    GDAL is never left to choose, since some of its formats can name other files and addresses for it to read.
    """
    if head.startswith(_TIFF_MARKS):
        return "GTiff"
    is_ascii_grid = re.match(rb"(\xef\xbb\xbf)?\s*(ncols|nrows|[xy]llc\w+|cellsize)\s", head, re.IGNORECASE)
    return "AAIGrid" if is_ascii_grid else None


def _check(grid: Any) -> None:
    """Refuses a grid by its header, before any of its cells is read."""
    step = grid.transform
    if grid.width * grid.height > MOST_CELLS or np.prod(grid.block_shapes[0]) > MOST_CELLS:
        limit = f"the limit is {MOST_CELLS // 10**6} million, which is more than the world at 2.5′"
        raise DemandError(f"the grid has {grid.width:,} by {grid.height:,} cells, and {limit}; use a coarser one")
    if step.is_identity:
        raise DemandError("this TIFF does not say where on the Earth it lies; export it as a GeoTIFF")
    if grid.crs and not grid.crs.is_geographic:
        name = re.search('"(.{1,80}?)"', grid.crs.to_wkt())
        raise DemandError(f"the grid is projected{f' ({name[1]})' if name else ''}; {REPROJECT}")
    if grid.count != 1 or "complex" in grid.dtypes[0]:
        raise DemandError(f"it has {grid.count} bands of {grid.dtypes[0]}; export the one with the people by itself")
    if step.b or step.d or not min(abs(step.a), abs(step.e)) > 1e-9:
        raise DemandError(f"the grid is rotated, or its cells have no size; {REPROJECT}")
    (west, south), (east, north) = step * (0.5, grid.height - 0.5), step * (grid.width - 0.5, 0.5)
    most_east, most_north = max(abs(west), abs(east)), max(abs(south), abs(north))
    extent = f"x runs from {west:.10g} to {east:.10g}, and y from {south:.10g} to {north:.10g}"
    if most_east <= 90 and 90.01 < most_north <= 360:
        raise DemandError(f"{extent}, and a latitude is at most 90°; the axes seem to be swapped")
    if not (most_east <= 360.01 and most_north <= 90.01):
        raise DemandError(f"{extent}, so the grid seems to be projected; {REPROJECT}")


def _strip(grid: Any, first_row: int, rows: int, is_density: bool) -> tuple[Demand, int]:
    """Returns the cells of some rows that hold data, and how many hold a no-data value that is not declared."""
    cells = grid.read(1, window=((first_row, min(first_row + rows, grid.height)), (0, grid.width)), masked=True)
    row, column = np.nonzero(~np.ma.getmaskarray(cells))
    values = cells.compressed().astype(float)
    is_blank = is_no_data(values)
    undeclared = int(np.sum(is_blank & ~np.isnan(values)))
    row, column, values = row[~is_blank], column[~is_blank], values[~is_blank] * grid.scales[0] + grid.offsets[0]
    longitudes_deg, latitudes_deg = grid.transform * (column + 0.5, first_row + row + 0.5)
    check_not_negative(values, lambda k: f"the cell at {latitudes_deg[k]:.6g}°, {longitudes_deg[k]:.6g}°")
    width_deg, height_deg = grid.res
    latitudes_deg = np.clip(latitudes_deg, -90, 90)
    areas_km2 = cell_area_km2(latitudes_deg, height_deg) * width_deg / height_deg
    people = values * areas_km2 if is_density else values
    strip = Demand(latitudes_deg, wrapped_deg(longitudes_deg), people, areas_km2, cell_deg=round(max(grid.res), 9))
    return strip.merged(FINEST_CELL_DEG), undeclared


def read_raster(path: Path, name: str, driver: str) -> Reading:
    import rasterio

    is_density = bool(_DENSITY_NAME.search(name))
    try:
        # GDAL guesses an ASCII grid's type from its first rows, and a large count would overflow its integers.
        options = rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE_BYTES, AAIGRID_DATATYPE="Float64")
        with warnings.catch_warnings(action="ignore"), options, rasterio.open(path.absolute(), driver=driver) as grid:
            _check(grid)
            rows = max(_STRIP_CELLS // grid.width, 1)
            strips = [_strip(grid, first, rows, is_density) for first in range(0, grid.height, rows)]
            size = f"{grid.width:,} by {grid.height:,} cells of {max(grid.res):.3g}°"
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError):
        raise DemandError("the grid is damaged or cut short") from None
    notes = []
    if is_density:
        notes.append("By the file's name its values are people per km², so each is multiplied by its cell's area.")
    if undeclared := sum(count for _, count in strips):
        notes.append(f"Values such as −9999 are taken as no data, in {undeclared:,} of the cells.")
    demand = joined([strip for strip, _ in strips]).merged(FINEST_CELL_DEG)
    return Reading(demand, f"{'A GeoTIFF' if driver == 'GTiff' else 'An ESRI ASCII grid'} of {size}", notes)

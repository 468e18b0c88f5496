"""Writes demand files and workbooks as other programs do."""

import io
import json

import numpy as np

SITES = "lat,lon,weight\n25.6,85.1,3000\n19.1,-72.9,1000\n"


def workbook(**sheets):
    import xlsxwriter  # not the library that reads it

    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def geotiff(values, west_deg=80, north_deg=30, cell_deg=0.5, crs="EPSG:4326", nodata=None):
    from rasterio import Affine, MemoryFile

    bands = np.array(values, np.float32, ndmin=3)
    count, height, width = bands.shape
    transform = Affine(cell_deg, 0, west_deg, 0, -cell_deg, north_deg)
    with MemoryFile() as file:
        with file.open("GTiff", width, height, count, crs, transform, "float32", nodata, compress="lzw") as grid:
            grid.write(bands)
        return file.read()


def geojson(*features, **members):
    """Each feature is a type, its coordinates and its properties."""
    listed = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}
        for kind, coordinates, properties in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **members})


def box(west, south, east, north):
    return [[[west, south], [east, south], [east, north], [west, north], [west, south]]]

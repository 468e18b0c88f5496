"""The Market tab's files: a sheet for each chart, one of the results, and the outage by place as GeoJSON."""

import json
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine import InputError
from engine.demand.sphere import cell_centres_deg, cell_numbers

from ..kit.sheets import Rows, Sheet, design_cell, text_cell
from ..kit.state.study import Study
from ..orbit.sentences import constellation_and_source
from . import sentences as text
from .state import InMarket, is_chosen, obstacle
from .tables import MapTable, map_table, outage_curves

_FIGURES = ("mean_outage", "peak_outage", "covered_share", "sampling_error")


def _market(study: Study) -> InMarket:
    if error := obstacle(study):
        raise error if is_chosen(study) else InputError({"market": "Choose a market on the Market tab first."})
    return InMarket(study)


def _results(market: InMarket) -> Rows:
    name, load = text.subscribers_name(market.scenario), f"simultaneous_{market.scenario.service}"
    place = "limited_near", "limiting_latitude_deg", "limiting_longitude_deg"
    yield "design", name, load, f"even_traffic_{name}", f"busiest_satellite_{load}", *_FIGURES, *place
    for column in market.columns:
        result = market.results[column.key]
        counts = result.subscribers, result.users, market.even_subscribers(column), result.busiest_satellite_users
        at = result.limiting_place
        where = (at.near, at.latitude_deg, at.longitude_deg) if at else (None, None, None)
        yield design_cell(column), *counts, *(getattr(result, each) for each in _FIGURES), *where


def _by_place(table: MapTable) -> dict[str, list[float]]:
    cells, unit = table.cells, "people" if table.cells.is_estimate else "weight"
    columns = {
        "latitude_deg": cells.latitudes_deg,
        "longitude_deg": cells.longitudes_deg,
        f"estimated_{unit}" if cells.is_estimate else unit: cells.people,
        f"{unit}_per_km2" if cells.cell_deg else "share_percent": table.crowding,
        "outage_percent": table.outages_percent,
        "covered_percent": table.covered_percent,
    }
    return {name: values.tolist() for name, values in columns.items() if values is not None}


def _places(market: InMarket) -> Rows:
    columns = _by_place(map_table(market))
    yield "design", *columns
    yield from ((design_cell(market.featured), *row) for row in zip(*columns.values(), strict=True))


def _timeline(market: InMarket) -> Rows:
    line = market.timeline
    yield "design", "time_min", f"busiest_satellite_simultaneous_{market.scenario.service}", "worst_beam_outage_percent"
    columns = line.minutes, line.busiest_satellite_users, 100 * line.worst_beam_outages
    yield from ((design_cell(market.featured), *row) for row in zip(*(each.tolist() for each in columns), strict=True))


def _curves(market: InMarket) -> Rows:
    yield "design", text.subscribers_name(market.scenario), "outage_percent"
    for curve in outage_curves(market):
        rows = zip(curve.subscribers.tolist(), curve.outages_percent.tolist(), strict=True)
        yield from ((design_cell(curve.column), *row) for row in rows)


def _pinned_curves(study: Study) -> dict[str, Rows]:
    pinned = _market(study).baseline
    return {"baseline": _curves(pinned)} if pinned else {}


def _load_note(market: InMarket) -> str:
    when = "" if market.minute is None else f" The outage by place is that at {market.minute:g} min."
    return f"The timeline and the outage by place are for {market.featured.name} with {text.load_words(market)}.{when}"


def _notes(study: Study) -> list[str]:
    market = _market(study)
    return [
        text_cell("Market: ", market.demand.name),
        f"{constellation_and_source(market.scenario)}. {text.model(market.scenario)}",
        text_cell("Load: ", _load_note(market)),
        text_cell("Warnings: ", " ".join(text.limits(market))),
    ]


def _sheet(name: str, rows: Callable[[InMarket], Rows]) -> Sheet:
    return Sheet(name, lambda study: rows(_market(study)), _notes)


RESULTS, PLACES = _sheet("market", _results), _sheet("market-places", _places)
TIMELINE, CURVES = (
    _sheet("market-timeline", _timeline),
    replace(_sheet("market-outage", _curves), beside=_pinned_curves),
)


def _geometries(table: MapTable) -> list[dict[str, Any]]:
    """Returns each bare point, or each cell's outline. The cells' edges lie on 180°, so none crosses it."""
    cells, half_deg = table.cells, table.cells.cell_deg / 2
    if not half_deg:
        points = zip(cells.longitudes_deg.tolist(), cells.latitudes_deg.tolist(), strict=True)
        return [{"type": "Point", "coordinates": point} for point in points]
    centres = cell_centres_deg(cell_numbers(cells.latitudes_deg, cells.longitudes_deg, cells.cell_deg), cells.cell_deg)
    corners = [(half_deg * east, half_deg * north) for east, north in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]

    def within(value_deg: float, limit_deg: float) -> float:
        return round(min(max(value_deg, -limit_deg), limit_deg), 6)

    return [
        {
            "type": "Polygon",
            "coordinates": [[(within(x + east, 180), within(y + north, 90)) for east, north in corners]],
        }
        for y, x in zip(*(each.tolist() for each in centres), strict=True)
    ]


def outage_geojson(study: Study) -> bytes:
    """Returns the map of the outage as GeoJSON (RFC 7946), with the columns of its sheet as each place's properties."""
    market = _market(study)
    table = map_table(market)
    columns = {
        name: [None if math.isnan(each) else float(f"{each:.6g}") for each in values]
        for name, values in _by_place(table).items()
    }
    features = [
        {"type": "Feature", "geometry": geometry, "properties": dict(zip(columns, row, strict=True))}
        for geometry, *row in zip(_geometries(table), *columns.values(), strict=True)
    ]
    about = {
        "name": f"Outage in {market.demand.name}",
        "load": _load_note(market),
        "warning": " ".join(text.limits(market)),
    }
    return json.dumps({"type": "FeatureCollection", **about, "features": features}, separators=(",", ":")).encode()

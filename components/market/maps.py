"""A market's maps: its demand, and its outage.

They are on plain axes of longitude and latitude, so they need no network, and run on across 180°.
"""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine import Scenario
from engine.arrays import FloatArray
from engine.demand import Demand, Window, borders_deg, outline_deg
from engine.market.evaluation import Place
from engine.orbit.constellation import footprint_rad
from engine.orbit.ground import coordinates_deg

from ..kit.figures.lines import joined, lines
from ..kit.figures.style import (
    HALO,
    INK,
    MUTED,
    RULE,
    Json,
    Look,
    Slot,
    flat_bands,
    layout,
    literal,
    packed,
    slots,
)
from .land import land_and_sea
from .state import InMarket
from .tables import MapTable, Sky, map_table, overlay

_SEA, _ABROAD, _BORDER, _UNCOVERED, _OVERLOADED = "#eaf1f8", "#f4f3f0", "#c3c6cb", "#aab0b9", "#e8173d"
_LAND_OVER_COLOURS, _BEAM = "rgba(140,120,80,0.1)", "rgba(40,70,120,0.5)"
_DEMAND_SCALE = [[0, "#f6fbf2"], [0.3, "#bfe5c6"], [0.55, "#5cb8c4"], [0.8, "#1f66ab"], [1, "#0b2158"]]
# It breaks at the target, which is in the middle.
_OUTAGE_SCALE = [[0, "#fffbe8"], [0.25, "#fdd98a"], [0.4999, "#f59a3c"], [0.5, "#d6332e"], [1, "#5e0b3c"]]
_LEAST_LAND_SHARE = 0.2  # of the cells' area, for their colours to be cut at the coast; atolls would vanish
_FAR_DEG, _FEW = 8, 0.025  # a part so far out, with under this share of the people, is seen only by zooming out
_WIDEST = 2.2  # a panel's width over its height; the outlines reach so far beyond the market


class _Frame(NamedTuple):
    shown: Window  # at least
    drawn: Window  # a panel of another shape shows more
    stretch: float  # of a degree of latitude, over one of longitude


class _Colours(NamedTuple):
    """A map's coloured traces, and the colour axes that they name."""

    traces: list[Json]
    axes: Json


def _main_span_deg(angles_deg: FloatArray, shares: FloatArray) -> tuple[float, float]:
    """Returns the range of some longitudes or latitudes, without far parts where few live, such as overseas isles."""
    order = np.argsort(angles_deg)
    ordered_deg, before = angles_deg[order], np.cumsum(shares[order])[:-1]
    is_gap = np.diff(ordered_deg) > _FAR_DEG
    first = np.flatnonzero(is_gap & (before < _FEW)).max(initial=-1) + 1
    last = np.flatnonzero(is_gap & (before > 1 - _FEW)).min(initial=len(before))
    return float(ordered_deg[first]), float(ordered_deg[last])


def _frame(cells: Demand, least_span_deg: float) -> _Frame:
    west, east, south, north = cells.window
    if cells.cell_deg:  # a file's own sites are all shown, however far out
        west, east = _main_span_deg(cells.window.unwrap(cells.longitudes_deg), cells.shares)
        south, north = _main_span_deg(cells.latitudes_deg, cells.shares)
    span_deg, stretch = max(east - west, north - south), 1 / math.cos(math.radians(min(abs(south + north) / 2, 70)))
    margin_deg = max(cells.cell_deg, 0.03 * span_deg, 0.4, (least_span_deg - span_deg) / 2)
    beyond_deg = max((east - west) / stretch, _WIDEST * (north - south + 2 * margin_deg) * stretch) / 2
    return _Frame(
        Window(west, east, south, north).padded(margin_deg), cells.window.padded(margin_deg + beyond_deg), stretch
    )


@lru_cache(maxsize=8)
def _geography(market: tuple[str, ...], window: Window, cuts_at_coast: bool) -> tuple[Json, ...]:
    """Returns the traces that lie over a map's colours: the sea, other countries, and the borders."""
    is_near = window.east_deg - window.west_deg < 200
    abroad, outside = land_and_sea(market if cuts_at_coast else (), window)
    cover = [lines("Sea", outside, _SEA, 0, fill="toself", fillcolor=_SEA)] if cuts_at_coast else []
    own = [lines("Market", outline_deg(market, window), "#4a5462", 0.8 if is_near else 0.45)] if market else []
    shade = _ABROAD if cuts_at_coast else _LAND_OVER_COLOURS
    land = lines("Land", abroad, shade, 0, fill="toself", fillcolor=shade)
    return *cover, land, lines("Borders", borders_deg(window), _BORDER, 0.6), *own


def _cuts_at_coast(table: MapTable) -> bool:
    cells = table.cells
    cells_km2 = np.sum((111.2 * cells.cell_deg) ** 2 * np.cos(np.radians(cells.latitudes_deg)))
    return bool(cells.is_estimate and cells.areas_km2.sum() >= _LEAST_LAND_SHARE * cells_km2)


def _coloured(table: MapTable, values: FloatArray, hovered: FloatArray, hover: str, colour_axis: str) -> Json:
    """Returns a value of each cell as a heat map, or of each bare point as markers. `hover` names `hovered`."""
    cells, trace = table.cells, {"hovertemplate": f"{hover}<extra></extra>", "showlegend": False}
    if cells.cell_deg:
        longitudes_deg, latitudes_deg, grid = cells.raster(values, cells.cell_deg)
        place = {"x0": longitudes_deg[0], "y0": latitudes_deg[0], "dx": cells.cell_deg, "dy": cells.cell_deg}
        data = {"z": packed(grid), "customdata": packed(cells.raster(hovered, cells.cell_deg)[2])}
        return {"type": "heatmap", "coloraxis": colour_axis, "hoverongaps": False, **trace, **place, **data}
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]  # the highest on top
    marker: Json = {"color": packed(values[order]), "coloraxis": colour_axis, "line": {"color": MUTED, "width": 0.5}}
    marker |= {"size": packed(5 + 7 * np.sqrt(cells.people / cells.people.max())[order]), "opacity": 1}
    place = {"x": packed(cells.window.unwrap(cells.longitudes_deg)[order]), "y": packed(cells.latitudes_deg[order])}
    return {
        "type": "scatter",
        "mode": "markers",
        "marker": marker,
        "customdata": packed(hovered[order]),
        **trace,
        **place,
    }


def _bar(slot: Slot, title: str, ticks: Mapping[float, str], look: Look) -> Json:
    bottom, top = slot.y_domain
    place = {"x": slot.x_domain[1], "xanchor": "left", "xpad": look.px(5), "y": (bottom + top) / 2, "ypad": 0}
    return place | {
        "title": {"text": title, "side": "right", "font": {"size": look.px(11.5)}},
        "len": 0.92 * (top - bottom),
        "thickness": look.px(10),
        "outlinewidth": 0,
        "tickfont": {"color": MUTED, "size": look.px(11)},
        "tickvals": list(ticks),
        "ticktext": list(ticks.values()),
    }


def _demand_colours(table: MapTable, slot: Slot, look: Look) -> _Colours:
    """Returns the demand on a logarithmic scale, from the emptier cells to those where most people live."""
    logs, cells, name = np.log10(table.crowding), table.cells, "Share of the demand (%)"
    if cells.cell_deg:
        name = "People per km² (estimate)" if cells.is_estimate else "Demand per km²"
    top = float(np.quantile(logs, 0.9, weights=cells.people, method="inverted_cdf")) + 0.15
    bottom = float(np.clip(np.quantile(logs, 0.05), top - 4, top - 2.2))
    steps = (1, 3) if top - bottom < 3 else (1,)
    values = [step * 10.0**decade for decade in range(math.floor(bottom), math.ceil(top)) for step in steps]
    bar = _bar(slot, name, {math.log10(each): f"{each:,g}" for each in values}, look)
    trace = _coloured(table, logs, table.crowding, f"{name}: %{{customdata:,.3~r}}", "coloraxis")
    return _Colours([trace], {"coloraxis": {"colorscale": _DEMAND_SCALE, "cmin": bottom, "cmax": top, "colorbar": bar}})


def _outage_colours(table: MapTable, outages: FloatArray, target: float, slot: Slot, look: Look) -> _Colours:
    top = 200 * target
    ticks = {share * top: f"{share * top:.3g}" for share in (0, 0.25, 0.5, 0.75)} | {top: f"≥{top:.3g}"}
    bar = _bar(slot, f"Outage (%), target {100 * target:.3g}", ticks, look)
    traces = [_coloured(table, outages, outages, "Outage %{customdata:.2~r}%", "coloraxis2")]
    axes = {"coloraxis2": {"colorscale": _OUTAGE_SCALE, "cmin": 0, "cmax": top, "colorbar": bar}}
    if np.isnan(outages).any():
        marks = np.where(np.isnan(outages), 1, np.nan)
        traces.append(_coloured(table, marks, marks, "No satellite in view", "coloraxis3"))
        axes["coloraxis3"] = {"colorscale": flat_bands([_UNCOVERED]), "cmin": 0, "cmax": 1, "showscale": False}
    return _Colours(traces, axes)


def _on_map(window: Window, loops: Iterable[FloatArray]) -> FloatArray:
    """Returns lines of unit vectors as longitudes and latitudes, broken where they leave at one edge for the other."""
    parts = []
    for points in loops:
        latitudes_deg, longitudes_deg = coordinates_deg(points)
        line = np.column_stack([window.unwrap(longitudes_deg), latitudes_deg])
        parts += np.split(line, 1 + np.flatnonzero(np.abs(np.diff(line[:, 0])) > 180))
    return joined(parts)


def _ring(place: Place, window: Window, look: Look) -> Json:
    """Returns the ring round a place. Near a side or the top of the map, its label runs inwards."""
    longitude_deg = float(window.unwrap(place.longitude_deg))
    eastwards = (longitude_deg - (window.west_deg + window.east_deg) / 2) / max(window.east_deg - window.west_deg, 1)
    side = "right" if eastwards < -0.25 else "left" if eastwards > 0.25 else "center"
    is_at_the_top = place.latitude_deg > window.north_deg - 0.1 * (window.north_deg - window.south_deg)
    return {
        "type": "scatter",
        "mode": "markers+text",
        "name": "Limiting place",
        "x": [longitude_deg],
        "y": [place.latitude_deg],
        "marker": {"symbol": "circle-open", "size": look.px(15), "color": INK, "line": {"width": 1.8}},
        "text": [literal(f"Near {place.near}" if place.near else "")],
        "textposition": f"{'bottom' if is_at_the_top else 'top'} {side}",
        "textfont": {"color": INK, "weight": 700, "size": look.px(11.5), "shadow": HALO},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _satellites(sky: Sky, scenario: Scenario, window: Window, look: Look) -> list[Json]:
    """Returns the serving satellites with their footprints and beams, and the worst beam marked."""
    rims, beams, worst_beam = (_on_map(window, each) for each in (sky.footprints, sky.beams, sky.worst_beam))
    colour = _OVERLOADED if sky.is_overloaded else INK
    latitudes_deg, longitudes_deg = coordinates_deg(sky.nadirs)
    marker = {"symbol": "diamond", "size": look.px(11 if len(sky.nadirs) <= 30 else 5), "color": INK}
    nadirs = {
        "type": "scatter",
        "mode": "markers",
        "name": "Satellites",
        "x": packed(window.unwrap(longitudes_deg)),
        "y": packed(latitudes_deg),
        "marker": marker | {"line": {"color": "#fff", "width": 1}},
        "customdata": packed(sky.loads),
        "hovertemplate": f"A satellite with %{{customdata:,.3~r}} simultaneous {scenario.service}<extra></extra>",
        "showlegend": False,
    }
    return [
        lines("Footprints", rims, MUTED, 0, line={"color": _BEAM, "width": 0.9, "dash": "dot"}),
        lines("Beams", beams, _BEAM, 0.8),
        lines("Worst beam's halo", worst_beam, "#fff", look.px(4.5)),
        lines("Worst beam", worst_beam, colour, look.px(2.4)),
        nadirs,
    ]


def _axes(slot: Slot, frame: _Frame) -> Json:
    west, east, south, north = frame.shown
    bare = {
        "showgrid": False,
        "zeroline": False,
        "showticklabels": False,
        "ticks": "",
        "showline": True,
        "mirror": True,
        "linecolor": RULE,
    }
    x_axis, y_axis = bare | {"range": [west, east]}, bare | {"range": [south, north]}
    if not slot.suffix:
        y_axis |= {"scaleanchor": "x", "scaleratio": frame.stretch}
    return slot.zooming_together(x_axis, y_axis)


def _figure(
    table: MapTable,
    scenario: Scenario,
    panels: Mapping[Slot, _Colours],
    marks: list[Json],
    look: Look,
    least_span_deg: float = 0,
) -> Json:
    """Returns maps of one demand side by side, each with its own colours, and all with the same `marks` on top."""
    frame, cuts_at_coast = _frame(table.cells, least_span_deg), _cuts_at_coast(table)
    data, axes = [], Json()
    geography = _geography(scenario.market, frame.drawn, cuts_at_coast)
    for slot, colours in panels.items():
        # Heat maps always lie under lines, and markers lie in their order.
        data += slot.holding([*geography, *colours.traces, *marks])
        axes |= _axes(slot, frame) | colours.axes
    background = "#fff" if cuts_at_coast else _SEA
    return {
        "data": data,
        "layout": layout(look, (1, 66, 2, 2), plot_bgcolor=background, uirevision=str(frame.shown), **axes),
    }


def demand_map(table: MapTable, scenario: Scenario, look: Look) -> Json:
    (slot,) = slots(1, look)
    return _figure(table, scenario, {slot: _demand_colours(table, slot, look)}, [], look)


def _outage_figure(
    table: MapTable, over: Sky | Place | None, scenario: Scenario, look: Look, with_demand: bool
) -> Json:
    assert table.outages_percent is not None
    *first, last = slots(1 + with_demand, look, gap=0.1)
    panels, window = {slot: _demand_colours(table, slot, look) for slot in first}, table.cells.window
    panels[last] = _outage_colours(table, table.outages_percent, scenario.outage_target, last, look)
    if isinstance(over, Sky):  # a small market's map widens, to take in the satellites that serve it
        span_deg = 2.2 * math.degrees(footprint_rad(scenario))
        return _figure(table, scenario, panels, _satellites(over, scenario, window, look), look, span_deg)
    if over:
        panels[last].traces.append(_ring(over, window, look))
    return _figure(table, scenario, panels, [], look)


def outage_map(market: InMarket, look: Look, with_demand: bool = False) -> Json:
    """Returns the map of the featured design's outage, and `with_demand` that of the demand before it."""
    return _outage_figure(map_table(market), overlay(market), market.scenario, look, with_demand)

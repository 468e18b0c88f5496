"""What the import dialog shows of a demand: its total, a map, and what was assumed."""

import math
from collections.abc import Sequence

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from engine.demand import Demand, borders_deg
from engine.demand.stored import Imported

from ..kit.figures.lines import lines
from ..kit.figures.quantities import colour_axis
from ..kit.figures.style import MUTED, Json, Look, axis, layout, packed
from ..kit.widgets.panels import GRAPH_CONFIG

_MOST_MARKS = 2000  # more places are drawn as cells
_CELLS_ACROSS = 240
_DECADES = 5  # of the colour scale
_MAP_SHAPE = 2.0  # width over height


def amount(total: float) -> str:
    return f"{total:,.0f}" if 100 <= total < 1e15 else f"{total:.3g}"


def demand_map(demand: Demand) -> Json:
    """Draws the weights on a logarithmic scale, over the borders."""
    look, window = Look(), demand.window
    width_deg, height_deg = window.east_deg - window.west_deg, window.north_deg - window.south_deg
    window = window.padded(max(width_deg / 15, height_deg / 15, demand.cell_deg, 2))
    if (sideways_deg := (height_deg - width_deg) / 2) > 0:  # a narrow map has no room for its longitudes
        window = window._replace(west_deg=window.west_deg - sideways_deg, east_deg=window.east_deg + sideways_deg)
    if is_marked := not demand.cell_deg and len(demand.people) <= _MOST_MARKS:
        order = np.argsort(demand.people)  # the heaviest on top
        x, y = window.unwrap(demand.longitudes_deg)[order], demand.latitudes_deg[order]
        decades = np.log10(demand.people[order])
        marker = {"color": packed(decades), "coloraxis": "coloraxis", "size": 8, "line": {"color": MUTED, "width": 0.5}}
        weights: Json = {"type": "scatter", "mode": "markers", "marker": marker}
    else:
        finest_deg = demand.cell_deg or 0.25
        cell_deg = finest_deg * math.ceil(max(width_deg, _MAP_SHAPE * height_deg, 1) / _CELLS_ACROSS / finest_deg)
        x, y, sums = demand.raster(demand.people, cell_deg)
        decades = np.log10(sums)
        weights = {"type": "heatmap", "z": packed(decades), "coloraxis": "coloraxis"}
    weights |= {"x": packed(x), "y": packed(y), "hoverinfo": "skip"}
    borders = lines("Borders", borders_deg(window), MUTED, 0.6)
    top = math.ceil(np.nanmax(decades))
    powers = range(min(max(math.floor(np.nanmin(decades)), top - _DECADES), top - 1), top + 1)
    colours = colour_axis(f"Weight per {'place' if is_marked else 'cell'}", "YlGnBu", (powers[0], top), look)
    colours |= {"reversescale": True}
    colours["colorbar"] |= {"tickvals": list(powers), "ticktext": [amount(10.0**power) for power in powers]}
    stretch = 1 / max(math.cos(math.radians((window.south_deg + window.north_deg) / 2)), 0.3)
    plain: Json = {"showgrid": False, "constrain": "domain", "automargin": True}
    settings = layout(
        look,
        (48, 90, 8, 40),
        xaxis=axis("Longitude (°E)", look, range=window[:2], **plain),
        yaxis=axis("Latitude (°N)", look, range=window[2:], scaleanchor="x", scaleratio=stretch, **plain),
        coloraxis=colours,
        showlegend=False,
    )
    return {"data": [borders, weights] if is_marked else [weights, borders], "layout": settings}


def preview(imported: Imported, more: Sequence[str] = ()) -> list[Component]:
    """Returns the dialog's account of a demand. `more` are further sentences on how it will be used."""
    demand, description = imported
    config = GRAPH_CONFIG | {"displayModeBar": False}
    notes = [html.Ul([*map(html.Li, description.notes)], className="caution")] if description.notes else []
    return [
        html.P(f"{description.name}: a total of {amount(demand.total)}", id="import-caption"),
        html.P(" ".join([f"{description.summary}.", *more])),
        html.Div(
            dcc.Graph(id="demand-map", figure=demand_map(demand), config=config, responsive=True), id="demand-plot"
        ),
        *notes,
        html.P("Only each place's share of the total counts, unless the density is capped.", className="note"),
    ]

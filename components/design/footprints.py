"""The outage over one satellite's footprint: its table, and its map in a constellation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.footprint.cells import layout_of
from engine.orbit.evaluation import orbit_result
from engine.orbit.outage_map import orbit_outage_map
from engine.studies.sampling import map_grid

from ..kit.figures.maps import cell_traces, rim_frame
from ..kit.figures.quantities import QUANTITIES, colour_axis, map_values, outage_stops, outage_top_percent
from ..kit.figures.style import MUTED, Json, Look, coloured, layout, packed, slots
from ..kit.sheets import Rows, design_cell
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import words

_UNSERVED = "#dfe3e9"


class Footprint(NamedTuple):
    column: Column
    outages_percent: NDArray[np.float32]  # (y, x) on the maps' grid; NaN where the satellite serves nobody
    peak_outage: float


def alone(study: Study) -> list[Footprint]:
    return [
        Footprint(each, map_values(study, each, study.view.projection), each.result.worst_place_outage)
        for each in study.columns
    ]


def in_orbit(study: Study) -> list[Footprint]:
    return [
        Footprint(
            each,
            100 * orbit_outage_map(each.scenario, each.design).outages,
            orbit_result(each.scenario, each.design).worst_place_outage,
        )
        for each in study.columns
    ]


def rows(footprints: Sequence[Footprint], projection: str) -> Rows:
    yield "design", f"x_{projection}", f"y_{projection}", "outage_percent"
    for column, outages, _ in footprints:
        grid, is_served = map_grid(column.scenario, projection), ~np.isnan(outages)
        places = zip(*(each[is_served].tolist() for each in (grid.x, grid.y, outages)), strict=True)
        yield from ((design_cell(column), *place) for place in places)


def figure(footprints: Sequence[Footprint], target: float, look: Look) -> Json:
    top = outage_top_percent(target, max(each.peak_outage for each in footprints))
    colours = colour_axis("Outage (%)", outage_stops(target, top), (0, top), look)
    data, settings = [], layout(look, (2, 64, 38, 2), shapes=[], annotations=[], coloraxis=colours)
    for (column, outages, peak), slot in zip(footprints, slots(len(footprints), look, 0.03), strict=True):
        grid = map_grid(column.scenario, "deg")
        edge, step = grid.edge, float(grid.x[0, 1] - grid.x[0, 0])
        heatmap = {"type": "heatmap", "z": packed(outages), "x0": -edge, "y0": -edge, "dx": step, "dy": step}
        heatmap |= {"coloraxis": "coloraxis", "hoverongaps": False}
        heatmap["hovertemplate"] = "%{z:.1f} %<br>x %{x:.1f}°, y %{y:.1f}° off nadir<extra></extra>"
        cells = cell_traces(layout_of(column.scenario), "deg", QUANTITIES["outage"].line_colour, None, has_cut=False)
        data += slot.holding([heatmap, *cells])
        hidden = {"range": [-1.02 * edge, 1.02 * edge], "constrain": "domain", "visible": False}
        settings |= slot.axes(hidden, hidden | {"scaleanchor": slot.x})
        ground: Json = {"type": "circle", "layer": "below", "fillcolor": _UNSERVED, "line": {"width": 0}}
        ground |= {"x0": -edge, "y0": -edge, "x1": edge, "y1": edge}
        settings["shapes"] += [each | {"xref": slot.x, "yref": slot.y} for each in (ground, rim_frame(edge))]
        said = f'<span style="color:{MUTED}">Peak {words.outage(peak)}</span>'
        settings["annotations"].append(slot.heading(f"{coloured(column)}<br>{said}"))
    return {"data": data, "layout": settings}

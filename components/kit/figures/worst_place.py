"""The mark on an outage map. A dead spot can be far smaller than a pixel, so the map alone may not show it."""

import math

import numpy as np

from engine import earth
from engine.footprint.cells import layout_of
from engine.studies.sampling import map_grid, map_points

from ..state.columns import Column
from ..state.study import Study
from ..text import words
from .quantities import outage_scale, span_of
from .style import INK, Json, Look, Slot, label

OUTAGE_MAP_REACH = 1.06  # of its axes, in radii: room for a mark on the rim


def _point(column: Column, projection: str) -> complex:
    place = column.result.worst_place
    assert place
    direction = earth.unit_directions(math.radians(place.off_nadir_deg), math.radians(place.azimuth_deg))
    return complex(map_points(layout_of(column.scenario), direction, projection))


def _colour(study: Study, column: Column) -> str:
    """Returns the colour that the design's peak outage has on the maps' scale."""
    share = 100 * column.result.worst_place_outage / span_of(study)[1]
    stops, colours = zip(*outage_scale(study), strict=True)
    channels = np.transpose([list(bytes.fromhex(colour[1:])) for colour in colours])
    return "#" + bytes(round(np.interp(share, stops, each)) for each in channels).hex()


def _words(column: Column) -> str:
    return f"Peak<br>{words.outage(column.result.worst_place_outage)}"


def flat_mark(study: Study, column: Column, slot: Slot, look: Look) -> tuple[list[Json], list[Json]]:
    """Returns the shapes and annotations that mark the worst-case location on an outage map.

    Unlike a trace, they lie over the frame that cuts the rim. Maps of other quantities get none.
    """
    if study.view.quantity != "outage":
        return [], []
    point, radius_px = _point(column, study.view.projection), look.px(5.5)
    dot = {"type": "circle", "xref": slot.x, "yref": slot.y, "xanchor": point.real, "yanchor": point.imag}
    dot |= {"xsizemode": "pixel", "ysizemode": "pixel", "fillcolor": _colour(study, column)}
    dot |= {"x0": -radius_px, "x1": radius_px, "y0": -radius_px, "y1": radius_px, "line": {"color": INK, "width": 1.5}}
    edge = OUTAGE_MAP_REACH * map_grid(column.scenario, study.view.projection).edge
    is_right, is_up = point.real >= 0, point.imag >= -1e-6 * edge
    # The words stand in the nearest corner, which the round map leaves free.
    arrow: Json = {"axref": slot.x, "ax": edge if is_right else -edge, "xanchor": "right" if is_right else "left"}
    arrow |= {"ayref": slot.y, "ay": edge if is_up else -edge, "yanchor": "top" if is_up else "bottom"}
    arrow |= {"showarrow": True, "standoff": radius_px, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": INK}
    box: Json = {"bgcolor": "rgba(255,255,255,0.75)", "borderpad": 0, "font": {"size": look.px(11)}}
    return [dot], [label(_words(column), point.real, point.imag, slot.x, slot.y, **arrow, **box)]


def raised_mark(study: Study, column: Column, scene: str) -> Json:
    """Returns the trace that marks the worst-case location over a surface."""
    point, marker = _point(column, "3d"), {"size": 5, "color": _colour(study, column), "line": {"color": INK}}
    place = {"x": [point.real], "y": [point.imag], "z": [100 * column.result.worst_place_outage]}
    plain = {"type": "scatter3d", "mode": "markers+text", "scene": scene, "hoverinfo": "skip", "showlegend": False}
    return plain | place | {"marker": marker, "text": [_words(column)], "textposition": "middle left"}

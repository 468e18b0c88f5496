"""Beam maps side by side on one scale, flat or as surfaces."""

import math

import numpy as np

from engine import Scenario
from engine.arrays import ComplexArray
from engine.capacity.analysis import analysis_of
from engine.footprint.cells import layout_of
from engine.footprint.layout import Layout
from engine.studies.sampling import map_grid, map_off_nadir_rad, map_points, target_map_dbi

from ..state.columns import Column
from ..state.study import Study
from .measuring import SMALLEST_PX
from .quantities import (
    QUANTITIES,
    colour_axis,
    colour_count,
    map_values,
    outage_scale,
    reuse_bands,
    span_of,
    value_hover,
)
from .style import INK, MUTED, RULE, Json, Look, Slot, axis, coloured, label, layout, packed, slots
from .worst_place import OUTAGE_MAP_REACH, flat_mark, raised_mark

_MOST_LARGE_NUMBERS, _MOST_NUMBERED_CELLS = 24, 64
_NUMBERS_APART_PX = 24
_LEAST_WITH_A_FREE_CORNER_PX = 200  # on a smaller outage map, the peak's label lies over the cells
MOST_IN_A_ROW = 3  # of surfaces


def _circle(radius: float) -> ComplexArray:
    return np.asarray(radius * np.exp(1j * np.linspace(0, 2 * np.pi, 103)))


def _path(*outlines: ComplexArray) -> str:
    return "".join(
        "M" + "L".join(f"{point.real:.3f},{point.imag:.3f}" for point in outline.tolist()) + "Z" for outline in outlines
    )


def _outlines(cells: Layout, projection: str) -> list[ComplexArray]:
    ends = np.cumsum([len(outline) for outline in cells.outlines])
    return np.split(map_points(cells, np.concatenate(cells.outlines), projection), ends[:-1])


def _has_room_for_numbers(study: Study, column: Column, diameter_px: float) -> bool:
    """Returns whether the cells' numbers stay apart on a slide's map of this size, at the slide's smallest type."""
    if study.view.quantity == "outage" and diameter_px < _LEAST_WITH_A_FREE_CORNER_PX:
        return False
    cells, edge = layout_of(column.scenario), map_grid(column.scenario, study.view.projection).edge
    middles = map_points(cells, cells.middles, study.view.projection) * diameter_px / (2 * edge)
    distances_px = np.abs(middles[:, None] - middles)[np.triu_indices(cells.count, 1)]
    return bool(np.all(distances_px > _NUMBERS_APART_PX))


def cell_traces(cells: Layout, projection: str, colour: str, number_px: float | None, has_cut: bool) -> list[Json]:
    """Returns the cells' outlines and, unless `number_px` is None, their numbers at that size."""
    gap = np.array([complex(np.nan, np.nan)])
    lines = np.concatenate([part for outline in _outlines(cells, projection) for part in (outline, gap)])
    middles = map_points(cells, cells.middles, projection)
    plain = {"type": "scatter", "hoverinfo": "skip", "showlegend": False}
    outlines = {"mode": "lines", "line": {"color": colour, "width": 0.8}, "opacity": 0.75}
    numbers = {
        "mode": "text",
        "text": [str(cell) for cell in range(cells.count)],
        "textposition": "top center" if has_cut else "middle center",  # clear of a cut through the cell's middle
        "textfont": {"color": colour, "size": number_px, "shadow": "auto"},
    }
    traces = [plain | outlines | {"x": packed(lines.real), "y": packed(lines.imag)}]
    if number_px:
        traces.append(plain | numbers | {"x": packed(middles.real), "y": packed(middles.imag)})
    return traces


def selected_outline(study: Study, column: Column, slot: Slot, look: Look) -> list[Json]:
    """Returns the red outline round the cells of the selected or limiting beam, if it serves any."""
    served = np.flatnonzero(analysis_of(column.scenario, column.design).beam_of_cell == study.beam(column))
    if not (len(served) and study.marks_beam(column)):
        return []
    outlines = _outlines(layout_of(column.scenario), study.view.projection)
    path, line = _path(*(outlines[cell] for cell in served)), {"color": "#e5194b", "width": look.px(2.4)}
    return [{"type": "path", "path": path, "line": line, "xref": slot.x, "yref": slot.y}]


def rim_frame(edge: float) -> Json:
    """Returns the white shape that cuts a map's rim smooth."""
    frame = 1.1 * edge * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
    return {"type": "path", "path": _path(frame, _circle(edge)), "fillcolor": "#fff", "line": {"width": 0}}


def _shapes(study: Study, column: Column, slot: Slot, look: Look, has_cut: bool) -> list[Json]:
    """Returns a white frame that cuts the rim smooth, the line of the gain cut, and the selected beam's outline."""
    edge = map_grid(column.scenario, study.view.projection).edge
    shapes = [rim_frame(edge)]
    if has_cut:
        end = edge * np.exp(1j * np.radians(study.view.azimuth_deg))
        line = {"color": QUANTITIES[study.view.quantity].line_colour, "dash": "dot", "width": look.px(1.2)}
        shapes.append({"type": "line", "x0": -end.real, "y0": -end.imag, "x1": end.real, "y1": end.imag, "line": line})
    on_axes = [shape | {"xref": slot.x, "yref": slot.y} for shape in shapes]
    return on_axes + selected_outline(study, column, slot, look)


def _caption(study: Study, column: Column, is_tight: bool = False) -> str:
    role = "selected" if study.has_selection(column) else "limiting"
    beam = f'<span style="color:{MUTED}">{role} beam {study.beam(column)}</span>'
    most = 26
    if is_tight:  # the name has a line to itself
        most = 20 if len(study.columns) > 2 else 34
    name = coloured(column, most=most)
    return f"{name}{'<br>' if is_tight else ' · '}{beam}" if study.marks_beam(column) else name


def _unit(study: Study) -> tuple[str, str]:
    return ("Off nadir", "°") if study.view.projection == "deg" else ("Ground", "km")


def _map_traces(study: Study, column: Column, number_px: float | None, has_cut: bool) -> list[Json]:
    projection, quantity, unit = study.view.projection, QUANTITIES[study.view.quantity], _unit(study)[1]
    grid = map_grid(column.scenario, projection)
    edge, step = grid.edge, float(grid.x[0, 1] - grid.x[0, 0])
    heatmap = {
        "type": "heatmap",
        "z": packed(map_values(study, column, projection)),
        **{"x0": -edge, "y0": -edge, "dx": step, "dy": step},
        "zsmooth": study.view.quantity != "colours" and "fast",
        "coloraxis": "coloraxis",
        "hoverongaps": False,
        "hovertemplate": f"{value_hover(study)}<br>x %{{x:.1f}} {unit}, y %{{y:.1f}} {unit}<extra></extra>",
        "meta": {"column": column.key},  # so that a click can be turned into a beam
    }
    cells = layout_of(column.scenario)
    return [heatmap, *cell_traces(cells, projection, quantity.line_colour, number_px, has_cut)]


def _round_axes(study: Study, edge: float) -> Json:
    reach = edge * (OUTAGE_MAP_REACH if study.view.quantity == "outage" else 1.02)
    return {"range": [-reach, reach], "constrain": "domain", "showgrid": False, "tickangle": 0}


def _number_px(column: Column, look: Look, is_tight: bool) -> float | None:
    """Returns the size of the cells' numbers on the page, or None if there are too many to show."""
    count = column.scenario.cell_count
    if count <= _MOST_LARGE_NUMBERS:
        return look.px(11)
    return None if is_tight or count > _MOST_NUMBERED_CELLS else look.px(8)


def _flat(study: Study, look: Look, has_cut: bool, is_half_width: bool) -> Json:
    (measure, unit), count = _unit(study), len(study.columns)
    is_tight = count > (1 if is_half_width else 3) and not look.is_narrow
    edge = map_grid(study.scenario, study.view.projection).edge
    round_axes: Json = _round_axes(study, edge) | {"nticks": 4 if is_tight else 7}
    margin = 52, 64, 38 if is_tight else 24, 40
    data, settings = [], layout(look, margin, shapes=[], annotations=[], uirevision=f"{unit} {edge} {count}")
    for index, (column, slot) in enumerate(
        zip(study.columns, slots(count, look, 0.03 if count < 5 else 0.012), strict=True)
    ):
        data += slot.holding(_map_traces(study, column, _number_px(column, look, is_tight), has_cut))
        has_y = slot.x_domain[0] == 0
        y_axis = axis(f"{measure}, y ({unit})" if has_y else "", look, showticklabels=has_y, **round_axes)
        y_axis |= {} if index else {"scaleanchor": "x"}
        settings |= slot.zooming_together(axis(f"{measure}, x ({unit})", look, **round_axes), y_axis)
        dots, notes = flat_mark(study, column, slot, look)
        settings["shapes"] += [*_shapes(study, column, slot, look, has_cut), *dots]
        settings["annotations"] += [slot.heading(_caption(study, column, is_tight)), *notes]
    return {"data": data, "layout": settings}


def bare_map(study: Study, column: Column, slot: Slot, diameter_px: float, has_cut: bool) -> Json:
    """Returns one flat map without axes or a colour bar, for a slide."""
    look, edge = Look(SMALLEST_PX), map_grid(column.scenario, study.view.projection).edge
    hidden = _round_axes(study, edge) | {"visible": False}
    dots, notes = flat_mark(study, column, slot, look)
    over = {"shapes": [*_shapes(study, column, slot, look, has_cut), *dots], "annotations": notes}
    number_px = SMALLEST_PX if _has_room_for_numbers(study, column, diameter_px) else None
    data = slot.holding(_map_traces(study, column, number_px, has_cut))
    return {"data": data, "layout": slot.axes(hidden, hidden | {"scaleanchor": slot.x}) | over}


def cell_at_point(scenario: Scenario, projection: str, x: float, y: float) -> int:
    """Returns the number of the cell under a point of a flat map."""
    cells = layout_of(scenario)
    return int(cells.cell_at(map_off_nadir_rad(cells, np.array(np.hypot(x, y)), projection), np.arctan2(y, x)))


def _camera_distance(count: int, rows: int, look: Look) -> float:
    """Returns how far the camera must stand for a surface to fit a scene's width. Its height sets the scale."""
    across = math.ceil(count / rows)
    if look.size_px:
        width, height = look.size_px
        return 1.6 * max(1.15, (height / rows) / ((width - 70) / across))
    return 2.1 if look.is_narrow else max(2.1, (0.56 if rows == 1 else 0.7) * across)


def _surfaces(study: Study, look: Look) -> Json:
    quantity, grid, (low, high) = QUANTITIES[study.view.quantity], map_grid(study.scenario, "3d"), span_of(study)
    surfaces = []
    if study.view.quantity == "serving":
        surfaces.append(("<b>Ideal isoflux</b>", target_map_dbi(study.scenario, "3d")))
    for column in study.columns:
        heading = _caption(study, column) if quantity.is_of_one_beam else coloured(column)
        surfaces.append((heading, map_values(study, column, "3d")))
    rows = 1 if len(study.columns) <= MOST_IN_A_ROW else 2
    data, settings = [], layout(look, (0, 64, 24, 0), annotations=[])
    small, away = {"size": look.px(11), "color": INK}, _camera_distance(len(surfaces), rows, look)
    for (heading, values), slot in zip(surfaces, slots(len(surfaces), look, 0, rows), strict=True):
        data.append(
            {
                "type": "surface",
                **{"x": packed(grid.x), "y": packed(grid.y), "z": packed(np.clip(values, low, high))},
                "scene": f"scene{slot.suffix}",
                "coloraxis": "coloraxis",
                "lighting": {"ambient": 0.85, "diffuse": 0.4},
                "hovertemplate": f"{value_hover(study)}<br>x %{{x:.1f}}°, y %{{y:.1f}}°<extra></extra>",
            }
        )
        plain = {"tickfont": small, "nticks": 3, "tickangle": 0, "zeroline": False, "gridcolor": RULE}
        settings[f"scene{slot.suffix}"] = {
            "xaxis": plain | {"title": {"text": "x (°)", "font": small}},
            "yaxis": plain | {"title": {"text": "y (°)", "font": small}},
            "zaxis": plain | {"range": [low, high], "nticks": 6, "title": {"text": quantity.unit, "font": small}},
            "domain": {"x": slot.x_domain, "y": slot.y_domain},
            "aspectmode": "manual",
            "aspectratio": {"x": 1, "y": 1, "z": 0.7},
            "camera": {"eye": {"x": 0.2 * away, "y": -0.87 * away, "z": 0.45 * away}, "center": {"z": -0.22}},
        }
        if look.size_px:  # on a slide the labels would leave the surface no room, and the colour bar has the scale
            for name in ("xaxis", "yaxis", "zaxis"):
                settings[f"scene{slot.suffix}"][name] |= {"showticklabels": False, "title": {"text": ""}}
        settings["annotations"].append(
            label(heading, sum(slot.x_domain) / 2, slot.y_domain[1], xanchor="center", yanchor="bottom")
        )
    if study.view.quantity == "outage":
        data += [raised_mark(study, each, f"scene{n + 1 if n else ''}") for n, each in enumerate(study.columns)]
    return {"data": data, "layout": settings}


def map_colours(study: Study, look: Look) -> Json:
    quantity = QUANTITIES[study.view.quantity]
    if study.view.quantity != "colours":
        scale = quantity.colours or outage_scale(study)
        return colour_axis(f"{quantity.name} ({quantity.unit})", scale, span_of(study), look)
    count = colour_count(study)
    colours = colour_axis("Colour: a set of carriers", reuse_bands(count), span_of(study), look)
    colours["colorbar"]["tickvals"] = list(range(1, count + 1))
    return colours


def beam_maps(study: Study, look: Look, has_cut: bool = True, is_half_width: bool = False) -> Json:
    figure = _surfaces(study, look) if study.view.projection == "3d" else _flat(study, look, has_cut, is_half_width)
    figure["layout"]["coloraxis"] = map_colours(study, look)
    return figure


def maps_inputs(study: Study) -> object:
    return study.beams_key(), study.document.address if study.view.quantity in ("headroom", "outage", "users") else None

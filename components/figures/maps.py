"""Beam maps side by side on one scale, flat or as surfaces."""

import numpy as np

from engine.arrays import ComplexArray, FloatArray
from engine.capacity.analysis import analysis_of
from engine.footprint.cells import Layout, layout_of
from engine.studies.sampling import map_grid, target_map_dbi

from ..state.study import Study
from .quantities import QUANTITIES, colour_axis, span_db, values_db
from .style import INK, MUTED, RULE, Json, Look, Slot, axis, coloured, label, layout, packed, slots

_MOST_NUMBERED_CELLS = 64


def _arc(radius: float, start_rad: float = 0, width_rad: float = 2 * np.pi) -> ComplexArray:
    return np.asarray(radius * np.exp(1j * (start_rad + np.linspace(0, width_rad, 3 + int(16 * width_rad)))))


def _path(*outlines: ComplexArray) -> str:
    return "".join(
        "M" + "L".join(f"{point.real:.2f},{point.imag:.2f}" for point in outline.tolist()) + "Z" for outline in outlines
    )


def _cell_traces(cells: Layout, radii: FloatArray, colour: str, look: Look) -> list[Json]:
    gap = np.array([complex(np.nan, np.nan)])
    strokes = [_arc(radius) for radius in radii[1:]]
    for ring, azimuth, width in zip(cells.ring, cells.azimuth_rad, cells.width_rad, strict=True):
        if width < np.pi:
            strokes.append(radii[ring : ring + 2] * np.exp(1j * (azimuth + width / 2)))
    lines = np.concatenate([part for stroke in strokes for part in (stroke, gap)])
    middles = (radii[cells.ring] + radii[cells.ring + 1]) / 2 * np.exp(1j * cells.azimuth_rad)
    middles[cells.width_rad > np.pi] = 0
    plain = {"type": "scatter", "hoverinfo": "skip", "showlegend": False}
    outlines = {"mode": "lines", "line": {"color": colour, "width": 0.8}, "opacity": 0.75}
    numbers = {
        "mode": "text",
        "text": [str(cell) for cell in range(cells.count)],
        "textposition": "top center",  # clear of a cut through the cell's middle
        "textfont": {"color": colour, "size": look.px(11 if cells.count < 25 else 8), "shadow": "auto"},
    }
    traces = [plain | outlines | {"x": packed(lines.real), "y": packed(lines.imag)}]
    if cells.count <= _MOST_NUMBERED_CELLS:
        traces.append(plain | numbers | {"x": packed(middles.real), "y": packed(middles.imag)})
    return traces


def _shapes(study: Study, design: str, radii: FloatArray, slot: Slot, look: Look) -> list[Json]:
    """A white frame that cuts the rim smooth, the selected beam's cells, and the line of the gain cut."""
    cells, edge = layout_of(study.scenario), radii[-1]
    frame = 1.1 * edge * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
    served = np.flatnonzero(analysis_of(study.scenario, design).beam_of_cell == study.beam(design))
    selected = []
    for ring, azimuth, width in zip(
        cells.ring[served], cells.azimuth_rad[served], cells.width_rad[served], strict=True
    ):
        inner, outer = (_arc(radius, azimuth - width / 2, width) for radius in radii[ring : ring + 2])
        selected.append(outer if width > np.pi else np.concatenate([outer, inner[::-1]]))
    end = edge * np.exp(1j * np.radians(study.view.azimuth_deg))
    line_colour = QUANTITIES[study.view.quantity].line_colour
    shapes: list[Json] = [
        {
            "type": "path",
            "path": _path(frame, _arc(edge)),
            "fillcolor": "#fff",
            "line": {"width": 0},
        },
        {"type": "line", "x0": -end.real, "y0": -end.imag, "x1": end.real, "y1": end.imag}
        | {"line": {"color": line_colour, "dash": "dot", "width": look.px(1.2)}},
    ]
    if selected:
        shapes.append({"type": "path", "path": _path(*selected), "line": {"color": "#e5194b", "width": look.px(2.4)}})
    return [shape | {"xref": slot.x, "yref": slot.y} for shape in shapes]


def outlined_beam(study: Study, design: str) -> str:
    role = "selected" if study.has_selection(design) else "limiting"
    return f'<span style="color:{MUTED}">{role} beam {study.beam(design)}</span>'


def _caption(study: Study, design: str) -> str:
    return f"{coloured(design)} · {outlined_beam(study, design)}"


def _flat(study: Study, look: Look) -> Json:
    scenario, projection, quantity = study.scenario, study.view.projection, QUANTITIES[study.view.quantity]
    grid, cells = map_grid(scenario, projection), layout_of(scenario)
    edge, step = float(grid.ring_radii[-1]), float(grid.x[0, 1] - grid.x[0, 0])
    measure, unit = ("Off nadir", "°") if projection == "deg" else ("Ground", "km")
    outlines = _cell_traces(cells, grid.ring_radii, quantity.line_colour, look)
    round_axes: Json = {
        "range": [-1.02 * edge, 1.02 * edge],
        "constrain": "domain",
        "showgrid": False,
        "nticks": 7 if len(scenario.designs) < 4 else 4,
        "tickangle": 0,
    }
    data, settings = [], layout(look, (52, 64, 24, 40), shapes=[], annotations=[], uirevision=f"{projection} {edge}")
    for index, (design, slot) in enumerate(
        zip(scenario.designs, slots(len(scenario.designs), look, 0.03), strict=True)
    ):
        heatmap = {
            "type": "heatmap",
            "z": packed(values_db(study, design, projection)),
            **{"x0": -edge, "y0": -edge, "dx": step, "dy": step},
            "zsmooth": "fast",
            "coloraxis": "coloraxis",
            "hoverongaps": False,
            "hovertemplate": f"%{{z:.1f}} {quantity.unit}<br>x %{{x:.1f}} {unit}, y %{{y:.1f}} {unit}<extra></extra>",
            # By cell, so that a click can be turned into a beam.
            "meta": {"beams": analysis_of(scenario, design).beam_of_cell.tolist()},
        }
        data += slot.holding([heatmap, *outlines])
        has_y = look.is_narrow or not index
        y_axis = axis(f"{measure}, y ({unit})" * has_y, look, showticklabels=has_y, **round_axes)
        y_axis |= {} if index else {"scaleanchor": "x"}
        settings |= slot.zooming_together(axis(f"{measure}, x ({unit})", look, **round_axes), y_axis)
        settings["shapes"] += _shapes(study, design, grid.ring_radii, slot, look)
        settings["annotations"].append(slot.heading(_caption(study, design)))
    return {"data": data, "layout": settings}


def cell_at_point(study: Study, x: float, y: float) -> int:
    """The cell under a point of a flat map."""
    cells, radii = layout_of(study.scenario), map_grid(study.scenario, study.view.projection).ring_radii
    return int(cells.cell_at(np.interp(np.array(np.hypot(x, y)), radii, cells.borders_rad), np.arctan2(y, x)))


def _surfaces(study: Study, look: Look) -> Json:
    scenario, quantity = study.scenario, QUANTITIES[study.view.quantity]
    grid, (low, high) = map_grid(scenario, "3d"), span_db(study)
    surfaces = {"<b>Ideal isoflux</b>": target_map_dbi(scenario, "3d")} if study.view.quantity == "serving" else {}
    for design in scenario.designs:
        heading = _caption(study, design) if quantity.is_of_one_beam else coloured(design)
        surfaces[heading] = values_db(study, design, "3d")
    data, settings = [], layout(look, (0, 64, 24, 0), annotations=[])
    # A scene's width has to hold the surface. A slide's panels are tall, so there it stands taller.
    is_slide = look.font_px > 12
    small = {"size": 13 if is_slide else 11, "color": INK}
    away = 2.1 if look.is_narrow else max(2.1, 0.56 * len(surfaces)) * (1.55 if is_slide else 1)
    for (heading, values), slot in zip(surfaces.items(), slots(len(surfaces), look, 0), strict=True):
        data.append(
            {
                "type": "surface",
                **{"x": packed(grid.x), "y": packed(grid.y), "z": packed(np.clip(values, low, high))},
                "scene": f"scene{slot.suffix}",
                "coloraxis": "coloraxis",
                "lighting": {"ambient": 0.85, "diffuse": 0.4},
                "hovertemplate": f"%{{z:.1f}} {quantity.unit}<br>x %{{x:.1f}}°, y %{{y:.1f}}°<extra></extra>",
            }
        )
        plain = {"tickfont": small, "nticks": 3, "tickangle": 0, "zeroline": False, "gridcolor": RULE}
        settings[f"scene{slot.suffix}"] = {
            "xaxis": plain | {"title": {"text": "x (°)", "font": small}},
            "yaxis": plain | {"title": {"text": "y (°)", "font": small}},
            "zaxis": plain | {"range": [low, high], "nticks": 6, "title": {"text": quantity.unit, "font": small}},
            "domain": {"x": slot.x_domain, "y": slot.y_domain},
            "aspectmode": "manual",
            "aspectratio": {"x": 1, "y": 1, "z": 1.2 if is_slide else 0.7},
            "camera": {"eye": {"x": 0.2 * away, "y": -0.87 * away, "z": 0.45 * away}, "center": {"z": -0.22}},
        }
        settings["annotations"].append(
            label(heading, sum(slot.x_domain) / 2, slot.y_domain[1], xanchor="center", yanchor="bottom")
        )
    return {"data": data, "layout": settings}


def beam_maps(study: Study, look: Look) -> Json:
    quantity = QUANTITIES[study.view.quantity]
    figure = (_surfaces if study.view.projection == "3d" else _flat)(study, look)
    title = f"{quantity.name} ({quantity.unit})"
    figure["layout"]["coloraxis"] = colour_axis(title, quantity.colours, span_db(study), look)
    return figure


def maps_key(study: Study) -> str:
    if study.view.projection == "3d":
        return "x and y are off-nadir angles."
    return f"Red outlines the named beam's cell. The dotted line is the cut at azimuth {study.view.azimuth_deg:g}°."


def maps_heading(study: Study) -> str:
    return QUANTITIES[study.view.quantity].heading

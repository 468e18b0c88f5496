"""Maps of capacity over two of the link's fields. A trace's `meta` names the fields that a click on it sets."""

import math
from dataclasses import replace

import numpy as np

from engine import Scenario
from engine.studies.link_sweeps import LinkMap

from ...kit.figures.marks import dead_spots
from ...kit.figures.quantities import colour_axis
from ...kit.figures.style import Json, Look, Slot, axis, coloured, label, layout, packed, round_up, slots
from ...kit.state.columns import Column
from ...kit.state.study import Study
from ..state.link_tradeoffs import CapacityMap, map_fields

_SPECS = Scenario.specs()
_RING_PX = 8


def _contours(found: LinkMap, x: str, y: str, most: float, users_name: str, look: Look) -> list[Json]:
    """Returns one map's traces. Capacity spans decades, so the colours are logarithmic and low contours lie closer."""
    grid = {"x": packed(found.x), "y": packed(found.y)}
    colours: Json = {
        "type": "heatmap",
        "z": packed(np.log10(np.maximum(found.users, 1))),
        "customdata": packed(found.users),
        "zsmooth": "fast",
        "coloraxis": "coloraxis",
        "hovertemplate": f"%{{customdata:,.0f}} {users_name}<br>{_SPECS[x].title} %{{x:.2f}}<br>"
        f"{_SPECS[y].title} %{{y:.2f}}<extra></extra>",
        "meta": {"x": x, "y": y},
    }
    step = round_up(most / 10, (1, 2, 5))
    font = {"color": "#fff", "size": look.px(11), "shadow": "auto"}
    lines: list[Json] = [
        {
            "type": "contour",
            "z": packed(found.users),
            "autocontour": False,
            "contours": {
                "start": size,
                "end": end,
                "size": size,
                "coloring": "none",
                "showlabels": True,
                "labelfont": font,
            },
            "line": {"color": "rgba(255,255,255,0.7)", "width": 0.8},
            "hoverinfo": "skip",
        }
        for size, end in ((step / 5, 0.9 * step), (step, most))
    ]
    return [trace | grid for trace in (colours, *lines)]


def _ring(slot: Slot, scenario: Scenario, fields: tuple[str, str], look: Look) -> Json:
    """Returns a circle of a fixed size in pixels, round the scenario's values of the two fields."""
    radius, (x, y) = look.px(_RING_PX), (getattr(scenario, name) for name in fields)
    centre = {"type": "circle", "xref": slot.x, "yref": slot.y, "xanchor": x, "yanchor": y}
    size = {"xsizemode": "pixel", "ysizemode": "pixel", "x0": -radius, "x1": radius, "y0": -radius, "y1": radius}
    return centre | size


def link_maps(study: Study, table: dict[Column, CapacityMap], look: Look) -> Json:
    """Draws a map for each design on one colour scale, with a ring at the present link."""
    scenario, (x, y) = study.scenario, map_fields(study)
    maps = {each: replace(grid, users=grid.users * study.scale(each)) for each, (grid, _) in table.items()}
    most = round_up(max(10, *(each.users.max() for each in maps.values())))
    least = max(1, most / 200, min(each.users.min() for each in maps.values()) / 1.01)
    settings = layout(
        look, (52, 64, 24, 42), annotations=[], shapes=[], showlegend=False, uirevision=study.view.map_axes
    )
    data, here = [], (getattr(scenario, x), getattr(scenario, y))
    for column, slot in zip(maps, slots(len(maps), look, 0.03), strict=True):
        found, has_y = maps[column], slot.x_domain[0] == 0
        data += slot.holding(_contours(found, x, y, most, study.users_name, look))
        dead = table[column].dead
        data += slot.holding([dead_spots(dead.x, dead.y, look, size_px=5, colour="#ff8a80")])
        settings |= slot.zooming_together(
            axis(_SPECS[x].title, look, (found.x[0], found.x[-1]), showgrid=False),
            axis(
                _SPECS[y].title if has_y else "", look, (found.y[0], found.y[-1]), showgrid=False, showticklabels=has_y
            ),
        )
        # The ring is in the layout, so that moving it does not send the maps again.
        settings["shapes"].append(_ring(slot, scenario, (x, y), look) | {"line": {"color": "#fff", "width": 2}})
        if before := study.before(column):
            dotted = {"color": "#fff", "width": 1.5, "dash": "dot"}
            settings["shapes"].append(_ring(slot, before.scenario, (x, y), look) | {"line": dotted})
        side = 1 if here[0] < 0.75 * found.x[-1] else -1
        shift_px = side * 1.5 * look.px(_RING_PX)
        beside: Json = {"xanchor": "left" if side > 0 else "right", "xshift": shift_px, "bgcolor": "#fff"}
        now = label(f"now <b>{study.users(column):,}</b>", *here, slot.x, slot.y, **beside)
        settings["annotations"] += [slot.heading(coloured(column, most=26 if len(maps) < 5 else 18)), now]
    colours = colour_axis(study.users_name.capitalize(), "Viridis", (math.log10(least), math.log10(most)), look)
    ticks = [step * 10**power for power in range(9) for step in (1, 2, 5) if least <= step * 10**power <= most]
    colours["colorbar"] |= {"tickvals": np.log10(ticks).tolist(), "ticktext": [f"{tick:,}" for tick in ticks]}
    return {"data": data, "layout": settings | {"coloraxis": colours}}

"""Capacity against the link's fields. A trace's `meta` names the fields that a click on it sets."""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from engine import Scenario, highest_allowed, improvements, link_map, link_sweep
from engine.arrays import FloatArray
from engine.inputs.fields import Number, as_text
from engine.studies.sweeps import Improvement, LinkMap

from ..state.columns import Column
from ..state.study import Study
from ..text import words
from .adopting import current_ring
from .quantities import colour_axis
from .style import (
    GHOST_OPACITY,
    INK,
    MUTED,
    PENS,
    Json,
    Look,
    axis,
    coloured,
    curve,
    ghosts,
    label,
    layout,
    level,
    name_of,
    packed,
    points,
    round_up,
    slots,
)

NEED_FIELDS = ("sinr_req_db", "pce_shadowed_db")
_AXIS_FIELDS = {"sinr": "sinr_req_db", "pce": "pce_shadowed_db", "shadow": "shadow_probability"}
_IMPROVEMENT_NAMES = {
    "sinr_req_db": "Coding",
    "pce_shadowed_db": "Power control",
    "shadow_probability": "Less shadowing",
    "ebn0_db": "Eb/η0",
    "terminal_eirp_dbm": "Terminal power",
}
_SPECS = Scenario.specs()


def map_fields(study: Study) -> tuple[str, str]:
    x, y = study.view.map_axes.split("-")
    return _AXIS_FIELDS[x], _AXIS_FIELDS[y]


def _contours(found: LinkMap, x: str, y: str, most: float, users_name: str, look: Look) -> list[Json]:
    """Capacity spans decades, so the colours are logarithmic and the low contours lie closer."""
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


def link_maps(study: Study, look: Look) -> Json:
    scenario, (x, y) = study.scenario, map_fields(study)
    per_cell = {each: link_map(each.scenario, each.design, x, y) for each in study.columns}
    maps = {each: replace(found, users=found.users * study.scale(each)) for each, found in per_cell.items()}
    most = round_up(max(10, *(each.users.max() for each in maps.values())))
    least = max(1, most / 200, min(each.users.min() for each in maps.values()) / 1.01)
    settings = layout(
        look, (52, 64, 24, 42), annotations=[], shapes=[], showlegend=False, uirevision=study.view.map_axes
    )
    data, here, radius = [], (getattr(scenario, x), getattr(scenario, y)), look.px(8)
    for column, slot in zip(maps, slots(len(maps), look, 0.03), strict=True):
        found, has_y = maps[column], slot.x_domain[0] == 0
        data += slot.holding(_contours(found, x, y, most, study.users_name, look))
        settings |= slot.zooming_together(
            axis(_SPECS[x].title, look, (found.x[0], found.x[-1]), showgrid=False),
            axis(_SPECS[y].title * has_y, look, (found.y[0], found.y[-1]), showgrid=False, showticklabels=has_y),
        )
        # The ring is in the layout, so that moving it does not send the maps again.
        ring: Json = {"type": "circle", "xref": slot.x, "yref": slot.y, "xanchor": here[0], "yanchor": here[1]}
        ring |= {
            "xsizemode": "pixel",
            "ysizemode": "pixel",
            "x0": -radius,
            "x1": radius,
            "y0": -radius,
            "y1": radius,
        }
        settings["shapes"].append(ring | {"line": {"color": "#fff", "width": 2}})
        if before := study.before(column):
            pinned = {"xanchor": getattr(before.scenario, x), "yanchor": getattr(before.scenario, y)}
            settings["shapes"].append(ring | pinned | {"line": {"color": "#fff", "width": 1.5, "dash": "dot"}})
        side = 1 if here[0] < 0.75 * found.x[-1] else -1
        beside: Json = {
            "xanchor": "left" if side > 0 else "right",
            "xshift": side * 1.5 * radius,
            "bgcolor": "#fff",
        }
        now = label(f"now <b>{study.users(column):,}</b>", *here, slot.x, slot.y, **beside)
        settings["annotations"] += [slot.heading(coloured(column, most=26 if len(maps) < 5 else 18)), now]
    colours = colour_axis(study.users_name.capitalize(), "Viridis", (math.log10(least), math.log10(most)), look)
    ticks = [step * 10**power for power in range(9) for step in (1, 2, 5) if least <= step * 10**power <= most]
    colours["colorbar"] |= {"tickvals": np.log10(ticks).tolist(), "ticktext": [f"{tick:,}" for tick in ticks]}
    return {"data": data, "layout": settings | {"coloraxis": colours}}


def improvement_words(scenario: Scenario, improvement: Improvement) -> tuple[str, str]:
    before = as_text(getattr(scenario, improvement.field)).replace("-", "−")
    return _IMPROVEMENT_NAMES[improvement.field], f"{before} → {_SPECS[improvement.field].show(improvement.value)}"


def ranked_improvements(study: Study) -> list[Improvement]:
    """With the users gained by column, in the study's measure."""
    merged: dict[str, Improvement] = {}
    for column in study.columns:
        for field, value, gained in improvements(column.scenario):
            users = gained[column.design] * study.scale(column)
            merged.setdefault(field, Improvement(field, value, {})).users_gained[column.key] = users
    return sorted(merged.values(), key=lambda each: -sum(each.users_gained.values()))


def improvement_bars(study: Study, look: Look) -> Json:
    ranked, digits = ranked_improvements(study), 0 if study.is_in_total else 1
    names = ["<b>{}</b><br>{}".format(*improvement_words(study.scenario, each)) for each in ranked]
    data: list[Json] = []
    for column in study.columns:
        bars = {"type": "bar", "orientation": "h", "y": names, "offsetgroup": column.key, "name": name_of(column)}
        bars["hovertemplate"] = f"%{{x:+,.{digits}f}} {study.users_name}<extra>%{{fullData.name}}</extra>"
        more: Json = {
            "x": [round(each.users_gained[column.key], 2) for each in ranked],
            "marker": {"color": PENS[column.pen].colour},
            "texttemplate": f"%{{x:+,.{digits}f}}",
            "textposition": "outside" if len(study.columns) < 5 else "none",
            "constraintext": "none",
            "cliponaxis": False,
            "customdata": [{each.field: each.value} for each in ranked],
        }
        data.append(bars | more)
        if before := study.before(column):
            gained = {
                field: users[before.design] * study.scale(before) for field, _, users in improvements(before.scenario)
            }
            outline = {"color": "rgba(0,0,0,0)", "line": {"color": INK, "width": 1.2}}
            more = {"x": [gained.get(each.field) for each in ranked], "marker": outline, "opacity": 1.5 * GHOST_OPACITY}
            data.append(bars | more | {"name": "Baseline", "showlegend": len(data) == 1, "legendrank": 2000})
    y_axis = axis("", look, autorange="reversed", tickfont={}, showgrid=False, fixedrange=True)
    gains = [0, *(gain or 0 for trace in data for gain in trace["x"])]
    room = 0.14 * (max(gains) - min(gains)) or 1  # for the numbers
    x_axis = axis(
        study.users_name.replace("users", "Users gained"),
        look,
        (min(gains) - room * (min(gains) < 0), max(gains) + room),
    )
    return {
        "data": data,
        "layout": layout(look, (112, 30, 6, 42), xaxis=x_axis, yaxis=y_axis, showlegend=True),
    }


def need_curve(column: Column, field: str) -> tuple[FloatArray, FloatArray]:
    spec = cast(Number, _SPECS[field])
    return link_sweep(
        column.scenario, column.design, field, points=round(10 * (spec.high - spec.low)) + 1
    )  # the slider's steps


def need_curves(study: Study, look: Look) -> Json:
    scenario, needed = study.scenario, study.view.users_needed
    top = round_up(1.6 * max(needed, *(each.result.users for each in study.columns)))
    data, settings = [], layout(look, shapes=[], annotations=[])
    for index, (field, slot) in enumerate(zip(NEED_FIELDS, slots(2, look, 0.04), strict=True)):
        traces, answers, adopt = [], [], {"meta": {"x": field}}
        at = "%{y:.0f} users per cell at %{x:.1f} dB"
        for column in study.columns:
            values, users = need_curve(column, field)
            traces.append(curve(column, values, users, at, look, showlegend=not index, **adopt))
            limit = highest_allowed(column.scenario, column.design, field, needed)
            answers.append(coloured(column, "none" if limit is None else f"≤ {words.number(limit, 2)} dB"))
            if limit is not None:
                hover = "at most %{x:.2f} dB<extra></extra>"
                traces.append(points(column, [limit], [needed], look, hovertemplate=hover, **adopt))
        top_right: Json = {"xanchor": "right", "yanchor": "top", "align": "right", "bgcolor": "rgba(255,255,255,0.8)"}
        settings["annotations"].append(
            label("<br>".join(answers), 1, 1, f"{slot.x} domain", f"{slot.y} domain", **top_right)
        )
        now = [each.result.users for each in study.columns]
        traces.append(current_ring([getattr(scenario, field)] * len(now), now, look, showlegend=not index))
        if study.pinned_columns:
            pinned = ghosts([curve(each, *need_curve(each, field), at, look) for each in study.pinned_columns])
            traces += pinned[:-1] if index else pinned  # the last is their entry in the legend
        data += slot.holding(traces)
        has_y = look.is_narrow or not index
        settings |= slot.axes(
            axis(_SPECS[field].title, look, (values[0], values[-1])),
            axis("Users per cell" * has_y, look, (0, top), showticklabels=has_y),
        )
        settings["shapes"].append(level(needed, slot.x, slot.y))
        corner = {"xanchor": "left", "yanchor": "top", "font": {"color": MUTED}}
        settings["annotations"].append(label(f"{needed:,} needed", 0, needed, f"{slot.x} domain", slot.y, **corner))
    return {"data": data, "layout": settings}

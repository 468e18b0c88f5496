"""Capacity against the link's fields. A trace's `meta` names the fields that a click on it sets."""

import math
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from engine import Scenario, highest_allowed, improvements, link_map, link_sweep
from engine.arrays import BoolArray, FloatArray
from engine.inputs.fields import Number, as_text
from engine.inputs.relevance import idle_reason
from engine.studies.dead_spots import dead_along_sweep, dead_on_map, has_dead_spot
from engine.studies.link_sweeps import Improvement, LinkMap

from ..state.columns import Column
from ..state.study import Study
from ..text import words
from ..text.naming import subject
from .adopting import current_ring
from .marks import DEAD_COLOUR, dead_spots, thinned, with_dead_spot_key
from .quantities import colour_axis
from .style import (
    GHOST_OPACITY,
    INK,
    MOST_NUMBERED,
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
_LEAST_GAIN = 0.05  # users per cell; less is shown as 0.0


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
        dead = dead_on_map(column.scenario, column.design, x, y)
        data += slot.holding([dead_spots(dead.x, dead.y, look, size_px=5, colour="#ff8a80")])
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


def has_link_with_users(study: Study) -> bool:
    return any(link_map(each.scenario, each.design, *map_fields(study)).users.any() for each in study.columns)


def link_maps_words(study: Study) -> str:
    has_dead = any(dead_on_map(each.scenario, each.design, *map_fields(study)).x.size for each in study.columns)
    idle = [_SPECS[name].label for name in map_fields(study) if idle_reason(study.scenario, name)]
    said = ["Crosses mark where a design has a dead spot."] * has_dead
    return " ".join(said + [f"{name} has no effect: the environment sets it." for name in idle])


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


def _steps(study: Study) -> list[Improvement]:
    """Without those whose field is at its limit already."""
    return [each for each in ranked_improvements(study) if each.value != getattr(study.scenario, each.field)]


def leaves_dead_spot(column: Column, field: str, value: float) -> bool:
    return has_dead_spot(column.scenario.replace(**{field: value}), column.design)


def has_improvement_with_users(study: Study) -> bool:
    gains = (gain for each in _steps(study) for gain in each.users_gained.values())
    return any(map(study.users, study.columns)) or any(gains)


def improvements_words(study: Study) -> str:
    """The step that buys most for each design, of those that leave it no dead spot."""
    steps, columns_by_verdict = _steps(study), dict[str, list[Column]]()
    for column in study.columns:
        gains = [each for each in steps if each.users_gained[column.key] >= _LEAST_GAIN * study.scale(column)]
        sound = [each for each in gains if not leaves_dead_spot(column, each.field, each.value)]
        verdict = "Every step that adds users leaves a dead spot" if gains else "No step adds any users"
        if sound:
            name, step = improvement_words(study.scenario, max(sound, key=lambda each: each.users_gained[column.key]))
            verdict = f"{name} ({step}) buys most" + " without a dead spot" * (sound != gains)
        columns_by_verdict.setdefault(verdict, []).append(column)
    said = [
        f"{verdict} for {words.listed(map(subject, columns))}." if len(columns_by_verdict) > 1 else f"{verdict}."
        for verdict, columns in columns_by_verdict.items()
    ]
    losses = (gain for each in steps if each.field == "ebn0_db" for gain in each.users_gained.values())
    if study.scenario.is_limited and min(losses, default=0) <= -_LEAST_GAIN:
        said.append("A higher Eb/η0 asks more of limited terminals, so more fall short.")
    return " ".join(said)


def improvement_bars(study: Study, look: Look) -> Json:
    ranked, digits = _steps(study), 0 if study.is_in_total else 1
    names = ["<b>{}</b><br>{}".format(*improvement_words(study.scenario, each)) for each in ranked]
    data: list[Json] = []
    for column in study.columns:
        bars = {"type": "bar", "orientation": "h", "y": names, "offsetgroup": column.key, "name": name_of(column)}
        bars["hovertemplate"] = f"%{{x:+,.{digits}f}} {study.users_name}<extra>%{{fullData.name}}</extra>"
        more: Json = {
            "x": [round(each.users_gained[column.key], 2) for each in ranked],
            "marker": {"color": PENS[column.pen].colour},
            "text": [
                words.number(each.users_gained[column.key], digits, sign=True)
                + f' <span style="color:{DEAD_COLOUR}">×</span>' * leaves_dead_spot(column, each.field, each.value)
                for each in ranked
            ],
            "textposition": "outside",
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
    if any(leaves_dead_spot(column, each.field, each.value) for column in study.columns for each in ranked):
        data.append(dead_spots(np.array([None]), names[:1], look) | {"showlegend": True})
    y_axis = axis("", look, autorange="reversed", tickfont={}, showgrid=False, fixedrange=True)
    gains = [0, *(gain or 0 for trace in data for gain in trace["x"])]
    room = 0.17 * (max(gains) - min(gains)) or 1  # for the numbers
    x_axis = axis(
        study.users_name.replace("users", "Users gained"),
        look,
        (min(gains) - room * (min(gains) < 0), max(gains) + room),
    )
    return {
        "data": data,
        "layout": layout(look, (112, 30, 6, 42), xaxis=x_axis, yaxis=y_axis, showlegend=True),
    }


def _slider_steps(field: str) -> int:
    spec = cast(Number, _SPECS[field])
    return round(10 * (spec.high - spec.low)) + 1


def need_curve(column: Column, field: str) -> tuple[FloatArray, FloatArray]:
    return link_sweep(column.scenario, column.design, field, points=_slider_steps(field))


def need_dead_spots(column: Column, field: str) -> BoolArray:
    return dead_along_sweep(column.scenario, column.design, field, _slider_steps(field))


def has_curve_with_users(study: Study) -> bool:
    return any(need_curve(each, field)[1].any() for each in study.columns for field in NEED_FIELDS)


class Allowance(NamedTuple):
    """The highest value of a field that carries the users needed."""

    value_db: float | None
    is_end_of_range: bool = False  # so a higher one might do too
    has_dead_spot: bool = False

    @classmethod
    def of(cls, column: Column, field: str, users: int) -> "Allowance":
        if (value_db := highest_allowed(column.scenario, column.design, field, users)) is None:
            return cls(None)
        return cls(value_db, value_db == cast(Number, _SPECS[field]).high, leaves_dead_spot(column, field, value_db))

    @property
    def text(self) -> str:
        if self.value_db is None:
            return "none"
        value = f"{self.value_db:g} dB or more" if self.is_end_of_range else f"{words.number(self.value_db, 2)} dB"
        return value + ", with a dead spot" * self.has_dead_spot


def need_heading(study: Study) -> str:
    if needed := study.view.users_needed:
        return f"What allows {words.counted(needed, 'users per cell')}"
    return "Capacity against required SINR and power-control error"


def need_curves(study: Study, look: Look) -> Json:
    scenario, needed = study.scenario, study.view.users_needed
    now = [each.result.users for each in study.columns]
    most = max(needed or 0, *now) or max(need_curve(each, f)[1].max() for each in study.columns for f in NEED_FIELDS)
    top = round_up(1.6 * max(most, 1))
    data, settings = [], layout(look, shapes=[], annotations=[])
    for index, (field, slot) in enumerate(zip(NEED_FIELDS, slots(2, look, 0.04), strict=True)):
        traces, answers, adopt = [], [], {"meta": {"x": field}}
        at = "%{y:.1f} users per cell at %{x:.1f} dB"
        for column in study.columns:
            values, users = need_curve(column, field)
            traces.append(curve(column, values, users, at, look, showlegend=not index, **adopt))
            is_marked = thinned(need_dead_spots(column, field), len(values) // 16) & (users <= top)
            traces.append(dead_spots(values[is_marked], users[is_marked], look, size_px=6))
            if needed:
                allowed = Allowance.of(column, field, needed)
                answers.append(coloured(column, allowed.text))
                if allowed.value_db is not None and not allowed.is_end_of_range:
                    hover = f"at most {allowed.text}<extra></extra>"
                    traces.append(points(column, [allowed.value_db], [needed], look, hovertemplate=hover, **adopt))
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
        if needed:
            top_right: Json = {
                "xanchor": "right",
                "yanchor": "top",
                "align": "right",
                "bgcolor": "rgba(255,255,255,0.8)",
            }
            corner = {"xanchor": "left", "yanchor": "top", "font": {"color": MUTED}}
            settings["shapes"].append(level(needed, slot.x, slot.y))
            settings["annotations"].append(label(f"{needed:,} needed", 0, needed, f"{slot.x} domain", slot.y, **corner))
            if len(answers) <= MOST_NUMBERED:  # more would cover the curves, and the table has them
                text = "<br>".join(["Highest allowed", *answers])
                settings["annotations"].append(label(text, 1, 1, f"{slot.x} domain", f"{slot.y} domain", **top_right))
    return {"data": with_dead_spot_key(data), "layout": settings}

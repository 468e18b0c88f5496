"""The bars of what each small improvement of the link buys."""

import numpy as np

from engine import improvements
from engine.studies.link_sweeps import Improvement

from ...kit.figures.marks import DEAD_COLOUR, dead_spots
from ...kit.figures.style import GHOST_OPACITY, INK, PENS, Json, Look, axis, layout, name_of
from ...kit.state.columns import Column
from ...kit.state.study import Study
from ...kit.text import words
from ..sentences.link_tradeoffs import improvement_words
from ..state.link_tradeoffs import leaves_dead_spot, possible_improvements


def _bar_text(column: Column, step: Improvement, digits: int) -> str:
    """Returns the users gained, with a cross if the step leaves a dead spot."""
    gained = words.number(step.users_gained[column.key], digits, sign=True)
    if leaves_dead_spot(column, step.field, step.value):
        return f'{gained} <span style="color:{DEAD_COLOUR}">×</span>'
    return gained


def improvement_bars(study: Study, look: Look) -> Json:
    """Draws a group of bars for each improvement, the best first, with the baseline's as outlines."""
    ranked, digits = possible_improvements(study), 0 if study.is_in_total else 1
    names = ["<b>{}</b><br>{}".format(*improvement_words(study.scenario, each)) for each in ranked]
    data: list[Json] = []
    for column in study.columns:
        bars = {"type": "bar", "orientation": "h", "y": names, "offsetgroup": column.key, "name": name_of(column)}
        bars["hovertemplate"] = f"%{{x:+,.{digits}f}} {study.users_name}<extra>%{{fullData.name}}</extra>"
        more: Json = {
            "x": [round(each.users_gained[column.key], 2) for each in ranked],
            "marker": {"color": PENS[column.pen].colour},
            "text": [_bar_text(column, each, digits) for each in ranked],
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
    left = min(gains) - room if min(gains) < 0 else 0
    x_axis = axis(study.users_name.replace("users", "Users gained"), look, (left, max(gains) + room))
    return {
        "data": data,
        "layout": layout(look, (112, 30, 6, 42), xaxis=x_axis, yaxis=y_axis, showlegend=True),
    }

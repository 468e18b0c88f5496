"""The bars of what each small improvement of the link buys."""

import numpy as np

from ...kit.figures.marks import DEAD_COLOUR, dead_spots
from ...kit.figures.style import GHOST_OPACITY, INK, PENS, Json, Look, axis, layout, name_of
from ...kit.state.study import Study
from ...kit.text import words
from ..state.link_tradeoffs import Improvements

_CROSS = f' <span style="color:{DEAD_COLOUR}">×</span>'


def improvement_bars(study: Study, table: Improvements, look: Look) -> Json:
    """Draws a group of bars for each improvement, the best first, with the baseline's as outlines."""
    fields, digits = table.possible, 0 if study.is_in_total else 1
    names = [f"<b>{each.name}</b><br>{each.step}" for each in table.ranked if each.field in fields]
    data: list[Json] = []
    for column in study.columns:
        steps = [table.gains[column][field] for field in fields]
        gained = [each.users * study.scale(column) for each in steps]
        bars = {"type": "bar", "orientation": "h", "y": names, "offsetgroup": column.key, "name": name_of(column)}
        bars["hovertemplate"] = f"%{{x:+,.{digits}f}} {study.users_name}<extra>%{{fullData.name}}</extra>"
        more: Json = {
            "x": gained,
            "marker": {"color": PENS[column.pen].colour},
            "text": [
                words.number(users, digits, sign=True) + (_CROSS if each.has_dead_spot else "")
                for each, users in zip(steps, gained, strict=True)
            ],
            "textposition": "outside",
            "constraintext": "none",
            "cliponaxis": False,
            "customdata": [{each.field: each.after} for each in steps],
        }
        data.append(bars | more)
        if before := study.before(column):
            pinned = {field: each.users * study.scale(before) for field, each in table.gains[before].items()}
            outline = {"color": "rgba(0,0,0,0)", "line": {"color": INK, "width": 1.2}}
            more = {"x": list(map(pinned.get, fields)), "marker": outline, "opacity": 1.5 * GHOST_OPACITY}
            data.append(bars | more | {"name": "Baseline", "showlegend": len(data) == 1, "legendrank": 2000})
    if any(table.gains[column][field].has_dead_spot for column in study.columns for field in fields):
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

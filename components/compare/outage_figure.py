"""Outage against users per beam per carrier: the paper's figures 6 to 8."""

import numpy as np

from engine.arrays import FloatArray

from ..kit.figures.outage import hover, most_users, outage_axis, target_line
from ..kit.figures.style import MOST_NUMBERED, Json, Look, axis, curve, ghosts, guide, layout, name_of, points
from ..kit.state.columns import Column
from ..kit.state.study import Study
from .outages import Outages

_DIGIT_PX, _PAGE_PLOT_PX = 9, 400
_LEAN = 0.15  # of its capacity: about how far a curve moves sideways over the height of a number


def _crossings(study: Study, most: float, look: Look) -> list[Json]:
    """Marks each design's capacity on the target line, with its number where no other curve passes.

    The curves rise, so the free corners are above a mark on its left, and below it on its right.
    """
    carried = {each: each.result.users * study.scale(each) for each in reversed(study.ranked) if each.result.users}
    users_per_px = most / (look.size_px[0] - look.px(64) if look.size_px else _PAGE_PLOT_PX)
    places, marks = [-np.inf, *carried.values(), np.inf], []
    for index, (column, users) in enumerate(carried.items()):
        text = f"{study.users(column):,}"
        needed = users_per_px * look.px(_DIGIT_PX) * (len(text) + 1) + _LEAN * users
        gaps = {"top left": users - places[index], "bottom right": places[index + 2] - users}
        free = [corner for corner, gap in gaps.items() if gap > needed and len(study.columns) <= MOST_NUMBERED]
        number = {"text": [text], "textposition": free[0]} if free else {}
        at = f"{users:,.1f} {study.users_name} at the target<extra></extra>"
        marks.append(points(column, [users], [100 * study.scenario.outage_target], look, hovertemplate=at, **number))
    return marks


def outage_curves(study: Study, table: dict[Column, Outages], look: Look) -> Json:
    most, target, is_log = most_users(study), study.scenario.outage_target, study.view.outage_scale == "log"

    def trace(column: Column, outages: FloatArray, **more: object) -> Json:
        users = table[column].users * study.scale(column)
        return curve(column, users, 100 * outages, hover(study.users_name), look, **more)

    def of_design(column: Column) -> Json:
        name = name_of(column) if column.result.users else f"{name_of(column, 16)} (0 users)"
        return trace(column, table[column].of_design, name=name)

    data = ghosts(list(map(of_design, study.pinned_columns))) if study.pinned_columns else []
    data += map(of_design, study.columns)
    beams = {each: outages for each in study.columns if (outages := table[each].of_beam) is not None}
    for column, outages in beams.items():
        data.append(trace(column, outages, name=f"{name_of(column)}, beam {study.view.beam}", showlegend=False))
        data[-1]["line"]["width"] = look.px(0.9)
    if beams:
        data.append(guide(f"Beam {study.view.beam} (thin)", [None], [None], "solid"))
    # Where nothing meets the target, the curves may lie far above it.
    in_view = target if any(each.result.users for each in study.columns) else 1
    return {
        "data": [*data, target_line(target, most), *_crossings(study, most, look)],
        "layout": layout(
            look,
            xaxis=axis(study.users_name.capitalize(), look, (0, most)),
            yaxis=outage_axis(target if is_log else in_view, is_log, look),
            uirevision=f"{study.view.outage_scale} {study.is_in_total}",
        ),
    }

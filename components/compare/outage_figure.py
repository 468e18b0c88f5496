"""Outage against users per beam per carrier: the paper's figures 6 to 8."""

import numpy as np

from engine.arrays import FloatArray

from ..kit.figures.outage import hover, most_users, outage_axis, target_line
from ..kit.figures.style import MOST_NUMBERED, Json, Look, axis, curve, ghosts, guide, layout, name_of, points
from ..kit.state.columns import Column
from ..kit.state.study import Study
from .outages import Outages


def _crossings(study: Study, most: float, look: Look) -> list[Json]:
    """Marks each design's capacity on the target line. Numbers that would touch are stacked."""
    marks, last_users, lines_up = [], -np.inf, 0
    for column in reversed(study.ranked):
        if users := column.result.users * study.scale(column):
            text = f"{study.users(column):,}"
            lines_up = lines_up + 1 if users - last_users < 0.053 * max(len(text), 3) * most else 0
            shown = text + "<br> " * lines_up if len(study.columns) <= MOST_NUMBERED else ""
            at = f"{users:,.1f} {study.users_name} at the target<extra></extra>"
            x, y, last_users = [users], [100 * study.scenario.outage_target], users
            marks.append(points(column, x, y, look, hovertemplate=at, text=[shown], textposition="top left"))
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

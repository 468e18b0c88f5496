"""Outage against users per beam per carrier: the paper's figures 6 to 8."""

import math

import numpy as np

from engine import outage_curve

from ..state.columns import Column
from ..state.study import Study
from ..text import words
from .style import MOST_NUMBERED, Json, Look, axis, curve, ghosts, guide, layout, name_of, points, round_up


def hover(users_name: str = "users per beam per carrier") -> str:
    return f"%{{y:.3~g}}% outage with %{{x:,.0f}} {users_name}"


def most_users(study: Study) -> float:
    """Returns the end of an axis of users, in the study's measure: a round number well past the largest capacity."""
    columns = *study.columns, *study.pinned_columns
    return round_up(max(max(1.35 * each.result.users, 10) * study.scale(each) for each in columns))


def outage_trace(study: Study, column: Column, look: Look, beam: int | None = None, **more: object) -> Json:
    scale = study.scale(column)
    users = np.linspace(1, most_users(study) / scale, 120)
    outage = 100 * outage_curve(column.scenario, column.design, users, beam)
    return curve(column, scale * users, outage, hover(study.users_name), look, **more)


def outage_axis(target: float, is_log: bool, look: Look, decades_under: int = 2) -> Json:
    if is_log:
        lowest = math.floor(math.log10(100 * target)) - decades_under
        return axis("Outage (%)", look, type="log", range=[lowest, 2], dtick=1, tickformat="~g")
    return axis("Outage (%)", look, (0, min(104, 400 * target)), type="linear")


def target_line(target: float, most: float) -> Json:
    return guide(f"{words.percent(target)} target", [0, most], [100 * target] * 2, "dot")


def _curves(study: Study, columns: list[Column], look: Look) -> list[Json]:
    names = [name_of(each) if each.result.users else f"{name_of(each, 16)} (0 users)" for each in columns]
    return [outage_trace(study, each, look, name=name) for each, name in zip(columns, names, strict=True)]


def _selected_beam(study: Study, look: Look) -> list[Json]:
    beam, curves = study.view.beam, []
    for column in study.columns:
        if study.has_selection(column) and column.result.beams[beam].users:
            curves.append(
                outage_trace(study, column, look, beam, name=f"{name_of(column)}, beam {beam}", showlegend=False)
            )
            curves[-1]["line"]["width"] = look.px(0.9)
    return [*curves, guide(f"Beam {beam} (thin)", [None], [None], "solid")] if curves else []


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


def outage_curves(study: Study, look: Look) -> Json:
    most, target, is_log = most_users(study), study.scenario.outage_target, study.view.outage_scale == "log"
    before = ghosts(_curves(study, study.pinned_columns, look)) if study.pinned_columns else []
    data = [*before, *_curves(study, study.columns, look), *_selected_beam(study, look), target_line(target, most)]
    # Where nothing meets the target, the curves may lie far above it.
    in_view = target if any(each.result.users for each in study.columns) else 1
    return {
        "data": [*data, *_crossings(study, most, look)],
        "layout": layout(
            look,
            xaxis=axis(study.users_name.capitalize(), look, (0, most)),
            yaxis=outage_axis(target if is_log else in_view, is_log, look),
            uirevision=f"{study.view.outage_scale} {study.is_in_total}",
        ),
    }

"""What the charts of outage against users share."""

import math

import numpy as np

from engine import outage_curve

from ..state.columns import Column
from ..state.study import Study
from ..text import words
from .style import Json, Look, axis, curve, guide, round_up


def hover(users_name: str = "users per beam per carrier") -> str:
    return f"%{{y:.3~g}}% outage with %{{x:,.0f}} {users_name}"


def most_users(study: Study) -> float:
    """Returns the end of an axis of users, in the study's measure: a round number well past the largest capacity."""
    columns = *study.columns, *study.pinned_columns
    return round_up(max(max(1.35 * each.result.users, 10) * study.scale(each) for each in columns))


def outage_trace(study: Study, column: Column, look: Look, **more: object) -> Json:
    scale = study.scale(column)
    users = np.linspace(1, most_users(study) / scale, 120)
    outage = 100 * outage_curve(column.scenario, column.design, users)
    return curve(column, scale * users, outage, hover(study.users_name), look, **more)


def outage_axis(target: float, is_log: bool, look: Look, decades_under: int = 2) -> Json:
    if is_log:
        lowest = math.floor(math.log10(100 * target)) - decades_under
        return axis("Outage (%)", look, type="log", range=[lowest, 2], dtick=1, tickformat="~g")
    return axis("Outage (%)", look, (0, min(104, 400 * target)), type="linear")


def target_line(target: float, most: float) -> Json:
    return guide(f"{words.percent(target)} target", [0, most], [100 * target] * 2, "dot")

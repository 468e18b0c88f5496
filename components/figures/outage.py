"""Outage against users per cell: the paper's figures 6 to 8."""

import math

import numpy as np

from engine import outage_curve
from engine.arrays import FloatArray
from engine.inputs.scenario import DESIGN_LABELS

from ..state.study import Study
from ..text import words
from .style import Json, Look, axis, curve, ghosts, guide, layout, points, round_up

HOVER = "%{y:.3~g}% outage with %{x:.0f} users per cell"


def loads(study: Study) -> FloatArray:
    """Users per cell, from 1 to well past the largest capacity."""
    studies = [study, study.baseline] if study.baseline else [study]
    most = max(result.users for each in studies for result in each.results.values())
    return np.linspace(1, round_up(max(1.35 * most, 10)), 120)


def outage_axis(target: float, is_log: bool, look: Look, decades_under: int = 2) -> Json:
    if is_log:
        lowest = math.floor(math.log10(100 * target)) - decades_under
        return axis("Outage (%)", look, type="log", range=[lowest, 2], dtick=1, tickformat="~g")
    return axis("Outage (%)", look, (0, min(104, 400 * target)), type="linear")


def target_line(target: float, users: FloatArray) -> Json:
    return guide(f"{words.percent(target)} target", [0, float(users[-1])], [100 * target] * 2, "dot")


def _curves(study: Study, users: FloatArray, look: Look) -> list[Json]:
    return [
        curve(design, users, 100 * outage_curve(study.scenario, design, users), HOVER, look)
        | ({} if result.users else {"name": f"{DESIGN_LABELS[design]} (no capacity)"})
        for design, result in study.results.items()
    ]


def _selected_beam(study: Study, users: FloatArray, look: Look) -> list[Json]:
    beam, curves = study.view.beam, []
    for design, result in study.results.items():
        if study.has_selection(design) and result.beams[beam].users:
            outage = 100 * outage_curve(study.scenario, design, users, beam)
            name = f"{DESIGN_LABELS[design]}, beam {beam}"
            curves.append(curve(design, users, outage, HOVER, look, name=name, showlegend=False))
            curves[-1]["line"]["width"] = look.px(0.9)
    return [*curves, guide(f"Beam {beam} (thin)", [None], [None], "solid")] if curves else []


def _crossings(study: Study, most_users: float, look: Look) -> list[Json]:
    """Numbers that would touch are stacked."""
    marks, last_users, lines_up = [], -np.inf, 0
    for design, result in sorted(study.results.items(), key=lambda item: item[1].users):
        if result.users:
            lines_up = lines_up + 1 if result.users - last_users < 0.16 * most_users else 0
            text = f"{result.users_per_cell:,}" + "<br> " * lines_up
            hover = f"{result.users:.1f} users per cell at the target<extra></extra>"
            x, y, last_users = [result.users], [100 * study.scenario.outage_target], result.users
            marks.append(points(design, x, y, look, hovertemplate=hover, text=[text], textposition="top left"))
    return marks


def outage_curves(study: Study, look: Look) -> Json:
    users, target, is_log = loads(study), study.scenario.outage_target, study.view.outage_scale == "log"
    before = ghosts(_curves(study.baseline, users, look)) if study.baseline else []
    data = [*before, *_curves(study, users, look), *_selected_beam(study, users, look), target_line(target, users)]
    # Where nothing meets the target, the curves may lie far above it.
    in_view = target if any(result.users for result in study.results.values()) else 1
    return {
        "data": [*data, *_crossings(study, float(users[-1]), look)],
        "layout": layout(
            look,
            xaxis=axis("Users per cell", look, (0, float(users[-1]))),
            yaxis=outage_axis(target if is_log else in_view, is_log, look),
            uirevision=study.view.outage_scale,
        ),
    }

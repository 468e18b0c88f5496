"""Outage against users per cell: the paper's figures 6 to 8."""

import math

import numpy as np

from engine import outage_curve
from engine.arrays import FloatArray
from engine.scenario import DESIGN_LABELS

from .. import words
from ..study import Study
from .style import MUTED, PENS, Json, Look, axis, curve, ghosts, guide, label, layout, level, points, round_up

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
    return axis("Outage (%)", look, (0, min(100, 400 * target)), type="linear")


def target_label(target: float, is_log: bool) -> Json:
    height = float(np.log10(100 * target)) if is_log else 100 * target
    text = f"{words.percent(target)} target"
    return label(
        text, 1, height, "x domain", "y", xanchor="right", yanchor="top" if is_log else "bottom", font={"color": MUTED}
    )


def _curves(study: Study, users: FloatArray, look: Look) -> list[Json]:
    return [
        curve(design, users, 100 * outage_curve(study.scenario, design, users), HOVER, look)
        | ({} if result.users else {"name": f"{DESIGN_LABELS[design]} (no capacity)"})
        for design, result in study.results.items()
    ]


def outage_curves(study: Study, look: Look) -> Json:
    users, target, is_log = loads(study), study.scenario.outage_target, study.view.outage_scale == "log"
    data = [
        *(ghosts(_curves(study.baseline, users, look)) if study.baseline else []),
        *_curves(study, users, look),
    ]
    last_users = -np.inf
    for design, result in sorted(study.results.items(), key=lambda item: item[1].users):
        if study.has_selection(design) and result.beams[study.view.beam].users:
            outage = outage_curve(study.scenario, design, users, study.view.beam)
            thin = {"color": PENS[design].colour, "dash": "dot", "width": look.px(1.2)}
            data.append(
                curve(
                    design,
                    users,
                    100 * outage,
                    HOVER,
                    look,
                    line=thin,
                    name=f"{DESIGN_LABELS[design]}, beam {study.view.beam}",
                    showlegend=False,
                )
            )
        if result.users:
            side = "top left" if result.users - last_users > 0.1 * users[-1] else "bottom right"
            text = {"text": [f"{result.users_per_cell:,}"], "textposition": side}
            hover = f"{result.users:.1f} users per cell at the target<extra></extra>"
            data.append(points(design, [result.users], [100 * target], look, hovertemplate=hover, **text))
            last_users = result.users
    if any(map(study.has_selection, study.results)):
        data.append(guide(f"Beam {study.view.beam}", [None], [None], "dot"))
    return {
        "data": data,
        "layout": layout(
            look,
            xaxis=axis("Users per cell", look, (0, float(users[-1]))),
            yaxis=outage_axis(target, is_log, look),
            shapes=[level(100 * target)],
            annotations=[target_label(target, is_log)],
            uirevision=study.view.outage_scale,
            showlegend=True,
        ),
    }

"""What a real system's effects cost each design."""

import numpy as np

from engine import Scenario, link_sweep, real_system_steps
from engine.arrays import FloatArray
from engine.inputs.scenario import REAL_SYSTEM

from ..state.columns import Column
from ..state.study import Study
from ..text.naming import subject
from ..text.words import listed
from .adopting import current_ring, dotted
from .style import MOST_NUMBERED, Json, Look, axis, curve, ghosts, layout, points, round_up

EFFECT_NAMES = {
    None: "Paper's model",
    "ring_gain": "+ untrimmed gain",
    "aperture_mount": "+ flat aperture",
    "terminal_power": "+ power limit",
    "outside_load": "+ outside users",
}
_NEARLY_ALL = 0.95


def _step_users(study: Study, column: Column) -> list[int]:
    return [int(step.users) * study.scale(column) for step in real_system_steps(column.scenario, column.design)]


def _sides(values: list[float], top: float) -> list[str | None]:
    """Where each of several numbers at one x is written. One that has no room is left to the hover."""
    sides: list[str | None] = [None] * len(values)
    free_under = np.inf
    for index in np.argsort(values)[::-1]:
        if values[index] + 0.07 * top <= free_under:
            sides[index], free_under = "top center", values[index]
        elif values[index] <= free_under:
            sides[index], free_under = "bottom center", values[index] - 0.07 * top
    return sides


def effects_in_turn(study: Study, look: Look) -> Json:
    places, hover = list(range(len(EFFECT_NAMES))), f"%{{y:,.0f}} {study.users_name}"
    users = [_step_users(study, column) for column in study.columns]
    pinned = [curve(each, places, _step_users(study, each), hover, look) for each in study.pinned_columns]
    top = round_up(1.12 * max(1, *np.ravel(users), *(max(_step_users(study, each)) for each in study.pinned_columns)))
    steps = real_system_steps(study.columns[0].scenario, study.columns[0].design)
    adopt = [{name: getattr(step.scenario, name) for name in REAL_SYSTEM} for step in steps]
    sides = np.array([_sides(list(each), top) for each in np.transpose(users)]).T
    data = ghosts(pinned) if pinned else []
    for column, own, where in zip(study.columns, users, sides, strict=True):
        numbers = {
            "mode": "lines+markers+text",
            "text": [
                f"{n:,}" if side and len(users) <= MOST_NUMBERED else "" for n, side in zip(own, where, strict=True)
            ],
            "textposition": [side or "top center" for side in where],
            "textfont": points(column, [], [], look)["textfont"],
        }
        data.append(curve(column, places, own, hover, look, customdata=adopt, **dotted(column, look) | numbers))
    names = ["<br>".join(name.rsplit(" ", 1)) for name in EFFECT_NAMES.values()]
    x_axis = axis("", look, (-0.35, 4.35), tickvals=places, ticktext=names, tickangle=0, tickfont={}, fixedrange=True)
    return {
        "data": data,
        "layout": layout(look, xaxis=x_axis, yaxis=axis(study.users_name.capitalize(), look, (0, top))),
    }


def effects_words(study: Study) -> str:
    kept = [(each, _step_users(study, each)) for each in study.columns]
    shares = [f"{users[-1] / users[0]:.0%} for {subject(each)}" for each, users in kept if users[0]]
    left = f" What is left of the paper's capacity: {listed(shares)}." if 0 < len(shares) < 4 else ""
    return f"The first two steps change only tapered beams.{left}"


def limited(scenario: Scenario) -> Scenario:
    return scenario.replace(terminal_power="limited")


def power_curve(column: Column) -> tuple[FloatArray, FloatArray]:
    return link_sweep(limited(column.scenario), column.design, "terminal_eirp_dbm")


def against_power(study: Study, look: Look) -> Json:
    hover, ends_dbm, most = f"%{{y:,.0f}} {study.users_name} at %{{x:.1f}} dBm", [study.scenario.terminal_eirp_dbm], 1.0
    curves = []
    for column in (*study.columns, *study.pinned_columns):
        dbm, users = power_curve(column)
        adopt = [{"terminal_power": "limited", "terminal_eirp_dbm": each} for each in dbm.tolist()]
        curves.append(curve(column, dbm, users * study.scale(column), hover, look, customdata=adopt))
        if users.any():
            ends_dbm += [dbm[users > 0][0], dbm[users >= _NEARLY_ALL * users.max()][0] + 3]
            most = max(most, users.max() * study.scale(column))
    data = curves[: len(study.columns)] + (ghosts(curves[len(study.columns) :]) if study.pinned_columns else [])
    if study.scenario.is_limited:
        now = [each.result.users * study.scale(each) for each in study.columns]
        data.append(current_ring(ends_dbm[:1] * len(now), now, look))
    span = max(5 * np.floor(min(ends_dbm) / 5 - 0.2), 0), min(5 * np.ceil(max(ends_dbm) / 5 + 0.2), 70)
    x_axis = axis("Terminal power (dBm)", look, (float(span[0]), float(span[1])))
    y_axis = axis(study.users_name.capitalize(), look, (0, round_up(1.1 * most)))
    return {"data": data, "layout": layout(look, xaxis=x_axis, yaxis=y_axis)}


def power_words(study: Study) -> str:
    dbm, users = power_curve(best := study.ranked[0])
    lead = "If terminals were limited, " if not study.scenario.is_limited else ""
    if not users.any():
        return f"No terminal power closes the link for {subject(best)}."
    dip = " Past the peak, the limit no longer clips the interferers." * bool(users[-1] < 0.99 * users.max())
    enough = f"{dbm[users >= _NEARLY_ALL * users.max()][0]:g} dBm"
    gives = "would give" if lead else "gives"
    return f"{lead}{enough} {gives} {subject(best)} {_NEARLY_ALL:.0%} of what any power can.{dip}"

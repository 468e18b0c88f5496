"""What a real system's effects cost each design."""

import numpy as np

from engine import Scenario, link_sweep, real_system_steps
from engine.arrays import BoolArray, FloatArray
from engine.inputs.scenario import REAL_SYSTEM
from engine.studies.dead_spots import dead_along_sweep, has_dead_spot

from ..state.columns import Column
from ..state.study import Study
from ..text import words
from ..text.naming import subject
from .adopting import current_ring, dotted
from .marks import dead_spots, thinned, with_dead_spot_key
from .style import MOST_NUMBERED, Json, Look, axis, curve, ghosts, layout, points, round_up

EFFECT_NAMES = {
    None: "Paper's model",
    "ring_gain": "+ untrimmed gain",
    "aperture_mount": "+ flat aperture",
    "terminal_power": "+ power limit",
    "outside_load": "+ outside users",
}
_NEARLY_ALL = 0.95
_POWERS = 141  # the slider's steps


def _step_users(study: Study, column: Column) -> list[int]:
    return [int(step.users) * study.scale(column) for step in real_system_steps(column.scenario, column.design)]


def _step_dead_spots(column: Column) -> BoolArray:
    steps = real_system_steps(column.scenario, column.design)
    return np.array([has_dead_spot(step.scenario, column.design) for step in steps])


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
    for column, own in zip(study.columns, users, strict=True):
        is_dead = _step_dead_spots(column)
        data.append(dead_spots(np.array(places)[is_dead], np.array(own)[is_dead], look, size_px=10))
    names = ["<br>".join(name.rsplit(" ", 1)) for name in EFFECT_NAMES.values()]
    x_axis = axis("", look, (-0.35, 4.35), tickvals=places, ticktext=names, tickangle=0, tickfont={}, fixedrange=True)
    return {
        "data": with_dead_spot_key(data),
        "layout": layout(look, xaxis=x_axis, yaxis=axis(study.users_name.capitalize(), look, (0, top))),
    }


def has_step_with_users(study: Study) -> bool:
    return any(any(_step_users(study, each)) for each in study.columns)


def effects_words(study: Study) -> str:
    """Each design in the real system, against itself in the paper's model."""
    steps = [(each, _step_users(study, each)) for each in study.columns]
    steps = [(each, users) for each, users in steps if users[0] or users[-1]]
    changes = [f"from {users[0]:,} to {users[-1]:,} for {subject(each)}" for each, users in steps]
    said = ["Each step keeps those before it. The first two change only tapered beams."]
    if 0 < len(changes) <= MOST_NUMBERED:
        said.append(f"Together they take the {study.users_name} {words.listed(changes)}.")
    return " ".join(said)


def limited(scenario: Scenario) -> Scenario:
    return scenario.replace(terminal_power="limited")


def power_curve(column: Column) -> tuple[FloatArray, FloatArray]:
    return link_sweep(limited(column.scenario), column.design, "terminal_eirp_dbm", _POWERS)


def power_dead_spots(column: Column) -> BoolArray:
    return dead_along_sweep(limited(column.scenario), column.design, "terminal_eirp_dbm", _POWERS)


def has_power_with_users(study: Study) -> bool:
    return any(power_curve(each)[1].any() for each in study.columns)


def against_power(study: Study, look: Look) -> Json:
    hover, ends_dbm, most = f"%{{y:,.0f}} {study.users_name} at %{{x:.1f}} dBm", [study.scenario.terminal_eirp_dbm], 1.0
    curves, marks = [], []
    for column in (*study.columns, *study.pinned_columns):
        dbm, users = power_curve(column)
        adopt = [{"terminal_power": "limited", "terminal_eirp_dbm": each} for each in dbm.tolist()]
        curves.append(curve(column, dbm, users * study.scale(column), hover, look, customdata=adopt))
        if len(curves) <= len(study.columns):  # not of the baseline
            is_dead = power_dead_spots(column)
            ends_dbm += dbm[(users > 0) & ~is_dead][:1].tolist()
            is_dead = thinned(is_dead, 2)
            marks.append(dead_spots(dbm[is_dead], users[is_dead] * study.scale(column), look, size_px=7))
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
    return {"data": with_dead_spot_key(data + marks), "layout": layout(look, xaxis=x_axis, yaxis=y_axis)}


def power_words(study: Study) -> str:
    """For the design that leads, or else the next one that some power would serve."""
    if not (column := next((each for each in study.ranked if power_curve(each)[1].any()), None)):
        return f"No terminal power up to {power_curve(study.columns[0])[0][-1]:g} dBm gives any users."
    (dbm, users), is_dead = power_curve(column), power_dead_spots(column)
    if not (sound := np.where(is_dead, 0, np.floor(users))).any():
        return f"Every terminal power that gives {subject(column)} any users leaves a dead spot."
    index = int(np.argmax(sound >= _NEARLY_ALL * sound.max()))
    load = words.counted(int(sound[index]) * study.scale(column), study.users_name)
    lead, gives = ("", "gives") if study.scenario.is_limited else ("If terminals were limited, ", "would give")
    most = "the most that any power gives" + " without a dead spot" * bool(np.floor(users).max() > sound.max())
    said = f"{lead}{dbm[index]:g} dBm {gives} {subject(column)} {load}, within {1 - _NEARLY_ALL:.0%} of {most}."
    has_dip = users[-1] < 0.99 * users.max() and int(users[-1]) < int(users.max())
    return said + " Past the peak, interferers are no longer held down by their own limit." * bool(has_dip)

"""The charts of what a real system costs each design."""

import numpy as np

from engine.inputs.scenario import REAL_SYSTEM

from ...kit.figures.adopting import current_ring, dotted
from ...kit.figures.marks import dead_spots, thinned, with_dead_spot_key
from ...kit.figures.style import MOST_NUMBERED, Json, Look, axis, curve, ghosts, layout, points, round_up
from ...kit.state.columns import Column
from ...kit.state.study import Study
from ..state.link_tradeoffs import Sweep
from ..state.real_system import NEARLY_ALL, Step

EFFECT_NAMES = {
    None: "Paper's model",
    "ring_gain": "+ untrimmed gain",
    "aperture_mount": "+ flat aperture",
    "terminal_power": "+ EIRP limit",
    "outside_load": "+ adjacent satellites",
}


def _sides(values: list[float], top: float) -> list[str | None]:
    """Returns the text position of each of several numbers at one x, or None for one that has no room.

    The curves fall, so the free corners are above a point on its right, and below it on its left.
    """
    sides: list[str | None] = [None] * len(values)
    height, free_under, order = 0.07 * top, np.inf, np.argsort(values)[::-1]
    for index, next_lower in zip(order, [*(values[each] for each in order[1:]), -np.inf], strict=True):
        value = values[index]
        if value + 1.5 * height <= free_under:  # and so nearer its own curve than the one above
            sides[index] = "top right"
        elif value - 1.5 * height >= next_lower:
            sides[index], value = "bottom left", value - height
        free_under = value
    return sides


def effects_in_turn(study: Study, table: dict[Column, list[Step]], look: Look) -> Json:
    """Draws each design's users at each step from the paper's model to the real system."""
    places, hover = list(range(len(EFFECT_NAMES))), f"%{{y:,.0f}} {study.users_name}"
    whole = {column: [int(step.users) * study.scale(column) for step in steps] for column, steps in table.items()}
    users = [whole[each] for each in study.columns]
    pinned = [curve(each, places, whole[each], hover, look) for each in study.pinned_columns]
    top = round_up(1.12 * max(1, *map(max, whole.values())))
    adopt = [{name: getattr(step.scenario, name) for name in REAL_SYSTEM} for step in table[study.columns[0]]]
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
        is_dead = [step.has_dead_spot for step in table[column]]
        data.append(dead_spots(np.array(places)[is_dead], np.array(own)[is_dead], look, size_px=10))
    names = ["<br>".join(name.rsplit(" ", 1)) for name in EFFECT_NAMES.values()]
    x_axis = axis("", look, (-0.35, 4.35), tickvals=places, ticktext=names, tickangle=0, tickfont={}, fixedrange=True)
    return {
        "data": with_dead_spot_key(data),
        "layout": layout(look, xaxis=x_axis, yaxis=axis(study.users_name.capitalize(), look, (0, top))),
    }


def against_power(study: Study, table: dict[Column, Sweep], look: Look) -> Json:
    """Draws users against the maximum terminal EIRP, from where the first user closes to where curves level off."""
    hover, ends_dbm, most = f"%{{y:,.0f}} {study.users_name} at %{{x:.1f}} dBm", [study.scenario.terminal_eirp_dbm], 1.0
    curves, marks = [], []
    for column in (*study.columns, *study.pinned_columns):
        dbm, users, is_dead = table[column]
        adopt = [{"terminal_power": "limited", "terminal_eirp_dbm": each} for each in dbm.tolist()]
        curves.append(curve(column, dbm, users * study.scale(column), hover, look, customdata=adopt))
        if len(curves) <= len(study.columns):  # not of the baseline
            ends_dbm += dbm[(users > 0) & ~is_dead][:1].tolist()
            is_dead = thinned(is_dead, 2)
            marks.append(dead_spots(dbm[is_dead], users[is_dead] * study.scale(column), look, size_px=7))
        if users.any():
            ends_dbm += [dbm[users > 0][0], dbm[users >= NEARLY_ALL * users.max()][0] + 3]
            most = max(most, users.max() * study.scale(column))
    data = curves[: len(study.columns)] + (ghosts(curves[len(study.columns) :]) if study.pinned_columns else [])
    if study.scenario.is_limited:
        now = [each.result.users * study.scale(each) for each in study.columns]
        data.append(current_ring(ends_dbm[:1] * len(now), now, look))
    span = max(5 * np.floor(min(ends_dbm) / 5 - 0.2), 0), min(5 * np.ceil(max(ends_dbm) / 5 + 0.2), 70)
    x_axis = axis("Maximum terminal EIRP (dBm)", look, (float(span[0]), float(span[1])))
    y_axis = axis(study.users_name.capitalize(), look, (0, round_up(1.1 * most)))
    return {"data": with_dead_spot_key(data + marks), "layout": layout(look, xaxis=x_axis, yaxis=y_axis)}

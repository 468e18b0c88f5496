"""Capacity against what the antenna pays for it."""

import math

import numpy as np

from engine import Scenario, aperture_sweep, best_aperture, frontier
from engine.antennas.designs import is_heavy
from engine.arrays import FloatArray
from engine.cache import Pending
from engine.studies.sweeps import TradePoint, frontier_floors_db

from ..state.columns import Column
from ..state.study import Study
from ..text import words
from ..text.naming import metres
from .adopting import SoFar, adopting, baseline_ring, current_ring, dotted, so_far
from .style import MOST_NUMBERED, MUTED, Json, Look, Slot, axis, curve, ghosts, label, layout, level, points, round_up

_LOWEST_SHOWN_DB = -16.0


def wants_frontier(study: Study) -> bool:
    """On a large array it takes a while, so there it waits to be asked for."""
    return study.view.frontier == "on" or (study.view.frontier == "auto" and not is_heavy(study.scenario, "optimised"))


def single_points(study: Study) -> list[Column]:
    """The designs that have no curve of their own on the chart."""
    own = [each for each in study.columns if each.key not in ("tapered", "optimised")]
    return own + [study.live("shaped")] * (wants_frontier(study) and "shaped" not in study.scenario.designs)


def frontier_so_far(study: Study) -> SoFar[TradePoint]:
    if not wants_frontier(study):
        return SoFar([])
    try:
        count = len(frontier_floors_db(study.scenario))
    except Pending as pending:
        return SoFar([], pending)
    return so_far(frontier(study.scenario), count, "Optimising the frontier's points")


def _swept(study: Study, scenario: Scenario) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Apertures, users in the study's measure (NaN where a hole leaves none) and worst margins."""
    sweep = aperture_sweep(scenario)
    users = np.where(sweep.has_hole & (sweep.users == 0), np.nan, sweep.users)
    return sweep.aperture_wavelengths, users * study.scale(Column.live(scenario, "tapered")), sweep.worst_margin_db


def _places(study: Study, columns: list[Column]) -> tuple[list[float], list[float]]:
    return [each.result.worst_margin_db for each in columns], [
        each.result.users * study.scale(each) for each in columns
    ]


def capacity_against_margin(study: Study, look: Look) -> Json:
    scenario, tapered, optimised = study.scenario, study.live("tapered"), study.live("optimised")
    at = f"%{{y:,.0f}} {study.users_name}<br>worst margin %{{x:.1f}} dB"
    apertures, swept_users, swept_db = _swept(study, scenario)
    steps = [adopting(study, tapered, aperture_wavelengths=each) for each in apertures.tolist()]
    hover = f"%{{customdata.aperture_wavelengths}} λ: {at}"
    more: Json = dotted(tapered, look) | {"name": "Tapered, by aperture", "customdata": steps}
    data = [curve(tapered, swept_db, swept_users, hover, look, **more)]
    found = frontier_so_far(study).found
    if not found and optimised in study.columns:
        found = [TradePoint(scenario.min_margin_db, optimised.result.users, optimised.result.worst_margin_db)]
    margins_db, users = (
        [each.worst_margin_db for each in found],
        [each.users * study.scale(optimised) for each in found],
    )
    steps = [adopting(study, optimised, min_margin_db=point.setting) for point in found]
    more = dotted(optimised, look) | {"name": "Optimised, by floor", "customdata": steps}
    data.append(curve(optimised, margins_db, users, at, look, **more))
    for column in single_points(study):
        more = {"hovertemplate": f"{at}<extra>%{{fullData.name}}</extra>", "customdata": [adopting(study, column)]}
        data.append(points(column, *_places(study, [column]), look, showlegend=True, **more))
    current = [each for each in study.columns if each.result.users]
    sides = ["bottom left" if each.key == "tapered" else "top center" for each in current]
    text = {
        "mode": "markers" + "+text" * (len(current) <= MOST_NUMBERED),
        "text": [f"<b>{study.users(each):,}</b>" for each in current],
    }
    x, y = _places(study, current)
    data.append(current_ring(x, y, look, **text, textposition=sides))
    pinned_x, pinned_y = _places(study, study.pinned_columns)
    if study.baseline:
        _, pinned_users, pinned_db = _swept(study, study.baseline.scenario)
        data += [*ghosts([curve(tapered, pinned_db, pinned_users, at, look)]), baseline_ring(pinned_x, pinned_y, look)]
    floor_db = scenario.min_margin_db
    right_db = max(0, floor_db, *x, *pinned_x, *margins_db, *swept_db) + 0.5
    left_db = min([max(_LOWEST_SHOWN_DB, swept_db.min()), -10, *x]) - 0.5
    top = round_up(1.1 * max(1, *np.nan_to_num(swept_users), *users, *y, *pinned_y))
    mark = label("margin floor", floor_db, 0, "x", xanchor="left", yanchor="bottom", font={"color": MUTED})
    return {
        "data": data,
        "layout": layout(
            look,
            xaxis=axis("Worst margin to the isoflux target (dB)", look, (float(left_db), float(right_db))),
            yaxis=axis(study.users_name.capitalize(), look, (0, top)),
            shapes=[level(floor_db, "y", "x")],
            annotations=[mark],
        ),
    }


def frontier_words(study: Study) -> str:
    if not (found := frontier_so_far(study).finished()):
        return "Up and right is better. The optimiser's frontier is left out until you ask for it."
    scale = study.scale(study.live("optimised"))
    if study.scenario.is_limited:
        best = max(found, key=lambda point: point.users)
        users = f"{math.floor(best.users) * scale:,} {study.users_name}"
        why = "They minimise interference alone, so under that their weak edges cost users."
        return f"Optimised beams carry most with a floor of {words.margin(best.setting)}: {users}. {why}"
    reach = f"{words.margin(found[0].worst_margin_db)} with {math.floor(found[0].users) * scale:,} {study.users_name}"
    return f"Up and right is better. Optimised beams reach {reach}."


def against_aperture(study: Study, look: Look) -> Json:
    scenario, tapered = study.scenario, study.live("tapered")
    apertures, users, margins_db = _swept(study, scenario)
    at, is_limited = f"%{{y:,.0f}} {study.users_name} at %{{x:.2f}} λ", scenario.is_limited
    adopt = {"customdata": [adopting(study, tapered, aperture_wavelengths=a) for a in apertures.tolist()]}
    kept = [each for each in study.columns if each.design == "tapered" and each.index is not None]
    here = [each.scenario.aperture_wavelengths for each in (tapered, *kept)]
    here_db, here_users = _places(study, [tapered, *kept])
    upper = [curve(tapered, apertures, users, at, look, **adopt), current_ring(here[:1], here_users[:1], look)]
    lower = [curve(tapered, apertures, margins_db, "%{y:.1f} dB at %{x:.2f} λ", look, **adopt)]
    lower.append(current_ring(here[:1], here_db[:1], look))
    for index, column in enumerate(kept, start=1):
        more = {"showlegend": True, "customdata": [adopting(study, column)], "hovertemplate": "%{x} λ"}
        upper.append(points(column, [here[index]], [here_users[index]], look, **more))
        lower.append(points(column, [here[index]], [here_db[index]], look, **more))
    if best := best_aperture(scenario):
        name = "Best" if is_limited else "Best for the floor"
        star = points(tapered, [best.setting], [best.users * study.scale(tapered)], look, name=name, showlegend=True)
        star["marker"] |= {"symbol": "star", "size": look.px(15)}
        step = adopting(study, tapered, aperture_wavelengths=best.setting)
        upper.append(star | {"hovertemplate": f"{at}<extra></extra>", "customdata": [step]})
    most = np.nan_to_num(users).max()
    if study.baseline:
        pinned, pinned_users, pinned_db = _swept(study, study.baseline.scenario)
        upper += ghosts([curve(tapered, pinned, pinned_users, at, look)])
        lower += ghosts([curve(tapered, pinned, pinned_db, "%{y:.1f} dB at %{x:.2f} λ", look)])
        most = max(most, np.nan_to_num(pinned_users).max())
    span, floor_db = (min(float(apertures[0]), *here), max(float(apertures[-1]), *here)), scenario.min_margin_db
    shapes = [level(floor_db, "x2", "y2")] * (not is_limited)
    notes = [label("margin floor", 0.78, floor_db, "paper", "y2", yanchor="bottom", font={"color": MUTED})] * len(
        shapes
    )
    if (has_hole := aperture_sweep(scenario).has_hole).any():
        first = int(has_hole.argmax())
        start = float(apertures[max(first - 1, 0) : first + 1].mean())
        box = {"type": "rect", "xref": "x", "x0": start, "x1": span[1], "yref": "paper", "y0": 0, "y1": 1}
        shapes.append(box | {"fillcolor": "rgba(91,102,117,0.13)", "line": {"width": 0}})
        notes.append(label("coverage hole", (start + span[1]) / 2, 0.72, "x", textangle=-90, font={"color": MUTED}))
    lowest_db = min(max(float(margins_db.min()), -30), *here_db, floor_db - 1)
    above, below = Slot("", (0, 1), (0.47, 1)), Slot("2", (0, 1), (0, 0.41))
    settings = layout(look, shapes=shapes, annotations=notes)
    settings |= above.axes(
        axis("", look, span, showticklabels=False),
        axis(study.users_name.capitalize(), look, (0, round_up(1.1 * max(1, most, *here_users)))),
    )
    settings |= below.axes(
        axis("Beam aperture (λ)", look, span, matches="x"),
        axis("Worst margin (dB)", look, (lowest_db, max(float(margins_db.max()), floor_db, *here_db) + 6)),
    )
    data = above.holding(upper) + below.holding([trace | {"showlegend": False} for trace in lower])
    return {"data": data, "layout": settings}


def best_aperture_words(study: Study) -> str:
    scenario = study.scenario
    floor, is_limited = words.margin(scenario.min_margin_db), scenario.is_limited
    if best := best_aperture(scenario):
        users = f"{math.floor(best.users) * study.scale(study.live('tapered')):,} {study.users_name}"
        most = f"{best.setting:g} λ ({metres(scenario, best.setting)}) carries most: {users}"
        if is_limited:
            return f"{most}, at a worst margin of {words.margin(best.worst_margin_db)}."
        return f"With a margin of {floor} or better, {most}."
    if is_limited:
        return "No aperture closes the link."
    sweep = aperture_sweep(scenario)
    peak = sweep.worst_margin_db.argmax()
    return (
        f"No aperture meets the {floor} floor. The nearest is "
        f"{words.margin(sweep.worst_margin_db[peak])}, at {sweep.aperture_wavelengths[peak]:g} λ."
    )

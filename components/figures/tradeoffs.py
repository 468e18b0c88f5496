"""Capacity against what the antenna pays for it. A point's `customdata` holds the edits that adopt it."""

from typing import NamedTuple

import numpy as np

from engine import DesignResult, Scenario, aperture_sweep, best_aperture, evaluate, frontier
from engine.antennas.designs import is_heavy
from engine.cache import Pending
from engine.studies.sweeps import TradePoint, frontier_floors_db

from ..state.study import Study
from ..text import words
from .style import INK, MUTED, PENS, Json, Look, Slot, axis, curve, label, layout, level, points, round_up

_LOWEST_SHOWN_DB = -16.0


class Frontier(NamedTuple):
    found: list[TradePoint]
    pending: Pending | None


def wants_frontier(study: Study) -> bool:
    """On a large array it takes minutes, so there it waits to be asked for."""
    return study.view.frontier == "on" or (study.view.frontier == "auto" and not is_heavy(study.scenario, "optimised"))


def single_points(study: Study) -> dict[str, DesignResult]:
    """The designs that have no curve of their own on the chart."""
    shaped = evaluate(study.scenario.replace(designs="shaped")).designs if wants_frontier(study) else {}
    return {name: each for name, each in (shaped | study.results).items() if name in ("shaped", "imported")}


def frontier_so_far(study: Study) -> Frontier:
    if not wants_frontier(study):
        return Frontier([], None)
    scenario = study.scenario
    found: list[TradePoint] = []
    floors: list[float] = []
    try:
        floors = frontier_floors_db(scenario)
        for point in frontier(scenario):
            found.append(point)  # one by one, so that they outlast a Pending
    except Pending as pending:
        if not floors:
            return Frontier(found, pending)
        label = f"Optimising point {len(found) + 1} of {len(floors)} on the frontier"
        return Frontier(found, Pending(label, (len(found) + pending.fraction) / len(floors)))
    return Frontier(found, None)


def adopting(scenario: Scenario, design: str, **edits: float) -> Json:
    designs = scenario.designs if design in scenario.designs else (*scenario.designs, design)
    return {"designs": designs, **edits}


def current_ring(x: list[float], y: list[float], look: Look, **more: object) -> Json:
    marker = {"symbol": "circle-open", "size": look.px(17), "color": INK, "line": {"width": 1.6}}
    trace = {"type": "scatter", "mode": "markers", "name": "Current", "x": x, "y": y, "marker": marker}
    return trace | {"hoverinfo": "skip", "cliponaxis": False, "legendgroup": "current", "legendrank": 2000} | more


def _dotted(design: str, look: Look) -> Json:
    marker = {"color": PENS[design].colour, "symbol": PENS[design].symbol, "size": look.px(5)}
    return {"mode": "lines+markers", "marker": marker}


def capacity_against_margin(study: Study, look: Look) -> Json:
    scenario, sweep = study.scenario, aperture_sweep(study.scenario)
    at = "%{y:.0f} users per cell<br>worst margin %{x:.1f} dB"
    usable = ~sweep.has_hole
    data = [
        curve(
            "tapered",
            sweep.worst_margin_db[usable],
            sweep.users[usable],
            f"%{{customdata.aperture_wavelengths}} λ: {at}",
            look,
            **_dotted("tapered", look),
            name="Tapered, by aperture",
            customdata=[
                adopting(scenario, "tapered", aperture_wavelengths=a)
                for a in sweep.aperture_wavelengths[usable].tolist()
            ],
        )
    ]
    found = frontier_so_far(study).found
    if not found and (own := study.results.get("optimised")):
        found = [TradePoint(scenario.min_margin_db, own.users, own.worst_margin_db)]
    margins_db, users = [point.worst_margin_db for point in found], [point.users for point in found]
    data.append(
        curve(
            "optimised",
            margins_db,
            users,
            at,
            look,
            **_dotted("optimised", look),
            name="Optimised, by floor",
            customdata=[adopting(scenario, "optimised", min_margin_db=point.setting) for point in found],
        )
    )
    for design, result in single_points(study).items():
        more = {"hovertemplate": f"{at}<extra></extra>", "customdata": [adopting(scenario, design)]}
        data.append(points(design, [result.worst_margin_db], [result.users], look, showlegend=True, **more))
    current = [result for result in study.results.values() if result.users]
    sides = ["bottom left" if name == "tapered" else "top center" for name, each in study.results.items() if each.users]
    text = {"mode": "markers+text", "text": [f"<b>{each.users_per_cell:,}</b>" for each in current]}
    x, y = [each.worst_margin_db for each in current], [each.users for each in current]
    data.append(current_ring(x, y, look, **text, textposition=sides))
    floor_db = scenario.min_margin_db
    right_db = max(0, floor_db, *x, *margins_db, *sweep.worst_margin_db) + 0.5
    left_db = min([max(_LOWEST_SHOWN_DB, sweep.worst_margin_db.min()), -10, *x]) - 0.5
    return {
        "data": data,
        "layout": layout(
            look,
            xaxis=axis("Worst margin to the isoflux target (dB)", look, (float(left_db), float(right_db))),
            yaxis=axis("Users per cell", look, (0, round_up(1.1 * max(1, *sweep.users, *users, *y)))),
            shapes=[level(floor_db, "y", "x")],
            annotations=[
                label("margin floor", floor_db, 0, "x", xanchor="right", yanchor="bottom", font={"color": MUTED})
            ],
        ),
    }


def against_aperture(study: Study, look: Look) -> Json:
    scenario, sweep = study.scenario, aperture_sweep(study.scenario)
    apertures, now = (
        sweep.aperture_wavelengths,
        evaluate(scenario.replace(designs="tapered")).designs["tapered"],
    )
    adopt = {"customdata": [adopting(scenario, "tapered", aperture_wavelengths=a) for a in apertures.tolist()]}
    above, below = Slot("", (0, 1), (0.47, 1)), Slot("2", (0, 1), (0, 0.41))
    here, best = [scenario.aperture_wavelengths], best_aperture(scenario)
    users = np.where(sweep.has_hole, np.nan, sweep.users)
    data = above.holding(
        [
            curve("tapered", apertures, users, "%{y:.0f} users per cell at %{x:.2f} λ", look, **adopt),
            current_ring(here, [now.users], look),
        ]
    ) + below.holding(
        [
            curve(
                "tapered",
                apertures,
                sweep.worst_margin_db,
                "%{y:.1f} dB at %{x:.2f} λ",
                look,
                showlegend=False,
                **adopt,
            ),
            current_ring(here, [now.worst_margin_db], look, showlegend=False),
        ]
    )
    if best:
        star = points("tapered", [best.setting], [best.users], look, name="Best for the floor", showlegend=True)
        star["marker"] |= {"symbol": "star", "size": look.px(15)}
        star["hovertemplate"] = "%{y:.0f} users per cell at %{x:.2f} λ<extra></extra>"
        data.append(star | {"customdata": [adopting(scenario, "tapered", aperture_wavelengths=best.setting)]})
    span = min(float(apertures[0]), *here), max(float(apertures[-1]), *here)
    floor_db = scenario.min_margin_db
    shapes = [level(floor_db, "x2", "y2")]
    notes = [label("margin floor", 0.78, floor_db, "paper", "y2", yanchor="bottom", font={"color": MUTED})]
    if sweep.has_hole.any():
        first = int(sweep.has_hole.argmax())
        start = float(apertures[max(first - 1, 0) : first + 1].mean())
        box = {"type": "rect", "xref": "x", "x0": start, "x1": span[1], "yref": "paper", "y0": 0, "y1": 1}
        shapes.append(box | {"fillcolor": "rgba(91,102,117,0.13)", "line": {"width": 0}})
        notes.append(label("coverage hole", (start + span[1]) / 2, 0.72, "x", textangle=-90, font={"color": MUTED}))
    margin_span = (
        min(max(float(sweep.worst_margin_db.min()), -30), now.worst_margin_db, floor_db - 1),
        max(float(sweep.worst_margin_db.max()), floor_db) + 6,
    )
    settings = layout(look, shapes=shapes, annotations=notes)
    settings |= above.axes(
        axis("", look, span, showticklabels=False),
        axis("Users per cell", look, (0, round_up(1.1 * max(1, *sweep.users)))),
    )
    settings |= below.axes(
        axis("Beam aperture (λ)", look, span, matches="x"), axis("Worst margin (dB)", look, margin_span)
    )
    return {"data": data, "layout": settings}


def best_aperture_words(scenario: Scenario) -> str:
    floor = words.margin(scenario.min_margin_db)
    if best := best_aperture(scenario):
        return (
            f"With a margin of {floor} or better, {best.setting:g} λ carries most: {int(best.users):,} users per cell."
        )
    sweep = aperture_sweep(scenario)
    peak = sweep.worst_margin_db.argmax()
    return (
        f"No aperture meets the {floor} floor. The nearest is "
        f"{words.margin(sweep.worst_margin_db[peak])}, at {sweep.aperture_wavelengths[peak]:g} λ."
    )

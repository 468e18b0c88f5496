"""The chart of tapered beams against their aperture: capacity above, and coverage below."""

from collections.abc import Sequence

from ...kit.figures.adopting import adopting, current_ring
from ...kit.figures.marks import with_dead_spot_key
from ...kit.figures.style import MUTED, Json, Look, Slot, axis, curve, ghosts, label, layout, level, points, round_up
from ...kit.state.study import Study
from ...kit.text.coverage import measure_of
from ..state.antenna_tradeoffs import Apertures, Point, hole_spans
from .antenna_points import capacities, capacity_curve, coverages, dead_spot_marks, hints

_LOWEST_SHOWN_DB = -30.0
_ABOVE, _BELOW = Slot("", (0, 1), (0.47, 1)), Slot("2", (0, 1), (0, 0.41))


def _star(study: Study, best: Point, look: Look) -> Json:
    """Returns the trace that marks the best aperture."""
    name = "Best for the gain floor" if measure_of(study.scenario).is_against_target else "Best"
    star = points(best.column, [best.setting], capacities(study, [best]), look, name=name, showlegend=True)
    star["marker"] |= {"symbol": "star", "size": look.px(15)}
    step = adopting(study, best.column, aperture_wavelengths=best.setting)
    return star | hints(study, [best], "λ") | {"customdata": [step]}


def _guides(study: Study, antennas: Sequence[Point]) -> Json:
    """Returns the layout's shapes and notes: the limit on coverage, and a band over each coverage hole."""
    measure, holes, muted = measure_of(study.scenario), hole_spans(antennas), {"color": MUTED}
    limit = measure.limit(study.scenario)
    shapes = [level(limit, "x2", "y2")]
    notes = [label(measure.limit_name, 0.01, limit, "paper", "y2", xanchor="left", yanchor="bottom", font=muted)]
    for start, end in holes:
        box = {"type": "rect", "xref": "x", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append(box | {"fillcolor": "rgba(91,102,117,0.13)", "line": {"width": 0}})
    if holes:
        start, end = max(holes, key=lambda hole: hole[1] - hole[0])
        notes.append(label("coverage hole", (start + end) / 2, 0.75, "x", textangle=-90, font=muted))
    return {"shapes": shapes, "annotations": notes}


def against_aperture(study: Study, table: Apertures, look: Look) -> Json:
    """Draws the sweep, with a ring at the aperture in the controls and a point for each tapered candidate."""
    (present, *kept), shown, measure = table.own, [*table.swept, *table.own], measure_of(study.scenario)
    apertures = [each.setting for each in table.swept]
    adopt = hints(study, table.swept, "λ")
    adopt["customdata"] = [adopting(study, present.column, aperture_wavelengths=each) for each in apertures]
    upper, lower = list[Json](), list[Json]()
    for traces, heights, along, hover in (
        (upper, capacities, capacity_curve, "%{y:,.0f} at %{x:.2f} λ"),
        (lower, coverages, coverages, "%{x:.2f} λ"),
    ):
        traces.append(curve(present.column, apertures, along(study, table.swept), "", look) | adopt)
        traces.append(current_ring([present.setting], heights(study, [present]), look))
        for each in kept:
            more = hints(study, [each], "λ") | {"showlegend": True, "customdata": [adopting(study, each.column)]}
            traces.append(points(each.column, [each.setting], heights(study, [each]), look, **more))
        if table.pinned:
            x, y = [each.setting for each in table.pinned], along(study, table.pinned)
            traces += ghosts([curve(table.pinned[0].column, x, y, hover, look)])
    if table.best:
        upper.append(_star(study, table.best, look))
    every_aperture = [each.setting for each in shown]
    upper.append(dead_spot_marks(every_aperture, capacities(study, shown), shown, look))

    span = min(every_aperture), max(every_aperture)
    most = max(capacities(study, shown + table.pinned))
    covered_span: tuple[float, float] = 0, 105
    if measure.is_against_target:
        swept_db, own_db = coverages(study, table.swept), coverages(study, table.own)
        floor_db = measure.limit(study.scenario)
        lowest_db = min(max(min(swept_db), _LOWEST_SHOWN_DB), *own_db, floor_db - 1)
        covered_span = lowest_db, max(*swept_db, floor_db, *own_db) + 6
    settings = layout(look, **_guides(study, table.swept))
    settings |= _ABOVE.axes(
        axis("", look, span, showticklabels=False),
        axis(study.users_name.capitalize(), look, (0, round_up(1.1 * max(1, most)))),
    )
    settings |= _BELOW.axes(
        axis("Aperture diameter (λ)", look, span, matches="x"),
        axis(f"{measure.name} ({measure.unit})", look, covered_span),
    )
    data = _ABOVE.holding(upper) + _BELOW.holding([trace | {"showlegend": False} for trace in lower])
    return {"data": with_dead_spot_key(data), "layout": settings}

"""The chart of tapered beams against their aperture: capacity above, and coverage below."""

from collections.abc import Sequence

import numpy as np

from engine.antennas.tapered import TAPERED

from ...kit.figures.adopting import adopting, current_ring
from ...kit.figures.marks import with_dead_spot_key
from ...kit.figures.style import MUTED, Json, Look, Slot, axis, curve, ghosts, label, layout, level, points, round_up
from ...kit.state.study import Study
from ..state.antenna_tradeoffs import Point, best_tapered, hole_spans, swept
from .antenna_points import capacities, coverage_axis, coverages, coverages_and_capacities, dead_spot_marks, hints

_LOWEST_SHOWN_DB = -30.0
_ABOVE, _BELOW = Slot("", (0, 1), (0.47, 1)), Slot("2", (0, 1), (0, 0.41))


def _star(study: Study, best: Point, look: Look) -> Json:
    """Returns the trace that marks the best aperture."""
    tapered = study.live(TAPERED.name)
    name = "Best" if study.scenario.is_limited else "Best for the gain floor"
    star = points(tapered, [best.setting], capacities(study, tapered, [best]), look, name=name, showlegend=True)
    star["marker"] |= {"symbol": "star", "size": look.px(15)}
    step = adopting(study, tapered, aperture_wavelengths=best.setting)
    return star | hints(study, tapered, [best], "λ") | {"customdata": [step]}


def _guides(study: Study, antennas: Sequence[Point]) -> Json:
    """Returns the layout's shapes and notes: the limit on coverage, and a band over each coverage hole."""
    coverage, holes, muted = coverage_axis(study.scenario), hole_spans(antennas), {"color": MUTED}
    shapes = [level(coverage.limit, "x2", "y2")]
    notes = [
        label(coverage.limit_name, 0.01, coverage.limit, "paper", "y2", xanchor="left", yanchor="bottom", font=muted)
    ]
    for start, end in holes:
        box = {"type": "rect", "xref": "x", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append(box | {"fillcolor": "rgba(91,102,117,0.13)", "line": {"width": 0}})
    if holes:
        start, end = max(holes, key=lambda hole: hole[1] - hole[0])
        notes.append(label("coverage hole", (start + end) / 2, 0.75, "x", textangle=-90, font=muted))
    return {"shapes": shapes, "annotations": notes}


def against_aperture(study: Study, look: Look) -> Json:
    """Draws the sweep, with a ring at the aperture in the controls and a point for each tapered candidate."""
    tapered, antennas, coverage = study.live(TAPERED.name), swept(study.scenario), coverage_axis(study.scenario)
    apertures = [each.setting for each in antennas]
    users, covered = capacities(study, tapered, antennas), coverages(study, antennas)
    adopt = hints(study, tapered, antennas, "λ")
    adopt["customdata"] = [adopting(study, tapered, aperture_wavelengths=each) for each in apertures]

    # The lists named `own` hold the design in the controls, and then the candidates.
    kept = [each for each in study.columns if each.kind is TAPERED and each.index is not None]
    own_apertures = [each.scenario.aperture_wavelengths for each in (tapered, *kept)]
    own_covered, own_users = coverages_and_capacities(study, [tapered, *kept])

    upper, lower = list[Json](), list[Json]()
    for traces, y, own_y in ((upper, users, own_users), (lower, covered, own_covered)):
        traces += [curve(tapered, apertures, y, "", look) | adopt, current_ring(own_apertures[:1], own_y[:1], look)]
        for column, aperture, value in zip(kept, own_apertures[1:], own_y[1:], strict=True):
            more = hints(study, column, [Point.of(column, aperture)], "λ")
            more |= {"showlegend": True, "customdata": [adopting(study, column)]}
            traces.append(points(column, [aperture], [value], look, **more))
    if best := best_tapered(study):
        upper.append(_star(study, best, look))
    shown = [*antennas, *map(Point.of, (tapered, *kept))]
    upper.append(dead_spot_marks(apertures + own_apertures, users + own_users, shown, look))

    most = np.nan_to_num(users).max()
    if study.baseline:
        pinned, before = swept(study.baseline.scenario), study.baseline.live(TAPERED.name)
        pinned_apertures, pinned_users = [each.setting for each in pinned], capacities(study, before, pinned)
        upper += ghosts([curve(before, pinned_apertures, pinned_users, "%{y:,.0f} at %{x:.2f} λ", look)])
        lower += ghosts([curve(before, pinned_apertures, coverages(study, pinned), "%{x:.2f} λ", look)])
        most = max(most, np.nan_to_num(pinned_users).max())

    span = min(apertures[0], *own_apertures), max(apertures[-1], *own_apertures)
    covered_span: tuple[float, float] = 0, 105
    if not study.scenario.is_limited:
        lowest_db = min(max(min(covered), _LOWEST_SHOWN_DB), *own_covered, coverage.limit - 1)
        covered_span = lowest_db, max(*covered, coverage.limit, *own_covered) + 6
    settings = layout(look, **_guides(study, antennas))
    settings |= _ABOVE.axes(
        axis("", look, span, showticklabels=False),
        axis(study.users_name.capitalize(), look, (0, round_up(1.1 * max(1, most, *own_users)))),
    )
    settings |= _BELOW.axes(
        axis("Aperture diameter (λ)", look, span, matches="x"), axis(coverage.title, look, covered_span)
    )
    data = _ABOVE.holding(upper) + _BELOW.holding([trace | {"showlegend": False} for trace in lower])
    return {"data": with_dead_spot_key(data), "layout": settings}

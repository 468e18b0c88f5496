"""The chart of capacity against what the antenna pays for it in coverage."""

from engine.antennas.optimised import OPTIMISED

from ...kit.figures.adopting import adopting, baseline_ring, current_ring, dotted
from ...kit.figures.marks import with_dead_spot_key
from ...kit.figures.style import (
    HALO,
    MOST_NUMBERED,
    MUTED,
    PENS,
    Json,
    Look,
    axis,
    curve,
    ghosts,
    label,
    layout,
    level,
    points,
    round_up,
)
from ...kit.state.study import Study
from ...kit.text.coverage import measure_of
from ..state.antenna_tradeoffs import Frontier, Point
from .antenna_points import capacities, capacity_curve, coverages, dead_spot_marks, hints

_LOWEST_SHOWN_DB = -16.0


def capacity_against_coverage(study: Study, table: Frontier, look: Look) -> Json:
    """Draws a curve each for tapered and optimised beams, a point for every other design, and rings on those shown."""
    measure, tapered, data = measure_of(study.scenario), table.tapered[0].column, []

    def placed(antennas: list[Point]) -> tuple[list[float], list[float]]:
        return coverages(study, antennas), capacities(study, antennas)

    for column, antennas, name, field, unit in (
        (tapered, table.tapered, "Tapered, by aperture", "aperture_wavelengths", "λ"),
        (study.live(OPTIMISED.name), table.optimised.found, "Optimised, by gain floor", "min_margin_db", "dB floor"),
    ):
        steps = [adopting(study, column, **{field: each.setting}) for each in antennas]
        more = dotted(column, look) | hints(study, antennas, unit) | {"name": name, "customdata": steps}
        data.append(curve(column, coverages(study, antennas), capacity_curve(study, antennas), "", look) | more)
    for each in table.singles:
        more = hints(study, [each]) | {"customdata": [adopting(study, each.column)], "showlegend": True}
        data.append(points(each.column, *placed([each]), look) | more)
    every = [*table.tapered, *table.optimised.found, *table.singles]

    current = [each for each in study.columns if each.result.users]
    # The tapered curve climbs from the lower right against gain margin, and from the lower left against peak outage.
    off_the_curve = "bottom left" if measure.is_higher_better else "top left"
    numbers: Json = {
        "mode": "markers+text" if len(current) <= MOST_NUMBERED else "markers",
        "text": [f"<b>{study.users(each):,}</b>" for each in current],
        "textfont": {"color": [PENS[each.pen].colour for each in current], "shadow": HALO},
        "textposition": [off_the_curve if each == tapered else "top center" for each in current],
    }
    now, before = [Point.of(each) for each in current], [Point.of(each) for each in study.pinned_columns]
    data.append(current_ring(*placed(now), look, **numbers))
    if table.pinned:
        x, y = coverages(study, table.pinned), capacity_curve(study, table.pinned)
        data += ghosts([curve(table.pinned[0].column, x, y, "%{y:,.0f}", look)])
        data.append(baseline_ring(*placed(before), look))
    data.append(dead_spot_marks(*placed(every), every, look))

    limit, span, (every_x, every_y) = measure.limit(study.scenario), (0.0, 102.0), placed([*every, *now, *before])
    if measure.is_against_target:
        lowest_db = min([max(_LOWEST_SHOWN_DB, min(coverages(study, every))), -10, *coverages(study, now)])
        span = lowest_db - 0.5, max(0, limit, *every_x) + 0.5
    top = round_up(1.1 * max(1, *every_y))
    beside_limit: Json = {"xanchor": "left", "yanchor": "bottom", "font": {"color": MUTED}}
    settings = layout(
        look,
        xaxis=axis(f"{measure.name} ({measure.unit})", look, span),
        yaxis=axis(study.users_name.capitalize(), look, (0, top)),
        shapes=[level(limit, "y", "x")],
        annotations=[label(measure.limit_name, limit, 0, "x", **beside_limit)],
    )
    return {"data": with_dead_spot_key(data), "layout": settings}

"""The chart of capacity against what the antenna pays for it in coverage."""

import numpy as np

from engine.antennas.optimised import OPTIMISED
from engine.antennas.tapered import TAPERED

from ...kit.figures.adopting import adopting, baseline_ring, current_ring, dotted
from ...kit.figures.marks import with_dead_spot_key
from ...kit.figures.style import (
    MOST_NUMBERED,
    MUTED,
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
from ..state.antenna_tradeoffs import Point, optimised_points, single_points, swept
from .antenna_points import capacities, coverage_axis, coverages, coverages_and_capacities, dead_spot_marks, hints

_LOWEST_SHOWN_DB = -16.0


def capacity_against_coverage(study: Study, look: Look) -> Json:
    """Draws a curve each for tapered and optimised beams, a point for every other design, and rings on those shown."""
    scenario, coverage = study.scenario, coverage_axis(study.scenario)
    data, marks, every_x, every_y = [], [], list[float](), list[float]()
    for kind, antennas, name, field, unit in (
        (TAPERED, swept(scenario), "Tapered, by aperture", "aperture_wavelengths", "λ"),
        (OPTIMISED, optimised_points(study), "Optimised, by gain floor", "min_margin_db", "dB floor"),
    ):
        column = study.live(kind.name)
        x, y = coverages(study, antennas), capacities(study, column, antennas)
        steps = [adopting(study, column, **{field: each.setting}) for each in antennas]
        more = dotted(column, look) | hints(study, column, antennas, unit) | {"name": name, "customdata": steps}
        data.append(curve(column, x, y, "", look) | more)
        marks.append(dead_spot_marks(x, y, antennas, look))
        every_x, every_y = every_x + x, every_y + y
    for column in single_points(study):
        x, y = coverages_and_capacities(study, [column])
        more = hints(study, column, [Point.of(column)]) | {"customdata": [adopting(study, column)]}
        data.append(points(column, x, y, look, showlegend=True, **more))
        marks.append(dead_spot_marks(x, y, [Point.of(column)], look))
        every_x, every_y = every_x + x, every_y + y

    current = [each for each in study.columns if each.result.users]
    # The tapered curve climbs from the lower left against peak outage, and from the lower right against gain margin.
    off_the_curve = "top left" if scenario.is_limited else "bottom left"
    numbers = {
        "mode": "markers+text" if len(current) <= MOST_NUMBERED else "markers",
        "text": [f"<b>{study.users(each):,}</b>" for each in current],
        "textposition": [off_the_curve if each.key == TAPERED.name else "top center" for each in current],
    }
    x, y = coverages_and_capacities(study, current)
    data.append(current_ring(x, y, look, **numbers))

    pinned_x, pinned_y = coverages_and_capacities(study, study.pinned_columns)
    if study.baseline:
        pinned, before = swept(study.baseline.scenario), study.baseline.live(TAPERED.name)
        data += ghosts([curve(before, coverages(study, pinned), capacities(study, before, pinned), "%{y:,.0f}", look)])
        data.append(baseline_ring(pinned_x, pinned_y, look))

    if scenario.is_limited:
        span = 0.0, 102.0
    else:
        lowest_db = min([max(_LOWEST_SHOWN_DB, min(every_x)), -10, *x])
        span = lowest_db - 0.5, max(0, coverage.limit, *every_x, *x, *pinned_x) + 0.5
    top = round_up(1.1 * max(1, *np.nan_to_num(every_y), *y, *pinned_y))
    beside_limit: Json = {"xanchor": "left", "yanchor": "bottom", "font": {"color": MUTED}}
    settings = layout(
        look,
        xaxis=axis(coverage.title, look, span),
        yaxis=axis(study.users_name.capitalize(), look, (0, top)),
        shapes=[level(coverage.limit, "y", "x")],
        annotations=[label(coverage.limit_name, coverage.limit, 0, "x", **beside_limit)],
    )
    return {"data": with_dead_spot_key(data + marks), "layout": settings}

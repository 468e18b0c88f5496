"""Capacity against what the antenna pays for it in coverage."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from engine import Scenario, aperture_sweep, best_aperture, frontier
from engine.antennas.optimised import is_slow_to_shape
from engine.cache import Pending
from engine.capacity.worst_place import DEAD_OUTAGE
from engine.studies.dead_spots import worst_outage_of
from engine.studies.frontier import frontier_floors_db

from ..state.columns import Column
from ..state.study import Study
from ..text import words
from ..text.naming import metres
from .adopting import SoFar, adopting, baseline_ring, current_ring, dotted, so_far
from .marks import dead_spots, with_dead_spot_key
from .style import MOST_NUMBERED, MUTED, Json, Look, Slot, axis, curve, ghosts, label, layout, level, points, round_up

_LOWEST_SHOWN_DB = -16.0
_LOWEST_BY_APERTURE_DB = -30.0


class Point(NamedTuple):
    """One antenna on a trade-off."""

    setting: float  # the aperture in wavelengths, or the gain floor in dB
    users: float  # per cell, unrounded
    worst_margin_db: float
    worst_place_outage: float
    has_hole: bool = False

    @classmethod
    def of(cls, column: Column, setting: float = math.nan) -> "Point":
        result = column.result
        return cls(setting, result.users, result.worst_margin_db, result.worst_place_outage, result.has_hole)

    @property
    def has_dead_spot(self) -> bool:
        return self.users >= 1 and self.worst_place_outage > DEAD_OUTAGE

    @property
    def is_sound(self) -> bool:
        """Whether it may be recommended."""
        return self.users >= 1 and not self.has_dead_spot


class _Coverage(NamedTuple):
    """The figure that stands for coverage. The gain target ignores the terminal, so under a limit outage counts."""

    is_limited: bool

    @property
    def title(self) -> str:
        return "Worst place's outage (%)" if self.is_limited else "Worst gain margin (dB)"

    def values(self, antennas: Sequence[Point]) -> list[float]:
        return [100 * each.worst_place_outage if self.is_limited else each.worst_margin_db for each in antennas]

    def said(self, point: Point) -> str:
        if self.is_limited:
            return f"{words.outage(point.worst_place_outage)} outage at the worst place"
        return f"a worst gain margin of {words.margin(point.worst_margin_db)}"

    def limit(self, scenario: Scenario) -> tuple[str, float]:
        return ("dead spots", 100 * DEAD_OUTAGE) if self.is_limited else ("gain floor", scenario.min_margin_db)


def _coverage(study: Study) -> _Coverage:
    return _Coverage(study.scenario.is_limited)


def wants_frontier(study: Study) -> bool:
    """On a large array it takes a while, so there it waits to be asked for."""
    return study.view.frontier == "on" or (study.view.frontier == "auto" and not is_slow_to_shape(study.scenario))


def single_points(study: Study) -> list[Column]:
    """The designs that have no curve of their own on the chart."""
    own = [each for each in study.columns if each.key not in ("tapered", "optimised")]
    return own + [study.live("shaped")] * (wants_frontier(study) and "shaped" not in study.scenario.designs)


def frontier_so_far(study: Study) -> SoFar[Point]:
    """The highest floor first."""
    if not wants_frontier(study):
        return SoFar([])
    scenario = study.scenario
    try:
        count = len(frontier_floors_db(scenario))
    except Pending as pending:
        return SoFar([], pending)
    found = (
        Point(*each, worst_outage_of(scenario.replace(min_margin_db=each.setting), "optimised"))
        for each in frontier(scenario)
    )
    return so_far(found, count, "Optimising the frontier's points")


def swept(scenario: Scenario) -> list[Point]:
    sweep = aperture_sweep(scenario)
    arrays = sweep.aperture_wavelengths, sweep.users, sweep.worst_margin_db, sweep.worst_place_outage, sweep.has_hole
    return [Point(*each) for each in zip(*(array.tolist() for array in arrays), strict=True)]


def _users(study: Study, column: Column, antennas: Sequence[Point]) -> list[float]:
    """In the study's measure; NaN where a hole leaves none."""
    return [math.nan if each.has_hole and not each.users else each.users * study.scale(column) for each in antennas]


def _load_words(study: Study, column: Column, point: Point) -> str:
    load = words.counted(math.floor(point.users) * study.scale(column), study.users_name)
    return f"{load}, with {_coverage(study).said(point)}"


def _hints(study: Study, column: Column, antennas: Sequence[Point], unit: str = "") -> Json:
    texts = [
        f"{words.number(each.setting, 2)} {unit}: " * bool(unit)
        + _load_words(study, column, each).replace(", with ", ",<br>with ")
        + "<br><b>Dead spot</b>" * each.has_dead_spot
        for each in antennas
    ]
    return {"hovertext": texts, "hovertemplate": "%{hovertext}<extra>%{fullData.name}</extra>"}


def _places(study: Study, columns: Sequence[Column]) -> tuple[list[float], list[float]]:
    users = [each.result.users * study.scale(each) for each in columns]
    return _coverage(study).values([Point.of(each) for each in columns]), users


def _marked(x: Sequence[float], y: Sequence[float], antennas: Sequence[Point], look: Look) -> Json:
    is_dead = np.array([each.has_dead_spot for each in antennas], dtype=bool)
    return dead_spots(np.array(x)[is_dead], np.array(y)[is_dead], look)


def _optimised_points(study: Study) -> list[Point]:
    optimised = study.live("optimised")
    own = [Point.of(optimised, study.scenario.min_margin_db)] if optimised in study.columns else []
    return frontier_so_far(study).found or own


def frontier_heading(study: Study) -> str:
    return f"Capacity against the worst {'place' if study.scenario.is_limited else 'gain margin'}"


def capacity_against_coverage(study: Study, look: Look) -> Json:
    scenario, coverage = study.scenario, _coverage(study)
    data, marks, every_x, every_y = [], [], list[float](), list[float]()
    for design, antennas, name, field, unit in (
        ("tapered", swept(scenario), "Tapered, by aperture", "aperture_wavelengths", "λ"),
        ("optimised", _optimised_points(study), "Optimised, by gain floor", "min_margin_db", "dB floor"),
    ):
        column = study.live(design)
        x, y = coverage.values(antennas), _users(study, column, antennas)
        steps = [adopting(study, column, **{field: each.setting}) for each in antennas]
        more = dotted(column, look) | _hints(study, column, antennas, unit) | {"name": name, "customdata": steps}
        data.append(curve(column, x, y, "", look) | more)
        marks.append(_marked(x, y, antennas, look))
        every_x, every_y = every_x + x, every_y + y
    for column in single_points(study):
        x, y = _places(study, [column])
        more = _hints(study, column, [Point.of(column)]) | {"customdata": [adopting(study, column)]}
        data.append(points(column, x, y, look, showlegend=True, **more))
        marks.append(_marked(x, y, [Point.of(column)], look))
        every_x, every_y = every_x + x, every_y + y
    current = [each for each in study.columns if each.result.users]
    text = {
        "mode": "markers" + "+text" * (len(current) <= MOST_NUMBERED),
        "text": [f"<b>{study.users(each):,}</b>" for each in current],
        "textposition": ["bottom left" if each.key == "tapered" else "top center" for each in current],
    }
    (x, y), (pinned_x, pinned_y) = _places(study, current), _places(study, study.pinned_columns)
    data.append(current_ring(x, y, look, **text))
    if study.baseline:
        pinned, before = swept(study.baseline.scenario), study.baseline.live("tapered")
        data += ghosts([curve(before, coverage.values(pinned), _users(study, before, pinned), "%{y:,.0f}", look)])
        data.append(baseline_ring(pinned_x, pinned_y, look))
    name, limit = coverage.limit(scenario)
    if coverage.is_limited:
        span = 0.0, 102.0
    else:
        span = min([max(_LOWEST_SHOWN_DB, min(every_x)), -10, *x]) - 0.5, max(0, limit, *every_x, *x, *pinned_x) + 0.5
    top = round_up(1.1 * max(1, *np.nan_to_num(every_y), *y, *pinned_y))
    settings = layout(
        look,
        xaxis=axis(coverage.title, look, span),
        yaxis=axis(study.users_name.capitalize(), look, (0, top)),
        shapes=[level(limit, "y", "x")],
        annotations=[label(name, limit, 0, "x", xanchor="left", yanchor="bottom", font={"color": MUTED})],
    )
    return {"data": with_dead_spot_key(data + marks), "layout": settings}


def has_frontier(study: Study) -> bool:
    own = [Point.of(each) for each in (*study.columns, *single_points(study))]
    return any(each.users >= 1 for each in (*own, *swept(study.scenario), *frontier_so_far(study).finished()))


def frontier_words(study: Study) -> str:
    is_limited, column = study.scenario.is_limited, study.live("optimised")
    better = f"Up and {'left' if is_limited else 'right'} is better."
    if not (found := frontier_so_far(study).finished()):
        return f"{better} The optimiser's frontier has not been computed."
    if not (sound := [each for each in found if each.is_sound]):
        fault = "leave a dead spot wherever they carry users" if any(each.users for each in found) else "carry nobody"
        return f"{better} At the gain floors tried, optimised beams {fault}."
    if not is_limited:
        flattest = max(sound, key=lambda point: point.worst_margin_db)
        return f"{better} With their flattest coverage, optimised beams carry {_load_words(study, column, flattest)}."
    best = max(sound, key=lambda point: point.users)
    among = "Of the gain floors tried" + " that leave no dead spot" * any(each.has_dead_spot for each in found)
    most = f"{words.margin(best.setting)} lets optimised beams carry most"
    return f"{better} {among}, {most}: {_load_words(study, column, best)}."


def best_tapered(study: Study) -> Point | None:
    """The best of the sweep, unless the controls already hold a better one between or beyond its samples."""
    scenario, tapered = study.scenario, study.live("tapered")
    rivals = [Point.of(tapered, scenario.aperture_wavelengths)]
    if not scenario.is_limited:
        rivals = [each for each in rivals if each.worst_margin_db >= scenario.min_margin_db and not each.has_hole]
    if best := best_aperture(scenario):
        at_best = tapered.scenario.replace(aperture_wavelengths=best.setting)
        rivals.append(Point(*best, worst_outage_of(at_best, "tapered")))
    return max((each for each in rivals if each.is_sound), key=lambda point: point.users, default=None)


def _holes(antennas: Sequence[Point]) -> list[tuple[float, float]]:
    """The spans of aperture that have a coverage hole, out to halfway to the next sample."""
    apertures = [each.setting for each in antennas]
    borders = np.convolve([apertures[0], *apertures, apertures[-1]], [0.5, 0.5], "valid").tolist()
    runs = [list(run) for has_hole, run in groupby(range(len(antennas)), lambda n: antennas[n].has_hole) if has_hole]
    return [(borders[run[0]], borders[run[-1] + 1]) for run in runs]


def against_aperture(study: Study, look: Look) -> Json:
    scenario, tapered, coverage = study.scenario, study.live("tapered"), _coverage(study)
    antennas = swept(scenario)
    apertures = [each.setting for each in antennas]
    users, covered = _users(study, tapered, antennas), coverage.values(antennas)
    adopt = _hints(study, tapered, antennas, "λ")
    adopt["customdata"] = [adopting(study, tapered, aperture_wavelengths=each) for each in apertures]
    kept = [each for each in study.columns if each.design == "tapered" and each.index is not None]
    here = [each.scenario.aperture_wavelengths for each in (tapered, *kept)]
    here_covered, here_users = _places(study, [tapered, *kept])
    upper, lower = list[Json](), list[Json]()
    for traces, y, here_y in ((upper, users, here_users), (lower, covered, here_covered)):
        traces += [curve(tapered, apertures, y, "", look) | adopt, current_ring(here[:1], here_y[:1], look)]
        for index, column in enumerate(kept, start=1):
            more = _hints(study, column, [Point.of(column, here[index])], "λ")
            more |= {"showlegend": True, "customdata": [adopting(study, column)]}
            traces.append(points(column, [here[index]], [here_y[index]], look, **more))
    if best := best_tapered(study):
        name = "Best" if coverage.is_limited else "Best for the gain floor"
        star = points(tapered, [best.setting], _users(study, tapered, [best]), look, name=name, showlegend=True)
        star["marker"] |= {"symbol": "star", "size": look.px(15)}
        step = adopting(study, tapered, aperture_wavelengths=best.setting)
        upper.append(star | _hints(study, tapered, [best], "λ") | {"customdata": [step]})
    shown = [*antennas, *map(Point.of, (tapered, *kept))]
    upper.append(_marked(apertures + here, users + here_users, shown, look))
    most = np.nan_to_num(users).max()
    if study.baseline:
        pinned, before = swept(study.baseline.scenario), study.baseline.live("tapered")
        pinned_apertures, pinned_users = [each.setting for each in pinned], _users(study, before, pinned)
        upper += ghosts([curve(before, pinned_apertures, pinned_users, "%{y:,.0f} at %{x:.2f} λ", look)])
        lower += ghosts([curve(before, pinned_apertures, coverage.values(pinned), "%{x:.2f} λ", look)])
        most = max(most, np.nan_to_num(pinned_users).max())
    span, (name, limit) = (min(apertures[0], *here), max(apertures[-1], *here)), coverage.limit(scenario)
    shapes = [level(limit, "x2", "y2")]
    notes = [label(name, 0.01, limit, "paper", "y2", xanchor="left", yanchor="bottom", font={"color": MUTED})]
    for start, end in (holes := _holes(antennas)):
        box = {"type": "rect", "xref": "x", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append(box | {"fillcolor": "rgba(91,102,117,0.13)", "line": {"width": 0}})
    if holes:
        middle = sum(max(holes, key=lambda hole: hole[1] - hole[0])) / 2
        notes.append(label("coverage hole", middle, 0.75, "x", textangle=-90, font={"color": MUTED}))
    lowest_db = min(max(min(covered), _LOWEST_BY_APERTURE_DB), *here_covered, limit - 1)
    covered_span = (0, 105) if coverage.is_limited else (lowest_db, max(*covered, limit, *here_covered) + 6)
    above, below = Slot("", (0, 1), (0.47, 1)), Slot("2", (0, 1), (0, 0.41))
    settings = layout(look, shapes=shapes, annotations=notes)
    settings |= above.axes(
        axis("", look, span, showticklabels=False),
        axis(study.users_name.capitalize(), look, (0, round_up(1.1 * max(1, most, *here_users)))),
    )
    settings |= below.axes(
        axis("Beam aperture (λ)", look, span, matches="x"),
        axis(coverage.title, look, covered_span),
    )
    data = above.holding(upper) + below.holding([trace | {"showlegend": False} for trace in lower])
    return {"data": with_dead_spot_key(data), "layout": settings}


def has_aperture_with_users(study: Study) -> bool:
    return any(each.users >= 1 for each in (*swept(study.scenario), Point.of(study.live("tapered"))))


def best_aperture_words(study: Study) -> str:
    scenario, tapered = study.scenario, study.live("tapered")
    floor = f"the gain floor of {words.margin(scenario.min_margin_db)}"
    tried = [*swept(scenario), Point.of(tapered, scenario.aperture_wavelengths)]
    if best := best_tapered(study):
        dead = " that leave no dead spot" * any(each.has_dead_spot for each in tried)
        among = dead if scenario.is_limited else f" that keep {floor}" + dead.replace("that", "and")
        most = f"{best.setting:g} λ ({metres(scenario, best.setting)}) carries most"
        return f"Of the apertures{among or ' tried'}, {most}: {_load_words(study, tapered, best)}."
    if not (carrying := [each for each in tried if each.users >= 1]):
        return "No aperture tried carries any users."
    if not (sound := [each for each in carrying if each.is_sound]):
        return "Every aperture tried that carries users leaves a dead spot."
    nearest = max(sound, key=lambda point: point.worst_margin_db)
    is_kept = any(each.worst_margin_db >= scenario.min_margin_db for each in tried)
    none = f"No aperture tried keeps {floor}" + " and serves every place" * is_kept
    return f"{none}. The nearest, {nearest.setting:g} λ, carries {_load_words(study, tapered, nearest)}."

"""How the two charts of capacity and coverage place, mark and describe an antenna."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine import Scenario
from engine.capacity.worst_place import DEAD_OUTAGE

from ...kit.figures.marks import dead_spots
from ...kit.figures.style import Json, Look
from ...kit.state.columns import Column
from ...kit.state.study import Study
from ...kit.text import words
from ..sentences.antenna_tradeoffs import load_words
from ..state.antenna_tradeoffs import Point


class CoverageAxis(NamedTuple):
    """The axis that stands for coverage, and the line on it that an antenna should not cross."""

    title: str
    limit: float
    limit_name: str


def coverage_axis(scenario: Scenario) -> CoverageAxis:
    """Returns the axis of the gain margin or, under a power limit, of outage, since the gain target ignores power."""
    if scenario.is_limited:
        return CoverageAxis("Peak outage (%)", 100 * DEAD_OUTAGE, "dead spots")
    return CoverageAxis("Worst gain margin (dB)", scenario.min_margin_db, "gain floor")


def coverages(study: Study, antennas: Sequence[Point]) -> list[float]:
    """Returns where each antenna lies on the coverage axis."""
    if study.scenario.is_limited:
        return [100 * each.worst_place_outage for each in antennas]
    return [each.worst_margin_db for each in antennas]


def capacities(study: Study, column: Column, antennas: Sequence[Point]) -> list[float]:
    """Returns each antenna's users in the study's measure, or NaN where a coverage hole leaves none."""
    return [math.nan if each.has_hole and not each.users else each.users * study.scale(column) for each in antennas]


def coverages_and_capacities(study: Study, columns: Sequence[Column]) -> tuple[list[float], list[float]]:
    """Returns where the designs themselves lie on the two axes."""
    users = [each.result.users * study.scale(each) for each in columns]
    return coverages(study, [Point.of(each) for each in columns]), users


def hints(study: Study, column: Column, antennas: Sequence[Point], unit: str = "") -> Json:
    """Returns a trace's hover texts. With the `unit` of the antennas' setting, each starts with that setting."""

    def hint(point: Point) -> str:
        text = load_words(study, column, point).replace(", with ", ",<br>with ")
        if unit:
            text = f"{words.number(point.setting, 2)} {unit}: {text}"
        return f"{text}<br><b>Dead spot</b>" if point.has_dead_spot else text

    return {"hovertext": list(map(hint, antennas)), "hovertemplate": "%{hovertext}<extra>%{fullData.name}</extra>"}


def dead_spot_marks(x: Sequence[float], y: Sequence[float], antennas: Sequence[Point], look: Look) -> Json:
    """Returns the trace of crosses over those of the antennas that have a dead spot."""
    is_dead = np.array([each.has_dead_spot for each in antennas], dtype=bool)
    return dead_spots(np.array(x)[is_dead], np.array(y)[is_dead], look)

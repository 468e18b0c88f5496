"""How the two charts of capacity and coverage place, mark and label an antenna."""

import math
from collections.abc import Sequence

import numpy as np

from ...kit.figures.marks import dead_spots
from ...kit.figures.style import Json, Look
from ...kit.state.study import Study
from ...kit.text import words
from ...kit.text.coverage import measure_of
from ..state.antenna_tradeoffs import Point


def coverages(study: Study, antennas: Sequence[Point]) -> list[float]:
    return [measure_of(study.scenario).value(each) for each in antennas]


def capacities(study: Study, antennas: Sequence[Point]) -> list[float]:
    """Returns each antenna's users in the study's measure."""
    return [each.users * study.scale(each.column) for each in antennas]


def capacity_curve(study: Study, antennas: Sequence[Point]) -> list[float]:
    """Returns the `capacities` along a curve, which has a gap where a coverage hole leaves no users."""
    pairs = zip(antennas, capacities(study, antennas), strict=True)
    return [math.nan if each.has_hole and not users else users for each, users in pairs]


def hints(study: Study, antennas: Sequence[Point], unit: str = "") -> Json:
    """Returns a trace's hover texts. With the `unit` of the antennas' setting, each starts with that setting."""
    measure = measure_of(study.scenario)

    def hint(point: Point) -> str:
        text = words.counted(math.floor(point.users) * study.scale(point.column), study.users_name)
        text += f"<br>{measure.name}: {measure.words(point)}"
        if unit:
            text = f"{words.number(point.setting, 2)} {unit}: {text}"
        return f"{text}<br><b>Dead spot</b>" if point.has_dead_spot else text

    return {"hovertext": list(map(hint, antennas)), "hovertemplate": "%{hovertext}<extra>%{fullData.name}</extra>"}


def dead_spot_marks(x: Sequence[float], y: Sequence[float], antennas: Sequence[Point], look: Look) -> Json:
    """Returns the trace of crosses over those of the antennas that have a dead spot."""
    is_dead = np.array([each.has_dead_spot for each in antennas], dtype=bool)
    return dead_spots(np.array(x)[is_dead], np.array(y)[is_dead], look)

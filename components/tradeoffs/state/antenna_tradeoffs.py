"""The antennas that are tried in answer to "What does coverage cost?", with their results."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from engine import Scenario, aperture_sweep, best_aperture, frontier
from engine.antennas.optimised import OPTIMISED, is_slow_to_shape
from engine.antennas.shaped import SHAPED
from engine.antennas.tapered import TAPERED
from engine.cache import Pending
from engine.capacity.worst_place import DEAD_OUTAGE
from engine.studies.dead_spots import worst_outage_of
from engine.studies.frontier import frontier_floors_db

from ...kit.state.columns import Column
from ...kit.state.so_far import SoFar, so_far
from ...kit.state.study import Study


class Point(NamedTuple):
    """One antenna on a trade-off."""

    setting: float  # the aperture in wavelengths, or the gain floor in dB
    users: float  # per beam per carrier, unrounded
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
        """Whether the antenna may be recommended: it carries users, and leaves no dead spot."""
        return self.users >= 1 and not self.has_dead_spot


def swept(scenario: Scenario) -> list[Point]:
    """Returns the tapered design at each aperture of the sweep, the smallest first."""
    sweep = aperture_sweep(scenario)
    arrays = sweep.aperture_wavelengths, sweep.users, sweep.worst_margin_db, sweep.worst_place_outage, sweep.has_hole
    return [Point(*each) for each in zip(*(array.tolist() for array in arrays), strict=True)]


def present_tapered(study: Study) -> Point:
    """Returns the tapered design as the controls have it, whether or not it is ticked."""
    return Point.of(study.live(TAPERED.name), study.scenario.aperture_wavelengths)


def best_tapered(study: Study) -> Point | None:
    """Returns the best aperture of the sweep, or that in the controls if it is better; None if none will do."""
    scenario, present = study.scenario, present_tapered(study)
    rivals = []
    if scenario.is_limited or (present.worst_margin_db >= scenario.min_margin_db and not present.has_hole):
        rivals.append(present)
    if best := best_aperture(scenario):
        at_best = study.live(TAPERED.name).scenario.replace(aperture_wavelengths=best.setting)
        rivals.append(Point(*best, worst_outage_of(at_best, TAPERED.name)))
    return max((each for each in rivals if each.is_sound), key=lambda point: point.users, default=None)


def hole_spans(antennas: Sequence[Point]) -> list[tuple[float, float]]:
    """Returns the spans of aperture that have a coverage hole, each out to halfway to the next sample."""
    apertures = [each.setting for each in antennas]
    borders = np.convolve([apertures[0], *apertures, apertures[-1]], [0.5, 0.5], "valid").tolist()
    runs = [list(run) for has_hole, run in groupby(range(len(antennas)), lambda n: antennas[n].has_hole) if has_hole]
    return [(borders[run[0]], borders[run[-1] + 1]) for run in runs]


def has_aperture_with_users(study: Study) -> bool:
    return any(each.users >= 1 for each in (*swept(study.scenario), present_tapered(study)))


def wants_frontier(study: Study) -> bool:
    """Returns whether to run the optimiser at each gain floor. On a large array that waits to be asked for."""
    return study.view.frontier == "on" or (study.view.frontier == "auto" and not is_slow_to_shape(study.scenario))


def frontier_so_far(study: Study) -> SoFar[Point]:
    """Returns the optimised design at those gain floors that are ready, the highest floor first."""
    if not wants_frontier(study):
        return SoFar([])
    scenario = study.scenario
    try:
        count = len(frontier_floors_db(scenario))
    except Pending as pending:
        return SoFar([], pending)
    found = (
        Point(*each, worst_outage_of(scenario.replace(min_margin_db=each.setting), OPTIMISED.name))
        for each in frontier(scenario)
    )
    return so_far(found, count, "Optimising the frontier's points")


def optimised_points(study: Study) -> list[Point]:
    """Returns the frontier so far or, until it has a point, just the optimised design if that is ticked."""
    optimised = study.live(OPTIMISED.name)
    own = [Point.of(optimised, study.scenario.min_margin_db)] if optimised in study.columns else []
    return frontier_so_far(study).found or own


def single_points(study: Study) -> list[Column]:
    """Returns the designs that have no curve of their own. GA-shaped beams always stand beside the frontier."""
    columns = [each for each in study.columns if each.key not in (TAPERED.name, OPTIMISED.name)]
    if wants_frontier(study) and SHAPED.name not in study.scenario.designs:
        columns.append(study.live(SHAPED.name))
    return columns


def has_frontier(study: Study) -> bool:
    """Returns whether any antenna on the chart of capacity against coverage carries users."""
    own = [Point.of(each) for each in (*study.columns, *single_points(study))]
    return any(each.users >= 1 for each in (*own, *swept(study.scenario), *frontier_so_far(study).finished()))

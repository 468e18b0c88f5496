"""The antennas that are tried in answer to "What does coverage cost?", with their results."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from engine import aperture_sweep, best_aperture, frontier
from engine.antennas.optimised import OPTIMISED, is_slow_to_shape
from engine.antennas.shaped import SHAPED
from engine.antennas.tapered import TAPERED
from engine.capacity.worst_place import DEAD_OUTAGE
from engine.jobs import Pending, attempt
from engine.studies.dead_spots import worst_outage_of
from engine.studies.frontier import frontier_floors_db

from ...kit.state.columns import Column
from ...kit.state.so_far import SoFar, so_far
from ...kit.state.study import Study
from ...kit.text.coverage import measure_of


class Point(NamedTuple):
    """One antenna on a trade-off."""

    column: Column  # the design, or that in the controls of which it is a variant
    setting: float  # the aperture in wavelengths, or the gain floor in dB
    users: float  # per beam per carrier, unrounded
    worst_margin_db: float
    worst_place_outage: float
    has_hole: bool = False

    @classmethod
    def of(cls, column: Column, setting: float = math.nan) -> "Point":
        result = column.result
        return cls(column, setting, result.users, result.worst_margin_db, result.worst_place_outage, result.has_hole)

    @property
    def has_dead_spot(self) -> bool:
        return self.users >= 1 and self.worst_place_outage > DEAD_OUTAGE

    @property
    def is_sound(self) -> bool:
        """Whether the antenna may be recommended: it carries users, and leaves no dead spot."""
        return self.users >= 1 and not self.has_dead_spot


def swept(study: Study) -> list[Point]:
    """Returns the tapered design at each aperture of the sweep, the smallest first."""
    sweep, tapered = aperture_sweep(study.scenario), study.live(TAPERED.name)
    arrays = sweep.aperture_wavelengths, sweep.users, sweep.worst_margin_db, sweep.worst_place_outage, sweep.has_hole
    return [Point(tapered, *each) for each in zip(*(array.tolist() for array in arrays), strict=True)]


def present_tapered(study: Study) -> Point:
    """Returns the tapered design as the controls have it, whether or not it is ticked."""
    return Point.of(study.live(TAPERED.name), study.scenario.aperture_wavelengths)


def aperture_designs(study: Study) -> list[Column]:
    """Returns the tapered design in the controls, ticked or not, and the other designs that an aperture sizes."""
    others = (each for each in study.columns if each.kind.size_field == "aperture_wavelengths")
    return list(dict.fromkeys([study.live(TAPERED.name), *others]))


def best_tapered(study: Study) -> Point | None:
    """Returns the best aperture of the sweep, or that in the controls if it is better; None if none will do."""
    scenario, present = study.scenario, present_tapered(study)
    rivals = []
    keeps_floor = present.worst_margin_db >= scenario.min_margin_db and not present.has_hole
    if keeps_floor or not measure_of(scenario).is_against_target:
        rivals.append(present)
    if best := best_aperture(scenario):
        at_best = present.column.scenario.replace(aperture_wavelengths=best.setting)
        rivals.append(Point(present.column, *best, worst_outage_of(at_best, TAPERED.name)))
    return max((each for each in rivals if each.is_sound), key=lambda point: point.users, default=None)


class Apertures(NamedTuple):
    """The table of tapered beams against their aperture."""

    swept: list[Point]
    own: list[Point]  # the design in the controls, and then the candidates
    best: Point | None
    pinned: list[Point]  # the baseline's sweep

    @classmethod
    def of(cls, study: Study) -> "Apertures":
        own = [Point.of(each, each.scenario.aperture_wavelengths) for each in aperture_designs(study)]
        return cls(swept(study), own, best_tapered(study), swept(study.baseline) if study.baseline else [])


def hole_spans(antennas: Sequence[Point]) -> list[tuple[float, float]]:
    """Returns the spans of aperture that have a coverage hole, each out to halfway to the next sample."""
    apertures = [each.setting for each in antennas]
    borders = np.convolve([apertures[0], *apertures, apertures[-1]], [0.5, 0.5], "valid").tolist()
    runs = [list(run) for has_hole, run in groupby(range(len(antennas)), lambda n: antennas[n].has_hole) if has_hole]
    return [(borders[run[0]], borders[run[-1] + 1]) for run in runs]


def has_aperture_with_users(study: Study) -> bool:
    return any(each.users >= 1 for each in (*swept(study), present_tapered(study)))


def wants_frontier(study: Study) -> bool:
    """Returns whether to run the optimiser at each gain floor. On a large array that waits to be asked for."""
    return study.view.frontier == "on" or (study.view.frontier == "auto" and not is_slow_to_shape(study.scenario))


def frontier_so_far(study: Study) -> SoFar[Point]:
    """Returns the optimised design at those gain floors that are ready, the highest floor first."""
    if not wants_frontier(study):
        return SoFar([])
    scenario, optimised = study.scenario, study.live(OPTIMISED.name)
    if isinstance(floors_db := attempt(frontier_floors_db, scenario), Pending):
        return SoFar([], floors_db)
    found = (
        Point(optimised, *each, worst_outage_of(scenario.replace(min_margin_db=each.setting), OPTIMISED.name))
        for each in frontier(scenario)
    )
    return so_far(found, len(floors_db), "Optimising the frontier's points")


def single_points(study: Study) -> list[Column]:
    """Returns the designs that have no curve of their own. GA-shaped beams always stand beside the frontier."""
    on_curves = study.live(TAPERED.name), study.live(OPTIMISED.name)
    beside = [study.live(SHAPED.name)] if wants_frontier(study) else []
    return [each for each in dict.fromkeys([*study.columns, *beside]) if each not in on_curves]


class Frontier(NamedTuple):
    """The table of capacity against coverage."""

    tapered: list[Point]
    optimised: SoFar[Point]  # until the frontier has a point, just the optimised design if that is ticked
    singles: list[Point]
    pinned: list[Point]  # the baseline's sweep

    @classmethod
    def of(cls, study: Study) -> "Frontier":
        optimised, design = frontier_so_far(study), study.live(OPTIMISED.name)
        if not optimised.found and design in study.columns:
            optimised = optimised._replace(found=[Point.of(design, study.scenario.min_margin_db)])
        singles = [Point.of(each) for each in single_points(study)]
        return cls(swept(study), optimised, singles, swept(study.baseline) if study.baseline else [])


def has_frontier(study: Study) -> bool:
    """Returns whether any antenna on the chart of capacity against coverage carries users."""
    table = Frontier.of(study)
    antennas = *map(Point.of, study.columns), *table.tapered, *table.singles, *table.optimised.finished()
    return any(each.users >= 1 for each in antennas)

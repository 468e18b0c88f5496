"""The roundest cells at each number of beams, and the fewest of them that carry a given number of users.

This is the search of `find_design`, on a family with only the aperture free. It takes the scenario as it stands, in
the paper's model too, with no tolerance.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..antennas.coverage import coverage_of
from ..antennas.designs import KINDS, antenna_of
from ..antennas.tapered import TAPERED
from ..cache import stage
from ..capacity.analysis import analysis_of
from ..capacity.worst_place import DEAD_OUTAGE, worst_place
from ..inputs.fields import InputError, quoted
from ..inputs.scenario import HEXAGON_COUNTS, Scenario, clipped
from ..jobs import Slow, inline
from ..studies.resizing import BEAMS, resized, suited
from ..studies.sweeps import users_of
from . import questions
from .aperture_search import best_aperture_near
from .budget import Budget
from .evaluated import Evaluated
from .families import Family
from .goal import Goal
from .history import History
from .judges import Assessment, SatelliteAlone
from .margins import LOSSES_DB, OUTAGE, margins_db
from .results import Record

# The numbers of beams that a sweep tries. Whole hexagons suit arrays and hexagonal cells, and cost less to try.
_FINE_LADDER = (3, 7, 12, 19, 27, 37, 48, 61, 75, 91, 108, 127)
_HEXAGON_LADDER = (7, 19, 37, 61, 91, 127)
_STEP_WAVELENGTHS = 0.05  # the grid of released results


class _SizeFields(NamedTuple):
    scenario: Scenario  # resized, and for tapered beams with the aperture that was chosen
    users_total: int
    worst_margin_db: float
    has_hole: bool


class Size(_SizeFields):
    """The design for one number of beams. Released callers unpack its four fields, so anything more is an attribute."""

    has_dead_spot = False

    @property
    def beams(self) -> int:
        return self.scenario.cell_count


def sizing_floor_db(scenario: Scenario) -> float | None:
    """Returns the gain margin that every size must keep, or None under a power limit, where weak edges cost users.

    It is the gain floor, or the present tapered beams' own margin if that is lower.
    """
    if scenario.is_limited:
        return None
    present_db = math.floor(2 * analysis_of(scenario, TAPERED.name).margin_db.min() + 0.2) / 2
    return min(scenario.min_margin_db, clipped("min_margin_db", present_db))


class _Coverage(SatelliteAlone):
    """Judges a design that has a dead spot, or misses the floor, to carry fewer than nobody, by the dB that it lacks.

    That takes the place of the search's own limits, which are stricter, and it still shows which way to go.
    """

    def __init__(self, floor_db: float | None) -> None:
        self._floor_db = floor_db

    def assess(self, scenario: Scenario, size_factor: float, is_full: bool) -> Assessment:
        found = super().assess(scenario, size_factor, is_full)
        if self._floor_db is None:
            margin_db = margins_db(LOSSES_DB, found.outage_by_loss, 0, DEAD_OUTAGE, None)[OUTAGE]
        else:
            margin_db = coverage_of(scenario, antenna_of(scenario, TAPERED.name)).worst_margin_db.min() - self._floor_db
        no_outage = np.zeros(len(LOSSES_DB))
        return Assessment(found.users_by_beam if margin_db >= 0 else np.array([margin_db]), no_outage, no_outage)


class _RoundestCells(Family):
    """Tapered beams in the cells that `resized` gives."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(History(_Coverage(sizing_floor_db(scenario)), tolerance=0, budget=Budget("thorough")))
        self.goal = Goal(scenario, math.inf, worst_place=DEAD_OUTAGE, step_wavelengths=_STEP_WAVELENGTHS)

    def beam_counts(self, goal: Goal) -> Sequence[int]:
        return HEXAGON_COUNTS if goal.scenario.has_hexagons else range(int(BEAMS.low), int(BEAMS.high) + 1)

    def conventional(self, goal: Goal, beams: int) -> Evaluated:
        layout = _with_beams(goal.scenario, beams)
        start = layout.replace(aperture_wavelengths=suited(layout).aperture_wavelengths)
        if best := self.history.best(goal, beams):
            start = best.scenario
        last_step = _STEP_WAVELENGTHS / 2 / start.aperture_wavelengths
        return best_aperture_near(self.history, goal, start, first_step=0.16, last_step=last_step)

    def search(self, goal: Goal, beams: int, is_quick: bool = False) -> None:
        self.conventional(goal, beams)


def _with_beams(scenario: Scenario, beams: int) -> Scenario:
    return scenario if beams == scenario.cell_count else resized(scenario, beams)


def _has_free_aperture(design: str) -> bool:
    return KINDS[design].size_field == "aperture_wavelengths"


def _size(scenario: Scenario, design: str) -> Size:
    """Evaluates one design in full, as the scenario has it."""
    users, analysis = users_of(scenario, design), analysis_of(scenario, design)
    size = Size(scenario, scenario.users_total(users), float(analysis.margin_db.min()), bool(analysis.has_hole))
    size.has_dead_spot = bool(worst_place(scenario, design, users)[0] > DEAD_OUTAGE)
    return size


@stage((), Slow("Trying apertures", pool="analysis"))
def _best_aperture(_: Scenario, scenario: Scenario, beams: int) -> Record:
    """Returns the aperture with most users that keeps the coverage, or else the one that comes nearest to that."""
    with inline():
        family = _RoundestCells(scenario)
        nearest = family.conventional(family.goal, beams)
        best = questions.confirmed_best(family, family.goal, beams) or nearest
    return Record({"aperture_wavelengths": best.scenario.aperture_wavelengths})


def best_size(scenario: Scenario, beams: int, design: str = TAPERED.name) -> Size:
    """Returns the design resized to that many beams. Tapered beams also get their best allowed aperture."""
    chosen = _best_aperture(scenario, scenario.alone(design), beams).plain if _has_free_aperture(design) else {}
    return _size(_with_beams(scenario, beams).replace(**chosen), design)


def beam_counts(scenario: Scenario, design: str) -> list[int]:
    """Returns the numbers of beams that a sweep tries, which include the scenario's own."""
    ladder = _FINE_LADDER if _has_free_aperture(design) and not scenario.has_hexagons else _HEXAGON_LADDER
    return sorted({*ladder, max(scenario.cell_count, int(BEAMS.low))})


def beams_sweep(scenario: Scenario, design: str = TAPERED.name) -> Iterator[Size]:
    """Sweeps from 3 to 127 beams in the roundest cells, and yields each size as it is found.

    Parameters
    ----------
    design: any kind but imported. Tapered beams get the aperture with most users and no dead spot.

    Returns
    -------
    A `Size` for each of about a dozen counts.

    Examples
    --------
    >>> next(beams_sweep(Scenario())).beams
    3
    """
    scalable = [kind.name for kind in KINDS.values() if kind.size_field]
    if design not in scalable:
        raise InputError({"design": f"design must be one of {', '.join(scalable)}; got {quoted(design)}."})
    return (best_size(scenario, beams, design) for beams in beam_counts(scenario, design))


def fewest_beams(scenario: Scenario, users_total: int) -> Size | None:
    """Finds the fewest tapered beams in the roundest cells that carry so many users in total with no dead spot.

    Other cells often do it with fewer: `find_design` searches those.

    Returns
    -------
    That `Size`, at its smallest aperture; None if 127 beams are too few.

    Examples
    --------
    >>> fewest_beams(Scenario(), 22_000).beams
    17
    """
    if not users_total >= 1:
        raise InputError({"users_total": f"users_total must be 1 or more; got {quoted(users_total)}."})
    family = _RoundestCells(scenario.alone(TAPERED.name))
    goal = replace(family.goal, users=users_total)
    if fewest := questions.fewest_beams(family, goal):
        family.search(goal, fewest)
    if not (best := questions.confirmed_best(family, goal)):
        return None
    aperture_wavelengths = best.scenario.aperture_wavelengths
    return _size(_with_beams(scenario, best.beams).replace(aperture_wavelengths=aperture_wavelengths), TAPERED.name)

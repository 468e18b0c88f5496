"""Users in total against the number of beams, and the fewest beams that carry a given number."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from ..antennas.coverage import coverage_of
from ..antennas.designs import KINDS
from ..antennas.symmetry import symmetry_of
from ..antennas.tapered import TAPERED, first_hole_wavelengths, tapered_beams
from ..arrays import FloatArray
from ..cache import Slow, progress, stage
from ..capacity.analysis import analysis_of, has_unbounded_leak, table_fields
from ..capacity.interference import first_orders
from ..capacity.limits import capacity_fields
from ..capacity.link import Link
from ..capacity.tables import Stack, Tables, stacked
from ..capacity.tabulating import tables_for
from ..capacity.worst_place import DEAD_OUTAGE, spare_db, worst_place
from ..footprint.traffic import traffic_of
from ..inputs.fields import InputError, quoted
from ..inputs.parameters import HEXAGON_COUNTS
from ..inputs.scenario import Scenario, clipped
from .aperture import sweep_at
from .resizing import BEAMS, resized
from .sweeps import all_but, users_of

# The numbers of beams that a sweep tries. Whole hexagons suit arrays and hexagonal cells, and cost less to try.
_FINE_LADDER = (3, 7, 12, 19, 27, 37, 48, 61, 75, 91, 108, 127)
_HEXAGON_LADDER = (7, 19, 37, 61, 91, 127)
# Of the aperture that has the first coverage hole. Under a power limit, the best can lie beyond it.
_TRIED_SHARES = {"unlimited": np.linspace(0.3, 0.9, 7), "limited": np.linspace(0.4, 1.3, 7)}
_STEP_WAVELENGTHS = 0.05
_LOOK_BACK = 2
_STEPS_BACK = 8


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


@dataclass(frozen=True, kw_only=True)
class _Survey(Stack):
    """A few apertures on coarse rules: enough to choose one, which is then evaluated in full."""

    apertures: FloatArray
    worst_margin_db: FloatArray


@stage(all_but(table_fields(TAPERED.name), "aperture_wavelengths"), Slow("Trying apertures", pool="analysis"))
def _survey(scenario: Scenario) -> _Survey:
    """Tabulates a few apertures round the best, stopping at the first whose interference has no bound."""
    hole = first_hole_wavelengths(scenario)
    apertures = np.unique(
        [clipped("aperture_wavelengths", share * hole, scenario) for share in _TRIED_SHARES[scenario.terminal_power]]
    )
    tables, margins_db = list[Tables](), []
    for index, aperture in enumerate(apertures):
        with progress.part(index, len(apertures)):
            antenna = tapered_beams(scenario, aperture)
            coverage = coverage_of(scenario, antenna)
            if tables and has_unbounded_leak(scenario, coverage):
                break
            weak = coverage.weak_directions, coverage.weak_reception_db
            tables.append(tables_for(scenario, antenna, first_orders(scenario, antenna), fineness=0.5, weak=weak))
            margins_db.append(coverage.worst_margin_db.min())
    distinct = stacked(tables, symmetry_of(traffic_of(scenario), antenna).distinct_beams)
    return _Survey(**vars(distinct), apertures=apertures[: len(tables)], worst_margin_db=np.array(margins_db))


class _Estimates(NamedTuple):
    apertures: FloatArray  # in small steps
    users: FloatArray  # per cell
    worst_margin_db: FloatArray
    spare_db: FloatArray  # before a place is dead


@stage(all_but(capacity_fields(TAPERED.name), "aperture_wavelengths"))
def _estimates(scenario: Scenario) -> _Estimates:
    """Interpolates the survey's users, margin and headroom to every aperture between its own."""
    survey, link = _survey(scenario), Link.of(scenario)
    users = link.beams(survey).grouped(survey.members).capacity()  # (aperture, beam)
    spare = spare_db(link, survey, users.min(axis=1)) if scenario.is_limited else np.ones(len(users))
    if len(users) == 1:
        return _Estimates(survey.apertures, users.min(axis=1), survey.worst_margin_db, spare)
    first, last = survey.apertures[[0, -1]] / _STEP_WAVELENGTHS
    apertures = (np.arange(math.floor(first), math.floor(last) + 1) * _STEP_WAVELENGTHS).round(2)
    # Beam by beam, since the lowest has a corner where another beam takes over, and the best aperture often lies there.
    by_beam, margins_db = (CubicSpline(survey.apertures, each)(apertures) for each in (users, survey.worst_margin_db))
    return _Estimates(apertures, by_beam.min(axis=1), margins_db, PchipInterpolator(survey.apertures, spare)(apertures))


def sizing_floor_db(scenario: Scenario) -> float | None:
    """Returns the gain margin that every size must keep, or None under a power limit, where weak edges cost users.

    It is the gain floor, or the present tapered beams' own margin if that is lower.
    """
    if scenario.is_limited:
        return None
    present_db = math.floor(2 * analysis_of(scenario, TAPERED.name).margin_db.min() + 0.2) / 2
    return min(scenario.min_margin_db, clipped("min_margin_db", present_db))


def _size(scenario: Scenario, design: str) -> Size:
    """Evaluates one design in full, as the scenario has it."""
    if design == TAPERED.name:  # as a sweep of one point, it is one job and not two
        point = sweep_at(scenario, (scenario.aperture_wavelengths,))
        users, margin_db, has_hole = point.users[0], point.worst_margin_db[0], point.has_hole[0]
        worst_outage = point.worst_place_outage[0]
    else:
        users, analysis = users_of(scenario, design), analysis_of(scenario, design)
        margin_db, has_hole = analysis.margin_db.min(), analysis.has_hole
        worst_outage = worst_place(scenario, design, users)[0]
    size = Size(scenario, scenario.users_total(users), float(margin_db), bool(has_hole))
    size.has_dead_spot = bool(worst_outage > DEAD_OUTAGE)
    return size


def _allowed(scenario: Scenario, floor_db: float | None) -> tuple[FloatArray, FloatArray]:
    """Returns the apertures that keep the floor and seem to leave no dead spot, and their estimated users.

    If there are none, it returns those that come nearest.
    """
    found = _estimates(scenario)
    keeps = found.worst_margin_db >= (-np.inf if floor_db is None else min(floor_db, found.worst_margin_db.max()))
    keeps &= found.spare_db >= min(0, found.spare_db[keeps].max())
    return found.apertures[keeps], found.users[keeps]


def best_size(scenario: Scenario, beams: int, design: str = TAPERED.name) -> Size:
    """Returns the design resized to that many beams. Tapered beams also get their best allowed aperture."""
    sized = scenario if beams == scenario.cell_count else resized(scenario, beams)
    if design != TAPERED.name:
        return _size(sized, design)
    apertures, users = _allowed(sized, sizing_floor_db(scenario))
    # The estimate of where dead spots begin can be a step or two out.
    for aperture in apertures[users.argmax() :: -1][:_STEPS_BACK]:
        if not (size := _size(sized.replace(aperture_wavelengths=aperture), design)).has_dead_spot:
            break
    return size


def _possible_counts(scenario: Scenario) -> Sequence[int]:
    return HEXAGON_COUNTS if scenario.has_hexagons else range(int(BEAMS.low), int(BEAMS.high) + 1)


def beam_counts(scenario: Scenario, design: str) -> list[int]:
    """Returns the numbers of beams that a sweep tries, which include the scenario's own."""
    ladder = _FINE_LADDER if design == TAPERED.name and not scenario.has_hexagons else _HEXAGON_LADDER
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
    counts = _possible_counts(scenario)

    def carries(index: int) -> bool:
        return _will_do(best_size(scenario, counts[index]), users_total)

    too_few = -1
    for enough in map(counts.index, beam_counts(scenario, TAPERED.name)):
        if carries(enough):
            break
        too_few = enough
    else:
        return None
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if carries(middle) else (middle, enough)
    # A change of rings can cost users, so a slightly smaller count may do where the next does not.
    while fewer := [index for index in range(max(enough - 1 - _LOOK_BACK, 0), enough - 1) if carries(index)]:
        enough = fewer[0]
    return _smallest_aperture(best_size(scenario, counts[enough]), sizing_floor_db(scenario), users_total)


def _will_do(size: Size, users_total: int) -> bool:
    return size.users_total >= users_total and not size.has_dead_spot


def _smallest_aperture(best: Size, floor_db: float | None, users_total: int) -> Size:
    """Returns the smallest aperture that carries the users, by bisection, since capacity rises up to the best one."""
    apertures = _allowed(best.scenario, floor_db)[0]
    smaller = apertures[apertures < best.scenario.aperture_wavelengths].tolist()
    while smaller:
        middle = len(smaller) // 2
        tried = _size(best.scenario.replace(aperture_wavelengths=smaller[middle]), TAPERED.name)
        best, smaller = (tried, smaller[:middle]) if _will_do(tried, users_total) else (best, smaller[middle + 1 :])
    return best

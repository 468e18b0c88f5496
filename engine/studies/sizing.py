"""Users in total against the number of beams, and the fewest beams that carry a given number."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from ..antennas.coverage import HOLE_DEPTH_DB, coverage_of
from ..antennas.tapered import first_hole_wavelengths, tapered_beams
from ..arrays import FloatArray
from ..cache import Slow, progress, stage
from ..capacity.analysis import analysis_of, has_unbounded_leak, table_fields
from ..capacity.evaluation import capacity_fields
from ..capacity.interference import first_order
from ..capacity.link import Link
from ..capacity.tables import Stack, Tables, stacked
from ..capacity.tabulating import tables_for
from ..footprint.cells import layout_of
from ..inputs.fields import InputError, quoted
from ..inputs.scenario import Scenario
from .resizing import BEAMS, clipped, resized
from .sweeps import all_but, sweep_at, users_of

_LADDERS = {"tapered": (3, 7, 12, 19, 27, 37, 48, 61, 75, 91, 108, 127), "array": (7, 19, 37, 61, 91, 127)}
# Of the aperture that has the first coverage hole. Under a power limit, the best can lie beyond it.
_TRIED_SHARES = {"unlimited": np.linspace(0.3, 0.9, 7), "limited": np.linspace(0.4, 1.3, 7)}
_STEP_WAVELENGTHS = 0.05
_LOOK_BACK = 2


class Size(NamedTuple):
    scenario: Scenario  # resized, and for tapered beams with the aperture that was chosen
    users_total: int
    worst_margin_db: float
    has_hole: bool

    @property
    def beams(self) -> int:
        return sum(self.scenario.rings)


@dataclass(frozen=True)
class _Survey(Stack):
    """A few apertures on coarse rules: enough to choose one, which is then evaluated in full."""

    apertures: FloatArray
    worst_margin_db: FloatArray


@stage(all_but(table_fields("tapered"), "aperture_wavelengths"), Slow("Trying apertures", pool="analysis"))
def _survey(scenario: Scenario) -> _Survey:
    hole = first_hole_wavelengths(scenario)
    apertures = np.unique(
        [clipped("aperture_wavelengths", share * hole) for share in _TRIED_SHARES[scenario.terminal_power]]
    )
    tables, margins_db = list[Tables](), []
    for index, aperture in enumerate(apertures):
        with progress.part(index, len(apertures)):
            antenna = tapered_beams(scenario, aperture)
            coverage = coverage_of(scenario, antenna, scenario.serving)
            if tables and has_unbounded_leak(scenario, coverage.depth_db.max() > HOLE_DEPTH_DB):
                break
            orders = np.full(sum(scenario.rings), first_order(scenario, antenna))
            tables.append(tables_for(scenario, antenna, orders, fineness=0.5))
            margins_db.append(coverage.worst_margin_db.min())
    distinct = stacked(tables, layout_of(scenario).moves_of(is_symmetric=True)[1])
    return _Survey(**vars(distinct), apertures=apertures[: len(tables)], worst_margin_db=np.array(margins_db))


@stage(all_but(capacity_fields("tapered"), "aperture_wavelengths"))
def _estimates(scenario: Scenario) -> FloatArray:
    """Rows of apertures in small steps, of users per cell and of worst margins."""
    survey = _survey(scenario)
    users = Link.of(scenario).beams(survey).grouped(survey.members).capacity()  # (aperture, beam)
    if len(users) == 1:
        return np.array([survey.apertures, users.min(axis=1), survey.worst_margin_db])
    first, last = survey.apertures[[0, -1]] / _STEP_WAVELENGTHS
    apertures = (np.arange(math.floor(first), math.floor(last) + 1) * _STEP_WAVELENGTHS).round(2)
    # Beam by beam, since the lowest has a corner where another beam takes over, and the best aperture often lies there.
    by_beam, margins_db = (CubicSpline(survey.apertures, each)(apertures) for each in (users, survey.worst_margin_db))
    return np.array([apertures, by_beam.min(axis=1), margins_db])


def sizing_floor_db(scenario: Scenario) -> float | None:
    """The margin that every size must keep: none under a power limit, where weak edges cost users anyway.

    Otherwise it is the margin floor, or the present tapered beams' own margin if that is lower.
    """
    if scenario.terminal_power == "limited":
        return None
    present_db = math.floor(2 * analysis_of(scenario, "tapered").margin_db.min() + 0.2) / 2
    return min(scenario.min_margin_db, clipped("min_margin_db", present_db))


def _size(scenario: Scenario, design: str) -> Size:
    if design == "tapered":  # as a sweep of one point, it is one job and not two
        point = sweep_at(scenario, (scenario.aperture_wavelengths,))
        users, margin_db, has_hole = point.users[0], point.worst_margin_db[0], point.has_hole[0]
    else:
        users, analysis = users_of(scenario, design), analysis_of(scenario, design)
        margin_db, has_hole = analysis.margin_db.min(), analysis.hole_cell is not None
    return Size(scenario, math.floor(users) * sum(scenario.rings) * scenario.carriers, float(margin_db), bool(has_hole))


def _with_beams(scenario: Scenario, beams: int) -> Scenario:
    return scenario if beams == sum(scenario.rings) else resized(scenario, beams)


def _allowed(scenario: Scenario, floor_db: float | None) -> tuple[FloatArray, FloatArray]:
    """Apertures that keep the floor, or else the one that comes nearest, and their estimated users."""
    apertures, users, margins_db = _estimates(scenario)
    keeps = margins_db >= (-np.inf if floor_db is None else min(floor_db, margins_db.max()))
    return apertures[keeps], users[keeps]


def best_size(scenario: Scenario, beams: int, design: str = "tapered") -> Size:
    sized = _with_beams(scenario, beams)
    if design == "tapered":
        apertures, users = _allowed(sized, sizing_floor_db(scenario))
        sized = sized.replace(aperture_wavelengths=apertures[users.argmax()])
    return _size(sized, design)


def beam_counts(scenario: Scenario, design: str) -> list[int]:
    return sorted({*_LADDERS["tapered" if design == "tapered" else "array"], max(sum(scenario.rings), int(BEAMS.low))})


def beams_sweep(scenario: Scenario, design: str = "tapered") -> Iterator[Size]:
    """From 3 to 127 beams, each size as it is found. Tapered beams get their best aperture."""
    if design not in ("tapered", "shaped", "optimised"):
        raise InputError({"design": f"design must be tapered, shaped or optimised; got {quoted(design)}."})
    return (best_size(scenario, beams, design) for beams in beam_counts(scenario, design))


def fewest_beams(scenario: Scenario, users_total: int) -> Size | None:
    """The fewest tapered beams that carry so many users in total, at their smallest aperture; None if none do."""
    if not users_total >= 1:
        raise InputError({"users_total": f"users_total must be 1 or more; got {quoted(users_total)}."})

    def carries(beams: int) -> bool:
        return best_size(scenario, beams).users_total >= users_total

    too_few = int(BEAMS.low) - 1
    for enough in beam_counts(scenario, "tapered"):
        if carries(enough):
            break
        too_few = enough
    else:
        return None
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if carries(middle) else (middle, enough)
    # A change of rings can cost users, so a slightly smaller count may do where the next does not.
    while fewer := [n for n in range(max(enough - 1 - _LOOK_BACK, int(BEAMS.low)), enough - 1) if carries(n)]:
        enough = fewer[0]
    return _smallest_aperture(best_size(scenario, enough), sizing_floor_db(scenario), users_total)


def _smallest_aperture(best: Size, floor_db: float | None, users_total: int) -> Size:
    """Capacity rises up to the best aperture, so a bisection finds where it first suffices."""
    apertures = _allowed(best.scenario, floor_db)[0]
    smaller = apertures[apertures < best.scenario.aperture_wavelengths].tolist()
    while smaller:
        middle = len(smaller) // 2
        tried = _size(best.scenario.replace(aperture_wavelengths=smaller[middle]), "tapered")
        best, smaller = (tried, smaller[:middle]) if tried.users_total >= users_total else (best, smaller[middle + 1 :])
    return best

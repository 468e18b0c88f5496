"""What each of the Orbit tab's charts plots. Its figure and its CSV are both made from that."""

import math
from typing import NamedTuple

import numpy as np

from engine import OrbitResult, Scenario
from engine.arrays import FloatArray
from engine.jobs import if_ready
from engine.orbit.contours import Contours, contours_of
from engine.orbit.coverage import Coverage, coverage_gap, latitude_coverage
from engine.orbit.evaluation import orbit_result
from engine.orbit.ground import Overflight, ServedGround, served_ground
from engine.orbit.zone import Zone

from ..kit.state.columns import Column
from .state import InOrbit, Variant


class Curve(NamedTuple):
    """A design's capacity by band, as the scenario has it or with one setting varied."""

    column: Column
    result: OrbitResult
    variant: Variant | None = None


def design_curves(orbit: InOrbit) -> list[Curve]:
    return [Curve(each, orbit.results[each.key]) for each in orbit.columns]


def capacity_curves(orbit: InOrbit) -> list[Curve]:
    """Returns the designs' curves, and then the variants that are ready. An export waits for them all."""
    curves = design_curves(orbit)
    for variant in orbit.variants:
        case = variant.column.scenario, variant.column.design
        if result := if_ready(orbit_result, *case) if orbit.original.is_partial else orbit_result(*case):
            curves.append(Curve(variant.column, result, variant))
    return curves


class CoverageTable(NamedTuple):
    coverage: Coverage
    gaps_deg: tuple[tuple[float, float], ...]  # from and to, in the served latitudes
    served_latitude_deg: float
    min_elevation_deg: float

    @property
    def percents(self) -> dict[str, FloatArray]:
        return {"single_percent": 100 * self.coverage.single, "double_percent": 100 * self.coverage.double}


def coverage_table(scenario: Scenario) -> CoverageTable:
    gap = coverage_gap(scenario)
    spans_deg = gap.spans_deg if gap else ()
    return CoverageTable(
        latitude_coverage(scenario), spans_deg, scenario.served_latitude_deg, scenario.min_elevation_deg
    )


class WaitTable(NamedTuple):
    """The waits at each whole degree of a zone. They are NaN where no satellite ever comes."""

    latitude_deg: FloatArray
    mean_wait_min: FloatArray
    wait_95_min: FloatArray
    longest_wait_min: FloatArray

    @property
    def has_waits(self) -> bool:
        return bool(np.any(self.longest_wait_min > 0))


def wait_table(scenario: Scenario, zone: Zone) -> WaitTable:
    found = latitude_coverage(scenario)
    inside = slice(math.ceil(zone.low_deg), math.floor(zone.high_deg) + 1)
    if inside.start >= inside.stop:  # the zone lies between two whole degrees
        inside = slice(inside.start - 1, inside.stop + 1)
    columns = found.latitudes_deg, found.mean_wait_min, found.wait_95_min, found.longest_wait_min
    return WaitTable(*(each[inside] for each in columns))


class GroundMap(NamedTuple):
    """One design's beams on the ground, at the moment when its satellite passes a place."""

    column: Column
    passing: Overflight
    served: ServedGround
    contours: Contours
    beam: int  # the one drawn at every level: that selected, or else a single satellite's limiting one


def ground_map(orbit: InOrbit) -> GroundMap:
    column, passing = orbit.featured, orbit.passing
    served = served_ground(column.scenario, column.design, passing.latitude_deg, passing.longitude_deg)
    return GroundMap(column, passing, served, contours_of(column.scenario, column.design), orbit.study.beam(column))

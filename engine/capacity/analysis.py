"""All that follows from an antenna, the layout and the traffic, before the link is known."""

from dataclasses import dataclass

import numpy as np

from ..antennas.base import Antenna
from ..antennas.coverage import Coverage, coverage_of
from ..antennas.designs import antenna_of, pattern_fields
from ..antennas.symmetry import symmetry_of
from ..arrays import FloatArray, IntArray
from ..cache import stage
from ..footprint.traffic import traffic_of
from ..inputs.field_lists import SURROUNDING_FIELDS, TRAFFIC_FIELDS
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from .interference import cell_sums
from .tables import Tables
from .tabulating import tables_for

# Under a power limit the means over a hole are bounded, but steep: the order of their rule is as high as is affordable.
_HOLE_ORDERS, _HOLE_GAINS = (40, 96), 2e6


@dataclass(frozen=True)
class Analysis:
    """An antenna's interference and coverage over the cells. β² is a user's gain in a beam over that in their own."""

    coupling: FloatArray  # (beam, cell): the sum of β² over the cell's users
    f2: FloatArray  # per beam; with a coverage hole these depend on the grid and mean nothing
    f4: FloatArray
    orders: IntArray  # per cell, of the quadrature rule that gave them
    beam_of_cell: IntArray  # the beam that serves most of each cell
    users_served: FloatArray  # per beam, in cells
    margin_db: FloatArray  # per cell, the worst
    depth_db: FloatArray  # per cell: the best serving gain less the worst
    rms_error_db: float
    hole_cell: int | None  # the cell with the deepest coverage hole
    weak_directions: FloatArray  # (beam, k, 3): where each beam's worst-case location may lie, the weakest first
    weak_reception_db: FloatArray  # (beam, k): the serving gain times the relative path gain there

    @property
    def has_hole(self) -> bool:
        return self.hole_cell is not None


def analyse(scenario: Scenario, antenna: Antenna) -> Analysis:
    with progress.part(0, 2):
        coverage = coverage_of(scenario, antenna)
    with progress.part(1, 2):
        sums, orders = cell_sums(scenario, antenna, refine=not coverage.has_hole)
    return Analysis(
        coupling=sums.beta2,
        f2=sums.f2,
        f4=sums.f4,
        orders=orders,
        beam_of_cell=sums.served.argmax(axis=0),
        users_served=sums.users.sum(axis=1),
        margin_db=coverage.worst_margin_db,
        depth_db=coverage.depth_db,
        rms_error_db=float(np.sqrt(sums.squared_error_db2.mean())),
        hole_cell=int(coverage.depth_db.round(6).argmax()) if coverage.has_hole else None,
        weak_directions=coverage.weak_directions,
        weak_reception_db=coverage.weak_reception_db,
    )


def analysis_fields(design: str, *_: object) -> tuple[str, ...]:
    """Returns the names of the fields that a design's analysis depends on."""
    return (*pattern_fields(design), *TRAFFIC_FIELDS)


@stage(analysis_fields, Slow("Integrating interference over the cells", pool="analysis"))
def analysis_of(scenario: Scenario, design: str) -> Analysis:
    return analyse(scenario, antenna_of(scenario, design))


def has_unbounded_leak(scenario: Scenario, found: Analysis | Coverage) -> bool:
    """Tests for a coverage hole with unlimited power, where users raise theirs until it drowns the other beams."""
    return found.has_hole and not scenario.is_limited


def tabulate(scenario: Scenario, antenna: Antenna, analysis: Analysis) -> Tables:
    """Builds the antenna's `Tables`, with finer rules if it has a coverage hole under a power limit."""
    is_steep = analysis.has_hole and scenario.is_limited
    pairs = antenna.beam_count * len(symmetry_of(traffic_of(scenario), antenna).distinct_cells)
    order = int(np.clip(np.sqrt(_HOLE_GAINS / pairs), *_HOLE_ORDERS)) if is_steep else 0
    weak = analysis.weak_directions, analysis.weak_reception_db
    return tables_for(scenario, antenna, np.maximum(analysis.orders, order), fineness=1.5 if is_steep else 1, weak=weak)


def table_fields(design: str, *_: object) -> tuple[str, ...]:
    """Returns the names of the fields that a design's tables depend on."""
    return (*analysis_fields(design), *SURROUNDING_FIELDS)


@stage(table_fields, Slow("Sorting the users by headroom", pool="analysis"))
def tables_of(scenario: Scenario, design: str) -> Tables:
    return tabulate(scenario, antenna_of(scenario, design), analysis_of(scenario, design))

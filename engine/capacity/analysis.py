"""All that follows from an antenna and the layout, before the link is known."""

from dataclasses import dataclass

import numpy as np

from ..antennas.base import Antenna
from ..antennas.coverage import HOLE_DEPTH_DB, coverage_of
from ..antennas.designs import antenna_of, is_heavy, pattern_fields
from ..arrays import FloatArray, IntArray
from ..cache import Slow, progress, stage
from ..footprint.cells import layout_of
from ..inputs.scenario import SURROUNDING_FIELDS, Scenario
from .interference import cell_means
from .tables import Tables
from .tabulating import tables_for

# Under a power limit the means over a hole are bounded, but steep: the order of their rule is as high as is affordable.
_HOLE_ORDERS, _HOLE_GAINS = (40, 96), 2e6


@dataclass(frozen=True)
class Analysis:
    coupling: FloatArray  # (beam, cell): E_j[β²]
    f2: FloatArray  # per beam; with a coverage hole these depend on the grid and mean nothing
    f4: FloatArray
    orders: IntArray  # per cell, of the quadrature rule that gave them
    beam_of_cell: IntArray  # the beam that serves most of each cell
    margin_db: FloatArray  # per cell, the worst
    rms_error_db: float
    hole_cell: int | None  # the cell with the deepest coverage hole


def analyse(scenario: Scenario, antenna: Antenna) -> Analysis:
    with progress.part(0, 2):
        coverage = coverage_of(scenario, antenna, scenario.serving)
    has_hole = coverage.depth_db.max() > HOLE_DEPTH_DB
    with progress.part(1, 2):
        means, orders = cell_means(scenario, antenna, refine=not has_hole)
    return Analysis(
        coupling=means.beta2,
        f2=means.f2,
        f4=means.f4,
        orders=orders,
        beam_of_cell=means.served.argmax(axis=0),
        margin_db=coverage.worst_margin_db,
        rms_error_db=float(np.sqrt(means.squared_error_db2.mean())),
        hole_cell=int(coverage.depth_db.round(6).argmax()) if has_hole else None,
    )


@stage(pattern_fields, Slow("Integrating interference over the cells", pool="analysis", when=is_heavy))
def analysis_of(scenario: Scenario, design: str) -> Analysis:
    return analyse(scenario, antenna_of(scenario, design))


def has_unbounded_leak(scenario: Scenario, has_hole: bool) -> bool:
    """In a coverage hole, only a power limit keeps users from drowning the other beams."""
    return has_hole and scenario.terminal_power == "unlimited"


def tabulate(scenario: Scenario, antenna: Antenna, analysis: Analysis) -> Tables:
    is_steep = analysis.hole_cell is not None and scenario.terminal_power == "limited"
    pairs = antenna.beam_count * len(layout_of(scenario).moves_of(antenna.is_symmetric)[1])
    order = int(np.clip(np.sqrt(_HOLE_GAINS / pairs), *_HOLE_ORDERS)) * is_steep
    return tables_for(scenario, antenna, np.maximum(analysis.orders, order), fineness=1 + is_steep / 2)


def table_fields(design: str, *_: object) -> tuple[str, ...]:
    return (*pattern_fields(design), *SURROUNDING_FIELDS)


@stage(table_fields, Slow("Sorting the users by headroom", pool="analysis", when=is_heavy))
def tables_of(scenario: Scenario, design: str) -> Tables:
    return tabulate(scenario, antenna_of(scenario, design), analysis_of(scenario, design))

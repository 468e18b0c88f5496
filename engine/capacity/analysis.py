"""All that follows from an antenna and the layout, before the link is known."""

from dataclasses import dataclass

import numpy as np

from ..antennas.base import Antenna
from ..antennas.coverage import HOLE_DEPTH_DB, coverage_of
from ..antennas.designs import antenna_of, is_heavy, pattern_fields
from ..arrays import BoolArray, FloatArray, IntArray
from ..cache import Slow, progress, stage
from ..inputs.scenario import Scenario
from .interference import cell_means
from .link import contenders


@dataclass(frozen=True)
class Analysis:
    coupling: FloatArray  # (beam, cell): E_j[β²]
    f2: FloatArray  # per beam; with a coverage hole these depend on the grid and mean nothing
    f4: FloatArray
    serves: BoolArray  # per beam: whether it has any users
    beam_of_cell: IntArray  # the beam that serves most of each cell
    margin_db: FloatArray  # per cell, the worst
    rms_error_db: float
    hole_cell: int | None  # the cell with the deepest coverage hole

    def contending_factors(self) -> tuple[FloatArray, FloatArray]:
        """f2 and f4 of just the beams that can limit capacity under some link."""
        f2, f4 = self.f2[self.serves], self.f4[self.serves]
        chosen = contenders(f2, f4)
        return f2[chosen], f4[chosen]


def analyse(scenario: Scenario, antenna: Antenna) -> Analysis:
    with progress.part(0, 2):
        coverage = coverage_of(scenario, antenna, scenario.serving)
    has_hole = coverage.depth_db.max() > HOLE_DEPTH_DB
    with progress.part(1, 2):
        means = cell_means(scenario, antenna, refine=not has_hole)
    return Analysis(
        coupling=means.beta2,
        f2=means.f2,
        f4=means.f4,
        serves=means.serves,
        beam_of_cell=means.served.argmax(axis=0),
        margin_db=coverage.worst_margin_db,
        rms_error_db=float(np.sqrt(means.squared_error_db2.mean())),
        hole_cell=int(coverage.depth_db.round(6).argmax()) if has_hole else None,
    )


@stage(pattern_fields, Slow("Integrating interference over the cells", pool="analysis", when=is_heavy))
def analysis_of(scenario: Scenario, design: str) -> Analysis:
    return analyse(scenario, antenna_of(scenario, design))

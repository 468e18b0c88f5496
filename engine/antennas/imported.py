"""A user's own pattern: one beam's shape pointed at every cell, or a whole set as it stands."""

from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray, IntArray, from_db
from ..cache import stage
from ..earth import unit_directions
from ..footprint.cells import beam_axes
from ..inputs.kinds import DESIGN_FIELDS
from ..inputs.scenario import Scenario
from ..patterns.grids import Grid, tilt
from ..patterns.measuring import peak_of
from ..patterns.model import PatternError
from ..patterns.store import store
from .base import Antenna
from .kind import Kind

_FIELDS = DESIGN_FIELDS["imported"]
_LARGEST_WAVELENGTHS = 30.0


class UnassignedBeams(PatternError):
    pass


def _peak(grid: Grid) -> tuple[int, int]:
    """Returns the row and column of the grid's highest gain."""
    row, column = np.unravel_index(grid.gain_db.argmax(), grid.gain_db.shape)
    return int(row), int(column)


def _size_wavelengths(grid: Grid) -> float:
    """Returns the diameter of an aperture whose beam is as wide, judged along the peak's row and column."""
    row, column = _peak(grid)
    rows = np.append(np.arange(len(grid.y)), np.full(len(grid.x), row))
    columns = np.append(np.full(len(grid.y), column), np.arange(len(grid.x)))
    is_down = grid.gain_db[rows, columns] < grid.gain_db[row, column] - 3
    cosines = grid.directions(rows[is_down], columns[is_down]) @ grid.directions(np.array(row), np.array(column))
    half_width_rad = np.arccos(min(cosines.max(initial=0), 1))
    return float(min(0.7 / max(half_width_rad, 1e-3), _LARGEST_WAVELENGTHS))


@dataclass(frozen=True)
class ImportedAntenna(Antenna):
    grids: tuple[Grid, ...]  # one for each beam, or one for all
    turns: FloatArray  # (beam, 3, 3): a direction times this is in the beam's own frame
    width_wavelengths: float
    peaks: FloatArray  # (grid, 3)

    @property
    def beam_count(self) -> int:
        return len(self.turns)

    @property
    def size_wavelengths(self) -> float:
        return self.width_wavelengths

    @property
    def free_peaks(self) -> FloatArray | None:
        return self.peaks if len(self.grids) > 1 else None

    def _gain(self, beam: int, directions: FloatArray) -> FloatArray:
        return from_db(self.grids[beam % len(self.grids)].gain_db_at(directions @ self.turns[beam]))

    def gains(self, directions: FloatArray) -> FloatArray:
        return np.array([self._gain(beam, directions) for beam in range(self.beam_count)])

    def gain_of(self, beams: IntArray, directions: FloatArray) -> FloatArray:
        gains = np.empty(len(directions))
        for beam in np.unique(beams):
            gains[beams == beam] = self._gain(beam, directions[beams == beam])
        return gains


@stage((*_FIELDS, "serving"))
def _loaded(scenario: Scenario) -> ImportedAntenna:
    pattern = store.load(scenario.pattern)
    if not pattern.is_set:
        aim = tilt(unit_directions(*np.radians(pattern.aim_deg)))
        turns = np.array([tilt(axis) @ aim.T for axis in beam_axes(scenario)])
    elif scenario.serving == "strongest" or len(pattern.grids) == scenario.cell_count:
        turns = np.tile(np.eye(3), (len(pattern.grids), 1, 1))
    else:
        raise UnassignedBeams(
            f"The imported set has {len(pattern.grids)} beams and the layout {scenario.cell_count} cells, "
            "so serving must be 'strongest'."
        )
    peaks = np.array([unit_directions(*np.radians(peak_of(grid)[1:])) for grid in pattern.grids])
    return ImportedAntenna(pattern.grids, turns, max(map(_size_wavelengths, pattern.grids)), peaks)


def imported_antenna(scenario: Scenario) -> ImportedAntenna:
    store.require(scenario.pattern)  # a deleted pattern must not live on in some worker's memory
    return _loaded(scenario)


class ImportedKind(Kind):
    name = "imported"
    is_from_file = True

    def antenna(self, scenario: Scenario) -> ImportedAntenna:
        return imported_antenna(scenario)

    def check(self, scenario: Scenario) -> None:
        imported_antenna(scenario)

    def size_words(self, scenario: Scenario) -> str:
        """Returns the peak gain, since a pattern's file does not give the antenna's size."""
        peak_dbi = max(grid.gain_db.max() for grid in imported_antenna(scenario).grids)
        return f"peak {peak_dbi:z.1f} dBi".replace("-", "−")

    def description(self, scenario: Scenario) -> str:
        return f"An imported pattern, {self.size_words(scenario)}"

    def sized_label(self, scenario: Scenario) -> str:
        return self.label  # a name is needed even while the pattern is missing

    def construction(self, scenario: Scenario) -> str:
        return "imported pattern"


IMPORTED = ImportedKind()

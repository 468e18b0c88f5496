"""How the serving gain meets the isoflux target, where it is weakest, and where it collapses."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray, IntArray, to_db
from ..footprint.cells import layout_of
from ..footprint.isoflux import extra_path_loss_db, target_slope
from ..inputs.scenario import Scenario
from ..jobs import progress
from .base import Antenna, chunks
from .dips import Dips, starts_in, zoomed
from .symmetry import Symmetry, pattern_symmetry
from .weak_places import Places, by_beam, places_served

HOLE_DEPTH_DB = 30.0
LOWEST_MARGIN_DB = -60.0  # in a null the margin has no bottom
_STARTS = 4  # a cell's corners
_CREASED_STARTS = 8  # under the strongest beam, a cell holds the corners of several beams' areas
_AS_STRONG = 0.99


class Coverage(NamedTuple):
    """The extremes of the serving gain in each cell, its borders and corners included."""

    worst_margin_db: FloatArray  # per cell
    depth_db: FloatArray  # per cell: best serving gain minus worst
    weak_directions: FloatArray  # (beam, place, xyz): each beam's weak places, from `weak_places.by_beam`
    weak_reception_db: FloatArray  # (beam, place)

    @property
    def has_hole(self) -> bool:
        return bool(self.depth_db.max() > HOLE_DEPTH_DB)


class _Survey:
    """The serving gain on a grid across some cells.

    Each surface of interest is that gain less some `slope` times the path loss beyond nadir's: the slope is 0 for the
    gain itself, 1 for the reception, and the target's own for the margin. So one search serves several.
    """

    def __init__(self, scenario: Scenario, antenna: Antenna, serving: str, cells: IntArray, side: int) -> None:
        self.layout, self.antenna, self.serving, self.cells = layout_of(scenario), antenna, serving, cells
        self.grid = self.layout.grid(cells, side)
        self.beams, gains = antenna.serving(serving, cells[:, None, None], self.grid.directions)
        self.gain_dbi = to_db(gains)

    def _loss_db(self, directions: FloatArray) -> FloatArray:
        return extra_path_loss_db(directions[..., 2], self.layout.altitude_km)

    def dips(self, *searches: tuple[float, int]) -> Dips:
        """Finds the local minima of several surfaces. Each search is a slope and a number of starting points.

        The results are (cell, start), with the searches' starts one after another.
        """
        loss_db = self._loss_db(self.grid.directions)
        starts = np.hstack([starts_in(self.gain_dbi - slope * loss_db, count) for slope, count in searches])
        slopes = np.concatenate([np.full(count, slope) for slope, count in searches])[:, None, None]

        def surface(cells: IntArray, directions: FloatArray) -> FloatArray:
            gain_dbi = to_db(self.antenna.serving_gain(self.serving, cells, directions))
            return np.asarray(gain_dbi - slopes * self._loss_db(directions))

        return zoomed(self.layout, self.cells, self.grid, starts, surface)

    def depth_db(self) -> FloatArray:
        """Returns each cell's highest serving gain less its lowest."""
        best_dbi, worst_dbi = self.gain_dbi.max(axis=(1, 2)), self.gain_dbi.min(axis=(1, 2))
        if np.max(best_dbi - worst_dbi) > HOLE_DEPTH_DB / 3:  # a null could hide between the samples
            worst_dbi = self.dips((0, _STARTS)).values.min(axis=1)
        return np.asarray(best_dbi - worst_dbi)

    def places(self, dips: FloatArray) -> list[Places]:
        """Returns the places at `dips` (cell, start, xyz), then those of the grid. A border counts for each beam."""
        flat = dips.reshape(-1, 3)
        if self.serving == "cell":
            beams = np.repeat(self.cells, dips.shape[1])
            gains = self.antenna.gain_of(beams, flat)
        else:
            every = self.antenna.gains(flat)
            beams, which = np.nonzero(every >= _AS_STRONG * every.max(axis=0))
            flat, gains = flat[which], every.max(axis=0)[which]
        return [
            places_served(self.layout, beams, flat, to_db(gains)),
            places_served(self.layout, self.beams, self.grid.directions, self.gain_dbi),
        ]


def _surveys(scenario: Scenario, antenna: Antenna, serving: str, symmetry: Symmetry) -> Iterator[_Survey]:
    """Yields surveys that together cover the distinct cells, a few at a time to bound the memory."""
    lobes = antenna.size_wavelengths * layout_of(scenario).reach_rad.max()
    # The strongest beam's gain has creases, between which a coarse grid could pick the wrong dip.
    side, cells = min((9 if serving == "cell" else 41) + 2 * math.ceil(5 * lobes), 161), symmetry.distinct_cells
    for part in chunks(len(cells), 20_000 // side**2):
        progress.report(part.start / len(cells))
        yield _Survey(scenario, antenna, serving, cells[part], side)


def _margins_db(scenario: Scenario, dips: Dips) -> FloatArray:
    return np.asarray(np.maximum(dips.values[:, :_STARTS].min(axis=1) - scenario.nadir_gain_dbi, LOWEST_MARGIN_DB))


def own_margins_db(scenario: Scenario, antenna: Antenna) -> FloatArray:
    """Returns the worst gain margin in each cell when its own beam serves it."""
    symmetry = pattern_symmetry(layout_of(scenario), antenna)
    worst_db = np.empty(scenario.cell_count)
    for survey in _surveys(scenario, antenna, "cell", symmetry):
        worst_db[symmetry.cells[:, survey.cells]] = _margins_db(
            scenario, survey.dips((target_slope(scenario), _STARTS))
        )
    return worst_db


def coverage_of(scenario: Scenario, antenna: Antenna) -> Coverage:
    """Returns each cell's worst gain margin and depth, and each beam's weakest places, under the serving rule."""
    layout = layout_of(scenario)
    symmetry, places = pattern_symmetry(layout, antenna), []
    worst_db, depth_db = np.empty((2, layout.count))
    for survey in _surveys(scenario, antenna, scenario.serving, symmetry):
        alike = symmetry.cells[:, survey.cells]
        weakest = 1, _STARTS if scenario.serving == "cell" else _CREASED_STARTS
        dips = survey.dips((target_slope(scenario), _STARTS), weakest)
        worst_db[alike], depth_db[alike] = _margins_db(scenario, dips), survey.depth_db()
        places += survey.places(dips.directions[:, _STARTS:])
    return Coverage(worst_db, depth_db, *by_beam(layout, symmetry, places))

"""What the rest of the engine knows of the cells, whatever their shape."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import roots_legendre

from .. import earth
from ..arrays import BoolArray, FloatArray, IntArray
from ..cache import cached_property
from .disc import Disc
from .moves import Move

NO_CELL = -1


@lru_cache(maxsize=64)
def unit_rule(order: int) -> tuple[FloatArray, FloatArray]:
    """Returns the nodes and weights of the Gauss-Legendre rule on the interval from 0 to 1."""
    nodes, weights = roots_legendre(order)
    return (nodes + 1) / 2, weights / 2


class Grid(NamedTuple):
    """Samples across some cells, their borders and corners included."""

    outward: FloatArray  # equal steps from 0 to 1, as `Layout.directions_in` takes them
    around: FloatArray
    directions: FloatArray  # (cell, outward, around, 3)


class Circles(NamedTuple):
    """A quadrature rule for the mean round each of some circles about nadir."""

    cells: IntArray  # broadcasts to (circle, node)
    azimuth_rad: FloatArray  # (node,)
    weights: FloatArray  # (node,)


class Bounds(NamedTuple):
    """A ring sector that holds a cell."""

    inner_rad: float  # off nadir
    outer_rad: float
    azimuth_rad: float  # of its middle
    width_rad: float


@dataclass(frozen=True)
class Layout(ABC):
    """Cells that tile the footprint, numbered from the centre outwards. Directions are unit vectors, +z to nadir."""

    disc: Disc

    @property
    @abstractmethod
    def ring(self) -> IntArray:
        """Each cell's ring, from 0. The cells of one ring are turned or mirrored copies of each other."""

    @property
    @abstractmethod
    def colours(self) -> IntArray:
        """Each cell's set of carriers, from 0."""

    @property
    @abstractmethod
    def middles(self) -> FloatArray:
        """The directions (cell, 3) at which a map writes each cell's number."""

    @property
    @abstractmethod
    def axes(self) -> FloatArray:
        """The directions (cell, 3) in which beams point to serve the cells, unless the scenario aims them."""

    @property
    @abstractmethod
    def area_shares(self) -> FloatArray:
        """Each cell's share of the footprint's ground area."""

    @property
    @abstractmethod
    def outlines(self) -> list[FloatArray]:
        """For each cell, directions (point, 3) that go once round its border, close enough together to draw."""

    @property
    @abstractmethod
    def moves(self) -> tuple[Move, ...]:
        """The symmetries of the cells' shapes, the identity first. `antennas.symmetry` picks those of a result."""

    @property
    @abstractmethod
    def breaks_rad(self) -> FloatArray:
        """The angles off nadir, from 0 to the edge, between which a mean round nadir is smooth enough for one rule."""

    @abstractmethod
    def image(self, move: Move) -> IntArray:
        """Returns the cell that `move` takes each cell onto, or NO_CELL where it does not land on one."""

    @abstractmethod
    def cell_at(self, off_nadir_rad: FloatArray, azimuth_rad: FloatArray) -> IntArray:
        """Returns the cell that holds each direction or, for one past the edge, the nearest cell."""

    @abstractmethod
    def directions_in(self, cells: IntArray, outward: FloatArray, around: FloatArray) -> FloatArray:
        """Maps the unit square continuously onto each of `cells`, as directions (..., 3). The arguments broadcast."""

    @abstractmethod
    def grid_shape(self, side: int) -> tuple[int, int]:
        """Returns the samples outward and around that put about `side` across a cell, and one on each corner."""

    @abstractmethod
    def quadrature(self, order: int, cells: IntArray) -> tuple[FloatArray, FloatArray]:
        """Returns directions (cell, node, 3) and weights (cell, node) for the mean over each cell's ground area.

        There are about order² nodes, and a move that takes one cell onto another takes its nodes along.
        """

    def staggered_quadrature(self, order: int, cells: IntArray) -> tuple[FloatArray, FloatArray]:
        """Returns a rule like `quadrature`, for an integrand that jumps inside the cells.

        Only a layout with several colours has such integrands, so only that needs a rule of its own.
        """
        return self.quadrature(order, cells)

    @abstractmethod
    def circles(self, off_nadir_rad: FloatArray, order: int) -> Circles:
        """Returns a rule with about `order` nodes a cell, for circles between two neighbouring `breaks_rad`."""

    @abstractmethod
    def circle_weights(self, off_nadir_rad: FloatArray, order: int) -> FloatArray:
        """Returns weights (circle, cell, node) that give the mean round each circle from `quadrature`'s nodes."""

    @abstractmethod
    def bounds(self, cell: int) -> Bounds: ...

    @abstractmethod
    def neighbours(self) -> BoolArray:
        """Returns a matrix (cell, cell) of which pairs share a stretch of border."""

    @property
    def count(self) -> int:
        return len(self.ring)

    @property
    def cells(self) -> IntArray:
        return np.arange(self.count)

    @property
    def altitude_km(self) -> float:
        return self.disc.altitude_km

    @property
    def edge_rad(self) -> float:
        return self.disc.edge_rad

    @property
    def fold(self) -> int:
        """The order of the rotational symmetry: a turn by 1/fold of a circle maps the cells onto each other."""
        return sum(not move.is_mirrored for move in self.moves)

    @cached_property
    def images(self) -> IntArray:
        """The `image` (move, cell) under each of `moves`."""
        return np.array([self.image(move) for move in self.moves])

    @cached_property
    def is_central(self) -> BoolArray:
        """Whether each cell lies round nadir, and so has no azimuth."""
        return np.asarray(np.bincount(self.ring)[self.ring] == 1)

    @cached_property
    def azimuth_deg(self) -> FloatArray:
        """The azimuth of each cell's middle, with 0 for a central cell."""
        return np.where(self.is_central, 0.0, np.degrees(earth.angles_rad(self.middles)[1]).round(6) % 360)

    def grid(self, cells: IntArray, side: int) -> Grid:
        """Returns about `side` by `side` samples across each of `cells`."""
        outward, around = (np.linspace(0, 1, count) for count in self.grid_shape(side))
        return Grid(outward, around, self.directions_in(cells[:, None, None], outward[:, None], around))

    @cached_property
    def landmarks(self) -> FloatArray:
        """A few directions (cell, point, 3) across each cell, with its corners among them."""
        return self.grid(self.cells, 5).directions.reshape(self.count, -1, 3)

    @cached_property
    def reach_rad(self) -> FloatArray:
        """Each cell's largest angle from its axis."""
        cosines = np.einsum("cnk,ck->cn", self.landmarks, self.axes)
        return np.asarray(np.arccos(np.clip(cosines.min(axis=1), -1, 1)))

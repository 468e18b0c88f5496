"""What the rest of the engine knows of the cells, whatever their shape."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import roots_legendre

from .. import earth
from ..arrays import BoolArray, FloatArray, IntArray
from .disc import Disc
from .moves import Move

NO_CELL = -1


@lru_cache(maxsize=64)
def unit_rule(order: int) -> tuple[FloatArray, FloatArray]:
    """Gauss-Legendre on 0..1."""
    nodes, weights = roots_legendre(order)
    return (nodes + 1) / 2, weights / 2


class Grid(NamedTuple):
    """Samples across some cells, their borders and corners included."""

    outward: FloatArray  # equal steps from 0 to 1, as `Layout.directions_in` takes them
    around: FloatArray
    directions: FloatArray  # (cell, outward, around, 3)


class Circles(NamedTuple):
    """A rule for the mean round each of some circles about nadir."""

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
        """(cell, 3): where a map would write each cell's number."""

    @property
    @abstractmethod
    def axes(self) -> FloatArray:
        """(cell, 3): where a beam points to serve each cell, unless it is aimed."""

    @property
    @abstractmethod
    def area_shares(self) -> FloatArray:
        """Each cell's share of the footprint's ground area."""

    @property
    @abstractmethod
    def outlines(self) -> list[FloatArray]:
        """Per cell, directions (point, 3) once round its border, close enough to draw."""

    @property
    @abstractmethod
    def moves(self) -> tuple[Move, ...]:
        """The symmetries of the cells' shapes, `STAY` first. `antennas.symmetry` decides which hold for a result."""

    @property
    @abstractmethod
    def breaks_rad(self) -> FloatArray:
        """Angles off nadir, from 0 to the edge, between which a mean round nadir is smooth enough for one rule."""

    @abstractmethod
    def image(self, move: Move) -> IntArray:
        """The cell that `move` takes each cell onto, or NO_CELL."""

    @abstractmethod
    def cell_at(self, off_nadir_rad: FloatArray, azimuth_rad: FloatArray) -> IntArray:
        """The cell that holds each direction; past the edge, the nearest one."""

    @abstractmethod
    def directions_in(self, cells: IntArray, outward: FloatArray, around: FloatArray) -> FloatArray:
        """A continuous map from the unit square onto each of `cells`. The arguments broadcast."""

    @abstractmethod
    def grid_shape(self, side: int) -> tuple[int, int]:
        """Steps outward and around that put about `side` samples across a cell, and one on each corner."""

    @abstractmethod
    def quadrature(self, order: int, cells: IntArray) -> tuple[FloatArray, FloatArray]:
        """Directions (cell, node, 3) and weights (cell, node) of the mean over each cell's ground area.

        There are about order² nodes, and a move that takes one cell onto another takes its nodes along.
        """

    def staggered_quadrature(self, order: int, cells: IntArray) -> tuple[FloatArray, FloatArray]:
        """Like `quadrature`, for an integrand that jumps inside the cells. Only layouts with colours need their own."""
        return self.quadrature(order, cells)

    @abstractmethod
    def circles(self, off_nadir_rad: FloatArray, order: int) -> Circles:
        """For circles between two of `breaks_rad`, with about `order` nodes to a cell."""

    @abstractmethod
    def circle_weights(self, off_nadir_rad: FloatArray, order: int) -> FloatArray:
        """(circle, cell, node): estimates the same means from values at the nodes of `quadrature`."""

    @abstractmethod
    def bounds(self, cell: int) -> Bounds: ...

    @abstractmethod
    def neighbours(self) -> BoolArray:
        """Which pairs of cells share a stretch of border."""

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
        """The cells map onto each other when turned by 1/fold."""
        return sum(not move.is_mirrored for move in self.moves)

    @cached_property
    def images(self) -> IntArray:
        """(move, cell): the `image` under each of `moves`."""
        return np.array([self.image(move) for move in self.moves])

    @cached_property
    def is_central(self) -> BoolArray:
        """Whether each cell lies round nadir, and so has no azimuth."""
        return np.asarray(np.bincount(self.ring)[self.ring] == 1)

    @cached_property
    def azimuth_deg(self) -> FloatArray:
        """Of each cell's middle."""
        return np.asarray(np.degrees(earth.angles_rad(self.middles)[1]).round(6) % 360 * ~self.is_central)

    def grid(self, cells: IntArray, side: int) -> Grid:
        outward, around = (np.linspace(0, 1, count) for count in self.grid_shape(side))
        return Grid(outward, around, self.directions_in(cells[:, None, None], outward[:, None], around))

    @cached_property
    def landmarks(self) -> FloatArray:
        """(cell, point, 3): a few directions across each cell, its corners among them."""
        return self.grid(self.cells, 5).directions.reshape(self.count, -1, 3)

    @cached_property
    def reach_rad(self) -> FloatArray:
        """Each cell's largest angle from its axis."""
        cosines = np.einsum("cnk,ck->cn", self.landmarks, self.axes)
        return np.asarray(np.arccos(np.clip(cosines.min(axis=1), -1, 1)))

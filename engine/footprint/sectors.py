"""Cells that are sectors of rings round nadir. Cell k of a ring of m is centred on the azimuth 360° k/m."""

import math
from dataclasses import dataclass

import numpy as np

from .. import earth
from ..arrays import BoolArray, FloatArray, IntArray
from ..cache import cached_property
from .layout import NO_CELL, Bounds, Circles, Layout, unit_rule
from .moves import Move, moves_of_fold

_POINTS_PER_RAD = 16  # of an outline's arcs


@dataclass(frozen=True)
class Sectors(Layout):
    rings: tuple[int, ...]  # cells in each, from the centre out

    @cached_property
    def ring(self) -> IntArray:
        return np.repeat(np.arange(len(self.rings)), self.rings)

    @property
    def colours(self) -> IntArray:
        return np.zeros(self.count, dtype=np.intp)

    @cached_property
    def breaks_rad(self) -> FloatArray:
        """The rings' borders, which give every cell the same area in the disc."""
        return self.disc.off_nadir_rad(np.cumsum([0, *self.rings]) / self.count)

    @cached_property
    def _ring_size(self) -> IntArray:
        """The number of cells in each cell's ring."""
        return np.asarray(np.array(self.rings)[self.ring])

    @cached_property
    def _place_in_ring(self) -> IntArray:
        return np.concatenate([np.arange(count) for count in self.rings])

    @cached_property
    def _width_rad(self) -> FloatArray:
        return 2 * np.pi / self._ring_size

    @cached_property
    def _azimuth_rad(self) -> FloatArray:
        return self._place_in_ring * self._width_rad

    @cached_property
    def middles(self) -> FloatArray:
        return self.directions_in(self.cells, np.where(self.is_central, 0, 0.5), np.array(0.5))

    @cached_property
    def axes(self) -> FloatArray:
        """The normalised mean direction (cell, 3) over each cell's ground."""
        directions, weights = self.quadrature(24, self.cells)
        mean = np.einsum("cn,cnk->ck", weights, directions)
        return np.asarray(mean / np.linalg.norm(mean, axis=1, keepdims=True))

    @cached_property
    def area_shares(self) -> FloatArray:
        caps = 1 - np.cos(earth.central_angle_rad(self.breaks_rad, self.altitude_km))  # a cap's area goes as this
        return np.asarray(np.diff(caps)[self.ring] / caps[-1] / self._ring_size)

    @cached_property
    def outlines(self) -> list[FloatArray]:
        outlines = []
        for cell in self.cells:
            around = np.linspace(0, 1, 3 + int(_POINTS_PER_RAD * self._width_rad[cell]))
            inner, outer = self.directions_in(cell, np.array([[0.0], [1.0]]), around)
            outlines.append(outer if self.is_central[cell] else np.concatenate([outer, inner[::-1], outer[:1]]))
        return outlines

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        return moves_of_fold(math.gcd(*(count for count in self.rings if count > 1)) or 1)

    def image(self, move: Move) -> IntArray:
        # A turn by p/q moves a ring of m on by m·p/q cells, which must be a whole number.
        steps, rest = np.divmod(self._ring_size * move.turn.numerator, move.turn.denominator)
        moved = self.cells - self._place_in_ring + (move.sign * self._place_in_ring + steps) % self._ring_size
        return np.where((rest == 0) | self.is_central, moved, NO_CELL)

    def cell_at(self, off_nadir_rad: FloatArray, azimuth_rad: FloatArray) -> IntArray:
        ring = np.searchsorted(self.breaks_rad[1:-1], off_nadir_rad)
        sizes = np.array(self.rings)
        within = np.rint(azimuth_rad * sizes[ring] / (2 * np.pi)).astype(np.intp) % sizes[ring]
        return np.asarray((np.cumsum(sizes) - sizes)[ring] + within)

    def directions_in(self, cells: IntArray, outward: FloatArray, around: FloatArray) -> FloatArray:
        inner, outer = self.breaks_rad[self.ring[cells]], self.breaks_rad[self.ring[cells] + 1]
        azimuth = self._azimuth_rad[cells] + (around - 0.5) * self._width_rad[cells]
        return earth.unit_directions(inner + outward * (outer - inner), azimuth)

    def grid_shape(self, side: int) -> tuple[int, int]:
        return side, side

    def quadrature(self, order: int, cells: IntArray) -> tuple[FloatArray, FloatArray]:
        """Uses Gauss-Legendre in the central angle ψ, in which the area element sin ψ stays smooth up to the limb."""
        nodes, weights = unit_rule(order)
        borders = earth.central_angle_rad(self.breaks_rad, self.altitude_km)
        inner, outer = borders[self.ring[cells], None], borders[self.ring[cells] + 1, None]
        central = inner + nodes * (outer - inner)
        # Equal steps integrate a whole turn far better than Gauss's rule does.
        is_disc = self.is_central[cells, None]
        around = np.where(is_disc, (np.arange(order) + 0.5) / order, nodes)
        area = (weights * np.sin(central))[:, :, None] * np.where(is_disc, 1.0, weights)[:, None, :]
        azimuth = self._azimuth_rad[cells, None] + (around - 0.5) * self._width_rad[cells, None]
        off_nadir = earth.off_nadir_rad(central, self.altitude_km)
        directions = earth.unit_directions(off_nadir[:, :, None], azimuth[:, None, :])
        area = area.reshape(len(cells), -1)
        return directions.reshape(len(cells), -1, 3), area / area.sum(axis=1, keepdims=True)

    def _cells_on(self, off_nadir_rad: FloatArray) -> IntArray:
        """Returns the cells of the ring in which these circles lie."""
        return np.flatnonzero(self.ring == np.searchsorted(self.breaks_rad[1:-1], off_nadir_rad.mean()))

    def circles(self, off_nadir_rad: FloatArray, order: int) -> Circles:
        """Gives each cell of the ring its own Gauss-Legendre rule, since the serving gain jumps between cells."""
        cells, (nodes, weights) = self._cells_on(off_nadir_rad), unit_rule(order)
        azimuth_rad = self._azimuth_rad[cells, None] + (nodes - 0.5) * self._width_rad[cells, None]
        return Circles(np.repeat(cells, order), azimuth_rad.ravel(), np.tile(weights, len(cells)) / len(cells))

    def circle_weights(self, off_nadir_rad: FloatArray, order: int) -> FloatArray:
        """Interpolates between the means round the `order` circles on which a ring's nodes lie."""
        cells = self._cells_on(off_nadir_rad)
        directions, area = (each.reshape(order, order, -1) for each in self.quadrature(order, cells[:1]))
        around = area[0, :, 0] / area[0].sum() / len(cells)
        between = [np.interp(-np.cos(off_nadir_rad), -directions[:, 0, 2], unit) for unit in np.eye(order)]
        weights = np.zeros((len(off_nadir_rad), self.count, order**2))
        weights[:, cells] = np.multiply.outer(np.transpose(between), around).reshape(-1, 1, order**2)
        return weights

    def bounds(self, cell: int) -> Bounds:
        inner_rad, outer_rad = self.breaks_rad[self.ring[cell] :][:2]
        return Bounds(inner_rad, outer_rad, self._azimuth_rad[cell], self._width_rad[cell])

    def neighbours(self) -> BoolArray:
        apart = np.abs((self._azimuth_rad[:, None] - self._azimuth_rad + np.pi) % (2 * np.pi) - np.pi)
        overlap = (self._width_rad[:, None] + self._width_rad) / 2 - apart
        rings_apart = np.abs(self.ring[:, None] - self.ring)
        touching = ((rings_apart == 0) & (overlap > -1e-9)) | ((rings_apart == 1) & (overlap > 1e-9))
        return np.asarray(touching & ~np.eye(self.count, dtype=bool))

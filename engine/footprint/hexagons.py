"""Cells on a hexagonal lattice, which the rim cuts or stretches, and their colours."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from .. import earth
from ..arrays import BoolArray, ComplexArray, FloatArray, IntArray
from ..cache import cached_property
from .honeycomb import FanRule, Honeycomb, gauss_rule, honeycomb, staggered_rule
from .layout import NO_CELL, Bounds, Circles, Layout
from .moves import LATTICE_MOVES, Move


@dataclass(frozen=True)
class Hexagons(Layout):
    hexagons: int
    reuse: int

    @property
    def _comb(self) -> Honeycomb:
        return honeycomb(self.hexagons)

    @cached_property
    def ring(self) -> IntArray:
        """Each cell's shell of the lattice.

        A shell is the cells at one distance from nadir, whose square is q² + qr + r².
        """
        q, r = self._comb.q, self._comb.r
        return np.unique(q * q + q * r + r * r, return_inverse=True)[1]

    @cached_property
    def colours(self) -> IntArray:
        q, r = self._comb.q, self._comb.r
        # Each formula gives the same colour to the points of a sublattice of `reuse` times the area.
        return {1: 0 * q, 3: (q - r) % 3, 4: q % 2 + 2 * (r % 2), 7: (q + 3 * r) % 7}[self.reuse]

    @cached_property
    def axes(self) -> FloatArray:
        """The direction (cell, 3) of each cell's centroid in the disc, which for a whole hexagon is its centre."""
        return self.disc.directions(self._comb.centroids)

    @property
    def middles(self) -> FloatArray:
        return self.axes

    def _ground(self, rule: FanRule, cells: IntArray) -> tuple[FloatArray, FloatArray]:
        """Returns the rule's directions (cell, node, 3) and the ground areas (cell, node) that they stand for."""
        points, areas = self._comb.fan(cells, self._comb.centroids[cells], rule)
        directions = self.disc.directions(points)
        return directions, areas * self.disc.ground_per_area(directions[..., 2])

    @cached_property
    def area_shares(self) -> FloatArray:
        first_of_ring = np.unique(self.ring, return_index=True)[1]
        areas = self._ground(gauss_rule(48), first_of_ring)[1].sum(axis=1)[self.ring]
        return np.asarray(areas / areas.sum())

    @cached_property
    def outlines(self) -> list[FloatArray]:
        comb, along = self._comb, np.linspace(0, 1, 3 + 120 // self.count)
        borders = self.disc.directions(comb.border(self.cells[:, None, None], self._sides[:, None], along)[0])
        return [border[~is_repeat].reshape(-1, 3) for border, is_repeat in zip(borders, comb.is_repeat, strict=True)]

    @property
    def _sides(self) -> IntArray:
        return np.arange(self._comb.side_count)

    @property
    def moves(self) -> tuple[Move, ...]:
        return LATTICE_MOVES

    @cached_property
    def breaks_rad(self) -> FloatArray:
        """The borders of bands about one cell deep. No cell's border runs along a circle, so no mean jumps at them."""
        return self.disc.off_nadir_rad(np.linspace(0, 1, 1 + round(1 / self._comb.spacing)) ** 2)

    @cached_property
    def _tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(np.transpose([self._comb.centres.real, self._comb.centres.imag]))

    def _nearest(self, points: ComplexArray) -> IntArray:
        return np.asarray(self._tree.query(np.stack([points.real, points.imag], axis=-1))[1], dtype=np.intp)

    def image(self, move: Move) -> IntArray:
        if not move.keeps_lattice:
            return np.full(self.count, NO_CELL)
        centres = self._comb.centres.conj() if move.is_mirrored else self._comb.centres
        return self._nearest(centres * np.exp(2j * np.pi * float(move.turn)))

    def cell_at(self, off_nadir_rad: FloatArray, azimuth_rad: FloatArray) -> IntArray:
        radius = np.sqrt(self.disc.share_inside(np.minimum(off_nadir_rad, self.edge_rad)))
        return self._nearest(radius * np.exp(1j * azimuth_rad))

    def directions_in(self, cells: IntArray, outward: FloatArray, around: FloatArray) -> FloatArray:
        """Maps `outward` to the way from a cell's centroid to its border, and `around` to its sides in turn."""
        comb = self._comb
        sides = np.minimum(around * comb.side_count, comb.side_count - 1).astype(np.intp)
        border = comb.border(cells, sides, around * comb.side_count - sides)[0]
        return self.disc.directions(comb.centroids[cells] + outward * (border - comb.centroids[cells]))

    def grid_shape(self, side: int) -> tuple[int, int]:
        return side // 2 + 1, self._comb.side_count * max(round(side / 3), 2) + 1

    def _mean_by(self, rule: FanRule, cells: IntArray) -> tuple[FloatArray, FloatArray]:
        directions, areas = self._ground(rule, cells)
        return directions, areas / areas.sum(axis=1, keepdims=True)

    def quadrature(self, order: int, cells: IntArray) -> tuple[FloatArray, FloatArray]:
        return self._mean_by(gauss_rule(order), cells)

    def staggered_quadrature(self, order: int, cells: IntArray) -> tuple[FloatArray, FloatArray]:
        return self._mean_by(staggered_rule(order), cells)

    def circles(self, off_nadir_rad: FloatArray, order: int) -> Circles:
        """Returns equal steps in azimuth. Their number is a multiple of 12, which keeps the lattice's symmetries."""
        steps = 12 * math.ceil(order * 2 * np.pi / self._comb.spacing / 12)
        azimuth_rad = 2 * np.pi * (np.arange(steps) + 0.5) / steps
        return Circles(self.cell_at(off_nadir_rad[:, None], azimuth_rad), azimuth_rad, np.full(steps, 1 / steps))

    def circle_weights(self, off_nadir_rad: FloatArray, order: int) -> FloatArray:
        """Weights the nodes near each circle by a Gaussian in the radius, about as wide as the nodes' spacing."""
        directions, areas = self._ground(gauss_rule(order), self.cells)
        radii, wanted = (
            np.sqrt(self.disc.share_inside(each)) for each in (earth.angles_rad(directions)[0], off_nadir_rad)
        )
        apart = (radii - wanted[:, None, None]) * order / self._comb.spacing
        weights = np.where(np.abs(apart) < 3, areas * np.exp(-2 * apart**2), 0)
        return np.asarray(weights / weights.sum(axis=(1, 2), keepdims=True))

    def bounds(self, cell: int) -> Bounds:
        comb = self._comb
        border = comb.border(np.array(cell), self._sides[:, None], np.linspace(0, 1, 33))[0]
        outer_rad = float(self.disc.off_nadir_rad(min(np.abs(border).max() ** 2, 1)))
        if self.is_central[cell]:
            return Bounds(0, outer_rad, 0, 2 * np.pi)
        inner_rad = float(self.disc.off_nadir_rad(0.99 * np.abs(border).min() ** 2))  # it may lie between the samples
        half_rad = np.abs(np.angle(border / comb.centroids[cell])).max()
        return Bounds(inner_rad, outer_rad, float(np.angle(comb.centroids[cell])), 2 * half_rad)

    def neighbours(self) -> BoolArray:
        comb = self._comb
        # The sides run anticlockwise, so a step to their right leads into the next cell.
        beyond = self._nearest((comb.starts + comb.ends) / 2 - 1e-3j * (comb.ends - comb.starts))
        touching = np.zeros((self.count, self.count), dtype=bool)
        touching[np.nonzero(~comb.is_arc)[0], beyond[~comb.is_arc]] = True
        return touching

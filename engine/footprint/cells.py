"""The footprint's cells: ring sectors, numbered from the centre outwards."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import roots_legendre

from .. import earth
from ..arrays import BoolArray, FloatArray, IntArray
from ..cache import stage
from ..inputs.scenario import LAYOUT_FIELDS, Scenario


@lru_cache(maxsize=64)
def unit_rule(order: int) -> tuple[FloatArray, FloatArray]:
    """Gauss-Legendre on 0..1."""
    nodes, weights = roots_legendre(order)
    return (nodes + 1) / 2, weights / 2


@dataclass(frozen=True)
class Layout:
    altitude_km: float
    rings: tuple[int, ...]
    borders_rad: FloatArray  # off nadir, from 0 to the edge of coverage

    @property
    def count(self) -> int:
        return sum(self.rings)

    @property
    def edge_rad(self) -> float:
        return float(self.borders_rad[-1])

    @cached_property
    def ring(self) -> IntArray:
        """Each cell's ring, from 0."""
        return np.repeat(np.arange(len(self.rings)), self.rings)

    @cached_property
    def width_rad(self) -> FloatArray:
        return np.asarray(2 * np.pi / np.array(self.rings)[self.ring])

    @cached_property
    def azimuth_rad(self) -> FloatArray:
        """Each cell's central azimuth."""
        return np.asarray(np.concatenate([np.arange(count) for count in self.rings]) * self.width_rad)

    @property
    def azimuth_deg(self) -> FloatArray:
        return np.degrees(self.azimuth_rad).round(6)

    @cached_property
    def axes(self) -> FloatArray:
        """Each beam's axis: the normalised mean direction of its cell's users."""
        directions, weights = self.quadrature(24, np.arange(self.count))
        mean = np.einsum("cn,cnk->ck", weights, directions)
        return np.asarray(mean / np.linalg.norm(mean, axis=1, keepdims=True))

    @cached_property
    def outlines(self) -> FloatArray:
        """(cell, point, 3): directions across each cell, its corners among them."""
        side = np.linspace(0, 1, 5)
        return self.directions_in(np.arange(self.count)[:, None, None], side[:, None], side).reshape(self.count, -1, 3)

    @cached_property
    def reach_rad(self) -> FloatArray:
        """Each cell's largest angle from its axis."""
        cosines = np.einsum("cnk,ck->cn", self.outlines, self.axes)
        return np.asarray(np.arccos(np.clip(cosines.min(axis=1), -1, 1)))

    @property
    def fold(self) -> int:
        """The layout maps onto itself when turned by 1/fold."""
        return math.gcd(*(count for count in self.rings if count > 1)) or 1

    @cached_property
    def symmetries(self) -> IntArray:
        """(move, cell): where each turn or mirror that maps the layout onto itself takes each cell."""
        middle_rad = (self.borders_rad[self.ring] + self.borders_rad[self.ring + 1]) / 2
        moved = [
            sign * self.azimuth_rad + 2 * np.pi * turn / self.fold for sign in (1, -1) for turn in range(self.fold)
        ]
        return self.cell_at(middle_rad, np.array(moved))

    def moves_of(self, is_symmetric: bool) -> tuple[IntArray, IntArray]:
        """The moves that an antenna shares with the layout, and the fewest cells that they spread over all."""
        moves = self.symmetries if is_symmetric else np.arange(self.count)[None]
        return moves, np.unique(moves.min(axis=0))

    def directions_in(self, cells: IntArray, outward: FloatArray, around: FloatArray) -> FloatArray:
        """Directions at fractions 0..1 of the way across `cells`; the arguments broadcast."""
        inner, outer = self.borders_rad[self.ring[cells]], self.borders_rad[self.ring[cells] + 1]
        azimuth = self.azimuth_rad[cells] + (around - 0.5) * self.width_rad[cells]
        return earth.unit_directions(inner + outward * (outer - inner), azimuth)

    def quadrature(self, order: int, cells: IntArray) -> tuple[FloatArray, FloatArray]:
        """Directions (cell, node, 3) and weights (cell, node) of the mean over ground area.

        Gauss-Legendre in the central angle, where the area element stays smooth up to the limb.
        """
        nodes, weights = unit_rule(order)
        borders = earth.central_angle_rad(self.borders_rad, self.altitude_km)
        inner, outer = borders[self.ring[cells], None], borders[self.ring[cells] + 1, None]
        central = inner + nodes * (outer - inner)
        # Equal steps integrate a whole turn far better than Gauss's rule does.
        is_disc = (self.width_rad[cells] > np.pi)[:, None]
        around = np.where(is_disc, (np.arange(order) + 0.5) / order, nodes)
        area = (weights * np.sin(central))[:, :, None] * np.where(is_disc, 1.0, weights)[:, None, :]
        azimuth = self.azimuth_rad[cells, None] + (around - 0.5) * self.width_rad[cells, None]
        off_nadir = earth.off_nadir_rad(central, self.altitude_km)
        directions = earth.unit_directions(off_nadir[:, :, None], azimuth[:, None, :])
        area = area.reshape(len(cells), -1)
        return directions.reshape(len(cells), -1, 3), area / area.sum(axis=1, keepdims=True)

    def cell_at(self, off_nadir_rad: FloatArray, azimuth_rad: FloatArray) -> IntArray:
        """The cell that holds each direction; past the edge, the nearest one."""
        ring = np.searchsorted(self.borders_rad[1:-1], off_nadir_rad)
        sizes = np.array(self.rings)
        within = np.rint(azimuth_rad * sizes[ring] / (2 * np.pi)).astype(np.intp) % sizes[ring]
        return np.asarray((np.cumsum(sizes) - sizes)[ring] + within)

    def neighbours(self) -> BoolArray:
        """Which pairs of cells share a stretch of border."""
        apart = np.abs((self.azimuth_rad[:, None] - self.azimuth_rad + np.pi) % (2 * np.pi) - np.pi)
        overlap = (self.width_rad[:, None] + self.width_rad) / 2 - apart
        rings_apart = np.abs(self.ring[:, None] - self.ring)
        touching = ((rings_apart == 0) & (overlap > -1e-9)) | ((rings_apart == 1) & (overlap > 1e-9))
        return np.asarray(touching & ~np.eye(self.count, dtype=bool))


def borders_rad(scenario: Scenario, share: FloatArray) -> FloatArray:
    """The angles off nadir that enclose these shares of the cells."""
    edge_rad = np.radians(scenario.coverage_half_angle_deg)
    if scenario.cell_sizing == "solid_angle":
        return np.asarray(np.arccos(1 - share * (1 - np.cos(edge_rad))))
    edge_central_rad = earth.central_angle_rad(edge_rad, scenario.altitude_km)
    return earth.off_nadir_rad(np.arccos(1 - share * (1 - np.cos(edge_central_rad))), scenario.altitude_km)


@stage(LAYOUT_FIELDS)
def layout_of(scenario: Scenario) -> Layout:
    shares = np.cumsum([0, *scenario.rings]) / sum(scenario.rings)
    return Layout(scenario.altitude_km, scenario.rings, borders_rad(scenario, shares))

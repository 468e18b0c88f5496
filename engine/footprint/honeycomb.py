"""Hexagonal cells in the unit disc, as plane geometry. Points are complex numbers x + jy."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ..arrays import BoolArray, ComplexArray, FloatArray, IntArray
from ..cache import cached_property
from .layout import unit_rule

_SIXTH_TURN = np.exp(1j * np.pi / 3)
_TOUCHING = 1e-9
_Side = tuple[complex, complex, bool]  # its start, its end, and whether it is an arc of the rim


class FanRule(NamedTuple):
    """A quadrature rule on the triangle from a hub to a side, for the measure s ds dt.

    The arrays broadcast to (row, node).
    """

    outward: FloatArray  # s, from the hub
    along: FloatArray  # t, along the side: (node,)
    weights: FloatArray


def gauss_rule(order: int) -> FanRule:
    """Returns a Gauss-Legendre product rule that puts about order² nodes on a hexagon's six triangles."""
    (s, s_weights), (t, t_weights) = unit_rule(math.ceil(order / 2)), unit_rule(math.ceil(order / 3))
    return FanRule(s[:, None], t, np.outer(s * s_weights, t_weights))


def staggered_rule(order: int) -> FanRule:
    """Returns a rule of about as many nodes as `gauss_rule`: a Fibonacci lattice on half the triangle, mirrored.

    Gauss's nodes stand in rows parallel to the side, so a jump near the border is placed only to within a row. Here
    each node has its own distance, and they crowd towards the border: s² = u (1.7 − 0.7 u) for even steps of u.
    """
    step, count = 1, 2
    while 12 * count < 0.8 * order**2:
        step, count = count, step + count
    u, t = (np.arange(count) + 0.5) / count, (np.arange(count) * step % count + 0.5) / count / 2
    s, weights = np.sqrt(u * (1.7 - 0.7 * u)), (1.7 - 1.4 * u) / (4 * count)
    return FanRule(np.tile(s, (1, 2)), np.concatenate([t, 1 - t]), np.tile(weights, (1, 2)))


@dataclass(frozen=True)
class Honeycomb:
    """The cells as Voronoi regions: each is the part of the disc that is nearest to its centre.

    So a cell is convex, with straight sides and arcs of the rim. The sides run anticlockwise. A cell with fewer sides
    than the most repeats some to fill its row, and `is_repeat` marks those.
    """

    spacing: float
    q: IntArray  # a centre is spacing · (q + r·e^(jπ/3))
    r: IntArray
    starts: ComplexArray  # (cell, side)
    ends: ComplexArray
    is_arc: BoolArray
    is_repeat: BoolArray

    @cached_property
    def centres(self) -> ComplexArray:
        return np.asarray(self.spacing * (self.q + self.r * _SIXTH_TURN))

    @property
    def side_count(self) -> int:
        return int(self.starts.shape[1])

    def border(self, cells: IntArray, sides: IntArray, along: FloatArray) -> tuple[ComplexArray, ComplexArray]:
        """Returns the point at the fraction `along` of a side, and its derivative by `along`.

        The arguments broadcast.
        """
        start, end, is_arc = self.starts[cells, sides], self.ends[cells, sides], self.is_arc[cells, sides]
        sweep = 1j * np.angle(end * start.conj())
        on_arc = start * np.exp(sweep * along)
        return np.where(is_arc, on_arc, start + along * (end - start)), np.where(is_arc, sweep * on_arc, end - start)

    def fan(self, cells: IntArray, hubs: ComplexArray, rule: FanRule) -> tuple[ComplexArray, FloatArray]:
        """Lays the rule on the triangle from each cell's hub to each side. Returns points and areas (cell, node).

        With b(t) on the side, the point hub + s·(b − hub) has the area element s · ((b − hub) × b′) ds dt.
        """
        owners, sides = cells[:, None, None, None], np.arange(self.side_count)[:, None, None]
        (points, tangents), hubs = self.border(owners, sides, rule.along), hubs[:, None, None, None]
        areas = rule.weights * np.where(self.is_repeat[owners, sides], 0, ((points - hubs).conj() * tangents).imag)
        return (hubs + rule.outward * (points - hubs)).reshape(len(cells), -1), areas.reshape(len(cells), -1)

    @cached_property
    def centroids(self) -> ComplexArray:
        points, areas = self.fan(np.arange(len(self.q)), self.starts.mean(axis=1), gauss_rule(24))
        return np.asarray(np.average(points, axis=1, weights=areas).round(14))


def _lattice(count: int) -> tuple[IntArray, IntArray]:
    """Returns q and r of the `count` lattice points nearest the origin, by distance and then by azimuth from +x."""
    q, r = np.mgrid[-8:9, -8:9].reshape(2, -1)
    azimuth_rad = (np.angle(q + r * _SIXTH_TURN) + _TOUCHING) % (2 * np.pi)
    nearest = np.lexsort([azimuth_rad, q * q + q * r + r * r])[:count]
    return q[nearest], r[nearest]


def _nearer_part(polygon: list[complex], own: complex, other: complex) -> list[complex]:
    """Clips a convex polygon to the part that is nearer to `own` than to `other` (Sutherland and Hodgman)."""
    past = [((corner - (own + other) / 2) * (other - own).conjugate()).real for corner in polygon]
    kept = []
    for index, corner in enumerate(polygon):
        before, was_past, is_past = polygon[index - 1], past[index - 1], past[index]
        if (was_past > 0) != (is_past > 0):
            kept.append(before + (corner - before) * was_past / (was_past - is_past))
        if is_past <= 0:
            kept.append(corner)
    return kept


def _chord(start: complex, end: complex) -> tuple[complex, complex] | None:
    """Returns the ends of the part of a segment that lies in the unit disc, or None if no part does."""
    length = abs(end - start)
    if length < _TOUCHING:
        return None
    heading = (end - start) / length
    offset = start / heading  # how far along, and how far aside, from the line's nearest point to the origin
    half = math.sqrt(max(1 - offset.imag**2, 0))
    first, last = max(-half - offset.real, 0), min(half - offset.real, length)
    return (start + first * heading, start + last * heading) if last - first > _TOUCHING else None


def _sides(centre: complex, centres: ComplexArray, spacing: float) -> list[_Side]:
    """Returns the sides of the cell round `centre`: its Voronoi polygon cut by the disc, with arcs across the gaps."""
    polygon = [2 + 2j, -2 + 2j, -2 - 2j, 2 - 2j]
    for other in centres[np.abs(centres - centre) < 3 * spacing].tolist():
        if other != centre:
            polygon = _nearer_part(polygon, centre, other)
    chords = [chord for index, end in enumerate(polygon) if (chord := _chord(polygon[index - 1], end))]
    sides: list[_Side] = []
    for index, (start, end) in enumerate(chords):
        if abs(start - (last := chords[index - 1][1])) > 1e3 * _TOUCHING:
            sides.append((last, start, True))
        sides.append((start, end, False))
    return sides


@cache
def honeycomb(count: int) -> Honeycomb:
    """Builds `count` cells in the unit disc.

    They are so spaced that as many whole hexagons have the disc's area: π = count · (√3/2) · spacing².
    """
    spacing, (q, r) = math.sqrt(2 * math.pi / (math.sqrt(3) * count)), _lattice(count)
    centres = spacing * (q + r * _SIXTH_TURN)
    cells = [_sides(centre, centres, spacing) for centre in centres.tolist()]
    most = max(map(len, cells))
    sides = np.array([[cell[side % len(cell)] for side in range(most)] for cell in cells])
    is_repeat = np.arange(most) >= np.array([[len(cell)] for cell in cells])
    return Honeycomb(
        spacing, q, r, starts=sides[..., 0], ends=sides[..., 1], is_arc=sides[..., 2] != 0, is_repeat=is_repeat
    )

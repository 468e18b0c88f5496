"""Places spread over the footprint like a sunflower's seeds, for distributions of what users meet there.

A quadrature rule suits means, but its nodes stand in rows, which put steps into a distribution. Here no two places
share a radius or an azimuth.
"""

import math
from typing import NamedTuple

import numpy as np

from .. import earth
from ..antennas.symmetry import Symmetry
from ..arrays import FloatArray, IntArray
from ..footprint.traffic import Crowd, Traffic

_GOLDEN = (math.sqrt(5) - 1) / 2
_CROWD_SIGMAS = 6.5  # beyond this a hot spot is thinner than the least traffic round it


class Scatter(NamedTuple):
    directions: FloatArray
    cells: IntArray
    users: FloatArray  # that each place stands for, up to a constant


def _turns(count: int) -> FloatArray:
    """Returns `count` fractions of a turn, in steps of the golden ratio, which leave the most even gaps."""
    return np.asarray((0.5 + _GOLDEN * np.arange(count)) % 1)


def _wedge_rad(symmetry: Symmetry, count: int) -> FloatArray:
    """Returns azimuths in a wedge that the moves spread once round the circle. It starts on a mirror, if any."""
    start = next((float(move.turn) / 2 for move in symmetry.moves if move.is_mirrored), 0)
    return 2 * np.pi * (start + _turns(count) / len(symmetry.moves))


def _round_crowd(crowd: Crowd, cap_rad: float, count: int) -> tuple[FloatArray, FloatArray]:
    """Returns places (place, xyz) on the unit sphere in a cap round the hot spot, and their equal areas over 2π."""
    depth = 1 - math.cos(cap_rad)
    at_pole = earth.unit_directions(np.arccos(1 - depth * (np.arange(count) + 0.5) / count), 2 * np.pi * _turns(count))
    central_rad, azimuth_rad = earth.angles_rad(crowd.centre)
    outward = earth.unit_directions(central_rad + np.pi / 2, azimuth_rad)
    frame = np.array([outward, np.cross(crowd.centre, outward), crowd.centre])
    return at_pole @ frame, np.full(count, depth / count)


def scatter(traffic: Traffic, symmetry: Symmetry, count: int, reach: float = 1) -> Scatter:
    """Returns about `count` places in one wedge of the symmetry, out to the share `reach` of the disc.

    Every cell gets as many.

    Each stands for the ground of its own thin ring, which stays exact up to the limb. A small hot spot would fall
    between them, so it gets as many again.
    """
    layout, altitude_km, crowd = traffic.layout, traffic.layout.altitude_km, traffic.crowd
    rings_rad = earth.central_angle_rad(layout.disc.off_nadir_rad(np.linspace(0, reach, 2 * count + 1)), altitude_km)
    ground = earth.unit_directions(rings_rad[1::2], _wedge_rad(symmetry, count))
    areas = -np.diff(np.cos(rings_rad[::2]))
    if crowd and (cap_rad := _CROWD_SIGMAS * crowd.sigma_km / earth.EARTH_RADIUS_KM) < rings_rad[-1]:
        near, near_areas = _round_crowd(crowd, cap_rad, count)
        is_kept = np.concatenate([ground @ crowd.centre < math.cos(cap_rad), near[:, 2] > math.cos(rings_rad[-1])])
        ground, areas = np.concatenate([ground, near])[is_kept], np.concatenate([areas, near_areas])[is_kept]
    central_rad, azimuth_rad = earth.angles_rad(ground)
    off_nadir_rad = earth.off_nadir_rad(central_rad, altitude_km)
    directions, cells = earth.unit_directions(off_nadir_rad, azimuth_rad), layout.cell_at(off_nadir_rad, azimuth_rad)
    return Scatter(directions, cells, areas * traffic.density(cells, directions))

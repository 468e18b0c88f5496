"""Where equal beams are weakest when the strongest serves: where three meet, and on the rim between two.

A beam's gain falls with the distance from its axis a, so the strongest is the nearest. Under a flat mount that
distance is in direction cosines, and the nearest to u has the largest a·u − |a|²/2; under a pointed one it is an angle,
and the nearest to d has the largest a·d. Either is a product of the place with a *lifted* axis, (a, −|a|²/2) or a.
So three beams tie where the place is the normal of the plane through their lifted axes, and they are the nearest ones
if that plane is a face of all the lifted axes' convex hull.
"""

from typing import NamedTuple

import numpy as np
import scipy

from .. import earth
from ..arrays import FloatArray, IntArray

_FAR_BELOW = (0.0, 0.0, -100.0)  # gives the hull a volume when all beams are in one ring


class Corners(NamedTuple):
    directions: FloatArray  # (design, corner, 3)
    rings: IntArray  # (corner, 2): the innermost and the outermost ring that meet there


def corners_of(axes: FloatArray, ring: IntArray, edge_rad: float, is_flat: bool) -> Corners:
    """Returns the corners over half a turn, for designs so alike that the same beams meet in each.

    `axes` (design, beam, 3) are where the beams point, and `ring` (beam,) is the ring of each.
    """
    lifted = axes.copy()
    if is_flat:
        lifted[..., 2] = -np.sum(axes[..., :2] ** 2, axis=-1) / 2
    hull = scipy.spatial.ConvexHull(np.vstack([lifted[0], _FAR_BELOW]))
    is_wanted = (hull.simplices.max(axis=1) < len(ring)) & (hull.equations[:, 1] > -1e-9)
    trios = hull.simplices[is_wanted]
    first, second, third = np.moveaxis(lifted[:, trios], 2, 0)
    normals = np.cross(second - first, third - first)
    across = np.hypot(normals[..., 0], normals[..., 1])
    sines = across / np.maximum(np.abs(normals[..., 2]) if is_flat else np.linalg.norm(normals, axis=-1), 1e-300)
    off_nadir_rad = np.arcsin(np.minimum(sines, np.sin(edge_rad)))
    azimuth_rad = np.arctan2(*(normals[..., axis] * np.sign(normals[..., 2]) for axis in (1, 0)))

    outermost = np.sum(ring == ring[-1])
    rim = earth.unit_directions(edge_rad, (2 * np.arange((outermost + 1) // 2) + 1) * np.pi / outermost)
    directions = [earth.unit_directions(off_nadir_rad, azimuth_rad), np.broadcast_to(rim, (len(axes), *rim.shape))]
    rings = np.vstack([np.sort(ring[trios], axis=1)[:, ::2], np.full((len(rim), 2), ring[-1])])
    return Corners(np.concatenate(directions, axis=1), rings)

"""Measures a beam's peak and its width."""

from typing import NamedTuple

import numpy as np

from ..arrays import BoolArray, FloatArray
from ..earth import unit_directions
from .grids import AXES, Grid, polar_deg, tilt
from .model import Peak

_OFFSETS_DEG = np.append(0, np.geomspace(1e-3, 180, 1200))  # steps of 1%, for a horn or a large dish alike
_TOP_DB = 0.05  # a direction this near the peak's level is on the top of the beam
PLANES_DEG = (0, 90)


class Beam(NamedTuple):
    peak: Peak
    widths_deg: list[float | None]  # at −3 dB, in each of `PLANES_DEG`; None if the gain never falls so far


def _middle(directions: FloatArray) -> FloatArray:
    """Returns the middle of the directions' extent. Their mean would lean to where a polar grid is densest."""
    mean = directions.mean(axis=0)
    turn, plane = tilt(mean / max(float(np.linalg.norm(mean)), 1e-12)), AXES["az_and_el"]
    x_deg, y_deg = ((each.min() + each.max()) / 2 for each in plane.from_directions(directions @ turn))
    return turn @ plane.to_directions(x_deg, y_deg)


def in_middle_of_tie(grid: Grid, first: Peak) -> Peak:
    """Moves a peak from the `first` of the samples that tie for it, as on a flat or rounded top, to their middle.

    Where the tie is a ring, or several lobes, its middle is in a dip. Then only the part round `first` counts.
    """
    top_db = float(grid.gain_db.max())
    rows, columns = np.nonzero(grid.gain_db == top_db)
    if grid.axes == "polar" and len(grid.x) == 1 and grid.y[rows[0]] == 0:  # half a cut, which is turned about the axis
        return first._replace(theta_deg=0.0)
    tied, start = grid.directions(rows, columns), unit_directions(*np.radians(first[1:]))
    if np.allclose(tied, start, atol=1e-6) or np.all(grid.gain_db == top_db):
        return first

    def is_on_top(directions: FloatArray) -> BoolArray:
        lengths = np.maximum(np.linalg.norm(directions, axis=1, keepdims=True), 1e-12)
        return grid.gain_db_at(directions / lengths) >= top_db - _TOP_DB

    for part in (tied, np.vstack([start, tied[is_on_top(tied + start)]])):  # the sum points half way between them
        if is_on_top((middle := _middle(part))[None]).all():
            phi_deg, theta_deg = (round(float(each), 6) for each in polar_deg(middle))
            theta_deg = first.theta_deg if len(grid.y) == 1 else theta_deg  # a conical cut has no other
            return Peak(first.level_db, theta_deg, phi_deg % 360 if theta_deg > 1e-5 else 0.0)
    return first


def peak_of(grid: Grid) -> Peak:
    row, column = np.unravel_index(grid.gain_db.argmax(), grid.gain_db.shape)
    phi_deg, theta_deg = polar_deg(grid.directions(np.array(row), np.array(column)))
    first = Peak(float(grid.gain_db[row, column]), float(theta_deg), float(phi_deg) if theta_deg > 1e-6 else 0.0)
    return in_middle_of_tie(grid, first)


def cut_db(grid: Grid, peak: Peak, plane_deg: float, offsets_deg: FloatArray) -> FloatArray:
    """Returns the gain at `offsets_deg` along a great circle through the peak.

    The circle is the one that lies in the plane φ = `plane_deg` once the peak is tilted onto the axis.
    """
    turn = tilt(unit_directions(*np.radians(peak[1:])))
    return grid.gain_db_at(unit_directions(np.radians(offsets_deg), np.radians(plane_deg)) @ turn.T)


def _half_width_deg(grid: Grid, peak: Peak, plane_deg: float) -> float:
    """Returns the angle from the peak at which the gain first falls by 3 dB, or infinity if it never does."""
    drops_db = peak.level_db - cut_db(grid, peak, plane_deg, _OFFSETS_DEG)
    past = int(np.argmax(drops_db >= 3))
    return float(np.interp(3, drops_db[past - 1 : past + 1], _OFFSETS_DEG[past - 1 : past + 1])) if past else np.inf


def half_power_solid_angle_sr(grid: Grid) -> float:
    """Returns the solid angle in which the gain is within 3 dB of the peak, whatever the beam's shape.

    It is summed over rings about the peak, each of which has the area 2π (cos α₀ − cos α₁) between its two offsets.
    """
    peak, edges_deg = peak_of(grid), _OFFSETS_DEG[::4]
    middles_deg = (edges_deg[1:] + edges_deg[:-1]) / 2
    gain_db = np.array([cut_db(grid, peak, plane_deg, middles_deg) for plane_deg in range(0, 360, 10)])  # (plane, ring)
    ring_areas_sr = -2 * np.pi * np.diff(np.cos(np.radians(edges_deg)))
    return float(max(np.mean(gain_db >= peak.level_db - 3, axis=0) @ ring_areas_sr, ring_areas_sr[0]))


def measured(grid: Grid) -> Beam:
    peak = peak_of(grid)
    widths_deg = (sum(_half_width_deg(grid, peak, plane + side) for side in (0, 180)) for plane in PLANES_DEG)
    return Beam(peak, [width if width < np.inf else None for width in widths_deg])

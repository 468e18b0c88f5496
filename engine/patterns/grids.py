"""A beam's gain on the grid that its file used, and its interpolation between that grid's points."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import FloatArray, IntArray
from ..earth import unit_directions

Pair = tuple[FloatArray, FloatArray]


def polar_deg(directions: FloatArray) -> Pair:
    """Returns φ, from 0° to 360°, and θ of the unit vectors `directions` (..., 3)."""
    u, v, w = np.moveaxis(directions, -1, 0)
    return np.degrees(np.arctan2(v, u)) % 360, np.degrees(np.arctan2(np.hypot(u, v), w))


def tilt(direction: FloatArray) -> FloatArray:
    """Returns the rotation matrix that takes +z to `direction` by the shortest way."""
    theta, phi = np.arccos(np.clip(direction[2], -1, 1)), np.arctan2(direction[1], direction[0])
    about_z = np.array([[np.cos(phi), -np.sin(phi), 0], [np.sin(phi), np.cos(phi), 0], [0, 0, 1]])
    about_y = np.array([[np.cos(theta), 0, np.sin(theta)], [0, 1, 0], [-np.sin(theta), 0, np.cos(theta)]])
    return np.asarray(about_z @ about_y @ about_z.T)


def _sines(x_deg: FloatArray, y_deg: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    x, y = np.broadcast_arrays(np.radians(x_deg), np.radians(y_deg))
    return np.sin(x), np.cos(x), np.sin(y), np.cos(y)


def _from_uv(u: FloatArray, v: FloatArray) -> FloatArray:
    return np.stack(np.broadcast_arrays(u, v, np.sqrt(np.maximum(1 - u**2 - v**2, 0))), axis=-1)


def _to_uv(directions: FloatArray) -> Pair:
    u, v, w = directions.T
    to_rim = np.where(w < 0, 1 / np.maximum(np.hypot(u, v), 1e-12), 1)  # the grid has no back
    return u * to_rim, v * to_rim


def _from_el_over_az(az_deg: FloatArray, el_deg: FloatArray) -> FloatArray:
    sin_az, cos_az, sin_el, cos_el = _sines(az_deg, el_deg)
    return np.stack([-sin_az * cos_el, sin_el, cos_az * cos_el], axis=-1)


def _to_el_over_az(directions: FloatArray) -> Pair:
    u, v, w = directions.T
    return np.degrees(np.arctan2(-u, w)), np.degrees(np.arctan2(v, np.hypot(u, w)))


def _from_az_over_el(az_deg: FloatArray, el_deg: FloatArray) -> FloatArray:
    sin_az, cos_az, sin_el, cos_el = _sines(az_deg, el_deg)
    return np.stack([-sin_az, cos_az * sin_el, cos_az * cos_el], axis=-1)


def _to_az_over_el(directions: FloatArray) -> Pair:
    u, v, w = directions.T
    return np.degrees(np.arctan2(-u, np.hypot(v, w))), np.degrees(np.arctan2(v, w))


def _to_az_and_el(directions: FloatArray) -> Pair:
    phi_deg, theta_deg = polar_deg(directions)
    return -theta_deg * np.cos(np.radians(phi_deg)), theta_deg * np.sin(np.radians(phi_deg))


def _from_projected(az_deg: FloatArray, el_deg: FloatArray) -> FloatArray:
    """Returns unit vectors along (tan Az, −tan El, 1).

    The vector is first multiplied by |cos Az cos El|, so that the formula also holds at 90° and behind the antenna.
    """
    sin_az, cos_az, sin_el, cos_el = _sines(az_deg, el_deg)
    along = np.stack([sin_az * np.abs(cos_el), -sin_el * np.abs(cos_az), cos_az * np.abs(cos_el)], axis=-1)
    return np.asarray(along / np.linalg.norm(along, axis=-1, keepdims=True))


def _to_projected(directions: FloatArray) -> Pair:
    u, v, w = directions.T
    return np.degrees(np.arctan2(u, w)), np.degrees(np.arctan2(-v, w))


class Axes(NamedTuple):
    """A coordinate system: the names of its x and y, and their conversions to and from unit vectors."""

    names: tuple[str, str]
    to_directions: Callable[[FloatArray, FloatArray], FloatArray]
    from_directions: Callable[[FloatArray], Pair]


# The keys are in stored patterns: keep them.
AXES = {
    "polar": Axes(("φ", "θ"), lambda phi, theta: unit_directions(np.radians(theta), np.radians(phi)), polar_deg),
    "uv": Axes(("u", "v"), _from_uv, _to_uv),
    "el_over_az": Axes(("Az", "El"), _from_el_over_az, _to_el_over_az),
    "az_over_el": Axes(("Az", "El"), _from_az_over_el, _to_az_over_el),
    "az_and_el": Axes(
        ("Az", "El"),
        lambda az, el: unit_directions(np.radians(np.hypot(az, el)), np.arctan2(el, -az)),
        _to_az_and_el,
    ),
    "projected": Axes(("Az", "El"), _from_projected, _to_projected),
}


def _between(axis: FloatArray, values: FloatArray) -> tuple[IntArray, IntArray, FloatArray]:
    """Returns the indices of the samples on either side of each value, and its fraction of the way between them.

    A value beyond an end of the axis takes the sample at that end.
    """
    place = np.interp(values, axis, np.arange(len(axis)))
    before = place.astype(np.intp)
    return before, np.minimum(before + 1, len(axis) - 1), place - before


@dataclass(frozen=True)
class Grid:
    """A beam's gains over two rising axes, in one of the `AXES`. A polar grid's φ does not repeat after a turn."""

    axes: str
    x: FloatArray
    y: FloatArray
    gain_db: NDArray[np.float32]  # (y, x)

    def gain_db_at(self, directions: FloatArray) -> FloatArray:
        """Returns the gain (n,) towards `directions` (n, 3), interpolated bilinearly in dB."""
        x, y = AXES[self.axes].from_directions(directions)
        if self.axes == "polar":
            left, right, across = _between(np.append(self.x, self.x[0] + 360), (x - self.x[0]) % 360 + self.x[0])
            left, right = left % len(self.x), right % len(self.x)
        else:
            left, right, across = _between(self.x, x)
        below, above, up = _between(self.y, y)
        lower = self.gain_db[below, left] * (1 - across) + self.gain_db[below, right] * across
        upper = self.gain_db[above, left] * (1 - across) + self.gain_db[above, right] * across
        return np.asarray(lower + up * (upper - lower))

    def directions(self, rows: IntArray, columns: IntArray) -> FloatArray:
        """Returns the unit vectors (..., 3) towards the grid's points at these rows and columns."""
        return AXES[self.axes].to_directions(self.x[columns], self.y[rows])

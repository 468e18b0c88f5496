"""Converts a table's two angles to directions."""

import numpy as np

from ...arrays import FloatArray
from ..answers import AXIS_PLACES
from ..gridding import listed_set, polar_set
from ..grids import AXES, polar_deg
from ..model import PatternError, PatternSet, Unanswered

_NEAR_DEG = 45.0


def likely_axis(az_deg: FloatArray, el_deg: FloatArray, gain_db: FloatArray, line: int) -> tuple[str, str]:
    """Returns the one of `AXIS_PLACES` that is near the peak, and that guess in words. Asks if none is near."""
    best = np.nanargmax(np.nan_to_num(gain_db, nan=-np.inf))
    az, el = float(az_deg[best]), float(el_deg[best])
    is_ahead = np.cos(np.radians(az)) * np.cos(np.radians(el)) > np.cos(np.radians(_NEAR_DEG))
    peak = f"the peak is at azimuth {az:g}°, elevation {el:g}°"
    if np.abs((el_deg + 180) % 360 - 180).max() > 90.01 and el_deg.min() >= 0 and el_deg.max() <= 180.01:
        reason = "elevations from 0° to over 90° may be θ, counted from the axis"
        raise Unanswered("columns", reason, "", line)
    if is_ahead and (el_deg.min() < 0 or el_deg.max() > 270):
        place = "front"
    elif _NEAR_DEG < abs(el) <= 90:
        place = "zenith" if el > 0 else "nadir"
    else:
        reason = f"elevation may count from the axis or the horizon, and {peak}"
        raise Unanswered("axis", reason, "front" if el_deg.min() < 0 < el_deg.max() else "", line)
    return place, f"The antenna's axis is taken to be at {AXIS_PLACES[place].lower()}, since {peak}."


def set_of(system: str, first: FloatArray, second: FloatArray, gain_db: FloatArray, line: int) -> PatternSet:
    """Builds a set from samples over two coordinates.

    `system` is "polar" for θ and φ, "uv" for u and v, and one of `AXIS_PLACES` for azimuth and elevation.
    """
    if system == "polar":
        return polar_set(first, second, gain_db, line)
    if system in ("zenith", "nadir"):
        return polar_set(90 - second if system == "zenith" else 90 + second, first, gain_db, line)
    if system == "uv" and max(np.abs(first).max(), np.abs(second).max()) > 2:
        raise PatternError("u and v are direction cosines, and these go far beyond 1", line)
    axes, x_sign = ("uv", 1) if system == "uv" else ("el_over_az", -1)
    if np.all((first == 0) | (second == 0)):  # the principal cuts alone: a grid would be almost empty
        is_real = (np.hypot(first, second) <= 1) | (system != "uv")
        phi_deg, theta_deg = polar_deg(AXES[axes].to_directions(x_sign * first[is_real], second[is_real]))
        if is_real.any():
            return polar_set(theta_deg.round(6), phi_deg.round(6), gain_db[is_real], line)
    return listed_set(axes, first, second, gain_db, line, x_sign)

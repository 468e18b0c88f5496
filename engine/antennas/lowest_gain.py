"""Where in the footprint the strongest beam has its lowest gain, whatever the cells."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import minimum_filter

from .. import earth
from ..arrays import FloatArray, to_db
from .base import Antenna

_SAMPLES_PER_LOBE = 8  # a lobe is 1/D wide
_MAY_HIDE_DB = 4.0  # where beams meet the gain has a cusp, which a sample beside it can miss by this much
_MOST_STARTS = 150
_ZOOMS = 7
_ZOOM_STEPS = np.linspace(-1, 1, 5)


class LowestGain(NamedTuple):
    gain_dbi: float
    off_nadir_deg: float
    azimuth_deg: float


def lowest_gain(antenna: Antenna, half_angle_deg: float) -> LowestGain:
    """Returns the lowest gain of the strongest beam within `half_angle_deg` of nadir, the rim included, and its place.

    A place is the complex number θ·exp(jφ). The local minima of a square grid are the starts, and each then moves to
    the lowest of 5×5 points around it, on a scale that halves each time.
    """
    edge_rad = math.radians(half_angle_deg)

    def onto_footprint(places: np.ndarray) -> np.ndarray:
        return np.asarray(places * edge_rad / np.maximum(np.abs(places), edge_rad))

    def gain_dbi(places: np.ndarray) -> FloatArray:
        directions = earth.unit_directions(np.abs(places), np.angle(places))
        return to_db(antenna.serving_gain("strongest", np.zeros(1, dtype=np.intp), directions))

    steps = 8 + math.ceil(_SAMPLES_PER_LOBE * antenna.size_wavelengths * edge_rad)
    step_rad, side = edge_rad / steps, np.linspace(-edge_rad, edge_rad, 2 * steps + 1)
    grid = side + 1j * side[:, None]
    is_near = np.abs(grid) < edge_rad + 1.5 * step_rad  # the points just outside stand for the rim
    grid, sampled_dbi = onto_footprint(grid), np.full(grid.shape, np.inf)
    sampled_dbi[is_near] = gain_dbi(grid[is_near])
    is_start = (sampled_dbi == minimum_filter(sampled_dbi, size=3)) & (sampled_dbi < sampled_dbi.min() + _MAY_HIDE_DB)
    places = grid[is_start][np.argsort(sampled_dbi[is_start], kind="stable")[:_MOST_STARTS]]

    around = (_ZOOM_STEPS + 1j * _ZOOM_STEPS[:, None]).ravel()
    for zoom in range(_ZOOMS):
        tried = onto_footprint(places[:, None] + around * step_rad / 2**zoom)
        places = tried[np.arange(len(places)), gain_dbi(tried).argmin(axis=1)]
    found_dbi = gain_dbi(places)
    # Of places that are equal by symmetry, take the one at the lowest azimuth.
    azimuths_deg = np.degrees(np.angle(places)).round(1) % 360
    lowest = np.lexsort([azimuths_deg, found_dbi > found_dbi.min() + 0.005])[0]
    off_nadir_deg = round(math.degrees(abs(places[lowest])), 1)
    return LowestGain(float(found_dbi.min()), off_nadir_deg, float(azimuths_deg[lowest]) if off_nadir_deg else 0.0)

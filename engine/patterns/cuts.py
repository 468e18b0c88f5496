"""Joins single cuts, from several files or columns, into one beam."""

from collections.abc import Sequence

import numpy as np

from .gridding import about_its_peak, is_lone_cut, polar_set
from .model import PatternError, PatternSet

_SAME_PEAK_DB = 1.0


def state_their_planes(cuts: Sequence[PatternSet]) -> bool:
    """Tests whether the cuts lie in different planes.

    A cut that names no φ is put at 0°, so different planes must have come from the files.
    """
    halves = [round(float(phi_deg), 2) for each in cuts for phi_deg in each.grid.x]
    return all(len(each.grid.y) > 1 for each in cuts) and len(set(halves)) == len(halves)


def joined(cuts: Sequence[PatternSet], names: Sequence[str]) -> tuple[PatternSet, list[str]]:
    """Returns the beam that the cuts make, and a sentence for each guess. `names` are the cuts' names for those."""
    if not all(is_lone_cut(each.grid) for each in cuts):
        raise PatternError("Only single cuts can be joined into one beam, and these hold more than one cut each.")
    samples, guesses = [], []
    if state_their_planes(cuts):
        grids, turns_deg = [each.grid for each in cuts], [0.0] * len(cuts)
    else:
        grids, planes_deg = [about_its_peak(each)[0] for each in cuts], np.arange(len(cuts)) * 180 / len(cuts)
        turns_deg = [plane_deg - grid.x[0] for plane_deg, grid in zip(planes_deg, grids, strict=True)]
        planes = ", ".join(f"{name} at φ = {plane_deg:g}°" for name, plane_deg in zip(names, planes_deg, strict=True))
        guesses.append(f"The cuts do not state their planes. Each is centred on its peak: {planes}.")
    for grid, turn_deg in zip(grids, turns_deg, strict=True):
        phi_deg, theta_deg = np.meshgrid(grid.x + turn_deg, grid.y)
        samples.append(np.array([theta_deg, phi_deg, grid.gain_db]).reshape(3, -1))
    on_axis_db = [grid.gain_db[0, 0] for grid in grids if grid.y[0] == 0]
    if on_axis_db and (spread_db := np.ptp(on_axis_db)) > _SAME_PEAK_DB:
        guesses.append(f"The cuts differ by {spread_db:.1f} dB where they cross; there, the first counts.")
    theta_deg, phi_deg, gain_db = np.hstack(samples)
    return polar_set(theta_deg, phi_deg, gain_db, 1), guesses

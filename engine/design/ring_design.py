"""Tapered beams in rings, as the optimiser holds them, and where it starts."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray
from .goal import LEAST_WAVELENGTHS, Goal, filling_wavelengths, rim_of
from .splits import Rings

_SAFE_SIDE = 0.98  # of a neighbour's aperture: a start that lies beyond a null has slopes that point the wrong way


@dataclass(frozen=True)
class RingDesign:
    """Tapered beams in rings. The last three fields are a model's estimate, once it has been tuned."""

    rings: Rings
    aims_rad: tuple[float, ...]
    aperture_wavelengths: float
    has_free_aims: bool = True
    users: float = 0.0  # per cell, at the size that carries fewest
    margin_db: float = 0.0  # the least
    objective: float = -math.inf


def first_guess(goal: Goal, rings: Rings, near: RingDesign | None = None) -> RingDesign:
    """Returns a start with each ring halfway through its share of the footprint, or placed as `near` places that."""

    def radii(counts: Rings) -> FloatArray:
        halfway = np.sqrt((np.cumsum(counts) - np.divide(counts, 2)) / sum(counts))
        return np.where(np.greater(counts, 1), halfway, 0)

    scenario, beams = goal.scenario, sum(rings)
    if near:
        aims_rad = np.array(near.aims_rad)
        if (len(rings), rings[0] == 1) != (len(near.rings), near.rings[0] == 1):
            edge_rad = max(math.radians(scenario.coverage_half_angle_deg), near.aims_rad[-1])
            aims_rad = np.interp(radii(rings), [0, *radii(near.rings), 1], [0, *near.aims_rad, edge_rad])
        aperture = _SAFE_SIDE * near.aperture_wavelengths * math.sqrt(beams / sum(near.rings))
    else:
        aims_rad, aperture = radii(rings) * rim_of(scenario), filling_wavelengths(scenario, beams)
        if scenario.aperture_mount == "flat":
            aims_rad = np.arcsin(aims_rad)
    aperture = float(np.clip(aperture, LEAST_WAVELENGTHS, goal.most_wavelengths))
    return RingDesign(rings, tuple(aims_rad.tolist()), aperture)

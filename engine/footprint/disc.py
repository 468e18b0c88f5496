"""The footprint as a unit disc, in which cells of either shape have equal areas.

A place keeps its azimuth, and its radius is ρ = √(m(θ)/m(θ_edge)). The measure m is 1 − cos θ for `solid_angle`,
1 − cos ψ for `ground_area`, with ψ the central angle, and sin²θ for `uv`.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import earth
from ..arrays import ComplexArray, FloatArray
from ..inputs.scenario import Scenario


@dataclass(frozen=True)
class Disc:
    altitude_km: float
    edge_rad: float  # off nadir
    sizing: str

    @classmethod
    def of(cls, scenario: Scenario) -> "Disc":
        return cls(scenario.altitude_km, float(np.radians(scenario.coverage_half_angle_deg)), scenario.cell_sizing)

    def _measure(self, off_nadir_rad: ArrayLike) -> FloatArray:
        if self.sizing == "uv":
            return np.asarray(np.sin(off_nadir_rad) ** 2)
        is_ground = self.sizing == "ground_area"
        return 1 - np.cos(earth.central_angle_rad(off_nadir_rad, self.altitude_km) if is_ground else off_nadir_rad)

    def share_inside(self, off_nadir_rad: ArrayLike) -> FloatArray:
        """Returns ρ², the share of the disc that lies within these angles of nadir."""
        return self._measure(off_nadir_rad) / self._measure(self.edge_rad)

    def off_nadir_rad(self, share_inside: ArrayLike) -> FloatArray:
        """Returns the angles off nadir that hold these shares of the disc. It is the inverse of `share_inside`."""
        measure = np.multiply(share_inside, self._measure(self.edge_rad))
        if self.sizing == "uv":
            return np.asarray(np.arcsin(np.sqrt(measure)))
        angle_rad = np.asarray(np.arccos(1 - measure))
        return earth.off_nadir_rad(angle_rad, self.altitude_km) if self.sizing == "ground_area" else angle_rad

    def directions(self, points: ComplexArray) -> FloatArray:
        """Returns the unit vectors (..., 3) towards the points x + jy of the disc."""
        shares = points.real**2 + points.imag**2
        off_nadir_rad = self.off_nadir_rad(np.minimum(shares, 1))
        scale = np.sin(off_nadir_rad) / np.sqrt(np.maximum(shares, 1e-300))  # keeps the azimuth without finding it
        return np.stack([scale * points.real, scale * points.imag, np.cos(off_nadir_rad)], axis=-1)

    def ground_per_area(self, cos_off_nadir: FloatArray) -> FloatArray:
        """Returns the ground area that a unit of the disc's area stands for, up to a constant factor.

        A unit of solid angle covers d²/sin(elevation) of ground, and a unit of the u-v plane 1/cos θ of solid angle.
        """
        if self.sizing == "ground_area":
            return np.ones(cos_off_nadir.shape)
        slope = np.sin(np.radians(earth.elevation_deg(cos_off_nadir, self.altitude_km)))
        per_solid_angle = earth.slant_range_km(cos_off_nadir, self.altitude_km) ** 2 / slope
        return np.asarray(per_solid_angle / cos_off_nadir if self.sizing == "uv" else per_solid_angle)

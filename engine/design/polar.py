"""Sums over the users of beams that stand in rings, at a cost that goes with the rings and not with the beams.

The beams of a ring are turned copies of the one at azimuth 0. On each circle about nadir, that one's gain is a cosine
series, G(φ) = Σ g_k cos kφ. Its copy at φ₀ has G(φ − φ₀), which gives both things that are needed:

    the ring's strongest beam       G(φ − φ₀) with φ₀ the nearest beam's azimuth
    what the beam at φ₀ hears       Σ_φ G(φ − φ₀)·u(φ) = Σ_k g_k·U_k·cos kφ₀,   with U_k = Σ_φ u(φ) cos kφ

Every ring starts at azimuth 0, so the users' levels u are even in φ: the sines drop out, and half a turn will do.
"""

import math
from functools import lru_cache

import numpy as np

from .. import earth
from ..arrays import FloatArray
from ..footprint.layout import unit_rule
from ..footprint.outside import mirrored_circles
from ..inputs.scenario import Scenario

_CIRCLES_PER_LOBE = 4.0  # a lobe is 1/D wide in direction cosines
_AZIMUTHS_PER_LOBE = 5.5  # with fewer, the creases between beams alias into errors of 3%


class PolarGrid:
    """Circles inside the footprint, then some outside it, each sampled over half a turn. For even traffic."""

    def __init__(self, scenario: Scenario, beams: int, size_wavelengths: float) -> None:
        self.altitude_km = scenario.altitude_km
        edge_rad = math.radians(scenario.coverage_half_angle_deg)
        lobes = max(size_wavelengths * math.sin(edge_rad), 0.8 * math.sqrt(beams))  # from nadir to the rim
        central_rad, widths_rad = self._radial_rule(edge_rad, 6 + math.ceil(_CIRCLES_PER_LOBE * lobes))
        self.users = beams * np.sin(central_rad) * widths_rad / (np.sin(central_rad) @ widths_rad)  # on each circle
        inside_rad = earth.off_nadir_rad(central_rad, self.altitude_km)

        outside = mirrored_circles(scenario, central_rad, widths_rad)
        self.outside_users, self.mirror_circle = outside.cells * beams / scenario.cell_count, outside.mirror
        self.outside_cosines = np.cos(earth.off_nadir_rad(outside.central_rad, self.altitude_km))
        sampled_rad, self._to_outside = self._outside_samples(edge_rad, size_wavelengths)

        # An aperture's gain has no harmonic over 2π·lobes, so few samples give it. The users' levels have creases.
        samples, steps = 6 + math.ceil(2 * np.pi * lobes), 8 + math.ceil(_AZIMUTHS_PER_LOBE * np.pi * lobes)
        sampled_azimuth_rad, self._azimuth_rad = ((np.arange(n) + 0.5) * np.pi / n for n in (samples, steps))
        self.directions = earth.unit_directions(np.append(inside_rad, sampled_rad)[:, None], sampled_azimuth_rad)
        self.cosines, self._harmonics = np.cos(inside_rad), np.arange(samples)
        self._basis = np.cos(np.outer(self._azimuth_rad, self._harmonics))
        self._to_series = (
            np.cos(np.outer(sampled_azimuth_rad, self._harmonics)) * np.where(self._harmonics, 2, 1) / samples
        )
        self._ring_bases = lru_cache(maxsize=None)(self._bases_of_ring)

    def _radial_rule(self, edge_rad: float, order: int) -> tuple[FloatArray, FloatArray]:
        """Returns central angles and their widths, spaced in the mean of sin θ (as gains vary) and ψ (the ground)."""
        central_rad = np.linspace(0, earth.central_angle_rad(edge_rad, self.altitude_km), 2001)
        sines = np.sin(earth.off_nadir_rad(central_rad, self.altitude_km))
        blend, (nodes, weights) = (central_rad / central_rad[-1] + sines / sines[-1]) / 2, unit_rule(order)
        slopes = np.gradient(central_rad, blend)
        return np.interp(nodes, blend, central_rad), weights * np.interp(nodes, blend, slopes)

    def _outside_samples(self, edge_rad: float, size_wavelengths: float) -> tuple[FloatArray, FloatArray]:
        """Returns a few angles off nadir, and the matrix that interpolates from them to all the outside circles."""
        if not len(self.outside_cosines):
            return np.empty(0), np.empty((0, 0))
        wanted_rad = np.arccos(self.outside_cosines)
        lobes = size_wavelengths * (wanted_rad.max() - edge_rad)
        sampled_rad = np.linspace(edge_rad, wanted_rad.max(), 4 + math.ceil(_CIRCLES_PER_LOBE * lobes))
        return sampled_rad, np.array([np.interp(wanted_rad, sampled_rad, unit) for unit in np.eye(len(sampled_rad))])

    def _bases_of_ring(self, count: int) -> tuple[FloatArray, FloatArray]:
        """Returns cos k(φ − φ₀) for the nearest beam (k, azimuth), and cos kφ₀ for half a turn's beams (k, beam)."""
        step_rad = 2 * np.pi / count
        from_nearest_rad = self._azimuth_rad - step_rad * np.rint(self._azimuth_rad / step_rad)
        beams_rad = step_rad * np.arange(count // 2 + 1)
        return np.cos(np.outer(self._harmonics, from_nearest_rad)), np.cos(np.outer(self._harmonics, beams_rad))

    def series(self, values: FloatArray) -> FloatArray:
        """Returns the coefficients g_k (..., inside circle, k) of values (..., circle, azimuth) at `directions`."""
        return np.asarray(values[..., : len(self.users), :] @ self._to_series)

    def strongest(self, series: FloatArray, count: int) -> FloatArray:
        """Returns the highest gain (..., inside circle, azimuth) among a ring of `count` beams."""
        return series @ self._ring_bases(count)[0]

    def spectrum(self, levels: FloatArray) -> FloatArray:
        """Returns the sums U_k (..., inside circle, k) of one user's level (..., inside circle, azimuth)."""
        return np.asarray((levels * (self.users / len(self._azimuth_rad))[:, None]) @ self._basis)

    def heard(self, series: FloatArray, spectrum: FloatArray, count: int) -> FloatArray:
        """Returns what each beam over half a turn (..., beam) hears of the users inside the footprint."""
        return np.asarray(np.einsum("...ck,...ck->...k", series, spectrum) @ self._ring_bases(count)[1])

    def outside_means(self, values: FloatArray) -> FloatArray:
        """Returns the means (..., outside circle) of values (..., circle, azimuth) at `directions`."""
        return np.asarray(values[..., len(self.users) :, :].mean(axis=-1) @ self._to_outside)

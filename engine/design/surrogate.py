"""A quick estimate of what tapered beams in rings carry, and of how safe their weakest places are.

It is the full model on coarse rules, with one simplification: each ring stands for its busiest beam, serving the
ring's mean users. It chooses what is worth judging in full, and no number of its own reaches a user.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from .. import earth
from ..antennas.tapered import untrimmed_beams
from ..arrays import NEPERS_PER_DB, FloatArray, IntArray
from ..capacity.link import Link, Sources
from ..capacity.outage import Beams
from ..capacity.tabulating import histograms
from ..footprint.shadowing import shadow_profile
from ..inputs.scenario import Scenario
from .corners import corners_of
from .evaluated import margin_from_ladder
from .polar import PolarGrid

_FINE_STEP, _FINE_HEADROOMS = 0.02, (-12.0, 12.0)  # nepers; a user's levels are looked up on this scale
_LADDER_STEP_DB, _MOST_RUNGS = 0.6, 48
_MOST_MARGIN_DB = 6.0
_OWN_STRIDE = 2  # in azimuth: a whole ring's users need fewer samples than one beam's
_NEAR_BORDER = 0.8  # of the serving gain


class Estimate(NamedTuple):
    users: FloatArray  # (design, ring), per cell; under 1, and even negative, where the link does not close
    margin_db: FloatArray  # (design, gap): as in `Evaluated`, for the corners between each pair of rings, and the rim


class Surrogate:
    """For `beams` beams and apertures up to about `size_wavelengths`, in a scenario that a search has prepared."""

    def __init__(self, scenario: Scenario, beams: int, size_wavelengths: float) -> None:
        self.scenario, self._link = scenario, Link.of(scenario)
        self._grid = grid = PolarGrid(scenario, beams, size_wavelengths)
        self._path, self._outside_path = (self._path_to(each) for each in (grid.cosines, grid.outside_cosines))
        self._profile = self._profile_at(grid.cosines)
        self._outside_profiles = np.transpose(
            [self._profile_at(grid.outside_cosines), self._profile[grid.mirror_circle]]
        )
        self._fine = np.arange(*_FINE_HEADROOMS, _FINE_STEP) - self._link.headroom
        self._levels = self._tabulated_levels()
        self._ladder = self._ladder_of_receptions()
        self._load = 0.0  # the last capacity, from which the next search for one starts

    def _path_to(self, cosines: FloatArray) -> FloatArray:
        return earth.relative_path_gain(cosines, self.scenario.altitude_km)

    def _profile_at(self, cosines: FloatArray) -> FloatArray:
        return shadow_profile(self.scenario.environment, earth.elevation_deg(cosines, self.scenario.altitude_km))

    def _tabulated_levels(self) -> FloatArray:
        """(6, circle, reception): a user's mean and variance in their own beam, then what they send (state, k)."""
        powers = self._profile[:, None]
        own = [sum(term * powers**k for k, term in enumerate(each)) for each in self._link.user_terms(self._fine)]
        sent = [each[k] * np.exp(-(k + 1) * self._fine) for each in self._link.sent_levels(self._fine) for k in (0, 1)]
        return np.array(np.broadcast_arrays(*own, *sent))

    def _ladder_of_receptions(self) -> FloatArray:
        """From where a clear user cannot beat the noise, to where one in a deep shadow has power to spare."""
        link = self._link
        lowest = np.clip(np.log(link.noise / link.signal), -3, 0) - 0.5
        highest = link.shadow_loss + 3 * link.shadow_spread + 0.2
        rungs = min(math.ceil((highest - lowest) / NEPERS_PER_DB / _LADDER_STEP_DB), _MOST_RUNGS)
        return np.asarray(np.linspace(lowest, highest, max(rungs, 8)) - link.headroom)

    def _looked_up(self, receptions: FloatArray) -> FloatArray:
        """(6, design, circle, azimuth). The steps are fine, but differences need the slopes between them."""
        places = np.clip((receptions - self._fine[0]) / _FINE_STEP, 0, len(self._fine) - 1.001)
        below = places.astype(np.intp)
        index, table = below + len(self._fine) * np.arange(len(self._path))[:, None], self._levels.reshape(6, -1)
        low = table.take(index, axis=1)
        return np.asarray(low + (table.take(index + 1, axis=1) - low) * (places - below))

    def _beams(self, rings: tuple[int, ...], patterns: FloatArray) -> tuple[Beams, FloatArray]:
        """Each ring's busiest beam (design, ring), and its own users by state and rung (2, design, ring, rung).

        `patterns` (design, ring, circle, azimuth) are the gains of each ring's first beam.
        """
        grid, link = self._grid, self._link
        powers = np.array([patterns, patterns**2])  # the mean goes with G, and the variance with G²
        series = grid.series(powers)
        by_ring = np.stack([grid.strongest(series[0, :, ring], count) for ring, count in enumerate(rings)], axis=1)
        serving = np.maximum(by_ring.max(axis=1), 1e-6 * patterns.max())
        receptions = np.log(serving * self._path[:, None])
        levels = self._looked_up(receptions)

        spectrum = grid.spectrum(levels[:2] / np.array([serving, serving**2]))
        inside = np.stack([grid.heard(series[:, :, r], spectrum, n).max(axis=-1) for r, n in enumerate(rings)], axis=-1)
        sent = levels[2:].mean(axis=-1)[..., grid.mirror_circle]
        arriving = np.array(link.arriving(sent[:2], sent[2:], self._outside_profiles))
        weights = arriving * grid.outside_users * np.array([self._outside_path, self._outside_path**2])[:, None]
        outside = np.einsum("kdrc,kdc->kdr", grid.outside_means(powers), weights)

        some = np.s_[..., ::_OWN_STRIDE]
        one_own_user, by_rung = self._own_users(
            by_ring[some] / serving[some][:, None], receptions[some], levels[:2][some]
        )
        return link.beams_under(Sources(one_own_user, inside, outside), np.zeros(len(rings))), by_rung

    def _own_users(
        self, shares: FloatArray, receptions: FloatArray, levels: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Over each ring's users: the means of `levels` (2, design, ring), and their shares by state and rung.

        `shares` (design, ring, circle, azimuth) are the rings' gains over the serving one. Near a border a node counts
        for both rings, so that nothing jumps as the border moves. A ring that serves nobody takes its nearest users.
        """
        shape, best = shares.shape[:2], shares.max(axis=(2, 3), keepdims=True)
        near = np.maximum(shares / best - _NEAR_BORDER, 0) ** 2
        design, ring, circle, azimuth = where = np.nonzero(near)
        nodes, rows = (design, circle, azimuth), design * shape[1] + ring
        users = near[where] / near.sum(axis=1)[nodes] * self._grid.users[circle]
        users /= np.bincount(rows, users)[rows]
        means = [np.bincount(rows, users * each[nodes]) for each in levels]
        shadowed, table = self._link.shadow_scale * self._profile[circle], (math.prod(shape), len(self._ladder))
        rungs = (receptions[nodes] - self._ladder[0]) / (self._ladder[1] - self._ladder[0])
        by_state = [histograms(rows, rungs, users * chance, table) for chance in (1 - shadowed, shadowed)]
        return np.reshape(means, (2, *shape)), np.reshape(by_state, (2, *shape, -1))

    def _outages(self, beams: Beams, users: FloatArray) -> FloatArray:
        """(state, ..., design, ring, rung)."""
        return beams.outage_by_reception(users, self._ladder, float(self._link.shadow_spread))

    def _capacities(self, beams: Beams, own: FloatArray) -> tuple[FloatArray, FloatArray]:
        """(design, ring), and the outages by rung at the lowest ring's. The outage's probit is nearly straight in the
        load, so it is taken at two loads about the first design's capacity, and the line between them gives all."""
        most = max(float(np.min((beams.each.signal - beams.each.noise) / beams.each.mean)), 2)  # with no randomness
        load = self._load if 1 <= self._load <= 1.5 * most else 0.7 * most
        for _ in range(8):
            loads = np.array([load, 1.06 * load + 0.5])
            outages = self._outages(beams, loads[:, None, None])
            mean = np.clip(np.einsum("sldrk,sdrk->ldr", outages, own), 1e-12, 1 - 1e-9)
            low, high = ndtri(mean) - ndtri(self._link.target)
            shares = -low / np.maximum(high - low, 1e-3 * (loads[1] - loads[0]) / most)  # of the step
            users = load + shares * (loads[1] - loads[0])
            if -0.5 < (lowest := shares[0].min()) < 1.5 or (load == 1 and lowest < 0):
                break
            load = float(np.clip(0.97 * users[0].min(), max(load / 2, 1), 1.5 * load + 1))
        self._load = load
        at_capacity = np.clip(shares.min(axis=1), -0.5, 1.5)[:, None, None]
        return users, outages[:, 0] + at_capacity * (outages[:, 1] - outages[:, 0])

    def _margin_db(
        self, ring: IntArray, axes: FloatArray, apertures: FloatArray, outages: FloatArray, worst_place: float
    ) -> FloatArray:
        scenario = self.scenario
        corners = corners_of(
            axes, ring, math.radians(scenario.coverage_half_angle_deg), scenario.aperture_mount == "flat"
        )
        designs = zip(axes, apertures, corners.directions, strict=True)
        gains = np.array([untrimmed_beams(scenario, a, size).gains(places).max(axis=0) for a, size, places in designs])
        cosines = corners.directions[..., 2]
        shadowed = (self._link.shadow_scale * self._profile_at(cosines))[..., None, None]
        clear, in_shadow = outages[:, :, corners.rings]
        by_rung = np.max(clear + shadowed * (in_shadow - clear), axis=2)  # (design, corner, rung)
        losses_db = (np.log(gains * self._path_to(cosines) + 1e-12)[..., None] - self._ladder) / NEPERS_PER_DB
        margin_db = margin_from_ladder(losses_db[..., ::-1], by_rung[..., ::-1], worst_place)
        gaps = corners.rings.sum(axis=1) + corners.is_on_rim
        is_in_gap = gaps[:, None] == np.arange(2 * ring[-1] + 2)
        return np.asarray(np.where(is_in_gap, margin_db[..., None], _MOST_MARGIN_DB).min(axis=1))

    def estimate(
        self, rings: tuple[int, ...], aims_rad: FloatArray, apertures: FloatArray, worst_place: float
    ) -> Estimate:
        """Of a design and small changes to it: `aims_rad` is (design, ring), and `apertures` are in wavelengths."""
        directions, firsts = self._grid.directions, earth.unit_directions(aims_rad, 0)
        patterns = [
            untrimmed_beams(self.scenario, axes, size).gains(directions.reshape(-1, 3))
            for axes, size in zip(firsts, apertures, strict=True)
        ]
        beams, own = self._beams(rings, np.reshape(patterns, (*aims_rad.shape, *directions.shape[:2])))
        users, outages = self._capacities(beams, own)
        ring = np.repeat(np.arange(len(rings)), rings)
        azimuth_rad = np.concatenate([2 * np.pi * np.arange(count) / count for count in rings])
        axes = earth.unit_directions(aims_rad[:, ring], azimuth_rad)
        return Estimate(users, self._margin_db(ring, axes, apertures, outages, worst_place))

"""A quick estimate of what tapered beams in rings carry, and of how safe their weakest places are.

It is the model of a satellite alone on coarse quadrature rules, with one simplification: each ring stands for its
busiest beam, serving the ring's mean users. It is within about 2% of the full model, and chooses what is evaluated.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import ndtri

from .. import earth
from ..antennas.tapered import untrimmed_beams
from ..arrays import NEPERS_PER_DB, FloatArray, IntArray, to_db
from ..capacity.link import Link, Sources
from ..capacity.outage import Beams
from ..capacity.tables import histograms
from ..footprint.shadowing import shadow_profile
from ..inputs.scenario import Scenario
from .corners import corners_of
from .goal import Goal
from .margins import AMPLE_DB, margins_db
from .polar import PolarGrid
from .splits import Rings

_TABLE_STEP, _TABLE_HEADROOMS = 0.02, (-12.0, 12.0)  # nepers; a user's levels are looked up on this scale
_LADDER_STEPS_DB, _MOST_RUNGS = (0.6, 0.9), 48  # the finer for shadows that spread little
_MEAN_STRIDE = 2  # in azimuth: a mean over a whole ring needs fewer samples than one beam does
_OWN_LEVELS, _SENT_LEVELS = slice(0, 2), slice(2, 6)
_NEAR_BORDER = 0.8  # of the serving gain; wide enough to hold a node, so that a moving border causes no jump


class Estimate(NamedTuple):
    users: FloatArray  # (design, ring), per cell; under 1, and even negative, where the link does not close
    margins_db: FloatArray  # (design, constraint, place), at the places that may be the weakest
    # (design, place): margins that the search sets itself. The judge knows nothing of them, so they get no correction.
    own_margins_db: FloatArray | None = None


class Model(Protocol):
    """What the optimiser tunes on. It must be smooth enough for finite differences."""

    difference_step: float  # in beamwidths, like the next
    first_trust_radius: float
    least_gain: float  # in the objective: the tuning stops when a step predicts less
    most_steps: int
    near_enough_db: float  # a margin that falls short by this little is within the model's own roughness
    users_error: float  # the share by which the users may be out once corrected, the rounding of a design included
    # For a margin that falls short, as shares of the users. The light one converges sooner, but a dB can be worth more.
    penalties_per_db: tuple[float, float]

    def estimate(self, rings: Rings, aims_rad: FloatArray, apertures: FloatArray, goal: Goal) -> Estimate:
        """Estimates a few similar designs, given their `aims_rad` (design, ring) and `apertures` in wavelengths."""

    def cost(self, beams: int) -> float:
        """Returns what the estimate of one design takes from the budget."""


class Surrogate:
    """The `Model` for `beams` beams and apertures up to about `size_wavelengths`, in a prepared scenario."""

    difference_step = 0.006
    first_trust_radius = 0.1
    least_gain = 7e-4
    most_steps = 25
    near_enough_db = 0.03
    users_error = 0.001
    penalties_per_db = (0.05, 2.0)

    def __init__(self, scenario: Scenario, beams: int, size_wavelengths: float, has_rim: bool = True) -> None:
        """Prepares the grids. Without `has_rim`, the places beyond the outermost ring have no margins to keep."""
        self.scenario, self._link, self._has_rim = scenario, Link.of(scenario), has_rim
        self._grid = grid = PolarGrid(scenario, beams, size_wavelengths)
        self._path, self._outside_path = (self._path_to(each) for each in (grid.cosines, grid.outside_cosines))
        self._profile = self._profile_at(grid.cosines)
        self._outside_profiles = np.transpose(
            [self._profile_at(grid.outside_cosines), self._profile[grid.mirror_circle]]
        )
        self._tabulated = np.arange(*_TABLE_HEADROOMS, _TABLE_STEP) - self._link.headroom_nepers
        self._levels = self._tabulated_levels()
        self._rises = np.diff(self._levels, append=0)
        self._ladder = self._ladder_of_receptions()
        self._loads = np.zeros(1)  # the last capacities, from which the next search for them starts

    def cost(self, beams: int) -> float:
        return 0.015 + 0.0005 * beams

    def _path_to(self, cosines: FloatArray) -> FloatArray:
        return earth.relative_path_gain(cosines, self.scenario.altitude_km)

    def _profile_at(self, cosines: FloatArray) -> FloatArray:
        return shadow_profile(self.scenario.environment, earth.elevation_deg(cosines, self.scenario.altitude_km))

    def _tabulated_levels(self) -> FloatArray:
        """Returns a user's levels (level, circle, reception), so that they can be looked up instead of computed.

        The six levels are the mean and the variance of what the user puts into their own beam, then the first two
        moments of what they send when clear, and the same two when shadowed.
        """
        powers = self._profile[:, None]
        own = [sum(term * powers**k for k, term in enumerate(each)) for each in self._link.user_terms(self._tabulated)]
        sent = [
            each[k] * np.exp(-(k + 1) * self._tabulated)
            for each in self._link.sent_levels(self._tabulated)
            for k in (0, 1)
        ]
        return np.array(np.broadcast_arrays(*own, *sent))

    def _ladder_of_receptions(self) -> FloatArray:
        """Returns evenly spaced receptions, from too weak for a clear user to ample for one in a deep shadow."""
        link = self._link
        lowest = np.clip(np.log(link.noise / link.signal), -3, 0) - 0.5
        highest = link.shadow_loss_nepers + 3 * link.shadow_spread_nepers + 0.2
        step_db = np.clip(self.scenario.shadow_spread_db / 2, *_LADDER_STEPS_DB)
        rungs = min(math.ceil((highest - lowest) / NEPERS_PER_DB / step_db), _MOST_RUNGS)
        return np.asarray(np.linspace(lowest, highest, max(rungs, 8)) - link.headroom_nepers)

    def _looked_up(self, levels: slice, receptions: FloatArray) -> FloatArray:
        """Returns those levels (level, design, circle, azimuth), interpolated so that finite differences work."""
        places = np.clip((receptions - self._tabulated[0]) / _TABLE_STEP, 0, len(self._tabulated) - 1.001)
        below = places.astype(np.intp)
        index, beyond = below + len(self._tabulated) * np.arange(len(self._path))[:, None], places - below
        pairs = zip(self._levels[levels], self._rises[levels], strict=True)
        return np.array([values.take(index) + rises.take(index) * beyond for values, rises in pairs])

    def _beams(self, rings: tuple[int, ...], patterns: FloatArray) -> tuple[Beams, FloatArray]:
        """Returns each ring's busiest beam (design, ring), and the shares of its users (state, design, ring, rung).

        `patterns` (design, ring, circle, azimuth) are the gains of each ring's first beam.
        """
        grid, link = self._grid, self._link
        powers = np.array([patterns, patterns**2])  # the mean goes with G, and the variance with G²
        series = grid.series(powers)
        by_ring = np.stack([grid.strongest(series[0, :, ring], count) for ring, count in enumerate(rings)], axis=1)
        serving = np.maximum(by_ring.max(axis=1), 1e-6 * patterns.max())
        receptions = np.log(serving * self._path[:, None])
        levels = self._looked_up(_OWN_LEVELS, receptions)

        spectrum = grid.spectrum(levels / np.array([serving, serving**2]))
        inside = np.stack([grid.heard(series[:, :, r], spectrum, n).max(axis=-1) for r, n in enumerate(rings)], axis=-1)
        sent = self._looked_up(_SENT_LEVELS, receptions[..., ::_MEAN_STRIDE]).mean(axis=-1)[..., grid.mirror_circle]
        arriving = np.array(link.arriving(sent[:2], sent[2:], self._outside_profiles))
        weights = arriving * grid.outside_users * np.array([self._outside_path, self._outside_path**2])[:, None]
        outside = np.einsum("kdrc,kdc->kdr", grid.outside_means(powers), weights)

        some = np.s_[..., ::_MEAN_STRIDE]
        one_own_user, by_rung = self._own_users(by_ring[some] / serving[some][:, None], receptions[some], levels[some])
        return link.beams_under(Sources(one_own_user, inside, outside), np.zeros(len(rings))), by_rung

    def _own_users(
        self, shares: FloatArray, receptions: FloatArray, levels: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Returns the means of `levels` over each ring's users (level, design, ring), and those users' shares by rung.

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

    def _capacities(self, beams: Beams, own: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Returns the capacities (design, ring), and the outages (state, design, ring, rung) at each design's lowest.

        The probit of the outage is nearly straight in the load. So it is taken at two loads about each design's
        capacity, and the line through them gives every ring's. The loads move until they do lie about the capacity.
        """
        most = max(float(np.min((beams.each.signal - beams.each.noise) / beams.each.mean)), 2)  # with no randomness
        loads = self._loads if len(self._loads) == own.shape[1] else np.full(own.shape[1], self._loads[0])
        if not 1 <= loads[0] <= 1.5 * most:
            loads = np.full(len(loads), 0.7 * most)
        for _ in range(8):
            steps = 0.06 * loads + 0.5
            pairs = np.array([loads, loads + steps])[..., None]
            outages = beams.outage_by_reception(pairs, self._ladder, float(self._link.shadow_spread_nepers))
            mean = np.clip(np.einsum("sldrk,sdrk->ldr", outages, own), 1e-12, 1 - 1e-9)
            low, high = ndtri(mean) - ndtri(self._link.target)
            shares = -low / np.maximum(high - low, 1e-3 * steps[:, None] / most)  # of the step
            users, lowest = loads[:, None] + shares * steps[:, None], shares.min(axis=1)
            if np.all((lowest < 1.5) & ((lowest > -0.5) | (loads == 1))):
                break
            loads = np.clip(0.97 * users.min(axis=1), np.maximum(loads / 2, 1), 1.5 * loads + 1)
        self._loads = loads
        at_capacity = np.clip(lowest, -0.5, 1.5)[:, None, None]
        return users, outages[:, 0] + at_capacity * (outages[:, 1] - outages[:, 0])

    def _margins_db(
        self, ring: IntArray, axes: FloatArray, apertures: FloatArray, outages: FloatArray, goal: Goal
    ) -> FloatArray:
        """Returns the margins (design, constraint, corner) of the places where beams meet."""
        scenario, edge_rad = self.scenario, math.radians(self.scenario.coverage_half_angle_deg)
        corners = corners_of(axes, ring, edge_rad, is_flat=scenario.aperture_mount == "flat")
        designs = zip(axes, apertures, corners.directions, strict=True)
        gains = np.array([untrimmed_beams(scenario, a, size).gains(places).max(axis=0) for a, size, places in designs])
        cosines = corners.directions[..., 2]
        shadowed = (self._link.shadow_scale * self._profile_at(cosines))[..., None, None]
        clear, in_shadow = outages[:, :, corners.rings]
        by_rung = np.max(clear + shadowed * (in_shadow - clear), axis=2)  # (design, corner, rung)
        losses_db = (np.log(gains * self._path_to(cosines) + 1e-12)[..., None] - self._ladder) / NEPERS_PER_DB
        by_corner = margins_db(
            losses_db[..., ::-1], by_rung[..., ::-1], to_db(gains), goal.worst_place, goal.min_gain_dbi
        )
        if not self._has_rim:
            by_corner[..., cosines[0] < axes[0, -1, 2]] = AMPLE_DB
        return np.minimum(by_corner.swapaxes(0, 1), AMPLE_DB)

    def estimate(self, rings: Rings, aims_rad: FloatArray, apertures: FloatArray, goal: Goal) -> Estimate:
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
        return Estimate(users, self._margins_db(ring, axes, apertures, outages, goal))

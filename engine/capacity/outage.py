"""Outage and capacity of beams whose interference is known.

Against the Gaussian interference I, a call needs the level t. It fails if the user's power-control error δ is under t,
or else if the terminal's headroom M, less its shadow L, does not reach t:

    t     = ln((I + noise) / signal)
    P_out = 1 − E[P(δ ≥ t) · P(M − L ≥ t)],    over I, the beam's own users, and their clear and shadowed states

With unlimited power the second factor is 1, which leaves equations (12), (17) and (18) of Xu et al., 2011.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import FloatArray, IntArray
from ..cache import cached_property
from .exceedance import exceedance
from .reach import Demand, Shortfall, out_of_reach_at
from .solver import Solver

_USUAL_LOAD = 0.55  # of the capacity that there would be with nothing random
_TOLERANCE = 1e-6


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """What each beam's outage depends on. The arrays broadcast against each other, with the beams on the last axis."""

    row: IntArray  # the beam's, in its `Shortfall`
    signal: FloatArray  # B/(R·S)
    noise: FloatArray  # B/(R·Eb/N0)
    shadowed: FloatArray  # A, over the beam's own users
    error_clear_nepers: FloatArray  # σ
    error_shadowed_nepers: FloatArray
    headroom_clear_nepers: FloatArray  # at a reception of 0
    headroom_shadowed_nepers: FloatArray  # less the mean shadow
    mean: FloatArray  # of the interference, for each user per cell
    variance: FloatArray
    own_mean: FloatArray  # what the wanted user would have added
    own_variance: FloatArray


@dataclass(frozen=True)
class Beams:
    """Beams on a link. Loads are in users per cell, and broadcast against `shape`."""

    target: float
    shortfall: Shortfall | None  # None with unlimited power
    each: Conditions

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*map(np.shape, vars(self.each).values()))

    def _rearranged(self, pick: Callable[[FloatArray], Any]) -> Self:
        arrays = {name: pick(np.broadcast_to(array, self.shape)) for name, array in vars(self.each).items()}
        return replace(self, each=Conditions(**arrays))

    def grouped(self, members: IntArray) -> Self:
        """Returns the beams that `members` index, with the last axis replaced by the shape of `members`."""
        return self._rearranged(lambda array: array[..., members])

    def picked(self, *indices: IntArray) -> Self:
        """Returns a flat list of single beams, chosen by their index on each axis."""
        return self._rearranged(lambda array: array[indices])

    def interference(self, users: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """Returns the interference's mean and standard deviation at that load, without the wanted user.

        Both are clipped at zero, since a beam may have less than one user of its own.
        """
        mean = np.maximum(np.multiply(users, self.each.mean) - self.each.own_mean, 0)
        return mean, np.sqrt(np.maximum(np.multiply(users, self.each.variance) - self.each.own_variance, 0))

    def _by_state(self, mean: FloatArray, deviation: FloatArray) -> tuple[FloatArray, Demand]:
        """Returns the share of users whose power-control error is too low, and the demand on the others' terminals.

        Both have the axes (state, ..., beam), where the states are clear and shadowed.
        """
        each, floor = self.each, mean + self.each.noise
        errors, headrooms = np.empty((2, 2, *np.broadcast_shapes(self.shape, floor.shape, deviation.shape)))
        errors[0], errors[1] = each.error_clear_nepers, each.error_shadowed_nepers
        headrooms[0], headrooms[1] = each.headroom_clear_nepers, each.headroom_shadowed_nepers
        demand = Demand(np.log(floor / each.signal), deviation / floor, errors, headrooms)
        return exceedance(each.signal, errors, floor, deviation), demand

    def outage_under(self, mean: FloatArray, deviation: FloatArray) -> FloatArray:
        """Returns the outage under Gaussian interference of that mean and standard deviation."""
        failing, demand = self._by_state(mean, deviation)
        if self.shortfall:
            states = np.array([0, 1], ndmin=failing.ndim).T
            failing += (1 - failing) * self.shortfall.out_of_reach(self.each.row, states, demand)
        return np.asarray((1 - self.each.shadowed) * failing[0] + self.each.shadowed * failing[1])

    def outage(self, users: ArrayLike) -> FloatArray:
        """Returns P_out at that load, averaged over each beam's own users."""
        return self.outage_under(*self.interference(users))

    def outage_by_reception(self, users: ArrayLike, receptions: FloatArray, shadow_spread: float) -> FloatArray:
        """Returns the outage (state, ..., beam, k) of a clear and a shadowed user at each of `receptions` (..., k)."""
        failing, demand = self._by_state(*self.interference(users))
        spreads = np.array([0, shadow_spread], ndmin=failing.ndim).T
        return np.asarray(failing[..., None] + (1 - failing[..., None]) * out_of_reach_at(demand, receptions, spreads))

    def _solver(self) -> Solver:
        """Returns the solver whose cases are the beams, in the order of a flat array."""
        flat = self._rearranged(np.ravel)
        each, per_user = flat.each, np.maximum(flat.each.mean, 1e-12)

        def outage(users: FloatArray, beams: IntArray) -> FloatArray:
            picked = Conditions(**{name: array[beams] for name, array in vars(each).items()})
            return replace(flat, each=picked).outage(users)

        without_randomness = np.maximum(each.signal - each.noise, 1e-9) / per_user
        hopeless = 1 + (8 * each.signal + each.own_mean) / per_user
        return Solver(outage, self.target, np.ones(flat.shape), _USUAL_LOAD * without_randomness, hopeless, _TOLERANCE)

    def capacity(self) -> FloatArray:
        """Returns the users per cell at which the outage meets the target, or 0 if one user already misses it."""
        return self._solver().capacities().reshape(self.shape)

    def lowest_capacity(self) -> FloatArray:
        """Returns the minimum of `capacity` over the last axis, without solving for every beam."""
        _, users = self._solver().limiting(np.arange(math.prod(self.shape)).reshape(-1, self.shape[-1]))
        return users.reshape(self.shape[:-1])

"""Outage and capacity of beams whose interference is known: equations (12), (17) and (18), with a power limit.

A call fails if the user's error δ is under the level t that the interference calls for, or else if the terminal
cannot reach t. The first part is the paper's; with unlimited power there is no second.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ..arrays import FloatArray, IntArray
from ..cache import cached_property
from .exceedance import exceedance
from .reach import Demand, Shortfall, out_of_reach_at

_WORTH_SKIPPING = 100  # settled beams


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """What each beam's outage depends on. The arrays broadcast against each other, with the beams on the last axis."""

    row: IntArray  # the beam's, in its `Shortfall`
    signal: FloatArray  # B/(R·S): Λ of (12) is signal·exp(δ) − noise
    noise: FloatArray
    shadowed: FloatArray  # A, over the beam's own users
    error_clear: FloatArray  # σ, in nepers
    error_shadowed: FloatArray
    headroom_clear: FloatArray  # at a reception of 0
    headroom_shadowed: FloatArray  # less the mean shadow
    mean: FloatArray  # of the interference (13), for each user per cell
    variance: FloatArray  # (14)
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
        errors[0], errors[1] = each.error_clear, each.error_shadowed
        headrooms[0], headrooms[1] = each.headroom_clear, each.headroom_shadowed
        demand = Demand(level=np.log(floor / each.signal), wobble=deviation / floor, error=errors, headroom=headrooms)
        return exceedance(each.signal, errors, floor, deviation), demand

    def outage_under(self, mean: FloatArray, deviation: FloatArray) -> FloatArray:
        """Returns the outage under Gaussian interference of that mean and standard deviation."""
        failing, demand = self._by_state(mean, deviation)
        if self.shortfall:
            states = np.array([0, 1], ndmin=failing.ndim).T
            failing += (1 - failing) * self.shortfall.out_of_reach(self.each.row, states, demand)
        return np.asarray((1 - self.each.shadowed) * failing[0] + self.each.shadowed * failing[1])

    def outage(self, users: ArrayLike) -> FloatArray:
        """Returns the outage probability (18) at that load, averaged over each beam's own users."""
        return self.outage_under(*self.interference(users))

    def outage_by_reception(self, users: ArrayLike, receptions: FloatArray, shadow_spread: float) -> FloatArray:
        """Returns the outage (state, ..., beam, k) of a clear and a shadowed user at each of `receptions` (..., k)."""
        failing, demand = self._by_state(*self.interference(users))
        spreads = np.array([0, shadow_spread], ndmin=failing.ndim).T
        return np.asarray(failing[..., None] + (1 - failing[..., None]) * out_of_reach_at(demand, receptions, spreads))

    def lowest_capacity(self) -> FloatArray:
        """Returns the minimum of `capacity` over the last axis, without solving for every beam.

        It solves for the beam with the highest outage at a guessed load. If another beam misses the target at that
        capacity, it solves for that one, and so on until none does.
        """
        if self.shape[-1] <= 3:
            return np.asarray(self.capacity().min(axis=-1))
        without_randomness = (self.each.signal - self.each.noise) / np.maximum(self.each.mean, 1e-12)
        outages, users = self.outage(np.maximum(0.6 * without_randomness.min(-1, keepdims=True), 1)), np.array(np.inf)
        for attempt in range(self.shape[-1]):
            worst = self._rearranged(partial(np.take_along_axis, indices=outages.argmax(-1, keepdims=True), axis=-1))
            users = np.minimum(users, worst.capacity(users if attempt else None))
            outages = self.outage(np.maximum(users * (1 - 3e-5), 1))
            if np.all((outages <= self.target) | (users == 0)):
                break
        return np.asarray(users[..., 0])

    def capacity(self, near: FloatArray | None = None) -> FloatArray:
        """Returns the users per cell at which the outage meets the target, or 0 if one user already misses it.

        A bracketed secant search on all beams at once. SciPy's elementwise solver spends more than
        a slider's whole budget on its own bookkeeping. It starts from `near`, if that is given.
        """

        def excess(log_users: FloatArray, beams: Beams = self) -> FloatArray:
            # On these two scales the outage is close to a straight line.
            outage = np.clip(beams.outage(np.exp(log_users)), 1e-300, 1 - 1e-16)
            return np.asarray(ndtri(outage) - ndtri(self.target))

        load_per_user = np.maximum(self.each.mean, 1e-12)
        guess = np.log(np.maximum(self.each.signal - self.each.noise, 1e-9) / load_per_user)  # with no randomness
        guess, stride = (guess - 0.5, 0.2) if near is None else (np.log(np.maximum(near, 1)), 0.005)
        high = np.log(1 + (8 * self.each.signal + self.each.own_mean) / load_per_user)
        guess, high = np.broadcast_to(guess, self.shape), np.broadcast_to(high, self.shape)
        low, previous = np.zeros(guess.shape), np.clip(guess, 0, high)
        current = np.where(previous > stride, previous - stride, (previous + high) / 2)
        alone, previous_excess, current_excess = excess(np.array([low, previous, current]))
        for step in range(100):
            low = np.where(current_excess <= 0, current, low)
            high = np.where(current_excess > 0, current, high)
            with np.errstate(divide="ignore", invalid="ignore"):
                secant = current - current_excess * (current - previous) / (current_excess - previous_excess)
            is_inside = (secant > low) & (secant < high)
            is_close = (np.abs(current_excess) < 1e-4) & (np.abs(secant - current) < 1e-4)
            settled = is_close | (current_excess == 0) | (high - low < 1e-9) | (alone > 0)
            if settled.all():
                break
            previous, previous_excess = (
                np.where(settled, previous, current),
                np.where(settled, previous_excess, current_excess),
            )
            trusts_secant = is_inside & (step < 8 or step % 2 == 1)  # on a plateau it can creep for ever
            current = np.where(settled, current, np.where(trusts_secant, secant, (low + high) / 2))
            if settled.sum() < _WORTH_SKIPPING:
                current_excess = excess(current)
            else:
                current_excess[~settled] = excess(current[~settled], self.picked(*np.nonzero(~settled)))
        return np.where(alone > 0, 0.0, np.exp(np.where(is_inside, secant, current)))

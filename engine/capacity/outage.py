"""Outage and capacity of beams whose interference is known: equations (12), (17) and (18), with a power limit.

A call fails if the user's error δ is under the level t that the interference calls for, or else if the terminal
cannot reach t. The first part is the paper's; with unlimited power the second is an empty sum.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ..antennas.base import chunks
from ..arrays import FloatArray, IntArray
from .exceedance import exceedance

_SLICES = np.linspace(0, 1, 28, dtype=np.float32)
_LOWEST_Z, _HIGHEST_Z = -4.2, 5.25
_CHUNK = 600
_WORTH_SKIPPING = 100  # settled beams


def _roughly_normal(x: FloatArray) -> FloatArray:
    """The Gaussian's distribution function within 2e-4, at a tenth of the cost."""
    return np.asarray(0.5 + 0.5 * np.tanh(x * (0.7978846 + 0.0356774 * x * x)))


def _needed_levels(level: FloatArray, wobble: FloatArray, error: FloatArray) -> tuple[FloatArray, FloatArray]:
    """t at the edges of slices of the Gaussian interference, and their weights among users whose error is t or more.

    Interference and noise are 1 + wobble·z times their mean. The slices are even in the root of that, so they
    narrow where it nears zero and t falls away. What lies under zero needs no power at all.
    """
    wobble = np.maximum(wobble, 1e-6)[..., None]
    first, last = np.sqrt(np.maximum(1 + wobble * _LOWEST_Z, 1e-5)) - 1, np.sqrt(1 + wobble * _HIGHEST_Z) - 1
    # Weights need no more than single precision, which is several times quicker.
    first, last, wobble, near, error = np.array(
        np.broadcast_arrays(first, last, wobble, level[..., None], error[..., None]), dtype=np.float32
    )
    roots = first + (last - first) * _SLICES  # less 1, which keeps their digits
    z, rises = roots * (roots + 2) / wobble, 2 * np.log1p(roots)
    # Averaging over a slice copes with steps, and adds a twelfth of its squared width to the variance: take that back.
    widths = z[..., 1:] - z[..., :-1]
    variances = 1 - widths**2 / 12
    weights = widths * np.exp((z[..., 1:] + z[..., :-1]) ** 2 / (-8 * variances)) / np.sqrt(2 * np.pi * variances)
    low, high = rises[..., :-1], rises[..., 1:]
    weights *= _roughly_normal((near + (low + high) / 2) / -np.sqrt(error**2 + (high - low) ** 2 / 12))
    return level[..., None] + rises, weights / (weights.sum(axis=-1, keepdims=True) + ndtr(z[..., :1]))


@dataclass(frozen=True)
class Beams:
    """Beams on a link. The arrays broadcast against each other, with the beams on the last axis."""

    target: float
    shortfall: FloatArray  # as in `Tables`, like the next
    shortfall_axis: FloatArray
    row: IntArray  # each beam's, in those two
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

    def _arrays(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self)[3:]}

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(np.shape(array) for array in self._arrays().values()))

    def _each(self, pick: Callable[[FloatArray], Any]) -> Self:
        shape = self.shape
        return replace(self, **{name: pick(np.broadcast_to(each, shape)) for name, each in self._arrays().items()})

    def grouped(self, members: IntArray) -> Self:
        """With the last axis in the shape of `members`, which index it."""
        return self._each(lambda each: each[..., members])

    def picked(self, *indices: IntArray) -> Self:
        """Single beams, by their index on each axis."""
        return self._each(lambda each: each[indices])

    def interference(self, users: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """Its mean and deviation with `users` in every cell. A beam with few users of its own could go negative."""
        mean = np.maximum(np.multiply(users, self.mean) - self.own_mean, 0)
        return mean, np.sqrt(np.maximum(np.multiply(users, self.variance) - self.own_variance, 0))

    def _out_of_reach(self, *arrays: FloatArray) -> FloatArray:
        """Of the users whose error would do, the share whose terminal falls short. The first axis is the state."""
        table, level, wobble, error, headroom = (each.ravel() for each in np.broadcast_arrays(*arrays))
        shares, last = np.empty(len(table)), self.shortfall.shape[-1] - 1
        for part in chunks(len(table), _CHUNK):
            tables = table[part].astype(np.intp)
            start, step = self.shortfall_axis.reshape(-1, 2)[tables].T
            # A wobble of about one step smooths the table's stairs.
            edges, weights = _needed_levels(level[part], np.maximum(wobble[part], 0.7 * step), error[part])
            x = (edges - (headroom[part] + start)[:, None]) / step[:, None]
            inside = np.maximum(x, 0)
            left = np.minimum(inside, last - 1).astype(np.intp)
            index = left + (tables * (last + 1))[:, None]
            below = self.shortfall.take(index)
            area = below + (self.shortfall.take(index + 1) - below) * (inside - left)
            shares[part] = np.vecdot((area[:, 1:] - area[:, :-1]) / (x[:, 1:] - x[:, :-1]), weights)
        return np.clip(shares, 0, 1).reshape(arrays[-1].shape)

    def outage_under(self, mean: FloatArray, deviation: FloatArray) -> FloatArray:
        """With Gaussian interference of that mean and deviation."""
        floor = mean + self.noise
        shape = np.broadcast_shapes(self.shape, floor.shape, deviation.shape)
        errors, headrooms, tables = np.empty((3, 2, *shape))
        errors[0], errors[1] = self.error_clear, self.error_shadowed
        failing = exceedance(self.signal, errors, floor, deviation)
        if self.shortfall.size:
            headrooms[0], tables[0] = self.headroom_clear, 2 * self.row
            headrooms[1], tables[1] = self.headroom_shadowed, 2 * self.row + 1
            short = self._out_of_reach(tables, np.log(floor / self.signal), deviation / floor, errors, headrooms)
            failing += (1 - failing) * short
        return np.asarray((1 - self.shadowed) * failing[0] + self.shadowed * failing[1])

    def outage(self, users: ArrayLike) -> FloatArray:
        """The probability (18) with `users` in every cell."""
        return self.outage_under(*self.interference(users))

    def outage_by_reception(self, users: float, receptions: FloatArray, shadow_spread: float) -> FloatArray:
        """(state, beam, reception): the outage of a user who is received so, clear or shadowed."""
        mean, deviation = self.interference(users)
        floor, outages = mean + self.noise, []
        for error, headroom, spread in (
            (self.error_clear, self.headroom_clear, 0),
            (self.error_shadowed, self.headroom_shadowed, shadow_spread),
        ):
            failing = exceedance(self.signal, error, floor, deviation)[:, None]
            edges, weights = _needed_levels(np.log(floor / self.signal), deviation / floor, error)
            blur = np.sqrt(spread**2 + np.diff(edges) ** 2 / 12)[:, None]
            gaps = ((edges[:, 1:] + edges[:, :-1]) / 2)[:, None] - (headroom + receptions)[:, None]
            outages.append(failing + (1 - failing) * np.einsum("brk,bk->br", ndtr(gaps / blur), weights))
        return np.array(outages)

    def lowest_capacity(self) -> FloatArray:
        """The minimum of `capacity` over the last axis. It solves for a beam only once that is seen to be worse."""
        if self.shape[-1] <= 3:
            return np.asarray(self.capacity().min(axis=-1))
        trial = np.maximum(
            0.6 * np.min((self.signal - self.noise) / np.maximum(self.mean, 1e-12), -1, keepdims=True), 1
        )
        outages, users = self.outage(trial), np.array(np.inf)
        for attempt in range(self.shape[-1]):
            worst = self._each(partial(np.take_along_axis, indices=outages.argmax(axis=-1, keepdims=True), axis=-1))
            users = np.minimum(users, worst.capacity(users if attempt else None))
            outages = self.outage(np.maximum(users * (1 - 3e-5), 1))
            if np.all((outages <= self.target) | (users == 0)):
                break
        return np.asarray(users[..., 0])

    def capacity(self, near: FloatArray | None = None) -> FloatArray:
        """The users per cell at which the outage meets the target; 0 if one user already misses it.

        A bracketed secant search on all beams at once. SciPy's elementwise solver spends more than
        a slider's whole budget on its own bookkeeping. It starts from `near`, if that is given.
        """

        def excess(log_users: FloatArray, beams: Beams = self) -> FloatArray:
            # On these two scales the outage is close to a straight line.
            outage = np.clip(beams.outage(np.exp(log_users)), 1e-300, 1 - 1e-16)
            return np.asarray(ndtri(outage) - ndtri(self.target))

        load_per_user = np.maximum(self.mean, 1e-12)
        guess = np.log(np.maximum(self.signal - self.noise, 1e-9) / load_per_user)  # with no randomness
        guess, stride = (guess - 0.5, 0.2) if near is None else (np.log(np.maximum(near, 1)), 0.005)
        high = np.log(1 + (8 * self.signal + self.own_mean) / load_per_user)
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

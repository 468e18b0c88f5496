"""Whether a limited terminal reaches the level t that the interference calls for. Levels are in nepers."""

from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import ndtr

from ..antennas.base import chunks
from ..arrays import GAIN_FLOOR, FloatArray, IntArray
from .tables import histograms

_SLICES = np.linspace(0, 1, 28, dtype=np.float32)
_LOWEST_Z, _HIGHEST_Z = -4.2, 5.25
_CHUNK = 600


class Demand(NamedTuple):
    """What a beam asks of a user in one state, clear or shadowed. The arrays broadcast."""

    level_nepers: FloatArray  # t at the mean interference
    wobble: FloatArray  # interference and noise are 1 + wobble·z times their mean, with z standard normal
    error_nepers: FloatArray  # σ of the user's power control
    headroom_nepers: FloatArray  # at a reception of 0, less the state's mean shadow


def _roughly_normal(x: FloatArray) -> FloatArray:
    """Returns the Gaussian's distribution function to within 2e-4, at a tenth of the cost of `ndtr`."""
    return np.asarray(0.5 + 0.5 * np.tanh(x * (0.7978846 + 0.0356774 * x * x)))


def _needed_levels(level: FloatArray, wobble: FloatArray, error: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Slices the Gaussian interference, and returns t (..., edge) and the slices' weights (..., slice).

    The weights are among users whose error is t or more, and t = level + ln(1 + wobble·z). The slices are even in the
    root of 1 + wobble·z, so they narrow where it nears zero and t falls away. What lies under zero needs no power at
    all.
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


def out_of_reach_at(demand: Demand, receptions: FloatArray, shadow_spread: FloatArray) -> FloatArray:
    """Returns the share whose terminal falls short, among users at `receptions` (..., k) whose error would do.

    One falls short if the random part of their shadow exceeds headroom + reception − t. That part is Gaussian, and
    the spread of t within a slice is added to its own.
    """
    edges, weights = _needed_levels(demand.level_nepers, demand.wobble, demand.error_nepers)
    blur = np.sqrt(shadow_spread[..., None] ** 2 + np.diff(edges) ** 2 / 12)[..., None, :]
    middles, headrooms = (edges[..., 1:] + edges[..., :-1]) / 2, demand.headroom_nepers[..., None] + receptions
    gaps = middles[..., None, :] - headrooms[..., None]
    return np.asarray(np.vecdot(ndtr(gaps / blur), weights[..., None, :]))


class Grid(NamedTuple):
    """The receptions at which a `Shortfall` is tabulated."""

    axes: FloatArray  # (beam, state, 2): start and step
    points: int
    tail: float  # standard deviations of a shadow's loss, for which the axes leave room on either side


class Shortfall(NamedTuple):
    """The distribution of how strongly each beam's own users are received, when clear and when shadowed.

    With y a user's reception less the random part of their shadow, and F the distribution function of y, `areas`
    holds the integral of F, in steps, at start + step·k. Its slope is the share of users who are received below that.
    """

    areas: FloatArray  # (beam, state, k)
    axes: FloatArray  # (beam, state, 2): start and step

    @classmethod
    def of(
        cls,
        beams: IntArray,
        receptions: FloatArray,
        users: FloatArray,
        shadow_spread: float,
        grid: Grid,
        images: IntArray | None = None,
    ) -> Self:
        """Tabulates the `users` (state, place) of places with these serving `beams` and `receptions` (place,).

        With `images` (move, beam), as in a `Symmetry`, each beam also gets the users of its images.
        """
        starts, steps = grid.axes.T
        counts = np.empty((2, len(grid.axes), grid.points))
        for state in (0, 1):
            positions = (receptions - starts[state].take(beams)) / steps[state].take(beams)
            found = histograms(beams, positions, users[state], (len(grid.axes), grid.points))
            counts[state] = found if images is None else found[images].sum(axis=0)
        if shadow_spread > 1e-6:  # subtracting the shadow's random part convolves the histogram with its Gaussian
            for step in np.unique(steps[1]):
                z, alike = np.arange(grid.points) * step / shadow_spread, steps[1] == step
                counts[1, alike] = counts[1, alike] @ toeplitz(np.exp(-(z**2) / 2) * (z <= grid.tail))
        below = np.cumsum(counts, axis=2) / np.maximum(counts.sum(axis=2, keepdims=True), GAIN_FLOOR)
        return cls(np.stack(list(np.cumsum(below, axis=2) - below), axis=1), grid.axes)

    def out_of_reach(self, beams: IntArray, states: IntArray, demand: Demand) -> FloatArray:
        """Returns the share whose terminal falls short, among a beam's users whose error would do. Arguments broadcast.

        A user falls short if headroom + y < t, so the share wanted is the mean of F(t − headroom) over the
        interference, among users whose error is t or more: Σ weight · (mean of F over the slice). F can be nearly a
        step, which a value at each slice's middle would miss, but its mean over a slice from x₀ to x₁ is exactly
        (area(x₁) − area(x₀)) / (x₁ − x₀). Below the table F is 0, and above it the last slope, 1, goes on.
        """
        arrays = np.broadcast_arrays(2 * beams + states, *demand)
        row, level, wobble, error, headroom = (each.ravel() for each in arrays)
        shares, last = np.empty(len(row)), self.areas.shape[-1] - 1
        for part in chunks(len(row), _CHUNK):
            start, step = self.axes.reshape(-1, 2)[row[part]].T
            # A wobble of about one step smooths the table's stairs.
            edges, weights = _needed_levels(level[part], np.maximum(wobble[part], 0.7 * step), error[part])
            x = (edges - (headroom[part] + start)[:, None]) / step[:, None]
            inside = np.maximum(x, 0)
            left = np.minimum(inside, last - 1).astype(np.intp)
            index = left + (row[part] * (last + 1))[:, None]
            below = self.areas.take(index)
            area = below + (self.areas.take(index + 1) - below) * (inside - left)
            shares[part] = np.vecdot((area[:, 1:] - area[:, :-1]) / (x[:, 1:] - x[:, :-1]), weights)
        return np.clip(shares, 0, 1).reshape(arrays[0].shape)

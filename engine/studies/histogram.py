"""Distributions of levels in dB, as weights on equal steps. Adding independent levels convolves them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import irfft, next_fast_len, rfft

from ..arrays import FloatArray, IntArray
from ..capacity.tables import histograms

STEP_DB = 0.02
_DEPTH_DB = 160  # nulls are lifted to this far under the highest level
_SPREAD_SIGMAS = 5


class Histogram(NamedTuple):
    first_db: float
    weights: FloatArray  # (row, step)

    @classmethod
    def of(cls, levels_db: FloatArray, weights: ArrayLike, rows: IntArray | None = None, count: int = 1) -> "Histogram":
        """Returns the histogram of weighted levels, with each level in its own one of `count` rows.

        `levels_db`, `weights` and `rows` broadcast against each other.
        """
        top_db = float(levels_db.max()) if levels_db.size else 0
        first_db = max(float(levels_db.min(initial=top_db)), top_db - _DEPTH_DB)
        shape = count, math.ceil((top_db - first_db) / STEP_DB) + 2
        rows = np.zeros(1, dtype=np.intp) if rows is None else rows
        return cls(first_db, histograms(rows, (levels_db - first_db) / STEP_DB, np.asarray(weights), shape))

    @property
    def levels_db(self) -> FloatArray:
        return self.first_db + STEP_DB * np.arange(self.weights.shape[1], dtype=float)

    def negated(self) -> "Histogram":
        return Histogram(-float(self.levels_db[-1]), self.weights[:, ::-1])

    def plus(self, other: "Histogram") -> "Histogram":
        """Returns the distribution of the sum of two independent levels, row by row, with the rows then pooled."""
        length = self.weights.shape[1] + other.weights.shape[1] - 1
        size = next_fast_len(length, real=True)
        spectrum = np.sum(rfft(self.weights, size) * rfft(other.weights, size), axis=0)
        return Histogram(self.first_db + other.first_db, np.maximum(irfft(spectrum, size)[None, :length], 0))

    def spread(self, sigma_db: float) -> "Histogram":
        """Returns the distribution with a zero-mean Gaussian level added, and the rows pooled."""
        half = math.ceil(_SPREAD_SIGMAS * sigma_db / STEP_DB)
        bell = np.exp(-((np.arange(-half, half + 1) * STEP_DB / max(sigma_db, 1e-9)) ** 2) / 2)
        return self.plus(Histogram(-half * STEP_DB, bell[None] / bell.sum()))

    def quantiles_db(self, shares: FloatArray) -> FloatArray:
        """Returns the quantiles of all rows pooled. Whatever the weights lack of 1 is taken to lie at infinity."""
        below = np.append(0, np.cumsum(self.weights.sum(axis=0)))
        edges_db = self.first_db + STEP_DB * (np.arange(len(below)) - 0.5)
        return np.asarray(np.interp(shares, below, edges_db, right=np.inf))

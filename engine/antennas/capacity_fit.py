"""What the optimiser minimises, with analytic gradients.

Each term returns its value and its derivative by the conjugate weights. The search runs in coordinates that
make the radiated power nearly a plain sum of squares, which L-BFGS needs far fewer steps for.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import logsumexp

from ..arrays import GAIN_FLOOR, ComplexArray, FloatArray, IntArray
from ..footprint.cells import layout_of
from ..footprint.isoflux import target_dbi
from ..inputs.scenario import Scenario
from .hexarray import HexArray, array_of, squared_magnitude

# Power that the elements would radiate one by one, over what they radiate together. Errors scale with it.
MOST_SUPERDIRECTIVITY = 2.0
_DB_PER_NEPER = 10 / math.log(10)

Term = tuple[float, ComplexArray]


def superdirectivity(array: HexArray, weights: ComplexArray) -> FloatArray:
    alone = array.power_matrix[0, 0] * squared_magnitude(weights).sum(axis=-1)
    return np.asarray(alone / array.radiated_power(weights))


class Search:
    """Turns a cost of normalised weights into a cost of a flat real vector, with the superdirectivity limit."""

    def __init__(self, array: HexArray) -> None:
        self.array = array
        powers, modes = np.linalg.eigh(array.power_matrix)
        scales = np.sqrt(np.maximum(powers, 0) + 0.1 * array.power_matrix[0, 0])
        self._to_weights, self._to_point = modes / scales @ modes.T, modes * scales @ modes.T

    def point(self, weights: ComplexArray) -> FloatArray:
        return np.asarray((weights @ self._to_point).view(float).ravel())

    def weights(self, point: FloatArray) -> ComplexArray:
        return np.asarray(point.view(complex).reshape(-1, len(self._to_weights)) @ self._to_weights)

    def cost(self, point: FloatArray, of_weights: Callable[[ComplexArray], Term]) -> tuple[float, FloatArray]:
        raw = self.weights(point)
        radiated = raw @ self.array.power_matrix
        scale = np.sqrt(np.sum(raw.conj() * radiated, axis=1, keepdims=True).real)
        weights = raw / scale
        value, slope = of_weights(weights)
        relative = self.array.power_matrix[0, 0] / MOST_SUPERDIRECTIVITY
        excess = np.maximum(relative * squared_magnitude(weights).sum(axis=1, keepdims=True) - 0.97, 0)
        value, slope = value + 30 * np.sum(excess**2), slope + 60 * excess * relative * weights
        slope = (slope - np.sum(weights.conj() * slope, axis=1, keepdims=True).real * radiated / scale) / scale
        return float(value), 2 * (slope @ self._to_weights).view(float).ravel()


class Margins:
    """Each beam's gain over target on a grid across its own cell, borders included."""

    def __init__(self, scenario: Scenario, cells: IntArray) -> None:
        layout, array = layout_of(scenario), array_of(scenario)
        side = min(7 + 2 * math.ceil(2 * array.size_wavelengths * layout.reach_rad.max()), 21)
        steps = np.linspace(0, 1, side)
        directions = layout.directions_in(cells[:, None, None], steps[:, None], steps).reshape(len(cells), -1, 3)
        self._steering = np.array([array.steering(points) for points in directions])  # (cell, element, n)
        self._target_dbi = target_dbi(scenario, directions[..., 2])

    def __call__(self, weights: ComplexArray) -> tuple[FloatArray, Callable[[FloatArray], ComplexArray]]:
        """Margins in dB (cell, n), and what turns a derivative by them into one by the weights."""
        fields = (weights[:, None, :] @ self._steering)[:, 0]
        gains = squared_magnitude(fields) + GAIN_FLOOR

        def pull_back(by_margin: FloatArray) -> ComplexArray:
            by_field = _DB_PER_NEPER * by_margin * fields.conj() / gains
            return np.asarray((self._steering @ by_field[:, :, None])[..., 0].conj())

        return _DB_PER_NEPER * np.log(gains) - self._target_dbi, pull_back

    def worst(self, weights: ComplexArray, sharpness_per_db: float) -> Term:
        """The sum over beams of a smooth version of minus the worst margin."""
        margins_db, pull_back = self(weights)
        softened = logsumexp(-sharpness_per_db * margins_db, axis=1, keepdims=True)
        shares = np.exp(-sharpness_per_db * margins_db - softened)
        return float(softened.sum() / sharpness_per_db), pull_back(-shares)

    def shortfall(self, weights: ComplexArray, floors_db: FloatArray, penalty: float) -> Term:
        margins_db, pull_back = self(weights)
        short_db = np.maximum(floors_db - margins_db, 0)
        return float(penalty * np.sum(short_db**2)), pull_back(-2 * penalty * short_db)


class Loads:
    """The beams' loads 1 + f2, as the logarithm of their p-norm: a smooth stand-in for the worst."""

    def __init__(self, scenario: Scenario) -> None:
        layout, array = layout_of(scenario), array_of(scenario)
        order = min(5 + math.ceil(2 * array.size_wavelengths * layout.reach_rad.max()), 16)
        directions, area = layout.quadrature(order, np.arange(layout.count))
        self._steering = array.steering(directions.reshape(-1, 3))
        self._back = np.ascontiguousarray(self._steering.conj().T)
        self._area = area.ravel()
        self._own = np.repeat(np.arange(layout.count), order**2), np.arange(area.size)

    def __call__(self, weights: ComplexArray, order: float) -> Term:
        fields = weights @ self._steering
        gains = squared_magnitude(fields)
        serving = gains[self._own] + GAIN_FLOOR
        per_gain = self._area / serving
        loads = gains @ per_gain
        powers = (loads / loads.max()) ** order
        by_load = powers / (powers.sum() * loads)
        by_gain = np.outer(by_load, per_gain)
        by_gain[self._own] -= (by_load @ gains) * per_gain / serving
        return math.log(loads.max()) + math.log(powers.sum()) / order, (by_gain * fields) @ self._back

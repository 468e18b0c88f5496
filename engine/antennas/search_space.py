"""The coordinates in which the optimiser searches for an array's weights.

A point holds one beam of each kind, as rows of real and imaginary parts. Three choices make the search quick:

- An element and its opposite add up to a cosine and a sine, so every product is real.
- The coordinates are the array's radiating modes, scaled so that power is nearly a plain sum of squares.
  L-BFGS needs far fewer steps then.
- The beams keep every symmetry that the layout shares with the lattice, so the others are copies.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..arrays import ComplexArray, FloatArray
from ..footprint.layout import Layout
from .copies import copies_under
from .hexarray import HexArray, squared_magnitude
from .symmetry import layout_moves

# Power that the elements would radiate one by one, over what they radiate together. Errors scale with it.
MOST_SUPERDIRECTIVITY = 2.0

Reals = NDArray[np.floating]  # in the search's precision
Term = tuple[float, Reals]  # a cost, and its derivative by the beams (beam, 2, mode)


def superdirectivity(array: HexArray, weights: ComplexArray) -> FloatArray:
    """Returns the power that the elements would radiate one by one, over what they radiate together."""
    alone = array.power_matrix[0, 0] * squared_magnitude(weights).sum(axis=-1)
    return np.asarray(alone / array.radiated_power(weights))


def _pairing(elements: int) -> ComplexArray:
    """Returns the unitary matrix that takes a real basis of fields to the elements' own."""
    middle = elements // 2
    ahead, opposite = np.eye(elements)[:, middle + 1 :], np.eye(elements)[:, middle - 1 :: -1]
    return np.hstack([np.eye(elements)[:, [middle]], (ahead + opposite) / 2**0.5, 1j * (ahead - opposite) / 2**0.5])


class SearchSpace:
    """Converts between an array's weights and the optimiser's points.

    A point is a flat array of (original beam, real and imaginary part, mode).
    """

    def __init__(self, layout: Layout, array: HexArray, precision: type[np.floating] = np.float32) -> None:
        self.array, self.copies, self.precision = array, copies_under(layout, array, layout_moves(layout)), precision
        pairing, alone = _pairing(len(array.positions)), array.power_matrix[0, 0]
        powers, modes = np.linalg.eigh((pairing.conj().T @ array.power_matrix @ pairing).real)
        scales = np.sqrt(np.maximum(powers, 0) + 0.1 * alone)
        self._to_weights, self._to_point = (pairing.conj() @ modes / scales).T, pairing @ modes * scales
        self._radiated, self._alone = np.maximum(powers, 0) / scales**2, alone / scales**2 / MOST_SUPERDIRECTIVITY
        # A beam on a mirror line must be its own mirror image, and a central one also its own turn.
        self._projections = {
            beam: np.mean([(self._to_weights[:, order] @ self._to_point).real for order in orders], axis=0)
            for beam, orders in enumerate(self.copies.own_orders)
            if len(orders) > 1
        }

    def _symmetric(self, beams: FloatArray) -> FloatArray:
        """Projects each beam, in place, onto those that keep its own cell's symmetry."""
        for beam, projection in self._projections.items():
            beams[beam] = beams[beam] @ projection
        return beams

    def point(self, weights: ComplexArray) -> FloatArray:
        """Returns the point that stands for `weights` (cell, element)."""
        modes = weights[self.copies.originals] @ self._to_point
        return self._symmetric(np.stack([modes.real, modes.imag], axis=1)).ravel()

    def _beams(self, point: FloatArray) -> FloatArray:
        return point.reshape(-1, 2, len(self._radiated))

    def weights(self, point: FloatArray) -> ComplexArray:
        """Returns the normalised weights (cell, element) that a point stands for."""
        beams = self._symmetric(self._beams(point).copy())
        weights = self.array.normalised((beams[:, 0] + 1j * beams[:, 1]) @ self._to_weights)
        return self.copies.of_every_cell(weights)

    def fields(self, directions: FloatArray) -> Reals:
        """Returns each mode's field towards each direction, as (mode, direction)."""
        return np.ascontiguousarray((self._to_weights @ self.array.steering(directions)).real, dtype=self.precision)

    def _normalised(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        raw = self._beams(point)
        scale = np.sqrt(np.sum((raw * raw) @ self._radiated, axis=1))[:, None, None]
        return raw / scale, scale

    def beams(self, point: FloatArray) -> Reals:
        """Returns a point's beams (beam, real and imaginary part, mode), each scaled to radiate unit power."""
        return self._normalised(point)[0].astype(self.precision)

    def cost(self, point: FloatArray, of_beams: Callable[[Reals], Term]) -> tuple[float, FloatArray]:
        """Returns the cost at a point and its gradient: that of its normalised beams, plus a limit on superdirectivity.

        The limit is a quadratic penalty that starts 3% inside it. Normalising makes the cost blind to a beam's scale,
        so the chain rule takes from the slope its part along the beam, and divides by that scale.
        """
        beams, scale = self._normalised(point)
        value, by_beams = of_beams(beams.astype(self.precision))
        excess = np.maximum(np.sum((beams * beams) @ self._alone, axis=1) - 0.97, 0)
        slope = by_beams + (120 * self.copies.counts * excess)[:, None, None] * self._alone * beams
        slope -= np.einsum("bpm,bpm->b", beams, slope)[:, None, None] * self._radiated * beams
        return value + float(30 * self.copies.counts @ excess**2), self._symmetric(slope / scale).ravel()

"""A planar hexagonal array that faces nadir, one lattice row along x."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import hyp0f1

from ..arrays import ComplexArray, FloatArray, IntArray, to_db
from ..cache import cached_property, stage
from ..footprint.moves import Move
from ..inputs.scenario import Scenario
from .base import Antenna, chunks

_CHUNK_ENTRIES = 40_000  # a steering matrix of this size stays in the processor's cache


def squared_magnitude(values: ComplexArray) -> FloatArray:
    return values.real**2 + values.imag**2


def _phasor(phase_rad: FloatArray) -> ComplexArray:
    """Returns exp(j·phase) from one tangent, which NumPy computes many times faster than a complex exponential."""
    tangent = np.tan(phase_rad / 2)
    twice_cos2 = 2 / (1 + tangent * tangent)
    phasor = np.empty(len(phase_rad), dtype=complex)
    phasor.real, phasor.imag = twice_cos2 - 1, twice_cos2 * tangent
    return phasor


@dataclass(frozen=True)
class HexArray:
    shells: int  # hexagons round the central element
    spacing_wavelengths: float
    exponent: float

    @cached_property
    def positions(self) -> FloatArray:
        """The elements' places in wavelengths (element, xy), row by row from −y, and each row from −x."""
        n = self.shells
        lattice = [
            (column + row / 2, row * np.sqrt(3) / 2)
            for row in range(-n, n + 1)
            for column in range(max(-n, -n - row), min(n, n - row) + 1)
        ]
        return np.asarray(np.multiply(lattice, self.spacing_wavelengths))

    @property
    def size_wavelengths(self) -> float:
        return (2 * self.shells + 1) * self.spacing_wavelengths

    @property
    def extent_wavelengths(self) -> float:
        """The distance between the centres of opposite corner elements."""
        return 2 * self.shells * self.spacing_wavelengths

    @cached_property
    def power_matrix(self) -> FloatArray:
        """The matrix R (element, element) such that weights w radiate 4π wᴴRw into the hemisphere.

        Its entries are Sonine's integral, in closed form.
        """
        distances = np.linalg.norm(self.positions[:, None] - self.positions, axis=-1)
        coherence = hyp0f1((self.exponent + 3) / 2, -((np.pi * distances) ** 2))
        return np.asarray(coherence / (2 * (self.exponent + 1)))

    def radiated_power(self, weights: ComplexArray) -> FloatArray:
        """Returns the power radiated by `weights` (..., element) over 4π, so that gain is |field|² over this."""
        real, imag = np.ascontiguousarray(weights.real), np.ascontiguousarray(weights.imag)
        return np.asarray(np.sum((real @ self.power_matrix) * real + (imag @ self.power_matrix) * imag, -1))

    def normalised(self, weights: ComplexArray) -> ComplexArray:
        """Returns `weights` (..., element) scaled so that |field|² is the directivity."""
        return weights / np.sqrt(self.radiated_power(weights))[..., None]

    def half_steering(self, directions: FloatArray) -> ComplexArray:
        """Returns the fields (element, direction) of the central element and those after it.

        On a lattice every phase is a product of two steps, so two phasors serve all elements.
        """
        n = self.shells
        u, v, w = directions.T
        half_step = _phasor(np.pi * self.spacing_wavelengths * u)
        along, up = half_step * half_step, half_step * _phasor(np.pi * np.sqrt(3) * self.spacing_wavelengths * v)
        fields = np.empty((n + len(self.positions) // 2 + 1, len(directions)), dtype=complex)
        fields[n] = np.where(w >= 0, np.abs(w) ** (self.exponent / 2), 0)
        for index in range(n, 2 * n):
            np.multiply(fields[index], along, out=fields[index + 1])
        np.conjugate(fields[2 * n : n : -1], out=fields[:n])  # the whole middle row leads to the next
        start = 0
        for length in range(2 * n, n, -1):
            np.multiply(fields[start : start + length], up, out=fields[start + length + 1 :][:length])
            start += length + 1
        return fields[n:]

    def steering(self, directions: FloatArray) -> ComplexArray:
        """Returns every element's field, as (element, direction). Opposite elements have conjugate fields."""
        half = self.half_steering(directions)
        return np.concatenate([half[:0:-1].conj(), half])

    def order_after(self, move: Move) -> IntArray:
        """Returns the order of a beam's weights that turns or mirrors it by `move`, which must keep the lattice."""
        points = self.positions @ np.array([1, 1j])
        moved = (points.conj() if move.is_mirrored else points) * np.exp(2j * np.pi * float(move.turn))
        return np.asarray(np.abs(points[:, None] - moved).argmin(axis=1))


@stage(("array_elements", "element_spacing_wavelengths", "element_exponent"))
def array_of(scenario: Scenario) -> HexArray:
    shells = round((np.sqrt(12 * scenario.array_elements - 3) - 3) / 6)  # elements = 3n(n + 1) + 1
    return HexArray(shells, scenario.element_spacing_wavelengths, scenario.element_exponent)


@dataclass(frozen=True)
class ArrayAntenna(Antenna):
    array: HexArray
    weights: ComplexArray  # (beam, element), as `HexArray.normalised` leaves them
    is_symmetric: bool = False  # whether the weights keep every move that the layout shares with the lattice

    def keeps(self, move: Move) -> bool:
        return self.is_symmetric and move.keeps_lattice

    @property
    def beam_count(self) -> int:
        return len(self.weights)

    @property
    def size_wavelengths(self) -> float:
        return self.array.size_wavelengths

    @property
    def extent_wavelengths(self) -> float:
        return self.array.extent_wavelengths

    @property
    def amplifier_loss_db(self) -> FloatArray:
        # Each amplifier's noise enters with |w|², so G/T goes as |field|² / Σ|w|², while the directivity divides by the
        # radiated power wᴴPw. Passive elements radiate no more than they are fed, so at best the weights that radiate
        # most lose nothing. Their wᴴPw / Σ|w|² is the largest eigenvalue of P.
        lossless = np.linalg.eigvalsh(self.array.power_matrix)[-1] * squared_magnitude(self.weights).sum(axis=1)
        return to_db(lossless / self.array.radiated_power(self.weights))

    def scaled(self, factor: float) -> "ArrayAntenna":
        """Returns the array with its spacing scaled and its weights held, so the beams squint as well as narrow."""
        array = replace(self.array, spacing_wavelengths=factor * self.array.spacing_wavelengths)
        return replace(self, array=array, weights=array.normalised(self.weights))

    def gains(self, directions: FloatArray) -> FloatArray:
        # An element and its opposite add up to a cosine and a sine: a real product, at half the cost.
        middle = self.weights.shape[1] // 2
        ahead, opposite = self.weights[:, middle + 1 :], self.weights[:, middle - 1 :: -1]
        paired = np.hstack([self.weights[:, [middle]], ahead + opposite, 1j * (ahead - opposite)])
        paired_parts = np.vstack([paired.real, paired.imag])
        gains = np.empty((self.beam_count, len(directions)))
        for part in chunks(len(directions), _CHUNK_ENTRIES // middle):
            half = self.array.half_steering(directions[part])
            fields = paired_parts @ np.concatenate([half.real, half[1:].imag])
            fields *= fields
            np.add(fields[: self.beam_count], fields[self.beam_count :], out=gains[:, part])
        return gains

    def gain_of(self, beams: IntArray, directions: FloatArray) -> FloatArray:
        gains = np.empty(len(directions))
        for part in chunks(len(directions), _CHUNK_ENTRIES // self.weights.shape[1]):
            steering = self.array.steering(directions[part])
            gains[part] = squared_magnitude(np.einsum("ne,en->n", self.weights[beams[part]], steering))
        return gains

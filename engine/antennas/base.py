"""What the rest of the engine knows of an antenna."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from ..arrays import FloatArray, IntArray
from ..footprint.moves import Move

CHUNK_GAINS = 30_000  # at once; with larger temporaries each gain costs up to five times as much


def chunks(count: int, size: int) -> Iterator[slice]:
    """Yields slices of at most `size` items that cover `count` of them, to keep temporary arrays small."""
    size = max(size, 1)
    return (slice(start, start + size) for start in range(0, count, size))


class Antenna(ABC):
    """A set of beams, which can give its gains towards any direction.

    Directions are unit vectors with +z towards nadir, and gains are ratios, not dB.
    """

    def keeps(self, move: Move) -> bool:
        """Returns whether a turn or mirroring that maps the cells onto each other does so with the beams too.

        True lets the engine compute one beam for all that are alike. False is slower, but always right.
        """
        return False

    @property
    def free_peaks(self) -> FloatArray | None:
        """The peaks' directions (beam, xyz) if the beams know nothing of the cells; None if beam k is for cell k."""
        return None

    @property
    def is_aimed_at_cells(self) -> bool:
        return self.free_peaks is None

    @property
    def extent_wavelengths(self) -> float | None:
        """The antenna's physical size across, or None if that is not known."""
        return None

    @property
    def amplifier_loss_db(self) -> FloatArray | None:
        """Each beam's loss in G/T with an amplifier at each element, or None for an antenna without elements."""
        return None

    def scaled(self, factor: float) -> "Antenna | None":
        """Returns the same antenna made electrically `factor` times as large, or None if it has no size to change."""
        return None

    @property
    @abstractmethod
    def beam_count(self) -> int: ...

    @property
    @abstractmethod
    def size_wavelengths(self) -> float:
        """The aperture's diameter, or its equivalent: patterns have no detail finer than its inverse."""

    @abstractmethod
    def gains(self, directions: FloatArray) -> FloatArray:
        """Returns the gain of every beam towards each of `directions` (direction, xyz), as (beam, direction)."""

    @abstractmethod
    def gain_of(self, beams: IntArray, directions: FloatArray) -> FloatArray:
        """Returns the gain of beam `beams[k]` towards `directions[k]`, as (direction,)."""

    def serving(self, rule: str, cells: IntArray, directions: FloatArray) -> tuple[IntArray, FloatArray]:
        """Returns the beam that serves a user in each direction, and its gain there.

        `rule` is the scenario's `serving`. `directions` is (..., xyz), `cells` broadcasts against it, and both results
        are (...).
        """
        shape, flat = directions.shape[:-1], directions.reshape(-1, 3)
        if rule == "cell":
            beams = np.broadcast_to(cells, shape)
            return beams, self.gain_of(beams.ravel(), flat).reshape(shape)
        beams, gains = np.empty(len(flat), dtype=np.intp), np.empty(len(flat))
        for part in chunks(len(flat), CHUNK_GAINS // self.beam_count):
            every = self.gains(flat[part])
            beams[part], gains[part] = every.argmax(axis=0), every.max(axis=0)
        return beams.reshape(shape), gains.reshape(shape)

    def serving_gain(self, rule: str, cells: IntArray, directions: FloatArray) -> FloatArray:
        return self.serving(rule, cells, directions)[1]

"""What the rest of the engine knows of an antenna."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from ..arrays import FloatArray, IntArray
from ..footprint.moves import Move

CHUNK_GAINS = 30_000  # at once; with larger temporaries each gain costs up to five times as much


def chunks(count: int, size: int) -> Iterator[slice]:
    """Slices that cover `count` items, to keep temporaries small."""
    size = max(size, 1)
    return (slice(start, start + size) for start in range(0, count, size))


class Antenna(ABC):
    """A set of beams. Directions are unit vectors (n, 3) with +z to nadir; gains are ratios, not dB."""

    def keeps(self, move: Move) -> bool:
        """Whether `move`, if it maps the cells and their colours onto each other, does so with the beams too."""
        return False

    @property
    def free_peaks(self) -> FloatArray | None:
        """(beam, 3), for a set of beams that knows nothing of the cells; None if beam k is meant for cell k."""
        return None

    @property
    def is_aimed_at_cells(self) -> bool:
        return self.free_peaks is None

    @property
    def extent_wavelengths(self) -> float | None:
        """Its physical size, where that is known."""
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
        """Every beam towards every direction: (beam, n)."""

    @abstractmethod
    def gain_of(self, beams: IntArray, directions: FloatArray) -> FloatArray:
        """Beam `beams[k]` towards `directions[k]`: (n,)."""

    def serving(self, rule: str, cells: IntArray, directions: FloatArray) -> tuple[IntArray, FloatArray]:
        """The beams that serve users, and their gains. `cells` broadcasts against `directions`, of any shape."""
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

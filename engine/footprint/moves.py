"""The symmetry operations of a footprint, called moves: rotations about nadir, with or without a reflection."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray


class Move(NamedTuple):
    """A reflection in the x axis, if `is_mirrored`, and then a rotation from +x towards +y."""

    turn: Fraction  # of a full circle
    is_mirrored: bool

    @property
    def sign(self) -> int:
        """The factor by which the reflection multiplies an azimuth."""
        return -1 if self.is_mirrored else 1

    @property
    def keeps_lattice(self) -> bool:
        """Whether it maps a hexagonal lattice, with one row along x, onto itself."""
        return (6 * self.turn).denominator == 1

    @property
    def matrix(self) -> FloatArray:
        """The matrix (3, 3) for which `directions @ matrix` are the moved directions."""
        cosine, sine = np.cos(2 * np.pi * float(self.turn)), np.sin(2 * np.pi * float(self.turn))
        return np.array([[cosine, sine, 0], [-self.sign * sine, self.sign * cosine, 0], [0, 0, 1]])


def moves_of_fold(fold: int) -> tuple[Move, ...]:
    """Returns the symmetries of a regular polygon with `fold` corners, one of them on +x, the identity first."""
    return tuple(Move(Fraction(turn, fold), is_mirrored) for is_mirrored in (False, True) for turn in range(fold))


LATTICE_MOVES = moves_of_fold(6)

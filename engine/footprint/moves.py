"""Turns about nadir, and mirrors."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray


class Move(NamedTuple):
    """A mirror in the x axis, if `is_mirrored`, then a turn from +x towards +y."""

    turn: Fraction  # of a full circle
    is_mirrored: bool

    @property
    def sign(self) -> int:
        """What the mirror multiplies an azimuth by."""
        return -1 if self.is_mirrored else 1

    @property
    def keeps_lattice(self) -> bool:
        """Whether it maps a hexagonal lattice, with one row along x, onto itself."""
        return (6 * self.turn).denominator == 1

    @property
    def matrix(self) -> FloatArray:
        """Directions times this are the moved directions."""
        cosine, sine = np.cos(2 * np.pi * float(self.turn)), np.sin(2 * np.pi * float(self.turn))
        return np.array([[cosine, sine, 0], [-self.sign * sine, self.sign * cosine, 0], [0, 0, 1]])


def moves_of_fold(fold: int) -> tuple[Move, ...]:
    """The symmetries of a regular polygon with a corner on +x. The first is `STAY`."""
    return tuple(Move(Fraction(turn, fold), is_mirrored) for is_mirrored in (False, True) for turn in range(fold))


STAY = Move(Fraction(0), is_mirrored=False)
LATTICE_MOVES = moves_of_fold(6)

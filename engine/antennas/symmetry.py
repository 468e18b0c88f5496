"""Cells that a turn or a mirror of the hexagonal lattice maps onto each other."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arrays import IntArray
from ..footprint.cells import Layout
from .hexarray import HexArray


class Symmetry(NamedTuple):
    originals: IntArray  # one cell of each kind
    kind: IntArray  # per cell, its index into `originals`
    element_order: IntArray  # (cell, element): a cell's weights are its original's in this order


def cell_symmetry(layout: Layout, array: HexArray) -> Symmetry:
    moves = {(turns, sign): array.order_after(turns, sign < 0) for sign in (1, -1) for turns in range(6)}
    places = [(ring, Fraction(k, count)) for ring, count in enumerate(layout.rings) for k in range(count)]
    originals: list[int] = []
    reached: dict[tuple[int, Fraction], tuple[int, IntArray]] = {}
    for cell, (ring, turn) in enumerate(places):
        if (ring, turn) not in reached:
            for (turns, sign), order in moves.items():
                reached.setdefault((ring, (sign * turn + Fraction(turns, 6)) % 1), (len(originals), order))
            originals.append(cell)
    kinds, orders = zip(*(reached[place] for place in places), strict=True)
    return Symmetry(np.array(originals), np.array(kinds), np.array(orders))

"""Cells that a turn or a mirror of the hexagonal lattice maps onto each other."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arrays import BoolArray, IntArray
from ..footprint.cells import Layout
from .hexarray import HexArray


class Symmetry(NamedTuple):
    originals: IntArray  # one cell of each kind
    kind: IntArray  # per cell, its index into `originals`
    element_order: IntArray  # (cell, element): a cell's weights are its original's in this order
    is_mirrored: BoolArray  # per cell
    own_orders: list[list[IntArray]]  # per original, the orders of the moves that leave it in place
    copies: IntArray  # per original, how many cells are of its kind


def cell_symmetry(layout: Layout, array: HexArray, fold: int = 6) -> Symmetry:
    """Under the mirror and the turns by 1/`fold`, wherever they take a cell onto another."""
    moves = {(turns, sign): array.order_after(turns, sign < 0) for sign in (1, -1) for turns in range(0, 6, 6 // fold)}
    places = [(ring, Fraction(k, count)) for ring, count in enumerate(layout.rings) for k in range(count)]
    originals: list[int] = []
    own_orders: list[list[IntArray]] = []
    reached: dict[tuple[int, Fraction], tuple[int, IntArray, bool]] = {}
    for cell, (ring, turn) in enumerate(places):
        if (ring, turn) not in reached:
            own_orders.append([])
            for (turns, sign), order in moves.items():
                moved = (sign * turn + Fraction(turns, 6)) % 1
                reached.setdefault((ring, moved), (len(originals), order, sign < 0))
                if moved == turn or layout.rings[ring] == 1:
                    own_orders[-1].append(order)
            originals.append(cell)
    kinds, orders, mirrored = map(np.array, zip(*(reached[place] for place in places), strict=True))
    return Symmetry(np.array(originals), kinds, orders, mirrored, own_orders, np.bincount(kinds))


def shared_symmetry(layout: Layout, array: HexArray) -> Symmetry:
    """Under the moves that map the whole layout onto itself."""
    return cell_symmetry(layout, array, math.gcd(layout.fold, 6))

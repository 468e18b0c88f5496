"""An array's beams that are turned or mirrored copies of others, so that one synthesis serves several cells."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import ComplexArray, IntArray
from ..footprint.layout import NO_CELL, Layout
from ..footprint.moves import Move
from .hexarray import HexArray


@dataclass(frozen=True)
class Copies:
    """Which cells' beams are copies of which. Cells of one kind are moved copies of the same original."""

    originals: IntArray  # one cell of each kind
    kind: IntArray  # per cell, its index into `originals`
    moves: tuple[Move, ...]  # per cell, what takes its original there
    element_order: IntArray  # (cell, element): a cell's weights are its original's in this order
    own_orders: list[list[IntArray]]  # per original, the orders of the moves that leave it in place

    @property
    def counts(self) -> IntArray:
        """The number of cells that each original stands for, itself included."""
        return np.bincount(self.kind)

    def of_every_cell(self, weights: ComplexArray) -> ComplexArray:
        """Returns every cell's weights (cell, element), given those of the originals (original, element)."""
        return np.asarray(weights[self.kind[:, None], self.element_order])


def copies_under(layout: Layout, array: HexArray, moves: Iterable[Move]) -> Copies:
    """Finds the cells that are copies of others, under those of `moves` that also keep the array's lattice."""
    images = {move: layout.image(move) for move in moves if move.keeps_lattice}
    orders = {move: array.order_after(move) for move in images}
    originals: list[int] = []
    reached: dict[int, tuple[int, Move]] = {}
    for cell in range(layout.count):
        if cell not in reached:
            for move, image in images.items():
                if image[cell] != NO_CELL:
                    reached.setdefault(int(image[cell]), (len(originals), move))
            originals.append(cell)
    kinds, cell_moves = zip(*(reached[cell] for cell in range(layout.count)), strict=True)
    return Copies(
        originals=np.array(originals),
        kind=np.array(kinds),
        moves=cell_moves,
        element_order=np.array([orders[move] for move in cell_moves]),
        own_orders=[[orders[move] for move, image in images.items() if image[cell] == cell] for cell in originals],
    )

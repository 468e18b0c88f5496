"""Which symmetries hold. This is the only place that decides it: a move wrongly kept gives wrong numbers silently.

A move holds if it maps onto themselves the cells, their colours, the beams and, where they count, the users.
Each of these keeps a group of moves, so what they have in common is a group too.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import IntArray
from ..cache import cached_property
from ..footprint.layout import Layout
from ..footprint.moves import Move
from ..footprint.traffic import Traffic
from .base import Antenna


@dataclass(frozen=True)
class Symmetry:
    moves: tuple[Move, ...]  # the first leaves all in place
    cells: IntArray  # (move, cell): where it takes each cell
    beams: IntArray  # (move, beam)

    @cached_property
    def distinct_cells(self) -> IntArray:
        """The fewest cells that the moves spread over all."""
        return np.unique(self.cells.min(axis=0))

    @cached_property
    def distinct_beams(self) -> IntArray:
        return np.unique(self.beams.min(axis=0))

    def repeats(self, cells: IntArray) -> IntArray:
        """Returns how many moves leave each of `cells` in place. A sum over the moves counts it that often."""
        return np.asarray(np.sum(self.cells[:, cells] == cells, axis=0))


def _keeps_colours(colours: IntArray, image: IntArray) -> bool:
    """Returns whether cells of one colour still share a colour after a move. The colours themselves may swap."""
    swapped = np.zeros(colours.max() + 1, dtype=np.intp)
    swapped[colours] = colours[image]
    return bool(np.all(swapped[colours] == colours[image]))


def layout_moves(layout: Layout) -> dict[Move, IntArray]:
    """Returns the moves that keep the cells and their colours, each with the cell that it takes each cell to."""
    colours, pairs = layout.colours, zip(layout.moves, layout.images, strict=True)
    return {move: image for move, image in pairs if not colours.any() or _keeps_colours(colours, image)}


def pattern_symmetry(layout: Layout, antenna: Antenna) -> Symmetry:
    """Returns the symmetry of whatever depends on the beams and cells, but not on where the users are."""
    kept = {move: image for move, image in layout_moves(layout).items() if antenna.keeps(move)}
    if len(kept) < 2:
        return _none(layout, antenna)
    cells = np.array(list(kept.values()))
    return Symmetry(tuple(kept), cells=cells, beams=cells)  # only beams that are aimed at cells keep a move


def symmetry_of(traffic: Traffic, antenna: Antenna) -> Symmetry:
    """Returns the symmetry of sums over the users. A hot spot leaves none."""
    return _none(traffic.layout, antenna) if traffic.crowd else pattern_symmetry(traffic.layout, antenna)


def _none(layout: Layout, antenna: Antenna) -> Symmetry:
    return Symmetry(layout.moves[:1], cells=layout.cells[None], beams=np.arange(antenna.beam_count)[None])

"""The lowest points of a surface over each cell: from the dips of a grid, by zooming in."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray, IntArray
from ..footprint.layout import Grid, Layout

_ZOOMS = 4
_ZOOM_STEPS = np.linspace(-1, 1, 5)

Surface = Callable[[IntArray, FloatArray], FloatArray]  # takes cells and directions (cell, start, ..., xyz)


class Dips(NamedTuple):
    values: FloatArray  # (cell, start)
    directions: FloatArray  # (cell, start, 3)


def starts_in(sampled: FloatArray, count: int) -> IntArray:
    """Returns the `count` lowest local minima in each cell of `sampled` (cell, outward, around).

    The result is (cell, start), and holds flat indices into a cell's samples.
    """
    padded = np.pad(sampled, ((0, 0), (1, 1), (1, 1)), constant_values=np.inf)
    beside = [padded[:, :-2, 1:-1], padded[:, 2:, 1:-1], padded[:, 1:-1, :-2], padded[:, 1:-1, 2:]]
    dips = np.where(sampled <= np.minimum.reduce(beside), sampled, np.inf).reshape(len(sampled), -1)
    return np.argpartition(dips, count, axis=1)[:, :count]


def zoomed(layout: Layout, cells: IntArray, grid: Grid, starts: IntArray, surface: Surface) -> Dips:
    """Refines each start by moving it to the lowest of 5×5 points round it, on a scale that shrinks threefold."""
    rows, columns = np.divmod(starts, len(grid.around))
    outward, around, reach = grid.outward[rows], grid.around[columns], 0.7
    owners, (by_cell, by_start) = cells[:, None, None, None], np.indices(starts.shape)
    for _ in range(_ZOOMS):
        outwards = np.clip(outward[..., None] + reach * grid.outward[1] * _ZOOM_STEPS, 0, 1)
        arounds = np.clip(around[..., None] + reach * grid.around[1] * _ZOOM_STEPS, 0, 1)
        directions = layout.directions_in(owners, outwards[..., :, None], arounds[..., None, :])
        values = surface(owners, directions)
        i, j = np.divmod(values.reshape(*starts.shape, -1).argmin(axis=-1), len(_ZOOM_STEPS))
        outward, around, reach = outwards[by_cell, by_start, i], arounds[by_cell, by_start, j], reach / 3
    return Dips(values[by_cell, by_start, i, j], directions[by_cell, by_start, i, j])

"""How the serving gain meets the isoflux target, and where it collapses."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray, IntArray, to_db
from ..cache import progress
from ..footprint.cells import Layout, layout_of
from ..footprint.isoflux import target_dbi
from ..inputs.scenario import Scenario
from .base import Antenna, chunks

HOLE_DEPTH_DB = 30.0
LOWEST_MARGIN_DB = -60.0  # in a null the margin has no bottom
_STARTS = 4
_ZOOMS = 4
_ZOOM_STEPS = np.linspace(-1, 1, 5)

Surface = Callable[[IntArray, FloatArray], FloatArray]  # cells, directions -> dB


class Coverage(NamedTuple):
    """Per cell, borders and corners included."""

    worst_margin_db: FloatArray
    depth_db: FloatArray  # best serving gain minus worst


def _lowest(layout: Layout, cells: IntArray, surface: Surface, sampled: FloatArray) -> FloatArray:
    """Each cell's minimum: from the lowest samples (cell, outward, around), zoom in on the surface."""
    side = sampled.shape[1]
    padded = np.pad(sampled, ((0, 0), (1, 1), (1, 1)), constant_values=np.inf)
    beside = [padded[:, :-2, 1:-1], padded[:, 2:, 1:-1], padded[:, 1:-1, :-2], padded[:, 1:-1, 2:]]
    dips = np.where(sampled <= np.minimum.reduce(beside), sampled, np.inf).reshape(len(cells), -1)
    starts = np.argpartition(dips, _STARTS, axis=1)[:, :_STARTS].ravel()
    outward, around = np.array(np.divmod(starts, side)) / (side - 1)
    owners = np.repeat(cells, _STARTS)[:, None, None]
    rows = np.arange(len(starts))
    step = 0.7 / (side - 1)
    for _ in range(_ZOOMS):
        outwards = np.clip(outward[:, None] + step * _ZOOM_STEPS, 0, 1)
        arounds = np.clip(around[:, None] + step * _ZOOM_STEPS, 0, 1)
        values = surface(owners, layout.directions_in(owners, outwards[:, :, None], arounds[:, None, :]))
        i, j = np.divmod(values.reshape(len(rows), -1).argmin(axis=1), len(_ZOOM_STEPS))
        outward, around, step = outwards[rows, i], arounds[rows, j], step / 3
    return np.asarray(values.reshape(len(cells), -1).min(axis=1))


def coverage_of(scenario: Scenario, antenna: Antenna, serving: str) -> Coverage:
    layout = layout_of(scenario)

    def gain_dbi(cells: IntArray, directions: FloatArray) -> FloatArray:
        return to_db(antenna.serving_gain(serving, cells, directions))

    def margin_db(cells: IntArray, directions: FloatArray) -> FloatArray:
        return gain_dbi(cells, directions) - target_dbi(scenario, directions[..., 2])

    lobes = antenna.size_wavelengths * layout.reach_rad.max()
    # The strongest beam's gain has creases, between which a coarse grid could pick the wrong dip.
    side = min((9 if serving == "cell" else 41) + 2 * math.ceil(5 * lobes), 161)
    steps = np.linspace(0, 1, side)
    worst_db, depth_db = np.empty((2, layout.count))
    moves, distinct = layout.moves_of(antenna.is_symmetric)
    for part in chunks(len(distinct), 20_000 // side**2):
        progress.report(part.start / len(distinct))
        cells = distinct[part]
        alike = moves[:, cells]
        directions = layout.directions_in(cells[:, None, None], steps[:, None], steps)
        gains = gain_dbi(cells[:, None, None], directions)
        worst_db[alike] = _lowest(layout, cells, margin_db, gains - target_dbi(scenario, directions[..., 2]))
        best = gains.max(axis=(1, 2))
        depth_db[alike] = best - gains.min(axis=(1, 2))
        if depth_db[alike].max() > HOLE_DEPTH_DB / 3:  # a null could hide between the samples
            depth_db[alike] = best - _lowest(layout, cells, gain_dbi, gains)
    return Coverage(np.maximum(worst_db, LOWEST_MARGIN_DB), depth_db)

"""Means over each cell's users of what they put into each beam: equations (6), (13) and (14)."""

import math
from typing import NamedTuple

import numpy as np

from ..antennas.base import Antenna, chunks
from ..arrays import GAIN_FLOOR, FloatArray, IntArray, to_db
from ..cache import progress
from ..footprint.cells import layout_of
from ..footprint.isoflux import target_dbi
from ..inputs.scenario import Scenario

_TOLERANCE = 2e-3  # between successive rules, relative to a beam's sum over the other cells
_HIGHEST_ORDER = 160
_CHUNK_GAINS = 60_000


class CellMeans(NamedTuple):
    beta2: FloatArray  # (beam, cell): E_j[β²]
    beta4: FloatArray  # (beam, cell): E_j[β⁴]
    served: FloatArray  # (beam, cell): the share of the cell's users that the beam serves
    squared_error_db2: FloatArray  # (cell,): E_j[(serving gain − target)²]

    @property
    def f2(self) -> FloatArray:
        return np.asarray(self.beta2.sum(axis=1) - 1)  # a beam's own users have β² = 1

    @property
    def f4(self) -> FloatArray:
        return np.asarray(self.beta4.sum(axis=1) - 1)


def _no_means(beams: int, cells: int) -> CellMeans:
    return CellMeans(np.zeros((beams, cells)), np.zeros((beams, cells)), np.zeros((beams, cells)), np.zeros(cells))


def _integrate(scenario: Scenario, antenna: Antenna, cells: IntArray, order: int) -> CellMeans:
    layout, beams = layout_of(scenario), antenna.beam_count
    means = _no_means(beams, len(cells))
    for part in chunks(len(cells), _CHUNK_GAINS // (beams * order**2)):
        progress.report(part.start / len(cells))
        directions, area = layout.quadrature(order, cells[part])
        gains = antenna.gains(directions.reshape(-1, 3)).reshape(beams, *area.shape)
        columns = np.arange(len(cells))[part]
        if scenario.serving == "cell":
            serving = gains[cells[part], np.arange(len(area))]
            means.served[cells[part], columns] = 1
        else:
            serving = gains.max(axis=0)
            np.add.at(means.served, (gains.argmax(axis=0), columns[:, None]), area)
        beta2 = gains / np.maximum(serving, GAIN_FLOOR)
        means.beta2[:, part] = np.einsum("bcn,cn->bc", beta2, area)
        means.beta4[:, part] = np.einsum("bcn,bcn,cn->bc", beta2, beta2, area)
        error_db = to_db(serving) - target_dbi(scenario, directions[..., 2])
        means.squared_error_db2[part] = np.sum(area * error_db**2, axis=1)
    return means


def first_order(scenario: Scenario, antenna: Antenna) -> int:
    lobes = antenna.size_wavelengths * layout_of(scenario).reach_rad.max()
    # With the strongest beam serving, the integrands have creases, and low orders agree by chance.
    return min((6 if scenario.serving == "cell" else 24) + math.ceil(3 * lobes), 64)


def cell_means(scenario: Scenario, antenna: Antenna, refine: bool = True) -> tuple[CellMeans, IntArray]:
    """Raises each cell's order of quadrature until its means stop changing. Also gives those orders."""
    layout = layout_of(scenario)
    moves, cells = layout.moves_of(antenna.is_symmetric)
    order = first_order(scenario, antenna)
    means, orders = _no_means(antenna.beam_count, layout.count), np.full(layout.count, order)

    def record(found: CellMeans, cells: IntArray) -> None:
        for move in moves:
            beams = move if antenna.is_symmetric else np.arange(antenna.beam_count)
            for whole, part in zip(means[:3], found[:3], strict=True):
                whole[beams[:, None], move[cells]] = part
            means.squared_error_db2[move[cells]] = found.squared_error_db2

    with progress.part(0, 3):
        record(_integrate(scenario, antenna, cells, order), cells)
    rounds = 0
    while refine and len(cells) and order < _HIGHEST_ORDER:
        order, rounds = math.ceil(1.4 * order), rounds + 1
        with progress.part(rounds + 1, rounds + 2):
            finer = _integrate(scenario, antenna, cells, order)
        unsettled = np.zeros(len(cells), dtype=bool)
        for old, new in ((means.beta2, finer.beta2), (means.beta4, finer.beta4)):
            total = old.sum(axis=1, keepdims=True)
            scale = total - 1 if scenario.serving == "cell" else np.maximum(total, 1) / 8
            unsettled |= np.any(np.abs(new - old[:, cells]) > _TOLERANCE * scale + 1e-12, axis=0)
        record(finer, cells)
        orders[moves[:, cells]] = order
        cells = cells[unsettled]
    return means, orders

"""Builds an antenna's `Tables` by quadrature over its users."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.sparse import csr_array

from .. import earth
from ..antennas.base import Antenna, chunks
from ..arrays import GAIN_FLOOR, NEPERS_PER_DB, FloatArray, IntArray
from ..cache import progress
from ..footprint.cells import layout_of
from ..footprint.outside import outside_bands
from ..footprint.shadowing import shadow_profile
from ..inputs.scenario import Scenario
from .tables import BIN_NEPERS, Tables

_OWN_ORDER = 40  # of the rule over a beam's own users, whose weakest few per cent decide the outage
_DEPTH_NEPERS = 70 * NEPERS_PER_DB  # nulls are lifted to this far under the best reception
_POINTS = 384  # in each distribution of reception
_CHUNK_GAINS = 100_000
_POWERS = np.arange(3)[:, None]


class _Users(NamedTuple):
    """Quadrature nodes over the fewest cells that the antenna's symmetries spread over all."""

    directions: FloatArray
    cells: IntArray
    area: FloatArray  # in cells, and shared between the moves that leave the cell in place


def _users(scenario: Scenario, antenna: Antenna, orders: IntArray) -> _Users:
    layout, parts = layout_of(scenario), []
    moves, distinct = layout.moves_of(antenna.is_symmetric)
    for order in np.unique(orders[distinct]):
        cells = distinct[orders[distinct] == order]
        directions, area = layout.quadrature(order, cells)
        area = area / np.sum(moves[:, cells] == cells, axis=0)[:, None]
        parts.append((directions.reshape(-1, 3), np.repeat(cells, order**2), area.ravel()))
    return _Users(*map(np.concatenate, zip(*parts, strict=True)))


def _spread(positions: FloatArray, count: int) -> Iterator[tuple[IntArray, FloatArray]]:
    """Each position shared between the two bins beside it, which keeps its mean."""
    if count == 1:
        yield np.zeros(positions.shape, dtype=np.intp), np.ones(positions.shape)
        return
    positions = np.clip(positions, 0, count - 1)
    left = np.minimum(positions.astype(np.intp), count - 2)
    yield left, left + 1 - positions
    yield left + 1, positions - left


def _histograms(rows: IntArray, positions: FloatArray, weights: FloatArray, shape: tuple[int, int]) -> FloatArray:
    sums = (
        np.bincount((rows * shape[1] + bins).ravel(), (weights * shares).ravel(), shape[0] * shape[1])
        for bins, shares in _spread(positions, shape[1])
    )
    return np.reshape(sum(sums), shape)


class _Builder:
    def __init__(self, scenario: Scenario, antenna: Antenna, orders: IntArray, own_order: int) -> None:
        self.scenario, self.antenna, self.beams = scenario, antenna, antenna.beam_count
        self.is_limited = scenario.terminal_power == "limited"
        moves = layout_of(scenario).moves_of(antenna.is_symmetric)[0]
        self.moves = moves if antenna.is_symmetric else np.arange(self.beams)[None]
        self.users = _users(scenario, antenna, orders)
        self.own = own = _users(scenario, antenna, np.maximum(orders, own_order)) if self.is_limited else self.users
        self.owners, gains = antenna.serving(scenario.serving, own.cells, own.directions)
        self.receptions = np.log(np.maximum(gains, GAIN_FLOOR) * self._path(own.directions))
        self.lowest = self.receptions.max() - _DEPTH_NEPERS if self.is_limited else -np.inf
        self.receptions = np.maximum(self.receptions, self.lowest)
        self.first_bin, self.bins = 0, 1
        if self.is_limited:
            self.first_bin = math.floor(self.receptions.min() / BIN_NEPERS) - 1
            self.bins = math.ceil(self.receptions.max() / BIN_NEPERS) - self.first_bin + 2

    def _path(self, directions: FloatArray) -> FloatArray:
        return earth.relative_path_gain(directions[..., 2], self.scenario.altitude_km)

    def _profile(self, directions: FloatArray) -> FloatArray:
        elevation_deg = earth.elevation_deg(directions[..., 2], self.scenario.altitude_km)
        return shadow_profile(self.scenario.environment, elevation_deg)

    def _lifted(self, gains: FloatArray, directions: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Serving gains with their nulls lifted, and their places among the bins."""
        path = self._path(directions)
        gains = np.maximum(gains, np.maximum(np.exp(self.lowest) / path, GAIN_FLOOR))
        return gains, np.log(gains * path) / BIN_NEPERS - self.first_bin

    def _everywhere(self, table: FloatArray) -> FloatArray:
        """From the distinct cells to all of them."""
        return np.asarray(table[self.moves].sum(axis=0))

    def leaks(self) -> tuple[FloatArray, FloatArray]:
        sums = np.zeros((2, 3 * self.bins, self.beams))
        for part in chunks(len(self.users.area), _CHUNK_GAINS // self.beams):
            progress.report(part.start / len(self.users.area))
            directions, cells, area = self.users.directions[part], self.users.cells[part], self.users.area[part]
            gains, nodes = self.antenna.gains(directions), np.arange(len(area))
            serving = gains[cells, nodes] if self.scenario.serving == "cell" else gains.max(axis=0)
            serving, positions = self._lifted(serving, directions)
            bins, shares = map(np.array, zip(*_spread(positions, self.bins), strict=True))
            values = shares[:, None] * area * self._profile(directions) ** _POWERS
            rows = bins[:, None] + self.bins * _POWERS
            starts = np.arange(len(area) + 1) * 3 * len(bins)
            binning = csr_array((values.T.ravel(), rows.T.ravel(), starts), (len(area), 3 * self.bins)).T
            beta2 = np.ascontiguousarray((gains / serving).T)
            sums += binning @ beta2, binning @ beta2**2
        leak2, leak4 = (self._everywhere(each.T.reshape(self.beams, 3, self.bins)) for each in sums)
        return leak2, leak4

    def own_users(self) -> tuple[FloatArray, FloatArray]:
        """Each beam's share of users, and their mean by power and bin."""
        weights = self.own.area * self._profile(self.own.directions) ** _POWERS
        positions = self.receptions / BIN_NEPERS - self.first_bin
        sums = _histograms(3 * self.owners + _POWERS, positions, weights, (3 * self.beams, self.bins))
        sums = self._everywhere(sums.reshape(self.beams, 3, self.bins))
        share = sums[:, 0].sum(axis=1)
        sums[share == 0] = sums.sum(axis=0)  # everyone stands in for the users of a beam that has none
        return share, sums / sums[:, :1].sum(axis=2, keepdims=True)

    def shortfall(self) -> tuple[FloatArray, FloatArray]:
        tables, axes = np.empty((self.beams, 2, _POINTS * self.is_limited)), np.ones((self.beams, 2, 2))
        if not self.is_limited:
            return tables, axes
        low, high = np.full(self.beams, self.receptions.max()), np.full(self.beams, self.receptions.min())
        np.minimum.at(low, self.owners, self.receptions)
        np.maximum.at(high, self.owners, self.receptions)
        low, high = low[self.moves].min(axis=0), high[self.moves].max(axis=0)
        profile = self._profile(self.own.directions)
        clear = profile if self.scenario.environment == "uniform" else 1 - profile
        for state, (chance, spread) in enumerate(
            ((clear, 0), (profile, self.scenario.shadow_spread_db * NEPERS_PER_DB))
        ):
            step = (np.maximum(high - low, 0) + 11 * spread + 0.01) / (_POINTS - 3)
            start = low - 5.5 * spread - step
            positions = (self.receptions - start[self.owners]) / step[self.owners]
            counts = self._everywhere(
                _histograms(self.owners, positions, self.own.area * chance, (self.beams, _POINTS))
            )
            for beam in range(self.beams) if spread > 1e-6 else ():
                counts[beam] = gaussian_filter1d(counts[beam], spread / step[beam], mode="constant", truncate=5.5)
            below = np.cumsum(counts, axis=1) / np.maximum(counts.sum(axis=1, keepdims=True), GAIN_FLOOR)
            tables[:, state], axes[:, state] = np.cumsum(below, axis=1) - below, np.transpose([start, step])
        return tables, axes

    def _heard(self, circles: FloatArray) -> FloatArray:
        """(beam, 2, circle): the mean round each circle of G·p, and of its square. Beams alike by symmetry share it."""
        distinct, kinds = np.unique(self.moves.min(axis=0), return_inverse=True)
        if self.antenna.is_symmetric:
            directions = np.broadcast_to(circles, (len(distinct), *circles.shape))
            gains = self.antenna.serving_gain("cell", distinct[:, None, None], directions)
        else:
            gains = self.antenna.gains(circles.reshape(-1, 3)).reshape(-1, *circles.shape[:-1])
        arriving = gains * self._path(circles[:, :1])
        return np.stack([arriving.mean(axis=2), np.mean(arriving**2, axis=2)], axis=1)[kinds]

    def outside(self, fineness: float) -> tuple[FloatArray, IntArray, FloatArray, FloatArray]:
        heard, mirror, profiles = [np.empty((self.beams, 2, 0))], [np.empty((0, 2, self.bins))], [np.empty((0, 2))]
        for band in outside_bands(self.scenario, self.antenna.size_wavelengths, fineness):
            progress.report(1)
            images = band.mirror_directions
            heard.append(self._heard(band.directions) * band.users)
            gains = self.antenna.serving_gain(self.scenario.serving, band.mirror_cells, images)
            gains, positions = self._lifted(gains, images)
            sent, rows = 1 / (gains * self._path(images)), np.arange(len(images))[:, None]
            sums = [_histograms(rows, positions, band.mirror_weights * sent**k, (len(rows), self.bins)) for k in (1, 2)]
            mirror.append(np.stack(sums, axis=1))
            profiles.append(np.transpose([self._profile(band.directions[:, 0]), self._profile(images[:, 0])]))
        joined = np.concatenate(heard, axis=2)
        circle = np.tile(np.arange(joined.shape[2]), (self.beams, 1))
        return joined, circle, np.concatenate(mirror), np.concatenate(profiles)


def tables_for(scenario: Scenario, antenna: Antenna, orders: IntArray, fineness: float = 1) -> Tables:
    """`orders` are those of each cell's quadrature rule. `fineness` scales the other rules."""
    builder = _Builder(scenario, antenna, orders, round(fineness * _OWN_ORDER))
    share, own = builder.own_users()
    heard, circle, mirror, profiles = builder.outside(fineness)
    return Tables(
        builder.first_bin, share, *builder.leaks(), own, *builder.shortfall(), heard, circle, mirror, profiles
    )

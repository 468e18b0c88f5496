"""Builds an antenna's `Tables` by quadrature over its users."""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from .. import earth
from ..antennas.base import CHUNK_GAINS, Antenna, chunks
from ..antennas.colours import beam_colours
from ..antennas.symmetry import Symmetry, pattern_symmetry, symmetry_of
from ..arrays import GAIN_FLOOR, NEPERS_PER_DB, FloatArray, IntArray
from ..footprint.outside import outside_bands
from ..footprint.shadowing import shadow_profile_towards
from ..footprint.traffic import Traffic, traffic_of
from ..inputs.scenario import Scenario
from ..jobs import progress
from .interference import leak_ratios, rule_over
from .reach import Grid, Shortfall
from .tables import BIN_NEPERS, Tables, histograms, neighbouring_bins

_OWN_ORDER = 40  # of the rule over a beam's own users, whose weakest few per cent decide the outage
_DEPTH_NEPERS = 70 * NEPERS_PER_DB  # nulls are lifted to this far under the best reception
_LARGE_WAVELENGTHS, _LARGE_DEPTH_NEPERS = 30, 120 * NEPERS_PER_DB  # a larger antenna's far sidelobes lie deeper
_POINTS = 384  # in each distribution of reception
_TAIL = 5.5  # standard deviations of a shadow's loss
_CHUNK_NODES = 4_000
_POWERS = np.arange(3)[:, None]


class _Nodes(NamedTuple):
    """The nodes of a quadrature over the distinct cells, from which the symmetries give all the others."""

    directions: FloatArray
    cells: IntArray
    users: FloatArray  # shared between the moves that leave the cell in place


class _Outside(NamedTuple):
    """The fields of `Tables` that describe the outside users."""

    heard: FloatArray
    mirror: FloatArray
    profiles: FloatArray


def _nodes(scenario: Scenario, traffic: Traffic, symmetry: Symmetry, orders: IntArray) -> _Nodes:
    distinct, parts = symmetry.distinct_cells, []
    for order in np.unique(orders[distinct]):
        cells = distinct[orders[distinct] == order]
        directions, area = rule_over(scenario, order, cells)
        users = traffic.users_at(cells, directions, area) / symmetry.repeats(cells)[:, None]
        parts.append(_Nodes(directions.reshape(-1, 3), np.repeat(cells, area.shape[1]), users.ravel()))
    return _Nodes(*map(np.concatenate, zip(*parts, strict=True)))


class _Builder:
    def __init__(self, scenario: Scenario, antenna: Antenna, orders: IntArray, own_order: int) -> None:
        self.scenario, self.antenna, self.beams = scenario, antenna, antenna.beam_count
        self.traffic = traffic = traffic_of(scenario)
        self.symmetry = symmetry_of(traffic, antenna)
        self.nodes = self.own = _nodes(scenario, traffic, self.symmetry, orders)
        if scenario.is_limited and orders.min() < own_order:
            self.own = _nodes(scenario, traffic, self.symmetry, np.maximum(orders, own_order))
        self.owners, gains = antenna.serving(scenario.serving, self.own.cells, self.own.directions)
        receptions = np.log(np.maximum(gains, GAIN_FLOOR) * self._path(self.own.directions))
        self.lowest, self.receptions, self.first_bin, self.bins = -np.inf, receptions, 0, 1
        if scenario.is_limited:  # with unlimited power, all receptions are alike to the link and share one bin
            depth = _LARGE_DEPTH_NEPERS if antenna.size_wavelengths > _LARGE_WAVELENGTHS else _DEPTH_NEPERS
            self.lowest = receptions.max() - depth
            self.receptions = np.maximum(receptions, self.lowest)
            self.first_bin = math.floor(self.receptions.min() / BIN_NEPERS) - 1
            self.bins = math.ceil(self.receptions.max() / BIN_NEPERS) - self.first_bin + 2

    def _path(self, directions: FloatArray) -> FloatArray:
        return earth.relative_path_gain(directions[..., 2], self.scenario.altitude_km)

    def _lifted(self, gains: FloatArray, directions: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Returns the serving gains with their nulls lifted, and the positions of their receptions among the bins."""
        path = self._path(directions)
        gains = np.maximum(gains, np.maximum(np.exp(self.lowest) / path, GAIN_FLOOR))
        return gains, np.log(gains * path) / BIN_NEPERS - self.first_bin

    def _everywhere(self, table: FloatArray) -> FloatArray:
        """Extends a table (beam, ...) of sums over the distinct cells to sums over all cells.

        A move takes a beam and a cell onto their images and keeps their coupling. So what a beam has from a cell's
        image is what the beam's inverse image has from that cell, and summing over the moves gives every cell.
        """
        return np.asarray(table[self.symmetry.beams].sum(axis=0))

    def _binning(self, positions: FloatArray, users: FloatArray, directions: FloatArray) -> csr_array:
        """Returns a matrix (node, power × bin) of each node's users times each power of its shadow profile."""
        bins, shares = map(np.array, zip(*neighbouring_bins(positions, self.bins), strict=True))
        values = shares[:, None] * users * shadow_profile_towards(self.scenario, directions) ** _POWERS
        columns, starts = bins[:, None] + self.bins * _POWERS, np.arange(len(users) + 1) * len(_POWERS) * len(bins)
        return csr_array((values.T.ravel(), columns.T.ravel(), starts), (len(users), len(_POWERS) * self.bins))

    def leaks(self) -> tuple[FloatArray, FloatArray]:
        """Returns the sums of β² and of β⁴ over all users, each (beam, power, bin)."""
        sums, colours = np.zeros((2, 3 * self.bins, self.beams)), beam_colours(self.traffic.layout, self.antenna)
        for part in chunks(len(self.nodes.users), _CHUNK_NODES):
            progress.report(part.start / len(self.nodes.users))
            directions, cells = self.nodes.directions[part], self.nodes.cells[part]
            serving, beta2 = np.empty(len(cells)), np.empty((len(cells), self.beams))
            for some in chunks(len(cells), CHUNK_GAINS // self.beams):
                gains = self.antenna.gains(directions[some])
                _, serving[some], beta2.T[:, some] = leak_ratios(self.scenario, colours, cells[some], gains)
            lifted, positions = self._lifted(serving, directions)
            binning = self._binning(positions, self.nodes.users[part], directions).T
            beta2 *= (serving / lifted)[:, None]
            sums[0] += binning @ beta2
            sums[1] += binning @ np.square(beta2, out=beta2)
        leak2, leak4 = (self._everywhere(each.T.reshape(self.beams, 3, self.bins)) for each in sums)
        return leak2, leak4

    def own_users(self) -> tuple[FloatArray, FloatArray]:
        """Returns each beam's share of the users (beam,), and the mean over its own users (beam, power, bin)."""
        weights = self.own.users * shadow_profile_towards(self.scenario, self.own.directions) ** _POWERS
        positions = self.receptions / BIN_NEPERS - self.first_bin
        sums = histograms(3 * self.owners + _POWERS, positions, weights, (3 * self.beams, self.bins))
        sums = self._everywhere(sums.reshape(self.beams, 3, self.bins))
        share = sums[:, 0].sum(axis=1)
        sums[share == 0] = sums.sum(axis=0)  # everyone stands in for the users of a beam that has none
        return share, sums / sums[:, :1].sum(axis=2, keepdims=True)

    def shortfall(self) -> Shortfall:
        """Returns how each beam's own users are received, on axes that span just their receptions."""
        if not self.scenario.is_limited:
            return Shortfall(np.empty((self.beams, 2, 0)), np.ones((self.beams, 2, 2)))
        low, high = np.full(self.beams, self.receptions.max()), np.full(self.beams, self.receptions.min())
        np.minimum.at(low, self.owners, self.receptions)
        np.maximum.at(high, self.owners, self.receptions)
        low, high = low[self.symmetry.beams].min(axis=0), high[self.symmetry.beams].max(axis=0)
        profile = shadow_profile_towards(self.scenario, self.own.directions)
        clear = profile if self.scenario.environment == "uniform" else 1 - profile
        spread = self.scenario.shadow_spread_db * NEPERS_PER_DB
        tails = np.array([0, _TAIL * spread])
        steps = (np.maximum(high - low, 0)[:, None] + 2 * tails + 0.01) / (_POINTS - 3)
        grid = Grid(np.stack([low[:, None] - tails - steps, steps], axis=-1), _POINTS, _TAIL)
        users = self.own.users * np.array([clear, profile])
        return Shortfall.of(self.owners, self.receptions, users, spread, grid, self.symmetry.beams)

    def _heard(self, circles: FloatArray, symmetry: Symmetry) -> FloatArray:
        """Returns the mean of G·p and of its square round each circle, as (beam, moment, circle).

        `circles` are directions (circle, azimuth, 3). Beams that are alike by symmetry share one computation.
        """
        distinct = symmetry.distinct_beams
        if len(distinct) < self.beams / 2:
            directions = np.broadcast_to(circles, (len(distinct), *circles.shape))
            gains = self.antenna.serving_gain("cell", distinct[:, None, None], directions)
        else:
            gains = self.antenna.gains(circles.reshape(-1, 3)).reshape(-1, *circles.shape[:-1])[distinct]
        arriving = gains * self._path(circles[:, :1])
        means = np.stack([arriving.mean(axis=2), np.mean(arriving**2, axis=2)], axis=1)
        return np.asarray(means[np.searchsorted(distinct, symmetry.beams.min(axis=0))])

    def outside(self, fineness: float) -> _Outside:
        heard, mirror, profiles = [np.empty((self.beams, 2, 0))], [np.empty((0, 2, self.bins))], [np.empty((0, 2))]
        symmetry = pattern_symmetry(self.traffic.layout, self.antenna)  # a hot spot does not reach out there
        for band in outside_bands(self.scenario, self.antenna.size_wavelengths, fineness):
            progress.report(1)
            images = band.mirror_directions
            heard.append(self._heard(band.directions, symmetry) * band.users)
            gains = self.antenna.serving_gain(self.scenario.serving, band.mirror.cells, images)
            gains, positions = self._lifted(gains, images)
            sent, rows = 1 / (gains * self._path(images)), np.arange(len(images))[:, None]
            sums = [histograms(rows, positions, band.mirror.weights * sent**k, (len(rows), self.bins)) for k in (1, 2)]
            mirror.append(np.stack(sums, axis=1))
            profiles.append(shadow_profile_towards(self.scenario, np.stack([band.directions[:, 0], images[:, 0]], 1)))
        return _Outside(np.concatenate(heard, axis=2), np.concatenate(mirror), np.concatenate(profiles))


def tables_for(
    scenario: Scenario,
    antenna: Antenna,
    orders: IntArray,
    fineness: float = 1,
    weak: tuple[FloatArray, FloatArray] | None = None,
) -> Tables:
    """Builds an antenna's tables.

    `orders` are those of each cell's quadrature rule, and `fineness` scales the other rules. `weak` holds the weak
    directions and receptions of a `Coverage`; without it the tables know no worst-case location.
    """
    builder = _Builder(scenario, antenna, orders, round(fineness * _OWN_ORDER))
    (share, own), outside = builder.own_users(), builder.outside(fineness)
    (leak2, leak4), (shortfall, shortfall_axis) = builder.leaks(), builder.shortfall()
    weak_directions, weak_db = weak or (np.empty((len(share), 0, 3)), np.empty((len(share), 0)))
    kept = slice(1 if scenario.environment == "uniform" else None)  # where shadows are alike, the weakest is worst
    return Tables(
        is_limited=scenario.is_limited,
        first_bin=builder.first_bin,
        share=share,
        leak2=leak2,
        leak4=leak4,
        own=own,
        shortfall=shortfall,
        shortfall_axis=shortfall_axis,
        weak_receptions=NEPERS_PER_DB * weak_db[:, kept],
        weak_profiles=shadow_profile_towards(scenario, weak_directions[:, kept]),
        heard=outside.heard,
        circle=np.tile(np.arange(len(outside.mirror)), (len(share), 1)),
        mirror=outside.mirror,
        profiles=outside.profiles,
    )

"""Who serves each user of a market, and what all the users put into each beam, at a load of one erlang.

In a Poisson field of users, the interference's mean is the sum of E[X] over the places, and its variance that of
E[X²], where X is what one user puts into the beam. Arrays for those powers k = 1, 2 have k on their first axis.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from .. import earth
from ..antennas.base import CHUNK_GAINS, Antenna, chunks
from ..antennas.colours import beam_colours
from ..arrays import GAIN_FLOOR, NEPERS_PER_DB, FloatArray
from ..capacity.link import Link
from ..footprint.cells import layout_of
from ..footprint.shadowing import shadow_probability_at, shadow_profile_towards
from ..inputs.scenario import Scenario
from ..orbit.serving import antenna_directions
from .sampling import MOST_RANKED
from .sightings import Sightings, grid_directions

Singles = NDArray[np.float32]  # the sums need no more, and it halves the time and the memory
Indices = NDArray[np.int32]
_NEGLIGIBLE = 1e-3  # the chance that a user would need a satellite beyond those that are ranked
_DEEPEST_NULL_NEPERS = 70 * NEPERS_PER_DB


class Load(NamedTuple):
    """A market at a load of one erlang.

    A *row* is one beam of one satellite at one moment at which it has users. A *call* is a sample with a row that may
    serve it: one for each covered sample, or with diversity one for each satellite that its users may turn to.
    """

    row_moments: Indices
    row_satellites: Indices
    row_beams: Indices
    mean: Singles  # (row,): of the interference
    variance: Singles
    samples: Indices  # (call,), in rising order
    rows: Indices
    receptions: Singles  # the logarithm of the serving gain times the path gain relative to nadir
    clear: Singles  # the chance that a user of that sample is served by that row over a clear path
    shadowed: Singles  # the same, in shadow


def market_link(scenario: Scenario) -> Link:
    """Returns the scenario's link. A message has no pauses, so its activity is 1."""
    return Link.of(scenario, voice_activity=1) if scenario.service == "messages" else Link.of(scenario)


def _ranking_depth(scenario: Scenario) -> int:
    shadowed = shadow_probability_at(scenario, scenario.min_elevation_deg)
    if scenario.diversity == "off" or shadowed == 0:
        return 1
    return min(math.ceil(math.log(_NEGLIGIBLE) / math.log(min(shadowed, 0.99))), MOST_RANKED)


class _Paths(NamedTuple):
    """The paths from each sample to its best satellites, by sample and then by rank."""

    sightings: NDArray[np.intp]
    samples: NDArray[np.intp]
    ranks: NDArray[np.intp]
    cells: NDArray[np.intp]
    clear: FloatArray  # the chance that this is the first clear path
    shadowed: FloatArray  # the chance that no path is clear, for the first path; otherwise 0


class Loader:
    """Holds an antenna's gains and a link's levels in each cell of the grid, and applies them to sightings."""

    def __init__(self, scenario: Scenario, antenna: Antenna, side: int) -> None:
        self.link, self.depth, self.carriers = (
            market_link(scenario),
            _ranking_depth(scenario),
            scenario.carriers_per_beam,
        )
        directions = grid_directions(scenario, side)[0]
        path_gains = earth.relative_path_gain(directions[:, 2], scenario.altitude_km)
        towards, heard = antenna_directions(scenario, directions), np.empty((len(directions), antenna.beam_count), "f4")
        for part in chunks(len(directions), CHUNK_GAINS // antenna.beam_count):
            heard[part] = (antenna.gains(towards[part]) * path_gains[part]).T
        self.beams = heard.argmax(axis=1)
        receptions = np.log(np.maximum(heard[np.arange(len(heard)), self.beams], GAIN_FLOOR), dtype=float)
        self.receptions = np.maximum(receptions, receptions.max() - _DEEPEST_NULL_NEPERS)
        self.standings = np.argsort(np.argsort(-self.receptions))  # 0 for the cell that is received best
        self.beam_colours = beam_colours(layout_of(scenario), antenna)

        self.shadowed = self.link.shadow_scale * shadow_profile_towards(scenario, directions)
        self.through_shadow = np.array([self.link.through_shadow(k) for k in (1, 2)])
        self.through_path = 1 - self.shadowed * (1 - self.through_shadow[:, None])  # C_k, while its state is unknown
        self.heard = {}  # by colour and k: (cell, beam of that colour)
        for colour in np.unique(self.beam_colours):
            gains = np.compress(self.beam_colours == colour, heard, axis=1)
            first, second = self.through_path[..., None].astype(np.float32)
            self.heard[colour] = gains * first, np.square(gains) * second

        # Power control divides what a user sends by their reception.
        ladder = np.linspace(self.receptions.max() - _DEEPEST_NULL_NEPERS, self.receptions.max(), 500)
        levels = np.array([*self.link.sent_levels(ladder), self.link.received_levels(ladder)[1]])
        logs = np.log(np.maximum(levels, 1e-300)) - np.array([[1], [2]]) * ladder
        steps = (self.receptions - ladder[0]) / (ladder[1] - ladder[0])
        below = np.minimum(steps.astype(np.intp), len(ladder) - 2)
        by_cell = np.exp(logs.take(below, axis=-1) + np.diff(logs).take(below, axis=-1) * (steps - below))
        self.sent_clear, self.sent_shadowed, self.received_shadowed = by_cell

    def _paths(self, seen: Sightings, sample_count: int) -> _Paths:
        covering = np.flatnonzero(seen.is_covered)
        keys = seen.samples.take(covering).astype(np.intp) << 16 | self.standings.take(seen.cells.take(covering))
        order = keys.argsort()
        samples = keys.take(order) >> 16
        counts = np.bincount(samples, minlength=sample_count)
        ranks = np.arange(len(samples)) - (np.cumsum(counts) - counts).take(samples)
        kept = np.flatnonzero(ranks < self.depth)
        sightings, samples, ranks = covering.take(order.take(kept)), samples.take(kept), ranks.take(kept)
        cells = seen.cells.take(sightings).astype(np.intp)
        shadowed = self.shadowed.take(cells)
        reached = np.ones((ranks.max() + 2, sample_count))  # the chance that all the paths before a rank are shadowed
        reached[ranks + 1, samples] = shadowed
        for rank in range(2, len(reached)):
            reached[rank] *= reached[rank - 1]
        clear = reached[ranks, samples] * (1 - shadowed)
        return _Paths(sightings, samples, ranks, cells, clear, reached[-1].take(samples) * (ranks == 0))

    def _arriving(self, seen: Sightings, paths: _Paths, offered: FloatArray, colour: int, k: int) -> Singles:
        """Returns E[X^k] of each sighting's users on that colour, for a beam whose (G·p)^k·C_k is 1.

        Towards a satellite that a user has not ranked, the path's state is unknown, and C_k holds. Towards a ranked
        one, C_k holds only while a better one serves. The path is clear if it serves itself, and is known to be
        shadowed if a worse one does, or if none is clear.
        """
        cells, samples = paths.cells, paths.samples
        users = offered.take(samples) * (self.beam_colours.take(self.beams.take(cells)) == colour)
        by_this = users * paths.clear * self.sent_clear[k].take(cells)
        in_shadow = users * paths.shadowed
        by_first_in_shadow = np.bincount(samples, in_shadow * self.sent_shadowed[k].take(cells), len(offered))
        by_any = np.bincount(samples, by_this, len(offered)) + by_first_in_shadow
        arriving = by_any.astype(np.float32).take(seen.samples)

        by_better, by_worse = np.zeros((2, len(samples)))
        if paths.ranks.any():
            so_far = np.zeros((paths.ranks.max() + 2, len(offered)))
            so_far[paths.ranks + 1, samples] = by_this
            so_far = np.cumsum(so_far, axis=0)
            by_better, by_worse = so_far[paths.ranks, samples], so_far[-1, samples] - so_far[paths.ranks + 1, samples]
            by_worse += by_first_in_shadow.take(samples) * (paths.ranks > 0)
        known = by_this + in_shadow * self.received_shadowed[k].take(cells) + by_worse * self.through_shadow[k]
        arriving[paths.sightings] = by_better + known / self.through_path[k].take(cells)
        return arriving

    def _part(self, seen: Sightings, offered: FloatArray, first_row: int) -> Load:
        talkers = np.tile(offered * self.link.activity / self.carriers, seen.moments.stop - seen.moments.start)
        paths, passes, beam_count = self._paths(seen, len(talkers)), len(seen.pass_moments), len(self.beam_colours)
        sums, cells = np.empty((2, passes, beam_count), dtype=np.float32), seen.cells.astype(np.int32)
        for colour, by_power in self.heard.items():
            for k, heard in enumerate(by_power):
                arriving = self._arriving(seen, paths, talkers, colour, k)
                by_cell = csr_array((arriving, cells, seen.starts), shape=(passes, len(heard)))
                sums[k][:, self.beam_colours == colour] = by_cell @ heard
        pass_of = np.repeat(np.arange(passes, dtype=np.int32), np.diff(seen.starts)).take(paths.sightings)
        beams = pass_of * beam_count + self.beams.take(paths.cells)
        has_users = np.bincount(beams) > 0
        row_passes, row_beams = np.divmod(np.flatnonzero(has_users), beam_count)
        return Load(
            row_moments=(seen.moments.start + seen.pass_moments[row_passes]).astype(np.int32),
            row_satellites=seen.pass_satellites[row_passes].astype(np.int32),
            row_beams=row_beams.astype(np.int32),
            mean=sums[0, row_passes, row_beams],
            variance=sums[1, row_passes, row_beams],
            samples=(seen.moments.start * len(offered) + paths.samples).astype(np.int32),
            rows=(first_row + np.cumsum(has_users) - 1).astype(np.int32).take(beams),
            receptions=self.receptions.take(paths.cells).astype(np.float32),
            clear=paths.clear.astype(np.float32),
            shadowed=paths.shadowed.astype(np.float32),
        )

    def load(self, sightings: Iterable[Sightings], offered: FloatArray) -> Load:
        """Returns the load of these sightings. `offered` is each place's share of the erlang while it is covered."""
        indices, singles = np.empty(0, dtype=np.int32), np.empty(0, dtype=np.float32)
        parts, rows = [Load(indices, indices, indices, singles, singles, indices, indices, *[singles] * 3)], 0
        for seen in sightings:
            if seen.is_covered.any():
                parts.append(self._part(seen, offered, rows))
                rows += len(parts[-1].mean)
        return Load(*map(np.concatenate, zip(*parts, strict=True)))

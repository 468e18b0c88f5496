"""Who serves whom: at each place and moment, the satellites that cover it, in the order of their reception.

A *reception* is the gain of a satellite's strongest beam times the path gain relative to nadir, as a natural
logarithm. The ranking needs nothing of the link, so a link slider starts from the `Rankings` made here.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import earth
from ..antennas.base import CHUNK_GAINS, Antenna, chunks
from ..antennas.colours import beam_colours
from ..arrays import GAIN_FLOOR, NEPERS_PER_DB, FloatArray, IntArray
from ..cache import progress
from ..footprint.cells import layout_of
from ..footprint.shadowing import shadow_probability_at
from ..inputs.scenario import Scenario
from .constellation import mean_overlap
from .sampling import NORMAL, Resolution, places_round, resolution_for
from .sightings import Sightings, band_sightings, distance_steps, grid_directions, step_cosines

LEVEL_NEPERS = 0.02 * NEPERS_PER_DB  # receptions are kept in whole steps of this, down from the best
LEVELS = 3500  # nulls are lifted to the last, 70 dB down
_NEGLIGIBLE = 1e-3  # the chance that a user would need a satellite beyond those that are kept
_DEPTHS = (6, 12, 24, 48)


@dataclass(frozen=True)
class Rankings:
    """The paths from every place to its best satellites, listed by band, moment, place and rank.

    The narrow types keep all the bands of a design to a few megabytes in the cache.
    """

    bands: list[int]
    resolution: Sequence[int]  # the values of a `Resolution`
    best_reception: float
    amplitudes: NDArray[np.float16]  # (set, beam, place): the root of each of our beams' gain times the path gain
    beam_colours: IntArray
    own_beams: IntArray  # (set, place in the footprint): our strongest
    own_levels: IntArray  # (set, place in the footprint): its reception, in steps down from the best
    counts: NDArray[np.uint8]  # (band, moment, place): of the paths
    levels: NDArray[np.uint16]  # (path,): the reception, in steps down from the best
    colours: NDArray[np.uint8]  # (path,): of that satellite's strongest beam
    distances: NDArray[np.uint8]  # (path,): as in `Sightings`
    is_ours: NDArray[np.bool_]  # (path,)


class Paths(NamedTuple):
    """Paths listed by place and then by rank. The fields are those of `Rankings`."""

    counts: NDArray[np.uint8]
    levels: NDArray[np.uint16]
    colours: NDArray[np.uint8]
    distances: NDArray[np.uint8]
    is_ours: NDArray[np.bool_]


def antenna_directions(scenario: Scenario, directions: FloatArray) -> FloatArray:
    """Returns directions from the satellite as its antenna sees them, once turned by the pointing error about +x."""
    cosine, sine = (each(math.radians(scenario.pointing_error_deg)) for each in (math.cos, math.sin))
    return np.asarray(directions @ np.array([[1, 0, 0], [0, cosine, -sine], [0, sine, cosine]]))


def ranking_depth(scenario: Scenario) -> int:
    """Returns how many of a user's best satellites can matter: one, or with diversity enough to find a clear path."""
    if scenario.diversity == "off":
        return 1
    shadowed = shadow_probability_at(scenario, scenario.min_elevation_deg)
    if mean_overlap(scenario) < 3:  # depth then costs little, and the shadowing slider never has to rank again
        return _DEPTHS[-1]
    return next((depth for depth in _DEPTHS if shadowed**depth <= _NEGLIGIBLE), _DEPTHS[-1])


def strongest_beams(scenario: Scenario, antenna: Antenna, directions: FloatArray) -> tuple[IntArray, FloatArray]:
    """Returns the strongest beam towards each of these directions from the satellite, and the log of its gain."""
    beams, gains = antenna.serving("strongest", np.zeros(1, dtype=np.intp), antenna_directions(scenario, directions))
    return beams, np.log(np.maximum(gains, GAIN_FLOOR))


class _Ranker:
    """Holds what all moments share: our beams' gains at the places, and a table of the strongest for the others."""

    def __init__(self, scenario: Scenario, antenna: Antenna, resolution: Resolution, depth: int) -> None:
        self.depth, self.beam_colours = depth, beam_colours(layout_of(scenario), antenna)
        places = places_round(scenario, resolution)
        off_nadir_rad = earth.off_nadir_rad(places.central_rad, scenario.altitude_km)
        path_gains = earth.relative_path_gain(np.cos(off_nadir_rad), scenario.altitude_km)
        directions = antenna_directions(scenario, earth.unit_directions(off_nadir_rad, places.azimuth_rad))
        self.heard = np.empty((len(directions), antenna.beam_count, len(path_gains)), dtype=np.float32)
        for heard, towards in zip(self.heard, directions, strict=True):
            progress.report(0)
            for part in chunks(len(towards), CHUNK_GAINS // antenna.beam_count):
                heard[:, part] = antenna.gains(towards[part]) * path_gains[part]
        inside = self.heard[..., : places.inside]
        receptions = np.log(np.maximum(inside.max(axis=1), GAIN_FLOOR), dtype=float)
        # A whole number of dB, with room for the peaks between the places, so that the steps stay put as gains change.
        self.best_reception = NEPERS_PER_DB * math.ceil(receptions.max() / NEPERS_PER_DB + 1)
        self.own_beams, self.own_levels = inside.argmax(axis=1), self._levels(receptions)
        self.own_distances = distance_steps(scenario, places.central_rad[: places.inside])

        grid, is_used = grid_directions(scenario, resolution.grid_side)
        self.grid_gains, self.grid_colours = np.zeros(len(grid)), np.zeros(len(grid), dtype=np.uint8)
        for cells in np.array_split(np.flatnonzero(is_used), 8):
            progress.report(0)
            beams, self.grid_gains[cells] = strongest_beams(scenario, antenna, grid[cells])
            self.grid_colours[cells] = self.beam_colours[beams]
        self.step_gains = np.log(earth.relative_path_gain(step_cosines(scenario), scenario.altitude_km))

    def _levels(self, receptions: FloatArray) -> IntArray:
        steps = np.clip((self.best_reception - receptions) / LEVEL_NEPERS + 0.5, 0, LEVELS - 1)
        return np.asarray(steps, dtype=np.intp)

    def ranked(self, seen: Sightings, place_set: int, is_first_among_equals: bool) -> Paths:
        """Returns the best paths of each place at one moment, ours among them."""
        covered = np.flatnonzero(seen.has_users[: len(self.own_distances)])
        places = np.concatenate([np.repeat(np.arange(len(seen.counts)), seen.counts), covered])
        others = self._levels(self.grid_gains.take(seen.grid_cells) + self.step_gains.take(seen.distances))
        levels = np.concatenate([others, self.own_levels[place_set, covered]])
        # The sort is by place, then by level, and then, as each of two equal satellites would, by taking turns.
        keys = 4 * (places * LEVELS + levels) + 1
        keys[len(others) :] += -1 if is_first_among_equals else 1
        order, counts = keys.argsort(kind="stable"), np.bincount(places, minlength=len(seen.counts))
        kept = order[np.arange(len(order)) - np.repeat(np.cumsum(counts) - counts, counts) < self.depth]
        own_colours = self.beam_colours[self.own_beams[place_set, covered]].astype(np.uint8)
        return Paths(
            counts=np.minimum(counts, self.depth).astype(np.uint8),
            levels=levels[kept].astype(np.uint16),
            colours=np.concatenate([self.grid_colours.take(seen.grid_cells), own_colours])[kept],
            distances=np.concatenate([seen.distances, self.own_distances[covered]])[kept],
            is_ours=kept >= len(others),
        )


def rank_satellites(
    scenario: Scenario, antenna: Antenna, bands: Sequence[int], depth: int, fineness: float = NORMAL
) -> Rankings:
    """Returns the `depth` best satellites of every place, at every moment of the bands with these numbers."""
    resolution = resolution_for(scenario, antenna.beam_count, fineness)
    ranker, paths = _Ranker(scenario, antenna, resolution, depth), []
    for done, band in enumerate(bands):
        with progress.part(done, len(bands)):
            for index, seen in enumerate(band_sightings(scenario, band, resolution)):
                paths.append(ranker.ranked(seen, index % resolution.place_sets, is_first_among_equals=index % 2 == 0))
    joined = Paths(*map(np.concatenate, zip(*paths, strict=True)))
    return Rankings(
        bands=list(bands),
        resolution=list(resolution),
        best_reception=ranker.best_reception,
        amplitudes=np.sqrt(ranker.heard).astype(np.float16),
        beam_colours=ranker.beam_colours,
        own_beams=ranker.own_beams,
        own_levels=ranker.own_levels,
        **joined._replace(counts=joined.counts.reshape(len(bands), resolution.moments, -1))._asdict(),
    )


def paths_in(rankings: Rankings, band: int) -> Paths:
    """Returns the paths of one band, whose places are numbered through all its moments."""
    index = rankings.bands.index(band)
    start = int(rankings.counts[:index].sum())
    part = slice(start, start + int(rankings.counts[index].sum()))
    return Paths(
        counts=rankings.counts[index].ravel(),
        levels=rankings.levels[part],
        colours=rankings.colours[part],
        distances=rankings.distances[part],
        is_ours=rankings.is_ours[part],
    )

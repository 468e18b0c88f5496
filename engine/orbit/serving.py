"""Who serves whom: at each place and moment, the satellites that cover it, in the order of their reception.

A *reception* is the gain of a satellite's strongest beam times the path gain relative to nadir, as a natural
logarithm. The ranking needs nothing of the link, so a link slider starts from the `Rankings` made here. Where those
would be too large to keep, a `Ranker` gives the same paths a few moments at a time.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import earth
from ..antennas.base import CHUNK_GAINS, Antenna, chunks
from ..antennas.colours import beam_colours
from ..arrays import GAIN_FLOOR, NEPERS_PER_DB, FloatArray, IntArray
from ..footprint.cells import layout_of
from ..footprint.shadowing import shadow_probability_at
from ..inputs.scenario import Scenario
from ..jobs import progress
from .constellation import mean_overlap
from .sampling import NORMAL, band_moments, bands_of, places_round, resolution_for
from .sightings import Sightings, band_sightings, distance_steps, grid_directions, step_cosines

LEVEL_NEPERS = 0.02 * NEPERS_PER_DB  # receptions are kept in whole steps of this, down from the best
LEVELS = 3500  # nulls are lifted to the last, 70 dB down
_NEGLIGIBLE = 1e-3  # the chance that a user would need a satellite beyond those that are kept
_DEPTHS = (6, 12, 24, 48)
_PART_PATHS = 1_000_000  # held at once
_POLAR_OVERLAPS = 14  # the satellites over a place, summed over the bands, in mean overlaps: most for polar orbits


class Paths(NamedTuple):
    """The paths from places to their best satellites, listed by moment, place and rank. Narrow types keep it small."""

    counts: NDArray[np.uint8]  # (moment × place,): of the paths
    levels: NDArray[np.uint16]  # (path,): the reception, in steps down from the best
    colours: NDArray[np.uint8]  # (path,): of that satellite's strongest beam
    distances: NDArray[np.uint8]  # (path,): as in `Sightings`
    is_ours: NDArray[np.bool_]  # (path,)


def _joined(parts: Iterable[Paths]) -> Paths:
    return Paths(*map(np.concatenate, zip(*parts, strict=True)))


@dataclass(frozen=True)
class OwnGains:
    """How our own beams receive the places round the satellite, which is the same in every band."""

    resolution: Sequence[int]  # the values of a `Resolution`
    best_reception: float
    amplitudes: NDArray[np.float16]  # (set, beam, place): the root of each of our beams' gain times the path gain
    beam_colours: IntArray
    own_beams: IntArray  # (set, place in the footprint): our strongest
    own_levels: IntArray  # (set, place in the footprint): its reception, in steps down from the best


@dataclass(frozen=True)
class Rankings(OwnGains):
    """Our gains and the `Paths` of one band after another, flat enough for the shared cache."""

    starts: IntArray  # (band + 1, 2): where each band starts among the counts, and among the paths
    counts: NDArray[np.uint8]
    levels: NDArray[np.uint16]
    colours: NDArray[np.uint8]
    distances: NDArray[np.uint8]
    is_ours: NDArray[np.bool_]

    def parts(self, band: int) -> list[Paths]:
        """Returns the paths of the band with this number, as one part."""
        places, paths = map(slice, self.starts[band], self.starts[band + 1])
        by_path = self.levels[paths], self.colours[paths], self.distances[paths], self.is_ours[paths]
        return [Paths(self.counts[places], *by_path)]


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


class Ranker:
    """Finds the `depth` best satellites of every place. Other satellites' gains come from a table of the strongest."""

    def __init__(self, scenario: Scenario, antenna: Antenna, depth: int, fineness: float = NORMAL) -> None:
        self.scenario, self.depth, colours = scenario, depth, beam_colours(layout_of(scenario), antenna)
        self.resolution = resolution = resolution_for(scenario, antenna.beam_count, fineness)
        places = places_round(scenario, resolution)
        off_nadir_rad = earth.off_nadir_rad(places.central_rad, scenario.altitude_km)
        path_gains = earth.relative_path_gain(np.cos(off_nadir_rad), scenario.altitude_km)
        directions = antenna_directions(scenario, earth.unit_directions(off_nadir_rad, places.azimuth_rad))
        heard = np.empty((len(directions), antenna.beam_count, len(path_gains)), dtype=np.float32)
        for in_set, towards in zip(heard, directions, strict=True):
            progress.report(0)
            for part in chunks(len(towards), CHUNK_GAINS // antenna.beam_count):
                in_set[:, part] = antenna.gains(towards[part]) * path_gains[part]
        inside = heard[..., : places.inside]
        receptions = np.log(np.maximum(inside.max(axis=1), GAIN_FLOOR), dtype=float)
        # A whole number of dB, with room for the peaks between the places, so that the steps stay put as gains change.
        self.best_reception = NEPERS_PER_DB * math.ceil(receptions.max() / NEPERS_PER_DB + 1)
        self.gains = OwnGains(
            resolution=list(resolution),
            best_reception=self.best_reception,
            amplitudes=np.sqrt(heard).astype(np.float16),
            beam_colours=colours,
            own_beams=inside.argmax(axis=1),
            own_levels=self._levels(receptions),
        )
        self.own_distances = distance_steps(scenario, places.central_rad[: places.inside])

        grid, is_used = grid_directions(scenario, resolution.grid_side)
        self.grid_gains, self.grid_colours = np.zeros(len(grid)), np.zeros(len(grid), dtype=np.uint8)
        for cells in np.array_split(np.flatnonzero(is_used), 8):
            progress.report(0)
            beams, self.grid_gains[cells] = strongest_beams(scenario, antenna, grid[cells])
            self.grid_colours[cells] = colours[beams]
        self.step_gains = np.log(earth.relative_path_gain(step_cosines(scenario), scenario.altitude_km))

    def _levels(self, receptions: FloatArray) -> IntArray:
        steps = np.clip((self.best_reception - receptions) / LEVEL_NEPERS + 0.5, 0, LEVELS - 1)
        return np.asarray(steps, dtype=np.intp)

    def _ranked(self, seen: Sightings, moment: int) -> Paths:
        """Returns the best paths of each place that is `seen`, ours among them."""
        covered = np.flatnonzero(seen.has_users[: max(len(self.own_distances) - seen.first_place, 0)])
        own = moment % self.resolution.place_sets, seen.first_place + covered
        places = np.concatenate([np.repeat(np.arange(len(seen.counts)), seen.counts), covered])
        others = self._levels(self.grid_gains.take(seen.grid_cells) + self.step_gains.take(seen.distances))
        levels = np.concatenate([others, self.gains.own_levels[own]])
        # The sort is by place, then by level, and then, as each of two equal satellites would, by taking turns.
        keys = 4 * (places * LEVELS + levels) + 1
        keys[len(others) :] += 1 if moment % 2 else -1
        order, counts = keys.argsort(kind="stable"), np.bincount(places, minlength=len(seen.counts))
        kept = order[np.arange(len(order)) - np.repeat(np.cumsum(counts) - counts, counts) < self.depth]
        own_colours = self.gains.beam_colours[self.gains.own_beams[own]].astype(np.uint8)
        return Paths(
            counts=np.minimum(counts, self.depth).astype(np.uint8),
            levels=levels[kept].astype(np.uint16),
            colours=np.concatenate([self.grid_colours.take(seen.grid_cells), own_colours])[kept],
            distances=np.concatenate([seen.distances, self.own_distances[own[1]]])[kept],
            is_ours=kept >= len(others),
        )

    def parts(self, band: int) -> Iterator[Paths]:
        """Yields the paths of the band with this number, in parts that each start with the first set of places."""
        held: list[Paths] = []
        for moment, sightings in enumerate(band_sightings(self.scenario, band, self.resolution)):
            if moment % self.resolution.place_sets == 0 and sum(len(each.levels) for each in held) > _PART_PATHS:
                yield _joined(held)
                held = []
            held += [self._ranked(seen, moment) for seen in sightings]
        yield _joined(held)

    def rankings(self) -> Rankings:
        """Returns the rankings in all the bands."""
        count, bands = len(bands_of(self.scenario)), []
        for band in range(count):
            with progress.part(band, count):
                bands.append(_joined(self.parts(band)))
        starts = np.cumsum([(0, 0), *((len(each.counts), len(each.levels)) for each in bands)], axis=0)
        return Rankings(**vars(self.gains), starts=starts, **_joined(bands)._asdict())


def rankings_bytes(scenario: Scenario, beams: int) -> float:
    """Estimates, on the high side, the size of the `Rankings` of an antenna with so many beams."""
    resolution, bands = resolution_for(scenario, beams), range(len(bands_of(scenario)))
    moments = sum(len(band_moments(scenario, band, resolution)) for band in bands)
    paths = min(ranking_depth(scenario) * moments, _POLAR_OVERLAPS * mean_overlap(scenario) * resolution.moments)
    per_place = moments + 5 * paths + 2 * resolution.place_sets * beams  # the counts, paths and amplitudes
    return per_place * len(places_round(scenario, resolution).area_km2) + 16 * resolution.place_sets * resolution.inside

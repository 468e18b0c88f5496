"""Which satellites hear each place at each moment, and in which direction. No antenna or link comes into it.

A *sample* is one place at one moment, and a *pass* is one satellite at one moment at which it covers some place.
A *sighting* is a sample that a pass hears. Its place is moved, by a few kilometres, to the middle of a cell in a grid
round the satellite. Gains, path gains and shadows then need to be computed only once for each cell.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import earth
from ..antennas.base import chunks
from ..arrays import BoolArray, FloatArray, IntArray
from ..cache import stage
from ..inputs.scenario import Scenario
from ..jobs import progress
from ..orbit.constellation import constellation_of, footprint_rad
from .places import TILE, Places, places_of
from .sampling import SIGHTING_FIELDS, Moments, Resolution, even_moments, heard_rad, positions_at, satellites_in_view

_FOOTPRINT_RADIUS = 0.75  # on the grid, whose own radius is 1
_RADIAL_STEPS = 8192
_SIGHTINGS_AT_ONCE = 250_000
_MOST_CACHED = 3.6e6  # sightings, at about 7 bytes each; more would push everything else out of memory


class Sightings(NamedTuple):
    """The sightings of some consecutive moments, listed pass by pass. Samples are numbered by moment, then place."""

    moments: slice
    pass_moments: IntArray  # (pass,), counted from the first of these moments
    pass_satellites: IntArray
    starts: NDArray[np.int32]  # (pass + 1,): where each one's sightings begin
    samples: NDArray[np.int32]  # (sighting,)
    cells: NDArray[np.uint16]
    is_covered: BoolArray  # whether the place is in the footprint


def _grid_radii(scenario: Scenario) -> tuple[FloatArray, FloatArray]:
    """Returns central angles out to the farthest that is heard, and the radius on the grid of each.

    In the footprint the radius is halfway between the angle off nadir, which suits the beams, and the distance on
    the ground, which suits the path. Outside, it grows with the logarithm of that distance.
    """
    edge_rad, last_rad, steps = footprint_rad(scenario), heard_rad(scenario), np.linspace(0, 1, 257)
    off_nadir_rad = earth.off_nadir_rad(steps * edge_rad, scenario.altitude_km)
    inside = _FOOTPRINT_RADIUS * (off_nadir_rad / off_nadir_rad[-1] + steps) / 2
    outside_rad = np.geomspace(edge_rad, last_rad * 1.001, len(steps))[1:]
    return np.append(steps * edge_rad, outside_rad), np.append(inside, np.linspace(inside[-1], 1, len(steps))[1:])


@stage(("altitude_km", "coverage_half_angle_deg", "blocked_below_deg"))
def grid_directions(scenario: Scenario, side: int) -> tuple[FloatArray, IntArray]:
    """Returns the direction from the satellite of each cell, and the cell at each of the side² squares of the grid."""
    x, y = (np.indices((side, side)).reshape(2, -1) + 0.5) * 2 / side - 1
    is_cell = np.hypot(x, y) <= 1 + 1.5 / side
    central_rad, radii = _grid_radii(scenario)
    off_nadir_rad = earth.off_nadir_rad(np.interp(np.hypot(x, y), radii, central_rad), scenario.altitude_km)
    return earth.unit_directions(off_nadir_rad, np.arctan2(y, x))[is_cell], np.cumsum(is_cell) - 1


class _Sighter:
    """Finds sightings tile by tile, so that its time grows with the satellites in view and not with all."""

    def __init__(self, scenario: Scenario, places: Places, side: int) -> None:
        self.scenario, self.count, self.side = scenario, len(places.shares), side
        tiles = np.pad(places.points, ((0, -self.count % TILE), (0, 0)), mode="edge").reshape(-1, TILE, 3)
        self.centres = tiles.sum(axis=1) / np.linalg.norm(tiles.sum(axis=1), axis=1, keepdims=True)
        self.reach_rad = np.arccos(np.clip(np.vecdot(tiles, self.centres[:, None]).min(axis=1), -1, 1)) + 1e-6
        tiles.reshape(-1, 3)[self.count :] = 0  # no satellite hears the padding
        self.tiles = np.ascontiguousarray(tiles.transpose(0, 2, 1), dtype=np.float32)
        self.cells = grid_directions(scenario, side)[1].astype(np.uint16)
        # A place's offsets ahead and to the right have the length sin(central angle). These scale them to the grid.
        self.steps_per_sine = _RADIAL_STEPS / math.sin(heard_rad(scenario))
        sines = np.minimum((np.arange(_RADIAL_STEPS + 1) + 0.5) / self.steps_per_sine, 1)
        self.scales = (0.499 * side * np.interp(np.arcsin(sines), *_grid_radii(scenario)) / sines).astype(np.float32)

    def _least_cosines(self, radius_rad: float) -> FloatArray:
        return np.asarray(np.cos(np.minimum(self.reach_rad + radius_rad, np.pi)))

    def sightings(self, moments: Moments, part: slice) -> Sightings:
        edge_rad, last_rad = footprint_rad(self.scenario), heard_rad(self.scenario)
        up, ahead = (positions_at(self.scenario, moments.picked(part), lead_rad) for lead_rad in (0, np.pi / 2))
        to_tiles = up @ self.centres.T
        moment, satellite = np.nonzero(np.any(to_tiles >= self._least_cosines(edge_rad), axis=-1))
        up, ahead = up[moment, satellite], ahead[moment, satellite]
        frames = np.stack([ahead, np.cross(ahead, up), up], axis=1).astype(np.float32)
        passes, tile = np.nonzero(to_tiles[moment, satellite] >= self._least_cosines(last_rad))
        x, y, cosines = np.moveaxis(frames[passes] @ self.tiles[tile], 1, 0)
        is_heard = cosines >= max(math.cos(last_rad), 1e-6)
        x, y = x[is_heard], y[is_heard]
        scales = self.scales.take(
            (np.sqrt(x * x + y * y) * np.float32(self.steps_per_sine)).astype(np.intp), mode="clip"
        )
        row, column = ((each * scales + np.float32(self.side / 2)).astype(np.intp) for each in (x, y))
        firsts = (moment[passes] * self.count + tile * TILE).astype(np.int32)
        counts = np.bincount(passes, np.count_nonzero(is_heard, axis=1), len(moment))
        return Sightings(
            moments=part,
            pass_moments=moment,
            pass_satellites=satellite,
            starts=np.append(0, np.cumsum(counts)).astype(np.int32),
            samples=(firsts[:, None] + np.arange(TILE, dtype=np.int32))[is_heard],
            cells=self.cells.take(row * self.side + column),
            is_covered=cosines[is_heard] >= math.cos(edge_rad),
        )


def sightings_at(scenario: Scenario, places: Places, moments: Moments, side: int) -> Iterator[Sightings]:
    """Yields the sightings of these moments in parts, each small enough for the processor's cache."""
    sighter, count = _Sighter(scenario, places, side), len(moments.times_rad)
    per_moment = len(places.shares) * max(satellites_in_view(scenario)[0], 2)
    tests_per_moment = constellation_of(scenario).satellites * (len(sighter.tiles) + 6)
    for part in chunks(count, int(_SIGHTINGS_AT_ONCE / max(per_moment, tests_per_moment / 8))):
        progress.report(part.start / count)
        yield sighter.sightings(moments, slice(part.start, min(part.stop, count)))


def _even_sightings(scenario: Scenario, resolution: Resolution) -> Iterator[Sightings]:
    places, moments = places_of(scenario, resolution.places), even_moments(scenario, resolution.moments)
    return sightings_at(scenario, places, moments, resolution.grid_side)


@stage(SIGHTING_FIELDS)
def _kept_market_sightings(scenario: Scenario, resolution: Resolution) -> tuple[Sightings, ...]:
    return tuple(_even_sightings(scenario, resolution))


def even_sightings(scenario: Scenario, resolution: Resolution) -> Iterable[Sightings]:
    """Returns the sightings of the `even_moments`. Every antenna meets the same, so they are cached unless many."""
    places = len(places_of(scenario, resolution.places).shares)
    if resolution.moments * places * satellites_in_view(scenario)[0] > _MOST_CACHED:
        return _even_sightings(scenario, resolution)
    return _kept_market_sightings(scenario, resolution)


@stage(SIGHTING_FIELDS)
def covered_shares(scenario: Scenario, resolution: Resolution) -> FloatArray:
    """Returns the share of the `even_moments` at which some satellite covers each place."""
    count = len(places_of(scenario, resolution.places).shares)
    covered = np.zeros(count)
    for seen in even_sightings(scenario, resolution):
        covered += np.bincount(np.flatnonzero(np.bincount(seen.samples[seen.is_covered])) % count, minlength=count)
    return covered / resolution.moments

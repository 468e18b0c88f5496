"""Which other satellites cover each place round ours, and where in their footprints. No antenna comes into it."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import earth
from ..antennas.base import chunks
from ..arrays import BoolArray, FloatArray
from ..cache import stage
from ..inputs.scenario import Scenario
from ..jobs import progress
from .constellation import GEOMETRY_FIELDS, constellation_of, footprint_rad, mean_overlap
from .sampling import Moment, Places, Resolution, band_moments, places_round

SIGHTING_FIELDS = (*GEOMETRY_FIELDS, "served_latitude_deg", "blocked_below_deg")
DISTANCE_STEPS = 256  # from nadir to the rim
_CHUNK_PAIRS = 200_000
_MOST_CACHED = 600_000  # sightings in a band, on average; more would push everything else out of memory


class Sightings(NamedTuple):
    """The other satellites that cover each place at one moment, listed place by place."""

    first_place: int  # where many satellites are in view, the places come in several runs
    has_users: BoolArray  # (place,): whether it is in the served latitudes; if not, nothing is listed
    counts: NDArray[np.uint16]  # (place,)
    grid_cells: NDArray[np.int32]  # (sighting,): the place's direction from that satellite, as in `grid_directions`
    distances: NDArray[np.uint8]  # (sighting,): its step from that satellite's nadir, as in `step_cosines`


def distance_steps(scenario: Scenario, central_rad: FloatArray) -> NDArray[np.uint8]:
    """Returns which of the equal steps from nadir to the rim each central angle is in."""
    return np.minimum(central_rad * (DISTANCE_STEPS / footprint_rad(scenario)), DISTANCE_STEPS - 1).astype(np.uint8)


def step_cosines(scenario: Scenario) -> FloatArray:
    """Returns the cosine of the angle off nadir in the middle of each distance step."""
    central_rad = (np.arange(DISTANCE_STEPS) + 0.5) * footprint_rad(scenario) / DISTANCE_STEPS
    return np.asarray(np.cos(earth.off_nadir_rad(central_rad, scenario.altitude_km)))


def _grid_step(scenario: Scenario, side: int) -> float:
    return 2 * math.sin(math.radians(scenario.coverage_half_angle_deg)) / (side - 1)


def grid_directions(scenario: Scenario, side: int) -> tuple[FloatArray, BoolArray]:
    """Returns the directions (side², 3) of a square grid in u and v, and whether the footprint touches each cell."""
    step = _grid_step(scenario, side)
    u, v = step * (np.indices((side, side)).reshape(2, -1) - (side - 1) / 2)
    directions = np.stack([u, v, np.sqrt(np.maximum(1 - u * u - v * v, 0))], axis=-1)
    return directions, np.hypot(u, v) <= step * (side + 1) / 2


def _sightings(scenario: Scenario, places: Places, place_set: int, moment: Moment, side: int) -> Iterator[Sightings]:
    frames, edge_rad = constellation_of(scenario).frames(moment.time_rad), footprint_rad(scenario)
    ours = frames[moment.satellite]
    ground = earth.unit_directions(places.central_rad, places.azimuth_rad[place_set]) @ ours
    has_users = np.abs(ground[:, 2]) <= math.sin(math.radians(scenario.served_latitude_deg)) + 1e-12
    is_near = frames[:, 2] @ ours[2] > math.cos(min(places.central_rad.max() + edge_rad, math.pi))
    is_near[moment.satellite] = False
    ahead, right, up = np.moveaxis(frames[is_near], 1, 0)
    orbit = 1 + scenario.altitude_km / earth.EARTH_RADIUS_KM
    for part in chunks(len(ground), _CHUNK_PAIRS // max(len(up), 1)):
        some = ground[part] * has_users[part, None]
        cosines = some @ up.T
        pairs = np.flatnonzero(cosines >= math.cos(edge_rad))
        counts = np.bincount(pairs // max(len(up), 1), minlength=len(some)).astype(np.uint16)
        cosines, x, y = cosines.take(pairs), (some @ ahead.T).take(pairs), (some @ right.T).take(pairs)
        # In Earth radii, the place is x ahead of the satellite and y to its right, and the cosine rule gives its range.
        cells_per_radius = 1 / (_grid_step(scenario, side) * np.sqrt(1 + orbit**2 - 2 * orbit * cosines))
        row, column = ((each * cells_per_radius + side / 2).astype(np.int32) for each in (x, y))
        distances = distance_steps(scenario, np.arccos(np.minimum(cosines, 1)))
        yield Sightings(part.start, has_users[part], counts, row * np.int32(side) + column, distances)


def _each_moment(scenario: Scenario, band: int, resolution: Resolution) -> Iterator[Iterator[Sightings]]:
    places, moments = places_round(scenario, resolution), band_moments(scenario, band, resolution)
    for index, moment in enumerate(moments):
        progress.report(index / len(moments))
        yield _sightings(scenario, places, index % resolution.place_sets, moment, resolution.grid_side)


@stage(SIGHTING_FIELDS)
def _kept_sightings(scenario: Scenario, band: int, resolution: Resolution) -> list[list[Sightings]]:
    return [list(runs) for runs in _each_moment(scenario, band, resolution)]


def band_sightings(scenario: Scenario, band: int, resolution: Resolution) -> Iterable[Iterable[Sightings]]:
    """Returns the runs of sightings at each moment of a band.

    They are cached, since every antenna meets the same ones. If they are many, only the equator's are: they are the
    fewest, and that band is the one that a search usually tunes on.
    """
    count = resolution.moments * (resolution.inside + resolution.outside) * mean_overlap(scenario)
    if count > _MOST_CACHED * (1 if band else 5):
        return _each_moment(scenario, band, resolution)
    return _kept_sightings(scenario, band, resolution)

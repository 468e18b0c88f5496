"""One satellite over a place on the Earth: where its rays land, and the ground that it serves at that moment.

Points on the Earth are unit vectors, with +x through 0° N, 0° E and +z through the north pole. A satellite's *frame*
has the rows ahead, to the right and up, as in `Constellation.frames`.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import earth
from ..antennas.designs import antenna_of, pattern_fields
from ..arrays import BoolArray, FloatArray
from ..cache import stage
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from .constellation import GEOMETRY_FIELDS, constellation_of, footprint_rad
from .sampling import past_node_rad
from .serving import strongest_beams

_SERVED_SIDE = 201


def points_at(latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> FloatArray:
    """Returns the unit vectors of places, on a new last axis."""
    return earth.unit_directions(np.radians(np.subtract(90, latitude_deg)), np.radians(longitude_deg))


def coordinates_deg(points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Returns the latitudes and longitudes of unit vectors."""
    from_pole_rad, longitude_rad = earth.angles_rad(points)
    return 90 - np.degrees(from_pole_rad), np.degrees(longitude_rad)


def frame_over(latitude_deg: float, longitude_deg: float, heading_deg: float = 0) -> FloatArray:
    """Returns the frame of a satellite over a place, whose heading is clockwise from north.

    At a pole, north is the way in which the meridian of `longitude_deg` arrives or leaves northwards.
    """
    up, north = points_at([latitude_deg, latitude_deg + 90], longitude_deg)
    ahead = math.cos(math.radians(heading_deg)) * north + math.sin(math.radians(heading_deg)) * np.cross(north, up)
    return np.array([ahead, np.cross(ahead, up), up])


def landing_points(frame: FloatArray, directions: FloatArray, altitude_km: float) -> FloatArray:
    """Returns where rays from a satellite land. The directions are in its own axes, with +z to nadir."""
    off_nadir_rad, azimuth_rad = earth.angles_rad(directions)
    return np.asarray(earth.unit_directions(earth.central_angle_rad(off_nadir_rad, altitude_km), azimuth_rad) @ frame)


def flattened_km(frame: FloatArray, points: FloatArray) -> FloatArray:
    """Returns (..., 2): points on the azimuthal equidistant map about a frame, to its right and ahead of it."""
    central_rad, azimuth_rad = earth.angles_rad(points @ frame.T)
    bearings = np.stack([np.sin(azimuth_rad), np.cos(azimuth_rad)], axis=-1)
    return np.asarray(earth.EARTH_RADIUS_KM * central_rad[..., None] * bearings)


def unflattened(frame: FloatArray, right_km: ArrayLike, ahead_km: ArrayLike) -> FloatArray:
    """Returns the unit vectors of points on that map."""
    central_rad = np.hypot(right_km, ahead_km) / earth.EARTH_RADIUS_KM
    return np.asarray(earth.unit_directions(central_rad, np.arctan2(right_km, ahead_km)) @ frame)


@dataclass(frozen=True)
class Overflight:
    """The constellation at the moment when one of its satellites passes a place on its way north."""

    latitude_deg: float  # of that satellite: the place's, or the nearest that its orbit reaches
    longitude_deg: float
    heading_deg: float  # clockwise from north
    frames: FloatArray  # (satellite, 3, 3), that satellite's first


def overflight(scenario: Scenario, latitude_deg: float, longitude_deg: float) -> Overflight:
    """Returns the constellation, turned about the Earth's axis so that a middle plane passes over the place."""
    constellation = constellation_of(scenario)
    latitude_deg, plane = constellation.nearest_reached_deg(latitude_deg), constellation.planes // 2
    # A hair short of the turning point, a polar satellite still has a longitude.
    from_node_rad = math.copysign(
        min(past_node_rad(constellation, abs(latitude_deg)), math.pi / 2 - 1e-7), latitude_deg
    )
    frames = constellation.frames(constellation.time_rad(plane, from_node_rad))
    frames = np.roll(frames, -plane * constellation.per_plane, axis=0)
    turn_rad = math.radians(longitude_deg) - math.atan2(frames[0, 2, 1], frames[0, 2, 0])
    cosine, sine = math.cos(turn_rad), math.sin(turn_rad)
    frames = frames @ np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]])
    north, east, _ = frame_over(latitude_deg, longitude_deg) @ frames[0, 0]
    return Overflight(latitude_deg, longitude_deg, round(math.degrees(math.atan2(east, north)), 4) % 360, frames)


@dataclass(frozen=True)
class ServedGround:
    """A square grid over a satellite's footprint, on the map about its nadir with north up."""

    steps_km: FloatArray  # along either axis
    is_served: BoolArray  # (north, east): whether there are users, and it is the strongest satellite for them
    share: float  # of the footprint's grid points


def _receptions(scenario: Scenario, design: str, frame: FloatArray, points: FloatArray) -> FloatArray:
    central_rad, azimuth_rad = earth.angles_rad(points @ frame.T)
    directions = earth.unit_directions(earth.off_nadir_rad(central_rad, scenario.altitude_km), azimuth_rad)
    _, log_gains = strongest_beams(scenario, antenna_of(scenario, design), directions)
    return np.asarray(log_gains + np.log(earth.relative_path_gain(directions[:, 2], scenario.altitude_km)))


def served_fields(design: str, *_: object) -> tuple[str, ...]:
    """Returns the fields behind `served_ground`."""
    return (*pattern_fields(design), *GEOMETRY_FIELDS, "served_latitude_deg", "pointing_error_deg")


@stage(served_fields, Slow("Finding the ground that the satellite serves", pool="analysis"))
def served_ground(scenario: Scenario, design: str, latitude_deg: float, longitude_deg: float) -> ServedGround:
    """Returns where the satellite of the `overflight` of a place is the strongest of all that cover the ground."""
    passing, edge_rad = overflight(scenario, latitude_deg, longitude_deg), footprint_rad(scenario)
    steps_km = np.linspace(-1, 1, _SERVED_SIDE) * scenario.footprint_radius_km
    points = unflattened(frame_over(passing.latitude_deg, longitude_deg), *np.meshgrid(steps_km, steps_km))
    ours, others = passing.frames[0], passing.frames[1:]
    is_covered = points @ ours[2] >= math.cos(edge_rad)
    is_served = is_covered & (np.abs(coordinates_deg(points)[0]) <= scenario.served_latitude_deg)
    receptions = np.zeros(is_served.shape)
    receptions[is_served] = _receptions(scenario, design, ours, points[is_served])
    near = others[others[:, 2] @ ours[2] > math.cos(2 * edge_rad)]
    for index, frame in enumerate(near):
        progress.report(index / len(near))
        is_contested = is_served & (points @ frame[2] >= math.cos(edge_rad))
        if is_contested.any():
            theirs = _receptions(scenario, design, frame, points[is_contested])
            is_served[is_contested] = receptions[is_contested] >= theirs
    return ServedGround(steps_km, is_served, float(is_served.sum() / is_covered.sum()))

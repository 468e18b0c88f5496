"""The quadrature of a band: moments of a satellite's flight, and places on the ground round it."""

import math
from typing import NamedTuple

import numpy as np

from .. import earth
from ..arrays import FloatArray
from ..inputs.scenario import Scenario
from .constellation import Constellation, constellation_of, footprint_rad, mean_overlap

BAND_DEG = 10
NORMAL = 1.0  # the usual `fineness`, which scales the numbers of moments and places
_MOMENTS, _MOMENTS_IF_CROSSING = 24, 64
_SEAM_SHARE = 1 / 3  # of the moments, at least, where there is a seam
_PLACE_SETS = 7  # the moments take turns with these, so that no one place decides the peak outage
_PLACES_PER_BEAM, _FEWEST_BEAMS, _MOST_BEAMS = 60, 32, 128
_GOLDEN = (math.sqrt(5) - 1) / 2
_SET_TURN = math.sqrt(2) - 1  # unrelated to the spiral's own turn and to any layout's symmetry


class Band(NamedTuple):
    """A range of the satellite's latitude, north and south together."""

    from_deg: float
    to_deg: float


class Resolution(NamedTuple):
    """How finely a band is sampled. It does not depend on aims or aperture, so results are smooth in those."""

    moments: int
    place_sets: int
    inside: int  # places in the footprint
    outside: int
    grid_side: int  # of the table of the strongest beam's gain


class Moment(NamedTuple):
    """One satellite at one time."""

    satellite: int
    time_rad: float
    weight: float  # the satellite time that it stands for, over that in the band's first 10°
    is_beyond: bool = False  # whether the satellite is past those 10°


class Places(NamedTuple):
    """Places on the ground in a satellite's own frame. Those in its footprint come first."""

    central_rad: FloatArray  # (place,)
    azimuth_rad: FloatArray  # (set, place)
    area_km2: FloatArray  # (place,)
    inside: int  # how many are in the footprint


def bands_of(scenario: Scenario) -> list[Band]:
    """Returns the bands of 10° up to the highest latitude of the satellites. A band's number is its index here.

    Satellites beyond the served latitudes serve only a sliver at their rim, which by itself could carry nobody. So they
    count in the last band that starts under the served latitude, and it goes on as far as any of them has users.
    """
    highest_deg, served_deg = constellation_of(scenario).highest_latitude_deg, scenario.served_latitude_deg
    starts_deg = range(0, max(math.ceil(min(highest_deg, served_deg)), 1), BAND_DEG)
    last_deg = max(starts_deg[-1] + BAND_DEG, math.ceil(served_deg + math.degrees(footprint_rad(scenario))))
    ends_deg = [*starts_deg[1:], min(last_deg, highest_deg)]
    return [Band(float(start), float(end)) for start, end in zip(starts_deg, ends_deg, strict=True)]


def resolution_for(scenario: Scenario, beams: int, fineness: float = NORMAL) -> Resolution:
    """Returns the resolution that suits an antenna of so many beams in the scenario's constellation."""
    beams = min(max(beams, _FEWEST_BEAMS), _MOST_BEAMS)
    moments, inside = _MOMENTS, fineness * _PLACES_PER_BEAM * beams
    if not constellation_of(scenario).is_polar_star:
        # Planes that cross bring other neighbours at every moment. More moments then gain more than more places.
        moments, inside = _MOMENTS_IF_CROSSING, 0.7 * inside
    # Where many footprints overlap, every user is near some beam's peak, so those outside all send much alike.
    crowding = min(max(mean_overlap(scenario) / 5, 1), 2.5)
    return Resolution(
        moments=4 * max(round(fineness * moments / 4), 2),
        place_sets=_PLACE_SETS if beams <= 2 * _FEWEST_BEAMS else _PLACE_SETS - 2,
        inside=round(inside),
        outside=round(inside / crowding),
        grid_side=round(40 * math.sqrt(fineness * beams)),
    )


def past_node_rad(constellation: Constellation, latitude_deg: float) -> float:
    """Returns how far past its node a satellite reaches this latitude: sin(latitude) = sin(u) sin(i)."""
    if latitude_deg >= constellation.highest_latitude_deg:
        return math.pi / 2
    return math.asin(math.sin(math.radians(latitude_deg)) / math.sin(math.radians(constellation.inclination_deg)))


def moments_in(constellation: Constellation, band: Band, count: int) -> list[Moment]:
    """Returns `count` moments, a multiple of four, that stand for all satellites and all their time in the band.

    A satellite crosses the band four times in an orbit. The moments are spread evenly over the depth of the band, and
    take turns with the crossings and the planes. The two planes beside a seam differ from the others and from one
    moment to the next, so they get moments of their own.
    """
    planes = constellation.planes
    groups = [(list(range(planes)), count)]
    if constellation.has_seam and planes > 2:
        at_seam = min(4 * round(count * max(2 / planes, _SEAM_SHARE) / 4), count - 4)
        groups = [([0, planes - 1], at_seam), (list(range(1, planes - 1)), count - at_seam)]
    entry_rad = past_node_rad(constellation, band.from_deg) if band.from_deg else 0.0
    exit_rad, moments = past_node_rad(constellation, band.to_deg), []
    for members, share in groups:
        for index in range(share):
            depth_rad = entry_rad + (index + 0.5) / share * (exit_rad - entry_rad)
            crossing = (index + index // 4 * 2) % 4
            phase_rad = (depth_rad, math.pi - depth_rad, math.pi + depth_rad, -depth_rad)[crossing]
            turn = int((index + 0.5) * _GOLDEN % 1 * len(members)) if len(members) > 2 else index // 2 % len(members)
            plane = members[turn]
            time_rad = constellation.time_rad(plane, phase_rad)
            moments.append(Moment(plane * constellation.per_plane, time_rad, len(members) / planes / share))
    return moments


def band_moments(scenario: Scenario, band: int, resolution: Resolution) -> list[Moment]:
    """Returns the moments of the band with this number. Moment m uses the set of places m modulo their number.

    What a band has beyond its first 10° gets as many moments again, weighted by the time that satellites spend there.
    """
    constellation, (from_deg, to_deg) = constellation_of(scenario), bands_of(scenario)[band]
    middle_deg = min(from_deg + BAND_DEG, to_deg)
    moments = moments_in(constellation, Band(from_deg, middle_deg), resolution.moments)
    if middle_deg < to_deg:
        first_rad, beyond_rad = np.diff([past_node_rad(constellation, each) for each in (from_deg, middle_deg, to_deg)])
        for each in moments_in(constellation, Band(middle_deg, to_deg), resolution.moments):
            moments.append(each._replace(weight=each.weight * beyond_rad / first_rad, is_beyond=True))
    return moments


def places_round(scenario: Scenario, resolution: Resolution) -> Places:
    """Returns a quadrature over the ground from nadir out to the elevation `blocked_below_deg`.

    The places lie on a sunflower spiral, each on a ring of its own, so that no border lines up with them. Each set is
    the same spiral turned further. In the footprint the rings' edges are halfway between those of equal solid angle,
    which suit our beams, and those of equal ground. Outside, the rings widen in proportion to their radius.
    """
    altitude_km, edge_rad = scenario.altitude_km, footprint_rad(scenario)
    last_rad = earth.central_angle_at_elevation_rad(scenario.blocked_below_deg, altitude_km)
    radii = np.sqrt(np.linspace(0, 1, resolution.inside + 1))
    by_angle_rad = earth.central_angle_rad(radii * math.radians(scenario.coverage_half_angle_deg), altitude_km)
    edges_rad = (by_angle_rad + radii * edge_rad) / 2
    if last_rad > edge_rad:
        count = round(resolution.outside * min(max(1.4 * math.log(last_rad / edge_rad), 0.4), 2))
        edges_rad = np.append(edges_rad, np.geomspace(edge_rad, last_rad, count + 1)[1:])
    turns = _GOLDEN * np.arange(len(edges_rad) - 1) + _SET_TURN * np.arange(resolution.place_sets)[:, None]
    return Places(
        central_rad=np.sqrt((edges_rad[:-1] ** 2 + edges_rad[1:] ** 2) / 2),
        azimuth_rad=2 * np.pi * (turns % 1),
        area_km2=-2 * np.pi * earth.EARTH_RADIUS_KM**2 * np.diff(np.cos(edges_rad)),
        inside=resolution.inside,
    )

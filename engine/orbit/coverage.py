"""How often each latitude is covered by one satellite and by two, the lowest elevation there, and the waits.

At one moment a footprint covers an arc of a circle of latitude, so every result is exact in longitude and only the
time is sampled. The pattern repeats each time that a satellite reaches the place of the one ahead, and half an orbit
later it is its own image through the Earth's centre, so north and south are alike.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import earth
from ..antennas.base import chunks
from ..arrays import BoolArray, FloatArray
from ..cache import stage
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from .constellation import GEOMETRY_FIELDS, Constellation, constellation_of, footprint_rad
from .waits import Orbit, Waiting

_TIMES = 48  # in one period of the pattern
_PEAKS, _ZOOM = 4, 6  # so many of the worst times are each looked at again, in so many finer steps
_PRECISION = 1e-3  # of the farthest distance, as a share of the satellites' spacing
_LATITUDES_AT_ONCE = 7
_GAP_TOLERANCE_DEG = 0.1  # of elevation: published masks are given to 0.1°


@dataclass(frozen=True)
class Coverage:
    """The coverage at each of some latitudes."""

    latitudes_deg: FloatArray
    single: FloatArray  # the share of the time that at least one satellite covers a place
    double: FloatArray  # the same for two
    lowest_elevation_deg: FloatArray  # that the nearest satellite ever has; negative below the horizon
    mean_in_view: FloatArray  # the satellites that cover a place
    mean_wait_min: FloatArray  # until one does; like the next two, NaN where none ever comes
    wait_95_min: FloatArray
    longest_wait_min: FloatArray

    def rows(self) -> list[dict[str, float | None]]:
        """Returns a row of plain numbers for each whole degree of latitude, with None for NaN."""
        columns = {name: values.tolist() for name, values in vars(self).items() if name != "latitudes_deg"}
        return [
            {"latitude_deg": int(latitude_deg)}
            | {name: None if math.isnan(values[index]) else values[index] for name, values in columns.items()}
            for index, latitude_deg in enumerate(self.latitudes_deg)
        ]


@dataclass(frozen=True)
class Gap:
    """Served latitudes where, for some of the time, no satellite is above the minimum elevation."""

    spans_deg: tuple[tuple[float, float], ...]  # from and to, north and south alike
    worst_latitude_deg: float
    least_single: float  # the share of the time that the worst latitude is covered
    never_from_deg: float | None  # the latitude from which no footprint reaches the served users at all
    is_everywhere: bool  # whether no served latitude is covered all the time


class _Circles(NamedTuple):
    """Circles of latitude, each at one time, with the satellites near it in the order of their longitudes.

    A place at the longitude λ is at an angle d from a satellite, where cos d = level + swing · cos(λ − longitude).
    """

    longitudes_rad: FloatArray  # (latitude, time, satellite), like the next two
    level: FloatArray
    swing: FloatArray

    def half_arcs_rad(self, radius_rad: FloatArray | float) -> FloatArray:
        """Returns half the arc that each satellite covers with a footprint of this radius, given per circle."""
        cosine = (np.cos(radius_rad)[..., None] - self.level) / self.swing
        return np.asarray(np.arccos(np.clip(cosine, -1, 1)))

    def are_covered(self, radius_rad: FloatArray | float) -> BoolArray:
        """Returns whether footprints of this radius leave no gap in each circle.

        A gap lies between two neighbouring satellites' longitudes: after the ends of all the arcs from the west, and
        before the starts of all those from the east. Arcs from the other side come round through 360°.
        """
        half_rad = self.half_arcs_rad(radius_rad)
        ends = np.maximum.accumulate(self.longitudes_rad + half_rad, axis=-1)
        starts = np.minimum.accumulate((self.longitudes_rad - half_rad)[..., ::-1], axis=-1)[..., ::-1]
        come_round = starts[..., :1] + 2 * np.pi
        next_starts = np.minimum(np.concatenate([starts[..., 1:], come_round], axis=-1), come_round)
        return np.asarray(np.all(np.maximum(ends, ends[..., -1:] - 2 * np.pi) >= next_starts - 1e-9, axis=-1))


def _circles(constellation: Constellation, latitudes_rad: FloatArray, times_rad: FloatArray, reach: float) -> _Circles:
    """Returns the circles with at least the satellites within `reach` radians of them. Times are (latitude, time)."""
    distinct_rad, which = np.unique(times_rad, return_inverse=True)
    positions = constellation.positions(distinct_rad)
    low, high = np.sin(np.clip([latitudes_rad.min() - reach, latitudes_rad.max() + reach], -np.pi / 2, np.pi / 2))
    beyond = np.maximum(low - positions[..., 2], positions[..., 2] - high)
    count = max(int(np.sum(beyond <= 0, axis=1).max()), 1)
    nearest = np.argpartition(beyond, count - 1, axis=1)[:, :count]
    x, y, z = np.moveaxis(np.take_along_axis(positions, nearest[..., None], axis=1), -1, 0)
    longitudes_rad = np.arctan2(y, x)
    order = longitudes_rad.argsort(axis=1)
    longitudes_rad, z, across = (
        np.take_along_axis(each, order, axis=1)[which] for each in (longitudes_rad, z, np.hypot(x, y))
    )
    latitudes_rad = latitudes_rad[:, None, None]
    return _Circles(longitudes_rad, np.sin(latitudes_rad) * z, np.maximum(np.cos(latitudes_rad) * across, 1e-12))


def _first_times_rad(constellation: Constellation, latitudes: int) -> FloatArray:
    period_rad = 2 * np.pi / constellation.per_plane
    return np.tile((np.arange(_TIMES) + 0.5) * period_rad / _TIMES, (latitudes, 1))


def _shares(constellation: Constellation, latitudes_rad: FloatArray, radius_rad: float) -> FloatArray:
    """Returns (3, latitude): the shares of the time with one satellite or more and with two, and their mean number."""
    circles = _circles(constellation, latitudes_rad, _first_times_rad(constellation, len(latitudes_rad)), radius_rad)
    half_rad = circles.half_arcs_rad(radius_rad)
    starts = (circles.longitudes_rad - half_rad) % (2 * np.pi)
    turns, ends = np.divmod(starts + 2 * half_rad, 2 * np.pi)
    # Going east from 0°, the count begins with the arcs that come round, rises at each start and falls at each end.
    edges = np.concatenate([starts, ends], axis=-1)
    order = edges.argsort(axis=-1)
    counts = turns.sum(axis=-1, keepdims=True) + np.cumsum(np.where(order < starts.shape[-1], 1, -1), axis=-1)
    edges = np.take_along_axis(edges, order, axis=-1)
    lengths = np.diff(edges, axis=-1, append=edges[..., :1] + 2 * np.pi) / (2 * np.pi)
    return np.array([np.sum(lengths * each, axis=-1).mean(axis=-1) for each in (counts >= 1, counts >= 2, counts)])


def farthest_rad(constellation: Constellation, latitudes_rad: FloatArray) -> FloatArray:
    """Returns the largest central angle that a place at each latitude ever has to its nearest satellite.

    At one time that is the least radius whose footprints cover the circle, which bisection finds. The times at which
    it is largest are then divided again and again.
    """
    spacing_rad = min(math.sqrt(4 * math.pi / constellation.satellites), 0.5)
    times_rad, step_rad = _first_times_rad(constellation, len(latitudes_rad)), 2 * np.pi / constellation.per_plane
    step_rad, reach_rad, largest_rad = step_rad / _TIMES, spacing_rad, np.zeros(len(latitudes_rad))
    while True:
        circles = _circles(constellation, latitudes_rad, times_rad, reach_rad)
        if reach_rad < np.pi and not circles.are_covered(reach_rad).all():
            reach_rad = min(1.5 * reach_rad, np.pi)
            continue
        radii_rad, stride_rad = np.full(times_rad.shape, reach_rad / 2), reach_rad / 4
        while stride_rad > _PRECISION * spacing_rad / 4:
            radii_rad += np.where(circles.are_covered(radii_rad), -stride_rad, stride_rad)
            stride_rad /= 2
        largest_rad = np.maximum(largest_rad, radii_rad.max(axis=1))
        if step_rad < _PRECISION * spacing_rad:
            return np.asarray(largest_rad)
        worst_rad = np.take_along_axis(times_rad, radii_rad.argsort(axis=1)[:, -_PEAKS:], axis=1)
        step_rad /= _ZOOM
        offsets_rad = step_rad * (np.arange(_ZOOM) - (_ZOOM - 1) / 2)
        times_rad = (worst_rad[..., None] + offsets_rad).reshape(len(latitudes_rad), -1)


def is_gap(scenario: Scenario, lowest_elevation_deg: ArrayLike) -> BoolArray:
    """Says where the nearest satellite sinks so far under the minimum elevation that it counts as a gap."""
    return np.less(lowest_elevation_deg, scenario.min_elevation_deg - _GAP_TOLERANCE_DEG)


def coverage_at(scenario: Scenario, latitudes_deg: FloatArray) -> Coverage:
    """Returns the coverage of the scenario's constellation at these latitudes, which are best given in order."""
    constellation, latitudes_rad = constellation_of(scenario), np.radians(latitudes_deg)
    shares, distances_rad = np.empty((3, len(latitudes_rad))), np.empty(len(latitudes_rad))
    for part in chunks(len(latitudes_rad), _LATITUDES_AT_ONCE):
        progress.report(part.start / len(latitudes_rad))
        shares[:, part] = _shares(constellation, latitudes_rad[part], footprint_rad(scenario))
        distances_rad[part] = farthest_rad(constellation, latitudes_rad[part])
    single, double = np.clip(shares[:2].round(9), 0, 1)
    lowest_deg = elevation_at_deg(distances_rad, scenario.altitude_km)
    waiting, waits_min = Waiting(Orbit(scenario), constellation), np.zeros((3, len(latitudes_deg)))
    for index in np.flatnonzero(is_gap(scenario, lowest_deg)):
        progress.report(1)
        waits_min[:, index] = waiting.at(latitudes_deg[index])[:3]
    return Coverage(latitudes_deg, single, double, lowest_deg, shares[2].round(9), *waits_min)


def elevation_at_deg(central_rad: ArrayLike, altitude_km: float) -> FloatArray:
    """Returns a satellite's elevation from places at these central angles; negative below the horizon."""
    ratio = earth.EARTH_RADIUS_KM / (earth.EARTH_RADIUS_KM + altitude_km)
    return np.asarray(np.degrees(np.arctan2(np.cos(central_rad) - ratio, np.sin(central_rad))))


@stage(GEOMETRY_FIELDS, Slow("Measuring the coverage", pool="analysis"))
def latitude_coverage(scenario: Scenario) -> Coverage:
    """Returns the coverage at every whole degree of latitude from 0 to 90."""
    return coverage_at(scenario, np.arange(91.0))


@stage((*GEOMETRY_FIELDS, "served_latitude_deg"))
def _at_served_limit(scenario: Scenario) -> Coverage:
    return coverage_at(scenario, np.array([scenario.served_latitude_deg]))


def coverage_gap(scenario: Scenario) -> Gap | None:
    """Returns where the constellation leaves a gap in the served latitudes, or None if it leaves none."""
    if scenario.satellites is None:
        return None  # the proposal's streets cover the Earth by construction
    whole, limit = latitude_coverage(scenario), _at_served_limit(scenario)
    is_below = whole.latitudes_deg < scenario.served_latitude_deg
    latitudes_deg = np.append(whole.latitudes_deg[is_below], limit.latitudes_deg)
    single = np.append(whole.single[is_below], limit.single)
    lowest_deg = np.append(whole.lowest_elevation_deg[is_below], limit.lowest_elevation_deg)
    is_open = is_gap(scenario, lowest_deg)
    if not is_open.any():
        return None
    firsts, afters = np.flatnonzero(np.diff(is_open, prepend=False, append=False)).reshape(-1, 2).T
    worst = np.lexsort((lowest_deg, single, ~is_open))[0]
    reach_deg = constellation_of(scenario).highest_latitude_deg + math.degrees(footprint_rad(scenario))
    return Gap(
        spans_deg=tuple(zip(latitudes_deg[firsts].tolist(), latitudes_deg[afters - 1].tolist(), strict=True)),
        worst_latitude_deg=float(latitudes_deg[worst]),
        least_single=float(single[worst]),
        never_from_deg=reach_deg if reach_deg < scenario.served_latitude_deg else None,
        is_everywhere=bool(is_open.all()),
    )

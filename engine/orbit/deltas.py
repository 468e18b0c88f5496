"""The Walker delta of given planes and satellites that keeps a zone nearest to a satellite.

Seen from a place, a plane is a great circle with a nearest point, the place's *foot*. With b the angle from the place
to its foot, a satellite that is x past the foot is at an angle d, where cos d = cos b · cos x. So only the satellite
nearest to the foot matters, and a test costs as much as there are planes.

Three steps, each dearer than the last, weed out the phasings and inclinations:
1. The planes' passes over a place must add up to all of the time. That bounds the satellites for each inclination.
2. They must also leave no gap between them, which is exact in time, at ever more places.
3. The exchange method finds the best of the rest: the most promising pattern's worst places and times are found, all
   other patterns are tried on those, and so on until none can be better.
"""

import math
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ..antennas.base import chunks
from ..arrays import BoolArray, FloatArray, IntArray
from .arcs import gaps_between
from .constellation import Constellation
from .zone import Zone

# Tilting the planes by δ moves no satellite by more than δ. So a pattern is kept if it misses by under half a step.
_INCLINATION_STEPS_DEG = (0.5, 0.1, 0.01)
_PLACES = (0, 3, 12, 48, 192)  # where each round of the second step begins and ends
_PASSES_AT_ONCE = 100_000  # of a plane over a place; so few stay in the processor's cache
_PRECISION_RAD = math.radians(0.004)
_LEAST_RAD = 1e-3  # of a trial footprint; with none, a satellite overhead would not end a gap
_EQUAL_RAD = math.radians(0.005)  # a pattern must be nearer by this to displace another
_FINE_RAD, _MOST_FINE_CELLS = math.radians(0.03), 200  # along a level ridge, only so many cells this small are followed
_QUARTERS = np.array([[-0.5, -0.5, 0.5, 0.5], [-0.5, 0.5, -0.5, 0.5]])
_REMEMBERED = 12  # worst places and times
# Still discs on a hexagonal lattice overlap 1.21 times. A delta's northbound and southbound satellites slide over each
# other, and the best deltas of several hundred satellites keep about 1.8 in view. This is safely between the two.
_LEAST_IN_VIEW, _WELL_INSIDE = 1.5, 8  # satellites; radii of the footprint from the zone's edges
_GOLDEN = (math.sqrt(5) - 1) / 2


class Reach(NamedTuple):
    """A constellation, and the largest central angle that a place in the zone ever has to its nearest satellite."""

    constellation: Constellation
    farthest_rad: float


class _Feet(NamedTuple):
    """Some places' feet on every plane, as (..., plane). Single precision makes them several times faster."""

    cos_b: FloatArray
    past_node_rad: FloatArray

    @classmethod
    def of(cls, like: Constellation, inclination_deg: ArrayLike, places_rad: FloatArray) -> Self:
        """Returns the feet on the planes of `like` at other inclinations. `places_rad` has rows north and east."""
        nodes_rad = np.radians(like.plane_spacing_deg * np.arange(like.planes, dtype=np.float32))
        tilt_rad = np.radians(inclination_deg, dtype=np.float32)[..., None]
        north_rad, east_rad = places_rad.astype(np.float32)[..., None]
        along, aside = (
            np.cos(north_rad) * np.cos(east_rad - nodes_rad),
            np.cos(north_rad) * np.sin(east_rad - nodes_rad),
        )
        across = aside * np.cos(tilt_rad) + np.sin(north_rad) * np.sin(tilt_rad)
        return cls(np.sqrt(along * along + across * across + 1e-12), np.arctan2(across, along))

    def half_passes_rad(self, radius_rad: float) -> FloatArray:
        """Returns how far from the foot a satellite still covers the place, with a footprint of this radius."""
        return np.asarray(np.arccos(np.clip(math.cos(radius_rad) / self.cos_b, -1, 1)))

    def overhead(self, like: Constellation, phasing: ArrayLike) -> FloatArray:
        """Returns when a satellite is at the foot, in *slots*: the time in which one takes the place of the next."""
        leads = np.multiply.outer(phasing, np.arange(like.planes) / like.planes) % 1
        return np.asarray(self.past_node_rad * (like.per_plane / (2 * math.pi)) - leads.astype(np.float32))

    def nearest_rad(self, like: Constellation, slots: FloatArray) -> FloatArray:
        """Returns the angle to the nearest satellite, so many slots after each plane's is overhead."""
        cosines = self.cos_b * np.cos(2 * math.pi / like.per_plane * (slots - np.rint(slots)))
        return np.asarray(np.arccos(np.clip(cosines.max(axis=-1), -1, 1)))


def _evenly(first: float, last: float, longest_step: float) -> FloatArray:
    return np.linspace(first, last, 1 + math.ceil((last - first) / longest_step))


def _longest_gaps(constellation: Constellation, places_rad: FloatArray, radius_rad: float) -> FloatArray:
    """Returns, as three rows, each place's longest gap, its middle, and the angle to the nearest satellite then."""
    feet = _Feet.of(constellation, constellation.inclination_deg, places_rad)
    overhead = feet.overhead(constellation, constellation.phasing)
    halves = feet.half_passes_rad(radius_rad) * (constellation.per_plane / math.tau)
    gaps = gaps_between(overhead - halves, 2 * halves)
    longest = np.arange(len(overhead)), gaps.lengths.argmax(axis=1)
    slots = gaps.starts[longest] + gaps.lengths[longest] / 2
    return np.array([gaps.lengths[longest], slots, feet.nearest_rad(constellation, slots[:, None] - overhead)])


def farthest_in(constellation: Constellation, zone: Zone, enough_rad: float = math.pi) -> tuple[float, FloatArray]:
    """Returns the largest angle from the zone to the nearest satellite, and its latitude, longitude and slot.

    The constellation is a delta or a star. This is branch and bound over cells of the ground. A cell is dropped if its
    centre is always covered by footprints as large as the largest angle so far, less the cell's own radius. The others
    are quartered. It ends early once the angle is well over `enough_rad`.
    """
    low_rad, high_rad = np.radians(zone)
    step_rad = min(math.sqrt((high_rad - low_rad + 0.2) / constellation.satellites), 0.15)
    # A delta's planes are all alike. So are a star's, but for those beside its seam, which it meets twice round.
    apart_rad = math.radians(constellation.plane_spacing_deg)
    east_rad = _evenly(0, apart_rad, step_rad)
    if constellation.has_seam:
        beside_rad = min(2 * apart_rad, math.pi / 2)
        east_rad = np.add.outer((0, math.pi), _evenly(-beside_rad, beside_rad, step_rad)).ravel()
    cells_rad = np.reshape(np.meshgrid(_evenly(low_rad, high_rad, step_rad), east_rad), (2, -1))
    largest_rad, worst = 0.0, np.zeros(3)
    while step_rad > _PRECISION_RAD and cells_rad.size and largest_rad < enough_rad + 2 * step_rad:
        radius_rad = max(largest_rad - step_rad / math.sqrt(2), _LEAST_RAD)
        parts = chunks(cells_rad.shape[1], _PASSES_AT_ONCE // constellation.planes)
        found = (_longest_gaps(constellation, cells_rad[:, part], radius_rad) for part in parts)
        lengths, slots, angles_rad = np.hstack(list(found))
        if angles_rad[index := angles_rad.argmax()] > largest_rad:
            largest_rad, worst = float(angles_rad[index]), np.append(cells_rad[:, index], slots[index])
        kept = np.flatnonzero(lengths)
        if step_rad < _FINE_RAD:
            kept = kept[np.argsort(angles_rad[kept])[-_MOST_FINE_CELLS:]]
        step_rad /= 2
        cells_rad = (cells_rad[:, kept, None] + step_rad * _QUARTERS[:, None]).reshape(2, -1)
        cells_rad[0] = np.clip(cells_rad[0], low_rad, high_rad)
    return largest_rad, worst


def fewest_in_a_delta(zone: Zone, radius_rad: float) -> float:
    """Returns a quick bound on the satellites, which is useful only where the zone is many footprints wide.

    Well inside it, T (1 − cos ψ) / (π √(sin² i − sin² λ)) satellites cover a place at the latitude λ on average.
    """
    low_rad, high_rad = np.radians(zone)
    inside_rad = low_rad + _WELL_INSIDE * radius_rad if low_rad else 0
    if high_rad - inside_rad < _WELL_INSIDE * radius_rad:
        return 1
    sparsity = math.pi * math.sqrt(math.sin(high_rad - radius_rad) ** 2 - math.sin(inside_rad) ** 2)
    return _LEAST_IN_VIEW * sparsity / (1 - math.cos(radius_rad))


def _trial_places_rad(zone: Zone, planes: int) -> FloatArray:
    """Returns places spread between two planes' nodes. A sixth is on each edge of the zone, where gaps open first."""
    index = np.arange(_PLACES[-1])
    latitudes_deg = np.interp(1.5 * (index + 0.5) / len(index) - 0.25, (0, 1), zone)
    return np.array([np.radians(latitudes_deg), index * _GOLDEN % 1 * 2 * np.pi / planes])


class Deltas:
    """The Walker deltas of one number of planes, for a zone and a footprint of `radius_rad`."""

    def __init__(self, planes: int, zone: Zone, radius_rad: float) -> None:
        self._planes, self._zone, self._radius_rad = planes, zone, radius_rad
        self._worst = np.empty((3, 0))  # samples that have shown earlier patterns' gaps
        step_deg = _INCLINATION_STEPS_DEG[0]
        # From a lower inclination no footprint reaches the zone's edge. Several planes cannot all be the equator.
        lowest_deg = max(zone.high_deg - math.degrees(radius_rad), 0 if planes == 1 else step_deg)
        inclinations_deg = step_deg * np.arange(lowest_deg // step_deg, 90 / step_deg + 1)
        like = Constellation.delta(planes, planes, 0, 0)
        feet = _Feet.of(like, inclinations_deg[:, None], _trial_places_rad(zone, planes))
        halves_rad = feet.half_passes_rad(radius_rad + math.radians(step_deg / 2))
        # A plane covers a place for S · half / π of the time.
        totals_rad = halves_rad.sum(axis=-1)
        is_kept = totals_rad.min(axis=1) > 0
        self._inclinations_deg, self._fewest = inclinations_deg[is_kept], np.pi / totals_rad[is_kept].min(axis=1)
        # The least covered quarter of the places is tried first. Those next in rank are often alike, so it is shuffled.
        quarter = np.arange(_PLACES[-1] // 4)
        rows, places = np.flatnonzero(is_kept)[:, None], totals_rad[is_kept].argsort(axis=1)
        places[:, quarter] = places[:, np.argsort(quarter * _GOLDEN % 1)]
        halves_rad, feet_rad = halves_rad[rows, places], feet.past_node_rad[rows, places]
        # What is kept is (inclination, place, plane), with only as many planes as any place has in view.
        most_in_view = (halves_rad > 0).sum(axis=-1).max(initial=1)
        in_view = np.argsort(halves_rad == 0, axis=-1, kind="stable")[..., :most_in_view]
        self._halves_rad, self._feet_rad = (np.take_along_axis(each, in_view, -1) for each in (halves_rad, feet_rad))
        self._leads = (in_view / planes).astype(np.float32)  # over the first plane, in slots, for a phasing of 1

    def _leave_no_gap(self, per_plane: int, rows: IntArray, phasings: IntArray, places: slice) -> BoolArray:
        """Returns which patterns cover these places all the time. That repeats when a satellite replaces the next."""
        lengths = self._halves_rad[rows, places] * np.float32(per_plane / math.pi)
        leads = self._leads[rows, places] * phasings.astype(np.float32)[:, None, None]
        middles = self._feet_rad[rows, places] * np.float32(per_plane / (2 * math.pi)) - leads
        return np.asarray(~gaps_between(middles - lengths / 2, lengths).lengths.any(axis=(1, 2)))

    def best(self, per_plane: int) -> Reach | None:
        """Returns the delta with the most margin, or None if all leave a gap."""
        rows, phasings = np.nonzero(np.tile(self._fewest[:, None] <= per_plane, self._planes))
        for start, end in pairwise(_PLACES):
            is_kept = np.empty(len(rows), dtype=bool)
            for part in chunks(len(rows), _PASSES_AT_ONCE // ((end - start) * self._leads.shape[-1])):
                is_kept[part] = self._leave_no_gap(per_plane, rows[part], phasings[part], slice(start, end))
            rows, phasings = rows[is_kept], phasings[is_kept]
        if not len(rows):
            return None
        like = Constellation.delta(per_plane * self._planes, self._planes, 0, 0)
        inclinations_deg, best = self._inclinations_deg[rows], None
        for step_deg, finer_deg in zip(_INCLINATION_STEPS_DEG, (*_INCLINATION_STEPS_DEG[1:], 0), strict=True):
            best, is_near = self._exchange(like, inclinations_deg, phasings, best, math.radians(step_deg / 2))
            if not finer_deg or not is_near.any():
                break
            count = round(step_deg / finer_deg)
            finer = inclinations_deg[is_near, None] + finer_deg * (np.arange(count) - count // 2)
            inclinations_deg, phasings = finer.ravel().round(2).clip(0, 90), phasings[is_near].repeat(count)
        return best

    def _exchange(
        self,
        like: Constellation,
        inclinations_deg: FloatArray,
        phasings: IntArray,
        best: Reach | None,
        slack_rad: float,
    ) -> tuple[Reach | None, BoolArray]:
        """Returns the best of these patterns and `best`, and which of them may come within the slack of beating it."""
        bounds_rad, samples = np.zeros(len(phasings)), self._worst
        while True:
            to_beat_rad = best.farthest_rad - _EQUAL_RAD if best else self._radius_rad
            live = np.flatnonzero(bounds_rad < to_beat_rad + slack_rad)
            feet = _Feet.of(like, inclinations_deg[live, None], samples[:2])
            angles_rad = feet.nearest_rad(like, samples[2, :, None] - feet.overhead(like, phasings[live, None]))
            bounds_rad[live] = np.maximum(bounds_rad[live], angles_rad.max(axis=1, initial=0))
            index = bounds_rad.argmin()
            if bounds_rad[index] >= to_beat_rad:
                return best, bounds_rad < to_beat_rad + slack_rad
            pattern = Constellation.delta(like.satellites, like.planes, phasings[index], inclinations_deg[index])
            bounds_rad[index], worst = farthest_in(pattern, self._zone, to_beat_rad)
            samples = worst[:, None]
            self._worst = np.hstack([samples, self._worst])[:, :_REMEMBERED]
            if bounds_rad[index] < to_beat_rad:
                best = Reach(pattern, float(bounds_rad[index]))

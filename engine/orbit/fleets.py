"""The fleet of given planes and satellites whose 95% wait in a zone is shortest."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from ..arrays import FloatArray
from .constellation import Constellation
from .waits import LATE_SHARE, Orbit, Waiting, wait_95
from .zone import Zone

_ROUGH_REVOLUTIONS = 500  # of all satellites, in the first look at a pattern
_ROUGH_ERROR = 1.15  # a pattern whose rough wait is within this factor of the best gets a full look
_ROUGH_LATITUDES = np.linspace(0, 1, 7)  # of the way across the zone
_FULL_LOOKS = 12  # at most, for one number of planes and satellites


class Fleets:
    """Walker deltas, polar stars and the ring on the equator, judged by the wait at the zone's worst latitude."""

    def __init__(self, orbit: Orbit, zone: Zone, wait_min: float) -> None:
        self._orbit, self._zone, self._wait_min, self._passes = orbit, zone, wait_min, cache(orbit.passes)
        self._latitudes_deg = np.unique(np.quantile(zone.latitudes_deg, _ROUGH_LATITUDES, method="nearest")).tolist()
        lowest_deg = max(math.ceil(zone.high_deg - math.degrees(orbit.radius_rad)), 0)
        self._fewest = {each: self._fewest_at(each) for each in range(lowest_deg, 91)}  # by inclination

    def _fewest_at(self, inclination_deg: int) -> float:
        """Returns a bound on the satellites: each pass spares only itself, and the wait before it, from being late."""
        lengths = np.array([self._passes(inclination_deg, each).lengths for each in self._latitudes_deg])
        spared = (lengths + (lengths > 0) * self._wait_min / self._orbit.period_min).sum(axis=2).mean(axis=1).min()
        return float((1 - LATE_SHARE) / spared) if spared else math.inf

    @property
    def fewest(self) -> float:
        """A bound on the satellites, in any planes."""
        return min(self._fewest.values())

    def _rough_waits_min(self, patterns: list[Constellation], inclinations_deg: list[int]) -> FloatArray:
        """Returns (inclination, pattern): the worst latitude's 95% wait, or any latitude's that is far too long."""
        nodes_rad, phases_rad = np.swapaxes([each.nodes_and_phases_rad() for each in patterns], 0, 1)
        timetable = self._orbit.timetable(nodes_rad, phases_rad, _ROUGH_REVOLUTIONS)
        cycle_min, cycles = timetable.cycle * self._orbit.period_min, timetable.begins.shape[1]
        waits_min = np.zeros((len(inclinations_deg), len(patterns)))
        for inclination_deg, row in zip(inclinations_deg, waits_min, strict=True):
            for latitude_deg in list(self._latitudes_deg):
                live = row <= _ROUGH_ERROR * self._wait_min
                some = timetable._replace(begins=timetable.begins[live], longitudes=timetable.longitudes[live])
                gaps = self._orbit.gap_shares(some, self._passes(inclination_deg, latitude_deg))
                row[live] = np.maximum(row[live], cycle_min * wait_95(-np.sort(-gaps), 1 / cycles))
                if row.min() > _ROUGH_ERROR * self._wait_min:  # the latitude that ruled these out is tried first next
                    self._latitudes_deg.sort(key=lambda each: each != latitude_deg)
                    break
        return waits_min

    def _worst_wait_min(self, pattern: Constellation, latitudes_deg: Iterable[float], limit_min: float) -> float:
        """Returns the longest 95% wait at these latitudes, as the coverage gives it; infinite if over the limit."""
        waiting, worst_min = Waiting(self._orbit, pattern), 0.0
        for latitude_deg in latitudes_deg:
            if not (wait_min := waiting.at(latitude_deg).p95_min) <= limit_min:  # NaN, if no satellite ever comes
                return math.inf
            worst_min = max(worst_min, wait_min)
        return worst_min

    def _by_promise(self, planes: int, per_plane: int) -> list[tuple[float, Constellation]]:
        """Returns the patterns with their rough waits, from the shortest."""
        satellites, found = planes * per_plane, []
        # Several planes on the equator would be the ring by another name.
        tilts_deg = [each for each, fewest in self._fewest.items() if fewest <= satellites and (each or planes == 1)]
        families = [(360 / planes, tilts_deg)]
        if planes > 1 and 90 in tilts_deg:
            families.append((round(180 / planes, 4), [90]))
        for spacing_deg, inclinations_deg in families:
            patterns = [Constellation(satellites, planes, float(each), 0, spacing_deg) for each in range(planes)]
            for (row, phasing), rough_min in np.ndenumerate(self._rough_waits_min(patterns, inclinations_deg)):
                if rough_min <= _ROUGH_ERROR * self._wait_min:
                    found.append((rough_min, replace(patterns[phasing], inclination_deg=float(inclinations_deg[row]))))
        return sorted(found, key=lambda each: each[0])

    def may_do(self, planes: int, per_plane: int) -> bool:
        """Says whether planes so full that their phasing does not matter can come near the limit."""
        shapes = [(360 / planes, each) for each in reversed(self._fewest)] + [(180 / planes, 90)]
        return any(
            self._rough_waits_min([Constellation(planes * per_plane, planes, 0, 0, spacing_deg)], [tilt_deg]).item()
            <= _ROUGH_ERROR * self._wait_min
            for spacing_deg, tilt_deg in shapes
        )

    def best(self, planes: int, per_plane: int) -> tuple[Constellation, float] | None:
        """Returns the pattern with the shortest 95% wait, and that wait; None if all keep users waiting too long."""
        promising = [pattern for _, pattern in self._by_promise(planes, per_plane)[:_FULL_LOOKS]]
        bounds_min = {each: self._worst_wait_min(each, self._latitudes_deg, self._wait_min) for each in promising}
        best, limit_min = None, self._wait_min
        for pattern in sorted(promising, key=bounds_min.__getitem__):
            if bounds_min[pattern] >= limit_min:
                break
            if (wait_min := self._worst_wait_min(pattern, self._zone.latitudes_deg, limit_min)) <= limit_min:
                best, limit_min = (pattern, wait_min), wait_min
        return best

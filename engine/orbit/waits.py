"""The wait for a satellite: from a random moment, at a random longitude, until one covers the place.

All satellites fly the same orbit, so a pass depends only on how far east of the node the place is when the revolution
begins. That is tabulated once for a latitude, and every revolution of every satellite is then looked up. The Earth's
turn in a revolution is rounded to a near fraction, so that the passes repeat and no gap is cut off where a run ends.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import earth
from ..arrays import FloatArray, IntArray
from ..cache import stage
from ..inputs.scenario import Scenario
from .arcs import gaps_between
from .constellation import GEOMETRY_FIELDS, Constellation, constellation_of, footprint_rad

EARTH_GM_KM3_PER_S2 = 398_600.44
SIDEREAL_DAY_MIN = 86_164.09 / 60
LATE_SHARE = 0.05  # of waits are longer than the 95% point
_REVOLUTIONS = 12_000  # of all satellites together
_FEWEST_EACH, _MOST_EACH = 30, 1000  # revolutions of one satellite; the Earth turns once in about 15
_STEPS_PER_RADIUS = 6  # of a satellite's flight, in the footprint's radius
_LONGITUDES_PER_RADIUS = 30


class Wait(NamedTuple):
    """The waits of the users to whom a satellite ever comes; NaN if there are none."""

    mean_min: float
    p95_min: float
    longest_min: float
    never_share: float  # of the users


def period_min(altitude_km: float) -> float:
    """Returns the time of one revolution, by Kepler's third law."""
    return 2 * math.pi * math.sqrt((earth.EARTH_RADIUS_KM + altitude_km) ** 3 / EARTH_GM_KM3_PER_S2) / 60


class Passes(NamedTuple):
    """When one satellite covers a place, in revolutions since it was farthest south.

    Both are (longitude, piece). The longitudes are the place's from the node at that moment, and divide a turn evenly.
    A revolution is cut into pieces so short that none holds two passes.
    """

    starts: FloatArray
    lengths: FloatArray


class Timetable(NamedTuple):
    """When the satellites' revolutions begin, in cycles after which all repeats, as (..., cycle, revolution)."""

    begins: FloatArray  # in revolutions
    longitudes: IntArray  # the row of `Passes` for each
    cycle: int  # its length, in revolutions


class Orbit:
    """The altitude and footprint that a constellation's satellites share, over the turning Earth."""

    def __init__(self, scenario: Scenario) -> None:
        self.radius_rad, self.period_min = footprint_rad(scenario), period_min(scenario.altitude_km)
        self.earth_turns = self.period_min / SIDEREAL_DAY_MIN  # in one revolution
        self._longitudes = int(np.clip(2 * math.pi / self.radius_rad * _LONGITUDES_PER_RADIUS, 720, 7200))

    def passes(self, inclination_deg: float, latitude_deg: float) -> Passes:
        """Returns the passes of a satellite over the places at one latitude."""
        pieces = 2 * math.ceil(4 * self.earth_turns)
        steps = math.ceil(2 * math.pi * (1 + self.earth_turns) / self.radius_rad * _STEPS_PER_RADIUS / pieces)
        inclination_rad, latitude_rad = math.radians(inclination_deg), math.radians(latitude_deg)
        east_rad, rows = 2 * np.pi * np.arange(self._longitudes) / self._longitudes, np.arange(self._longitudes)
        places = earth.unit_directions(np.pi / 2 - latitude_rad, east_rad)
        starts, ends = np.zeros((2, self._longitudes, pieces))
        for piece in range(pieces):
            times = np.linspace(piece, piece + 1, steps + 1) / pieces
            along, across = np.sin(2 * np.pi * times), -np.cos(2 * np.pi * times)
            latitudes_rad = np.arcsin(across * math.sin(inclination_rad))
            is_near = np.abs(latitudes_rad - latitude_rad) < self.radius_rad * (1 + 1 / _STEPS_PER_RADIUS)
            if is_near.sum() < 2:
                continue
            track_rad = np.arctan2(across * math.cos(inclination_rad), along) - 2 * np.pi * self.earth_turns * times
            track, times = earth.unit_directions(np.pi / 2 - latitudes_rad, track_rad)[is_near], times[is_near]
            margins = places @ track.T - math.cos(self.radius_rad)  # (place, time), positive while covered
            is_covered, last = margins > 0, len(times) - 1
            first_in, last_in = is_covered.argmax(axis=1), last - is_covered[:, ::-1].argmax(axis=1)
            for edges, inside, way in ((starts, first_in, -1), (ends, last_in, 1)):
                outside = np.clip(inside + way, 0, last)
                share = margins[rows, inside] / np.maximum(margins[rows, inside] - margins[rows, outside], 1e-12)
                crossings = times[inside] + share * (times[outside] - times[inside])
                edges[:, piece] = np.where(is_covered[rows, first_in], crossings, 0)
        return Passes(starts, ends - starts)

    def timetable(self, nodes_rad: FloatArray, phases_rad: FloatArray, revolutions: int = _REVOLUTIONS) -> Timetable:
        """Returns about so many revolutions in all, of satellites whose nodes and phases are (..., satellite)."""
        each = int(np.clip(revolutions / phases_rad.shape[-1], _FEWEST_EACH, _MOST_EACH))
        turns = Fraction(self.earth_turns).limit_denominator(each)
        cycle, cycles = turns.denominator, each // turns.denominator
        begins = np.arange(cycle)[:, None] - phases_rad[..., None, None, :] / (2 * np.pi)
        # A cycle meets `cycle` longitudes, evenly apart. Further cycles begin between those.
        firsts = np.arange(cycles)[:, None, None] / (cycles * cycle)
        east = firsts + float(turns) * begins - nodes_rad[..., None, None, :] / (2 * np.pi)
        longitudes = np.rint(east * self._longitudes).astype(np.intp) % self._longitudes
        shape = *east.shape[:-2], -1
        return Timetable(np.broadcast_to(begins, east.shape).reshape(shape), longitudes.reshape(shape), cycle)

    def gap_shares(self, timetable: Timetable, passes: Passes) -> FloatArray:
        """Returns (..., gap): the gaps between passes, as shares of a cycle. A cycle with no pass gives a gap of 1."""
        starts = timetable.begins[..., None] + passes.starts.take(timetable.longitudes, axis=0)
        shape = *timetable.begins.shape[:-1], -1
        lengths = passes.lengths.take(timetable.longitudes, axis=0)
        gaps = gaps_between(starts.reshape(shape) / timetable.cycle, lengths.reshape(shape) / timetable.cycle)
        return gaps.lengths.reshape(*shape[:-2], -1)


def wait_95(gaps: FloatArray, rates: ArrayLike) -> FloatArray:
    """Returns the 95% point of the wait, for gaps in falling order that each recur at a rate, along the last axis.

    The share of waits over w is Σ rate · max(gap − w, 0), which is the largest, over k, of the plain sum for the k
    longest gaps. So w is the largest of the values at which those sums equal 5%.
    """
    rates = np.broadcast_to(rates, gaps.shape)
    return np.asarray(((np.cumsum(rates * gaps, axis=-1) - LATE_SHARE) / rates.cumsum(axis=-1)).max(axis=-1, initial=0))


class Waiting:
    """The waits under one constellation."""

    def __init__(self, orbit: Orbit, constellation: Constellation) -> None:
        self._orbit, self._inclination_deg = orbit, constellation.inclination_deg
        self._timetable = orbit.timetable(*constellation.nodes_and_phases_rad())

    def among(self, latitudes_deg: FloatArray, shares: FloatArray) -> Wait:
        """Returns the wait of users at these latitudes, whose shares sum to 1."""
        cycle_min, cycles = self._timetable.cycle * self._orbit.period_min, len(self._timetable.begins)
        gaps, weights, reached = [], [], 0.0
        for latitude_deg, share in zip(latitudes_deg, shares, strict=True):
            found = self._orbit.gap_shares(self._timetable, self._orbit.passes(self._inclination_deg, latitude_deg))
            if found.max() < 1:
                gaps.append(found[found > 1e-12])  # a pass across two pieces leaves a rounding error between them
                weights.append(np.full(len(gaps[-1]), share))
                reached += float(share)
        if not reached:
            return Wait(math.nan, math.nan, math.nan, 1.0)
        gaps_min, rates = cycle_min * np.concatenate(gaps), np.concatenate(weights) / (reached * cycles * cycle_min)
        order = np.argsort(-gaps_min)
        # A moment falls in a gap with the probability rate · gap, and then waits for half of it on average.
        mean_min, p95_min = rates @ gaps_min**2 / 2, wait_95(gaps_min[order], rates[order])
        return Wait(float(mean_min), float(p95_min), float(gaps_min.max(initial=0)), round(1 - reached, 9))

    def at(self, latitude_deg: float) -> Wait:
        """Returns the wait at one latitude."""
        return self.among(np.array([latitude_deg]), np.ones(1))


@stage(GEOMETRY_FIELDS)
def _wait_by_degrees(scenario: Scenario, shares: list[float]) -> Wait:
    latitudes_deg = np.flatnonzero(shares)
    waiting = Waiting(Orbit(scenario), constellation_of(scenario))
    return waiting.among(latitudes_deg.astype(float), np.take(shares, latitudes_deg))


def weighted_wait(scenario: Scenario, latitudes_deg: FloatArray, shares: FloatArray) -> Wait:
    """Returns the wait of a market's users, from the latitudes of its places and their shares of the users.

    Each place counts at its nearest whole degree.
    """
    by_degree = np.bincount(np.rint(np.abs(latitudes_deg)).astype(np.intp), shares)
    return _wait_by_degrees(scenario, (by_degree / by_degree.sum()).tolist())


@stage(GEOMETRY_FIELDS)
def worst_wait_95_min(scenario: Scenario, latitudes_deg: list[float]) -> float:
    """Returns the longest 95% wait at any of these latitudes. It is infinite if no satellite ever comes to one."""
    waiting = Waiting(Orbit(scenario), constellation_of(scenario))
    waits_min = [waiting.at(each).p95_min for each in latitudes_deg]
    return math.inf if np.isnan(waits_min).any() else max(waits_min)

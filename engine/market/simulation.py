"""Outage in a market by counting: each trial draws a moment, the users, their shadows and their errors.

This checks the formula, so it shares none of its code. It draws its users from the demand's own places, unmerged, and
takes exact gains towards each of them.
"""

import math
from dataclasses import dataclass

import numpy as np

from .. import earth
from ..antennas.base import CHUNK_GAINS, chunks
from ..antennas.designs import pattern_fields
from ..arrays import BoolArray, FloatArray, IntArray
from ..cache import stage
from ..demand import demand_of
from ..inputs.field_lists import CONSTELLATION_FIELDS, DEMAND_FIELDS, LINK_FIELDS, SURROUNDING_FIELDS
from ..inputs.fields import InputError
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from ..orbit.constellation import constellation_of, footprint_rad
from ..orbit.coverage import latitude_coverage
from ..orbit.ground import points_at
from ..orbit.simulation import Paths, Simulated, Uplink, heard_rad

NEAR_KM = 250
_MOST_PAIRS = 5_000_000  # of a user and a satellite, in one trial


@dataclass(frozen=True)
class Counted:
    """The calls of each trial and those that failed: in the whole market, and within `NEAR_KM` of one place."""

    calls: IntArray  # (trial, 2)
    failures: IntArray

    @property
    def everywhere(self) -> Simulated:
        return Simulated(self.calls[:, 0], self.failures[:, 0])

    @property
    def nearby(self) -> Simulated:
        return Simulated(self.calls[:, 1], self.failures[:, 1])


def talkers_by_place(scenario: Scenario, users: float) -> FloatArray:
    """Returns the mean number who transmit on one carrier at each of the demand's places, while it is covered."""
    demand = demand_of(scenario)
    offered = users / scenario.carriers_per_beam * demand.shares
    if scenario.service == "calls":
        return scenario.voice_activity * offered
    coverage = latitude_coverage(scenario)
    covered = np.interp(np.abs(demand.latitudes_deg), coverage.latitudes_deg, coverage.single)
    return np.where(covered > 0, offered / np.maximum(covered, 1e-3), 0)


def _trial(uplink: Uplink, frames: FloatArray, users: FloatArray) -> tuple[IntArray, BoolArray]:
    """Returns the users who get to call, and whether each one's call fails."""
    cosines = users @ frames[:, 2].T
    is_covering = cosines >= math.cos(footprint_rad(uplink.scenario))
    is_heard = cosines >= math.cos(heard_rad(uplink.scenario))
    user, satellite = np.nonzero(is_heard & is_covering.any(axis=0) & is_covering.any(axis=1, keepdims=True))
    if not len(user):
        return user, np.empty(0, dtype=bool)
    paths, covering = uplink.paths(frames[satellite], users[user]), np.flatnonzero(is_covering[user, satellite])
    chosen, beams, sent_w = uplink.calls(Paths._make(each[covering] for each in paths), user[covering])
    chosen = covering[chosen]
    call = np.searchsorted(user[chosen], user)  # whose each path is
    isotropic_w = sent_w[call] * paths.gains * paths.through
    total_w = np.zeros((len(frames), uplink.antenna.beam_count))
    for part in chunks(len(user), CHUNK_GAINS // uplink.antenna.beam_count):
        shares_carrier = uplink.colours[:, None] == uplink.colours[beams[call[part]]]
        np.add.at(
            total_w,
            satellite[part],
            (uplink.antenna.gains(paths.directions[part]) * shares_carrier * isotropic_w[part]).T,
        )
    wanted_w = isotropic_w[chosen] * uplink.antenna.gain_of(beams, paths.directions[chosen])
    return user[chosen], uplink.fail(wanted_w, total_w[satellite[chosen], beams])


def _fields(design: str, *_: object) -> tuple[str, ...]:
    shared = (*CONSTELLATION_FIELDS, *DEMAND_FIELDS, *LINK_FIELDS, *SURROUNDING_FIELDS)
    return (*pattern_fields(design), *shared, "service", "carriers", "seed")


@stage(_fields, Slow("Simulating the market's users", pool="orbit"))
def simulate_market(scenario: Scenario, design: str, users: float, place_deg: list[float], trials: int) -> Counted:
    """Counts the failed calls at a load of `users`, everywhere and near the latitude and longitude `place_deg`."""
    random, demand, constellation = (
        np.random.default_rng(scenario.seed),
        demand_of(scenario),
        constellation_of(scenario),
    )
    uplink, ends = Uplink(scenario, design, random), np.cumsum(talkers_by_place(scenario, users))
    pairs = ends[-1] * constellation.satellites * max(2 * (1 - math.cos(heard_rad(scenario))), 0.2)
    if pairs > _MOST_PAIRS:
        problem = (
            f"{ends[-1]:,.0f} users on a carrier and {constellation.satellites:,} satellites are too many to simulate "
            f"one by one: the limit is about {_MOST_PAIRS:,} paths between them."
        )
        raise InputError({"satellites": problem})
    points = points_at(demand.latitudes_deg, demand.longitudes_deg)
    is_near = points @ points_at(*place_deg) >= math.cos(NEAR_KM / earth.EARTH_RADIUS_KM)
    counts = np.empty((2, trials, 2), dtype=np.intp)
    for trial in range(trials):
        progress.report(trial / trials)
        places = np.searchsorted(ends, random.uniform(0, ends[-1], random.poisson(ends[-1])))
        talkers = points_at(demand.latitudes_deg[places], demand.longitudes_deg[places] + random.uniform(0, 360))
        callers, fails = _trial(uplink, constellation.frames(random.uniform(0, 2 * np.pi)), talkers)
        near = is_near[places[callers]]
        counts[:, trial] = (len(fails), near.sum()), (fails.sum(), fails[near].sum())
    return Counted(*counts)

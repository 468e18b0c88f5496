"""The market's formula beside its simulation."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import earth
from ..demand import demand_of
from ..inputs.scenario import Scenario
from ..jobs import gather
from ..orbit.ground import points_at
from ..orbit.simulation import Simulated
from .evaluation import market_state
from .places import places_of
from .sampling import full_resolution
from .simulation import NEAR_KM, simulate_market, talkers_by_place

AGREEMENT = 0.1  # of the outage: the formula takes the interference as Gaussian
_CALLS_DRAWN, _FEWEST_TRIALS, _MOST_TRIALS = 200_000, 150, 3000  # at each load
_LOADS = (0.5, 1, 1.5)  # times the capacity


class Comparison(NamedTuple):
    """The mean outage at one load, in the whole market or within `NEAR_KM` of its limiting place."""

    users: float
    is_nearby: bool
    formula: float
    simulated: Simulated

    @property
    def agrees(self) -> bool:
        return abs(self.simulated.outage - self.formula) <= self.simulated.margin + AGREEMENT * self.formula


def _compared(scenario: Scenario, design: str, users: float, place_deg: list[float], trials: int) -> list[Comparison]:
    state, demand = market_state(scenario, design, users), demand_of(scenario)
    counted = simulate_market(scenario, design, users, place_deg, trials)
    place = places_of(scenario, full_resolution(scenario).places).of_demand
    cosines = points_at(demand.latitudes_deg, demand.longitudes_deg) @ points_at(*place_deg)
    is_near, covered = cosines >= math.cos(NEAR_KM / earth.EARTH_RADIUS_KM), state.covered_shares[place]
    calls = demand.shares * is_near * (covered if scenario.service == "calls" else covered > 0)
    nearby = calls @ np.nan_to_num(state.place_outages)[place] / max(calls.sum(), 1e-300)
    return [
        Comparison(users, False, state.mean_outage, counted.everywhere),
        Comparison(users, True, float(nearby), counted.nearby),
    ]


def comparisons(scenario: Scenario, design: str, trials: int | None = None) -> list[Comparison]:
    """Returns the formula and the simulation at loads round a design's capacity; nothing if that is 0."""
    at_capacity = market_state(scenario, design)
    if not at_capacity.users:
        return []
    if trials is None:
        talkers = talkers_by_place(scenario, at_capacity.users).sum() * at_capacity.covered_share
        trials = int(np.clip(_CALLS_DRAWN / talkers, _FEWEST_TRIALS, _MOST_TRIALS))
    loads = [factor * at_capacity.users for factor in _LOADS]
    found = gather(
        [partial(_compared, scenario, design, users, at_capacity.worst_place_deg, trials) for users in loads]
    )
    return [each for pair in found for each in pair]

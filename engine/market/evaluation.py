"""From a scenario to the subscribers that each design serves in its market."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from ..antennas.designs import antenna_of, pattern_fields
from ..arrays import FloatArray
from ..cache import stage
from ..capacity.worst_place import DEAD_OUTAGE
from ..demand import Demand, demand_of, nearest_town
from ..inputs.candidates import Candidate
from ..inputs.field_lists import LINK_FIELDS
from ..inputs.operating import prepared_line_up
from ..inputs.scenario import Scenario
from ..jobs import Slow
from ..orbit.constellation import Constellation, constellation_of, mean_overlap
from ..orbit.evaluation import orbit_result
from ..orbit.waits import Wait, weighted_wait
from .capacity import loaded_market
from .sampling import SIGHTING_FIELDS

GAP_UNDER = 0.999  # a covered share under this is a gap
_DAY_S = 86_400
_CURVE_LOADS = np.array([1 / 32, 1 / 8, 0.3, 0.6, 1, 1.05, 1.5, 2.2, 4])  # times the capacity
_AMPLE_DB = 200
_LONG_OVERLAP = 15  # satellites over a place


@dataclass(frozen=True)
class Place:
    """A point on the Earth, with the best-known town near it if there is one."""

    latitude_deg: float
    longitude_deg: float
    near: str | None


@dataclass(frozen=True)
class MarketResult:
    """One design's capacity in a market. The outages are those at that capacity."""

    users: float  # simultaneous calls or messages in the whole market: the offered traffic in erlangs
    subscribers: int  # or devices, if the service is messages
    messages_per_day: float | None  # from all the devices; None for calls
    limiting_place: Place | None  # where the outage is highest; None if nobody is ever covered
    mean_outage: float  # over all users, while they are covered
    peak_outage: float  # the highest at any place and moment, leaving out the worst 0.1% of the users' time
    covered_share: float  # of the users' time
    busiest_satellite_users: float  # the most that one satellite serves at any moment sampled
    sampling_error: float  # of `users`, relative: two standard errors
    zero_reason: str | None  # why there are no subscribers

    @property
    def has_gap(self) -> bool:
        return self.covered_share < GAP_UNDER

    @property
    def has_dead_spot(self) -> bool:
        """Whether most calls fail at some places and moments. With nobody served there is no spot to point at."""
        return self.subscribers > 0 and self.peak_outage > DEAD_OUTAGE


@dataclass(frozen=True)
class MarketEvaluation:
    """A market, its constellation, and the capacity of each design there."""

    scenario: Scenario = field(repr=False)  # as it was studied: in the real system
    demand: Demand
    constellation: Constellation
    wait: Wait | None  # for a satellite, over all the market's users; None if there is no gap
    designs: dict[str, MarketResult]
    candidates: dict[str, MarketResult]  # by name, hidden ones included

    def even_traffic_users(self, name: str) -> float | None:
        """Returns the users that even traffic over the market's land would promise for a design or a candidate."""
        candidates = {each.name: each for each in self.scenario.candidates if each.name not in self.designs}
        return self._even_traffic_users(candidates.get(name, name))

    def _even_traffic_users(self, design: str | Candidate) -> float | None:
        alone = self.scenario.alone(design)
        return even_traffic_users(alone, alone.designs[0])

    def to_dict(self) -> dict[str, Any]:
        """Returns what `beamcap market --json` prints."""
        described = {name: getattr(self.demand, name) for name in ("name", "source", "total", "land_km2", "zone_deg")}
        wait = self.wait and {name: None if math.isnan(each) else each for name, each in self.wait._asdict().items()}
        parts = vars(self) | {"demand": described, "wait": wait}
        plain: dict[str, Any] = TypeAdapter(Any).dump_python(parts, mode="json")
        plain["constellation"]["is_proposed"] = self.scenario.satellites is None
        results = *plain["designs"].values(), *plain["candidates"].values()
        designs: list[str | Candidate] = [*self.designs, *self.scenario.candidates]
        for design, result in zip(designs, results, strict=True):
            result["even_traffic_users"] = self._even_traffic_users(design)
        return plain


@dataclass(frozen=True)
class MarketState:
    """A market at one load, flat enough for the shared cache. Its arrays by place are in the order of `places_of`."""

    users: float
    judged_outage: float  # the highest of any place, leaving out the worst 5% of the users
    mean_outage: float
    peak_outage: float
    covered_share: float
    busiest_satellite_users: float
    sampling_error: float
    least_outage: float  # with no interference and ample power; found only if the capacity is 0
    place_outages: FloatArray  # NaN where no satellite ever comes
    covered_shares: FloatArray
    worst_place_deg: list[float]  # its latitude and longitude; empty if nobody is ever covered
    curve_users: FloatArray
    curve_outages: FloatArray  # the judged outage at each of those loads


def users_per_subscriber(scenario: Scenario) -> float:
    """Returns the erlangs that one subscriber offers, or one device if the service is messages."""
    if scenario.service == "calls":
        return scenario.erlangs_per_subscriber
    return scenario.messages_per_day * scenario.message_bits / (_DAY_S * scenario.bit_rate_bps)


def market_fields(design: str, *_: object) -> tuple[str, ...]:
    """Returns the fields behind a design's capacity in erlangs."""
    surroundings = "terminal_power", "environment", "shadow_spread_db", "diversity", "pointing_error_deg"
    return (*pattern_fields(design), *SIGHTING_FIELDS, *LINK_FIELDS, *surroundings, "carriers", "service")


def is_long(scenario: Scenario, *_: object) -> bool:
    return mean_overlap(scenario) > _LONG_OVERLAP or "world" in scenario.market


@stage(market_fields, Slow("Loading the constellation with the market", pool="orbit", is_long=is_long))
def _market_state(scenario: Scenario, design: str, users: float | None) -> MarketState:
    market = loaded_market(scenario, antenna_of(scenario, design))
    users = market.users if users is None else users
    curve_users = (market.users or market.saturation / 4) * _CURVE_LOADS
    return MarketState(
        users=users,
        judged_outage=market.judged_outage(users),
        mean_outage=market.mean_outage(users),
        peak_outage=float(market.peak_outages(users)[0]),
        covered_share=market.covered_share,
        busiest_satellite_users=market.busiest_satellite_users(users),
        sampling_error=market.sampling_error(),
        least_outage=0.0 if market.users else float(market.peak_outages(0, -_AMPLE_DB)[0]),
        place_outages=market.place_outages(users),
        covered_shares=market.covered_shares,
        worst_place_deg=list(market.limiting_place(users) or ()),
        curve_users=curve_users,
        curve_outages=np.array([market.judged_outage(each) for each in curve_users]),
    )


def market_state(scenario: Scenario, design: str, users: float | None = None) -> MarketState:
    """Returns the market under a design at a load of `users`, or at its capacity. The scenario is taken as it is."""
    constellation_of(scenario)  # these two refuse bad input before any job starts
    demand_of(scenario)
    return _market_state(scenario, design, users)


def _worst_place(scenario: Scenario, state: MarketState) -> Place | None:
    if not state.worst_place_deg:
        return None
    latitude_deg, longitude_deg = state.worst_place_deg
    return Place(latitude_deg, longitude_deg, nearest_town(latitude_deg, longitude_deg, scenario.market))


def _zero_reason(scenario: Scenario, state: MarketState) -> str:
    if not state.covered_share:
        return (
            "No satellite ever rises above the minimum elevation anywhere in the market. Try another inclination, a "
            "higher altitude or a lower minimum elevation."
        )
    if state.users:
        return "At the load that meets the outage target, the market offers less traffic than one subscriber does."
    missed = f"the outage is {state.judged_outage:.1%} against a target of {100 * scenario.outage_target:g}%"
    if state.least_outage > scenario.outage_target:
        return (
            f"Even with no interference, {missed}: the thermal Eb/N0 leaves too little margin for the power-control "
            "error. Try a higher thermal Eb/N0, a lower required SINR or better power control."
        )
    diversity = ", satellite diversity" if scenario.diversity == "off" else ""
    return (
        f"Even with no interference, {missed}: too many terminals are received too weakly. Try more terminal EIRP, "
        f"more gain, a lower altitude{diversity} or a lower required SINR."
    )


def market_result(scenario: Scenario, design: str) -> MarketResult:
    """Returns a design's capacity in the scenario as it is, which is not moved to the real system."""
    state = market_state(scenario, design)
    subscribers = math.floor(state.users / users_per_subscriber(scenario))
    return MarketResult(
        users=state.users,
        subscribers=subscribers,
        messages_per_day=subscribers * scenario.messages_per_day if scenario.service == "messages" else None,
        limiting_place=_worst_place(scenario, state),
        mean_outage=state.mean_outage,
        peak_outage=state.peak_outage,
        covered_share=state.covered_share,
        busiest_satellite_users=state.busiest_satellite_users,
        sampling_error=state.sampling_error,
        zero_reason=None if subscribers else _zero_reason(scenario, state),
    )


def market_wait(scenario: Scenario) -> Wait:
    """Returns how long the market's users wait for a satellite."""
    demand = demand_of(scenario)
    return weighted_wait(scenario, demand.latitudes_deg, demand.shares)


def even_traffic_users(scenario: Scenario, design: str) -> float | None:
    """Returns what the study of the orbit promises: its density, up to the market's latitudes, on the market's land.

    Messages are all sent while a satellite is in view, so they get that share of it. A file's bare points with no
    market have no area, and so no promise.
    """
    demand = demand_of(scenario)
    if not demand.cell_deg and not scenario.market:
        return None
    if not (covered_share := market_state(scenario, design).covered_share):
        return 0.0
    even = scenario.replace(served_latitude_deg=max(math.ceil(demand.zone_deg[1]), 10))
    if scenario.service == "calls":
        return orbit_result(even, design).users_per_1000_km2 * demand.land_km2 / 1000
    covered_km2 = demand.land_km2 * covered_share
    return orbit_result(even.replace(voice_activity=1), design).users_per_1000_km2 * covered_km2 / 1000


def evaluate_market(scenario: Scenario) -> MarketEvaluation:
    """Returns the subscribers that each design and candidate serves, with users where the scenario's demand has them.

    The scenario names a `market`, an imported `demand`, or both. It is first moved to the real system, as for
    `evaluate_orbit`, and flies the same constellation.

    Returns
    -------
    A `MarketEvaluation`, whose `designs` and `candidates` map names to a `MarketResult` each.

    Examples
    --------
    >>> found = evaluate_market(Scenario(market="Nepal", designs="tapered"))
    >>> found.constellation.satellites, found.designs["tapered"].has_gap
    (216, False)
    """
    scenario = prepared_line_up(scenario)
    designs = {design: market_result(scenario, design) for design in scenario.designs}
    candidates = {each.name: market_result(scenario.alone(each), each.design) for each in scenario.candidates}
    has_gap = any(each.has_gap for each in (*designs.values(), *candidates.values()))
    return MarketEvaluation(
        scenario=scenario,
        demand=demand_of(scenario),
        constellation=constellation_of(scenario),
        wait=market_wait(scenario) if has_gap else None,
        designs=designs,
        candidates=candidates,
    )

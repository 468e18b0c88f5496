"""The search for the cheapest system: an altitude, a minimum elevation, a constellation and an antenna.

A higher minimum elevation takes more satellites than coverage at a lower one needs, and each then needs a smaller
antenna. So each altitude has a ladder of elevations, with the smallest constellation for each, and is walked up and
down from the middle while the price stays near its lowest. The leading systems then have their rings explored.

Each system is a job of its own, which starts from its neighbour's antenna, and the walks run side by side. No job
sees the prices: they work at the default ones, and their answers are ranked afterwards. Only where the prices are far
from those do further jobs follow, at the prices rounded to a coarse scale.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..cache import Pending, Slow, attempt, inline, progress, stage
from ..demand import demand_of
from ..inputs.fields import InputError
from ..inputs.scenario import PRICE_FIELDS, WALKER_FIELDS, Scenario
from ..market.evaluation import GAP_UNDER
from ..market.places import places_of
from ..market.sampling import full_resolution
from ..market.sightings import covered_shares
from ..orbit.constellation import constellation_of
from ..orbit.smallest import smallest_constellations
from ..orbit.zone import Zone, market_zone
from .budget import EVALUATIONS, Budget
from .cheapest import CheapestAntenna, carried_over
from .evaluated import Evaluated
from .goal import Goal
from .history import History
from .market_judge import OverMarket
from .refinement import as_ring_design, as_scenario
from .reporting import as_design
from .requirements import Requirements
from .results import Design, DesignSearch, Record, satellite_price

_FIRST_ELEVATION_DEG = 25  # about where the default prices balance satellites against antennas
_WALKS_DEG = ((20, 15, 10), (30, 35, 40, 45))  # a step changes the satellites by about a third
_WORTH_WALKING_ON = 1.1  # times the lowest price so far; whole planes make the price rough by less
_LEADERS = {"quick": 1, "normal": 2, "thorough": 8}  # by effort: the systems whose rings are explored
_WORTH_SCREENING = 1.15  # times the fewest satellites; another inclination seldom makes up for more
_MORE_SATELLITES = 1.2  # on a second try; it raises the lowest elevation by about 3°
_EFFORT_ON_A_WALK = 0.25  # of the budget, for each system: it starts near its answer, and most do not win
_USERS_PER_DB = 0.05  # the share of them that it costs to make up a margin that falls short
_PRICE_SCALE = 8  # ratios between prices are rounded to its powers, so halving or doubling one starts no job
_EXPECTED_EVALUATIONS, _EXPECTED_JOBS_PER_ALTITUDE = 200, 4  # for the progress bar
_CHOSEN_FIELDS = ("cell_shape", "rings", "ring_aims_deg", "cell_sizing", "aperture_wavelengths")  # beside the orbit
_DEFAULT = Scenario()
_DEFAULT_PRICES = tuple(float(getattr(_DEFAULT, name)) for name in PRICE_FIELDS)
LABEL = "Searching for the cheapest system"

Prices = tuple[float, ...]  # in the order of `PRICE_FIELDS`


def _priced(scenario: Scenario, prices: Prices) -> Scenario:
    return scenario.trusting(**dict(zip(PRICE_FIELDS, prices, strict=True)))


def _price_at(prices: Prices, system: Design) -> float:
    return replace(system, scenario=_priced(system.scenario, prices)).price


def _rounded_prices(scenario: Scenario) -> Prices:
    """Returns prices that are the defaults times powers of the scale, in about the ratios of the scenario's."""
    ratios = [getattr(scenario, name) / default for name, default in zip(PRICE_FIELDS, _DEFAULT_PRICES, strict=True)]
    unit = sorted(ratios)[1] or max(ratios)
    rounded = [each and _PRICE_SCALE ** round(math.log(each / unit, _PRICE_SCALE)) for each in ratios]
    return tuple(float(each * default) for each, default in zip(rounded, _DEFAULT_PRICES, strict=True))


def in_orbit_at(scenario: Scenario, altitude_km: float, elevation_deg: float = _FIRST_ELEVATION_DEG) -> Scenario:
    """Returns the scenario at that altitude and minimum elevation, in the proposed constellation."""
    narrow = {"coverage_half_angle_deg": 1, **dict.fromkeys(WALKER_FIELDS)}  # within the limb from any altitude
    return scenario.replace(altitude_km=altitude_km, **narrow).with_min_elevation(elevation_deg)


def _constellations(scenario: Scenario, asked: Requirements, zone: Zone, at_least: int) -> list[Scenario]:
    """Returns the scenario in each constellation that serves the zone with about the fewest satellites."""
    wait_min = asked.wait_min if scenario.service == "messages" else None
    try:
        found = smallest_constellations(scenario, zone, asked.most_planes, wait_min, at_least)
    except InputError:
        return []
    most = _WORTH_SCREENING * found.best.constellation.satellites
    options = [each.constellation for each in sorted(found.options, key=lambda each: each.rank)]
    return [scenario.replace(**each.settings) for each in options if each.satellites <= most]


def _has_gap(scenario: Scenario) -> bool:
    resolution = full_resolution(scenario)
    return bool(places_of(scenario, resolution.places).shares @ covered_shares(scenario, resolution) < GAP_UNDER)


def _whole_zone(scenario: Scenario) -> Zone:
    """Returns the latitudes outside which so few users live that they make no gap."""
    demand, left_out = demand_of(scenario), (1 - GAP_UNDER) / 3
    ends = np.quantile(
        np.abs(demand.latitudes_deg), [left_out, 1 - left_out], weights=demand.people, method="inverted_cdf"
    )
    return Zone(math.floor(ends[0]), math.ceil(ends[1]))


def _estimated_price(history: History, asked: Requirements, neighbour: Scenario, scenario: Scenario) -> float:
    """Returns the price of a constellation with the neighbour's antenna, its area and beams scaled to the users."""
    goal = Goal.of(scenario, asked)
    design = as_scenario(goal, carried_over(neighbour, scenario))
    found = Evaluated(design, design.aperture_wavelengths, {1.0: history.assess(design, 1.0, is_full=False)})
    users = found.nominal.calls * math.exp(_USERS_PER_DB * min(found.least_margin_db(goal), 0))
    growth = (goal.users or 0) / max(users, 1e-9)
    beams, size_wavelengths = round(growth * design.cell_count), math.sqrt(growth) * design.aperture_wavelengths
    return constellation_of(scenario).satellites * satellite_price(scenario, beams, size_wavelengths)


def _likeliest(
    history: History, orbit: Scenario, asked: Requirements, neighbour: Scenario | None, at_least: int
) -> Scenario | None:
    """Returns the constellation that seems cheapest. For calls it has no gap, which can take a wider zone."""
    for zone in (market_zone(orbit), _whole_zone(orbit)):
        with history.budget.spending(0):
            options = _constellations(orbit, asked, zone, at_least)
        if neighbour:
            options.sort(key=partial(_estimated_price, history, asked, neighbour))
        with history.budget.spending(0):
            chosen = next((each for each in options if orbit.service == "messages" or not _has_gap(each)), None)
        if chosen or not options:
            return chosen
    return None


def _record(history: History, goal: Goal, best: Evaluated | None, is_finished: bool = True) -> Record:
    design = as_design(best, goal, history) if best else None
    return Record(DesignSearch(design, None, tried=history.tried, is_finished=is_finished).to_plain())


def _history(asked: Requirements, share_of_effort: float = 1) -> History:
    budget = Budget(asked.effort, _EXPECTED_EVALUATIONS)
    budget.limit = max(share_of_effort * budget.limit, EVALUATIONS["quick"])
    return History(OverMarket(), asked.size_tolerance, budget)


def _is_long(*_: object) -> bool:
    return True


@stage((), Slow(LABEL, pool="search", is_long=_is_long))
def _system_at(_: Scenario, orbit: Scenario, asked: Requirements, neighbour: Scenario | None) -> Record:
    """Finds a constellation and an antenna for the altitude and the minimum elevation of `orbit`.

    If no antenna holds, it tries more satellites, since a place that only the rim of one covers sets the peak outage.
    """
    if neighbour and neighbour.cell_count == 1:  # it has no rings to start from
        neighbour = None
    at_least = 1
    with inline():
        for _try in range(2):
            history = _history(asked, _EFFORT_ON_A_WALK)
            if not (scenario := _likeliest(history, orbit, asked, neighbour, at_least)):
                return Record(DesignSearch(None, None, obstacle="constellation" if at_least == 1 else None).to_plain())
            goal, start = Goal.of(scenario, asked), carried_over(neighbour, scenario) if neighbour else None
            if best := CheapestAntenna(history, goal, scenario, start).run(explores_rings=False):
                break
            at_least = math.ceil(_MORE_SATELLITES * constellation_of(scenario).satellites)
        return _record(history, goal, best)


@stage((), Slow(LABEL, pool="search", is_long=_is_long))
def _with_rings_explored(_: Scenario, system: Scenario, asked: Requirements, prices: Prices) -> Record:
    """Looks for a cheaper antenna in a system's constellation."""
    history, goal = _history(asked), Goal.of(system, asked)
    with inline():
        start = as_ring_design(system) if system.cell_count > 1 else None
        best = CheapestAntenna(history, goal, _priced(system, prices), start).run(explores_rings=True)
        return _record(history, goal, best, is_finished=not history.budget.ran_out)


class _Job(NamedTuple):
    stage: Callable[..., Record]
    scenario: Scenario
    argument: object


class SystemSearch:
    """Asks for the jobs of one question. In a request it is run again at every poll, and gets as far as they have."""

    def __init__(self, scenario: Scenario, asked: Requirements) -> None:
        # Jobs are shared by questions that differ only in the other altitudes, the prices or what the search chooses.
        self._asked, self._altitudes_km = asked.replace(altitudes_km=_DEFAULT.altitude_km), asked.altitudes_km
        unasked = {name: getattr(_DEFAULT, name) for name in (*PRICE_FIELDS, *_CHOSEN_FIELDS)}
        self._base = Goal.of(scenario, asked).scenario.replace(**unasked)
        self._prices = tuple(getattr(scenario, name) for name in PRICE_FIELDS)
        self._rounded_prices = _rounded_prices(scenario)
        self._done: dict[_Job, DesignSearch] = {}
        self._pending: dict[_Job, Pending] = {}

    def _ask(self, job: _Job) -> DesignSearch | None:
        """Returns a job's result, or None while it is on its way."""
        if job not in self._done and job not in self._pending:
            with progress.part(*self._steps):
                result = attempt(job.stage, job.scenario, job.scenario, self._asked, job.argument)
            if isinstance(result, Pending):
                self._pending[job] = result
            else:
                self._done[job] = DesignSearch.from_plain(result.plain)
                progress.offer(replace(self.so_far(), systems=()).to_json())
        return self._done.get(job)

    @property
    def _steps(self) -> tuple[int, int]:
        """The jobs that are done, and about how many there will be."""
        expected = _EXPECTED_JOBS_PER_ALTITUDE * len(self._altitudes_km) + _LEADERS[self._asked.effort]
        return len(self._done), max(expected, len(self._done) + 2)

    def _system(self, altitude_km: float, elevation_deg: float, neighbour: Design | None) -> DesignSearch | None:
        orbit = in_orbit_at(self._base, altitude_km, elevation_deg)
        return self._ask(_Job(_system_at, orbit, neighbour and neighbour.scenario))

    def _walk(
        self, altitude_km: float, elevations_deg: tuple[int, ...], first: Design | None, prices: Prices, lowest: float
    ) -> None:
        """Asks for one system after another, until one is well over `lowest`, the lowest price so far."""
        last = first
        for elevation_deg in elevations_deg:
            if not (found := self._system(altitude_km, elevation_deg, last)):
                return
            if found.best:
                last, price = found.best, _price_at(prices, found.best)
                if price > _WORTH_WALKING_ON * lowest:
                    return
                lowest = min(lowest, price)
            elif last or (found.obstacle == "constellation") == (elevation_deg > _FIRST_ELEVATION_DEG):
                return  # going on would only make harder what has failed: a constellation upwards, an antenna downwards

    def _explore(self, prices: Prices) -> None:
        """Asks for the walks, and once they have ended, for the leaders' rings."""
        middle_km = self._altitudes_km[(len(self._altitudes_km) - 1) // 2]
        if not (root := self._system(middle_km, _FIRST_ELEVATION_DEG, None)):
            return
        firsts = {
            km: root if km == middle_km else self._system(km, _FIRST_ELEVATION_DEG, root.best)
            for km in self._altitudes_km
        }
        for altitude_km, first in firsts.items():
            if first:
                lowest = min((_price_at(prices, each) for each in (root.best, first.best) if each), default=math.inf)
                for elevations_deg in _WALKS_DEG:
                    self._walk(altitude_km, elevations_deg, first.best, prices, lowest)
        if not self._pending:
            for leader in self._ranked(prices)[: _LEADERS[self._asked.effort]]:
                self._ask(_Job(_with_rings_explored, leader.scenario, prices))

    def _ranked(self, prices: Prices) -> list[Design]:
        """Returns the cheapest design found for each constellation, the cheapest first."""
        cheapest: dict[tuple[object, ...], Design] = {}
        for design in sorted((each.best for each in self._done.values() if each.best), key=partial(_price_at, prices)):
            cheapest.setdefault((design.scenario.altitude_km, design.satellites), design)
        return list(cheapest.values())

    def so_far(self) -> DesignSearch:
        """Returns the systems found so far at the scenario's prices, as an unfinished search."""
        systems = [replace(each, scenario=_priced(each.scenario, self._prices)) for each in self._ranked(self._prices)]
        tried = sum(each.tried for each in self._done.values())
        return DesignSearch(next(iter(systems), None), None, tried=tried, is_finished=False, systems=tuple(systems))

    def result(self) -> DesignSearch:
        """Returns the finished search. Without a system, its obstacle is "constellation" or is left to be found."""
        self._explore(_DEFAULT_PRICES)
        if not self._pending and self._rounded_prices != _DEFAULT_PRICES:
            self._explore(self._rounded_prices)
        if self._pending:
            (done, count), jobs = self._steps, self._pending.values()
            if not done and all(each.place for each in jobs):
                raise next(iter(jobs))  # it tells the place in the queue
            fraction = min((done + sum(each.fraction for each in jobs)) / count, 0.99)
            raise Pending(LABEL, fraction, best_so_far=self.so_far().to_json(), pool="search")
        has_none = all(each.obstacle == "constellation" for each in self._done.values())
        is_finished = all(each.is_finished for each in self._done.values())
        return replace(self.so_far(), is_finished=is_finished, obstacle="constellation" if has_none else None)

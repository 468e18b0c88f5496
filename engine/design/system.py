"""The search for the cheapest system: an altitude, a minimum elevation, a constellation and an antenna.

A higher minimum elevation takes more satellites than coverage at a lower one needs, and each then needs a smaller
antenna. So each altitude has a ladder of elevations, with a constellation for each, and is walked down from the
middle while the price falls, or else up. Rival constellations are then tried in the leader's orbit, and a step lower if
none smaller has been found. The leaders' antennas are searched again with their rings free. That better antenna screens
rivals better, so a few more follow.

Each system is a job of its own, which starts from its neighbour's antenna, and the walks run side by side. No job
sees the prices: they work at the default ones, and their answers are ranked afterwards. Only where the prices are far
from those do further jobs follow, at the prices rounded to a coarse scale.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

from ..cache import stage
from ..inputs.field_lists import PRICE_FIELDS, WALKER_FIELDS
from ..inputs.scenario import Scenario
from ..jobs import Pending, Slow, attempt, inline, progress
from ..orbit.constellation import notation_of
from .budget import Budget
from .cheapest import CheapestAntenna, carried_over
from .goal import Goal
from .history import History
from .market_judge import OverMarket
from .refinement import as_ring_design
from .reporting import as_design
from .requirements import Requirements
from .results import Design, DesignSearch, Record, satellite_price
from .screening import likeliest

_FIRST_ELEVATION_DEG = 25  # about where the default prices balance satellites against antennas
_WALKS_DEG = ((20, 15, 10), (30, 35, 40, 45))  # a step changes the satellites by about a third
_LADDER_DEG = (*_WALKS_DEG[0], _FIRST_ELEVATION_DEG, *_WALKS_DEG[1])
_QUICK_WALKS_DEG = ((15,), (35, 45))  # every other step
_RIVALS = {"quick": 0, "normal": 2, "thorough": 4}  # in each of two rounds, by effort
_IN_DEPTH = {"quick": 0, "normal": 1, "thorough": 6}  # systems, by effort
_MORE_SATELLITES = 1.2  # on a second try; it raises the lowest elevation by about 3°
_HOPELESS = 1.3  # times the price one step up; beyond it, a wider footprint needs too many beams to search
_LEAST_ON_A_WALK = 80  # evaluations: enough to tune one split and confirm it
_EFFORT_ON_A_WALK = 0.2  # of the budget, for each system: it starts near its answer, and most do not win
_PRICE_SCALE = 8  # ratios between prices are rounded to its powers, so halving or doubling one starts no job
_EXPECTED_EVALUATIONS, _EXPECTED_JOBS_PER_ALTITUDE = 200, 4  # for the progress bar
_CHOSEN_FIELDS = ("cell_shape", "rings", "ring_aims_deg", "cell_sizing", "aperture_wavelengths")  # beside the orbit
_DEFAULT = Scenario()
_DEFAULT_PRICES = tuple(float(getattr(_DEFAULT, name)) for name in PRICE_FIELDS)
LABEL = "Searching for the cheapest system"

Prices = tuple[float, ...]  # in the order of `PRICE_FIELDS`


def _priced(scenario: Scenario, prices: Prices) -> Scenario:
    return scenario.trusting(**dict(zip(PRICE_FIELDS, prices, strict=True)))


def _price_of(system: Scenario) -> float:
    return (system.satellites or 0) * satellite_price(system, system.cell_count, system.aperture_wavelengths)


def _price_at(prices: Prices, system: Design) -> float:
    return _price_of(_priced(system.scenario, prices))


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


def _history(asked: Requirements, is_in_depth: bool) -> History:
    budget = Budget(asked.effort, _EXPECTED_EVALUATIONS)
    if not is_in_depth:
        budget.limit = max(_EFFORT_ON_A_WALK * budget.limit, _LEAST_ON_A_WALK)
    return History(OverMarket(), asked.size_tolerance, budget)


def _is_long(*_: object) -> bool:
    return True


@stage((), Slow(LABEL, pool="search", is_long=_is_long))
def _system_at(_: Scenario, orbit: Scenario, asked: Requirements, neighbour: Scenario | None) -> Record:
    """Finds a constellation and an antenna for the altitude and the minimum elevation of `orbit`.

    If no antenna holds in the likeliest constellation, it tries once more, with more satellites.
    """
    history, at_least = _history(asked, is_in_depth=False), 1
    start = neighbour if neighbour and neighbour.cell_count > 1 else None  # one beam has no rings to start from
    is_downwards = start and start.min_elevation_deg > orbit.min_elevation_deg + 1
    most_price = _HOPELESS * _price_of(start) if start and is_downwards else math.inf
    allowance = history.budget.limit
    with inline():
        for tries in (1, 2):
            history.budget.limit = history.budget.spent + allowance
            screened = next(iter(likeliest(history, orbit, asked, start, at_least)), None)
            if not screened and tries == 1:
                return Record(DesignSearch(None, None, obstacle="constellation").to_plain())
            if not screened or screened.estimated_price > most_price:
                break
            scenario, goal = screened.scenario, Goal.of(screened.scenario, asked)
            antenna = CheapestAntenna(history, goal, scenario, carried_over(start, scenario) if start else None)
            if found := antenna.run(explores_rings=False):
                return Record(DesignSearch(as_design(found, goal, history), None, tried=history.tried).to_plain())
            at_least = math.ceil(_MORE_SATELLITES * (scenario.satellites or 0))
    return Record(DesignSearch(None, None, tried=history.tried).to_plain())


@stage((), Slow(LABEL, pool="search", is_long=_is_long))
def _rival_of(
    _: Scenario, system: Scenario, asked: Requirements, rank: int, tried: tuple[str, ...], lower: Scenario | None
) -> Record:
    """Finds an antenna for one of the next likeliest constellations in a system's orbit, as screening is rough.

    `tried` has the notations of those that already have one. With an orbit at a `lower` minimum elevation, the rivals
    are the smaller constellations there.
    """
    history, best = _history(asked, is_in_depth=False), None
    with inline():
        screened = (each.scenario for each in likeliest(history, lower or system, asked, system))
        rivals = [each for each in screened if notation_of(each) not in tried]
        if lower:
            rivals = [each for each in rivals if (each.satellites or 0) < (system.satellites or 0)]
        for scenario in rivals[rank : rank + 1]:
            goal, start = Goal.of(scenario, asked), carried_over(system, scenario) if lower else as_ring_design(system)
            if found := CheapestAntenna(history, goal, scenario, start).run(explores_rings=False):
                best = as_design(found, goal, history)
    return Record(DesignSearch(best, None, tried=history.tried).to_plain())


@stage((), Slow(LABEL, pool="search", is_long=_is_long))
def _system_in_depth(_: Scenario, system: Scenario, asked: Requirements, prices: Prices) -> Record:
    """Looks for a cheaper antenna in a system's constellation, with its rings free."""
    history, goal = _history(asked, is_in_depth=True), Goal.of(system, asked)
    start = as_ring_design(system) if system.cell_count > 1 else None
    with inline():
        found = CheapestAntenna(history, goal, _priced(system, prices), start).run(explores_rings=True)
        best = as_design(found, goal, history) if found else None
    return Record(DesignSearch(best, None, tried=history.tried, is_finished=not history.budget.ran_out).to_plain())


class _Job(NamedTuple):
    stage: Callable[..., Record]
    scenario: Scenario
    arguments: tuple[object, ...]  # those after the question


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
                result = attempt(job.stage, job.scenario, job.scenario, self._asked, *job.arguments)
            if isinstance(result, Pending):
                self._pending[job] = result
            else:
                self._done[job] = DesignSearch.from_plain(result.plain)
                progress.offer(replace(self.so_far(), systems=()).to_json())
        return self._done.get(job)

    @property
    def _steps(self) -> tuple[int, int]:
        """The jobs that are done, and about how many there will be."""
        effort = self._asked.effort
        expected = _EXPECTED_JOBS_PER_ALTITUDE * len(self._altitudes_km) + 2 * _RIVALS[effort] + _IN_DEPTH[effort]
        return len(self._done), max(expected, len(self._done) + 2)

    def _system(self, altitude_km: float, elevation_deg: float, neighbour: Design | None) -> DesignSearch | None:
        orbit = in_orbit_at(self._base, altitude_km, elevation_deg)
        return self._ask(_Job(_system_at, orbit, (neighbour.scenario if neighbour else None,)))

    def _walk(self, altitude_km: float, elevations_deg: tuple[int, ...], first: Design | None, prices: Prices) -> bool:
        """Asks for one system after another for as long as they get cheaper. Returns whether it ended with none so."""
        last = first
        for elevation_deg in elevations_deg:
            if not (found := self._system(altitude_km, elevation_deg, last)):
                return False
            if found.best:
                if last and _price_at(prices, found.best) > _price_at(prices, last):
                    break
                last = found.best
            elif last or (found.obstacle == "constellation") == (elevation_deg > _FIRST_ELEVATION_DEG):
                break  # going on would only make harder what has failed: a constellation upwards, an antenna downwards
        return last is first

    def _explore(self, prices: Prices) -> None:
        """Asks for the walks, then for the leader's rivals, and then for the leaders in depth."""
        middle_km = self._altitudes_km[(len(self._altitudes_km) - 1) // 2]
        if not (root := self._system(middle_km, _FIRST_ELEVATION_DEG, None)):
            return
        downwards, upwards = _QUICK_WALKS_DEG if self._asked.effort == "quick" else _WALKS_DEG
        for altitude_km in self._altitudes_km:
            first = root if altitude_km == middle_km else self._system(altitude_km, _FIRST_ELEVATION_DEG, root.best)
            if first and self._walk(altitude_km, downwards, first.best, prices):
                self._walk(altitude_km, upwards, first.best, prices)
        self._challenge(prices)
        if not self._pending:
            for leader in self._ranked(prices)[: _IN_DEPTH[self._asked.effort]]:
                self._ask(_Job(_system_in_depth, leader.scenario, (prices,)))
        self._challenge(prices)

    def _challenge(self, prices: Prices) -> None:
        """Asks for the leader's likeliest rivals among the constellations that have no antenna yet."""
        ranked = [each.scenario for each in self._ranked(prices)]
        if self._pending or not ranked or (leader := ranked[0]).cell_count == 1:
            return
        at_its_altitude = [each for each in ranked if each.altitude_km == leader.altitude_km]
        tried = tuple(map(notation_of, at_its_altitude))
        orbits: list[Scenario | None] = [None]  # None stands for the leader's own
        # A walk that fails with its likeliest constellation goes on to much larger ones, and can skip the cheapest.
        is_smallest = leader.satellites == min(each.satellites or 0 for each in at_its_altitude)
        lower_deg = [each for each in _LADDER_DEG if each < round(leader.min_elevation_deg)]
        if is_smallest and lower_deg:
            orbits.append(in_orbit_at(self._base, leader.altitude_km, max(lower_deg)))
        for lower, rank in product(orbits, range(_RIVALS[self._asked.effort])):
            self._ask(_Job(_rival_of, leader, (rank, tried, lower)))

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

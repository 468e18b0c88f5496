"""Local search for an array's cells and gain floor. For each, the optimiser of `antennas/` chooses the weights."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..antennas.designs import antenna_of
from ..antennas.optimised import OPTIMISED, flattest_beams
from ..capacity.budget import headroom_db
from ..inputs.scenario import HEXAGON_COUNTS, Scenario, clipped
from ..studies.resizing import path_loss_rise_db, suited
from . import splits
from .evaluated import Evaluated
from .goal import ELEMENT_COUNTS, SIZINGS, Goal
from .history import History
from .line_search import compass_search
from .requirements import array_wavelengths

_FIRST_HEADROOM_DB = 1.0  # of a clear user on the floor: the reserve against a dead spot
_FLOORS_DB = (-9, 1)  # a first floor outside these leaves too little room, and the target moves instead
_MOST_RISE_ERROR_DB = 2.0  # a target further from the path loss wastes gain at one end of the footprint
_LAYOUTS_TRIED = (6, 30)  # by one search: the fewest and the most
_LAYOUTS_BY_SIZE = 60_000  # layouts × beams × elements, as the cost of their syntheses goes


def _first_sizing(scenario: Scenario) -> str:
    """Returns the cell sizing to start from. With one colour the outer cells hear the neighbours, so are made small."""
    return "ground_area" if scenario.reuse == 1 else "solid_angle"


def with_first_floor(scenario: Scenario, min_gain_dbi: float | None) -> Scenario:
    """Returns the scenario with a gain floor at about what the link needs, as far as so many beams can give that.

    The floor is measured from the gain target, which changes only if it is far from that gain or from the path loss.
    """
    usual_dbi = suited(scenario).nadir_gain_dbi
    wanted_dbi = float(np.clip(_FIRST_HEADROOM_DB - headroom_db(scenario, 0, 1), usual_dbi - 8, usual_dbi + 1))
    if min_gain_dbi is not None:
        wanted_dbi = max(wanted_dbi, min_gain_dbi + 1)
    rise_db = path_loss_rise_db(scenario)
    is_near = _FLOORS_DB[0] <= wanted_dbi - scenario.nadir_gain_dbi <= _FLOORS_DB[1]
    if not is_near or abs(scenario.edge_gain_dbi - scenario.nadir_gain_dbi - rise_db) > _MOST_RISE_ERROR_DB:
        nadir_dbi = clipped("nadir_gain_dbi", round(wanted_dbi + 4), scenario)
        edge_dbi = clipped("edge_gain_dbi", round(nadir_dbi + rise_db, 1), scenario)
        scenario = scenario.replace(nadir_gain_dbi=nadir_dbi, edge_gain_dbi=edge_dbi)
    return scenario.replace(min_margin_db=clipped("min_margin_db", round(wanted_dbi - scenario.nadir_gain_dbi)))


def synthesis_cost(beams: int, elements: int, fold: int) -> float:
    """Returns what optimising weights takes from the budget. With `fold` turns of symmetry, beams share the work."""
    return float(1.5 + beams * elements / (25 * fold**0.65))


def _cost_of(scenario: Scenario) -> float:
    counts = [] if scenario.has_hexagons else [count for count in scenario.rings if count > 1]
    return synthesis_cost(scenario.cell_count, scenario.array_elements, fold=math.gcd(6, *counts))


def evaluate_array(history: History, scenario: Scenario) -> Evaluated:
    """Optimises the scenario's weights and evaluates them, with its gain floor lowered to one that can be met."""
    is_known = any(each.scenario == scenario for each in history.designs(scenario.cell_count))
    with history.budget.spending(0 if is_known else _cost_of(scenario)):
        highest_db = math.floor(10 * flattest_beams(scenario).margin_db) / 10
        scenario = scenario.replace(min_margin_db=clipped("min_margin_db", min(scenario.min_margin_db, highest_db)))
        antenna_of(scenario, OPTIMISED.name)
    return history.evaluate(scenario)


def allowed_elements(goal: Goal) -> list[int]:
    """Returns the numbers of elements that fit the goal's size limit, in rising order."""
    return [count for count in ELEMENT_COUNTS if array_wavelengths(goal.scenario, count) <= goal.size_limit_wavelengths]


class ArraySearch:
    """Looks for the most users from one number of beams and of elements, and stops once it meets `goal.users`."""

    def __init__(self, history: History, goal: Goal, beams: int, elements: int) -> None:
        self._history, self._goal, self._beams, self._elements = history, goal, beams, elements
        self._most_users = goal.for_most_users()
        self._tried: dict[Scenario, Evaluated] = {}  # by the scenario that was asked for

    @property
    def _has_enough(self) -> bool:
        return bool(self._goal.users) and any(each.meets(self._goal) for each in self._tried.values())

    def _may_try(self, scenario: Scenario) -> bool:
        """Returns whether a design is worth its cost. The first always is, so that there is one."""
        return not self._tried or (not self._has_enough and self._history.budget.allows_more(_cost_of(scenario)))

    def _objective(self, scenario: Scenario) -> float:
        if scenario not in self._tried:
            if not self._may_try(scenario):
                return -math.inf
            self._tried[scenario] = evaluate_array(self._history, scenario)
        return self._tried[scenario].objective(self._most_users)

    @property
    def _leaders(self) -> list[Scenario]:
        return sorted(self._tried, key=lambda each: -self._objective(each))

    def _seeds(self, ring_splits: Sequence[splits.Rings]) -> Iterator[Scenario]:
        """Yields the layout that did best on another array, then `ring_splits`, then hexagons."""
        base = self._goal.scenario.replace(array_elements=self._elements)
        searched = (each for each in self._history.designs(self._beams) if each.is_searched)
        if best := max(searched, key=lambda each: each.objective(self._most_users), default=None):
            yield best.scenario.replace(array_elements=self._elements)
        layouts = [base.replace(cell_shape="sectors", rings=each, ring_aims_deg=()) for each in ring_splits]
        if self._beams in HEXAGON_COUNTS:
            layouts.append(base.replace(cell_shape="hexagons", hexagons=self._beams))
        for layout in layouts:
            yield with_first_floor(layout.replace(cell_sizing=_first_sizing(base)), self._goal.min_gain_dbi)

    def _neighbours(self, scenario: Scenario) -> Iterator[Scenario]:
        if self._history.tolerance:  # a larger array has sharper edges, which a change of size moves off the rim
            smaller = [count for count in ELEMENT_COUNTS if count < scenario.array_elements]
            yield from (scenario.replace(array_elements=count) for count in smaller[-1:])
        yield from (scenario.replace(cell_sizing=sizing) for sizing in SIZINGS)
        if not scenario.has_hexagons and self._beams > 1:
            yield from (scenario.replace(rings=rings) for rings in splits.neighbours(scenario.rings))

    def _tune_floor(self, first_step_db: float, last_step_db: float) -> None:
        leader = self._tried[self._leaders[0]].scenario

        def objective(floor_db: float) -> float:
            return self._objective(leader.replace(min_margin_db=clipped("min_margin_db", round(floor_db, 1))))

        compass_search(objective, leader.min_margin_db, first_step_db, last_step_db)

    def _shrink_until_it_holds(self) -> None:
        """Takes ever smaller arrays, while the leader fails only away from its nominal size and that helps."""
        for elements in reversed([count for count in ELEMENT_COUNTS if count < self._elements]):
            leader = self._leaders[0]
            design = self._tried[leader]
            if design.least_margin_db(self._goal) >= 0 or design.margins_db(self._goal)[0].min() < 0:
                return
            if self._objective(leader.replace(array_elements=elements)) <= self._objective(leader):
                return

    def run_on(self, layout: Scenario) -> Evaluated:
        """Returns the best design found on one layout, whose cells stay as they are."""
        self._objective(with_first_floor(layout.replace(array_elements=self._elements), self._goal.min_gain_dbi))
        self._shrink_until_it_holds()
        self._tune_floor(first_step_db=1.6, last_step_db=1.6)
        return self._tried[self._leaders[0]]

    def run(self, ring_splits: Sequence[splits.Rings], is_quick: bool) -> None:
        """Starts from `ring_splits`, the likeliest first. A quick run tries only one layout."""
        first, *others = self._seeds(ring_splits)
        for seed in [first] if is_quick else [first, *others]:
            self._objective(seed)
        self._shrink_until_it_holds()
        self._tune_floor(first_step_db=1.6, last_step_db=1.6)
        if is_quick:
            return
        most = len(self._tried) + int(np.clip(_LAYOUTS_BY_SIZE / (self._beams * self._elements), *_LAYOUTS_TRIED))
        while len(self._tried) < most and not self._has_enough:
            leaders = self._leaders[:2]
            at_best_floor = (each.replace(min_margin_db=leaders[0].min_margin_db) for each in leaders)
            neighbours = (each for leader in at_best_floor for each in self._neighbours(leader))
            untried = next((each for each in neighbours if each not in self._tried and self._may_try(each)), None)
            if not untried:
                break
            self._objective(untried)
        self._tune_floor(first_step_db=0.8, last_step_db=0.2)

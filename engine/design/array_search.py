"""Arrays: the size, the cells and the gain floor, with the optimiser choosing the weights of each."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..antennas.optimised import flattest_beams
from ..capacity.budget import headroom_db
from ..inputs.scenario import HEXAGON_COUNTS, Scenario, clipped
from ..studies.resizing import path_loss_rise_db, suited
from . import splits
from .evaluated import Evaluated
from .history import History, objective_of
from .line_search import compass_search
from .requirements import APERTURES, ELEMENT_COUNTS, SIZINGS, Goal, array_wavelengths
from .ring_search import RingSearch

_FIRST_HEADROOM_DB = 1.0  # of a clear user on the floor
_FLOORS_DB = (-9, 1)  # a first floor outside these leaves too little room, and the target moves instead
_MOST_RISE_ERROR_DB = 2.0
_AS_TAPERED = 1.35  # a tapered aperture must be this much wider than an array to do as well
_RUNS = (6, 30)  # layouts that one search tries
_WORK = 60_000  # runs × beams × elements


def _first_sizing(scenario: Scenario) -> str:
    """With one colour the outer beams hear the neighbours, so their cells should be small on the ground."""
    return "ground_area" if scenario.reuse == 1 else "solid_angle"


def _with_first_floor(scenario: Scenario) -> Scenario:
    """A floor at about the gain that the link needs, as far as so many beams can give that or make use of it.

    The floor is measured from the gain target, which changes only if it is far from that gain or from the path loss.
    """
    usual_dbi = suited(scenario).nadir_gain_dbi
    wanted_dbi = float(np.clip(_FIRST_HEADROOM_DB - headroom_db(scenario, 0, 1), usual_dbi - 8, usual_dbi + 1))
    rise_db = path_loss_rise_db(scenario)
    is_near = _FLOORS_DB[0] <= wanted_dbi - scenario.nadir_gain_dbi <= _FLOORS_DB[1]
    if not is_near or abs(scenario.edge_gain_dbi - scenario.nadir_gain_dbi - rise_db) > _MOST_RISE_ERROR_DB:
        nadir_dbi = clipped("nadir_gain_dbi", round(wanted_dbi + 4))
        edge_dbi = clipped("edge_gain_dbi", round(nadir_dbi + rise_db, 1))
        scenario = scenario.replace(nadir_gain_dbi=nadir_dbi, edge_gain_dbi=edge_dbi)
    return scenario.replace(min_margin_db=clipped("min_margin_db", round(wanted_dbi - scenario.nadir_gain_dbi)))


class ArraySearch:
    """For the most users from one number of beams and of elements. It stops once it has `goal.users`."""

    def __init__(self, history: History, goal: Goal, beams: int, elements: int) -> None:
        self._history, self._goal, self._beams, self._elements = history, goal, beams, elements
        self._plain = goal.for_most_users()
        self._tried: dict[Scenario, Evaluated] = {}  # by the scenario that was asked for

    def _objective(self, scenario: Scenario) -> float:
        if scenario not in self._tried:
            if self._has_enough:
                return -math.inf
            with self._history.one_step():
                highest_db = math.floor(10 * flattest_beams(scenario).margin_db) / 10
            floor_db = clipped("min_margin_db", min(scenario.min_margin_db, highest_db))  # one that can be met
            self._tried[scenario] = self._history.evaluate(scenario.replace(min_margin_db=floor_db))
        return objective_of(self._plain, self._tried[scenario])

    @property
    def _has_enough(self) -> bool:
        return bool(self._goal.users) and any(self._history.meets(self._goal, each) for each in self._tried.values())

    @property
    def _leaders(self) -> list[Scenario]:
        return sorted(self._tried, key=lambda each: -self._objective(each))

    def _seeds(self) -> Iterator[Scenario]:
        """The layout that did best on another array, then those that suit a tapered aperture."""
        base = self._goal.scenario.replace(array_elements=self._elements)
        alike = [each for each in self._history.of(self._beams) if each.design == "optimised" and each.is_searched]
        if best := max(alike, key=lambda each: objective_of(self._plain, each), default=None):
            yield best.scenario.replace(array_elements=self._elements)
        in_rings = self._tapered_splits() if base.reuse == 1 else []
        layouts = [base.replace(cell_shape="sectors", rings=each, ring_aims_deg=()) for each in in_rings]
        if self._beams in HEXAGON_COUNTS:
            layouts.append(base.replace(cell_shape="hexagons", hexagons=self._beams))
        for layout in layouts:
            yield _with_first_floor(layout.replace(cell_sizing=_first_sizing(base)))

    def _tapered_splits(self) -> list[splits.Rings]:
        if self._beams == 1:
            return [(1,)]
        size = APERTURES.clipped(_AS_TAPERED * array_wavelengths(self._goal.scenario, self._elements))
        goal = replace(self._plain, scenario=self._plain.scenario.alone("tapered"), size_limit_wavelengths=size)
        search = RingSearch(self._history, goal, self._beams)
        search.seed()
        search.climb(seeds=2)
        return [each.rings for each in search.leaders[:2]]

    def _near(self, scenario: Scenario) -> Iterator[Scenario]:
        yield from (scenario.replace(cell_sizing=sizing) for sizing in SIZINGS)
        if not scenario.has_hexagons and self._beams > 1:
            yield from (scenario.replace(rings=rings) for rings in splits.neighbours(scenario.rings))

    def _tune_floor(self, step_db: float, last_step_db: float) -> None:
        leader = self._tried[self._leaders[0]].scenario

        def objective(floor_db: float) -> float:
            return self._objective(leader.replace(min_margin_db=clipped("min_margin_db", round(floor_db, 1))))

        compass_search(objective, leader.min_margin_db, step_db, last_step_db)

    def run(self, is_quick: bool) -> None:
        for seed in self._seeds():
            self._objective(seed)
            if is_quick or self._has_enough:
                break
        self._tune_floor(1.6, 1.6)
        if is_quick:
            return
        runs = len(self._tried) + int(np.clip(_WORK / (self._beams * self._elements), *_RUNS))
        while len(self._tried) < runs and not self._has_enough:
            first, *_ = leaders = self._leaders[:2]
            near = (each for one in leaders for each in self._near(one.replace(min_margin_db=first.min_margin_db)))
            if not (untried := next((each for each in near if each not in self._tried), None)):
                break
            self._objective(untried)
        self._tune_floor(0.8, 0.2)


def allowed_elements(goal: Goal) -> list[int]:
    return [count for count in ELEMENT_COUNTS if array_wavelengths(goal.scenario, count) <= goal.size_limit_wavelengths]


def search_arrays(history: History, goal: Goal, beams: int, is_quick: bool) -> None:
    """On the largest array allowed: it can do all that a smaller one can."""
    ArraySearch(history, goal, beams, allowed_elements(goal)[-1]).run(is_quick)


def shrink_array(history: History, goal: Goal, beams: int) -> None:
    """For a number of users that so many beams are known to carry."""
    for elements in reversed(allowed_elements(goal)):
        best = history.best(goal, beams)
        if best and elements < best.scenario.array_elements:
            ArraySearch(history, goal, beams, elements).run(is_quick=False)
            if history.best(goal, beams) == best:
                return

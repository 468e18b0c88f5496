"""The search among tapered beams in rings."""

import math
from dataclasses import replace
from typing import NamedTuple

from ...inputs.scenario import HEXAGON_COUNTS
from .. import splits
from ..aperture_search import best_aperture_near, search_apertures
from ..evaluated import Evaluated
from ..goal import Goal
from ..history import History
from ..judge_model import JudgeModel, PlateauModel
from ..margins import RESERVE_DB
from ..refinement import as_ring_design, as_scenario, polish, refine
from ..ring_design import RingDesign, first_guess
from ..ring_search import SIZE_PER_USERS, RingSearch
from ..tuning import Correction, Tuner
from .base import QUICK_OVER_FULL, Family, conventional_layout, one_beam
from .hexagons import Hexagons

_SURROGATE_ERROR = 0.02  # in the objective: a split that seems this far behind may still be ahead
_CORRECTED_ERROR = 0.007  # of its users, once the judge has corrected it at about as many beams
_ERROR_IN_ORBIT = 0.03  # the same, where the judge has a model of its own that may favour other splits
_CAUTION_DB, _COST_OF_CAUTION = 0.5, 0.06  # the most that tuning for a judge keeps in hand, and what that can cost
# In the users, for which a judge's preferred constraints are given up. Five beams on a strong link gain 2% so.
_CLEAR_GAIN = 0.015
_NEAR_MISS = 0.002  # of the peak outage over its limit: within the error of the surrogate, where that outage is flat
_FEW_BEAMS = 32  # up to here a split is tuned so quickly that every seed is worth trying
_SIMILAR_COUNT = 1.45  # a factor in the number of beams, within which a good split is a good start


class _Breadth(NamedTuple):
    climbs: int  # from so many of the best seeds
    expansions: int  # leaders whose every neighbour is tried
    least_refined: int  # leaders that are evaluated, which also gives the runners-up
    most_refined: int


_QUICK = _Breadth(climbs=1, expansions=0, least_refined=1, most_refined=1)


def _is_held_back(found: Evaluated, goal: Goal, incumbent: float, enough: float) -> bool:
    """Returns whether a design may win, or carry `enough` users per cell, once it uses up the margin that it has left.

    Tuning on a judge's own model keeps a few tenths of a dB in hand, which cost many users where the link is weak.
    """
    if goal.users or not found.meets(goal) or found.size_wavelengths >= goal.most_wavelengths:
        return False
    may_do = enough == math.inf or (1 - _COST_OF_CAUTION) * enough < found.lowest_users < enough
    may_win = found.objective(goal) + _COST_OF_CAUTION > incumbent
    return may_do and may_win and found.least_margin_db(goal) < _CAUTION_DB


def _is_on_the_plateau(design: Evaluated, goal: Goal) -> bool:
    """Returns whether the limit binds where the peak outage hardly moves, which the surrogate cannot resolve."""
    is_at_limit = goal.worst_place - design.highest_peak_outage < _NEAR_MISS
    return is_at_limit and abs(goal.worst_place - goal.scenario.shadow_probability) < _NEAR_MISS


class Rings(Family):
    """Tapered beams in rings. The splits are explored on the surrogate, and only the leaders reach the judge."""

    def __init__(self, history: History) -> None:
        super().__init__(history)
        self._searches: dict[tuple[Goal, int], RingSearch] = {}
        self._refined: dict[tuple[Goal, splits.Rings], Evaluated] = {}
        self._users_factors: dict[int, float] = {}  # by beams: the judge's users over the surrogate's

    def _breadth(self, goal: Goal, beams: int, is_quick: bool) -> _Breadth:
        if is_quick or self.history.budget.effort == "quick":
            return _QUICK
        if self.history.budget.effort == "thorough":
            return _Breadth(climbs=6, expansions=20, least_refined=5, most_refined=8)
        if self.history.judge.has_own_models:  # each leader is tuned again, on a model that is far dearer
            return _Breadth(climbs=2, expansions=3, least_refined=2, most_refined=2 if goal.users else 3)
        if self.history.judge.tunes_on_itself:  # every split is dear
            return _Breadth(climbs=1 if goal.users else 2, expansions=1, least_refined=2, most_refined=3)
        if beams <= _FEW_BEAMS and goal.users:
            return _Breadth(climbs=2, expansions=3, least_refined=3, most_refined=4)
        if beams <= _FEW_BEAMS:
            return _Breadth(climbs=4, expansions=10, least_refined=4, most_refined=6)
        if goal.users:  # the search for enough beams has explored these splits already
            return _Breadth(climbs=0, expansions=0, least_refined=1, most_refined=2)
        return _Breadth(climbs=2, expansions=3, least_refined=2, most_refined=3)

    def _users_factor(self, beams: int) -> float:
        nearest = min(self._users_factors, key=lambda count: abs(math.log(count / beams)), default=None)
        return self._users_factors[nearest] if nearest else 1

    def _seeded(self, goal: Goal, beams: int) -> RingSearch:
        """Returns the search for this goal and count. A new one starts from the leaders of the most similar one."""
        if (goal, beams) not in self._searches:
            count, other = min(
                ((count, other) for (_, count), other in reversed(self._searches.items())),
                key=lambda pair: abs(math.log(pair[0] / beams)),
                default=(math.inf, None),
            )
            search = RingSearch(self.history, goal, beams, Correction(self._users_factor(beams) if goal.users else 1))
            if other and 1 / _SIMILAR_COUNT < count / beams < _SIMILAR_COUNT:
                search.seed_from(other.leaders[: 3 if count == beams else 1])
            if beams < _FEW_BEAMS / 2:
                search.seed()
            elif not search.leaders or abs(count / beams - 1) > 0.1:
                search.seed(1 if search.is_crowded else 3)
                if search.is_crowded:
                    search.seed_one_more_ring()
            self._searches[goal, beams] = search
        return self._searches[goal, beams]

    def first_look(self, goal: Goal, beams: int) -> None:
        search = RingSearch(self.history, goal.for_most_users(), beams)
        search.seed(1)
        self.history.evaluate(as_scenario(goal, search.leaders[0]))

    def leading_splits(self, goal: Goal, beams: int) -> list[RingDesign]:
        """Returns the splits that carry most users on the surrogate, the best first, without evaluating any."""
        search = self._seeded(goal.for_most_users(), beams)
        if beams <= _FEW_BEAMS:
            search.climb(starts=1)
        return search.leaders

    def estimate(self, goal: Goal, beams: int) -> float:
        if beams == 1:
            return super().estimate(goal, beams)
        leader = self.leading_splits(goal, beams)[0]
        if (goal.for_most_users(), leader.rings) in self._refined:
            return self.found_users(goal, beams)
        keeps_limits = leader.margin_db > -self._seeded(goal.for_most_users(), beams).tuner.model.near_enough_db
        estimated = self._users_factor(beams) * leader.users if keeps_limits else 0
        return max(estimated, self.found_users(goal, beams))

    def find_feasible(self, goal: Goal, beams: int) -> None:
        """Widens the search on the surrogate step by step, and evaluates as soon as the users seem within reach."""
        if beams == 1:
            self.search(goal, beams)
            return
        most_users, needed = goal.for_most_users(), goal.needed_per_cell(beams) or 0
        search = self._seeded(most_users, beams)
        error = _ERROR_IN_ORBIT if self.history.judge.has_own_models else _CORRECTED_ERROR
        # What a step can still gain, as a share of the users, shrinks as the splits get finer.
        steps = (0, 0, 0.0), (1, 0, min(2 / beams, 1 - QUICK_OVER_FULL)), (1, 2, min(0.4 / beams, 1 - QUICK_OVER_FULL))
        for climbs, expansions, most_gain in steps:
            if self.history.best(goal, beams):
                return
            if self.estimate(goal, beams) >= (1 - most_gain - error) * needed:
                search.climb(climbs)
                search.explore(expansions)
                for leader in search.leaders[:2]:
                    is_close = self._users_factor(beams) * leader.users >= (1 - error) * needed
                    if is_close and not self.history.best(goal, beams):
                        self._refine(most_users, search, leader, enough=needed)

    def search(self, goal: Goal, beams: int, is_quick: bool = False) -> None:
        if beams == 1:
            search_apertures(self.history, goal, [one_beam(goal)], is_quick)
            return
        search, breadth = self._seeded(goal, beams), self._breadth(goal, beams, is_quick)
        if breadth.expansions and not goal.users:
            search.seed()
        search.climb(breadth.climbs)
        search.explore(breadth.expansions)
        first, *others = search.leaders[: breadth.most_refined]
        self._refine(goal, search, first)
        for place, leader in enumerate(others, 1):
            is_contender = leader.objective > first.objective - _SURROGATE_ERROR * search.objective_scale
            if (place < breadth.least_refined or is_contender) and self.history.budget.allows_more():
                self._refine(goal, search, leader)
        if not self.history.judge.tunes_on_itself:
            self._shrink_near_misses(goal, beams, at_most=min(breadth.least_refined, 2))
        if breadth is _QUICK:
            return
        best = self.history.best(goal, beams)
        if best and goal.counts_whole_users and best.is_searched and best.scenario.ring_aims_deg:
            self._polish(goal, best)
        if beams in HEXAGON_COUNTS:
            Hexagons(self.history).search(goal, beams)

    def _polish(self, goal: Goal, best: Evaluated) -> None:
        """Tunes the best design once more on the judge itself, where the surrogate's error still costs something."""
        history = self.history
        if not goal.users and _is_on_the_plateau(best, goal):
            tuner = Tuner(PlateauModel(history.judge, goal), goal, history.tolerance, history.budget)
            refine(history, tuner, as_ring_design(best.scenario))
        # A smaller aperture gains a few tenths of a per cent, which is lost in any tolerance.
        elif goal.users and (
            history.budget.effort == "thorough" or (not history.tolerance and best.beams <= _FEW_BEAMS)
        ):
            model = JudgeModel(history.judge, goal, is_full=True)
            polish(history, Tuner(model, goal, history.tolerance, history.budget), best)

    def _judges_tuners(self, goal: Goal, start: RingDesign) -> list[Tuner]:
        models = self.history.judge.tuning_models(goal, start)
        return [Tuner(each, goal, self.history.tolerance, self.history.budget) for each in models]

    def _tuned_for_judge(
        self, tuners: list[Tuner], start: RingDesign, incumbent: float, may_be_freer: bool
    ) -> tuple[Tuner, RingDesign]:
        """Tunes a design on the judge's preferred model, and then on a freer one if that gains clearly."""
        tuner, *freer_tuners = tuners
        cautious = Correction(1 - tuner.model.least_gain / 2, margins_db=-tuner.model.near_enough_db)
        tuned = tuner.tuned(start, incumbent, cautious)
        bar = max(tuned.objective, incumbent) + _CLEAR_GAIN * (SIZE_PER_USERS if tuner.goal.users else 1)
        if may_be_freer and tuned.margin_db < RESERVE_DB:
            for freer in freer_tuners:
                if self.history.budget.allows_more() and (other := freer.tuned(tuned, bar, cautious)).objective > bar:
                    return freer, other
        return tuner, tuned

    def _start_for_judge(self, goal: Goal, leader: RingDesign) -> RingDesign:
        """Returns where to start a split on the judge's own model: at the most similar design tuned on it, if any."""
        alike = [each for each in self._refined.values() if len(each.scenario.rings) == len(leader.rings)]
        beams = sum(leader.rings)
        near = min(alike, key=lambda each: (each.scenario.rings != leader.rings, abs(each.beams - beams)), default=None)
        if near and near.meets(goal.for_most_users()) and 1 / _SIMILAR_COUNT < near.beams / beams < _SIMILAR_COUNT:
            return first_guess(goal, leader.rings, as_ring_design(near.scenario))
        return leader

    def _evaluated_near(
        self, goal: Goal, search: RingSearch, design: RingDesign, incumbent: float = -math.inf, enough: float = math.inf
    ) -> Evaluated:
        """Returns the best design that the judge accepts near one tuned on the surrogate, or else the nearest."""
        start = self._start_for_judge(goal, design) if design.has_free_aims else design
        if not (tuners := self._judges_tuners(goal, start)):
            return refine(self.history, search.tuner, design, incumbent, enough)
        tuner, tuned = self._tuned_for_judge(tuners, start, incumbent, may_be_freer=enough == math.inf)
        # The judge's own model has no error to correct, so the first design that meets the goal will do.
        found = refine(self.history, tuner, tuned, incumbent, enough=0)
        if -RESERVE_DB < found.least_margin_db(goal) < 0:
            # The judge gives only the least margin of all places, whose corners can stall the linear steps.
            return best_aperture_near(self.history, goal, found.scenario, first_step=-0.03, last_step=0.007)
        if _is_held_back(found, goal, incumbent, enough):
            return best_aperture_near(self.history, goal, found.scenario, first_step=0.02, last_step=0.005)
        return found

    def _refined_for(self, goal: Goal, beams: int) -> list[Evaluated]:
        return [each for (other, _), each in self._refined.items() if other == goal and each.beams == beams]

    def _refine(self, goal: Goal, search: RingSearch, leader: RingDesign, enough: float = math.inf) -> None:
        """Has the judge evaluate a leader, and learns from that how far the surrogate is out."""
        beams = sum(leader.rings)
        if (goal, leader.rings) in self._refined:
            return
        earlier = self._refined_for(goal, beams)
        incumbent = max((each.objective(goal) for each in earlier), default=-math.inf)
        found = self._evaluated_near(goal, search, leader, incumbent, enough)
        self._refined[goal, leader.rings] = found
        if not goal.users and not earlier and min(found.lowest_users, leader.users) >= 1:
            self._users_factors[beams] = found.lowest_users / leader.users

    def _shrink_near_misses(self, goal: Goal, beams: int, at_most: int) -> None:
        """Shrinks the aperture of designs that just miss the outage limit.

        The outage is flat there, so the linear model cannot.
        """

        def objective_without_penalty(design: Evaluated) -> float:
            return goal.objective(beams, design.lowest_users, design.size_wavelengths)

        refined = self._refined_for(goal, beams)
        misses = [each for each in refined if 0 < each.highest_peak_outage - goal.worst_place < _NEAR_MISS]
        for miss in sorted(misses, key=objective_without_penalty, reverse=True)[:at_most]:
            incumbent = max(each.objective(goal) for each in self.history.designs(beams))
            if objective_without_penalty(miss) > incumbent + _SURROGATE_ERROR:
                best_aperture_near(self.history, goal, miss.scenario, first_step=-0.04, last_step=0.004)

    def restore_feasibility(self, goal: Goal, design: Evaluated) -> None:
        if design.scenario.has_hexagons or design.beams == 1:
            super().restore_feasibility(goal, design)
            return
        start = as_ring_design(design.scenario)
        tuner, *_ = self._judges_tuners(goal, start) or [RingSearch(self.history, goal, design.beams).tuner]
        refine(self.history, tuner, start, enough=0, is_full=True)

    def conventional(self, goal: Goal, beams: int) -> Evaluated | None:
        if beams == 1:
            return None
        search, layout = RingSearch(self.history, goal, beams), conventional_layout(goal, beams)
        start = replace(
            as_ring_design(layout), aperture_wavelengths=first_guess(goal, layout.rings).aperture_wavelengths
        )
        tuned = search.tuner.tuned(start, correction=Correction(self._users_factor(beams)))
        found = self._evaluated_near(goal, search, tuned)
        if self.history.judge.tunes_on_itself and found.least_margin_db(goal) < 0:
            # A market's peak outage is too rough for the slopes to lead a long way.
            return best_aperture_near(self.history, goal, found.scenario, first_step=-0.08, last_step=0.02)
        return found

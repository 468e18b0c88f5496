"""One question from start to finish: the bound, the search, the baselines and, if it fails, the reason."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ..antennas.designs import kind_of
from ..inputs.operating import prepared
from ..inputs.scenario import Scenario
from .bounds import Refusal, refusal_of
from .budget import Budget
from .evaluated import Evaluated
from .families import Family, Rings, family_for
from .goal import Goal, users_per_unit
from .history import History
from .judges import Judge, SatelliteAlone
from .market_judge import OverMarket
from .obstacles import find_obstacle
from .orbit_judge import InConstellation
from .questions import FIRST_BEAMS, confirmed_best, most_from_size, smallest_for_users
from .reporting import as_design, runners_up
from .requirements import Requirements
from .results import BeamsPoint, Design, DesignSearch

_EXPECTED_PER_BEAM, _EXPECTED_OTHERWISE = 5.0, 300.0  # evaluations, for the progress bar
_FAR_SHORT = 0.75  # of the users: dropping a tolerance does not make up more than this


def judge_for(asked: Requirements) -> Judge:
    """Returns a new judge for the question's model."""
    judges = SatelliteAlone(), InConstellation(is_density=asked.question == "density"), OverMarket()
    return next(each for each in judges if each.model is asked.model)


def own_designs(scenario: Scenario, goal: Goal) -> list[Scenario]:
    """Returns the controls' design of the kind that is sought, and then any other of that kind in the scenario."""

    def is_sought(design: str) -> bool:
        return kind_of(design).size_field == kind_of(goal.scenario.designs[0]).size_field

    alone = [scenario.alone(each) for each in scenario.designs if is_sought(each)]
    alone += [scenario.alone(each) for each in scenario.candidates if is_sought(each.design)]
    trimmed = [prepared(each).replace(ring_gain=each.ring_gain) for each in alone if each.is_limited]
    return list(dict.fromkeys([goal.scenario, *map(prepared, alone), *trimmed]))


class _Outcome(NamedTuple):
    family: Family  # whose history holds the design
    goal: Goal  # that it meets; for a size, the users in it are known only after the search
    best: Evaluated


class SearchRun:
    """Answers one question. `on_offer` is given the best so far whenever that may have changed."""

    def __init__(self, scenario: Scenario, asked: Requirements, on_offer: Callable[[DesignSearch], None]) -> None:
        self._scenario, self._asked, self._on_offer = scenario, asked, on_offer
        self._goal, self._beams, self._judge = Goal.of(scenario, asked), asked.beams, judge_for(asked)
        expected = _EXPECTED_PER_BEAM * asked.beams if asked.beams else _EXPECTED_OTHERWISE
        is_dear = asked.is_in_orbit or asked.is_in_market or self._goal.is_array
        self._budget = Budget(asked.effort, 3 * expected if is_dear else expected)
        self._history = History(self._judge, asked.size_tolerance, self._budget, self._offer)
        self._offered: Evaluated | None = None
        self._curve: list[BeamsPoint] = []

    def _offer(self, history: History) -> None:
        best = history.best(self._goal, self._beams)
        shown = best or history.nearest(self._goal, self._beams)
        if shown and shown is not self._offered and (shown.is_searched or not self._offered):
            self._offered = shown
            design = as_design(shown, self._goal, history, is_estimate=True)
            so_far = DesignSearch(None, None, tried=history.tried, is_finished=False)
            self._on_offer(replace(so_far, best=design) if best else replace(so_far, nearest=design))

    def _first_beams(self, overlap: float = 1, most: int = FIRST_BEAMS) -> int:
        """Returns a number of beams for a first look: up to `overlap` times those that would fill the footprint."""
        wanted = self._beams or min(max(overlap * self._goal.filling_beams, 3), most)
        return min(self._goal.beam_counts, key=lambda count: abs(count - wanted))

    def _take_first_look(self, family: Family) -> None:
        """Offers a first estimate. In orbit even one evaluation takes a while, so the satellite alone gives it."""
        if self._asked.is_in_orbit and isinstance(family, Rings):
            family = Rings(History(SatelliteAlone(), 0, self._budget, self._offer))
        family.first_look(self._goal, self._first_beams())

    def _search(self, family: Family) -> _Outcome | None:
        goal = self._goal
        for own in own_designs(self._scenario, goal):
            beams = family.history.evaluate(own, is_users_own=True).beams
            # A quick evaluation can be too low, and so let a worse design win. In orbit it can only be too high.
            if self._beams in (None, beams) and not self._asked.is_in_orbit:
                family.history.confirm(own, goal)
        if self._beams:
            family.search(goal, self._beams)
        elif goal.users:
            smallest_for_users(family, goal)
        else:
            goal, self._curve = most_from_size(family, goal)
        best = confirmed_best(family, goal, self._beams)
        return _Outcome(family, goal, best) if best else None

    def _reported(self, found: Evaluated | None, is_baseline: bool = False) -> Design | None:
        """Returns a design with its figures over the tolerance that was asked for, whichever search found it."""
        if not found:
            return None
        history = self._history
        if is_baseline:
            found = history.as_baseline(history.evaluate(found.scenario))
        else:
            found = history.confirm(found.scenario, self._goal)
        return as_design(found, self._goal, history)

    def _common(self, family: Family) -> DesignSearch:
        """Returns what every result has, whether or not it has an answer."""
        current = self._reported(self._history.evaluate(self._goal.scenario, is_users_own=True), is_baseline=True)
        tried = self._history.tried + (0 if family.history is self._history else family.history.tried)
        each = users_per_unit(self._scenario, self._asked)
        by_beams = tuple(point._replace(users_total=int(point.users_total / each)) for point in self._curve)
        return DesignSearch(None, current, tried=tried, by_beams=by_beams)

    def _answered(self, outcome: _Outcome) -> DesignSearch:
        family, goal, best = outcome
        is_finished = not self._budget.ran_out
        conventional = family.conventional(self._goal.for_most_users(), best.beams)
        if self._goal.users and conventional and conventional.meets(goal):  # then its best size is its smallest
            smallest = family.conventional(goal, best.beams)
            conventional = smallest if smallest and smallest.meets(goal) else conventional
        # It, or a runner-up once confirmed, may turn out better after all.
        others = runners_up(family.history, goal, best, conventional)
        winner = confirmed_best(family, goal, self._beams) or best
        others = [each for each in (best, *others) if each.scenario != winner.scenario]
        return replace(
            self._common(family),
            best=self._reported(winner),
            runners_up=tuple(filter(None, map(self._reported, others))),
            conventional=self._reported(conventional, is_baseline=True),
            is_finished=is_finished,
        )

    def _refused(self, family: Family, refusal: Refusal) -> DesignSearch:
        """Returns the result for a hopeless question. One quick search still shows what the limits do allow."""
        self._history.evaluate(self._goal.scenario, is_users_own=True)
        if not self._goal.is_array:
            possible = replace(self._goal, users=None, min_gain_dbi=None)
            family.search(possible, self._first_beams(overlap=4, most=2 * FIRST_BEAMS), is_quick=True)
        nearest = self._reported(self._history.nearest(self._goal, self._beams))
        obstacle = refusal.ceiling.requirement
        return replace(self._common(family), nearest=nearest, obstacle=obstacle, **refusal._asdict())

    def _at_nominal_size(self) -> _Outcome | None:
        """Searches again with no tolerance, unless there was none or the users are far out of reach."""
        goal, most = self._goal, self._history.best(self._goal.for_most_users())
        is_far_short = most and most.is_searched and most.total(goal) < _FAR_SHORT * (goal.users or 0)
        if not self._history.tolerance or (is_far_short and not goal.is_array):
            return None
        history = History(self._judge, 0, self._budget)
        for design in self._history.designs():
            history.adopt(design)
        family = family_for(goal, history)
        if goal.is_array and self._budget.ran_out:  # even one more array would take too long
            best = confirmed_best(family, goal, self._beams)
            return _Outcome(family, goal, best) if best else None
        return self._search(family)

    def _unanswered(self, family: Family, nominal: _Outcome | None) -> DesignSearch:
        """Says what stands in the way. `nominal` is a design that would do with no tolerance."""
        goal = self._goal
        obstacle, eased = ("tolerance", nominal.best) if nominal else find_obstacle(family, goal, self._beams)
        if best := confirmed_best(family, goal, self._beams):  # easing a limit can chance on a design that keeps it
            return self._answered(_Outcome(family, goal, best))
        is_finished, nearest = not self._budget.ran_out, self._reported(self._history.nearest(goal, self._beams))
        is_overloaded = nearest and nearest.users_total and goal.users and obstacle in ("users", "max_size_m", "both")
        return replace(
            self._common(family),
            nearest=nearest,
            obstacle=obstacle,
            eased=self._reported(eased),
            is_finished=is_finished,
            fullest_place=nearest.limited_near if nearest and is_overloaded else None,
        )

    def result(self) -> DesignSearch:
        family = family_for(self._goal, self._history)
        if refusal := refusal_of(self._goal, self._asked):
            return self._refused(family, refusal)
        self._take_first_look(family)
        if outcome := self._search(family):
            return self._answered(outcome)
        nominal = self._at_nominal_size()
        if nominal and self._asked.tolerance is None:
            return self._answered(nominal)
        return self._unanswered(family, nominal)

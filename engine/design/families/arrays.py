"""The search among arrays."""

from collections.abc import Sequence
from dataclasses import replace

from ...antennas.tapered import TAPERED
from .. import splits
from ..array_search import ArraySearch, allowed_elements, synthesis_cost
from ..evaluated import Evaluated
from ..goal import Goal, filling_wavelengths
from ..history import History
from ..requirements import array_wavelengths
from ..ring_design import RingDesign
from .base import QUICK_OVER_FULL, Family, conventional_layout
from .rings import Rings

_AS_TAPERED = 1.35  # a tapered aperture must be this much wider than an array to do as well


class Arrays(Family):
    """Optimised beams from an array. Each design is dear, so tapered rings suggest its cells and its users."""

    def __init__(self, history: History) -> None:
        super().__init__(history)
        # Its history stays empty, since only the surrogate is asked.
        self._tapered = Rings(History(history.judge, history.tolerance, history.budget))
        self._users_factor = 1.0  # an array's users over the tapered estimate

    def _elements(self, goal: Goal, beams: int) -> int:
        """Returns the largest array allowed, which at its nominal size can do all that a smaller one can.

        Over a tolerance, one much larger than its beams need only has sharper edges to lose.
        """
        allowed = allowed_elements(goal)
        if not self.history.tolerance:
            return allowed[-1]
        filling = filling_wavelengths(goal.scenario, beams)
        return next((each for each in allowed if array_wavelengths(goal.scenario, each) >= 0.85 * filling), allowed[-1])

    def _needs_symmetry(self, goal: Goal, beams: int) -> bool:
        """Returns whether a layout without the lattice's symmetry would take too much of the budget."""
        return synthesis_cost(beams, self._elements(goal, beams), fold=1) > self.history.budget.limit / 6

    def beam_counts(self, goal: Goal) -> Sequence[int]:
        return [each for each in goal.beam_counts if each % 6 <= 1 or not self._needs_symmetry(goal, each)]

    def _tapered_leaders(self, goal: Goal, beams: int) -> list[RingDesign]:
        size = _AS_TAPERED * array_wavelengths(goal.scenario, self._elements(goal, beams))
        scenario = goal.scenario.alone(TAPERED.name).replace(reuse=1)
        like_it = replace(
            goal, scenario=scenario, size_limit_wavelengths=max(size, 1), min_gain_dbi=None, is_array=False
        )
        return self._tapered.leading_splits(like_it, beams)

    def _splits(self, goal: Goal, beams: int) -> list[splits.Rings]:
        if goal.scenario.reuse > 1:
            return []
        if beams == 1:
            return [(1,)]
        leaders = [each.rings for each in self._tapered_leaders(goal, beams)[:2]]
        if self._needs_symmetry(goal, beams):
            leaders = [splits.with_sixfold_symmetry(each) or each for each in leaders]
        return list(dict.fromkeys(leaders))

    def estimate(self, goal: Goal, beams: int) -> float:
        if self._has_searched(beams) or goal.scenario.reuse > 1 or beams == 1:
            return super().estimate(goal, beams)
        return self._users_factor * max(self._tapered_leaders(goal, beams)[0].users, 0)

    def search(self, goal: Goal, beams: int, is_quick: bool = False) -> None:
        search = ArraySearch(self.history, goal, beams, self._elements(goal, beams))
        search.run(self._splits(goal, beams), is_quick or self.history.budget.effort == "quick")
        if goal.scenario.reuse == 1 and beams > 1 and (found := self.found_users(goal, beams)):
            self._users_factor = found / max(self._tapered_leaders(goal, beams)[0].users, 1)

    def find_feasible(self, goal: Goal, beams: int) -> None:
        for is_quick in (True, False):
            is_near = self.estimate(goal, beams) >= QUICK_OVER_FULL * (goal.needed_per_cell(beams) or 0)
            if is_near and not self.history.best(goal, beams) and (is_quick or self.may_afford(goal, beams)):
                self.search(goal, beams, is_quick)

    def may_afford(self, goal: Goal, beams: int) -> bool:
        fold = 6 if beams % 6 <= 1 else 1
        return self.history.budget.allows_more(synthesis_cost(beams, self._elements(goal, beams), fold))

    def shrink(self, goal: Goal, beams: int) -> None:
        for elements in reversed(allowed_elements(goal)):
            best = self.history.best(goal, beams)
            if best and elements < best.scenario.array_elements and self.may_afford(goal, beams):
                ArraySearch(self.history, goal, beams, elements).run(self._splits(goal, beams), is_quick=False)
                if self.history.best(goal, beams) is best:
                    return

    def conventional(self, goal: Goal, beams: int) -> Evaluated | None:
        if beams == 1 or not self.may_afford(goal, beams):
            return None
        search = ArraySearch(self.history, goal, beams, self._elements(goal, beams))
        return search.run_on(conventional_layout(goal, beams))

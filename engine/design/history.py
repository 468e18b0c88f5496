"""Every design that a search has evaluated. Only these can be its answer, and only once confirmed in full."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ..antennas.designs import antenna_of
from ..inputs.scenario import Scenario
from .budget import Budget
from .evaluated import Evaluated, inner_size_factors, size_factors
from .goal import Goal
from .judges import Assessment, Judge
from .requirements import NEAR_THE_MOST


class History:
    """The designs evaluated by one judge over one tolerance. `on_change` is called after each."""

    def __init__(
        self, judge: Judge, tolerance: float, budget: Budget, on_change: Callable[["History"], None] = lambda _: None
    ) -> None:
        self.judge, self.tolerance, self.budget, self._on_change = judge, tolerance, budget, on_change
        self._designs: dict[Scenario, Evaluated] = {}
        self.tried = 0  # designs, whether estimated or evaluated

    def assess(self, scenario: Scenario, size_factor: float, is_full: bool) -> Assessment:
        """Has the judge evaluate a design at one size, at the cost of the budget, and keeps no record of it."""
        with self.budget.spending(self.judge.cost(scenario, is_full)):
            return self.judge.assess(scenario, size_factor, is_full)

    def _record(self, design: Evaluated) -> Evaluated:
        self._designs[design.scenario] = design
        self._on_change(self)
        return design

    def evaluate(self, scenario: Scenario, is_users_own: bool = False) -> Evaluated:
        """Evaluates a design quickly at its nominal size and at both ends of the tolerance, unless that is done."""
        if scenario in self._designs:
            return self._designs[scenario]
        self.tried += 1
        by_size = {each: self.assess(scenario, each, is_full=False) for each in size_factors(self.tolerance)}
        size_wavelengths = antenna_of(scenario, scenario.designs[0]).extent_wavelengths or 0
        return self._record(Evaluated(scenario, size_wavelengths, by_size, is_searched=not is_users_own))

    def adopt(self, design: Evaluated) -> None:
        """Takes over a design from a history with a tolerance, at its nominal size only and at no cost."""
        self._designs[design.scenario] = replace(design, by_size={1.0: design.nominal})

    def confirm(self, scenario: Scenario, goal: Goal) -> Evaluated:
        """Evaluates a design in full: at its nominal size, at both ends of the tolerance, and between them."""
        design = self.evaluate(scenario)
        if design.is_confirmed:
            return design
        design = self._in_full(design, [*design.by_size, *inner_size_factors(self.tolerance)])
        design = self._in_full(design, design.hidden_worst_sizes(goal))
        return self._record(replace(design, is_confirmed=True))

    def as_baseline(self, design: Evaluated) -> Evaluated:
        """Returns a design that is only compared with, evaluated in full at its nominal size."""
        design = self._designs[design.scenario]
        return design if design.is_confirmed else self._in_full(design, [1.0])

    def _in_full(self, design: Evaluated, size_factors: Iterable[float]) -> Evaluated:
        assessed = {each: self.assess(design.scenario, each, is_full=True) for each in size_factors}
        return replace(design, by_size={**design.by_size, **assessed})

    def designs(self, beams: int | None = None) -> list[Evaluated]:
        """Returns the designs with so many beams, or all, in the order in which they were first evaluated."""
        return [each for each in self._designs.values() if beams in (None, each.beams)]

    def ranked(self, goal: Goal, beams: int | None = None) -> list[Evaluated]:
        """Returns the designs that meet the goal, the best first."""
        meeting = [each for each in self.designs(beams) if each.meets(goal)]
        if goal.users:
            return sorted(meeting, key=lambda each: (each.beams, each.size_wavelengths, -each.lowest_users))
        return sorted(
            meeting, key=lambda each: (-each.total(goal), each.beams, -each.lowest_users, each.size_wavelengths)
        )

    def best(self, goal: Goal, beams: int | None = None) -> Evaluated | None:
        return next(iter(self.ranked(goal, beams)), None)

    def nearest(self, goal: Goal, beams: int | None = None) -> Evaluated | None:
        """Returns the fewest beams near the most users within the goal's limits, or else the least peak outage."""
        if most := self.best(goal.for_most_users(), beams):
            return most if beams else self.best(replace(goal, users=NEAR_THE_MOST * most.total(goal)))
        small = [each for each in self.designs(beams) if each.size_wavelengths <= goal.size_limit_wavelengths]

        def distance(design: Evaluated) -> tuple[float, ...]:
            excess_outage = max(round(design.highest_peak_outage, 3), goal.worst_place)
            return design.lowest_users < 1, design.is_near_cliff, excess_outage, -design.least_margin_db(goal)

        return min(small, key=distance, default=None)

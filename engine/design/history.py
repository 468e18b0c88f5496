"""Every design that a search has judged in full. Only these can be its answer."""

import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import replace

from ..cache import progress
from ..inputs.scenario import Scenario
from .evaluated import Evaluated
from .requirements import Goal

Judge = Callable[[Scenario], Evaluated]
_FAILED = -100.0  # under any objective


class History:
    """`expected_work` paces the progress, in estimated splits; `on_evaluated` hears of each new design."""

    def __init__(
        self, judge: Judge, expected_work: float, on_evaluated: Callable[["History"], None] = lambda _: None
    ) -> None:
        self._evaluated: dict[Scenario, Evaluated] = {}
        self._work, self._expected_work, self._on_evaluated = 0.0, expected_work, on_evaluated
        self.tried, self._judge = 0, judge

    @property
    def evaluated(self) -> list[Evaluated]:
        return list(self._evaluated.values())

    @property
    def _thousandths(self) -> int:
        """Of the way. A search cannot know its length, so this only nears the end."""
        return int(990 * (1 - math.exp(-2 * self._work / self._expected_work)))

    def one_step(self) -> AbstractContextManager[None]:
        """Inside, work that reports its own progress can be stopped, but does not move the search's."""
        return progress.part(self._thousandths, 1000)

    def count_estimated(self) -> None:
        self.tried, self._work = self.tried + 1, self._work + 1
        progress.report(self._thousandths / 1000)

    def evaluate(self, scenario: Scenario, is_users_own: bool = False) -> Evaluated:
        if scenario not in self._evaluated:
            with self.one_step():
                self._evaluated[scenario] = replace(self._judge(scenario), is_searched=not is_users_own)
            self.tried, self._work = self.tried + 1, self._work + 4
            self._on_evaluated(self)
        return self._evaluated[scenario]

    def meets(self, goal: Goal, evaluated: Evaluated) -> bool:
        """The user's own design counts even near a cliff, so that the answer is never worse than it."""
        is_safe = not evaluated.is_near_cliff or not evaluated.is_searched
        is_small = evaluated.size_wavelengths <= goal.size_limit_wavelengths
        return (
            is_safe
            and is_small
            and evaluated.worst_place_outage <= goal.worst_place
            and evaluated.users_total >= (goal.users or 1)
        )

    def of(self, beams: int | None) -> Iterable[Evaluated]:
        return (each for each in self._evaluated.values() if beams in (None, each.beams))

    def ranked(self, goal: Goal, beams: int | None = None) -> list[Evaluated]:
        """Those that meet the goal, the best first."""
        meeting = [each for each in self.of(beams) if self.meets(goal, each)]
        if goal.users:
            return sorted(meeting, key=lambda each: (each.beams, each.size_wavelengths, -each.users))
        return sorted(meeting, key=lambda each: (-each.users_total, each.beams, -each.users, each.size_wavelengths))

    def best(self, goal: Goal, beams: int | None = None) -> Evaluated | None:
        return next(iter(self.ranked(goal, beams)), None)

    def nearest(self, goal: Goal, beams: int | None = None) -> Evaluated | None:
        """To a goal that none meets: the most users that meet the rest of it, or else the best worst place."""
        small = [each for each in self.of(beams) if each.size_wavelengths <= goal.size_limit_wavelengths]

        def distance(evaluated: Evaluated) -> tuple[float, ...]:
            return (
                evaluated.users < 1,
                evaluated.is_near_cliff,
                round(evaluated.worst_place_outage, 3),
                -evaluated.margin_db(goal.worst_place),
            )

        return self.best(goal.for_most_users(), beams) or min(small, key=distance, default=None)


def objective_of(goal: Goal, evaluated: Evaluated) -> float:
    """A worst place that falls short is behind every one that does not. With no users, a stronger one is nearer."""
    margin_db = evaluated.margin_db(goal.worst_place)
    if margin_db < 0:
        return _FAILED + margin_db
    return (
        goal.objective(evaluated.beams, evaluated.users, evaluated.size_wavelengths)
        + (evaluated.users < 1) * 1e-3 * margin_db
    )

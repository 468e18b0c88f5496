"""Every design that a search has judged in full. Only these can be its answer."""

import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import replace

from ..cache import progress
from ..inputs.scenario import Scenario
from .requirements import Goal
from .trials import Trial, judged

_FAILED = -100.0  # under any merit


class Ledger:
    """`expected_work` paces the progress, in screened splits; `on_trial` hears of each new design."""

    def __init__(self, expected_work: float, on_trial: Callable[["Ledger"], None] = lambda _: None) -> None:
        self._trials: dict[Scenario, Trial] = {}
        self._work, self._expected_work, self._on_trial = 0.0, expected_work, on_trial
        self.tried = 0

    @property
    def trials(self) -> list[Trial]:
        return list(self._trials.values())

    @property
    def _thousandths(self) -> int:
        """Of the way. A search cannot know its length, so this only nears the end."""
        return int(990 * (1 - math.exp(-2 * self._work / self._expected_work)))

    def one_step(self) -> AbstractContextManager[None]:
        """Inside, work that reports its own progress can be stopped, but does not move the search's."""
        return progress.part(self._thousandths, 1000)

    def count_screened(self) -> None:
        self.tried, self._work = self.tried + 1, self._work + 1
        progress.report(self._thousandths / 1000)

    def judge(self, scenario: Scenario, is_users_own: bool = False) -> Trial:
        if scenario not in self._trials:
            with self.one_step():
                self._trials[scenario] = replace(judged(scenario), is_searched=not is_users_own)
            self.tried, self._work = self.tried + 1, self._work + 4
            self._on_trial(self)
        return self._trials[scenario]

    def meets(self, goal: Goal, trial: Trial) -> bool:
        """The user's own design counts even near a cliff, so that the answer is never worse than it."""
        is_safe = not trial.is_near_cliff or not trial.is_searched
        is_small = trial.size_wavelengths <= goal.size_limit_wavelengths
        return (
            is_safe
            and is_small
            and trial.worst_place_outage <= goal.worst_place
            and trial.users_total >= (goal.users or 1)
        )

    def of(self, beams: int | None) -> Iterable[Trial]:
        return (each for each in self._trials.values() if beams in (None, each.beams))

    def ranked(self, goal: Goal, beams: int | None = None) -> list[Trial]:
        """Those that meet the goal, the best first."""
        meeting = [each for each in self.of(beams) if self.meets(goal, each)]
        if goal.users:
            return sorted(meeting, key=lambda each: (each.beams, each.size_wavelengths, -each.users))
        return sorted(meeting, key=lambda each: (-each.users_total, each.beams, -each.users, each.size_wavelengths))

    def best(self, goal: Goal, beams: int | None = None) -> Trial | None:
        return next(iter(self.ranked(goal, beams)), None)

    def nearest(self, goal: Goal, beams: int | None = None) -> Trial | None:
        """To a goal that none meets: the most users that meet the rest of it, or else the best worst place."""
        small = [each for each in self.of(beams) if each.size_wavelengths <= goal.size_limit_wavelengths]

        def distance(trial: Trial) -> tuple[float, ...]:
            return (
                trial.users < 1,
                trial.is_near_cliff,
                round(trial.worst_place_outage, 3),
                -trial.spare_db(goal.worst_place),
            )

        return self.best(goal.for_most_users(), beams) or min(small, key=distance, default=None)


def merit_of(goal: Goal, trial: Trial) -> float:
    """A worst place that falls short is behind every one that does not. With no users, a stronger one is nearer."""
    spare_db = trial.spare_db(goal.worst_place)
    if spare_db < 0:
        return _FAILED + spare_db
    return goal.merit(trial.beams, trial.users, trial.size_wavelengths) + (trial.users < 1) * 1e-3 * spare_db

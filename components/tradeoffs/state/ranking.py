"""The trials that answer "How firm is the ranking?": the two leading designs, as each assumption moves."""

import math
from typing import NamedTuple

import numpy as np

from engine import Scenario
from engine.antennas.optimised import is_slow_to_shape
from engine.studies.ranking import Trial, assumed_fields, sensitivities, trial

from ...kit.state.columns import Column
from ...kit.state.so_far import SoFar, so_far
from ...kit.state.study import Study

_SPECS = Scenario.specs()
_WIDEST_RATIO = 30.0  # beyond it, and where a design carries nobody, a point stands at the axis's end


class Outcome(NamedTuple):
    """The users of the two leading designs in one trial, as whole numbers in the study's measure."""

    first: int
    second: int
    field: str = ""
    value: str = ""
    dead_spots: tuple[bool, bool] = (False, False)
    is_moved: bool = True  # a plausible value may be the one that the scenario has already
    users_total: tuple[float, ...] = ()  # unrounded

    @property
    def ratio(self) -> float:
        return self.first / self.second if self.second else math.inf if self.first else 1

    @property
    def place(self) -> float:
        """The ratio, held within the range of the chart's axis."""
        return min(max(self.ratio, 1 / _WIDEST_RATIO), _WIDEST_RATIO)

    @property
    def counts(self) -> str:
        return f"{self.first:,} against {self.second:,}"

    @property
    def text(self) -> str:
        """The ratio as text, or the two counts if the ratio would be off the axis or hide a lead."""
        hides_lead = self.first != self.second and round(self.ratio, 2) == 1
        return f"{self.ratio:.2f}×" if self.first and self.place == self.ratio and not hides_lead else self.counts


def leaders(study: Study) -> list[Column]:
    """Returns the two designs that carry most, or none if there are not two to compare."""
    return study.ranked[:2] if len(study.columns) > 1 and study.users(study.ranked[0]) else []


def wants_ranking(study: Study) -> bool:
    """Returns whether to run the trials. Each shapes an array anew, so on a large one they wait to be asked for."""
    is_slow = any(each.result.weights is not None and is_slow_to_shape(each.scenario) for each in leaders(study))
    return bool(leaders(study)) and (study.view.ranking == "on" or (study.view.ranking == "auto" and not is_slow))


def _values_tried(study: Study, field: str, tried: Trial) -> str:
    """Returns the field's value in a trial as text, or both values if each design has its own."""
    pairs = zip(leaders(study), tried.scenarios, strict=True)
    moved = [new for column, new in pairs if new != column.scenario]
    users = [each for each in tried.scenarios if field in assumed_fields(each, each)]
    return " and ".join(dict.fromkeys(_SPECS[field].show(getattr(each, field)) for each in moved or users))


def _outcome(study: Study, tried: Trial, field: str) -> Outcome:
    first, second = (
        total if study.is_in_total else total // each.cell_carriers
        for total, each in zip(tried.whole_totals, tried.scenarios, strict=True)
    )
    is_moved = list(tried.scenarios) != [each.scenario for each in leaders(study)]
    return Outcome(
        first, second, field, _values_tried(study, field, tried), tried.dead_spots, is_moved, tried.users_total
    )


class Ranking(NamedTuple):
    """The table of the two leading designs' trials."""

    pair: list[Column]  # empty if there are not two to compare
    now: Outcome
    before: Outcome | None  # in the pinned baseline
    trials: SoFar[list[Outcome]]  # of each assumed field

    @classmethod
    def of(cls, study: Study) -> "Ranking":
        if not (pair := leaders(study)):
            return cls([], Outcome(0, 0), None, SoFar([]))
        first, second = (each.scenario for each in pair)
        trials: SoFar[list[Outcome]] = SoFar([])
        if wants_ranking(study):
            rows = ([_outcome(study, each, field) for each in tried] for field, tried in sensitivities(first, second))
            trials = so_far(rows, len(assumed_fields(first, second)), "Testing the assumptions")
        one, other = map(study.before, pair)
        before = Outcome(*trial(one.scenario, other.scenario).whole_totals) if one and other else None
        return cls(pair, Outcome(study.users(pair[0]), study.users(pair[1])), before, trials)

    @property
    def rows(self) -> list[list[Outcome]]:
        """The trials so far of each field that they move, with the field that moves the ratio most first."""
        return sorted(
            (row for row in self.trials.found if any(each.is_moved for each in row)),
            key=lambda row: -np.ptp(np.log([each.place for each in (*row, self.now)])),
        )

"""The trials that answer "How firm is the ranking?": the two leading designs, as each assumption moves."""

import math
from typing import NamedTuple

import numpy as np

from engine import Scenario
from engine.antennas.optimised import is_slow_to_shape
from engine.studies.ranking import Sensitivity, Trial, assumed_fields, sensitivities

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


def ranking_so_far(study: Study) -> SoFar[Sensitivity]:
    if not wants_ranking(study):
        return SoFar([])
    first, second = (each.scenario for each in leaders(study))
    return so_far(sensitivities(first, second), len(assumed_fields(first, second)), "Testing the assumptions")


def values_tried(study: Study, field: str, tried: Trial) -> str:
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
    return Outcome(first, second, field, values_tried(study, field, tried), tried.dead_spots, is_moved)


def outcome_now(study: Study) -> Outcome:
    first, second = map(study.users, leaders(study))
    return Outcome(first, second)


def outcomes_by_field(study: Study) -> list[list[Outcome]]:
    """Returns the trials of each assumed field, with the field that moves the ratio most first."""
    rows = [[_outcome(study, each, field) for each in trials] for field, trials in ranking_so_far(study).found]
    now = outcome_now(study)
    return sorted(
        (row for row in rows if any(each.is_moved for each in row)),
        key=lambda row: -np.ptp(np.log([each.place for each in (*row, now)])),
    )

"""The results that answer "What does a real system cost?"."""

from typing import NamedTuple

from engine import Scenario, real_system_steps
from engine.studies.dead_spots import has_dead_spot, worst_outage_of

from ...kit.state.columns import Column
from ...kit.state.study import Study
from .link_tradeoffs import Sweep

NEARLY_ALL = 0.95  # of the most users that any EIRP gives; more power than that takes is not worth having


class Step(NamedTuple):
    """A design at one step from the paper's model to the real system."""

    field: str | None  # that the step sets
    scenario: Scenario
    users: float  # per beam per carrier, unrounded
    worst_place_outage: float
    has_dead_spot: bool


def _steps(column: Column) -> list[Step]:
    return [
        Step(*step, worst_outage_of(step.scenario, column.design), has_dead_spot(step.scenario, column.design))
        for step in real_system_steps(column.scenario, column.design)
    ]


def effect_steps(study: Study) -> dict[Column, list[Step]]:
    return study.by_design(_steps)


def has_step_with_users(study: Study) -> bool:
    steps = effect_steps(study)
    return any(step.users >= 1 for each in study.columns for step in steps[each])


def last_step(scenario: Scenario) -> Scenario:
    """Returns the real system that the steps end in. It keeps the scenario's own loading, if there is any."""
    real = scenario.real_system()
    return real.replace(outside_load=scenario.outside_load or real.outside_load)


def limited(scenario: Scenario) -> Scenario:
    return scenario.replace(terminal_power="limited")


def power_sweeps(study: Study) -> dict[Column, Sweep]:
    return study.by_design(lambda each: Sweep.of(limited(each.scenario), "terminal_eirp_dbm", steps_per_db=2))


def has_power_with_users(study: Study) -> bool:
    sweeps = power_sweeps(study)
    return any(sweeps[each].users.any() for each in study.columns)

"""The results that answer "What does a real system cost?"."""

import numpy as np

from engine import Scenario, link_sweep, real_system_steps
from engine.arrays import BoolArray, FloatArray
from engine.studies.dead_spots import dead_along_sweep, has_dead_spot

from ...kit.state.columns import Column
from ...kit.state.study import Study

NEARLY_ALL = 0.95  # of the most users that any EIRP gives; more power than that takes is not worth having
_POWERS = 141  # the slider's steps


def step_users(study: Study, column: Column) -> list[int]:
    """Returns a design's users, in the study's measure, at each step from the paper's model to the real system."""
    return [int(step.users) * study.scale(column) for step in real_system_steps(column.scenario, column.design)]


def step_dead_spots(column: Column) -> BoolArray:
    """Returns whether a design has a dead spot at each step from the paper's model to the real system."""
    steps = real_system_steps(column.scenario, column.design)
    return np.array([has_dead_spot(step.scenario, column.design) for step in steps])


def has_step_with_users(study: Study) -> bool:
    return any(any(step_users(study, each)) for each in study.columns)


def limited(scenario: Scenario) -> Scenario:
    return scenario.replace(terminal_power="limited")


def power_curve(column: Column) -> tuple[FloatArray, FloatArray]:
    """Returns every maximum terminal EIRP on the slider, in dBm, and the users per beam per carrier at each."""
    return link_sweep(limited(column.scenario), column.design, "terminal_eirp_dbm", _POWERS)


def power_dead_spots(column: Column) -> BoolArray:
    """Returns whether the design has a dead spot at each EIRP of its `power_curve`."""
    return dead_along_sweep(limited(column.scenario), column.design, "terminal_eirp_dbm", _POWERS)


def has_power_with_users(study: Study) -> bool:
    return any(power_curve(each)[1].any() for each in study.columns)

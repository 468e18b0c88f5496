"""The steps from the paper's model to the real system, and what each costs."""

from collections.abc import Iterator
from typing import NamedTuple

from ..inputs.scenario import PAPER_SYSTEM, REAL_SYSTEM, Scenario
from .sweeps import users_of


class Effect(NamedTuple):
    field: str | None  # the setting that this step adds; None for the paper's model
    scenario: Scenario
    users: float


def real_system_steps(scenario: Scenario, design: str) -> Iterator[Effect]:
    """Starts from the paper's model, and adds each of the real system's four settings in turn.

    Returns
    -------
    Five `Effect`s: the field that the step sets, the scenario so far, and its users per beam per carrier.

    Examples
    --------
    >>> [int(step.users) for step in real_system_steps(Scenario(), "tapered")]
    [156, 155, 145, 135, 68]
    """
    added = REAL_SYSTEM | {"outside_load": scenario.outside_load or REAL_SYSTEM["outside_load"]}
    scenario = scenario.replace(**PAPER_SYSTEM)
    yield Effect(None, scenario, users_of(scenario, design))
    for name, value in added.items():
        scenario = scenario.replace(**{name: value})
        yield Effect(name, scenario, users_of(scenario, design))

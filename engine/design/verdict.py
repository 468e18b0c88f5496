"""Whether a scenario's design, as it now stands, meets requirements that were once asked."""

from dataclasses import replace

from ..cache import stage
from ..inputs.scenario import Scenario
from ..jobs import Slow, inline
from ..orbit.waits import worst_wait_95_min
from ..orbit.zone import market_zone
from .budget import Budget
from .goal import Goal
from .history import History
from .reporting import as_design
from .requirements import Requirements
from .results import Design, Record
from .run import judge_for
from .search import check_question


def as_judged(scenario: Scenario, asked: Requirements) -> Scenario:
    """Returns the scenario in which requirements are checked.

    No requirement means anything with unlimited power, and an orbit or a market has its own traffic. Otherwise the
    user's traffic and beams stand as they are.
    """
    return scenario if scenario.is_limited and asked.judge == "alone" else asked.model.prepare(scenario)


@stage((), Slow("Checking the requirement over the tolerance", pool="analysis"))
def _verdict(_: Scenario, scenario: Scenario, asked: Requirements) -> Record:
    goal = replace(Goal.of(scenario, asked), scenario=scenario)
    history = History(judge_for(asked), asked.size_tolerance, Budget("thorough", expected=60))
    with inline():
        design = as_design(history.confirm(scenario, goal), goal, history)
    if asked.beams and design.beams > asked.beams:
        design = replace(design, unmet=(*design.unmet, "beams"))
    return Record(design.to_plain())


def judged_wait_min(scenario: Scenario) -> float | None:
    """Returns the 95% wait at the worst latitude of the market's zone, as the search for a system judges it.

    It is None for calls, which cannot wait.
    """
    if scenario.service != "messages":
        return None
    return worst_wait_95_min(scenario, market_zone(scenario).latitudes_deg.tolist())


def verdict_on(scenario: Scenario, asked: Requirements) -> Design:
    """Returns the figures of a scenario's only design over the tolerance. Its `unmet` names what it fails.

    For an answer that a search has just confirmed, every evaluation is in the cache.
    """
    of_antenna = asked.without_system()
    check_question(scenario, of_antenna)
    design = Design.from_plain(_verdict(scenario, as_judged(scenario, of_antenna), of_antenna).plain)
    if asked.seeks_system and (judged_wait_min(design.scenario) or 0) > asked.wait_min:
        return replace(design, unmet=(*design.unmet, "wait_min"))
    return design

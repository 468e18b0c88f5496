"""What each requirement costs: the users that the answer's number of beams carries as one limit is moved."""

from dataclasses import replace
from typing import NamedTuple

from ..cache import stage
from ..inputs.scenario import Scenario
from ..jobs import Slow, inline, progress
from .budget import Budget
from .families import family_for
from .goal import ELEMENT_COUNTS, Goal
from .history import History
from .questions import confirmed_best
from .reporting import as_design
from .requirements import Requirements, array_wavelengths
from .results import Design, Record
from .run import judge_for
from .search import is_long

# The chart's points, of the answer's size; each starts from the one before.
_SIZE_SHARES = (0.9, 0.8, 0.7, 0.6, 1.1, 1.25, 1.5)
_LARGER_ARRAYS, _SMALLER_ARRAYS = 2, 3  # few, since each is a synthesis
_OUTAGE_LIMITS = (0.25, 0.2, 0.15, 0.1, 0.3, 0.4, 0.5)  # the other chart's, outwards from the default


class CostPoint(NamedTuple):
    limit: float  # a size in wavelengths, or a peak outage
    best: Design | None  # found within it


class Costs(NamedTuple):
    by_size: list[CostPoint]
    by_worst_place: list[CostPoint]  # within `size_wavelengths`
    size_wavelengths: float


def _sizes_wavelengths(goal: Goal, answer: Scenario) -> list[float]:
    """Returns the size limits to try, the nearest first, since each search starts from those before it."""
    if not goal.is_array:
        unlimited = replace(goal, size_limit_wavelengths=float("inf"))
        return [unlimited.allowed_aperture(share * goal.size_limit_wavelengths) for share in _SIZE_SHARES]
    place = ELEMENT_COUNTS.index(answer.array_elements)
    counts = *ELEMENT_COUNTS[:place][::-1][:_SMALLER_ARRAYS], *ELEMENT_COUNTS[place + 1 :][:_LARGER_ARRAYS]
    return [array_wavelengths(answer, count) for count in counts]


def _goal_of(scenario: Scenario, asked: Requirements, size_wavelengths: float) -> Goal:
    return replace(Goal.of(scenario, asked), users=None, size_limit_wavelengths=size_wavelengths)


@stage((), Slow("Pricing the requirements", pool="search", is_long=is_long))
def _costs(_: Scenario, scenario: Scenario, asked: Requirements, answer: Scenario, size_wavelengths: float) -> Record:
    goal = _goal_of(scenario, asked, size_wavelengths)
    by_size = {each: replace(goal, size_limit_wavelengths=each + 1e-9) for each in _sizes_wavelengths(goal, answer)}
    by_outage = {each: replace(goal, worst_place=each) for each in _OUTAGE_LIMITS if each > answer.outage_target}
    curves = {"size": by_size | {size_wavelengths: goal}, "outage": by_outage | {goal.worst_place: goal}}
    others = list(dict.fromkeys(each for curve in curves.values() for each in curve.values() if each != goal))
    history = History(judge_for(asked), asked.size_tolerance, Budget("thorough"))  # the points bound the work
    family, beams = family_for(goal, history), answer.cell_count

    def best_within(limits: Goal) -> dict[str, object] | None:
        best = confirmed_best(family, limits, beams)
        return as_design(best, limits, history).to_plain() if best else None

    with inline():
        history.evaluate(answer)
        for index, each in enumerate(others):
            with progress.part(index, len(others)):
                family.search(each, beams, is_quick=True)
                confirmed_best(family, each, beams)
        with progress.part(len(others) - 1, len(others)):
            return Record(
                {
                    name: [(limit, best_within(each)) for limit, each in sorted(curve.items())]
                    for name, curve in curves.items()
                }
            )


def costs_of(scenario: Scenario, asked: Requirements, answer: Design) -> Costs:
    """Returns both curves, from quick searches near the answer. A full search may find a little more at any point."""
    goal = Goal.of(scenario, asked)
    size_wavelengths = goal.size_limit_wavelengths
    if goal.users or goal.is_array:
        size_wavelengths = min(answer.size_wavelengths + 1e-9, size_wavelengths)
    curves = _costs(scenario, scenario, asked, answer.scenario, size_wavelengths).plain
    by_size, by_worst_place = (
        [CostPoint(limit, Design.from_plain(plain) if plain else None) for limit, plain in curves[name]]
        for name in ("size", "outage")
    )
    return Costs(by_size, by_worst_place, size_wavelengths)

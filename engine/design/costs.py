"""What each requirement costs: the users that the answer's number of beams carries as one of them is moved."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..cache import Slow, inline, progress, stage
from ..inputs.scenario import Scenario
from .evaluated import judge_alone
from .history import History
from .questions import search_beams
from .requirements import APERTURES, ELEMENT_COUNTS, Goal, Requirements, array_wavelengths
from .results import Design

_SIZE_SHARES = (0.9, 0.8, 0.7, 0.6, 1.1, 1.25, 1.5)
_LARGER_ARRAYS, _SMALLER_ARRAYS = 2, 3
_WORST_PLACES = (0.25, 0.2, 0.15, 0.1, 0.3, 0.4, 0.5)


class CostPoint(NamedTuple):
    limit: float  # a size in wavelengths, or the worst place's outage
    best: Design | None  # found within it


class Costs(NamedTuple):
    by_size: list[CostPoint]
    by_worst_place: list[CostPoint]  # within `size_wavelengths`
    size_wavelengths: float


@dataclass(frozen=True)
class _Record:
    curves: list[list[tuple[float, dict[str, Any] | None]]]


def _sizes_wavelengths(answer: Scenario, size_wavelengths: float) -> list[float]:
    """The nearest first, since each search starts from those before it."""
    if answer.designs == ("tapered",):
        return [APERTURES.clipped(share * size_wavelengths) for share in _SIZE_SHARES]
    place = ELEMENT_COUNTS.index(answer.array_elements)
    counts = *ELEMENT_COUNTS[:place][::-1][:_SMALLER_ARRAYS], *ELEMENT_COUNTS[place + 1 :][:_LARGER_ARRAYS]
    return [array_wavelengths(answer, count) for count in counts]


@stage((), Slow("Pricing the requirements", pool="search"))
def _costs(_: Scenario, goal: Goal, answer: Scenario) -> _Record:
    size = goal.size_limit_wavelengths
    by_size = {each: replace(goal, size_limit_wavelengths=each + 1e-9) for each in _sizes_wavelengths(answer, size)}
    by_place = {each: replace(goal, worst_place=each) for each in _WORST_PLACES if each > answer.outage_target}
    curves, history = (
        [by_size | {size: goal}, by_place | {goal.worst_place: goal}],
        History(judge_alone, expected_work=1e9),
    )
    goals = list(dict.fromkeys(each for curve in curves for each in curve.values() if each != goal))
    with inline():
        history.evaluate(answer)
        for index, each in enumerate(goals):
            with progress.part(index, len(goals)):
                search_beams(history, each, answer.cell_count, is_quick=True)
    found = [[(limit, history.best(each)) for limit, each in sorted(curve.items())] for curve in curves]
    return _Record([[(limit, best.to_plain() if best else None) for limit, best in curve] for curve in found])


def costs_of(scenario: Scenario, asked: Requirements, answer: Design) -> Costs:
    """From quick searches near the answer, so a full one may find a little more at any point."""
    goal = Goal.of(scenario, asked).for_most_users()
    if asked.users or answer.design != "tapered":
        goal = replace(goal, size_limit_wavelengths=min(answer.size_wavelengths + 1e-9, goal.size_limit_wavelengths))
    by_size, by_worst_place = (
        [CostPoint(limit, Design.from_plain(plain) if plain else None) for limit, plain in curve]
        for curve in _costs(scenario, goal, answer.scenario).curves
    )
    return Costs(by_size, by_worst_place, goal.size_limit_wavelengths)

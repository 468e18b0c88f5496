"""The two questions: the most users from so many beams, and the fewest beams for so many users."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..capacity.worst_place import DEAD_OUTAGE
from ..inputs.scenario import HEXAGON_COUNTS, MOST_CELLS
from .aperture_search import search_apertures
from .array_search import search_arrays, shrink_array
from .evaluated import Evaluated
from .history import History
from .requirements import SIZINGS, Goal
from .ring_search import search_rings

_FIRST_BEAMS = 16
_MOST_GROWTH = 2.5
_BEAMS_PER_USERS = 0.85  # as an exponent: users per cell rise slowly with the beams
_STALLED = 1.02  # what half as many beams again must gain, or more will not help either
_LOOK_BACK = 2  # counts that must fail in a row: one more beam can suit the rings worse
_WITHIN_REACH = 0.9  # of the users: a thorough search seldom gains more on a quick one


def search_beams(history: History, goal: Goal, beams: int, is_quick: bool = False) -> None:
    """Puts the best designs that it finds with so many beams in the history."""
    scenario = goal.scenario
    if scenario.designs == ("optimised",):
        search_arrays(history, goal, beams, is_quick)
    elif beams == 1:
        search_apertures(history, goal, [scenario.replace(cell_shape="sectors", rings=1, ring_aims_deg=())], is_quick)
    else:
        if scenario.reuse == 1:
            search_rings(history, goal, beams, is_quick)
        if beams in HEXAGON_COUNTS and (scenario.reuse > 1 or not is_quick):
            hexagons = scenario.replace(cell_shape="hexagons", hexagons=beams)
            layouts = [hexagons.replace(cell_sizing=each) for each in SIZINGS]
            search_apertures(history, goal, layouts, is_quick)


def _counts(goal: Goal) -> Sequence[int]:
    return HEXAGON_COUNTS if goal.scenario.reuse > 1 else (1, *range(3, MOST_CELLS + 1))


def _most_total(history: History, goal: Goal, beams: int | None) -> int:
    best = history.best(goal.for_most_users(), beams)
    return best.users_total if best else 0


def _bracket(history: History, goal: Goal, until_any: bool = False) -> None:
    """Quick searches, until one count carries the users and the next lower does not, or more beams stop helping."""
    assert goal.users
    open_counts, wanted, totals = list(_counts(goal)), float(_FIRST_BEAMS), dict[int, int]()
    while open_counts:
        beams = next((count for count in open_counts if count >= wanted), open_counts[-1])
        search_beams(history, goal.for_most_users(), beams, is_quick=True)
        total = totals[beams] = _most_total(history, goal, beams)
        open_counts = [count for count in open_counts if (count < beams if total >= goal.users else count > beams)]
        earlier = max((each for count, each in totals.items() if 1.5 * count <= beams), default=0)
        if (
            history.best(goal)
            if until_any and total >= goal.users
            else not history.best(goal) and total < _STALLED * earlier
        ):
            return
        nearest = history.nearest(goal, beams)
        growth = (
            (goal.users / nearest.users_total) ** _BEAMS_PER_USERS if nearest and nearest.users >= 1 else _MOST_GROWTH
        )
        least = (
            1.1 if len(totals) > 2 and not history.best(goal) else 1 / _MOST_GROWTH
        )  # so that a plateau is not crept along
        wanted = beams * min(max(growth, least), _MOST_GROWTH)


def most_beams_of_a_runner_up(fewest: int) -> int:
    return fewest + max(2, fewest // 10)


def fewest_beams_for(history: History, goal: Goal) -> None:
    """And then the smallest antenna."""
    assert goal.users
    _bracket(history, goal)
    if not history.best(goal) and (nearest := history.nearest(goal)):
        search_beams(
            history, goal.for_most_users(), nearest.beams, is_quick=nearest.users_total < _WITHIN_REACH * goal.users
        )
    if not (best := history.best(goal)):
        return
    failures, searched = 0, set()
    for beams in (count for count in reversed(_counts(goal)) if count < best.beams):
        if not any(each.is_searched for each in history.of(beams)):
            search_beams(history, goal.for_most_users(), beams, is_quick=True)
        if _most_total(history, goal, beams) >= _WITHIN_REACH * goal.users or beams < _FIRST_BEAMS // 2:
            search_beams(history, goal, beams)
            searched.add(beams)
        failures = 0 if history.best(goal, beams) else failures + 1
        if failures == _LOOK_BACK:
            break
    fewest = history.ranked(goal)[0].beams
    if goal.scenario.designs == ("optimised",):
        shrink_array(history, goal, fewest)
        return
    if fewest not in searched:
        search_beams(history, goal, fewest)
    for beams in [count for count in _counts(goal) if fewest < count <= most_beams_of_a_runner_up(fewest)][:2]:
        search_beams(history, goal, beams, is_quick=True)  # with a beam or two more, a smaller antenna will do


def obstacle(history: History, goal: Goal, beams: int | None) -> tuple[str, Evaluated | None]:
    """Which requirement stands in the way of a goal that nothing met, and a design that would do without it.

    It is `worst_place` or `max_size_m` if easing that is enough, `both`, or else the question's own `beams` or `users`.
    """
    nearest = history.nearest(goal, beams)
    assert nearest
    any_place, any_size = replace(goal, worst_place=DEAD_OUTAGE), replace(goal, size_limit_wavelengths=math.inf)
    eased = {"worst_place": any_place, "max_size_m": any_size, "both": replace(any_size, worst_place=DEAD_OUTAGE)}
    tried = {goal}
    for name, easier in eased.items():
        if easier in tried:
            continue
        tried.add(easier)
        if history.meets(easier, nearest):
            return name, nearest
        if beams or (name == "worst_place" and nearest.users_total):
            search_beams(history, easier.for_most_users(), nearest.beams, is_quick=True)
        else:
            _bracket(history, easier, until_any=True)
        if found := history.best(easier, beams):
            return name, found
    return "beams" if beams else "users", None

"""Which numbers of beams to search, for a number of users and for a size."""

import math
from dataclasses import replace

import numpy as np

from .evaluated import Evaluated
from .families import QUICK_OVER_FULL, Family
from .goal import Goal
from .requirements import NEAR_THE_MOST
from .results import BeamsPoint

FIRST_BEAMS = 16  # where a search starts: cheap to tune, and enough to show the users per beam
_MOST_GROWTH = 4.0  # of the beams in one step, beyond which the exponent below is no guide
BEAMS_PER_USERS = 0.88  # as an exponent: users per cell rise slowly with the beams
_STALLED = 1.02  # what half as many beams again must gain, or more will not help either
_LOOK_BACK = 2  # counts that must fail in a row: one more beam can suit the rings worse
_OVERLAPPING = 2.5  # times the beams that fill the footprint; the users level off at about twice this
_MOST_BRACKETS = 4  # rounds of estimating and evaluating; two or three usually agree
_LADDER_STEP = 1.4  # close enough for the users to be interpolated within `_LEVEL`
_LEVEL = 1.005  # the error of an estimate between two counts, so a smaller gain is not worth more beams
_LEAST_TRIES = 3  # for fewer beams, even with the budget spent: the most beams would be a poor answer to a size
_MOST_RESTORED = 2  # designs that fail in full; after that the next best is cheaper than another try


def _estimated_total(family: Family, goal: Goal, beams: int) -> float:
    """Returns the estimated users in total, without the rounding to whole users that would hide the trend."""
    return family.estimate(goal, beams) * beams * goal.scenario.carriers_per_beam


def _bracket(family: Family, goal: Goal, counts: list[int], start: float) -> int:
    """Returns the lowest of `counts` that is estimated to carry the users, or else the lowest near the most.

    This is a secant search on the estimates, which stops early where more beams no longer help.
    """
    assert goal.users
    totals, wanted, enough = dict[int, float](), start, None
    while counts:
        beams = next((count for count in counts if count >= wanted), counts[-1])
        total = totals[beams] = _estimated_total(family, goal, beams)
        if total >= goal.users:
            enough, counts = beams, [count for count in counts if count < beams]
        else:
            counts = [count for count in counts if count > beams]
        with_far_fewer = max((each for count, each in totals.items() if 1.5 * count <= beams), default=0)
        if not enough and total < _STALLED * with_far_fewer:
            return min(count for count, each in totals.items() if each >= NEAR_THE_MOST * max(totals.values()))
        growth = (goal.users / total) ** BEAMS_PER_USERS if total > 0 else _MOST_GROWTH / 2
        if len(totals) > 2 and total < goal.users:  # on a plateau the secant would creep
            growth = max(growth, math.sqrt(enough / beams) if enough else 1.1)
        if not enough and total:  # beams that overlap widely gain little, and a long stride would miss where that ends
            growth = min(growth, max(1.5, _OVERLAPPING * goal.filling_beams / beams))
        if enough and wanted * growth > 0.97 * enough and total >= goal.users:
            break  # the descent from here does the rest
        wanted = beams * min(max(growth, 1 / _MOST_GROWTH), _MOST_GROWTH)
    return enough or max(totals, key=lambda count: totals[count])


def enough_beams(family: Family, goal: Goal, wants_nearest: bool = True) -> Evaluated | None:
    """Returns a design that carries the goal's users with not many more beams than that takes, if it finds one.

    Each count that is evaluated corrects the estimates, so the bracketing is repeated until it agrees with itself.
    A count that is estimated to fall far short is evaluated only if the caller `wants_nearest`, and only once.
    """
    history, counts, tried = family.history, list(family.beam_counts(goal)), set[int]()
    start = FIRST_BEAMS
    while counts and len(tried) < _MOST_BRACKETS:
        beams, best = _bracket(family, goal, counts, start), history.best(goal)
        if beams in tried or (best and beams > 0.9 * best.beams):
            break
        if tried and (best or goal.is_array) and not family.may_afford(goal, beams):
            break
        is_far_short = _estimated_total(family, goal, beams) < QUICK_OVER_FULL * (goal.users or 0)
        if is_far_short and (tried or not wants_nearest) and not goal.is_array and family.estimate(goal, beams):
            break
        tried.add(start := beams)
        family.find_feasible(goal, beams)
        if not history.best(goal, beams):  # the estimates may be too low, which only an evaluation can show
            family.search(goal if goal.is_array else goal.for_most_users(), beams, is_quick=True)
            family.find_feasible(goal, beams)
        if not history.best(goal, beams):
            if not family.estimate(goal, beams) and len(tried) > 1 and not goal.is_array:
                break  # no count carries anybody
            counts = [count for count in counts if count > beams]
    return history.best(goal)


def fewest_beams(family: Family, goal: Goal) -> int | None:
    """Returns the fewest beams with which a design was found to carry the goal's users."""
    assert goal.users
    if not (best := enough_beams(family, goal)):
        return None
    history, failures = family.history, 0
    # With about as many users per cell, this count would do: it saves walking down one beam at a time.
    suggested = next(each for each in family.beam_counts(goal) if goal.total(each, best.lowest_users) >= goal.users)
    if suggested < best.beams - 1 and family.may_afford(goal, suggested):
        family.find_feasible(goal, suggested)
        best = history.ranked(goal)[0]
    for beams in reversed([count for count in family.beam_counts(goal) if count < best.beams]):
        if failures == _LOOK_BACK or not family.may_afford(goal, beams):
            break
        family.find_feasible(goal, beams)
        if history.best(goal, beams):
            failures = 0
        elif _LEVEL * _estimated_total(family, goal, beams) < goal.users:  # not just short of a whole user per cell
            failures += 1
    return history.ranked(goal)[0].beams


def most_beams_of_a_runner_up(fewest: int) -> int:
    return fewest + max(2, fewest // 10)


def smallest_for_users(family: Family, goal: Goal) -> None:
    """Searches for the fewest beams that carry the goal's users, and then for the smallest antenna."""
    if not (fewest := fewest_beams(family, goal)):
        return
    family.shrink(goal, fewest)
    if not goal.is_array and goal.counts_whole_users and fewest <= 2 * FIRST_BEAMS:
        more = [count for count in goal.beam_counts if fewest < count <= most_beams_of_a_runner_up(fewest)]
        for beams in more[:1]:  # with a beam more, a smaller antenna will do
            if family.may_afford(goal, beams):
                family.search(goal, beams, is_quick=True)


def confirmed_best(family: Family, goal: Goal, beams: int | None = None) -> Evaluated | None:
    """Returns the best design that still meets the goal when it is evaluated in full."""
    history, restored = family.history, 0
    while (best := history.best(goal, beams)) and not best.is_confirmed:
        confirmed = history.confirm(best.scenario, goal)
        if not confirmed.meets(goal) and confirmed.is_searched and restored < _MOST_RESTORED:
            family.restore_feasibility(goal, confirmed)
            restored += 1
    return best


def _ladder(family: Family, goal: Goal) -> list[int]:
    """Returns counts that rise in steps, from half as many beams as would fill the footprint at the goal's size."""
    counts = family.beam_counts(goal)
    first = min(max(goal.filling_beams / 2, 3), FIRST_BEAMS)
    wanted = (first * _LADDER_STEP**step for step in range(2 + int(math.log(counts[-1] / first, _LADDER_STEP))))
    return sorted({min(counts, key=lambda count: abs(count - each)) for each in wanted})


def _interpolated_per_cell(family: Family, goal: Goal, ladder: list[int]) -> dict[int, float]:
    """Returns the users per cell at every count that the ladder spans, from the estimates at its own counts."""
    counts = np.array([each for each in family.beam_counts(goal) if ladder[0] <= each <= ladder[-1]])
    users = np.interp(np.log(counts), np.log(ladder), [each * family.estimate(goal, each) for each in ladder])
    return dict(zip(counts.tolist(), (users / counts).tolist(), strict=True))


def _first_that_carries(family: Family, goal: Goal, ladder: list[int]) -> int | None:
    """Returns the lowest count on the plateau that carries the goal's users, trying only those that are likely to.

    Whole users per cell make the total a sawtooth in the count, so a bracketing search would lose its way here.
    """
    most_users, known = goal.for_most_users(), set(ladder)
    tries = _LEAST_TRIES if goal.is_array else 0  # an array is too dear to try beyond the budget
    for beams in _interpolated_per_cell(family, most_users, ladder):
        per_cell = _interpolated_per_cell(family, most_users, sorted(known))[beams]
        if goal.total(beams, _LEVEL * per_cell) >= (goal.users or 0):
            if tries >= _LEAST_TRIES and not family.may_afford(goal, beams):
                return None
            family.find_feasible(goal, beams)
            known.add(beams)
            tries += 1
        if family.history.best(goal, beams):
            return beams
    return None


def most_from_size(family: Family, goal: Goal) -> tuple[Goal, list[BeamsPoint]]:
    """Searches for the most users within the size limit, and then for the fewest beams that come near that.

    Returns the goal that those beams meet, and the curve of users against beams.
    """
    history, totals = family.history, dict[int, float]()
    for beams in _ladder(family, goal):
        if len(totals) > 2 and not family.may_afford(goal, beams):
            break
        before = max(totals.values(), default=0)
        totals[beams] = _estimated_total(family, goal, beams)
        if before and totals[beams] < _LEVEL * before:
            break
    ladder, searched = list(totals), set[int]()
    # On the plateau, the most users come from a count whose users per cell lie just over a whole number.
    for _ in range(_MOST_BRACKETS):
        per_cell = _interpolated_per_cell(family, goal, ladder)
        beams = max(per_cell, key=lambda count: goal.total(count, per_cell[count]))
        most = history.best(goal)
        is_level = most and most.beams in searched and goal.total(beams, per_cell[beams]) < _LEVEL * most.total(goal)
        if is_level or beams in searched or (searched and not family.may_afford(goal, beams)):
            break
        searched.add(beams)
        family.search(goal, beams, is_quick=True)
        ladder = sorted({*ladder, beams})
    if not (most := confirmed_best(family, goal)):
        return goal, []
    near_the_most = replace(goal, users=NEAR_THE_MOST * most.total(goal))
    if fewest := _first_that_carries(family, near_the_most, ladder):
        family.search(goal, fewest, is_quick=True)
    best = confirmed_best(family, near_the_most) or most
    points = {beams: BeamsPoint(beams, int(goal.total(beams, family.estimate(goal, beams))), True) for beams in totals}
    points |= {each.beams: BeamsPoint(each.beams, int(each.total(goal)), False) for each in (best, most)}
    return near_the_most, sorted(points.values())

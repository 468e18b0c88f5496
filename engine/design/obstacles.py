"""Which requirement stands in the way of a goal that no design met."""

import math
from dataclasses import replace

from ..capacity.worst_place import DEAD_OUTAGE
from .evaluated import Evaluated
from .families import Family
from .goal import Goal
from .questions import confirmed_best, enough_beams


def eased_goals(goal: Goal) -> dict[str, Goal]:
    """Returns the goal with each of its limits lifted, by the name of the obstacle that this removes."""
    any_peak = replace(goal, worst_place=DEAD_OUTAGE)
    eased = {
        "min_gain_dbi": replace(goal, min_gain_dbi=None),
        "worst_place": any_peak,
        "max_size_m": replace(goal, size_limit_wavelengths=math.inf),
        "both": replace(any_peak, size_limit_wavelengths=math.inf),
    }
    distinct = {each: name for name, each in reversed(eased.items()) if each != goal}
    return {name: each for name, each in eased.items() if name in distinct.values()}


def find_obstacle(family: Family, goal: Goal, beams: int | None) -> tuple[str, Evaluated | None]:
    """Returns the obstacle, and a design that would do without it.

    If lifting no limit is enough, the obstacle is the question's own `beams` or `users`.
    """
    history = family.history
    nearest = history.nearest(goal, beams)
    for name, easier in eased_goals(goal).items():
        count = beams or (nearest.beams if nearest and nearest.lowest_users >= 1 else None)
        if not history.best(easier, beams):
            if not family.may_afford(easier, count or easier.beam_counts[0]):
                return "effort", None
            if easier.users and (name != "worst_place" or not count):
                enough_beams(family, easier, wants_nearest=False)
            elif count:
                family.search(easier.for_most_users(), count, is_quick=True)
        if found := confirmed_best(family, easier, beams):
            return name, found
    if history.budget.ran_out:
        return "effort", None
    return ("beams" if beams else "users"), None

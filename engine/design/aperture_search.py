"""Tapered beams whose axes are fixed, as those of hexagons are: only the cell sizing and the aperture are free."""

import math
from collections.abc import Sequence

from ..inputs.scenario import Scenario
from .evaluated import Evaluated
from .goal import Goal, filling_wavelengths
from .history import History
from .line_search import compass_search

_WORTH_REFINING = 0.85  # of the incumbent's users; the rough search's step of 10% in size loses no more


def best_aperture_near(
    history: History, goal: Goal, start: Scenario, first_step: float, last_step: float, is_full: bool = False
) -> Evaluated:
    """Returns `start` with the best aperture near its own. The steps are in the aperture's logarithm."""

    def scenario_at(log_aperture: float) -> Scenario:
        return start.replace(aperture_wavelengths=goal.allowed_aperture(math.exp(log_aperture)))

    def evaluated_at(log_aperture: float) -> Evaluated:
        scenario = scenario_at(log_aperture)
        return history.confirm(scenario, goal) if is_full else history.evaluate(scenario)

    def objective(log_aperture: float) -> float:
        if log_aperture != first and not history.budget.allows_more():
            return -math.inf
        return evaluated_at(log_aperture).objective(goal)

    first = math.log(start.aperture_wavelengths)
    return evaluated_at(compass_search(objective, first, first_step, last_step))


def search_apertures(history: History, goal: Goal, layouts: Sequence[Scenario], is_quick: bool) -> None:
    """Searches each of `layouts` roughly, and the best one or two finely. They all have one number of beams."""
    beams = layouts[0].cell_count

    def is_worth_refining(design: Evaluated) -> bool:
        incumbent = history.best(goal.for_most_users(), beams)
        return not incumbent or design.lowest_users >= _WORTH_REFINING * incumbent.lowest_users

    aperture, rough = min(filling_wavelengths(goal.scenario, beams), goal.most_wavelengths), list[Evaluated]()
    for layout in layouts:
        start = layout.replace(aperture_wavelengths=aperture)
        rough.append(best_aperture_near(history, goal, start, first_step=0.1, last_step=0.1))
        aperture = rough[-1].size_wavelengths
    for design in sorted(rough, key=lambda each: -each.objective(goal))[: 1 if is_quick else 2]:
        if is_worth_refining(design):
            best_aperture_near(history, goal, design.scenario, first_step=0.05, last_step=0.02 if is_quick else 0.003)

"""Tapered beams on cells whose axes are fixed, as hexagons' are: only the sizing and the aperture are free."""

import math
from collections.abc import Sequence

from ..inputs.scenario import Scenario
from .evaluated import Evaluated
from .history import History, objective_of
from .line_search import compass_search
from .requirements import APERTURES, Goal
from .tuning import filling_wavelengths

_OUT_OF_THE_RACE = 0.85  # of the users of another layout's best, after a rough search


def best_aperture_near(history: History, goal: Goal, start: Scenario, step: float, last_step: float) -> Evaluated:
    """With all else as in `start`, and each try judged in full. The steps are in the aperture's logarithm."""

    def evaluated(log_aperture: float) -> Evaluated:
        aperture = min(APERTURES.clipped(math.exp(log_aperture)), goal.most_wavelengths)
        return history.evaluate(start.replace(aperture_wavelengths=aperture))

    first = math.log(start.aperture_wavelengths)
    return evaluated(compass_search(lambda each: objective_of(goal, evaluated(each)), first, step, last_step))


def search_apertures(history: History, goal: Goal, layouts: Sequence[Scenario], is_quick: bool) -> None:
    """`layouts` have one number of beams, and the likeliest comes first."""
    beams, plain = layouts[0].cell_count, goal.for_most_users()
    incumbent = history.best(plain, beams)
    aperture, rough = min(filling_wavelengths(goal.scenario, beams), goal.most_wavelengths), list[Evaluated]()
    for layout in layouts:
        rough.append(best_aperture_near(history, goal, layout.replace(aperture_wavelengths=aperture), 0.1, 0.1))
        aperture = rough[-1].size_wavelengths
    for evaluated in sorted(rough, key=lambda each: -objective_of(goal, each))[: 1 if is_quick else 2]:
        if evaluated.users >= _OUT_OF_THE_RACE * (incumbent.users if incumbent else 0):
            best_aperture_near(history, goal, evaluated.scenario, 0.05, 0.02 if is_quick else 0.003)
            incumbent = history.best(plain, beams)

"""Tapered beams on cells whose axes are fixed, as hexagons' are: only the sizing and the aperture are free."""

import math
from collections.abc import Sequence

from ..inputs.scenario import Scenario
from .ledger import Ledger, merit_of
from .line_search import best_along
from .requirements import APERTURES, Goal
from .trials import Trial
from .tuning import filling_wavelengths

_OUT_OF_THE_RACE = 0.85  # of the users of another layout's best, after a rough search


def best_aperture_near(ledger: Ledger, goal: Goal, start: Scenario, step: float, least_step: float) -> Trial:
    """With all else as in `start`, and each try judged in full. The steps are in the aperture's logarithm."""

    def trial(log_aperture: float) -> Trial:
        aperture = min(APERTURES.clipped(math.exp(log_aperture)), goal.most_wavelengths)
        return ledger.judge(start.replace(aperture_wavelengths=aperture))

    first = math.log(start.aperture_wavelengths)
    return trial(best_along(lambda each: merit_of(goal, trial(each)), first, step, least_step))


def search_apertures(ledger: Ledger, goal: Goal, layouts: Sequence[Scenario], is_quick: bool) -> None:
    """`layouts` have one number of beams, and the likeliest comes first."""
    beams, plain = layouts[0].cell_count, goal.for_most_users()
    rival = ledger.best(plain, beams)
    aperture, rough = min(filling_wavelengths(goal.scenario, beams), goal.most_wavelengths), list[Trial]()
    for layout in layouts:
        rough.append(best_aperture_near(ledger, goal, layout.replace(aperture_wavelengths=aperture), 0.1, 0.1))
        aperture = rough[-1].size_wavelengths
    for trial in sorted(rough, key=lambda each: -merit_of(goal, each))[: 1 if is_quick else 2]:
        if trial.users >= _OUT_OF_THE_RACE * (rival.users if rival else 0):
            best_aperture_near(ledger, goal, trial.scenario, 0.05, 0.02 if is_quick else 0.003)
            rival = ledger.best(plain, beams)

"""Tapered beams on cells whose axes are fixed, as hexagons' are: only the sizing and the aperture are free."""

import math
from collections.abc import Sequence
from functools import partial

from ..inputs.scenario import Scenario
from .ledger import Ledger, merit_of
from .line_search import best_along
from .requirements import APERTURES, Goal
from .tuning import filling_wavelengths

_OUT_OF_THE_RACE = 0.85  # of the users of another layout's best, after a rough search


def search_apertures(ledger: Ledger, goal: Goal, layouts: Sequence[Scenario], is_quick: bool) -> None:
    """`layouts` have one number of beams, and the likeliest comes first."""
    beams, plain = layouts[0].cell_count, goal.for_most_users()
    rival = ledger.best(plain, beams)

    def sized(layout: Scenario, log_aperture: float) -> Scenario:
        return layout.replace(
            aperture_wavelengths=min(APERTURES.clipped(math.exp(log_aperture)), goal.most_wavelengths)
        )

    def merit(layout: Scenario, log_aperture: float) -> float:
        return merit_of(goal, ledger.judge(sized(layout, log_aperture)))

    start, found = math.log(min(filling_wavelengths(goal.scenario, beams), goal.most_wavelengths)), {}
    for layout in layouts[: 1 if is_quick else None]:
        found[layout] = start = best_along(partial(merit, layout), start, 0.1, 0.1)
    for place, layout in enumerate(sorted(found, key=lambda each: -merit(each, found[each]))):
        is_close = ledger.judge(sized(layout, found[layout])).users >= _OUT_OF_THE_RACE * (rival.users if rival else 0)
        if is_close and place < 2:
            best_along(partial(merit, layout), found[layout], 0.05, 0.02 if is_quick else 0.003)
            rival = ledger.best(plain, beams)

"""The best value of one setting, where each try is dear and the merit may have a corner or a cliff."""

from collections.abc import Callable


def best_along(merit: Callable[[float], float], start: float, step: float, least_step: float) -> float:
    """Steps while that pays, and halves the step when neither way does. `merit` rounds, clips and remembers."""
    here, best = start, merit(start)
    while abs(step) >= least_step:
        for way in (step, -step):
            if (found := merit(here + way)) > best:
                here, best, step = here + way, found, way
                break
        else:
            step /= 2
    return here

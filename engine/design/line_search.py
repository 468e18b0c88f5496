"""The best value of one setting, where each try is dear and the objective may have a corner or a cliff."""

from collections.abc import Callable


def compass_search(objective: Callable[[float], float], start: float, step: float, last_step: float) -> float:
    """Steps while that pays, and halves the step when neither way does. `objective` rounds, clips and remembers."""
    here, best = start, objective(start)
    while abs(step) >= last_step:
        for way in (step, -step):
            if (found := objective(here + way)) > best:
                here, best, step = here + way, found, way
                break
        else:
            step /= 2
    return here

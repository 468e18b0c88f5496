"""Compass search in one dimension, for an objective that is dear and may have a corner or a cliff."""

from collections.abc import Callable


def compass_search(objective: Callable[[float], float], start: float, first_step: float, last_step: float) -> float:
    """Returns the value at which `objective` is highest, near `start`.

    It steps while that pays, and halves the step when neither way does, until the step is under `last_step`.
    Values are tried more than once, so `objective` should remember its results.
    """
    here, best, step = start, objective(start), first_step
    while abs(step) >= last_step:
        for move in (step, -step):
            if (found := objective(here + move)) > best:
                here, best, step = here + move, found, move
                break
        else:
            step /= 2
    return here

"""From a design tuned on a model to one that the judge accepts.

This is defect correction: evaluate the design, add the model's error there to the model, tune again, and repeat.
"""

import math
from dataclasses import replace

import numpy as np

from .. import earth
from ..footprint.cells import beam_axes
from ..footprint.disc import Disc
from ..inputs.scenario import Scenario
from .evaluated import Evaluated
from .goal import SIZINGS, Goal
from .history import History
from .margins import AMPLE_DB
from .ring_design import RingDesign
from .splits import first_beams
from .tuning import Correction, Tuner

NEARLY = 0.998  # of the users that are needed: another round can still make up the rest
_MOST_ROUNDS = 4  # each removes most of the model's error that is left
_WORTH_RESTORING = 0.25  # a design that just fails, and is this far behind, would still make a runner-up


def _fitting_sizing(scenario: Scenario, design: RingDesign) -> str:
    """Returns the cell sizing whose borders lie between the rings. It changes no number, but the maps read better."""
    between_rad = np.convolve(design.aims_rad, [0.5, 0.5])[1:-1]
    shares = np.cumsum(design.rings)[:-1] / sum(design.rings)

    def misfit_rad(sizing: str) -> float:
        return float(np.abs(replace(Disc.of(scenario), sizing=sizing).off_nadir_rad(shares) - between_rad).sum())

    return min(SIZINGS, key=misfit_rad)


def as_scenario(goal: Goal, design: RingDesign) -> Scenario:
    """Returns the design as a user would type it, rounded to 0.01° and 0.01 λ."""
    aperture = goal.allowed_aperture(design.aperture_wavelengths)
    at_centres = goal.scenario.replace(
        cell_shape="sectors", rings=design.rings, ring_aims_deg=(), aperture_wavelengths=aperture
    )
    if not design.has_free_aims:
        return at_centres
    aims_deg = np.degrees(design.aims_rad).round(2)
    return at_centres.replace(ring_aims_deg=aims_deg, cell_sizing=_fitting_sizing(goal.scenario, design))


def as_ring_design(scenario: Scenario) -> RingDesign:
    """Returns the tapered beams of a scenario whose cells are ring sectors."""
    aims_rad = earth.angles_rad(beam_axes(scenario)[first_beams(scenario.rings)])[0]
    has_free_aims = bool(scenario.ring_aims_deg)
    return RingDesign(scenario.rings, tuple(aims_rad.tolist()), scenario.aperture_wavelengths, has_free_aims)


def _correction(tuner: Tuner, evaluated: Evaluated, safety: int) -> Correction:
    """Returns the judge's figures less the model's, made `safety` steps more cautious."""
    rings = evaluated.scenario.rings
    guess = tuner.over_tolerance(as_ring_design(evaluated.scenario))
    sizes = len(guess.users)
    by_beam = np.array([each.users_by_beam for each in evaluated.by_size.values()][:sizes])
    users = np.minimum.reduceat(by_beam, first_beams(rings), axis=1)  # (size, ring)
    # A ring that serves nobody has no capacity to correct, and nor has one whose link does not close.
    is_known = np.isfinite(users) & (np.maximum(users, guess.users) >= 1)
    margins_db, guessed_db = (
        np.minimum(evaluated.margins_db(tuner.goal)[:sizes], AMPLE_DB),
        guess.margins_db.min(axis=2),
    )
    return Correction(
        users=np.where(is_known, users * (1 - safety * tuner.model.users_error) - guess.users, 0),
        margins_db=margins_db - guessed_db - safety * 2 / 3 * tuner.model.near_enough_db,
    )


def refine(
    history: History,
    tuner: Tuner,
    design: RingDesign,
    incumbent: float = -math.inf,
    enough: float = math.inf,
    is_full: bool = False,
) -> Evaluated:
    """Evaluates and corrects a design until it meets the tuner's goal and can gain no more. Returns the best round.

    `incumbent` is the objective of the best design so far, and `enough` the users per cell at which to stop.
    With `is_full`, each round is confirmed in full, as it must be if the model is the judge's own quick evaluation.
    """
    goal, rounds, is_full = tuner.goal, list[Evaluated](), is_full or history.judge.tunes_on_itself
    worth_a_round = tuner.model.least_gain * max(sum(design.rings) / 16, 1.5)  # a round costs more with more beams
    for number in range(1, _MOST_ROUNDS + 1):
        scenario = as_scenario(goal, design)
        rounds.append(history.confirm(scenario, goal) if is_full else history.evaluate(scenario))
        has_met = any(each.meets(goal) for each in rounds)
        is_done = has_met and (rounds[-1].lowest_users >= enough or not history.budget.allows_more())
        if is_done or number == _MOST_ROUNDS:
            break
        design = tuner.tuned(as_ring_design(scenario), correction=_correction(tuner, rounds[-1], number))
        if has_met:
            bar = max(incumbent, *(each.objective(goal) for each in rounds)) + worth_a_round
        else:
            bar = incumbent - _WORTH_RESTORING
        is_short = design.users < NEARLY * (goal.needed_per_cell(sum(design.rings)) or 1)
        if design.margin_db < -tuner.model.near_enough_db or is_short or design.objective < bar:
            break
    return max(rounds, key=lambda each: (each.meets(goal), each.objective(goal)))


def polish(history: History, tuner: Tuner, best: Evaluated) -> None:
    """Tunes a design that meets the goal once more with no caution, in case a smaller aperture still does."""
    design = tuner.tuned(as_ring_design(best.scenario))
    lowest = math.floor(100 * design.aperture_wavelengths)
    for hundredths in range(lowest, min(lowest + _MOST_ROUNDS, round(100 * best.size_wavelengths))):
        smaller = replace(design, aperture_wavelengths=hundredths / 100)
        if history.confirm(as_scenario(tuner.goal, smaller), tuner.goal).meets(tuner.goal):
            return

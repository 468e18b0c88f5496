"""Each beam's best and weakest places among the users that it serves, and the link budget there."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..antennas.designs import antenna_of, pattern_fields
from ..arrays import FloatArray, to_db
from ..cache import stage
from ..capacity.budget import Budget, budget_at
from ..capacity.evaluation import beam_number
from ..capacity.worst_place import Place, weak_place
from ..footprint.cells import layout_of
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress

_SIDES = {"cell": 25, "strongest": 49}  # the strongest beam's lowest gains are creases between the samples


@dataclass(frozen=True)
class Extremes:
    """Each beam's best direction (beam, xyz) and lowest serving gain, from grids that include the cells' borders."""

    best_directions: FloatArray
    lowest_dbi: FloatArray  # NaN for a beam that serves nobody


@stage(pattern_fields, Slow("Finding each beam's best and lowest gain", pool="analysis"))
def extremes_of(scenario: Scenario, design: str) -> Extremes:
    antenna, layout = antenna_of(scenario, design), layout_of(scenario)
    directions = layout.grid(layout.cells, _SIDES[scenario.serving]).directions
    owners, gains = (
        each.ravel() for each in antenna.serving(scenario.serving, layout.cells[:, None, None], directions)
    )
    directions = directions.reshape(-1, 3)
    best, lowest_dbi = np.empty((antenna.beam_count, 3)), np.full(antenna.beam_count, np.nan)
    for beam in range(antenna.beam_count):
        progress.report(beam / antenna.beam_count)
        if len(own := np.flatnonzero(owners == beam)):
            best[beam], lowest_dbi[beam] = directions[own[gains[own].argmax()]], to_db(gains[own].min())
        else:
            best[beam] = directions[antenna.gain_of(np.full(len(directions), beam), directions).argmax()]
    return Extremes(best, lowest_dbi)


class Budgets(NamedTuple):
    nadir: Budget
    weakest: Budget | None


def place_budget(scenario: Scenario, place: Place) -> Budget:
    """Returns the link budget of a user in the clear at a `Place`, such as a result's `worst_place`.

    Examples
    --------
    >>> scenario = Scenario(designs="tapered", rings="3,9,15", aperture_wavelengths=6.5).real_system()
    >>> round(place_budget(scenario, evaluate(scenario).designs["tapered"].worst_place).headroom_db, 1)
    -7.1
    """
    return budget_at(scenario, place.gain_dbi, math.cos(math.radians(place.off_nadir_deg)))


def link_budgets(scenario: Scenario, design: str, beam: int) -> Budgets:
    """Computes the link budgets of a design's user in the clear.

    Returns
    -------
    A `Budget` at `nadir`, and one where a user of `beam` is `weakest`, or None if that beam serves nobody.

    Examples
    --------
    >>> round(link_budgets(Scenario(), "tapered", beam=8).nadir.headroom_db, 1)
    8.4
    """
    beam = beam_number(scenario, design, beam) if beam >= 0 else beam  # a negative one counts from the last
    nadir, place = np.array([[0.0, 0.0, 1.0]]), weak_place(scenario, design, beam)
    nadir_dbi = to_db(antenna_of(scenario, design).serving_gain(scenario.serving, np.zeros(1, dtype=int), nadir))
    return Budgets(budget_at(scenario, nadir_dbi.item(), 1), place_budget(scenario, place) if place else None)

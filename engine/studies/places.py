"""Each beam's best and weakest places among the users that it serves, and the link budget there."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import earth
from ..antennas.designs import antenna_of, is_heavy, pattern_fields
from ..arrays import FloatArray, to_db
from ..cache import Slow, progress, stage
from ..capacity.budget import Budget, budget_at
from ..footprint.cells import layout_of
from ..inputs.scenario import Scenario

_SIDES = {"cell": 25, "strongest": 49}  # the strongest beam's weakest places are creases between the samples


@dataclass(frozen=True)
class Extremes:
    """Per beam, from a grid over each cell that includes its borders. NaN for a beam that serves nobody."""

    best_directions: FloatArray
    lowest_dbi: FloatArray
    weakest_dbi: FloatArray  # the gain where gain times path gain is least
    weakest_cosine: FloatArray  # of the angle off nadir there


@stage(pattern_fields, Slow("Finding each beam's weakest point", pool="analysis", when=is_heavy))
def extremes_of(scenario: Scenario, design: str) -> Extremes:
    antenna, layout = antenna_of(scenario, design), layout_of(scenario)
    steps, cells = np.linspace(0, 1, _SIDES[scenario.serving]), np.arange(layout.count)[:, None, None]
    directions = layout.directions_in(cells, steps[:, None], steps)
    owners, gains = (each.ravel() for each in antenna.serving(scenario.serving, cells, directions))
    directions = directions.reshape(-1, 3)
    received = gains * earth.relative_path_gain(directions[:, 2], scenario.altitude_km)
    best, weak = np.empty((antenna.beam_count, 3)), np.full((3, antenna.beam_count), np.nan)
    for beam in range(antenna.beam_count):
        progress.report(beam / antenna.beam_count)
        if len(own := np.flatnonzero(owners == beam)):
            best[beam], weakest = directions[own[gains[own].argmax()]], own[received[own].argmin()]
            weak[:, beam] = to_db(gains[own].min()), to_db(gains[weakest]), directions[weakest, 2]
        else:
            best[beam] = directions[antenna.gain_of(np.full(len(directions), beam), directions).argmax()]
    return Extremes(best, *weak)


class Budgets(NamedTuple):
    nadir: Budget
    weakest: Budget | None


def link_budgets(scenario: Scenario, design: str, beam: int) -> Budgets:
    """At nadir, and where a user of `beam` has the least headroom."""
    extremes, nadir = extremes_of(scenario, design), np.array([[0.0, 0.0, 1.0]])
    nadir_dbi = to_db(antenna_of(scenario, design).serving_gain(scenario.serving, np.zeros(1, dtype=int), nadir))
    gain_dbi, cosine = float(extremes.weakest_dbi[beam]), float(extremes.weakest_cosine[beam])
    weakest = None if np.isnan(gain_dbi) else budget_at(scenario, gain_dbi, cosine)
    return Budgets(budget_at(scenario, nadir_dbi.item(), 1), weakest)

"""A design judged in full, exactly as `evaluate` would, against what is asked of it."""

from dataclasses import dataclass

import numpy as np

from ..antennas.designs import antenna_of
from ..antennas.symmetry import symmetry_of
from ..arrays import FloatArray
from ..cache import progress
from ..capacity.analysis import analyse, tabulate
from ..capacity.limits import capacities
from ..capacity.link import Link
from ..capacity.worst_place import DEAD_OUTAGE, load_at_capacity, worst_by_loss
from ..footprint.traffic import traffic_of
from ..inputs.scenario import Scenario
from .results import Design

CLIFF_DB = 1.0  # a design's weakest places must be this far from being dead
_LOSSES_DB = np.arange(-40, 41) / 10 * (1 + np.abs(np.arange(-40, 41)) / 20)  # ±12 dB, finest about 0
_DB_PER_OUTAGE = 20.0


def _loss_at(losses_db: FloatArray, outages: FloatArray, limit: float) -> FloatArray:
    """The loss at which the outage first passes `limit`. Both rise along the last axis.

    Where even the least loss is too much, the excess counts as more dB, so that a search still sees which way to go.
    """
    losses_db = np.broadcast_to(losses_db, outages.shape)
    is_over = outages > limit
    above = np.where(is_over.any(axis=-1), is_over.argmax(axis=-1), outages.shape[-1] - 1)[..., None]
    below = np.maximum(above - 1, 0)
    (x0, x1), (y0, y1) = ([np.take_along_axis(a, i, -1)[..., 0] for i in (below, above)] for a in (losses_db, outages))
    between = x0 + (x1 - x0) * np.clip((limit - y0) / np.maximum(y1 - y0, 1e-12), 0, 1)
    return np.asarray(between - _DB_PER_OUTAGE * np.maximum(y0 - limit, 0))


def margin_from_ladder(losses_db: FloatArray, outages: FloatArray, worst_place: float) -> FloatArray:
    """By how many dB a place could weaken, and still keep to `worst_place` and stay `CLIFF_DB` from being dead."""
    return np.minimum(_loss_at(losses_db, outages, worst_place), _loss_at(losses_db, outages, DEAD_OUTAGE) - CLIFF_DB)


@dataclass(frozen=True)
class Evaluated(Design):
    worst_by_loss: tuple[float, ...]  # the worst place's outage, were every place weaker by each of `_LOSSES_DB`
    users_by_beam: tuple[float, ...]
    is_searched: bool = True  # False for the user's own

    def margin_db(self, worst_place: float) -> float:
        """At least 0 if the worst place keeps to `worst_place` and is not near a cliff."""
        return float(margin_from_ladder(_LOSSES_DB, np.array(self.worst_by_loss), worst_place))


def judge_alone(scenario: Scenario) -> Evaluated:
    """The scenario has limited terminals and one design. Its tables are not cached: few trials are ever seen again."""
    antenna, link = antenna_of(scenario, scenario.designs[0]), Link.of(scenario)
    with progress.part(0, 2):
        analysis = analyse(scenario, antenna)
    with progress.part(1, 2):
        tables = tabulate(scenario, antenna, analysis)
    by_beam = capacities(link, tables).by_beam
    distinct = tables.of_beams(symmetry_of(traffic_of(scenario), antenna).distinct_beams)
    worst = worst_by_loss(link, distinct, float(load_at_capacity(by_beam.min())), _LOSSES_DB)
    return Evaluated(
        scenario=scenario,
        users=float(by_beam.min()),
        size_wavelengths=antenna.extent_wavelengths or 0,
        worst_place_outage=float(np.interp(0, _LOSSES_DB, worst)),
        is_near_cliff=bool(margin_from_ladder(_LOSSES_DB, worst, DEAD_OUTAGE) < 0),
        worst_by_loss=tuple(worst.tolist()),
        users_by_beam=tuple(by_beam.tolist()),
    )

"""A judge's own evaluation as a model to tune on. It is far dearer than the surrogate, but has no bias."""

import numpy as np

from ..arrays import FloatArray
from .goal import Goal
from .judges import Judge, lowest_gain_of
from .margins import AMPLE_DB, LOSSES_DB, margins_db
from .splits import Rings, first_beams
from .surrogate import Estimate, Surrogate

_MOST_OVER_LOWEST = 3  # stands in for the capacity of a ring that serves too few users to count


class JudgeModel:
    difference_step = 0.02
    first_trust_radius = 0.015  # it only polishes
    least_gain = 1e-4
    most_steps = 3
    near_enough_db = 0.03
    users_error = 0.001
    penalties_per_db = Surrogate.penalties_per_db

    def __init__(self, judge: Judge, goal: Goal, is_full: bool = False) -> None:
        self._judge, self._scenario, self._is_full = judge, goal.scenario, is_full

    def cost(self, beams: int) -> float:
        return self._judge.cost(self._scenario.trusting(cell_shape="sectors", rings=(beams,)), self._is_full)

    def estimate(self, rings: Rings, aims_rad: FloatArray, apertures: FloatArray, goal: Goal) -> Estimate:
        users, margins = [], []
        for aims, aperture in zip(np.degrees(aims_rad).tolist(), apertures.tolist(), strict=True):
            scenario = self._scenario.trusting(
                cell_shape="sectors", rings=rings, ring_aims_deg=tuple(aims), aperture_wavelengths=aperture
            )
            found = self._judge.assess(scenario, 1.0, self._is_full)
            by_ring = np.minimum.reduceat(found.users_by_beam, first_beams(rings))
            users.append(np.minimum(by_ring, _MOST_OVER_LOWEST * by_ring.min()))
            gain_dbi = 0 if goal.min_gain_dbi is None else lowest_gain_of(scenario, scenario.designs[0], 1.0).gain_dbi
            margins.append(
                margins_db(LOSSES_DB, found.outage_bound_by_loss, gain_dbi, goal.worst_place, goal.min_gain_dbi)
            )
        return Estimate(np.array(users), np.minimum(margins, AMPLE_DB)[..., None])


class PlateauModel(JudgeModel):
    """The same model, for following the peak outage's limit a long way where that outage hardly moves."""

    first_trust_radius = 0.06
    most_steps = 12
    near_enough_db = 0.003

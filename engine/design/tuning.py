"""The best aims and aperture for one split into rings, on the surrogate's estimate."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linprog

from ..arrays import FloatArray
from ..inputs.scenario import Scenario
from .requirements import APERTURES, COST_PER_SHORTAGE, FEW_USERS, Goal
from .surrogate import Surrogate

_STEP = 0.006  # of the differences, in the units of a point
_PER_LOG_APERTURE = 2.0  # makes a unit of the aperture's coordinate about as telling as one of an aim's
NEAR_ENOUGH_DB = 0.03  # of a worst place that falls short: judging in full mends so little
_PENALTIES_PER_DB = (0.15, 2.0)  # as shares of the users. A light one converges sooner, but a dB can be worth more.
_LEAST_GAP_LOBES = 0.2  # between rings
_FIRST_TRUST_RADIUS, _MOST_TRUST_RADIUS, _MOST_STEPS = 0.12, 0.3, 25
_SETTLED = 7e-4  # in objective
_MOST_GAIN_PER_PREDICTED = 4  # times what the next step promises, which all the steps together seldom gain


@dataclass(frozen=True)
class Tuned:
    rings: tuple[int, ...]
    aims_rad: tuple[float, ...]
    aperture_wavelengths: float
    users_by_ring: tuple[float, ...] = ()
    margin_db: float = 0.0
    objective: float = -math.inf  # higher is better


@dataclass(frozen=True)
class Correction:
    """What judging in full found, less what the surrogate had estimated."""

    users: FloatArray | float = 0.0  # per ring
    margin_db: float = 0.0


def _rim(scenario: Scenario) -> float:
    """From nadir, in the measure in which all beams are equally wide."""
    edge_rad = math.radians(scenario.coverage_half_angle_deg)
    return math.sin(edge_rad) if scenario.aperture_mount == "flat" else edge_rad


def filling_wavelengths(scenario: Scenario, beams: int) -> float:
    """Roughly the largest aperture whose beams still fill the footprint."""
    return APERTURES.clipped(0.95 * math.sqrt(beams) / _rim(scenario))


def first_guess(goal: Goal, rings: tuple[int, ...], near: Tuned | None = None) -> Tuned:
    """Each ring halfway through its share of the footprint, or placed as `near` places that share."""

    def radii(counts: tuple[int, ...]) -> FloatArray:
        return np.asarray(np.sqrt((np.cumsum(counts) - np.divide(counts, 2)) / sum(counts)) * np.greater(counts, 1))

    scenario, beams = goal.scenario, sum(rings)
    if near:
        edge_rad = math.radians(scenario.coverage_half_angle_deg)
        aims_rad = np.interp(radii(rings), [0, *radii(near.rings), 1], [0, *near.aims_rad, edge_rad])
        aperture = near.aperture_wavelengths * math.sqrt(beams / sum(near.rings))
    else:
        aims_rad, aperture = radii(rings) * _rim(scenario), filling_wavelengths(scenario, beams)
        aims_rad = np.arcsin(aims_rad) if scenario.aperture_mount == "flat" else aims_rad
    return Tuned(rings, tuple(aims_rad.tolist()), float(np.clip(aperture, APERTURES.low, goal.most_wavelengths)))


@dataclass(frozen=True)
class _Linearised:
    """A design's estimate, and its slopes by the coordinates of its point."""

    point: FloatArray  # the free aims in beamwidths, then the aperture's logarithm
    design: Tuned
    margin_db: FloatArray  # per gap
    users_slopes: FloatArray  # (ring, coordinate)
    margin_slopes: FloatArray  # (gap, coordinate)


class _Problem:
    """Maximise the lowest ring's users, less a penalty for each dB by which the weakest corner falls short.

    Both have corners where two rings or gaps tie, and the best design usually lies on several. A linear programme
    steps straight to such a point: it has one more variable t that no ring's users are under, and one s that no gap
    falls short by more than. The penalty lets every start count, and gives an impossible goal a nearest design.
    """

    def __init__(
        self, surrogate: Surrogate, goal: Goal, start: Tuned, correction: Correction, penalty_per_db: float
    ) -> None:
        self._surrogate, self._goal, self._correction, self._penalty_per_db = (
            surrogate,
            goal,
            correction,
            penalty_per_db,
        )
        self._rings, self._is_free = start.rings, np.array(start.rings) > 1
        self._lobe_rad, self._needed = 1 / start.aperture_wavelengths, goal.users_per_cell(sum(start.rings))
        aims = np.array(start.aims_rad)[self._is_free] / self._lobe_rad
        self.start = np.append(aims, _PER_LOG_APERTURE * math.log(start.aperture_wavelengths))
        highest = min(1.15 * math.radians(goal.scenario.coverage_half_angle_deg), 1.45) / self._lobe_rad
        apertures = _PER_LOG_APERTURE * np.log([APERTURES.low, goal.most_wavelengths])
        self._bounds = np.array([*[(0.05, highest)] * len(aims), apertures])

    def at(self, point: FloatArray) -> _Linearised:
        points = point + _STEP * np.eye(len(point) + 1, len(point), k=-1)
        aims_rad, apertures = np.zeros((len(points), len(self._rings))), np.exp(points[:, -1] / _PER_LOG_APERTURE)
        aims_rad[:, self._is_free] = points[:, :-1] * self._lobe_rad
        users, margin_db = self._surrogate.estimate(self._rings, aims_rad, apertures, self._goal.worst_place)
        by_ring, by_gap = users[0] + self._correction.users, margin_db[0] + self._correction.margin_db
        aperture, margin = float(apertures[0]), float(by_gap.min())
        objective = self._objective(float(by_ring.min()), margin, aperture)
        design = Tuned(self._rings, tuple(aims_rad[0].tolist()), aperture, tuple(by_ring.tolist()), margin, objective)
        return _Linearised(point, design, by_gap, *((each[1:] - each[0]).T / _STEP for each in (users, margin_db)))

    def _objective(self, users: float, margin_db: float, aperture_wavelengths: float) -> float:
        return self._goal.objective(
            sum(self._rings), users, aperture_wavelengths, self._penalty_per_db * max(-margin_db, 0)
        )

    def step(self, here: _Linearised, trust_radius: float) -> tuple[FloatArray, float]:
        """Returns the linear model's best move within `trust_radius`, and the objective that it predicts."""
        users, count = np.array(here.design.users_by_ring), len(here.point)
        unit = self._needed or math.hypot(users.min(), FEW_USERS)
        gains = np.array([*np.zeros(count), 1, -self._penalty_per_db])  # by the move, t and s
        if self._needed:
            gains *= COST_PER_SHORTAGE
            gains[count - 1] = -1 / _PER_LOG_APERTURE
        by_ring = np.hstack([-here.users_slopes / unit, np.tile([1, 0], (len(users), 1))])
        by_gap = np.hstack([-here.margin_slopes, np.tile([0, -1], (len(here.margin_db), 1))])
        in_order = -np.diff(np.eye(count - 1, count + 2), axis=0)
        room = [users / unit, here.margin_db, np.maximum(np.diff(here.point[:-1]) - _LEAST_GAP_LOBES, 0)]
        moves = np.clip(self._bounds - here.point[:, None], -trust_radius, trust_radius)
        bounds = [*moves, (None, 1 if self._needed else None), (0, None)]
        best = linprog(-gains, np.vstack([by_ring, by_gap, in_order]), np.concatenate(room), bounds=bounds).x
        if best is None:
            return np.zeros(count), -math.inf
        aperture = math.exp((here.point + best[:count])[-1] / _PER_LOG_APERTURE)
        return best[:count], self._objective(unit * best[-2], -best[-1], aperture)


def _climbed(problem: _Problem, incumbent: float) -> Tuned:
    """Linear steps, each as long as the last one's promise held."""
    here, trust_radius = problem.at(problem.start), _FIRST_TRUST_RADIUS
    for _ in range(_MOST_STEPS):
        move, promised = problem.step(here, trust_radius)
        predicted_gain, length = promised - here.design.objective, float(np.abs(move).max())
        if predicted_gain < _SETTLED or here.design.objective + _MOST_GAIN_PER_PREDICTED * predicted_gain < incumbent:
            break
        there = problem.at(here.point + move)
        gain_ratio = (there.design.objective - here.design.objective) / predicted_gain  # the share of its promise
        trust_radius = (
            length * 0.4
            if gain_ratio < 0.25
            else min(max(trust_radius, 2 * length), _MOST_TRUST_RADIUS)
            if gain_ratio > 0.7
            else trust_radius
        )
        here = there if gain_ratio > 0 else here
    return here.design


def tuned(
    surrogate: Surrogate, goal: Goal, start: Tuned, incumbent: float = -math.inf, correction: Correction | None = None
) -> Tuned:
    """For the most users; or, if the goal has a number of them, for the smallest aperture that carries it.

    It gives up early once it is clear that it will stay under the objective `incumbent`.
    """
    for penalty_per_db in _PENALTIES_PER_DB:
        start = _climbed(_Problem(surrogate, goal, start, correction or Correction(), penalty_per_db), incumbent)
        if start.margin_db > -NEAR_ENOUGH_DB or start.objective < incumbent:
            break
    penalty = _PENALTIES_PER_DB[0] * max(-start.margin_db, 0) + _PENALTIES_PER_DB[-1] * max(
        -start.margin_db - NEAR_ENOUGH_DB, 0
    )
    objective = goal.objective(sum(start.rings), min(start.users_by_ring), start.aperture_wavelengths, penalty)
    return replace(start, objective=objective)

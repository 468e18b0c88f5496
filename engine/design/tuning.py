"""The best pointing angles and aperture for one split into rings.

The method is sequential linear programming in a trust region, with an exact penalty on the constraints (Nocedal and
Wright, Numerical Optimization, chapter 18). The capacity is the lowest of several rings' at several sizes, and the
margin the lowest of several places', so the objective has corners, and the best design usually lies on several of
them. A gradient method would zigzag there, but a linear programme steps straight to such a point.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..arrays import FloatArray, IntArray
from .budget import Budget
from .evaluated import size_factors
from .goal import FEW_USERS, LEAST_WAVELENGTHS, Goal
from .margins import AMPLE_DB, CONSTRAINTS, applicable
from .ring_design import RingDesign
from .splits import Rings
from .surrogate import Estimate, Model

_PER_LOG_APERTURE = 2.0  # makes a unit of the aperture's coordinate about as telling as one of an angle's
_DB_PER_NEPER = 20 / math.log(10)  # of the field
_OF_CONCERN = 12.0  # a margin this far over the least, and over 0, cannot matter within one step
_LEAST_GAP_LOBES = 0.2  # between rings; closer ones are one ring, and their slopes cannot be told apart
_MOST_TRUST_RADIUS = 0.3  # in beamwidths; a longer step could jump a null
_MOST_GAIN_PER_PREDICTED = 4  # all the steps together seldom gain more than this times what the next one predicts


@dataclass(frozen=True)
class Correction:
    """What turns a model's estimate into the judge's evaluation, near one design."""

    users_factor: float = 1.0
    users: FloatArray | float = 0.0  # (size, ring), added after the factor
    margins_db: FloatArray | float = 0.0  # (size, constraint)


NO_CORRECTION = Correction()


@dataclass(frozen=True)
class _Linearised:
    """A design's estimate, and its slopes by the coordinates of its point."""

    point: FloatArray  # the free pointing angles in beamwidths, then the aperture's logarithm
    design: RingDesign
    users: FloatArray  # (row,): one for each ring at each size
    users_slopes: FloatArray  # (row, coordinate)
    margins_db: FloatArray  # (row,): one for each constraint that is of concern, at each size and place
    margin_slopes: FloatArray  # (row, coordinate)


@dataclass(frozen=True)
class Tuner:
    """Tunes designs for one goal on one model, so that the goal holds at both ends of the tolerance."""

    model: Model
    goal: Goal
    tolerance: float
    budget: Budget

    def estimate(self, rings: Rings, aims_rad: FloatArray, apertures: FloatArray) -> Estimate:
        with self.budget.spending(len(apertures) * self.model.cost(sum(rings))):
            return self.model.estimate(rings, aims_rad, apertures, self.goal)

    def over_tolerance(self, design: RingDesign) -> Estimate:
        """Returns the model's uncorrected estimate of one design at each of the `size_factors`."""
        apertures = design.aperture_wavelengths * np.array(size_factors(self.tolerance))
        return self.estimate(design.rings, np.tile(design.aims_rad, (len(apertures), 1)), apertures)

    def tuned(
        self, start: RingDesign, incumbent: float = -math.inf, correction: Correction = NO_CORRECTION
    ) -> RingDesign:
        """Returns the design near `start` with most users or, for a number of users, with the smallest aperture.

        It gives up early once it is clear that its objective will stay under `incumbent`.
        """
        design = start
        for penalty_per_db in self.model.penalties_per_db:
            design = _Problem(self, design, correction, penalty_per_db).solve(incumbent)
            if design.margin_db > -self.model.near_enough_db or design.objective < incumbent:
                break
        # One penalty for all, whichever round they ended in, so that their objectives can be compared.
        light, heavy = self.model.penalties_per_db
        penalty = light * max(-design.margin_db, 0) + heavy * max(-design.margin_db - self.model.near_enough_db, 0)
        objective = self.goal.objective(sum(design.rings), design.users, design.aperture_wavelengths, penalty)
        return replace(design, objective=objective)


class _Problem:
    """Maximise the goal's objective, less a penalty for each dB by which the least margin falls short.

    Beside the move, the linear programme has a variable t that no ring's users are under, and a variable s that no
    margin falls short by more than. The penalty lets every start count, and gives an impossible goal a nearest design.
    """

    def __init__(self, tuner: Tuner, start: RingDesign, correction: Correction, penalty_per_db: float) -> None:
        self._tuner, self._start, self._correction, self._penalty_per_db = tuner, start, correction, penalty_per_db
        self._is_free = (np.array(start.rings) > 1) & start.has_free_aims
        self._lobe_rad, self._needed = 1 / start.aperture_wavelengths, tuner.goal.needed_per_cell(sum(start.rings))
        self._factors = np.array(size_factors(tuner.tolerance))
        highest_aim = min(1.15 * math.radians(tuner.goal.scenario.coverage_half_angle_deg), 1.45) / self._lobe_rad
        apertures = _PER_LOG_APERTURE * np.log([LEAST_WAVELENGTHS, tuner.goal.most_wavelengths])
        self._bounds = np.array([*[(0.05, highest_aim)] * int(self._is_free.sum()), apertures])

    def _objective(self, users: float, margin_db: float, aperture_wavelengths: float) -> float:
        penalty = self._penalty_per_db * max(-margin_db, 0)
        return self._tuner.goal.objective(sum(self._start.rings), users, aperture_wavelengths, penalty)

    def _linearised(self, point: FloatArray) -> _Linearised:
        """Estimates the design at each size, and takes the slopes by finite differences.

        The sizes themselves give the slopes by the aperture, unless they are too close for that. The angles' slopes are
        taken at the largest size only, where a null is nearest. The trust region absorbs the difference.
        """
        sizes, step = len(self._factors), self._tuner.model.difference_step
        shifts = _PER_LOG_APERTURE * np.log(self._factors)
        has_own_slopes = shifts.max() >= step
        steps, largest = step * np.eye(len(point)), int(shifts.argmax())
        at_sizes = point + np.outer(shifts, np.eye(len(point))[-1])
        points = np.vstack([at_sizes, at_sizes[largest] + (steps[:-1] if has_own_slopes else steps)])
        aims_rad = np.tile(self._start.aims_rad, (len(points), 1))
        aims_rad[:, self._is_free] = points[:, :-1] * self._lobe_rad
        apertures = np.exp(points[:, -1] / _PER_LOG_APERTURE)
        estimate = self._tuner.estimate(self._start.rings, aims_rad, apertures)

        def slopes_of(values: FloatArray) -> FloatArray:
            """Turns values (point, ...) into their slopes (size, ..., coordinate)."""
            slopes = [np.broadcast_to(each, values[:sizes].shape) for each in (values[sizes:] - values[largest]) / step]
            if has_own_slopes:
                order = shifts.argsort()
                slopes.append(np.gradient(values[order], shifts[order], axis=0, edge_order=2)[order.argsort()])
            return np.stack(slopes, axis=-1)

        size_of_point = np.append(np.arange(sizes), np.full(len(points) - sizes, largest))
        users, margins = self._corrected(estimate, size_of_point)
        applies = np.ones(margins[:sizes].shape, dtype=bool)
        judged = (applicable(sizes)[..., None] & (estimate.margins_db[:sizes] < AMPLE_DB)).reshape(sizes, -1)
        applies[:, : judged.shape[1]] = judged
        lowest, margin = float(users[:sizes].min()), float(margins[:sizes][applies].min(initial=AMPLE_DB))
        matters = applies & (margins[:sizes] < min(margin, 0) + _OF_CONCERN)
        design = replace(
            self._start,
            aims_rad=tuple(aims_rad[0].tolist()),
            aperture_wavelengths=float(apertures[0]),
            users=lowest,
            margin_db=margin,
            objective=self._objective(lowest, margin, apertures[0]),
        )
        users_slopes, margin_slopes = slopes_of(users).reshape(-1, len(point)), slopes_of(margins)[matters]
        return _Linearised(point, design, users[:sizes].ravel(), users_slopes, margins[:sizes][matters], margin_slopes)

    def _corrected(self, estimate: Estimate, size_of_point: IntArray) -> tuple[FloatArray, FloatArray]:
        """Returns the corrected users (point, ring), and all the margins (point, row) on a straighter scale.

        Towards a null the gain in dB dives, but the field falls in a straight line. So a margin m is taken as
        k·(exp(m/k) − 1) with k = 20/ln 10, which goes with the field and equals m where m is small.
        """
        sizes, correction = len(self._factors), self._correction
        users_offsets = np.broadcast_to(correction.users, (sizes, *estimate.users.shape[1:]))[size_of_point]
        offsets_db = np.broadcast_to(correction.margins_db, (sizes, len(CONSTRAINTS)))[size_of_point]
        margins_db = (estimate.margins_db + offsets_db[..., None]).reshape(len(size_of_point), -1)
        if estimate.own_margins_db is not None:
            margins_db = np.hstack([margins_db, estimate.own_margins_db])
        users = correction.users_factor * estimate.users + users_offsets
        return users, _DB_PER_NEPER * np.expm1(margins_db / _DB_PER_NEPER)

    def _step(self, here: _Linearised, trust_radius: float) -> tuple[FloatArray, float]:
        """Returns the linear model's best move of up to `trust_radius` in each coordinate, and its objective."""
        count, unit = len(here.point), self._needed or math.hypot(here.design.users, FEW_USERS)
        gains = np.array([*np.zeros(count), 1, -self._penalty_per_db])  # by the move, t and s
        if self._needed:
            gains *= self._tuner.goal.penalty_per_shortage
            gains[count - 1] = -1 / _PER_LOG_APERTURE
        under_users = np.hstack([-here.users_slopes / unit, np.tile([1, 0], (len(here.users), 1))])
        over_shortfalls = np.hstack([-here.margin_slopes, np.tile([0, -1], (len(here.margins_db), 1))])
        rings_in_order = -np.diff(np.eye(count - 1, count + 2), axis=0)
        room = [here.users / unit, here.margins_db, np.maximum(np.diff(here.point[:-1]) - _LEAST_GAP_LOBES, 0)]
        moves = np.clip(self._bounds - here.point[:, None], -trust_radius, trust_radius)
        lower, upper = np.vstack([moves, (-np.inf, 1 if self._needed else np.inf), (0, np.inf)]).T
        constraints = scipy.optimize.LinearConstraint(
            np.vstack([under_users, over_shortfalls, rings_in_order]), ub=np.concatenate(room)
        )
        # With no integer variables `milp` is the same solver as `linprog`, with less set-up on each call.
        best = scipy.optimize.milp(-gains, constraints=constraints, bounds=scipy.optimize.Bounds(lower, upper)).x
        if best is None:
            return np.zeros(count), -math.inf
        aperture = math.exp((here.point + best[:count])[-1] / _PER_LOG_APERTURE)
        return best[:count], self._objective(unit * best[-2], -best[-1], aperture)

    def solve(self, incumbent: float) -> RingDesign:
        """Takes linear steps, and grows or shrinks the trust region by how well each one's prediction held."""
        aims = np.array(self._start.aims_rad)[self._is_free] / self._lobe_rad
        here = self._linearised(np.append(aims, _PER_LOG_APERTURE * math.log(self._start.aperture_wavelengths)))
        trust_radius = self._tuner.model.first_trust_radius
        for _ in range(self._tuner.model.most_steps):
            move, predicted = self._step(here, trust_radius)
            predicted_gain, length = predicted - here.design.objective, float(np.abs(move).max())
            is_hopeless = here.design.objective + _MOST_GAIN_PER_PREDICTED * predicted_gain < incumbent
            if predicted_gain < self._tuner.model.least_gain or is_hopeless:
                break
            there = self._linearised(here.point + move)
            gain_ratio = (there.design.objective - here.design.objective) / predicted_gain
            if gain_ratio < 0.25:
                trust_radius = 0.4 * length
            elif gain_ratio > 0.7:
                trust_radius = min(max(trust_radius, 2 * length), _MOST_TRUST_RADIUS)
            if gain_ratio > 0:
                here = there
        return here.design

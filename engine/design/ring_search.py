"""Tapered beams in rings: climb among the splits on the surrogate's estimates, then judge the leaders in full."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ..footprint.disc import Disc
from ..inputs.scenario import Scenario
from . import splits
from .aperture_search import best_aperture_near
from .evaluated import Evaluated
from .history import History, objective_of
from .requirements import COST_PER_SHORTAGE, SIZINGS, Goal
from .splits import Rings
from .surrogate import Surrogate
from .tuning import NEAR_ENOUGH_DB, Correction, Tuned, filling_wavelengths, first_guess, tuned

_SURROGATE_ERROR = 0.02  # in objective: a split that seems this far behind may still be ahead
_RUGGED = 0.012  # in objective: the neighbours of a split this far behind may be ahead
_SEEDS_BEHIND = 0.25  # in objective: a climb can make up this much
_ABOUT_AS_MANY = 0.15  # beams, as a share
_SIZE_PER_USERS = 1.5  # 1% more users take about this many per cent more aperture
_WORTH_A_ROUND = 0.001
_NEARLY = 0.998  # of the users that are needed
_NEAR_MISS = 0.002  # of the worst place's outage over its limit
_MOST_EXPANDED = 10
_MOST_ROUNDS = 4
_SAFETY_DB, _SAFETY_USERS = 0.02, 0.001  # in each round, against the rounding of aims and aperture
_MANY_BEAMS = 64  # from here on, judging one design takes seconds


def _fitting_sizing(scenario: Scenario, design: Tuned) -> str:
    """The strongest beam serves, so the cells change no number. Those whose borders lie between the rings read best."""
    between_rad = np.convolve(design.aims_rad, [0.5, 0.5])[1:-1]
    shares = np.cumsum(design.rings)[:-1] / sum(design.rings)

    def misfit_rad(sizing: str) -> float:
        return float(np.abs(replace(Disc.of(scenario), sizing=sizing).off_nadir_rad(shares) - between_rad).sum())

    return min(SIZINGS, key=misfit_rad)


def _as_scenario(goal: Goal, design: Tuned) -> Scenario:
    aperture = min(round(design.aperture_wavelengths, 2), goal.most_wavelengths)
    return goal.scenario.replace(
        cell_shape="sectors",
        rings=design.rings,
        ring_aims_deg=np.degrees(design.aims_rad).round(2),
        aperture_wavelengths=aperture,
        cell_sizing=_fitting_sizing(goal.scenario, design),
    )


def _as_tuned(scenario: Scenario) -> Tuned:
    """Of a scenario with aims."""
    return Tuned(scenario.rings, tuple(np.radians(scenario.ring_aims_deg).tolist()), scenario.aperture_wavelengths)


class RingSearch:
    """For one goal and one number of beams."""

    def __init__(self, history: History, goal: Goal, beams: int) -> None:
        self._history, self._goal, self._beams = history, goal, beams
        size = min(1.15 * filling_wavelengths(goal.scenario, beams), goal.most_wavelengths)
        self._surrogate = Surrogate(goal.scenario, beams, size)
        self._found: dict[Rings, Tuned] = {}
        self._expanded: set[Rings] = set()
        self._confirmed: dict[Rings, float] = {}

    @property
    def leaders(self) -> list[Tuned]:
        return sorted(self._found.values(), key=lambda each: -each.objective)

    def _try(self, rings: Rings, near: Tuned | None, incumbent: float) -> Tuned:
        if rings not in self._found:
            self._history.count_estimated()
            self._found[rings] = tuned(self._surrogate, self._goal, first_guess(self._goal, rings, near), incumbent)
        return self._found[rings]

    def _climb(self, here: Tuned) -> None:
        """Takes each transfer for as long as it pays, in long steps first, until none does."""
        for count in dict.fromkeys([max(self._beams // 30, 1), 1]):
            start = None
            while start != here:
                start = here
                for pair in splits.transfers(here.rings):
                    while splits.is_valid(rings := splits.moved(here.rings, *pair, count)) and rings[pair[0]] > 1:
                        if (there := self._try(rings, here, here.objective)).objective <= here.objective:
                            break
                        here = there

    def seed(self, seeds: int | None = None) -> None:
        """From the likeliest seeds or all, and from what the history holds with about as many beams."""
        plain, beams = self._goal.for_most_users(), self._beams
        known = [each for each in self._history.evaluated if each.scenario.ring_aims_deg and each.design == "tapered"]
        if known := [each for each in known if abs(each.beams / beams - 1) < _ABOUT_AS_MANY]:
            near = _as_tuned(
                min(known, key=lambda each: (abs(each.beams - beams), -objective_of(plain, each))).scenario
            )
            if splits.is_valid(rings := (*near.rings[:-1], near.rings[-1] + beams - sum(near.rings))):
                self._try(rings, near, -math.inf)
        for rings in splits.seeds(self._beams, bool(self._goal.scenario.outside_load))[:seeds]:
            self._try(rings, None, self.leaders[0].objective - _SEEDS_BEHIND if self._found else -math.inf)

    def climb(self, seeds: int) -> None:
        """From up to so many of the best starts."""
        first, *_ = starts = self.leaders[:seeds]
        for start in starts:
            if start.objective >= first.objective - _SEEDS_BEHIND * self._scale:
                self._climb(start)

    @property
    def _scale(self) -> float:
        """The change in the objective for 1% more users, in hundredths. A shortage of users is penalised steeply."""
        needed = self._goal.users_per_cell(self._beams)
        if not needed:
            return 1
        return _SIZE_PER_USERS if min(self.leaders[0].users_by_ring) > _NEARLY * needed else COST_PER_SHORTAGE

    def explore(self) -> None:
        """The objective is rugged, since it matters how one ring's gaps face the next's: look round every leader."""
        for _ in range(_MOST_EXPANDED if self._beams < _MANY_BEAMS else _MOST_EXPANDED // 3):
            bar = self.leaders[0].objective - _RUGGED * self._scale
            waiting = (each for place, each in enumerate(self.leaders) if each.objective >= bar or place < 2)
            if not (here := next((each for each in waiting if each.rings not in self._expanded), None)):
                return
            self._expanded.add(here.rings)
            for rings in splits.neighbours(here.rings):
                self._try(rings, here, bar)

    def _confirm(self, design: Tuned) -> float:
        """Evaluates a design, corrects the surrogate by its error and tunes again. Returns the best true objective."""
        goal, best, has_met = self._goal, -math.inf, False
        ring = np.repeat(np.arange(len(design.rings)), design.rings)
        for attempt in range(1, _MOST_ROUNDS + 1):
            evaluated = self._history.evaluate(_as_scenario(goal, design))
            best, start = max(best, objective_of(goal, evaluated)), _as_tuned(evaluated.scenario)
            sizes = np.array([start.aperture_wavelengths])
            guess = self._surrogate.estimate(design.rings, np.array([start.aims_rad]), sizes, goal.worst_place)
            true = np.array(
                [min(np.compress(ring == each, evaluated.users_by_beam)) for each in range(len(design.rings))]
            )
            # A ring that serves nobody has no capacity to correct, and nor has one whose link does not close.
            is_known = np.isfinite(true) & (np.maximum(true, guess.users[0]) >= 1)
            correction = Correction(
                users=np.where(is_known, true * (1 - attempt * _SAFETY_USERS) - guess.users[0], 0),
                margin_db=evaluated.margin_db(goal.worst_place) - guess.margin_db.min() - attempt * _SAFETY_DB,
            )
            design = tuned(self._surrogate, goal, start, correction=correction)
            has_met = has_met or self._history.meets(goal, evaluated)
            leading = max(self._confirmed.values(), default=-math.inf)
            # One that has only just failed is still worth mending as a runner-up.
            bar = max(best, leading) + _WORTH_A_ROUND if has_met else leading - _SEEDS_BEHIND
            is_short = min(design.users_by_ring) < _NEARLY * (goal.users_per_cell(self._beams) or 1)
            if design.margin_db < -NEAR_ENOUGH_DB or is_short or design.objective < bar:
                break
        return best

    def confirm(self, at_least: int, at_most: int) -> None:
        for place, design in enumerate(self.leaders[:at_most]):
            bar = max(self._confirmed.values(), default=-math.inf) - _SURROGATE_ERROR * self._scale
            if design.rings not in self._confirmed and (place < at_least or design.objective > bar):
                self._confirmed[design.rings] = self._confirm(design)

    def mend_near_misses(self, at_most: int) -> None:
        """Shrinks the aperture of designs that just miss the outage limit.

        The outage is flat there, so the linear model cannot.
        """
        goal, history = self._goal, self._history

        def objective_without_penalty(evaluated: Evaluated) -> float:
            return goal.objective(self._beams, evaluated.users, evaluated.size_wavelengths)

        in_rings = (each for each in history.of(self._beams) if each.is_searched and each.scenario.ring_aims_deg)
        in_order = sorted(in_rings, key=partial(objective_of, goal))
        best_by_rings = {each.scenario.rings: each for each in in_order}.values()
        misses = (each for each in best_by_rings if 0 < each.worst_place_outage - goal.worst_place < _NEAR_MISS)
        for miss in sorted(misses, key=objective_without_penalty, reverse=True)[:at_most]:
            if (
                objective_without_penalty(miss)
                > max(objective_of(goal, each) for each in history.of(self._beams)) + _SURROGATE_ERROR
            ):
                best_aperture_near(history, goal, miss.scenario, -0.04, 0.004)


def search_rings(history: History, goal: Goal, beams: int, is_quick: bool) -> None:
    search, is_small = RingSearch(history, goal, beams), beams < _MANY_BEAMS
    if not any(each.is_searched for each in history.evaluated):  # something to show
        search.seed(seeds=1)
        history.evaluate(_as_scenario(goal, search.leaders[0]))
    search.seed()
    search.climb(seeds=1 if is_quick else 4 if is_small else 2)
    if not is_quick:
        search.explore()
    at_least, at_most = (1, 1) if is_quick else (4, 6) if is_small else (1, 2)
    search.confirm(at_least, at_most)
    search.mend_near_misses(min(at_least, 2))
    best = history.best(goal, beams)
    if best and not (is_quick or goal.users) and best.users > _NEARLY * math.ceil(best.users):
        best_aperture_near(history, goal, best.scenario, 0.005, 0.002)  # for one more whole user in each cell

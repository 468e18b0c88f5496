"""A design evaluated over its size tolerance, and how it stands against a goal."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray
from ..inputs.scenario import Scenario
from .goal import Goal
from .judges import Assessment, lowest_gain_of
from .margins import LOSSES_DB, RESERVE, applicable, margins_db

_INFEASIBLE = -100.0  # under the objective of any design that keeps its margins
_WIDEST_GAP = 0.04  # between the sizes at which an answer is evaluated; over a wider one no figure is a parabola


def size_factors(tolerance: float) -> tuple[float, ...]:
    """Returns the electrical sizes at which the search compares designs: the nominal one, then both ends."""
    return (1.0, 1 - tolerance, 1 + tolerance) if tolerance else (1.0,)


def inner_size_factors(tolerance: float) -> tuple[float, ...]:
    """Returns the further sizes at which an answer is evaluated, if its tolerance is wide."""
    return (1 - tolerance / 2, 1 + tolerance / 2) if tolerance > _WIDEST_GAP else ()


@dataclass(frozen=True)
class Evaluated:
    scenario: Scenario  # with this as its only design
    size_wavelengths: float
    by_size: Mapping[float, Assessment]  # by size factor, beginning with the `size_factors`
    is_confirmed: bool = False  # whether it was evaluated in full
    is_searched: bool = True  # False for the user's own

    @property
    def beams(self) -> int:
        return self.scenario.cell_count

    @property
    def nominal(self) -> Assessment:
        return self.by_size[1.0]

    @property
    def lowest_users(self) -> float:
        """The users per cell at the size that carries fewest."""
        return min(each.users for each in self.by_size.values())

    def _outage_by_loss(self, size_factor: float) -> FloatArray:
        """Returns the peak outages, or over a tolerance their bound, which also covers the sizes in between."""
        found = self.by_size[size_factor]
        return found.outage_bound_by_loss if len(self.by_size) > 1 else found.outage_by_loss

    def peak_outage(self, size_factor: float) -> float:
        return float(np.interp(0, LOSSES_DB, self._outage_by_loss(size_factor)))

    @property
    def highest_peak_outage(self) -> float:
        return max(map(self.peak_outage, self.by_size))

    def lowest_gain_dbi(self, size_factor: float) -> float:
        return lowest_gain_of(self.scenario, self.scenario.designs[0], size_factor).gain_dbi

    def margins_db(self, goal: Goal) -> FloatArray:
        """Returns the margins (size, constraint) against the goal's limits, whether or not each applies."""
        outages = np.array([self._outage_by_loss(each) for each in self.by_size])
        gains_dbi = 0 if goal.min_gain_dbi is None else np.array([self.lowest_gain_dbi(each) for each in self.by_size])
        return margins_db(LOSSES_DB, outages, gains_dbi, goal.worst_place, goal.min_gain_dbi).T

    def least_margin_db(self, goal: Goal) -> float:
        return float(self.margins_db(goal)[applicable(len(self.by_size))].min())

    @property
    def is_near_cliff(self) -> bool:
        """Whether it lacks the reserve against a dead spot at its nominal size."""
        return bool(margins_db(LOSSES_DB, self._outage_by_loss(1.0), 0, 1, None)[RESERVE] < 0)

    def total(self, goal: Goal) -> float:
        """Returns the users in total that it is sure to carry. Under one user per cell counts as nobody."""
        return goal.total(self.beams, self.lowest_users) if self.lowest_users >= 1 else 0

    def unmet(self, goal: Goal) -> list[str]:
        """Returns the names of the requirements that it fails at some size."""
        floor_dbi = goal.min_gain_dbi
        failures = {
            "users": self.total(goal) < (goal.users or 1),
            "max_size_m": self.size_wavelengths > goal.size_limit_wavelengths,
            "worst_place": self.highest_peak_outage > goal.worst_place,
            "min_gain_dbi": floor_dbi is not None and min(map(self.lowest_gain_dbi, self.by_size)) < floor_dbi,
        }
        return [name for name, fails in failures.items() if fails]

    def meets(self, goal: Goal) -> bool:
        """Returns whether it may be the answer. The user's own needs no reserve, so that none is worse than it."""
        return not self.unmet(goal) and not (self.is_searched and self.is_near_cliff)

    def objective(self, goal: Goal) -> float:
        """Returns the goal's objective, with a design that misses a margin behind every one that does not."""
        margin_db = self.least_margin_db(goal)
        if margin_db < 0:
            return _INFEASIBLE + margin_db
        objective = goal.objective(self.beams, self.lowest_users, self.size_wavelengths)
        if self.lowest_users < 1:  # the objective is flat here, but a stronger signal is nearer to carrying someone
            return objective + 1e-3 * margin_db
        return objective

    def hidden_worst_sizes(self, goal: Goal) -> list[float]:
        """Returns the sizes between those evaluated at which some figure may be worse than at any of them.

        This is one step of parabolic interpolation on each figure, through its worst sample and the two nearest.
        """
        figures: list[Callable[[float], float]] = [
            lambda factor: self.by_size[factor].users,
            lambda factor: -self.peak_outage(factor),
        ]
        if goal.min_gain_dbi is not None:
            figures.append(self.lowest_gain_dbi)
        factors, found = np.array(sorted(self.by_size)), set[float]()
        if len(factors) < 3:
            return []
        for figure in figures:
            values = np.array([figure(each) for each in factors.tolist()])
            middle = int(np.clip(values.argmin(), 1, len(factors) - 2))
            near = slice(middle - 1, middle + 2)
            curvature, slope, _ = np.polyfit(factors[near] - 1, values[near], 2)
            if curvature > 0 and factors[0] < (vertex := round(float(1 - slope / (2 * curvature)), 3)) < factors[-1]:
                found.add(vertex)
        return sorted(found - set(self.by_size))

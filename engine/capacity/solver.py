"""The capacity solver: the highest load at which an outage that rises with the load meets its target.

Every model uses it. Its geometry yields weighted users, the link turns those into outage, and this finds the load.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ..arrays import FloatArray, IntArray

Outage = Callable[[FloatArray, IntArray], FloatArray]  # (loads, cases) → the outage of each case at its own load

_USUAL_SLOPE = 2.5  # of Φ⁻¹(outage) against ln(load), for the first step
_STEEP_SLOPE = 5.0
_LAST_STEP = 30  # tolerances: a secant step leaves an error of the order of its square
_MOST_STEPS = 100


@dataclass(frozen=True)
class Solver:
    """Solves outage(load) = target for many *cases* at once, such as beams. Loads are in any one unit.

    It is the secant method, kept inside a bracket by bisection, on Φ⁻¹(outage) against ln(load), which is nearly a
    straight line. SciPy's elementwise solver spends more than a slider's whole budget on its own bookkeeping.
    """

    outage: Outage
    target: float
    least: FloatArray  # (case,): a case that misses the target at this load has no capacity
    guess: FloatArray
    most: FloatArray
    tolerance: float = 1e-4  # relative

    @classmethod
    def from_saturation(cls, outage: Outage, target: float, saturation: ArrayLike) -> Self:
        """Builds a solver from a scale for each case: the load at which its mean interference equals the signal."""
        loads = np.atleast_1d(saturation)
        return cls(outage, target, least=1e-6 * loads, guess=np.exp(-0.9) * loads, most=1e3 * loads)

    def capacities(self, cases: IntArray | None = None, near: FloatArray | None = None) -> FloatArray:
        """Returns the capacity of each of `cases`, or of all. The search starts from `near`, if that is given."""
        cases = np.arange(len(self.guess)) if cases is None else cases
        least, high = np.log(self.least[cases]), np.log(self.most[cases])
        low = np.full(len(cases), -np.inf)  # until some load has met the target
        at = np.clip(np.log(self.guess[cases] if near is None else near), least, high)
        found, unsettled = np.empty(len(cases)), np.arange(len(cases))
        previous, previous_excess = np.full((2, len(cases)), np.nan)
        for step in range(_MOST_STEPS):
            if not len(unsettled):
                break
            outages = np.clip(self.outage(np.exp(at), cases[unsettled]), 1e-300, 1 - 1e-16)
            excess = ndtri(outages) - ndtri(self.target)
            low, high = np.where(excess <= 0, at, low), np.where(excess > 0, at, high)
            with np.errstate(divide="ignore", invalid="ignore"):
                secant = at - excess / ((excess - previous_excess) / (at - previous) if step else _USUAL_SLOPE)
            # On a plateau the secant can creep for ever, so after eight steps every other one bisects.
            is_trusted = (secant >= np.maximum(low, least)) & (secant <= high) & (step < 8 or step % 2 == 1)
            following = np.where(is_trusted, secant, np.maximum((low + high) / 2, least))
            found[unsettled] = np.where(high > least, np.exp(following), 0)
            # Beside a jump in the outage the secant's step is short too, so the excess must also be small.
            distance = np.maximum(np.abs(secant - at), np.abs(excess) / _STEEP_SLOPE)
            is_close = is_trusted & (step > 0) & (distance < _LAST_STEP * self.tolerance)
            goes_on = ~is_close & (high > least) & (high - low > self.tolerance)
            unsettled, least, low, high, previous, previous_excess, at = (
                each[goes_on] for each in (unsettled, least, low, high, at, excess, following)
            )
        return found

    def limiting(self, groups: IntArray) -> tuple[IntArray, FloatArray]:
        """Returns the case with the lowest capacity in each row of `groups` (group, case), and that capacity.

        It solves the case with the lowest guess, and then only those that miss the target at that capacity.
        """
        rows, first = np.arange(len(groups)), self.guess[groups].argmin(axis=1)
        found = np.full(groups.shape, np.inf)
        found[rows, first] = so_far = self.capacities(groups[rows, first])
        row, column = np.nonzero(np.isinf(found) & (so_far[:, None] > 0))
        if len(row):
            fails = self.outage(so_far[row], groups[row, column]) > self.target
            row, column = row[fails], column[fails]
            found[row, column] = self.capacities(groups[row, column], near=so_far[row])
        return groups[rows, found.argmin(axis=1)], found.min(axis=1)

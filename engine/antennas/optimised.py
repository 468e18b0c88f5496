"""Array beams chosen together for the least interference in the worst beam, above a floor on the margin.

Interference does not depend on the link, so neither do these weights.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from ..arrays import ComplexArray, FloatArray
from ..cache import stage
from ..footprint.cells import layout_of
from ..inputs.field_lists import ARRAY_FIELDS
from ..inputs.kinds import DESIGN_FIELDS
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from .array_kind import ArrayKind
from .capacity_fit import Loads, Margins
from .coverage import own_margins_db
from .hexarray import ArrayAntenna, array_of
from .search_space import Reals, SearchSpace, Term
from .shaped import Weights, core_elements

_FIELDS = DESIGN_FIELDS["optimised"]
FLOOR_TOLERANCE_DB = 0.1
_ROOM_DB = 0.05  # left under the highest attainable margin, so that the search can still move
# Each round: the norm's order, the penalty per dB², and the steps allowed.
_ROUNDS = (
    (8, 3e-4, 150),
    (20, 1e-3, 150),
    (50, 3e-3, 200),
    (100, 1e-2, 200),
    (100, 3e-2, 150),
    (100, 0.1, 100),
)


@dataclass(frozen=True)
class Flattest:
    """The beams with the highest worst margin that the array was found to give."""

    weights: ComplexArray
    margin_db: float


def is_slow_to_shape(scenario: Scenario) -> bool:
    """Returns whether the array is so large that a study which shapes it many times should wait to be asked for."""
    return scenario.cell_count * scenario.array_elements > 1000


def _descend(space: SearchSpace, cost: Callable[[Reals], Term], start: FloatArray, steps: int) -> FloatArray:
    """Minimises `cost` by L-BFGS-B for at most so many steps, and returns the normalised point that it reaches."""
    taken = iter(range(steps + 1))
    found = scipy.optimize.minimize(
        partial(space.cost, of_beams=cost),
        start,
        jac=True,
        method="L-BFGS-B",
        callback=lambda _: progress.report(next(taken) / steps),
        options={"maxiter": steps, "ftol": 1e-7, "gtol": 1e-8},
    )
    return space.beams(found.x).astype(float).ravel()


def _antenna(scenario: Scenario, weights: ComplexArray) -> ArrayAntenna:
    return ArrayAntenna(array_of(scenario), weights, is_symmetric=True)


def _fine_margins_db(scenario: Scenario, weights: ComplexArray) -> FloatArray:
    """Returns each cell's worst gain margin as every design's is judged, and not on the optimiser's own grid."""
    with progress.listening(None):
        return own_margins_db(scenario, _antenna(scenario, weights))


@stage(ARRAY_FIELDS, Slow("Finding the highest margin that the array can give"))
def flattest_beams(scenario: Scenario) -> Flattest:
    """Finds the weights with the highest worst gain margin, by minimising an ever sharper soft minimum."""
    layout, array = layout_of(scenario), array_of(scenario)
    space = SearchSpace(layout, array)
    margins = Margins(scenario, space)
    steered = np.exp(-2j * np.pi * layout.axes[:, :2] @ array.positions.T)
    cores = np.array([core_elements(array, 1.5 * reach) for reach in layout.reach_rad])
    # A slight defocus breaks the symmetry that would keep the search among real patterns.
    point = space.point(array.normalised(steered * cores * np.exp(0.1j * np.sum(array.positions**2, axis=1))))
    for index, sharpness_per_db in enumerate((1, 5, 30)):
        with progress.part(index, 3):
            point = _descend(space, partial(margins.worst, sharpness_per_db=sharpness_per_db), point, 80)
    weights = space.weights(point)
    return Flattest(weights, float(_fine_margins_db(scenario, weights).min()))


def _cost(beams: Reals, loads: Loads, margins: Margins, order: float, floors_db: Reals, penalty: float) -> Term:
    (load, by_load), (short, by_short) = loads(beams, order), margins.shortfall(beams, floors_db, penalty)
    return load + short, by_load + by_short


@stage(_FIELDS, Slow("Optimising beams for capacity"))
def optimised_weights(scenario: Scenario) -> Weights:
    """Finds the weights with the least load in the worst beam that keep the gain floor.

    The method is an augmented Lagrangian, started from the flattest beams.
    """
    flattest, space = flattest_beams(scenario), SearchSpace(layout_of(scenario), array_of(scenario))
    floor_db = min(scenario.min_margin_db, flattest.margin_db - _ROOM_DB)
    loads, margins = Loads(scenario, space), Margins(scenario, space)
    point, extra_db, hidden_db = space.point(flattest.weights), np.zeros(1), np.zeros((1, 1))
    for index, (order, penalty, steps) in enumerate(_ROUNDS):
        # An augmented Lagrangian: where the last round fell short, this one aims that much higher.
        aim_db = (floor_db + hidden_db + extra_db / penalty).astype(space.precision)
        cost = partial(_cost, loads=loads, margins=margins, order=order, floors_db=aim_db, penalty=penalty)
        with progress.part(index, len(_ROUNDS)):
            point = _descend(space, cost, point, steps)
        on_grid_db, _ = margins(space.beams(point))
        extra_db = penalty * np.maximum(aim_db - on_grid_db, 0)
        between_db = on_grid_db.min(axis=1) - _fine_margins_db(scenario, space.weights(point))[space.copies.originals]
        hidden_db = np.clip(between_db, 0, min(1, flattest.margin_db - floor_db))[:, None]
    return Weights(_lifted(scenario, space.weights(point), flattest.weights, floor_db))


def _lifted(scenario: Scenario, weights: ComplexArray, flattest: ComplexArray, floor_db: float) -> ComplexArray:
    """Moves each beam that is still under the floor towards its flattest form, which is over it."""
    array = array_of(scenario)
    in_phase = flattest * np.exp(1j * np.angle(np.sum(flattest.conj() * weights, axis=1, keepdims=True)))
    lifted = weights.copy()
    for share in (0.01, 0.03, 0.1, 0.3, 1):
        progress.report(1)
        short = _fine_margins_db(scenario, lifted) < floor_db - FLOOR_TOLERANCE_DB / 4
        if not short.any():
            break
        lifted[short] = array.normalised((1 - share) * weights + share * in_phase)[short]
    return lifted


def optimised_antenna(scenario: Scenario) -> ArrayAntenna:
    flattest_beams(scenario)  # first and apart: from inside the other job, it would need a second slot
    return _antenna(scenario, optimised_weights(scenario).values)


class OptimisedKind(ArrayKind):
    name = "optimised"
    note = "Its beams are optimised for capacity."
    to_narrow_beams = "more elements"

    def antenna(self, scenario: Scenario) -> ArrayAntenna:
        return optimised_antenna(scenario)

    def meets_floor(self, scenario: Scenario, worst_margin_db: float) -> bool:
        return worst_margin_db >= scenario.min_margin_db - FLOOR_TOLERANCE_DB


OPTIMISED = OptimisedKind()

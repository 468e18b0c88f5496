"""The places at which a market is studied: the demand's own, merged where few people live."""

from dataclasses import dataclass

import numpy as np
import scipy

from ..arrays import FloatArray, IntArray
from ..cache import stage
from ..demand import Demand, demand_of
from ..inputs.field_lists import DEMAND_FIELDS
from ..inputs.scenario import Scenario
from ..orbit.ground import coordinates_deg, points_at

TILE = 16  # places; so many that follow each other are near each other
_LARGEST_CELL_DEG, _HALVINGS = 16, 9  # down to about 3 km


@dataclass(frozen=True)
class Places:
    """Places with their shares of the users. Each stands at the centre of the people that it merges."""

    points: FloatArray  # (place, xyz): unit vectors
    shares: FloatArray
    of_demand: IntArray  # the place into which each of the demand's own was merged

    @property
    def coordinates_deg(self) -> tuple[FloatArray, FloatArray]:
        return coordinates_deg(self.points)


def _quadtree_leaves(demand: Demand, most: int) -> IntArray:
    """Returns the number of each place's leaf in a quadtree of about `most` leaves.

    Merging a cell moves its people, and the error from that goes as their number times the square of its side. Cells
    are split in the order of that product, which is always smaller for a cell than for its parent.
    """
    finest_deg = _LARGEST_CELL_DEG / 2**_HALVINGS
    rows = ((demand.latitudes_deg + 96) / finest_deg).astype(np.int64)
    columns = (demand.longitudes_deg % 360 / finest_deg).astype(np.int64)
    cells: list[IntArray] = []
    errors, gains = [], []
    for level in range(_HALVINGS + 1):
        coarser = _HALVINGS - level
        _, first, cell = np.unique((rows >> coarser) << 32 | columns >> coarser, return_index=True, return_inverse=True)
        if cells:
            gains.append(np.bincount(cells[-1][first]) - 1)  # the leaves that splitting each parent adds
        cells.append(cell)
        errors.append(np.bincount(cell, demand.people) / 4**level)
    splittable = np.concatenate(errors[:-1])
    order = np.argsort(-splittable)
    is_too_many = len(errors[0]) + np.cumsum(np.concatenate(gains)[order]) > most
    bearable = splittable[order[is_too_many.argmax()]] if is_too_many.any() else 0
    leaves = cells[-1] * (_HALVINGS + 1) + _HALVINGS
    for level in reversed(range(_HALVINGS)):
        leaves = np.where(errors[level][cells[level]] <= bearable, cells[level] * (_HALVINGS + 1) + level, leaves)
    return np.unique(leaves, return_inverse=True)[1]


@stage(DEMAND_FIELDS)
def places_of(scenario: Scenario, most: int) -> Places:
    """Returns the scenario's demand merged into `most` places or fewer, but no coarser than cells of 16°."""
    demand = demand_of(scenario)
    leaves, own_points = _quadtree_leaves(demand, most), points_at(demand.latitudes_deg, demand.longitudes_deg)
    sums = np.column_stack([np.bincount(leaves, demand.shares * axis) for axis in own_points.T])
    points = sums / np.linalg.norm(sums, axis=1, keepdims=True)
    order = np.asarray(scipy.spatial.KDTree(points, leafsize=TILE // 2).indices)
    shares = np.bincount(leaves, demand.shares).astype(float)
    return Places(points[order], shares[order], np.argsort(order)[leaves])

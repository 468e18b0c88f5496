"""The search's constraints, each as a margin in dB that must not be negative.

The peak outage itself makes a poor constraint: it is nearly flat, and then jumps to 1 within a dB. The loss of signal
that the weakest places could bear is smooth, so that is used in its place.
"""

import numpy as np

from ..arrays import BoolArray, FloatArray
from ..capacity.worst_place import DEAD_OUTAGE

RESERVE_DB = 1.0  # at its nominal size, a design's weakest places must be this far from being dead
LOSSES_DB = np.arange(-40, 41) / 10 * (1 + np.abs(np.arange(-40, 41)) / 20)  # ±12 dB, finest about 0
LADDER_DB = np.array([-12, -4, -1.2, 0, 0.4, RESERVE_DB, 2.2, 6])  # the few of those that a dear judge computes
AMPLE_DB = 12.0  # a margin that is of no concern
OUTAGE, RESERVE, GAIN = CONSTRAINTS = range(3)  # the order on a "constraint" axis
_DB_PER_OUTAGE = 20.0  # about the slope of the peak outage where it is not on a cliff


def at_every_loss(outages: FloatArray) -> FloatArray:
    """Interpolates peak outages from `LADDER_DB` to `LOSSES_DB`."""
    return np.interp(LOSSES_DB, LADDER_DB, np.maximum.accumulate(outages))


def _loss_at(losses_db: FloatArray, outages: FloatArray, limit: float) -> FloatArray:
    """Returns the loss at which the outage first passes `limit`. Both rise along the last axis.

    Where even the least loss is too much, the excess counts as more dB, so that a search still sees which way to go.
    """
    losses_db = np.broadcast_to(losses_db, outages.shape)
    is_over = outages > limit
    above = np.where(is_over.any(axis=-1), is_over.argmax(axis=-1), outages.shape[-1] - 1)[..., None]
    below = np.maximum(above - 1, 0)
    loss_below, loss_above = (np.take_along_axis(losses_db, index, -1)[..., 0] for index in (below, above))
    outage_below, outage_above = (np.take_along_axis(outages, index, -1)[..., 0] for index in (below, above))
    share = np.clip((limit - outage_below) / np.maximum(outage_above - outage_below, 1e-12), 0, 1)
    excess_db = _DB_PER_OUTAGE * np.maximum(outage_below - limit, 0)
    return np.asarray(loss_below + share * (loss_above - loss_below) - excess_db)


def margins_db(
    losses_db: FloatArray, outages: FloatArray, gain_dbi: FloatArray | float, limit: float, min_gain_dbi: float | None
) -> FloatArray:
    """Returns the margins (constraint, ...) of places with that gain, whose outage is `outages` (..., loss).

    `limit` is the highest outage allowed, and `min_gain_dbi` the lowest gain, if there is one.
    """
    over_floor_db = AMPLE_DB if min_gain_dbi is None else np.subtract(gain_dbi, min_gain_dbi)
    to_limit_db, to_dead_db = (_loss_at(losses_db, outages, each) for each in (limit, DEAD_OUTAGE))
    return np.array(np.broadcast_arrays(to_limit_db, to_dead_db - RESERVE_DB, over_floor_db))


def applicable(sizes: int) -> BoolArray:
    """Returns (size, constraint): which constraints hold at each size. The nominal size comes first."""
    applies = np.ones((sizes, len(CONSTRAINTS)), dtype=bool)
    applies[1:, RESERVE] = False
    return applies

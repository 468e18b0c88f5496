"""Rows without a gain, and directions that come twice."""

import numpy as np

from ...arrays import FloatArray, IntArray
from ..gridding import distinct
from ..model import PatternError

_SAME_DB = 0.05
_DRIFT_DB = 3.0  # a turntable's overlap differs by less, unless it is down in the noise
_NOISE_DB = 25.0
_MOST_OVERLAP = 0.2


class Clash(PatternError):
    """Two rows, counted in the table, have one direction and different gains."""

    def __init__(self, first_row: int, second_row: int) -> None:
        super().__init__("a direction has two gains")
        self.rows = first_row, second_row


def averaged(first: FloatArray, second: FloatArray, gain_db: FloatArray, rows: IntArray) -> tuple[FloatArray, int]:
    """The gains, with the mean in dB for each direction that an overlap measured twice, and how many those are."""
    seconds, key = distinct(second, 0)
    key += len(seconds) * distinct(first, 0)[1]
    if np.all(np.diff(np.sort(key))):
        return gain_db, 0
    order = np.argsort(key, kind="stable")
    floored_db = np.maximum(gain_db, gain_db.max() - 100)[order]
    is_repeat, steps_db = np.diff(key[order]) == 0, np.abs(np.diff(floored_db))
    if not (differs := is_repeat & (steps_db > _SAME_DB)).any():
        return gain_db, 0
    is_loud = np.maximum(floored_db[1:], floored_db[:-1]) > gain_db.max() - _NOISE_DB
    clashes = differs if is_repeat.mean() > _MOST_OVERLAP else differs & is_loud & (steps_db > _DRIFT_DB)
    if clashes.any():
        raise Clash(*map(int, rows[order[clashes.argmax() :][:2]]))
    group = np.append(0, np.cumsum(~is_repeat))
    mean_db = np.empty_like(gain_db)
    mean_db[order] = (np.bincount(group, floored_db) / np.bincount(group))[group]
    return mean_db, len(np.unique(group[1:][differs]))

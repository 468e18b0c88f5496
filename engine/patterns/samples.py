"""Checks that several formats share."""

import numpy as np

from ..arrays import FloatArray, IntArray
from .lines import Lines
from .model import PatternError


def _goes_round(lengths: IntArray, phi_deg: FloatArray) -> bool:
    """Tests whether two sweeps are one polar cut, which goes out at φ and comes back at φ + 180° without the poles."""
    return len(lengths) == 2 and lengths[0] - lengths[1] <= 2 and abs(abs(phi_deg[-1] - phi_deg[0]) - 180) < 0.01


def _stops_on_the_way(lengths: IntArray, along_deg: FloatArray) -> bool:
    """Tests whether the last sweep takes the steps of the one before, but ends where no whole sweep would."""
    before, last = np.split(along_deg[-lengths[-2:].sum() :], [lengths[-2]])
    is_same_start = np.allclose(last, before[: len(last)], atol=0.25 * np.median(np.abs(np.diff(before))))
    # Of just two cuts, one may well cover less, or leave out the 360° that repeats its start.
    is_round_end = last[-1] % 90 == 0 or (len(before) == len(last) + 1 and np.ptp(before) == 360)
    return bool(is_same_start and not (len(lengths) == 2 and len(last) > 1 and is_round_end))


def check_complete(row_lines: IntArray, *angles_deg: FloatArray) -> None:
    """Refuses as truncated a file whose sweeps all have one length, but for a shorter last one.

    This is for formats that do not state their length.
    """
    for angle_deg in angles_deg:
        lengths = np.diff(np.flatnonzero(np.diff(angle_deg, prepend=np.nan, append=np.nan) != 0))
        is_pole = abs(angle_deg[-1]) in (90, 180) and lengths[-1] == 1
        is_short = len(lengths) > 1 and lengths[-1] < lengths[0] and np.all(lengths[:-1] == lengths[0])
        if is_short and not is_pole and not _goes_round(lengths, angle_deg):
            swept = [each for each in angles_deg if np.ptp(each[: lengths[0]])]
            if any(_stops_on_the_way(lengths, each) for each in swept):
                reason = f"the file is truncated: its last sweep has {lengths[-1]} of {lengths[0]} rows"
                raise PatternError(reason, int(row_lines[len(angle_deg) - 1]))


def check_not_turned(lines: Lines, index: int, name: str, vector: list[float] | None, axis: int) -> None:
    """Refuses angles that count from other axes than the model's, since beams would point the wrong way."""
    if not vector or len(vector) != 3 or not vector[axis] > 0.999999 * np.linalg.norm(vector):
        reason = f"{name} is not along +{'xyz'[axis]}, so the angles are in a turned frame"
        raise lines.error(index, f"{reason}; export the far field in the global coordinate system")

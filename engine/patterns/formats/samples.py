"""Checks on files that list their directions and do not say how many there are."""

import numpy as np

from ...arrays import FloatArray
from ..lines import Lines


def check_complete(lines: Lines, start: int, *angles_deg: FloatArray) -> None:
    """Refuses a file whose sweeps are all of one length, but for a shorter last one."""
    for angle_deg in angles_deg:
        lengths = np.diff(np.flatnonzero(np.diff(angle_deg, prepend=np.nan, append=np.nan) != 0))
        is_pole = abs(angle_deg[-1]) == 180 and lengths[-1] == 1
        if len(lengths) > 1 and lengths[-1] < lengths[0] and np.all(lengths[:-1] == lengths[0]) and not is_pole:
            reason = f"the file is truncated: its last sweep has {lengths[-1]} of {lengths[0]} rows"
            raise lines.error(start + len(angle_deg) - 1, reason)

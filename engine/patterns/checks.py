"""A file against itself."""

from collections.abc import Sequence

import numpy as np
from scipy.integrate import trapezoid

from ..arrays import FloatArray, from_db
from .lines import power_db
from .model import PatternSet

_PARTS_TOLERANCE_DB = 0.5
POLE_TOLERANCE_DB = 3.0  # measured cuts cross to within this
_POWER_TOLERANCE_DB = 1.0  # a 5° grid integrates a 10° beam to about this
_HIGHEST_INTEGRABLE_DB = 55.0  # above this, the floor that nulls are lifted to adds power


def sum_db(parts_db: Sequence[FloatArray]) -> FloatArray:
    return power_db(from_db(parts_db).sum(axis=0))


def total_against_parts(total_db: FloatArray, parts_db: Sequence[FloatArray]) -> str:
    """How the two polarisations disagree with the total in the main beam, if they do."""
    if len(parts_db) != 2 or all(np.all(part == part[0]) for part in parts_db):  # constant ones are placeholders
        return ""
    summed_db = sum_db(parts_db)
    in_beam = (summed_db > summed_db.max() - 10) | (total_db > total_db.max() - 10)
    if (worst_db := np.abs(summed_db - total_db)[in_beam].max(initial=0)) > _PARTS_TOLERANCE_DB:
        return f"The two polarisations do not add up to the total column, by up to {worst_db:.1f} dB"
    return ""


def pole_spread_db(theta_deg: FloatArray, gain_db: FloatArray) -> float | None:
    """All azimuths meet at θ = 0, which tells θ from φ or an azimuth. None if only a null, or nothing, is there."""
    pole_db = gain_db[(theta_deg == 0) & ~np.isnan(gain_db)]
    return float(np.ptp(pole_db)) if len(pole_db) > 1 and pole_db.max() > np.nanmax(gain_db) - 20 else None


def mean_gain_db(found: PatternSet) -> float | None:
    """Over the sphere, if the samples cover it and resolve the beam."""
    grid = found.grid
    if grid.axes != "polar" or grid.y[0] > 0 or grid.y[-1] < 180:
        return None
    gaps_deg = np.diff(grid.x, append=grid.x[0] + 360)
    relative = from_db(grid.gain_db - found.peak.level_db)
    if gaps_deg.max() > 45 or np.count_nonzero(relative.max(axis=1) > 0.25) < 3:
        return None
    around = relative @ ((gaps_deg + np.roll(gaps_deg, 1)) / 720).astype(relative.dtype)
    area = np.sin(np.radians(grid.y))
    mean_db = float(power_db(np.asarray(trapezoid(around * area, grid.y) / trapezoid(area, grid.y))))
    return found.peak.level_db + mean_db if -mean_db < _HIGHEST_INTEGRABLE_DB else None


def power_against_claim(found: PatternSet) -> str:
    if found.claimed_mean_db is None or (mean_db := mean_gain_db(found)) is None:
        return ""
    if abs(mean_db - found.claimed_mean_db) <= _POWER_TOLERANCE_DB:
        return ""
    claimed, integrated = (found.peak.level_db - each for each in (found.claimed_mean_db, mean_db))
    return (
        f"The file claims a directivity of {claimed:.1f} dBi, and its pattern integrates to {integrated:.1f} dBi. "
        "Check the levels, or give the peak gain."
    )


def excess_power(found: PatternSet) -> str:
    """No passive antenna has a mean gain above 0 dBi."""
    if found.claimed_mean_db is not None or (mean_db := mean_gain_db(found) or 0) <= _POWER_TOLERANCE_DB:
        return ""
    return f"The levels are kept, though they are {mean_db:.1f} dB more than a lossless antenna of this shape has."

"""Checks that a file agrees with itself."""

from collections.abc import Sequence

import numpy as np

from ..arrays import FloatArray, from_db
from .lines import power_db
from .model import PatternSet

_PARTS_TOLERANCE_DB = 0.5
POLE_TOLERANCE_DB = 3.0  # measured cuts cross to within this


def sum_db(parts_db: Sequence[FloatArray]) -> FloatArray:
    """Adds the parts (part, sample) in power, and returns their sum in dB."""
    return power_db(from_db(parts_db).sum(axis=0))


def total_against_parts(total_db: FloatArray, parts_db: Sequence[FloatArray]) -> str:
    """Returns a sentence if the two polarisations do not add up to the total in the main beam, or else ""."""
    if len(parts_db) != 2 or all(np.all(part == part[0]) for part in parts_db):  # constant ones are placeholders
        return ""
    summed_db = sum_db(parts_db)
    in_beam = (summed_db > summed_db.max() - 10) | (total_db > total_db.max() - 10)
    if (worst_db := np.abs(summed_db - total_db)[in_beam].max(initial=0)) > _PARTS_TOLERANCE_DB:
        return f"The two polarisations do not add up to the total column, by up to {worst_db:.1f} dB"
    return ""


def pole_spread_db(theta_deg: FloatArray, gain_db: FloatArray) -> float | None:
    """Returns the spread of the gains at θ = 0, or None if there is only a null or at most one sample.

    All azimuths meet there, so a small spread shows that a column is θ and not φ or an azimuth.
    """
    pole_db = gain_db[(theta_deg == 0) & ~np.isnan(gain_db)]
    return float(np.ptp(pole_db)) if len(pole_db) > 1 and pole_db.max() > np.nanmax(gain_db) - 20 else None


def flaws_noted(sets: Sequence[PatternSet]) -> list[str]:
    """Returns a sentence for each kind of flaw that the sets' rows had."""
    flaws, notes = [each.flaws for each in sets], []
    if (spread_db := max(each.pole_spread_db for each in flaws)) > POLE_TOLERANCE_DB:
        notes.append(f"At θ = 0 the gain differs by {spread_db:.1f} dB between azimuths. Are θ and φ swapped?")
    if missing := sum(each.missing_rows for each in flaws):
        line = min(each.first_missing_line for each in flaws if each.missing_rows)
        notes.append(f"Rows without a gain are left out: {missing:,}, the first on line {line}.")
    if repeated := sum(each.repeated_angles for each in flaws):
        notes.append(f"Repeated angles, {repeated:,} in all, have different gains, which are averaged in dB.")
    return notes

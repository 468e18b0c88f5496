"""Checks a pattern's level against its shape. No passive antenna has a mean gain above 0 dBi over the sphere."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray, from_db, to_db
from .gridding import is_lone_cut
from .grids import AXES, Grid
from .measuring import half_power_solid_angle_sr, measured
from .model import PatternSet

_NOTED_DB = 1.0  # a 5° grid integrates a 10° beam to about this
_IMPOSSIBLE_DB = 2.0  # an envelope, or the gain formula of a small aperture, may exceed 0 dBi by less
_MOST_UNSAMPLED_DB = 1.5
_HIGHEST_INTEGRABLE_DB = 55.0  # above this, the floor that nulls are lifted to adds power
_MOST_STEP_DB = 4.0  # between columns, on average where the power is; three samples across a beam give 3
_MOST_POINTS = 500  # along each axis of a grid that is not polar, to bound the memory
# How far a peak may be from the gain that its beam's width suggests. Losses cannot excuse a low directivity.
_GAIN_BY_WIDTH_DB, _DIRECTIVITY_BY_WIDTH_DB = 10.0, 6.0


class WidthDoubt(NamedTuple):
    """A peak level that does not suit the width of its beam."""

    sentence: str
    likely_dbi: float


class MeanGain(NamedTuple):
    """Two estimates of a beam's mean gain over the sphere, in dB."""

    least_db: float  # if nothing is radiated outside the samples
    held_db: float  # if the gain at their rim holds over the rest of the sphere

    @property
    def is_reliable(self) -> bool:
        return self.held_db - self.least_db <= _MOST_UNSAMPLED_DB


def _polar_shares(grid: Grid) -> FloatArray:
    """Returns the share of the sphere (θ, φ) that each sample of a polar grid stands for.

    This is the trapezoid rule for sin θ dθ dφ, scaled so that it sums to the zone's exact share, (cos θ₀ − cos θ₁) / 2.
    """
    gaps_deg, theta_rad = np.diff(grid.x, append=grid.x[0] + 360), np.radians(grid.y)
    steps = np.diff(theta_rad, prepend=theta_rad[0], append=theta_rad[-1])
    rows = (steps[1:] + steps[:-1]) * np.sin(theta_rad)
    rows *= np.ptp(np.cos(theta_rad)) / 2 / rows.sum()
    return np.outer(rows.astype(np.float32), ((gaps_deg + np.roll(gaps_deg, 1)) / 720).astype(np.float32))


def _planar_shares(grid: Grid) -> FloatArray:
    """Returns the share of the sphere (y, x) that each sample of a rectangular grid stands for.

    A grid cell's area is half the cross product of its diagonals, and each corner gets a quarter of it.
    """
    corners = AXES[grid.axes].to_directions(grid.x[None], grid.y[:, None])
    corners /= np.linalg.norm(corners, axis=-1, keepdims=True)  # u and v beyond the disc fall on its rim
    diagonals = corners[1:, 1:] - corners[:-1, :-1], corners[1:, :-1] - corners[:-1, 1:]
    cells = np.pad(np.linalg.norm(np.cross(*diagonals), axis=-1) / 2, 1) / (4 * np.pi)
    return np.asarray((cells[1:, 1:] + cells[1:, :-1] + cells[:-1, 1:] + cells[:-1, :-1]) / 4)


def _goes_round(found: PatternSet) -> bool:
    """Tests whether a polar grid covers all azimuths well enough to be integrated.

    Mirror images count only for a beam on the axis. For any other they would add power that is not there.
    """
    grid = found.grid
    is_on_axis = grid.y[0] == 0 and grid.gain_db[0, 0] > found.peak.level_db - 1
    has_gap = np.diff(grid.x, append=grid.x[0] + 360).max() > 91
    return not is_lone_cut(grid) and not has_gap and (is_on_axis or not found.is_mirrored)


def mean_gain(found: PatternSet) -> MeanGain | None:
    """Integrates a beam over the sphere. Returns None unless the samples span two dimensions and resolve the beam."""
    grid, peak_db = found.grid, found.peak.level_db
    if grid.axes != "polar":
        x, y = (slice(None, None, len(axis) // _MOST_POINTS + 1) for axis in (grid.x, grid.y))
        grid = Grid(grid.axes, grid.x[x], grid.y[y], grid.gain_db[y, x])
    elif not _goes_round(found):
        return None
    relative = from_db(grid.gain_db - np.float32(peak_db))
    if np.count_nonzero(relative.max(axis=1) > 0.25) < 3:
        return None
    if grid.axes == "polar":
        shares, caps = _polar_shares(grid), (1 - np.cos(np.radians([grid.y[0], 180 - grid.y[-1]]))) / 2
        outside = caps @ relative[[0, -1]].mean(axis=1)
    else:
        shares, rim = _planar_shares(grid), np.append(relative[[0, -1]], relative[:, [0, -1]])
        outside = max(1 - shares.sum(), 0) * rim.mean()
    powers = relative * shares
    weights, inside = np.maximum(powers[:, 1:], powers[:, :-1]), powers.sum(dtype=float)
    is_coarse = np.sum(weights * np.abs(np.diff(grid.gain_db))) > _MOST_STEP_DB * weights.sum()
    if is_coarse or shares.sum() > 1.01 or inside < from_db(-_HIGHEST_INTEGRABLE_DB):  # over 1: covered twice
        return None
    return MeanGain(peak_db + float(to_db(inside)), peak_db + float(to_db(inside + outside)))


def width_doubt(beam: PatternSet, grid: Grid) -> WidthDoubt | None:
    """Compares a beam's peak with the gain that its width suggests. This needs no integral, so one cut will do.

    `grid` is the beam as it will be used, which for a lone cut is turned about its peak. A Gaussian beam
    G exp(−ln 2 · Ω/Ω₃), where Ω₃ is the solid angle within 3 dB of the peak, integrates to G Ω₃ / ln 2.
    Without losses that equals 4π, so G = 4π ln 2 / Ω₃.
    """
    solid_angle_sr = half_power_solid_angle_sr(grid)
    likely_dbi = float(to_db(4 * np.pi * np.log(2) / solid_angle_sr))
    excess_db = beam.peak.level_db - likely_dbi
    if abs(excess_db) <= (_DIRECTIVITY_BY_WIDTH_DB if beam.claimed_mean_db == 0 else _GAIN_BY_WIDTH_DB):
        return None
    # An integral is the better judge of a level that is too high, and samples that end within the beam give no width.
    if excess_db > 0 and (mean_gain(beam) or None in measured(grid).widths_deg):
        return None
    width_deg = 4 * np.degrees(np.arcsin(np.sqrt(min(solid_angle_sr / (4 * np.pi), 1))))  # of a cone of that size
    sentence = (
        f"The levels peak at {beam.peak.level_db:z.1f} dB, but a beam {width_deg:.3g}° wide has about "
        f"{likely_dbi:z.0f} dBi, so they may not be dBi."
    )
    return WidthDoubt(sentence, likely_dbi)


def checked_shift_db(sets: Sequence[PatternSet]) -> tuple[float, str]:
    """Returns the dB to add to levels taken as dBi so that every beam is physically possible, and any note on it."""
    peak_db = max(each.peak.level_db for each in sets)
    means = [(mean, each) for each in sets if (mean := mean_gain(each))]
    if not means:
        return 0, ""
    worst = max(mean for mean, _ in means)
    if worst.least_db > _IMPOSSIBLE_DB and worst.is_reliable:
        return -worst.held_db, (
            f"No antenna of this shape has a peak of {peak_db:.1f} dBi, so the levels are scaled to its directivity, "
            f"{peak_db - worst.held_db:.1f} dBi. If it has losses, give the peak gain."
        )
    if worst.least_db > _NOTED_DB:
        excess = f"{worst.least_db:.1f} dB" if worst.is_reliable else f"at least {worst.least_db:.1f} dB"
        return 0, (
            f"The levels are kept, though they are {excess} more than a lossless antenna of this shape has. "
            "If they are not dBi, give the peak gain."
        )
    for mean, each in means:
        claimed_db, level_db = each.claimed_mean_db, each.peak.level_db
        if claimed_db is not None and mean.is_reliable:
            nearest_db = float(np.clip(claimed_db, mean.least_db, mean.held_db))
            if abs(nearest_db - claimed_db) > _NOTED_DB:
                return 0, (
                    f"The file claims a directivity of {level_db - claimed_db:.1f} dBi, and its pattern integrates to "
                    f"{level_db - nearest_db:.1f} dBi. Check the levels, or give the peak gain."
                )
    return 0, ""

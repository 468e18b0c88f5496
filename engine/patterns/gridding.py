"""Turns a file's samples into a grid that has a value in every direction, and records what that assumed."""

import numpy as np
from scipy.ndimage import distance_transform_edt

from ..arrays import FloatArray, IntArray
from .grids import AXES, Grid, polar_deg
from .measuring import in_middle_of_tie
from .model import MOST_SAMPLES, PatternError, PatternSet, Peak

_SAME_ANGLE_DEG = 1e-4  # files round their starts and steps
_DEPTH_DB = 70.0  # nulls, written as −200 dB and the like, are lifted to this far under the peak
_SPARSE_DEG = 20.0
_HIGHEST_DB = 300.0
_SAME_GAIN_DB = 0.05
_SCATTERED = "the directions from here on are scattered; a grid or a set of cuts is needed"


def _floored(gain_db: FloatArray, line: int) -> FloatArray:
    """Lifts nulls to `_DEPTH_DB` under the peak. Raises `PatternError` if the peak cannot be a gain."""
    peak_db = np.nanmax(gain_db, initial=-np.inf)
    if not -_HIGHEST_DB / 2 < peak_db < _HIGHEST_DB:
        raise PatternError("the pattern that starts here is all zero, or far too large to be a gain", line)
    return np.asarray(np.maximum(gain_db, peak_db - _DEPTH_DB))


def distinct(values: FloatArray, tolerance: float = _SAME_ANGLE_DEG) -> tuple[FloatArray, IntArray]:
    """Returns the values that differ by more than `tolerance`, in order, and each value's index among them."""
    exact = np.unique(values)
    firsts = exact[np.diff(exact, prepend=-np.inf) > tolerance]
    return firsts.round(6) + 0.0, np.searchsorted(firsts, values, side="right") - 1


def _check_not_scattered(points: int, samples: int, line: int) -> None:
    """Refuses samples that would fill only a small part of a grid of so many `points`."""
    if points > min(max(4 * samples, 100_000), MOST_SAMPLES):
        raise PatternError(_SCATTERED, line)


def _span(name: str, values: FloatArray, unit: str = "°") -> str:
    low, high = (f"{value:z.5g}{unit}" for value in (values.min(), values.max()))
    return f"{name} {low}" if low == high else f"{name} {low} to {high} ({len(np.unique(values))} values)"


def _mirrored(phi_deg: FloatArray) -> tuple[FloatArray, IntArray]:
    """Fills gaps in azimuth of 90° or more with mirror images in the principal planes.

    Returns the new azimuths in order, and for each the index of the given azimuth whose gains it takes.
    """
    sources = np.arange(len(phi_deg))
    for mirror_deg in (0, 180):
        images = (mirror_deg - phi_deg) % 360
        before = np.searchsorted(phi_deg, images, side="right") - 1
        gaps, past = np.diff(phi_deg, append=phi_deg[0] + 360)[before], (images - phi_deg[before]) % 360
        is_new = (gaps > 89) & (past > 0.01) & (past < gaps - 0.01)
        phi_deg, sources = np.append(phi_deg, images[is_new]), np.append(sources, sources[is_new])
        order = np.argsort(phi_deg)
        phi_deg, sources = phi_deg[order], sources[order]
    return phi_deg, sources


def _is_one_plane(phi_deg: FloatArray) -> bool:
    return len(phi_deg) == 2 and abs(phi_deg[1] - phi_deg[0] - 180) < 0.01


def is_lone_cut(grid: Grid) -> bool:
    """Tests whether the grid is a single cut, conical or polar, and so spans only one dimension."""
    return grid.axes == "polar" and (len(grid.y) == 1 or len(grid.x) == 1 or _is_one_plane(grid.x))


def _starts_on_the_beam(grid: Grid) -> bool:
    return bool(grid.gain_db[0, 0] > grid.gain_db.max() - 3)


def _polar_grid(theta_deg: FloatArray, phi_deg: FloatArray, gain_db: FloatArray, line: int) -> tuple[Grid, int]:
    """Puts samples with θ in 0..180 and φ in 0..360 on one grid. Each azimuth may have its own values of θ.

    Also returns the number of samples that were left out because an earlier one gave their direction another gain.
    """
    thetas, rows = distinct(theta_deg)
    at_pole = ((thetas == 0) | (thetas == 180))[rows]
    if at_pole.all():
        raise PatternError("the pattern that starts here has no sample off its axis", line)
    phis, columns = distinct(phi_deg[~at_pole])
    _check_not_scattered(len(thetas) * len(phis), len(gain_db), line)
    table = np.full((len(thetas), len(phis)), np.nan, dtype=np.float32)
    table[rows[at_pole][::-1]] = gain_db[at_pole][::-1, None]  # a pole lies on every azimuth
    rows, gain_db = rows[~at_pole], gain_db[~at_pole]
    table[rows[::-1], columns[::-1]] = gain_db[::-1]  # of repeats, the first counts
    overruled = np.count_nonzero(np.abs(table[rows, columns] - gain_db) > _SAME_GAIN_DB)
    for column in np.flatnonzero(np.isnan(table).any(axis=0)):
        known = ~np.isnan(table[:, column])
        table[:, column] = np.interp(thetas, thetas[known], table[known, column])
    return Grid("polar", phis, thetas, table), int(overruled)


def _folded(theta_deg: FloatArray, phi_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Returns the same directions with θ in 0..180 and φ in 0..360, using that (−θ, φ) is (θ, φ + 180°)."""
    signed = 180 - (180 - theta_deg) % 360
    phi_deg = np.where(signed < -_SAME_ANGLE_DEG, phi_deg + 180, phi_deg)
    phi_deg = (phi_deg + _SAME_ANGLE_DEG) % 360 - _SAME_ANGLE_DEG  # so that 359.99999° becomes 0°
    return np.abs(signed), np.maximum(phi_deg, 0)


def polar_set(theta_deg: FloatArray, phi_deg: FloatArray, gain_db: FloatArray, line: int) -> PatternSet:
    """Builds a set from samples over θ and φ, in any order. `line` is where they start in the file, for messages."""
    if not (np.abs(theta_deg).max() <= 360.01 and np.abs(phi_deg).max() <= 720):
        raise PatternError("the pattern that starts here has angles beyond a full turn; they must be in degrees", line)
    sampling = f"{_span('θ', theta_deg)}, {_span('φ', phi_deg)}"
    gain_db, (theta_deg, phi_deg) = _floored(gain_db, line), _folded(theta_deg, phi_deg)
    best = gain_db.argmax()
    peak = Peak(float(gain_db[best]), round(float(theta_deg[best]), 6), round(float(phi_deg[best]), 6))
    grid, overruled = _polar_grid(theta_deg, phi_deg, gain_db, line)
    if len(grid.y) == 1 and len(grid.x) < 3:
        raise PatternError("the pattern that starts here has too few samples to make a beam", line)
    assumed = []
    if overruled:
        assumed.append(f"Samples that repeat a direction with another gain ({overruled:,}) are left out.")
    is_mirrored = False
    if not is_lone_cut(grid):
        phis, sources = _mirrored(grid.x)
        if is_mirrored := len(phis) > len(grid.x):
            assumed.append("Azimuths that the file leaves out are mirror images in the φ = 0° and 90° planes.")
        grid = Grid("polar", phis, grid.y, grid.gain_db[:, sources])
        if (gap_deg := np.diff(phis, append=phis[0] + 360).max()) > _SPARSE_DEG:
            assumed.append(f"Between cuts, up to {gap_deg:.0f}° apart, the gain in dB changes linearly with azimuth.")
    if len(grid.y) > 1 and (grid.y[0] > 1 or grid.y[-1] < 179):
        where = f"Outside θ = {grid.y[0]:.4g}° to {grid.y[-1]:.4g}°"
        assumed.append(f"{where}, the gain keeps the value of the last sample.")
    return PatternSet(grid, in_middle_of_tie(grid, peak), sampling, tuple(assumed), is_mirrored=is_mirrored)


def _wrapped(angles_deg: FloatArray) -> FloatArray:
    """Brings angles into −180° to 180°, where directions are looked up. Some files count from 0° to 360°."""
    is_beyond = np.abs(angles_deg) > 180.01
    return np.where(is_beyond, (angles_deg + 180) % 360 - 180, angles_deg)


def planar_set(axes: str, x: FloatArray, y: FloatArray, gain_db: FloatArray, line: int, x_sign: int = 1) -> PatternSet:
    """Builds a set from gains (y, x) on a rectangular grid, whose axes may fall. NaN marks points without data.

    `x_sign` is −1 where the file's azimuth runs the other way from that of `axes`.
    """
    names, unit = AXES[axes].names, "" if axes == "uv" else "°"
    if not all(np.ptp(axis) > 1e-9 and np.abs(axis).max() <= 360 for axis in (x, y)):
        raise PatternError(f"the grid must span a range of both {names[0]} and {names[1]}", line)
    sampling = f"{_span(names[0], x, unit)}, {_span(names[1], y, unit)}"
    (x, columns), (y, rows) = (np.unique(_wrapped(axis), return_index=True) for axis in (x * x_sign, y))
    gain_db = gain_db[rows[:, None], columns]
    if axes == "uv":
        gain_db = np.where(x**2 + y[:, None] ** 2 > 1 + 1e-9, np.nan, gain_db)
    gain_db = _floored(gain_db, line)
    row, column = np.unravel_index(np.nanargmax(gain_db), gain_db.shape)
    if np.isnan(gain_db).any():
        nearest = distance_transform_edt(np.isnan(gain_db), return_distances=False, return_indices=True)
        gain_db = gain_db[tuple(np.asarray(nearest))]
    grid = Grid(axes, x, y, gain_db.astype(np.float32))
    phi_deg, theta_deg = polar_deg(grid.directions(np.array(row), np.array(column)))
    peak = Peak(float(gain_db[row, column]), round(float(theta_deg), 6), round(float(phi_deg), 6))
    assumed = "Outside the grid, the gain keeps the value of the nearest sample."
    return PatternSet(grid, in_middle_of_tie(grid, peak), sampling, (assumed,))


def listed_set(axes: str, x: FloatArray, y: FloatArray, gain_db: FloatArray, line: int, x_sign: int = 1) -> PatternSet:
    """Builds a set as `planar_set` does, but from a list of samples in any order."""
    (xs, columns), (ys, rows) = (distinct(axis, 1e-6 if axes == "uv" else _SAME_ANGLE_DEG) for axis in (x, y))
    _check_not_scattered(len(xs) * len(ys), len(gain_db), line)
    table = np.full((len(ys), len(xs)), np.nan)
    table[rows[::-1], columns[::-1]] = gain_db[::-1]
    return planar_set(axes, xs, ys, table, line, x_sign)


def lone_cut_assumption(found: PatternSet, is_about_its_peak: bool) -> str:
    """Returns a sentence on how a single cut is extended to two dimensions, or "" for any other set.

    `is_about_its_peak` says whether `about_its_peak` redraws the cut. Otherwise it is turned about the file's axis.
    """
    grid = found.grid
    if not is_lone_cut(grid):
        return ""
    if len(grid.y) == 1:
        return "There is one conical cut. It is taken as a cut through the peak, and turned about the peak."
    if len(grid.x) > 1:
        centre = "peak" if is_about_its_peak else "axis"
        return f"There is one cut. Round the {centre}, the gain blends from one side of it to the other."
    if _starts_on_the_beam(grid):
        return "There is one cut, on one side of the axis. The beam is taken as round."
    turned = "that peak" if is_about_its_peak else "the axis, so the beam is a ring"
    return f"There is one cut, with its peak at {found.peak.theta_deg:g}°. It is turned about {turned}."


def about_its_peak(found: PatternSet) -> tuple[Grid, Peak]:
    """Returns a beam's grid and the peak on it, for use as a shape that is pointed at each cell.

    A single cut says nothing about a second dimension, so it is redrawn with its peak on the axis.
    """
    grid, peak = found.grid, found.peak
    if grid.axes == "polar" and len(grid.y) == 1:
        turn_rad = np.radians((grid.x - peak.phi_deg + 180) % 360 - 180)
        signed_deg = 2 * np.degrees(np.arcsin(np.sin(np.radians(grid.y[0])) * np.sin(turn_rad / 2)))
        gain_db, plane_deg = grid.gain_db[0], 0.0
    elif grid.axes == "polar" and _is_one_plane(grid.x):
        side = 1 if abs(peak.phi_deg - grid.x[0]) < 1 else -1
        signed_deg = np.concatenate([grid.y, -grid.y]) - side * peak.theta_deg
        gain_db, plane_deg = grid.gain_db.T.ravel(), grid.x[0]
    elif grid.axes == "polar" and len(grid.x) == 1 and not _starts_on_the_beam(grid):
        # As with elevations, the beam lies along the cut. Its shorter side goes on as the longer one does.
        signed_deg, gain_db, plane_deg = grid.y - peak.theta_deg, grid.gain_db[:, 0], 0.0
        beyond = np.abs(signed_deg) > min(-signed_deg[0], signed_deg[-1]) + _SAME_ANGLE_DEG
        signed_deg, gain_db = np.append(signed_deg, -signed_deg[beyond]), np.append(gain_db, gain_db[beyond])
    else:
        return grid, Peak(peak.level_db, 0, 0) if grid.axes == "polar" and len(grid.x) == 1 else peak
    theta_deg, phi_deg = _folded(signed_deg, np.full(len(signed_deg), plane_deg))
    return _polar_grid(theta_deg, phi_deg, gain_db.astype(float), 1)[0], Peak(peak.level_db, 0, 0)

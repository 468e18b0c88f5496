"""Infers what a table's columns hold from their numbers, where the names say nothing."""

import re
from itertools import permutations

import numpy as np

from ...arrays import FloatArray, from_db
from ..checks import POLE_TOLERANCE_DB, pole_spread_db
from ..model import Column
from .names import angle_unit_of, plain

_LOUD_DB = 20.0  # further under the peak, equal gains may be only a floor
_HIGHEST_DB = 90.0
_MOST_COLUMNS = 8  # every pair of them is tried
_UPWARDS, _SIDEWAYS = r"\b(tilt|pitch|vert\w*|y)\b", r"\b(pan|yaw|hor\w*|x)\b"


def varies(values: FloatArray) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known) and known.min() < known.max())


def span_of(column: Column) -> str:
    """Describes a column's range, for a question."""
    known = column.values[~np.isnan(column.values)]
    if column.labels or not len(known):
        return "text" if column.labels else "empty"
    return f"{known.min():z.4g} to {known.max():z.4g}" if varies(known) else f"always {known[0]:z.4g}"


def _is_a_sweep(values: FloatArray) -> bool:
    """Tests whether the values go in equal steps."""
    steps = np.diff(values)
    return len(steps) > 3 and steps[0] != 0 and np.allclose(steps, steps[0], rtol=0.02)


def _reaches_zero(angles_deg: FloatArray) -> bool:
    """Tests whether the values reach 0, as angles do and frequencies do not.

    It is enough that they stop one step short of 0, if they also end within a step of 90°, 180° or 360°.
    """
    low, *others = np.unique(angles_deg[~np.isnan(angles_deg)])
    step = others[0] - low if others else 0
    return bool(low <= 0 or (low <= step and any(0 <= end - others[-1] <= step for end in (90, 180, 360))))


def _is_as_wide_as_its_gain(theta_deg: FloatArray, gain_db: FloatArray) -> bool:
    """Tests whether the beam's width, if it is in degrees, suits its peak gain.

    Gain times the half-power width squared is about 30,000 in degrees, and 3,000 times less in radians.
    """
    peak_db = np.nanmax(gain_db)
    main_deg = theta_deg[gain_db >= peak_db - 3]
    return bool(len(main_deg) and 1500 < from_db(peak_db) * np.ptp(main_deg) ** 2 < 100_000)


def fits_theta(theta: Column, level: FloatArray) -> bool:
    """Tests whether a column can be θ.

    Unless its name gives a unit, it must go beyond what radians or u reach, and start at the axis or cross it.
    """
    low, high = np.nanmin(theta.values), np.nanmax(theta.values)
    if unit := angle_unit_of(theta.name):
        return bool(max(-low, high) <= (450 if unit == "deg" else 8))
    may_be_radians = (
        high < 6.3 and low >= (0 if high > 3.15 else -3.15) and not _is_as_wide_as_its_gain(theta.values, level)
    )
    is_swapped = _is_a_sweep(level) and not _is_a_sweep(theta.values)
    return bool(low >= -360 and high <= 450 and _reaches_zero(theta.values) and not may_be_radians and not is_swapped)


def fits_theta_and_phi(theta: FloatArray, phi: FloatArray, level: FloatArray) -> bool:
    """Tests whether two columns are θ and φ surely enough to be read without a question."""
    thetas, phis = np.unique(theta), np.unique(phi)
    if len(phis) == 1:
        return bool(abs(phis[0]) <= 360)
    is_grid = len(thetas) * len(phis) <= 2 * len(theta) and len(phis) < len(theta) / 2
    spread_db = pole_spread_db(theta, level)
    if not is_grid or (spread_db or 0) > POLE_TOLERANCE_DB or not _reaches_zero(phis):
        return False
    is_overhead = spread_db is None and thetas[-1] == 90 and _meet_at(90, theta, phi, level)  # as elevations are
    if phis[0] < -180 or phis[-1] > 360 or is_overhead:
        return False
    if thetas[0] >= 0 and thetas[-1] <= 180:
        return bool(np.ptp(phis) > 180 or (spread_db is not None and np.ptp(phis) >= 45))
    return bool(phis[0] == 0 and 45 <= phis[-1] <= 180 and spread_db is not None)


def _meet_at(pole_deg: float, along: FloatArray, around: FloatArray, level: FloatArray) -> bool:
    """Tests whether the cuts, one for each value of `around`, share one gain at the pole that is not a null."""
    cuts, is_near = np.round(around), np.abs(along - pole_deg) <= min(1, np.ptp(along) / 400)  # turntables jitter
    if np.ptp(cuts) < 45 or np.abs(cuts).max() > 360 or len(np.unique(cuts[is_near])) < len(np.unique(cuts)):
        return False
    return bool(np.ptp(level[is_near]) <= POLE_TOLERANCE_DB and level[is_near].max() > level.max() - _LOUD_DB)


def _repeats_across_the_axis(theta: FloatArray, phi: FloatArray, level: FloatArray) -> bool:
    """Tests whether (−θ, φ) has the gain of (θ, φ + 180°), as it must where a signed θ covers each direction twice."""
    directions = np.round([np.abs(theta), np.where(theta < 0, phi + 180, phi) % 360], 2)  # (θ or φ, row)
    order = np.lexsort(directions)
    is_repeat = ~np.diff(directions[:, order]).any(axis=0)
    steps_db = np.abs(np.diff(np.maximum(level, level.max() - _LOUD_DB)[order]))
    return bool(np.all(steps_db[is_repeat] <= POLE_TOLERANCE_DB))


def are_cuts(theta: FloatArray, phi: FloatArray, level: FloatArray) -> bool:
    """Tests whether the rows can be polar cuts: each φ is a plane, and all the planes meet at θ = 0."""
    is_one_sided = theta.min() > -1 and theta.max() < 181
    crosses_the_axis = not is_one_sided and np.abs(theta).max() < 361
    is_in_range = is_one_sided or (
        crosses_the_axis and (np.ptp(phi) < 181 or _repeats_across_the_axis(theta, phi, level))
    )
    has_main_plane = phi.min() < 46 and np.any(np.round(phi) % 90 == 0)
    return bool(is_in_range and has_main_plane and _meet_at(0, theta, phi, level))


def _surround_a_beam(x: FloatArray, y: FloatArray, level: FloatArray) -> bool:
    """Tests whether the rows form a grid about (0, 0), with the peak well inside it."""
    is_round = np.ptp(x) > 300
    is_rim = np.isin(y, (y.min(), y.max())) | (np.isin(x, (x.min(), x.max())) & ~is_round)
    is_centred = all(min(-axis.min(), axis.max()) >= np.ptp(axis) / 5 for axis in ([y] if is_round else [x, y]))
    counts = [len(np.unique(axis)) for axis in (x, y)]
    is_grid = min(counts) > 4 and counts[0] * counts[1] <= 2 * len(level)
    return bool(is_grid and is_centred and level[is_rim].max() < level.max() - 3)


def _pairs_that_fit(x: FloatArray, y: FloatArray, level: FloatArray) -> list[tuple[str, str]]:
    """Returns every pair of roles that the columns x and y, in that order, could have."""
    ends = np.abs(x).max(), np.abs(y).max()
    if max(ends) < 6.3 and abs(max(ends) - np.pi * max(round(max(ends) / np.pi), 1)) < 0.2:
        x, y = np.degrees(x), np.degrees(y)  # half a turn or a whole one, in radians
    elif max(ends) < 1.5:
        return [("u", "v")] if _surround_a_beam(x, y, level) else []
    is_az_and_el = np.abs(x).max() < 361 and np.abs(y).max() < 91
    is_overhead = np.ptp(x) > 300 and any(_meet_at(pole_deg, y, x, level) for pole_deg in (90, -90))
    # A null on the axis of θ and φ would look the same: one gain all along the line where θ is 0.
    lines = [(x, np.ptp(y) == 180 and np.ptp(x) > 300), (y, y.min() == 0)]
    if any(may_be_theta and 0 in along and np.ptp(level[along == 0]) < 1 for along, may_be_theta in lines):
        is_az_and_el = False
    may_be_elevation = x.max() == 90 and _meet_at(90, x, y, level) and level[x == 90].max() > level.max() - 1
    fits = {
        ("theta", "phi"): are_cuts(x, y, level) and not may_be_elevation,
        ("az", "el"): is_az_and_el and (is_overhead or _surround_a_beam(x, y, level)),
    }
    return [pair for pair, does_fit in fits.items() if does_fit]


def _is_a_phase(values: FloatArray) -> bool:
    low, high = np.nanmin(values), np.nanmax(values)
    return bool((-180.1 < low < -90 and 90 < high < 180.1) or (0 <= low < 45 and 315 < high < 360.1))


def _looks_like_a_pattern(level: FloatArray, *angles: FloatArray) -> bool:
    """Tests for one level in each direction, in a gain's range, with neighbours far more alike than noise."""
    order = np.lexsort(angles)
    if len(level) < 5 or not np.any([np.diff(each[order]) for each in angles], axis=0).mean() > 0.8:
        return False
    level = np.maximum(level[order], level.max() - 60)
    is_smooth = np.abs(np.diff(level)).mean() < 0.8 * np.abs(level - level.mean()).mean()
    return bool(is_smooth and level.max() < _HIGHEST_DB and not _is_a_sweep(level))


def _goes_first(first: Column, second: Column, is_earlier: bool) -> bool:
    """Tests whether `first` is the azimuth or u, where both orders fit.

    The names decide if they can. Otherwise custom does, which puts that angle earlier and makes it no narrower.
    """
    names = plain(first.name), plain(second.name)
    if re.search(_UPWARDS, names[0]) or re.search(_SIDEWAYS, names[1]):
        return False
    is_named = re.search(_SIDEWAYS, names[0]) or re.search(_UPWARDS, names[1])
    return bool(is_named or (is_earlier and np.ptp(first.values) >= np.ptp(second.values)))


def suggested(columns: list[Column], roles: list[str | None], may_be_level: list[bool]) -> list[str] | None:
    """Returns `roles` with its gaps filled if the numbers allow just one way to fill them, and otherwise None."""
    open_ = [k for k, role in enumerate(roles) if role is None and varies(columns[k].values)]
    named = {k: role for k, role in enumerate(roles) if role in ("theta", "phi", "az", "el", "u", "v")}
    levels = [k for k, role in enumerate(roles) if role in ("gain", "part")][:1]
    usable = [k for k in (*named, *open_) if np.isfinite(columns[k].values).all()]
    readings = []
    for angles in [*permutations(usable, 1), *permutations(usable, 2)] if len(open_) <= _MOST_COLUMNS else ():
        rest = levels + [k for k in open_ if k not in angles and not _is_a_phase(columns[k].values)]
        if len(rest) != 1 or not may_be_level[rest[0]] or set(named) - set(angles):
            continue
        is_known = ~np.isnan(columns[rest[0]].values)
        level, *values = (columns[k].values[is_known] for k in (*rest, *angles))
        if is_known.mean() < 0.5 or not _looks_like_a_pattern(level, *values):
            continue
        fits: list[tuple[str, ...]]
        if len(angles) == 1:
            is_in_order = abs(np.sign(np.diff(values[0])).mean()) > 0.9
            is_cut = (
                is_in_order
                and _reaches_zero(values[0])
                and fits_theta(columns[angles[0]]._replace(values=values[0]), level)
            )
            fits = [(named.get(angles[0], "theta"),)] if named or is_cut else []
        else:
            fits = [*_pairs_that_fit(values[0], values[1], level)]
        for found in (dict(zip(angles, each, strict=True)) for each in fits):
            if named.items() <= found.items():
                readings.append(found | {rest[0]: roles[rest[0]] or "gain"})
    if (
        len(readings) == 2
        and [*readings[0].values()] == [*readings[1].values()]
        and "theta" not in readings[0].values()
    ):
        x, y, _ = readings[0]
        orders = _goes_first(columns[x], columns[y], x < y), _goes_first(columns[y], columns[x], y < x)
        readings = [each for each, is_likely in zip(readings, orders, strict=True) if is_likely]
    return [role or readings[0].get(k, "skip") for k, role in enumerate(roles)] if len(readings) == 1 else None

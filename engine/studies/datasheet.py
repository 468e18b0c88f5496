"""The figures that an antenna's datasheet gives, measured on each beam's pattern."""

import math
from dataclasses import dataclass

import numpy as np

from ..antennas.base import Antenna
from ..antennas.designs import antenna_of, kind_of, pattern_fields
from ..antennas.isolation import lowest_pattern_ci_db
from ..antennas.symmetry import pattern_symmetry
from ..arrays import FloatArray, IntArray, to_db
from ..cache import stage
from ..footprint.cells import beam_axes, layout_of
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from ..printing import brief
from .places import extremes_of

_RAYS = 48
_HALF_POWER_DB = 10 * math.log10(2)
_LEAST_RISE_DB = 0.5  # out of a dip, for a sidelobe to count; less is ripple


@dataclass(frozen=True)
class Datasheet:
    """The figures of an antenna's beams. Every array is (beam,), with NaN where a beam has no such figure."""

    peak_dbi: FloatArray  # of the lobe that covers its users
    lowest_serving_dbi: FloatArray
    radial_width_deg: FloatArray  # between the half-power points, in the plane through nadir
    across_width_deg: FloatArray  # at right angles to that
    crossover_db: FloatArray  # relative to the peak, where it meets the nearest beam
    sidelobe_db: FloatArray  # relative to the peak: the highest within 90° of it
    lowest_pattern_ci_db: FloatArray  # over the places that it serves
    amplifier_loss_db: FloatArray  # of an array's G/T with an amplifier at each element, which no capacity counts

    __repr__ = brief


def _around(centres: FloatArray, angles_rad: FloatArray, turns: int) -> FloatArray:
    """Returns directions on rays from each centre, as (centre, ray, angle, xyz). Ray 0 leads away from nadir."""
    azimuth = np.arctan2(centres[:, 1], centres[:, 0])
    across = np.stack([-np.sin(azimuth), np.cos(azimuth), 0 * azimuth], axis=1)
    turn = 2 * np.pi * np.arange(turns)[:, None] / turns
    heading = np.cos(turn) * np.cross(across, centres)[:, None] + np.sin(turn) * across[:, None]
    angles = angles_rad[:, None]
    return np.asarray(np.cos(angles) * centres[:, None, None] + np.sin(angles) * heading[:, :, None])


def _gain_db(antenna: Antenna, beams: IntArray, directions: FloatArray) -> FloatArray:
    """Returns the gain of each of `beams` towards its own `directions` (beam, ..., xyz), as (beam, ...)."""
    return to_db(antenna.serving_gain("cell", beams.reshape(-1, *[1] * (directions.ndim - 2)), directions))


def _peaks(antenna: Antenna, beams: IntArray, starts: FloatArray) -> FloatArray:
    """Returns the direction of each beam's peak (beam, xyz), by climbing from `starts` in steps that shrink."""
    for step_rad in 0.15 / antenna.size_wavelengths * np.array([1, 1, 0.5, 0.2, 0.06, 0.02, 0.005]):
        tried = _around(starts, step_rad * np.arange(4), 12).reshape(len(beams), -1, 3)
        starts = tried[np.arange(len(beams)), _gain_db(antenna, beams, tried).argmax(axis=1)]
    return starts


def _lobes(antenna: Antenna, beam: int, peak: FloatArray) -> tuple[float, float, float]:
    """Returns a beam's radial and cross half-power widths in degrees, and its highest sidelobe in dB."""
    angles_rad = np.linspace(0, np.pi / 2, 40 + math.ceil(30 * antenna.size_wavelengths))
    levels_db = _gain_db(antenna, np.array([beam]), _around(peak[None], angles_rad, _RAYS))[0]
    levels_db -= levels_db[:, :1].copy()
    deepest_db = np.minimum.accumulate(levels_db, axis=1)
    # In dB a main lobe is nearly a parabola, so its root is nearly straight.
    halves_deg = [
        math.degrees(np.interp(_HALF_POWER_DB**0.5, np.sqrt(-ray_db), angles_rad, right=np.nan))
        for ray_db in deepest_db[:: _RAYS // 4]
    ]
    beyond = levels_db[(deepest_db < -_HALF_POWER_DB) & (levels_db > deepest_db + _LEAST_RISE_DB)]
    return halves_deg[0] + halves_deg[2], halves_deg[1] + halves_deg[3], beyond.max() if len(beyond) else np.nan


def _crossover_dbi(antenna: Antenna, beam: int, centres: FloatArray) -> float:
    """Returns a beam's gain where it falls under that of the nearest beam, on the way to that beam's centre."""
    others = np.delete(np.arange(len(centres)), beam)
    if not len(others):
        return np.nan
    nearest = others[(centres[others] @ centres[beam]).round(9).argmax()]
    way = np.linspace(centres[beam], centres[nearest], 41)
    way /= np.linalg.norm(way, axis=1, keepdims=True)
    own_db, its_db = _gain_db(antenna, np.array([beam, nearest]), np.array([way, way]))
    return float(np.interp(0, np.maximum.accumulate(its_db - own_db), own_db, left=np.nan, right=np.nan))


@stage(pattern_fields, Slow("Measuring the beams", pool="analysis"))
def _measured(scenario: Scenario, design: str) -> Datasheet:
    antenna, layout, extremes = antenna_of(scenario, design), layout_of(scenario), extremes_of(scenario, design)
    symmetry = pattern_symmetry(layout, antenna)
    beams = symmetry.distinct_beams
    peaks = _peaks(antenna, beams, extremes.best_directions[beams])
    centres = beam_axes(scenario) if "ring_aims_deg" in kind_of(design).fields else layout.axes
    centres = centres if antenna.is_aimed_at_cells else peaks
    peak_dbi, radial_deg, across_deg, crossover_db, sidelobe_db = np.empty((5, antenna.beam_count))
    peak_dbi[symmetry.beams[:, beams]] = _gain_db(antenna, beams, peaks)
    for index, (beam, peak) in enumerate(zip(beams, peaks, strict=True)):
        progress.report(index / len(beams))
        alike = symmetry.beams[:, beam]
        radial_deg[alike], across_deg[alike], sidelobe_db[alike] = _lobes(antenna, beam, peak)
        crossover_db[alike] = _crossover_dbi(antenna, beam, centres) - peak_dbi[beam]
    loss_db = antenna.amplifier_loss_db
    return Datasheet(
        peak_dbi=peak_dbi,
        lowest_serving_dbi=extremes.lowest_dbi,
        radial_width_deg=radial_deg,
        across_width_deg=across_deg,
        crossover_db=crossover_db,
        sidelobe_db=sidelobe_db,
        lowest_pattern_ci_db=lowest_pattern_ci_db(scenario, antenna),
        amplifier_loss_db=np.full(antenna.beam_count, np.nan) if loss_db is None else loss_db,
    )


def datasheet(scenario: Scenario, design: str) -> Datasheet:
    """Measures each beam's peak, widths, crossover, sidelobe and lowest pattern C/I on a design's patterns.

    Returns
    -------
    A `Datasheet` of arrays with one entry per beam.

    Examples
    --------
    >>> datasheet(Scenario(), "tapered").peak_dbi[:2].round(1).tolist()
    [13.2, 14.3]
    """
    extremes_of(scenario, design)  # first and apart: from inside the other job, it would need a second slot
    return _measured(scenario, design)

"""A market through a few hours of real time, and at one moment of them."""

from dataclasses import dataclass

import numpy as np

from ..antennas.designs import antenna_of
from ..arrays import FloatArray, IntArray
from ..cache import stage
from ..inputs.scenario import Scenario
from ..jobs import Slow
from ..orbit.band import LEAST_BEAM_SHARE
from ..orbit.waits import SIDEREAL_DAY_MIN, period_min
from .capacity import offered_shares
from .evaluation import is_long, market_fields
from .loading import Load, Loader
from .outage import outage_table
from .places import places_of
from .sampling import Moments, full_resolution, positions_at
from .sightings import sightings_at

SPAN_MIN = 180
_STEPS = 360


@dataclass(frozen=True)
class Timeline:
    """The busiest satellite and the worst beam at some times, counted from when the first satellite is over 0°, 0°."""

    minutes: FloatArray
    busiest_satellite_users: FloatArray
    worst_beam_outages: FloatArray  # NaN while nobody is covered


@dataclass(frozen=True)
class Snapshot:
    """The satellites that serve somebody at one moment, and those of their beams that have users."""

    frames: FloatArray  # (satellite, 3, 3): ahead, to the right and up
    satellite_users: FloatArray
    beam_satellites: IntArray  # (row,): an index into those
    beams: IntArray
    beam_users: FloatArray
    beam_outages: FloatArray  # NaN for a beam with too few users to count
    place_outages: FloatArray  # in the order of `places_of`; NaN where no satellite covers


def _moments(scenario: Scenario, minutes: FloatArray) -> Moments:
    return Moments(2 * np.pi * minutes / period_min(scenario.altitude_km), 2 * np.pi * minutes / SIDEREAL_DAY_MIN)


def _beams_at(
    scenario: Scenario, design: str, users: float, minutes: FloatArray
) -> tuple[Load, FloatArray, FloatArray, FloatArray]:
    """Returns the load at these times, each call's chance of being made and failing, and each row's users and outage.

    As in orbit, a beam counts only if it has a twentieth of the users of the mean beam that has any.
    """
    resolution, table = full_resolution(scenario), outage_table(scenario)
    places, offered = places_of(scenario, resolution.places), offered_shares(scenario, resolution)
    sightings = sightings_at(scenario, places, _moments(scenario, minutes), resolution.grid_side)
    load = Loader(scenario, antenna_of(scenario, design), resolution.grid_side).load(sightings, offered)
    failing, shares = (
        table.failing(load, users, table.columns(load)).astype(float),
        offered[load.samples % len(offered)],
    )
    served, lost = (
        np.bincount(load.rows, shares * each).astype(float) for each in (load.clear + load.shadowed, failing)
    )
    mean = np.bincount(load.row_moments, served)[load.row_moments] / np.bincount(load.row_moments)[load.row_moments]
    return load, failing, users * served, lost / np.where(served >= LEAST_BEAM_SHARE * mean, served, np.nan)


@stage(market_fields, Slow("Following the market through three hours", pool="orbit", is_long=is_long))
def market_timeline(scenario: Scenario, design: str, users: float) -> Timeline:
    """Returns a design's timeline at a load of `users`."""
    minutes = np.linspace(0, SPAN_MIN, min(_STEPS, full_resolution(scenario).moments) + 1).round(2)
    load, _, beam_users, beam_outages = _beams_at(scenario, design, users, minutes)
    passes, pass_of = np.unique(load.row_moments.astype(np.int64) << 32 | load.row_satellites, return_inverse=True)
    busiest, worst = np.zeros(len(minutes)), np.full(len(minutes), np.nan)
    np.maximum.at(busiest, passes >> 32, np.bincount(pass_of, beam_users))
    np.fmax.at(worst, load.row_moments, beam_outages)
    return Timeline(minutes, busiest, worst)


@stage(market_fields, Slow("Placing the satellites at that moment", pool="analysis"))
def market_snapshot(scenario: Scenario, design: str, users: float, minute: float) -> Snapshot:
    """Returns the moment `minute` of a design's timeline."""
    minutes = np.array([minute], dtype=float)
    load, failing, beam_users, beam_outages = _beams_at(scenario, design, users, minutes)
    satellites, satellite_of = np.unique(load.row_satellites, return_inverse=True)
    up, ahead = (positions_at(scenario, _moments(scenario, minutes), lead)[0, satellites] for lead in (0, np.pi / 2))
    count = len(places_of(scenario, full_resolution(scenario).places).shares)
    is_covered = np.bincount(load.samples, minlength=count) > 0
    return Snapshot(
        frames=np.stack([ahead, np.cross(ahead, up), up], axis=1),
        satellite_users=np.bincount(satellite_of, beam_users).astype(float),
        beam_satellites=satellite_of,
        beams=load.row_beams.astype(np.intp),
        beam_users=beam_users,
        beam_outages=beam_outages,
        place_outages=np.where(is_covered, np.bincount(load.samples, failing, count), np.nan),
    )

"""The outage at each location: its peak over the footprint, and how much of the ground is dead."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import map_coordinates

from .. import earth
from ..antennas.designs import antenna_of
from ..antennas.symmetry import symmetry_of
from ..arrays import NEPERS_PER_DB, FloatArray, IntArray, to_db
from ..cache import stage
from ..footprint.shadowing import shadow_profile_towards
from ..footprint.traffic import traffic_of
from ..inputs.scenario import Scenario
from ..jobs import Slow
from .analysis import analysis_fields, analysis_of, has_unbounded_leak, tables_of
from .limits import beams_of
from .link import Link
from .outage import Beams
from .tables import Stack, Tables

DEAD_OUTAGE = 0.5  # a place where more calls fail is a dead spot
_GROUND_NODES, _GROUND_ORDERS = 20_000, (24, 96)
_LOSSES_DB = np.arange(-12.0, 13)


@dataclass(frozen=True)
class Place:
    off_nadir_deg: float
    azimuth_deg: float
    beam: int  # that serves it
    gain_dbi: float  # of that beam


def load_at_capacity(users: ArrayLike) -> FloatArray:
    """Returns the users per cell at which locations are judged: whole users, and one where there is no capacity."""
    return np.maximum(np.floor(users), 1)


def weak_place(scenario: Scenario, design: str, beam: int, rank: int = 0) -> Place | None:
    """Returns the place of `beam` with the least headroom, or the next by `rank`. Returns None if there is none."""
    analysis = analysis_of(scenario, design)
    direction, reception_db = analysis.weak_directions[beam, rank], analysis.weak_reception_db[beam, rank]
    if np.isnan(reception_db):
        return None
    off_nadir_deg, azimuth_deg = np.degrees(earth.angles_rad(direction)).round(6).tolist()
    gain_dbi = reception_db - to_db(earth.relative_path_gain(direction[2], scenario.altitude_km))
    return Place(off_nadir_deg, azimuth_deg % 360, beam, float(gain_dbi))


def worst_place(scenario: Scenario, design: str, users: float) -> tuple[float, Place]:
    """Returns the peak outage when the design carries `users` per cell, and the worst-case location that has it."""
    analysis = analysis_of(scenario, design)
    if has_unbounded_leak(scenario, analysis):
        outages = np.ones((len(analysis.f2), 1))
    else:
        link, tables = Link.of(scenario), tables_of(scenario, design)
        outages = weak_outages(link, beams_of(scenario, design), tables, load_at_capacity(users))
    # Of places that all but always fail, the weakest; and of equals by symmetry, the first.
    receptions_db = analysis.weak_reception_db[:, : outages.shape[1]]
    ranked = np.where(outages > outages.max() - 1e-6, np.nan_to_num(receptions_db, nan=np.inf).round(4), np.inf)
    beam, rank = np.unravel_index(ranked.argmin(), ranked.shape)
    place = weak_place(scenario, design, int(beam), int(rank))
    assert place
    return min(float(outages.max()), 1), place


def weak_outages(link: Link, beams: Beams, tables: Tables, users: ArrayLike, loss_db: ArrayLike = 0) -> FloatArray:
    """Returns the outage (..., beam, place) at each weak place, were it `loss_db` weaker; 0 where a beam has none."""
    rows = beams.each.row
    receptions = tables.weak_receptions[rows] - NEPERS_PER_DB * np.asarray(loss_db)
    return np.nan_to_num(link.outage_at(beams, users, receptions, tables.weak_profiles[rows]))


def worst_by_loss(link: Link, tables: Tables, load: float, losses_db: FloatArray) -> FloatArray:
    """Returns the peak outage at `load` users per cell, were the weak places weaker by each of `losses_db`."""
    receptions = (tables.weak_receptions[..., None] - NEPERS_PER_DB * losses_db).reshape(len(tables.share), -1)
    profiles = tables.weak_profiles.repeat(len(losses_db), axis=1)
    outages = np.nan_to_num(link.outage_at(link.beams(tables), load, receptions, profiles))
    return np.asarray(np.minimum(outages.reshape(-1, len(losses_db)).max(axis=0), 1))


def worst_outages(link: Link, stack: Stack, users: FloatArray) -> FloatArray:
    """Returns the peak outage of each antenna, when they carry `users` (antenna,) per cell."""
    beams = link.beams(stack).grouped(stack.members)
    outages = weak_outages(link, beams, stack, load_at_capacity(users)[:, None])
    return np.asarray(np.minimum(outages.max(axis=(1, 2)), 1))


def spare_db(link: Link, stack: Stack, users: FloatArray) -> FloatArray:
    """Returns by how much each antenna's weak places could weaken before one is dead, within ±12 dB.

    The worst outage jumps as an aperture grows, but this changes smoothly, so it can be interpolated.
    """
    beams, loads = link.beams(stack).grouped(stack.members), load_at_capacity(users)[:, None]
    worst = np.array([weak_outages(link, beams, stack, loads, loss_db).max(axis=(1, 2)) for loss_db in _LOSSES_DB])
    return np.array([np.interp(DEAD_OUTAGE, np.maximum.accumulate(each), _LOSSES_DB) for each in worst.T])


def outage_at(
    scenario: Scenario, design: str, users: float, beams: IntArray, directions: FloatArray, gain_dbi: FloatArray
) -> FloatArray:
    """Returns the outage (n,) of users who are served by `beams` (n,), in `directions` (n, 3) and with those gains."""
    if has_unbounded_leak(scenario, analysis_of(scenario, design)):
        return np.ones(len(beams))
    link, tables = Link.of(scenario), tables_of(scenario, design)
    receptions = NEPERS_PER_DB * gain_dbi + np.log(earth.relative_path_gain(directions[:, 2], scenario.altitude_km))
    # There are far more places than receptions that differ, so a table per beam is interpolated.
    steps = np.linspace(max(receptions.min(), receptions.max() - 12), receptions.max() + 1e-6, 160)
    used, rows = np.unique(beams, return_inverse=True)
    by_state = link.beams(tables.of_beams(used)).outage_by_reception(users, steps, float(link.shadow_spread_nepers))
    places = np.array([rows, np.interp(receptions, steps, np.arange(len(steps)))])
    clear, in_shadow = (map_coordinates(each, places, order=1, mode="nearest") for each in by_state)
    return np.asarray(clear + link.shadow_scale * shadow_profile_towards(scenario, directions) * (in_shadow - clear))


@dataclass(frozen=True)
class _Ground:
    """The nodes of a quadrature over the distinct cells, from which the symmetries give all the others."""

    directions: FloatArray
    areas: FloatArray  # the share of the footprint that each stands for, its images included
    beams: IntArray
    gain_dbi: FloatArray


@stage(analysis_fields, Slow("Measuring the dead spots", pool="analysis"))
def _ground(scenario: Scenario, design: str) -> _Ground:
    traffic, antenna = traffic_of(scenario), antenna_of(scenario, design)
    layout, symmetry = traffic.layout, symmetry_of(traffic, antenna)
    cells = symmetry.distinct_cells
    directions, area = layout.quadrature(int(np.clip(np.sqrt(_GROUND_NODES / len(cells)), *_GROUND_ORDERS)), cells)
    beams, gains = antenna.serving(scenario.serving, cells[:, None], directions)
    areas = area * (layout.area_shares[cells] * len(symmetry.moves) / symmetry.repeats(cells))[:, None]
    return _Ground(directions.reshape(-1, 3), areas.ravel(), beams.ravel().copy(), to_db(gains.ravel()))


def dead_share(scenario: Scenario, design: str, users: float) -> float:
    """Returns the share of the footprint's area that is dead when the design carries `users` per cell."""
    ground, load = _ground(scenario, design), float(load_at_capacity(users))
    outages = outage_at(scenario, design, load, ground.beams, ground.directions, ground.gain_dbi)
    return round(float(ground.areas @ (outages > DEAD_OUTAGE)), 12)

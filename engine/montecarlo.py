"""Outage by counting: every user is drawn, and each trial forms SINR = (B/R) · wanted / (interference + noise).

This checks the Gaussian formula, so it shares no code with it: nothing here comes from `capacity`, and the traffic
is drawn anew. Only the antenna, the cells and the table of shadowing by elevation are common to both.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.constants import Boltzmann
from scipy.special import betaincinv

from . import earth
from .antennas.base import chunks
from .antennas.colours import beam_colours
from .antennas.designs import antenna_of, pattern_fields
from .arrays import GAIN_FLOOR, BoolArray, FloatArray, IntArray
from .cache import stage
from .footprint.cells import layout_of
from .footprint.layout import Layout
from .footprint.shadowing import shadow_profile
from .inputs.field_lists import LINK_FIELDS, LOSS_FIELDS, SURROUNDING_FIELDS, TRAFFIC_FIELDS
from .inputs.scenario import Scenario
from .jobs import Slow, progress

_SITES = 128  # squared: the places in each cell that a user's position is drawn from
_BLOCK_USERS = 100_000  # drawn at once, which bounds the memory


@dataclass(frozen=True)
class Counts:
    users: IntArray  # per cell, at each load
    outages: IntArray
    trials: int

    @property
    def outage(self) -> FloatArray:
        return self.outages / self.trials

    def interval(self, confidence: float = 0.95) -> tuple[FloatArray, FloatArray]:
        """Returns the lower and upper Clopper-Pearson bounds on the outage at each load."""
        hits, misses, tail = self.outages, self.trials - self.outages, (1 - confidence) / 2
        return (
            np.where(hits > 0, betaincinv(np.maximum(hits, 1), misses + 1, tail), 0.0),
            np.where(misses > 0, betaincinv(hits + 1, np.maximum(misses, 1), 1 - tail), 1.0),
        )


Singles = NDArray[np.float32]


class _Sites(NamedTuple):
    """Places to draw users from. Every array is (site,)."""

    leak: Singles  # what a user who arrives at the set point in their own beam puts into ours
    shadowing: Singles  # the probability, towards their own satellite
    most: Singles  # the level that they reach in the clear at full power, over the set point, as a logarithm
    our_shadowing: Singles  # the probability towards this satellite
    is_ours: BoolArray  # whether our beam serves them


def _patches(random: np.random.Generator, side: int) -> FloatArray:
    """Returns one random point in each of side × side patches of the unit square, as (coordinate, point)."""
    return np.asarray((np.indices((side, side)).reshape(2, -1) + random.random((2, side**2))) / side)


def _sites(
    scenario: Scenario, design: str, beam: int, cells: IntArray, served_at: FloatArray, at: FloatArray, is_outside: bool
) -> _Sites:
    """Returns the sites of users in the directions `at`, who send as those of `cells` do at `served_at`."""
    antenna, altitude_km = antenna_of(scenario, design), scenario.altitude_km
    serving, gain = antenna.serving(scenario.serving, cells, served_at)
    own_m, our_m = (1e3 * earth.slant_range_km(each[:, 2], altitude_km) for each in (served_at, at))
    leak = antenna.gain_of(np.full(len(at), beam), at) / (gain + GAIN_FLOOR) * (own_m / our_m) ** 2
    if not is_outside:  # only those on our carrier are drawn out there
        colours = beam_colours(layout_of(scenario), antenna)
        leak *= colours[serving] == colours[beam]
    eirp_dbm = scenario.terminal_eirp_dbm if scenario.is_limited else math.inf
    sent_w = 10 ** ((eirp_dbm - sum(getattr(scenario, name) for name in LOSS_FIELDS)) / 10) / 1e3
    received_w = sent_w * (gain + GAIN_FLOOR) * (earth.wavelength_m(scenario.frequency_ghz) / (4 * np.pi * own_m)) ** 2
    set_point_w = Boltzmann * scenario.system_temperature_k * scenario.bit_rate_bps * 10 ** (scenario.ebn0_db / 10)
    scale = scenario.shadow_probability if scenario.environment == "uniform" else 1
    own, our = (
        scale * shadow_profile(scenario.environment, earth.elevation_deg(each[:, 2], altitude_km))
        for each in (served_at, at)
    )
    singles = np.array([leak, own, np.log(received_w / set_point_w), our], dtype=np.float32)
    return _Sites._make([*singles, serving == beam])


def _cell_sites(layout: Layout, cell: int, random: np.random.Generator) -> FloatArray:
    """Returns directions (site, xyz) uniform over a cell's ground, by rejection from a sector round the cell."""
    bounds, found = layout.bounds(cell), np.empty((0, 3))
    inner, outer = np.cos(earth.central_angle_rad([bounds.inner_rad, bounds.outer_rad], layout.altitude_km))
    while len(found) < _SITES**2:
        outward, around = _patches(random, _SITES)
        off_nadir_rad = earth.off_nadir_rad(np.arccos(inner + outward * (outer - inner)), layout.altitude_km)
        azimuth_rad = bounds.azimuth_rad + (around - 0.5) * bounds.width_rad
        is_inside = layout.cell_at(off_nadir_rad, azimuth_rad) == cell
        found = np.concatenate([found, earth.unit_directions(off_nadir_rad, azimuth_rad)[is_inside]])
    return found if len(found) == _SITES**2 else random.permutation(found)[: _SITES**2]


def _crowd_angles_rad(scenario: Scenario, count: int, random: np.random.Generator) -> FloatArray:
    """Draws users in the hot spot, and returns their central angles and azimuths as (angle, user).

    Their distance d from its centre has the density sin(d/R)·exp(−d²/2σ²): a Rayleigh draw, kept with the chance
    sin(d/R)/(d/R). Those beyond the rim are drawn again.
    """
    radius_km, found = earth.EARTH_RADIUS_KM, np.empty((2, 0))
    sigma, centre = scenario.hot_spot_radius_km / radius_km, scenario.hot_spot_distance_km / radius_km
    edge = scenario.footprint_radius_km / radius_km
    within_reach = -math.expm1(-(((centre + edge) / sigma) ** 2) / 2)
    while found.shape[1] < count:
        apart = sigma * np.sqrt(-2 * np.log1p(-within_reach * random.random(count)))
        x, y, z = earth.unit_directions(apart, 2 * np.pi * random.random(count)).T  # with its centre at the pole
        tilted = np.transpose(
            [x * math.cos(centre) + z * math.sin(centre), y, z * math.cos(centre) - x * math.sin(centre)]
        )
        central_rad, azimuth_rad = earth.angles_rad(tilted)
        is_kept = (central_rad < edge) & (random.random(count) < np.sinc(apart / np.pi))
        drawn = np.array([central_rad, azimuth_rad + math.radians(scenario.hot_spot_azimuth_deg)])
        found = np.hstack([found, drawn[:, is_kept]])
    return found[:, :count]


def _footprint_sites(scenario: Scenario, random: np.random.Generator) -> FloatArray:
    """Returns directions (site, xyz) over the whole footprint, as dense as the traffic."""
    count = scenario.cell_count * _SITES**2
    crowd = round(count * scenario.hot_spot_share) if scenario.traffic == "hot_spot" else 0
    cap = 1 - math.cos(scenario.footprint_radius_km / earth.EARTH_RADIUS_KM)
    outward, around = random.random((2, count - crowd))
    spread = np.array([np.arccos(1 - outward * cap), 2 * np.pi * around])
    central_rad, azimuth_rad = np.hstack([spread, _crowd_angles_rad(scenario, crowd, random)])
    return earth.unit_directions(earth.off_nadir_rad(central_rad, scenario.altitude_km), azimuth_rad)


def _inside_sites(scenario: Scenario, design: str, beam: int, random: np.random.Generator) -> _Sites:
    """Returns the sites inside the footprint, in as many equal blocks as there are cells.

    With the same users in each cell, each block is one cell's.
    """
    layout, parts = layout_of(scenario), []
    blocks = None if scenario.traffic == "per_cell" else np.split(_footprint_sites(scenario, random), layout.count)
    for index in range(layout.count):
        progress.report(index / layout.count)
        directions = blocks[index] if blocks else _cell_sites(layout, index, random)
        cells = layout.cell_at(*earth.angles_rad(directions))
        parts.append(_sites(scenario, design, beam, cells, directions, directions, is_outside=False))
    return _Sites(*map(np.concatenate, zip(*parts, strict=True)))


def _outside_sites(scenario: Scenario, design: str, beam: int, random: np.random.Generator) -> tuple[_Sites, float]:
    """Returns the sites beyond the footprint, and how many users are there for each one per beam per carrier."""
    layout, altitude_km = layout_of(scenario), scenario.altitude_km
    edge_rad = float(earth.central_angle_rad(layout.edge_rad, altitude_km))
    last_rad = max(earth.central_angle_at_elevation_rad(scenario.blocked_below_deg, altitude_km), edge_rad)
    outward, around = _patches(random, 4 * _SITES)
    central_rad = np.arccos(math.cos(edge_rad) + outward * (math.cos(last_rad) - math.cos(edge_rad)))
    # The nearest neighbour's nadir is a whole number of footprint diameters away.
    from_its_nadir_rad = np.abs(central_rad - 2 * edge_rad * np.round(central_rad / (2 * edge_rad)))
    its_angles_rad = earth.off_nadir_rad(from_its_nadir_rad, altitude_km), 2 * np.pi * random.random(len(around))
    at = earth.unit_directions(earth.off_nadir_rad(central_rad, altitude_km), 2 * np.pi * around)
    sites = _sites(
        scenario,
        design,
        beam,
        layout.cell_at(*its_angles_rad),
        earth.unit_directions(*its_angles_rad),
        at,
        is_outside=True,
    )
    area_ratio = (math.cos(edge_rad) - math.cos(last_rad)) / (1 - math.cos(edge_rad))
    return sites, scenario.outside_load * layout.count * area_ratio / scenario.reuse


class _Draws:
    """Draws the random parts of the trials. `where` is always an array of indices into the sites."""

    def __init__(self, scenario: Scenario, random: np.random.Generator) -> None:
        self.scenario, self.random = scenario, random
        self.is_limited, self.is_uniform = scenario.is_limited, scenario.environment == "uniform"

    def places(self, trials: int, per_cell: int) -> IntArray:
        """Returns sites inside the footprint, as (trial, user). A cell's share is fixed only with per-cell traffic."""
        cells = self.scenario.cell_count
        if self.scenario.traffic != "per_cell":
            return self.random.integers(cells * _SITES**2, size=(trials, cells * per_cell))
        in_cell = self.random.integers(_SITES**2, size=(trials, cells, per_cell), dtype=np.uint16)
        return (np.arange(cells)[:, None] * _SITES**2 + in_cell).reshape(trials, -1)

    def _in_shadow(self, chances: Singles, where: IntArray) -> BoolArray:
        return np.asarray(
            self.random.random(where.shape, dtype=np.float32) < (chances[0] if self.is_uniform else chances.take(where))
        )

    def _depths(self, shape: tuple[int, ...]) -> Singles:
        """Returns shadow losses, as natural logarithms."""
        per_db = math.log(10) / 10
        depths = self.random.standard_normal(shape, dtype=np.float32) * np.float32(
            per_db * self.scenario.shadow_spread_db
        )
        return depths + np.float32(per_db * self.scenario.shadow_loss_db)

    def levels(self, sites: _Sites, where: IntArray, is_outside: bool = False) -> Singles:
        """Returns received power over the set point, after shadowing, power-control error and the terminal's limit."""
        scenario = self.scenario
        per_db = math.log(10) / (10 if scenario.pce_convention == "power" else 20)
        clear, shadowed = per_db * scenario.pce_clear_db, per_db * scenario.pce_shadowed_db
        in_shadow = self._in_shadow(sites.shadowing, where)
        levels = self.random.standard_normal(where.shape, dtype=np.float32)
        levels *= np.float32(clear) + np.float32(shadowed - clear) * in_shadow
        if self.is_limited or is_outside:
            loss = self._depths(where.shape) * in_shadow
            sent = np.minimum(levels + loss, sites.most.take(where))
            if is_outside:  # the path to us is another, with a shadow of its own
                loss = self._depths(where.shape) * self._in_shadow(sites.our_shadowing, where)
            levels = sent - loss
        return np.exp(levels, out=levels)

    def interference(self, sites: _Sites, where: IntArray, is_outside: bool = False) -> Singles:
        """Returns what each user puts into our beam, over the set point. It is zero while they are silent."""
        received = sites.leak.take(where)
        received *= self.levels(sites, where, is_outside)
        received *= self.random.random(where.shape, dtype=np.float32) < self.scenario.voice_activity
        return received

    def wanted(self, sites: _Sites, ours: IntArray, size: int) -> Singles:
        """Returns the wanted user's level in each of `size` trials, from among the sites `ours`."""
        place_matters = self.is_limited or not self.is_uniform
        return self.levels(sites, self.random.choice(ours, size) if place_matters else np.zeros(size, dtype=np.intp))


@stage(
    lambda design, *_: (*pattern_fields(design), *TRAFFIC_FIELDS, *SURROUNDING_FIELDS, *LINK_FIELDS, "seed"),
    Slow("Drawing users for the Monte Carlo check"),
)
def count_outages(scenario: Scenario, design: str, beam: int, loads: tuple[int, ...], trials: int) -> Counts:
    """Counts the outages of a user of `beam` at each of the rising `loads`. Each load adds users to the one before."""
    random, cells = np.random.default_rng([scenario.seed, beam, trials]), scenario.cell_count
    with progress.part(0, 10):
        inside = _inside_sites(scenario, design, beam, random)
    outside, outside_cells = _outside_sites(scenario, design, beam, random) if scenario.outside_load else (inside, 0)
    draw = _Draws(scenario, random)
    ours = np.flatnonzero(inside.is_ours) if inside.is_ours.any() else np.argsort(inside.leak)[-_SITES:]
    processing_gain = scenario.carrier_bandwidth_hz / scenario.bit_rate_bps
    noise = processing_gain / 10 ** (scenario.ebn0_db / 10)
    outages, per_load = np.zeros(len(loads), dtype=np.intp), cells + math.ceil(outside_cells)
    for batch in chunks(trials, _BLOCK_USERS * len(loads) // (per_load * loads[-1])):
        size = min(batch.stop, trials) - batch.start
        wanted, interference, drawn = draw.wanted(inside, ours, size), np.zeros(size), 0
        for index, load in enumerate(loads):
            while drawn < load:
                progress.report(0.1 + 0.9 * (batch.start + size * drawn / loads[-1]) / trials)
                more = min(load - drawn, max(_BLOCK_USERS // (size * per_load), 1))
                where = draw.places(size, more)
                received = draw.interference(inside, where)
                if drawn == 0:  # the wanted user is one of the load: the first whom our beam serves
                    is_ours = inside.is_ours.take(where)
                    received[np.arange(size), is_ours.argmax(axis=1)] *= ~is_ours.any(axis=1)
                interference += received.sum(axis=1)
                if others := round((drawn + more) * outside_cells) - round(drawn * outside_cells):
                    where = random.integers(len(outside.leak), size=(size, others))
                    interference += draw.interference(outside, where, is_outside=True).sum(axis=1)
                drawn += more
            sinr = processing_gain * wanted / (interference + noise)
            outages[index] += np.count_nonzero(sinr <= 10 ** (scenario.sinr_req_db / 10))
    return Counts(np.array(loads), outages, trials)

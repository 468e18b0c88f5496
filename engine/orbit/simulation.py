"""Outage in the constellation by counting: each trial draws a satellite, a time, the users, shadows and errors.

This checks the formula, so it shares none of its code. Only the satellites' positions, the antenna and the table of
shadowing by elevation are common to both. Powers are in watts.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.constants import Boltzmann

from .. import earth
from ..antennas.colours import beam_colours
from ..antennas.designs import antenna_of, pattern_fields
from ..arrays import BoolArray, FloatArray, IntArray
from ..cache import stage
from ..footprint.cells import layout_of
from ..footprint.shadowing import shadow_profile
from ..inputs.field_lists import CONSTELLATION_FIELDS, LINK_FIELDS, LOSS_FIELDS, SURROUNDING_FIELDS
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from .constellation import constellation_of, footprint_rad

_TIMES_TRIED = 3600  # round the orbit, of which those in the band are drawn from


@dataclass(frozen=True)
class Simulated:
    """The calls that one beam carried in each trial, and how many of them failed."""

    calls: IntArray
    failures: IntArray

    @property
    def outage(self) -> float:
        return float(self.failures.sum() / max(self.calls.sum(), 1))

    @property
    def margin(self) -> float:
        """Half the 95% interval of the outage. A trial's calls share one interference, so trials are the samples."""
        residuals = self.failures - self.outage * self.calls
        return float(1.96 * math.sqrt(np.sum(residuals**2)) / max(self.calls.sum(), 1))


def heard_rad(scenario: Scenario) -> float:
    """Returns the central angle beyond which a user is too low to be heard."""
    blocked_rad = earth.central_angle_at_elevation_rad(scenario.blocked_below_deg, scenario.altitude_km)
    return max(blocked_rad, footprint_rad(scenario))


def talkers_per_trial(scenario: Scenario, users_per_1000_km2: float) -> float:
    """Returns the mean number of users who transmit on one carrier within a satellite's hearing."""
    area_km2 = 2 * math.pi * earth.EARTH_RADIUS_KM**2 * (1 - math.cos(heard_rad(scenario)))
    return scenario.voice_activity * users_per_1000_km2 / 1000 / scenario.carriers_per_beam * area_km2


class Paths(NamedTuple):
    """Drawn paths from users to satellites."""

    directions: FloatArray  # from the satellite's antenna
    gains: FloatArray  # of free space
    is_shadowed: BoolArray
    through: FloatArray  # the share that the shadow lets through


class Uplink:
    """Draws what happens between terminals and satellites, for this simulation and for that of a market."""

    def __init__(self, scenario: Scenario, design: str, random: np.random.Generator) -> None:
        self.scenario, self.random, self.antenna = scenario, random, antenna_of(scenario, design)
        self.colours = beam_colours(layout_of(scenario), self.antenna)

    def paths(self, frames: FloatArray, users: FloatArray) -> Paths:
        """Draws the path from each user to the satellite with that frame."""
        scenario = self.scenario
        rays_km = earth.EARTH_RADIUS_KM * users - (earth.EARTH_RADIUS_KM + scenario.altitude_km) * frames[..., 2, :]
        ranges_km = np.linalg.norm(rays_km, axis=1)
        x, y, up = np.einsum("...ij,...j->i...", frames, rays_km) / ranges_km
        roll = (y - 1j * up) * np.exp(-1j * math.radians(scenario.pointing_error_deg))
        elevations_deg = np.degrees(np.arcsin(np.clip(-np.sum(rays_km * users, axis=1) / ranges_km, -1, 1)))
        chances = shadow_profile(scenario.environment, elevations_deg)
        if scenario.environment == "uniform":
            chances = chances * scenario.shadow_probability
        is_shadowed = self.random.random(len(users)) < chances
        losses_db = is_shadowed * self.random.normal(scenario.shadow_loss_db, scenario.shadow_spread_db, len(users))
        path_gains = (earth.wavelength_m(scenario.frequency_ghz) / (4e3 * np.pi * ranges_km)) ** 2
        return Paths(np.column_stack([x, roll.real, roll.imag]), path_gains, is_shadowed, 10 ** (-losses_db / 10))

    def calls(self, paths: Paths, user: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
        """Returns the path that each user takes, its beam, and the power sent. `user` says whose each path is."""
        scenario = self.scenario
        beams, gains = self.antenna.serving("strongest", np.zeros(1, dtype=np.intp), paths.directions)
        # Each user takes the strongest path, or with diversity the strongest clear one if there is any.
        order = np.lexsort((-gains * paths.gains, paths.is_shadowed & (scenario.diversity == "on"), user))
        chosen = order[np.diff(user[order], prepend=-1) > 0]

        set_point_w = Boltzmann * scenario.system_temperature_k * scenario.bit_rate_bps * 10 ** (scenario.ebn0_db / 10)
        spreads_db = np.where(paths.is_shadowed[chosen], scenario.pce_shadowed_db, scenario.pce_clear_db)
        errors = 10 ** (self.random.normal(0, spreads_db) / (10 if scenario.pce_convention == "power" else 20))
        sent_w = set_point_w * errors / np.maximum((gains * paths.gains * paths.through)[chosen], 1e-300)
        if scenario.is_limited:
            loss_db = sum(getattr(scenario, name) for name in LOSS_FIELDS)
            sent_w = np.minimum(sent_w, 10 ** ((scenario.terminal_eirp_dbm - loss_db) / 10) / 1e3)
        return chosen, beams[chosen], sent_w

    def fail(self, wanted_w: FloatArray, total_w: FloatArray) -> BoolArray:
        """Returns whether calls that arrive with these powers fail, in beams that receive `total_w` from all users."""
        scenario = self.scenario
        noise_w = Boltzmann * scenario.system_temperature_k * scenario.carrier_bandwidth_hz
        processing_gain = scenario.carrier_bandwidth_hz / scenario.bit_rate_bps
        return np.asarray(
            processing_gain * wanted_w / (total_w - wanted_w + noise_w) < 10 ** (scenario.sinr_req_db / 10)
        )


class _Trials(Uplink):
    def _talkers(self, frame: FloatArray, mean_count: float) -> FloatArray:
        count = self.random.poisson(mean_count)
        central_rad = np.arccos(self.random.uniform(math.cos(heard_rad(self.scenario)), 1, count))
        users = earth.unit_directions(central_rad, self.random.uniform(0, 2 * np.pi, count)) @ frame
        return np.asarray(users[np.abs(users[:, 2]) <= math.sin(math.radians(self.scenario.served_latitude_deg))])

    def run(self, frames: FloatArray, ours: int, beam: int, mean_count: float) -> tuple[int, int]:
        """Returns the calls that our beam carries in one trial, and how many of them fail."""
        scenario, users = self.scenario, self._talkers(frames[ours], mean_count)
        near = np.flatnonzero(frames[:, 2] @ frames[ours, 2] > math.cos(heard_rad(scenario) + footprint_rad(scenario)))
        user, satellite = np.nonzero(users @ frames[near, 2].T >= math.cos(footprint_rad(scenario)))
        if not len(user):
            return 0, 0
        is_to_us, paths = near[satellite] == ours, self.paths(frames[near[satellite]], users[user])
        chosen, beams, sent_w = self.calls(paths, user)
        to_us = self.paths(frames[ours], users)
        to_us.through[user[is_to_us]] = paths.through[is_to_us]  # the same shadow that the user met in choosing
        couplings = self.antenna.gain_of(np.full(len(users), beam), to_us.directions) * to_us.gains * to_us.through
        arriving_w = sent_w * couplings[user[chosen]] * (self.colours[beams] == self.colours[beam])
        fails = self.fail(arriving_w[is_to_us[chosen] & (beams == beam)], arriving_w.sum())
        return len(fails), int(fails.sum())


def _fields(design: str, *_: object) -> tuple[str, ...]:
    return (*pattern_fields(design), *CONSTELLATION_FIELDS, *LINK_FIELDS, *SURROUNDING_FIELDS, "carriers", "seed")


@stage(_fields, Slow("Simulating users in the constellation", pool="orbit"))
def simulate(
    scenario: Scenario, design: str, beam: int, latitudes_deg: tuple[float, float], density: float, trials: int
) -> Simulated:
    """Counts the failed calls of `beam` at `density` users per 1,000 km², with the satellite between two latitudes."""
    constellation, random = constellation_of(scenario), np.random.default_rng(scenario.seed)
    runner, step_rad = _Trials(scenario, design, random), 2 * np.pi / _TIMES_TRIED
    phases_rad = (np.arange(_TIMES_TRIED) + 0.5) * step_rad
    at_deg = np.degrees(np.arcsin(np.abs(np.sin(phases_rad) * math.sin(math.radians(constellation.inclination_deg)))))
    outside_deg = np.maximum(np.maximum(latitudes_deg[0] - at_deg, at_deg - latitudes_deg[1]), 0)
    in_band_rad = phases_rad[outside_deg <= outside_deg.min() + 1e-9]
    counts = np.empty((trials, 2), dtype=np.intp)
    for trial in range(trials):
        progress.report(trial / trials)
        plane = int(random.integers(constellation.planes))
        frames = constellation.frames(constellation.time_rad(plane, random.choice(in_band_rad)))
        counts[trial] = runner.run(frames, plane * constellation.per_plane, beam, talkers_per_trial(scenario, density))
    return Simulated(calls=counts[:, 0], failures=counts[:, 1])

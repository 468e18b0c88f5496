"""Outage by counting: every user is drawn, and the SINR of equation (7) is formed in each trial.

This checks the Gaussian formula, so it shares no code with it: nothing here comes from `link`,
`exceedance` or `interference`. Only the antenna and the cells' borders are common to both.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv

from . import earth
from .antennas.base import chunks
from .antennas.designs import antenna_of, pattern_fields
from .arrays import GAIN_FLOOR, FloatArray, IntArray
from .cache import Slow, progress, stage
from .footprint.cells import layout_of
from .inputs.scenario import LINK_FIELDS, Scenario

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
        """Clopper-Pearson."""
        hits, misses, tail = self.outages, self.trials - self.outages, (1 - confidence) / 2
        return (
            np.where(hits > 0, betaincinv(np.maximum(hits, 1), misses + 1, tail), 0.0),
            np.where(misses > 0, betaincinv(hits + 1, np.maximum(misses, 1), 1 - tail), 1.0),
        )


def _leaks(scenario: Scenario, design: str, beam: int, random: np.random.Generator) -> NDArray[np.float32]:
    """(cell, site): what a perfectly controlled user there puts into `beam`.

    The sites are uniform over ground area: one at a random place in each of many equal patches.
    """
    layout, antenna = layout_of(scenario), antenna_of(scenario, design)
    caps = np.cos(earth.central_angle_rad(layout.borders_rad, layout.altitude_km))
    leaks = np.empty((layout.count, _SITES**2), dtype=np.float32)
    for cell, ring in enumerate(layout.ring):
        progress.report(cell / layout.count)
        outward, around = (np.indices((_SITES, _SITES)).reshape(2, -1) + random.random((2, _SITES**2))) / _SITES
        central_rad = np.arccos(caps[ring] + outward * (caps[ring + 1] - caps[ring]))
        directions = earth.unit_directions(
            earth.off_nadir_rad(central_rad, layout.altitude_km),
            layout.azimuth_rad[cell] + (around - 0.5) * layout.width_rad[cell],
        )
        serving = antenna.serving_gain(scenario.serving, np.array(cell), directions)
        leaks[cell] = antenna.gain_of(np.full(len(directions), beam), directions) / (serving + GAIN_FLOOR)
    return leaks


def _powers(scenario: Scenario, shape: tuple[int, ...], random: np.random.Generator) -> NDArray[np.float32]:
    """Received power over its set point, after shadowing and power-control error."""
    per_db = math.log(10) / (10 if scenario.pce_convention == "power" else 20)
    clear, shadowed = per_db * scenario.pce_clear_db, per_db * scenario.pce_shadowed_db
    in_shadow = random.random(shape, dtype=np.float32) < scenario.shadow_probability
    errors = random.standard_normal(shape, dtype=np.float32)
    errors *= np.float32(clear) + np.float32(shadowed - clear) * in_shadow
    return np.exp(errors, out=errors)


@stage(
    lambda design, *_: (*pattern_fields(design), *LINK_FIELDS, "seed"),
    Slow("Drawing users for the Monte Carlo check"),
)
def count_outages(scenario: Scenario, design: str, beam: int, cell: int, loads: tuple[int, ...], trials: int) -> Counts:
    """Outages of a user of `beam` in `cell`, at rising `loads`. Each load adds users to the one before."""
    random = np.random.default_rng([scenario.seed, beam, trials])
    with progress.part(0, 10):
        leaks = _leaks(scenario, design, beam, random)
    cells = len(leaks)
    first_site = np.arange(cells, dtype=np.int32)[:, None] * leaks.shape[1]
    processing_gain = scenario.carrier_bandwidth_hz / scenario.bit_rate_bps
    noise = processing_gain / 10 ** (scenario.ebn0_db / 10)
    outages = np.zeros(len(loads), dtype=np.intp)
    for batch in chunks(trials, _BLOCK_USERS * len(loads) // (cells * loads[-1])):
        size = min(batch.stop, trials) - batch.start
        wanted, interference, drawn = _powers(scenario, (size,), random), np.zeros(size), 0
        for index, load in enumerate(loads):
            while drawn < load:
                progress.report(0.1 + 0.9 * (batch.start + size * drawn / loads[-1]) / trials)
                shape = size, cells, min(load - drawn, max(_BLOCK_USERS // (size * cells), 1))
                received = leaks.take(first_site + random.integers(_SITES**2, size=shape, dtype=np.uint16))
                received *= _powers(scenario, shape, random)
                received *= random.random(shape, dtype=np.float32) < scenario.voice_activity
                if drawn == 0:
                    received[:, cell, 0] = 0  # the wanted user is one of this cell's N
                interference += received.reshape(size, -1).sum(axis=1)
                drawn += shape[2]
            sinr = processing_gain * wanted / (interference + noise)
            outages[index] += np.count_nonzero(sinr <= 10 ** (scenario.sinr_req_db / 10))
    return Counts(np.array(loads), outages, trials)

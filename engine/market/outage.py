"""The outage of a market's calls. There are too many to compute one by one, so it is read from a table of the link."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from ..arrays import NEPERS_PER_DB, FloatArray
from ..cache import stage
from ..inputs.scenario import LINK_FIELDS, Scenario
from .loading import Load, Singles, market_link

_LEVELS, _RECEPTIONS = 40, 96
_WOBBLES, _EXACT_WOBBLES, _MOST_WOBBLE = 64, 11, 4.0
_WOBBLE_SCALE = 0.1  # the table is even in asinh(wobble / this)
_TAIL = 4.0  # standard deviations


@dataclass(frozen=True)
class OutageTable:
    """A user's outage by their beam's interference and their own reception.

    With F the mean of the interference and the noise, the *level* is ln(F / signal) and the *wobble* is σ / F. The
    outage is interpolated in the level. In the other two the nearest entry is taken, and those errors average out.
    """

    signal: float
    noise: float
    levels: FloatArray
    receptions: FloatArray
    entries: Singles  # (level, wobble, reception; 4): clear and shadowed, then their rises to the next level

    def columns(self, load: Load, loss_db: float = 0) -> np.typing.NDArray[np.uint8]:
        """Returns the entry on the axis of receptions for each call, were it received `loss_db` weaker."""
        first, step = self.receptions[0] + NEPERS_PER_DB * loss_db, self.receptions[1] - self.receptions[0]
        return np.clip((load.receptions - float(first)) / float(step) + 0.5, 0, _RECEPTIONS - 1).astype(np.uint8)

    def failing(self, load: Load, users: float, columns: np.typing.NDArray[np.uint8]) -> Singles:
        """Returns, for each call at a load of `users`, the chance that a user of its sample makes it and it fails."""
        floors = users * load.mean.astype(float) + self.noise
        steps = np.interp(np.log(floors / self.signal), self.levels, np.arange(_LEVELS))
        wobbles = np.arcsinh(np.minimum(np.sqrt(users * load.variance) / floors, _MOST_WOBBLE) / _WOBBLE_SCALE)
        nearest = (wobbles * (_WOBBLES - 1) / np.arcsinh(_MOST_WOBBLE / _WOBBLE_SCALE) + 0.5).astype(np.intp)
        firsts, shares = (steps.astype(np.intp) * _WOBBLES + nearest) * _RECEPTIONS, (steps % 1).astype(np.float32)
        failing = np.empty(len(columns), dtype=np.float32)
        for start in range(0, len(columns), 30_000):
            part = slice(start, start + 30_000)
            rows = load.rows[part].astype(np.intp)
            clear, shadowed, *rises = self.entries.take(firsts.take(rows) + columns[part], axis=0).T
            share = shares.take(rows)
            failing[part] = load.clear[part] * (clear + share * rises[0])
            failing[part] += load.shadowed[part] * (shadowed + share * rises[1])
        return failing


@stage((*LINK_FIELDS, "altitude_km", "terminal_power", "environment", "shadow_spread_db", "service"))
def outage_table(scenario: Scenario) -> OutageTable:
    """Returns the table of the scenario's link."""
    link = market_link(scenario)
    signal, noise, spread = float(link.signal), float(link.noise), float(link.shadow_spread_nepers)
    error = float(max(link.error_clear_nepers, link.error_shadowed_nepers))
    # The levels run from the noise alone to where every call fails, and are closest where calls begin to.
    lowest = np.log(noise / signal)
    highest, middle, scale = max(_TAIL * error + 1, lowest + 1), -1.2 * error - 0.1, error + 0.15
    levels = middle + scale * np.sinh(np.linspace(*np.arcsinh((np.array([lowest, highest]) - middle) / scale), _LEVELS))
    # A terminal falls short if its headroom and reception, less its shadow, are under the level.
    weakest = lowest - 0.7 - max(_TAIL * spread - float(link.shadow_loss_nepers), 0)
    strongest = max(2 * error + 0.5, lowest + 0.5) + float(link.shadow_loss_nepers) + _TAIL * spread
    receptions = np.linspace(weakest, strongest, _RECEPTIONS) - link.headroom_nepers

    exact, fine = (
        np.linspace(0, np.arcsinh(_MOST_WOBBLE / _WOBBLE_SCALE), count) for count in (_EXACT_WOBBLES, _WOBBLES)
    )
    floors = np.repeat(signal * np.exp(levels), _EXACT_WOBBLES)
    deviations = floors * np.tile(_WOBBLE_SCALE * np.sinh(exact), _LEVELS)
    beams = link.poisson_beams(np.maximum(floors - noise, 0), deviations**2)
    outages = beams.outage_by_reception(1, receptions, spread).reshape(2, _LEVELS, _EXACT_WOBBLES, _RECEPTIONS)
    outages = PchipInterpolator(exact, np.where(outages > 1e-12, outages, 0), axis=2)(fine).astype(np.float32)
    entries = np.concatenate([outages, np.diff(outages, axis=1, append=outages[:, -1:])])
    return OutageTable(signal, noise, levels, receptions, np.ascontiguousarray(entries.reshape(4, -1).T))

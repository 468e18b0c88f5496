"""The outage of a market's calls. There are too many to compute one by one, so it is read from a table of the link."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from ..antennas.base import chunks
from ..arrays import NEPERS_PER_DB, FloatArray
from ..cache import stage
from ..inputs.field_lists import LINK_FIELDS
from ..inputs.scenario import Scenario
from .loading import Load, Singles, market_link

_TAIL = 4.0  # standard deviations
_CALLS_AT_ONCE = 30_000


class _Axis(NamedTuple):
    """Values from `low` to `high` that are even in asinh((value − middle) / scale), so closest about the middle."""

    low: float
    high: float
    middle: float
    scale: float
    points: int

    def _ends(self) -> tuple[float, float]:
        return math.asinh((self.low - self.middle) / self.scale), math.asinh((self.high - self.middle) / self.scale)

    def values(self) -> FloatArray:
        return self.middle + self.scale * np.sinh(np.linspace(*self._ends(), self.points))

    def steps(self, values: Singles) -> Singles:
        """Returns the positions of values on the axis, in steps from its start. Those beyond it are at its ends."""
        first, last = self._ends()
        steps = (np.arcsinh((values - self.middle) / self.scale) - first) * ((self.points - 1) / (last - first))
        return np.asarray(np.clip(steps, 0, self.points - 1), dtype=np.float32)


_WOBBLES = _Axis(low=0, high=4, middle=0, scale=0.1, points=64)
_EXACT_WOBBLES = _WOBBLES._replace(points=11)  # the others are interpolated
_LEVEL_POINTS, _RECEPTION_POINTS = 40, 96


@dataclass(frozen=True)
class OutageTable:
    """A user's outage by their beam's interference and their own reception.

    With F the mean of the interference and the noise, the *level* is ln(F / signal) and the *wobble* is σ / F. The
    outage is interpolated in the level. In the other two the nearest entry is taken, and those errors average out.
    """

    signal: float
    noise: float
    levels: _Axis
    receptions: FloatArray
    entries: Singles  # (level × wobble × reception, 4): clear and shadowed, then their rises to the next level

    def columns(self, load: Load, loss_db: float = 0) -> NDArray[np.uint8]:
        """Returns the entry on the axis of receptions for each call, were it received `loss_db` weaker."""
        first, step = self.receptions[0] + NEPERS_PER_DB * loss_db, self.receptions[1] - self.receptions[0]
        steps = (load.receptions - float(first)) / float(step)
        return np.clip(steps + 0.5, 0, _RECEPTION_POINTS - 1).astype(np.uint8)

    def failing(self, load: Load, users: float, columns: NDArray[np.uint8]) -> Singles:
        """Returns, for each call at a load of `users`, the chance that a user of its sample makes it and it fails."""
        floors = float(users) * load.mean + self.noise
        steps = self.levels.steps(np.log(floors / self.signal))
        wobbles = np.rint(_WOBBLES.steps(np.sqrt(float(users) * load.variance) / floors))
        below = np.floor(steps)
        firsts, shares = ((below * _WOBBLES.points + wobbles) * _RECEPTION_POINTS).astype(np.intp), steps - below
        failing = np.empty(len(columns), dtype=np.float32)
        for part in chunks(len(columns), _CALLS_AT_ONCE):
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
    signal, noise = float(link.signal), float(link.noise)
    loss, spread = float(link.shadow_loss_nepers), float(link.shadow_spread_nepers)
    error = max(float(link.error_clear_nepers), float(link.error_shadowed_nepers))
    # The levels run from the noise alone to where every call fails, and are closest where calls begin to.
    lowest = math.log(noise / signal)
    levels = _Axis(lowest, max(_TAIL * error, lowest) + 1, -1.2 * error - 0.1, error + 0.15, _LEVEL_POINTS)
    # A terminal falls short if its headroom and reception, less its shadow, are under the level. The receptions run
    # from where it always does to where it never does, or the call has failed by its power-control error anyway.
    weakest = lowest - 0.7 - max(_TAIL * spread - loss, 0)
    strongest = max(2 * error, lowest) + 0.5 + loss + _TAIL * spread
    receptions = np.linspace(weakest, strongest, _RECEPTION_POINTS) - link.headroom_nepers

    floors, wobbles = np.meshgrid(signal * np.exp(levels.values()), _EXACT_WOBBLES.values(), indexing="ij")
    by_level = map(link.poisson_beams, np.maximum(floors - noise, 0), np.square(floors * wobbles))
    exact = np.stack([beams.outage_by_reception(1, receptions, spread) for beams in by_level], axis=1)
    by_wobble = scipy.interpolate.PchipInterpolator(wobbles[0], np.where(exact > 1e-12, exact, 0), axis=2)
    outages = by_wobble(_WOBBLES.values()).astype(np.float32)
    entries = np.stack([*outages, *np.diff(outages, axis=1, append=outages[:, -1:])], axis=-1)
    return OutageTable(signal, noise, levels, receptions, entries.reshape(-1, 4))

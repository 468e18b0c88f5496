"""Outage and capacity of one beam: equations (10) to (18)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ..arrays import FloatArray, IntArray, from_db
from ..inputs.scenario import Scenario
from .exceedance import exceedance

NEPERS_PER_DB = {"power": np.log(10) / 10, "amplitude": np.log(10) / 20}  # h


def contenders(f2: FloatArray, f4: FloatArray) -> IntArray:
    """The beams that no other beats in both f2 and f4. At any useful outage, one of them is the worst."""
    order = np.lexsort((-f4.round(9), -f2.round(9)))
    best_before = np.maximum.accumulate(np.concatenate([[-np.inf], f4[order][:-1]]))
    return np.asarray(order[f4[order] > best_before + 1e-9])


def end_to_end(antennas: Sequence[tuple[FloatArray, FloatArray]]) -> tuple[FloatArray, FloatArray, IntArray]:
    """Several antennas' f2 and f4 in one pair of arrays, and where each antenna starts."""
    f2, f4 = np.hstack([np.array(pair) for pair in antennas])
    return f2, f4, np.cumsum([0, *(len(each) for each, _ in antennas[:-1])])


@dataclass(frozen=True)
class Link:
    """The link's constants. Each may be an array; they broadcast with the beams' f2 and f4."""

    signal: FloatArray  # B/(R·S): Λ of (12) is signal·exp(hδ) − noise
    noise: FloatArray
    shadowed: FloatArray  # A
    spread_shadowed: FloatArray  # hσ
    spread_clear: FloatArray
    mean_per_user: FloatArray  # of (13)
    variance_per_user: FloatArray  # of (14)
    target: float

    @classmethod
    def of(cls, scenario: Scenario, **varied: ArrayLike) -> "Link":
        """`varied` puts arrays, unchecked, in the place of numeric link fields."""

        def value(name: str) -> FloatArray:
            return np.asarray(varied[name] if name in varied else getattr(scenario, name), dtype=float)

        h = NEPERS_PER_DB[scenario.pce_convention]
        shadowed, activity = value("shadow_probability"), value("voice_activity")
        spread_shadowed, spread_clear = h * value("pce_shadowed_db"), h * value("pce_clear_db")
        g1, g2 = (  # (15), (16)
            shadowed * np.exp(k * spread_shadowed**2) + (1 - shadowed) * np.exp(k * spread_clear**2) for k in (0.5, 2)
        )
        processing_gain = value("carrier_bandwidth_hz") / value("bit_rate_bps")
        return cls(
            signal=processing_gain / from_db(value("sinr_req_db")),
            noise=processing_gain / from_db(value("ebn0_db")),
            shadowed=shadowed,
            spread_shadowed=spread_shadowed,
            spread_clear=spread_clear,
            mean_per_user=activity * g1,
            variance_per_user=np.maximum(activity * (g2 - activity * g1**2), 0),
            target=scenario.outage_target,
        )

    def outage(self, users: ArrayLike, f2: ArrayLike, f4: ArrayLike) -> FloatArray:
        """The probability (18) with `users` in every cell."""
        users = np.asarray(users, dtype=float)
        # Where the strongest beam serves, f2 and f4 can be negative; interference cannot.
        mean = self.mean_per_user * np.maximum(users - 1 + users * np.asarray(f2), 0)
        deviation = np.sqrt(self.variance_per_user * np.maximum(users - 1 + users * np.asarray(f4), 0))
        signal, floor, deviation, *spreads = np.broadcast_arrays(
            self.signal, mean + self.noise, deviation, self.spread_shadowed, self.spread_clear
        )
        shadowed, clear = exceedance(signal, np.array(spreads), floor, deviation)
        return np.asarray(self.shadowed * shadowed + (1 - self.shadowed) * clear)

    def lowest_capacities(self, f2: FloatArray, f4: FloatArray, starts: IntArray) -> FloatArray:
        """The limiting beam's capacity in each antenna of `end_to_end`."""
        return np.asarray(np.minimum.reduceat(self.capacity(f2, f4), starts))

    def capacity(self, f2: ArrayLike, f4: ArrayLike) -> FloatArray:
        """The users per cell at which the outage meets the target; 0 if one user already misses it.

        A bracketed secant search on all beams at once. SciPy's elementwise solver spends more than
        a slider's whole budget on its own bookkeeping.
        """

        def excess(log_users: FloatArray) -> FloatArray:
            # On these two scales the outage is close to a straight line.
            outage = np.clip(self.outage(np.exp(log_users), f2, f4), 1e-300, 1 - 1e-16)
            return np.asarray(ndtri(outage) - ndtri(self.target))

        load_per_user = self.mean_per_user * np.maximum(1 + np.asarray(f2), 1e-12)
        guess = np.log(np.maximum(self.signal - self.noise, 1e-9) / load_per_user)  # with no randomness
        high = np.log(1 + (8 * self.signal + self.mean_per_user) / load_per_user)
        guess, high, *_ = np.broadcast_arrays(guess, high, f4, self.variance_per_user)
        low, previous = np.zeros(guess.shape), np.clip(guess, 0, high)
        current = np.where(previous > 0.4, previous - 0.4, (previous + high) / 2)
        alone, previous_excess, current_excess = excess(np.array([low, previous, current]))
        for step in range(100):
            low = np.where(current_excess <= 0, current, low)
            high = np.where(current_excess > 0, current, high)
            with np.errstate(divide="ignore", invalid="ignore"):
                secant = current - current_excess * (current - previous) / (current_excess - previous_excess)
            is_inside = (secant > low) & (secant < high)
            is_close = (np.abs(current_excess) < 1e-5) & (np.abs(secant - current) < 1e-5)
            settled = is_close | (current_excess == 0) | (high - low < 1e-9) | (alone > 0)
            if settled.all():
                break
            previous, previous_excess = (
                np.where(settled, previous, current),
                np.where(settled, previous_excess, current_excess),
            )
            trusts_secant = is_inside & (step < 8 or step % 2 == 1)  # on a plateau it can creep for ever
            current = np.where(settled, current, np.where(trusts_secant, secant, (low + high) / 2))
            current_excess = excess(current)
        return np.where(alone > 0, 0.0, np.exp(np.where(is_inside, secant, current)))

"""How far the Gaussian outage formula can be trusted: by simulation, and by a quick estimate."""

from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray
from ..capacity.analysis import analysis_of
from ..capacity.evaluation import DesignResult, outage_curve
from ..capacity.exceedance import exceedance
from ..capacity.link import Link
from ..inputs.scenario import Scenario
from ..montecarlo import Counts, count_outages

TRIALS = 20_000
AGREEMENT = 0.10  # of the formula's outage, on top of the sampling error
_LOAD_SHARES = (0.6, 0.8, 1, 1.2, 1.4)  # of the capacity
_MOST_DRAWS = 1e9  # users, over all trials: some twenty seconds
_FEWEST_TRIALS = 500
_FEWEST_OUTAGES = 10
_FEWEST_FOR_A_GAUSSIAN = 5  # users per cell
_DOUBT = 0.08  # the third moment explains about half of the gap that simulation finds


@dataclass(frozen=True)
class Check:
    beam: int
    counts: Counts
    formula: FloatArray  # at the same loads
    at_capacity: int  # the index of the load nearest to the capacity

    @property
    def agrees(self) -> bool | None:
        """None where outages at the capacity are too rare for these trials to tell."""
        # 99% for each of five loads keeps the chance of a false alarm near 5%.
        low, high = self.counts.interval(0.99)
        if np.any((low > (1 + AGREEMENT) * self.formula) | (high < (1 - AGREEMENT) * self.formula)):
            return False
        return True if self.formula[self.at_capacity] * self.counts.trials >= _FEWEST_OUTAGES else None


def monte_carlo_check(scenario: Scenario, design: str, result: DesignResult) -> Check | str:
    """Simulates the limiting beam at five loads round its capacity, or says why that cannot be done."""
    analysis = analysis_of(scenario, design)
    if analysis.hole_cell is not None:
        return "With a coverage hole there is no curve to check."
    capacity = max(result.users_per_cell, 1)
    loads = sorted({round(share * capacity) for share in _LOAD_SHARES}) if capacity > 4 else [1, 2, 3, 4, 5]
    users = loads[-1] * sum(scenario.rings)
    trials = min(TRIALS, int(_MOST_DRAWS // users))
    if trials < _FEWEST_TRIALS:
        return f"{users:,} users in each trial are too many to draw one by one."
    beam = result.limiting_beam
    cell = beam if scenario.serving == "cell" else int(analysis.coupling[beam].argmax())
    counts = count_outages(scenario, design, beam, cell, tuple(loads), trials)
    return Check(beam, counts, outage_curve(scenario, design, loads, beam), loads.index(capacity))


def formula_is_doubtful(scenario: Scenario, result: DesignResult) -> bool:
    """Whether the true outage at the capacity may be a fifth or more off the formula's.

    Interference has a longer upper tail than a Gaussian. This repeats the formula with two Gaussians that
    also match the third moment, and with the variance that the users' random positions add.
    """
    beam = result.beams[result.limiting_beam]
    if not result.users_per_cell or beam.f2 is None or beam.f4 is None:
        return False
    if result.users_per_cell < _FEWEST_FOR_A_GAUSSIAN:
        return True
    link, users = Link.of(scenario), result.users
    shares = np.array([link.shadowed, 1 - link.shadowed])
    spreads = np.array([link.spread_shadowed, link.spread_clear])
    m1, m2, m3 = (scenario.voice_activity * shares @ np.exp((k * spreads) ** 2 / 2) for k in (1, 2, 3))
    own, f2, f4 = users - 1, max(beam.f2, 1e-9), max(beam.f4, 0)
    variance = own * (m2 - m1**2) + users * f4 * (m2 - m1**2 / 2)
    if variance <= 0:
        return False
    # By Cauchy-Schwarz, the sum of β⁶ is at least f4²/f2.
    skewness = (own * (m3 - 3 * m1 * m2 + 2 * m1**3) + users * f4**2 / f2 * m3) / variance**1.5
    # A two-point part with that skewness carries some of the variance, and a Gaussian the rest.
    part = np.array([0.2, 0.5])[:, None, None]
    part_skewness = skewness / part**1.5
    rare = (1 - part_skewness / np.hypot(2, part_skewness)) / 2
    chances = np.concatenate([rare, 1 - rare], axis=2)
    offsets = np.sqrt(part * variance * (1 - chances) / chances) * [1, -1]
    floors = link.noise + np.maximum(m1 * (own + users * beam.f2) + offsets, 0)
    outages = exceedance(link.signal, spreads[:, None], floors, np.sqrt((1 - part) * variance))
    skewed = np.sum(outages * chances, axis=2) @ shares
    return bool(np.abs(skewed - link.target).max() > _DOUBT * link.target)

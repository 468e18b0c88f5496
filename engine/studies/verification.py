"""How far the Gaussian outage formula can be trusted: by simulation, and by a quick estimate."""

from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray
from ..capacity.analysis import tables_of
from ..capacity.evaluation import DesignResult, outage_curve
from ..capacity.limits import is_drowned
from ..capacity.link import Link
from ..footprint.outside import outside_cells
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
        """Whether the formula agrees with the simulation, or None if outages are too rare for these trials to tell."""
        # 99% for each of five loads keeps the chance of a false alarm near 5%.
        low, high = self.counts.interval(0.99)
        if np.any((low > (1 + AGREEMENT) * self.formula) | (high < (1 - AGREEMENT) * self.formula)):
            return False
        return True if self.formula[self.at_capacity] * self.counts.trials >= _FEWEST_OUTAGES else None


def monte_carlo_check(scenario: Scenario, design: str, result: DesignResult) -> Check | str:
    """Simulates the limiting beam at five loads round its capacity, or says why that cannot be done."""
    if is_drowned(scenario, design):
        return "With a coverage hole there is no curve to check."
    capacity = max(result.users_per_cell, 1)
    loads = sorted({round(share * capacity) for share in _LOAD_SHARES}) if capacity > 4 else [1, 2, 3, 4, 5]
    users = round(loads[-1] * (scenario.cell_count + outside_cells(scenario)))
    trials = min(TRIALS, int(_MOST_DRAWS // users))
    if trials < _FEWEST_TRIALS:
        return f"{users:,} users in each trial are too many to draw one by one."
    beam = result.limiting_beam
    counts = count_outages(scenario, design, beam, tuple(loads), trials)
    return Check(beam, counts, outage_curve(scenario, design, loads, beam), loads.index(capacity))


def formula_is_doubtful(scenario: Scenario, design: str, result: DesignResult) -> bool:
    """Returns whether the true outage at the capacity may be a fifth or more off the formula's.

    Interference has a longer upper tail than a Gaussian. This repeats the formula with two Gaussians that
    also match the third moment, and with the variance that the users' random positions add.
    """
    if not result.users_per_cell:
        return False
    if result.users_per_cell < _FEWEST_FOR_A_GAUSSIAN:
        return True
    tables, link = tables_of(scenario, design).of_beams(np.array([result.limiting_beam])), Link.of(scenario)
    sources, users = link.sources(tables), result.users
    beams = link.beams(tables, sources)
    (_, own_variance), others, outside = (
        each[:, 0] for each in (sources.one_own_user, sources.inside - sources.one_own_user, sources.outside)
    )
    # One user's moments without a limit give the shape, and the formula's own moments give the scale.
    shares = np.array([1 - beams.each.shadowed[0], beams.each.shadowed[0]])
    errors = np.array([link.error_clear_nepers, link.error_shadowed_nepers])
    m1, m2, m3 = (scenario.voice_activity * shares @ np.exp((k * errors) ** 2 / 2) for k in (1, 2, 3))
    variance, third = (users - 1) * own_variance, (users - 1) * (m3 - 3 * m1 * m2 + 2 * m1**3)
    f2 = max(others[0] / m1, 1e-9)
    f4 = others[1] / (m2 - m1**2) if m2 - m1**2 > 1e-9 else tables.leak4[0, 0].sum() - 1
    outside_f4 = outside[1] / max(m2 - m1**2, m2 / 2)
    for first, second, spread in ((f2, max(f4, 0), m2 - m1**2 / 2), (max(outside[0] / m1, 1e-9), outside_f4, m2)):
        variance += users * second * spread
        third += users * second**2 / first * m3  # by Cauchy-Schwarz, the sum of β⁶ is at least f4²/f2
    if scenario.traffic != "per_cell":
        # All N·C users then fall anywhere, which adds m1² times the variance of their β², N (1 + f4 − (1 + f2)²/C).
        # Half of f4 is in already.
        variance += users * max(1 + f4 - max(f4, 0) / 2 - (1 + f2) ** 2 / scenario.cell_count, 0) * m1**2
    if variance <= 0:
        return False
    # A two-point part with that skewness carries some of the variance, and a Gaussian the rest.
    part = np.array([0.2, 0.5])[:, None]
    part_skewness = third / variance**1.5 / part**1.5
    rare = np.maximum((1 - part_skewness / np.hypot(2, part_skewness)) / 2, 1e-12)
    chances = np.hstack([rare, 1 - rare])
    offsets = np.sqrt(part * variance * (1 - chances) / chances) * [1, -1]
    means = np.maximum(beams.interference(users)[0] + offsets, 0)
    skewed = np.sum(beams.outage_under(means, np.sqrt((1 - part) * variance)) * chances, axis=1)
    return bool(np.abs(skewed - link.target).max() > _DOUBT * link.target)

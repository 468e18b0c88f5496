"""The judge of a design over a market.

A full evaluation is that of `evaluate_market`. A quick one has fewer moments and places. It is biased by about 1% in
the users and 0.01 in the peak outage, but alike for similar designs, so rings are tuned on it and then corrected.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..cache import stage
from ..demand import nearest_town
from ..inputs.fields import InputError
from ..inputs.scenario import Scenario
from ..jobs import Slow
from ..market.capacity import loaded_market
from ..market.evaluation import market_fields, users_per_subscriber
from ..market.model import MARKET
from ..market.sampling import Resolution, full_resolution
from .goal import Goal
from .judge_model import JudgeModel
from .judges import Assessment, Judge, scaled_antenna
from .margins import LADDER_DB, at_every_loss
from .surrogate import Model

# Three steps down the Fibonacci numbers, which sample best, and a third of the places: a fifteenth of the work.
_QUICK_MOMENTS, _QUICK_PLACES = ((1 + math.sqrt(5)) / 2) ** -3, 0.3
_FEWEST_MOMENTS = 34  # a Fibonacci number; with fewer, some beams never pass over the fullest city
_NEVER_COVERED = "No satellite of this constellation ever covers the market, whatever its antenna."


def _quick_resolution(scenario: Scenario) -> Resolution:
    full = full_resolution(scenario)
    moments = max(round(_QUICK_MOMENTS * full.moments), _FEWEST_MOMENTS)
    grid_side = 64 + 16 * (scenario.cell_count // 32)  # at least 30 directions for each beam
    return Resolution(moments, round(_QUICK_PLACES * full.places), grid_side)


@stage(market_fields, Slow("Evaluating a design over the market", pool="analysis"))
def _assess_in_market(scenario: Scenario, design: str, size_factor: float, is_full: bool) -> Assessment:
    antenna = scaled_antenna(scenario, design, size_factor)
    market = loaded_market(scenario, antenna, None if is_full else _quick_resolution(scenario))
    if not market.covered_share:
        raise InputError({"inclination_deg": _NEVER_COVERED})
    outages = at_every_loss(market.peak_outages(market.users, LADDER_DB))
    # Where nobody is carried, the idle outage's excess counts as fewer than none, which shows a search the way.
    per_cell = market.users / scenario.cell_carriers or scenario.outage_target - market.judged_outage(0)
    return Assessment(
        users_by_beam=np.full(antenna.beam_count, per_cell),
        outage_by_loss=outages,
        outage_bound_by_loss=outages,
        calls=market.users,
        limiting_place_deg=list(market.limiting_place(market.users) or ()) if is_full else [],
        sampling_error=market.sampling_error() if is_full and size_factor == 1 else 0,
    )


class OverMarket(Judge):
    """Counts the calls of the whole market, as if they were shared among one satellite's cells."""

    model = MARKET
    tunes_on_itself = may_hide_dead_spots = True

    def assess(self, scenario: Scenario, size_factor: float, is_full: bool) -> Assessment:
        return _assess_in_market(scenario, scenario.designs[0], size_factor, is_full)

    def cost(self, scenario: Scenario, is_full: bool) -> float:
        """The same for every market, so that an effort searches a large one as well as a small one."""
        return 4 * (1 + scenario.cell_count / 200) if is_full else 0.12 * (1 + scenario.cell_count / 40)

    def ring_model(self, goal: Goal, beams: int, size_wavelengths: float) -> Model:
        return _QuickMarket(self, goal)

    def figures(self, scenario: Scenario, by_size: Mapping[float, Assessment]) -> dict[str, Any]:
        nominal, erlangs_each = by_size[1.0], users_per_subscriber(scenario)
        calls, lowest_calls = nominal.calls, min(each.calls for each in by_size.values())
        place_deg = nominal.limiting_place_deg
        return {
            "users": calls / scenario.cell_carriers,
            "calls": int(calls),
            "lowest_users_total": int(lowest_calls),
            "subscribers": math.floor(calls / erlangs_each),
            "lowest_subscribers": math.floor(lowest_calls / erlangs_each),
            "limited_near": nearest_town(place_deg[0], place_deg[1], scenario.market) if place_deg else None,
            "sampling_error": nominal.sampling_error,
        }


class _QuickMarket(JudgeModel):
    """The model of tapered rings over a market. Its sampling makes it rough by about 0.2% in the users."""

    difference_step = 0.05
    first_trust_radius = 0.15
    least_gain = 3e-3
    most_steps = 8
    near_enough_db = 0.15
    users_error = 0.003
    penalties_per_db = (0.05, 0.15)  # with more, the roughness of the peak outage would decide every step

"""Which constellation to fly at one altitude and minimum elevation.

The smallest that covers a market is seldom the cheapest. It serves some full places from the rim of a footprint, which
sets the peak outage, and patterns with as many satellites differ by a third in their capacity. So the smallest for each
number of planes, and some larger ones, are each evaluated with an antenna that did well nearby.
"""

import math
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..demand import demand_of
from ..inputs.fields import InputError
from ..inputs.scenario import Scenario
from ..market.evaluation import GAP_UNDER
from ..market.places import places_of
from ..market.sampling import full_resolution
from ..market.sightings import covered_shares
from ..orbit.constellation import Constellation
from ..orbit.smallest import smallest_constellations
from ..orbit.zone import Zone, market_zone
from .cheapest import carried_over
from .evaluated import Evaluated
from .goal import Goal
from .history import History
from .refinement import as_scenario
from .requirements import Requirements
from .results import satellite_price

_LARGER = (1.1, 1.2)  # times the fewest satellites; the next minimum elevation takes about 1.3
_WORTH_SCREENING = 1.15  # times the satellites asked for; a pattern seldom makes up for more
_FINALISTS = 5  # are evaluated in full, since a quick evaluation can miss the moments of the peak outage
_USERS_PER_DB = 0.1  # the share of them that it costs to make up a margin that falls short


class Screened(NamedTuple):
    estimated_price: float  # at the scenario's prices; 0 if there was no antenna to screen with
    scenario: Scenario


def _constellations(orbit: Scenario, asked: Requirements, zone: Zone, at_least: int) -> list[Constellation]:
    """Returns the smallest constellations for the zone in each number of planes, the best first."""
    wait_min = asked.wait_min if orbit.service == "messages" else None
    try:
        found = smallest_constellations(orbit, zone, asked.most_planes, wait_min, at_least)
    except InputError:
        return []
    options = [each.constellation for each in sorted(found.options, key=lambda each: each.rank)]
    return [each for each in options if each.satellites <= _WORTH_SCREENING * options[0].satellites]


def _has_gap(scenario: Scenario) -> bool:
    resolution = full_resolution(scenario)
    return bool(places_of(scenario, resolution.places).shares @ covered_shares(scenario, resolution) < GAP_UNDER)


def _whole_zone(scenario: Scenario) -> Zone:
    """Returns the latitudes outside which so few users live that they make no gap."""
    demand, left_out = demand_of(scenario), (1 - GAP_UNDER) / 3
    ends = np.quantile(
        np.abs(demand.latitudes_deg), [left_out, 1 - left_out], weights=demand.people, method="inverted_cdf"
    )
    return Zone(math.floor(ends[0]), math.ceil(ends[1]))


def _estimated_price(
    history: History, asked: Requirements, neighbour: Scenario, scenario: Scenario, is_full: bool
) -> float:
    """Returns the price of a constellation with the neighbour's antenna, its area and beams scaled to the users."""
    goal = Goal.of(scenario, asked)
    design = as_scenario(goal, carried_over(neighbour, scenario))
    found = Evaluated(design, design.aperture_wavelengths, {1.0: history.assess(design, 1.0, is_full)})
    users = found.nominal.calls * math.exp(_USERS_PER_DB * min(found.least_margin_db(goal), 0))
    growth = (goal.users or 0) / max(users, 1e-9)
    beams, size_wavelengths = round(growth * design.cell_count), math.sqrt(growth) * design.aperture_wavelengths
    return (scenario.satellites or 0) * satellite_price(scenario, beams, size_wavelengths)


def likeliest(
    history: History, orbit: Scenario, asked: Requirements, neighbour: Scenario | None, at_least: int = 1
) -> list[Screened]:
    """Returns a few constellations, the cheapest with the neighbour's antenna first, or else the smallest.

    For calls they have no gap, which can take a wider zone than the market's own. A fleet for messages has gaps anyway,
    and larger ones are slow to find, so only the smallest are tried.
    """
    is_for_calls = orbit.service == "calls"

    def has_no_gap(scenario: Scenario) -> bool:
        return not (is_for_calls and _has_gap(scenario))

    for zone in (market_zone(orbit), _whole_zone(orbit)):
        with history.budget.spending(0):  # this keeps the inner progress out of the search's
            if not (options := _constellations(orbit, asked, zone, at_least)):
                return []
            for factor in _LARGER if neighbour and is_for_calls else ():
                options += _constellations(orbit, asked, zone, math.ceil(factor * options[0].satellites))
            scenarios = [orbit.replace(**each.settings) for each in dict.fromkeys(options)]
            if not neighbour:
                if smallest := next(filter(has_no_gap, scenarios), None):
                    return [Screened(0, smallest)]
                continue
            price = partial(_estimated_price, history, asked, neighbour)
            finalists = islice(filter(has_no_gap, sorted(scenarios, key=partial(price, is_full=False))), _FINALISTS)
            if screened := [Screened(price(each, is_full=True), each) for each in finalists]:
                return sorted(screened, key=lambda each: each.estimated_price)
    return []

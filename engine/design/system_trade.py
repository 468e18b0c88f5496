"""What a satellite costs against a beam: the antenna that a density needs, in constellations of several sizes.

A higher minimum elevation shrinks the footprint. That takes more satellites, and each then needs fewer beams.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ..inputs.field_lists import WALKER_FIELDS
from ..inputs.fields import InputError
from ..inputs.scenario import Scenario
from ..orbit.constellation import constellation_of
from .requirements import Requirements
from .results import DesignSearch
from .search import search

_ELEVATION_STEPS_DEG = (0, 4, -4, 8, -8, 12, 16)  # from the present minimum, in the order in which they are tried
_LOWEST_DEG = 5  # the ground blocks lower paths
POINTS = 5  # of the chart; each is a search in orbit


class TradePoint(NamedTuple):
    scenario: Scenario  # with its own footprint, and the constellation proposed for that
    satellites: int
    found: DesignSearch


def trade_scenarios(scenario: Scenario) -> list[Scenario]:
    """Returns the scenario at up to five minimum elevations around its own, each with its proposed constellation."""
    proposed = scenario.replace(**dict.fromkeys(WALKER_FIELDS), traffic="even", candidates=(), designs="tapered")
    found = [proposed]
    for step_deg in _ELEVATION_STEPS_DEG[1:]:
        elevation_deg = round(scenario.min_elevation_deg) + step_deg
        if len(found) < POINTS and elevation_deg >= _LOWEST_DEG:
            try:
                constellation_of(other := proposed.with_min_elevation(elevation_deg))
            except InputError:  # the footprint is too small for any constellation, or outside its range
                continue
            found.append(other)
    return found


def system_trade(scenario: Scenario, asked: Requirements) -> Iterator[TradePoint]:
    """Yields a quick search for the density at each of the `trade_scenarios`, as it is done.

    Each is a job of its own, so that the points appear one by one and others get their turn in between.
    """
    quickly = asked.replace(effort="quick", tolerance=asked.size_tolerance)
    for each in trade_scenarios(scenario):
        yield TradePoint(each, constellation_of(each).satellites, search(each, quickly))

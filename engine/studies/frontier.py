"""How the capacity of optimised beams moves with the gain floor that they must keep."""

import math
from collections.abc import Iterator

from ..antennas.optimised import OPTIMISED, flattest_beams
from ..capacity.analysis import analysis_of
from ..inputs.scenario import Scenario
from .sweeps import TradePoint, field_range, users_of

_FRONTIER_FLOORS_DB = (-10, -8, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3)


def frontier_floors_db(scenario: Scenario) -> list[float]:
    """Returns the gain floors to try, from the lowest valid one up to the highest that the array can meet."""
    low_db, high_db = field_range("min_margin_db")
    highest_db = min(max(math.floor(10 * flattest_beams(scenario).margin_db) / 10, low_db), high_db)
    return [*(float(floor) for floor in _FRONTIER_FLOORS_DB if floor < highest_db - 0.2), float(highest_db)]


def frontier(scenario: Scenario) -> Iterator[TradePoint]:
    """Evaluates the optimised design at each gain floor, the highest first, and yields each point as it is found.

    Returns
    -------
    For each floor in dB, a `TradePoint` with its users per beam per carrier and worst margin.

    Examples
    --------
    >>> [point.setting for point in frontier(Scenario(array_elements=19))][-2:]
    [-8.0, -10.0]
    """
    for floor_db in reversed(frontier_floors_db(scenario)):
        point = scenario.replace(min_margin_db=floor_db)
        worst_db = analysis_of(point, OPTIMISED.name).margin_db.min()
        yield TradePoint(floor_db, users_of(point, OPTIMISED.name), float(worst_db))

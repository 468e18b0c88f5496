"""What to change in a question that was refused."""

import math
from collections.abc import Callable
from itertools import pairwise

from ..inputs.scenario import MOST_CELLS, Scenario, clipped
from ..orbit.smallest import MOST_PLANES
from .budget import EVALUATIONS
from .requirements import Requirements
from .results import Design, DesignSearch

Remedy = dict[str, float | str]  # new values, by the name of a requirement or of a scenario's field

_MORE_EFFORT = dict(pairwise(EVALUATIONS))
_MORE_EIRP_DB = 3  # twice the power
_ROOM = 0.01  # on a size or a capacity, so that the next search need not find the very same design


def _three_figures(value: float, rounding: Callable[[float], int]) -> float:
    decimals = 2 - math.floor(math.log10(value))
    return float(round(rounding(value * 10**decimals) / 10**decimals, decimals))


def _limits_that_admit(design: Design) -> Remedy:
    """Returns new values for the limits that a design fails."""
    eased: Remedy = {
        "max_size_m": _three_figures((1 + _ROOM) * design.size_m, math.ceil),
        "worst_place": math.ceil(100 * design.highest_worst_place_outage) / 100,
        "min_gain_dbi": math.floor(2 * (design.lowest_gain_dbi or 0)) / 2,
    }
    return {name: value for name, value in eased.items() if name in design.unmet}


def _amount_carried(design: Design, asked: Requirements) -> Remedy:
    """Returns the most that could have been asked of a design that keeps every limit."""
    amount = (1 - _ROOM) * design.capacity(asked)[1] / (1 + asked.reserve_share)
    if not asked.amount or design.unmet != ("users",) or amount < (1e-6 if asked.density else 1):
        return {}
    amount = _three_figures(amount, math.floor)
    return {asked.amount_field: amount if asked.density else int(amount)}


def remedies(scenario: Scenario, asked: Requirements, found: DesignSearch) -> list[Remedy]:
    """Returns the changes that may each turn a refusal into an answer, the surest first.

    Those that come from the eased or the nearest design are known to admit it. The others are only worth a try.
    """
    if found.best:
        return []
    changes: list[Remedy] = []
    if found.obstacle == "tolerance":
        changes.append({"tolerance": 0})
    elif found.eased:
        changes.append(_limits_that_admit(found.eased))
    if nearest := found.nearest:
        changes.append(_amount_carried(nearest, asked))
        if found.obstacle == "min_gain_dbi" and not found.eased and nearest.unmet == ("min_gain_dbi",):
            changes.append(_limits_that_admit(nearest))
    if found.obstacle == "effort" and asked.effort in _MORE_EFFORT:
        changes.append({"effort": _MORE_EFFORT[asked.effort]})
    if found.obstacle == "constellation":
        changes.append({"most_planes": min(2 * asked.most_planes, MOST_PLANES)})
    if found.obstacle == "beams" and asked.beams and scenario.reuse == 1:
        changes.append({"beams": min(2 * asked.beams, MOST_CELLS)})
    if found.obstacle != "constellation" and (not any(changes) or found.obstacle == "beams"):
        changes.append({"terminal_eirp_dbm": clipped("terminal_eirp_dbm", scenario.terminal_eirp_dbm + _MORE_EIRP_DB)})
    present = dict(scenario) | dict(asked)
    return [each for each in changes if any(value != present[name] for name, value in each.items())]

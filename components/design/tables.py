"""The tables behind the charts under an answer. Each gives both a figure and a sheet."""

from typing import NamedTuple

from engine import Design, DesignSearch
from engine.design.costs import CostPoint, costs_of
from engine.design.requirements import Requirements
from engine.design.system_trade import TradePoint, system_trade, trade_scenarios
from engine.earth import wavelength_m

from ..kit.state.so_far import SoFar, so_far
from ..kit.state.study import Study
from .judges import JUDGES
from .state import Searched, searched


class Cost(NamedTuple):
    """The best design found within two limits."""

    max_size_m: float
    worst_place: float
    design: Design | None


class CostTable(NamedTuple):
    asked: Requirements
    answer: Cost
    by_size: list[Cost]
    by_worst_place: list[Cost]


def can_be_priced(state: Searched) -> bool:
    return state.is_answered and not state.asked.seeks_system and bool(state.shown and state.shown.holds)


def is_priced(study: Study, state: Searched) -> bool:
    """Returns whether the costs are wanted. Among other satellites they take a minute, and so wait to be asked for."""
    return study.view.search == "on" and (study.view.pricing == "on" or JUDGES[state.asked.judge].is_quick)


def cost_table(study: Study) -> CostTable | None:
    """Returns what the requirements cost, or None if there is no answer that holds or that is not wanted."""
    if not (state := searched(study)) or not is_priced(study, state):
        return None
    if not (best := state.finished().best) or not can_be_priced(state):
        return None
    costs, length_m = costs_of(study.scenario, state.asked, best), wavelength_m(study.scenario.frequency_ghz)
    answer = Cost(costs.size_wavelengths * length_m, state.asked.worst_place, best)

    def within(point: CostPoint, **limit: float) -> Cost:
        return answer._replace(design=point.best, **limit)

    by_size = [within(each, max_size_m=each.limit * length_m) for each in costs.by_size]
    return CostTable(
        state.asked, answer, by_size, [within(each, worst_place=each.limit) for each in costs.by_worst_place]
    )


def from_one_size(study: Study) -> DesignSearch | None:
    """Returns the finished search if it has a curve of capacity against beams, as that for a size has."""
    state = searched(study)
    if not state or state.asked.question != "size":
        return None
    found = state.finished()
    return found if found.best and found.by_beams else None


def trade_points(study: Study) -> SoFar[TradePoint]:
    """Returns the antenna that a density needs in each of several constellations, by their number of satellites."""
    state = searched(study)
    if not state or state.asked.question != "density" or study.view.system_trade != "on":
        return SoFar([])
    state.finished()
    count = len(trade_scenarios(study.scenario))
    points = so_far(system_trade(study.scenario, state.asked), count, "Searching each constellation")
    return points._replace(found=sorted(points.found, key=lambda each: each.satellites))

"""The search as one cached job, which publishes its best so far."""

import json
from dataclasses import dataclass, replace
from typing import Any

from ..cache import Slow, inline, progress, stage
from ..inputs.scenario import Scenario
from .evaluated import Evaluated, judge_alone
from .history import History
from .questions import fewest_beams_for, most_beams_of_a_runner_up, obstacle, search_beams
from .requirements import Goal, Requirements, prepared
from .results import DesignSearch

_RUNNERS_UP = 4
_WORK = {"beams": 20.0, "users": 300.0}  # in estimated splits, before the beams' own share
_WORK_PER_BEAM = 2.0


@dataclass(frozen=True)
class _Record:
    plain: dict[str, Any]


def _own_designs(scenario: Scenario, goal: Goal) -> list[Scenario]:
    """The controls' design of the kind that is sought, and then any other of that kind in the scenario."""
    (design,) = goal.scenario.designs
    kinds = {"tapered"} if design == "tapered" else {"optimised", "shaped"}
    alone = [scenario.alone(each) for each in scenario.designs if each in kinds]
    alone += [scenario.alone(each) for each in scenario.candidates if each.design in kinds]
    trimmed = [prepared(each).replace(ring_gain=each.ring_gain) for each in alone if each.is_limited]
    return list(dict.fromkeys([goal.scenario, *map(prepared, alone), *trimmed]))


def _layout(evaluated: Evaluated) -> object:
    scenario = evaluated.scenario
    cells = scenario.hexagons if scenario.has_hexagons else scenario.rings
    return cells, scenario.cell_sizing if scenario.reuse > 1 else None


def _so_far(history: History, goal: Goal, beams: int | None) -> DesignSearch:
    best, current = history.best(goal, beams), history.evaluated[0]
    return DesignSearch(best, current, nearest=None if best else history.nearest(goal, beams), tried=history.tried)


def _runners_up(history: History, goal: Goal, beams: int | None) -> tuple[Evaluated, ...]:
    """The next best with other cells. More beams count only if they are a few, and allow a smaller antenna."""
    ranked, by_layout = history.ranked(goal, beams), dict[object, Evaluated]()
    for evaluated in ranked:
        best = ranked[0]
        is_trade = evaluated.beams <= most_beams_of_a_runner_up(best.beams) and evaluated.size_m < best.size_m
        if evaluated is best or (evaluated.is_searched and (evaluated.beams == best.beams or is_trade)):
            by_layout.setdefault(_layout(evaluated), evaluated)
    return tuple(by_layout.values())[1 : 1 + _RUNNERS_UP]


@stage((), Slow("Searching for a design", pool="search"))
def _search(_: Scenario, scenario: Scenario, asked: Requirements) -> _Record:
    """All of the scenario is in the key, since the answer is a scenario too."""
    goal, beams = Goal.of(scenario, asked), asked.beams
    work = _WORK["beams"] + _WORK_PER_BEAM * beams if beams else _WORK["users"]
    history = History(
        judge_alone, work, lambda history: progress.offer(json.dumps(_so_far(history, goal, beams).to_plain()))
    )
    with inline():
        for own in _own_designs(scenario, goal):
            history.evaluate(own, is_users_own=True)
        if beams:
            search_beams(history, goal, beams)
        else:
            fewest_beams_for(history, goal)
        found = _so_far(history, goal, beams)
        if not found.best:
            in_the_way, eased = obstacle(history, goal, beams)
            found = replace(found, obstacle=in_the_way, eased=eased, tried=history.tried)
    if history.best(goal, beams):  # easing a requirement can chance on a design that meets it after all
        found = replace(_so_far(history, goal, beams), runners_up=_runners_up(history, goal, beams))
    return _Record(found.to_plain())


def search(scenario: Scenario, asked: Requirements) -> DesignSearch:
    Goal.of(scenario, asked)  # bad requirements are refused here, and not in a job
    return DesignSearch.from_plain(_search(scenario, scenario, asked).plain)


def read_offer(offer: str) -> DesignSearch:
    """What a running search has published: its best so far."""
    return DesignSearch.from_plain(json.loads(offer))


def find_design(
    scenario: Scenario | None = None,
    *,
    beams: int | None = None,
    users: int | None = None,
    antenna: str = "tapered",
    max_size_m: float | None = None,
    worst_place: float = 0.3,
) -> DesignSearch:
    """The best design found for a scenario's orbit, link and surroundings. The same question gets the same answer.

    It works in the real system, with even traffic and the strongest beam serving. If the power is already limited, the
    mount and the outside load stay. The answer is never worse than a design of the scenario that meets the
    requirements, and one that the search chose has no dead spot even with 1 dB less signal.

    Parameters
    ----------
    beams: asks for the most users from so many beams.
    users: asks instead for the fewest beams, and then the smallest antenna, that carry so many users in total.
    antenna: "tapered" chooses the rings, their aims and the aperture; "array" the size, cells and gain floor.
    max_size_m: the largest antenna. Without it, `beams` keeps to the present antenna's size and `users` is unbounded.
    worst_place: the highest outage allowed at any place, up to 0.5.

    Returns
    -------
    A `DesignSearch`. Its `best` is a `Design`, whose `scenario` gives the same numbers in `evaluate`. If none will
    do, `best` is None, and it has the `nearest` design and the `obstacle`.

    Examples
    --------
    >>> best = find_design(beams=16, max_size_m=0.844).best
    >>> best.scenario.rings, best.users_per_cell
    ((1, 15), 114)
    """
    given = {"beams": beams, "users": users, "antenna": antenna, "max_size_m": max_size_m, "worst_place": worst_place}
    return search(scenario or Scenario(), Requirements.parse(given))

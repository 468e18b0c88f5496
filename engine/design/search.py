"""The search as one cached job, which publishes its best so far."""

import json
from collections.abc import Sequence
from dataclasses import replace

from ..cache import stage
from ..demand import demand_of
from ..inputs.fields import InputError
from ..inputs.scenario import Scenario
from ..jobs import Slow, inline, progress
from ..orbit.constellation import constellation_of
from ..orbit.smallest import USUAL_PLANES
from .bounds import refusal_of
from .goal import Goal
from .requirements import Requirements
from .results import DesignSearch, Record
from .run import SearchRun
from .system import SystemSearch, in_orbit_at

_QUICK_BEAMS, _QUICK_USERS = 32, 25_000  # a tapered search for up to so many takes under ten seconds


def is_long(_: Scenario, scenario: Scenario, asked: Requirements, *more: object) -> bool:
    """Returns whether to expect the work for a question to take more than about ten seconds."""
    if asked.antenna == "array" or asked.judge != "alone" or asked.effort == "thorough" or asked.question == "size":
        return True
    return (asked.beams or 0) > _QUICK_BEAMS or (asked.users or 0) > _QUICK_USERS


@stage((), Slow("Searching for a design", pool="search", is_long=is_long))
def _search(_: Scenario, scenario: Scenario, asked: Requirements) -> Record:
    """Runs the search. All of the scenario is in the key, since the answer is a scenario too."""
    run = SearchRun(scenario, asked, lambda so_far: progress.offer(so_far.to_json()))
    with inline():
        return Record(run.result().to_plain())


def check_question(scenario: Scenario, asked: Requirements) -> None:
    """Raises `InputError` for a question that cannot be searched, so that this is not found out in a job."""
    Goal.of(scenario, asked)
    if asked.is_in_market:
        demand_of(scenario)
    if asked.judge != "alone" and not asked.seeks_system:
        constellation_of(scenario)
    if asked.seeks_system and scenario.reuse > 1:
        raise InputError({"reuse": "The search for a system takes beams in rings, so the frequency reuse must be 1."})
    for altitude_km in asked.altitudes_km if asked.seeks_system else ():
        in_orbit_at(scenario, altitude_km)


def search(scenario: Scenario, asked: Requirements) -> DesignSearch:
    """Returns the answer to a question."""
    check_question(scenario, asked)
    if asked.seeks_system:
        return _search_systems(scenario, asked)
    return DesignSearch.from_plain(_search(scenario, scenario, asked).plain)


def _search_systems(scenario: Scenario, asked: Requirements) -> DesignSearch:
    """Returns the cheapest systems. If there is none, the search for an antenna says why, at the lowest altitude."""
    lowest, of_antenna = in_orbit_at(scenario, asked.altitudes_km[0]), asked.without_system()
    if not refusal_of(Goal.of(lowest, of_antenna), of_antenna):
        found = SystemSearch(scenario, asked).result()
        if found.best or found.obstacle:
            return found
    found = search(lowest, of_antenna)
    return replace(found, systems=(found.best,)) if found.best else found


def read_offer(offer: str) -> DesignSearch:
    """Returns what a running search has published: its best so far, or else its nearest."""
    return DesignSearch.from_plain(json.loads(offer))


def _switch(value: bool | str) -> str:
    """Returns a flag as its field spells it. Text is left for the field to check, since "off" is true to Python."""
    if isinstance(value, str) and value:
        return value
    return "on" if value else "off"


def find_design(
    scenario: Scenario | None = None,
    *,
    beams: int | None = None,
    users: int | None = None,
    density: float | None = None,
    subscribers: int | None = None,
    antenna: str = "tapered",
    max_size_m: float | None = None,
    worst_place: float = 0.3,
    min_gain_dbi: float | None = None,
    tolerance: float | None = None,
    orbit: bool | str = False,
    effort: str = "normal",
    reserve: float | None = None,
    judge: str | None = None,
    system: bool = False,
    altitudes_km: Sequence[float] = (800, 1200, 1500),
    most_planes: int = USUAL_PLANES,
    wait_min: float = 60,
) -> DesignSearch:
    """Searches for the best antenna for a scenario's orbit, link and surroundings.

    The question is one of `beams`, `users`, `density` and `subscribers`, or else `max_size_m` alone. The same question
    gets the same answer. An antenna is never worse than a design of the scenario that meets the requirements.

    It works in the real system, with uniform traffic and the strongest beam serving. If the power is already limited,
    the mount and the adjacent-satellite loading stay.

    Parameters
    ----------
    beams: asks for the most users from so many beams.
    users: asks for the fewest beams, and then the smallest antenna, that carry so many users per satellite.
    density: asks the same for so many users per 1,000 km² at every served latitude. It implies `orbit`.
    subscribers: asks the same for so many subscribers, or devices, in the scenario's market.
    antenna: "tapered" chooses the rings, their pointing and the aperture; "array" the size, cells and gain floor.
    max_size_m: the largest antenna. Without it, `beams` keeps to the present antenna's size and the others are
        unbounded. Alone, it asks for the fewest beams that come within 5% of the most users from that size.
    worst_place: the highest outage allowed at any place, up to 0.5.
    min_gain_dbi: the lowest serving gain allowed anywhere in the footprint.
    tolerance: from 0 to 0.1. Every requirement must hold for the antenna made electrically this much smaller or
        larger. If it is not given it is 0.03, and a design that does only at its nominal size is returned when none
        holds, with `holds` false.
    orbit: judges each design in the scenario's constellation, and not as a satellite alone.
    effort: "quick", "normal" or "thorough". If it runs out, `is_finished` is false.
    reserve: the share by which the capacity must exceed what is asked for. It is 0.02 for a market, and otherwise 0.
    judge: "alone", "orbit" or "market". It takes the place of `orbit`.
    system: with `subscribers`, also chooses the altitude, the minimum elevation and the constellation, for the lowest
        price at the scenario's prices. It tries `altitudes_km` in up to `most_planes`. For messages, 95% of the waits
        for a satellite are within `wait_min`.

    Returns
    -------
    A `DesignSearch`. Its `best` is a `Design`, whose `scenario` gives the same numbers in `evaluate`,
    `evaluate_orbit` or `evaluate_market`, as it was judged. If none will do, `best` is None, and it has the `nearest`
    design and the `obstacle`. With `system`, its `systems` are a design for each constellation, the cheapest first.

    Examples
    --------
    >>> best = find_design(beams=16, max_size_m=0.844, tolerance=0).best
    >>> best.scenario.rings, best.users_per_cell
    ((1, 15), 114)
    """
    question = {"beams": beams, "users": users, "density": density, "subscribers": subscribers}
    limits = {"max_size_m": max_size_m, "worst_place": worst_place, "min_gain_dbi": min_gain_dbi}
    margins = {"tolerance": tolerance, "reserve": reserve}
    of_system = {
        "system": _switch(system),
        "altitudes_km": altitudes_km,
        "most_planes": most_planes,
        "wait_min": wait_min,
    }
    how = {"antenna": antenna, "judge": judge, "orbit": _switch(orbit), "effort": effort}
    asked = Requirements.parse({**question, **limits, **margins, **how, **of_system})
    return search(scenario or Scenario(), asked)

"""The search as one cached job, which publishes its best so far."""

import json
from dataclasses import dataclass
from typing import Any

from ..cache import Slow, inline, progress, stage
from ..demand import demand_of
from ..inputs.scenario import Scenario
from ..orbit.constellation import constellation_of
from .goal import Goal
from .requirements import Requirements
from .results import DesignSearch
from .run import SearchRun

_QUICK_BEAMS, _QUICK_USERS = 32, 25_000  # a tapered search for up to so many takes under ten seconds


@dataclass(frozen=True)
class Record:
    """A result in the flat form that the shared cache can hold."""

    plain: dict[str, Any]


def is_long(_: Scenario, scenario: Scenario, asked: Requirements, *more: object) -> bool:
    """Returns whether to expect the work for a question to take more than about ten seconds."""
    if asked.antenna == "array" or asked.judge != "alone" or asked.effort == "thorough" or asked.question == "size":
        return True
    return (asked.beams or 0) > _QUICK_BEAMS or (asked.users or 0) > _QUICK_USERS


@stage((), Slow("Searching for a design", pool="search", is_long=is_long))
def _search(_: Scenario, scenario: Scenario, asked: Requirements) -> Record:
    """Runs the search. All of the scenario is in the key, since the answer is a scenario too."""
    run = SearchRun(scenario, asked, lambda so_far: progress.offer(json.dumps(so_far.to_plain())))
    with inline():
        return Record(run.result().to_plain())


def check_question(scenario: Scenario, asked: Requirements) -> None:
    """Raises `InputError` for a question that cannot be searched, so that this is not found out in a job."""
    Goal.of(scenario, asked)
    if asked.is_in_market:
        demand_of(scenario)
    if asked.judge != "alone" and not asked.seeks_system:
        constellation_of(scenario)


def search(scenario: Scenario, asked: Requirements) -> DesignSearch:
    check_question(scenario, asked)
    return DesignSearch.from_plain(_search(scenario, scenario, asked).plain)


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
) -> DesignSearch:
    """Searches for the best antenna for a scenario's orbit, link and surroundings.

    The question is one of `beams`, `users` and `density`, or else `max_size_m` alone. The same question gets the same
    answer, which is never worse than a design of the scenario that meets the requirements.

    It works in the real system, with uniform traffic and the strongest beam serving. If the power is already limited,
    the mount and the adjacent-satellite loading stay.

    Parameters
    ----------
    beams: asks for the most users from so many beams.
    users: asks for the fewest beams, and then the smallest antenna, that carry so many users per satellite.
    density: asks the same for so many users per 1,000 km² at every served latitude. It implies `orbit`.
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

    Returns
    -------
    A `DesignSearch`. Its `best` is a `Design`, whose `scenario` gives the same numbers in `evaluate`, or with `orbit`
    in `evaluate_orbit`. If none will do, `best` is None, and it has the `nearest` design and the `obstacle`.

    Examples
    --------
    >>> best = find_design(beams=16, max_size_m=0.844, tolerance=0).best
    >>> best.scenario.rings, best.users_per_cell
    ((1, 15), 114)
    """
    question = {
        "beams": beams,
        "users": users,
        "density": density,
        "subscribers": subscribers,
        "max_size_m": max_size_m,
    }
    limits = {"worst_place": worst_place, "min_gain_dbi": min_gain_dbi, "tolerance": tolerance, "reserve": reserve}
    how = {"antenna": antenna, "judge": judge, "orbit": _switch(orbit), "effort": effort}
    asked = Requirements.parse({**question, **limits, **how})
    return search(scenario or Scenario(), asked)

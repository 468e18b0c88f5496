"""What stops the link of a design that carries nobody, and the ways out."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from engine import InputError, Scenario
from engine.capacity.stopping import Stop, stop_of
from engine.inputs.relevance import idle_reason
from engine.inputs.scenario import LINK_FIELDS
from engine.studies.resizing import suited

from ..state.columns import Column
from ..state.study import Study
from .naming import subject
from .offers import Caveat, tried
from .words import counted, lowered

_SPECS, _DEFAULT = Scenario.specs(), Scenario()
_MOST_WAYS = 2
_USEFUL_SHARE = 0.2  # of what the best way out gives


class Stoppage(NamedTuple):
    cause: str
    ways_out: list[Caveat]  # each was tried, and gives a load

    @property
    def text(self) -> str:
        return " ".join([self.cause, *(way.text for way in self.ways_out)])


def stop(column: Column) -> Stop:
    return stop_of(column.scenario, column.design)


def _trials(column: Column) -> Iterator[tuple[str, object]]:
    """Single changes that address the cause."""
    scenario, found = column.scenario, stop(column)
    if found.cause in ("hole", "narrow_beam", "other_beams"):
        yield "serving", "strongest"
    if found.cause != "noise" and column.key == "tapered":  # the controls do not reach a candidate's aperture
        yield "aperture_wavelengths", round(suited(scenario).aperture_wavelengths, 1)
    if found.useful_power_dbm:
        yield "terminal_eirp_dbm", found.useful_power_dbm
    if found.cause == "outside_users":
        yield "outside_load", 0.0
    for name in LINK_FIELDS:
        if not idle_reason(scenario, name) and name != "terminal_eirp_dbm":
            yield name, getattr(_DEFAULT, name)


def _way_out(column: Column, name: str, value: object, users: int) -> Caveat:
    spec = _SPECS[name]
    change = "the strongest beam serving" if name == "serving" else f"{lowered(spec.label)} at {spec.show(value)}"
    load = f"{subject(column)} would carry {counted(users, 'users per cell')}"
    offer = "Serve by the strongest beam" if name == "serving" else f"Use {spec.show(value)}"
    return Caveat(f"With {change}, {load}.", offer, {name: value})


def stoppage(column: Column) -> Stoppage:
    """For a column with no users. The ways out that carry most come first."""
    loads: dict[tuple[str, object], int] = {}
    for name, value in _trials(column):
        if value != getattr(column.scenario, name):
            try:
                loads[name, value] = tried(column, {name: value}).users_per_cell
            except InputError:  # it clashes with another field
                continue
    best = sorted(loads.items(), key=lambda load: -load[1])[:_MOST_WAYS]
    useful = [_way_out(column, *edit, users) for edit, users in best if users > _USEFUL_SHARE * best[0][1]]
    return Stoppage(stop(column).sentence, useful)


def nearest_stopped(study: Study) -> Column | None:
    """Of the designs that carry nobody, the one that lacks the least power."""
    stopped = [each for each in study.columns if not each.result.users_per_cell]
    return min(stopped, key=lambda each: each.result.more_power_db or math.inf, default=None)


def stoppage_of(study: Study) -> Stoppage | None:
    """None if some design carries somebody."""
    nearest = nearest_stopped(study)
    return stoppage(nearest) if nearest and not any(map(study.users, study.columns)) else None

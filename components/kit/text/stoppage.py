"""What stops the link of a design that carries nobody, and the ways out."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engine import InputError, Scenario
from engine.capacity.stopping import Stop, stop_of
from engine.inputs.field_lists import LINK_FIELDS
from engine.inputs.relevance import idle_reason
from engine.studies.resizing import suited

from ..state.columns import Column
from ..state.study import Study
from .naming import subject
from .offers import Caveat, tried
from .words import listed, lowered

_SPECS, _DEFAULT = Scenario.specs(), Scenario()
_MOST_WAYS = 2
_FEWEST_USERS = 5  # per cell; fewer are no way out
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
    """Yields the changes worth trying, as a field and its value: first those against the cause, then the defaults."""
    scenario, found = column.scenario, stop(column)
    if found.cause in ("hole", "narrow_beam", "other_beams"):
        yield "serving", "strongest"
    size_field = column.kind.size_field
    if size_field and column.kind.is_closed_form and column.index is None:  # the controls do not reach a candidate's
        yield size_field, round(getattr(suited(scenario), size_field), 1)
    if found.useful_power_dbm:
        yield "terminal_eirp_dbm", found.useful_power_dbm
    if found.cause == "outside_users":
        yield "outside_load", 0.0
    for name in LINK_FIELDS:
        if not idle_reason(scenario, name) and not (name == "terminal_eirp_dbm" and found.useful_power_dbm):
            yield name, getattr(_DEFAULT, name)


def _load(column: Column, edits: Mapping[str, object]) -> int:
    try:
        return tried(column, edits).users_per_cell
    except InputError:  # they clash with another field
        return 0


def _change_words(name: str, value: object) -> str:
    spec = _SPECS[name]
    return "the strongest beam serving" if name == "serving" else f"{lowered(spec.label)} at {spec.show(value)}"


def _way_out(column: Column, edits: Mapping[str, object], users: int) -> Caveat:
    (name, value), *others = edits.items()
    offer = "Serve by the strongest beam" if name == "serving" else f"Use {_SPECS[name].show(value)}"
    changes = listed(_change_words(*edit) for edit in edits.items())
    text = f"With {changes}, {subject(column)} would carry {users:,} users per beam per carrier."
    return Caveat(text, "Use these" if others else offer, edits)


def stoppage(column: Column) -> Stoppage:
    """Returns why a design has no users, and the ways out.

    Those that carry most come first. If no one change will do, the way out is several together.
    """
    changes = {name: value for name, value in _trials(column) if value != getattr(column.scenario, name)}
    loads = [({name: value}, _load(column, {name: value})) for name, value in changes.items()]
    most = max((users for _, users in loads), default=0)
    if most < _FEWEST_USERS:
        # Everything at once, less each change that the load does not hang on.
        most = _load(column, changes)
        for name in list(changes) if most >= _FEWEST_USERS else ():
            fewer = {other: value for other, value in changes.items() if other != name}
            changes = fewer if _load(column, fewer) >= max(most / 2, _FEWEST_USERS) else changes
        loads = [(changes, _load(column, changes))]
    best = sorted(loads, key=lambda load: -load[1])[:_MOST_WAYS]
    useful = [_way_out(column, *load) for load in best if load[1] >= max(_USEFUL_SHARE * most, _FEWEST_USERS)]
    return Stoppage(stop(column).sentence, useful)


def nearest_stopped(study: Study) -> Column | None:
    """Returns the design that lacks the least EIRP among those that carry nobody, or None if there are none."""
    stopped = [each for each in study.columns if not each.result.users_per_cell]
    return min(stopped, key=lambda each: each.result.more_power_db or math.inf, default=None)


def stoppage_of(study: Study) -> Stoppage | None:
    """Returns why no design of the study carries anybody, or None if one does."""
    nearest = nearest_stopped(study)
    return stoppage(nearest) if nearest and not any(map(study.users, study.columns)) else None

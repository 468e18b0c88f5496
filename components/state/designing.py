"""The Design tab's question, how far its search has got, and the step that adopts an answer."""

from dataclasses import replace
from typing import Any, NamedTuple

from engine import Design, DesignSearch, InputError, Scenario
from engine.cache import Pending
from engine.design.requirements import Goal, Requirements, prepared
from engine.design.search import read_offer, search
from engine.inputs.candidates import MOST_CANDIDATES, free_name
from engine.studies.resizing import BEAMS

from .columns import specific_name
from .document import Document
from .study import Study

_NO_USERS = "Say how many users you need in total, or ask for the most users instead."


def requirements_of(study: Study) -> Requirements:
    """Raises `InputError` if they cannot be searched for."""
    view = study.view
    if view.design_for == "users" and not view.total_needed:
        raise InputError({"total_needed": _NO_USERS})
    beams = view.design_beams or max(study.scenario.cell_count, BEAMS.low)
    question = {"users": view.total_needed} if view.design_for == "users" else {"beams": beams}
    limits = {"antenna": view.design_antenna, "max_size_m": view.max_size_m, "worst_place": view.worst_place}
    asked = Requirements.parse(question | limits)
    Goal.of(study.scenario, asked)
    return asked


class Searched(NamedTuple):
    asked: Requirements
    found: DesignSearch | None  # while pending, the best so far
    pending: Pending | None = None

    @property
    def shown(self) -> Design | None:
        return (self.found.best or self.found.nearest) if self.found else None

    def finished(self) -> DesignSearch:
        if self.pending:  # without the time so far, since a search cannot know how long it has left
            raise Pending(self.pending.label, self.pending.fraction, pool=self.pending.pool)
        assert self.found
        return self.found


def searched(study: Study) -> Searched | None:
    """None until a search is asked for, with requirements that allow one."""
    if study.view.search == "off":
        return None
    try:
        asked = requirements_of(study)
    except InputError:
        return None
    try:
        return Searched(asked, search(study.scenario, asked))
    except Pending as pending:
        return Searched(asked, read_offer(pending.best_so_far) if pending.best_so_far else None, pending)


def can_keep_the_old(study: Study) -> bool:
    return len(study.scenario.candidates) + len(study.scenario.designs) < MOST_CANDIDATES


def adopted(study: Study, design: Design, current: Design) -> Scenario:
    """With `design` as the only live one. `current` stays beside it as a candidate, and the other live ones hidden."""
    scenario = prepared(study.scenario)
    others = [each for each in scenario.designs if each != current.design]
    olds = others if design == current else [current.design, *others]
    for old in olds if can_keep_the_old(study) else ():
        name = f"Before: {specific_name(scenario, old, study.view.pattern_name)}"
        name = free_name(name, (each.name for each in scenario.candidates))
        scenario = scenario.keeping(old, name, hidden=old != current.design)
    return design.scenario.replace(candidates=scenario.candidates)


def adopting(study: Study, design: Design, current: Design) -> dict[str, Any]:
    """The step that puts it in the controls, and shows it."""
    scenario = adopted(study, design, current)
    changed = {*scenario.differences(study.scenario), "ring_aims_deg"}  # new rings would otherwise clear equal aims
    return scenario.model_dump(mode="json", include=changed) | {"tab": "compare", "quantity": "outage"}


def beside_the_current(study: Study, design: Design, current: Design, name: str) -> Study:
    """Just these two, as outage maps show them."""
    pair = [
        each.scenario.keeping(each.design, own).candidates[0] for each, own in ((design, name), (current, "Yours now"))
    ]
    scenario = design.scenario.replace(candidates=pair[: 1 + (design != current)], designs=())
    view = type(study.view)(quantity="outage", projection="km" if study.view.projection == "km" else "deg")
    return Study(replace(Document(), scenario=scenario, view=view, heading=study.document.heading))

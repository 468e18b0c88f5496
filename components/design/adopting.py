"""Putting a design that a search found in the controls, beside what it should be compared with."""

from dataclasses import replace
from typing import Any

from engine import Design, DesignSearch, Scenario
from engine.antennas.designs import KINDS
from engine.antennas.imported import IMPORTED
from engine.design.requirements import Requirements
from engine.inputs.candidates import MOST_CANDIDATES, free_name
from engine.inputs.operating import prepared
from engine.inputs.scenario import OWN_FIELDS, REAL_SYSTEM

from ..kit.state.columns import candidate_key, cells_name, specific_name
from ..kit.state.document import ANSWERED
from ..kit.state.question import Question
from ..kit.state.study import Study
from .state import searched

CONVENTIONAL = "Conventional"
_DEFAULT = Scenario()


def is_users_own(scenario: Scenario, design: str) -> bool:
    """Returns whether the user has changed a design, other than by the switch to the real system."""
    changed = scenario.differences(_DEFAULT).keys() - REAL_SYSTEM.keys()
    return KINDS[design] is IMPORTED or not changed.isdisjoint(OWN_FIELDS[design])


def _own_designs(study: Study, design: Design) -> list[str]:
    """Returns the user's own designs in the controls that `design` would replace, the one of its kind first."""
    scenario = prepared(study.scenario)
    ticked = dict.fromkeys([design.design, *scenario.designs])
    return [each for each in ticked if is_users_own(scenario, each) and scenario.alone(each) != design.scenario]


def has_room(study: Study) -> bool:
    """Returns whether there is room among the candidates for all that Adopt would keep."""
    return len(study.scenario.candidates) + len(study.scenario.designs) + 2 <= MOST_CANDIDATES


def _kept(scenario: Scenario, source: Scenario, design: str, name: str, is_hidden: bool) -> Scenario:
    """Returns the scenario with one design of `source` as a further candidate."""
    (candidate,) = source.replace(candidates=(), designs=design).keeping(design, "New").candidates
    name = free_name(name, (each.name for each in scenario.candidates))
    return scenario.replace(candidates=[*scenario.candidates, replace(candidate, name=name, hidden=is_hidden)])


def adopted(study: Study, design: Design, found: DesignSearch) -> Scenario:
    """Returns the scenario with `design` as its only live design.

    Beside it stand the conventional design and the user's own of that kind. Their own of other kinds are kept hidden,
    and untouched defaults are not kept at all.
    """
    candidates = study.scenario.candidates
    if study.document.question:  # the conventional design of an earlier answer goes with that answer
        candidates = tuple(each for each in candidates if not each.name.startswith(f"{CONVENTIONAL}: "))
    scenario, before = design.scenario.replace(candidates=candidates), prepared(study.scenario)
    if not has_room(study):
        return scenario
    if (conventional := found.conventional) and conventional.scenario != design.scenario:
        name = f"{CONVENTIONAL}: {cells_name(conventional.scenario, with_reuse=False).removeprefix('rings ')}"
        scenario = _kept(scenario, conventional.scenario, conventional.design, name, is_hidden=False)
    for own in _own_designs(study, design):
        name = f"Before: {specific_name(before, own, study.view.pattern_name)}, {cells_name(before)}"
        scenario = _kept(scenario, before, own, name, is_hidden=own != design.design)
    return scenario


def adopting(study: Study, design: Design, asked: Requirements, found: DesignSearch) -> dict[str, Any]:
    """Returns the step that puts a design and its question in the controls, and shows it where it was judged."""
    scenario = adopted(study, design, found)
    changed = {*scenario.differences(study.scenario), "ring_aims_deg"}  # new rings would otherwise clear equal aims
    view = {"tab": "compare", "quantity": "outage", "search": "off"}
    if asked.is_in_orbit:
        view |= {"tab": "orbit", "orbit_study": "on", "orbit_design": design.design}
    question = Question.answered_by(design, asked, found).to_plain()
    return scenario.model_dump(mode="json", include=changed) | view | {ANSWERED: question}


def as_adopted(study: Study, design: Design, asked: Requirements, found: DesignSearch) -> Study:
    """Returns the study as it would be after Adopt, so that every design has the name and colour that it will keep."""
    return Study(study.document.edited(adopting(study, design, asked, found))[0])


def beside_its_baselines(study: Study, design: Design, asked: Requirements, found: DesignSearch) -> Study:
    """Returns `as_adopted` with only the design and the candidates that Adopt adds, and no pinned baseline."""
    after = as_adopted(study, design, asked, found)
    added = [
        candidate_key(n) for n, each in enumerate(after.scenario.candidates) if each not in study.scenario.candidates
    ]
    view = type(study.view)(quantity="outage", projection="km" if study.view.projection == "km" else "deg")
    return Study(replace(after.document, view=view, baseline=None), most_columns=None, only=(design.design, *added))


def answer_or_itself(study: Study) -> Study:
    """Returns the answer as adopted if the Design tab is open on one, and otherwise the study itself.

    It raises `Pending` while the search runs.
    """
    state = searched(study) if study.view.tab == "design" else None
    if not state or not (best := state.finished().best):
        return study
    return as_adopted(study, best, state.asked, state.finished())

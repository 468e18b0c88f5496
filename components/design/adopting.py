"""Putting a design that a search found in the controls, beside what it should be compared with."""

from dataclasses import replace
from typing import Any

from engine import Design, DesignSearch, Scenario
from engine.antennas.designs import KINDS
from engine.design.verdict import as_judged
from engine.inputs.candidates import MOST_CANDIDATES, free_name
from engine.inputs.kinds import OWN_FIELDS
from engine.inputs.operating import prepared
from engine.inputs.scenario import REAL_SYSTEM

from ..kit.state.columns import Column, cells_name, specific_name
from ..kit.state.document import ANSWERED
from ..kit.state.study import Study
from .judges import JUDGES
from .state import Searched, adopted_question, once_per_request, searched

CONVENTIONAL, _BEFORE = "Conventional", "Before"
_MOST_BASELINES = 2
_DEFAULT = Scenario()


def is_users_own(scenario: Scenario, design: str) -> bool:
    """Returns whether the user has changed a design, other than by the switch to the real system."""
    changed = scenario.differences(_DEFAULT).keys() - REAL_SYSTEM.keys()
    return KINDS[design].is_from_file or not changed.isdisjoint(OWN_FIELDS[design])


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
    is_in_its_orbit = not found.systems or design == found.best
    if (conventional := found.conventional) and conventional.scenario != design.scenario and is_in_its_orbit:
        name = f"{CONVENTIONAL}: {cells_name(conventional.scenario, with_reuse=False).removeprefix('rings ')}"
        scenario = _kept(scenario, conventional.scenario, conventional.design, name, is_hidden=False)
    for own in _own_designs(study, design):
        name = f"{_BEFORE}: {specific_name(before, own, study.view.pattern_name)}, {cells_name(before)}"
        scenario = _kept(scenario, before, own, name, is_hidden=own != design.design)
    return scenario


def adopting(study: Study, design: Design, state: Searched) -> dict[str, Any]:
    """Returns the step that puts a design and its question in the controls, and shows it where it was judged."""
    assert state.found
    scenario = adopted(study, design, state.found)
    changed = {*scenario.differences(study.scenario), "ring_aims_deg"}  # new rings would otherwise clear equal aims
    view = JUDGES[state.asked.judge].opening(design, state.asked) | {"search": "off"}
    return scenario.model_dump(mode="json", include=changed) | view | {ANSWERED: state.question(design).to_plain()}


def as_adopted(study: Study, design: Design, state: Searched) -> Study:
    """Returns the study as it would be after Adopt, so that every design has the name and colour that it will keep."""
    return Study(study.document.edited(adopting(study, design, state))[0])


def is_baseline(column: Column) -> bool:
    """Returns whether a column is one that Adopt put beside the answer."""
    return column.index is not None and column.name.startswith((f"{CONVENTIONAL}: ", f"{_BEFORE}: "))


def beside_its_baselines(study: Study) -> Study:
    """Returns an adopted design and the candidates that Adopt added, as they are judged and with no pinned baseline."""
    question = study.document.question
    assert question
    keys = question.found.design, *[each.key for each in study.wanted if is_baseline(each)][-_MOST_BASELINES:]
    shown = {
        "tab": JUDGES[question.asked.judge].tab,
        "orbit_design": keys[0],
        "subscribers": question.asked.subscribers,
    }
    view = type(study.view)().replace(
        quantity="outage", projection="km" if study.view.projection == "km" else "deg", **shown
    )
    document = replace(study.document, scenario=as_judged(study.scenario, question.asked), view=view, baseline=None)
    return Study(document, most_columns=None, only=keys)


@once_per_request
def mapped(study: Study) -> Study | None:
    """Returns the design that the Design tab shows, beside what it is compared with."""
    if state := searched(study):
        return beside_its_baselines(as_adopted(study, state.shown, state)) if state.shown else None
    question = adopted_question(study)
    return beside_its_baselines(study) if question and question.is_shown(study.scenario) else None


def answer_or_itself(study: Study) -> Study:
    """Returns the answer as adopted if the Design tab is open on one, and otherwise the study itself.

    It raises `Pending` while the search runs.
    """
    state = searched(study) if study.view.tab == "design" else None
    best = state and state.finished().best
    return as_adopted(study, best, state) if state and best else study

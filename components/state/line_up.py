"""Steps that change which antennas are compared: keeping, importing and managing candidates."""

from collections.abc import Mapping
from dataclasses import replace

from engine import InputError, PatternError, Scenario
from engine.inputs.candidates import MOST_CANDIDATES, Candidate, free_name
from engine.inputs.scenario import DESIGN_LABELS
from engine.patterns.store import store

from .columns import specific_name
from .document import Document


def _with_design(scenario: Scenario, design: str) -> list[str]:
    return [each for each in DESIGN_LABELS if each == design or each in scenario.designs]


def _keeping(scenario: Scenario, design: str, name: str, **settings: object) -> Scenario:
    if len(scenario.candidates) == MOST_CANDIDATES:
        raise InputError({"candidates": f"There are {MOST_CANDIDATES} candidates already. Remove one first."})
    return scenario.keeping(design, free_name(name, (each.name for each in scenario.candidates)), **settings)


def kept(document: Document, design: str) -> Document:
    name = specific_name(document.scenario, design, document.view.pattern_name)
    return replace(document, scenario=_keeping(document.scenario, design, name))


def _is_stored(pattern: str) -> bool:
    try:
        store.require(pattern)
    except PatternError:
        return False
    return True


def imported(document: Document, edits: Mapping[str, object]) -> Document:
    """The first import is the live imported design. Later ones become candidates, named after their files."""
    pattern, scenario = edits.get("pattern"), document.scenario
    view = document.view.replace(pattern_name=edits.get("pattern_name", ""))
    scenario = scenario.replace(serving=edits.get("serving", scenario.serving))
    holders = [each for each in scenario.candidates if ("pattern", pattern) in each.settings]
    if holders and pattern != scenario.pattern:
        shown = [replace(each, hidden=False) if each in holders else each for each in scenario.candidates]
        return replace(document, scenario=scenario.replace(candidates=shown))
    if pattern != scenario.pattern and _is_stored(scenario.pattern):
        return replace(
            document, scenario=_keeping(scenario, "imported", view.pattern_name or "Import", pattern=pattern)
        )
    scenario = scenario.replace(pattern=pattern, designs=_with_design(scenario, "imported"))
    return replace(document, scenario=scenario, view=view)


def _with_candidate(scenario: Scenario, old: Candidate, *new: Candidate) -> Scenario:
    candidates = [kept for each in scenario.candidates for kept in (new if each == old else [each])]
    is_empty = not scenario.designs and all(each.hidden for each in candidates)
    return scenario.replace(candidates=candidates, designs=["tapered"] if is_empty else scenario.designs)


def _loaded(document: Document, candidate: Candidate) -> Document:
    scenario, settings = document.scenario, dict(candidate.settings)
    if candidate.design == "imported" and settings["pattern"] != scenario.pattern:
        is_safe = any(("pattern", scenario.pattern) in each.settings for each in scenario.candidates)
        if _is_stored(scenario.pattern) and not is_safe:  # or the live import would be lost
            scenario = kept(document, "imported").scenario
        document = replace(document, view=document.view.replace(pattern_name=candidate.name))
    return replace(document, scenario=scenario.replace(**settings, designs=_with_design(scenario, candidate.design)))


def _renamed(document: Document, candidate: Candidate, text: str) -> Document:
    scenario, baseline = document.scenario, document.baseline
    name = free_name(text, (each.name for each in scenario.candidates if each != candidate))
    (checked,) = scenario.replace(candidates=[candidate.to_dict() | {"name": name}], designs="tapered").candidates
    pinned = {each.name: each for each in baseline.candidates} if baseline else {}
    if baseline and candidate.name in pinned and name not in pinned:
        baseline = _with_candidate(baseline, pinned[candidate.name], replace(pinned[candidate.name], name=name))
    return replace(document, scenario=_with_candidate(scenario, candidate, checked), baseline=baseline)


def changed(document: Document, index: int, action: str, text: str = "") -> Document:
    """`action` is load, rename, hide, show or remove."""
    if index not in range(len(document.scenario.candidates)):
        return document
    candidate = document.scenario.candidates[index]
    if action == "load":
        return _loaded(document, candidate)
    if action == "rename":
        return _renamed(document, candidate, text)
    new = [] if action == "remove" else [replace(candidate, hidden=action == "hide")]
    return replace(document, scenario=_with_candidate(document.scenario, candidate, *new))


def mounted_alike(document: Document) -> Document:
    """With every tapered candidate given the controls' mount and peak gain."""
    scenario = document.scenario
    shared = {name: getattr(scenario, name) for name in ("ring_gain", "aperture_mount")}
    candidates = [each.to_dict() | (shared if each.design == "tapered" else {}) for each in scenario.candidates]
    return replace(document, scenario=scenario.replace(candidates=candidates))

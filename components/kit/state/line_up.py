"""Steps that change which antennas are compared: keeping, importing and managing candidates."""

from collections.abc import Mapping
from dataclasses import replace
from functools import reduce

from engine import InputError, PatternError, Scenario
from engine.antennas.designs import KINDS
from engine.antennas.imported import IMPORTED
from engine.inputs.candidates import MOST_CANDIDATES, Candidate, free_name
from engine.patterns.store import store

from .columns import FALLBACK_DESIGN, candidate_key, specific_name, ticks_import
from .document import Document


def _with_design(scenario: Scenario, design: str) -> list[str]:
    return [each for each in KINDS if each == design or each in scenario.designs]


def _keeping(scenario: Scenario, design: str, name: str, **settings: object) -> Scenario:
    if len(scenario.candidates) == MOST_CANDIDATES:
        raise InputError({"candidates": f"There are {MOST_CANDIDATES} candidates already. Remove one first."})
    return scenario.keeping(design, free_name(name, (each.name for each in scenario.candidates)), **settings)


def _showing(scenario: Scenario, candidates: list[Candidate]) -> Scenario:
    shown = [replace(each, hidden=False) if each in candidates else each for each in scenario.candidates]
    return scenario.replace(candidates=shown)


def _holders(scenario: Scenario, pattern: object) -> list[Candidate]:
    return [each for each in scenario.candidates if ("pattern", pattern) in each.settings]


def kept(document: Document, design: str) -> Document:
    scenario = document.scenario
    if KINDS[design].is_from_file:  # it is a candidate from its import on, so only other cells make a new one
        for same in _holders(scenario, scenario.pattern):
            if all(getattr(scenario, name) == value for name, value in same.settings):
                raise InputError({"candidates": f"It is kept already, as “{same.name}”."})
    name = specific_name(scenario, design, document.view.pattern_name)
    return replace(document, scenario=_keeping(scenario, design, name))


def _is_stored(pattern: str) -> bool:
    try:
        store.require(pattern)
    except PatternError:
        return False
    return True


def _is_only_live(scenario: Scenario) -> bool:
    """Returns whether the pattern in the controls would be lost with them, as that of an older link would."""
    return _is_stored(scenario.pattern) and not _holders(scenario, scenario.pattern)


def imported(document: Document, edits: Mapping[str, object]) -> Document:
    """Returns the document with an import added as a candidate, named after its file.

    Its pattern also goes into the controls, unticked, unless they hold one that is shown or kept nowhere else.
    """
    pattern, name = edits.get("pattern"), edits.get("pattern_name", "")
    scenario = document.scenario.replace(serving=edits.get("serving", document.scenario.serving))
    view, is_live = document.view.replace(pattern_name=name), ticks_import(scenario)
    is_ticked = is_live and pattern == scenario.pattern
    shown = [each.name for each in _holders(scenario, pattern) if not each.hidden]
    if edits.get("was_stored") and scenario == document.scenario and (shown or is_ticked):
        known_as = shown[0] if shown else document.view.pattern_name or IMPORTED.label
        raise InputError({"pattern": f"That pattern is here already, as “{known_as}”."})
    if is_ticked:  # the file that a link asked for
        return replace(document, scenario=scenario, view=view)
    if holders := _holders(scenario, pattern):
        scenario = _showing(scenario, holders)
    else:
        scenario = _keeping(scenario, IMPORTED.name, view.pattern_name or "Import", pattern=pattern)
    if is_live or _is_only_live(scenario):
        return replace(document, scenario=scenario)
    return replace(document, scenario=scenario.replace(pattern=pattern), view=view)


def forgotten(document: Document, pattern: str) -> Document:
    """Returns the document without the designs that use a pattern which has been deleted."""
    scenario = document.scenario
    if scenario.pattern == pattern:
        others = [each for each in scenario.designs if not KINDS[each].is_from_file]
        has_candidate = not all(each.hidden for each in scenario.candidates)
        scenario = scenario.replace(pattern="", designs=others if others or has_candidate else [FALLBACK_DESIGN])
        document = replace(document, view=document.view.replace(pattern_name=""))
    return reduce(_removed, _holders(scenario, pattern), replace(document, scenario=scenario))


def _with_candidate(scenario: Scenario, old: Candidate, *new: Candidate) -> Scenario:
    candidates = [kept for each in scenario.candidates for kept in (new if each == old else [each])]
    is_empty = not scenario.designs and all(each.hidden for each in candidates)
    return scenario.replace(candidates=candidates, designs=[FALLBACK_DESIGN] if is_empty else scenario.designs)


def _loaded(document: Document, candidate: Candidate) -> Document:
    scenario, settings = document.scenario, dict(candidate.settings)
    if settings["rings"] != scenario.rings:  # an array brings rings, but no aims for them
        settings.setdefault("ring_aims_deg", ())
    if KINDS[candidate.design].is_from_file and settings["pattern"] != scenario.pattern:
        if _is_only_live(scenario):
            scenario = kept(document, candidate.design).scenario
        document = replace(document, view=document.view.replace(pattern_name=candidate.name))
    return replace(document, scenario=scenario.replace(**settings, designs=_with_design(scenario, candidate.design)))


def _renamed(document: Document, candidate: Candidate, text: str) -> Document:
    scenario, baseline = document.scenario, document.baseline
    name = free_name(text, (each.name for each in scenario.candidates if each != candidate))
    (checked,) = scenario.replace(candidates=[candidate.to_dict() | {"name": name}], designs=FALLBACK_DESIGN).candidates
    pinned = {each.name: each for each in baseline.candidates} if baseline else {}
    if baseline and candidate.name in pinned and name not in pinned:
        baseline = _with_candidate(baseline, pinned[candidate.name], replace(pinned[candidate.name], name=name))
    return replace(document, scenario=_with_candidate(scenario, candidate, checked), baseline=baseline)


def _removed(document: Document, candidate: Candidate) -> Document:
    """Returns the document without a candidate. A map that shows a later one stays with it, though its key changes."""
    keys = [candidate_key(index) for index in range(len(document.scenario.candidates))]
    gone, *later = keys[document.scenario.candidates.index(candidate) :]
    moved = {gone: ""} | dict(zip(later, (gone, *later), strict=False))
    chosen = {name: moved[key] for name, key in document.view if name.endswith("_design") and key in moved}
    return replace(
        document, scenario=_with_candidate(document.scenario, candidate), view=document.view.trusting(**chosen)
    )


def changed(document: Document, candidate: Candidate, action: str, text: str = "") -> Document:
    """Returns the document after an action on one of its candidates: load, rename, hide, show or remove."""
    if action == "load":
        return _loaded(document, candidate)
    if action == "rename":
        return _renamed(document, candidate, text)
    if action == "remove":
        return _removed(document, candidate)
    toggled = replace(candidate, hidden=action == "hide")
    return replace(document, scenario=_with_candidate(document.scenario, candidate, toggled))


def mounted_alike(document: Document, is_pointed: bool = False) -> Document:
    """Returns the document with every candidate mounted as the controls say.

    With `is_pointed`, all apertures are pointed instead, as imported beams are.
    """
    scenario = document.scenario.replace(aperture_mount="pointed") if is_pointed else document.scenario
    candidates = []
    for each in scenario.candidates:
        names = [name for name in KINDS[each.design].mount_fields if name == "aperture_mount" or not is_pointed]
        candidates.append(each.to_dict() | {name: getattr(scenario, name) for name in names})
    return replace(document, scenario=scenario.replace(candidates=candidates))

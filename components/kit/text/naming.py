"""What designs are called, and the parameters behind them."""

from collections.abc import Sequence
from typing import Any

from engine import Scenario
from engine.antennas.designs import KINDS, antenna_of
from engine.antennas.kind import metres as metres
from engine.inputs.fields import as_text

from ..state.columns import Column, ticks_import
from ..state.study import Study
from . import imports
from .words import counted, in_a_sentence

_SPECS, _DEFAULT = Scenario.specs(), Scenario()


def subject(column: Column, starts: bool = False) -> str:
    """Returns a design's name for use in a sentence: “tapered beams”, or a candidate's name in quotes."""
    if column.is_named:
        return f"“{column.name}”"
    return f"{column.name if starts else in_a_sentence(column.design)} beams"


def verb(column: Column, plural: str, singular: str) -> str:
    return singular if column.is_named else plural


def shortened(name: str, most: int) -> str:
    """Shortens a name to `most` characters from its middle, since files' names often differ only at their ends."""
    return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-most // 2 :]}"


def extent_wavelengths(column: Column) -> float | None:
    return antenna_of(column.scenario, column.design).extent_wavelengths


def _reuse(scenario: Scenario) -> list[str]:
    return [f"reuse {scenario.reuse}"] if scenario.reuse > 1 else []


def layout_words(scenario: Scenario) -> str:
    if scenario.has_hexagons:
        return ", ".join([f"{scenario.hexagons} hexagons", *_reuse(scenario)])
    return f"rings {as_text(scenario.rings)}"


def import_words(column: Column, most_assumptions: int | None = None) -> str:
    """Returns the sentences on an imported design: its format, its frequency and what was assumed."""
    assumed = imports.assumptions(column.scenario.pattern)
    said = assumed[:most_assumptions]
    more = [f"The report has {counted(len(assumed) - len(said), 'assumptions more')}."] if said != assumed else []
    return " ".join([f"{column.name}: {imports.origin(column.scenario.pattern)}.", *said, *more])


def is_assumed(scenario: Scenario, name: str) -> bool:
    """Returns whether a field still has the value that beamcap assumed for it."""
    return _SPECS[name].assumed and getattr(scenario, name) == getattr(_DEFAULT, name)


def description(study: Study, column: Column) -> str:
    """Returns a design's kind and size in a few words, with its cells where the designs' differ."""
    scenario, extent = column.scenario, extent_wavelengths(column)
    parts = [in_a_sentence(column.design)] if column.is_named else []
    parts.append(column.kind.size_words(scenario))
    if extent:
        parts.append(metres(scenario, extent))
    if study.is_in_total:
        parts += [counted(scenario.cell_count, "hexagons" if scenario.has_hexagons else "cells"), *_reuse(scenario)]
    return ", ".join(part.replace(" ", "\N{NO-BREAK SPACE}") for part in parts)


def _label_before(name: str, value: Any) -> str:
    """Returns a field's label, with a colon if a word and not a number follows."""
    return f"{_SPECS[name].label}:" if isinstance(value, str) else _SPECS[name].label


def parameter(name: str, value: Any) -> str:
    if name == "pattern":
        return f"Pattern: {imports.origin(value)}"
    return f"{_label_before(name, value)} {_SPECS[name].show(value)}"


def _came_and_went(before: Sequence[str], after: Sequence[str]) -> str:
    added = [f"{name} added" for name in after if name not in before]
    return ", ".join(added + [f"{name} removed" for name in before if name not in after])


def _changed(name: str, before: Any, after: Any) -> str:
    if name == "designs":
        return _came_and_went(*([KINDS[each].label for each in side] for side in (before, after))) or "Their order"
    if name == "candidates":
        shown = ([f"“{each.name}”" for each in side if not each.hidden] for side in (before, after))
        return _came_and_went(*shown) or "The candidates"
    if name == "pattern":
        return "The imported pattern"
    return f"{_label_before(name, after)} {_SPECS[name].show(before)} → {_SPECS[name].show(after)}"


def changes(before: Scenario, after: Scenario) -> list[str]:
    changed = after.differences(before)
    if not (ticks_import(before) and ticks_import(after)):
        changed.pop("pattern", None)  # the designs or the candidates tell of it
    return [_changed(name, getattr(before, name), value) for name, value in changed.items()]


def baseline_changes(study: Study) -> list[str]:
    assert study.baseline
    return changes(study.baseline.scenario, study.scenario)

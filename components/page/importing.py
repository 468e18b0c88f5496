"""Importing an antenna on the page: what was understood, the open questions, and a pattern gone missing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from dash import html
from markupsafe import Markup

from engine import PatternError, Scenario
from engine.antennas.imported import UnassignedBeams, imported_antenna
from engine.inputs.fields import Choice
from engine.patterns.importing import SET_NOTE
from engine.patterns.interpreting import Answers, Questions, questions
from engine.patterns.model import MOST_BYTES
from engine.patterns.reading import PatternFile
from engine.patterns.store import MissingPattern

from ..state.study import Study
from ..text import words
from ..text.markup import edit_button, header_row, join, row, table, tag
from ..widgets.controls import aria

_HOW_IT_IS_USED = (
    "One beam is a shape: its peak is pointed along each cell's axis. Several beams are the satellite's whole set, "
    "with +z to nadir; every design then serves each user with its strongest beam."
)
_CELL_NOTE = "The imported antenna is a whole set of beams, and its beam k serves cell k."


def dialog() -> html.Dialog:
    """assets/importing.js fills and drives it."""
    footer = [
        html.P(id="import-message", role="status"),
        html.Progress(id="import-progress"),
        html.Button("Cancel", id="import-cancel", type="button"),
        html.Button("Use this antenna", id="import-confirm", className="primary", type="button"),
    ]
    body = [html.H2("Import an antenna", id="import-heading"), html.Form(id="import-form"), html.Footer(footer)]
    attributes = aria(labelledby="import-heading")
    attributes["data-most-bytes"] = MOST_BYTES
    return html.Dialog(body, id="import", **attributes)


def _radio(name: str, value: str, is_checked: bool, *label: object) -> Markup:
    control = Markup('<input type="radio" name="{}" value="{}"{}>').format(name, value, " checked" * is_checked)
    return tag("label", control, *label)


def _questions(asked: Questions) -> Markup:
    def frequency(sets: str | None) -> Markup | None:
        options = [tag("option", label, value=index) for index, label in enumerate(asked.frequencies[sets], start=1)]
        select = tag("select", *options, name=f"frequency-{sets or ''}", aria_label="Frequency to use")
        return select if len(options) > 1 else None

    parts = []
    if asked.has_unclear_sets:
        options = cast(Choice, Answers.specs()["sets"]).options
        radios = (_radio("sets", key, key == asked.likely_sets, text, frequency(key)) for key, text in options.items())
        parts.append(tag("fieldset", tag("legend", "The file does not say what its sets are."), *radios))
    elif select := frequency(None):
        parts.append(tag("fieldset", tag("legend", "Which frequency?"), tag("label", select)))
    peak = Markup('<input type="text" name="peak_dbi" aria-label="Peak gain (dBi)" autocomplete="off">')
    levels = [_radio("level", "relative", asked.level == "relative", "Relative: scale the peak to", peak, "dBi")]
    if asked.level != "relative":
        levels.insert(0, _radio("level", "dbi", True, "dBi, as they stand"))
    legend = {
        "dbi": "The levels are",
        "likely": "The file does not say what its levels are.",
        "relative": "The levels do not look like dBi.",
    }
    return join([*parts, tag("fieldset", tag("legend", legend[asked.level]), *levels)])


def understood(files: Sequence[PatternFile]) -> Markup:
    """Files that were read alike share one description."""
    alike: dict[tuple[tuple[str, str], ...], list[PatternFile]] = {}
    for file in files:
        alike.setdefault(tuple(words.pattern_facts(file)), []).append(file)
    parts = []
    for facts, group in alike.items():
        rows = [
            row(f"{file.name}: {name}" if len(group) > 1 else name, *cells)
            for file in group
            for name, *cells in words.pattern_rows(file)[1:]
        ]
        heading = group[0].name if len(group) == 1 else f"{len(group)} files"
        parts += [
            tag("h3", f"{heading}, {len(rows)} set{'s' * (len(rows) > 1)}"),
            tag("dl", *(join([tag("dt", name), tag("dd", text)]) for name, text in facts)),
            table([header_row(*words.pattern_rows(group[0])[0])], rows),
        ]
    return join([*parts, _questions(questions(files)), tag("p.note", _HOW_IT_IS_USED)])


def _without_imported(scenario: Scenario) -> Scenario:
    return scenario.replace(designs=[each for each in scenario.designs if each != "imported"] or Scenario().designs)


def _problem(scenario: Scenario | None) -> PatternError | None:
    try:
        if scenario and "imported" in scenario.designs:
            imported_antenna(scenario)
    except PatternError as error:
        return error
    return None


def usable(study: Study) -> tuple[Study, str]:
    """The study without an imported design that cannot be shown, and what the page should say about it."""
    document, request = study.document, ""
    if document.baseline and (error := _problem(document.baseline)):
        document = replace(document, baseline=_without_imported(document.baseline))
        request = f"In the baseline: {error}"
    if error := _problem(document.scenario):
        document = replace(document, scenario=_without_imported(document.scenario))
        mend = tag("button.link", "Choose the file…", type="button", data_action="choosePattern")
        if isinstance(error, UnassignedBeams):
            mend = edit_button("Serve by the strongest beam", "For every design", serving="strongest")
        drop = edit_button("Leave it out", "Drop the imported design", designs=document.scenario.designs)
        name = f" ({study.view.pattern_name})" * bool(study.view.pattern_name and isinstance(error, MissingPattern))
        request = join([str(error), name, mend, drop])
    elif "imported" in study.scenario.designs and imported_antenna(study.scenario).is_set:
        request = request or (SET_NOTE if study.scenario.serving == "strongest" else _CELL_NOTE)
    return Study(document), request

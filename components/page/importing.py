"""Importing an antenna on the page: what was understood, and the open questions."""

from collections.abc import Sequence
from typing import Any, cast

from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component
from markupsafe import Markup

from engine import PatternError
from engine.inputs.fields import Choice
from engine.patterns.interpreting import Answers, questions
from engine.patterns.model import MOST_BYTES
from engine.patterns.reading import PatternFile
from engine.patterns.store import store

from ..figures.style import Json
from ..state.request import Request
from ..text.markup import header_row, join, row, table, tag
from ..text.patterns import pattern_facts, pattern_rows
from ..widgets.controls import aria, browser_button
from ..widgets.panels import as_markdown
from ..widgets.wiring import in_browser

_HOW_IT_IS_USED = (
    "One beam is a shape: its peak is pointed along each cell's axis. Several beams are the satellite's whole set, "
    "with +z to nadir; every design then serves each user with its strongest beam."
)
_LEVEL_LEGENDS = {
    "dbi": "The levels are",
    "likely": "The file does not say what its levels are.",
    "relative": "The levels do not look like dBi.",
}
_ANSWER_IDS = ("import-sets", "import-pick", "import-level", "import-peak")


def dialogs() -> list[Component]:
    """assets/uploads.js sends the files, and puts the server's description in `import-described`."""
    footer = [
        html.P(id="import-message", role="status"),
        html.Progress(id="import-progress"),
        browser_button("Cancel", action="closeImport"),
        html.Button("Use this antenna", id="import-confirm", className="primary", type="button"),
    ]
    body = [html.H2("Import an antenna", id="import-heading"), html.Div(id="import-form"), html.Footer(footer)]
    attributes = aria(labelledby="import-heading")
    attributes["data-most-bytes"] = MOST_BYTES
    warning = "Delete this pattern from the server? Every link to it will ask for the file again."
    return [
        html.Dialog([*body, dcc.Store(id="import-described")], id="import", **attributes),
        dcc.ConfirmDialog(id="delete-pattern", message=warning),
        dcc.Store(id="import-step"),
    ]


def _understood(files: Sequence[PatternFile]) -> Markup:
    """Files that were read alike share one description."""
    alike: dict[tuple[tuple[str, str], ...], list[PatternFile]] = {}
    for file in files:
        alike.setdefault(tuple(pattern_facts(file)), []).append(file)
    parts = []
    for facts, group in alike.items():
        rows = [
            row(f"{file.name}: {name}" if len(group) > 1 else name, *cells)
            for file in group
            for name, *cells in pattern_rows(file)[1:]
        ]
        heading = group[0].name if len(group) == 1 else f"{len(group)} files"
        parts += [
            tag("h3", f"{heading}, {len(rows)} set{'s' * (len(rows) > 1)}"),
            tag("dl", *(join([tag("dt", name), tag("dd", text)]) for name, text in facts)),
            table([header_row(*pattern_rows(group[0])[0])], rows),
        ]
    return join(parts)


def described(files: Sequence[PatternFile]) -> Json:
    asked = questions(files)
    return {
        "html": _understood(files),
        "sets": asked.likely_sets if asked.has_unclear_sets else None,
        "has_unclear_sets": asked.has_unclear_sets,
        "frequencies": max(asked.frequencies.values(), key=len),
        "level": asked.level,
    }


def _question(legend: str, *controls: Component) -> html.Fieldset:
    return html.Fieldset([html.Legend(legend), *controls])


def _form(description: Json) -> list[Component]:
    parts: list[Component] = [dcc.Markdown(as_markdown(Markup(description["html"])), dangerously_allow_html=True)]
    if description["has_unclear_sets"]:
        options: Any = dict(cast(Choice, Answers.specs()["sets"]).options)
        radios = dcc.RadioItems(options, description["sets"], id="import-sets")
        parts.append(_question("The file does not say what its sets are.", radios))
    if len(frequencies := description["frequencies"]) > 1:
        numbered = {str(index): label for index, label in enumerate(frequencies, start=1)}
        parts.append(_question("Which frequency?", dcc.RadioItems(numbered, "1", id="import-pick")))
    levels = {"dbi": "dBi, as they stand"} if description["level"] != "relative" else {}
    levels["relative"] = "Relative: scale the peak to the gain below"
    peak = html.Label(["Peak gain (dBi)", dcc.Input("", id="import-peak", type="text", autoComplete="off")])
    radios = dcc.RadioItems(levels, next(iter(levels)), id="import-level")
    return [
        *parts,
        _question(_LEVEL_LEGENDS[description["level"]], radios, peak),
        html.P(_HOW_IT_IS_USED, className="note"),
    ]


def connect(app: Dash) -> None:
    @app.callback(Output("import-form", "children"), Input("import-described", "data"), prevent_initial_call=True)
    def ask(description: Json | None) -> list[Component]:
        return _form(description) if description else []

    @app.callback(
        Output("import-step", "data"),
        Input("delete-pattern", "submit_n_clicks"),
        State("request", "data"),
        prevent_initial_call=True,
    )
    def delete(_: int, request: Json) -> Json:
        scenario = Request.model_validate(request).outcome().document.scenario
        try:
            store.remove(scenario.pattern)
        except PatternError as error:
            return {"notice": str(error)}
        return {"pattern": "", "designs": [each for each in scenario.designs if each != "imported"] or ["tapered"]}

    in_browser(app, "edit", Input("import-step", "data"))
    answers = (State(element_id, "value", allow_optional=True) for element_id in _ANSWER_IDS)
    in_browser(app, "confirmImport", Input("import-confirm", "n_clicks"), *answers)

"""The import dialog's contents. Controls are mounted once, and an answer changes only the properties in `FOLLOWING`."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from engine.inputs.fields import Choice
from engine.patterns.answers import ROLES, Answers
from engine.patterns.description import Description
from engine.patterns.measuring import measured
from engine.patterns.model import Column, Table, Unanswered
from engine.patterns.reading import Parsed
from engine.patterns.store import Pattern
from engine.patterns.tables.columns import roles_of

from ..kit.figures.style import Json
from ..kit.text.markup import join
from ..kit.widgets.controls import aria, browser_button
from ..kit.widgets.panels import GRAPH_CONFIG, as_markdown, markup_slot
from .pattern_preview import preview_cuts, preview_map
from .review import SEPARATE, Given, Review
from .sentences import beam_caption, files_described, guesses_list, stored_described

ANSWER_IDS = {name: f"import-{name}" for name in Answers.specs() if name not in ("sheet", "columns")}
FOLLOWING = {
    "import-picture": "hidden",
    "import-caption": "children",
    "import-map": "figure",
    "import-cuts": "figure",
    "import-described": "children",
    "import-table": "open",
    "import-suggested": "hidden",
    "import-pick": "options",
    "import-sets": "options",
    "import-files": "options",
    "import-level": "children",
    "import-message": "children",
    "import-confirm": "disabled",
    **{f"import-{name}-question": "hidden" for name in ("axis", "files", "shown", "sets", "pick")},
}
_MOST_COLUMNS, _ROWS_SHOWN = 10, 3
_HOW_IT_IS_USED = (
    "One beam is a shape: its peak is pointed along each cell's axis. Several beams are the satellite's whole set, "
    "with +z to nadir; every design then serves each user with its strongest beam."
)
_SUGGESTED = "The file does not say what every column is. These choices fit the ranges, so check them."
_LEVEL_HINTS = {
    "dbi": "Leave it empty to keep the file's levels.",
    "likely": "The file does not say dBi. Leave it empty to take its levels as dBi.",
    "relative": "The levels do not look like dBi, so they are scaled to this peak.",
    "impossible": "Leave it empty to use the directivity.",
    "given": "The levels are scaled to this peak.",
}
_NO_FIGURE: Json = {"data": [], "layout": {}}


def _options(name: str) -> dict[str, str]:
    return dict(cast(Choice, Answers.specs()[name]).options)


def _listed(options: Mapping[str, str]) -> list[Any]:
    """Returns the options as a list, since the browser would sort a mapping's numbers."""
    return [{"value": value, "label": label} for value, label in options.items()]


def _picture_props(pattern: Pattern | None, unit: str) -> Json:
    if pattern is None:
        return {"import-picture": True, "import-caption": "", "import-map": _NO_FIGURE, "import-cuts": _NO_FIGURE}
    beams = [*map(measured, pattern.grids)]
    return {
        "import-picture": False,
        "import-caption": beam_caption(max(beams, key=lambda beam: beam.peak.level_db), len(beams), unit),
        "import-map": preview_map(pattern, beams, unit),
        "import-cuts": preview_cuts(pattern, beams, unit),
    }


def _level_hint(review: Review) -> str:
    if review.description.answered.peak_dbi is not None:
        return _LEVEL_HINTS["given"]
    if review.is_relative:
        return _LEVEL_HINTS["relative"]
    if review.description.shift_db:
        return _LEVEL_HINTS["impossible"]
    return _LEVEL_HINTS[review.asked.level] if review.asked else ""


def _message(review: Review, open_question: str) -> str:
    if open_question in ("axis", "angles", "unit"):
        return f"{review.problem} Choose under “{Answers.specs()[open_question].label}”."
    return str(review.problem or "")


def following(
    review: Review, given: Given, file_count: int, roles: Sequence[object], is_suggested: bool = False
) -> Json:
    """Returns what changes in the form as answers are given: by element id, the value of its `FOLLOWING` property."""
    asked, description = review.asked, review.description
    open_question = review.problem.answer if isinstance(review.problem, Unanswered) else ""
    possible = {"beams", "frequencies", *(["cuts"] if asked and asked.are_cuts else [])}
    sets, files = ({key: text for key, text in _options(name).items() if key in possible} for name in ("sets", "files"))
    are_separate = given.answers.get("files") == SEPARATE
    return _picture_props(review.pattern, "relative dB" if review.is_relative else "dBi") | {
        "import-described": as_markdown(join([guesses_list(description.guesses), files_described(description.files)])),
        "import-table": is_suggested or bool(review.problem and not asked),
        "import-suggested": not is_suggested,
        "import-pick": _listed({str(index): label for index, label in enumerate(review.frequencies, start=1)}),
        "import-sets": _listed(sets),
        "import-files": _listed(files | {SEPARATE: "Separate antennas to compare"}),
        "import-level": _level_hint(review),
        "import-message": _message(review, open_question),
        "import-confirm": review.problem is not None,
        "import-axis-question": not ("el" in roles and {"az", "phi"} & set(roles)) and open_question != "axis",
        "import-files-question": file_count == 1,
        "import-shown-question": not are_separate,
        "import-sets-question": not (asked and asked.has_unclear_sets),
        "import-pick-question": len(review.frequencies) < 2,
    }


def _picture(props: Json) -> html.Div:
    config = GRAPH_CONFIG | {"displayModeBar": False}
    plots = [
        html.Div(dcc.Graph(id=name, figure=props[name], config=config, responsive=True), className="plot")
        for name in ("import-map", "import-cuts")
    ]
    caption = html.P(props["import-caption"], id="import-caption")
    return html.Div([caption, *plots], id="import-picture", hidden=props["import-picture"])


def _described(markdown: str) -> dcc.Markdown:
    slot = markup_slot("import-described")
    slot.children = markdown
    return slot


def _cell(column: Column, row: int) -> str:
    value = column.values[row]
    return column.labels[int(value)] if column.labels else "" if np.isnan(value) else f"{value:.6g}"


def first_table(parsed: Sequence[Parsed]) -> Table | None:
    """Returns the first table whose columns are in doubt, or else the first table."""
    tables = [each.body for each in parsed if isinstance(each.body, Table)]
    return min(tables, key=lambda table: not roles_of(table).doubt) if len(tables) > 1 else next(iter(tables), None)


def first_roles(table: Table | None) -> list[str | None]:
    return roles_of(table).roles[:_MOST_COLUMNS] if table else []


def _dropdown(element_id: Any, options: Mapping[str, str], value: str | None, **more: Any) -> dcc.Dropdown:
    return dcc.Dropdown(_listed(options), value, id=element_id, searchable=False, maxHeight=290, **more)


def _labelled(label: str, control: Component, **more: Any) -> html.Div:
    return html.Div([html.Span(label), control], className="asked", **aria(role="group", label=label), **more)


def choices(label: str, options: Mapping[str, str], chosen: str, action: str, answer: str) -> html.Div:
    """Returns a row of buttons for an answer that changes the whole dialog. `action` in assets/uploads.js takes it."""
    buttons = [
        browser_button(text, style="chosen" if value == chosen else "", action=action, answer=answer, value=value)
        for value, text in options.items()
    ]
    return _labelled(label, html.Div(buttons, className="choices"))


def _column_card(index: int, column: Column, role: str | None) -> html.Div:
    name = column.name[:80] or f"Column {index + 1}"
    cells = [_cell(column, row) for row in range(min(len(column.values), _ROWS_SHOWN))]
    if not column.labels and len(known := column.values[~np.isnan(column.values)]):
        cells.append(f"… {known.min():.4g} to {known.max():.4g}" if np.any(known != known[0]) else "… constant")
    choice = _dropdown({"import-column": index}, ROLES, role, clearable=False, placeholder="Choose…")
    return html.Div([html.B(name, title=name), choice, html.Pre("\n".join(cells))], **aria(role="group", label=name))


def _table_section(table: Table | None, roles: list[str | None], props: Json) -> html.Details:
    shown = zip(table.columns if table else [], roles, strict=False)
    columns = [_column_card(index, column, role) for index, (column, role) in enumerate(shown)]
    more = len(table.columns) - len(columns) if table else 0
    units = [
        _labelled(
            Answers.specs()[name].label,
            _dropdown(ANSWER_IDS[name], _options(name), None, placeholder="As understood"),
            **({"id": "import-axis-question", "hidden": props["import-axis-question"]} if name == "axis" else {}),
        )
        for name in ("angles", "unit", "axis")
    ]
    parts = [
        html.Summary("Columns, coordinates and units"),
        html.P(_SUGGESTED, id="import-suggested", className="caution", hidden=props["import-suggested"]),
        html.Div(columns, className="columns"),
        html.P(f"The other {more} columns are used as their names say." if more else "", className="note"),
        html.Div(units, className="units"),
    ]
    return html.Details(parts, id="import-table", open=props["import-table"], hidden=table is None)


def footer(message: str, *buttons: Component, is_busy: bool = False) -> html.Footer:
    status = html.P(message, id="import-message", role="status", className="busy" if is_busy else None)
    return html.Footer([status, *buttons])


def _buttons(is_disabled: bool) -> list[Component]:
    confirm = html.Button(
        "Use this antenna", id="import-confirm", className="primary", type="button", disabled=is_disabled
    )
    return [browser_button("Cancel", action="closeImport"), confirm]


def waiting(message: str, is_busy: bool) -> list[Component]:
    """Returns the dialog's contents while files are on their way, or after they were refused."""
    progress = [html.Progress(id="import-progress")] if is_busy else []
    return [footer(message, *progress, browser_button("Cancel", action="closeImport"), is_busy=is_busy)]


def form(
    parsed: Sequence[Parsed], table: Table | None, roles: list[str | None], given: Given, props: Json
) -> list[Component]:
    def question(name: str, label: str, control: Component) -> html.Div:
        return _labelled(label, control, id=f"import-{name}-question", hidden=props[f"import-{name}-question"])

    def radios(name: str) -> html.Div:
        control = dcc.RadioItems(
            props[ANSWER_IDS[name]], cast(Any, given.answers.get(name)), id=ANSWER_IDS[name], inline=True
        )
        return question(name, Answers.specs()[name].label, control)

    names = {str(index): each.name for index, each in enumerate(parsed)}
    pick = dcc.Dropdown(props["import-pick"], "1", id="import-pick", clearable=False, searchable=False)
    peak = html.Label(
        ["Peak gain (dBi)", dcc.Input("", id="import-peak_dbi", type="text", autoComplete="off", maxLength=20)]
    )
    return [
        _picture(props),
        _table_section(table, roles, props),
        radios("files"),
        question("shown", "The picture is of", _dropdown("import-shown", names, "0", clearable=False)),
        radios("sets"),
        question("pick", "Which frequency?", pick),
        html.Div([peak, html.Span(props["import-level"], id="import-level", className="note")], className="asked"),
        _described(props["import-described"]),
        html.P(_HOW_IT_IS_USED, className="note"),
        footer(props["import-message"], *_buttons(props["import-confirm"])),
    ]


def stored(pattern: Pattern, description: Description) -> list[Component]:
    return [
        _picture(_picture_props(pattern, "dBi")),
        _described(as_markdown(stored_described(description))),
        footer("", browser_button("Close", action="closeImport")),
    ]

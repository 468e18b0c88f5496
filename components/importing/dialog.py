"""The import dialog's callbacks. assets/uploads.js posts the files once; all else works from their token."""

from typing import Annotated, Any

from dash import ALL, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from pydantic import Field

from engine import InputError, PatternError
from engine.demand import importing as demands
from engine.patterns.description import stored_description
from engine.patterns.model import MOST_BYTES
from engine.patterns.reading import Parsed, on_sheet
from engine.patterns.staging import one_at_a_time, staged
from engine.patterns.store import IDENTITY, store

from ..kit.figures.style import Json
from ..kit.state.request import Request
from ..kit.state.stores import StoreData
from ..kit.widgets.controls import aria
from ..kit.widgets.wiring import in_browser
from . import demand_dialog
from . import form as import_form
from .form import ANSWER_IDS, FOLLOWING
from .review import Given, Review, first_review, import_step, reviewed, suggested_roles

_HEADING = "Import an antenna"
_Hash = Annotated[str, Field(pattern=f"^{IDENTITY}$")]
_Sheet = Annotated[str, Field(max_length=100)] | None
_Word = Annotated[str, Field(max_length=40)] | None


class _Upload(StoreData):
    """The data of `import-upload`: empty while the files are on their way."""

    status: int | None = None  # 0 if no answer came
    text: Annotated[str, Field(max_length=2000)] = ""  # the token, or why the files were refused
    sheet: _Sheet = None
    is_demand: bool = False
    demand: demand_dialog.Reply | None = None


class _Reopening(StoreData):
    pattern: _Hash | None = None
    demand: _Hash | None = None


class _Opened(StoreData):
    token: _Hash
    sheet: _Sheet = None
    file_count: int
    roles: list[_Word]  # as the file gives them
    suggested: list[_Word] = Field(default_factory=list)


class _Controls(StoreData):
    opened: _Opened
    columns: list[_Word]
    answers: dict[str, _Word]
    shown: int

    @property
    def given(self) -> Given:
        answers: dict[str, object] = {name: (text or "").strip() or None for name, text in self.answers.items()}
        # Untouched columns are no answer: they would silence the guesses, and overrule other files' names.
        if self.columns != self.opened.roles:
            answers["columns"] = [role or "skip" for role in self.columns]
        return Given(answers, self.shown)


def dialogs() -> list[Component]:
    body = [html.H2(_HEADING, id="import-heading"), html.Div(id="import-body")]
    warning = "Delete this {} from the server? Every link to it will ask for the file again."
    return [
        html.Dialog(body, id="import", **aria(labelledby="import-heading")),
        *(dcc.ConfirmDialog(id=f"delete-{noun}", message=warning.format(noun)) for noun in ("pattern", "demand")),
        *(dcc.Store(id=f"import-{name}") for name in ("upload", "reopen", "step")),
    ]


def _on_sheet(files: list[Parsed], sheet: str | None) -> list[Parsed]:
    """Returns the files, with each workbook that has a choice on its chosen sheet."""
    return [on_sheet(each, sheet) if each.sheets else each for each in files]


def _files(opened: _Opened) -> list[Parsed]:
    return _on_sheet(staged(opened.token, Parsed), opened.sheet)


def _asking(token: str, sheet: str | None) -> list[Component]:
    files = staged(token, Parsed)
    titles = {each.sheet: each.sheet for file in files for each in file.sheets}
    try:
        parsed = _on_sheet(files, sheet)
    except PatternError as question:
        sheets = import_form.choices("Sheet", titles, "", "chooseSheet", "sheet")
        return [html.P(str(question)), sheets, *import_form.waiting("", is_busy=False)]
    chosen = next((each.sheet for each in parsed if each.sheet in titles), "")
    heading = [import_form.choices("Sheet", titles, chosen, "chooseSheet", "sheet")] if titles else []
    table = import_form.first_table(parsed)
    named, (review, given) = import_form.first_roles(table), first_review(parsed)
    suggested = suggested_roles(review)
    if len(suggested) == len(named) > 0:
        review, given = first_review(parsed, suggested)
    else:
        suggested = []
    roles: list[str | None] = [*suggested] or named
    props = import_form.following(review, given, len(parsed), roles, is_suggested=bool(suggested))
    data = {"token": token, "sheet": sheet, "file_count": len(parsed), "roles": named, "suggested": suggested}
    return [dcc.Store(id="import-opened", data=data), *heading, *import_form.form(parsed, table, roles, given, props)]


def _after_upload(upload: _Upload, request: Json | None) -> list[Component]:
    if upload.demand:
        return demand_dialog.asking(upload.demand, request)
    if upload.status == 200:
        with one_at_a_time():
            return _asking(upload.text, upload.sheet)
    if upload.status is None:
        return import_form.waiting("Sending and reading…", is_busy=True)
    if upload.status == 0:
        most_mb = (demands.MOST_BYTES if upload.is_demand else MOST_BYTES) // 10**6
        raise PatternError(f"The files could not be sent. Check the connection, and that they hold under {most_mb} MB.")
    if upload.status in (422, 503) and "</" not in upload.text:  # a proxy answers with a web page
        raise PatternError(upload.text)
    raise PatternError(f"The server or its proxy refused the upload (status {upload.status}).")


def _connect_opening(app: Dash) -> None:
    @app.callback(
        Output("import-body", "children"),
        Output("import-heading", "children"),
        Input("import-upload", "data"),
        Input("import-reopen", "data"),
        State("request", "data"),
        prevent_initial_call=True,
    )
    def fill(upload: Json | None, reopening: Json | None, request: Json | None) -> tuple[list[Component], str]:
        """Returns the dialog's contents and heading. Closing it empties both stores, which unmounts the contents."""
        sent, asked = _Upload.model_validate(upload or {}), _Reopening.model_validate(reopening or {})
        heading = demand_dialog.HEADING if sent.is_demand or asked.demand else _HEADING
        try:
            if upload is not None:
                return _after_upload(sent, request), heading
            if asked.demand:
                return demand_dialog.about(asked.demand), "Imported demand"
            if identity := asked.pattern:
                return import_form.stored(store.load(identity), stored_description(identity)), "Imported antenna"
        except InputError as error:
            return import_form.waiting(str(error), is_busy=False), heading
        return [], heading

    in_browser(app, "openImport", Input("import-reopen", "data"))


def _controls(kind: type[Input] | type[State]) -> Json:
    return {
        "opened": State("import-opened", "data"),
        "columns": kind({"import-column": ALL}, "value"),
        "answers": {name: kind(element_id, "value") for name, element_id in ANSWER_IDS.items()},
        "shown": kind("import-shown", "value"),
    }


def _connect_answers(app: Dash) -> None:
    @app.callback(
        output={element_id: Output(element_id, prop) for element_id, prop in FOLLOWING.items()},
        inputs={"values": _controls(Input)},
        prevent_initial_call=True,
    )
    def follow(values: Json) -> Json:
        controls = _Controls.model_validate(values)
        try:
            with one_at_a_time():
                review = reviewed(_files(controls.opened), controls.given)
        except PatternError as error:
            review = Review(problem=error)
        is_suggested = bool(controls.columns) and controls.columns == controls.opened.suggested
        props = import_form.following(
            review, controls.given, controls.opened.file_count, controls.columns, is_suggested
        )
        return props | {"import-table": props["import-table"] or no_update}  # it never closes under the user's hand

    @app.callback(
        Output("import-step", "data", allow_duplicate=True),
        Output("import-message", "children", allow_duplicate=True),
        inputs={"clicks": Input("import-confirm", "n_clicks"), "values": _controls(State)},
        running=[(Output("import-confirm", "disabled"), True, False)],
        prevent_initial_call=True,
    )
    def confirm(clicks: int | None, values: Json) -> tuple[Any, Any]:
        controls = _Controls.model_validate(values)
        if not clicks:  # the button has only been mounted
            return no_update, no_update
        try:
            with one_at_a_time():
                return import_step(_files(controls.opened), controls.given), no_update
        except InputError as error:
            return no_update, str(error)


def connect(app: Dash) -> None:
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
        return {"forget": scenario.pattern}

    _connect_opening(app)
    _connect_answers(app)
    demand_dialog.connect(app)
    in_browser(app, "finishImport", Input("import-step", "data"))

"""The import dialog for a demand. assets/uploads.js posts its file, and posts it again with each answer."""

from typing import Annotated, Any

import numpy as np
from dash import Dash, Input, Output, State, html, no_update
from dash.development.base_component import Component
from pydantic import Field

from engine import InputError, Scenario
from engine.demand import Demand, stored
from engine.demand.atlas import shares_inside
from engine.demand.formats.points import NO_WEIGHT
from engine.inputs.regions import WORLD, market_name
from engine.patterns.staging import staged
from engine.patterns.store import DEMAND, identity_of, store

from ..kit.figures.style import Json
from ..kit.state.request import Request
from ..kit.state.stores import StoreData
from ..kit.widgets.controls import browser_button
from .demand_preview import amount, preview
from .form import choices, footer

HEADING = "Import a demand"
MOST_OPTIONS = 30
_LABELS = {"sheet": "Sheet", "weight": "The weights are in"}
_Name = Annotated[str, Field(max_length=300)]


class Reply(StoreData):
    """What the upload route says of a file: its token or else its question, and the choices for one of its answers."""

    token: Annotated[str, Field(max_length=32)] = ""
    question: Annotated[str, Field(max_length=2000)] = ""
    answer: Annotated[str, Field(pattern="^(sheet|weight)$")] = "weight"
    options: Annotated[list[_Name], Field(max_length=MOST_OPTIONS + 1, default_factory=list)]
    chosen: _Name = ""


def _staged(token: str) -> bytes:
    return bytes(staged(token, np.ndarray)[0])


def _scenario(request: Json) -> Scenario:
    return Request.model_validate(request).outcome().document.scenario


def _total_inside(demand: Demand, market: tuple[str, ...]) -> float | None:
    """Returns the weight that a market leaves, or None if it leaves out nothing by its nature."""
    return None if market in ((), (WORLD,)) else float(demand.people @ shares_inside(demand, market))


def _account(data: bytes, request: Json | None) -> list[Component]:
    imported, market = stored.decode(data), _scenario(request).market if request else ()
    if (inside := _total_inside(imported.demand, market)) is None:
        return preview(imported)
    name = market_name(market)
    used = (
        f"Only the {amount(inside)} in {name} will count."
        if inside
        else f"None is in {name}, so that market will be cleared."
    )
    return preview(imported, [used])


def asking(reply: Reply, request: Json | None) -> list[Component]:
    labels = {each: "None: equal weights" if each == NO_WEIGHT else each for each in reply.options}
    parts = [choices(_LABELS[reply.answer], labels, reply.chosen, "answerDemand", reply.answer)] if labels else []
    cancel = browser_button("Cancel", action="closeImport")
    if not reply.token:
        return [html.P(reply.question), *parts, footer("", cancel)]
    confirm = html.Button("Use this demand", id="demand-confirm", value=reply.token, className="primary", type="button")
    return [*_account(_staged(reply.token), request), *parts, footer("", cancel, confirm)]


def about(identity: str) -> list[Component]:
    buttons = (
        browser_button("Delete from the server", action="askDeleteDemand"),
        browser_button("Close", action="closeImport"),
    )
    return [*preview(stored.decode(store.read(identity, DEMAND))), footer("", *buttons)]


def use_step(data: bytes, scenario: Scenario) -> Json:
    """Stores a demand, and returns the step that puts it on the page."""
    demand, was_stored = stored.decode(data).demand, store.has(identity_of(data), DEMAND)
    step: Json = {"demand": store.write(data, DEMAND), "tab": "market"}
    if _total_inside(demand, scenario.market) == 0:
        return step | {"market": []}
    return (
        {"notice": f"{demand.name} is the demand already."}
        if was_stored and step["demand"] == scenario.demand
        else step
    )


def connect(app: Dash) -> None:
    @app.callback(
        Output("import-step", "data", allow_duplicate=True),
        Output("import-message", "children", allow_duplicate=True),
        Input("demand-confirm", "n_clicks"),
        State("demand-confirm", "value"),
        State("request", "data"),
        prevent_initial_call=True,
    )
    def confirm(clicks: int | None, token: object, request: Json) -> tuple[Any, Any]:
        if not clicks:  # the button has only been mounted
            return no_update, no_update
        try:
            return use_step(_staged(str(token)), _scenario(request)), no_update
        except InputError as error:
            return no_update, str(error)

    @app.callback(
        Output("import-step", "data", allow_duplicate=True),
        Input("delete-demand", "submit_n_clicks"),
        State("request", "data"),
        prevent_initial_call=True,
    )
    def delete(_: int, request: Json) -> Json:
        try:
            store.remove(_scenario(request).demand, DEMAND)
        except InputError as error:
            return {"notice": str(error)}
        return {"demand": ""}

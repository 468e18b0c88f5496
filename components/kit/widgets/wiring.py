"""Callbacks that feed the gate in assets/00-gate.js, which keeps one request in flight."""

from collections.abc import Iterable
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc
from dash.exceptions import PreventUpdate

from engine.jobs import if_ready, in_background

from ..figures.style import Json, Look
from ..state.request import Request
from ..state.study import Study
from .controls import control_ids
from .panels import Chart, Click


def in_browser(app: Dash, function: str, *dependencies: Input | Output | State, at_start: bool = False) -> None:
    """Registers a clientside callback. `function` names a member of `dash_clientside.beamcap`."""
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("beamcap", function), *dependencies, prevent_initial_call=not at_start
    )


def listen_to(app: Dash, names: Iterable[str]) -> None:
    """Makes each of these fields' controls send its value to the gate, whenever it is mounted."""
    for name in names:
        match control_ids(name):
            case [box, slider]:
                in_browser(app, "onSlider", Output(box, "value"), Input(slider, "value"), Input(box, "value"))
            case [control]:
                in_browser(app, "onControl", Input(control, "value"))


def click_stores(charts: Iterable[Chart]) -> list[dcc.Store]:
    return [dcc.Store(id=f"{chart.id}-{part}") for chart in charts if chart.on_click for part in ("point", "edits")]


def on_click(app: Dash, chart: Chart, edits_for: Click) -> None:
    """Turns a click on the chart into edits. A double click, which undoes a zoom, is ignored."""
    point, edits = f"{chart.id}-point", f"{chart.id}-edits"
    in_browser(app, "singleClick", Output(point, "data"), Input(chart.id, "clickData"))

    @app.callback(Output(edits, "data"), Input(point, "data"), State("request", "data"), prevent_initial_call=True)
    def clicked(click: Json | None, request: Json) -> Any:
        if not click:
            raise PreventUpdate
        study, where = Study(Request.model_validate(request).outcome().document, is_partial=True), click["points"][0]
        with in_background():
            drawn: list[Json] | None = if_ready(lambda: chart.figure(study, Look())["data"] if study.columns else [])
        if drawn is None:  # the figure that was clicked is about to be replaced
            raise PreventUpdate
        return edits_for(study, dict(enumerate(drawn)).get(where["curveNumber"], {}), where)

    in_browser(app, "edit", Input(edits, "data"))

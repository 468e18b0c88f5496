"""The whole page, and its one callback on the server."""

import json

from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from ..state.document import SPECS
from ..tabs import TABS
from ..widgets.controls import button
from ..widgets.panels import graph
from . import header, importing, sidebar
from .exchange import answer


def _layout() -> html.Div:
    status = html.Div(
        [
            html.Span(id="status-text"),
            html.Progress(id="status-bar", max="1"),
            button("Cancel", action="cancel"),
        ],
        id="status",
        role="status",
    )
    tabs = [html.Div(tab.layout(), id=f"{name}-tab", className="tab-page") for name, tab in TABS.items()]
    main = html.Main(
        [
            html.Div(id="notices", role="alert"),
            html.Div(id="pattern-status", className="caution"),
            html.Div(id="baseline", className="banner"),
            *tabs,
        ]
    )
    leave = button("Exit", "Esc", edits=json.dumps({"present": "off"}))
    stage = [
        html.Div(graph("comparison"), className="screen"),
        html.Div([button("Save as PNG", picture="comparison.png"), leave], className="actions"),
    ]
    stores = [dcc.Store(id=name) for name in ("request", "reply", "controls")]
    return html.Div(
        [header.layout(), sidebar.layout(), main, html.Div(stage, id="stage"), status, importing.dialog(), *stores],
        id="page",
    )


def mount(app: Dash) -> None:
    page = _layout()
    controls = {
        element_id: page[element_id].value
        for name in SPECS
        for element_id in (name, f"{name}-box", f"{name}-slider")
        if element_id in page and hasattr(page[element_id], "value")
    }
    page["controls"].data = controls
    app.layout = page

    # assets/gate.js calls this.
    app.callback(Output("reply", "data"), Input("request", "data"), prevent_initial_call=True)(answer)

    listeners = [
        ("start", "controls", "data"),
    ]
    listeners += [("onControl", element_id, "value") for element_id in controls if not element_id.endswith("-slider")]
    for function, element_id, prop in listeners:
        app.clientside_callback(  # type: ignore[no-untyped-call]
            ClientsideFunction("beamcap", function),
            Input(element_id, prop),
            prevent_initial_call=function != "start",
        )

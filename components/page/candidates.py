"""The sidebar's list of candidates."""

import json

from dash import MATCH, Dash, Input, html
from dash.development.base_component import Component

from ..kit.state.study import Study
from ..kit.widgets.controls import aria, step_button, text_box
from ..kit.widgets.wiring import in_browser


def layout(study: Study) -> list[Component]:
    pens, rows = {column.index: column.pen for column in study.listed}, []
    for index, candidate in enumerate(study.scenario.candidates):
        toggle = "Show" if candidate.hidden else "Hide"
        rename = {"typed": json.dumps({"candidate": candidate.name, "action": "rename"})}
        name = html.Label([html.Span("Name", className="unseen"), text_box(rename, candidate.name)], title="Rename it")
        buttons = [
            step_button(label, {"candidate": candidate.name, "action": label.lower()}, hint, "link")
            for label, hint in (
                (toggle, ""),
                ("Load", "Put its values in the controls"),
                ("Remove", "Back restores it"),
            )
        ]
        style = f"candidate {pens.get(index, 'unshown')}"
        rows.append(html.Div([name, *buttons], className=style, **aria(role="group", label=candidate.name)))
    return [html.Div("Candidates", className="caption"), *rows] if rows else []


def connect(app: Dash) -> None:
    in_browser(app, "onTyped", Input({"typed": MATCH}, "value"))

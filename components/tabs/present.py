"""The Present view: one slide that fills the window."""

from dash import Dash, Input, State, html
from dash.development.base_component import Component

from ..figures.present import comparison_slide
from ..figures.style import Json
from ..state.request import Request
from ..widgets.controls import Controls, browser_button, step_button
from ..widgets.drawing import Screen
from ..widgets.panels import Chart, graph

SLIDE = Chart("comparison", lambda _: "Comparison", lambda study, _: comparison_slide(study))
SCREEN = Screen("present", [], [SLIDE])


def layout(_: Controls) -> list[Component]:
    actions = [browser_button("Save as PNG", picture="comparison.png"), step_button("Exit", {"present": "off"}, "Esc")]
    stage = [
        html.H2(id="comparison-heading", className="unseen"),
        html.Div(graph(SLIDE.id), className="slide"),
        html.Div(actions, className="actions"),
    ]
    return [*SCREEN.fixtures(), html.Div(stage, id="stage")]


def connect(app: Dash) -> None:
    @app.callback(output=SCREEN.outputs, inputs=[Input("request", "data"), State("present-reply", "data")])
    def draw(request: Json, last_reply: Json | None) -> Json:
        return SCREEN.drawn(Request.model_validate(request), last_reply)

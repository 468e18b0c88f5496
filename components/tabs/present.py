"""The Present view: the open tab's slide, which fills the window."""

from collections.abc import Callable, Mapping

from dash import Dash, Input, State, html
from dash.development.base_component import Component

from ..compare.slide import comparison_slide
from ..kit.figures.style import Json
from ..kit.slides.content import Slide
from ..kit.slides.plotting import slide_figure
from ..kit.state.request import Request
from ..kit.state.study import Study
from ..kit.widgets.controls import Controls, browser_button, step_button
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Chart, graph

SlideOf = Callable[[Study], Slide | None]  # None while the tab has nothing to show


class Present:
    """Like a tab's module, this gives a `SCREEN`, a `layout` and its callbacks. `screens` are the tabs', by name."""

    def __init__(self, screens: Mapping[str, Screen], slides: Mapping[str, SlideOf]) -> None:
        self._screens, self._slides = screens, slides
        self._chart = Chart("comparison", lambda _: "Slide", lambda study, _: slide_figure(self.slide(study)))
        self.SCREEN = Screen("present", [], [self._chart])

    def slide(self, study: Study) -> Slide:
        """Returns the open tab's slide, or the comparison if that tab has nothing to show yet."""
        name = study.view.replace(present="off").screen
        if name in self._slides:
            own = self._slides[name](study)
        else:
            own = next((each.slide(study) for each in self._screens[name].charts if not each.is_left_out(study)), None)
        return own or comparison_slide(study)

    def layout(self, _: Controls) -> list[Component]:
        actions = [
            browser_button("Save as PNG", picture="slide.png"),
            browser_button("Save for PowerPoint", action="savePowerPoint"),
            step_button("Exit", {"present": "off"}, "Esc"),
        ]
        stage = [
            html.H2(id="comparison-heading", className="unseen"),
            html.Div(graph(self._chart.id), className="slide"),
            html.Div(actions, className="actions"),
        ]
        return [*self.SCREEN.fixtures(), html.Div(stage, id="stage")]

    def connect(self, app: Dash) -> None:
        @app.callback(output=self.SCREEN.outputs, inputs=[Input("request", "data"), State("present-reply", "data")])
        def draw(request: Json, last_reply: Json | None) -> Json:
            return self.SCREEN.drawn(Request.model_validate(request), last_reply)

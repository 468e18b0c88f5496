"""The Present view: the open tab's slide, which fills the window."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from ..compare.slide import comparison_slide
from ..kit.slides.content import Slide
from ..kit.slides.plotting import slide_figure
from ..kit.state.study import Study
from ..kit.widgets.controls import Controls, browser_button, step_button
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Chart, graph


def _cards(_: Controls) -> list[Component]:
    actions = [
        browser_button("Save as PNG", picture="slide.png"),
        browser_button("Save for PowerPoint", action="savePowerPoint"),
        step_button("Exit", {"present": "off"}, "Esc"),
    ]
    stage = [
        html.H2(id="comparison-heading", className="unseen"),
        html.Div(graph("comparison"), className="slide"),
        html.Div(actions, className="actions"),
    ]
    return [html.Div(stage, id="stage")]


class Present:
    """Shows the slide of whichever of `screens`, by name, is open."""

    def __init__(self, screens: Mapping[str, Screen]) -> None:
        self._screens = screens
        chart = Chart(
            id="comparison", heading=lambda _: "Slide", figure=lambda study, _: slide_figure(self.slide(study))
        )
        self.screen = Screen(name="present", cards=_cards, charts=[chart])

    def slide(self, study: Study) -> Slide:
        """Returns the open tab's slide, or the comparison if that tab has nothing to show yet."""
        screen = self._screens[study.view.tab_screen]
        if screen.slide:
            own = screen.slide(study)
        else:
            own = next((each.slide(study) for each in screen.charts if not each.is_left_out(study)), None)
        return own or comparison_slide(study.prepared)

"""One module per tab. Each gives its `SCREEN` of panels and charts, its `layout` and its callbacks."""

from typing import Protocol

from dash import Dash
from dash.development.base_component import Component

from ..compare import tab as compare
from ..design import tab as design
from ..design.slide import compare_tab_slide, design_tab_slide, orbit_tab_slide
from ..kit.widgets.controls import Controls
from ..kit.widgets.drawing import Screen
from ..orbit import tab as orbit
from ..tradeoffs import tab as tradeoffs
from ..validation import tab as paper
from .present import Present, SlideOf


class Part(Protocol):
    """A tab's module, or one of the screens of a tab that has several."""

    @property
    def SCREEN(self) -> Screen: ...
    def layout(self, controls: Controls) -> list[Component]: ...
    def connect(self, app: Dash) -> None: ...


# By the View's `tab`. The page, the picture exports and the full report all follow this.
TABS: dict[str, list[Part]] = {
    "compare": [compare],
    "design": [design],
    "orbit": [orbit],
    "tradeoffs": [*tradeoffs.QUESTIONS],
    "paper": [paper],
}
# By screen, what Present shows. A screen that is not here shows its first chart.
SLIDES: dict[str, SlideOf] = {
    "compare": compare_tab_slide,
    "design": design_tab_slide,
    "orbit": orbit_tab_slide,
}
_IN_TABS = [part for parts in TABS.values() for part in parts]
PRESENT = Present({part.SCREEN.name: part.SCREEN for part in _IN_TABS}, SLIDES)
SCREENS: dict[str, Part] = {part.SCREEN.name: part for part in _IN_TABS} | {PRESENT.SCREEN.name: PRESENT}
CHARTS = {chart.id: chart for part in _IN_TABS for chart in part.SCREEN.charts}

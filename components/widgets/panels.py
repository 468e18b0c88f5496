"""The parts of the page that follow the study. Each is an element id and a function that fills it."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from engine import Scenario

from ..figures.style import Json, Look
from ..state.study import Study
from .controls import aria, button


class Props(dict[str, Any]):
    """Properties for a Dash component."""


# Text, or HTML if it is `Markup`, or properties.
Panels = dict[str, Callable[[Study], str | Props]]

GRAPH_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,  # that button would upload the figure
    "showTips": False,
    "typesetMath": False,
    "modeBarButtonsToRemove": ["toImage", "select2d", "lasso2d", "autoScale2d", "resetCameraLastSave3d"],
}


def graph(element_id: str) -> html.Div:
    """A frame for assets/plots.js to draw in."""
    config: dict[str, Any] = {"data-config": json.dumps(GRAPH_CONFIG)}
    return html.Div(id=element_id, className="plot", **config)


@dataclass(frozen=True)
class Chart:
    """A figure with its words. The page, the picture exports and the report all draw on this."""

    id: str
    heading: Callable[[Study], str]
    figure: Callable[[Study, Look], Json]
    sheet: str | None = None  # its data, in exports.spreadsheets
    note: Callable[[Study], str] | None = None
    key: Callable[[Study], str] | None = None  # for exports, what the page explains by other means
    scenario: Callable[[Study], Scenario] = lambda study: study.scenario  # the one behind the figure
    varied: tuple[str, ...] = ()  # fields that the figure never takes from that scenario
    # For a costly figure: all that it depends on. While that stays the same, it is not even built.
    depends_on: Callable[[Study], object] | None = None

    @property
    def panels(self) -> Panels:
        return {f"{self.id}-heading": self.heading} | ({f"{self.id}-note": self.note} if self.note else {})

    def caption(self, study: Study) -> str:
        return " ".join(text(study) for text in (self.note, self.key) if text)

    def card(self, *tools: Component, below: Component | None = None) -> html.Section:
        kinds = [
            button(kind.upper(), f"Download as {kind.upper()}", picture=f"{self.id}.{kind}") for kind in ("png", "svg")
        ]
        if self.sheet:
            kinds.append(button("CSV", "Download the data", download=f"{self.sheet}.csv"))
        downloads = html.Div(kinds, className="downloads", **aria(role="group", label="Download"))
        head = html.Div(
            [html.H2(id=f"{self.id}-heading"), html.Div(list(tools), className="tools"), downloads],
            className="head",
        )
        note = html.P(id=f"{self.id}-note", className="note") if self.note else None
        plot = graph(self.id)
        return html.Section(
            [part for part in (head, note, plot, below) if part is not None],
            id=f"{self.id}-card",
            className="card chart",
        )

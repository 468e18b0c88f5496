"""Filling panels and charts from a study, without sending what the page already shows.

Each callback has a store, `<name>-reply`, as both State and Output. It holds a digest of each output, and Dash
updates it together with them or not at all, so a lost reply does no harm.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from dash import Output, Patch, dcc, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from pydantic import BaseModel

from engine.cache import ENGINE_FINGERPRINT, Pending, in_background

from ..figures.style import Json, Look
from ..state.request import Request
from ..state.study import Study, usable
from ..text.summary import progress
from .panels import Chart, Panel, as_markdown, markup_slot

_PATIENCE_S = 0.05


class _Shown(BaseModel):
    digests: dict[str, str] = {}


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:12]


def outputs_of(name: str, panels: Sequence[Panel]) -> dict[str, Output]:
    own = {f"{panel.id}.{panel.prop}": Output(panel.id, panel.prop) for panel in panels}
    return own | {"reply": Output(f"{name}-reply", "data")}


class Changes:
    """A callback's return value: `no_update` for each output, until something new is offered for it."""

    def __init__(self, outputs: Mapping[str, Output], last_reply: Json | None) -> None:
        self._digests = _Shown.model_validate(last_reply or {}).digests
        self.values: Json = dict.fromkeys(outputs, no_update)

    def is_new(self, name: str, value: object) -> bool:
        before, self._digests[name] = self._digests.get(name), _digest(value)
        return before != self._digests[name]

    def put(self, name: str, value: object) -> None:
        if self.is_new(name, value):
            self.values[name] = value

    def offer(self, panel: Panel, study: Study) -> None:
        self.put(f"{panel.id}.{panel.prop}", panel.value(study))

    def offer_chart(self, chart: Chart, study: Study, look: Look) -> None:
        inputs = chart.depends_on and [chart.depends_on(study), look.is_narrow, ENGINE_FINGERPRINT]
        if inputs and _digest(inputs) == self._digests.get(chart.id):
            return
        figure = chart.figure(study, look)
        self.is_new(chart.id, inputs)
        new_data, new_layout = (self.is_new(f"{chart.id}.{part}", figure[part]) for part in ("data", "layout"))
        if new_data:
            self.values[f"{chart.id}.figure"] = figure
        elif new_layout:  # selecting a cell does not send the map again
            self.values[f"{chart.id}.figure"] = patch = Patch()
            patch["layout"] = figure["layout"]

    def with_reply(self, **reply: object) -> Json:
        return self.values | {"reply": reply | {"digests": self._digests}}


@dataclass(frozen=True)
class Screen:
    """What a tab, or the Present view, shows of a study."""

    name: str
    panels: Sequence[Panel]
    charts: Sequence[Chart]
    stop: Mapping[str, str] = field(default_factory=dict)  # the edits that cancel its own long work

    @property
    def _all_panels(self) -> list[Panel]:
        return [*self.panels, *(panel for chart in self.charts for panel in chart.panels)]

    @property
    def outputs(self) -> dict[str, Output]:
        figures = {f"{chart.id}.figure": Output(chart.id, "figure") for chart in self.charts}
        return outputs_of(self.name, self._all_panels) | figures | {"status": Output(f"{self.name}-status", "children")}

    def fixtures(self) -> list[Component]:
        """First in the screen's layout: its progress bar, and its store, which is then empty whenever the screen is."""
        return [markup_slot(f"{self.name}-status", "toast progress"), dcc.Store(id=f"{self.name}-reply")]

    def drawn(self, request: Request, last_reply: Json | None) -> Json:
        """Every output that has changed and can be built now. The reply says if some must be asked for again."""
        document = request.outcome().document
        if document.view.screen != self.name:
            raise PreventUpdate
        study, changes = usable(document).study, Changes(self.outputs, last_reply)
        waiting: list[str] = []

        @contextmanager
        def unless_pending(cancel: Mapping[str, Any], is_stale: bool = False) -> Iterator[None]:
            try:
                yield
            except Pending as pending:
                waiting.append(progress(pending, cancel, is_stale))

        with in_background(_PATIENCE_S):
            for cancel, work in study.computations():
                with unless_pending(cancel, is_stale=True):
                    work()
            if not waiting:
                for panel in self._all_panels:  # words before figures: a figure is never older than its words
                    with unless_pending(self.stop):
                        changes.offer(panel, study)
                for chart in self.charts:
                    with unless_pending(self.stop):
                        changes.offer_chart(chart, study, Look(is_narrow=request.is_narrow))
        changes.put("status", as_markdown(next(iter(waiting), "")))
        return changes.with_reply(number=request.number, is_waiting=bool(waiting))

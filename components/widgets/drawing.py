"""Filling panels and charts from a study, without sending what the page already shows.

Each callback has a store, `<name>-reply`, as both State and Output. It holds a digest of each output, and Dash
updates it together with them or not at all, so a lost reply does no harm.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dash import Output, Patch, dcc, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from markupsafe import Markup
from pydantic import BaseModel

from engine.cache import ENGINE_FINGERPRINT, Pending, in_background

from ..figures.style import Json, Look
from ..state.document import PIN
from ..state.request import Request
from ..state.study import Study
from ..text.markup import join, tag
from ..text.summary import leaving_out, progress
from .panels import Chart, Panel, as_markdown, markup_slot

_COMPUTING = "Computing…"
_PATIENCE_S = 0.05
_GRACE_S = 0.6  # a design that is back within this time keeps its place, and its last figures stay up
_WANTED_HIDDEN_S = 150  # Chromium wakes a hidden tab's timers once a minute


class _Shown(BaseModel):
    digests: dict[str, str] = {}
    absent: list[str] = []  # the columns that are shown without results


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:12]


def outputs_of(name: str, panels: Sequence[Panel]) -> dict[str, Output]:
    own = {f"{panel.id}.{panel.prop}": Output(panel.id, panel.prop) for panel in panels}
    return own | {"reply": Output(f"{name}-reply", "data")}


class Changes:
    """A callback's return value: `no_update` for each output, until something new is offered for it."""

    def __init__(self, outputs: Mapping[str, Output], last_reply: Json | None) -> None:
        self.shown = _Shown.model_validate(last_reply or {})
        self._digests = self.shown.digests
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
        figure = chart.figure(study, look)
        is_reshaped = self.is_new(f"{chart.id}.traces", len(figure["data"]))
        traces = {n: trace for n, trace in enumerate(figure["data"]) if self.is_new(f"{chart.id}.{n}", trace)}
        is_relaid = self.is_new(f"{chart.id}.layout", figure["layout"])
        if is_reshaped or len(traces) > len(figure["data"]) / 2:
            self.values[f"{chart.id}.figure"] = figure
        elif traces or is_relaid:  # no map is sent again unchanged
            self.values[f"{chart.id}.figure"] = patch = Patch()
            patch["layout"] = figure["layout"]
            for index, trace in traces.items():
                patch["data"][index] = trace

    def is_built(self, name: str, inputs: object) -> bool:
        return self._digests.get(name) == _digest(inputs)

    def with_reply(self, **reply: object) -> Json:
        return self.values | {"reply": reply | {"digests": self._digests}}


@dataclass(frozen=True)
class Screen:
    """What a tab, or the Present view, shows of a study."""

    name: str
    panels: Sequence[Panel]
    charts: Sequence[Chart]
    shows_progress: bool = False  # whether its own panels show the designs that are being computed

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
        study, changes = Study(request.outcome().document, is_partial=True), Changes(self.outputs, last_reply)
        if study.view.screen != self.name:
            raise PreventUpdate
        absent, longer = changes.shown.absent, {"wanted_s": _WANTED_HIDDEN_S} if request.is_hidden else {}
        with in_background(0 if absent else _PATIENCE_S, **longer):
            slow = [(each, why) for each in study.listed if isinstance(why := study.absent.get(each.key), Pending)]
            is_brief = bool(slow) and all(each.key not in absent and 0 < why.elapsed_s < _GRACE_S for each, why in slow)
            is_stale = is_brief or not study.columns
            bars = [progress(why, leaving_out(study, each), is_stale) for each, why in slow]
            pinned = study.baseline.absent.values() if study.baseline else ()
            others = [progress(why, {PIN: False}) for why in pinned if isinstance(why, Pending)]
            if not is_brief:
                absent = list(study.absent)
                others += self._offer(changes, study, request)
        own_cards_tell = self.shows_progress and not is_brief
        status = next(iter(others if own_cards_tell else bars + others), "")
        changes.put(
            "status", as_markdown(join([status, tag("span.void") if not study.columns and not is_brief else None]))
        )
        return changes.with_reply(number=request.number, is_waiting=bool(bars or others), absent=absent)

    def _offer(self, changes: Changes, study: Study, request: Request) -> list[Markup]:
        """Gives a progress bar for each part that is not finished."""
        bars, look = [], Look(is_narrow=request.is_narrow)
        everything = [study.document.address, list(study.absent), len(study.pinned_columns)]
        for chart in self.charts if study.columns else ():
            inputs = [chart.depends_on(study) if chart.depends_on else everything, look.is_narrow, ENGINE_FINGERPRINT]
            if not changes.is_built(chart.id, inputs):
                unfinished = _offer_chart(changes, chart, study, look)
                changes.is_new(chart.id, None if unfinished else inputs)
                bars += [progress(unfinished, chart.stop)] if unfinished else []
        # After the charts, so that a panel on work that a chart has just finished is not left behind.
        for panel in self.panels:
            try:
                if (study.columns or not panel.needs_results) and not (request.is_quick and panel.can_wait):
                    changes.offer(panel, study)
            except Pending as pending:
                bars.append(progress(pending, {}))
                changes.put(f"{panel.id}.{panel.prop}", _COMPUTING)
        return bars


def _offer_chart(changes: Changes, chart: Chart, study: Study, look: Look) -> Pending | None:
    unfinished = None
    for panel in chart.panels:
        try:
            changes.offer(panel, study)
        except Pending as pending:
            unfinished = pending
            changes.put(f"{panel.id}.{panel.prop}", _COMPUTING)
    try:
        changes.offer_chart(chart, study, look)
    except Pending as pending:
        return unfinished or pending
    return unfinished

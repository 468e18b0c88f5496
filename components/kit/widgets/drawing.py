"""Filling panels and charts from a study, without sending what the page already shows.

Each callback has a store, `<name>-reply`, as both State and Output. It holds a digest of each output, and Dash
updates it together with them or not at all, so a lost reply does no harm.
"""

import hashlib
import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from dash import Dash, Input, Output, Patch, State, dcc, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from markupsafe import Markup
from pydantic import Field

from engine.cache import ENGINE_FINGERPRINT
from engine.jobs import GivenUp, Pending, cancel, in_background
from engine.jobs.patience import WANTED_HIDDEN_S, WANTED_S, Patience
from engine.patterns.store import MissingDemand, MissingPattern

from ..figures.style import Json, Look
from ..slides.content import Slide
from ..state.document import PIN
from ..state.request import Request
from ..state.stores import StoreData
from ..state.study import Study
from ..text.markup import join, tag
from ..text.summary import leaving_out, progress
from .controls import Controls
from .panels import Chart, Panel, as_markdown, markup_slot
from .wiring import click_stores, on_click

_COMPUTING = "Computing…"
_PATIENCE_S = 0.05
_GRACE_S = 0.6  # what is back within this time keeps its place, and its last figures stay up
_MOST_AWAITED = 200


class _Shown(StoreData):
    digests: dict[str, str] = Field(default_factory=dict)
    absent: list[str] = Field(default_factory=list)  # the columns that are shown without results
    awaited: list[str] = Field(default_factory=list, max_length=_MOST_AWAITED)  # the keys of the unfinished jobs


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:12]


def outputs_of(name: str, panels: Sequence[Panel]) -> dict[str, Output]:
    own = {f"{panel.id}.{panel.prop}": Output(panel.id, panel.prop) for panel in panels}
    return own | {"reply": Output(f"{name}-reply", "data")}


class Changes:
    """Collects a callback's return value. Each output is `no_update` until something new is offered for it."""

    def __init__(self, outputs: Mapping[str, Output], last_reply: Json | None) -> None:
        self.shown = _Shown.model_validate(last_reply or {})
        self._digests = self.shown.digests
        self.values: Json = dict.fromkeys(outputs, no_update)

    def is_new(self, name: str, value: object) -> bool:
        """Records `value` as shown under `name`, and says whether it differs from what was shown before."""
        before, self._digests[name] = self._digests.get(name), _digest(value)
        return before != self._digests[name]

    def put(self, name: str, value: object) -> None:
        if self.is_new(name, value):
            self.values[name] = value

    def offer(self, panel: Panel, study: Study) -> None:
        self.put(f"{panel.id}.{panel.prop}", panel.value(study))

    def wait_for(self, panel: Panel, pending: Pending) -> bool:
        """Has a panel say that it is being computed, unless its work has only just begun and its last text can stay.

        Returns whether that text stays, in which case the page must dim it.
        """
        name = f"{panel.id}.{panel.prop}"
        if self._digests.get(name, _digest(_COMPUTING)) != _digest(_COMPUTING) and 0 < pending.elapsed_s < _GRACE_S:
            return True
        self.put(name, "Not computed." if isinstance(pending, GivenUp) else _COMPUTING)
        return False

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
        """Says whether the page already shows the chart `name` for these inputs."""
        return self._digests.get(name) == _digest(inputs)

    def with_reply(self, **reply: object) -> Json:
        return self.values | {"reply": reply | {"digests": self._digests}}


SlideOf = Callable[[Study], Slide | None]  # None while the screen has nothing to show


@dataclass(frozen=True, kw_only=True)
class Screen:
    """What a tab, or the Present view, shows of a study."""

    name: str
    cards: Callable[[Controls], list[Component]]
    panels: Sequence[Panel] = ()
    charts: Sequence[Chart] = ()
    controls: Sequence[str] = ()  # the fields that have a control on its cards, and so none in the sidebar
    slide: SlideOf | None = None  # without one, Present shows its first chart
    # The fields that move what it shows, beyond those that the study's model reads. It gets the prepared study.
    also_reads: Callable[[Study], Collection[str]] = lambda _: ()
    shows_progress: bool = False  # whether its own panels show the designs that are being computed

    @property
    def _all_panels(self) -> list[Panel]:
        return [*self.panels, *(panel for chart in self.charts for panel in chart.panels)]

    @property
    def outputs(self) -> dict[str, Output]:
        figures = {f"{chart.id}.figure": Output(chart.id, "figure") for chart in self.charts}
        return outputs_of(self.name, self._all_panels) | figures | {"status": Output(f"{self.name}-status", "children")}

    def reads(self, study: Study) -> set[str]:
        """Returns the fields that move what it shows of a study."""
        return {*study.model.reads_in_all(study.prepared.scenario), *self.also_reads(study.prepared)}

    def layout(self, controls: Controls) -> list[Component]:
        """Returns its cards, with the progress bar and the stores, which so start empty with them."""
        status, reply = markup_slot(f"{self.name}-status", "toast progress"), dcc.Store(id=f"{self.name}-reply")
        return [status, reply, *self.cards(controls), *click_stores(self.charts)]

    def connect(self, app: Dash) -> None:
        for chart in self.charts:
            if chart.on_click:
                on_click(app, chart, chart.on_click)

        @app.callback(output=self.outputs, inputs=[Input("request", "data"), State(f"{self.name}-reply", "data")])
        def draw(request: Json, last_reply: Json | None) -> Json:
            return self.drawn(Request.model_validate(request), last_reply)

    def drawn(self, request: Request, last_reply: Json | None) -> Json:
        """Returns every output that has changed and can be built now.

        The reply tells the gate to ask again if any stage raised `Pending`, even one that a panel caught. Jobs that
        the last reply waited for and this one does not are cancelled, which is how Cancel works.
        """
        try:
            return self._drawn(request, last_reply)
        except (MissingPattern, MissingDemand):  # it was deleted meanwhile; a new study sees that from its start
            return self._drawn(request, last_reply)

    def _drawn(self, request: Request, last_reply: Json | None) -> Json:
        study, changes = Study(request.outcome().document, is_partial=True), Changes(self.outputs, last_reply)
        shown = changes.shown
        if study.view.screen != self.name:
            cancel(shown.awaited)
            raise PreventUpdate
        wait_s = 0 if shown.absent else _PATIENCE_S  # a page that shows work as unfinished gains nothing by waiting
        with in_background(wait_s, WANTED_HIDDEN_S if request.is_hidden else WANTED_S) as asker:
            slow = _slow_designs(study)
            if _is_in_grace(slow, shown.absent):  # the last figures stay up, dimmed
                absent, bars = shown.absent, _design_bars(study, slow, is_stale=True)
                status = bars[0]
            else:
                absent, of_designs = list(study.absent), _design_bars(study, slow, is_stale=not study.columns)
                of_the_rest = _baseline_bars(study) + self._offer(changes, study, request, asker)
                if asker.unfinished and not (of_designs or of_the_rest):  # a panel has caught it
                    of_the_rest = [progress(asker.unfinished[0], {})]
                bars = of_designs + of_the_rest
                status = _status(of_the_rest if self.shows_progress else bars, has_results=bool(study.columns))
        if given_up := asker.given_up:  # asking again would not help
            bars, status = [], _status([progress(given_up, {})], has_results=bool(study.columns))
        changes.put("status", as_markdown(status))
        awaited = {pending.key for pending in asker.unfinished if pending.key}
        cancel(set(shown.awaited) - awaited)
        return changes.with_reply(
            number=request.number, is_waiting=bool(bars), absent=absent, awaited=sorted(awaited)[:_MOST_AWAITED]
        )

    def _offer(self, changes: Changes, study: Study, request: Request, asker: Patience) -> list[Markup]:
        """Offers each chart and panel, and returns a progress bar for each that is not finished."""
        bars, look = [], Look(is_narrow=request.is_narrow)
        everything = [study.document.address, list(study.absent), len(study.pinned_columns)]
        for chart in self.charts if study.columns else ():
            inputs = [chart.depends_on(study) if chart.depends_on else everything, look.is_narrow, ENGINE_FINGERPRINT]
            if not changes.is_built(chart.id, inputs):
                earlier = len(asker.unfinished)
                raised = _offer_chart(changes, chart, study, look)
                unfinished = raised or next(iter(asker.unfinished[earlier:]), None)
                changes.is_new(chart.id, None if unfinished else inputs)
                if unfinished:
                    bars.append(progress(unfinished, chart.stop(study) if callable(chart.stop) else chart.stop))
        # After the charts, so that a panel on work that a chart has just finished is not left behind.
        for panel in self.panels:
            try:
                if (study.columns or not panel.needs_results) and not (request.is_quick and panel.can_wait):
                    changes.offer(panel, study)
            except Pending as pending:
                is_stale = changes.wait_for(panel, pending)
                bars.insert(0 if is_stale else len(bars), progress(pending, panel.stop, is_stale))  # the first is shown
        return bars


def _slow_designs(study: Study) -> dict[str, Pending]:
    return {key: why for key, why in study.absent.items() if isinstance(why, Pending)}


def _is_in_grace(slow: Mapping[str, Pending], shown_absent: Sequence[str]) -> bool:
    """Says whether each slow design is still on the page, and its work has only just begun. Queued work has not."""
    return bool(slow) and all(key not in shown_absent and 0 < why.elapsed_s < _GRACE_S for key, why in slow.items())


def _design_bars(study: Study, slow: Mapping[str, Pending], is_stale: bool) -> list[Markup]:
    return [progress(slow[each.key], leaving_out(study, each), is_stale) for each in study.listed if each.key in slow]


def _baseline_bars(study: Study) -> list[Markup]:
    return [progress(why, {PIN: False}) for why in _slow_designs(study.baseline).values()] if study.baseline else []


def _status(bars: Sequence[Markup], has_results: bool) -> Markup:
    """Returns the first bar. If there are no results, it adds a mark that fades the figures left from before."""
    return join([*bars[:1], None if has_results else tag("span.void")])


def _offer_chart(changes: Changes, chart: Chart, study: Study, look: Look) -> Pending | None:
    """Offers a chart's words and figure, and returns a `Pending` that any of them raised."""
    unfinished = None
    for panel in chart.panels:
        try:
            changes.offer(panel, study)
        except Pending as pending:
            unfinished = pending
            changes.wait_for(panel, pending)
    try:
        changes.offer_chart(chart, study, look)
    except Pending as pending:
        return unfinished or pending
    return unfinished

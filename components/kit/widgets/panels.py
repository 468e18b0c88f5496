"""The parts of the page that follow the study. Each gives its place in a layout, and its callback's output."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component
from markupsafe import escape

from engine.jobs import if_ready

from ..figures.style import MUTED, Json, Look, label
from ..sheets import Sheet
from ..slides.basis import Basis, capacity_basis
from ..slides.charts import chart_slide, history_lines
from ..slides.content import Slide
from ..state.columns import Column
from ..state.study import Study
from ..text.markup import join, tag
from .controls import aria, browser_button

GRAPH_CONFIG: Any = {
    "displaylogo": False,
    "showSendToCloud": False,  # that button would upload the figure
    "showTips": False,
    "typesetMath": False,
    "modeBarButtonsToRemove": ["toImage", "select2d", "lasso2d", "autoScale2d", "resetCameraLastSave3d"],
}
_NOT_YET: Any = {
    "data": [],
    "layout": {
        "xaxis": {"visible": False},
        "yaxis": {"visible": False},
        "annotations": [label("Computing…", 0.5, 0.5, font={"color": MUTED, "size": 13})],
    },
}


@dataclass(frozen=True)
class Panel:
    """One property of a component, by default its text, which is computed from the study."""

    id: str
    content: Callable[[Study], Any]
    prop: str = "children"
    needs_results: bool = True
    can_wait: bool = False  # whether it is left as it is, and dimmed, until a slider rests
    stop: Mapping[str, str] = field(default_factory=dict, hash=False)  # the edits that cancel its long work

    def value(self, study: Study) -> Any:
        return self.content(study)


@dataclass(frozen=True)
class Html(Panel):
    """A panel of markup, which the report shares. It is one component, since each mounted one slows every callback."""

    def slot(self, style: str = "") -> dcc.Markdown:
        return markup_slot(self.id, f"{style} waits" if self.can_wait else style)

    def value(self, study: Study) -> str:
        return as_markdown(self.content(study))


def markup_slot(element_id: str, style: str = "") -> dcc.Markdown:
    """Returns an empty component for markup. It allows raw HTML, so fill it only through `as_markdown`."""
    return dcc.Markdown(id=element_id, className=f"markup {style}", dangerously_allow_html=True, dedent=False)


def as_markdown(content: str) -> str:
    """Wraps markup as one HTML block on one line, in which Markdown interprets nothing. Plain text is escaped."""
    return "<div>{}</div>".format(" ".join(str(escape(content)).splitlines())) if content else ""


Click = Callable[[Study, Json, Json], Json | None]  # the study, the trace and the point: the edits


@dataclass(frozen=True, kw_only=True)
class Chart:
    """A figure with its words. The page, the picture exports and the report all draw on this."""

    id: str
    heading: Callable[[Study], str]
    figure: Callable[[Study, Look], Json]
    sheet: Sheet | None = None  # the table that it is drawn from
    note: Callable[[Study], str] | None = None  # it raises Pending while the figure is still filling in
    hint: Callable[[Study], str] | None = None  # on the page only, after the note: what a click does
    key: Callable[[Study], str] | None = None  # for exports, what the page explains by other means
    subjects: Callable[[Study], list[Column]] = lambda study: study.columns  # the designs behind the figure
    basis: Callable[[Study], Basis] = capacity_basis  # its model, the fields that move it, and its weaknesses
    is_of_the_paper: bool = False  # whether it uses the paper's scenario and not the user's
    varied: tuple[str, ...] = ()  # fields that the figure never takes from those designs
    # The edits that cancel its long work, or a function that gives them.
    stop: Mapping[str, str] | Callable[[Study], Mapping[str, object]] = field(default_factory=dict)
    # For a costly figure: all that it depends on. While that stays the same, it is not even built.
    depends_on: Callable[[Study], object] | None = None
    # Whether it has anything to show. If not, the page and the report leave it out.
    applies: Callable[[Study], bool] | None = None
    on_click: Click | None = None
    report_heights_px: tuple[int, int] = (245, 245)  # with up to three designs, and with more
    report_table: Callable[[Study], str] | None = None  # what follows it in the report

    @property
    def panels(self) -> list[Panel]:
        texts = [Panel(f"{self.id}-heading", self.heading)]
        if self.note:
            texts.append(Panel(f"{self.id}-note", self._note_on_the_page))
        return [*texts, Panel(f"{self.id}-card", self.is_left_out, "hidden")] if self.applies else texts

    def is_left_out(self, study: Study) -> bool:
        # Until that is known, its card shows the progress.
        return bool(if_ready(lambda: self.applies and not self.applies(study)))

    def _note_on_the_page(self, study: Study) -> str:
        return " ".join(text(study) for text in (self.note, self.hint) if text).strip()

    def caption(self, study: Study) -> str:
        return " ".join(text(study) for text in (self.note, self.key) if text)

    def slide(self, study: Study) -> Slide:
        """Returns the chart as a slide of its own, with the model and the inputs behind it."""
        basis = self.basis(study)
        fixed = basis._replace(reads=lambda scenario: set(basis.reads(scenario)) - set(self.varied))
        figure = partial(self.figure, study)
        slide = chart_slide(self.heading(study), self.caption(study), figure, self.subjects(study), fixed)
        history = [] if self.is_of_the_paper else history_lines(study)
        return replace(slide, title=study.title, lines=[*slide.lines, *history])

    def card(self, *tools: Component, below: Component | None = None) -> html.Section:
        kinds = [
            browser_button(kind.upper(), f"Download as {kind.upper()}", picture=f"{self.id}.{kind}")
            for kind in ("png", "svg")
        ]
        if self.sheet:
            kinds.append(browser_button("CSV", "Download the data", download=f"{self.sheet.name}.csv"))
        head = [
            html.H2(id=f"{self.id}-heading"),
            *([html.Div(list(tools), className="tools")] if tools else []),
            html.Div(kinds, className="downloads", **aria(role="group", label="Download")),
        ]
        note = html.P(id=f"{self.id}-note", className="note") if self.note else None
        parts = html.Div(head, className="head"), note, graph(self.id), below
        return html.Section([part for part in parts if part is not None], id=f"{self.id}-card", className="card chart")


@dataclass(frozen=True)
class Table:
    """A table with its words, for the page and the report. On the page they are one component."""

    id: str
    heading: str
    note: Callable[[Study], str]
    body: Callable[[Study], str]
    sheet: Sheet | None = None
    stop: Mapping[str, str] = field(default_factory=dict, hash=False)  # as for a `Panel`

    def content(self, study: Study) -> str:
        return join([tag("p.note", self.note(study)), self.body(study)])

    @property
    def panels(self) -> list[Panel]:
        return [Html(self.id, self.content, can_wait=True, stop=self.stop)]

    def card(self, *tools: Component) -> html.Section:
        head: list[Component] = [html.H2(self.heading), *tools]
        if self.sheet:
            head.append(
                html.Div(
                    browser_button("CSV", "Download the data", download=f"{self.sheet.name}.csv"), className="downloads"
                )
            )
        return html.Section([html.Div(head, className="head"), markup_slot(self.id, "waits")], className="card")


def graph(element_id: str) -> html.Div:
    """Returns a graph that fills a frame, which takes its size from the layout round it."""
    return html.Div(dcc.Graph(id=element_id, figure=_NOT_YET, config=GRAPH_CONFIG, responsive=True), className="plot")

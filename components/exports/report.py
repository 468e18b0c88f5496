"""One HTML file that holds everything, opens offline and prints cleanly."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import cast
from urllib.parse import quote

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from engine import Scenario
from engine.cache import progress
from engine.inputs.fields import Choice
from engine.inputs.relevance import fields_in_use, is_hidden
from engine.inputs.scenario import CONSTELLATION_FIELDS, DESIGN_LABELS, LINE_UP_FIELDS, OWN_FIELDS
from engine.orbit.model import ORBIT
from engine.studies.paper import CITATION
from engine.version import VERSION

from ..compare import tab as compare
from ..compare import tables
from ..design.adopting import answer_or_itself
from ..kit.figures.style import Json, Look
from ..kit.slides.basis import capacity_basis, capacity_reads
from ..kit.state.study import Study
from ..kit.state.view import View
from ..kit.text import naming
from ..kit.text.markup import header_row, join, row, table, tag
from ..kit.widgets.panels import GRAPH_CONFIG, Chart
from ..orbit import tab as orbit
from ..orbit.state import is_running
from ..tabs import CHARTS, TABS
from ..tradeoffs import tab as tradeoffs
from ..validation import paper_tables
from ..validation import tab as paper
from .opening import opening, title_of

ASSETS = Path(__file__).parents[2] / "assets"
_SPECS, _TAB_LABELS = Scenario.specs(), cast(Choice, View.specs()["tab"]).options
_WIDTH_PX = 690  # inside the margins of both A4 and Letter
_DESIGNS_ACROSS = 3  # in a table or a row of maps
_TWO_ROWS_PX = {"maps": 520, "link-maps": 460, "improvements": 400}
_HEIGHTS_PX = {
    "orbit-maps": 300,
    "maps": 330,
    "aperture": 320,
    "frontier": 300,
    "shares": 150,
    "sizing": 300,
    "ranking": 400,
}
_UNDER_CHARTS = {tradeoffs.NEED.id: tradeoffs.need_table}
_IN_BOTH_REPORTS = ("compare", "orbit")  # tabs
_LIMITS = (
    "Interference is taken as Gaussian.",
    "Except in the study of the constellation, adjacent satellites are mirror images of this one, and satellite "
    "diversity is left out.",
    "Arrays have no mutual coupling or losses, and polarisation is one fixed loss.",
    "The link's defaults follow an inferred reading of the paper cited below, which its authors have not confirmed.",
    "Every parameter marked as assumed is beamcap's own guess, which this study's author did not replace.",
)
_OF_THE_PAPER = (
    "This part uses the paper's own scenario and model, not those of this study, so its figures can differ from those "
    "above."
)
_DRAW = """
const report = JSON.parse(document.getElementById("figures").textContent);
for (const [id, figure] of Object.entries(report.figures))
  Plotly.newPlot(id, figure.data, figure.layout, report.config);
"""


def _section(heading: str, *body: object) -> Markup:
    return tag("section", tag("h3", heading), *body)


def _caption(chart: Chart, study: Study) -> str:
    """Returns a chart's caption, and then whatever of its basis the report's first page does not say."""
    if chart.is_of_the_paper:  # its chapter opens with that
        return chart.caption(study)
    own, usual = chart.basis(study), capacity_basis(study)
    said = [usual.model, *usual.weaknesses]
    return " ".join(
        [chart.caption(study), *(text for text in (own.model, *own.weaknesses) if text not in said)]
    ).strip()


class _Charts:
    """Gives each chart's section, and keeps its figure for the script that draws them all."""

    def __init__(self, study: Study, searched_study: Study, count: int) -> None:
        """Starts a report. `searched_study` is the study before its search's answer took the place of its designs."""
        self._searched_study = searched_study
        self._count = count  # at most, for the progress
        is_crowded = len(study.columns) > _DESIGNS_ACROSS
        self.study, self.figures = study, dict[str, Json]()
        self._look = Look(font_px=9 if is_crowded else 11, most_across=_DESIGNS_ACROSS)
        self._heights_px = _HEIGHTS_PX | (_TWO_ROWS_PX if is_crowded else {})

    def _drawn(self, chart: Chart, study: Study) -> Markup:
        place = None
        with progress.part(len(self.figures), self._count):
            note, figure = tag("p.note", _caption(chart, study)), chart.figure(study, self._look)
        if figure["data"]:  # otherwise its note says why not
            size = {"width": _WIDTH_PX, "height": self._heights_px.get(chart.id, 245)}
            self.figures[chart.id], place = figure | {"layout": figure["layout"] | size}, tag("div", id=chart.id)
        under = _UNDER_CHARTS[chart.id](study) if chart.id in _UNDER_CHARTS else None
        whose = " (the paper's scenario)" if chart.is_of_the_paper else ""
        return _section(chart.heading(study) + whose, note, place, under)

    def of(self, tab: str, of_the_paper: bool = False) -> list[Markup]:
        charts = [chart for part in TABS[tab] for chart in part.SCREEN.charts if chart.is_of_the_paper == of_the_paper]
        is_unasked = {paper.MONTE_CARLO.id: self.study.view.monte_carlo == "off"}
        study = self._searched_study if tab == "design" else self.study
        return [self._drawn(each, study) for each in charts if not (is_unasked.get(each.id) or each.is_left_out(study))]


def _comparison(study: Study, charts: _Charts) -> Iterator[Markup]:
    yield from charts.of("compare")
    for each in (compare.DATASHEET, compare.BUDGET):
        yield from (_section(each.heading, each.content(part)) for part in study.in_parts(_DESIGNS_ACROSS))


def _constellation(study: Study, charts: _Charts) -> Markup | None:
    """Returns the chapter on the constellation, if the Orbit tab was used."""
    if not is_running(study):
        return None
    opening_words = tag("section", orbit.finding(study), orbit.origin(study))
    return join([tag("h2", "In the constellation"), opening_words, *charts.of("orbit")])


def _checks(study: Study) -> list[Markup]:
    """Returns the Validation tab's tables that are not on the paper."""
    is_shown = {paper.GEOMETRIES.id: is_running(study), paper.ORBIT_SIMULATION.id: study.view.orbit_check == "on"}
    shown = (
        each for each in (paper.CALIBRATION, paper.GEOMETRIES, paper.ORBIT_SIMULATION) if is_shown.get(each.id, True)
    )
    return [_section(each.heading, each.content(study)) for each in shown]


def _details(study: Study, charts: _Charts) -> Iterator[Markup]:
    """Yields what only the full report has. That is the tables of beams, and a chapter for each other tab."""
    for kind, across in (("capacity", _DESIGNS_ACROSS), ("datasheet", 1)):
        note = tag("p.note", tables.BEAMS_NOTES[kind])
        yield from (_section("Beam by beam", note, tables.beam_table(part, kind)) for part in study.in_parts(across))
    for tab in TABS:
        sections = [] if tab in _IN_BOTH_REPORTS else charts.of(tab)
        if sections := sections + (_checks(study) if tab == "paper" else []):
            yield join([tag("h2", _TAB_LABELS[tab]), *sections])
    yield join([tag("h2", "Against the paper"), tag("p.banner", _OF_THE_PAPER), tag("p", paper_tables.verdict(study))])
    yield from (_section(f"{each.heading} (the paper's scenario)", each.content(study)) for each in paper.TABLES)
    yield from charts.of("paper", of_the_paper=True)


def _parameters(study: Study, is_short: bool) -> Markup:
    """Returns the table of parameters.

    The short report has just those behind its results, and none of their names in the code.
    """
    scenario = study.scenario
    used = {
        name
        for each in study.columns
        for name in {*capacity_reads(each.scenario), "frequency_ghz"}  # the frequency gives the sizes in metres
        if each.index is None or name not in OWN_FIELDS[each.design]
    }
    if is_running(study):
        used |= {name for name in ORBIT.reads(study.columns[0].scenario) if name in CONSTELLATION_FIELDS}
    rows = []
    for name, spec in _SPECS.items():
        if name not in LINE_UP_FIELDS and (name in used if is_short else not is_hidden(scenario, name)):
            cells = [spec.show(getattr(scenario, name)), "assumed" if naming.is_assumed(scenario, name) else ""]
            rows.append(row(spec.label, *cells) if is_short else row(spec.label, *cells, tag("code", name)))
    head = [header_row("Parameter", "Value", "") if is_short else header_row("Parameter", "Value", "", "Name")]
    half = (len(rows) + 1) // 2
    parts = [rows[:half], rows[half:]] if is_short else [rows]
    return _section("Parameters", tag("div.halves", *(table(head, part, ".prose") for part in parts)))


def _candidates(study: Study, is_short: bool) -> Markup | None:
    shown, rows = [each.index for each in study.columns], []
    for index, each in enumerate(study.scenario.candidates):
        if index in shown or not is_short:
            used = fields_in_use(study.scenario.alone(each))
            own = "; ".join(naming.parameter(name, value) for name, value in each.settings if name in used)
            rows.append(row(each.name, DESIGN_LABELS[each.design], own))
    return (
        _section("Candidates", table([header_row("Name", "Kind", "Its own values")], rows, ".prose")) if rows else None
    )


def _reopening(study: Study, is_short: bool) -> Markup:
    parts = [tag("p", "Add this to the address of any beamcap server:"), tag("pre", study.document.address)]
    if not is_short:
        scenario = study.document.file
        link = tag("a", "scenario file", href=f"data:application/json,{quote(scenario)}", download="scenario.json")
        parts.append(tag("p", "Or save the ", link, " below and choose Export, then Open scenario."))
        parts.append(tag("pre.scenario", scenario, id="scenario"))
    return _section("To reopen this study", *parts)


def report_html(study: Study, is_short: bool = False) -> str:
    """Returns the report as one HTML page.

    The short one leaves out the tables of beams, every tab but Compare and Orbit, and the scenario file.
    """
    searched_study, study = study, answer_or_itself(study)
    charts = _Charts(study, searched_study, len([*compare.SCREEN.charts, *orbit.SCREEN.charts] if is_short else CHARTS))
    body = [
        opening(study),
        *_comparison(study, charts),
        _constellation(study, charts),
        *(() if is_short else _details(study, charts)),
        tag("h2", "What this rests on"),
        _section("Limits of the model", tag("ul", *(tag("li", text) for text in _LIMITS))),
        _parameters(study, is_short),
        _candidates(study, is_short),
        _reopening(study, is_short),
        tag("footer", f"beamcap {VERSION}, seed {study.scenario.seed}. The model follows {CITATION}."),
    ]
    payload = json.dumps({"figures": charts.figures, "config": GRAPH_CONFIG | {"displayModeBar": False}})
    styles = "".join((ASSETS / name).read_text(encoding="utf-8") for name in ("content.css", "report.css"))
    head = [
        Markup('<meta charset="utf-8"><link rel="icon" href="data:,">'),
        tag("title", title_of(study)),
        tag("style", Markup(styles)),
    ]
    scripts = [
        tag("script", Markup(payload.replace("<", "\\u003c")), id="figures", type="application/json"),
        tag("script", Markup(get_plotlyjs())),
        tag("script", Markup(_DRAW)),
    ]
    return "<!doctype html>" + str(tag("html", tag("head", *head), tag("body", join(body), *scripts), lang="en"))

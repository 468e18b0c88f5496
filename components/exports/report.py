"""One HTML file that holds everything, opens offline and prints cleanly."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import cast
from urllib.parse import quote

from markupsafe import Markup

from engine import Scenario
from engine.inputs.field_lists import LINE_UP_FIELDS, MARKET_FIELDS, WALKER_FIELDS
from engine.inputs.fields import Choice
from engine.inputs.kinds import DESIGN_LABELS
from engine.inputs.relevance import fields_in_use, is_hidden
from engine.inputs.scenario import MIN_ELEVATION
from engine.jobs import progress
from engine.market.model import MARKET
from engine.studies.paper import CITATION
from engine.version import VERSION

from ..compare import tab as compare
from ..compare import tables
from ..design.charts import PRICES
from ..design.requirement import reported
from ..kit.figures.style import Json, Look
from ..kit.slides.basis import capacity_basis
from ..kit.state.follow_on import ELEVATION, HALF_ANGLE
from ..kit.state.study import Study
from ..kit.state.view import View
from ..kit.text import naming
from ..kit.text.markup import header_row, join, row, table, tag
from ..kit.widgets.panels import GRAPH_CONFIG, Chart
from ..kit.widgets.tab import Chapter
from ..market.simulation import SIMULATION as MARKET_SIMULATION
from ..orbit.state import is_running
from ..tabs import CHARTS, SCREENS, TABS
from ..validation import paper_tables
from ..validation import tab as paper
from . import opening

ASSETS = Path(__file__).parents[2] / "assets"
_SPECS, _TAB_LABELS = Scenario.specs(), cast(Choice, View.specs()["tab"]).options
_WIDTH_PX = 690  # inside the margins of both A4 and Letter
_DESIGNS_ACROSS = 3  # in a table or a row of maps
_LIMITS = (
    "Interference is taken as Gaussian.",
    "Except in a constellation or a market, adjacent satellites are mirror images of this one, and satellite "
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


def _caption(chart: Chart, study: Study, said: set[str]) -> str:
    """Returns a chart's caption, and then whatever of its basis the report has not `said`, which it adds to that."""
    caption = chart.caption(study)
    if chart.is_of_the_paper:  # its chapter opens with that
        return caption
    basis = chart.basis(study)
    unsaid = [text for text in (basis.model, *basis.weaknesses) if not any(text in each for each in (caption, *said))]
    said.update(unsaid)
    return " ".join([caption, *unsaid]).strip()


class _Charts:
    """Gives each chart's section, and keeps its figure for the script that draws them all."""

    def __init__(self, study: Study, searched_study: Study, count: int) -> None:
        """Starts a report. `searched_study` is the study before its search's answer took the place of its designs."""
        self._searched_study = searched_study
        self._count = count  # at most, for the progress
        is_crowded = len(study.columns) > _DESIGNS_ACROSS
        self.study, self.figures = study, dict[str, Json]()
        self._look = Look(font_px=9 if is_crowded else 11, most_across=_DESIGNS_ACROSS)
        self._is_crowded = is_crowded

    def _drawn(self, chart: Chart, study: Study, said: set[str]) -> Markup:
        place = None
        with progress.part(len(self.figures), self._count):
            note, figure = tag("p.note", _caption(chart, study, said)), chart.figure(study, self._look)
        if figure["data"]:  # otherwise its note says why not
            size = {"width": _WIDTH_PX, "height": chart.report_heights_px[self._is_crowded]}
            self.figures[chart.id], place = figure | {"layout": figure["layout"] | size}, tag("div", id=chart.id)
        under = chart.report_table(study) if chart.report_table else None
        whose = " (the paper's scenario)" if chart.is_of_the_paper else ""
        return _section(chart.heading(study) + whose, note, place, under)

    def of_the_search(self) -> Markup | None:
        """Returns the chart of the systems' prices, if a system was asked for."""
        return None if PRICES.is_left_out(self._searched_study) else self._drawn(PRICES, self._searched_study, set())

    def of(self, tab: str, of_the_paper: bool = False, finding: Markup | None = None) -> list[Markup]:
        """Returns a tab's charts. They repeat nothing of their chapter's `finding`, or else of the comparison's."""
        if finding:
            said = {finding.striptags()}
        else:
            usual = capacity_basis(self.study)
            said = {usual.model, *usual.weaknesses}
        study = self._searched_study if tab == "design" else self.study
        is_unasked = {paper.MONTE_CARLO.id: self.study.view.monte_carlo == "off"}
        return [
            self._drawn(chart, study, said)
            for chart in TABS[tab].charts
            if chart.is_of_the_paper == of_the_paper and not (is_unasked.get(chart.id) or chart.is_left_out(study))
        ]


def _comparison(study: Study, charts: _Charts, leads: bool) -> Iterator[Markup]:
    yield opening.comparison(study, leads)
    yield from charts.of("compare")
    for each in (compare.DATASHEET, compare.BUDGET):
        yield from (_section(each.heading, each.content(part)) for part in study.in_parts(_DESIGNS_ACROSS))


def _on_tab(study: Study, tab: str) -> Study:
    return replace(study, document=replace(study.document, view=study.view.trusting(tab=tab)))


def _chapters(study: Study) -> dict[str, Chapter]:
    """Returns, by tab, the chapters that the study has."""
    return {name: tab.chapter for name, tab in TABS.items() if tab.chapter and tab.chapter.is_wanted(study)}


def _chapter(name: str, chapter: Chapter, study: Study, charts: _Charts) -> Markup:
    finding = chapter.finding(study)
    return join([tag("h2", chapter.heading), tag("section", finding), *charts.of(name, finding=finding)])


def _checks(study: Study) -> list[Markup]:
    """Returns the Validation tab's tables that are not on the paper."""
    is_shown = [
        (paper.CALIBRATION, True),
        (paper.GEOMETRIES, is_running(study)),
        (paper.ORBIT_SIMULATION, study.view.orbit_check == "on"),
        (MARKET_SIMULATION, study.view.market_check == "on"),
    ]
    return [_section(each.heading, each.content(study)) for each, is_wanted in is_shown if is_wanted]


def _details(study: Study, charts: _Charts) -> Iterator[Markup]:
    """Yields what only the full report has. That is the tables of beams, and a chapter for each other tab."""
    for kind, across in (("capacity", _DESIGNS_ACROSS), ("datasheet", 1)):
        note = tag("p.note", tables.BEAMS_NOTES[kind])
        yield from (_section("Beam by beam", note, tables.beam_table(part, kind)) for part in study.in_parts(across))
    for tab in TABS:
        sections = [] if tab == "compare" or TABS[tab].chapter else charts.of(tab)
        if sections := sections + (_checks(study) if tab == "paper" else []):
            yield join([tag("h2", _TAB_LABELS[tab]), *sections])
    yield join([tag("h2", "Against the paper"), tag("p.banner", _OF_THE_PAPER), tag("p", paper_tables.verdict(study))])
    yield from (_section(f"{each.heading} (the paper's scenario)", each.content(study)) for each in paper.TABLES)
    yield from charts.of("paper", of_the_paper=True)


def _inputs(study: Study) -> dict[str, object]:
    """Returns the fields behind the open tab's answer, with the values that its model gives them."""
    prepared = study.prepared
    # The frequency gives the sizes in metres.
    names = {*SCREENS[study.view.tab_screen].reads(study), *study.model.fixed, "frequency_ghz"}
    if study.model is MARKET:
        names.remove("traffic")  # the demand places the users
    return {name: value for name, value in prepared.scenario if name in names}


def _parameters(heading: str, scenario: Scenario, names: Collection[str], is_short: bool) -> Markup:
    """Returns a table of parameters. That of the short report has none of their names in the code."""
    rows = []

    def add(name: str, label: str, shown: str, mark: str) -> None:
        rows.append(row(label, shown, mark) if is_short else row(label, shown, mark, tag("code", name)))

    for name, spec in _SPECS.items():
        if name in names and name not in LINE_UP_FIELDS and not is_hidden(scenario, name):
            value = getattr(scenario, name)
            shown = "automatic" if value is None and name in WALKER_FIELDS else spec.show(value)
            add(name, spec.label, shown, "assumed" if naming.is_assumed(scenario, name) else "")
            if name == HALF_ANGLE:
                add(ELEVATION, MIN_ELEVATION.label, MIN_ELEVATION.show(round(scenario.min_elevation_deg, 2)), "")
    head = [header_row("Parameter", "Value", "") if is_short else header_row("Parameter", "Value", "", "Name")]
    half = (len(rows) + 1) // 2
    parts = [rows[:half], rows[half:]] if is_short else [rows]
    return _section(heading, tag("div.halves", *(table(head, part, ".prose") for part in parts if part)))


def _all_parameters(study: Study, further: Mapping[str, Chapter], is_short: bool) -> Iterator[Markup]:
    """Yields the table of parameters, and one for each further chapter, whose model may read or set others.

    The short report has just those behind its results.
    """
    stated = _inputs(study)
    if not is_short:
        stated |= {name: value for name, value in study.scenario if name not in MARKET_FIELDS}
    yield _parameters("Parameters", study.scenario, stated, is_short)
    for name, chapter in further.items():
        there = _on_tab(study, name)
        if others := _inputs(there).items() - stated.items():
            heading = f"{chapter.heading}: further parameters, and those that it changes"
            yield _parameters(heading, there.prepared.scenario, dict(others), is_short)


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

    The open tab's answer leads. The short report has no other model's, but for the chapters of the tabs that were used
    if that answer is a satellite's alone. It also leaves out the tables of beams and the scenario file.
    """
    from plotly.offline import get_plotlyjs  # it loads much of Plotly, which only a report needs

    asked, (answer, question) = study, reported(study)
    study = answer.prepared
    charts, further = _Charts(study, asked, len(CHARTS)), _chapters(study)
    parts: list[Markup] = []
    if leading := further.pop(study.view.tab, None):
        parts.append(_chapter(study.view.tab, leading, study, charts))
    if leading and is_short:
        parts.append(opening.designs(study))
        further = {}
    else:
        parts += [tag("h2", "As a satellite alone")] if leading else []
        parts += _comparison(study, charts, leads=not (leading or question))
    body = [
        opening.heading(study),
        question,
        charts.of_the_search() if is_short else None,  # the full report has it in a chapter
        *parts,
        *(_chapter(name, chapter, study, charts) for name, chapter in further.items()),
        *(() if is_short else _details(study, charts)),
        tag("h2", "What this rests on"),
        _section("Limits of the model", tag("ul", *(tag("li", text) for text in _LIMITS))),
        *_all_parameters(study, further, is_short),
        _candidates(study, is_short),
        _reopening(answer, is_short),
        tag("footer", f"beamcap {VERSION}, seed {study.scenario.seed}. The model follows {CITATION}."),
    ]
    payload = json.dumps({"figures": charts.figures, "config": GRAPH_CONFIG | {"displayModeBar": False}})
    styles = "".join((ASSETS / name).read_text(encoding="utf-8") for name in ("content.css", "report.css"))
    head = [
        Markup('<meta charset="utf-8"><link rel="icon" href="data:,">'),
        tag("title", opening.title_of(study)),
        tag("style", Markup(styles)),
    ]
    scripts = [
        tag("script", Markup(payload.replace("<", "\\u003c")), id="figures", type="application/json"),
        tag("script", Markup(get_plotlyjs())),
        tag("script", Markup(_DRAW)),
    ]
    return "<!doctype html>" + str(tag("html", tag("head", *head), tag("body", join(body), *scripts), lang="en"))

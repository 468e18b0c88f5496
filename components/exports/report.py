"""One HTML file that holds everything, opens offline and prints cleanly."""

import json
from pathlib import Path
from urllib.parse import quote

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from engine import Scenario
from engine.inputs.scenario_file import write_scenario_file
from engine.studies.paper import CITATION
from engine.version import VERSION

from ..figures.style import Json, Look
from ..state.study import Study
from ..tabs import compare, paper, tradeoffs
from ..text import paper_tables, summary, words
from ..text.markup import header_row, join, row, table, tag
from ..widgets.panels import GRAPH_CONFIG, Chart

ASSETS = Path(__file__).parents[2] / "assets"
_WIDTH_PX = 690  # inside the margins of both A4 and Letter
_HEIGHTS_PX = {"maps": 330, "aperture": 320, "frontier": 300, "shares": 150}
_DRAW = """
const report = JSON.parse(document.getElementById("figures").textContent);
for (const [id, figure] of Object.entries(report.figures))
  Plotly.newPlot(id, figure.data, figure.layout, report.config);
"""


def _section(heading: str, *body: object) -> Markup:
    return tag("section", tag("h3", heading), *body)


def _parameters(study: Study) -> Markup:
    rows = (
        row(spec.label, spec.show(getattr(study.scenario, name)), "assumed" * spec.assumed, tag("code", name))
        for name, spec in Scenario.specs().items()
    )
    note = "The paper leaves the assumed values open, or prints values that do not give its own table."
    return _section(
        "Parameters",
        tag("p.note", note),
        table([header_row("Parameter", "Value", "", "Name")], rows, ".prose"),
    )


def _reopening(study: Study) -> Markup:
    scenario = write_scenario_file(study.scenario, study.title)
    link = tag("a", "scenario file", href=f"data:application/json,{quote(scenario)}", download="scenario.json")
    return _section(
        "To reopen this study",
        tag("p", "Add this to the address of any beamcap server:"),
        tag("pre", study.document.address),
        tag("p", "Or save the ", link, " below and choose Export, then Open scenario."),
        tag("pre.scenario", scenario, id="scenario"),
    )


def report_html(study: Study, is_short: bool = False) -> str:
    figures: dict[str, Json] = {}

    def drawn(chart: Chart, *more: object) -> Markup:
        note = tag("p.note", chart.caption(study))
        figures[chart.id] = figure = chart.figure(study, Look(font_px=11))
        size = {"width": _WIDTH_PX, "height": _HEIGHTS_PX.get(chart.id, 245)}
        figure["layout"] |= size
        return _section(chart.heading(study), note, tag("div", id=chart.id), *more)

    title, warning = (
        study.title or "CDMA uplink capacity",
        words.formula_warning(study.scenario, study.results),
    )
    changes = study.baseline and "; ".join(words.baseline_changes(study))
    body = [
        tag("h1", title),
        tag("p.finding", words.finding(study.results)),
        tag("p.caution", warning) if warning else None,
        tag("p.banner", f"Changed from the pinned baseline: {changes or 'nothing'}.") if study.baseline else None,
        tag("div", summary.cards(study), id="cards"),
        *map(drawn, compare.SCREEN.charts),
        _section("Beam by beam", tag("p.note", summary.BEAM_TABLE_NOTE), summary.beam_table(study)),
    ]
    if not is_short:
        body += [tag("h2", "Trade-offs"), *map(drawn, tradeoffs.SCREEN.charts[:-1])]
        body += [drawn(tradeoffs.NEED, tradeoffs.need_table(study)), tag("h2", "Against the paper")]
        body.append(tag("p", paper_tables.verdict(study)))
        body += [_section(heading, tag("p.note", note), build(study)) for heading, note, build in paper.TABLES.values()]
        body += [
            drawn(chart)
            for chart in paper.SCREEN.charts
            if chart is not paper.MONTE_CARLO or study.view.monte_carlo == "on"
        ]
    body += [tag("h2", "Scenario"), _parameters(study), _reopening(study)]
    body.append(tag("footer", f"beamcap {VERSION}, seed {study.scenario.seed}. The model follows {CITATION}."))

    payload = json.dumps({"figures": figures, "config": GRAPH_CONFIG | {"displayModeBar": False}}).replace(
        "<", "\\u003c"
    )
    styles = "".join((ASSETS / name).read_text(encoding="utf-8") for name in ("content.css", "report.css"))
    head = [
        Markup('<meta charset="utf-8"><link rel="icon" href="data:,">'),
        tag("title", title),
        tag("style", Markup(styles)),
    ]
    scripts = [
        tag("script", Markup(payload), id="figures", type="application/json"),
        tag("script", Markup(get_plotlyjs())),
        tag("script", Markup(_DRAW)),
    ]
    return "<!doctype html>" + str(tag("html", tag("head", *head), tag("body", join(body), *scripts), lang="en"))

"""One HTML file that holds everything, opens offline and prints cleanly."""

import json
from datetime import date
from pathlib import Path
from urllib.parse import quote

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from engine import Scenario
from engine.cache import progress
from engine.inputs.scenario import DESIGN_LABELS
from engine.studies.paper import CITATION
from engine.version import VERSION

from ..figures.style import Json, Look
from ..state.study import Study
from ..tabs import CHARTS, compare, paper, tradeoffs
from ..text import caveats, headline, naming, paper_tables, summary, tables
from ..text.markup import header_row, join, row, table, tag
from ..widgets.panels import GRAPH_CONFIG, Chart

ASSETS = Path(__file__).parents[2] / "assets"
_WIDTH_PX = 690  # inside the margins of both A4 and Letter
_DESIGNS_ACROSS = 3  # in a table or a row of maps
_TWO_ROWS_PX = {"maps": 520, "link-maps": 460}
_HEIGHTS_PX = {"maps": 330, "aperture": 320, "frontier": 300, "shares": 150, "sizing": 300, "ranking": 400}
_LIMITS = (
    "Users are spread evenly, all beams share one frequency, and interference is taken as Gaussian.",
    "Outside users are placed by mirroring the footprint, not from an orbit. Diversity and handover, which would "
    "help, are left out.",
    "Arrays have no mutual coupling or losses, and polarisation is one fixed loss.",
    "The link's defaults follow an inferred reading of the paper, which its authors have not confirmed.",
    "Every value marked as assumed under Scenario is a guess until you replace it with your own.",
)
_OF_THE_PAPER = (
    "This part uses the paper's own scenario and model, not those of this study, so its users and margins can differ "
    "from those above."
)
_DRAW = """
const report = JSON.parse(document.getElementById("figures").textContent);
for (const [id, figure] of Object.entries(report.figures))
  Plotly.newPlot(id, figure.data, figure.layout, report.config);
"""


def _section(heading: str, *body: object) -> Markup:
    return tag("section", tag("h3", heading), *body)


def _beam_tables(study: Study, kind: str, across: int) -> list[Markup]:
    note = tag("p.note", tables.BEAMS_NOTES[kind])
    return [_section("Beam by beam", note, tables.beam_table(part, kind)) for part in study.in_parts(across)]


def _parameters(study: Study) -> Markup:
    rows = (
        row(spec.label, spec.show(getattr(study.scenario, name)), "assumed" * spec.assumed, tag("code", name))
        for name, spec in Scenario.specs().items()
        if name != "candidates"
    )
    kept = [
        row(each.name, DESIGN_LABELS[each.design], "; ".join(naming.parameter(*pair) for pair in each.settings))
        for each in study.scenario.candidates
    ]
    note = "The paper leaves the assumed values open, or prints values that do not give its own table."
    return _section(
        "Parameters",
        tag("p.note", note),
        table([header_row("Parameter", "Value", "", "Name")], rows, ".prose"),
        table([header_row("Candidate", "Kind", "Its own values")], kept, ".prose") if kept else None,
    )


def _reopening(study: Study) -> Markup:
    scenario = study.document.file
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
    is_crowded = len(study.columns) > _DESIGNS_ACROSS
    look = Look(font_px=9 if is_crowded else 11, most_across=_DESIGNS_ACROSS)
    heights_px = _HEIGHTS_PX | (_TWO_ROWS_PX if is_crowded else {})

    def drawn(chart: Chart, *more: object) -> Markup:
        with progress.part(len(figures), len(compare.SCREEN.charts if is_short else CHARTS)):
            note = tag("p.note", chart.caption(study))
            figures[chart.id] = figure = chart.figure(study, look)
        size = {"width": _WIDTH_PX, "height": heights_px.get(chart.id, 245)}
        figure["layout"] |= size
        return _section(
            chart.heading(study) + " (the paper's scenario)" * chart.is_of_the_paper,
            note,
            tag("div", id=chart.id),
            *more,
        )

    title = study.title or "CDMA uplink capacity"
    changes = study.baseline and "; ".join(naming.baseline_changes(study))
    body = [
        tag("h1", title),
        tag("p.lead", f"{date.today().isoformat()} · beamcap {VERSION}"),
        tag("p.finding", headline.finding(study)),
        tag("p.lead", f"{headline.assumptions(study)} {headline.glossary(study)}"),
        *(tag("p.caution", warning) for warning in caveats.warnings(study)),
        tag("p.banner", f"Changed from the pinned baseline: {changes or 'nothing'}.") if study.baseline else None,
        tag("div", summary.cards(study), id="cards"),
        *map(drawn, compare.SCREEN.charts),
        *(
            _section(each.heading, each.content(part))
            for each in (compare.DATASHEET, compare.BUDGET)
            for part in study.in_parts(_DESIGNS_ACROSS)
        ),
        *_beam_tables(study, "capacity", _DESIGNS_ACROSS),
    ]
    if not is_short:
        body += _beam_tables(study, "datasheet", 1)
        body.append(tag("h2", "Trade-offs"))
        below = {tradeoffs.NEED.id: tradeoffs.need_table(study)}
        body += [drawn(chart, below.get(chart.id)) for each in tradeoffs.QUESTIONS for chart in each.charts]
        if study.view.monte_carlo == "on":
            body.append(drawn(paper.MONTE_CARLO))
        body += [tag("h2", "Against the paper"), tag("p.banner", _OF_THE_PAPER), tag("p", paper_tables.verdict(study))]
        body += [_section(f"{each.heading} (the paper's scenario)", each.content(study)) for each in paper.TABLES]
        body += [drawn(chart) for chart in paper.SCREEN.charts if chart.is_of_the_paper]
    limits = (headline.model_words(study.scenario), *_LIMITS)
    body += [tag("h2", "Limits of the model"), tag("ul", *(tag("li", text) for text in limits))]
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

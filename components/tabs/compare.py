"""The Compare tab: the designs side by side."""

from dash import html
from dash.development.base_component import Component

from ..figures.cut import cut_heading, gain_cut
from ..figures.maps import beam_maps, maps_heading, maps_key
from ..figures.outage import outage_curves
from ..state.study import Study
from ..state.view import LIMITING_BEAM
from ..text import summary, words
from ..text.markup import edit_button, join
from ..widgets.controls import box, button, error_slot, segments, track
from ..widgets.panels import Chart, Panels

MAPS = Chart("maps", maps_heading, beam_maps, key=maps_key, depends_on=Study.beams_key)
CUT = Chart("gain-cut", cut_heading, gain_cut, depends_on=Study.beams_key)
OUTAGE = Chart("outage", lambda _: "Outage against users per cell", outage_curves, "outage")
CHARTS = [MAPS, CUT, OUTAGE]


def layout() -> list[Component]:
    azimuth = html.Div(
        [
            html.Label("Azimuth (°)", htmlFor="azimuth_deg-box"),
            track("azimuth_deg"),
            box("azimuth_deg", "azimuth_deg-box"),
            html.Span(id="aim"),
            error_slot("azimuth_deg"),
        ],
        id="azimuth_deg",
        className="inline-field sliding",
    )
    beams = [
        html.Div(
            [
                html.H2("Beam by beam"),
                html.Div(button("CSV", "Download the data", download="beams.csv"), className="downloads"),
            ],
            className="head",
        ),
        html.P(summary.BEAM_TABLE_NOTE, className="note"),
        html.Div(id="beam-table"),
    ]
    first_screen = [
        html.P(id="finding", className="finding"),
        html.P(id="formula-warning", className="caution"),
        html.Div(
            [
                html.Div(id="cards"),
                MAPS.card(
                    segments("quantity"),
                    segments("projection"),
                    below=html.P(id="selection", className="note"),
                ),
            ],
            className="designs-row",
        ),
        html.Div(
            [CUT.card(segments("cut"), below=azimuth), OUTAGE.card(segments("outage_scale"))],
            className="pair",
        ),
    ]
    return [html.Div(first_screen, className="first-screen"), html.Section(beams, className="card")]


def _formula_warning(study: Study) -> str:
    warning = words.formula_warning(study.scenario, study.results)
    check = edit_button("Check by simulation", "Opens the Paper tab", tab="paper", monte_carlo="on")
    return join([warning, " ", check]) if warning else ""


def _selection(study: Study) -> str:
    if study.view.beam != LIMITING_BEAM:
        absent = "" if any(map(study.has_selection, study.results)) else f"There is no beam {study.view.beam} here. "
        return join([absent, edit_button("Back to the limiting beams", "Clear the selection", beam=LIMITING_BEAM)])
    if study.view.projection == "3d":
        return "Drag to turn a surface. x and y are off-nadir angles."
    return "Click a cell to select its beam. The dotted line is the cut below."


def _aim(study: Study) -> str:
    """Offers to turn the cut through a beam whose sidelobes it would miss."""
    beams = dict.fromkeys(map(study.beam, study.results)) if study.view.cut == "beam" else {}
    aims = {beam: summary.aim_at(study, beam) for beam in beams}
    return join(
        edit_button(f"Through beam {beam}", "Turn the cut", **aim)
        for beam, aim in aims.items()
        if aim and aim["azimuth_deg"] != study.view.azimuth_deg
    )


PANELS: Panels = {
    "aim": _aim,
    "finding": lambda study: words.finding(study.results),
    "formula-warning": _formula_warning,
    "cards": summary.cards,
    "selection": _selection,
    "beam-table": summary.beam_table,
}

"""The Compare tab: the designs side by side.

A slider, here or in the sidebar, is an Input of the gate. The gate writes the `request` store, the Input of `draw`.
"""

from dash import Dash, Input, State, html
from dash.development.base_component import Component

from ..figures.cut import cut_heading, gain_cut
from ..figures.maps import beam_maps, cell_at_point, maps_heading, maps_key
from ..figures.outage import outage_curves
from ..figures.style import Json
from ..state.request import Request
from ..state.study import Study
from ..state.view import LIMITING_BEAM
from ..text import summary, words
from ..text.markup import edit_button, join
from ..widgets.controls import Controls, aria, browser_button
from ..widgets.drawing import Screen
from ..widgets.panels import Chart, Html, Panel
from ..widgets.wiring import click_stores, listen_to, on_click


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


def _select(study: Study, trace: Json, point: Json) -> Json | None:
    if "meta" not in trace:
        return None
    cell = cell_at_point(study, point["x"], point["y"])
    return {"beam": trace["meta"]["beams"][cell], **summary.aim_at(study, cell)}


FINDING = Panel("finding", lambda study: words.finding(study.results))
WARNING = Html("formula-warning", _formula_warning)
CARDS = Html("cards", summary.cards)
SELECTION = Html("selection", _selection)
AIM = Html("aim", _aim)
BEAMS = Html("beam-table", summary.beam_table)
MAPS = Chart("maps", maps_heading, beam_maps, key=maps_key, depends_on=Study.beams_key)
CUT = Chart("gain-cut", cut_heading, gain_cut, depends_on=Study.beams_key)
OUTAGE = Chart("outage", lambda _: "Outage against users per cell", outage_curves, "outage")
SCREEN = Screen("compare", [FINDING, WARNING, CARDS, SELECTION, AIM, BEAMS], [MAPS, CUT, OUTAGE])


def layout(controls: Controls) -> list[Component]:
    azimuth = html.Div(
        [
            html.Label("Azimuth (°)", htmlFor="azimuth_deg-box"),
            controls.track("azimuth_deg"),
            controls.box("azimuth_deg"),
            AIM.slot(),
            controls.error("azimuth_deg"),
        ],
        id="azimuth_deg",
        className="inline-field sliding",
        **aria(role="group", label="Azimuth (°)"),
    )
    maps = MAPS.card(controls.segments("quantity"), controls.segments("projection"), below=SELECTION.slot("note"))
    curves = [CUT.card(controls.segments("cut"), below=azimuth), OUTAGE.card(controls.segments("outage_scale"))]
    first_screen = [
        html.P(id=FINDING.id, className="finding"),
        WARNING.slot("caution"),
        html.Div([CARDS.slot(), maps], className="designs-row"),
        html.Div(curves, className="pair"),
    ]
    download = html.Div(browser_button("CSV", "Download the data", download="beams.csv"), className="downloads")
    beams = [
        html.Div([html.H2("Beam by beam"), download], className="head"),
        html.P(summary.BEAM_TABLE_NOTE, className="note"),
        BEAMS.slot(),
    ]
    return [
        *SCREEN.fixtures(),
        html.Div(first_screen, className="first-screen"),
        html.Section(beams, className="card"),
        *click_stores(MAPS),
    ]


def connect(app: Dash) -> None:
    listen_to(app, ["quantity", "projection", "cut", "azimuth_deg", "outage_scale"])
    on_click(app, MAPS, _select)

    @app.callback(output=SCREEN.outputs, inputs=[Input("request", "data"), State("compare-reply", "data")])
    def draw(request: Json, last_reply: Json | None) -> Json:
        return SCREEN.drawn(Request.model_validate(request), last_reply)

"""The Compare tab: the designs side by side.

A slider, here or in the sidebar, is an Input of the gate. The gate writes the `request` store, the Input of `draw`.
"""

import json
from functools import partial

from dash import html
from dash.development.base_component import Component

from engine.capacity.analysis import analysis_of

from ..kit.figures.maps import beam_maps, cell_at_point, maps_inputs
from ..kit.figures.quantities import QUANTITIES
from ..kit.figures.style import Json, Look
from ..kit.state.columns import COLUMN_KEYS
from ..kit.state.study import Study
from ..kit.state.view import LIMITING_BEAM
from ..kit.text.markup import edit_button, join
from ..kit.widgets.controls import Controls, aria, browser_button
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Chart, Html, Panel, Table
from ..kit.widgets.tab import Tab
from . import basis, curves, leading, sheets, tables
from .channel_words import channel_note
from .cut_figure import cut_heading, gain_cut
from .map_words import maps_heading, maps_key, quantity_note
from .slide import comparison_slide
from .slide_maps import every_map
from .stk import stk_patterns_zip

_RARER_QUANTITIES = {  # the last of the View's, which assets/channel.css keeps out of the row
    "ci": "Serving gain over the other beams of its colour.",
    "users": "The density of the traffic.",
    "colours": "Which beams share their carriers.",
}


def _selection(study: Study) -> str:
    """Returns the note under the maps: how to select a beam, or how to clear the selection."""
    if study.view.beam != LIMITING_BEAM:
        absent = "" if any(map(study.has_selection, study.columns)) else f"There is no beam {study.view.beam} here. "
        return join([absent, edit_button("Back to the limiting beams", "Clear the selection", beam=LIMITING_BEAM)])
    if study.view.projection == "3d":
        return "Drag to turn a surface. x and y are off-nadir angles."
    return "Click a cell to select its beam. The dotted line is the cut below." + quantity_note(study)


def _aim(study: Study) -> str:
    """Returns buttons that turn the cut through each beam whose sidelobes it would miss."""
    columns = study.columns if study.view.cut == "beam" else []
    aims = {study.beam(each): tables.aim_at(each.scenario, study.beam(each)) for each in columns}
    return join(
        edit_button(f"Through beam {beam}", "Turn the cut", **aim)
        for beam, aim in aims.items()
        if aim and aim["azimuth_deg"] != study.view.azimuth_deg
    )


def _select(study: Study, trace: Json, point: Json) -> Json | None:
    """Returns the step for a click on a map, which selects the beam there and turns the cut through its cell."""
    for column in study.columns:
        if trace.get("meta") == {"column": column.key}:
            cell = cell_at_point(column.scenario, study.view.projection, point["x"], point["y"])
            beam = int(analysis_of(column.scenario, column.design).beam_of_cell[cell])
            return {"beam": beam, **tables.aim_at(column.scenario, cell)}
    return None


def _maps(study: Study, look: Look) -> Json:
    return every_map(study, look) if look.size_px else beam_maps(study, look)


FINDING = Panel("finding", leading.finding, needs_results=False)
CONTEXT = Html("context", leading.context, needs_results=False)
WARNINGS = Html("warnings", leading.warning_box, needs_results=False, can_wait=True)
CARDS = Html("cards", leading.cards, needs_results=False)
SELECTION = Html("selection", _selection)
AIM = Html("aim", _aim)
MAPS = Chart(
    id="maps",
    heading=maps_heading,
    figure=_maps,
    key=maps_key,
    basis=basis.maps_basis,
    depends_on=maps_inputs,
    on_click=_select,
    report_heights_px=(330, 520),
)
CUT = Chart(id="gain-cut", heading=cut_heading, figure=gain_cut, basis=basis.cut_basis, depends_on=Study.beams_key)
OUTAGE = Chart(
    id="outage",
    heading=curves.heading,
    figure=curves.figure,
    sheet=curves.SHOWN,
    key=curves.key,
    basis=basis.curves_basis,
)
CHANNEL_NOTE = Html("channel-note", channel_note)
OUTAGE_SCALE = Panel("outage-scale-row", lambda study: study.view.curves != "outage", "hidden", needs_results=False)
DATASHEET = Table("datasheet", "Datasheet", tables.datasheet_note, tables.datasheet_table, sheets.DATASHEETS)
BUDGET = Table("budget", "Link budget", tables.budget_note, tables.budget_table, sheets.BUDGETS)
BEAMS = Table(
    "beam-table",
    "Beam by beam",
    lambda study: tables.BEAMS_NOTES[study.view.per_beam],
    lambda study: tables.beam_table(study, study.view.per_beam),
    sheets.BEAMS,
)


def _more_quantities() -> html.Details:
    buttons = [
        browser_button(QUANTITIES[name].heading, note=note, edits=json.dumps({"quantity": name}))
        for name, note in _RARER_QUANTITIES.items()
    ]
    return html.Details(
        [html.Summary("More", title="More maps"), html.Div(buttons, className="items")], className="menu"
    )


def _cards(controls: Controls) -> list[Component]:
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
    map_tools = controls.segments("quantity"), _more_quantities(), controls.segments("projection")
    maps = MAPS.card(*map_tools, below=SELECTION.slot("note"))
    scale = html.Div(controls.segments("outage_scale"), id=OUTAGE_SCALE.id)
    outage = OUTAGE.card(controls.segments("curves"), below=html.Div([scale, CHANNEL_NOTE.slot("note")]))
    first_screen = [
        html.P(id=FINDING.id, className="finding"),
        CONTEXT.slot("lead"),
        WARNINGS.slot("caution"),
        html.Div([CARDS.slot(), maps], className="designs-row"),
        html.Div([CUT.card(controls.segments("cut"), below=azimuth), outage], className="pair"),
    ]
    return [
        html.Div(first_screen, className="first-screen"),
        html.Div([DATASHEET.card(), BUDGET.card()], className="pair tables"),
        BEAMS.card(controls.segments("per_beam")),
    ]


def _stk(key: str, study: Study) -> bytes:
    column = sheets.column_named(study, key)
    return stk_patterns_zip(column.scenario, column.design)


SCREEN = Screen(
    name="compare",
    cards=_cards,
    panels=[
        *(FINDING, CONTEXT, WARNINGS, CARDS, SELECTION, AIM, CHANNEL_NOTE, OUTAGE_SCALE),
        *(*DATASHEET.panels, *BUDGET.panels, *BEAMS.panels),
    ],
    charts=[MAPS, CUT, OUTAGE],
    controls=["quantity", "projection", "cut", "azimuth_deg", "curves", "outage_scale", "per_beam"],
    slide=comparison_slide,
    also_reads=basis.beyond_the_capacity,
    shows_progress=True,
)
TAB = Tab(
    name="compare",
    screens=[SCREEN],
    sheets=[*sheets.OF_THE_MENU, sheets.OUTAGE, sheets.BEAMS, sheets.DATASHEETS, sheets.BUDGETS, curves.SINR],
    files={f"stk-{key}.zip": partial(_stk, key) for key in COLUMN_KEYS},
)

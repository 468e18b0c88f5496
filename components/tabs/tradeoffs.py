"""The Trade-offs tab: what to change, and what it buys."""

from dash import Dash, Input, State, html
from dash.development.base_component import Component
from markupsafe import Markup

from engine import Scenario, highest_allowed, improvements

from ..figures.link_tradeoffs import NEED_FIELDS, improvement_bars, improvement_words, link_maps, need_curves
from ..figures.style import Json
from ..figures.tradeoffs import (
    against_aperture,
    best_aperture_words,
    capacity_against_margin,
    frontier_so_far,
    wants_frontier,
)
from ..state.document import SPECS
from ..state.request import Request
from ..state.study import Study
from ..text import words
from ..text.markup import edit_button, header_row, row, table
from ..text.summary import design_name
from ..widgets.controls import Controls
from ..widgets.drawing import Screen
from ..widgets.panels import Chart, Html
from ..widgets.wiring import click_stores, listen_to, on_click


def _frontier_note(study: Study) -> str:
    found, pending = frontier_so_far(study)
    if pending:
        raise pending
    if not found:
        return "Up and right is better. The optimiser's frontier is left out; on a large array it takes minutes."
    best = found[0]
    return (
        f"Up and right is better. Optimised beams reach {words.margin(best.worst_margin_db)} "
        f"with {int(best.users):,} users per cell."
    )


def _with_built_in_designs(study: Study) -> Scenario:
    """The antenna trade-offs draw on these designs' fields and the margin floor, whichever designs are ticked."""
    designs = dict.fromkeys([*study.scenario.designs, "shaped", "tapered", "optimised"])
    return study.scenario.replace(designs=list(designs))


def _frontier_button(study: Study) -> str:
    return (
        ""
        if wants_frontier(study)
        else edit_button("Add the frontier", "Runs the optimiser at each floor", frontier="on")
    )


def _improvements_note(study: Study) -> str:
    best = improvements(study.scenario)[0]
    if max(best.users_gained.values()) <= 0:
        return "None of these steps adds any users here."
    name, step = improvement_words(study.scenario, best)
    return f"{name} buys most ({step})."


def need_table(study: Study) -> Markup:
    def answer(design: str, field: str) -> str:
        limit = highest_allowed(study.scenario, design, field, study.view.users_needed)
        if limit is None:
            return "none allows it"
        return edit_button(f"{words.number(limit, 2)} dB", "Adopt this value", **{field: limit})

    head = header_row("Design", "Highest required SINR", "or highest power-control error σ")
    rows = (row(design_name(design), *(answer(design, field) for field in NEED_FIELDS)) for design in study.results)
    return table([head], rows)


FRONTIER = Chart(
    "frontier",
    lambda _: "Capacity against worst margin",
    capacity_against_margin,
    "frontier",
    _frontier_note,
    scenario=_with_built_in_designs,
)
APERTURE = Chart(
    "aperture",
    lambda _: "Tapered beams against aperture",
    against_aperture,
    "aperture",
    lambda study: best_aperture_words(study.scenario),
    scenario=_with_built_in_designs,
)
LINK_MAPS = Chart("link-maps", lambda _: "Capacity over the link", link_maps, "link-maps")
IMPROVEMENTS = Chart(
    "improvements",
    lambda _: "What each improvement buys",
    improvement_bars,
    "improvements",
    _improvements_note,
)
NEED = Chart("need", lambda study: f"What allows {study.view.users_needed:,} users per cell", need_curves, "need")
NEED_TABLE = Html("need-table", need_table)
FRONTIER_BUTTON = Html("frontier-button", _frontier_button)
SCREEN = Screen(
    "tradeoffs",
    [NEED_TABLE, FRONTIER_BUTTON],
    [FRONTIER, APERTURE, LINK_MAPS, IMPROVEMENTS, NEED],
    stop={"frontier": "off"},
)


def _adopt(_: Study, trace: Json, point: Json) -> Json | None:
    """A trace's `meta` names the field on each axis; otherwise a point's `customdata` holds its edits."""
    if "meta" in trace:
        return {field: round(point[axis], 2) for axis, field in trace["meta"].items()}
    return point.get("customdata")


def layout(controls: Controls) -> list[Component]:
    needed = html.Div(
        [
            html.Label("I need", htmlFor="users_needed", title=SPECS["users_needed"].label),
            controls.box("users_needed"),
            html.Label("users per cell", htmlFor="users_needed"),
            controls.error("users_needed"),
        ],
        className="inline-field",
    )
    return [
        *SCREEN.fixtures(),
        html.P("Rings mark the current scenario. Click any point to adopt it.", className="lead"),
        html.Div([FRONTIER.card(FRONTIER_BUTTON.slot()), APERTURE.card()], className="pair"),
        LINK_MAPS.card(controls.segments("map_axes")),
        html.Div([IMPROVEMENTS.card(), NEED.card(needed, below=NEED_TABLE.slot())], className="pair"),
        *click_stores(*SCREEN.charts),
    ]


def connect(app: Dash) -> None:
    listen_to(app, ["map_axes", "users_needed"])
    for chart in SCREEN.charts:
        on_click(app, chart, _adopt)

    @app.callback(output=SCREEN.outputs, inputs=[Input("request", "data"), State("tradeoffs-reply", "data")])
    def draw(request: Json, last_reply: Json | None) -> Json:
        return SCREEN.drawn(Request.model_validate(request), last_reply)

"""The Trade-offs tab: what to change, and what it buys."""

from dataclasses import replace

from dash import Dash, Input, State, html
from dash.development.base_component import Component
from markupsafe import Markup

from engine import highest_allowed
from engine.inputs.scenario import REAL_SYSTEM

from ..figures import link_tradeoffs, ranking, real_system, tradeoffs
from ..figures.style import Json
from ..state.columns import Column
from ..state.request import Request
from ..state.study import Study
from ..text import caveats, headline, words
from ..text.markup import edit_button, header_row, join, row, table, tag
from ..text.summary import design_name, offered
from ..widgets.controls import Controls
from ..widgets.drawing import Screen
from ..widgets.panels import Chart, Html
from ..widgets.wiring import click_stores, listen_to, on_click
from .adoption import adopt, with_built_in_designs


def _context(study: Study) -> str:
    return f"{headline.model_words(study.scenario)} Rings mark the current scenario. Click a point to adopt it."


def _frontier_button(study: Study) -> str:
    button = edit_button("Add the frontier", "Runs the optimiser at each floor", frontier="on")
    return "" if tradeoffs.wants_frontier(study) else button


def _ranking_button(study: Study) -> str:
    is_waiting = ranking.leaders(study) and not ranking.wants_ranking(study)
    return edit_button("Run the trials", "", ranking="on") if is_waiting else ""


def _improvements_note(study: Study) -> str:
    best, *_ = ranked = link_tradeoffs.ranked_improvements(study)
    if max(best.users_gained.values()) <= 0:
        return "None of these steps adds any users here."
    name, step = link_tradeoffs.improvement_words(study.scenario, best)
    is_costly = any(each.field == "ebn0_db" and min(each.users_gained.values()) < 0 for each in ranked)
    return (
        f"{name} buys most ({step})."
        + " A higher Eb/η0 asks more of limited terminals, so more fall short." * is_costly
    )


def need_table(study: Study) -> Markup:
    def answer(column: Column, field: str) -> str:
        limit = highest_allowed(column.scenario, column.design, field, study.view.users_needed)
        if limit is None:
            return "none allows it"
        return edit_button(f"{words.number(limit, 2)} dB", "Adopt this value", **{field: limit})

    head = header_row("Design", "Highest required SINR", "or highest power-control error σ")
    rows = (
        row(design_name(each), *(answer(each, field) for field in link_tradeoffs.NEED_FIELDS)) for each in study.columns
    )
    caveat = tag("p.note", "The layouts differ, so these cells are not of one size.") if study.is_in_total else None
    return join([table([head], rows), caveat])


FRONTIER = Chart(
    "frontier", lambda _: "Capacity against worst margin", tradeoffs.capacity_against_margin, "frontier",
    tradeoffs.frontier_words, subjects=with_built_in_designs, stop={"frontier": "off"},
)  # fmt: skip
APERTURE = Chart(
    "aperture", lambda _: "Tapered beams against aperture", tradeoffs.against_aperture, "aperture",
    tradeoffs.best_aperture_words, subjects=with_built_in_designs,
)  # fmt: skip
EFFECTS = Chart(
    "effects", lambda _: "From the paper to the real system", real_system.effects_in_turn, "effects",
    real_system.effects_words, varied=tuple(REAL_SYSTEM),
    subjects=lambda study: [replace(each, scenario=each.scenario.real_system()) for each in study.columns],
)  # fmt: skip
POWER = Chart(
    "power", lambda _: "Capacity against terminal power", real_system.against_power, "power",
    real_system.power_words, varied=("terminal_eirp_dbm",),
    subjects=lambda study: [replace(each, scenario=real_system.limited(each.scenario)) for each in study.columns],
)  # fmt: skip
LINK_MAPS = Chart("link-maps", lambda _: "Capacity over the link", link_tradeoffs.link_maps, "link-maps")
IMPROVEMENTS = Chart(
    "improvements", lambda _: "What each improvement buys", link_tradeoffs.improvement_bars, "improvements",
    _improvements_note,
)  # fmt: skip
NEED = Chart(
    "need", lambda study: f"What allows {study.view.users_needed:,} users per cell", link_tradeoffs.need_curves, "need"
)
RANKING = Chart(
    "ranking", lambda _: "How firm is the ranking?", ranking.ranking_ranges, "ranking", ranking.ranking_words,
    subjects=lambda study: ranking.leaders(study) or study.columns, stop={"ranking": "off"},
)  # fmt: skip
CONTEXT = Html("tradeoffs-context", _context, needs_results=False)
WARNINGS = Html(
    "tradeoffs-warnings", lambda study: join(map(offered, caveats.comparison_caveats(study))), needs_results=False
)
NEED_TABLE = Html("need-table", need_table)
FRONTIER_BUTTON = Html("frontier-button", _frontier_button)
RANKING_BUTTON = Html("ranking-button", _ranking_button)
SCREEN = Screen(
    "tradeoffs",
    [CONTEXT, WARNINGS, NEED_TABLE, FRONTIER_BUTTON, RANKING_BUTTON],
    [FRONTIER, APERTURE, EFFECTS, POWER, LINK_MAPS, IMPROVEMENTS, NEED, RANKING],
)


_CLICKABLE = [chart for chart in SCREEN.charts if chart is not RANKING]


def layout(controls: Controls) -> list[Component]:
    need = NEED.card(controls.needed("users_needed", "users per cell"), below=NEED_TABLE.slot())
    return [
        *SCREEN.fixtures(),
        CONTEXT.slot("lead"),
        WARNINGS.slot("caution"),
        html.Div([FRONTIER.card(FRONTIER_BUTTON.slot()), APERTURE.card()], className="pair"),
        html.Div([EFFECTS.card(), POWER.card()], className="pair"),
        LINK_MAPS.card(controls.segments("map_axes")),
        html.Div([IMPROVEMENTS.card(), need], className="pair"),
        RANKING.card(RANKING_BUTTON.slot()),
        *click_stores(*_CLICKABLE),
    ]


def connect(app: Dash) -> None:
    listen_to(app, ["map_axes", "users_needed"])
    for chart in _CLICKABLE:
        on_click(app, chart, adopt)

    @app.callback(output=SCREEN.outputs, inputs=[Input("request", "data"), State("tradeoffs-reply", "data")])
    def draw(request: Json, last_reply: Json | None) -> Json:
        return SCREEN.drawn(Request.model_validate(request), last_reply)

"""The Trade-offs tab: what to change, and what it buys. Each question is a screen, so only the open one is computed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from dash import Dash, Input, State, html
from dash.development.base_component import Component
from markupsafe import Markup

from engine.inputs.scenario import REAL_SYSTEM

from ..kit.figures.style import Json
from ..kit.slides.basis import users_basis
from ..kit.state.columns import Column
from ..kit.state.request import Request
from ..kit.state.study import Study
from ..kit.state.view import QUESTION_LABELS
from ..kit.text import caveats, headline
from ..kit.text.markup import edit_button, header_row, join, row, table, tag
from ..kit.text.stoppage import stoppage_of
from ..kit.text.summary import design_name, offered, stopped
from ..kit.widgets.adoption import adopt
from ..kit.widgets.controls import Controls, aria, step_button
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Chart, Html
from ..kit.widgets.wiring import click_stores, listen_to, on_click
from .figures.aperture import against_aperture
from .figures.frontier import capacity_against_coverage
from .figures.improvements import improvement_bars
from .figures.link_maps import link_maps
from .figures.need import need_curves
from .figures.ranking import ranking_ranges
from .figures.real_system import against_power, effects_in_turn
from .sentences.antenna_tradeoffs import best_aperture_words, frontier_heading, frontier_words
from .sentences.link_tradeoffs import allowance_words, improvements_words, link_maps_words, need_heading
from .sentences.ranking import ranking_words
from .sentences.real_system import effects_words, power_words
from .slides import antenna_basis, aperture_designs, effects_basis, frontier_designs, power_basis
from .state.antenna_tradeoffs import has_aperture_with_users, has_frontier, wants_frontier
from .state.link_tradeoffs import (
    NEED_FIELDS,
    Allowance,
    has_curve_with_users,
    has_improvement_with_users,
    has_link_with_users,
)
from .state.ranking import leaders, wants_ranking
from .state.real_system import has_power_with_users, has_step_with_users, limited


def _stoppage(study: Study) -> str:
    found = stoppage_of(study)
    return join([tag("p.finding", "No design carries any users in this scenario."), stopped(found)]) if found else ""


def _warnings(study: Study) -> str:
    """Returns the HTML of the warnings, without what `_stoppage` says already."""
    found = stoppage_of(study)
    others = [each for each in caveats.comparison_caveats(study) if not (found and each in found.ways_out)]
    notes = [] if found else [f"{each.name}: {note}" for each in study.columns for note in caveats.design_notes(each)]
    return join([*(tag("p", note) for note in notes), *map(offered, others)])


def _frontier_button(study: Study) -> str:
    button = edit_button("Add the frontier", "Runs the optimiser at each gain floor", frontier="on")
    return "" if wants_frontier(study) else button


def _ranking_button(study: Study) -> str:
    is_waiting = leaders(study) and not wants_ranking(study)
    return edit_button("Run the trials", "Each shapes an array anew", ranking="on") if is_waiting else ""


def _lone_design(study: Study) -> str:
    if len(study.listed) > 1 or not any(map(study.users, study.columns)):
        return ""
    onwards = edit_button(QUESTION_LABELS["antenna"], "", question="antenna")
    return tag("p", "A ranking needs two designs. Tick another under Designs, or go on to the next question: ", onwards)


def need_table(study: Study) -> Markup:
    if not (needed := study.view.users_needed):
        return Markup()

    def answer(column: Column, field: str) -> str:
        allowed = Allowance.of(column, field, needed)
        if allowed.value_db is None:
            return "none allows it"
        text = allowance_words(allowed)
        return text if allowed.has_dead_spot else edit_button(text, "Adopt this value", **{field: allowed.value_db})

    head = header_row("Design", "Highest required SINR", "or highest power-control error σ")
    rows = (row(design_name(each), *(answer(each, field) for field in NEED_FIELDS)) for each in study.columns)
    caveat = "The layouts or their reuse differ, so the same users per beam per carrier are not the same total."
    return join([table([head], rows), tag("p.note", caveat) if study.is_in_total else None])


RANKING = Chart(
    "ranking", lambda _: "The two leading designs, as each assumption moves", ranking_ranges, "ranking",
    ranking_words, subjects=lambda study: leaders(study) or study.columns, stop={"ranking": "off"},
    basis=users_basis, applies=lambda study: bool(leaders(study)),
)  # fmt: skip
FRONTIER = Chart(
    "frontier", frontier_heading, capacity_against_coverage, "frontier", frontier_words,
    subjects=frontier_designs, basis=antenna_basis, stop={"frontier": "off"}, applies=has_frontier,
)  # fmt: skip
APERTURE = Chart(
    "aperture", lambda _: "Tapered beams against aperture", against_aperture, "aperture",
    best_aperture_words, subjects=aperture_designs, basis=antenna_basis, applies=has_aperture_with_users,
)  # fmt: skip
EFFECTS = Chart(
    "effects", lambda _: "From the paper to the real system", effects_in_turn, "effects",
    effects_words, basis=effects_basis, varied=tuple(REAL_SYSTEM), applies=has_step_with_users,
    subjects=lambda study: [replace(each, scenario=each.scenario.real_system()) for each in study.columns],
)  # fmt: skip
POWER = Chart(
    "power", lambda _: "Capacity against maximum terminal EIRP", against_power, "power",
    power_words, basis=power_basis, varied=("terminal_eirp_dbm",), applies=has_power_with_users,
    subjects=lambda study: [replace(each, scenario=limited(each.scenario)) for each in study.columns],
)  # fmt: skip
IMPROVEMENTS = Chart(
    "improvements", lambda _: "What each improvement buys", improvement_bars, "improvements",
    improvements_words, basis=users_basis, applies=has_improvement_with_users,
)  # fmt: skip
NEED = Chart("need", need_heading, need_curves, "need", basis=users_basis, applies=has_curve_with_users)
LINK_MAPS = Chart(
    "link-maps", lambda _: "Capacity over the link", link_maps, "link-maps",
    link_maps_words, basis=users_basis, applies=has_link_with_users,
)  # fmt: skip
RANKING_BUTTON = Html("ranking-button", _ranking_button)
LONE_DESIGN = Html("lone-design", _lone_design)
FRONTIER_BUTTON = Html("frontier-button", _frontier_button)
NEED_TABLE = Html("need-table", need_table)


@dataclass(frozen=True)
class Question:
    """A question and the charts that answer it. Like a tab's module, it gives a `SCREEN`, a `layout` and callbacks."""

    key: str
    charts: Sequence[Chart]
    cards: Callable[[Controls], list[Component]]
    panels: Sequence[Html] = ()
    fields: Sequence[str] = ()  # of the view, whose controls are on its cards
    is_clickable: bool = True

    @cached_property
    def _openings(self) -> dict[Html, str]:
        """The panels above the charts, with their styles. Dash lets each callback write only its own."""
        name = f"tradeoffs-{self.key}"
        return {
            Html(f"{name}-context", self._context, needs_results=False): "lead",
            Html(f"{name}-stoppage", _stoppage, can_wait=True): "card stoppage",
            Html(f"{name}-warnings", _warnings, needs_results=False, can_wait=True): "caution",
        }

    @cached_property
    def SCREEN(self) -> Screen:
        return Screen(f"tradeoffs-{self.key}", [*self._openings, *self.panels], self.charts)

    def _context(self, study: Study) -> str:
        has_chart = self.is_clickable and bool(study.columns) and not all(c.is_left_out(study) for c in self.charts)
        said = headline.model_words(study.scenario)
        if has_chart:
            said += " Click a point to adopt it."
        if study.view.total_needed or study.view.sizing == "all":  # an older link to this tab may have meant that chart
            return join(
                [said, " The sweep over the number of beams is under ", edit_button("Design", "", tab="design"), "."]
            )
        return said

    def layout(self, controls: Controls) -> list[Component]:
        buttons = [
            step_button(label, {"question": key}, **aria(pressed=str(key == self.key).lower()))
            for key, label in QUESTION_LABELS.items()
        ]
        return [
            *self.SCREEN.fixtures(),
            html.Div(buttons, className="questions", **aria(role="group", label="Question")),
            *(panel.slot(style) for panel, style in self._openings.items()),
            *self.cards(controls),
            *click_stores(*self.charts if self.is_clickable else ()),
        ]

    def connect(self, app: Dash) -> None:
        listen_to(app, self.fields)
        for chart in self.charts if self.is_clickable else ():
            on_click(app, chart, adopt)
        screen = self.SCREEN

        @app.callback(output=screen.outputs, inputs=[Input("request", "data"), State(f"{screen.name}-reply", "data")])
        def draw(request: Json, last_reply: Json | None) -> Json:
            return screen.drawn(Request.model_validate(request), last_reply)


def _pair(*cards: Component) -> html.Div:
    return html.Div(list(cards), className="pair answers")


def _link_cards(controls: Controls) -> list[Component]:
    need = NEED.card(controls.needed("users_needed", "users per beam per carrier"), below=NEED_TABLE.slot())
    return [_pair(IMPROVEMENTS.card(), need), LINK_MAPS.card(controls.segments("map_axes"))]


QUESTIONS = [
    Question(
        "ranking", [RANKING], lambda _: [LONE_DESIGN.slot("card"), RANKING.card(RANKING_BUTTON.slot())],
        [LONE_DESIGN, RANKING_BUTTON], is_clickable=False,
    ),
    Question(
        "antenna", [FRONTIER, APERTURE], lambda _: [_pair(FRONTIER.card(FRONTIER_BUTTON.slot()), APERTURE.card())],
        [FRONTIER_BUTTON],
    ),
    Question("system", [EFFECTS, POWER], lambda _: [_pair(EFFECTS.card(), POWER.card())]),
    Question("link", [IMPROVEMENTS, NEED, LINK_MAPS], _link_cards, [NEED_TABLE], ["users_needed", "map_axes"]),
]  # fmt: skip

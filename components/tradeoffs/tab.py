"""The Trade-offs tab: what to change, and what it buys. Each question is a screen, so only the open one is computed."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from engine.inputs.scenario import REAL_SYSTEM

from ..kit.figures.style import drawn_from
from ..kit.slides.basis import users_basis
from ..kit.state.columns import Column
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
from ..kit.widgets.tab import Tab
from . import sheets
from .figures.aperture import against_aperture
from .figures.frontier import capacity_against_coverage
from .figures.improvements import improvement_bars
from .figures.link_maps import link_maps
from .figures.need import need_curves
from .figures.ranking import ranking_ranges
from .figures.real_system import against_power, effects_in_turn
from .sentences.antenna_tradeoffs import best_aperture_words, frontier_heading, frontier_words
from .sentences.link_tradeoffs import improvements_words, link_maps_words, need_heading
from .sentences.ranking import ranking_words
from .sentences.real_system import effects_words, power_words
from .slides import (
    antenna_basis,
    antenna_fields,
    effects_basis,
    frontier_designs,
    link_basis,
    link_fields,
    power_basis,
    system_fields,
)
from .state.antenna_tradeoffs import (
    Apertures,
    Frontier,
    aperture_designs,
    has_aperture_with_users,
    has_frontier,
    wants_frontier,
)
from .state.link_tradeoffs import (
    NEED_FIELDS,
    Allowance,
    Improvements,
    capacity_maps,
    has_curve_with_users,
    has_improvement_with_users,
    has_link_with_users,
    needs,
)
from .state.ranking import Ranking, leaders, wants_ranking
from .state.real_system import effect_steps, has_power_with_users, has_step_with_users, last_step, limited, power_sweeps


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
        text = allowed.label
        return text if allowed.has_dead_spot else edit_button(text, "Adopt this value", **{field: allowed.value_db})

    head = header_row("Design", "Highest required SINR", "or highest power-control error σ")
    rows = (row(design_name(each), *(answer(each, field) for field in NEED_FIELDS)) for each in study.columns)
    caveat = "The layouts or their reuse differ, so the same users per beam per carrier are not the same total."
    return join([table([head], rows), tag("p.note", caveat) if study.is_in_total else None])


RANKING = Chart(
    id="ranking",
    heading=lambda _: "The two leading designs, as each assumption moves",
    figure=drawn_from(Ranking.of, ranking_ranges),
    sheet=sheets.RANKING,
    note=ranking_words,
    subjects=lambda study: leaders(study) or study.columns,
    stop={"ranking": "off"},
    basis=users_basis,
    applies=lambda study: bool(leaders(study)),
    report_heights_px=(400, 400),
)
FRONTIER = Chart(
    id="frontier",
    heading=frontier_heading,
    figure=drawn_from(Frontier.of, capacity_against_coverage),
    sheet=sheets.FRONTIER,
    note=frontier_words,
    subjects=frontier_designs,
    basis=antenna_basis,
    stop={"frontier": "off"},
    applies=has_frontier,
    on_click=adopt,
    report_heights_px=(300, 300),
)
APERTURE = Chart(
    id="aperture",
    heading=lambda _: "Tapered beams against aperture",
    figure=drawn_from(Apertures.of, against_aperture),
    sheet=sheets.APERTURE,
    note=best_aperture_words,
    subjects=aperture_designs,
    basis=antenna_basis,
    applies=has_aperture_with_users,
    on_click=adopt,
    report_heights_px=(320, 320),
)
EFFECTS = Chart(
    id="effects",
    heading=lambda _: "From the paper to the real system",
    figure=drawn_from(effect_steps, effects_in_turn),
    sheet=sheets.EFFECTS,
    note=effects_words,
    basis=effects_basis,
    varied=tuple(name for name in REAL_SYSTEM if name != "outside_load"),
    applies=has_step_with_users,
    subjects=lambda study: [replace(each, scenario=last_step(each.scenario)) for each in study.columns],
    on_click=adopt,
)
POWER = Chart(
    id="power",
    heading=lambda _: "Capacity against maximum terminal EIRP",
    figure=drawn_from(power_sweeps, against_power),
    sheet=sheets.POWER,
    note=power_words,
    basis=power_basis,
    varied=("terminal_eirp_dbm",),
    applies=has_power_with_users,
    subjects=lambda study: [replace(each, scenario=limited(each.scenario)) for each in study.columns],
    on_click=adopt,
)
IMPROVEMENTS = Chart(
    id="improvements",
    heading=lambda _: "What each improvement buys",
    figure=drawn_from(Improvements.of, improvement_bars),
    sheet=sheets.IMPROVEMENTS,
    note=improvements_words,
    basis=users_basis,
    applies=has_improvement_with_users,
    on_click=adopt,
    report_heights_px=(245, 400),
)
NEED = Chart(
    id="need",
    heading=need_heading,
    figure=drawn_from(needs, need_curves),
    sheet=sheets.NEED,
    basis=link_basis,
    applies=has_curve_with_users,
    on_click=adopt,
    report_table=need_table,
)
LINK_MAPS = Chart(
    id="link-maps",
    heading=lambda _: "Capacity over the link",
    figure=drawn_from(capacity_maps, link_maps),
    sheet=sheets.LINK_MAPS,
    note=link_maps_words,
    basis=link_basis,
    applies=has_link_with_users,
    on_click=adopt,
    report_heights_px=(245, 460),
)
RANKING_BUTTON = Html("ranking-button", _ranking_button)
LONE_DESIGN = Html("lone-design", _lone_design)
FRONTIER_BUTTON = Html("frontier-button", _frontier_button)
NEED_TABLE = Html("need-table", need_table)


def _context(charts: Sequence[Chart], study: Study) -> str:
    said = headline.model_words(study.scenario)
    if study.columns and any(chart.on_click and not chart.is_left_out(study) for chart in charts):
        said += " Click a point to adopt it."
    if study.view.total_needed or study.view.sizing == "all":  # an older link to this tab may have meant that chart
        sweep = " The sweep over the number of beams is under ", edit_button("Design", "", tab="design"), "."
        return join([said, *sweep])
    return said


def _question(
    key: str,
    charts: Sequence[Chart],
    cards: Callable[[Controls], list[Component]],
    panels: Sequence[Html] = (),
    controls: Sequence[str] = (),
    also_reads: Callable[[Study], Collection[str]] = lambda _: (),
) -> Screen:
    """Returns the screen of one question, under the row of all the questions."""
    name = f"tradeoffs-{key}"
    # With their styles. Each screen has its own, since Dash lets only one callback write a panel.
    openings = {
        Html(f"{name}-context", partial(_context, charts), needs_results=False): "lead",
        Html(f"{name}-stoppage", _stoppage, can_wait=True): "card stoppage",
        Html(f"{name}-warnings", _warnings, needs_results=False, can_wait=True): "caution",
    }

    def all_cards(controls: Controls) -> list[Component]:
        buttons = [
            step_button(label, {"question": other}, **aria(pressed=str(other == key).lower()))
            for other, label in QUESTION_LABELS.items()
        ]
        return [
            html.Div(buttons, className="questions", **aria(role="group", label="Question")),
            *(panel.slot(style) for panel, style in openings.items()),
            *cards(controls),
        ]

    return Screen(
        name=name, cards=all_cards, panels=[*openings, *panels], charts=charts, controls=controls, also_reads=also_reads
    )


def _pair(*cards: Component) -> html.Div:
    return html.Div(list(cards), className="pair answers")


def _link_cards(controls: Controls) -> list[Component]:
    need = NEED.card(controls.needed("users_needed", "users per beam per carrier"), below=NEED_TABLE.slot())
    return [_pair(IMPROVEMENTS.card(), need), LINK_MAPS.card(controls.segments("map_axes"))]


QUESTIONS = [
    _question(
        "ranking",
        charts=[RANKING],
        cards=lambda _: [LONE_DESIGN.slot("card"), RANKING.card(RANKING_BUTTON.slot())],
        panels=[LONE_DESIGN, RANKING_BUTTON],
    ),
    _question(
        "antenna",
        charts=[FRONTIER, APERTURE],
        cards=lambda _: [_pair(FRONTIER.card(FRONTIER_BUTTON.slot()), APERTURE.card())],
        panels=[FRONTIER_BUTTON],
        also_reads=antenna_fields,
    ),
    _question(
        "system",
        charts=[EFFECTS, POWER],
        cards=lambda _: [_pair(EFFECTS.card(), POWER.card())],
        also_reads=system_fields,
    ),
    _question(
        "link",
        charts=[IMPROVEMENTS, NEED, LINK_MAPS],
        cards=_link_cards,
        panels=[NEED_TABLE],
        controls=["users_needed", "map_axes"],
        also_reads=link_fields,
    ),
]
TAB = Tab(name="tradeoffs", screens=QUESTIONS)

"""The Design tab: from a few requirements to the best design found."""

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from engine import Design, DesignSearch, InputError
from engine.antennas.optimised import OPTIMISED
from engine.antennas.tapered import TAPERED
from engine.design.requirements import Requirements, size_limit_wavelengths
from engine.inputs.candidates import MOST_CANDIDATES
from engine.inputs.relevance import fields_in_use
from engine.inputs.scenario import WALKER_FIELDS

from ..kit.state.columns import Column
from ..kit.state.design_view import REQUIREMENT_KEYS
from ..kit.state.messages import in_labels
from ..kit.state.study import Study
from ..kit.text import words
from ..kit.text.markup import edit_button, header_row, join, row, table, tag
from ..kit.text.naming import metres
from ..kit.widgets.adoption import adopt, with_built_in_designs
from ..kit.widgets.controls import Controls, step_button
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Chart, Html, Panel
from ..kit.widgets.tab import Tab
from ..orbit.state import obstacle
from . import figures, sheets, sizing, system_trade
from . import sentences as text
from . import slide as slides
from .adopting import adopting, has_room
from .phrases import cells_words, settings_words, tolerance_words
from .state import Searched, requirements_of, searched

_INTRODUCTION = "Finds the cells and the antenna for the orbit, link and surroundings in the controls. "
# What the search chooses anew for each point of a chart, and which is therefore no input of it.
_SEARCHED_FIELDS = ("cell_shape", "rings", "hexagons", "ring_aims_deg", "cell_sizing", "aperture_wavelengths")
_NO_ROOM = f"With up to {MOST_CANDIDATES} candidates, there is no room to keep your present design. Back undoes it."


def _state(study: Study) -> str:
    """Returns the word by which assets/design.css shows or hides the cards."""
    if not (state := searched(study)):
        return "idle"
    return "answered" if state.found and state.found.best and not state.pending else "open"


def _size_placeholder(study: Study) -> str:
    if study.view.design_for != "beams":
        return "such as 0.85" if study.view.design_for == "size" else "any"
    asked = Requirements(beams=3, antenna=study.view.design_antenna)
    return metres(study.scenario, size_limit_wavelengths(study.scenario, asked)).removesuffix(" m") + ", as now"


def _conditions(study: Study) -> Markup:
    try:
        requirements_of(study)
    except InputError as error:
        if study.view.search != "off":
            return tag("p.error", in_labels(str(error)), role="alert")
    is_in_orbit = (study.view.design_orbit == "on" or study.view.design_for == "density") and not obstacle(study)
    introduction = _INTRODUCTION if study.view.search == "off" else ""
    gap = text.gap_warning(study.scenario, is_in_orbit)
    return join(
        [
            tag("p.note", introduction, text.conditions(study.scenario, is_in_orbit)),
            tag("p.caution", gap) if gap else None,
        ]
    )


def _runners_up(study: Study, asked: Requirements, found: DesignSearch, best: Design) -> Markup:
    def line(design: Design) -> Markup:
        name = join([cells_words(design.scenario).removeprefix("rings of "), tag("small", settings_words(design))])
        cells = (
            design.beams,
            metres(design.scenario, design.size_wavelengths),
            f"{design.lowest_users_total:,}",
            words.outage(design.highest_worst_place_outage),
            f"{words.number(design.lowest_gain_dbi or 0)} dBi",
            edit_button("Adopt", "", **adopting(study, design, asked, found)),
        )
        return row(name, *cells, style=".strong" if design is best else "")

    first = f"The best, each at its worst over {tolerance_words(best.tolerance)}" if best.tolerance else "The best"
    head = header_row(first, "Beams", "Size", "Users", "Peak outage", "Lowest gain", tag("span.unseen", "Action"))
    return table([head], map(line, [best, *found.runners_up]))


def _adopt_buttons(study: Study, asked: Requirements, found: DesignSearch) -> Markup | None:
    offers = {"Adopt": found.best}
    if not found.best:
        offers = {"Adopt the nearest": found.nearest, "Adopt the one without the limit": found.eased}
    labels = dict[Design, str]()
    for label, design in offers.items():
        if design and design.users_total and not design.is_estimate and (found.best or design != found.current):
            labels.setdefault(design, label)
    buttons = [edit_button(label, "", **adopting(study, design, asked, found)) for design, label in labels.items()]
    kept = "Puts it in the controls, with its question. Your own designs stay." if has_room(study) else _NO_ROOM
    return tag("p.adopt", *buttons, tag("span.note", kept), id="adopt") if buttons else None


def _further_studies(study: Study, state: Searched, best: Design) -> list[Markup]:
    """Returns the buttons for the charts that take too long to start unasked."""
    buttons = []
    if best.holds and not figures.is_priced(study, state):
        buttons.append(edit_button("What each requirement costs", "A dozen quick searches", search="on", pricing="on"))
    if state.asked.question == "density" and not system_trade.is_traded(study):
        buttons.append(edit_button("What a satellite costs against a beam", "Five quick searches", system_trade="on"))
    return buttons


def _answer(study: Study) -> Markup:
    if not (state := searched(study)):
        return Markup()
    if not (found := state.found):
        return tag("p.finding", "Searching…")
    scenario, asked = study.scenario, state.asked
    parts: list[Markup | None] = [tag("p.finding", text.finding(asked, found), id="answer-sentence")]
    if not state.pending:
        parts += [tag("p.caution", each) for each in text.cautions(asked, found)]
        parts += [tag("p", each) for each in text.details(scenario, asked, found)]
        parts.append(_adopt_buttons(study, asked, found))
        if found.best:
            parts.append(_runners_up(study, asked, found, found.best))
            buttons = _further_studies(study, state, found.best)
            parts.append(tag("p.further", *buttons) if buttons else None)
    tried = f"{words.counted(found.tried, 'designs')} tried. {text.model_caveat(scenario, asked)}"
    return join([*parts, tag("p.note", tried)])


def _maps_heading(study: Study) -> str:
    state = searched(study)
    is_nearest = state and state.found and not state.found.best
    subject = "the nearest design" if is_nearest else "the design found"
    return f"Outage of {subject}" + (", as a satellite alone" if state and state.asked.is_in_orbit else "")


def _maps_note(study: Study) -> str:
    if not (state := searched(study)):
        return ""
    state.finished()  # while it is not, the page asks again
    if not state.asked.is_in_orbit:
        return ""
    return "In orbit, neighbours can serve part of this rim, so the peak outage differs."


def _maps_key(study: Study) -> str:
    """Returns for exports what the card beside the maps says on the page."""
    if not (state := searched(study)):
        return "No search has been run."
    found = state.finished()
    return " ".join([text.finding(state.asked, found), *text.cautions(state.asked, found)])


def _sizing_button(study: Study) -> str:
    if study.view.sizing == "off":
        return edit_button("Run the sweep", "", sizing="tapered")
    if study.view.sizing == "all":
        return edit_button("Drop the arrays", "", sizing="tapered")
    return edit_button("Add the arrays", "Shapes and optimises each size, which takes a minute or two", sizing="all")


def _answer_alone(study: Study) -> list[Column]:
    return figures.mapped_columns(study)[:1]


MAPS = Chart(
    id="design-maps",
    heading=_maps_heading,
    figure=figures.answer_maps,
    sheet=sheets.FOUND,
    note=_maps_note,
    key=_maps_key,
    subjects=figures.mapped_columns,
    basis=slides.maps_basis,
    stop={"search": "off"},
    applies=lambda study: bool(searched(study)),
)
ONE_SIZE = Chart(
    id="one-size",
    heading=lambda _: "Users against beams, from the size given",
    figure=figures.users_from_one_size,
    sheet=sheets.ONE_SIZE,
    note=figures.one_size_words,
    subjects=_answer_alone,
    basis=slides.answer_basis,
    stop={"search": "off"},
    applies=lambda study: bool(figures.from_one_size(study)),
    varied=_SEARCHED_FIELDS,
)
TRADE = Chart(
    id="system-trade",
    heading=lambda _: "What a satellite costs against a beam",
    figure=system_trade.satellites_against_beams,
    sheet=sheets.SYSTEM_TRADE,
    note=system_trade.trade_words,
    subjects=_answer_alone,
    basis=slides.trade_basis,
    stop={"system_trade": "off"},
    applies=system_trade.is_traded,
    varied=(*_SEARCHED_FIELDS, "coverage_half_angle_deg", *WALKER_FIELDS),
    on_click=adopt,
)
COSTS = Chart(
    id="costs",
    heading=lambda _: "What each requirement costs",
    figure=figures.cost_curves,
    sheet=sheets.COSTS,
    note=figures.costs_words,
    subjects=_answer_alone,
    basis=slides.answer_basis,
    stop={"search": "answer"},
    applies=lambda study: bool(figures.priced(study)),
    varied=_SEARCHED_FIELDS,
    on_click=adopt,
)
SIZING = Chart(
    id="sizing",
    heading=sizing.sizing_heading,
    figure=sizing.against_beams,
    sheet=sheets.SIZING,
    note=sizing.sizing_words,
    subjects=lambda study: with_built_in_designs(figures.mapped(study) or study),
    basis=slides.answer_basis,
    stop={"sizing": "off"},
    on_click=adopt,
    report_heights_px=(300, 300),
)
CONDITIONS = Html("conditions", _conditions, needs_results=False)
ANSWER = Html("answer", _answer, needs_results=False)
SIZING_BUTTON = Html("sizing-button", _sizing_button)


def _cards(controls: Controls) -> list[Component]:
    question = [
        controls.asked("design_for"),
        controls.asked("total_needed", placeholder="such as 20,000"),
        controls.asked("density_needed", placeholder="such as 5"),
        controls.asked("design_beams"),
        controls.asked("max_size_m"),
        controls.asked("design_antenna"),
        step_button("Find the design", {"search": "on"}, style="primary"),
    ]
    limits = [
        controls.asked("design_orbit"),
        controls.asked("tolerance"),
        controls.asked("worst_place"),
        controls.asked("min_gain_dbi", placeholder="any"),
        controls.asked("effort"),
    ]
    rows = [html.Div(question, className="requirements"), html.Div(limits, className="requirements limits")]
    errors = [controls.error(name) for name in REQUIREMENT_KEYS]
    cards = [
        html.Section([*rows, *errors, CONDITIONS.slot()], className="card"),
        html.Div([html.Section(ANSWER.slot(), className="card"), MAPS.card()], className="pair", id="found"),
        ONE_SIZE.card(),
        TRADE.card(),
        COSTS.card(),
        SIZING.card(SIZING_BUTTON.slot()),
    ]
    return [html.Div(cards, id="design")]


SCREEN = Screen(
    name="design",
    cards=_cards,
    panels=[
        CONDITIONS,
        ANSWER,
        SIZING_BUTTON,
        Panel("design", _state, "data-search", needs_results=False),
        Panel("design", lambda study: study.view.design_for, "data-for", needs_results=False),
        Panel("design_beams", lambda study: str(max(study.scenario.cell_count, 3)), "placeholder", needs_results=False),
        Panel("max_size_m", _size_placeholder, "placeholder", needs_results=False),
    ],
    charts=[MAPS, ONE_SIZE, TRADE, COSTS, SIZING],
    controls=REQUIREMENT_KEYS,
    slide=slides.design_tab_slide,
    also_reads=lambda study: {*fields_in_use(study.scenario.alone(OPTIMISED.name)), *TAPERED.fields},
)
TAB = Tab(name="design", screens=[SCREEN])

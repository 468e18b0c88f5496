"""The Design tab: from a few requirements to the best design found."""

from dash import Dash, Input, State, html
from dash.development.base_component import Component
from markupsafe import Markup

from engine import Design, DesignSearch, InputError
from engine.design.requirements import Requirements, size_limit_wavelengths
from engine.inputs.candidates import MOST_CANDIDATES

from ..figures import design as figures
from ..figures import sizing
from ..figures.style import Json
from ..state.designing import adopting, can_keep_the_old, requirements_of, searched
from ..state.document import SPECS
from ..state.messages import in_labels
from ..state.request import Request
from ..state.study import Study
from ..state.view import REQUIREMENT_KEYS
from ..text import design as text
from ..text import words
from ..text.markup import edit_button, header_row, join, row, table, tag
from ..text.naming import metres
from ..widgets.controls import Controls, step_button
from ..widgets.drawing import Screen
from ..widgets.panels import Chart, Html, Panel
from ..widgets.wiring import click_stores, listen_to, on_click
from .adoption import adopt, with_built_in_designs


def _state(study: Study) -> str:
    """Which of the cards show."""
    state = searched(study)
    return "idle" if not state else "answered" if state.found and state.found.best and not state.pending else "open"


def _present_size(study: Study) -> str:
    if study.view.design_for == "users":
        return "any"
    asked = Requirements(beams=3, antenna=study.view.design_antenna)
    return metres(study.scenario, size_limit_wavelengths(study.scenario, asked)).removesuffix(" m")


def _conditions(study: Study) -> Markup:
    try:
        requirements_of(study)
    except InputError as error:
        if study.view.search != "off":
            return tag("p.error", in_labels(str(error)), role="alert")
    return tag("p.note", _INTRODUCTION * (study.view.search == "off"), text.conditions(study.scenario))


def _runners_up(study: Study, designs: list[Design], current: Design) -> Markup:
    def line(design: Design, style: str) -> Markup:
        cells = text.cells_words(design.scenario).removeprefix("rings of ")
        figures = design.beams, metres(design.scenario, design.size_wavelengths), f"{design.users_total:,}"
        take = edit_button("Adopt", "", **adopting(study, design, current))
        name = join([cells, tag("small", text.settings_words(design))])
        return row(name, *figures, words.outage(design.worst_place_outage), take, style=style)

    head = header_row(
        "The best and the runners-up", "Beams", "Size", "Users", "Worst place", tag("span.unseen", "Action")
    )
    return table([head], (line(each, ".strong" * (not place)) for place, each in enumerate(designs)))


def _adopt_buttons(study: Study, found: DesignSearch, current: Design) -> Markup | None:
    offers = {"Adopt": found.best}
    if not found.best:
        offers = {"Adopt the nearest": found.nearest, "Adopt the one without the limit": found.eased}
    labels = dict[Design, str]()
    for label, design in offers.items():
        if design and design.users_total and (found.best or design != current):
            labels.setdefault(design, label)
    buttons = [edit_button(label, "", **adopting(study, design, current)) for design, label in labels.items()]
    kept = "To compare, present or export it. Your present design stays." if can_keep_the_old(study) else _NO_ROOM
    return tag("p.adopt", *buttons, tag("span.note", kept), id="adopt") if buttons else None


def _answer(study: Study) -> Markup:
    if not (state := searched(study)):
        return Markup()
    if not (found := state.found) or not found.current:
        return tag("p.finding", "Searching…")
    shortfall = [] if state.pending else text.shortfall(study.scenario, state.asked, found)
    parts = [
        tag("p.finding", text.finding(state.asked, found, is_final=not state.pending), id="answer-sentence"),
        *(tag("p", sentence) for sentence in (*shortfall, text.gain(found))),
        tag("p.caution", text.cliff(found)),
        _adopt_buttons(study, found, found.current),
    ]
    if found.best and not state.pending:
        parts.append(_runners_up(study, [found.best, *found.runners_up], found.current))
    mirror = text.MIRROR_CAVEAT * bool(found.current.scenario.outside_load)
    return join([*parts, tag("p.note", f"{words.counted(found.tried, 'designs')} tried. {mirror}")])


def _maps_note(study: Study) -> str:
    if state := searched(study):
        state.finished()  # while it is not, the page asks again
    return ""


def _maps_key(study: Study) -> str:
    """On the page, the card beside the maps says this."""
    if not (state := searched(study)):
        return "No search has been run."
    found = state.finished()
    mirror = text.MIRROR_CAVEAT * bool(found.current and found.current.scenario.outside_load)
    parts = text.answer(study.scenario, state.asked, found), text.gain(found), text.cliff(found)
    return " ".join(filter(None, [*parts, text.conditions(study.scenario), mirror]))


def _sizing_button(study: Study) -> str:
    if study.view.sizing == "off":
        return edit_button("Run the sweep", "", sizing="tapered")
    arrays = edit_button("Add the arrays", "Shapes and optimises each size, which takes a minute or two", sizing="all")
    return arrays if study.view.sizing != "all" else edit_button("Drop the arrays", "", sizing="tapered")


_INTRODUCTION = "Finds the cells and the antenna for the orbit, link and surroundings in the controls. "
_NO_ROOM = f"With up to {MOST_CANDIDATES} candidates, there is no room to keep your present design. Back undoes it."
MAPS = Chart(
    "design-maps", lambda _: "Outage of the design found", figures.answer_maps, "designs", _maps_note, _maps_key,
    subjects=figures.mapped_columns, stop={"search": "off"}, applies=lambda study: bool(searched(study)),
)  # fmt: skip
COSTS = Chart(
    "costs", lambda _: "What each requirement costs", figures.cost_curves, "costs", figures.costs_words,
    subjects=lambda study: figures.mapped_columns(study)[:1], stop={"search": "answer"},
    applies=lambda study: bool(figures.priced(study)),
)  # fmt: skip
SIZING = Chart(
    "sizing", sizing.sizing_heading, sizing.against_beams, "sizing",
    sizing.sizing_words, subjects=with_built_in_designs, stop={"sizing": "off"},
)  # fmt: skip
CONDITIONS = Html("conditions", _conditions, needs_results=False)
ANSWER = Html("answer", _answer, needs_results=False)
SIZING_BUTTON = Html("sizing-button", _sizing_button)
SCREEN = Screen(
    "design",
    [
        CONDITIONS,
        ANSWER,
        SIZING_BUTTON,
        Panel("design", _state, "data-search", needs_results=False),
        Panel("design", lambda study: study.view.design_for, "data-for", needs_results=False),
        Panel("design_beams", lambda study: str(max(study.scenario.cell_count, 3)), "placeholder", needs_results=False),
        Panel("max_size_m", _present_size, "placeholder", needs_results=False),
    ],
    [MAPS, COSTS, SIZING],
)


def _asked(controls: Controls, name: str, is_choice: bool = False, **more: str) -> html.Div:
    spec = SPECS[name]
    label = html.Span(spec.title) if is_choice else html.Label(spec.title, htmlFor=name, title=spec.help)
    control = controls.segments(name) if is_choice else controls.box(name, **more)
    return html.Div([label, control], className=f"asked {name}")


def layout(controls: Controls) -> list[Component]:
    fields = [
        _asked(controls, "design_for", is_choice=True),
        _asked(controls, "total_needed", placeholder="such as 20,000"),
        _asked(controls, "design_beams"),
        _asked(controls, "design_antenna", is_choice=True),
        _asked(controls, "max_size_m"),
        _asked(controls, "worst_place"),
        step_button("Find the design", {"search": "on"}, style="primary"),
    ]
    errors = [controls.error(name) for name in REQUIREMENT_KEYS]
    cards = [
        html.Section([html.Div(fields, className="requirements"), *errors, CONDITIONS.slot()], className="card"),
        html.Div([html.Section(ANSWER.slot(), className="card"), MAPS.card()], className="pair", id="found"),
        COSTS.card(),
        SIZING.card(SIZING_BUTTON.slot()),
    ]
    return [*SCREEN.fixtures(), html.Div(cards, id="design"), *click_stores(COSTS, SIZING)]


def connect(app: Dash) -> None:
    listen_to(app, REQUIREMENT_KEYS)
    for chart in (COSTS, SIZING):
        on_click(app, chart, adopt)

    @app.callback(output=SCREEN.outputs, inputs=[Input("request", "data"), State("design-reply", "data")])
    def draw(request: Json, last_reply: Json | None) -> Json:
        return SCREEN.drawn(Request.model_validate(request), last_reply)

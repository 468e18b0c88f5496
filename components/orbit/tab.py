"""The Orbit tab: the satellite in its constellation."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial

from dash import Dash, Input, State, html
from dash.development.base_component import Component
from markupsafe import Markup

from engine.inputs.scenario import WALKER_FIELDS
from engine.inputs.walker import KEY, PUBLISHED_ORBITS
from engine.orbit.constellation import constellation_of

from ..design.requirement import requirement_banner
from ..kit.figures.style import Json
from ..kit.state.columns import Column
from ..kit.state.document import SPECS
from ..kit.state.request import Request
from ..kit.state.study import Study
from ..kit.text.markup import edit_button, join, tag
from ..kit.text.naming import shortened
from ..kit.widgets.controls import Controls, browser_button, step_button
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Chart, Html, Panel
from ..kit.widgets.wiring import click_stores, listen_to, on_click
from . import earth_maps, figures
from . import sentences as text
from . import slide as slides
from .state import InOrbit, is_running, obstacle

_STOP = {"orbit_study": "off"}
_USE_FIELDS = ("served_latitude_deg", "pointing_error_deg", "diversity")
_PLACE_KEYS = ("latitude_deg", "longitude_deg")


def _placeholder(name: str, study: Study) -> str:
    """Returns the value that an empty box stands for."""
    if obstacle(study):
        return ""
    found = constellation_of(study.scenario)
    return found.notation if name == KEY else f"{asdict(found)[name]:.5g}"


def origin(study: Study) -> Markup:
    """Returns where the constellation comes from and what the study changes, or why there is none."""
    if error := obstacle(study):
        return tag("p.error", str(error), role="alert")
    return tag("p.note", f"{text.origin(study.scenario)} {text.conditions(study.scenario)}")


def finding(study: Study) -> Markup:
    """Returns the sentence, the warnings and the table of designs, for the page and the reports."""
    orbit = InOrbit(study)
    return join(
        [
            tag("p.finding", text.headline(orbit), id="orbit-sentence"),
            tag("p", text.explanation(orbit)),
            *(tag("p.caution", warning) for warning in text.warnings(orbit)),
            text.results_table(orbit, orbit.ranked),
        ]
    )


def _answer(study: Study) -> Markup:
    if obstacle(study):
        return Markup()
    if not is_running(study):
        return tag("p.finding", "The study is stopped. ", edit_button("Run it", "", orbit_study="on"))
    return finding(study)


def _design_buttons(study: Study) -> Markup:
    if not is_running(study) or len((orbit := InOrbit(study)).columns) < 2:
        return Markup()

    most_letters = 28 if len(orbit.columns) == 2 else 16

    def button(column: Column) -> Markup:
        edits, is_chosen = f'{{"orbit_design": "{column.key}"}}', str(column == orbit.featured).lower()
        return tag(
            "button", shortened(column.name, most_letters), type="button", data_edits=edits, aria_pressed=is_chosen
        )

    return tag("div.chooser", *map(button, orbit.columns), role="group", aria_label="Design on the map")


def _while_running(words: Callable[[Study], str]) -> Callable[[Study], str]:
    return lambda study: words(study) if is_running(study) else ""


def _columns(study: Study) -> list[Column]:
    return InOrbit(study).columns if is_running(study) else []


def _featured(study: Study) -> list[Column]:
    return [InOrbit(study).featured] if is_running(study) else []


CAPACITY = Chart(
    "orbit-capacity", lambda _: "Capacity against latitude", figures.capacity_by_latitude, "orbit",
    _while_running(lambda study: text.variants_words(InOrbit(study))),
    subjects=_columns, basis=slides.capacity_basis, stop=_STOP, applies=is_running,
)  # fmt: skip
MAPS = Chart(
    "orbit-maps", earth_maps.maps_heading, earth_maps.earth_maps, "contours", earth_maps.maps_words,
    subjects=_featured, basis=slides.map_basis, stop=_STOP, applies=is_running,
)  # fmt: skip
COVERAGE = Chart(
    "orbit-coverage", lambda _: "Coverage against latitude", figures.coverage_by_latitude, "coverage",
    _while_running(lambda study: text.coverage_words(study.scenario)),
    subjects=lambda study: _columns(study)[:1], basis=slides.coverage_basis, stop=_STOP, applies=is_running,
)  # fmt: skip
REQUIREMENT = Html("orbit-requirement", requirement_banner, needs_results=False, can_wait=True)
ORIGIN = Html("orbit-origin", origin, needs_results=False)
ANSWER = Html("orbit-answer", _answer, stop=_STOP)
DESIGNS = Html("orbit-designs", _design_buttons)
SCREEN = Screen(
    "orbit",
    [
        REQUIREMENT,
        ORIGIN,
        ANSWER,
        DESIGNS,
        *(
            Panel(name, partial(_placeholder, name), "placeholder", needs_results=False)
            for name in (KEY, *WALKER_FIELDS)
        ),
    ],
    [CAPACITY, MAPS, COVERAGE],
)


def _form(controls: Controls) -> html.Section:
    orbits = [
        step_button("Proposal", {KEY: ""}, "The smallest polar constellation for the footprint"),
        *(
            step_button(name.title(), {KEY: name}, "Its orbit, altitude and elevation; not its antenna or link")
            for name in PUBLISHED_ORBITS
        ),
    ]
    fields = [
        html.Div([html.Span("Orbit"), html.Div(orbits, className="tools")], className="asked"),
        *(controls.asked(name) for name in (KEY, *WALKER_FIELDS)),
    ]
    rows = [html.Div(fields, className="requirements")]
    rows.append(html.Div([*(controls.asked(name) for name in _USE_FIELDS), ORIGIN.slot()], className="requirements"))
    return html.Section([*rows, *map(controls.error, (KEY, *WALKER_FIELDS, *_USE_FIELDS))], className="card")


def _map_tools(controls: Controls) -> list[Component]:
    boxes = [
        html.Div(
            [html.Label(SPECS[name].title, htmlFor=name), controls.box(name), controls.error(name)],
            className="inline-field",
        )
        for name in _PLACE_KEYS
    ]
    files = [
        browser_button(label, "Every beam's contours, from −2 to −10 dB", download=f"contours.{label.lower()}")
        for label in ("GeoJSON", "KML")
    ]
    return [DESIGNS.slot(), *boxes, html.Div(files, className="downloads")]


def layout(controls: Controls) -> list[Component]:
    cards = [_form(controls), ANSWER.slot("card"), CAPACITY.card(), MAPS.card(*_map_tools(controls)), COVERAGE.card()]
    return [*SCREEN.fixtures(), REQUIREMENT.slot(), html.Div(cards, id="orbit-tab"), *click_stores(MAPS)]


def connect(app: Dash) -> None:
    listen_to(app, [KEY, *_PLACE_KEYS])  # the sidebar listens to all of the scenario's own fields
    on_click(app, MAPS, earth_maps.clicked_place)

    @app.callback(output=SCREEN.outputs, inputs=[Input("request", "data"), State("orbit-reply", "data")])
    def draw(request: Json, last_reply: Json | None) -> Json:
        return SCREEN.drawn(Request.model_validate(request), last_reply)

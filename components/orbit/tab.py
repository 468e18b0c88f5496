"""The Orbit tab: the satellite in its constellation."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from engine.inputs.scenario import WALKER_FIELDS
from engine.inputs.walker import KEY, PUBLISHED_ORBITS
from engine.orbit.constellation import constellation_of

from ..kit.state.columns import Column
from ..kit.state.document import SPECS
from ..kit.state.study import Study
from ..kit.text.markup import edit_button, join, tag
from ..kit.text.naming import shortened
from ..kit.widgets.controls import Controls, browser_button, step_button
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Chart, Html, Panel
from ..kit.widgets.tab import Chapter, Tab
from . import earth_maps, figures, sheets
from . import sentences as text
from . import slide as slides
from .contour_files import as_geojson, as_kml, mapped_contours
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
    id="orbit-capacity",
    heading=lambda _: "Capacity against latitude",
    figure=figures.capacity_by_latitude,
    sheet=sheets.CAPACITY,
    note=_while_running(lambda study: text.variants_words(InOrbit(study))),
    subjects=_columns,
    basis=slides.capacity_basis,
    stop=_STOP,
    applies=is_running,
)
MAPS = Chart(
    id="orbit-maps",
    heading=earth_maps.maps_heading,
    figure=earth_maps.earth_maps,
    sheet=sheets.CONTOURS,
    note=earth_maps.maps_words,
    subjects=_featured,
    basis=slides.map_basis,
    stop=_STOP,
    applies=is_running,
    on_click=earth_maps.clicked_place,
    report_heights_px=(300, 300),
)
COVERAGE = Chart(
    id="orbit-coverage",
    heading=lambda _: "Coverage against latitude",
    figure=figures.coverage_by_latitude,
    sheet=sheets.COVERAGE,
    note=_while_running(lambda study: text.coverage_words(study.scenario)),
    subjects=lambda study: _columns(study)[:1],
    basis=slides.coverage_basis,
    stop=_STOP,
    applies=is_running,
)
ORIGIN = Html("orbit-origin", origin, needs_results=False)
ANSWER = Html("orbit-answer", _answer, stop=_STOP)
DESIGNS = Html("orbit-designs", _design_buttons)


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


def _cards(controls: Controls) -> list[Component]:
    cards = [_form(controls), ANSWER.slot("card"), CAPACITY.card(), MAPS.card(*_map_tools(controls)), COVERAGE.card()]
    return [html.Div(cards, id="orbit-tab")]


SCREEN = Screen(
    name="orbit",
    cards=_cards,
    panels=[
        ORIGIN,
        ANSWER,
        DESIGNS,
        *(
            Panel(name, partial(_placeholder, name), "placeholder", needs_results=False)
            for name in (KEY, *WALKER_FIELDS)
        ),
    ],
    charts=[CAPACITY, MAPS, COVERAGE],
    controls=[KEY, *WALKER_FIELDS, *_USE_FIELDS, *_PLACE_KEYS],
    slide=slides.orbit_slide,
    also_reads=lambda _: ["outside_load"],  # for the single satellite beside each design
)
TAB = Tab(
    name="orbit",
    screens=[SCREEN],
    files={
        "contours.geojson": lambda study: as_geojson(mapped_contours(study)),
        "contours.kml": lambda study: as_kml(mapped_contours(study)),
    },
    chapter=Chapter(
        heading="In the constellation",
        finding=lambda study: join([finding(study), origin(study)]),
        is_wanted=is_running,
    ),
)

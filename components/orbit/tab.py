"""The Orbit tab: the satellite in its constellation."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import TypeVar

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from engine.inputs.field_lists import WALKER_FIELDS
from engine.inputs.walker import KEY, PUBLISHED_ORBITS
from engine.orbit.constellation import constellation_of
from engine.orbit.zone import served_zone

from ..kit.figures.style import Json, Look, blank
from ..kit.state.columns import Column
from ..kit.state.document import SPECS
from ..kit.state.study import Study
from ..kit.text.chooser import design_buttons
from ..kit.text.markup import edit_button, join, tag
from ..kit.widgets.assumed import own_values
from ..kit.widgets.controls import Controls, browser_button, step_button
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Chart, Html, Panel
from ..kit.widgets.tab import Chapter, Tab
from . import earth_maps, figures, search_words, sheets
from . import sentences as text
from . import slide as slides
from .choosing import Chooser
from .contour_files import as_geojson, as_kml, mapped_contours
from .state import InOrbit, is_running, obstacle
from .tables import capacity_curves, coverage_table, ground_map

T = TypeVar("T")
_STOP = {"orbit_study": "off"}
_USE_FIELDS = ("served_latitude_deg", "pointing_error_deg", "diversity")
_PLACE_KEYS = ("latitude_deg", "longitude_deg")


def _placeholder(name: str, study: Study) -> str:
    """Returns the value that an empty box stands for."""
    return "" if obstacle(study) else f"{asdict(constellation_of(study.scenario))[name]:.5g}"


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


def _saving(study: Study) -> Markup | None:
    saving = search_words.saving(study.scenario, served_zone(study.scenario))
    return tag("p.note", saving) if saving else None


def _answer(study: Study) -> Markup:
    if obstacle(study):
        return Markup()
    if not is_running(study):
        return tag("p.finding", "The study is stopped. ", edit_button("Run it", "", orbit_study="on"))
    link = edit_button("See it where people live", "The Market tab", tab="market")
    return join([finding(study), tag("p.note", "Traffic here is even over land and sea. ", link)])


def _variants_button(orbit: InOrbit) -> Markup:
    hint = "Each takes as long as the design itself"
    return (
        Markup() if orbit.has_variants else edit_button("Add diversity and pointing error", hint, orbit_variants="on")
    )


def _words(content: Callable[[InOrbit], str], otherwise: str = "") -> Callable[[Study], str]:
    return lambda study: content(InOrbit(study)) if is_running(study) else otherwise


def _figure(table: Callable[[InOrbit], T], figure: Callable[[T, Look], Json]) -> Callable[[Study, Look], Json]:
    return lambda study, look: figure(table(InOrbit(study)), look) if is_running(study) else blank(look)


def _columns(study: Study) -> list[Column]:
    return InOrbit(study).columns if is_running(study) else []


def _featured(study: Study) -> list[Column]:
    return [InOrbit(study).featured] if is_running(study) else []


CAPACITY = Chart(
    id="orbit-capacity",
    heading=lambda _: "Capacity against latitude",
    figure=_figure(capacity_curves, figures.capacity_figure),
    sheet=sheets.CAPACITY,
    note=_words(text.variants_words),
    subjects=_columns,
    basis=slides.capacity_basis,
    stop=_STOP,
    applies=is_running,
)
MAPS = Chart(
    id="orbit-maps",
    heading=_words(text.maps_heading, otherwise="On the Earth"),
    figure=_figure(ground_map, earth_maps.earth_maps),
    sheet=sheets.CONTOURS,
    note=_words(text.maps_words),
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
    figure=_figure(lambda orbit: coverage_table(orbit.scenario), figures.coverage_figure),
    sheet=sheets.COVERAGE,
    note=_words(lambda orbit: text.coverage_words(orbit.scenario)),
    subjects=lambda study: _columns(study)[:1],
    basis=slides.coverage_basis,
    stop=_STOP,
    applies=is_running,
)
CHOOSER = Chooser(name="orbit", zone=lambda study: served_zone(study.scenario), is_running=is_running)
ORIGIN = Html("orbit-origin", origin, needs_results=False)
ANSWER = Html("orbit-answer", _answer, stop=_STOP)
DESIGNS = Html("orbit-designs", _words(lambda orbit: design_buttons(orbit.columns, orbit.featured)))
VARIANTS = Html("orbit-variants", _words(_variants_button))


def _form(controls: Controls) -> html.Section:
    orbits = [
        step_button("Proposal", {KEY: ""}, "The smallest polar constellation for the footprint"),
        *(
            step_button(name.title(), {KEY: name}, "Its orbit, altitude and elevation; not its antenna or link")
            for name in PUBLISHED_ORBITS
        ),
    ]
    presets = html.Div([html.Span("Or start from"), html.Div(orbits, className="tools")], className="asked")
    boxes: list[Component] = [controls.asked(name) for name in (*WALKER_FIELDS, *_USE_FIELDS)]
    rows = [[*CHOOSER.fields(controls), presets], boxes]
    notes = [*map(controls.error, (*WALKER_FIELDS, *_USE_FIELDS)), ORIGIN.slot(), *CHOOSER.notes(controls)]
    parts = [*(html.Div(each, className="requirements") for each in rows), *notes]
    return html.Section(parts, id="orbit-form", className="card")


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
    hint = html.P("Click a map to move the satellite.", className="note")
    cards = [_form(controls), CHOOSER.card(controls), ANSWER.slot("card"), CAPACITY.card(VARIANTS.slot())]
    cards += [CHOOSER.waits.card(), MAPS.card(*_map_tools(controls), below=hint), COVERAGE.card()]
    return [html.Div(cards, id="orbit-tab")]


SCREEN = Screen(
    name="orbit",
    cards=_cards,
    panels=[
        ORIGIN,
        ANSWER,
        DESIGNS,
        VARIANTS,
        *CHOOSER.panels,
        own_values("orbit-form", CHOOSER.controls),
        *(
            Panel(id=name, content=partial(_placeholder, name), prop="placeholder", needs_results=False)
            for name in WALKER_FIELDS
        ),
    ],
    charts=[CAPACITY, CHOOSER.waits, MAPS, COVERAGE],
    controls=[*CHOOSER.controls, *WALKER_FIELDS, *_USE_FIELDS, *_PLACE_KEYS],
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
        finding=lambda study: join([finding(study), origin(study), _saving(study)]),
        is_wanted=is_running,
    ),
)

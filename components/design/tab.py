"""The Design tab: from a few requirements to the best design found."""

import json

from dash import html
from dash.development.base_component import Component

from engine.design.goal import KIND_OF
from engine.inputs.field_lists import PRICE_FIELDS

from ..kit.slides.content import Slide
from ..kit.slides.plotting import slide_figure
from ..kit.state.study import Study
from ..kit.text.markup import edit_button
from ..kit.widgets.controls import Controls
from ..kit.widgets.drawing import Screen
from ..kit.widgets.panels import Html
from ..kit.widgets.tab import Tab
from . import form, sheets, sizing
from .answer import alternatives, answer
from .charts import COSTS, MAPS, ONE_SIZE, PRICES, SIZING, TRADE
from .slide import design_tab_slide


def _sizing_button(study: Study) -> str:
    if study.view.sizing == "off":
        return edit_button("Run the sweep", "", sizing="tapered")
    if study.view.sizing == "all":
        return edit_button("Drop the arrays", "", sizing="tapered")
    return edit_button("Add the arrays", "Shapes and optimises each size, which takes a minute or two", sizing="all")


def _also_reads(study: Study) -> set[str]:
    """Returns the fields of the designs that are sought or swept, ticked or not, and those that size and price them.

    The frame asks this, so it must start no search.
    """
    view = study.view
    designs = {
        KIND_OF["tapered" if view.seeks_system else view.design_antenna].name,
        *sizing.SWEPT_DESIGNS[view.sizing],
    }
    names = {name for design in designs for name in study.model.reads(study.scenario.alone(design))}
    return names | {"frequency_ghz", *(PRICE_FIELDS if view.seeks_system else ())}


def _slide(study: Study) -> Slide | None:
    """Returns the slide of the answer, or before there is one that of the sweep."""
    return design_tab_slide(study) or (SIZING.slide(study) if sizing.sized_designs(study) else None)


ANSWER = Html("answer", answer, needs_results=False)
ALTERNATIVES = Html("alternatives", alternatives, needs_results=False)
SIZING_BUTTON = Html("sizing-button", _sizing_button)


def _cards(controls: Controls) -> list[Component]:
    found = [ANSWER.slot("card"), PRICES.card(), MAPS.card(), ALTERNATIVES.slot("card")]
    cards = [
        form.form(controls),
        form.INVITATION.slot("card invitation"),
        html.Div(found, id="found"),
        ONE_SIZE.card(),
        COSTS.card(),
        SIZING.card(SIZING_BUTTON.slot()),
    ]
    return [html.Div(cards, id="design")]


SCREEN = Screen(
    name="design",
    cards=_cards,
    panels=[*form.PANELS, ANSWER, ALTERNATIVES, SIZING_BUTTON],
    charts=[MAPS, PRICES, ONE_SIZE, COSTS, SIZING],
    controls=form.CONTROLS,
    slide=_slide,
    also_reads=_also_reads,
)
TAB = Tab(
    name="design",
    screens=[SCREEN],
    sheets=[sheets.FOUND, sheets.SYSTEM_TRADE],
    files={f"{TRADE.id}.figure": lambda study: json.dumps(slide_figure(TRADE.slide(study))).encode()},
)

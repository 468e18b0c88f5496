"""The sweep over the number of beams, with its buttons and its box, for a tab to mount."""

from dash import Dash, html

from ..figures import sizing
from ..state.study import Study
from ..text.markup import edit_button, join
from ..widgets.controls import Controls
from ..widgets.panels import Chart, Html
from ..widgets.wiring import listen_to, on_click
from .adoption import adopt, with_built_in_designs


def _buttons(study: Study) -> str:
    if study.view.sizing == "off":
        return edit_button("Run the sweep", "", sizing="tapered")
    arrays = edit_button("Add the arrays", "Shapes and optimises each size, which takes a minute or two", sizing="all")
    size = None if sizing.sizes_so_far(study).pending else sizing.smallest(study)
    take = size and edit_button(f"Adopt {size.beams} beams", "", **sizing.size_edits(size))
    return join([take, arrays if study.view.sizing != "all" else edit_button("Drop the arrays", "", sizing="tapered")])


SIZING = Chart(
    "sizing", lambda _: "Users in total against the number of beams", sizing.against_beams, "sizing",
    sizing.sizing_words, subjects=with_built_in_designs, stop={"sizing": "off"},
)  # fmt: skip
SIZING_BUTTONS = Html("sizing-buttons", _buttons)


def card(controls: Controls) -> html.Section:
    """Its tab's screen must hold `SIZING` and `SIZING_BUTTONS`, and its layout `click_stores(SIZING)`."""
    return SIZING.card(controls.needed("total_needed", "users in total"), SIZING_BUTTONS.slot())


def connect(app: Dash) -> None:
    listen_to(app, ["total_needed"])
    on_click(app, SIZING, adopt)

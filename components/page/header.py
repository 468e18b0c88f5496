"""The bar along the top: tabs, title, presets and the ways to share."""

from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from engine.inputs.presets import PRESETS
from engine.study_file import imports_in

from ..compare.channel_words import CALIBRATION_VIEW
from ..kit.state.document import PIN, SPECS
from ..kit.state.study import Study
from ..kit.state.view import ALL_BEAMS
from ..kit.text.markup import join, tag
from ..kit.widgets.controls import Controls, aria, browser_button, step_button
from ..kit.widgets.panels import Html, Panel
from ..kit.widgets.wiring import listen_to
from .sidebar import edits_to

_SHEET_LABELS = {
    "results": "Results and worst-case locations",
    "outage": "Outage curves",
    "sinr": "C/I and SINR, one user per channel",
    "beams": "Per-beam table",
    "datasheet": "Datasheet",
    "budget": "Link budget",
    "weights": "Array weights",
}


def _preset(study: Study) -> str:
    """Returns the name of the scenario as the open tab studies it, apart from what its model always sets."""
    for preset in PRESETS.values():
        departures = study.prepared.scenario.differences(preset.scenario).keys() - study.model.fixed.keys()
        if departures.isdisjoint(preset.fields):
            return preset.label
    return "Custom scenario"


def _exports(study: Study) -> str:
    def item(label: str, note: str, **data: str) -> str:
        return tag("button", label, type="button", data_note=note, **data)

    sheets = [item(label, "CSV", data_download=f"{name}.csv") for name, label in _SHEET_LABELS.items()]
    for each in study.listed:
        sheets.append(item(f"Gain grid, {each.name}", "CSV", data_download=f"gain-{each.key}.csv"))
        sheets.append(item(f"STK patterns, {each.name}", "ZIP", data_download=f"stk-{each.key}.zip"))
    saving = [
        item("Save scenario", "A JSON file with every parameter, and the baseline.", data_download="scenario.json")
    ]
    if imports_in(study.document.address):  # by this item, Copy link knows that the link needs this server
        saving = [
            item(
                "Save study",
                "One file with the scenario and its imports. It opens anywhere.",
                data_download="study.beamcap",
            ),
            item(
                "Save scenario",
                "JSON without the imports, so it opens only on this server.",
                data_download="scenario.json",
            ),
        ]
    return join(
        [
            item("Report", "A few pages, as one HTML file that prints.", data_download="short-report.html"),
            item("Full report", "With every tab, each beam and the scenario file.", data_download="report.html"),
            item("Slide", "This tab's Present view, as a PNG.", data_picture="slide.png"),
            item("PowerPoint slide", "The same, with text and tables that you can edit.", data_action="savePowerPoint"),
            tag("div.rule"),
            *saving,
            item("Open scenario…", "Or a study. You can also drop the file on the page.", data_action="openScenario"),
            tag("div.rule"),
            tag("div.sheets", *sheets),
        ]
    )


EXPORTS = Html("exports", _exports)
PANELS = [Panel("preset", _preset), EXPORTS]


def _menu(summary: html.Summary, items: Component) -> html.Details:
    return html.Details([summary, items], className="menu")


def layout(controls: Controls) -> html.Header:
    presets = []
    for preset in PRESETS.values():
        note: dict[str, Any] = {"data-note": preset.note}
        view = CALIBRATION_VIEW if preset.is_calibration else {"inner": ALL_BEAMS, "curves": "outage"}
        presets.append(step_button(preset.label, edits_to(preset.scenario, preset.fields) | view, **note))
    title = [
        html.Label(SPECS["title"].label, htmlFor="title", className="unseen"),
        controls.box("title", placeholder="Add a title"),
        controls.error("title"),
    ]
    actions = [
        _menu(html.Summary("Preset", id="preset", title="Presets"), html.Div(presets, className="items")),
        step_button("Pin", {PIN: True}, "Keep this scenario as a baseline to compare with"),
        browser_button("Copy link", "The link restores all that you see", action="copyLink"),
        _menu(html.Summary("Export"), EXPORTS.slot("items")),
        step_button("Present", {"present": "on"}, "Fill the screen; Esc returns", "primary"),
    ]
    return html.Header(
        [
            html.H1("beamcap"),
            html.Nav(controls.segments("tab"), **aria(label="Tabs")),
            html.Div(title, className="title"),
            html.Div(actions, className="actions"),
        ]
    )


def connect(app: Dash) -> None:
    listen_to(app, ["tab", "title"])

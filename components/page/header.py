"""The bar along the top: tabs, title, presets and the ways to share."""

from dash import html
from dash.development.base_component import Component

from engine.inputs.presets import PRESETS

from ..exports.spreadsheets import SHEETS
from ..state.document import SPECS
from ..state.study import Study
from ..text.markup import join, tag
from ..widgets.controls import aria, box, button, error_slot, segments
from ..widgets.panels import Panels
from .sidebar import edits_to


def _menu(summary: html.Summary, *items: Component) -> html.Details:
    return html.Details([summary, html.Div(list(items), className="items")], className="menu")


def _item(label: str, note: str, **data: str) -> html.Button:
    item = button("", **data)
    item.children = [label, html.Small(note)]
    return item


def layout() -> html.Header:
    presets = [_item(each.label, each.note, edits=edits_to(each.scenario)) for each in PRESETS.values()]
    exports = _menu(
        html.Summary("Export"),
        _item("Report", "One HTML file with all three tabs, ready to print.", download="report.html"),
        _item("Short report", "The comparison alone.", download="short-report.html"),
        _item("Slide", "The Present view as a PNG.", picture="comparison.png"),
        html.Hr(),
        _item("Save scenario", "A JSON file with every parameter.", download="scenario.json"),
        _item("Open scenario…", "Or drop the file on the page.", action="openScenario"),
        html.Hr(),
        html.Div(id="sheets", className="sheets"),
    )
    title = [
        html.Label(SPECS["title"].label, htmlFor="title", className="unseen"),
        box("title", placeholder="Add a title"),
    ]
    return html.Header(
        [
            html.H1("beamcap"),
            html.Nav(segments("tab"), **aria(label="Tabs")),
            html.Div([*title, error_slot("title")], className="title"),
            html.Div(
                [
                    _menu(html.Summary("Preset", id="preset", title="Presets"), *presets),
                    button(
                        "Pin",
                        "Keep this scenario as a baseline to compare with",
                        action="pin",
                    ),
                    button("Copy link", "The link restores all that you see", action="copyLink"),
                    exports,
                    button("Present", "Fill the screen; Esc returns", "primary", edits='{"present": "on"}'),
                ],
                className="actions",
            ),
        ]
    )


def _preset(study: Study) -> str:
    for preset in PRESETS.values():
        if not study.scenario.differences(preset.scenario).keys() - {"designs", "pattern"}:
            return preset.label
    return "Custom scenario"


def _sheets(study: Study) -> str:
    names = ["outage", "beams", "weights", *(f"gain-{design}" for design in study.scenario.designs)]
    return join(
        tag("button", SHEETS[name].label, tag("small", "CSV"), type="button", data_download=f"{name}.csv")
        for name in names
    )


PANELS: Panels = {"preset": _preset, "sheets": _sheets}

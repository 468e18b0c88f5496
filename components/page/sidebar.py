"""The scenario's controls: four sliders, the designs, then every other field in its group."""

import json
from collections.abc import Iterable
from functools import partial
from typing import cast

from dash import dcc, html

from engine import Scenario
from engine.antennas.tapered import useful_apertures_wavelengths
from engine.inputs.fields import Number
from engine.inputs.scenario import DESIGN_LABELS

from ..state.study import Study
from ..text import words
from ..text.markup import join, tag
from ..widgets.controls import aria, button, error_slot, field_row, shown, slider_row
from ..widgets.panels import Panels, Props

_SPECS, _DEFAULT = Scenario.specs(), Scenario()
SLIDERS = [name for name, spec in _SPECS.items() if isinstance(spec, Number) and spec.step]
GROUPS = {
    group: [name for name, spec in _SPECS.items() if spec.group == group]
    for group in dict.fromkeys(spec.group for spec in _SPECS.values() if spec.group)
}


def edits_to(scenario: Scenario, names: Iterable[str] = ()) -> str:
    """The edits that give `names` their values in `scenario`; by default all but the choice of designs."""
    names = names or [name for name in _SPECS if name not in ("designs", "pattern")]
    return json.dumps({name: shown(name, getattr(scenario, name)) for name in names})


def _designs() -> html.Div:
    options = [
        {"value": design, "label": html.Span(label, className=f"design {design}")}
        for design, label in DESIGN_LABELS.items()
    ]
    checklist = dcc.Checklist(cast(list[str], options), list(_DEFAULT.designs), id="designs")
    return html.Div(
        [html.Div("Designs", className="caption"), checklist, html.Div(id="pattern"), error_slot("designs")],
        className="designs",
        **aria(role="group", label="Designs"),
    )


def _group(index: int, group: str, names: list[str]) -> html.Details:
    summary = html.Summary([group, html.Span(id=f"group-{index}-changed", className="changed")])
    reset = button("Reset this group", style="link", edits=edits_to(_DEFAULT, names))
    return html.Details([summary, *map(field_row, names), reset], className="group")


def layout() -> html.Aside:
    groups = [_group(index, group, names) for index, (group, names) in enumerate(GROUPS.items())]
    reset = button("Reset all parameters", style="link reset", edits=edits_to(_DEFAULT))
    parts = [html.Div([*map(slider_row, SLIDERS), _designs()]), html.Div([*groups, reset], className="groups")]
    return html.Aside(parts, **aria(label="Scenario"))


def _changed(study: Study, names: list[str]) -> str:
    count = len(study.scenario.differences(_DEFAULT).keys() & names)
    return f"{count} changed" if count else ""


def _aperture_range(study: Study) -> Props:
    low, high = useful_apertures_wavelengths(study.scenario)
    return Props(min=low, max=high)


def _pattern(study: Study) -> str:
    def action(label: str, name: str) -> str:
        return tag("button.link", label, type="button", data_action=name)

    if not study.scenario.pattern:
        return action("Import your own antenna…", "choosePattern")
    return join(
        [
            tag("span", study.view.pattern_name),
            action("Import another…", "choosePattern"),
            action("Delete pattern", "deletePattern"),
        ]
    )


PANELS: Panels = {
    "pattern": _pattern,
    "aperture_wavelengths-hint": lambda study: f"{words.aperture_in_metres(study.scenario)}.",
    "aperture_wavelengths-slider": _aperture_range,
}
PANELS |= {f"group-{index}-changed": partial(_changed, names=names) for index, names in enumerate(GROUPS.values())}

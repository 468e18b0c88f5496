"""Controls, built from the fields' declarations. A control's element id is its field's name."""

import json
from collections.abc import Collection, Mapping
from typing import Any, cast

from dash import dcc, html
from dash.development.base_component import Component

from engine.inputs.fields import Choice, Choices, Number, Requirement, Share, Spec, as_text
from engine.inputs.regions import Regions

from ..state.document import SPECS
from ..state.request import Outcome
from ..state.study import Study
from ..text.field_help import field_help

_MOST_SEGMENTS = 4
_MOST_TYPED_CHARACTERS = 1000


def has_slider(spec: Spec) -> bool:
    return isinstance(spec, Number) and spec.step is not None


def control_ids(name: str) -> list[str]:
    return [f"{name}-box", f"{name}-slider"] if has_slider(SPECS[name]) else [name]


def shown(name: str, value: object) -> object:
    """Returns a value in the form that its control holds."""
    if isinstance(SPECS[name], Choices | Regions):
        return list(cast(tuple[str, ...], value))
    is_count = isinstance(SPECS[name], Requirement) and isinstance(value, int)
    return SPECS[name].show(value) if is_count or isinstance(SPECS[name], Share) else as_text(value)


def control_values(outcome: Outcome) -> dict[str, object]:
    """Returns what each control should hold, by element id. A refused value stays in its box."""
    values: dict[str, object] = {}
    for name, value in outcome.document.prepared.values.items():
        first, *slider = control_ids(name)
        if name not in ("pattern", "demand", "candidates") and (
            name not in outcome.refused or isinstance(SPECS[name], Choice)
        ):
            values |= {first: shown(name, value)} | dict.fromkeys(slider, value)
    return values


def aria(**attributes: str) -> dict[str, Any]:
    return {"role" if key == "role" else f"aria-{key}": value for key, value in attributes.items()}


def step_button(label: Any, step: Mapping[str, object], hint: str = "", style: str = "", **more: Any) -> html.Button:
    """Returns a button that sends `step` to the gate. The step travels in its id."""
    element_id = {"step": json.dumps(step), "label": str(label)[:40]}
    return html.Button(label, id=element_id, type="button", title=hint or None, className=style or None, **more)


def browser_button(label: str, hint: str = "", style: str = "", **data: str) -> html.Button:
    """Returns a button that assets/sharing.js handles from `data`, for actions that need the click itself.

    Browsers allow the clipboard, file choosers and downloads only in a click.
    """
    attributes: dict[str, Any] = {f"data-{key}": value for key, value in data.items()}
    return html.Button(label, type="button", title=hint or None, className=style or None, **attributes)


def text_box(element_id: Any, text: str, **more: Any) -> dcc.Input:
    """Returns a box that sends its text on Enter or blur. A number box would clamp or drop bad values unseen."""
    return dcc.Input(
        text, id=element_id, type="text", debounce=True, autoComplete="off", maxLength=_MOST_TYPED_CHARACTERS, **more
    )


def _caption(spec: Spec, target: str) -> html.Label:
    mark = html.Span("assumed", className="assumed", title="The paper leaves this open.")
    return html.Label([spec.title, mark] if spec.assumed else [spec.title], htmlFor=target)


class Controls:
    """Builds controls that start with a page's values, as the open tab's model takes them, and its errors.

    `live` are the fields that the tab reads.
    """

    def __init__(self, outcome: Outcome, live: Collection[str]) -> None:
        self.values, self._refused, self._errors = outcome.document.prepared.values, outcome.refused, outcome.errors
        self._study, self._live = Study(outcome.document), live

    def _text(self, name: str) -> str:
        return as_text(self._refused[name] if name in self._refused else shown(name, self.values[name]))

    def box(self, name: str, **more: Any) -> dcc.Input:
        return text_box(control_ids(name)[0], self._text(name), **more)

    def segments(self, name: str) -> html.Div:
        spec = cast(Choice, SPECS[name])
        options = {as_text(value): label for value, label in spec.options.items()}
        radios = dcc.RadioItems(options, as_text(self.values[name]), id=name, inline=True)
        return html.Div(radios, className="segments", **aria(role="group", label=spec.label))

    def track(self, name: str) -> dcc.Slider:
        spec = cast(Number, SPECS[name]).usual_range
        return dcc.Slider(
            spec.low, spec.high, spec.step, value=cast(float, self.values[name]), id=f"{name}-slider",
            marks=None, updatemode="drag", allow_direct_input=False, className="track",
        )  # fmt: skip

    def error(self, name: str) -> html.Div:
        return html.Div(self._errors.get(name), id={"error": name}, className="error", role="alert")

    def _help(self, name: str) -> html.Div:
        text, style = field_help(self._study, self._live, name)
        return html.Div(text, id={"help": name}, className=style)

    def needed(self, name: str, unit: str) -> html.Div:
        """Returns a requirement's box, inside the sentence “I need … `unit`”."""
        parts = [html.Label("I need", htmlFor=name, title=SPECS[name].label), self.box(name)]
        return html.Div([*parts, html.Label(unit, htmlFor=name), self.error(name)], className="inline-field")

    def asked(self, name: str, **more: str) -> html.Div:
        """Returns a control under its title, for a tab's own form. `more` are further properties of a box."""
        spec = SPECS[name]
        if isinstance(spec, Choice):
            parts = [html.Span(spec.title, title=spec.help), self.segments(name)]
        else:
            mark = [html.Span("assumed", className="assumed")] if spec.assumed else []
            label = html.Label([spec.title, *mark], id=f"{name}-label", htmlFor=name, title=spec.help)
            parts = [label, self.box(name, **more)]
        return html.Div(parts, className=f"asked {name}")

    def slider_row(self, name: str) -> html.Div:
        spec = SPECS[name]
        parts = [_caption(spec, f"{name}-box"), self.box(name), self.track(name), self._help(name), self.error(name)]
        return html.Div(parts, id=name, className="field sliding", **aria(role="group", label=spec.title))

    def field_row(self, name: str) -> html.Div:
        spec = SPECS[name]
        control: Component
        if isinstance(spec, Choice) and len(spec.options) > _MOST_SEGMENTS:
            options = [as_text(option) for option in spec.options]
            control = dcc.Dropdown(options, as_text(self.values[name]), id=name, clearable=False, searchable=False)
        else:
            control = self.segments(name) if isinstance(spec, Choice) else self.box(name)
        parts = [_caption(spec, name), control, self._help(name), self.error(name)]
        return html.Div(parts, className="field")

"""Controls, built from the fields' declarations. A control's element id is its field's name."""

from typing import Any, cast

from dash import dcc, html
from dash.development.base_component import Component

from engine.inputs.fields import Choice, Choices, Number, Spec, as_text

from ..state.document import SPECS, Document

_START = Document().values
_MOST_SEGMENTS = 4


def shown(name: str, value: object) -> object:
    """A value in the form that its control holds."""
    if isinstance(SPECS[name], Choices):
        return list(cast(tuple[str, ...], value))
    return as_text(value)


def button(label: str, hint: str = "", style: str = "", **data: str) -> html.Button:
    """`data` says what it does; assets/actions.js reads it."""
    attributes: dict[str, Any] = {f"data-{key}": value for key, value in data.items()}
    return html.Button(label, type="button", title=hint or None, className=style or None, **attributes)


def aria(**attributes: str) -> dict[str, Any]:
    return {"role" if key == "role" else f"aria-{key}": value for key, value in attributes.items()}


def box(name: str, element_id: str | None = None, **more: Any) -> dcc.Input:
    """Plain text, sent as typed on Enter or blur: a number box would clamp or drop bad values unseen."""
    value = as_text(_START[name])
    return dcc.Input(value, id=element_id or name, type="text", debounce=True, autoComplete="off", **more)


def segments(name: str) -> html.Div:
    spec = cast(Choice, SPECS[name])
    options = {as_text(value): label for value, label in spec.options.items()}
    radios = dcc.RadioItems(options, as_text(_START[name]), id=name, inline=True)
    return html.Div(radios, className="segments", **aria(role="group", label=spec.label))


def track(name: str) -> dcc.Slider:
    spec = cast(Number, SPECS[name])
    value = cast(float, _START[name])
    return dcc.Slider(
        spec.low, spec.high, spec.step, value=value, id=f"{name}-slider",
        marks=None, updatemode="drag", allow_direct_input=False, className="track",
    )  # fmt: skip


def error_slot(name: str) -> html.Div:
    return html.Div(id=f"{name}-error", className="error", role="alert")


def _caption(spec: Spec, target: str) -> html.Label:
    mark = [html.Span("assumed", className="assumed", title="The paper leaves this open.")] * spec.assumed
    return html.Label([spec.title, *mark], htmlFor=target)


def slider_row(name: str) -> html.Div:
    spec = SPECS[name]
    return html.Div(
        [
            _caption(spec, f"{name}-box"),
            box(name, f"{name}-box"),
            track(name),
            html.Div([spec.help, " ", html.Span(id=f"{name}-hint")], className="help"),
            error_slot(name),
        ],
        id=name,
        className="field sliding",
    )


def field_row(name: str) -> html.Div:
    spec = SPECS[name]
    control: Component
    if isinstance(spec, Choice) and len(spec.options) > _MOST_SEGMENTS:
        options = [as_text(option) for option in spec.options]
        control = dcc.Dropdown(options, as_text(_START[name]), id=name, clearable=False, searchable=False)
    else:
        control = segments(name) if isinstance(spec, Choice) else box(name)
    parts = [_caption(spec, name), control, html.Div(spec.help, className="help"), error_slot(name)]
    return html.Div(parts, className="field")

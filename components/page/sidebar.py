"""The scenario's controls: four sliders, the model, the designs, then every other field in its group."""

from collections.abc import Iterable
from functools import partial
from itertools import chain

from dash import dcc, html
from dash.development.base_component import Component

from engine import Scenario
from engine.antennas.tapered import useful_apertures_wavelengths
from engine.inputs.field_lists import DEMAND_FIELDS, LINE_UP_FIELDS
from engine.inputs.kinds import DESIGN_LABELS

from ..kit.state.follow_on import ELEVATION, HALF_ANGLE
from ..kit.state.study import Study
from ..kit.text.fit import fit_caveats
from ..kit.text.markup import join, tag
from ..kit.text.summary import offered
from ..kit.widgets.controls import Controls, aria, has_slider, shown, step_button
from ..kit.widgets.panels import Html, Panel

_SPECS, _DEFAULT = Scenario.specs(), Scenario()
POWER_SLIDER = "terminal_eirp_dbm"  # only under a power limit
SLIDERS = [name for name, spec in _SPECS.items() if has_slider(spec) and name != POWER_SLIDER]
GROUPS = {
    group: [name for name, spec in _SPECS.items() if spec.group == group]
    for group in dict.fromkeys(spec.group for spec in _SPECS.values() if spec.group)
}
GROUP_IDS = {group: f"group-{index}" for index, group in enumerate(GROUPS)}
CONTROLS = ["model", "beams", ELEVATION, "designs", *SLIDERS, POWER_SLIDER, *chain.from_iterable(GROUPS.values())]


def edits_to(scenario: Scenario, names: Iterable[str] = ()) -> dict[str, object]:
    """Returns the edits that give `names` their values in `scenario`. By default that is all but designs and demand."""
    names = names or [name for name in _SPECS if name not in (*LINE_UP_FIELDS, *DEMAND_FIELDS)]
    return {name: shown(name, getattr(scenario, name)) for name in names}


def _changed(study: Study, names: list[str]) -> str:
    count = len(study.scenario.differences(_DEFAULT).keys() & names)
    return f"{count} changed" if count else ""


def _pattern(study: Study) -> str:
    def action(label: str, name: str) -> str:
        return tag("button.link", label, type="button", data_action=name)

    if not study.scenario.pattern:
        return tag("span.none-yet", action("Import your own antenna…", "choosePattern"))
    return join(
        [
            tag("span", study.view.pattern_name),
            action("Import another…", "choosePattern"),
            action("Delete pattern", "askDelete"),
        ]
    )


PATTERN = Html("pattern", _pattern)
FIT = Html("fit", lambda study: join(map(offered, fit_caveats(study.prepared.scenario))))
PANELS = [
    PATTERN,
    FIT,
    Panel("aperture_wavelengths-slider", lambda study: useful_apertures_wavelengths(study.prepared.scenario)[0], "min"),
    Panel("aperture_wavelengths-slider", lambda study: useful_apertures_wavelengths(study.prepared.scenario)[1], "max"),
    *(Panel(GROUP_IDS[group], partial(_changed, names=names), "data-changed") for group, names in GROUPS.items()),
]


def _designs(controls: Controls) -> html.Div:
    checklist = dcc.Checklist(DESIGN_LABELS, list(_DEFAULT.designs), id="designs")
    return html.Div(
        [html.Div("Designs", className="caption"), checklist, PATTERN.slot(), html.Div(id="candidates")],
        className="designs",
        **aria(role="group", label="Designs"),
    )


def rows_of(group: str) -> list[str]:
    """Returns a group's controls: its fields, and beside them the shortcuts that set them."""
    with_shortcut = {"rings": ["beams", "rings"], HALF_ANGLE: [HALF_ANGLE, ELEVATION]}
    return [each for name in GROUPS[group] for each in with_shortcut.get(name, [name])]


def group_layout(controls: Controls, group: str, names: list[str] | None) -> list[Component]:
    """Returns a group with the controls of `names`, or closed if that is None."""
    toggle = step_button(group, {"toggle": group}, style="toggle", **aria(expanded=str(names is not None).lower()))
    if names is None:
        return [toggle]
    rows: list[Component] = []
    for name in names:
        rows.append(controls.field_row(name))
        if name == "beams":
            search = step_button("Or let the Design tab find the best", {"tab": "design"}, style="link")
            rows.append(html.Div(search, className="pointer"))
    return [toggle, *rows, step_button("Reset this group", edits_to(_DEFAULT, GROUPS[group]), style="link")]


def layout(controls: Controls) -> html.Aside:
    groups = [html.Div(group_layout(controls, group, None), id=GROUP_IDS[group], className="group") for group in GROUPS]
    reset = step_button("Reset all parameters", edits_to(_DEFAULT), style="link reset")
    model = [html.Div(controls.segments("model"), className="model"), html.Div(id="power-row")]
    first = html.Div([*map(controls.slider_row, SLIDERS), *model, FIT.slot("caution"), _designs(controls)])
    return html.Aside([first, html.Div([*groups, reset], className="groups")], **aria(label="Scenario"))

"""The form in which the question is asked. What the question makes no use of is hidden by assets/design.css."""

from dataclasses import replace

from dash import html
from markupsafe import Markup

from engine import InputError
from engine.design.requirements import Requirements, size_limit_wavelengths
from engine.inputs.field_lists import PRICE_FIELDS

from ..importing.demand_status import DEMAND_FILE
from ..kit.state.design_view import REQUIREMENT_KEYS
from ..kit.state.document import SPECS
from ..kit.state.messages import in_labels
from ..kit.state.study import Study
from ..kit.text import words
from ..kit.text.markup import edit_button, join, tag
from ..kit.text.naming import metres
from ..kit.widgets.assumed import own_values
from ..kit.widgets.controls import Controls, step_button
from ..kit.widgets.panels import Html, Panel
from ..market import controls as market
from . import sentences as text
from .judges import JUDGES
from .phrases import tolerance_words
from .state import requirements_of

CONTROLS = (*REQUIREMENT_KEYS, *market.FIELDS, *PRICE_FIELDS)
_EXAMPLES: dict[str, dict[str, object]] = {
    "750,000 subscribers in India": {"market": "India", "service": "calls", "subscribers_needed": 750_000},
    "2 million IoT devices in Australia": {
        "market": "Australia",
        "service": "messages",
        "subscribers_needed": 2_000_000,
    },
    "20,000 users per satellite": {"design_for": "users", "total_needed": 20_000},
}


def _idle(study: Study) -> str:
    """Returns the names of the controls to hide."""
    view, is_messages = study.view, study.scenario.service == "messages"
    idle = view.idle_design_keys | (set() if view.seeks_system else set(PRICE_FIELDS))
    idle |= {"erlangs_per_subscriber"} if is_messages else {"messages_per_day", "message_bits", "design_wait_min"}
    if JUDGES[view.design_model.name].has_even_traffic:
        idle |= set(market.FIELDS)
    return " ".join(sorted(idle))


def _size_placeholder(study: Study) -> str:
    if study.view.design_for != "beams":
        return "such as 0.85" if study.view.design_for == "size" else "any"
    asked = Requirements(beams=3, antenna=study.view.design_antenna)
    return metres(study.scenario, size_limit_wavelengths(study.scenario, asked)).removesuffix(" m") + ", as now"


def _rarer_values(study: Study) -> str:
    """Returns the values behind the fold, so that none acts unseen."""
    view, scenario, idle = study.view, study.scenario, _idle(study).split()
    values = {
        "design_antenna": words.lowered(SPECS["design_antenna"].show(view.design_antenna)),
        "tolerance": tolerance_words(view.tolerance) if view.tolerance else "no size tolerance",
        "worst_place": f"peak outage up to {words.percent(view.worst_place)}",
        "min_gain_dbi": view.min_gain_dbi is not None and f"gain from {words.number(view.min_gain_dbi)} dBi",
        "effort": f"{view.effort} effort",
        "design_planes": f"up to {words.counted(view.design_planes, 'planes')}",
        "design_wait_min": f"95% of waits within {view.design_wait_min:g} min",
        "erlangs_per_subscriber": f"{scenario.erlangs_per_subscriber:g} E per subscriber",
        "messages_per_day": f"{scenario.messages_per_day:,g} messages of {scenario.message_bits:,g} bits a day",
        "most_people_per_km2": scenario.most_people_per_km2
        and f"up to {scenario.most_people_per_km2:,g} people per km²",
    }
    return " · ".join(said for name, said in values.items() if said and name not in idle)


def _conditions(study: Study) -> Markup:
    view, scenario, judge = study.view, study.scenario, JUDGES[study.view.design_model.name]
    try:
        if view.search != "off":
            requirements_of(study)
        said = text.conditions(scenario, judge.model, view.seeks_system)
        gap = "" if view.seeks_system or judge.lacking(scenario) else judge.gap_warning(scenario)
    except InputError as error:
        return tag("p.error", in_labels(str(error)), role="alert")
    to_market = [" ", edit_button("Market", "", tab="market"), " puts users where people live."]
    note = tag("p.note", said, *(to_market if judge.has_even_traffic else ()))
    return join([note, tag("p.caution", gap) if gap else None])


def _invitation(study: Study) -> Markup:
    """Returns some examples, while there is no market and so nothing to draw."""
    if not JUDGES[study.view.design_model.name].lacking(study.scenario):
        return Markup()
    examples = (edit_button(label, "Fills in the question", **step) for label, step in _EXAMPLES.items())
    return join(
        [
            tag("p.finding", "Which orbit, how many satellites, and what antenna?"),
            tag("p.note", "Choose a market and say how many subscribers it has, or start from an example."),
            tag("p.examples", *examples),
        ]
    )


CONDITIONS = Html("conditions", _conditions, needs_results=False)
INVITATION = Html("design-invitation", _invitation, needs_results=False)
_DEMAND_FILE = replace(DEMAND_FILE, id="design-demand")
PANELS = [
    _DEMAND_FILE,
    CONDITIONS,
    INVITATION,
    market.subscribers_label("subscribers_needed"),
    Panel("design", _idle, "data-idle", needs_results=False),
    own_values("design", CONTROLS),
    Panel("design", lambda study: study.view.design_for, "data-for", needs_results=False),
    Panel("design-rarer", _rarer_values, needs_results=False),
    Panel("design_beams", lambda study: str(max(study.scenario.cell_count, 3)), "placeholder", needs_results=False),
    Panel("max_size_m", _size_placeholder, "placeholder", needs_results=False),
]


def form(controls: Controls) -> html.Section:
    question = [
        controls.asked("design_for"),
        html.Div([market.market_chooser(controls), _DEMAND_FILE.slot()], className="asked market where"),
        controls.asked("subscribers_needed", placeholder="such as 750,000"),
        controls.asked("total_needed", placeholder="such as 20,000"),
        controls.asked("density_needed", placeholder="such as 5"),
        controls.asked("design_beams"),
        controls.asked("max_size_m"),
        *map(controls.asked, ("reserve", "design_orbit")),
        step_button("Find the design", {"search": "on"}, style="primary"),
    ]
    system = "service", "design_system", "design_altitudes_km", *PRICE_FIELDS
    rarer = [
        *map(controls.asked, ("design_antenna", "tolerance", "worst_place")),
        controls.asked("min_gain_dbi", placeholder="any"),
        *map(
            controls.asked,
            (
                "effort",
                "design_planes",
                "design_wait_min",
                "erlangs_per_subscriber",
                "messages_per_day",
                "message_bits",
            ),
        ),
        controls.asked("most_people_per_km2", placeholder="none"),
    ]
    summary = html.Summary(["More", html.Span(id="design-rarer", className="note")])
    parts = [
        html.Div(question, className="requirements"),
        html.Div([*map(controls.asked, system)], className="requirements of-market"),
        html.Details([summary, html.Div(rarer, className="requirements limits")]),
    ]
    return html.Section([*parts, *map(controls.error, CONTROLS), CONDITIONS.slot()], className="card")

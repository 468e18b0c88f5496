"""The controls that say where a market's subscribers are and what they send. The Design tab has them too."""

from functools import cache
from typing import Any, cast

from dash import dcc, html
from dash.development.base_component import Component

from engine.inputs.field_lists import SERVICE_FIELDS
from engine.inputs.regions import region_options

from ..importing.demand_status import DEMAND_FILE
from ..kit.state.document import SPECS
from ..kit.widgets.controls import Controls
from ..kit.widgets.panels import Panel
from .sentences import subscribers_name

FIELDS = ("market", "most_people_per_km2", *SERVICE_FIELDS)


@cache
def _options() -> list[Any]:
    """Returns the regions in their order, except that Enter must pick the one whose whole name was typed.

    So a region that a search for another's name also finds follows that one, as Equatorial Guinea follows Guinea.
    """
    found_by = region_options()

    def place(region: str) -> tuple[int, int]:
        return max(n for n, name in enumerate(found_by) if name.casefold() in found_by[region].casefold()), len(region)

    return [
        {"label": name[0].upper() + name[1:], "value": name, "search": found_by[name]}
        for name in sorted(found_by, key=place)
    ]


def market_chooser(controls: Controls) -> html.Div:
    """Returns the list of countries and continents, which is searched by name or ISO code."""
    chosen = list(cast(tuple[str, ...], controls.values["market"]))
    chooser = dcc.Dropdown(_options(), chosen, id="market", multi=True, placeholder="Choose countries…", maxHeight=380)
    return html.Div(
        [html.Label("Market", htmlFor="market", title=SPECS["market"].help), chooser], className="asked market"
    )


def subscribers_label(name: str) -> Panel:
    """Returns the panel that titles the box `name` “Subscribers”, or “Devices” for messages."""
    return Panel(f"{name}-label", lambda study: subscribers_name(study.scenario).capitalize(), needs_results=False)


def demand_fields(controls: Controls) -> list[Component]:
    """Returns the controls of `FIELDS` and the panel `DEMAND_FILE`, for a row of the class `requirements`."""
    cap = controls.asked("most_people_per_km2", placeholder="none")
    return [market_chooser(controls), DEMAND_FILE.slot(), cap, *map(controls.asked, SERVICE_FIELDS)]

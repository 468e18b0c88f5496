"""The controls that say where a market's subscribers are and what they send. The Design tab has them too."""

from dash import dcc, html
from dash.development.base_component import Component

from engine.inputs.regions import region_options
from engine.inputs.scenario import SERVICE_FIELDS

from ..importing.demand_status import DEMAND_FILE
from ..kit.state.document import SPECS
from ..kit.widgets.controls import Controls

FIELDS = ("market", "most_people_per_km2", *SERVICE_FIELDS)


def market_chooser(controls: Controls) -> html.Div:
    """Returns the list of countries and continents, which is searched by name or ISO code."""
    options: list[dcc.Dropdown.Options] = [
        {"label": name[0].upper() + name[1:], "value": name, "search": names}
        for name, names in region_options().items()
    ]
    chosen = [name for name in region_options() if name in controls.values["market"]]  # type: ignore[operator]
    chooser = dcc.Dropdown(options, chosen, id="market", multi=True, placeholder="Choose countries…", maxHeight=380)
    return html.Div(
        [html.Label("Market", htmlFor="market", title=SPECS["market"].help), chooser], className="asked market"
    )


def demand_fields(controls: Controls) -> list[Component]:
    """Returns the controls of `FIELDS` and the panel `DEMAND_FILE`, for a row of the class `requirements`."""
    cap = controls.asked("most_people_per_km2", placeholder="none")
    return [market_chooser(controls), DEMAND_FILE.slot(), cap, *map(controls.asked, SERVICE_FIELDS)]

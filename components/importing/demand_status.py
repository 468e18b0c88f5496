"""The control that imports a demand, and says which one is in use."""

from engine import InputError
from engine.demand import demand_of

from ..kit.state.study import Study
from ..kit.text.markup import edit_button, join, tag
from ..kit.widgets.panels import Html

_FORMATS = "Your own users: CSV, Excel, GeoJSON, GeoTIFF or an ESRI ASCII grid"


def _choose(label: str) -> str:
    return tag("button.link", label, type="button", title=_FORMATS, data_action="chooseDemand")


def _demand_file(study: Study) -> str:
    if not (identity := study.scenario.demand):
        return _choose("Import demand…")
    remove = edit_button("Remove", "Use the built-in people again", demand="")
    try:
        name = demand_of(study.scenario.trusting(market=(), most_people_per_km2=None)).name
    except InputError:
        return join([tag("span", "Its demand file is not on this server."), _choose("Choose the file…"), remove])
    about = tag("button.link", "About", type="button", data_action="describeDemand", data_demand=identity)
    return join([tag("b", name, title=name), about, _choose("Replace…"), remove])


DEMAND_FILE = Html("demand-file", _demand_file)

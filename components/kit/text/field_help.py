"""The line under each control."""

from collections.abc import Collection
from typing import NamedTuple

from engine import Scenario
from engine.antennas.kind import metres
from engine.inputs.kinds import OWN_FIELDS
from engine.inputs.relevance import idle_reason, is_hidden

from ..state.document import SPECS
from ..state.study import Study
from .naming import is_assumed
from .words import in_a_sentence


class Help(NamedTuple):
    text: str
    style: str  # content.css hides the whole field for `hidden`, and its “assumed” for `own`


def _why_idle(study: Study, name: str) -> str:
    """Returns why the open tab does not read a field of a prepared study."""
    scenario = study.scenario
    if name in study.model.fixed:
        return "Fixed on this tab."
    if reason := idle_reason(scenario, name):
        return reason
    readers = [design for design, own in OWN_FIELDS.items() if name in own]
    if readers and not any(design in scenario.designs for design in readers):
        return f"No effect until {' or '.join(map(in_a_sentence, readers))} beams are ticked."
    return "No effect on what this tab shows."


def _text(scenario: Scenario, name: str) -> str:
    if name == "beams" and scenario.has_hexagons:
        return "Takes the nearest whole shell, and rescales antenna and target."
    more = {
        "aperture_wavelengths": f"{metres(scenario, scenario.aperture_wavelengths)} at {scenario.frequency_ghz:g} GHz.",
        "rings": f"{scenario.cell_count} in all.",
    }
    return f"{SPECS[name].help} {more.get(name, '')}".strip()


def field_help(study: Study, live: Collection[str], name: str) -> Help:
    """Returns a control's line of help, with its style. Of the scenario's fields, all but the `live` are greyed.

    A field is hidden by that style and stays mounted, so that the choice which shows it keeps the focus.
    """
    scenario = study.prepared.scenario
    if name not in Scenario.specs():
        return Help(_text(scenario, name), "help")
    is_idle, is_own = name not in live, SPECS[name].assumed and not is_assumed(scenario, name)
    classes = {"help": True, "idle": is_idle, "hidden": is_hidden(scenario, name), "own": is_own}
    style = " ".join(each for each, applies in classes.items() if applies)
    return Help(_why_idle(study.prepared, name) if is_idle else _text(scenario, name), style)

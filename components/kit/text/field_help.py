"""The line under each control."""

from typing import NamedTuple

from engine import Scenario
from engine.antennas.kind import metres
from engine.inputs.parameters import DESIGN_FIELDS, OWN_FIELDS
from engine.inputs.relevance import idle_reason, is_hidden
from engine.inputs.scenario import TARGET_FIELDS

from ..state.document import SPECS
from .naming import is_assumed
from .words import in_a_sentence

_READ_ELSEWHERE = (*TARGET_FIELDS, "seed", "min_margin_db")  # by the simulation or the trade-offs too


class Help(NamedTuple):
    text: str
    style: str  # content.css hides the whole field for `hidden`, and its “assumed” for `own`


def _why_idle(scenario: Scenario, name: str) -> str | None:
    readers = [design for design, own in OWN_FIELDS.items() if name in own and name not in _READ_ELSEWHERE]
    if readers and not any(name in DESIGN_FIELDS[design] for design in scenario.designs):
        return f"No effect until {' or '.join(map(in_a_sentence, readers))} beams are ticked."
    return idle_reason(scenario, name)


def _text(scenario: Scenario, name: str) -> str:
    if name == "beams" and scenario.has_hexagons:
        return "Takes the nearest whole shell, and rescales antenna and target."
    more = {
        "aperture_wavelengths": f"{metres(scenario, scenario.aperture_wavelengths)} at {scenario.frequency_ghz:g} GHz.",
        "rings": f"{scenario.cell_count} in all.",
    }
    return f"{SPECS[name].help} {more.get(name, '')}".strip()


def field_help(scenario: Scenario, name: str) -> Help:
    """Returns a control's line of help, with its style.

    A field is hidden by that style and stays mounted, so that the choice which shows it keeps the focus.
    """
    if name not in Scenario.specs():
        return Help(_text(scenario, name), "help")
    reason, is_own = _why_idle(scenario, name), SPECS[name].assumed and not is_assumed(scenario, name)
    classes = {"help": True, "idle": bool(reason), "hidden": is_hidden(scenario, name), "own": is_own}
    style = " ".join(each for each, applies in classes.items() if applies)
    return Help(reason or _text(scenario, name), style)

"""The line under each control."""

from typing import NamedTuple

from engine import Scenario
from engine.inputs.relevance import idle_reason
from engine.inputs.scenario import DESIGN_FIELDS, OWN_FIELDS, TARGET_FIELDS

from ..state.document import SPECS
from .naming import metres
from .words import in_a_sentence

_READ_ELSEWHERE = (*TARGET_FIELDS, "seed", "min_margin_db")  # by the simulation or the trade-offs too


class Help(NamedTuple):
    text: str
    style: str = "help"


def _why_idle(scenario: Scenario, name: str) -> str | None:
    readers = [design for design, own in OWN_FIELDS.items() if name in own and name not in _READ_ELSEWHERE]
    if readers and not any(name in DESIGN_FIELDS[design] for design in scenario.designs):
        return f"No effect until {' or '.join(map(in_a_sentence, readers))} beams are ticked."
    return idle_reason(scenario, name)


def field_help(scenario: Scenario, name: str) -> Help:
    if reason := _why_idle(scenario, name):
        return Help(reason, "help idle")
    more = {
        "aperture_wavelengths": f"{metres(scenario, scenario.aperture_wavelengths)} at {scenario.frequency_ghz:g} GHz.",
        "rings": f"{scenario.cell_count} in all.",
    }
    return Help(f"{SPECS[name].help} {more.get(name, '')}".strip())

"""Small searches and a sweep over beams, for the tests of the Design tab."""

import json
from dataclasses import replace

from components.kit.state.document import Document
from components.kit.state.request import Request
from components.kit.state.study import Study
from engine import Scenario, find_design
from tests.components.line_ups import ALIKE, MIXED, result_of

SOUGHT_FOR = Scenario(designs="tapered", terminal_eirp_dbm=31, frequency_ghz=2, carriers=7)
BEAMS, MAX_SIZE_M, WORST_PLACE = 7, 0.45, 0.25
SMALL_SIZE_M, DENSITY = 0.3, 0.8
# On hexagons the sweep has few sizes. Reuse makes the total differ from cells times carriers.
_HEXAGONS = {"cell_shape": "hexagons", "hexagons": 7, "reuse": 3}
SIZED = {
    "rings": ALIKE,
    "hexagons": replace(MIXED, live=MIXED.live.replace(**_HEXAGONS), kept={"hexagons": 13}, before={"reuse": 1}),
}
# Terminals so weak that no size carries anybody.
UNSERVED = replace(SIZED["hexagons"], live=SIZED["hexagons"].live.replace(terminal_eirp_dbm=0))


def with_arrays(monkeypatch):
    """A sweep of all three designs at the present seven beams alone, since larger arrays take minutes."""
    monkeypatch.setattr("components.design.sizing.beam_counts", lambda *_: [7])
    return ALIKE.study(sizing="all")


def study_of(scenario, **asked):
    document, problems = Document(scenario).edited({"tab": "design", "search": "on", "design_orbit": "off", **asked})
    assert problems == {}
    return Study(document)


def search_study():
    return study_of(SOUGHT_FOR, design_for="beams", design_beams=BEAMS, max_size_m=MAX_SIZE_M, worst_place=WORST_PLACE)


def size_study():
    return study_of(SOUGHT_FOR, design_for="size", max_size_m=SMALL_SIZE_M, effort="quick")


def trade_study():
    """One band of latitude and a few beams keep its six searches short."""
    asked = {"design_for": "density", "density_needed": DENSITY, "tolerance": 0, "effort": "quick"}
    return study_of(SOUGHT_FOR.replace(served_latitude_deg=10, terminal_eirp_dbm=35), system_trade="on", **asked)


def found():
    """By the public search."""
    return find_design(SOUGHT_FOR, beams=BEAMS, max_size_m=MAX_SIZE_M, worst_place=WORST_PLACE)


def at_three_sizes(scenario):
    """The results of the aperture typed in 3% smaller, as it is, and 3% larger."""
    apertures = (factor * scenario.aperture_wavelengths for factor in (0.97, 1, 1.03))
    return [result_of(scenario.replace(aperture_wavelengths=each)) for each in apertures]


def lowest_users(scenario):
    return min(each.users_total for each in at_three_sizes(scenario))


def after(address, *steps):
    """The document once the page has taken those steps, which travel as JSON."""
    outcome = Request(address=address, steps=json.loads(json.dumps(steps))).outcome()
    assert not outcome.errors and not outcome.notices
    return outcome.document


def as_searched(**edits):
    """docs/design.md: a search takes the real system, even traffic and the strongest beam serving."""
    return SOUGHT_FOR.real_system().replace(traffic="even", serving="strongest", **edits)

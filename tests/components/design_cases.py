"""A search and a sweep over beams, for the tests of the Design tab's charts and sheets."""

from dataclasses import replace

from components.state.document import Document
from components.state.study import Study
from engine import Scenario, find_design
from tests.components.line_ups import ALIKE, MIXED

SOUGHT_FOR = Scenario(designs="tapered", terminal_eirp_dbm=31, frequency_ghz=2, carriers=7)
BEAMS, MAX_SIZE_M, WORST_PLACE = 7, 0.45, 0.25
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
    monkeypatch.setattr("engine.studies.sizing.beam_counts", lambda *_: [7])
    return ALIKE.study(sizing="all")


def search_study():
    asked = {"design_beams": BEAMS, "max_size_m": MAX_SIZE_M, "worst_place": WORST_PLACE}
    document, problems = Document(SOUGHT_FOR).edited({"design_for": "beams", "search": "on", **asked})
    assert problems == {}
    return Study(document)


def found():
    """By the public search."""
    return find_design(SOUGHT_FOR, beams=BEAMS, max_size_m=MAX_SIZE_M, worst_place=WORST_PLACE)


def as_searched(**edits):
    """docs/design.md: a search takes the real system, even traffic and the strongest beam serving."""
    return SOUGHT_FOR.real_system().replace(traffic="even", serving="strongest", **edits)

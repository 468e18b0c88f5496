"""The smallest question of each kind, for the tests of the Design tab. A test run searches for each only once."""

import html
import json
import re
from dataclasses import replace

from components.design.adopting import adopting
from components.design.state import searched
from components.exports.files import exported
from components.kit.state.document import Document
from components.kit.state.request import Request
from components.kit.state.study import Study
from engine import DesignSearch, Scenario, find_design
from engine.design.verdict import verdict_on
from engine.inputs.operating import prepared
from tests.components.figures.plots import said_on
from tests.components.line_ups import ALIKE, MIXED, result_of
from tests.components.orbit_studies import study_at

_ASKING = "?v=5&tab=design&sizing=off&search=answer&effort=quick"
ALONE = f"{_ASKING}&design_for=users&design_orbit=off&total_needed=4000&terminal_eirp_dbm=29"
IN_ORBIT = f"{_ASKING}&design_for=users&total_needed=2500&terminal_eirp_dbm=35&served_latitude_deg=10"
# The next two are the questions of tests/engine/design/cases.py.
IN_MARKET = f"{_ASKING}&designs=tapered&market=Nepal&subscribers_needed=20000&design_system=off&tolerance=0"
SYSTEM = f"{_ASKING}&designs=tapered&market=Rwanda&subscribers_needed=10000&design_altitudes_km=1500&tolerance=0"
HOPELESS = f"{_ASKING}&design_for=users&design_orbit=off&total_needed=200000&max_size_m=0.3"

SOUGHT_FOR = Scenario(designs="tapered", terminal_eirp_dbm=31, frequency_ghz=2, carriers=7)
BEAMS, MAX_SIZE_M, WORST_PLACE = 7, 0.45, 0.25
SMALL_SIZE_M, DENSITY = 0.22, 0.8
# On hexagons the sweep has few sizes. Reuse makes the total differ from cells times carriers.
_HEXAGONS = {"cell_shape": "hexagons", "hexagons": 7, "reuse": 3}
SIZED = {
    "rings": ALIKE,
    "hexagons": replace(MIXED, live=MIXED.live.replace(**_HEXAGONS), kept={"hexagons": 13}, before={"reuse": 1}),
}
# Terminals so weak that no size carries anybody.
UNSERVED = replace(SIZED["hexagons"], live=SIZED["hexagons"].live.replace(terminal_eirp_dbm=0))


def sweeping(monkeypatch, *counts):
    """Keeps a sweep to a few small sizes, since the large ones take seconds each."""
    monkeypatch.setattr("components.design.sizing.beam_counts", lambda *_: list(counts))


def with_two_systems(monkeypatch):
    """Returns a question of a system, and puts two that meet it in place of its search, which takes a minute."""

    def search(scenario, asked):
        base = prepared(scenario).alone("tapered").replace(altitude_km=1500, rings="1,6")
        systems = (
            base.replace(satellites=planes * 5, planes=planes, phasing=1, inclination_deg=35, **antenna)
            for planes, antenna in ((6, {"aperture_wavelengths": 2.6}), (8, {"aperture_wavelengths": 2.2}))
        )
        ranked = sorted((verdict_on(each, asked.without_system()) for each in systems), key=lambda each: each.price)
        return DesignSearch(ranked[0], None, systems=tuple(ranked))

    monkeypatch.setattr("components.design.state.search", search)
    return f"{_ASKING}&market=Nepal&subscribers_needed=5000&terminal_eirp_dbm=38&coverage_half_angle_deg=52&tolerance=0"


def study_of(scenario, **asked):
    document, problems = Document(scenario).edited({"tab": "design", "search": "on", "design_orbit": "off", **asked})
    assert problems == {}
    return Study(document)


def search_study():
    return study_of(SOUGHT_FOR, design_for="beams", design_beams=BEAMS, max_size_m=MAX_SIZE_M, worst_place=WORST_PLACE)


def size_study():
    return study_of(SOUGHT_FOR, design_for="size", max_size_m=SMALL_SIZE_M, effort="quick")


def trade_study(monkeypatch):
    """Two elevations, one band of latitude and a few beams keep its searches short."""
    monkeypatch.setattr("engine.design.system_trade.POINTS", 2)
    asked = {"design_for": "density", "density_needed": DENSITY, "tolerance": 0, "effort": "quick"}
    return study_of(SOUGHT_FOR.replace(served_latitude_deg=10, terminal_eirp_dbm=35), system_trade="on", **asked)


def found():
    """By the public search."""
    return find_design(SOUGHT_FOR, beams=BEAMS, max_size_m=MAX_SIZE_M, worst_place=WORST_PLACE)


def three_sizes(scenario):
    """With the aperture typed in 3% smaller, as it is, and 3% larger."""
    return [scenario.replace(aperture_wavelengths=each * scenario.aperture_wavelengths) for each in (0.97, 1, 1.03)]


def at_three_sizes(scenario):
    return [result_of(each) for each in three_sizes(scenario)]


def lowest_users(scenario):
    return min(each.users_total for each in at_three_sizes(scenario))


def outcome_of(address, *steps):
    """Steps travel as JSON."""
    return Request(address=address, steps=json.loads(json.dumps(steps))).outcome()


def after(address, *steps):
    """The document once the page has taken those steps."""
    outcome = outcome_of(address, *steps)
    assert not outcome.errors and not outcome.notices
    return outcome.document


def adopted(address, chosen=lambda found: found.best):
    """The document once a design of the address's search is adopted."""
    study = study_at(address)
    state = searched(study)
    return after(address, adopting(study, chosen(state.found), state))


def plain(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def buttons(markup):
    """Each button's step, by its label."""
    pairs = re.findall(r'data-edits="([^"]*)"[^>]*>([^<]*)', markup)
    return {html.unescape(label): json.loads(html.unescape(step)) for step, label in pairs}


def said_in(name, document):
    """The words of an export, with plain spaces."""
    data = exported(name, Study(document))
    if name.endswith(".figure"):
        return " ".join(said_on(data).split())
    return plain(data.decode().partition("<body>")[2].partition("<script")[0])


def as_searched(**edits):
    """A search takes the real system, even traffic and the strongest beam serving."""
    return SOUGHT_FOR.real_system().replace(traffic="even", serving="strongest", **edits)

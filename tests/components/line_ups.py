"""Small comparisons in which a swap would show, and what the engine gives for each of their designs.

An `Entry` is built apart from the page's `Column`, so that it shares none of the page's mistakes.
"""

from dataclasses import dataclass
from functools import cache

from components.kit.state.document import Document
from components.kit.state.study import Study
from engine import Scenario
from engine.capacity.evaluation import nominal_result

_LABELS = {"shaped": "GA-shaped", "tapered": "Tapered", "optimised": "Optimised"}


@cache
def result_of(scenario):
    """Of a scenario with one design: what `evaluate` gives, without its costly trials of element errors."""
    (design,) = scenario.designs
    return nominal_result(scenario, design)


def total_per_user(scenario):
    """The users in total for each user per beam per carrier: the cells, times the carriers of one colour."""
    cells = scenario.hexagons if scenario.cell_shape == "hexagons" else sum(scenario.rings)
    return cells * (scenario.carriers // scenario.reuse)


def is_dead(result):
    """Most calls fail somewhere, in a design that carries somebody."""
    return result.users_per_cell > 0 and result.worst_place_outage > 0.5


def metres(scenario, wavelengths):
    return wavelengths * 299_792_458 / (1e9 * scenario.frequency_ghz)


@dataclass(frozen=True)
class Entry:
    name: str  # on a chart
    cell: str  # in a sheet
    pen: str
    scenario: Scenario  # with this as its only design
    is_in_total: bool

    @property
    def design(self):
        return self.scenario.designs[0]

    @property
    def scale(self):
        """From users per beam per carrier to what the charts show."""
        return total_per_user(self.scenario) if self.is_in_total else 1

    def result(self, **edits):
        return result_of(self.scenario.replace(**edits))


@dataclass(frozen=True)
class LineUp:
    """The live designs of `live`, a tapered candidate, and a pinned baseline."""

    live: Scenario
    kept: dict  # how the candidate differs
    before: dict  # how the baseline differs
    is_in_total: bool = False

    @property
    def measure(self):
        return "users in total" if self.is_in_total else "users per beam per carrier"

    def entry(self, design, **edits):
        """A live design, ticked or not."""
        scenario = self.live.replace(designs=design, **edits)
        name = f"Tapered {scenario.aperture_wavelengths:g} λ" if design == "tapered" else _LABELS[design]
        if design == "tapered" and self.kept.keys() == {"hexagons"}:  # only the cells tell it from the candidate
            name += f", {scenario.hexagons} hexagons"
        return Entry(name, design, design, scenario, self.is_in_total)

    def _entries(self, **edits):
        kept = self.live.replace(**edits | self.kept, designs="tapered")
        live = [self.entry(design, **edits) for design in self.live.designs]
        return [*live, Entry("Kept", "candidate: Kept", "kept1", kept, self.is_in_total)]

    @property
    def entries(self):
        return self._entries()

    @property
    def pinned(self):
        return self._entries(**self.before)

    def study(self, **view):
        now, before = (
            each.keeping("tapered", "Kept", **self.kept) for each in (self.live, self.live.replace(**self.before))
        )
        document, problems = Document(now, baseline=before).edited(view)
        assert problems == {}
        return Study(document)


# Off the defaults, so that a default in place of the scenario's value shows.
_SMALL = Scenario(
    array_elements=7, rings=(1, 6), aperture_wavelengths=2.3, bit_rate_bps=9600, sinr_req_db=3.5, outage_target=0.04,
    altitude_km=750, frequency_ghz=2, carriers=7, edge_gain_dbi=15,
)  # fmt: skip
# The paper's model on one layout, so charts are per cell.
ALIKE = LineUp(_SMALL, {"aperture_wavelengths": 1.8}, {"sinr_req_db": 5, "aperture_wavelengths": 2})
# The real system on three layouts, so charts are in total. The candidate has a dead spot.
MIXED = LineUp(
    _SMALL.real_system().replace(terminal_eirp_dbm=41),
    {"rings": (3, 6), "aperture_wavelengths": 3.9},
    {"rings": (1, 5), "pce_shadowed_db": 3, "aperture_wavelengths": 2},
    is_in_total=True,
)
# Reuse leaves each beam fewer carriers, and the hot spot takes the symmetry away.
REUSED = LineUp(
    _SMALL.replace(
        designs="tapered", cell_shape="hexagons", hexagons=7, reuse=3, traffic="hot_spot", hot_spot_azimuth_deg=70
    ),
    {"reuse": 1, "aperture_wavelengths": 1.8},
    {"sinr_req_db": 5, "carriers": 9},
    is_in_total=True,
)
LINE_UPS = {"alike": ALIKE, "mixed": MIXED, "reused": REUSED}

"""The designs and candidates that stand side by side."""

from dataclasses import dataclass
from functools import cached_property
from itertools import cycle

from engine import DesignResult, PatternError, Scenario
from engine.antennas.designs import KINDS
from engine.antennas.kind import Kind
from engine.antennas.tapered import TAPERED
from engine.capacity.evaluation import nominal_result
from engine.inputs.candidates import MOST_CANDIDATES
from engine.inputs.fields import as_text

MOST_COLUMNS = 6
FALLBACK_DESIGN = TAPERED.name  # ticked when nothing else is left to show, since it needs no file and no search
# A pen is a colour, a dash and a marker, drawn by kit/figures/style.py and assets/content.css.
KIND_PENS = ("shaped", "tapered", "optimised", "imported")  # named after the kinds that are registered first
SPARE_PENS = ("spare1", "spare2")  # further kinds take these in turn
CANDIDATE_PENS = ("kept1", "kept2", "kept3", "kept4")


def pen_of(design: str) -> str:
    """Returns the pen of a kind of antenna, which follows from its place in the register."""
    place = list(KINDS).index(design)
    if place < len(KIND_PENS):
        return KIND_PENS[place]
    return SPARE_PENS[(place - len(KIND_PENS)) % len(SPARE_PENS)]


@dataclass(frozen=True)
class Column:
    key: str  # the design, or c1, c2, ... for candidates
    name: str  # for a candidate or an import, a user's text
    pen: str
    scenario: Scenario  # with this as its only design
    index: int | None = None  # among the candidates

    @classmethod
    def live(cls, scenario: Scenario, design: str, name: str = "") -> "Column":
        return cls(design, name or KINDS[design].label, pen_of(design), scenario.alone(design))

    @property
    def design(self) -> str:
        return self.scenario.designs[0]

    @property
    def kind(self) -> Kind:
        return KINDS[self.design]

    @property
    def is_imported(self) -> bool:
        """Whether the design comes from a user's file, which has a history and assumptions of its own."""
        return self.kind.is_from_file

    @property
    def is_named(self) -> bool:
        return self.index is not None or self.name != self.kind.label

    @cached_property
    def problem(self) -> PatternError | None:
        """Why the design can have no result, such as that its pattern is not on this server."""
        try:
            self.kind.check(self.scenario)
        except PatternError as error:
            return error
        return None

    @cached_property
    def result(self) -> DesignResult:
        """The design's result, but for `users_with_errors`, which only the datasheet waits for."""
        return nominal_result(self.scenario, self.design)

    def is_same_as(self, other: "Column") -> bool:
        """Returns whether two columns from different scenarios stand for the same design."""
        return self.key == other.key if self.index is None else other.index is not None and self.name == other.name


def layout_key(scenario: Scenario) -> tuple[object, ...]:
    """Returns a key that is equal for scenarios whose cells are alike enough to compare their users per beam."""
    return (scenario.hexagons, scenario.reuse) if scenario.has_hexagons else (scenario.rings,)


def ticks_import(scenario: Scenario) -> bool:
    """Returns whether the pattern in the controls is among the designs shown."""
    return any(KINDS[design].is_from_file for design in scenario.designs)


def candidate_key(index: int) -> str:
    return f"c{index + 1}"


COLUMN_KEYS = (*KINDS, *map(candidate_key, range(MOST_CANDIDATES)))


def cells_name(scenario: Scenario, with_reuse: bool = True) -> str:
    """Returns the cells in a few characters, for the name of a design."""
    if not scenario.has_hexagons:
        return f"rings {as_text(scenario.rings)}"
    return f"{scenario.hexagons} hexagons" + (f", reuse {scenario.reuse}" if with_reuse and scenario.reuse > 1 else "")


def _live_name(scenario: Scenario, design: str, pattern_name: str) -> str:
    """Returns the name of a design in the controls: its label, and what tells it from candidates of its kind."""
    shown, name = [each for each in scenario.candidates if not each.hidden], KINDS[design].label
    if alike := [scenario.alone(each) for each in shown if each.design == design]:
        name = specific_name(scenario, design, pattern_name)
        of_its_size = [each for each in alike if specific_name(each, design, pattern_name) == name]
        if not KINDS[design].is_from_file and any(cells_name(each) != cells_name(scenario) for each in of_its_size):
            is_reuse_alike = all(each.reuse == scenario.reuse for each in of_its_size)
            name = f"{name}, {cells_name(scenario, with_reuse=not is_reuse_alike)}"
    return f"{name} (live)" if any(each.name == name for each in shown) else name


def specific_name(scenario: Scenario, design: str, pattern_name: str) -> str:
    """Returns a name that tells a design from others of its kind: its file's name, or its label and size."""
    kind = KINDS[design]
    return pattern_name if kind.is_from_file and pattern_name else kind.sized_label(scenario)


def columns_of(scenario: Scenario, pattern_name: str = "") -> list[Column]:
    """Returns the designs in the controls, then the candidates that are not hidden."""
    shown = {index: each for index, each in enumerate(scenario.candidates) if not each.hidden}
    columns = [Column.live(scenario, each, _live_name(scenario, each, pattern_name)) for each in scenario.designs]
    # The first candidates keep their pens whatever else is shown; later ones borrow pens that are free.
    own = dict(enumerate(CANDIDATE_PENS))
    taken = {*map(pen_of, scenario.designs), *(own.get(index) for index in shown)}
    free = cycle([pen for pen in (*CANDIDATE_PENS, *reversed(KIND_PENS)) if pen not in taken] or CANDIDATE_PENS)
    for index, each in shown.items():
        columns.append(
            Column(candidate_key(index), each.name, own.get(index) or next(free), scenario.alone(each), index)
        )
    return columns

"""The designs and candidates that stand side by side."""

from dataclasses import dataclass
from functools import cached_property
from itertools import cycle

from engine import DesignResult, Scenario
from engine.capacity.evaluation import nominal_result
from engine.inputs.candidates import MOST_CANDIDATES
from engine.inputs.fields import as_text
from engine.inputs.scenario import DESIGN_LABELS

MOST_COLUMNS = 6
CANDIDATE_PENS = ("kept1", "kept2", "kept3", "kept4")


@dataclass(frozen=True)
class Column:
    key: str  # the design, or c1, c2, ... for candidates
    name: str  # for a candidate or an import, a user's text
    pen: str
    scenario: Scenario  # with this as its only design
    index: int | None = None  # among the candidates

    @classmethod
    def live(cls, scenario: Scenario, design: str, name: str = "") -> "Column":
        return cls(design, name or DESIGN_LABELS[design], design, scenario.alone(design))

    @property
    def design(self) -> str:
        return self.scenario.designs[0]

    @property
    def is_named(self) -> bool:
        return self.index is not None or self.name != DESIGN_LABELS[self.design]

    @cached_property
    def result(self) -> DesignResult:
        """Without `users_with_errors`, which only the datasheet waits for."""
        return nominal_result(self.scenario, self.design)

    def is_same_as(self, other: "Column") -> bool:
        """Whether the two, from different scenarios, stand for one design."""
        return self.key == other.key if self.index is None else other.index is not None and self.name == other.name


def layout_key(scenario: Scenario) -> tuple[object, ...]:
    """Equal for scenarios whose cells are counted alike, so that users per cell can be compared."""
    return (scenario.hexagons, scenario.reuse) if scenario.has_hexagons else (scenario.rings,)


def candidate_key(index: int) -> str:
    return f"c{index + 1}"


COLUMN_KEYS = (*DESIGN_LABELS, *map(candidate_key, range(MOST_CANDIDATES)))


def _live_name(scenario: Scenario, design: str, pattern_name: str) -> str:
    """Beside candidates of its kind, a live design needs more than its kind to tell it from them."""
    shown, name = [each for each in scenario.candidates if not each.hidden], DESIGN_LABELS[design]
    if any(each.design == design for each in shown):
        name = specific_name(scenario, design, pattern_name)
    return name + " (live)" * any(each.name == name for each in shown)


def specific_name(scenario: Scenario, design: str, pattern_name: str) -> str:
    if design == "imported":
        return pattern_name or DESIGN_LABELS[design]
    size = f"{as_text(scenario.aperture_wavelengths)} λ" if design == "tapered" else f"{scenario.array_elements} el."
    return f"{DESIGN_LABELS[design]} {size}"


def columns_of(scenario: Scenario, pattern_name: str = "") -> list[Column]:
    """The live designs, then the candidates that are not hidden."""
    shown = {index: each for index, each in enumerate(scenario.candidates) if not each.hidden}
    columns = [Column.live(scenario, each, _live_name(scenario, each, pattern_name)) for each in scenario.designs]
    # The first candidates keep their pens whatever else is shown; later ones borrow pens that are free.
    own = dict(enumerate(CANDIDATE_PENS))
    taken = {*scenario.designs, *(own.get(index) for index in shown)}
    free = cycle([pen for pen in (*CANDIDATE_PENS, *reversed(DESIGN_LABELS)) if pen not in taken] or CANDIDATE_PENS)
    for index, each in shown.items():
        columns.append(
            Column(candidate_key(index), each.name, own.get(index) or next(free), scenario.alone(each), index)
        )
    return columns

"""The register of the kinds of antenna. Each is one module here, and one declaration in inputs/kinds.py."""

from ..inputs.field_lists import TARGET_GAINS
from ..inputs.fields import InputError, unknown_name
from ..inputs.relevance import idle_reason
from ..inputs.scenario import Scenario
from .base import Antenna
from .imported import IMPORTED
from .kind import Kind
from .optimised import OPTIMISED
from .shaped import SHAPED
from .tapered import TAPERED

# By name, in the order in which inputs/kinds.py declares them.
KINDS: dict[str, Kind] = {kind.name: kind for kind in (SHAPED, TAPERED, OPTIMISED, IMPORTED)}


def kind_of(design: str) -> Kind:
    """Returns the kind with that name, or raises `InputError`."""
    if design not in KINDS:
        raise InputError({"design": unknown_name(design, KINDS)})
    return KINDS[design]


def antenna_of(scenario: Scenario, design: str) -> Antenna:
    return kind_of(design).antenna(scenario)


def pattern_fields(design: str, *_: object) -> tuple[str, ...]:
    """Returns the fields behind everything that depends on a design's beams but not on the link."""
    return (*kind_of(design).fields, "serving")


def pattern_reads(scenario: Scenario) -> set[str]:
    """Returns the fields that shape a design's beams and say which beam serves where."""
    kind = KINDS[scenario.designs[0]]
    names = {name for name in kind.fields if not idle_reason(scenario, name)} | {"serving"}
    if not kind.follows_gain_target(scenario):
        names -= set(TARGET_GAINS)
    if not scenario.edge_taper_db:
        names.discard("taper_order")
    return names

"""The register of designs. A new kind of antenna is one module, an entry here and a label in `scenario`."""

from collections.abc import Callable
from typing import NamedTuple

from ..inputs.fields import InputError, unknown_name
from ..inputs.scenario import Scenario
from .base import Antenna
from .imported import IMPORTED_FIELDS, imported_antenna
from .optimised import OPTIMISED_FIELDS, optimised_antenna
from .shaped import SHAPED_FIELDS, shaped_antenna
from .tapered import TAPERED_FIELDS, tapered_antenna


class Design(NamedTuple):
    build: Callable[[Scenario], Antenna]
    reads: tuple[str, ...]


DESIGNS = {
    "shaped": Design(shaped_antenna, SHAPED_FIELDS),
    "tapered": Design(tapered_antenna, TAPERED_FIELDS),
    "optimised": Design(optimised_antenna, OPTIMISED_FIELDS),
    "imported": Design(imported_antenna, IMPORTED_FIELDS),
}


def _registered(design: str) -> Design:
    if design not in DESIGNS:
        raise InputError({"design": unknown_name(design, DESIGNS)})
    return DESIGNS[design]


def antenna_of(scenario: Scenario, design: str) -> Antenna:
    return _registered(design).build(scenario)


def pattern_fields(design: str, *_: object) -> tuple[str, ...]:
    """The fields behind everything that depends on a design's beams but not on the link."""
    return (*_registered(design).reads, "serving")


def is_heavy(scenario: Scenario, design: str, *_: object) -> bool:
    """Whether work on a design's beams can take too long to do inside a request."""
    if design == "tapered":
        return sum(scenario.rings) > (48 if scenario.serving == "cell" else 20)
    return design == "imported" or sum(scenario.rings) * scenario.array_elements > 1000

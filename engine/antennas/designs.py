"""The register of designs. A new kind is one module, an entry here, and its label and fields in `scenario`."""

from collections.abc import Callable

from ..inputs.fields import InputError, unknown_name
from ..inputs.scenario import DESIGN_FIELDS, Scenario
from .base import Antenna
from .imported import imported_antenna
from .optimised import optimised_antenna
from .shaped import shaped_antenna
from .tapered import tapered_antenna

DESIGNS: dict[str, Callable[[Scenario], Antenna]] = {
    "shaped": shaped_antenna,
    "tapered": tapered_antenna,
    "optimised": optimised_antenna,
    "imported": imported_antenna,
}


def _known(design: str) -> str:
    if design not in DESIGNS:
        raise InputError({"design": unknown_name(design, DESIGNS)})
    return design


def antenna_of(scenario: Scenario, design: str) -> Antenna:
    return DESIGNS[_known(design)](scenario)


def pattern_fields(design: str, *_: object) -> tuple[str, ...]:
    """The fields behind everything that depends on a design's beams but not on the link."""
    return (*DESIGN_FIELDS[_known(design)], "serving")

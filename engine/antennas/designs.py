"""The register of the kinds of antenna. A new kind is one module, and one call of `register` below."""

import re

from ..inputs.fields import InputError, unknown_name
from ..inputs.parameters import DESIGN_FIELDS, DESIGN_LABELS, OWN_FIELDS
from ..inputs.relevance import idle_reason
from ..inputs.scenario import SHARED_FIELDS, TARGET_FIELDS, TARGET_GAINS, Scenario
from .base import Antenna
from .imported import IMPORTED
from .kind import Kind
from .optimised import OPTIMISED
from .shaped import SHAPED
from .tapered import TAPERED

_NAME = re.compile("[a-z][a-z_]*")
KINDS: dict[str, Kind] = {}  # by name, in the order of the page's list


def register(kind: Kind) -> None:
    """Makes a kind of antenna known to scenarios, and so to the page, links, files and commands."""
    if kind.name in KINDS or not _NAME.fullmatch(kind.name):
        raise ValueError(f"A kind needs a new name of lower-case letters and underscores, not {kind.name!r}.")
    if unknown := [name for name in kind.fields if name not in Scenario.specs()]:
        raise ValueError(f"The kind {kind.name} reads {', '.join(unknown)}, which inputs/parameters.py must declare.")
    if lacking := [name for name in TARGET_FIELDS if name not in kind.fields]:
        raise ValueError(f"The kind {kind.name} lacks {', '.join(lacking)}: start its fields with TARGET_FIELDS.")
    KINDS[kind.name] = kind
    DESIGN_LABELS[kind.name] = kind.label
    DESIGN_FIELDS[kind.name] = kind.fields
    OWN_FIELDS[kind.name] = tuple(name for name in kind.fields if name not in SHARED_FIELDS)


# New kinds go last, since the order also decides their pens.
register(SHAPED)
register(TAPERED)
register(OPTIMISED)
register(IMPORTED)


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

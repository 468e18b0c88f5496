"""The question that an adopted design answers. It travels with the scenario, in links and files."""

import hashlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from engine import Design, DesignSearch, InputError, Scenario
from engine.demand import demand_of
from engine.design.requirements import NEAR_THE_MOST, SYSTEM_FIELDS, Requirements, size_limit_wavelengths
from engine.design.results import satellite_price
from engine.design.verdict import verdict_on
from engine.earth import wavelength_m
from engine.inputs.field_lists import LINE_UP_FIELDS, PRICE_FIELDS
from engine.inputs.fields import Choice, Fields, Number, Requirement, Text, as_text, one_line
from engine.inputs.scenario_file import base_scenario

PARTS = ("asked", "found")  # in a link, the prefixes of its keys
_DIGEST_BASE = base_scenario(4)  # fixed, so that a field which a later version adds changes no digest
_MOST_MARKET_CHARACTERS = 300
_DECIMAL = r"\d{1,6}(?:\.\d{1,6})?"
_SYSTEM = rf"{_DECIMAL}_[1-9]\d{{0,4}}_[1-9]\d{{0,2}}_{_DECIMAL}"
SYSTEMS = Text(
    label="Systems found",
    pattern=rf"(?:{_SYSTEM}(?:,{_SYSTEM}){{0,199}})?",
    described="a list of altitude_satellites_beams_wavelengths, like 1500_48_62_9.53",
)
# How the design came to be adopted. Only the first is the search's own answer.
ROLES = {
    "best": "The best found",
    "runner_up": "A runner-up",
    "point": "A point of a chart",
    "so_far": "The best when the search was stopped",
    "nearest": "The nearest to a refused question",
    "eased": "One that passes a limit",
    "glance": "One quick look at a hopeless question",
}


class System(NamedTuple):
    """A system that a search found, in as few figures as give its price. A link has no room for more."""

    scenario: Scenario  # for its prices and frequency
    altitude_km: float
    satellites: int
    beams: int
    size_wavelengths: float

    @classmethod
    def of(cls, design: Design) -> "System":
        return cls(
            design.scenario, design.scenario.altitude_km, design.satellites, design.beams, design.size_wavelengths
        )

    def is_same_as(self, other: "System") -> bool:
        """Returns whether two records are of one system. A link rounds the size."""
        return self[1:4] == other[1:4] and abs(self.size_wavelengths - other.size_wavelengths) < 1e-3

    @property
    def size_m(self) -> float:
        return self.size_wavelengths * wavelength_m(self.scenario.frequency_ghz)

    @property
    def price(self) -> float:
        return self.satellites * satellite_price(self.scenario, self.beams, self.size_wavelengths)


def systems_text(designs: Iterable[Design]) -> str:
    return ",".join("_".join(as_text(round(value, 4)) for value in System.of(each)[1:]) for each in designs)


def systems_from(text: str, scenario: Scenario) -> list[System]:
    """Reads `systems_text`, and returns the systems at the scenario's prices, the cheapest first."""
    records = (each.split("_") for each in text.split(",") if each)
    systems = (System(scenario, float(km), int(count), int(beams), float(size)) for km, count, beams, size in records)
    return sorted(systems, key=lambda each: each.price)


def _digest(scenario: Scenario) -> str:
    idle = (*LINE_UP_FIELDS, *PRICE_FIELDS)
    changed = {name: value for name, value in scenario.differences(_DIGEST_BASE).items() if name not in idle}
    text = "&".join(f"{name}={as_text(value)}" for name, value in sorted(changed.items()))
    return hashlib.sha256(text.encode()).hexdigest()[:10]


class Found(Fields):
    """The record of what the search found. Whether the design still meets the requirement is always computed anew.

    In a market, its users are subscribers.
    """

    # fmt: off
    design: Annotated[str, Text(label="Design", pattern="[a-z_]{1,30}", described="a kind of antenna")] = "tapered"
    beams: Annotated[int, Number(label="Beams", low=1, high=10**4, whole=True)] = 1
    size_m: Annotated[float, Number(label="Size", unit="m", low=0, high=10**4)] = 0.0
    lowest_users: Annotated[int, Number(label="Users over the tolerance", low=0, high=10**12, whole=True)] = 0
    most_users: Annotated[int | None, Requirement(label="Most users from the size", high=10**12)] = None
    implied_size_m: Annotated[float | None, Requirement(
        label="Size limit that was not typed", unit="m", low=0, high=10**4, whole=False)] = None
    finished: Annotated[str, Choice(label="Search finished", options={"yes": "Yes", "no": "No"})] = "yes"
    digest: Annotated[str, Text(label="Digest", pattern="[0-9a-f]{0,10}", described="ten hexadecimal digits")] = ""
    role: Annotated[str, Choice(label="Role in the search", options=ROLES)] = "best"
    systems: Annotated[str, SYSTEMS] = ""
    market: Annotated[str, one_line("Market that was asked about", _MOST_MARKET_CHARACTERS)] = ""
    # fmt: on


@dataclass(frozen=True)
class Question:
    asked: Requirements
    found: Found

    @classmethod
    def answered_by(cls, design: Design, asked: Requirements, found: DesignSearch, role: str = "best") -> "Question":
        """Returns the record of one design of a search. `found.current` gives any size limit that was not typed."""
        implied_m = None
        if asked.beams and not asked.max_size_m and found.current:
            present = found.current.scenario
            implied_m = (
                math.ceil(1e5 * size_limit_wavelengths(present, asked) * wavelength_m(present.frequency_ghz)) / 1e5
            )
        record = Found(
            design=design.design,
            beams=design.beams,
            size_m=round(design.size_m, 5),
            lowest_users=design.lowest_subscribers or design.lowest_users_total,
            most_users=found.most_users_total or None,
            implied_size_m=implied_m,
            finished="yes" if found.is_finished else "no",
            digest=_digest(design.scenario),
            role=role,
            systems=systems_text(found.systems),
            market=demand_of(design.scenario).name[:_MOST_MARKET_CHARACTERS] if asked.subscribers else "",
        )
        return cls(asked.replace(tolerance=asked.size_tolerance, reserve=asked.reserve_share), record)

    @classmethod
    def parse(cls, plain: object) -> "Question":
        """Reads what `to_plain` gives, with its values typed or as text. Raises `InputError` for anything else."""
        if not isinstance(plain, Mapping) or set(plain) - set(PARTS):
            raise InputError({"question": 'It must be like {"asked": {"users": 20000}, "found": {...}}.'})
        asked, found = (plain.get(part, {}) for part in PARTS)
        if not isinstance(asked, Mapping) or not isinstance(found, Mapping):
            raise InputError({"question": "Its parts, asked and found, must each hold names with their values."})
        return cls(Requirements.parse(asked), Found.parse(found))

    def to_plain(self) -> dict[str, dict[str, object]]:
        """Returns both parts with every value that is set, so that a later change of a default cannot alter them."""
        parts, idle = (dict(self.asked), dict(self.found)), () if self.asked.seeks_system else SYSTEM_FIELDS
        return {
            name: {key: value for key, value in part.items() if value not in (None, "") and key not in idle}
            for name, part in zip(PARTS, parts, strict=True)
        }

    @property
    def required(self) -> Requirements:
        """What the design must meet, with the limits that were only implied. A size calls for nearly its most users."""
        asked = self.asked
        limits: dict[str, object] = {"max_size_m": asked.max_size_m or self.found.implied_size_m}
        if self.found.most_users:
            limits |= {asked.amount_field: math.ceil(NEAR_THE_MOST * self.found.most_users), "reserve": 0}
        return asked.replace(**limits)

    def is_changed(self, scenario: Scenario) -> bool:
        """Returns whether any control has changed since the design was adopted."""
        return self.is_shown(scenario) and _digest(scenario.alone(self.found.design)) != self.found.digest

    def systems(self, scenario: Scenario) -> list[System]:
        """Returns the systems that its search found. Once more than a price has changed, they no longer compare."""
        is_as_found = self.is_shown(scenario) and not self.is_changed(scenario)
        return systems_from(self.found.systems, scenario) if is_as_found else []

    def is_shown(self, scenario: Scenario) -> bool:
        return self.found.design in scenario.designs

    def verdict(self, scenario: Scenario) -> Design:
        """Returns the present figures of the adopted design, which must be shown. It may raise `Pending`."""
        return verdict_on(scenario.alone(self.found.design), self.required)

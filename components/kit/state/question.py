"""The question that an adopted design answers. It travels with the scenario, in links and files."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from engine import Design, DesignSearch, InputError, Scenario
from engine.design.requirements import NEAR_THE_MOST, Requirements, size_limit_wavelengths
from engine.design.verdict import verdict_on
from engine.earth import wavelength_m
from engine.inputs.fields import Choice, Fields, Number, Requirement, Text, as_text
from engine.inputs.scenario import LINE_UP_FIELDS
from engine.inputs.scenario_file import base_scenario

PARTS = ("asked", "found")  # in a link, the prefixes of its keys
_DIGEST_BASE = base_scenario(4)  # fixed, so that a field which a later version adds changes no digest


def _digest(scenario: Scenario) -> str:
    changed = {name: value for name, value in scenario.differences(_DIGEST_BASE).items() if name not in LINE_UP_FIELDS}
    text = "&".join(f"{name}={as_text(value)}" for name, value in sorted(changed.items()))
    return hashlib.sha256(text.encode()).hexdigest()[:10]


class Found(Fields):
    """The record of what the search found. Whether the design still meets the requirement is always computed anew."""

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
    # fmt: on


@dataclass(frozen=True)
class Question:
    asked: Requirements
    found: Found

    @classmethod
    def answered_by(cls, design: Design, asked: Requirements, found: DesignSearch) -> "Question":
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
            lowest_users=design.lowest_users_total,
            most_users=found.most_users_total or None,
            implied_size_m=implied_m,
            finished="yes" if found.is_finished else "no",
            digest=_digest(design.scenario),
        )
        return cls(asked.replace(tolerance=asked.size_tolerance), record)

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
        parts = dict(self.asked), dict(self.found)
        return {
            name: {key: value for key, value in part.items() if value is not None}
            for name, part in zip(PARTS, parts, strict=True)
        }

    @property
    def needed_users(self) -> int | None:
        """The users per satellite that the question calls for, if it calls for a number."""
        if self.found.most_users:
            return math.ceil(NEAR_THE_MOST * self.found.most_users)
        return self.asked.users

    def is_changed(self, scenario: Scenario) -> bool:
        """Returns whether any control has changed since the design was adopted."""
        return self.is_shown(scenario) and _digest(scenario.alone(self.found.design)) != self.found.digest

    def is_shown(self, scenario: Scenario) -> bool:
        return self.found.design in scenario.designs

    def verdict(self, scenario: Scenario) -> Design:
        """Returns the present figures of the adopted design, which must be shown. It may raise `Pending`."""
        limits = {"users": self.needed_users, "max_size_m": self.asked.max_size_m or self.found.implied_size_m}
        return verdict_on(scenario.alone(self.found.design), self.asked.replace(**limits))

"""What a search gives, and its form in the cache."""

from dataclasses import dataclass, fields, replace
from typing import Any

from ..earth import wavelength_m
from ..inputs.scenario import Scenario


@dataclass(frozen=True)
class Design:
    scenario: Scenario  # an ordinary one, with this as its only design: `evaluate` gives the same numbers
    users: float  # per cell, unrounded
    size_wavelengths: float  # across the aperture, or between an array's opposite corner elements
    worst_place_outage: float
    is_near_cliff: bool  # whether 1 dB less signal would leave a dead spot

    @property
    def design(self) -> str:
        return self.scenario.designs[0]

    @property
    def beams(self) -> int:
        return self.scenario.cell_count

    @property
    def users_per_cell(self) -> int:
        return int(self.users)

    @property
    def users_total(self) -> int:
        return self.scenario.users_total(self.users)

    @property
    def size_m(self) -> float:
        return self.size_wavelengths * wavelength_m(self.scenario.frequency_ghz)

    def to_plain(self) -> dict[str, Any]:
        plain = {each.name: getattr(self, each.name) for each in fields(Design)}
        return plain | {"scenario": self.scenario.differences(Scenario())}

    @staticmethod
    def from_plain(plain: dict[str, Any]) -> "Design":
        return replace(Design(**plain), scenario=Scenario.parse(plain["scenario"]))


@dataclass(frozen=True)
class DesignSearch:
    best: Design | None  # the best found; None if none will do
    current: Design | None  # the scenario's own design of that kind, under the same traffic
    runners_up: tuple[Design, ...] = ()  # the next best with other cells
    nearest: Design | None = None  # if none will do
    # What then stands in the way: worst_place, max_size_m, both of them, or the beams or users themselves.
    obstacle: str | None = None
    eased: Design | None = None  # one that would do without that obstacle
    tried: int = 0  # designs, estimated or judged in full

    @property
    def scenario(self) -> Scenario | None:
        return self.best.scenario if self.best else None

    def to_plain(self) -> dict[str, Any]:
        plain = {name: each.to_plain() if isinstance(each, Design) else each for name, each in vars(self).items()}
        return plain | {"runners_up": [each.to_plain() for each in self.runners_up]}

    @staticmethod
    def from_plain(plain: dict[str, Any]) -> "DesignSearch":
        values: dict[str, Any] = {
            name: Design.from_plain(each) if isinstance(each, dict) else each for name, each in plain.items()
        }
        return replace(DesignSearch(**values), runners_up=tuple(map(Design.from_plain, plain["runners_up"])))

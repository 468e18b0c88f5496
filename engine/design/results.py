"""What a search gives, and its plain form for the cache."""

from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

from ..antennas.lowest_gain import LowestGain
from ..earth import wavelength_m
from ..inputs.scenario import Scenario


@dataclass(frozen=True)
class Design:
    """A design and its figures. Those that begin `lowest_` or `highest_` are the worst over its size tolerance."""

    scenario: Scenario  # an ordinary one at the nominal size, with this as its only design
    users: float  # per cell, unrounded, as `evaluate` gives; in orbit, the users per satellite shared among the cells
    size_wavelengths: float  # across the aperture, or between an array's opposite corner elements
    worst_place_outage: float  # the peak outage
    is_near_cliff: bool  # whether 1 dB less signal would leave a dead spot
    tolerance: float = 0.0
    lowest_users_total: int = 0
    highest_worst_place_outage: float = 0.0
    weakest_place: LowestGain | None = None  # the lowest serving gain at the nominal size, and where that is
    lowest_gain_dbi: float | None = None
    users_per_satellite: int | None = None  # like the next two, only if it was judged in its constellation
    users_per_1000_km2: float | None = None
    lowest_users_per_1000_km2: float | None = None
    unmet: tuple[str, ...] = ()  # the requirements that it fails somewhere over the tolerance
    # Off nadir, of a dead spot between its beams that it has as a satellite alone, if it was judged in orbit.
    inner_dead_spot_deg: float | None = None
    is_estimate: bool = False  # for the best so far of a search that is still running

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
        """The users of one satellite, at the nominal size."""
        return self.scenario.users_total(self.users) if self.users_per_satellite is None else self.users_per_satellite

    @property
    def size_m(self) -> float:
        return self.size_wavelengths * wavelength_m(self.scenario.frequency_ghz)

    @property
    def holds(self) -> bool:
        """Whether it meets every requirement over the whole tolerance."""
        return not self.unmet

    def to_plain(self) -> dict[str, Any]:
        plain = {each.name: getattr(self, each.name) for each in fields(Design)}
        return plain | {"scenario": self.scenario.differences(Scenario())}

    @staticmethod
    def from_plain(plain: dict[str, Any]) -> "Design":
        design = Design(**plain)
        place = design.weakest_place and LowestGain(*design.weakest_place)
        return replace(
            design, scenario=Scenario.parse(plain["scenario"]), weakest_place=place, unmet=tuple(design.unmet)
        )


class BeamsPoint(NamedTuple):
    """The most users found from one number of beams, at the size within the tolerance that carries fewest."""

    beams: int
    users_total: int
    is_estimate: bool  # whether no design with so many beams was confirmed


class Ceiling(NamedTuple):
    """A bound that a requirement passes."""

    requirement: str  # "users" or "min_gain_dbi"
    value: float  # the most that any antenna could give
    beams: int  # that the bound counts


@dataclass(frozen=True)
class DesignSearch:
    best: Design | None  # the best found; None if none will do. Without a named tolerance, check that it `holds`.
    current: Design | None  # the scenario's own design of that kind, under the same traffic
    runners_up: tuple[Design, ...] = ()  # the next best with other cells
    nearest: Design | None = None  # if none will do
    # What then stands in the way: tolerance, min_gain_dbi, worst_place, max_size_m, both of the last two, the effort,
    # or the beams or users themselves.
    obstacle: str | None = None
    eased: Design | None = None  # one that would do without that obstacle
    tried: int = 0  # designs, estimated or evaluated
    conventional: Design | None = None  # as many beams in the roundest cells, at their best size within the limits
    is_finished: bool = True  # False if the effort ran out first
    ceiling: Ceiling | None = None  # if the question was refused without a search
    by_beams: tuple[BeamsPoint, ...] = ()  # for a question of size alone

    @property
    def most_users_total(self) -> int:
        """For a question of size alone, the most users that any confirmed design carries; otherwise 0."""
        return max((each.users_total for each in self.by_beams if not each.is_estimate), default=0)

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
        return replace(
            DesignSearch(**values),
            runners_up=tuple(map(Design.from_plain, plain["runners_up"])),
            ceiling=plain["ceiling"] and Ceiling(*plain["ceiling"]),
            by_beams=tuple(BeamsPoint(*each) for each in plain["by_beams"]),
        )

"""What a search gives."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, NamedTuple, Self, cast

from pydantic import PlainSerializer, PlainValidator, TypeAdapter

from ..antennas.lowest_gain import LowestGain
from ..earth import wavelength_m
from ..inputs.scenario import Scenario
from ..orbit.constellation import constellation_of
from .requirements import Requirements

# A scenario travels as its differences from the default, which keeps a search's best so far small.
_BriefScenario = Annotated[
    Scenario, PlainValidator(Scenario.parse), PlainSerializer(lambda scenario: scenario.differences(Scenario()))
]


def satellite_price(prices: Scenario, beams: int, size_wavelengths: float) -> float:
    """Returns the price of one satellite with such an antenna, whose area is that of a circle as wide."""
    area_m2 = math.pi / 4 * (size_wavelengths * wavelength_m(prices.frequency_ghz)) ** 2
    return prices.price_per_satellite + prices.price_per_m2 * area_m2 + prices.price_per_beam * beams


@dataclass(frozen=True)
class Record:
    """A result in the flat form that the shared cache can hold."""

    plain: dict[str, Any]


class _Serialisable:
    """Gives a dataclass a form that JSON can hold."""

    @classmethod
    @cache
    def _adapter(cls) -> TypeAdapter[Any]:
        return TypeAdapter(cls)

    def to_plain(self) -> dict[str, Any]:
        return dict(self._adapter().dump_python(self))

    def to_json(self) -> str:
        return self._adapter().dump_json(self, exclude_defaults=True).decode()

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> Self:
        return cast(Self, cls._adapter().validate_python(plain))


@dataclass(frozen=True, repr=False)
class Design(_Serialisable):
    """A design and its figures. Those that begin `lowest_` or `highest_` are the worst over its size tolerance."""

    scenario: _BriefScenario  # an ordinary one at the nominal size, with this as its only design
    users: float  # per cell, unrounded, as `evaluate` gives; in a constellation, `users_total` shared among the cells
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
    # Off nadir, of a dead spot between its beams that it has as a satellite alone, if it was judged among others.
    inner_dead_spot_deg: float | None = None
    is_estimate: bool = False  # for the best so far of a search that is still running
    judge: str = "alone"  # the model whose figures these are: "alone", "orbit" or "market"
    calls: int | None = None  # at once, in the whole market; like the next four, only if it was judged there
    subscribers: int | None = None  # or devices
    lowest_subscribers: int | None = None
    limited_near: str | None = None  # the town by the place that limits them
    sampling_error: float | None = None  # two standard errors of their number, as a share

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
        """The users of one satellite, or the calls of a whole market, at the nominal size."""
        if self.calls is not None:
            return self.calls
        return self.scenario.users_total(self.users) if self.users_per_satellite is None else self.users_per_satellite

    @property
    def size_m(self) -> float:
        return self.size_wavelengths * wavelength_m(self.scenario.frequency_ghz)

    @property
    def holds(self) -> bool:
        """Whether it meets every requirement over the whole tolerance."""
        return not self.unmet

    @property
    def satellites(self) -> int:
        return constellation_of(self.scenario).satellites

    @property
    def price(self) -> float:
        """The price of its whole constellation, at its scenario's prices."""
        return self.satellites * satellite_price(self.scenario, self.beams, self.size_wavelengths)

    def capacity(self, asked: Requirements) -> tuple[float, float]:
        """Returns what it carries at its nominal size and at its worst, in the unit of `asked.amount_field`."""
        if asked.is_in_market:
            return self.subscribers or 0, self.lowest_subscribers or 0
        if asked.density:
            return self.users_per_1000_km2 or 0, self.lowest_users_per_1000_km2 or 0
        return self.users_total, self.lowest_users_total

    def __repr__(self) -> str:
        if self.subscribers is None:
            carried = f"{self.users_total:,} users, at least {self.lowest_users_total:,}"
        else:
            carried = f"{self.subscribers:,} subscribers, at least {self.lowest_subscribers:,}"
        where = (
            "alone" if self.judge == "alone" else f"{self.satellites} satellites at {self.scenario.altitude_km:g} km"
        )
        notes = (f"; fails {', '.join(self.unmet)}" if self.unmet else "") + ("; estimate" if self.is_estimate else "")
        antenna = f"{self.beams} {self.design} beams from {self.size_m:.3g} m"
        return f"<Design: {antenna}, {where}; {carried} over ±{100 * self.tolerance:g}%{notes}>"


class BeamsPoint(NamedTuple):
    """The most users found from one number of beams, at the size within the tolerance that carries fewest."""

    beams: int
    users_total: int  # in a market, its subscribers
    is_estimate: bool  # whether no design with so many beams was confirmed


class Ceiling(NamedTuple):
    """A bound that a requirement passes."""

    requirement: str  # "users" or "min_gain_dbi"
    value: float  # the most that any antenna could give
    beams: int  # that the bound counts


@dataclass(frozen=True, repr=False)
class DesignSearch(_Serialisable):
    best: Design | None  # the best found; None if none will do. Without a named tolerance, check that it `holds`.
    current: Design | None  # the scenario's own design of that kind, under the same traffic
    runners_up: tuple[Design, ...] = ()  # the next best with other cells
    nearest: Design | None = None  # if none will do
    # What then stands in the way: tolerance, min_gain_dbi, worst_place, max_size_m, both of the last two, the effort,
    # the beams or users themselves, or for a system the constellation.
    obstacle: str | None = None
    eased: Design | None = None  # one that would do without that obstacle
    tried: int = 0  # designs, estimated or evaluated
    conventional: Design | None = None  # as many beams in the roundest cells, at their best size within the limits
    is_finished: bool = True  # False if the effort ran out first
    ceiling: Ceiling | None = None  # if the question was refused without a search
    by_beams: tuple[BeamsPoint, ...] = ()  # for a question of size alone
    most_possible: float | None = None  # a ceiling on the users, in the unit that was asked
    fullest_place: str | None = None  # the town that no allowed antenna can carry, if a market was refused for it
    systems: tuple[Design, ...] = ()  # from a search for a system: one for each constellation, the cheapest first

    @property
    def most_users_total(self) -> int:
        """For a question of size alone, the most users that any confirmed design carries; otherwise 0."""
        return max((each.users_total for each in self.by_beams if not each.is_estimate), default=0)

    @property
    def scenario(self) -> Scenario | None:
        return self.best.scenario if self.best else None

    def __repr__(self) -> str:
        if self.best:
            found = repr(self.best)
        else:
            found = f"none; the obstacle is {self.obstacle!r}, and the nearest {self.nearest!r}"
        return f"<DesignSearch: {found}; {self.tried} tried{'' if self.is_finished else ', unfinished'}>"

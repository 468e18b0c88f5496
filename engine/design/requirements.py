"""What is asked of a design, and the scenario in which it is sought."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Self, cast

from pydantic import model_validator

from ..antennas.hexarray import array_of
from ..capacity.worst_place import DEAD_OUTAGE
from ..earth import wavelength_m
from ..inputs.fields import Choice, Fields, InputError, Number, Requirement
from ..inputs.scenario import EVEN_TRAFFIC, HEXAGON_COUNTS, Scenario
from ..studies.resizing import BEAMS

APERTURES = cast(Number, Scenario.specs()["aperture_wavelengths"])
ELEMENT_COUNTS = tuple(cast(Choice, Scenario.specs()["array_elements"]).options)
SIZINGS = tuple[str, ...](cast(Choice, Scenario.specs()["cell_sizing"]).options)
DESIGN_OF = {"tapered": "tapered", "array": "optimised"}

COST_PER_SHORTAGE = 20.0  # in objective, of carrying none of the users that are needed
FEW_USERS = 10.0  # per cell; under this the objective goes with the users, and over it with their logarithm


class Requirements(Fields):
    # fmt: off
    beams: Annotated[int | None, Requirement(
        label="Beams", low=BEAMS.low, high=BEAMS.high, help="Finds the most users from so many.")] = None
    users: Annotated[int | None, Requirement(
        label="Users in total", high=10**10, help="Finds the fewest beams, then the smallest antenna.")] = None
    antenna: Annotated[str, Choice(
        label="Antenna", options={"tapered": "Tapered aperture", "array": "Array"})] = "tapered"
    max_size_m: Annotated[float | None, Requirement(
        label="Largest antenna", unit="m", low=0.001, high=100, whole=False,
        help="Across the aperture, or an array's corners.")] = None
    worst_place: Annotated[float, Number(
        label="Worst place's outage", low=0.001, high=DEAD_OUTAGE,
        help="The highest allowed anywhere: 0.3 is 30%.")] = 0.3
    # fmt: on

    @model_validator(mode="after")
    def _one_question(self) -> Self:
        if (self.beams is None) == (self.users is None):
            raise InputError({"users": "Give either a number of beams or a number of users, and not both."})
        return self


def prepared(scenario: Scenario) -> Scenario:
    """As a search sees it: the real system, with even traffic and the strongest beam serving.

    Where the power is already limited, the mount and the outside load are the user's own.
    """
    real = scenario.replace(ring_gain="aperture") if scenario.is_limited else scenario.real_system()
    return real.replace(**EVEN_TRAFFIC)


def array_wavelengths(scenario: Scenario, elements: int) -> float:
    return array_of(scenario.replace(array_elements=elements)).extent_wavelengths


def size_limit_wavelengths(scenario: Scenario, asked: Requirements) -> float:
    """With no size given, a number of beams keeps to the present antenna's, and a number of users has no limit."""
    is_array = asked.antenna == "array"
    if asked.max_size_m:
        return asked.max_size_m / wavelength_m(scenario.frequency_ghz)
    if asked.users:
        return math.inf
    return array_wavelengths(scenario, scenario.array_elements) if is_array else scenario.aperture_wavelengths


@dataclass(frozen=True)
class Goal:
    scenario: Scenario  # prepared, with the one design that is sought
    size_limit_wavelengths: float
    worst_place: float
    users: int | None = None  # in total; None asks for the most

    @classmethod
    def of(cls, scenario: Scenario, asked: Requirements) -> "Goal":
        """Raises `InputError` for requirements that no antenna of the kind could even be tried against."""
        limit = size_limit_wavelengths(scenario, asked)
        least = array_wavelengths(scenario, ELEMENT_COUNTS[0]) if asked.antenna == "array" else APERTURES.low
        if limit < least - 1e-9:
            least_m = math.ceil(1e4 * least * wavelength_m(scenario.frequency_ghz)) / 1e4
            smallest = f"at least {least_m:g} m, the smallest of its kind at {scenario.frequency_ghz:g} GHz"
            raise InputError({"max_size_m": asked.problem("max_size_m", smallest, asked.max_size_m)})
        if scenario.reuse > 1 and asked.beams not in (None, *HEXAGON_COUNTS):
            shells = f"one of {', '.join(map(str, HEXAGON_COUNTS))}, since colours need whole shells of hexagons"
            raise InputError({"beams": asked.problem("beams", shells, asked.beams)})
        alone = prepared(scenario).alone(DESIGN_OF[asked.antenna])
        return cls(alone, limit + 1e-9, asked.worst_place, asked.users)

    @property
    def most_wavelengths(self) -> float:
        """The largest aperture, to the 0.01 in which answers are given."""
        return math.floor(100 * min(self.size_limit_wavelengths, APERTURES.high)) / 100

    def for_most_users(self) -> "Goal":
        return replace(self, users=None)

    def users_per_cell(self, beams: int) -> int | None:
        """That so many beams need."""
        return self.users and math.ceil(self.users / (beams * self.scenario.carriers_per_beam))

    def objective(self, beams: int, users_per_cell: float, size_wavelengths: float, penalty: float = 0) -> float:
        """Orders designs of one number of beams: 0.01 more is 1% more users, or a size 1% smaller.

        `penalty` is a share of the users that a design is marked down by.
        """
        if needed := self.users_per_cell(beams):
            return -math.log(size_wavelengths) - COST_PER_SHORTAGE * (max(1 - users_per_cell / needed, 0) + penalty)
        return math.asinh(users_per_cell / FEW_USERS) - penalty

"""Requirements in the form that the optimisers use: an objective, and limits in the engine's units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

from ..antennas.optimised import OPTIMISED
from ..antennas.tapered import TAPERED
from ..earth import wavelength_m
from ..inputs.fields import Choice, InputError, Number
from ..inputs.scenario import HEXAGON_COUNTS, MOST_CELLS, Scenario
from ..market.evaluation import users_per_subscriber
from ..orbit.constellation import footprint_km2
from .requirements import Requirements, array_wavelengths, size_limit_wavelengths

_APERTURES = cast(Number, Scenario.specs()["aperture_wavelengths"])
LEAST_WAVELENGTHS = _APERTURES.usual_range.low
ELEMENT_COUNTS = tuple(cast(Choice, Scenario.specs()["array_elements"]).options)
SIZINGS = tuple[str, ...](cast(Choice, Scenario.specs()["cell_sizing"]).options)
KIND_OF = {"tapered": TAPERED, "array": OPTIMISED}

FEW_USERS = 10.0  # per cell; under this the objective goes with the users, and over it with their logarithm


def rim_of(scenario: Scenario) -> float:
    """Returns the footprint's radius in the measure in which all tapered beams are equally wide."""
    edge_rad = math.radians(scenario.coverage_half_angle_deg)
    return math.sin(edge_rad) if scenario.aperture_mount == "flat" else edge_rad


def filling_wavelengths(scenario: Scenario, beams: int) -> float:
    """Returns roughly the largest aperture whose beams still fill the footprint."""
    return max(round(0.95 * math.sqrt(beams) / rim_of(scenario), 2), LEAST_WAVELENGTHS)


def users_per_unit(scenario: Scenario, asked: Requirements) -> float:
    """Returns the users that one of `asked.amount_field` counts as. A density counts as its users in one footprint."""
    if asked.is_in_market:
        return users_per_subscriber(scenario)
    return footprint_km2(scenario) / 1000 if asked.density else 1


@dataclass(frozen=True)
class Goal:
    """What one optimisation aims for. A question may need several goals, each a variation of the first."""

    scenario: Scenario  # prepared, with the one design that is sought
    size_limit_wavelengths: float
    worst_place: float  # the limit on the peak outage
    min_gain_dbi: float | None = None
    users: float | None = None  # in total, with the reserve; None asks for the most
    counts_whole_users: bool = True  # per cell, as `evaluate` does. In orbit the users are a density.
    is_array: bool = False
    # In the objective, for carrying none of the users. It must pass the share of size that a share of the users takes.
    penalty_per_shortage: float = 20.0
    step_wavelengths: float = 0.01  # in which apertures are given

    @classmethod
    def of(cls, scenario: Scenario, asked: Requirements) -> "Goal":
        """Returns the goal of a question. Raises `InputError` if no antenna of the kind could even be tried."""
        limit = size_limit_wavelengths(scenario, asked)
        least = array_wavelengths(scenario, ELEMENT_COUNTS[0]) if asked.antenna == "array" else LEAST_WAVELENGTHS
        if limit < least - 1e-9:
            least_m = math.ceil(1e4 * least * wavelength_m(scenario.frequency_ghz)) / 1e4
            smallest = f"at least {least_m:g} m, the smallest of its kind at {scenario.frequency_ghz:g} GHz"
            raise InputError({"max_size_m": asked.problem("max_size_m", smallest, asked.max_size_m)})
        if scenario.reuse > 1 and asked.beams not in (None, *HEXAGON_COUNTS):
            shells = f"one of {', '.join(map(str, HEXAGON_COUNTS))}, since colours need whole shells of hexagons"
            raise InputError({"beams": asked.problem("beams", shells, asked.beams)})
        return cls(
            scenario=asked.model.prepare(scenario).alone(KIND_OF[asked.antenna].name),
            size_limit_wavelengths=limit + 1e-9,
            worst_place=asked.worst_place,
            min_gain_dbi=asked.min_gain_dbi,
            users=asked.amount and asked.amount * (1 + asked.reserve_share) * users_per_unit(scenario, asked),
            counts_whole_users=asked.judge == "alone",
            is_array=asked.antenna == "array",
        )

    @property
    def beam_counts(self) -> Sequence[int]:
        """The numbers of beams that a design may have, in rising order."""
        return HEXAGON_COUNTS if self.scenario.reuse > 1 else (1, *range(3, MOST_CELLS + 1))

    @property
    def most_wavelengths(self) -> float:
        """The largest aperture worth trying, to the 0.01 in which answers are given."""
        useful = max(_APERTURES.usual_range.high, 1.3 * filling_wavelengths(self.scenario, MOST_CELLS))
        return math.floor(100 * min(self.size_limit_wavelengths, useful, _APERTURES.high)) / 100

    @property
    def filling_beams(self) -> float:
        """Roughly how many beams of the largest aperture fill the footprint."""
        return (self.most_wavelengths * rim_of(self.scenario)) ** 2

    def allowed_aperture(self, wavelengths: float) -> float:
        """Returns the nearest aperture that an answer may have."""
        rounded = round(self.step_wavelengths * round(wavelengths / self.step_wavelengths), 2)
        return min(max(rounded, LEAST_WAVELENGTHS), self.most_wavelengths)

    def for_most_users(self) -> "Goal":
        return replace(self, users=None)

    def total(self, beams: int, users_per_cell: float) -> float:
        """Returns the users in total that count towards the goal."""
        counted = math.floor(users_per_cell) if self.counts_whole_users else users_per_cell
        return counted * beams * self.scenario.carriers_per_beam

    def needed_per_cell(self, beams: int) -> float | None:
        """Returns the users per cell with which so many beams meet the goal, or None if it asks for the most."""
        if not self.users:
            return None
        per_cell = self.users / (beams * self.scenario.carriers_per_beam)
        return math.ceil(per_cell) if self.counts_whole_users else per_cell

    def objective(self, beams: int, users_per_cell: float, size_wavelengths: float, penalty: float = 0) -> float:
        """Returns the value to maximise among designs with one number of beams.

        0.01 more is 1% more users or, for a given number of users, an antenna 1% smaller. `penalty` is a share of the
        users by which a design is marked down.
        """
        if needed := self.needed_per_cell(beams):
            shortage = max(1 - users_per_cell / needed, 0)
            return -math.log(size_wavelengths) - self.penalty_per_shortage * (shortage + penalty)
        return math.asinh(users_per_cell / FEW_USERS) - penalty

"""What a user asks of a design, and the scenario in which it is sought."""

import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from ..antennas.hexarray import array_of
from ..capacity.worst_place import DEAD_OUTAGE
from ..earth import wavelength_m
from ..inputs.fields import Choice, Fields, InputError, Requirement, Share
from ..inputs.scenario import Scenario
from ..studies.resizing import BEAMS
from ..studies.size_tolerance import DEFAULT_TOLERANCE

NEAR_THE_MOST = 0.95  # from a given size, the answer is the fewest beams that carry this share of the most found


class Requirements(Fields):
    """One question, which is `beams`, `users`, `density` or else `max_size_m` alone, and the limits on its answer."""

    # fmt: off
    beams: Annotated[int | None, Requirement(
        label="Beams", low=BEAMS.low, high=BEAMS.high, help="Finds the most users from so many.")] = None
    users: Annotated[int | None, Requirement(
        label="Users per satellite", high=10**10, help="Finds the fewest beams, then the smallest antenna.")] = None
    density: Annotated[float | None, Requirement(
        label="Users per 1,000 km²", low=1e-6, high=1e6, whole=False,
        help="At every served latitude. Finds the fewest beams, then the smallest antenna.")] = None
    antenna: Annotated[str, Choice(
        label="Antenna", options={"tapered": "Tapered aperture", "array": "Array"})] = "tapered"
    max_size_m: Annotated[float | None, Requirement(
        label="Largest antenna", unit="m", low=0.001, high=100, whole=False,
        help="Across the aperture, or an array's corners, at the nominal size.")] = None
    worst_place: Annotated[float, Share(
        label="Peak outage limit", low=0.001, high=DEAD_OUTAGE,
        help="At the worst-case location.")] = 0.3
    min_gain_dbi: Annotated[float | None, Requirement(
        label="Lowest gain allowed", unit="dBi", low=-30, high=70, whole=False,
        help="Of the serving beam, anywhere in the footprint.")] = None
    tolerance: Annotated[float | None, Requirement(
        label="Size tolerance", low=0, high=0.1, whole=False, assumed=True,
        help="Every requirement holds for the antenna electrically this much smaller or larger.")] = None
    orbit: Annotated[str, Choice(
        label="Judged", options={"on": "In its constellation", "off": "Alone"},
        help="Alone, its neighbours are mirror images of itself.")] = "off"
    effort: Annotated[str, Choice(
        label="Effort", options={"quick": "Quick", "normal": "Normal", "thorough": "Thorough"},
        help="How many designs the search may evaluate.")] = "normal"
    # fmt: on

    @model_validator(mode="after")
    def _one_question(self) -> Self:
        given = [each for each in (self.beams, self.users, self.density) if each is not None]
        if len(given) > 1 and self.density:
            raise InputError({"density": "Give a density in place of a number of beams or users, and not both."})
        if len(given) > 1:
            raise InputError({"users": "Give either a number of beams or a number of users, and not both."})
        if not given and not self.max_size_m:
            wanted = "either a number of beams or a number of users, or else a density or a largest antenna"
            raise InputError({"users": f"Give {wanted}."})
        return self

    @property
    def question(self) -> Literal["beams", "users", "density", "size"]:
        """Which quantity is given."""
        if self.beams:
            return "beams"
        if self.users:
            return "users"
        return "density" if self.density else "size"

    @property
    def is_in_orbit(self) -> bool:
        return self.orbit == "on" or self.density is not None

    @property
    def size_tolerance(self) -> float:
        """The tolerance that was named, or else the default."""
        return DEFAULT_TOLERANCE if self.tolerance is None else self.tolerance


def array_wavelengths(scenario: Scenario, elements: int) -> float:
    """Returns the size of the scenario's array if it had so many elements."""
    return array_of(scenario.replace(array_elements=elements)).extent_wavelengths


def size_limit_wavelengths(scenario: Scenario, asked: Requirements) -> float:
    """Returns the largest antenna allowed. If none is given, a number of beams keeps to the present antenna's size."""
    if asked.max_size_m:
        return asked.max_size_m / wavelength_m(scenario.frequency_ghz)
    if not asked.beams:
        return math.inf
    if asked.antenna == "array":
        return array_wavelengths(scenario, scenario.array_elements)
    return scenario.aperture_wavelengths

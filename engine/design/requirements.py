"""What a user asks of a design, and the scenario in which it is sought."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from ..antennas.hexarray import array_of
from ..capacity.model import ALONE
from ..capacity.worst_place import DEAD_OUTAGE
from ..earth import wavelength_m
from ..inputs.fields import Choice, Fields, InputError, Number, Requirement, Share, Spec, as_text
from ..inputs.fields.parsers import split_items
from ..inputs.model import Model
from ..inputs.scenario import Scenario
from ..market.model import MARKET
from ..orbit.model import ORBIT
from ..orbit.smallest import LONGEST_WAIT_MIN, MOST_PLANES, USUAL_PLANES
from ..studies.resizing import BEAMS
from ..studies.size_tolerance import DEFAULT_TOLERANCE

NEAR_THE_MOST = 0.95  # from a given size, the answer is the fewest beams that carry this share of the most found
MARKET_RESERVE = 0.02  # unless another is named; it is the error of a market's sampling
SYSTEM_FIELDS = ("system", "altitudes_km", "most_planes", "wait_min")
_MOST_ALTITUDES = 6  # each takes about a minute
_MODELS: dict[str, Model[Any]] = {each.name: each for each in (MARKET, ORBIT, ALONE)}
_JUDGES_OF = {"users": ("alone", "orbit"), "density": ("orbit",), "subscribers": ("market",)}


@dataclass(frozen=True, kw_only=True)
class _Altitudes(Spec):
    @property
    def allowed(self) -> str:
        each = Scenario.specs()["altitude_km"].allowed
        return f"a list like 800,1200,1500 of up to {_MOST_ALTITUDES}, each {each}"

    def parse(self, raw: object) -> tuple[float, ...]:
        items = split_items(raw.strip().removesuffix("km") if isinstance(raw, str) else raw)
        altitudes_km = {Scenario.specs()["altitude_km"].parse(item) for item in items}
        if not 1 <= len(altitudes_km) <= _MOST_ALTITUDES:
            raise ValueError
        return tuple(sorted(altitudes_km))

    def show(self, value: Any) -> str:
        return f"{', '.join(map(as_text, value))} {self.unit}"


@dataclass(frozen=True, kw_only=True)
class _OptionalShare(Share):
    def parse(self, raw: object) -> Any:
        return super().parse(raw) if as_text(raw).strip() else None

    def show(self, value: Any) -> str:
        return "none" if value is None else super().show(value)


class Requirements(Fields):
    """One question and the limits on its answer.

    The question is one of `beams`, `users`, `density` and `subscribers`, or else `max_size_m` alone.
    """

    # fmt: off
    beams: Annotated[int | None, Requirement(
        label="Beams", low=BEAMS.low, high=BEAMS.high, help="Finds the most users from so many.")] = None
    users: Annotated[int | None, Requirement(
        label="Users per satellite", high=10**10, help="Finds the fewest beams, then the smallest antenna.")] = None
    density: Annotated[float | None, Requirement(
        label="Users per 1,000 km²", low=1e-6, high=1e6, whole=False,
        help="At every served latitude. Finds the fewest beams, then the smallest antenna.")] = None
    subscribers: Annotated[int | None, Requirement(
        label="Subscribers", high=10**12,
        help="Or devices, in the whole market. Finds the fewest beams, then the smallest antenna.")] = None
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
    reserve: Annotated[float | None, _OptionalShare(
        label="Reserve", low=0, high=0.5,
        help="Capacity beyond what is required, to cover the error of sampling.")] = None
    judge: Annotated[str, Choice(
        label="Judged", options={"market": "Over a market", "orbit": "In its constellation", "alone": "Alone"},
        help="Alone, its neighbours are mirror images of itself.")] = "alone"
    # What released links and files say in place of `judge`. It is read only if that is absent.
    orbit: Annotated[str, Choice(
        label="Judged", options={"on": "In its constellation", "off": "Alone"},
        help="Alone, its neighbours are mirror images of itself.")] = "off"
    effort: Annotated[str, Choice(
        label="Effort", options={"quick": "Quick", "normal": "Normal", "thorough": "Thorough"},
        help="How many designs the search may evaluate.")] = "normal"
    system: Annotated[str, Choice(
        label="Choose the orbit too", options={"off": "No", "on": "Yes"},
        help="Finds the altitude, minimum elevation, constellation and antenna with the lowest price.")] = "off"
    altitudes_km: Annotated[tuple[float, ...], _Altitudes(
        label="Altitudes to try", unit="km", assumed=True,
        help="Launch, power and radiation are not priced, so each has its own curve.")] = (800.0, 1200.0, 1500.0)
    most_planes: Annotated[int, Number(
        label="Most planes", low=1, high=MOST_PLANES, whole=True, assumed=True,
        help="The fewest satellites often fly one to a plane, which nobody would launch.")] = USUAL_PLANES
    wait_min: Annotated[float, Number(
        label="Longest acceptable 95% wait", unit="min", low=1, high=LONGEST_WAIT_MIN, assumed=True,
        help="For a satellite, at every latitude. Only messages can wait.")] = 60.0
    # fmt: on

    @model_validator(mode="before")
    @classmethod
    def _settle_the_judge(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """Takes a judge that is not named from the question, or else from `orbit`, and then makes `orbit` agree."""

        def text_of(name: str) -> str:
            return as_text(values.get(name)).strip().casefold()

        implied = next((judges[0] for name, judges in _JUDGES_OF.items() if text_of(name) and len(judges) == 1), "")
        judge = text_of("judge") or implied or ("orbit" if text_of("orbit") == "on" else "alone")
        if text_of("orbit") not in ("", "on", "off"):
            return {**values, "judge": judge}  # for its own field to refuse
        return {**values, "judge": judge, "orbit": "off" if judge == "alone" else "on"}

    @model_validator(mode="after")
    def _one_question(self) -> Self:
        given = [each for each in (self.beams, self.users, self.density, self.subscribers) if each is not None]
        if len(given) > 1 and self.subscribers:
            raise InputError({"subscribers": "Give subscribers in place of beams, users or a density, and not both."})
        if len(given) > 1 and self.density:
            raise InputError({"density": "Give a density in place of a number of beams or users, and not both."})
        if len(given) > 1:
            raise InputError({"users": "Give either a number of beams or a number of users, and not both."})
        if not given and not self.max_size_m:
            wanted = (
                "either a number of beams or a number of users, or else subscribers, a density or a largest antenna"
            )
            raise InputError({"users": f"Give {wanted}."})
        if self.judge not in (judges := _JUDGES_OF.get(self.question, (self.judge,))):
            allowed = f"{' or '.join(judges)} for a question of {self.question}"
            advice = " Ask a market for subscribers." if self.is_in_market else ""
            raise InputError({"judge": self.problem("judge", allowed, self.judge) + advice})
        if self.seeks_system and not self.subscribers:
            raise InputError({"system": "The search for a system needs a number of subscribers."})
        if self.seeks_system and self.antenna != "tapered":
            raise InputError({"antenna": "The search for a system takes tapered beams. Adopt one, then seek an array."})
        return self

    @property
    def question(self) -> Literal["beams", "users", "density", "subscribers", "size"]:
        """Which quantity is given."""
        if self.beams:
            return "beams"
        if self.users:
            return "users"
        if self.density:
            return "density"
        return "subscribers" if self.subscribers else "size"

    @property
    def amount_field(self) -> Literal["users", "density", "subscribers"]:
        """The requirement in whose unit capacities are stated, whether or not it is given."""
        if self.is_in_market:
            return "subscribers"
        return "density" if self.density else "users"

    @property
    def amount(self) -> float | None:
        """The users, density or subscribers that are asked for, without the reserve."""
        return self.users or self.density or self.subscribers

    @property
    def model(self) -> Model[Any]:
        """The model of capacity that judges designs."""
        return _MODELS[self.judge]

    @property
    def is_in_orbit(self) -> bool:
        return self.judge == "orbit"

    @property
    def is_in_market(self) -> bool:
        return self.judge == "market"

    @property
    def seeks_system(self) -> bool:
        return self.system == "on"

    @property
    def reserve_share(self) -> float:
        """The reserve that was named, or else the default. Released questions had none."""
        if self.reserve is None:
            return MARKET_RESERVE if self.is_in_market else 0.0
        return self.reserve

    def without_system(self) -> Self:
        """Returns the same question of the antenna alone."""
        return self.parse({name: value for name, value in self if name not in SYSTEM_FIELDS})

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

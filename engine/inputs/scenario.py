"""The scenario, which is the parameters checked together."""

import math
from typing import Any, Self, cast

from pydantic import ValidationInfo, field_serializer, field_validator, model_validator

from ..earth import off_nadir_at_elevation_deg, wavelength_m
from .candidates import Candidate, Candidates, refusal
from .facts import SomeFields
from .fields import InputError, Number, as_text, quoted
from .fields.units import split_unit
from .parameters import HEXAGON_COUNTS as HEXAGON_COUNTS
from .parameters import MOST_CELLS as MOST_CELLS
from .parameters import ORBIT as ORBIT
from .parameters import Parameters
from .rules import broken_rules

# Not a field: it stands for the half-angle that gives it.
MIN_ELEVATION = Number(
    label="Minimum elevation", unit="°", low=0.1, high=89, group=ORBIT, help="At the rim; it sets the half-angle."
)
_LENGTH = Number(label="Length", unit="m", low=0, high=10**4)


class Scenario(Parameters):
    """A satellite, its antennas and its link. Immutable; `replace` gives a changed copy.

    It takes any of its fields by name, typed or as text, and raises ValueError for one that is not allowed.

    >>> Scenario(rings="1,6,12").replace(carriers=4).users_total(100)
    7600
    """

    @model_validator(mode="before")
    @classmethod
    def _take_an_aperture_in_metres(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Turns an aperture that is typed as a length, such as "80 cm", into wavelengths at the given frequency."""
        typed = values.get("aperture_wavelengths") if isinstance(values, dict) else None
        if not split_unit(typed)[1]:
            return values
        try:
            frequency_ghz = values.get("frequency_ghz", cls.model_fields["frequency_ghz"].default)
            wavelengths = _LENGTH.parse(typed) / wavelength_m(cls.specs()["frequency_ghz"].parse(frequency_ghz))
        except (ValueError, OverflowError):  # each field's own check says what is wrong
            return values
        return values | {"aperture_wavelengths": float(f"{wavelengths:.4g}")}

    @field_validator("candidates")
    @classmethod
    def _complete_candidates(cls, candidates: tuple[Candidate, ...], info: ValidationInfo) -> tuple[Candidate, ...]:
        spec = cast(Candidates, cls.specs()["candidates"])
        return tuple(spec.completed(each, cls.specs(), info.data) for each in candidates)

    @field_serializer("candidates")
    def _plain_candidates(self, candidates: tuple[Candidate, ...]) -> list[dict[str, Any]]:
        return [each.to_dict() for each in candidates]

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if broken := list(broken_rules(self)):
            problems = {
                each.field: self.problem(each.field, each.allowed, as_text(getattr(self, each.field)))
                for each in broken
            }
            raise InputError(problems, {each.field: each.others for each in broken})
        for candidate in self.candidates:
            own = self._own_values(candidate)
            for each in broken_rules(cast(Scenario, SomeFields(**vars(self) | own))):
                problem = self.problem(each.field, each.allowed, as_text(own[each.field]))
                raise refusal(candidate.name, problem, each.others)
        return self

    def _own_values(self, candidate: Candidate) -> dict[str, Any]:
        # An array has its own rings but no aims, so it must not inherit those of other rings.
        return {"ring_aims_deg": (), **dict(candidate.settings), "designs": (candidate.design,), "candidates": ()}

    def alone(self, design: str | Candidate) -> Self:
        """Returns the scenario with just one design, or with a candidate as its only design."""
        # Its own designs and candidates were checked with it.
        if isinstance(design, Candidate):
            return (self.trusting if design in self.candidates else self.replace)(**self._own_values(design))
        if design in self.designs:
            return self.trusting(designs=(design,), candidates=())
        return self.replace(designs=design, candidates=())

    def keeping(self, design: str, name: str, **settings: object) -> Self:
        """Returns a copy with a further candidate: the design as it is now, but for `settings`."""
        return self.replace(candidates=[*self.candidates, {"name": name, "design": design, **settings}])

    def real_system(self) -> Self:
        """Returns a copy with untrimmed beams from a flat aperture, limited terminals and fully loaded neighbours."""
        return self.replace(**REAL_SYSTEM)

    def with_min_elevation(self, elevation_deg: object) -> Self:
        """Returns a copy with the coverage half-angle, rounded down, at which the rim sees the satellite this high.

        >>> Scenario().with_min_elevation(30).coverage_half_angle_deg
        50.301
        """
        half_angle = cast(Number, self.specs()["coverage_half_angle_deg"])
        try:
            angle_deg = off_nadir_at_elevation_deg(MIN_ELEVATION.parse(elevation_deg), self.altitude_km)
        except (ValueError, OverflowError):
            allowed = MIN_ELEVATION.allowed_instead_of(elevation_deg)
        else:
            # From a high orbit, 0.001° off nadir can be a degree of elevation. Rounding down stays inside the limb.
            steps_per_deg = 10**3 if _is_usual(self, "altitude_km") else 10**6
            angle_deg = math.floor(steps_per_deg * angle_deg) / steps_per_deg
            if half_angle.low <= angle_deg <= half_angle.high:
                return self.replace(coverage_half_angle_deg=angle_deg)
            allowed = f"one that gives a half-angle from {half_angle.low}° to {half_angle.high}°, not {angle_deg:.1f}°"
        problem = f"{MIN_ELEVATION.label} (min_elevation_deg) must be {allowed}; got {quoted(elevation_deg)}."
        raise InputError({"min_elevation_deg": problem})


def _number(name: str) -> Number:
    return cast(Number, Scenario.specs()[name])


def _is_usual(scenario: Scenario, name: str) -> bool:
    usual = _number(name).usual_range
    return bool(usual.low <= getattr(scenario, name) <= usual.high)


def has_narrow_footprint(scenario: Scenario) -> bool:
    """Tests for a half-angle under its usual range, as from a high orbit. Such a footprint needs narrow beams."""
    return scenario.coverage_half_angle_deg < _number("coverage_half_angle_deg").usual_range.low


def range_for(scenario: Scenario, name: str) -> Number:
    """Returns a numeric field, with `low` and `high` set to the bounds on values that beamcap chooses for it.

    Those are its usual range, unless the scenario already lies beyond that or has a narrow footprint.
    """
    spec = _number(name)
    if has_narrow_footprint(scenario):
        return spec
    # A cached stage that chooses this field's value does not see the present one.
    return spec.range_around(getattr(scenario, name)) if hasattr(scenario, name) else spec.usual_range


def clipped(name: str, value: float, scenario: Scenario | None = None) -> float:
    """Returns `value` rounded to two decimals and held to the field's `range_for` the scenario, or its usual range."""
    return (range_for(scenario, name) if scenario else _number(name).usual_range).clipped(value)


# The four settings that tell a real system from the paper's, in the order in which they are added.
REAL_SYSTEM = {"ring_gain": "aperture", "aperture_mount": "flat", "terminal_power": "limited", "outside_load": 1.0}
EVEN_TRAFFIC = {"traffic": "even", "serving": "strongest"}  # users as a real satellite meets them
PAPER_SYSTEM = {name: Scenario.model_fields[name].default for name in REAL_SYSTEM}

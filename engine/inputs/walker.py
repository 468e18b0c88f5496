"""A constellation as one line of text: Walker's notation, or the name of a published orbit."""

import re
from dataclasses import dataclass

from .fields import InputError, Spec, as_text, quoted
from .scenario import WALKER_FIELDS, Scenario

KEY = "constellation"
# Only the orbits are these systems': beamcap knows neither their antennas nor their links.
PUBLISHED_ORBITS: dict[str, dict[str, object]] = {
    "iridium": {
        "altitude_km": 780, "min_elevation_deg": 8.2, "served_latitude_deg": 90,
        "satellites": 66, "planes": 6, "phasing": 3, "inclination_deg": 86.4, "plane_spacing_deg": 31.6,
    },
    "globalstar": {  # published as serving up to 70°, where it covers 99.9% of the time
        "altitude_km": 1414, "min_elevation_deg": 10, "served_latitude_deg": 69,
        "satellites": 48, "planes": 8, "phasing": 1, "inclination_deg": 52, "plane_spacing_deg": "",
    },
}  # fmt: skip
_NUMBER = r"\s*(\d[\d.,]*|\.\d+)\s*"
_NOTATION = re.compile(rf"{_NUMBER}(?:°|deg)?\s*:{_NUMBER}/{_NUMBER}/{_NUMBER}")


@dataclass(frozen=True, kw_only=True)
class Walker(Spec):
    """Not a field: its text stands for the values of several."""

    @property
    def allowed(self) -> str:
        return f"empty, inclination:satellites/planes/phasing like 52:48/8/1, {' or '.join(PUBLISHED_ORBITS)}"

    def parse(self, raw: object) -> dict[str, object]:
        """Returns the settings that the text stands for, which are not yet checked against their ranges."""
        text = as_text(raw).strip().casefold()
        cleared: dict[str, object] = dict.fromkeys(WALKER_FIELDS, "")
        if text in PUBLISHED_ORBITS:
            return dict(PUBLISHED_ORBITS[text])
        if match := _NOTATION.fullmatch(text):
            names = "inclination_deg", "satellites", "planes", "phasing"
            return cleared | dict(zip(names, match.groups(), strict=True))
        if text:
            raise ValueError
        return cleared

    def show(self, value: str) -> str:
        return value or "the proposal"


WALKER = Walker(label="Walker notation", help="Inclination: satellites / planes / phasing.")


def walker_settings(text: object) -> dict[str, object]:
    """Returns the settings that `text` stands for, or raises `InputError`."""
    try:
        return WALKER.parse(text)
    except ValueError:
        raise InputError({KEY: f"{WALKER.label} ({KEY}) must be {WALKER.allowed}; got {quoted(text)}."}) from None


def walker_text(scenario: Scenario) -> str:
    """Returns the scenario's constellation in Walker's notation, or nothing if it is left to the proposal."""
    if scenario.satellites is None:
        return ""
    return (
        f"{as_text(scenario.inclination_deg)}:{scenario.satellites}/{scenario.planes}/{as_text(scenario.phasing or 0)}"
    )


def with_constellation(scenario: Scenario, text: str) -> Scenario:
    """Returns the scenario in the constellation that `text` names.

    `text` is Walker's notation, or "iridium" or "globalstar", which also set the altitude, the minimum elevation and
    the served latitude. Empty text goes back to the proposal.

    Examples
    --------
    >>> with_constellation(Scenario(), "52:48/8/1").planes, with_constellation(Scenario(), "iridium").altitude_km
    (8, 780.0)
    """
    settings = walker_settings(text)
    if (elevation_deg := settings.pop("min_elevation_deg", None)) is None:
        return scenario.replace(**settings)
    orbit = Scenario.parse({"altitude_km": settings["altitude_km"], "coverage_half_angle_deg": 10})
    half_angle_deg = orbit.with_min_elevation(elevation_deg).coverage_half_angle_deg
    return scenario.replace(**settings, coverage_half_angle_deg=half_angle_deg)

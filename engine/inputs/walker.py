"""A constellation as one line of text: Walker's notation, or the name of a published orbit."""

import re
from dataclasses import dataclass

from ..earth import EARTH_RADIUS_KM
from .field_lists import WALKER_FIELDS
from .fields import InputError, Spec, as_text, quoted
from .scenario import Scenario
from .streets import star_spacing_deg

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
_NUMBER = r"\s*(\d(?:[\d.]|,(?=\d))*|\.\d+)\s*"
_ANGLE = rf"{_NUMBER}(?:°|deg)?\s*"
_NOTATION = re.compile(rf"(star|delta)?{_ANGLE}:{_NUMBER}/{_NUMBER}/{_NUMBER}(?:(?:,|(?<=\s)){_ANGLE}apart)?")
STAR = "star"  # among settings, a `plane_spacing_deg` that `with_star_spacing` has yet to work out


@dataclass(frozen=True, kw_only=True)
class Walker(Spec):
    """Not a field: its text stands for the values of several."""

    @property
    def allowed(self) -> str:
        return (
            "empty, inclination:satellites/planes/phasing like 52:48/8/1 or star 90:66/6/3, "
            f"{' or '.join(PUBLISHED_ORBITS)}"
        )

    def parse(self, raw: object) -> dict[str, object]:
        """Returns the settings that the text stands for, which are not yet checked against their ranges."""
        text = as_text(raw).strip().casefold()
        cleared: dict[str, object] = dict.fromkeys(WALKER_FIELDS, "")
        if text in PUBLISHED_ORBITS:
            return dict(PUBLISHED_ORBITS[text])
        if match := _NOTATION.fullmatch(text):
            shape, *numbers, spacing = match.groups()
            settings = dict(zip(("inclination_deg", "satellites", "planes", "phasing"), numbers, strict=True))
            return cleared | settings | {"plane_spacing_deg": spacing or (STAR if shape == STAR else "")}
        if text:
            raise ValueError
        return cleared

    def show(self, value: str) -> str:
        return value or "the proposal"


WALKER = Walker(
    label="Constellation",
    help="Walker's inclination:satellites/planes/phasing. Begin with “star” for planes over half the equator.",
)


def walker_settings(text: object) -> dict[str, object]:
    """Returns the settings that `text` stands for, or raises `InputError`."""
    try:
        return WALKER.parse(text)
    except ValueError:
        raise InputError({KEY: f"{WALKER.label} ({KEY}) must be {WALKER.allowed}; got {quoted(text)}."}) from None


def is_star(scenario: Scenario) -> bool:
    """Says whether the scenario gives planes whose nodes span half the equator, so that neighbours fly side by side."""
    planes, spacing_deg = scenario.planes or 1, scenario.plane_spacing_deg or 360
    return scenario.satellites is not None and (planes - 1) * spacing_deg < 180 <= round(planes * spacing_deg) < 360


def with_star_spacing(scenario: Scenario) -> Scenario:
    """Returns the scenario with its planes spaced as a star that suits its footprint, if it gives a constellation."""
    if not (scenario.satellites and scenario.planes):
        return scenario
    per_plane, radius_rad = scenario.satellites // scenario.planes, scenario.footprint_radius_km / EARTH_RADIUS_KM
    return scenario.trusting(plane_spacing_deg=star_spacing_deg(scenario.planes, per_plane, radius_rad))


def has_star_spacing(scenario: Scenario) -> bool:
    """Says whether the scenario gives a star with just the spacing that is worked out for it."""
    return is_star(scenario) and with_star_spacing(scenario).plane_spacing_deg == scenario.plane_spacing_deg


def walker_text(scenario: Scenario) -> str:
    """Returns the text that gives the scenario's constellation, or nothing if that is left to the proposal."""
    if scenario.satellites is None:
        return ""
    inclination, phasing = as_text(scenario.inclination_deg), as_text(scenario.phasing or 0)
    text = f"{'star ' * is_star(scenario)}{inclination}:{scenario.satellites}/{scenario.planes}/{phasing}"
    if scenario.plane_spacing_deg is None or has_star_spacing(scenario):
        return text
    return f"{text}, {as_text(scenario.plane_spacing_deg)}° apart"


def with_constellation(scenario: Scenario, text: str) -> Scenario:
    """Returns the scenario in the constellation that `text` names.

    `text` is Walker's notation for a delta, such as "52:48/8/1". With "star" before it, the planes span half the
    equator, spaced to suit the footprint. An ending like ", 31.6° apart" gives the spacing. "iridium" and "globalstar"
    also set the altitude, the minimum elevation and the served latitude. Empty text goes back to the proposal.

    Examples
    --------
    >>> with_constellation(Scenario(), "52:48/8/1").planes, with_constellation(Scenario(), "iridium").altitude_km
    (8, 780.0)
    """
    settings = walker_settings(text)
    if settings["plane_spacing_deg"] == STAR:
        return with_star_spacing(scenario.replace(**settings | {"plane_spacing_deg": None}))
    if (elevation_deg := settings.pop("min_elevation_deg", None)) is None:
        return scenario.replace(**settings)
    orbit = Scenario.parse({"altitude_km": settings["altitude_km"], "coverage_half_angle_deg": 10})
    half_angle_deg = orbit.with_min_elevation(elevation_deg).coverage_half_angle_deg
    return scenario.replace(**settings, coverage_half_angle_deg=half_angle_deg)

"""Edits that bring others with them, so that a natural change is not refused over a field that it outdates."""

from collections.abc import Mapping
from contextlib import suppress
from typing import cast

from engine import InputError, Scenario
from engine.earth import limb_angle_deg
from engine.inputs.fields import Number
from engine.inputs.walker import STAR, has_star_spacing, is_star, with_star_spacing

ELEVATION = "min_elevation_deg"
HALF_ANGLE = "coverage_half_angle_deg"
_SPACING = "plane_spacing_deg"
_BEHIND_SPACING = ("altitude_km", HALF_ANGLE, "satellites", "planes")  # of a star
_SPECS = Scenario.specs()
_NARROWEST_DEG = cast(Number, _SPECS[HALF_ANGLE]).low  # inside the limb at every altitude


def _after(scenario: Scenario, edits: Mapping[str, object], name: str) -> object:
    """Returns the value that a field will have after the edits. An edit that is not valid by itself is ignored."""
    try:
        return _SPECS[name].parse(edits[name]) if name in edits else getattr(scenario, name)
    except (ValueError, OverflowError):
        return getattr(scenario, name)


def half_angle_deg(scenario: Scenario, edits: Mapping[str, object]) -> float:
    """Returns the half-angle for the minimum elevation in `edits`, at the altitude that they give.

    The scenario's present half-angle need not fit that altitude.
    """
    if HALF_ANGLE in edits:
        raise InputError({ELEVATION: f"Give either {ELEVATION} or {HALF_ANGLE}: each sets the other."})
    orbit = Scenario.parse({"altitude_km": _after(scenario, edits, "altitude_km"), HALF_ANGLE: _NARROWEST_DEG})
    return orbit.with_min_elevation(edits[ELEVATION]).coverage_half_angle_deg


def _keeping_elevation(scenario: Scenario, edits: Mapping[str, object]) -> dict[str, object]:
    """Returns the half-angle that keeps the minimum elevation, if a new altitude puts the old one past the limb."""
    limb_deg = limb_angle_deg(cast(float, _after(scenario, edits, "altitude_km")))
    if HALF_ANGLE not in edits and scenario.coverage_half_angle_deg >= limb_deg:
        with suppress(InputError):  # no half-angle does, so the altitude is refused
            return {HALF_ANGLE: half_angle_deg(scenario, {**edits, ELEVATION: round(scenario.min_elevation_deg, 2)})}
    return {}


def _keeping_star(scenario: Scenario, edits: Mapping[str, object]) -> dict[str, object]:
    """Returns the spacing of a star that is newly asked for, or whose spacing the edits outdate.

    One that was worked out follows the footprint and the satellites. One that was typed lasts as long as the planes.
    """
    after = {name: _after(scenario, edits, name) for name in _BEHIND_SPACING}
    if _SPACING in edits:
        is_wanted = edits[_SPACING] == STAR
    elif after["planes"] != scenario.planes:
        is_wanted = is_star(scenario)
    else:
        is_wanted = not edits.keys().isdisjoint(_BEHIND_SPACING) and has_star_spacing(scenario)
    if is_wanted:
        with suppress(InputError):  # the edits are refused for that same reason
            return {_SPACING: with_star_spacing(Scenario.parse(after | {"inclination_deg": 90})).plane_spacing_deg}
    return {}


def with_follow_ons(scenario: Scenario, edits: Mapping[str, object]) -> dict[str, object]:
    """Returns edits of fields together with what they imply for the footprint, and for the spacing of a star."""
    edits = {**edits, **_keeping_elevation(scenario, edits)}
    return edits | ({_SPACING: ""} if edits.get(_SPACING) == STAR else {}) | _keeping_star(scenario, edits)


def prepared(scenario: Scenario, edits: Mapping[str, object]) -> Scenario:
    """Returns the scenario cleared of whatever the edits outdate.

    That is the pointing angles of other rings, the reuse of hexagons, or a new hot spot's place beyond the footprint.
    """
    if scenario.ring_aims_deg and _after(scenario, edits, "rings") != scenario.rings:
        scenario = scenario.replace(ring_aims_deg=())
    if scenario.reuse > 1 and _after(scenario, edits, "cell_shape") == "sectors":
        scenario = scenario.replace(reuse=1)
    is_new_spot = scenario.traffic != "hot_spot" == _after(scenario, edits, "traffic")
    if is_new_spot and edits.keys() == {"traffic"} and scenario.hot_spot_distance_km > scenario.footprint_radius_km:
        scenario = scenario.replace(hot_spot_distance_km=round(scenario.footprint_radius_km / 2))
    return scenario

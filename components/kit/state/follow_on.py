"""Edits that bring others with them, so that a natural change is not refused over a field that it outdates."""

from collections.abc import Mapping
from typing import cast

from engine import InputError, Scenario
from engine.inputs.fields import Number

ELEVATION = "min_elevation_deg"
HALF_ANGLE = "coverage_half_angle_deg"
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

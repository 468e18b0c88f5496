"""The rules that tie fields to each other."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..earth import limb_angle_deg
from .candidates import aims_fit
from .fields import as_text
from .kinds import DESIGN_FIELDS
from .parameters import Parameters


class Broken(NamedTuple):
    field: str
    allowed: str  # completes "<field> must be ..."
    others: tuple[str, ...]  # the fields that it clashes with


def _broken_walker_rules(scenario: Parameters) -> Iterator[Broken]:
    """Yields what is wrong with a typed constellation. Without `satellites`, its other fields are not read."""
    satellites, planes = scenario.satellites, scenario.planes
    if satellites is None:
        return
    if scenario.inclination_deg is None:
        yield Broken("inclination_deg", "given with the satellites, from 0 to 180", ("satellites",))
    if planes is None or satellites % planes:
        divisors = [count for count in range(1, satellites + 1) if satellites % count == 0]
        nearest = sorted(sorted(divisors, key=lambda count: abs(count - (planes or math.sqrt(satellites))))[:2])
        allowed = f"a divisor of the {satellites:,} satellites, such as {' or '.join(map(str, nearest))}"
        yield Broken("planes", allowed, ("satellites",))
        return
    if (scenario.phasing or 0) >= planes:
        yield Broken("phasing", f"from 0 to under the number of planes, {planes}", ("planes", "satellites"))
    if scenario.plane_spacing_deg is not None and not 0 < scenario.plane_spacing_deg <= 360 / planes:
        allowed = f"empty, or over 0 and up to {math.floor(360_000 / planes) / 1000:g} for {planes} planes"
        yield Broken("plane_spacing_deg", allowed, ("planes", "satellites"))


def broken_rules(scenario: Parameters) -> Iterator[Broken]:
    """Yields each rule between fields that the scenario breaks."""
    limb_deg = limb_angle_deg(scenario.altitude_km)
    if scenario.coverage_half_angle_deg >= limb_deg:
        limb = f"{math.floor(limb_deg * 100) / 100}° off nadir at an altitude_km of {as_text(scenario.altitude_km)}"
        yield Broken("coverage_half_angle_deg", f"inside the Earth's limb, which is {limb}", ("altitude_km",))
    elif scenario.traffic == "hot_spot" and scenario.hot_spot_distance_km > scenario.footprint_radius_km:
        inside = f"inside the footprint, whose radius is {math.floor(scenario.footprint_radius_km):,} km"
        yield Broken("hot_spot_distance_km", inside, ("traffic", "altitude_km", "coverage_half_angle_deg"))
    if scenario.bit_rate_bps >= scenario.carrier_bandwidth_hz:
        below = f"below carrier_bandwidth_hz, {as_text(scenario.carrier_bandwidth_hz)}"
        yield Broken("bit_rate_bps", below, ("carrier_bandwidth_hz",))
    if not aims_fit(scenario.ring_aims_deg, scenario.rings):
        first = ", the first 0" if scenario.rings[0] == 1 else ""
        yield Broken("ring_aims_deg", f"empty, or one for each ring of {as_text(scenario.rings)}{first}", ("rings",))
    if scenario.reuse > 1 and not scenario.has_hexagons:
        yield Broken("reuse", "1 unless the cells are hexagons", ("cell_shape",))
    elif scenario.reuse > scenario.carriers:
        yield Broken("reuse", f"at most the number of carriers, {scenario.carriers}", ("carriers",))
    yield from _broken_walker_rules(scenario)
    if not (scenario.price_per_satellite or scenario.price_per_m2 or scenario.price_per_beam):
        yield Broken("price_per_satellite", "over 0 if the other prices are 0", ("price_per_m2", "price_per_beam"))
    if not scenario.pattern and any("pattern" in DESIGN_FIELDS[design] for design in scenario.designs):
        built_in = "among the built-in ones until a pattern file is imported (--pattern, in a command)"
        yield Broken("designs", built_in, ("pattern",))
    if not scenario.designs and all(each.hidden for each in scenario.candidates):
        some = f"{scenario.specs()['designs'].allowed}, unless a candidate is shown"
        yield Broken("designs", some, ("candidates",))

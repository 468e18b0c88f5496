"""What the tests of the search share. Their checks go through the public `evaluate`, and not the search's judges."""

import numpy as np
import pytest

from engine import Scenario, evaluate, evaluate_orbit
from engine.antennas.designs import antenna_of
from engine.design.evaluated import Evaluated
from engine.design.judges import SatelliteAlone
from engine.earth import unit_directions, wavelength_m
from engine.inputs.operating import prepared

REAL = Scenario(designs="tapered").real_system()
STRONG = REAL.replace(terminal_eirp_dbm=29)
EVEN = prepared(REAL)
METRES = wavelength_m(1.6)
# The smallest questions of a market. Tests that ask the very same one share its search.
SMALL_MARKET = Scenario(designs="tapered", market="Nepal")
SUBSCRIBERS = {"subscribers": 20_000, "effort": "quick", "tolerance": 0, "reserve": 0.02}
EQUATORIAL_MARKET = SMALL_MARKET.replace(market="Rwanda")  # ten satellites cover it, so a system is soon found
SYSTEM = SUBSCRIBERS | {"subscribers": 10_000, "system": True, "altitudes_km": (1500,)}


def result_of(scenario):
    (result,) = evaluate(scenario).designs.values()
    return result


def in_orbit(scenario):
    (result,) = evaluate_orbit(scenario).designs.values()
    return result


def judged(scenario):
    """In full, at the nominal size."""
    return Evaluated(scenario, scenario.aperture_wavelengths, {1.0: SatelliteAlone().assess(scenario, 1.0, True)})


def over_tolerance(scenario, tolerance, count):
    """The tapered design with its aperture typed in at `count` sizes, both ends included."""
    factors = np.linspace(1 - tolerance, 1 + tolerance, count)
    return [scenario.replace(aperture_wavelengths=factor * scenario.aperture_wavelengths) for factor in factors]


def scanned_gain_dbi(scenario):
    """The lowest gain of the strongest beam on a dense polar grid, with no search."""
    off_nadir, azimuth = np.radians(np.linspace(0, scenario.coverage_half_angle_deg, 330)), np.linspace(0, np.pi, 900)
    directions = unit_directions(off_nadir[:, None], azimuth)
    return 10 * np.log10(antenna_of(scenario, "tapered").serving_gain("strongest", np.zeros(1, int), directions).min())


def assert_holds(design, worst_place=0.3, size_m=np.inf):
    """`evaluate` gives the same numbers, they meet the requirements, and a dB less leaves no dead spot."""
    result = result_of(Scenario.parse(design.scenario.model_dump(mode="json")))
    assert (result.users, result.users_total) == (pytest.approx(design.users, rel=1e-9), design.users_total)
    assert result.worst_place_outage == pytest.approx(design.worst_place_outage, abs=1e-6)
    assert result.worst_place_outage <= worst_place
    assert design.size_m <= size_m + 1e-9
    assert not result_of(design.scenario.replace(terminal_eirp_dbm=design.scenario.terminal_eirp_dbm - 1)).has_dead_spot

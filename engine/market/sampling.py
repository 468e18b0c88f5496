"""How finely a market is sampled, and at which moments."""

import math
from typing import NamedTuple

import numpy as np

from .. import earth
from ..arrays import FloatArray
from ..cache import stage
from ..demand import demand_of
from ..inputs.field_lists import DEMAND_FIELDS
from ..inputs.scenario import Scenario
from ..orbit.constellation import GEOMETRY_FIELDS, constellation_of, footprint_rad
from .places import places_of

SIGHTING_FIELDS = (*DEMAND_FIELDS, *GEOMETRY_FIELDS, "blocked_below_deg")
MOST_RANKED = 48  # satellites that a user tries with diversity
_GOLDEN = (math.sqrt(5) - 1) / 2
_FIBONACCI = (21, 34, 55, 89, 144, 233, 377, 610, 987, 1597, 2584, 4181, 6765, 10946)
_USUAL_MOMENTS, _GRID_SIDE = 987, 192
_PLACES_PER_SQUARE_DEGREE, _FEWEST_PLACES, _MOST_PLACES = 1.4, 400, 4000
_CHEAP_SIGHTINGS, _CHEAP_MOMENTS = 3e6, 6765  # a small market gets more moments until it reaches either
_FEWEST_COVERED = 450  # moments at which a place is covered, for which a sparse fleet gets more in all
_MOST_SIGHTINGS = 45e6  # this bounds the time, and the next the memory
_MOST_CALLS = 2.5e6


class Resolution(NamedTuple):
    """How finely a market is sampled. It does not depend on the antenna, so results are smooth in that."""

    moments: int  # a Fibonacci number samples best
    places: int  # at most
    grid_side: int = 96  # of the table of gains over all the ground that a satellite hears; up to 256


class Moments(NamedTuple):
    """States of the constellation over the Earth."""

    times_rad: FloatArray  # how far the first satellite is past its node
    turns_rad: FloatArray  # how far the Earth has turned

    def picked(self, part: slice) -> "Moments":
        return Moments(self.times_rad[part], self.turns_rad[part])


def heard_rad(scenario: Scenario) -> float:
    """Returns the central angle out to which a satellite hears users."""
    blocked_rad = earth.central_angle_at_elevation_rad(scenario.blocked_below_deg, scenario.altitude_km)
    return max(blocked_rad, footprint_rad(scenario))


def even_moments(scenario: Scenario, count: int) -> Moments:
    """Returns moments that stand for all times and all turns of the Earth, on a Fibonacci lattice.

    The constellation repeats when a satellite reaches the place of the one ahead. If it has no seam, it also repeats,
    at another time, when the Earth has turned from one plane to the next. One such period is enough.
    """
    constellation, steps = constellation_of(scenario), np.arange(count) + 0.5
    turn_rad = 2 * np.pi / (1 if constellation.has_seam else constellation.planes)
    return Moments(steps * _GOLDEN % 1 * 2 * np.pi / constellation.per_plane, steps / count * turn_rad)


def positions_at(scenario: Scenario, moments: Moments, lead_rad: float = 0) -> FloatArray:
    """Returns the unit vectors (moment, satellite, xyz) on the turning Earth, `lead_rad` further along the orbits."""
    cosine, sine = np.cos(moments.turns_rad), np.sin(moments.turns_rad)
    turned = np.zeros((len(cosine), 3, 3))
    turned[:, 0, 0], turned[:, 0, 1], turned[:, 1, 0], turned[:, 1, 1], turned[:, 2, 2] = cosine, -sine, sine, cosine, 1
    return np.asarray(constellation_of(scenario).positions(moments.times_rad + lead_rad) @ turned)


@stage(SIGHTING_FIELDS)
def satellites_in_view(scenario: Scenario) -> tuple[float, float]:
    """Returns roughly how many satellites hear a place of the market, and how many cover it."""
    points = places_of(scenario, _FEWEST_PLACES).points
    counts = np.zeros(2)
    for positions in positions_at(scenario, even_moments(scenario, _FIBONACCI[0])):
        cosines = positions @ points[:: len(points) // 50 + 1].T
        counts += [np.sum(cosines >= math.cos(rad(scenario)), axis=0).mean() for rad in (heard_rad, footprint_rad)]
    heard, covering = np.maximum(counts / _FIBONACCI[0], 0.04)
    return float(heard), float(covering)


@stage((*SIGHTING_FIELDS, "diversity"))
def full_resolution(scenario: Scenario) -> Resolution:
    """Returns the resolution of `evaluate_market`.

    With very many satellites in view it has fewer samples. The moments go first: they then differ little, and their
    error is stated, whereas merging places crowds their users together and can lower the capacity greatly.
    """
    heard, covering = satellites_in_view(scenario)
    calls = min(max(covering, 0.2), MOST_RANKED if scenario.diversity == "on" else 1)
    most_samples = min(_MOST_SIGHTINGS / heard, _MOST_CALLS / calls)
    suited = _PLACES_PER_SQUARE_DEGREE * len(demand_of(scenario).merged(1).people)
    most_places = int(min(max(suited, _FEWEST_PLACES), _MOST_PLACES, most_samples / _FIBONACCI[0]))
    places = len(places_of(scenario, most_places).shares)
    cheap = min(_CHEAP_SIGHTINGS / (places * max(heard, 3)), _CHEAP_MOMENTS)
    moments = min(max(cheap, _FEWEST_COVERED / covering, _USUAL_MOMENTS), most_samples / places)
    return Resolution(max(each for each in _FIBONACCI if each <= max(moments, _FIBONACCI[0])), most_places, _GRID_SIDE)

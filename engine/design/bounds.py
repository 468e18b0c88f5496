"""Bounds that no antenna passes, so that a hopeless question is refused before any search. They are generous."""

import math
from typing import NamedTuple

import numpy as np
import scipy

from ..arrays import from_db, to_db
from ..cache import stage
from ..demand import nearest_town
from ..earth import EARTH_RADIUS_KM
from ..inputs.field_lists import DEMAND_FIELDS
from ..inputs.scenario import MOST_CELLS, Scenario
from ..market.places import places_of
from ..market.sampling import satellites_in_view
from ..orbit.band import WORST_LEFT_OUT
from ..orbit.constellation import mean_overlap
from .goal import Goal, users_per_unit
from .requirements import Requirements
from .results import Ceiling

_UNRESOLVED_LOBES = 0.2  # within this of a beam's axis, in units of λ/D, even a uniform aperture loses under 0.5 dB
_CITY_PLACES = 4000  # into which a demand is merged to look for its fullest city; they are finest where people are


class Refusal(NamedTuple):
    ceiling: Ceiling
    most_possible: float | None = None  # users, in the unit that was asked
    fullest_place: str | None = None


def _solid_angle(goal: Goal) -> float:
    return 2 * math.pi * (1 - math.cos(math.radians(goal.scenario.coverage_half_angle_deg)))


def pole_capacity(goal: Goal) -> float:
    """Returns the users on one carrier of one beam at which their own signals alone use up the processing gain.

    Each call that succeeds needs S·R/B of all that the beam receives, so at most B/(R·S) are active at once. Calls in
    outage may add nothing to that.
    """
    scenario = goal.scenario
    active = scenario.carrier_bandwidth_hz / scenario.bit_rate_bps / float(from_db(scenario.sinr_req_db))
    return 1 + active / scenario.voice_activity / (1 - scenario.outage_target)


def resolved_beams(goal: Goal) -> float:
    """Returns how many beams of one colour the largest antenna can keep apart within the footprint.

    An aperture of area A has A·Ω/λ² degrees of freedom in a solid angle Ω. The footprint is widened by a beamwidth,
    for the beams that lie across its rim, and an array by one spacing.
    """
    size_wavelengths = goal.size_limit_wavelengths + (goal.scenario.element_spacing_wavelengths if goal.is_array else 0)
    radius_lobes = size_wavelengths * math.sqrt(_solid_angle(goal) / math.pi) + 1
    return (math.pi / 2 * radius_lobes) ** 2


@stage((*DEMAND_FIELDS, "altitude_km"))
def _fullest_city(scenario: Scenario, most_wavelengths: float) -> tuple[float, str]:
    """Returns the largest share of a market that stands too close for the largest antenna to tell apart, and where."""
    places = places_of(scenario, _CITY_PLACES)
    radius_rad = _UNRESOLVED_LOBES / most_wavelengths * scenario.altitude_km / EARTH_RADIUS_KM
    neighbours = scipy.spatial.KDTree(places.points).query_ball_point(places.points, radius_rad)
    shares = [places.shares[near].sum() for near in neighbours]
    latitude_deg, longitude_deg = (float(each[np.argmax(shares)]) for each in places.coordinates_deg)
    town = nearest_town(latitude_deg, longitude_deg, scenario.market)
    return float(max(shares)), town or f"{latitude_deg:.1f}°, {longitude_deg:.1f}°"


def _city_refusal(goal: Goal, erlangs_each: float) -> Refusal | None:
    """Refuses a market whose fullest city passes the pole capacity of all the carriers.

    Every beam that serves one of its users hears them all. Only diversity spreads them over satellites.
    """
    scenario, (share, name) = goal.scenario, _fullest_city(goal.scenario, goal.most_wavelengths)
    satellites = max(satellites_in_view(scenario)[1], 1) if scenario.diversity == "on" else 1
    most_users = satellites * scenario.carriers * pole_capacity(goal) / share
    if share > WORST_LEFT_OUT and (goal.users or 0) > most_users:
        return Refusal(Ceiling("users", most_users, 1), most_users / erlangs_each, name)
    return None


def refusal_of(goal: Goal, asked: Requirements) -> Refusal | None:
    """Returns the bound that a question's goal passes, if it passes one."""
    scenario, most_beams = goal.scenario, asked.beams or MOST_CELLS
    # A beam's gain averages 1 over the sphere, so N beams cannot give more than 4πN/Ω everywhere in Ω.
    most_gain_dbi = float(to_db(4 * math.pi * most_beams / _solid_angle(goal)))
    if goal.min_gain_dbi is not None and goal.min_gain_dbi > most_gain_dbi:
        return Refusal(Ceiling("min_gain_dbi", most_gain_dbi, most_beams))
    if not goal.users:
        return None
    users_each = users_per_unit(scenario, asked)
    if asked.is_in_market:
        return _city_refusal(goal, users_each)
    apart = math.ceil(min(scenario.reuse * resolved_beams(goal), most_beams))
    most_users = apart * scenario.carriers_per_beam * pole_capacity(goal)
    # The users of a density are shared among the satellites that overlap.
    most_in_goal = most_users * (max(mean_overlap(scenario), 1) if asked.density else 1)
    if goal.users > most_in_goal:
        return Refusal(Ceiling("users", most_users, apart), most_in_goal / users_each)
    return None

"""Bounds that no antenna passes, so that a hopeless question is refused before any search. They are generous."""

import math

from ..arrays import from_db, to_db
from ..inputs.scenario import MOST_CELLS
from .goal import Goal
from .results import Ceiling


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


def passed_ceiling(goal: Goal, beams: int | None, served_share: float) -> Ceiling | None:
    """Returns the bound that the goal passes, if it passes one.

    `served_share` is the least share of its footprint that a satellite's users can stand in, for a density.
    """
    most_beams = beams or MOST_CELLS
    # A beam's gain averages 1 over the sphere, so N beams cannot give more than 4πN/Ω everywhere in Ω.
    most_gain_dbi = float(to_db(4 * math.pi * most_beams / _solid_angle(goal)))
    if goal.min_gain_dbi is not None and goal.min_gain_dbi > most_gain_dbi:
        return Ceiling("min_gain_dbi", most_gain_dbi, most_beams)
    apart = math.ceil(min(goal.scenario.reuse * resolved_beams(goal), most_beams))
    most_users = apart * goal.scenario.carriers_per_beam * pole_capacity(goal)
    if goal.users and served_share * goal.users > most_users:
        return Ceiling("users", most_users, apart)
    return None

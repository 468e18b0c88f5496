"""Why a search found no design."""

import math

from engine import DesignSearch, Scenario
from engine.design.requirements import Requirements, size_limit_wavelengths
from engine.design.results import Ceiling

from . import words
from .design_phrases import (
    described,
    design_words,
    tolerance_words,
)
from .naming import metres


def _ceiling_words(asked: Requirements, ceiling: Ceiling) -> str:
    beams = words.counted(ceiling.beams, "beams")
    if ceiling.requirement == "min_gain_dbi":
        most = f"{words.number(ceiling.value)} dBi"
        return f"No antenna can keep that gain floor: {beams} cannot give more than {most} over the whole footprint."
    antenna = f"An antenna of {asked.max_size_m:g} m keeps at most about {beams} apart"
    if not asked.max_size_m:
        antenna = f"A design has at most {beams}"
    return (
        f"No search was made, since no antenna could do it. {antenna}, and even at the link's pole capacity they would "
        f"carry at most {math.ceil(ceiling.value):,} users."
    )


def obstacle_words(scenario: Scenario, asked: Requirements, found: DesignSearch) -> str:
    if found.ceiling:
        return _ceiling_words(asked, found.ceiling)
    if found.obstacle == "effort":
        return "The search ran out of effort first, so there may still be one: try a thorough search."
    size = f"size limit of {metres(scenario, size_limit_wavelengths(scenario, asked))}"
    peak = f"limit of {words.percent(asked.worst_place)} on the peak outage"
    if found.eased and found.obstacle == "tolerance":
        nominal = f"{design_words(found.eased)} would do, with {words.counted(found.eased.users_total, 'users')}"
        return f"The tolerance of {tolerance_words(asked.size_tolerance)} stands in the way: without it, {nominal}."
    if found.eased and found.obstacle:
        subjects = {
            "max_size_m": f"The {size} stands",
            "worst_place": f"The {peak} stands",
            "min_gain_dbi": f"The gain floor of {words.number(asked.min_gain_dbi or 0)} dBi stands",
            "both": f"The {size} and the {peak} stand",
        }
        instead = "" if found.eased == found.nearest else f": without that, {described(found.eased, asked)}"
        return f"{subjects[found.obstacle]} in the way{instead}."
    if found.nearest and found.nearest.users_total and (asked.users or asked.density):
        return "The number of users stands in the way: a larger antenna or a higher peak outage would not be enough."
    more = "more beams or more terminal EIRP" if asked.beams else "more terminal EIRP"
    return f"The link stands in the way, whatever the antenna's size: try {more}, or a lower bit rate or SINR."

"""Why a search found no design."""

import math

from engine import DesignSearch, Scenario
from engine.design.requirements import Requirements, size_limit_wavelengths
from engine.design.results import Ceiling

from ..kit.text import words
from ..kit.text.naming import metres
from .phrases import described, design_words, tolerance_words

_AT_THE_LIMIT = 0.98


def _ceiling_words(asked: Requirements, ceiling: Ceiling) -> str:
    beams = words.counted(ceiling.beams, "beams")
    if ceiling.requirement == "min_gain_dbi":
        most = f"{words.number(ceiling.value)} dBi"
        return f"No antenna can keep that gain floor: {beams} cannot give more than {most} over the whole footprint."
    if asked.max_size_m:
        antenna = f"An antenna of {asked.max_size_m:g} m keeps at most about {beams} apart"
    else:
        antenna = f"A design has at most {beams}"
    return (
        f"No antenna could do it. {antenna}, and even at the link's pole capacity they would carry at most "
        f"{math.ceil(ceiling.value):,} users."
    )


def _effort_words(scenario: Scenario, asked: Requirements, found: DesignSearch) -> str:
    """Returns what can be said of the cause when the search ran out of effort before it could name one."""
    nearest, ran_out = found.nearest, "The search ran out of effort first"
    if not nearest or not nearest.users_total:
        return f"{ran_out}. No design that it tried carries anybody, so the link may not close: try more terminal EIRP."
    more = "" if asked.effort == "thorough" else ", or search with more effort"
    if nearest.size_wavelengths > _AT_THE_LIMIT * size_limit_wavelengths(scenario, asked):
        return f"{ran_out}. The nearest design is at the size limit, which may stand in the way: raise it{more}."
    return f"{ran_out}, so there may still be one: ease a requirement{more}."


def obstacle_words(scenario: Scenario, asked: Requirements, found: DesignSearch) -> str:
    if found.ceiling:
        return _ceiling_words(asked, found.ceiling)
    if found.obstacle == "effort":
        return _effort_words(scenario, asked, found)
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

"""Why a search found no design, and what to try."""

from typing import Any

from engine import DesignSearch, Scenario
from engine.design.remedies import Remedy
from engine.design.requirements import Requirements, size_limit_wavelengths
from engine.design.results import Ceiling

from ..kit.text import words
from ..kit.text.naming import metres
from .phrases import amount_words, capacity_words, described, design_words, tolerance_words, unit_words

_AT_THE_LIMIT = 0.98


def _ceiling_words(scenario: Scenario, asked: Requirements, found: DesignSearch, ceiling: Ceiling) -> str:
    beams = words.counted(ceiling.beams, "beams")
    if ceiling.requirement == "min_gain_dbi":
        most = f"{words.number(ceiling.value)} dBi"
        return f"No antenna can keep that lowest gain: {beams} cannot give more than {most} over the whole footprint."
    most = capacity_words(ceiling.value if found.most_possible is None else found.most_possible, scenario, asked)
    if found.fullest_place:
        return f"No allowed antenna can carry {found.fullest_place}, which holds the whole market to at most {most}."
    if asked.max_size_m:
        antenna = f"An antenna of {asked.max_size_m:g} m keeps at most about {beams} apart"
    else:
        antenna = f"A design has at most {beams}"
    return f"No antenna could do it. {antenna}, and even at the link's pole capacity they would carry at most {most}."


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
        return _ceiling_words(scenario, asked, found, found.ceiling)
    if found.obstacle == "effort":
        return _effort_words(scenario, asked, found)
    if found.obstacle == "constellation":
        aim = f"keeps 95% of waits under {asked.wait_min:g} min" if scenario.service == "messages" else "covers it"
        return f"No constellation of up to {words.counted(asked.most_planes, 'planes')} at those altitudes {aim}."
    size = f"size limit of {metres(scenario, size_limit_wavelengths(scenario, asked))}"
    peak = f"limit of {words.percent(asked.worst_place)} on the peak outage"
    if found.eased and found.obstacle == "tolerance":
        carried = capacity_words(found.eased.capacity(asked)[0], scenario, asked)
        nominal = f"{design_words(found.eased)} would do, with {carried}"
        return f"The tolerance of {tolerance_words(asked.size_tolerance)} stands in the way: without it, {nominal}."
    if found.eased and found.obstacle:
        subjects = {
            "max_size_m": f"The {size} stands",
            "worst_place": f"The {peak} stands",
            "min_gain_dbi": f"The lowest gain of {words.number(asked.min_gain_dbi or 0)} dBi stands",
            "both": f"The {size} and the {peak} stand",
        }
        instead = "" if found.eased == found.nearest else f": without that, {described(found.eased, asked)}"
        return f"{subjects[found.obstacle]} in the way{instead}."
    if found.fullest_place:
        return f"The traffic round {found.fullest_place} stands in the way: no antenna was found that can carry it."
    if found.nearest and found.nearest.users_total and asked.amount:
        enough = "a larger antenna or a higher peak outage would not be enough"
        return f"The number of {unit_words(scenario, asked)} stands in the way: {enough}."
    more = "more beams or more terminal EIRP" if asked.beams else "more terminal EIRP"
    return f"The link stands in the way, whatever the antenna's size: try {more}, or a lower bit rate or SINR."


def remedy_words(remedy: Remedy, scenario: Scenario, asked: Requirements) -> str:
    """Returns a remedy as the label of its button."""

    def change(name: str, value: Any) -> str:
        match name:
            case asked.amount_field:
                return f"ask for {amount_words(value, scenario, asked)}"
            case "tolerance":
                return "drop the size tolerance"
            case "effort":
                return f"search with {value} effort"
            case "worst_place":
                return f"allow a peak outage of {words.percent(value)}"
            case "min_gain_dbi":
                return f"allow a gain of {words.number(value)} dBi"
            case "max_size_m":
                return f"allow an antenna of {value:g} m"
            case "most_planes" | "beams":
                return f"allow {value:g} {name.removeprefix('most_')}"
            case "most_people_per_km2":
                return f"count at most {value:,g} people per km²"
        spec = Scenario.specs()[name]
        return f"try a {words.lowered(spec.label)} of {spec.show(value)}"

    said = words.listed(change(*each) for each in remedy.items())
    return said[0].upper() + said[1:]

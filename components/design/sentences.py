"""What a search for a design found, in words. It is the best found, and never called the optimum."""

from engine import Design, DesignSearch, Scenario
from engine.design.margins import RESERVE_DB
from engine.design.requirements import NEAR_THE_MOST, Requirements, size_limit_wavelengths
from engine.inputs.operating import prepared

from ..kit.text import words
from ..kit.text.naming import metres
from ..orbit import sentences as orbit
from .adopting import is_users_own
from .no_design import obstacle_words
from .phrases import (
    carried_words,
    cells_words,
    described,
    design_words,
    failures,
    figures_words,
    flaws,
    margin_words,
    need_words,
    size_in_metres,
    sure_capacity,
    tolerance_words,
    weaknesses_in_orbit,
)

MIRROR_CAVEAT = (
    "This is one satellite among mirror images of itself. In its constellation it can carry far more or far fewer "
    "users, so judge it there before it is signed."
)
_NOT_FINISHED = "The search ran out of effort before it finished, so a thorough one may do better."


def _wanted(asked: Requirements) -> str:
    preposition = {"beams": "with", "size": "from"}.get(asked.question, "for")
    return f"{preposition} {need_words(asked)}"


def finding(asked: Requirements, found: DesignSearch) -> str:
    """Returns the one sentence that answers the question, or that gives the best so far."""
    best, nearest = found.best, found.nearest
    if not best:
        if nearest and nearest.is_estimate:
            return f"Nearest so far, as an estimate: {described(nearest, asked)}."
        return f"No design was found {_wanted(asked)}."
    if best.is_estimate:
        until = "confirmed in orbit" if asked.is_in_orbit else "confirmed"
        return f"Best so far, an estimate until it is {until}: {described(best, asked)}."
    if not best.holds:
        return f"Best found {_wanted(asked)}, at its nominal size only: {design_words(best)}."
    but = f" But {flawed}." if (flawed := flaws(best, asked)) else ""
    if margin := margin_words(best, asked):
        return f"Best found {_wanted(asked)}, with {margin}: {design_words(best)}.{but}"
    over = f" over {tolerance_words(best.tolerance)}" if best.tolerance else ""
    least = "at least " if best.tolerance else ""
    return f"Best found {_wanted(asked)}: {least}{sure_capacity(best, asked)}{over}, by {design_words(best)}.{but}"


def size_words(scenario: Scenario, asked: Requirements, found: DesignSearch) -> str:
    """Returns what there is to say of the size: a limit that the user did not type, or the most that it carries."""
    if asked.beams and not asked.max_size_m:
        size = metres(scenario, size_limit_wavelengths(scenario, asked))
        return (
            f"No largest antenna was given, so the search kept to {size}, the size of the one in the controls. "
            "A larger one may carry more."
        )
    if found.by_beams and found.best:
        most = max((each for each in found.by_beams if not each.is_estimate), key=lambda each: each.users_total)
        over = f" over {tolerance_words(asked.size_tolerance)}" if asked.size_tolerance else ""
        return (
            f"No fewer beams were found to come within {words.percent(1 - NEAR_THE_MOST)} of the most from that size, "
            f"which is {words.counted(found.most_users_total, 'users')}{over}, by {words.counted(most.beams, 'beams')}."
        )
    return ""


def _compared_with(design: Design, other: Design, asked: Requirements) -> str:
    """Returns the rest of a sentence that opens by naming `other`."""
    if not other.lowest_users_total:
        return "carries nobody"
    ratio = words.times(design.lowest_users_total / other.lowest_users_total)
    return f"carries {carried_words(other, asked)}. The answer carries {ratio} as many"


def _conventional_words(conventional: Design) -> str:
    return f"The conventional design, with the roundest cells ({cells_words(conventional.scenario)})"


def baseline_words(scenario: Scenario, asked: Requirements, found: DesignSearch) -> list[str]:
    """Returns the gain over the conventional design, and over the user's own if they have one."""
    best, conventional, current = found.best, found.conventional, found.current
    if not best:
        return []
    sentences = []
    if conventional and conventional.scenario == best.scenario:
        sentences.append("That is the conventional design: no other cells were found to do better.")
    elif conventional and conventional.holds and (asked.users or asked.density):
        saved = round(1 - best.size_m / conventional.size_m, 3)
        smaller = f"{words.percent(saved)} smaller" if saved > 0 else "no smaller"
        named = _conventional_words(conventional)
        sentences.append(f"{named}, would do from {size_in_metres(conventional)}. The answer is {smaller}.")
    elif conventional:
        keeps_limits = set(conventional.unmet) <= {"users"}
        size = "its best size" if keeps_limits else "its nearest size, since none keeps the limits"
        named = _conventional_words(conventional)
        sentences.append(
            f"{named} at {size} ({size_in_metres(conventional)}), {_compared_with(best, conventional, asked)}."
        )
    if current and is_users_own(scenario, current.design):
        if current.scenario == best.scenario:
            sentences.append("That is your own design: nothing better was found.")
        else:
            sentences.append(f"Your own design, {design_words(current)}, {_compared_with(best, current, asked)}.")
    return sentences


def details(scenario: Scenario, asked: Requirements, found: DesignSearch) -> list[str]:
    """Returns the paragraphs under a finished search's finding: the answer's figures, or why there is none."""
    if not (best := found.best):
        nearest = ""
        if found.nearest and found.nearest.users_total:
            lead = "For scale, from one quick look" if found.ceiling else "Nearest"
            nearest = f"{lead}: {described(found.nearest, asked)}."
        paragraphs = [obstacle_words(scenario, asked, found), nearest, size_words(scenario, asked, found)]
    else:
        figures = " ".join([figures_words(best, asked), *weaknesses_in_orbit(best, asked)])
        paragraphs = [figures, size_words(scenario, asked, found), *baseline_words(scenario, asked, found)]
    return [each for each in paragraphs if each]


def cautions(asked: Requirements, found: DesignSearch) -> list[str]:
    """Returns what weakens a finished search's answer."""
    best, texts = found.best, []
    if best and not best.holds:
        texts.append(
            f"It does not hold over {tolerance_words(best.tolerance)}: {failures(best, asked)}. "
            "No design was found that does."
        )
    if best and best.is_near_cliff:
        texts.append(
            f"This design is your own, and {RESERVE_DB:g} dB less signal would give it a dead spot. "
            "The search itself chooses none so near that cliff."
        )
    if not found.is_finished and found.obstacle != "effort":
        texts.append(
            _NOT_FINISHED if asked.effort != "thorough" else "The search ran out of effort before it finished."
        )
    return texts


def model_caveat(scenario: Scenario, asked: Requirements) -> str:
    """Returns the weakness of the model that judged the designs, if it has one that the reader must know."""
    if asked.is_in_orbit:
        return orbit.DIVERSITY_CAVEAT if scenario.diversity == "on" else ""
    return MIRROR_CAVEAT if prepared(scenario).outside_load else ""


def gap_warning(scenario: Scenario, is_in_orbit: bool) -> str:
    """Returns the warning on a gap in the constellation's coverage, which comes before any search."""
    warning = orbit.gap_warning(scenario) if is_in_orbit else None
    return f"{warning} No antenna mends a gap: change the constellation or the served latitudes." if warning else ""


def conditions(scenario: Scenario, is_in_orbit: bool = False) -> str:
    """Returns the sentences on where the search works, and on whether that is a change to the scenario."""
    changed = prepared(scenario).differences(scenario).keys()
    changes = {
        "untrimmed beams" if scenario.is_limited else "the real system": changed - {"traffic", "serving"},
        "uniform traffic": "traffic" in changed,
        "the strongest beam serving": "serving" in changed,
    }
    if new := [name for name, is_new in changes.items() if is_new]:
        sentence = f"The search changes your scenario to {words.listed(new)}."
    else:
        sentence = "The search keeps your scenario's link, surroundings and traffic."
    if not is_in_orbit:
        return sentence
    return f"{sentence} Each design is judged among {orbit.constellation_and_source(scenario)}."

"""What a search for a design found, in words. It is the best found, and never called the optimum."""

from engine import Design, DesignSearch, Scenario
from engine.design.margins import RESERVE_DB
from engine.design.remedies import remedies
from engine.design.requirements import NEAR_THE_MOST, Requirements, size_limit_wavelengths
from engine.inputs.model import Model

from ..kit.state.question import Question, System
from ..kit.text import words
from ..kit.text.naming import metres
from . import phrases
from .adopting import is_users_own
from .judges import JUDGES
from .margins import margins
from .no_design import obstacle_words, remedy_words
from .phrases import carried_words, cells_words, described, design_words, size_in_metres, tolerance_words
from .state import Searched
from .systems import PRICE_CAVEAT, firmness_words

_NOT_FINISHED = "The search ran out of effort before it finished"


def _wanted(scenario: Scenario, asked: Requirements) -> str:
    preposition = {"beams": "with", "size": "from"}.get(asked.question, "for")
    return f"{preposition} {phrases.need_words(scenario, asked)}"


def _chosen(design: Design, asked: Requirements) -> str:
    if asked.seeks_system:
        return f"{phrases.system_words(design)}, at a price of {phrases.price_words(design.price)}"
    if asked.amount:
        return design_words(design)
    capacity = phrases.sure_capacity(design, asked) + phrases.market_words(design.scenario, asked)
    return f"{'at least ' if design.tolerance else ''}{capacity}, by {design_words(design)}"


def so_far(asked: Requirements, found: DesignSearch) -> str:
    """Returns the best design of a search that has not ended, or nothing until one carries somebody."""
    if not (design := found.best or found.nearest) or not design.capacity(asked)[0]:
        return ""
    if found.best and asked.seeks_system:
        return f"Cheapest so far, as an estimate: {_chosen(design, asked)}."
    return f"{'Best' if found.best else 'Nearest'} so far, as an estimate: {described(design, asked)}."


def finding(scenario: Scenario, asked: Requirements, found: DesignSearch) -> str:
    """Returns the one sentence that answers the question."""
    if not (best := found.best):
        return f"No {'system' if asked.seeks_system else 'design'} was found {_wanted(scenario, asked)}."
    if not best.holds:
        return f"Best found {_wanted(scenario, asked)}, at its nominal size only: {design_words(best)}."
    but = f", but {flawed}" if (flawed := phrases.flaws(best, asked)) else ""
    return (
        f"{'Cheapest' if asked.seeks_system else 'Best'} found {_wanted(scenario, asked)}: {_chosen(best, asked)}{but}."
    )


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
        return (
            f"No fewer beams were found to come within {words.percent(1 - NEAR_THE_MOST)} of the most from that size, "
            f"which is {phrases.capacity_words(most.users_total, scenario, asked)}, by "
            f"{words.counted(most.beams, 'beams')}."
        )
    return ""


def _compared_with(design: Design, other: Design, asked: Requirements) -> str:
    """Returns the rest of a sentence that opens by naming `other`."""
    if not other.capacity(asked)[1]:
        return "carries nobody"
    ratio = words.times(design.capacity(asked)[1] / other.capacity(asked)[1])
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
    elif conventional and conventional.holds and asked.amount:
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
    if current and not found.systems and is_users_own(scenario, current.design):
        if current.scenario == best.scenario:
            sentences.append("That is your own design: nothing better was found.")
        else:
            sentences.append(f"Your own design, {design_words(current)}, {_compared_with(best, current, asked)}.")
    return sentences


def refusal(scenario: Scenario, asked: Requirements, found: DesignSearch) -> list[str]:
    """Returns why there is no design, and then the nearest."""
    texts = [obstacle_words(scenario, asked, found), size_words(scenario, asked, found)]
    if found.nearest and found.nearest.users_total:
        lead = "For scale, from one quick look" if found.ceiling else "Nearest"
        texts.append(f"{lead}: {described(found.nearest, asked)}.")
    return [each for each in texts if each]


def ending(scenario: Scenario, state: Searched) -> list[str]:
    """Returns the sentence on how a search ended, and if it gave no answer, the paragraphs on why."""
    asked, found = state.asked, state.finished()
    if state.is_stopped:
        return [f"The search was stopped. {so_far(asked, found) or 'It had no design yet.'}"]
    return [finding(scenario, asked, found), *([] if found.best else refusal(scenario, asked, found))]


def cautions(asked: Requirements, found: DesignSearch) -> list[str]:
    """Returns what weakens a finished search's answer."""
    best, texts = found.best, []
    if best and not best.holds:
        texts.append(
            f"It does not hold over {tolerance_words(best.tolerance)}: {phrases.failures(best, asked)}. "
            "No design was found that does."
        )
    if best and best.is_near_cliff:
        texts.append(
            f"This design is your own, and {RESERVE_DB:g} dB less signal would give it a dead spot. "
            "The search itself chooses none so near that cliff."
        )
    if not found.is_finished and found.obstacle != "effort":
        texts.append(_NOT_FINISHED + ("." if asked.effort == "thorough" else ", so a thorough one may do better."))
    return texts + (phrases.hidden_weaknesses(best, asked) if best else [])


def caveats(scenario: Scenario, asked: Requirements) -> list[str]:
    """Returns what the reader must know of any answer to the question."""
    return [*JUDGES[asked.judge].caveats(scenario), *([PRICE_CAVEAT] if asked.seeks_system else [])]


def conditions(scenario: Scenario, model: Model[object], seeks_system: bool) -> str:
    """Returns the sentences on where the search works, and on whether that is a change to the scenario."""
    judge, changed = JUDGES[model.name], model.prepare(scenario).differences(scenario).keys() - {"candidates"}
    changes = {
        "the real system": "terminal_power" in changed,
        "untrimmed beams": "ring_gain" in changed and "terminal_power" not in changed,
        "the strongest beam serving": "serving" in changed,
    }
    new = [name for name, is_new in changes.items() if is_new]
    sentences = [f"The search changes your scenario to {words.listed(new)}." if new else "The search keeps your link."]
    if seeks_system:
        sentences.append("It chooses the altitude, the minimum elevation and the constellation too.")
    elif fleet := judge.fleet(scenario):
        sentences.append(f"Each design is judged among {fleet}.")
    if judge.has_even_traffic:
        sentences.append("Its traffic is even over land and sea.")
    return " ".join(sentences)


def opening(scenario: Scenario, asked: Requirements) -> list[str]:
    """Returns what is said before a search starts."""
    gap = "" if asked.seeks_system else JUDGES[asked.judge].gap_warning(scenario)
    return [*filter(None, [gap]), conditions(scenario, asked.model, asked.seeks_system)]


def paragraphs(scenario: Scenario, asked: Requirements, found: DesignSearch) -> list[str]:
    """Returns all that there is to say of a finished search, as plain text."""
    texts = [finding(scenario, asked, found), *cautions(asked, found)]
    if not (best := found.best):
        tries = (remedy_words(each, scenario, asked) for each in remedies(scenario, asked, found))
        return [*texts, *refusal(scenario, asked, found), *(f"Remedy: {words.lowered(each)}." for each in tries)]
    texts += margins(best, Question.answered_by(best, asked, found).required).as_lines()
    texts += [size_words(scenario, asked, found), *baseline_words(scenario, asked, found)]
    texts += firmness_words([System.of(each) for each in found.systems])
    return [*filter(None, texts), *caveats(scenario, asked)]

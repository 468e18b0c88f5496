"""The question that an adopted design answers, and whether the design still meets it, in words."""

import math
from typing import Literal, NamedTuple

from engine import Design, InputError, Scenario
from engine.design.requirements import NEAR_THE_MOST, Requirements

from ..kit.state.question import Question
from ..kit.state.study import Study
from ..kit.text import words
from . import phrases
from .judges import JUDGES

# By the design's role in the search: the words before its description.
_LEADS = {
    "best": "The search's best:",
    "runner_up": "A runner-up, and not the search's best:",
    "point": "A point of a chart, and not the search's best:",
    "so_far": "The best so far when the search was stopped, so only an estimate of its answer:",
    "nearest": "No design met the requirement. The nearest:",
    "eased": "No design met the requirement. One that passes a limit:",
    "glance": "No antenna could do it, so no search was run. For scale, one quick look:",
}


class Standing(NamedTuple):
    """How an adopted design stands against its question. Each text is one or two whole sentences."""

    headline: str
    asked: str
    found: str
    # It is flawed if it is met only at its nominal size, or leaves some users out in a gap or a dead spot.
    state: Literal["met", "flawed", "unmet"] = "unmet"
    design: Design | None = None  # with its present figures, if it can be checked
    weaknesses: tuple[str, ...] = ()


def _limits(question: Question, scenario: Scenario) -> list[str]:
    asked = question.asked
    limits = [f"peak outage up to {words.percent(asked.worst_place)}"]
    if asked.max_size_m and asked.question != "size":
        limits.append(f"an antenna of up to {asked.max_size_m:g} m")
    if question.found.implied_size_m:
        limits.append(f"an antenna no larger than the {question.found.implied_size_m:.3g} m one before it")
    if asked.min_gain_dbi is not None:
        limits.append(f"a gain of at least {words.number(asked.min_gain_dbi)} dBi")
    if asked.seeks_system and scenario.service == "messages":
        limits.append(f"95% of waits within {asked.wait_min:g} min")
    if asked.amount and asked.reserve_share:
        limits.append(f"a reserve of {words.percent(asked.reserve_share)}")
    return [*limits, phrases.tolerance_words(asked.size_tolerance) if asked.size_tolerance else "no size tolerance"]


def aim_words(asked: Requirements, scenario: Scenario, market: str = "") -> str:
    """Returns the question without its limits. `market` names the one asked about, which may since have changed."""
    need, unit = phrases.need_words(scenario, asked), phrases.unit_words(scenario, asked).split()[0]
    if market and asked.subscribers:
        need = f"{phrases.amount_words(asked.subscribers, scenario, asked)} in {market}"
    if asked.seeks_system:
        altitudes = words.listed(f"{each:,g}" for each in asked.altitudes_km).replace(" and ", " or ")
        return (
            f"The cheapest system for {need}, at {altitudes} km in up to {words.counted(asked.most_planes, 'planes')}."
        )
    aims = {
        "beams": f"The most {unit} from {need}",
        "size": f"The fewest beams within {words.percent(1 - NEAR_THE_MOST)} of the most {unit} from {need}",
        "density": f"{need} at every served latitude, with the fewest beams and then the smallest antenna",
    }
    aim = aims.get(asked.question, f"{need}, with the fewest beams and then the smallest antenna")
    return f"{aim}." if asked.subscribers else f"{aim}, {JUDGES[asked.judge].where}."


def asked_words(question: Question, scenario: Scenario) -> str:
    """Returns the requirement with all its limits."""
    aim = aim_words(question.asked, scenario, question.found.market)
    return f"{aim} Limits: {', '.join(_limits(question, scenario))}."


def found_words(question: Question, scenario: Scenario) -> str:
    """Returns the record of the adopted design: what it was to the search, and whether that had finished."""
    asked, found = question.asked, question.found
    unit = JUDGES[asked.judge].unit(scenario)
    capacity = phrases.figure_words(found.lowest_users, asked) if not asked.density else f"{found.lowest_users:,}"
    carries = f"{'at least ' if asked.size_tolerance else ''}{capacity} {unit}"
    said = f"{_LEADS[found.role]} {words.counted(found.beams, 'beams')} from {found.size_m:.3g} m, for {carries}."
    if found.role in ("so_far", "glance"):
        return said
    return f"{said} The search had {'' if found.finished == 'yes' else 'not '}finished."


def _holds_at_nominal_size(design: Design, asked: Requirements) -> bool:
    is_met = {
        "users": design.capacity(asked)[0] >= (asked.amount or 1) * (1 + asked.reserve_share),
        "worst_place": design.worst_place_outage <= asked.worst_place,
        "min_gain_dbi": bool(design.weakest_place and design.weakest_place.gain_dbi >= (asked.min_gain_dbi or 0)),
    }
    return bool(design.tolerance) and all(is_met.get(name) for name in design.unmet)


def _headline(question: Question, design: Design, is_changed: bool) -> str:
    asked, required, scenario = question.asked, question.required, design.scenario
    subject = phrases.system_words(design) if asked.subscribers else phrases.antenna_words(design)
    need, tolerance = phrases.need_words(scenario, asked) if asked.amount else "", words.percent(design.tolerance)
    requirement = f"The requirement of {need}" if need else "The requirement"
    if not design.holds:
        failures = phrases.failures(design, required)
        if is_changed and _holds_at_nominal_size(design, required):
            if math.isclose(design.size_m, question.found.size_m, abs_tol=1e-5):  # the record is rounded
                return f"{requirement} is met by {subject} only at its nominal size: within ±{tolerance}, {failures}."
            taken = f"but ±{tolerance} is taken round the new size, and at the worst of that {failures}"
            return f"{requirement} is met by {subject} at that size, {taken}."
        return f"{requirement} is {'no longer' if is_changed else 'not'} met by {subject}: {failures}."
    subject += "," if asked.subscribers else ""
    verb = "serve" if asked.subscribers else "carries" if design.beams == 1 else "carry"
    fleet = JUDGES[asked.judge].fleet(scenario)
    among = f" among {fleet}" if fleet and not asked.subscribers else ""
    if not asked.amount:
        capacity = phrases.sure_capacity(design, asked) + phrases.market_words(scenario, asked) + among
        if design.tolerance:
            return f"{subject} {verb} at least {capacity}, throughout {phrases.tolerance_words(design.tolerance)}."
        return f"{subject} {verb} {capacity}."
    margin = f"a margin of {phrases.margin_words(design.capacity(asked)[1] / asked.amount - 1)}"
    price = f" and a price of {phrases.price_words(design.price)}" if asked.seeks_system else ""
    return f"{subject} {'still ' if is_changed else ''}{verb} {need}{among}, with {margin}{price}."


def _weaknesses(question: Question, design: Design, scenario: Scenario) -> tuple[str, ...]:
    texts = phrases.hidden_weaknesses(design, question.asked)
    if question.found.finished == "no":
        better = "a better design may exist" if design.holds else "another design may meet the requirement"
        texts.append(f"The search did not finish, so {better}.")
    if design.scenario.terminal_power != scenario.terminal_power:
        texts.append("The requirement is checked in the real system, since it means nothing with unlimited EIRP.")
    return tuple(texts)


def standing(study: Study) -> Standing | None:
    """Returns the standing of the study's question, or None if it has none. It may raise `Pending`."""
    if not (question := study.document.question):
        return None
    scenario = study.scenario
    try:
        if error := JUDGES[question.asked.judge].lacking(scenario):
            raise error
        asked, found = asked_words(question, scenario), found_words(question, scenario)
        design = question.verdict(scenario) if question.is_shown(scenario) else None
    except InputError as error:
        return Standing(f"The requirement cannot be checked. {error}", "", "")
    if not design:
        gone = "The design that answered it is no longer in the controls, so the requirement is not checked."
        return Standing(gone, asked, found)
    is_changed, flaws = question.is_changed(scenario), phrases.flaws(design, question.asked)
    headline, weaknesses = _headline(question, design, is_changed), _weaknesses(question, design, scenario)
    found += " The controls have changed since." if is_changed else ""
    if not design.holds:
        is_nearly_met = is_changed and _holds_at_nominal_size(design, question.required)
        return Standing(headline, asked, found, "flawed" if is_nearly_met else "unmet", design, weaknesses)
    if flaws:
        return Standing(f"{headline} But {flaws}.", asked, found, "flawed", design, weaknesses)
    return Standing(headline, asked, found, "met", design, weaknesses)

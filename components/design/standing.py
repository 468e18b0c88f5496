"""The question that an adopted design answers, and whether the design still meets it, in words."""

from typing import NamedTuple

from engine import Design, InputError, Scenario
from engine.design.requirements import NEAR_THE_MOST

from ..kit.state.question import Question
from ..kit.state.study import Study
from ..kit.text import words
from ..orbit import sentences as orbit
from . import phrases


class Standing(NamedTuple):
    """How an adopted design stands against its question. Each field is one or two whole sentences."""

    headline: str
    asked: str
    found: str
    margin: str
    is_met: bool
    weaknesses: list[str]
    is_flawed: bool = False  # whether some users go unserved whatever the figures say, in a gap or a dead spot


def asked_words(question: Question) -> str:
    """Returns the requirement with all its limits."""
    asked, need = question.asked, phrases.need_words(question.asked)
    aims = {
        "users": f"{need}, with the fewest beams and then the smallest antenna",
        "density": f"{need} at every served latitude, with the fewest beams and then the smallest antenna",
        "beams": f"The most users from {need}",
        "size": f"The fewest beams within {words.percent(1 - NEAR_THE_MOST)} of the most users from {need}",
    }
    limits = [f"peak outage up to {words.percent(asked.worst_place)}"]
    if asked.max_size_m and asked.question != "size":
        limits.append(f"an antenna of up to {asked.max_size_m:g} m")
    if question.found.implied_size_m:
        limits.append(f"an antenna no larger than the {question.found.implied_size_m:.3g} m one before it")
    if asked.min_gain_dbi is not None:
        limits.append(f"a gain of at least {words.number(asked.min_gain_dbi)} dBi")
    limits.append(phrases.tolerance_words(asked.size_tolerance) if asked.size_tolerance else "no size tolerance")
    where = "in orbit" if asked.is_in_orbit else "for a satellite alone"
    return f"{aims[asked.question]}, {where}. Limits: {', '.join(limits)}."


def found_words(question: Question) -> str:
    """Returns the record of the search's answer, and whether the search had finished."""
    found = question.found
    least = "at least " if question.asked.size_tolerance else ""
    carries = f"{least}{words.counted(found.lowest_users, 'users')} per satellite"
    ending = "The search had finished." if found.finished == "yes" else "The search ran out of effort, unfinished."
    return f"{words.counted(found.beams, 'beams')} from {found.size_m:.3g} m, for {carries}. {ending}"


def _headline(question: Question, design: Design, is_changed: bool) -> str:
    asked, scenario = question.asked, design.scenario
    antenna = f"{words.counted(design.beams, 'beams')} from {phrases.antenna_words(design)}"
    need = phrases.need_words(asked) if asked.users or asked.density else ""
    if not design.holds:
        state = "no longer met" if is_changed else "not met"
        subject = f"The requirement of {need}" if need else "The requirement"
        return f"{subject} is {state} by {antenna}: {phrases.failures(design, asked)}."
    verb = "carries" if design.beams == 1 else "carry"
    verb = f"still {verb}" if is_changed and need else verb
    among = f" among {orbit.constellation_words(scenario)}" if asked.is_in_orbit else ""
    if margin := phrases.margin_words(design, asked):
        return f"{antenna} {verb} {need}{among}, with {margin}."
    capacity = f"{phrases.sure_capacity(design, asked)} per satellite{among}"
    if design.tolerance:
        return f"{antenna} {verb} at least {capacity}, throughout {phrases.tolerance_words(design.tolerance)}."
    return f"{antenna} {verb} {capacity}."


def _margin(question: Question, design: Design, is_changed: bool) -> str:
    figures = phrases.figures_words(design, question.asked)
    if not is_changed:
        return figures
    state = "still" if design.holds else "no longer"
    return f"The controls have changed since, and the requirement is {state} met. {figures}"


def _weaknesses(question: Question, design: Design, scenario: Scenario) -> list[str]:
    texts = phrases.weaknesses_in_orbit(design, question.asked)
    if question.found.finished == "no":
        better = (
            "fewer beams or a smaller antenna may do" if design.holds else "another design may meet the requirement"
        )
        texts.append(f"The search did not finish, so {better}.")
    if not scenario.is_limited:
        texts.append("The requirement is checked in the real system, since it means nothing with unlimited EIRP.")
    return texts


def standing(study: Study) -> Standing | None:
    """Returns the standing of the study's question, or None if it has none. It may raise `Pending`."""
    if not (question := study.document.question):
        return None
    scenario, asked, found = study.scenario, asked_words(question), found_words(question)
    if not question.is_shown(scenario):
        unchecked = "The design that answered it is no longer in the controls, so the requirement is not checked."
        return Standing("", asked, found, unchecked, is_met=False, weaknesses=[])
    try:
        design = question.verdict(scenario)
    except InputError as error:
        return Standing("", asked, found, f"The requirement cannot be checked. {error}", is_met=False, weaknesses=[])
    is_changed = question.is_changed(scenario)
    headline = _headline(question, design, is_changed)
    margin = _margin(question, design, is_changed)
    flaws = phrases.flaws(design, question.asked)
    if flaws and design.holds:
        headline = f"{headline} But {flaws}."
    return Standing(headline, asked, found, margin, design.holds, _weaknesses(question, design, scenario), bool(flaws))

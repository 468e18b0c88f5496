"""`beamcap design`: the scenario file of the best design found, with its sentences on standard error."""

import argparse
import sys

from engine.design.requirements import MARKET_RESERVE, Requirements
from engine.design.search import check_question, read_offer, search
from engine.inputs.fields import InputError, as_meant, as_text
from engine.inputs.scenario_file import write_scenario_file
from engine.jobs import progress
from engine.studies.size_tolerance import DEFAULT_TOLERANCE

from ..design import sentences as text
from ..kit.state.question import Question
from . import options, patterns

SUMMARY = "print the scenario file of the best design found for some requirements"
NONE_WILL_DO = 1  # the exit status
_SYSTEM_OPTIONS = {
    "altitudes_km": ("--altitudes", "KM,KM,...", "the altitudes to try"),
    "most_planes": ("--most-planes", "N", "the most orbital planes"),
    "wait_min": ("--wait-min", "W", "for messages, the minutes within which 95%% of waits must end"),
}


def add_options(parser: argparse.ArgumentParser) -> None:
    specs, default = Requirements.specs(), Requirements(beams=3)
    question = parser.add_mutually_exclusive_group()
    question.add_argument("--beams", metavar="N", help="find the most users from so many beams")
    question.add_argument(
        "--users", metavar="U", help="find the fewest beams, then the smallest antenna, for so many users per satellite"
    )
    question.add_argument(
        "--density",
        metavar="D",
        help="the same for so many users per 1,000 km² at every served latitude; implies --orbit",
    )
    question.add_argument(
        "--subscribers",
        metavar="N",
        help="the same for so many subscribers, or devices, in a market: --set market=India, or --demand",
    )
    parser.add_argument(
        "--max-size-m",
        metavar="M",
        help="the largest antenna. Alone, it asks for the fewest beams within 5%% of the most users from that size. "
        "Without it, --beams keeps to the present antenna's size",
    )
    parser.add_argument("--antenna", default=default.antenna, metavar="tapered|array", help="default: %(default)s")
    judge = parser.add_mutually_exclusive_group()
    judge.add_argument(
        "--judge",
        metavar="alone|orbit|market",
        help="the model that judges designs (default: alone, or the one that the question implies)",
    )
    judge.add_argument("--orbit", action="store_const", const="on", help="the same as --judge orbit")
    parser.add_argument(
        "--reserve",
        metavar="R",
        help=f"the share by which the capacity must exceed what is asked (default: {MARKET_RESERVE} for a market, "
        "and otherwise 0)",
    )
    parser.add_argument(
        "--tolerance",
        metavar="T",
        help="every requirement must hold for the antenna electrically this much smaller or larger, from 0 to 0.1 "
        f"(default: {DEFAULT_TOLERANCE}, and then a design that does only at its nominal size is given if none holds)",
    )
    allowed = specs["worst_place"].allowed.replace("%", "%%")  # argparse formats its help
    peak = f"the highest outage allowed at any place, {allowed} (default: %(default)s)"
    parser.add_argument("--worst-place", default=default.worst_place, metavar="P", help=peak)
    parser.add_argument("--min-gain-dbi", metavar="G", help="the lowest serving gain allowed in the footprint")
    parser.add_argument(
        "--effort", default=default.effort, metavar="quick|normal|thorough", help="the budget (default: %(default)s)"
    )
    _add_system_options(parser, default)
    options.add_scenario_options(parser)
    patterns.add_demand_options(parser)


def _add_system_options(parser: argparse.ArgumentParser, default: Requirements) -> None:
    system = parser.add_argument_group(
        "the cheapest system", "Its prices are the fields price_per_satellite, price_per_m2 and price_per_beam."
    )
    system.add_argument(
        "--system",
        action="store_const",
        const="on",
        help="with --subscribers, also choose the altitude, the minimum elevation and the constellation",
    )
    for name, (flag, metavar, meaning) in _SYSTEM_OPTIONS.items():
        assumed = f"{meaning} (assumed: {as_text(getattr(default, name))})"
        system.add_argument(flag, dest=name, metavar=metavar, help=assumed)


def _read_requirements(arguments: argparse.Namespace) -> tuple[Requirements, list[str]]:
    """Returns the question, and a sentence for each value that could have been read in two ways."""
    specs = Requirements.specs()
    given = {name: value for name, value in vars(arguments).items() if name in specs and value is not None}
    for name, (flag, *_) in _SYSTEM_OPTIONS.items():
        if name in given and not arguments.system:
            raise InputError({name: f"{flag} needs --system."})
    if arguments.orbit:
        given["judge"] = "orbit"
    values, readings = as_meant(specs, given)
    return Requirements.parse(values), list(readings)


def run(arguments: argparse.Namespace) -> int:
    document = options.read_document(arguments)
    scenario, said = document.scenario, set[str]()
    asked, readings = _read_requirements(arguments)
    check_question(scenario, asked)

    def say(*sentences: str) -> None:
        for sentence in sentences:
            if sentence and sentence not in said:
                said.add(sentence)
                print("beamcap:", *sentence.split(), file=sys.stderr, flush=True)

    say(*readings, *text.opening(scenario, asked))
    with progress.taking_offers(lambda offer: say(text.so_far(asked, read_offer(offer)))):
        found = search(scenario, asked)
    say(*text.paragraphs(scenario, asked, found))
    if found.by_beams:
        points = (
            f"{each.beams}: {'about ' if each.is_estimate else ''}{each.users_total:,}" for each in found.by_beams
        )
        say(f"{asked.amount_field.title()} by the number of beams: {'; '.join(points)}.")
    if not found.best:
        return NONE_WILL_DO
    answer, question = (
        found.best.scenario.replace(candidates=scenario.candidates),
        Question.answered_by(found.best, asked, found),
    )
    patterns.say_demand_is_needed(arguments)
    print(write_scenario_file(answer, document.heading.title, is_ascii=True, question=question.to_plain()), end="")
    return 0

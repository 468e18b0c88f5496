"""`beamcap design`: the scenario file of the best design found, with its sentence on standard error."""

import argparse
import sys

from engine.cache import progress
from engine.design.requirements import Requirements
from engine.design.search import read_offer, search
from engine.inputs.scenario_file import write_scenario_file

from ..text import design as text
from . import options

SUMMARY = "print the scenario file of the best design found for some requirements"
NONE_WILL_DO = 1  # the exit status


def add_options(parser: argparse.ArgumentParser) -> None:
    specs, default = Requirements.specs(), Requirements(beams=3)
    question = parser.add_mutually_exclusive_group(required=True)
    question.add_argument("--beams", metavar="N", help="find the most users from so many beams")
    question.add_argument("--users", metavar="U", help="find the fewest beams, then the smallest antenna, for so many")
    parser.add_argument("--antenna", default=default.antenna, metavar="tapered|array", help="default: %(default)s")
    sizes = "the largest antenna; without it --beams keeps to the present one's size, and --users is unbounded"
    parser.add_argument("--max-size-m", metavar="M", help=sizes)
    worst = f"the highest outage allowed at any place, {specs['worst_place'].allowed} (default: %(default)s)"
    parser.add_argument("--worst-place", default=default.worst_place, metavar="P", help=worst)
    options.add_scenario_options(parser)


def run(arguments: argparse.Namespace) -> int:
    document = options.read_document(arguments)
    scenario, said = document.scenario, set[str]()
    asked = Requirements.parse({name: getattr(arguments, name) for name in Requirements.specs()})

    def say(sentence: str) -> None:
        if sentence and sentence not in said:
            said.add(sentence)
            print("beamcap:", *sentence.split(), file=sys.stderr, flush=True)

    with progress.taking_offers(lambda offer: say(text.finding(asked, read_offer(offer), is_final=False))):
        found = search(scenario, asked)
    for sentence in (
        text.conditions(scenario),
        text.answer(scenario, asked, found),
        text.gain(found),
        text.cliff(found),
    ):
        say(sentence)
    if not found.scenario:
        return NONE_WILL_DO
    if found.scenario.outside_load:
        say(text.MIRROR_CAVEAT)
    answer = found.scenario.replace(candidates=scenario.candidates)
    print(write_scenario_file(answer, document.heading.title, is_ascii=True), end="")
    return 0

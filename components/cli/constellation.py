"""`beamcap constellation`."""

import argparse
import sys

from engine.inputs.scenario_file import write_scenario_file
from engine.orbit.smallest import USUAL_PLANES, Limits, find_constellation

from ..orbit import search_words
from . import options, patterns
from .terminal import aligned, with_progress

SUMMARY = "find the smallest constellation for the served latitudes or the market, and print its scenario file"


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--most-planes", default=USUAL_PLANES, metavar="N", help="the most orbital planes (default: %(default)s)"
    )
    parser.add_argument("--wait-min", metavar="W", help="allow gaps, if 95%% of waits end within W minutes")
    options.add_scenario_options(parser)
    patterns.add_demand_options(parser)


def run(arguments: argparse.Namespace) -> None:
    limits = Limits.parse({"most_planes": arguments.most_planes, "wait_min": arguments.wait_min})
    document = options.read_document(arguments)
    found = with_progress(lambda: find_constellation(document.scenario, limits.most_planes, limits.wait_min))
    options.say(search_words.finding(found, limits), search_words.searched(found, limits))
    rows = [search_words.headings(limits), *(search_words.cells(found, each, limits) for each in found.options)]
    print(aligned(rows), file=sys.stderr)
    patterns.say_demand_is_needed(arguments)
    print(write_scenario_file(found.scenario, document.heading.title, is_ascii=True), end="")

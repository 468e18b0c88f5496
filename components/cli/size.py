"""`beamcap size`."""

import argparse
import sys

from engine import resized
from engine.inputs.scenario_file import write_scenario_file

from ..kit.text.naming import changes
from . import options

SUMMARY = "print the scenario file, resized to a number of beams"


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--beams", required=True, metavar="N", help="3 to 127")
    options.add_scenario_options(parser)


def run(arguments: argparse.Namespace) -> None:
    document = options.read_document(arguments)
    scenario = resized(document.scenario, arguments.beams)
    print(f"beamcap: {'; '.join(changes(document.scenario, scenario)) or 'Nothing changes'}.", file=sys.stderr)
    print(write_scenario_file(scenario, document.heading.title, is_ascii=True), end="")

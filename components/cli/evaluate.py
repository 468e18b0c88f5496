"""`beamcap evaluate`."""

import argparse
import json

from engine import evaluate

from ..kit.state.study import Study
from . import options, patterns, terminal

SUMMARY = "print each design's capacity"


def add_options(parser: argparse.ArgumentParser) -> None:
    options.add_scenario_options(parser)
    patterns.add_import_options(parser)
    options.add_json_option(parser)


def run(arguments: argparse.Namespace) -> None:
    document = options.read_document(arguments)
    terminal.say_standing(Study(document))
    if arguments.json:
        print(json.dumps(evaluate(document.scenario).to_dict()))
    else:
        study = Study(document, most_columns=None)
        study.require_patterns()
        print(terminal.evaluation_table(study))

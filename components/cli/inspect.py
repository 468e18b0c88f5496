"""`beamcap inspect`."""

import argparse
import json
from pathlib import Path

from engine import InputError
from engine.patterns.description import summary_of
from engine.patterns.importing import read_paths
from engine.patterns.interpreting import inspected
from engine.patterns.reading import PatternFile

from ..importing.sentences import pattern_facts, pattern_rows
from . import options, patterns
from .terminal import aligned

SUMMARY = "show what is understood of a pattern file"


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    patterns.add_table_options(parser)
    options.add_json_option(parser)


def _summary(file: PatternFile) -> str:
    summary = summary_of(file)
    facts = [*pattern_facts(summary), *(("Note", guess) for guess in file.guesses)]
    return "\n".join([*(f"{name}: {text}" for name, text in facts), "", aligned(pattern_rows(summary))])


def run(arguments: argparse.Namespace) -> None:
    paths = patterns.expand_wildcards([arguments.file])
    if len(paths) > 1:
        raise InputError({"file": f"{arguments.file} matches {len(paths)} files; inspect takes one."})
    with patterns.answers_from(arguments) as answers:
        (file,) = map(inspected, read_paths(paths, answers))
    print(json.dumps(file.to_dict()) if arguments.json else _summary(file))

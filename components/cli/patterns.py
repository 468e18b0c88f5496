"""Pattern files on the command line."""

import argparse
import json
import sys
from pathlib import Path

from engine import InputError
from engine.patterns.importing import read_paths, stored_edits
from engine.patterns.interpreting import Answers, Unanswered
from engine.patterns.reading import PatternFile

from ..text.patterns import pattern_facts, pattern_rows
from .terminal import aligned

_HOW_TO_ANSWER = {
    "sets": "Give --sets beams, or --pick N to use the Nth alone.",
    "pick": "Give its number with --pick.",
    "peak_dbi": "Give it with --peak-dbi.",
}


def imported(arguments: argparse.Namespace) -> dict[str, str]:
    answers = Answers.given(sets=arguments.sets, pick=arguments.pick, peak_dbi=arguments.peak_dbi)
    try:
        edits, guesses = stored_edits(read_paths(arguments.pattern), answers)
    except Unanswered as error:
        raise InputError({error.answer: f"{error} {_HOW_TO_ANSWER[error.answer]}"}) from None
    for guess in guesses:
        print(f"beamcap: {guess}", file=sys.stderr)
    return edits


def _summary(file: PatternFile) -> str:
    facts = [f"{name}: {text}" for name, text in pattern_facts(file)]
    return "\n".join([*facts, "", aligned(pattern_rows(file))])


def inspect(arguments: argparse.Namespace) -> None:
    (file,) = read_paths([arguments.file])
    print(json.dumps(file.to_dict()) if arguments.json else _summary(file))


def add_import_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pattern", nargs="+", action="extend", type=Path, metavar="FILE", help="import an antenna")
    parser.add_argument("--sets", help="beams or frequencies, where a pattern file cannot tell")
    parser.add_argument("--pick", metavar="N", help="use a pattern file's Nth frequency")
    parser.add_argument("--peak-dbi", metavar="GAIN", help="scale the pattern to this peak gain")


def add_inspect_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")

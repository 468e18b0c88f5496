"""The options that import pattern and demand files."""

import argparse
import glob
import shlex
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from engine import InputError
from engine.demand.formats import points
from engine.demand.importing import read_demand
from engine.patterns.answers import AXIS_PLACES, ROLES, UNITS, Answers
from engine.patterns.importing import in_natural_order, read_paths, stored_edits
from engine.patterns.model import Unanswered
from engine.patterns.store import DEMAND, store

_HOW_TO_ANSWER = {
    "sheet": "Name one with --sheet.",
    "columns": f"Say what each column is with --columns, from {', '.join(ROLES)}.",
    "axis": "Say where the antenna's axis is with --axis: front (azimuth 0°, elevation 0°), zenith or nadir.",
    "angles": "Give --angles deg or --angles rad.",
    "unit": f"Give the levels' unit with --unit, one of {', '.join(UNITS)}.",
    "files": "Give --files cuts or --files beams.",
    "sets": "Give --sets beams, --sets cuts, or --pick N to use the Nth alone.",
    "pick": "Give its number with --pick.",
    "peak_dbi": "Give it with --peak-dbi.",
}


@contextmanager
def answers_from(arguments: argparse.Namespace) -> Iterator[Answers]:
    """Yields the answers given as flags. A question raised in the block is told which flag answers it."""
    try:
        yield Answers.given(**{name: getattr(arguments, name, None) for name in Answers.specs()})
    except Unanswered as error:
        example = (
            f" For example: --{error.answer.replace('_', '-')} {shlex.quote(error.example)}" if error.example else ""
        )
        raise InputError({error.answer: f"{error} {_HOW_TO_ANSWER[error.answer]}{example}"}) from None


def _matches(wildcard: str) -> list[str]:
    """Lists the files that match. Brackets are first taken literally, since CST puts them in names."""
    for pattern in (wildcard.replace("[", "[[]"), wildcard):
        if names := [name for name in glob.glob(pattern) if Path(name).is_file()]:  # noqa: PTH207 (may be absolute)
            return names
    return []


def expand_wildcards(paths: Sequence[Path]) -> list[Path]:
    """Replaces each wildcard by the files that it matches, which Windows shells leave to the program."""
    found = []
    for path in paths:
        if path.exists() or not set(str(path)) & set("*?["):
            found.append(path)
        elif matches := _matches(str(path)):
            found += map(Path, sorted(matches, key=in_natural_order))
        else:
            raise InputError({"pattern": f"No file matches {path}."})
    return found


def imported(arguments: argparse.Namespace) -> dict[str, str]:
    """Imports the files of `--pattern`, and returns the scenario's fields that use them."""
    with answers_from(arguments) as answers:
        edits, description, _ = stored_edits(read_paths(expand_wildcards(arguments.pattern), answers), answers)
    assumptions = (text for file in description.files for text in file.assumptions)
    for guess in dict.fromkeys([*description.guesses, *assumptions]):
        print(f"beamcap: {guess}", file=sys.stderr)
    return edits


def imported_demand(arguments: argparse.Namespace) -> str:
    """Imports the file of `--demand`, and returns the value for the scenario's field."""
    answers = points.Answers.parse({"weight": arguments.weight, "sheet": arguments.demand_sheet})
    try:
        data, reading = read_demand(arguments.demand, arguments.demand.name, answers)
    except points.Question as question:
        flag = "--weight" if question.answer == "weight" else "--demand-sheet"
        advice = f"Say which with {flag}, as in {flag} {shlex.quote(question.options[0])}"
        raise InputError({question.answer: f"{question} {advice}"}) from None
    for note in (f"{arguments.demand.name}: {reading.summary}. Total: {reading.demand.total:,.10g}.", *reading.notes):
        print(f"beamcap: {note}", file=sys.stderr)
    return store.write(data, DEMAND)


def say_demand_is_needed(arguments: argparse.Namespace) -> None:
    """Says, before a scenario file is printed, that it names the file of `--demand` without holding it."""
    if arguments.demand:
        advice = "give the same --demand when you use it, or first import that file on the page"
        print(f"beamcap: The scenario file does not hold {arguments.demand.name}: {advice}.", file=sys.stderr)


def add_demand_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demand", type=Path, metavar="FILE", help="where your users are: a table, GeoJSON or a grid")
    parser.add_argument("--weight", default="", metavar="NAME", help="the demand's column of weights, or none")
    parser.add_argument("--demand-sheet", default="", metavar="NAME", help="the sheet of the demand's workbook")


def add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sheet", metavar="NAME", help="the sheet of a pattern's workbook, if several could be meant")
    parser.add_argument("--columns", metavar="LIST", help=f"what each column of a table is: {', '.join(ROLES)}")
    parser.add_argument("--axis", help=f"with azimuth and elevation, where the axis is: {', '.join(AXIS_PLACES)}")
    parser.add_argument("--angles", help="a table's angles are in deg or rad")
    parser.add_argument("--unit", help=f"a table's levels are in {', '.join(UNITS)}")


def add_import_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pattern", nargs="+", action="extend", type=Path, metavar="FILE", help="import an antenna")
    add_table_options(parser)
    parser.add_argument("--files", help="several pattern files are beams, or cuts of one beam")
    parser.add_argument("--sets", help="beams, frequencies or cuts, where a pattern file cannot tell")
    parser.add_argument("--pick", metavar="N", help="use a pattern file's Nth frequency")
    parser.add_argument("--peak-dbi", metavar="GAIN", help="scale the pattern to this peak gain")

"""Pattern files on the command line."""

import argparse
import glob
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from engine import InputError
from engine.patterns.answers import AXIS_PLACES, ROLES, UNITS, Answers
from engine.patterns.description import summary_of
from engine.patterns.importing import in_natural_order, read_paths, stored_edits
from engine.patterns.interpreting import inspected
from engine.patterns.model import Unanswered
from engine.patterns.reading import PatternFile

from ..text.patterns import pattern_facts, pattern_rows
from .terminal import aligned

_HOW_TO_ANSWER = {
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
def _answers(arguments: argparse.Namespace) -> Iterator[Answers]:
    """A question that is raised meanwhile gains the flag that answers it."""
    try:
        yield Answers.given(**{name: getattr(arguments, name, None) for name in Answers.specs()})
    except Unanswered as error:
        example = f" For example: --{error.answer.replace('_', '-')} {error.example}" * bool(error.example)
        raise InputError({error.answer: f"{error} {_HOW_TO_ANSWER[error.answer]}{example}"}) from None


def _matches(wildcard: str) -> list[str]:
    """Brackets are first taken as they stand, since CST puts them in names, and only then as a choice of letters."""
    for pattern in (wildcard.replace("[", "[[]"), wildcard):
        if names := [name for name in glob.glob(pattern) if Path(name).is_file()]:  # noqa: PTH207 (may be absolute)
            return names
    return []


def _expanded(paths: Sequence[Path]) -> list[Path]:
    """Windows shells pass wildcards on as they are."""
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
    with _answers(arguments) as answers:
        edits, description = stored_edits(read_paths(_expanded(arguments.pattern), answers), answers)
    assumptions = (text for file in description.files for text in file.assumptions)
    for guess in dict.fromkeys([*description.guesses, *assumptions]):
        print(f"beamcap: {guess}", file=sys.stderr)
    return edits


def _summary(file: PatternFile) -> str:
    summary = summary_of(file)
    facts = [*pattern_facts(summary), *(("Note", guess) for guess in file.guesses)]
    return "\n".join([*(f"{name}: {text}" for name, text in facts), "", aligned(pattern_rows(summary))])


def inspect(arguments: argparse.Namespace) -> None:
    paths = _expanded([arguments.file])
    if len(paths) > 1:
        raise InputError({"file": f"{arguments.file} matches {len(paths)} files; inspect takes one."})
    with _answers(arguments) as answers:
        (file,) = map(inspected, read_paths(paths, answers))
    print(json.dumps(file.to_dict()) if arguments.json else _summary(file))


def _add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--columns", metavar="LIST", help=f"what each column of a table is: {', '.join(ROLES)}")
    parser.add_argument("--axis", help=f"with azimuth and elevation, where the axis is: {', '.join(AXIS_PLACES)}")
    parser.add_argument("--angles", help="a table's angles are in deg or rad")
    parser.add_argument("--unit", help=f"a table's levels are in {', '.join(UNITS)}")


def add_import_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pattern", nargs="+", action="extend", type=Path, metavar="FILE", help="import an antenna")
    _add_table_options(parser)
    parser.add_argument("--files", help="several pattern files are beams, or cuts of one beam")
    parser.add_argument("--sets", help="beams, frequencies or cuts, where a pattern file cannot tell")
    parser.add_argument("--pick", metavar="N", help="use a pattern file's Nth frequency")
    parser.add_argument("--peak-dbi", metavar="GAIN", help="scale the pattern to this peak gain")


def add_inspect_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    _add_table_options(parser)

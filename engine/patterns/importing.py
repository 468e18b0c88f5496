"""Pattern files into a scenario."""

import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..inputs.scenario import Scenario
from .answers import Answers
from .description import Description
from .interpreting import interpret
from .model import MOST_BEAMS, MOST_BYTES, PatternError, Table
from .reading import Parsed, PatternFile, check_size, parse, understood
from .store import store

SET_NOTE = "The imported antenna is a whole set of beams, so every design serves each user with its strongest beam."


def check_count(files: int) -> None:
    if not 1 <= files <= MOST_BEAMS:
        raise PatternError(f"An import takes 1 to {MOST_BEAMS} files.")


def in_natural_order(name: str) -> list[str | int]:
    """A sort key that puts beam2 before beam10."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", name.casefold()))]


def understand_all(parsed: Iterable[Parsed], answers: Answers) -> list[PatternFile]:
    files, has_table = [], False
    for each in parsed:
        files.append(understood(each, answers))
        has_table |= isinstance(each.body, Table)
    if answers.describes_a_table and not has_table:
        raise PatternError(f"Columns and units can be given only for a table. This is: {files[0].format_label}.")
    return files


def _parsed(path: Path) -> Parsed:
    with path.open("rb") as stream:
        return parse(path.name, stream.read(MOST_BYTES + 1))


def read_paths(paths: Sequence[Path], answers: Answers) -> list[PatternFile]:
    check_count(len(paths))
    check_size(sum(path.stat().st_size for path in paths))
    return understand_all(map(_parsed, paths), answers)


def stored_edits(files: Sequence[PatternFile], answers: Answers) -> tuple[dict[str, str], Description]:
    """Stores the pattern. Gives the fields that put it in a scenario, and what was understood."""
    pattern, description = interpret(files, answers)
    identity = store.save(pattern)
    store.describe(identity, description.model_dump_json(exclude_defaults=True))
    return {"pattern": identity} | ({"serving": "strongest"} if pattern.is_set else {}), description


def with_imported(designs: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*designs, "imported"]))


def import_pattern(
    scenario: Scenario,
    *paths: str | Path,
    sets: str | None = None,
    pick: int | None = None,
    peak_dbi: float | None = None,
    columns: str | Sequence[str] | None = None,
    axis: str | None = None,
    angles: str | None = None,
    unit: str | None = None,
    files: str | None = None,
) -> Scenario:
    """`scenario` with the files' antenna as its `imported` design. The pattern goes into the data folder.

    Where the files cannot tell, `PatternError` asks for one of the keywords, and names it in its `answer`.
    docs/patterns.md lists their values. A set of beams also switches `serving` to "strongest".
    """
    answers = Answers.given(
        sets=sets, pick=pick, peak_dbi=peak_dbi, columns=columns, axis=axis, angles=angles, unit=unit, files=files
    )
    edits, description = stored_edits(read_paths([Path(path) for path in paths], answers), answers)
    for guess in description.guesses:
        warnings.warn(guess, stacklevel=2)
    return scenario.replace(designs=with_imported(scenario.designs), **edits)

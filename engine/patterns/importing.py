"""Pattern files into a scenario."""

import warnings
from collections.abc import Sequence
from pathlib import Path

from ..inputs.scenario import Scenario
from .interpreting import Answers, interpret
from .model import MOST_BEAMS, MOST_BYTES, PatternError
from .reading import PatternFile, check_size, read_pattern_file
from .store import store

SET_NOTE = "The imported antenna is a whole set of beams, so every design serves each user with its strongest beam."


def check_count(files: int) -> None:
    if not 1 <= files <= MOST_BEAMS:
        raise PatternError(f"An import takes 1 to {MOST_BEAMS} files.")


def read_paths(paths: Sequence[Path]) -> list[PatternFile]:
    check_count(len(paths))
    check_size(sum(path.stat().st_size for path in paths))
    files = []
    for path in paths:
        with path.open("rb") as stream:
            files.append(read_pattern_file(path.name, stream.read(MOST_BYTES + 1)))
    return files


def stored_edits(files: Sequence[PatternFile], answers: Answers) -> tuple[dict[str, str], list[str]]:
    """Stores the pattern. Gives the fields that put it in a scenario, and the guesses made on the way."""
    pattern, guesses = interpret(files, answers)
    return {"pattern": store.save(pattern)} | ({"serving": "strongest"} if pattern.is_set else {}), guesses


def with_imported(designs: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*designs, "imported"]))


def import_pattern(
    scenario: Scenario,
    *paths: str | Path,
    sets: str | None = None,
    pick: int | None = None,
    peak_dbi: float | None = None,
) -> Scenario:
    """`scenario` with the files' antenna as its `imported` design. The pattern goes into the data folder.

    Where the files cannot tell, `PatternError` asks for `sets` ("beams" or "frequencies"), `pick`
    (which frequency, from 1) or `peak_dbi`. A set of beams also switches `serving` to "strongest".
    """
    answers = Answers.given(sets=sets, pick=pick, peak_dbi=peak_dbi)
    edits, guesses = stored_edits(read_paths([Path(path) for path in paths]), answers)
    for guess in guesses:
        warnings.warn(guess, stacklevel=2)
    return scenario.replace(designs=with_imported(scenario.designs), **edits)

"""Reads pattern files, stores their beams, and puts them in a scenario."""

import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ..inputs.scenario import Scenario
from .answers import Answers
from .description import Description
from .interpreting import interpret
from .model import MOST_BEAMS, MOST_BYTES, PatternError, Table
from .reading import Parsed, PatternFile, check_size, parse, understood
from .store import PATTERN, encode, identity_of, store

SET_NOTE = "The imported antenna is a whole set of beams, so every design serves each user with its strongest beam."


def check_count(files: int) -> None:
    if not 1 <= files <= MOST_BEAMS:
        raise PatternError(f"An import takes 1 to {MOST_BEAMS} files.")


def in_natural_order(name: str) -> list[str | int]:
    """Returns a sort key that puts beam2 before beam10."""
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


class Stored(NamedTuple):
    edits: dict[str, str]  # the fields that put the pattern in a scenario
    description: Description
    was_stored: bool  # by an earlier import


def stored_edits(files: Sequence[PatternFile], answers: Answers) -> Stored:
    """Stores the files' pattern, with what was understood of them."""
    pattern, description = interpret(files, answers)
    was_stored = store.has(identity_of(data := encode(pattern)), PATTERN)
    identity = store.write(data, PATTERN)
    store.describe(identity, description.model_dump_json(exclude_defaults=True))
    edits = {"pattern": identity} | ({"serving": "strongest"} if pattern.is_set else {})
    return Stored(edits, description, was_stored)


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
    sheet: str | None = None,
) -> Scenario:
    """Imports far-field files as a scenario's ``imported`` design.

    The pattern is stored in the data folder. The keywords answer what the files cannot tell; docs/patterns.md says
    when each is needed.

    Parameters
    ----------
    scenario : Scenario
        The scenario to add the antenna to. It is not changed.
    *paths : str or Path
        1 to 127 files: one beam, a set of beams, or cuts of one beam. Wildcards are not expanded.
    sets : {"beams", "frequencies", "cuts"}, optional
        What the unlabelled sets of a file are.
    pick : int, optional
        The frequency or set to use, counted from 1.
    peak_dbi : float, optional
        Scales all levels so that the highest is this gain.
    columns : str or sequence of str, optional
        A table's columns in order, each one of theta, phi, az, el, u, v, gain, part, pol, frequency, beam, sweep
        and skip, as in ``"theta,phi,gain"``.
    axis : {"front", "zenith", "nadir"}, optional
        Where the antenna's axis is in a table over azimuth and elevation.
    angles : {"deg", "rad"}, optional
        The unit of a table's angles.
    unit : {"dbi", "dbd", "db", "loss", "linear", "field"}, optional
        The unit of a table's levels: "db" is relative, and "loss" is dB below the peak.
    files : {"beams", "cuts"}, optional
        What several files are. For one file, "beams" keeps the file's own axis and does not point its peak.
    sheet : str, optional
        The name of a workbook's sheet, where several could be the pattern.

    Returns
    -------
    Scenario
        A copy with "imported" among its `designs` and the stored pattern's hash in `pattern`. A set of beams also
        switches `serving` to "strongest".

    Raises
    ------
    PatternError
        If a file is refused or cannot be stored. If it only needs an answer, the error's `answer` names the keyword,
        and its `example` is a value that the data supports, or empty.
    InputError
        If a keyword has a value that is not listed here.
    OSError
        If a file cannot be opened.

    Warns
    -----
    UserWarning
        Once for each guess.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "horn.csv")
    ...     _ = path.write_text("theta,relative_db\\n0,0\\n12,-3\\n24,-12\\n40,-30\\n")
    ...     scenario = import_pattern(Scenario(), path, peak_dbi=17)
    >>> scenario.designs
    ('shaped', 'tapered', 'imported')
    """
    answers = Answers.given(
        sets=sets,
        pick=pick,
        peak_dbi=peak_dbi,
        columns=columns,
        axis=axis,
        angles=angles,
        unit=unit,
        files=files,
        sheet=sheet,
    )
    edits, description, _ = stored_edits(read_paths([Path(path) for path in paths], answers), answers)
    for guess in description.guesses:
        warnings.warn(guess, stacklevel=2)
    return scenario.replace(designs=with_imported(scenario.designs), **edits)

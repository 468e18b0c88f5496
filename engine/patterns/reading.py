"""Reads a pattern file of any format. It is parsed once, and then understood with the user's answers."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .answers import NO_ANSWERS, Answers
from .formats import FORMATS
from .gridding import lone_cut_assumption
from .lines import Lines
from .model import MOST_BYTES, Contents, Level, PatternError, PatternSet, Table, Unanswered
from .tables.sets import contents_of


class Parsed(NamedTuple):
    name: str
    format: str
    body: Contents | Table


@dataclass(frozen=True)
class PatternFile:
    name: str
    format: str
    sets: list[PatternSet]
    level: Level
    normalisation: str
    guesses: tuple[str, ...]
    is_in_place: bool = False  # whether its beams stay in the file's frame, and are not pointed by their peaks

    @property
    def format_label(self) -> str:
        return str(FORMATS[self.format].LABEL)

    @property
    def assumptions(self) -> list[str]:
        texts = ((lone_cut_assumption(each, not self.is_in_place), *each.assumptions) for each in self.sets)
        return [*dict.fromkeys(text for of_set in texts for text in of_set if text)]

    def to_dict(self) -> dict[str, Any]:
        """Returns what `beamcap inspect --json` prints."""
        sets = [
            {
                "peak_dbi": None if self.level == "relative" else each.peak.level_db,
                "theta_deg": each.peak.theta_deg,
                "phi_deg": each.peak.phi_deg,
                "frequency_hz": each.frequency_hz,
            }
            for each in self.sets
        ]
        found = {"format": self.format, "sets": sets, "level": self.level, "assumptions": self.assumptions}
        return found | {"guesses": list(self.guesses)}


def check_size(total_bytes: int) -> None:
    if total_bytes > MOST_BYTES:
        raise PatternError(
            f"An import may be up to {MOST_BYTES // 10**6} MB; export a coarser grid or fewer frequencies."
        )


@contextmanager
def _in_file(name: str) -> Iterator[None]:
    """Puts the file's name in front of any error that is raised inside."""
    try:
        # A damaged number may overflow on its way to the checks that refuse it.
        with np.errstate(all="ignore"):
            yield
    except Unanswered as error:
        raise Unanswered(error.answer, f"{name}: {error}.", error.example) from None
    except PatternError as error:
        raise PatternError(f"{name}: {error}.") from None


def parse(name: str, data: bytes) -> Parsed:
    """Parses a file's bytes. The format is recognised by the content; `name` is only for messages."""
    check_size(len(data))
    name = name.encode(errors="replace").decode()  # a path may hold bytes that are no text
    with _in_file(name):
        lines = Lines(data)
        key = next(key for key, module in FORMATS.items() if module.recognises(lines))
        return Parsed(name, key, FORMATS[key].read(lines))


def understood(parsed: Parsed, answers: Answers = NO_ANSWERS) -> PatternFile:
    """Turns a parsed file into sets. Only a table needs `answers`."""
    with _in_file(parsed.name):
        sets, level, normalisation, guesses = (
            contents_of(parsed.body, answers) if isinstance(parsed.body, Table) else parsed.body
        )
    return PatternFile(parsed.name, parsed.format, sets, level, normalisation, guesses)

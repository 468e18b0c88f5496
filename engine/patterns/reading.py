"""Reads a pattern file of any format. It is parsed once, and then understood with the user's answers."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..inputs.fields import quoted
from .answers import NO_ANSWERS, Answers
from .formats import FORMATS
from .gridding import lone_cut_assumption
from .lines import Lines
from .model import MOST_BYTES, Contents, Level, PatternError, PatternSet, Table, Unanswered
from .tables.columns import roles_of
from .tables.layouts import by_named_angles, side_by_side
from .tables.sets import contents_of
from .workbooks import is_workbook, sheet_named, sheets_of


class Parsed(NamedTuple):
    name: str
    format: str
    body: Contents | Table
    sheet: str = ""  # of a workbook, the one that `body` is from
    sheets: tuple["Parsed", ...] = ()  # all that hold a table, if there are several
    likely_sheets: tuple[str, ...] = ()


@dataclass(frozen=True)
class PatternFile:
    name: str
    format: str
    sets: list[PatternSet]
    level: Level
    normalisation: str
    guesses: tuple[str, ...]
    is_in_place: bool = False  # whether its beams stay in the file's frame, and are not pointed by their peaks
    sheet: str = ""

    @property
    def format_label(self) -> str:
        return f"Excel sheet {quoted(self.sheet)}" if self.sheet else str(FORMATS[self.format].LABEL)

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


def _parse_text(name: str, data: bytes) -> Parsed:
    lines = Lines(data)
    key = next(key for key, module in FORMATS.items() if module.recognises(lines))
    return Parsed(name, key, FORMATS[key].read(lines))


def _is_plainly_a_pattern(sheet: Parsed) -> bool:
    table = sheet.body
    return not (isinstance(table, Table) and roles_of(table).doubt) or bool(
        side_by_side(table) or by_named_angles(table)
    )


def _parse_workbook(name: str, data: bytes) -> Parsed:
    """Parses every sheet, and passes over those that hold no table, such as a cover or notes."""
    sheets, faults = [], {}
    for title, text in sheets_of(data, PatternError).items():
        try:
            sheets.append(_parse_text(name, text.encode(errors="replace"))._replace(sheet=title))
        except PatternError as error:
            faults[len(text)] = PatternError(f"sheet {quoted(title)}: {error}")
    if not sheets:
        raise faults[max(faults)]  # the longest sheet is the likeliest to have been meant
    if len(sheets) == 1:
        return sheets[0]
    likely = [each for each in sheets if _is_plainly_a_pattern(each)] or sheets
    return likely[0]._replace(sheets=tuple(sheets), likely_sheets=tuple(each.sheet for each in likely))


def parse(name: str, data: bytes) -> Parsed:
    """Parses a file's bytes. The format is recognised by the content; `name` is only for messages."""
    check_size(len(data))
    name = name.encode(errors="replace").decode()  # a path may hold bytes that are no text
    with _in_file(name):
        return _parse_workbook(name, data) if is_workbook(data) else _parse_text(name, data)


def on_sheet(parsed: Parsed, wanted: str | None) -> Parsed:
    """Returns the sheet of a workbook that is wanted, or else the only likely one. Any other file stays as it is."""
    if not parsed.sheet or (not wanted and len(parsed.likely_sheets) < 2):
        return parsed
    sheets = {each.sheet: each for each in parsed.sheets or [parsed]}
    if wanted and (title := sheet_named(wanted, list(sheets))):
        return sheets[title]
    lack = f"no sheet {quoted(wanted)} holds a table" if wanted else "several sheets could be the pattern"
    listed = ", ".join(map(quoted, sheets if wanted else parsed.likely_sheets))
    raise Unanswered("sheet", f"{parsed.name}: {lack}. The choices are {listed}.", parsed.sheet)


def understood(parsed: Parsed, answers: Answers = NO_ANSWERS) -> PatternFile:
    """Turns a parsed file into sets. Only a table needs `answers`."""
    parsed = on_sheet(parsed, answers.sheet)
    with _in_file(parsed.name):
        sets, level, normalisation, guesses = (
            contents_of(parsed.body, answers) if isinstance(parsed.body, Table) else parsed.body
        )
    return PatternFile(parsed.name, parsed.format, sets, level, normalisation, guesses, sheet=parsed.sheet)

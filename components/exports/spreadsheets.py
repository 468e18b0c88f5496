"""Data as CSV that Excel opens correctly. Headers carry the units."""

import csv
import io
import math
from collections.abc import Iterable
from itertools import chain, islice, zip_longest

from engine.antennas.designs import KINDS
from engine.antennas.imported import IMPORTED
from engine.version import VERSION

from ..compare.channel_sheets import CHANNEL_SHEETS, channel_notes
from ..compare.sheets import DESIGN_SHEETS
from ..design import sentences as design
from ..design.sheets import SEARCH_SHEETS
from ..design.state import searched
from ..kit.sheets import Rows, design_cell, text_cell
from ..kit.state.columns import Column
from ..kit.state.document import Document
from ..kit.state.study import Study
from ..kit.text import caveats
from ..orbit.sheets import ORBIT_SHEETS, orbit_notes
from ..tradeoffs.sheets import TRADEOFF_SHEETS

SHEETS = DESIGN_SHEETS | CHANNEL_SHEETS | SEARCH_SHEETS | ORBIT_SHEETS | TRADEOFF_SHEETS
_SWEEPS = ("frontier", "sizing")  # whose built-in designs are not those of the controls


def _name_cell(study: Study, column: Column) -> str:
    is_named_by_file = column.key == IMPORTED.name and study.view.pattern_name
    name = study.view.pattern_name if is_named_by_file else column.name
    looks_like_a_formula = name.lstrip('" ').startswith(("=", "+", "-", "@"))
    return text_cell("name: " if looks_like_a_formula else "", name)


def _named(sheet: str, study: Study) -> Rows:
    """Yields a sheet's rows with the names that the page shows.

    They follow the sheet's own columns, which so keep their places.
    """
    rows = SHEETS[sheet](study)
    header, columns = next(rows), {design_cell(each): each for each in study.columns}
    if header[0] == "design":
        names = {cell: (each.key, _name_cell(study, each)) for cell, each in columns.items()}
        built_in = {key: (key, kind.label) for key, kind in KINDS.items() if kind is not IMPORTED}
        names = names | built_in if sheet in _SWEEPS else built_in | names
        yield *header, "design_key", "design_name"
        yield from ((*row, *names[str(row[0])]) for row in rows)
    else:
        across = [each for cell, each in columns.items() if any(str(h).startswith(f"{cell}_") for h in header)]
        cells = [_name_cell(study, each) for each in across]
        yield *header, *(f"{each.key}_name" for each in across)
        yield from ((*row, *cells) for row in rows)


def _judged_elsewhere(study: Study) -> list[str]:
    if (question := study.document.question) and question.asked.is_in_orbit:
        return ["These figures are for a satellite alone. The design was judged in its constellation: see orbit.csv."]
    return []


def _notes(sheet: str, study: Study) -> Iterable[str]:
    yield "notes"
    if study.title:
        yield text_cell("Title: ", study.title)
    yield f"beamcap {VERSION}, scenario {Document(study.scenario).address}"
    if sheet in ORBIT_SHEETS:
        yield from orbit_notes(sheet, study)
    elif sheet in SEARCH_SHEETS and (state := searched(study)):
        asked, found = state.asked, state.finished()
        caveat = design.model_caveat(study.scenario, asked)
        texts = [
            design.conditions(study.scenario, asked.is_in_orbit),
            design.gap_warning(study.scenario, asked.is_in_orbit),
        ]
        yield " ".join(filter(None, [*texts, *design.cautions(asked, found), caveat]))
    elif warnings := [*_judged_elsewhere(study), *caveats.warnings(study)]:
        yield text_cell("Warnings: ", " ".join(warnings))


def _cell(value: object) -> object:
    return ("" if math.isnan(value) else f"{value:z.8g}") if isinstance(value, float) else value


def as_csv(name: str, study: Study) -> bytes:
    """Returns a sheet as a CSV file.

    Notes stand in a last column, so that the first row is the header for every reader.
    """
    text = io.StringIO()
    rows = _named(name, study)
    notes = [*_notes(name, study), *channel_notes(name, study)]
    first = [[*(row or []), note] for row, note in zip_longest(islice(rows, len(notes)), notes)]
    first = [[None] * (len(first[0]) - len(row)) + row for row in first]
    csv.writer(text).writerows(map(_cell, row) for row in chain(first, ((*row, None) for row in rows)))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads all but ASCII

"""The slide of a single chart, which its PNG and SVG buttons save."""

import re
from collections.abc import Callable, Sequence

from ..figures.style import Json, Look
from ..state.columns import Column
from ..state.study import Study
from ..text import naming
from .basis import Basis
from .content import Exhibit, Line, Slide, Stack
from .inputs import compared

_MOST_ASSUMPTIONS = 2  # of each import
_OF_THE_PAGE = re.compile(r"\s*Click [^.“”]*\.")  # advice that means nothing on a picture


def chart_slide(
    heading: str, caption: str, figure: Callable[[Look], Json], designs: Sequence[Column], basis: Basis
) -> Slide:
    """Returns a slide of one figure, with what differs between its designs and the inputs that `basis` names."""
    table, inputs = compared(designs, basis.reads)
    return Slide(
        headline=heading,
        subhead=_OF_THE_PAGE.sub("", caption).strip(),
        lines=[Line("Model", basis.model)],
        table=table,
        stacks=[Stack([Exhibit("", figure)])],
        weaknesses=basis.weaknesses,
        inputs=inputs,
    )


def history_lines(study: Study) -> list[Line]:
    """Returns the lines on what has changed from a pinned baseline, and on what each import assumed."""
    lines = [Line("Import", naming.import_words(each, _MOST_ASSUMPTIONS)) for each in study.columns if each.is_imported]
    if study.baseline:
        lines.insert(
            0, Line("Changed", f"From the baseline: {'; '.join(naming.baseline_changes(study)) or 'nothing'}.")
        )
    return lines

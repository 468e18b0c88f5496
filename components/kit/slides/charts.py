"""The slide of a single chart, which its PNG and SVG buttons save."""

import re
from collections.abc import Callable, Sequence

from ..figures.style import Json, Look
from ..state.columns import Column
from .basis import Basis
from .content import Exhibit, Line, Slide, Stack
from .inputs import compared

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

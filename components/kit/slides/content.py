"""What a slide says, apart from where it goes. The Plotly figure and the PowerPoint file both render this.

A reviewer who sees only the slide has five questions, and each has its place:

    what was asked       `lines`
    what was assumed     the model among the `lines`, and `inputs`
    what was compared    `table`
    the result           `headline`, the table's last columns, and `exhibits`
    its weakness         `weaknesses`

Every string is plain text, so a user's words need no escaping here.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..figures.style import Json, Look

ASSUMED_MARK = "*"
NOT_APPLICABLE = "–"  # a table's cell for a design that has no such field


class Line(NamedTuple):
    """A sentence under the headline, with a word or two before it, such as “Asked” or “Model”."""

    label: str
    text: str


class Input(NamedTuple):
    """One value that the slide's numbers depend on."""

    group: str
    label: str
    value: str
    fields: tuple[str, ...] = ()  # those of the scenario that it states
    is_assumed: bool = False

    @property
    def marked_value(self) -> str:
        return self.value + ASSUMED_MARK if self.is_assumed else self.value


class TableColumn(NamedTuple):
    heading: str
    cells: Sequence[str]  # one for each row
    fields: tuple[str, ...] = ()  # those of the scenario that it states
    warned: Sequence[bool] = ()  # for each row, whether its cell is drawn as a warning


@dataclass(frozen=True)
class SlideTable:
    """One row for each thing compared: its name, what sets it apart, and its results, of which the first is large."""

    names: Sequence[str]
    colours: Sequence[str]
    differences: Sequence[TableColumn] = ()
    results: Sequence[TableColumn] = ()
    ranks: Sequence[int] = ()  # from 1, and equal for a tie. The rows of rank 1 are marked, unless all are.
    heading: str = "Design"


class Exhibit(NamedTuple):
    """A chart on a slide. `figure` gets a `Look` whose `size_px` is the room that it has."""

    heading: str
    figure: Callable[[Look], Json]


class Stack(NamedTuple):
    """Exhibits above one another. Stacks stand side by side, and share the width by their weights."""

    exhibits: Sequence[Exhibit]
    weight: float = 1


@dataclass(frozen=True, kw_only=True)
class Slide:
    headline: str
    title: str = ""  # the user's own, which stands above the headline
    subhead: str = ""
    lines: Sequence[Line] = ()
    table: SlideTable | None = None
    stacks: Sequence[Stack] = ()
    key: str = ""  # how to read the exhibits
    weaknesses: Sequence[str] = ()  # the gravest first
    inputs: Sequence[Input] = ()

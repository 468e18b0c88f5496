"""The parts of a slide once each has its place. Lengths are pixels from the top left of a slide of 1280 × 720."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..figures.measuring import LINE_HEIGHT, width_px, wrapped
from ..figures.style import INK
from .content import Exhibit

WIDTH, HEIGHT = 1280, 720  # the PNG is half as large again: 1920 × 1080
AMBER, PALE_AMBER, RED, PALE_GREY, PALE_BLUE = "#8a5a00", "#fdf6e6", "#b3261e", "#f4f6f9", "#e4effa"


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


@dataclass(frozen=True)
class Text:
    """Plain text in one style."""

    text: str
    size_px: float
    colour: str = INK
    is_bold: bool = False
    align: str = "left"

    @property
    def width_px(self) -> float:
        """The width that it has on one line."""
        return width_px(self.text, self.size_px, self.is_bold)

    def lines(self, room_px: float) -> list[str]:
        return wrapped(self.text, room_px, self.size_px, self.is_bold)

    def height_px(self, room_px: float) -> float:
        return LINE_HEIGHT * self.size_px * len(self.lines(room_px)) if self.text else 0


class Row(NamedTuple):
    """A row of a grid. If it has fewer cells than the grid has columns, its last cell spans the rest."""

    cells: Sequence[Text]
    height: float
    fill: str | None = None
    anchor: str = "middle"  # where text stands in a taller row: top, middle or bottom


@dataclass(frozen=True)
class Grid:
    """Rows and columns of text, which PowerPoint shows as a table."""

    name: str
    widths: Sequence[float]
    rows: Sequence[Row] = ()
    padding: float = 0  # left and right in each cell
    left: float = 0
    top: float = 0

    @property
    def height(self) -> float:
        return sum(row.height for row in self.rows)

    def cell_widths(self, count: int) -> list[float]:
        """Returns the widths of the cells in a row that has `count` of them."""
        return [*self.widths[: count - 1], sum(self.widths[count - 1 :])]

    def with_row(self, cells: Sequence[Text], extra: float, fill: str | None = None, anchor: str = "middle") -> "Grid":
        """Returns the grid with one more row, which is `extra` higher than its text."""
        rooms = (width - 2 * self.padding for width in self.cell_widths(len(cells)))
        height = max(cell.height_px(room) for cell, room in zip(cells, rooms, strict=True)) + extra
        return replace(self, rows=[*self.rows, Row(cells, height, fill, anchor)])

    def placed_rows(self) -> Iterator[tuple[Box, Row]]:
        top = self.top
        for row in self.rows:
            yield Box(self.left, top, sum(self.widths), row.height), row
            top += row.height


@dataclass(frozen=True)
class Arrangement:
    """A slide whose parts all have their places. Fills lie under everything else."""

    headline: tuple[Box, Text]
    texts: Sequence[tuple[Box, Text]]
    grids: Sequence[Grid]
    fills: Sequence[tuple[Box, str]]
    exhibits: Sequence[tuple[Box, Exhibit]]

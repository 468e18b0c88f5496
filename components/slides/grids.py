"""Sets a slide's table, labelled lines and inputs as grids of text."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ..figures.measuring import SMALLEST_PX, width_px
from ..figures.style import INK, MUTED
from .boxes import AMBER, PALE_BLUE, PALE_GREY, RED, Grid, Text
from .content import Input, Line, SlideTable, TableColumn

_PADDING = 7
_WIDEST_NAME, _WIDEST_CELL = 235, 160  # longer text wraps
_MOST_LARGE_ROWS = 2
_INPUT_SPACINGS = (4, 3, 2, 1, 0, -1)  # between rows, beyond their line height


class Type(NamedTuple):
    """The sizes of a slide's text, in pixels. A crowded slide takes smaller ones."""

    headline: float
    body: float
    large: float  # of the first result, in a table of one or two rows
    spacing: float  # between the rows of the table


class _Strip(NamedTuple):
    """A column of the table: its heading and then its cells, and the width that they need."""

    texts: Sequence[Text]
    width: float


def _strip(heading: str, cells: Sequence[Text], widest: float = _WIDEST_CELL) -> _Strip:
    """Makes a column as wide as its cells, or as its heading needs to take only two lines."""
    head = Text(heading, SMALLEST_PX, MUTED, align=cells[0].align)
    words = heading.split(" ")
    halves = ((" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words)))
    head_px = min(max(width_px(half, SMALLEST_PX) for half in pair) for pair in halves)
    return _Strip([head, *cells], max(head_px, min(max(cell.width_px for cell in cells), widest)) + 2 * _PADDING + 1)


def _result_strip(table: SlideTable, column: TableColumn, sizes: Type) -> _Strip:
    if column is table.results[0]:
        size_px = sizes.large if len(table.names) <= _MOST_LARGE_ROWS else sizes.body + 2
        styles = [(size_px, colour, True) for colour in table.colours]
    else:
        warned = column.warned or [False] * len(table.names)
        styles = [(sizes.body, RED if is_warned else INK, is_warned) for is_warned in warned]
    cells = [Text(cell, *style, align="right") for cell, style in zip(column.cells, styles, strict=True)]
    return _strip(column.heading, cells, widest=2 * _WIDEST_CELL)


def _name_strips(table: SlideTable, sizes: Type) -> list[_Strip]:
    size_px = sizes.body + 2 if len(table.names) <= _MOST_LARGE_ROWS else sizes.body
    if max(width_px(name, size_px, is_bold=True) for name in table.names) > _WIDEST_NAME:
        size_px = SMALLEST_PX
    names = [Text(name, size_px, colour, is_bold=True) for name, colour in zip(table.names, table.colours, strict=True)]
    strips = [_strip(table.heading, names, _WIDEST_NAME)]
    if len(table.ranks) > _MOST_LARGE_ROWS:
        strips.insert(0, _strip("Rank", [Text(str(rank), sizes.body, is_bold=rank == 1) for rank in table.ranks]))
    return strips


def _band(table: SlideTable, strips: Sequence[_Strip], width: float, sizes: Type) -> Grid:
    spare = (width - sum(strip.width for strip in strips)) / len(strips)
    grid = Grid("Table", [strip.width + spare for strip in strips], padding=_PADDING)
    heading, *rows = zip(*(strip.texts for strip in strips), strict=True)
    grid = grid.with_row(heading, 4, anchor="bottom")
    has_leader = len(set(table.ranks)) > 1
    for index, cells in enumerate(rows):
        fill = PALE_GREY if index % 2 == has_leader else None
        grid = grid.with_row(cells, sizes.spacing, PALE_BLUE if has_leader and table.ranks[index] == 1 else fill)
    return grid


def table_grids(table: SlideTable, width: float, sizes: Type) -> list[Grid]:
    """Sets the table as one grid. Differences that have no room beside the results go on in further grids."""
    names = _name_strips(table, sizes)
    results = [_result_strip(table, column, sizes) for column in table.results]
    bands: list[list[_Strip]] = [[]]
    room = width - sum(strip.width for strip in (*names, *results))
    for column in table.differences:
        strip = _strip(column.heading, [Text(cell, sizes.body) for cell in column.cells])
        if strip.width > room:
            bands.append([])
            room = width - sum(each.width for each in names)
        bands[-1].append(strip)
        room -= strip.width
    bands[0] += results
    return [_band(table, [*names, *band], width, sizes) for band in bands]


def lines_grid(name: str, lines: Sequence[Line], widths: Sequence[float], size_px: float, colour: str = "") -> Grid:
    """Sets sentences beside their labels. Without `colour`, the labels are grey and the sentences black."""
    grid = Grid(name, widths)
    for label, text in lines:
        cells = Text(label, size_px, colour or MUTED, is_bold=True), Text(text, size_px, colour or INK)
        grid = grid.with_row(cells, 2, anchor="top")
    return grid


def _value(each: Input) -> Text:
    return Text(each.marked_value, SMALLEST_PX, AMBER if each.is_assumed else INK, align="right")


def _listed_inputs(inputs: Sequence[Input], width: float, spacing: float) -> Grid:
    """Gives each input a row, with the split between labels and values at which the fewest of them wrap."""

    def split_at(label_width: float) -> Grid:
        grid = Grid("Inputs", [label_width, width - label_width])
        for group, members in groupby(inputs, lambda each: each.group):
            grid = grid.with_row([Text(group, SMALLEST_PX, is_bold=True)], 6 + 2 * spacing, anchor="bottom")
            for each in members:
                grid = grid.with_row([Text(each.label, SMALLEST_PX, MUTED), _value(each)], spacing)
        return grid

    return min((split_at(share * width) for share in (0.64, 0.58, 0.52)), key=lambda grid: grid.height)


def _run_on_inputs(inputs: Sequence[Input], width: float) -> Grid:
    grid = Grid("Inputs", [width])
    for group, members in groupby(inputs, lambda each: each.group):
        text = "; ".join(f"{each.label}: {each.marked_value}" for each in members)
        grid = grid.with_row([Text(group, SMALLEST_PX, is_bold=True)], 3, anchor="bottom")
        grid = grid.with_row([Text(text, SMALLEST_PX)], 0)
    return grid


def inputs_grid(inputs: Sequence[Input], width: float, most_height: float) -> Grid:
    """Sets the inputs under their groups' names: one to a row if they fit, and otherwise as a paragraph a group."""
    groups = list(dict.fromkeys(each.group for each in inputs))
    inputs = sorted(inputs, key=lambda each: groups.index(each.group))
    for spacing in _INPUT_SPACINGS:
        if (grid := _listed_inputs(inputs, width, spacing)).height <= most_height:
            return grid
    return _run_on_inputs(inputs, width)

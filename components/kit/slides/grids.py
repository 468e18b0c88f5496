"""Sets a slide's table, labelled lines and inputs as grids of text."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby, product
from typing import NamedTuple

from ..figures.measuring import SMALLEST_PX, fitted, width_px
from ..figures.style import INK, MUTED
from ..text.naming import shortened
from ..text.words import listed
from .boxes import AMBER, PALE_BLUE, PALE_GREY, RED, Grid, Text
from .content import NOT_APPLICABLE, Input, Line, SlideTable, TableColumn
from .pairing import paired

_PADDING = 7
_WIDEST_NAME, _WIDEST_CELL = 235, 160  # longer text wraps
_MOST_LARGE_ROWS = 2
_LONGEST_NAME_IN_A_NOTE = 20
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
    shown = table.names
    if sizes.body == SMALLEST_PX:  # the slide is too full for a name to take a second line
        shown = [fitted(name, _WIDEST_NAME, size_px, is_bold=True) for name in table.names]
    names = [Text(name, size_px, colour, is_bold=True) for name, colour in zip(shown, table.colours, strict=True)]
    strips = [_strip(table.heading, names, _WIDEST_NAME)]
    if len(table.ranks) > _MOST_LARGE_ROWS:
        strips.insert(0, _strip("Rank", [Text(str(rank), sizes.body, is_bold=rank == 1) for rank in table.ranks]))
    return strips


def _table_of(table: SlideTable, strips: Sequence[_Strip], width: float, sizes: Type) -> Grid:
    stretch = width / sum(strip.width for strip in strips)
    grid = Grid("Table", [strip.width * stretch for strip in strips], padding=_PADDING)
    heading, *rows = zip(*(strip.texts for strip in strips), strict=True)
    grid = grid.with_row(heading, 4, anchor="bottom")
    has_leader = len(set(table.ranks)) > 1
    for index, cells in enumerate(rows):
        fill = PALE_GREY if index % 2 == has_leader else None
        grid = grid.with_row(cells, sizes.spacing, PALE_BLUE if has_leader and table.ranks[index] == 1 else fill)
    return grid


def _exceptions(column: TableColumn) -> int:
    """Returns how many of a column's cells differ from its commonest."""
    return len(column.cells) - Counter(column.cells).most_common(1)[0][1]


def _in_words(table: SlideTable, column: TableColumn) -> str:
    """Says what a column holds, such as: Edge taper: 10 dB for “Light”, otherwise 20 dB."""
    usual = Counter(column.cells).most_common(1)[0][0]
    names_by_value: dict[str, list[str]] = {}
    for name, cell in zip(table.names, column.cells, strict=True):
        if cell not in (usual, NOT_APPLICABLE):
            names_by_value.setdefault(cell, []).append(f"“{shortened(name, _LONGEST_NAME_IN_A_NOTE)}”")
    said = [f"{value} for {listed(names)}" for value, names in names_by_value.items()]
    if usual != NOT_APPLICABLE:
        said.append(f"otherwise {usual}" if said else usual)
    return f"{column.heading}: {', '.join(said)}."


def table_grid(table: SlideTable, width: float, sizes: Type) -> tuple[Grid, str]:
    """Sets the table, and returns it with a note on the differences that have no room in it.

    The columns that vary most have the first claim, since the others take the fewest words.
    """
    names = _name_strips(table, sizes)
    results = [_result_strip(table, column, sizes) for column in table.results]
    room = width - sum(strip.width for strip in (*names, *results))
    strips: dict[int, _Strip] = {}
    for index, column in sorted(enumerate(table.differences), key=lambda pair: -_exceptions(pair[1])):
        strip = _strip(column.heading, [Text(cell, sizes.body) for cell in column.cells])
        if strip.width <= room:
            strips[index] = strip
            room -= strip.width
    left_out = [column for index, column in enumerate(table.differences) if index not in strips]
    grid = _table_of(table, [*names, *(strips[index] for index in sorted(strips)), *results], width, sizes)
    return grid, " ".join(_in_words(table, column) for column in left_out)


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

    label_widths = {min(width_px(each.label, SMALLEST_PX) + 2, 0.7 * width) for each in inputs} | {0.5 * width}
    return min(map(split_at, sorted(label_widths, reverse=True)[:4]), key=lambda grid: grid.height)


def _run_on_inputs(inputs: Sequence[Input], width: float) -> Grid:
    grid = Grid("Inputs", [width])
    for group, members in groupby(inputs, lambda each: each.group):
        text = "; ".join(f"{each.label}: {each.marked_value}" for each in members)
        grid = grid.with_row([Text(group, SMALLEST_PX, is_bold=True)], 3, anchor="bottom")
        grid = grid.with_row([Text(text, SMALLEST_PX)], 0)
    return grid


def inputs_grid(inputs: Sequence[Input], width: float, most_height: float) -> Grid:
    """Sets the inputs under their groups' names.

    Each has a row if they fit. Otherwise pairs share rows or, failing that too, each group runs on as a paragraph.
    """
    groups = list(dict.fromkeys(each.group for each in inputs))
    inputs = sorted(inputs, key=lambda each: groups.index(each.group))
    for rows, spacing in product((inputs, paired(inputs)), _INPUT_SPACINGS):
        if (grid := _listed_inputs(rows, width, spacing)).height <= most_height:
            return grid
    return _run_on_inputs(inputs, width)

"""Gives each part of a slide its place: the inputs down the right, and the argument from top to bottom on the left.

The text takes the height that it needs, and the exhibits get what is left. If that is too little, the type shrinks,
down to 12 px. On a slide that is still too full the least grave weaknesses give way, and last of all the exhibits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.version import VERSION

from ..figures.measuring import SMALLEST_PX, fitted, width_px
from ..figures.style import MUTED
from .boxes import AMBER, HEIGHT, PALE_AMBER, PALE_GREY, WIDTH, Arrangement, Box, Grid, Text
from .content import ASSUMED_MARK, Exhibit, Line, Slide, Stack
from .grids import Type, inputs_grid, lines_grid, table_grid

_LEFT, _TOP, _BOTTOM = 32, 20, HEIGHT - 16
_SIDEBAR = Box(976, 0, WIDTH - 976, HEIGHT)
_SIDEBAR_PADDING = 16
_MAIN_WIDTH = _SIDEBAR.left - 24 - _LEFT
_GAP = 8
_WEAKNESS = "Weakness"
_EXHIBIT_HEADING_PX = 18
# Each size of type, with the height that it must leave to the exhibits.
_TYPES = ((Type(26, 15, 30, 5), 330), (Type(24, 14, 26, 5), 270), (Type(22, 13, 22, 4), 230), (Type(19, 12, 18, 2), 0))
_LEAST_EXHIBIT_HEIGHT = 150
_FEWEST_WEAKNESSES = 2  # that stay, though the exhibits then have no room
_LEAST_STACKED_HEIGHT = 140  # for each of several exhibits above one another


class _Flow:
    """Places texts and grids under one another in the slide's main column."""

    def __init__(self, top: float) -> None:
        self.top = top
        self.texts: list[tuple[Box, Text]] = []
        self.grids: list[Grid] = []

    def add_text(self, text: Text, gap: float) -> None:
        if text.text:
            box = Box(_LEFT, self.top, _MAIN_WIDTH, text.height_px(_MAIN_WIDTH))
            self.texts.append((box, text))
            self.top = box.bottom + gap

    def add_grid(self, grid: Grid, gap: float) -> None:
        if grid.rows:
            self.grids.append(replace(grid, left=_LEFT, top=self.top))
            self.top += grid.height + gap


def _headline(text: str, largest_px: float) -> Text:
    """Takes the largest type at which the headline has two lines, or failing that three.

    Slightly smaller type is taken if that makes it one line.
    """
    for size_px in (largest_px, largest_px - 1, largest_px - 2):
        if (headline := Text(text, size_px, is_bold=True)).width_px <= _MAIN_WIDTH:
            return headline
    sizes = [Text(text, size_px, is_bold=True) for size_px in range(int(largest_px), 15, -1)]
    short = (each for each in sizes if len(each.lines(_MAIN_WIDTH)) <= (2 if each.size_px > 20 else 3))
    return next(short, sizes[-1])


def _label_widths(slide: Slide, sizes: Type) -> list[float]:
    labels = [_WEAKNESS, *(line.label for line in slide.lines)]
    label_width = max(width_px(label, sizes.body, is_bold=True) for label in labels) + 12
    return [label_width, _MAIN_WIDTH - label_width]


def _above(slide: Slide, sizes: Type) -> tuple[_Flow, tuple[Box, Text]]:
    """Places all that stands above the exhibits. The headline is returned apart from the other texts."""
    flow = _Flow(_TOP)
    flow.add_text(Text(slide.title, sizes.body, MUTED, is_bold=True), 2)
    flow.add_text(_headline(slide.headline, sizes.headline), 5)
    headline = flow.texts.pop()
    flow.add_text(Text(slide.subhead, sizes.body + 2), 6)
    flow.add_grid(lines_grid("Question and model", slide.lines, _label_widths(slide, sizes), sizes.body), 4)
    if slide.table:
        grid, note = table_grid(slide.table, _MAIN_WIDTH, sizes)
        flow.add_grid(grid, 4)
        flow.add_text(Text(note, SMALLEST_PX), 0)
    return flow, headline


def _below(slide: Slide, sizes: Type, top: float) -> _Flow:
    """Places the key and the weaknesses, from `top` down. At the smallest size the weaknesses run on."""
    texts = slide.weaknesses
    if texts and sizes.body == SMALLEST_PX:
        texts = [" ".join(texts)]
    lines = [Line("" if index else _WEAKNESS, text) for index, text in enumerate(texts)]
    size_px = max(sizes.body - 1, SMALLEST_PX)
    flow = _Flow(top)
    flow.add_text(Text(slide.key, SMALLEST_PX, MUTED), 0)
    if lines:
        flow.top += _GAP + 4
        flow.add_grid(lines_grid("Weaknesses", lines, _label_widths(slide, sizes), size_px, AMBER), 0)
    return flow


def _room(slide: Slide, sizes: Type) -> float:
    """Returns the height that the text leaves to the exhibits."""
    return _BOTTOM - _below(slide, sizes, 0).top - _above(slide, sizes)[0].top - _GAP


def _shortened(slide: Slide, fewest: int) -> Iterator[Slide]:
    """Yields the slide with one weakness fewer each time, and a word on how many more there are."""
    count = len(slide.weaknesses)
    for kept in range(count - 1, fewest - 1, -1):
        yield replace(slide, weaknesses=[*slide.weaknesses[:kept], f"The report has {count - kept} more."])


def _fitting(slide: Slide) -> tuple[Slide, Type]:
    """Chooses the type, and leaves out of an overfull slide what it must, saying so."""
    for sizes, least_room in _TYPES:
        if _room(slide, sizes) >= max(least_room, _LEAST_EXHIBIT_HEIGHT):
            return slide, sizes
    if slide.stacks:
        for shorter in _shortened(slide, _FEWEST_WEAKNESSES):
            if _room(shorter, sizes) >= _LEAST_EXHIBIT_HEIGHT:
                return shorter, sizes
        slide = replace(slide, stacks=(), key="The charts are left out for want of room: hide a design to see them.")
    # The text now has the whole slide, so it takes the largest type that fits.
    choices = [*((slide, each) for each, _ in _TYPES), *((shorter, sizes) for shorter in _shortened(slide, 1))]
    return next((choice for choice in choices if _room(*choice) >= 0), choices[-1])


def _frames(stacks: Sequence[Stack], room: Box) -> Iterator[tuple[Box, Exhibit]]:
    """Shares `room` among the exhibits. A stack that is too low for all of its exhibits keeps the first ones."""
    left, shared_width = room.left, room.width - 2 * _GAP * (len(stacks) - 1)
    for stack in stacks:
        width = shared_width * stack.weight / sum(each.weight for each in stacks)
        exhibits = stack.exhibits[: max(int(room.height // _LEAST_STACKED_HEIGHT), 1)]
        height = room.height / len(exhibits)
        for index, exhibit in enumerate(exhibits):
            yield Box(left, room.top + index * height, width, height), exhibit
        left += width + 2 * _GAP


def _sidebar(slide: Slide) -> tuple[list[tuple[Box, Text]], Grid]:
    left, width = _SIDEBAR.left + _SIDEBAR_PADDING, _SIDEBAR.width - 2 * _SIDEBAR_PADDING
    heading, foot = Box(left, _TOP - 4, 60, 20), Box(left, HEIGHT - 24, width, 16)
    texts = [(heading, Text("Inputs", 15, is_bold=True))]
    texts.append((foot, Text(f"beamcap {VERSION}", SMALLEST_PX, MUTED, align="right")))
    if any(each.is_assumed for each in slide.inputs) or (slide.table and _has_assumed_cell(slide)):
        note = Text(f"{ASSUMED_MARK} assumed, not specified", SMALLEST_PX, AMBER, align="right")
        texts.append((Box(heading.right, heading.top + 3, width - heading.width, 16), note))
    grid = inputs_grid(slide.inputs, width, foot.top - heading.bottom - 4)
    return texts, replace(grid, left=left, top=heading.bottom)


def _has_assumed_cell(slide: Slide) -> bool:
    columns = slide.table.differences if slide.table else ()
    return any(cell.endswith(ASSUMED_MARK) for column in columns for cell in column.cells)


def arranged(slide: Slide) -> Arrangement:
    """Returns the slide's parts in their places."""
    slide, sizes = _fitting(slide)
    above, headline = _above(slide, sizes)
    room = Box(_LEFT, above.top + _GAP, _MAIN_WIDTH, max(_room(slide, sizes), 0))
    below = _below(slide, sizes, room.bottom)
    texts, inputs = _sidebar(slide)
    exhibits = []
    for box, exhibit in _frames(slide.stacks, room):
        if exhibit.heading:
            heading = Text(fitted(exhibit.heading, box.width, 13, is_bold=True), 13, is_bold=True)
            texts.append((box._replace(height=_EXHIBIT_HEADING_PX), heading))
            box = box._replace(top=box.top + _EXHIBIT_HEADING_PX, height=box.height - _EXHIBIT_HEADING_PX)
        exhibits.append((box, exhibit))
    fills = [(_SIDEBAR, PALE_GREY)]
    fills += [(Box(0, grid.top - 7, _SIDEBAR.left, HEIGHT - grid.top + 7), PALE_AMBER) for grid in below.grids]
    grids = [grid for grid in (*above.grids, *below.grids, inputs) if grid.rows]
    return Arrangement(headline, [*above.texts, *below.texts, *texts], grids, fills, exhibits)

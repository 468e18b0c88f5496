"""A slide as a PowerPoint file, whose headline, tables and inputs are editable text.

The server has no renderer for charts. So the file is written with a named frame for each exhibit, and the pictures
that the browser has drawn are then put in their place.
"""

import io
import re
import struct
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.dml.fill import FillFormat
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.presentation import Presentation as Deck
from pptx.shapes.autoshape import Shape
from pptx.shapes.base import BaseShape
from pptx.shapes.shapetree import SlideShapes
from pptx.text.text import TextFrame
from pptx.util import Emu

from engine import InputError

from ..kit.figures.measuring import LINE_HEIGHT, SMALLEST_PX
from ..kit.figures.style import MUTED
from ..kit.slides.arranging import arranged
from ..kit.slides.boxes import HEIGHT, WIDTH, Box, Grid, Text
from ..kit.slides.content import Slide

_EMU_PER_PX = 9525  # at 96 pixels an inch, which makes the usual slide of 13⅓ by 7½ inches
_TITLE_ONLY_LAYOUT = 5  # in python-pptx's default template
_PLAIN_TABLE_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # PowerPoint's “No Style, No Grid”
_FRAME_NAME = "Chart: "
_NO_PICTURE = Text("Save this slide from the page to get its chart.", SMALLEST_PX, MUTED)
_ANCHORS = {"top": MSO_ANCHOR.TOP, "middle": MSO_ANCHOR.MIDDLE, "bottom": MSO_ANCHOR.BOTTOM}
_NOT_IN_XML = re.compile("[\ufffe\uffff]")  # the only such characters that a title or a name may hold
_PNG_START = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"  # the width and the height follow
_MOST_PICTURE_PX = 4 * WIDTH


def _emu(length_px: float) -> Emu:
    return Emu(round(length_px * _EMU_PER_PX))


def _place(box: Box) -> tuple[Emu, Emu, Emu, Emu]:
    return _emu(box.left), _emu(box.top), _emu(box.width), _emu(box.height)


def _rgb(colour: str) -> RGBColor:
    return RGBColor(*bytes.fromhex(colour.removeprefix("#")))  # type: ignore[no-untyped-call]


def _paint(fill: FillFormat, colour: str | None) -> None:
    if colour:
        fill.solid()  # type: ignore[no-untyped-call]
        fill.fore_color.rgb = _rgb(colour)
    else:
        fill.background()  # type: ignore[no-untyped-call]


def _write(frame: TextFrame, text: Text, most_line_px: float) -> None:
    """Writes one run of plain text, which PowerPoint wraps by itself so that it can be edited."""
    paragraph = frame.paragraphs[0]
    paragraph.alignment = PP_ALIGN.RIGHT if text.align == "right" else PP_ALIGN.LEFT
    paragraph.line_spacing = _emu(min(LINE_HEIGHT * text.size_px, most_line_px))
    run = paragraph.add_run()
    run.text = _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text.text) or " "  # an empty cell would take 18 points
    run.font.name, run.font.size, run.font.bold = "Arial", _emu(text.size_px), text.is_bold
    run.font.color.rgb = _rgb(text.colour)


def _fill_shape(shape: Shape, box: Box, text: Text) -> None:
    shape.left, shape.top, shape.width, shape.height = _place(box)
    frame = shape.text_frame
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = Emu(0)
    frame.word_wrap, frame.auto_size, frame.vertical_anchor = True, MSO_AUTO_SIZE.NONE, MSO_ANCHOR.MIDDLE
    _write(frame, text, box.height)


def _add_text(shapes: SlideShapes, box: Box, text: Text) -> Shape:
    shape = shapes.add_textbox(*_place(box))
    _fill_shape(shape, box, text)
    return shape


def _add_fill(shapes: SlideShapes, box: Box, colour: str) -> None:
    """Adds an empty text box, which unlike a rectangle takes no outline or shadow from the template."""
    _paint(shapes.add_textbox(*_place(box)).fill, colour)


def _add_table(shapes: SlideShapes, grid: Grid) -> None:
    box = Box(grid.left, grid.top, sum(grid.widths), grid.height)
    frame = shapes.add_table(len(grid.rows), len(grid.widths), *_place(box))
    frame.name, table = grid.name, frame.table
    table.first_row = table.horz_banding = False
    frame.element.xpath(".//a:tableStyleId")[0].text = _PLAIN_TABLE_STYLE  # python-pptx has no setting for it
    for index, width in enumerate(grid.widths):
        table.columns[index].width = _emu(width)
    for row_index, row in enumerate(grid.rows):
        table.rows[row_index].height = _emu(row.height)
        spanned = [Text("", SMALLEST_PX)] * (len(grid.widths) - len(row.cells))
        if spanned:
            table.cell(row_index, len(row.cells) - 1).merge(table.cell(row_index, len(grid.widths) - 1))
        for index, text in enumerate([*row.cells, *spanned]):
            cell = table.cell(row_index, index)
            cell.margin_left = cell.margin_right = _emu(grid.padding)
            cell.margin_top = cell.margin_bottom = Emu(0)
            cell.vertical_anchor = _ANCHORS[row.anchor]
            _paint(cell.fill, row.fill)
            _write(cell.text_frame, text, row.height)


def _widen(deck: Deck) -> None:
    """Makes the 4:3 template 16:9, with its master and layouts, so that slides added later fill the width too."""
    assert deck.slide_width
    stretch = _emu(WIDTH) / deck.slide_width
    deck.slide_width, deck.slide_height = _emu(WIDTH), _emu(HEIGHT)  # the height is the template's already
    # A layout's placeholder may inherit its place from the master, so all are read before any is moved.
    shapes = [shape for owner in (deck.slide_master, *deck.slide_layouts) for shape in owner.shapes]
    places = [(shape.left, shape.top, shape.width, shape.height) for shape in shapes]
    for shape, (left, top, width, height) in zip(shapes, places, strict=True):
        shape.left, shape.width = Emu(round(stretch * left)), Emu(round(stretch * width))
        shape.top, shape.height = top, height
    deck.element.xpath("p:sldSz")[0].attrib.pop("type", None)  # it says "screen4x3"; python-pptx has no setting for it


def _description(shape: BaseShape) -> Any:
    """Returns the element whose `descr` is a shape's alternative text. python-pptx has no setting for it."""
    return shape.element.xpath(".//p:cNvPr")[0]


def _saved(deck: Deck) -> bytes:
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def powerpoint_file(slide: Slide) -> bytes:
    """Returns the slide as a PowerPoint file, with a frame in the place of each exhibit."""
    parts, deck = arranged(slide), Presentation()
    _widen(deck)
    about = deck.core_properties  # the template's name its own author
    about.title = _NOT_IN_XML.sub("", slide.title or slide.headline)[:255]
    about.author, about.last_modified_by, about.comments = "", "beamcap", ""
    about.created = about.modified = datetime.now(UTC)
    shapes = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY_LAYOUT]).shapes
    assert shapes.title
    _fill_shape(shapes.title, *parts.headline)
    for box, colour in parts.fills:
        _add_fill(shapes, box, colour)
    for box, text in parts.texts:
        _add_text(shapes, box, text)
    for grid in parts.grids:
        _add_table(shapes, grid)
    for box, exhibit in parts.exhibits:
        frame = _add_text(shapes, box, _NO_PICTURE)
        frame.name = _NOT_IN_XML.sub("", _FRAME_NAME + (exhibit.heading or slide.headline))
        finding = slide.headline if exhibit.heading else slide.subhead  # a lone chart's headline is its heading
        _description(frame).set("descr", _NOT_IN_XML.sub("", f"{frame.name}. {finding}".strip()))
    return _saved(deck)


def _is_png(data: bytes) -> bool:
    """Returns whether the data begins as a PNG picture of a sensible size does."""
    if not data.startswith(_PNG_START) or len(data) < len(_PNG_START) + 8:
        return False
    return all(0 < side <= _MOST_PICTURE_PX for side in struct.unpack_from(">II", data, len(_PNG_START)))


def with_pictures(file: bytes, pictures: Sequence[bytes]) -> bytes:
    """Returns a file from `powerpoint_file` with one PNG picture in the place of each frame, in their order."""
    deck = Presentation(io.BytesIO(file))
    shapes = deck.slides[0].shapes
    frames = [shape for shape in shapes if shape.name.startswith(_FRAME_NAME)]
    if len(pictures) != len(frames):
        raise InputError({"pictures": f"This slide needs {len(frames)} pictures; got {len(pictures)}."})
    refusal = InputError({"pictures": f"Each picture must be a PNG of up to {_MOST_PICTURE_PX:,} pixels a side."})
    for frame, picture in zip(frames, pictures, strict=True):
        if not _is_png(picture):
            raise refusal
        try:
            added = shapes.add_picture(io.BytesIO(picture), frame.left, frame.top, frame.width, frame.height)
        except OSError:  # Pillow's word for a damaged picture
            raise refusal from None
        added.name = frame.name
        _description(added).set("descr", _description(frame).get("descr"))
        frame.element.getparent().remove(frame.element)
    return _saved(deck)

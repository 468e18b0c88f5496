"""A slide as one Plotly figure, so that saving it gives what is on screen."""

from ..figures.style import Json, Look
from .arranging import arranged
from .boxes import HEIGHT, WIDTH, Box, Grid
from .canvas import Canvas
from .content import Exhibit, Slide

_FONT_PX = 13


def _drawn(exhibit: Exhibit, frame: Box) -> Json:
    return exhibit.figure(Look(_FONT_PX, size_px=(frame.width, frame.height)))


def _draw_grid(canvas: Canvas, grid: Grid) -> None:
    for box, row in grid.placed_rows():
        if row.fill:
            canvas.fill(box, row.fill)
        left = box.left
        for cell, width in zip(row.cells, grid.cell_widths(len(row.cells)), strict=True):
            canvas.write(Box(left + grid.padding, box.top, width - 2 * grid.padding, box.height), cell, row.anchor)
            left += width


def slide_figure(slide: Slide) -> Json:
    """Returns the whole slide as a figure of 1280 × 720."""
    parts, canvas = arranged(slide), Canvas(WIDTH, HEIGHT, Look(_FONT_PX))
    for box, colour in parts.fills:
        canvas.fill(box, colour)
    for box, text in (parts.headline, *parts.texts):
        canvas.write(box, text)
    for grid in parts.grids:
        _draw_grid(canvas, grid)
    for frame, exhibit in parts.exhibits:
        canvas.inset(frame, _drawn(exhibit, frame))
    return canvas.figure


def exhibit_figures(slide: Slide) -> list[Json]:
    """Returns each exhibit as a figure of the size that it has on the slide, for the PowerPoint file's pictures."""
    figures = []
    for frame, exhibit in arranged(slide).exhibits:
        canvas = Canvas(round(frame.width), round(frame.height), Look(_FONT_PX))
        canvas.inset(frame._replace(left=0, top=0), _drawn(exhibit, frame))
        figures.append(canvas.figure)
    return figures

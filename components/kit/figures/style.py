"""One look for every figure. Dicts cost nothing to build, and the tests validate them against Plotly."""

import base64
import html
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..state.columns import Column
from ..state.study import Study
from ..text.naming import shortened

Json = dict[str, Any]
T = TypeVar("T")

INK, MUTED, GRID, RULE = "#1b2430", "#5b6675", "#eceff3", "#c5ccd6"
FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Inter, Roboto, "Helvetica Neue", Arial, sans-serif'
GHOST_OPACITY = 0.3
MOST_NUMBERED = 3  # designs; the numbers of more would cover their curves
HALO = "1px 1px 1px #fff, -1px -1px 1px #fff, 1px -1px 1px #fff, -1px 1px 1px #fff"


class Pen(NamedTuple):
    colour: str
    dash: str
    symbol: str


# Okabe and Ito's colours, darkened where text needs the contrast, then two for further kinds and four for candidates.
PENS = {
    "shaped": Pen("#c75300", "dash", "diamond"),
    "tapered": Pen("#0072b2", "solid", "circle"),
    "optimised": Pen("#008561", "dashdot", "square"),
    "imported": Pen("#a8508a", "longdash", "triangle-up"),
    "spare1": Pen("#7a4a21", "10px,3px,2px,3px", "pentagon"),
    "spare2": Pen("#5c7400", "7px,7px", "cross"),
    "kept1": Pen("#6547c9", "dot", "x"),
    "kept2": Pen("#8f6b00", "longdashdot", "triangle-down"),
    "kept3": Pen("#2f343b", "14px,3px,2px,3px,2px,3px", "star-diamond"),
    "kept4": Pen("#c21f39", "4px,2px", "hexagon"),
}


@dataclass(frozen=True)
class Look:
    font_px: float = 12
    is_narrow: bool = False  # panels go under each other, not side by side
    most_across: int = 6  # further panels wrap
    size_px: tuple[float, float] | None = None  # on a slide, the figure's width and height; elsewhere not known

    def px(self, at_12_px: float) -> float:
        """Scales a length that suits 12 px type to this look's type."""
        return round(at_12_px * self.font_px / 12, 1)


def drawn_from(
    table_of: Callable[[Study], T], figure: Callable[[Study, T, Look], Json]
) -> Callable[[Study, Look], Json]:
    """Returns a `Chart`'s figure, from the function that computes its table and the one that only draws that."""
    return lambda study, look: figure(study, table_of(study), look)


def packed(values: ArrayLike, dtype: str = "f4") -> Json:
    """Returns an array in Plotly's typed form: as float32, or as bytes for a `dtype` of "u1".

    That is a fraction of the size of a JSON list, and quicker to draw.
    """
    array = np.ascontiguousarray(values, dtype=f"<{dtype}")
    shape = {"shape": ",".join(map(str, array.shape))} if array.ndim > 1 else {}
    return {"dtype": dtype, "bdata": base64.b64encode(array.tobytes()).decode(), **shape}


def literal(text: str) -> str:
    """Escapes a user's text, so that Plotly finds neither tags nor LaTeX in it."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def name_of(column: Column, most: int = 26) -> str:
    return literal(shortened(column.name, most))


def coloured(column: Column, text: str | None = None, most: int = 26) -> str:
    return f'<span style="color:{PENS[column.pen].colour}"><b>{text or name_of(column, most)}</b></span>'


def axis(title: str, look: Look, span: tuple[float, float] | None = None, **more: Any) -> Json:
    """Returns an axis. `span` fixes its range by way of autorange, which unlike `range` leaves a user's zoom alone."""
    limits = {"autorangeoptions": {"minallowed": span[0], "maxallowed": span[1]}} if span else {}
    return {
        "title": {"text": title, "standoff": look.px(6), "font": {"size": look.font_px}},
        "gridcolor": GRID,
        "linecolor": RULE,
        "showline": True,
        "zeroline": False,
        "ticks": "outside",
        "ticklen": 3,
        "tickcolor": RULE,
        "tickfont": {"color": MUTED},
        **limits,
        **more,
    }


def layout(look: Look, margin: tuple[float, float, float, float] = (52, 12, 6, 42), **more: Any) -> Json:
    """Returns the layout that every figure starts from. `margin` is left, right, top and bottom at 12 px type."""
    return {
        "font": {"family": FONT, "size": look.font_px, "color": INK},
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "margin": dict(zip("lrtb", map(look.px, margin), strict=True)),
        # Tied to the top of the figure: Plotly can misplace a legend tied to the plot when both are resized.
        "legend": {"orientation": "h", "traceorder": "normal", "bgcolor": "rgba(0,0,0,0)"}
        | {"x": 0, "yref": "container", "y": 1, "yanchor": "top"},
        "hoverlabel": {"bgcolor": "#fff", "bordercolor": RULE, "font": {"family": FONT, "color": INK}},
        "hovermode": "closest",
        "uirevision": "kept",
        **more,
    }


def curve(column: Column, x: ArrayLike, y: ArrayLike, hover: str, look: Look, **more: Any) -> Json:
    pen = PENS[column.pen]
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name_of(column),
        "legendgroup": column.key,
        "x": packed(x),
        "y": packed(y),
        "line": {"color": pen.colour, "dash": pen.dash, "width": look.px(2.2)},
        "hovertemplate": f"{hover}<extra>%{{fullData.name}}</extra>",
        **more,
    }


def ghosts(curves: list[Json]) -> list[Json]:
    """Returns a baseline's curves made faint, with one legend entry for them all."""
    faint = {"opacity": GHOST_OPACITY, "legendgroup": "baseline", "showlegend": False}
    key = guide("Baseline", [None], [None], "solid") | faint | {"showlegend": True, "legendrank": 2000}
    return [
        *(each | faint | {"name": f"{each['name']}, baseline"} for each in curves),
        key | {"line": {"color": INK}},
    ]


def guide(name: str, x: Any, y: Any, dash: str, **more: Any) -> Json:
    """Returns a grey line to read the designs against."""
    line = {"color": MUTED, "dash": dash, "width": 1.3}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": x,
        "y": y,
        "line": line,
        "hoverinfo": "skip",
        **more,
    }


def without_nan(values: Iterable[Any]) -> list[Any]:
    """Returns values that are not `packed` with None for each missing one, since JSON has no NaN."""
    return [None if isinstance(each, float) and np.isnan(each) else each for each in values]


def points(column: Column, x: list[Any], y: list[Any], look: Look, **more: Any) -> Json:
    pen = PENS[column.pen]
    marker = {
        "color": pen.colour,
        "symbol": pen.symbol,
        "size": look.px(9),
        "line": {"color": "#fff", "width": 1},
    }
    return {
        "type": "scatter",
        "mode": "markers+text" if "text" in more else "markers",
        "name": name_of(column),
        "legendgroup": column.key,
        "showlegend": False,
        "x": x,
        "y": without_nan(y),
        "marker": marker,
        "textfont": {"color": pen.colour, "weight": 700, "size": look.px(13), "shadow": HALO},
        "cliponaxis": False,
        **more,
    }


def label(text: str, x: float, y: float, xref: str = "paper", yref: str = "paper", **more: Any) -> Json:
    return {"text": text, "x": x, "y": y, "xref": xref, "yref": yref, "showarrow": False, **more}


def level(value: float, along: str = "x", across: str = "y") -> Json:
    """Returns a dotted line that runs the length of the axis `along`, at `value` on the axis `across`."""
    a, b = along[0], across[0]
    ends = {
        f"{a}ref": f"{along} domain",
        f"{a}0": 0,
        f"{a}1": 1,
        f"{b}ref": across,
        f"{b}0": value,
        f"{b}1": value,
    }
    return {"type": "line", "line": {"color": MUTED, "dash": "dot", "width": 1.3}, **ends}


class Slot(NamedTuple):
    """One of several panels in a figure."""

    suffix: str
    x_domain: tuple[float, float]
    y_domain: tuple[float, float]

    @property
    def x(self) -> str:
        return f"x{self.suffix}"

    @property
    def y(self) -> str:
        return f"y{self.suffix}"

    def holding(self, traces: list[Json]) -> list[Json]:
        return [trace | {"xaxis": self.x, "yaxis": self.y} for trace in traces]

    def axes(self, x_axis: Json, y_axis: Json) -> Json:
        return {
            f"xaxis{self.suffix}": x_axis | {"domain": self.x_domain, "anchor": self.y},
            f"yaxis{self.suffix}": y_axis | {"domain": self.y_domain, "anchor": self.x},
        }

    def zooming_together(self, x_axis: Json, y_axis: Json) -> Json:
        """Returns the panel's `axes`, tied to those of the first panel so that they zoom together."""
        return (
            self.axes(x_axis | {"matches": "x"}, y_axis | {"matches": "y"})
            if self.suffix
            else self.axes(x_axis, y_axis)
        )

    def heading(self, text: str, **more: Any) -> Json:
        return label(text, 0.5, 1, f"{self.x} domain", f"{self.y} domain", yanchor="bottom", yshift=3, **more)


def _spans(count: int, gap: float) -> list[tuple[float, float]]:
    size = (1 - gap * (count - 1)) / count
    return [(round(index * (size + gap), 5), round(index * (size + gap) + size, 5)) for index in range(count)]


def slots(count: int, look: Look, gap: float = 0.05, rows: int = 1) -> list[Slot]:
    """Returns the places of `count` panels, row by row from the top. In a narrow window each has a row of its own."""
    if look.is_narrow:
        rows, row_gap = count, 0.26 / count
    elif rows > 1:
        row_gap = 0.06
    else:
        rows, row_gap = math.ceil(count / look.most_across), 0.17  # room for an axis and the next heading
    across, down = _spans(math.ceil(count / rows), gap), _spans(rows, row_gap)[::-1]
    return [Slot(str(n + 1) if n else "", across[n % len(across)], down[n // len(across)]) for n in range(count)]


def flat_bands(colours: Sequence[str]) -> list[list[object]]:
    """Returns a colour scale with one flat band for each colour."""
    return [[(index + end) / len(colours), colour] for index, colour in enumerate(colours) for end in (0, 1)]


def swatch(name: str, colour: str) -> Json:
    """Returns a trace that only puts a square of a shading's colour in the legend."""
    marker = {"symbol": "square", "size": 12, "color": colour, "line": {"color": "#c5ccd6", "width": 0.5}}
    return {"type": "scatter", "mode": "markers", "name": name, "x": [None], "y": [None], "marker": marker}


def blank(look: Look) -> Json:
    """Returns the figure of a chart that has nothing to show."""
    return {"data": [], "layout": layout(look, (0, 0, 0, 0), xaxis={"visible": False}, yaxis={"visible": False})}


def round_up(value: float, steps: tuple[float, ...] = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)) -> float:
    """Rounds up to one of a few round numbers per decade, so that an axis seldom moves while a slider does."""
    decade = 10 ** np.floor(np.log10(value))
    return float(decade * next(step for step in (*steps, 10) if step * decade >= value))

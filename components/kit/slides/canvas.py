"""One Plotly figure on which text, fills and other figures are placed by the pixel."""

import re
from collections.abc import Iterator
from typing import Any

from ..figures.measuring import LINE_HEIGHT, SLIDE_FONT, SMALLEST_PX, plain, width_px
from ..figures.style import Json, Look, label, layout, literal
from .boxes import Box, Text

TOP_MARGIN_PX = 4  # added to each inset figure's, since its highest tick label reaches over the plot
_CLEAR = "rgba(0,0,0,0)"
# Plotly numbers each of these kinds of subplot: "x", "x2", "x3"; "xaxis", "xaxis2"; "geo", "geo2".
_SUBPLOT = re.compile(r"^(xaxis|yaxis|x|y|coloraxis|scene|geo)(\d*)(?=$| domain$)")
_REFERENCES = {
    *("xaxis", "yaxis", "coloraxis", "scene", "geo"),
    *("xref", "yref", "axref", "ayref", "anchor", "scaleanchor", "matches", "overlaying"),
}
_HOMES = {"surface": {"scene": "scene"}, "scatter3d": {"scene": "scene"}, "scattergeo": {"geo": "geo"}}
_TICKS_APART_PX = 18
_LEGEND_PX, _LEGEND_ROW_PX, _LEGEND_SAMPLE_PX = 13, 19, 46  # the last is the width of an entry without its name


def _legible(value: Any, key: str = "") -> Any:
    """Returns a copy of part of a figure in which no font is smaller than a slide allows."""
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [_legible(each) for each in value]
    if not isinstance(value, dict):
        return value
    if key.endswith("font") and isinstance(value.get("size"), int | float):
        return value | {"size": max(value["size"], SMALLEST_PX)}
    return {name: _legible(each, name) for name, each in value.items()}


def _legend_rows(figure: Json, width: float) -> list[list[Json]]:
    """Returns the traces that the legend lists, in rows that fit `width`."""
    listed = [each for each in figure["data"] if each.get("showlegend", "name" in each)]
    rows: list[list[Json]] = []
    room = 0.0
    for trace in sorted(listed, key=lambda each: each.get("legendrank", 1000)):
        needed = width_px(plain(trace["name"]), _LEGEND_PX) + _LEGEND_SAMPLE_PX
        if needed > room:
            rows.append([])
            room = width
        rows[-1].append(trace)
        room -= needed
    return rows if figure["layout"].get("showlegend", True) else []


def _plot_area(figure: Json, frame: Box, legend_rows: int) -> Box:
    """Returns the frame less the figure's margins, which on a canvas cannot grow by themselves."""
    own = figure["layout"]
    margin = dict(own["margin"])
    if own.get("yaxis", {}).get("automargin"):
        names = own["yaxis"].get("ticktext") or [name for trace in figure["data"] for name in trace.get("y", ())]
        lines = [line for name in names if isinstance(name, str) for line in name.split("<br>")]
        margin["l"] = max((width_px(plain(line), own["font"]["size"], True) for line in lines), default=0) + 12
    top = margin["t"] + legend_rows * _LEGEND_ROW_PX + TOP_MARGIN_PX
    width, height = frame.width - margin["l"] - margin["r"], frame.height - top - margin["b"]
    return Box(frame.left + margin["l"], frame.top + top, max(width, 10), max(height, 10))


class Canvas:
    def __init__(self, width: float, height: float, look: Look) -> None:
        self._width, self._height = width, height
        self._layout = layout(look, (0, 0, 0, 0), width=width, height=height, shapes=[], annotations=[])
        self._layout["font"]["family"] = SLIDE_FONT
        self._layout["margin"]["autoexpand"] = False
        self._layout |= {"showlegend": True, "plot_bgcolor": _CLEAR}
        self._data: list[Json] = []
        self._legends = 0

    @property
    def figure(self) -> Json:
        has_axes = "xaxis" in self._layout  # without any, Plotly would draw a pair of its own
        blank = {} if has_axes else {"xaxis": {"visible": False}, "yaxis": {"visible": False}}
        return {"data": self._data, "layout": self._layout | blank}

    def _share(self, axis: str, box: Box, share: float) -> float:
        """Turns a share of a box along "x" or "y" into a share of the canvas. Both count from the bottom left."""
        if axis == "x":
            return round((box.left + share * box.width) / self._width, 6)
        return round(1 - (box.bottom - share * box.height) / self._height, 6)

    def fill(self, box: Box, colour: str) -> None:
        corners = {f"{axis}{end}": self._share(axis, box, end) for axis in "xy" for end in (0, 1)}
        shape = {"type": "rect", "xref": "paper", "yref": "paper", "layer": "below", "line": {"width": 0}}
        self._layout["shapes"].append(shape | corners | {"fillcolor": colour})

    def write(self, box: Box, text: Text, anchor: str = "middle") -> None:
        """Writes text in a box, wrapped to its width. `anchor` is top, middle or bottom."""
        if not text.text:
            return
        lines = text.lines(box.width)
        half = min(LINE_HEIGHT * text.size_px * len(lines) / box.height, 1) / 2
        x = self._share("x", box, 1 if text.align == "right" else 0)
        y = self._share("y", box, {"top": 1 - half, "middle": 0.5, "bottom": half}[anchor])
        font = {"size": text.size_px, "color": text.colour, "weight": 700 if text.is_bold else 400}
        place = {"xanchor": text.align, "align": text.align, "yanchor": "middle", "borderpad": 0, "borderwidth": 0}
        self._layout["annotations"].append(label("<br>".join(map(literal, lines)), x, y, font=font) | place)

    def inset(self, frame: Box, figure: Json) -> None:
        """Draws a whole figure in a frame: its subplots, legend, colour bars, shapes and annotations."""
        figure = _legible(figure)
        rows = _legend_rows(figure, frame.width - 12)
        area = _plot_area(figure, frame, len(rows))
        self._add_legend(rows, frame)
        taken = self._subplot_counts()
        for trace in figure["data"]:
            home = _HOMES.get(trace.get("type", ""), {"xaxis": "x", "yaxis": "y"})
            self._data.append(_renamed_within(home | trace | {"showlegend": "legend" in trace}, taken))
        for key, value in figure["layout"].items():
            if key in ("shapes", "annotations"):
                self._layout[key] += [_renamed_within(self._off_paper(each, area), taken) for each in value]
            elif match := _SUBPLOT.match(key):
                self._layout[_renamed(key, taken)] = _renamed_within(self._subplot(match[1], value, area), taken)
            elif key.startswith("bar"):
                self._layout[key] = value

    def _subplot_counts(self) -> dict[str, int]:
        counts = dict[str, int]()
        for match in filter(None, map(_SUBPLOT.match, self._layout)):
            counts[match[1]] = max(counts.get(match[1], 0), int(match[2] or 1))
        axes = max(counts.get("xaxis", 0), counts.get("yaxis", 0))
        return counts | dict.fromkeys(("xaxis", "yaxis", "x", "y"), axes)

    def _add_legend(self, rows: list[list[Json]], frame: Box) -> None:
        """Makes each row a legend of its own, since Plotly would wrap one at the canvas's edge and not the frame's."""
        for index, row in enumerate(rows):
            self._legends += 1
            name = f"legend{self._legends}" if self._legends > 1 else "legend"
            middle = frame.top + (index + 0.5) * _LEGEND_ROW_PX
            place = {"x": self._share("x", frame, 1), "xanchor": "right", "y": 1 - middle / self._height}
            style = {"orientation": "h", "traceorder": "normal", "bgcolor": _CLEAR, "font": {"size": _LEGEND_PX}}
            self._layout[name] = place | style | {"yanchor": "middle"}
            for trace in row:
                trace["legend"] = name

    def _span(self, axis: str, area: Box, domain: Any) -> list[float]:
        return [min(max(self._share(axis, area, share), 0), 1) for share in domain or (0, 1)]

    def _subplot(self, kind: str, settings: Json, area: Box) -> Json:
        if kind in ("xaxis", "yaxis"):
            domain = self._span(kind[0], area, settings.get("domain"))
            if kind == "yaxis":  # Plotly never takes fewer than five ticks by itself, however low the plot
                most_ticks = max(int((domain[1] - domain[0]) * self._height / _TICKS_APART_PX), 2)
                settings = settings | {"nticks": min(settings.get("nticks", 9), most_ticks)}
            return {"anchor": "y" if kind == "xaxis" else "x"} | settings | {"domain": domain, "automargin": False}
        if kind == "coloraxis":
            bar = settings.get("colorbar", {})
            place = {axis: self._share(axis, area, bar.get(axis, usual)) for axis, usual in (("x", 1.02), ("y", 0.5))}
            return settings | {"colorbar": bar | place | {"len": bar.get("len", 1) * area.height / self._height}}
        domains = settings.get("domain", {})
        return settings | {"domain": {axis: self._span(axis, area, domains.get(axis)) for axis in "xy"}}

    def _off_paper(self, item: Json, area: Box) -> Json:
        """Moves a shape or an annotation from the coordinates of its own figure's paper to those of the canvas."""
        item = {"xref": "x", "yref": "y"} | item
        for axis in (each for each in "xy" if item[f"{each}ref"] == "paper"):
            if "text" in item and item.get(f"{axis}anchor", "auto") == "auto":  # Plotly picks it by the third it is in
                anchors = ("left", "center", "right") if axis == "x" else ("bottom", "middle", "top")
                item[f"{axis}anchor"] = anchors[min(max(int(3 * item[axis]), 0), 2)]
            item |= {key: self._share(axis, area, item[key]) for key in _keys_along(axis, item)}
        return item


def _keys_along(axis: str, item: Json) -> Iterator[str]:
    return (key for key in (axis, f"{axis}0", f"{axis}1") if key in item)


def _renamed(name: str, taken: dict[str, int]) -> str:
    """Renumbers a subplot's name past those of its kind that the canvas has already."""

    def shifted(match: re.Match[str]) -> str:
        number = int(match[2] or 1) + taken.get(match[1], 0)
        return f"{match[1]}{number}" if number > 1 else match[1]

    return _SUBPLOT.sub(shifted, name)


def _renamed_within(item: Json, taken: dict[str, int]) -> Json:
    names = {
        key: _renamed(value, taken) for key, value in item.items() if key in _REFERENCES and isinstance(value, str)
    }
    return item | names

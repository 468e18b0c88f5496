"""Reads a figure as a person does: by the names, colours and axis titles that it shows."""

import base64
import html
import json
import re

import numpy as np

from components.kit.figures.style import PENS, Look
from components.tabs import SCREENS

EVERY_CHART = {chart.id: chart for part in SCREENS.values() for chart in part.charts}  # the slide's too


def values(data):
    """A list or one of Plotly's typed arrays, as numbers."""
    if not isinstance(data, dict):
        return np.array(data, dtype=float)
    flat = np.frombuffer(base64.b64decode(data["bdata"]), f"<{data['dtype']}").astype(float)
    return flat.reshape([int(side) for side in data.get("shape", "-1").split(",")])


def xy(trace):
    return values(trace["x"]), values(trace["y"])


def pairs(*traces):
    """(point, 2)."""
    return np.concatenate([np.column_stack(xy(trace)) for trace in traces])


def words(markup):
    return " ".join(re.sub(r"<[^>]+>", "", markup.replace("<br>", " ")).split())


def only(items):
    (item,) = items
    return item


def _has_pen(trace, pen):
    marker = trace.get("marker", {})
    return PENS[pen].colour in (part.get("color") for part in (trace.get("line", {}), marker, marker.get("line", {})))


class Plot:
    """A chart's figure, or the panel of it that has the axes x`panel` and y`panel`."""

    def __init__(self, figure, panel=None):
        self.figure, self.layout, self.suffix = figure, figure["layout"], panel or ""
        self.traces = [each for each in figure["data"] if panel is None or each.get("xaxis", "x") == f"x{panel}"]

    @classmethod
    def of(cls, chart, study):
        return cls(EVERY_CHART[chart].figure(study, Look()))

    def panel(self, index):
        return Plot(self.figure, str(index + 1) if index else "")

    @property
    def titles(self):
        """Of x and y."""
        return tuple(words(self.layout[f"{axis}axis{self.suffix}"]["title"]["text"]) for axis in "xy")

    def where(self, **properties):
        return [each for each in self.traces if each.items() >= properties.items()]

    def named(self, name):
        return only(self.where(name=name))

    def drawn_for(self, entry, name="{}", has_line=True):
        """The one trace with the design's name and colour."""
        named = self.where(name=name.format(entry.name))
        return only(t for t in named if _has_pen(t, entry.pen) and ("lines" in t.get("mode", "lines")) == has_line)

    @property
    def crosses(self):
        """The points that are marked as dead spots."""
        return pairs(*self.where(legendgroup="dead"))

    def has_cross(self, x, y):
        return bool(np.isclose(self.crosses, [x, y], rtol=2e-3, atol=1e-4).all(axis=1).any())

    def _on_axes(self, kind):
        refs = [f"{axis}{self.suffix}" for axis in "xy"]
        return [each for each in self.layout[kind] if each["xref"].split()[0] in refs or each["yref"] in refs]

    @property
    def notes(self):
        return [words(each["text"]) for each in self._on_axes("annotations")]

    def shapes(self, kind):
        return [each for each in self._on_axes("shapes") if each["type"] == kind]


def said_on(figure):
    """All the words that are written on a figure, or on its JSON, as one string."""
    layout = (json.loads(figure) if isinstance(figure, bytes) else figure)["layout"]
    return html.unescape(" ".join(words(each["text"]) for each in layout["annotations"]))

"""Lines on a map, many to a trace."""

from collections.abc import Iterable

import numpy as np

from engine.arrays import FloatArray

from .style import Json, packed

BREAK = np.full((1, 2), np.nan)


def joined(parts: Iterable[FloatArray]) -> FloatArray:
    """Returns lines of (point, 2) as one, with a break after each."""
    return np.concatenate([each for line in parts for each in (line, BREAK)] or [BREAK])


def lines(name: str, points: FloatArray, colour: str, width: float, **more: object) -> Json:
    """Returns a trace of (point, 2), broken wherever that has NaN."""
    place = {"x": packed(points[:, 0]), "y": packed(points[:, 1])}
    style = {"line": {"color": colour, "width": width}, "hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter", "mode": "lines", "name": name, **place, **style, **more}

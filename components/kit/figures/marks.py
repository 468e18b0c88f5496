"""The crosses that mark, on every trade-off, the points with a dead spot."""

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import BoolArray

from .style import Json, Look

DEAD_COLOUR = "#b3261e"


def dead_spots(x: ArrayLike, y: ArrayLike, look: Look, size_px: float = 8, colour: str = DEAD_COLOUR) -> Json:
    marker = {"symbol": "x-thin", "size": look.px(size_px), "line": {"color": colour, "width": 1.4}}
    trace = {"type": "scatter", "mode": "markers", "name": "Dead spot", "legendgroup": "dead", "legendrank": 3000}
    places = {"x": np.asarray(x).tolist(), "y": np.asarray(y).tolist()}
    return trace | places | {"marker": marker, "hoverinfo": "skip", "cliponaxis": False, "showlegend": False}


def thinned(is_dead: BoolArray, stride: int) -> BoolArray:
    """Returns which of a curve's close points to mark: the ends of each dead stretch, and every `stride`-th within."""
    padded = np.pad(is_dead, 1)
    is_end = ~(padded[:-2] & padded[2:])
    return np.asarray(is_dead & (is_end | (np.arange(len(is_dead)) % stride == 0)))


def with_dead_spot_key(data: list[Json]) -> list[Json]:
    """Returns the traces with one legend entry for the crosses, if there are any."""
    first = next((trace for trace in data if trace.get("legendgroup") == "dead" and trace["x"]), None)
    return [trace | {"showlegend": True} if trace is first else trace for trace in data]

"""What the trade-off figures share: points that a click adopts, and the rings round the present designs."""

from collections.abc import Sequence

from ..state.columns import Column
from ..state.study import Study
from .style import GHOST_OPACITY, INK, PENS, Json, Look, without_nan


def adopting(study: Study, column: Column, **edits: object) -> Json:
    """Returns a point's `customdata`, which is the step that puts it in the controls."""
    if column.index is not None:
        return {"candidate": column.name, "action": "load"}
    return {"designs": list(dict.fromkeys([*study.scenario.designs, column.design])), **edits}


def current_ring(x: Sequence[float], y: Sequence[float], look: Look, **more: object) -> Json:
    marker = {"symbol": "circle-open", "size": look.px(17), "color": INK, "line": {"width": 1.6}}
    trace = {"type": "scatter", "mode": "markers", "name": "Current", "x": x, "y": without_nan(y), "marker": marker}
    return trace | {"hoverinfo": "skip", "cliponaxis": False, "legendgroup": "current", "legendrank": 2000} | more


def baseline_ring(x: list[float], y: list[float], look: Look, **more: object) -> Json:
    faint = {"name": "Baseline", "legendgroup": "baseline", "opacity": GHOST_OPACITY, "showlegend": False}
    return current_ring(x, y, look) | faint | more


def dotted(column: Column, look: Look) -> Json:
    """Returns the settings that put the design's marker on each point of its curve."""
    pen = PENS[column.pen]
    return {"mode": "lines+markers", "marker": {"color": pen.colour, "symbol": pen.symbol, "size": look.px(5)}}

"""What the trade-off figures share: points that a click adopts, the current scenario's ring, and slow series."""

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

from engine.cache import Pending

from ..state.columns import Column
from ..state.study import Study
from .style import GHOST_OPACITY, INK, PENS, Json, Look

T = TypeVar("T")


class SoFar(NamedTuple, Generic[T]):
    found: list[T]
    pending: Pending | None = None

    def finished(self) -> list[T]:
        if self.pending:
            raise self.pending
        return self.found


def so_far(series: Iterable[T], count: int, label: str) -> SoFar[T]:
    """The items that are ready, with the progress over all `count` of them."""
    found: list[T] = []
    try:
        for item in series:
            found.append(item)  # one by one, so that they outlast a Pending
    except Pending as pending:
        return SoFar(found, Pending(f"{label}: {len(found) + 1} of {count}", (len(found) + pending.fraction) / count))
    return SoFar(found)


def adopting(study: Study, column: Column, **edits: object) -> Json:
    """A point's `customdata`: the step that puts it in the controls."""
    if column.index is not None:
        return {"candidate": column.index, "action": "load"}
    return {"designs": list(dict.fromkeys([*study.scenario.designs, column.design])), **edits}


def current_ring(x: list[float], y: list[float], look: Look, **more: object) -> Json:
    marker = {"symbol": "circle-open", "size": look.px(17), "color": INK, "line": {"width": 1.6}}
    trace = {"type": "scatter", "mode": "markers", "name": "Current", "x": x, "y": y, "marker": marker}
    return trace | {"hoverinfo": "skip", "cliponaxis": False, "legendgroup": "current", "legendrank": 2000} | more


def baseline_ring(x: list[float], y: list[float], look: Look, **more: object) -> Json:
    faint = {"name": "Baseline", "legendgroup": "baseline", "opacity": GHOST_OPACITY, "showlegend": False}
    return current_ring(x, y, look) | faint | more


def dotted(column: Column, look: Look) -> Json:
    pen = PENS[column.pen]
    return {"mode": "lines+markers", "marker": {"color": pen.colour, "symbol": pen.symbol, "size": look.px(5)}}

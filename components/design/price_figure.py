"""Price against satellites, with a curve for each altitude."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from engine.design.prices import NEAR_THE_CHEAPEST

from ..kit.figures.measuring import width_px
from ..kit.figures.style import HALO, INK, PENS, Json, Look, Pen, axis, blank, layout, swatch
from ..kit.state.question import System

_ALTITUDE_PENS = ("shaped", "optimised", "tapered", "kept1", "kept2", "kept3")
_TICKS = [1, 2, 3, 4, 6, 8, *(step * 10**decade for decade in range(3) for step in (10, 15, 20, 30, 40, 60, 80))]
_FEW_SYSTEMS = 4  # up to so many, each has a tick of its own
_NEAR_COLOUR = "#e3f2ea"
_USUAL_SIZE_PX = (560, 330)  # on the page, where the server is not told
_MARGIN_PX = (56, 14, 8, 42)
_LEGEND_PX = 24
# Where a label can stand, the best first: Plotly's name, and the side on which it lies to the right and upwards.
_SIDES = {
    "bottom center": (0, -1), "top center": (0, 1), "middle right": (1, 0), "middle left": (-1, 0),
    "bottom right": (1, -1), "top left": (-1, 1), "top right": (1, 1), "bottom left": (-1, -1),
}  # fmt: skip


class _Box(NamedTuple):
    """A rectangle in pixels, by its middle."""

    x: float
    y: float
    width: float
    height: float

    def overlap(self, other: "_Box") -> float:
        def shared(apart: float, first: float, second: float) -> float:
            return max(min((first + second) / 2 - abs(apart), first, second), 0)

        return shared(self.x - other.x, self.width, other.width) * shared(self.y - other.y, self.height, other.height)


def _label(system: System) -> str:
    return f"{system.beams} · {system.size_m:.2f} m"


def _curves(systems: Sequence[System]) -> dict[float, list[System]]:
    in_order = sorted(systems, key=lambda each: (each.altitude_km, each.satellites))
    return {km: [each for each in in_order if each.altitude_km == km] for km in (each.altitude_km for each in in_order)}


def _label_boxes(text: str, spot: complex, look: Look) -> dict[str, _Box]:
    """Returns the label's rectangle on each side of its point."""
    across, tall = width_px(text, look.font_px), look.font_px + 1
    return {
        side: _Box(spot.real + x * (across / 2 + 7), spot.imag + y * (tall / 2 + 6), across, tall)
        for side, (x, y) in _SIDES.items()
    }


def _label_sides(systems: Sequence[System], spans: Sequence[tuple[float, float]], look: Look) -> dict[System, str]:
    """Gives each label the side on which it hides the least. The one whose second choice is worst goes first."""
    width, height = look.size_px or _USUAL_SIZE_PX
    width, height = width - look.px(sum(_MARGIN_PX[:2])), height - look.px(sum(_MARGIN_PX[2:]) + _LEGEND_PX)
    (left, right), (bottom, top) = spans
    spots = {
        each: complex(
            width * (math.log10(each.satellites) - left) / (right - left),
            height * (each.price - bottom) / (top - bottom),
        )
        for each in systems
    }
    taken = [_Box(spot.real, spot.imag, 12, 12) for spot in spots.values()]
    for curve in _curves(systems).values():
        for start, end in zip(map(spots.__getitem__, curve), map(spots.__getitem__, curve[1:]), strict=False):
            steps = int(abs(end - start) / 4) + 1
            along = (start + (end - start) * step / steps for step in range(steps))
            taken += [_Box(each.real, each.imag, 5, 5) for each in along]
    plot = _Box(width / 2, height / 2, width, height)
    boxes = {system: _label_boxes(_label(system), spot, look) for system, spot in spots.items()}
    # By system and side, the area that a label would hide or that would lie outside the plot.
    hidden = {
        system: {side: sum(map(box.overlap, taken)) + box.overlap(box) - box.overlap(plot) for side, box in own.items()}
        for system, own in boxes.items()
    }
    sides = {}
    while hidden:
        system = max(hidden, key=lambda each: sorted(hidden[each].values())[1])
        areas = hidden.pop(system)
        sides[system] = side = min(areas, key=lambda each: round(areas[each]))
        for other, of_other in hidden.items():
            for its_side, box in boxes[other].items():
                of_other[its_side] += box.overlap(boxes[system][side])
    return sides


def _spans(systems: Sequence[System]) -> list[tuple[float, float]]:
    """Returns the ranges of the logarithm of the satellites, and of the price, with room for the labels."""
    across, lowest, highest = [math.log10(each.satellites) for each in systems], systems[0].price, systems[-1].price
    aside, over = 0.14 * max(max(across) - min(across), 0.3), 0.15 * max(highest - lowest, 0.25 * lowest)
    return [(min(across) - aside, max(across) + aside), (max(lowest - over, 0), highest + over)]


def _points(systems: Sequence[System], pen: Pen, sides: dict[System, str], look: Look) -> Json:
    return {
        "type": "scatter",
        "x": [each.satellites for each in systems],
        "y": [each.price for each in systems],
        "marker": {
            "color": pen.colour,
            "symbol": pen.symbol,
            "size": look.px(9),
            "line": {"color": "#fff", "width": 1},
        },
        "text": [_label(each) for each in systems],
        "textposition": [sides[each] for each in systems],
        "textfont": {"color": pen.colour, "size": look.font_px, "shadow": HALO},
        "cliponaxis": False,
    }


def price_figure(systems: Sequence[System], chosen: System | None, look: Look) -> Json:
    """Returns the chart of `systems`, which has the cheapest first, with the one that is `chosen` picked out."""
    if not systems:
        return blank(look)
    spans, data, over = _spans(systems), [], []
    sides = _label_sides(systems, spans, look)
    for (altitude_km, curve), pen in zip(_curves(systems).items(), cycle(map(PENS.__getitem__, _ALTITUDE_PENS))):
        picked = [each for each in curve if chosen and chosen.is_same_as(each)]
        trace = _points(curve, pen, sides, look) | {
            "mode": "lines+markers+text",
            "name": f"{altitude_km:,g} km",
            "line": {"color": pen.colour, "width": look.px(1.6)},
            "text": ["" if each in picked else _label(each) for each in curve],
            "hovertext": [f"{each.beams} beams from {each.size_m:.3g} m" for each in curve],
            "hovertemplate": "%{x} satellites at %{fullData.name}<br>%{hovertext}<br>Price %{y:,.4~r}<extra></extra>",
            "customdata": [[each.altitude_km, each.satellites, each.beams] for each in curve],
        }
        data.append(trace)
        if picked:
            large = _points(picked, pen, sides, look)
            large["marker"] |= {"size": look.px(14), "line": {"color": INK, "width": 1.6}}
            large["textfont"]["weight"] = 700
            over.append(large | {"mode": "markers+text", "name": "Chosen", "showlegend": False, "hoverinfo": "skip"})
    near: Json = {"type": "rect", "layer": "below", "fillcolor": _NEAR_COLOUR, "line": {"width": 0}}
    near |= {"xref": "x domain", "x0": 0, "x1": 1}
    near |= {"y0": systems[0].price, "y1": (1 + NEAR_THE_CHEAPEST) * systems[0].price}
    ticks = sorted({each.satellites for each in systems}) if len(systems) <= _FEW_SYSTEMS else _TICKS
    across = axis("Satellites", look, type="log", range=spans[0], tickvals=ticks)
    settings = layout(look, _MARGIN_PX, shapes=[near], xaxis=across, yaxis=axis("Price", look, spans[1]))
    return {"data": [*data, *over, swatch(f"Within {NEAR_THE_CHEAPEST:.0%}", _NEAR_COLOUR)], "layout": settings}

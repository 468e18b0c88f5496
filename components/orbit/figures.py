"""Capacity, coverage and waits against latitude."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import FloatArray
from engine.orbit.evaluation import BandResult

from ..kit.figures.style import (
    INK,
    MUTED,
    PENS,
    Json,
    Look,
    Slot,
    axis,
    curve,
    guide,
    layout,
    packed,
    points,
    round_up,
    slots,
    swatch,
)
from ..kit.text import words
from . import sentences as text
from .tables import CoverageTable, Curve, WaitTable

GAP_COLOUR = "#f6c9c4"
_ACCENT, _SECOND = "#1f3a5f", "#4c86d1"
_VARIANT_SYMBOLS = {"diversity": "triangle-up-open", "pointing_error_deg": "triangle-down-open"}
_STEPS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_MARGIN = 62, 12, 6, 42
Measure = Callable[[BandResult], float]
USERS: tuple[str, Measure] = "Users per satellite", lambda band: band.users_per_satellite
DENSITY: tuple[str, Measure] = "Users per 1,000 km²", lambda band: band.users_per_1000_km2


def middle_deg(band: BandResult) -> float:
    """Returns the latitude at which a band is plotted."""
    return (band.from_deg + band.to_deg) / 2


def _latitude_axis(title: str, look: Look) -> Json:
    return axis(title, look, (0, 90), dtick=15 if look.size_px and look.size_px[0] < 500 else 10)


def _band_trace(each: Curve, measure: Measure, look: Look) -> Json:
    bands, pen = each.result.bands, PENS[each.column.pen]
    hints = [
        f"{text.band_words(band)}: {band.users_per_satellite:,} users per satellite<br>"
        f"{text.density(band.users_per_1000_km2)} {text.DENSITY_UNIT} on {band.served_share:.0%} of its footprint<br>"
        f"Peak outage {words.outage(band.worst_place_outage)}"
        for band in bands
    ]
    style: Json = {"mode": "lines+markers", "hovertext": hints, "cliponaxis": False}
    style["marker"] = {"symbol": pen.symbol, "size": look.px(6), "color": pen.colour}
    if each.variant:
        style |= {"name": text.variant_name(each.variant), "legendgroup": each.variant.field, "opacity": 0.75}
        style["line"] = {"color": pen.colour, "width": 1, "dash": "dot"}
        style["marker"] |= {"symbol": _VARIANT_SYMBOLS[each.variant.field], "size": look.px(7)}
    return curve(each.column, list(map(middle_deg, bands)), list(map(measure, bands)), "%{hovertext}", look, **style)


def _limit_ring(curves: Sequence[Curve], look: Look) -> Json:
    bands = [band for each in curves if not each.variant and (band := each.result.limiting_band)]
    ring = {"symbol": "circle-open", "size": look.px(15), "color": INK, "line": {"width": 1.3}}
    more = {"name": "Limiting band", "legendgroup": "limit", "showlegend": True, "hoverinfo": "skip", "marker": ring}
    return points(curves[0].column, list(map(middle_deg, bands)), list(map(DENSITY[1], bands)), look) | more


def capacity_figure(
    curves: Sequence[Curve], look: Look, measures: Sequence[tuple[str, Measure]] = (USERS, DENSITY)
) -> Json:
    """Returns a panel for each of `measures`, against the satellite's latitude, which is not that of any gap."""
    data, axes = [], Json()
    for slot, (title, measure) in zip(slots(len(measures), look, gap=0.09), measures, strict=True):
        traces = [_band_trace(each, measure, look) | {"showlegend": not slot.suffix} for each in curves]
        if (title, measure) == DENSITY:
            traces.append(_limit_ring(curves, look))
        highest = max((measure(band) for each in curves for band in each.result.bands), default=0)
        data += slot.holding(traces)
        axes |= slot.axes(
            _latitude_axis("Satellite's latitude (°)", look),
            axis(title, look, (0, round_up(1.08 * highest or 1, _STEPS)), tickformat=",~r"),
        )
    return {"data": data, "layout": layout(look, _MARGIN, **axes)}


def _line(name: str, x: FloatArray, y: FloatArray, hover: str, look: Look, **style: str) -> Json:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": packed(x),
        "y": packed(y),
        "line": {"color": _ACCENT, "width": look.px(2.2), **style},
        "hovertemplate": f"{hover} at %{{x}}°<extra>%{{fullData.name}}</extra>",
    }


def _shading(slot: Slot, from_deg: float, to_deg: float, colour: str, opacity: float) -> Json:
    place = {
        "xref": slot.x,
        "yref": f"{slot.y} domain",
        "x0": max(from_deg, 0),
        "x1": min(to_deg, 90),
        "y0": 0,
        "y1": 1,
    }
    return {"type": "rect", "layer": "below", "fillcolor": colour, "opacity": opacity, "line": {"width": 0}, **place}


def coverage_figure(table: CoverageTable, look: Look) -> Json:
    """Returns the shares of the time with one and two satellites, their mean number, and the lowest elevation."""
    coverage, x, (single, double) = table.coverage, table.coverage.latitudes_deg, table.percents.values()
    lowest_deg, unlisted, of_time = coverage.lowest_elevation_deg, {"showlegend": False}, "%{y:.2f}% of the time"
    minimum = f"Minimum elevation, {words.number(table.min_elevation_deg)}°"
    traces = [
        [
            _line("One satellite or more", x, single, of_time, look),
            _line("Two or more", x, double, of_time, look, color=_SECOND, dash="dash"),
        ],
        [_line("Mean in view", x, coverage.mean_in_view, "%{y:.2f} satellites", look) | unlisted],
        [
            _line("Lowest elevation", x, lowest_deg, "%{y:.1f}°", look) | unlisted,
            guide(minimum, [0, 90], [table.min_elevation_deg] * 2, "dot"),
        ],
    ]
    low_deg = 10 * np.floor(min(lowest_deg.min(), 0) / 10)
    high_deg = 10 * np.ceil(max(lowest_deg.max(), table.min_elevation_deg) / 10 + 0.2)
    y_axes = [
        axis("Time covered (%)", look, (0, 104)),
        axis("Satellites in view, on average", look, (0, round_up(1.05 * coverage.mean_in_view.max() or 1, _STEPS))),
        axis("Lowest elevation (°)", look, (low_deg, high_deg)),
    ]
    data, shapes, axes = [], [], Json()
    for slot, held, y_axis in zip(slots(3, look, gap=0.07), traces, y_axes, strict=True):
        data += slot.holding(held)
        axes |= slot.axes(_latitude_axis("Users' latitude (°)", look) | {"dtick": 15}, y_axis)
        shapes += [_shading(slot, low - 0.5, high + 0.5, GAP_COLOUR, 0.55) for low, high in table.gaps_deg]
        if table.served_latitude_deg < 90:
            shapes.append(_shading(slot, table.served_latitude_deg, 90, MUTED, 0.12))
    if table.gaps_deg:
        data.append(swatch("Coverage gap", GAP_COLOUR))
    if table.served_latitude_deg < 90:
        data.append(swatch("No users", "#e0e3e7"))
    return {"data": data, "layout": layout(look, _MARGIN, shapes=shapes, **axes)}


def wait_figure(table: WaitTable, look: Look) -> Json:
    """Returns the mean wait, its 95% point and the longest."""
    x, hover, longest_min = table.latitude_deg, "%{y:,.1f} min", table.longest_wait_min
    data = [
        _line("95% of waits", x, table.wait_95_min, hover, look),
        _line("Mean", x, table.mean_wait_min, hover, look, color=_SECOND, dash="dash"),
        _line("Longest", x, longest_min, hover, look, color=MUTED, dash="dot"),
    ]
    # Waits grow without bound where the footprints barely reach, and those few must not flatten the rest.
    waited_min = longest_min[longest_min > 0]
    top_min = round_up(1.05 * min(waited_min.max(), 5 * np.median(waited_min)), _STEPS)
    axes = {"xaxis": axis("Users' latitude (°)", look, (x[0], x[-1])), "yaxis": axis("Wait (min)", look, (0, top_min))}
    return {"data": data, "layout": layout(look, _MARGIN, **axes)}

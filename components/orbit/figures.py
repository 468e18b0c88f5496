"""Capacity and coverage against latitude."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from engine import OrbitResult, Scenario
from engine.cache import Pending
from engine.orbit.coverage import coverage_gap, latitude_coverage
from engine.orbit.evaluation import BandResult

from ..kit.figures.style import (
    INK,
    MUTED,
    PENS,
    Json,
    Look,
    Slot,
    axis,
    blank,
    curve,
    guide,
    layout,
    packed,
    points,
    round_up,
    slots,
    swatch,
)
from ..kit.state.columns import Column
from ..kit.state.study import Study
from ..kit.text import words
from . import sentences as text
from .state import InOrbit, Variant, is_running

GAP_COLOUR = "#f6c9c4"
_ACCENT, _SECOND = "#1f3a5f", "#4c86d1"
_VARIANT_SYMBOLS = {"diversity": "triangle-up-open", "pointing_error_deg": "triangle-down-open"}
_STEPS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
Measure = Callable[[BandResult], float]
USERS: tuple[str, Measure] = "Users per satellite", lambda band: band.users_per_satellite
DENSITY: tuple[str, Measure] = "Users per 1,000 km²", lambda band: band.users_per_1000_km2


def _latitude_axis(title: str, look: Look) -> Json:
    return axis(title, look, (0, 90), dtick=15 if look.size_px and look.size_px[0] < 500 else 10)


def _gap_shapes(scenario: Scenario, slot: Slot) -> list[Json]:
    """Returns a red band over each range of served latitudes that has a gap in its coverage."""
    gap = coverage_gap(scenario)
    style = {"type": "rect", "layer": "below", "fillcolor": GAP_COLOUR, "opacity": 0.55, "line": {"width": 0}}
    across = {"xref": slot.x, "yref": f"{slot.y} domain", "y0": 0, "y1": 1}
    spans = gap.spans_deg if gap else ()
    return [style | across | {"x0": max(low - 0.5, 0), "x1": min(high + 0.5, 90)} for low, high in spans]


def _gap_key(scenario: Scenario) -> list[Json]:
    return [swatch("Coverage gap", GAP_COLOUR)] if coverage_gap(scenario) else []


def _by_band(column: Column, result: OrbitResult, measure: Measure, look: Look, **more: object) -> Json:
    middles = [(band.from_deg + band.to_deg) / 2 for band in result.bands]
    hints = [
        f"{text.band_words(band)}: {band.users_per_satellite:,} users per satellite<br>"
        f"{text.density(band.users_per_1000_km2)} {text.DENSITY_UNIT} on {band.served_share:.0%} of its footprint<br>"
        f"Peak outage {words.outage(band.worst_place_outage)}"
        for band in result.bands
    ]
    pen = PENS[column.pen]
    own = {"mode": "lines+markers", "hovertext": hints, "cliponaxis": False}
    own |= {"marker": {"symbol": pen.symbol, "size": look.px(6), "color": pen.colour}}
    return curve(column, middles, [measure(band) for band in result.bands], "%{hovertext}", look, **own) | more


def _variant_curve(variant: Variant, result: OrbitResult, measure: Measure, look: Look, is_listed: bool) -> Json:
    colour = PENS[variant.column.pen].colour
    return _by_band(
        variant.column, result, measure, look,
        name=text.variant_name(variant), legendgroup=variant.field, showlegend=is_listed, opacity=0.75,
        line={"color": colour, "width": 1, "dash": "dot"},
        marker={"symbol": _VARIANT_SYMBOLS[variant.field], "size": look.px(7), "color": colour},
    )  # fmt: skip


def _limit_ring(orbit: InOrbit, look: Look) -> Json:
    bands = [band for each in orbit.results.values() if (band := each.limiting_band)]
    x, y = [(band.from_deg + band.to_deg) / 2 for band in bands], [band.users_per_1000_km2 for band in bands]
    ring = {"symbol": "circle-open", "size": look.px(15), "color": INK, "line": {"width": 1.3}}
    more = {"name": "Limiting band", "legendgroup": "limit", "showlegend": True, "hoverinfo": "skip", "marker": ring}
    return points(orbit.columns[0], x, y, look) | more


def _finished_variants(orbit: InOrbit) -> list[tuple[Variant, OrbitResult]]:
    """Returns the variants that are ready. On the page the others follow, but an export waits for them."""
    finished = []
    for variant in orbit.variants:
        with suppress(*([Pending] if orbit.original.is_partial else [])):
            finished.append((variant, variant.result))
    return finished


def capacity_figure(orbit: InOrbit, look: Look, measures: list[tuple[str, Measure]], has_variants: bool) -> Json:
    """Returns a panel for each of `measures`, with every design's bands."""
    results, data, shapes, axes = orbit.results, [], [], Json()
    variants = _finished_variants(orbit) if has_variants else []
    for slot, (title, measure) in zip(slots(len(measures), look, gap=0.09), measures, strict=True):
        is_listed = not slot.suffix
        traces = [_by_band(each, results[each.key], measure, look, showlegend=is_listed) for each in orbit.columns]
        traces += [_variant_curve(variant, result, measure, look, is_listed) for variant, result in variants]
        if (title, measure) == DENSITY:
            traces.append(_limit_ring(orbit, look))
        bands = [band for result in (*results.values(), *(each for _, each in variants)) for band in result.bands]
        top = round_up(1.08 * max(map(measure, bands), default=0) or 1, _STEPS)
        data += slot.holding(traces)
        shapes += _gap_shapes(orbit.scenario, slot)
        axes |= slot.axes(
            _latitude_axis("Satellite's latitude (°)", look), axis(title, look, (0, top), tickformat=",~r")
        )
    return {"data": data + _gap_key(orbit.scenario), "layout": layout(look, (62, 12, 6, 42), shapes=shapes, **axes)}


def capacity_by_latitude(study: Study, look: Look) -> Json:
    if not is_running(study):
        return blank(look)
    return capacity_figure(InOrbit(study), look, [USERS, DENSITY], has_variants=True)


def _line(name: str, values: object, hover: str, look: Look, colour: str, dash: str = "solid") -> Json:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": packed(np.arange(91)),
        "y": packed(np.asarray(values)),
        "line": {"color": colour, "dash": dash, "width": look.px(2.2)},
        "hovertemplate": f"{hover} at %{{x}}°<extra>%{{fullData.name}}</extra>",
    }


def coverage_by_latitude(study: Study, look: Look) -> Json:
    """Returns the shares of the time with one and two satellites, beside the lowest elevation."""
    if not is_running(study):
        return blank(look)
    scenario = study.scenario
    coverage, (left, right), minimum_deg = (
        latitude_coverage(scenario),
        slots(2, look, gap=0.09),
        scenario.min_elevation_deg,
    )
    shares = [
        _line("One satellite or more", 100 * coverage.single, "%{y:.2f}% of the time", look, _ACCENT),
        _line("Two or more", 100 * coverage.double, "%{y:.2f}% of the time", look, _SECOND, "dash"),
    ]
    elevations = [
        _line("Lowest elevation", coverage.lowest_elevation_deg, "%{y:.1f}°", look, _ACCENT) | {"showlegend": False},
        guide(f"Minimum elevation, {words.number(minimum_deg)}°", [0, 90], [minimum_deg] * 2, "dot"),
    ]
    shapes = [shape for slot in (left, right) for shape in _gap_shapes(scenario, slot)]
    keys = _gap_key(scenario)
    if (served_deg := scenario.served_latitude_deg) < 90:
        style = {"type": "rect", "layer": "below", "fillcolor": MUTED, "opacity": 0.12, "line": {"width": 0}}
        across = {"x0": served_deg, "x1": 90, "y0": 0, "y1": 1}
        shapes += [style | across | {"xref": slot.x, "yref": f"{slot.y} domain"} for slot in (left, right)]
        keys.append(swatch("No users", "#e0e3e7"))
    low_deg = 10 * np.floor(min(coverage.lowest_elevation_deg.min(), 0) / 10)
    high_deg = 10 * np.ceil(max(coverage.lowest_elevation_deg.max(), minimum_deg) / 10 + 0.2)
    axes = left.axes(_latitude_axis("Latitude (°)", look), axis("Time covered (%)", look, (0, 104)))
    axes |= right.axes(_latitude_axis("Latitude (°)", look), axis("Lowest elevation (°)", look, (low_deg, high_deg)))
    data = [*left.holding(shares), *right.holding(elevations), *keys]
    return {"data": data, "layout": layout(look, (62, 12, 6, 42), shapes=shapes, **axes)}

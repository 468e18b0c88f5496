"""What a beam map can show, and on which colour scale."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.studies.sampling import (
    colour_map,
    density_map,
    gain_map_dbi,
    headroom_map_db,
    outage_map,
    pattern_ci_map_db,
    target_map_dbi,
)

from ..state.columns import Column
from ..state.study import Study
from .style import Json, Look, flat_bands, round_up

_MARGIN_SCALE = [[0, "#7f3b08"], [0.25, "#f1a340"], [0.5, "#f7f7f7"], [0.75, "#8fa8cf"], [1, "#21407a"]]
_LEAK_SCALE = [
    [0, "#000004"],
    [0.25, "#51127c"],
    [0.5, "#b73779"],
    [0.75, "#fc8961"],
    [1, "#fcfdbf"],
]  # magma

_OUTAGE_COLOURS = ("#ffffd9", "#c7e9b4", "#41b6c4", "#225ea8", "#081d58")
_DENSITY_SCALE = [[0, "#fff8f0"], [0.3, "#fdc692"], [0.65, "#ec7014"], [1, "#7f2704"]]
_REUSE_COLOURS = ("#9ecae9", "#f6c177", "#8fd0b5", "#e3a6c9", "#f3ec8c", "#b8b0e0", "#c9ccd1")
_OUTAGE_TOPS = (1, 2, 3, 5)  # per decade


class Quantity(NamedTuple):
    heading: str
    name: str
    unit: str
    colours: object  # None where the scale depends on the study
    is_of_one_beam: bool = False
    line_colour: str = "#fff"


QUANTITIES = {
    "serving": Quantity("Serving gain", "Serving gain", "dBi", "Viridis"),
    "margin": Quantity("Gain margin", "Gain margin", "dB", _MARGIN_SCALE, line_colour="#39424e"),
    "beam": Quantity("Gain of one beam", "Beam gain", "dBi", "Viridis", True),
    "interference": Quantity("Interference into one beam", "Interference β²", "relative dB", _LEAK_SCALE, True),
    "headroom": Quantity("Terminal's headroom", "Headroom", "dB", _MARGIN_SCALE, line_colour="#39424e"),
    "outage": Quantity("Outage at capacity", "Outage", "%", None, line_colour="#39424e"),
    "ci": Quantity("Pattern C/I", "Pattern C/I", "dB", _LEAK_SCALE),
    "users": Quantity("Density of users", "Users per km²", "× the mean", _DENSITY_SCALE, line_colour="#39424e"),
    "colours": Quantity("Colours", "Colour", "", None, line_colour="#39424e"),
}


def map_values(study: Study, column: Column, projection: str) -> NDArray[np.float32]:
    scenario, design, quantity = column.scenario, column.design, study.view.quantity
    if quantity == "headroom":
        return headroom_map_db(scenario, design, projection)
    if quantity == "outage":
        return 100 * outage_map(scenario, design, projection, max(column.result.users_per_cell, 1))
    if quantity == "ci":
        ci_db = pattern_ci_map_db(scenario, design, projection).values_db
        return np.where(np.isfinite(ci_db), ci_db, np.float32(np.nan))
    if quantity == "users":
        return density_map(scenario, projection)
    if quantity == "colours":
        return 1 + colour_map(scenario, design, projection)
    beam = study.beam(column) if QUANTITIES[quantity].is_of_one_beam else None
    gain_dbi = gain_map_dbi(scenario, design, projection, beam).values_db
    if quantity == "margin":
        return gain_dbi - target_map_dbi(scenario, projection)
    if quantity == "interference":
        return gain_dbi - gain_map_dbi(scenario, design, projection, None).values_db
    return gain_dbi


def _gain_span_dbi(study: Study, depth_db: float | None) -> tuple[float, float]:
    """Returns the span of a gain map's colours.

    It depends on nothing that the sliders change, so that the scale holds still while they move.
    """
    lows, peaks = [], []
    for column in study.columns:
        scenario = column.scenario
        low, high = sorted((scenario.nadir_gain_dbi, scenario.edge_gain_dbi))
        peak = column.kind.steady_peak_dbi(scenario) if column.index is None else None
        if peak is None:
            peak = float(np.nanmax(gain_map_dbi(scenario, column.design, "deg", None).values_db))
        lows.append(min(low, peak + 3))
        peaks += [high + 5, peak]
    top = math.ceil(max(peaks))
    return (top - depth_db if depth_db else math.floor(min(lows) - 5)), top


def outage_top_percent(target: float, peak: float) -> float:
    """Returns the top of an outage map's colours, a round number over the peak outage. Both arguments are shares."""
    usual, worst = 400 * target, 100 * peak
    return min(100, round_up(worst, _OUTAGE_TOPS) if worst > usual else usual)


def _outage_span(study: Study) -> tuple[float, float]:
    peak = max(each.result.worst_place_outage for each in study.columns)
    return 0, outage_top_percent(study.scenario.outage_target, peak)


def outage_scale(study: Study) -> list[tuple[float, str]]:
    return outage_stops(study.scenario.outage_target, _outage_span(study)[1])


def outage_stops(target: float, top_percent: float) -> list[tuple[float, str]]:
    """Returns the colour stops of an outage map.

    The target keeps its colour however far the peak outage stretches the scale, so that the rest does not wash out.
    """
    at_target = min(100 * target / top_percent, 0.25)
    stops = np.linspace(0, 1, len(_OUTAGE_COLOURS)) ** math.log(at_target, 0.25)
    return list(zip(stops.round(6).tolist(), _OUTAGE_COLOURS, strict=True))


def _drawn_values(study: Study) -> NDArray[np.float32]:
    values = np.array([map_values(study, column, "deg") for column in study.columns])
    return np.asarray(values[~np.isnan(values)])


def _ci_span_db(study: Study) -> tuple[float, float]:
    """Returns the span of a C/I map's colours, in steps of 5 dB and without the extremes at the nulls."""
    values_db = _drawn_values(study)
    low_db, high_db = np.percentile(values_db, [0.5, 98]) if len(values_db) else (0, 30)
    return 5 * math.floor(max(low_db, high_db - 50) / 5), 5 * (math.floor(high_db / 5) + 1)


def colour_count(study: Study) -> int:
    return max(column.scenario.reuse for column in study.columns)


def span_of(study: Study) -> tuple[float, float]:
    match study.view.quantity:
        case "outage":
            return _outage_span(study)
        case "ci":
            return _ci_span_db(study)
        case "users":
            return 0, round_up(max(float(_drawn_values(study).max()), 2))
        case "colours":
            return 0.5, colour_count(study) + 0.5
        case "serving" | "beam":
            return _gain_span_dbi(study, 45 if study.view.quantity == "beam" else None)
    return {"margin": (-8, 8), "interference": (-30, 10), "headroom": (-15, 15)}[study.view.quantity]


def colour_axis(title: str, colours: object, span: tuple[float, float], look: Look) -> Json:
    bar = {"thickness": look.px(11), "outlinewidth": 0, "len": 0.86, "x": 1.01, "xpad": 4, "y": 0.5}
    bar_title = {"text": title, "side": "right", "font": {"size": look.font_px}}
    if look.is_narrow:
        bar |= {"len": 0.4}
    return {"colorscale": colours, "cmin": span[0], "cmax": span[1], "colorbar": bar | {"title": bar_title}}


def reuse_bands(count: int) -> list[list[object]]:
    """Returns a colour scale of `count` flat bands."""
    return flat_bands(_REUSE_COLOURS[:count])


def value_hover(study: Study) -> str:
    return (
        "Colour %{z:.0f}" if study.view.quantity == "colours" else f"%{{z:.1f}} {QUANTITIES[study.view.quantity].unit}"
    )

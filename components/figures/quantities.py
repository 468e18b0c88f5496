"""What a beam map can show, and on which colour scale."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.antennas.tapered import first_hole_wavelengths
from engine.studies.sampling import gain_map_dbi, headroom_map_db, outage_map, target_map_dbi

from ..state.columns import Column
from ..state.study import Study
from .style import Json, Look

_MARGIN_SCALE = [[0, "#7f3b08"], [0.25, "#f1a340"], [0.5, "#f7f7f7"], [0.75, "#8fa8cf"], [1, "#21407a"]]
_LEAK_SCALE = [
    [0, "#000004"],
    [0.25, "#51127c"],
    [0.5, "#b73779"],
    [0.75, "#fc8961"],
    [1, "#fcfdbf"],
]  # magma

_OUTAGE_SCALE = [[0, "#ffffd9"], [0.25, "#c7e9b4"], [0.5, "#41b6c4"], [0.75, "#225ea8"], [1, "#081d58"]]


class Quantity(NamedTuple):
    heading: str
    name: str
    unit: str
    colours: object
    is_of_one_beam: bool = False
    line_colour: str = "#fff"


QUANTITIES = {
    "serving": Quantity("Serving gain", "Serving gain", "dBi", "Viridis"),
    "margin": Quantity("Margin to the target", "Margin", "dB", _MARGIN_SCALE, line_colour="#39424e"),
    "beam": Quantity("Gain of one beam", "Beam gain", "dBi", "Viridis", True),
    "interference": Quantity("Leak into one beam", "Leak β²", "relative dB", _LEAK_SCALE, True),
    "headroom": Quantity("Terminal's headroom", "Headroom", "dB", _MARGIN_SCALE, line_colour="#39424e"),
    "outage": Quantity("Outage at capacity", "Outage", "%", _OUTAGE_SCALE, line_colour="#39424e"),
}


def map_values(study: Study, column: Column, projection: str) -> NDArray[np.float32]:
    scenario, design, quantity = column.scenario, column.design, study.view.quantity
    if quantity == "headroom":
        return headroom_map_db(scenario, design, projection)
    if quantity == "outage":
        return 100 * outage_map(scenario, design, projection, max(column.result.users_per_cell, 1))
    beam = study.beam(column) if QUANTITIES[quantity].is_of_one_beam else None
    gain_dbi = gain_map_dbi(scenario, design, projection, beam).values_db
    if quantity == "margin":
        return gain_dbi - target_map_dbi(scenario, projection)
    if quantity == "interference":
        return gain_dbi - gain_map_dbi(scenario, design, projection, None).values_db
    return gain_dbi


def _gain_span_dbi(study: Study, depth_db: float | None) -> tuple[float, float]:
    """From nothing that the sliders change, so that the scale holds still while they move."""
    lows, peaks = [], []
    for column in study.columns:
        scenario = column.scenario
        low, high = sorted((scenario.nadir_gain_dbi, scenario.edge_gain_dbi))
        peak = high + 5
        if column.key != "tapered":
            peak = float(np.nanmax(gain_map_dbi(scenario, column.design, "deg", None).values_db))
        elif scenario.ring_gain == "aperture":
            peak = 20 * math.log10(math.pi * first_hole_wavelengths(scenario)) - 3
        lows.append(min(low, peak + 3))
        peaks += [high + 5, peak]
    top = math.ceil(max(peaks))
    return (top - depth_db if depth_db else math.floor(min(lows) - 5)), top


def span_of(study: Study) -> tuple[float, float]:
    outage = 0, min(100, 400 * study.scenario.outage_target)
    fixed = {"margin": (-8, 8), "interference": (-30, 10), "headroom": (-15, 15), "outage": outage}
    return fixed.get(study.view.quantity) or _gain_span_dbi(study, 45 if study.view.quantity == "beam" else None)


def colour_axis(title: str, colours: object, span: tuple[float, float], look: Look) -> Json:
    bar = {"thickness": look.px(11), "outlinewidth": 0, "len": 0.86, "x": 1.01, "xpad": 4, "y": 0.5}
    bar_title = {"text": title, "side": "right", "font": {"size": look.font_px}}
    if look.is_narrow:
        bar |= {"len": 0.4}
    return {"colorscale": colours, "cmin": span[0], "cmax": span[1], "colorbar": bar | {"title": bar_title}}

"""What a beam map can show, and on which colour scale."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.antennas.tapered import useful_apertures_wavelengths
from engine.studies.sampling import gain_map_dbi, target_map_dbi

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


class Quantity(NamedTuple):
    heading: str
    name: str
    unit: str
    colours: object
    is_of_one_beam: bool = False
    line_colour: str = "#fff"


QUANTITIES = {
    "serving": Quantity("Serving gain", "Serving gain", "dBi", "Viridis"),
    "margin": Quantity("Margin to the isoflux target", "Margin", "dB", _MARGIN_SCALE, line_colour="#39424e"),
    "beam": Quantity("Gain of one beam", "Beam gain", "dBi", "Viridis", True),
    "interference": Quantity("Interference into one beam", "Leak β²", "relative dB", _LEAK_SCALE, True),
}


def values_db(study: Study, design: str, projection: str) -> NDArray[np.float32]:
    scenario, quantity = study.scenario, study.view.quantity
    beam = study.beam(design) if QUANTITIES[quantity].is_of_one_beam else None
    gain_dbi = gain_map_dbi(scenario, design, projection, beam).values_db
    if quantity == "margin":
        return gain_dbi - target_map_dbi(scenario, projection)
    if quantity == "interference":
        return gain_dbi - gain_map_dbi(scenario, design, projection, None).values_db
    return gain_dbi


def _gain_span_dbi(study: Study, depth_db: float | None) -> tuple[float, float]:
    """From nothing that the four sliders change, so that the scale holds still while they move."""
    scenario = study.scenario
    low, high = sorted((scenario.nadir_gain_dbi, scenario.edge_gain_dbi))
    peaks = [high + 5]
    for design in scenario.designs:
        if design != "tapered":
            peaks.append(float(np.nanmax(gain_map_dbi(scenario, design, "deg", None).values_db)))
            low = min(low, peaks[-1] + 3)
        elif scenario.ring_gain == "aperture":
            peaks.append(20 * math.log10(math.pi * useful_apertures_wavelengths(scenario)[1]) - 2)
    top = math.ceil(max(peaks))
    return (top - depth_db if depth_db else math.floor(low - 5)), top


def span_db(study: Study) -> tuple[float, float]:
    fixed = {"margin": (-8, 8), "interference": (-30, 10)}
    return fixed.get(study.view.quantity) or _gain_span_dbi(study, 45 if study.view.quantity == "beam" else None)


def colour_axis(title: str, colours: object, span: tuple[float, float], look: Look) -> Json:
    bar = {"thickness": look.px(11), "outlinewidth": 0, "len": 0.86, "x": 1.01, "xpad": 4, "y": 0.5}
    bar_title = {"text": title, "side": "right", "font": {"size": look.font_px}}
    if look.is_narrow:
        bar |= {"len": 0.4}
    return {"colorscale": colours, "cmin": span[0], "cmax": span[1], "colorbar": bar | {"title": bar_title}}

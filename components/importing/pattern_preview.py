"""An imported pattern as it was understood: a map in the file's own frame, and two cuts through the peak."""

import numpy as np

from engine import Scenario
from engine.antennas.imported import IMPORTED
from engine.earth import unit_directions
from engine.patterns.measuring import PLANES_DEG, Beam, cut_db
from engine.patterns.store import Pattern

from ..kit.figures.quantities import colour_axis
from ..kit.figures.style import INK, PENS, Json, Look, axis, curve, layout, level, packed, points, round_up
from ..kit.state.columns import Column, pen_of

_IMPORTED = Column(IMPORTED.name, IMPORTED.label, pen_of(IMPORTED.name), Scenario())  # for its pen
_MAP_POINTS = 121  # a side
_DEPTH_DB = 40
_WIDTHS_SHOWN = 2.5  # on each side of the peak


def _reach_deg(beam: Beam) -> float:
    return _WIDTHS_SHOWN * max(width or 360 for width in beam.widths_deg)


def _span_db(beam: Beam) -> tuple[float, float]:
    return beam.peak.level_db - _DEPTH_DB, beam.peak.level_db


def preview_map(pattern: Pattern, beams: list[Beam], unit: str) -> Json:
    """Draws the highest gain of any beam as a map.

    The distance from the centre is θ, so the back of the sphere shows too.
    """
    look, highest = Look(), max(beams, key=lambda beam: beam.peak.level_db)
    edge = min(round_up(max(beam.peak.theta_deg + _reach_deg(beam) for beam in beams)), 180)
    along = np.linspace(-edge, edge, _MAP_POINTS)
    places = (along + 1j * along[:, None]).ravel()
    directions = unit_directions(np.radians(np.abs(places)), np.angle(places))
    gain_db = np.max([grid.gain_db_at(directions) for grid in pattern.grids], axis=0)
    heatmap = {
        "type": "heatmap",
        "z": packed(np.where(np.abs(places) > 180, np.nan, gain_db).reshape(_MAP_POINTS, -1)),
        **{"x0": -edge, "y0": -edge, "dx": along[1] - along[0], "dy": along[1] - along[0]},
        "zsmooth": "fast",
        "coloraxis": "coloraxis",
        "hoverongaps": False,
        "hovertemplate": f"%{{z:.1f}} {unit}<br>x %{{x:.3g}}°, y %{{y:.3g}}°<extra></extra>",
    }
    peaks = np.array([beam.peak.theta_deg * np.exp(1j * np.radians(beam.peak.phi_deg)) for beam in beams])
    cross = {"symbol": "cross-thin", "size": 8, "line": {"color": INK, "width": 1.5}}
    marks = points(_IMPORTED, peaks.real.tolist(), peaks.imag.tolist(), look, marker=cross, hoverinfo="skip")
    square: Json = {"range": [-edge, edge], "constrain": "domain", "showgrid": False, "nticks": 7, "tickangle": 0}
    settings = layout(
        look,
        (48, 60, 8, 40),
        xaxis=axis("Off axis, x (°)", look, **square),
        yaxis=axis("Off axis, y (°)", look, scaleanchor="x", **square),
        coloraxis=colour_axis(f"Gain ({unit})", "Viridis", _span_db(highest), look),
        uirevision=edge,
    )
    return {"data": [heatmap, marks], "layout": settings}


def preview_cuts(pattern: Pattern, beams: list[Beam], unit: str) -> Json:
    """Draws two cuts through the peak of the highest beam, with the half-power level dotted."""
    grid, beam = max(zip(pattern.grids, beams, strict=True), key=lambda pair: pair[1].peak.level_db)
    look, reach = Look(), min(round_up(_reach_deg(beam)), 180)
    offsets_deg, (low, high) = np.linspace(-reach, reach, 301), _span_db(beam)
    hover = f"%{{y:.1f}} {unit} at %{{x:.3g}}°"
    data = [
        curve(_IMPORTED, offsets_deg, cut_db(grid, beam.peak, plane_deg, offsets_deg), hover, look)
        | {"name": f"Along {name}", "legendgroup": name, "line": line}
        for plane_deg, name, line in zip(
            PLANES_DEG,
            "xy",
            ({"color": PENS[_IMPORTED.pen].colour, "width": 2.2}, {"color": INK, "width": 1.5, "dash": "dash"}),
            strict=True,
        )
    ]
    settings = layout(
        look,
        (48, 10, 26, 40),
        xaxis=axis("Angle from the peak (°)", look, (-reach, reach)),
        yaxis=axis(f"Gain ({unit})", look, (low, high + 2)),
        shapes=[level(high - 3)],
        uirevision=f"{reach} {high}",
    )
    return {"data": data, "layout": settings}

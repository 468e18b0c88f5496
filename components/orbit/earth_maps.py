"""Maps of the Earth: the constellation's footprints, and one satellite's beams on the ground.

Both are drawn on plain axes, so they need no network and take a click anywhere. The world is in longitude and latitude.
The satellite's own map is azimuthal equidistant about its nadir, which has no seam at 180° or at a pole.
"""

from collections.abc import Sequence

import numpy as np

from engine import Scenario, earth
from engine.arrays import FloatArray
from engine.orbit.constellation import footprint_rad
from engine.orbit.contours import LEVELS_DB
from engine.orbit.ground import (
    coordinates_deg,
    flattened_km,
    frame_over,
    landing_points,
    points_at,
    unflattened,
)

from ..kit.figures.coasts import coasts_deg
from ..kit.figures.lines import BREAK, joined, lines
from ..kit.figures.style import INK, PENS, Json, Look, Slot, axis, flat_bands, layout, packed, swatch
from ..kit.state.study import Study
from ..kit.text import words
from .figures import GAP_COLOUR
from .state import InOrbit
from .tables import GroundMap

MOST_OUTLINED = 700  # footprints; more would be a mesh that hides the shading
_MOST_OVERLAPPING = 40  # beams whose contours may cross and still be read
_COAST, _GRATICULE, _SERVED = "#6d6253", "#dfe3e9", "#ffe9a8"
_COUNT_COLOURS = (GAP_COLOUR, "#f3f7fc", "#d9e6f5", "#bcd2ec", "#e4e6e9")  # none, one, two, more; none but not served
_MARGIN = 1.3  # the satellite's map, over its footprint
_WORLD, _LOCAL = "world", "local"  # the `meta` of the layers that take a click


def _on_world(points: FloatArray) -> FloatArray:
    """Returns the longitudes and latitudes of a line, which runs off one edge of the map and in at the other."""
    latitudes_deg, longitudes_deg = coordinates_deg(points)
    line, parts, start = np.column_stack([longitudes_deg, latitudes_deg]), [], 0
    for after in (1 + np.flatnonzero(np.abs(np.diff(longitudes_deg)) > 180)).tolist():
        turn = np.array([360 * np.sign(longitudes_deg[after - 1]), 0])
        parts += [line[start:after], line[[after]] + turn, BREAK, line[[after - 1]] - turn]
        start = after
    return np.concatenate([*parts, line[start:]])


def _footprint(scenario: Scenario, frame: FloatArray, count: int) -> FloatArray:
    return np.asarray(earth.unit_directions(footprint_rad(scenario), np.linspace(0, 2 * np.pi, count)) @ frame)


def covering_counts(scenario: Scenario, nadirs: FloatArray) -> np.ndarray:
    """Returns (180, 360): how many footprints hold the middle of each square degree, from 90° S and 180° W."""
    latitudes_deg, reach_deg = np.arange(-89.5, 90), np.degrees(footprint_rad(scenario))
    counts, nadirs_deg = np.empty((180, 360), dtype=np.intp), coordinates_deg(nadirs)[0]
    for row, latitude_deg in enumerate(latitudes_deg):
        near = nadirs[np.abs(nadirs_deg - latitude_deg) <= reach_deg]
        cosines = points_at(latitude_deg, np.arange(-179.5, 180)) @ near.T
        counts[row] = np.sum(cosines >= np.cos(footprint_rad(scenario)), axis=1)
    return counts


def _stepped(colours: Sequence[str]) -> Json:
    """Returns the settings of a heat map whose whole values 0, 1, ... have these colours."""
    scale = flat_bands(colours)
    return {"type": "heatmap", "colorscale": scale, "zmin": -0.5, "zmax": len(colours) - 0.5, "showscale": False}


def world_traces(found: GroundMap, look: Look) -> list[Json]:
    """Returns the world, shaded by the number of satellites that cover it, with the chosen satellite marked."""
    scenario, frames, colour = found.column.scenario, found.passing.frames, PENS[found.column.pen].colour
    classes = np.minimum(covering_counts(scenario, frames[:, 2]), 3)
    classes[(classes == 0) & (np.abs(np.arange(-89.5, 90)) > scenario.served_latitude_deg)[:, None]] = 4
    shading = _stepped(_COUNT_COLOURS) | {"z": packed(classes, "u1"), "x0": -179.5, "dx": 1, "y0": -89.5, "dy": 1}
    shading |= {"meta": _WORLD, "hovertemplate": "Put the satellite over %{y:.0f}°, %{x:.0f}°<extra></extra>"}
    # Near a pole, a footprint's outline sweeps through many longitudes, and needs more points.
    counts = np.where(np.abs(frames[:, 2, 2]) > np.cos(1.7 * footprint_rad(scenario)), 181, 37)
    outlined = zip(frames, counts, strict=True) if len(frames) <= MOST_OUTLINED else ()
    outlines = joined(_on_world(_footprint(scenario, frame, count)) for frame, count in outlined)
    keys = [
        swatch(name, each) for name, each in zip(("1 satellite", "2", "3 or more"), _COUNT_COLOURS[1:], strict=False)
    ]
    return [
        shading,
        lines("Footprints", outlines, "rgba(76,134,209,0.4)", 0.6),
        lines("Coasts", coasts_deg(0.4), _COAST, 0.8),
        lines("This satellite", _on_world(_footprint(scenario, frames[0], 361)), colour, look.px(2.4)),
        *([swatch("Coverage gap", GAP_COLOUR)] if (classes == 0).any() else []),
        *keys,
        *([swatch("No users", _COUNT_COLOURS[4])] if (classes == 4).any() else []),
    ]


def shown_level_db(beams: int) -> int:
    """Returns the one level at which every beam is drawn: about where neighbours meet, or inside that if many."""
    return LEVELS_DB[0] if beams > _MOST_OVERLAPPING else LEVELS_DB[1]


def _near(frame: FloatArray, degrees: FloatArray, reach_km: float) -> FloatArray:
    """Returns lines of (longitude, latitude) on the satellite's map, without the parts that lie far off it."""
    flat_km = flattened_km(frame, points_at(degrees[:, 1], degrees[:, 0]))
    is_near = np.hypot(*flat_km.T) < min(1.5 * reach_km + 600, 17_000)
    flat_km[~is_near] = np.nan
    return np.asarray(flat_km[is_near | np.roll(is_near, 1)])


def _graticule_deg(step_deg: float) -> FloatArray:
    fine = np.linspace(-1, 1, 181)
    parallels = [np.column_stack([180 * fine, np.full(181, at)]) for at in np.arange(step_deg - 90, 90, step_deg)]
    meridians = [np.column_stack([np.full(181, at), 90 * fine]) for at in np.arange(-180, 180, step_deg)]
    return joined(parallels + meridians)


def local_traces(found: GroundMap, look: Look) -> list[Json]:
    """Returns the satellite's own map, with north up: the ground that it serves, and its beams' contours."""
    column, passing, served, contours, beam = found
    scenario, colour = column.scenario, PENS[column.pen].colour
    map_frame, reach_km = (
        frame_over(passing.latitude_deg, passing.longitude_deg),
        _MARGIN * scenario.footprint_radius_km,
    )

    def flat(directions: FloatArray) -> FloatArray:
        return flattened_km(map_frame, landing_points(passing.frames[0], directions, scenario.altitude_km))

    level_db = shown_level_db(len(contours.peaks_dbi))
    rings = {
        (each.beam, each.level_db): [flat(ring) for polygon in each.polygons for ring in polygon]
        for each in contours.each()
        if each.beam == beam or each.level_db == level_db
    }
    every = joined(ring for (_, level), some in rings.items() if level == level_db for ring in some)
    own = joined(ring for (number, _), some in rings.items() if number == beam for ring in some)
    start_km, step_km = served.steps_km[0], served.steps_km[1] - served.steps_km[0]
    ground = _stepped(["#fff", _SERVED]) | {"z": packed(served.is_served, "u1"), "zsmooth": "fast", "meta": _LOCAL}
    ground |= {"x0": start_km, "dx": step_km, "y0": start_km, "dy": step_km}
    ground |= {"hovertemplate": "%{x:,.0f} km east, %{y:,.0f} km north<extra></extra>"}
    footprint = flattened_km(map_frame, _footprint(scenario, passing.frames[0], 181))
    arrow = {"symbol": "arrow", "angle": passing.heading_deg, "size": look.px(13), "color": INK}
    nadir = {"type": "scatter", "mode": "markers", "name": "Heading", "x": [0], "y": [0], "marker": arrow}
    levels = f"{words.number(LEVELS_DB[0], 0)} to {words.number(LEVELS_DB[-1], 0)} dB"
    return [
        ground,
        lines("Graticule", _near(map_frame, _graticule_deg(10), reach_km), _GRATICULE, 0.7),
        lines("Coasts", _near(map_frame, coasts_deg(), reach_km), _COAST, 0.8),
        lines("Footprint", footprint, INK, look.px(1.3), line={"color": INK, "width": look.px(1.3), "dash": "dash"}),
        swatch("Served", _SERVED),
        lines(f"Beams at {words.number(level_db, 0)} dB", every, colour, look.px(1.2), showlegend=True),
        lines(f"Beam {beam}, {levels}", own, "#b3261e" if column.pen != "kept4" else INK, look.px(1), showlegend=True),
        nadir | {"hoverinfo": "skip", "showlegend": False},
    ]


def world_axes(slot: Slot, look: Look) -> Json:
    plain: Json = {"showgrid": False, "constrain": "domain", "mirror": True, "ticksuffix": "°"}
    return slot.axes(
        axis("Longitude", look, range=[-180, 180], dtick=60, **plain),
        axis("Latitude", look, range=[-90, 90], dtick=30, scaleanchor=slot.x, **plain),
    )


def local_axes(slot: Slot, look: Look, scenario: Scenario) -> Json:
    """Returns the axes of the satellite's map. Beside the world's map, its labels are on the far side."""
    span = [-_MARGIN * scenario.footprint_radius_km, _MARGIN * scenario.footprint_radius_km]
    plain: Json = {"showgrid": False, "constrain": "domain", "mirror": True, "tickformat": ",", "nticks": 6}
    return slot.axes(
        axis("East (km)", look, range=span, **plain),
        axis("North (km)", look, range=span, scaleanchor=slot.x, side="left" if look.is_narrow else "right", **plain),
    )


def earth_maps(found: GroundMap, look: Look) -> Json:
    """Returns the world's map and the satellite's, side by side."""
    if look.is_narrow:
        world, local = Slot("", (0, 1), (0.68, 1)), Slot("2", (0, 1), (0, 0.58))
    else:
        world, local = Slot("", (0, 0.61), (0, 1)), Slot("2", (0.645, 1), (0, 1))
    data = [*world.holding(world_traces(found, look)), *local.holding(local_traces(found, look))]
    axes = world_axes(world, look) | local_axes(local, look, found.column.scenario)
    return {"data": data, "layout": layout(look, (56, 12 if look.is_narrow else 66, 6, 42), **axes)}


def clicked_place(study: Study, trace: Json, point: Json) -> Json | None:
    """Returns the edits that put the satellite over a point that was clicked on either map."""
    if trace.get("meta") == _WORLD:
        return {"latitude_deg": round(point["y"]), "longitude_deg": round(point["x"])}
    if trace.get("meta") != _LOCAL:
        return None
    passing = InOrbit(study).passing
    place = unflattened(frame_over(passing.latitude_deg, passing.longitude_deg), point["x"], point["y"])
    latitude_deg, longitude_deg = (round(float(each), 1) for each in coordinates_deg(place))
    return {"latitude_deg": latitude_deg, "longitude_deg": longitude_deg}

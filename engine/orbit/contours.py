"""Each beam's gain contours: as the satellite sees them, and on the Earth as GeoJSON."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import antimeridian
import numpy as np
import shapely
from contourpy import FillType, contour_generator

from .. import earth
from ..antennas.base import CHUNK_GAINS, Antenna, chunks
from ..antennas.designs import antenna_of, pattern_fields
from ..arrays import FloatArray, IntArray, to_db
from ..cache import stage
from ..inputs.fields import Fields, Number
from ..inputs.operating import prepared_line_up
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from .constellation import constellation_of
from .ground import coordinates_deg, frame_over, landing_points
from .serving import antenna_directions

LEVELS_DB = (-2, -4, -6, -8, -10)  # below each beam's own peak
_MARGIN_DB = 5  # under the lowest level: what a coarse grid may miss of a lobe's top
_COARSE_SIDES, _FINE_SIDES = (41, 301), (61, 241)
_MOST_LONGITUDE_STEP_DEG = 2
_GRID_DEG = 1e-5  # about a metre: coordinates are rounded to this


class Position(Fields):
    """Where a satellite is, and which way it flies."""

    latitude_deg: Annotated[float, Number(label="Latitude", unit="°", low=-90, high=90, help="North is positive.")]
    longitude_deg: Annotated[float, Number(label="Longitude", unit="°", low=-180, high=360, help="East is positive.")]
    heading_deg: Annotated[float, Number(label="Heading", unit="°", low=-360, high=360)] = 0.0


class Contour(NamedTuple):
    """The part of the visible Earth in which a beam's gain is at least `level_db` from its peak."""

    beam: int
    level_db: int
    polygons: list[list[FloatArray]]  # each is an outline and then its holes, as closed rings of directions (n, 3)


@dataclass(frozen=True)
class Contours:
    """All of a design's contours, flat enough for the shared cache."""

    peaks_dbi: FloatArray
    directions: FloatArray  # (point, 3), ring after ring
    rings: IntArray  # (ring, 4): its beam, its level, whether it is a hole, and where its points end

    def each(self) -> Iterator[Contour]:
        """Yields the contours by beam, and then from the highest level down."""
        found: dict[tuple[int, int], list[list[FloatArray]]] = {}
        start = 0
        for beam, level_db, is_hole, end in self.rings.tolist():
            polygons = found.setdefault((beam, level_db), [])
            if not is_hole:
                polygons.append([])
            polygons[-1].append(self.directions[start:end])
            start = end
        yield from (Contour(beam, level_db, polygons) for (beam, level_db), polygons in found.items())


def _directions(x_rad: FloatArray, y_rad: FloatArray) -> FloatArray:
    """Returns the directions of points in the plane whose radius is the angle off nadir."""
    return earth.unit_directions(np.hypot(x_rad, y_rad), np.arctan2(y_rad, x_rad))


def _axis_rad(low_rad: float, high_rad: float, step_rad: float, sides: tuple[int, int]) -> FloatArray:
    return np.linspace(low_rad, high_rad, int(np.clip((high_rad - low_rad) / step_rad, *sides)))


def _lobe_boxes(scenario: Scenario, antenna: Antenna, reach_rad: float) -> FloatArray:
    """Returns (beam, 2, 2): the lowest and highest x and y round all of each beam that may reach the lowest level."""
    axis_rad = _axis_rad(-reach_rad, reach_rad, 0.3 / antenna.size_wavelengths, _COARSE_SIDES)
    grid = np.stack(np.meshgrid(axis_rad, axis_rad), axis=-1).reshape(-1, 2)
    grid = grid[np.hypot(*grid.T) <= reach_rad]
    directions = antenna_directions(scenario, _directions(*grid.T))
    parts = chunks(len(grid), CHUNK_GAINS // antenna.beam_count)
    gains_db = np.concatenate([to_db(antenna.gains(directions[part])).astype(np.float32) for part in parts], axis=1)
    lobes = [grid[each >= each.max() + LEVELS_DB[-1] - _MARGIN_DB] for each in gains_db]
    step_rad = axis_rad[1] - axis_rad[0]
    return np.array([[lobe.min(axis=0) - 1.5 * step_rad, lobe.max(axis=0) + 1.5 * step_rad] for lobe in lobes])


def _fields(design: str, *_: object) -> tuple[str, ...]:
    return (*pattern_fields(design), "pointing_error_deg")


@stage(_fields, Slow("Tracing the beams' contours", pool="analysis"))
def contours_of(scenario: Scenario, design: str) -> Contours:
    """Returns a design's contours in the satellite's own axes, cut off at the horizon."""
    antenna, limb_rad = antenna_of(scenario, design), math.radians(earth.limb_angle_deg(scenario.altitude_km))
    visible = shapely.Point(0, 0).buffer(limb_rad * (1 - 1e-6), quad_segs=180)
    peaks_dbi, points, rings, count = [], [np.empty((0, 2))], [], 0
    for beam, (low, high) in enumerate(_lobe_boxes(scenario, antenna, min(1.3 * limb_rad, 1.55))):
        progress.report(beam / antenna.beam_count)
        x_rad, y_rad = (_axis_rad(low[k], high[k], 0.05 / antenna.size_wavelengths, _FINE_SIDES) for k in (0, 1))
        directions = antenna_directions(scenario, _directions(*np.meshgrid(x_rad, y_rad)).reshape(-1, 3))
        gains_db = to_db(antenna.gain_of(np.full(len(directions), beam), directions)).reshape(len(y_rad), -1)
        peaks_dbi.append(gains_db.max())
        tracer = contour_generator(x_rad, y_rad, gains_db - gains_db.max(), fill_type=FillType.OuterOffset)
        for level_db in LEVELS_DB:
            for polygon in _polygons_above(tracer.filled(level_db, 1), visible):
                for index, ring in enumerate(shapely.get_rings(polygon)):
                    points.append(shapely.get_coordinates(ring))
                    count += len(points[-1])
                    rings.append((beam, level_db, index > 0, count))
    directions = _directions(*np.concatenate(points).T)
    return Contours(np.array(peaks_dbi), directions, np.array(rings, dtype=np.intp).reshape(-1, 4))


def _polygons_in(geometry: Any) -> list[Any]:
    """Returns the polygons of a geometry, without the lines and points that cutting can leave."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]


def _polygons_above(filled: Any, visible: Any) -> Iterator[Any]:
    for points, offsets in zip(*filled, strict=True):
        outline, *holes = np.split(points, offsets[1:-1])
        yield from _polygons_in(shapely.make_valid(shapely.Polygon(outline, holes)).intersection(visible))


def _ring_on_earth(frame: FloatArray, ring: FloatArray, altitude_km: float) -> Any:
    """Returns the inside of a ring of directions, in longitude and latitude, cut at 180° and closed over a pole."""
    # Seen from above, the antenna's +y is to the right of its +x, so a ring must turn clockwise in those axes.
    points = landing_points(frame, ring[::-1] if shapely.LinearRing(ring[:, :2]).is_ccw else ring, altitude_km)
    for _ in range(20):  # GeoJSON joins points by straight lines, which near a pole must be short in longitude
        latitudes_deg, longitudes_deg = coordinates_deg(points)
        long = np.flatnonzero(np.abs((np.diff(longitudes_deg) + 180) % 360 - 180) > _MOST_LONGITUDE_STEP_DEG)
        if not len(long):
            break
        middles = points[long] + points[long + 1]
        points = np.insert(points, long + 1, middles / np.linalg.norm(middles, axis=1, keepdims=True), axis=0)
    polygon = shapely.Polygon(np.column_stack([longitudes_deg, latitudes_deg]))
    return shapely.make_valid(antimeridian.fix_polygon(polygon, fix_winding=False, great_circle=False))


def _geometry(frame: FloatArray, contour: Contour, altitude_km: float) -> dict[str, Any] | None:
    parts = []
    for outline, *holes in contour.polygons:
        area = _ring_on_earth(frame, outline, altitude_km)
        for hole in holes:
            area = area.difference(_ring_on_earth(frame, hole, altitude_km))
        parts += _polygons_in(area)
    # A union leaves a single part as it is. Snapping also merges vertices that round alike, which S2 would reject.
    area = shapely.set_precision(shapely.union_all(parts, grid_size=_GRID_DEG), _GRID_DEG)
    polygons = [
        [shapely.get_coordinates(ring).round(5).tolist() for ring in shapely.get_rings(shapely.orient_polygons(each))]
        for each in _polygons_in(area)
    ]
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons} if polygons else None


def contour_features(scenario: Scenario, design: str, at: Position) -> dict[str, Any]:
    """Returns the contours of a design as a GeoJSON feature collection, in the scenario as it is."""
    frame, contours, features = frame_over(**dict(at)), contours_of(scenario, design), []
    for contour in contours.each():
        progress.report(contour.beam / len(contours.peaks_dbi))
        if geometry := _geometry(frame, contour, scenario.altitude_km):
            gain_dbi = round(float(contours.peaks_dbi[contour.beam]) + contour.level_db, 2)
            properties = {"beam": contour.beam, "level_db": contour.level_db, "gain_dbi": gain_dbi}
            features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    satellite = dict(at) | {"altitude_km": scenario.altitude_km}
    return {"type": "FeatureCollection", "satellite": satellite, "features": features}


def beam_contours(
    scenario: Scenario, latitude_deg: float, longitude_deg: float, heading_deg: float = 0
) -> dict[str, Any]:
    """Returns the beam contours of the scenario's first design, for a satellite over a place.

    The satellite heads north, unless `heading_deg` turns it clockwise. As in `evaluate_orbit`, the scenario is first
    moved to the real system. With no designs, the first candidate that is not hidden is taken. If the
    constellation never reaches the latitude, the nearest that it does is taken, as the result's `satellite` shows.

    Returns
    -------
    A GeoJSON feature collection (RFC 7946). Each feature is the area, out to the horizon, in which the gain of `beam`
    is within `level_db` of its peak, for the levels −2 to −10 dB.

    Examples
    --------
    >>> features = beam_contours(Scenario(designs="tapered"), 48, 11)["features"]
    >>> len(features), features[1]["properties"]["level_db"]
    (80, -4)
    """
    at = Position.parse({"latitude_deg": latitude_deg, "longitude_deg": longitude_deg, "heading_deg": heading_deg})
    if scenario.satellites:
        at = at.replace(latitude_deg=constellation_of(scenario).nearest_reached_deg(at.latitude_deg))
    scenario = prepared_line_up(scenario)
    if not scenario.designs:
        scenario = scenario.alone(next(each for each in scenario.candidates if not each.hidden))
    return contour_features(scenario, scenario.designs[0], at)

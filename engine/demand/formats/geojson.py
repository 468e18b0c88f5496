"""GeoJSON points and polygons (RFC 7946). A polygon's weight is spread evenly over its area."""

import json
import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from ...arrays import FloatArray
from ...inputs.fields import quoted
from ...inputs.fields.parsers import number_readings
from ...patterns.model import DemandError
from ..places import Demand
from ..sphere import cell_area_km2, wrapped_deg
from .points import (
    FINEST_CELL_DEG,
    NO_WEIGHT,
    REPROJECT,
    Answers,
    Reading,
    at_points,
    check_degrees,
    check_not_negative,
    counted,
    is_no_data,
    joined,
    weight_among,
)

_SAMPLES_ACROSS = 16  # at least, over a polygon, unless it is far smaller than a cell
_MOST_SAMPLES = 10_000_000  # in all the polygons' boxes: ten times the Earth
_MOST_PROPERTIES = 200
_IN_DEGREES = re.compile(r"CRS:*8[34]|EPSG\D+(\d+/)?4\d{3}$", re.IGNORECASE)  # EPSG's 4000s are geographic


def _features(text: str) -> list[dict[str, Any]]:
    try:
        content = json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        raise DemandError(f"its JSON has a syntax error in column {error.colno} ({error.msg})", error.lineno) from None
    except RecursionError:
        raise DemandError("its brackets are nested too deeply") from None
    match content:
        case {"crs": {"properties": {"name": str(name)}}} if not _IN_DEGREES.search(name):
            raise DemandError(f"its coordinates are projected, in {quoted(name)}; {REPROJECT}")
        case {"type": "FeatureCollection", "features": list(features)} if all(type(each) is dict for each in features):
            return features
        case {"type": "Feature"}:
            return [content]
        case {"coordinates": _} | {"geometries": _}:
            return [{"geometry": content}]
    raise DemandError("this JSON is not GeoJSON: it has no features and no geometry")


def _geometry(feature: dict[str, Any], number: int) -> Any:
    if feature.get("geometry") is None:
        return shapely.Point()
    try:
        return shapely.geometry.shape(feature["geometry"])
    except (ShapelyError, ValueError, TypeError, KeyError, AttributeError, IndexError, RecursionError):
        raise DemandError(f"feature {number} has a malformed geometry") from None


def _amount(value: object) -> float:
    """Returns a property's number, which may be written as text, or NaN."""
    readings = number_readings(value)
    return readings[-1 if "," in str(value) else 0] if readings else math.nan


def _weights(features: list[dict[str, Any]], answers: Answers, notes: list[str]) -> tuple[FloatArray, str, list[str]]:
    """Returns each feature's weight, the property that gave it, and all the numeric properties."""
    properties = [each if isinstance(each := feature.get("properties"), dict) else {} for feature in features]
    sample = properties[:: len(properties) // 1000 + 1]
    numeric = dict.fromkeys(name for each in sample for name, value in each.items() if number_readings(value))
    names = [name for name in numeric if name.isprintable() and 0 < len(name) <= 300][:_MOST_PROPERTIES]
    if (weight := weight_among(names, answers, notes)) == NO_WEIGHT:
        return np.ones(len(features)), weight, names
    return np.array([_amount(each.get(weight)) for each in properties]), weight, names


def _step_deg(polygon: Any) -> float:
    """Returns the spacing of a polygon's samples. It divides a cell evenly, so that each sample lies in one cell."""
    west, south, east, north = polygon.bounds
    across_deg = math.sqrt((east - west) * (north - south))
    return FINEST_CELL_DEG / min(math.ceil(FINEST_CELL_DEG * _SAMPLES_ACROSS / across_deg), 4)


def _spread(polygon: Any) -> Demand:
    """Returns samples that fill a polygon, whose people are their areas in km²."""
    west, south, east, north = polygon.bounds
    step_deg = _step_deg(polygon)
    columns_deg, rows_deg = (
        (np.arange(math.floor(low / step_deg), high / step_deg) + 0.5) * step_deg
        for low, high in ((west, east), (south, north))
    )
    shapely.prepare(polygon)
    rows, columns = np.nonzero(shapely.contains_xy(polygon, columns_deg, rows_deg[:, None]))
    latitudes_deg, longitudes_deg = rows_deg[rows], columns_deg[columns]
    if not len(rows):
        longitudes_deg, latitudes_deg = shapely.get_coordinates(polygon.point_on_surface()).T
    areas_km2 = cell_area_km2(latitudes_deg, step_deg) * polygon.area / (len(rows) or 1) / step_deg**2
    return Demand(latitudes_deg, wrapped_deg(longitudes_deg), areas_km2, areas_km2)


def _parts(geometries: Any) -> tuple[Any, Any]:
    """Takes collections apart. Returns the simple geometries, and the index of the one that each came from."""
    parts, owners = geometries, np.arange(len(geometries))
    while np.any(shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT):
        parts, index = shapely.get_parts(parts, return_index=True)
        owners = owners[index]
    is_kept = ~shapely.is_empty(parts)
    return parts[is_kept], owners[is_kept]


def _over_polygons(shapes: Any, weights: FloatArray | None) -> Demand:
    """Spreads each weight over the polygons of its shape. Without weights, each km² counts as one."""
    polygons, owners = _parts(shapely.make_valid(shapes))
    has_area = shapely.area(polygons) > 1e-14
    polygons, owners = polygons[has_area], owners[has_area]
    if not len(polygons):
        raise DemandError("its polygons have no area")
    if sum(polygon.envelope.area / _step_deg(polygon) ** 2 for polygon in polygons) > _MOST_SAMPLES:
        raise DemandError("its polygons overlap or are too many; convert them to a grid")
    parts = [*map(_spread, polygons)]
    samples = joined(parts)
    if weights is not None:
        owner = np.repeat(owners, [len(part.people) for part in parts])
        people = weights[owner] * samples.areas_km2 / np.bincount(owner, samples.areas_km2)[owner]
        samples = replace(samples, people=people)
    return samples.merged(FINEST_CELL_DEG)


def _goes_the_long_way(shapes: Any) -> bool:
    """Tests for a side that spans over 180° of longitude. RFC 7946 takes it literally, but few authors mean that."""
    corners_deg, ring = shapely.get_coordinates(shapely.get_rings(_parts(shapes)[0]), return_index=True)
    spans_deg = np.abs(np.diff(corners_deg[:, 0]))[np.diff(ring) == 0]
    return bool(np.any((spans_deg > 180) & (spans_deg < 360)))


def read_geojson(text: str, answers: Answers) -> Reading:
    features, notes = _features(text), list[str]()
    shapes = np.array([_geometry(feature, number) for number, feature in enumerate(features, 1)], object)
    corners_deg, owners = shapely.get_coordinates(shapes, return_index=True)
    check_degrees(corners_deg[:, 1], corners_deg[:, 0], lambda index: f"feature {owners[index] + 1}")
    weights, weight, options = _weights(features, answers, notes)
    has_weight = ~is_no_data(weights)
    check_not_negative(np.where(has_weight, weights, 0), lambda index: f"feature {index + 1}")
    is_usable = has_weight & ~shapely.is_empty(shapes)
    is_point, is_polygon = (is_usable & (shapely.get_dimensions(shapes) == count) for count in (0, 2))
    if not (is_point | is_polygon).any():
        raise DemandError("it has no points and no polygons; lines cannot be used")
    if left_out := int(np.sum(~is_point & ~is_polygon)):
        notes.append(f"Left out as lines, or for want of a place or a weight: {counted(left_out, 'feature')}.")
    parts, is_by_area = [], weight == NO_WEIGHT and not is_point.any()
    if is_point.any():
        points_deg, owner = shapely.get_coordinates(shapes[is_point], return_index=True)
        parts.append(at_points(points_deg[:, 1], points_deg[:, 0], (weights[is_point] / np.bincount(owner))[owner]))
    if is_polygon.any():
        parts.append(_over_polygons(shapes[is_polygon], None if is_by_area else weights[is_polygon]))
        if _goes_the_long_way(shapes[is_polygon]):
            notes.append("A polygon goes the long way round the Earth. To cross 180°, write −178° as 182°.")
    counts = [
        counted(int(each.sum()), noun) for each, noun in ((is_point, "point"), (is_polygon, "polygon")) if any(each)
    ]
    unweighted = "with one user to each km²" if is_by_area else "of equal weight"
    weighting = unweighted if weight == NO_WEIGHT else f"weighted by {quoted(weight)}"
    return Reading(joined(parts), f"GeoJSON with {' and '.join(counts)}, {weighting}", notes, tuple(options), weight)

"""A design's beam contours for a GIS: GeoJSON (RFC 7946), and KML 2.2."""

import json
import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from engine import Scenario
from engine.orbit.contours import LEVELS_DB, Position, contour_features

from ..kit.state.study import Study
from .sentences import gap_warning
from .state import InOrbit

Collection = dict[str, Any]
_KML_COLOURS = ("ff1e26b3", "ff0053c7", "ff00a5e6", "ff618500", "ffb27200")  # opacity, blue, green and red
_KML_TYPES = {"beam": "int", "level_db": "int", "gain_dbi": "double"}  # without a schema, a GIS reads them as text
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # even if escaped


def labelled(collection: Collection, name: str, scenario: Scenario) -> Collection:
    """Returns the collection with the design's name, and the warning on a gap in the coverage if there is one."""
    warning = gap_warning(scenario)
    return {"type": collection["type"], "name": name, **({"warning": warning} if warning else {})} | collection


def mapped_contours(study: Study) -> Collection:
    """Returns the contours of the design, place and heading on the Orbit tab's map."""
    orbit = InOrbit(study)
    column, passing = orbit.featured, orbit.passing
    at = Position(
        latitude_deg=passing.latitude_deg, longitude_deg=passing.longitude_deg, heading_deg=passing.heading_deg
    )
    return labelled(contour_features(column.scenario, column.design, at), column.name, orbit.scenario)


def as_geojson(collection: Collection) -> bytes:
    return json.dumps(collection, separators=(",", ":"), ensure_ascii=False).encode()


def _child(parent: Element, path: str, text: object = None) -> Element:
    """Adds nested elements such as "Style/LineStyle", and returns the innermost."""
    for name in path.split("/"):
        parent = SubElement(parent, name)
    parent.text = None if text is None else _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", str(text))
    return parent


def _add_placemark(folder: Element, feature: dict[str, Any]) -> None:
    properties, geometry, placemark = feature["properties"], feature["geometry"], _child(folder, "Placemark")
    _child(placemark, "name", f"Beam {properties['beam']}, {properties['level_db']} dB")
    _child(placemark, "styleUrl", f"#level{properties['level_db']}")
    data = SubElement(_child(placemark, "ExtendedData"), "SchemaData", schemaUrl="#contour")
    for name, value in properties.items():
        SubElement(data, "SimpleData", name=name).text = str(value)
    parts = _child(placemark, "MultiGeometry")
    for rings in [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]:
        polygon = _child(parts, "Polygon")
        _child(polygon, "tessellate", 1)
        for index, ring in enumerate(rings):
            boundary = "innerBoundaryIs" if index else "outerBoundaryIs"
            _child(polygon, f"{boundary}/LinearRing/coordinates", " ".join(f"{x:.5f},{y:.5f}" for x, y in ring))


def as_kml(collection: Collection) -> bytes:
    """Returns the same contours as outlines, in a folder for each level, so that a viewer can switch levels off."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _child(root, "Document")
    _child(document, "name", f"Beam contours: {collection['name']}")
    satellite = ", ".join(f"{name} {value:g}" for name, value in collection["satellite"].items())
    _child(document, "description", f"Satellite: {satellite}. {collection.get('warning', '')}".strip())
    for level_db, colour in zip(LEVELS_DB, _KML_COLOURS, strict=True):
        style = SubElement(document, "Style", id=f"level{level_db}")
        _child(style, "LineStyle/color", colour)
        _child(style, "PolyStyle/fill", 0)
    schema = SubElement(document, "Schema", name="contour", id="contour")
    for name, kind in _KML_TYPES.items():
        SubElement(schema, "SimpleField", name=name, type=kind)
    for level_db in LEVELS_DB:
        folder = _child(document, "Folder")
        _child(folder, "name", f"{level_db} dB")
        for feature in collection["features"]:
            if feature["properties"]["level_db"] == level_db:
                _add_placemark(folder, feature)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))

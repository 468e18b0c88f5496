"""The Orbit tab's files against the engine."""

import json
from functools import cache
from xml.etree import ElementTree

import pyogrio.raw
import pytest
import shapely

from components.exports.files import EXPORTS
from components.exports.report import report_html
from components.kit.sheets import as_csv
from components.orbit.contour_files import as_geojson, as_kml, mapped_contours
from components.tabs import SHEETS
from engine import beam_contours
from tests.components.exports.sheets import read, where
from tests.components.orbit_studies import SMALL, expected, study_at
from tests.components.ties import writes

pytestmark = pytest.mark.slow
FIGURES = ("users_per_satellite", "users_per_1000_km2", "worst_place_outage")


@cache
def mapped():
    return mapped_contours(study_at())


@writes("orbit")
def test_the_capacity_by_band(sheet):
    rows = read(sheet, study_at())
    for design, diversity, error_deg, result in (
        ("tapered", "off", 0, expected().designs["tapered"]),
        ("candidate: Wide", "off", 0, expected().candidates["Wide"]),
        ("tapered", "on", 0, expected(diversity="on").designs["tapered"]),
        ("tapered", "off", 1, expected(pointing_error_deg=1).designs["tapered"]),
    ):
        whole, *bands = where(rows, design=design, diversity=diversity, pointing_error_deg=error_deg)
        for name in (*FIGURES, "single_satellite_users"):
            assert whole[name] == pytest.approx(getattr(result, name))
        for name in (*FIGURES, "from_deg", "to_deg", "served_share"):
            assert [row[name] for row in bands] == pytest.approx([getattr(band, name) for band in result.bands])


@writes("coverage")
def test_the_coverage(sheet):
    for row, own in zip(read(sheet, study_at()), expected().to_dict()["coverage"], strict=True):
        assert row == pytest.approx(own | {f"{name}_percent": 100 * own[name] for name in ("single", "double")})


@writes("orbit-waits")
def test_the_waits(sheet):
    for row, own in zip(read(sheet, study_at()), expected().to_dict()["coverage"][:61], strict=True):
        assert row == pytest.approx({name: own[name] for name in row})


@writes("contours")
def test_the_contours_are_the_same_in_all_three_files(sheet):
    study = study_at()
    collection = json.loads(EXPORTS["contours.geojson"](study))
    assert collection["satellite"]["heading_deg"] == pytest.approx(67.16, abs=0.01)  # Clairaut's
    assert (
        collection["features"]
        == beam_contours(study.scenario, -20, 178, collection["satellite"]["heading_deg"])["features"]
    )
    rows, kml = read(sheet, study), ElementTree.fromstring(EXPORTS["contours.kml"](study))
    placemarks = {each.findtext("{*}name"): each for each in kml.iterfind(".//{*}Placemark")}
    assert len(placemarks) == len(collection["features"]) == 35
    for feature in collection["features"]:
        area, (beam, level_db, _) = shapely.geometry.shape(feature["geometry"]), feature["properties"].values()
        places = [(row["longitude_deg"], row["latitude_deg"]) for row in where(rows, beam=beam, level_db=level_db)]
        assert shapely.distance(area.boundary, shapely.points(places)).max() < 1e-3
        texts = (each.text for each in placemarks[f"Beam {beam}, {level_db} dB"].iterfind(".//{*}coordinates"))
        assert [[*map(float, pair.split(","))] for pair in " ".join(texts).split()] == shapely.get_coordinates(
            area
        ).tolist()


@pytest.mark.parametrize(("suffix", "written"), [("geojson", as_geojson), ("kml", as_kml)])
def test_gdal_reads_the_contours_back_with_their_numbers_whatever_the_designs_name(tmp_path, suffix, written):
    collection, path = mapped() | {"name": "<A> & \uffff"}, tmp_path / f"beams.{suffix}"
    path.write_bytes(written(collection))
    found = {}
    for layer, _ in pyogrio.list_layers(path):
        meta, _, shapes, columns = pyogrio.raw.read(path, layer=layer, force_2d=True)
        by_name = dict(zip(meta["fields"], columns, strict=True))
        numbers = [by_name[name] for name in ("beam", "level_db", "gain_dbi")]
        assert [each.dtype.kind for each in numbers] == ["i", "i", "f"]
        found |= dict(zip(zip(*numbers, strict=True), shapely.from_wkb(shapes), strict=True))
    assert len(found) == 35
    for feature in collection["features"]:
        assert found[tuple(feature["properties"].values())].equals(shapely.geometry.shape(feature["geometry"]))


def test_the_gap_travels_with_every_file():
    files = [as_csv(SHEETS[name], study_at()) for name in ("orbit", "coverage", "contours")]
    files += [written(mapped()) for written in (as_geojson, as_kml)]
    assert all(b"Coverage gap: at" in each for each in files)


def test_the_report_has_the_constellation_only_once_the_tab_was_used():
    text = report_html(study_at(SMALL.replace("tab=orbit", "orbit_study=on")), is_short=True)
    assert f"carry up to {expected().designs['tapered'].users_per_satellite:,} users each" in text
    assert all(f'id="orbit-{name}"' in text for name in ("capacity", "maps", "coverage"))
    assert "In the constellation" not in report_html(study_at("?v=4&designs=tapered"), is_short=True)

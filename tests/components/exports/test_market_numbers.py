"""The Market tab's files against the engine."""

import json

import numpy as np
import pytest
import shapely

from components.exports.files import EXPORTS
from components.market.state import InMarket
from engine import InputError
from tests.components.exports.sheets import assert_row, read, where
from tests.components.market_studies import expected, fiji
from tests.components.orbit_studies import study_at
from tests.components.ties import writes

pytestmark = pytest.mark.slow


@writes("market")
def test_the_results(sheet):
    found, (row,) = expected(), where(read(sheet, fiji()), design="tapered")
    result, place = found.designs["tapered"], found.designs["tapered"].limiting_place
    figures = {
        name: getattr(result, name) for name in ("mean_outage", "peak_outage", "covered_share", "sampling_error")
    }
    figures |= {"design": "tapered", "subscribers": result.users // 0.02, "simultaneous_calls": result.users}
    figures |= {"even_traffic_subscribers": found.even_traffic_users("tapered") // 0.02, "limited_near": place.near}
    figures |= {"limiting_latitude_deg": place.latitude_deg, "limiting_longitude_deg": place.longitude_deg}
    assert_row(row, figures | {"busiest_satellite_simultaneous_calls": result.busiest_satellite_users}, rel=1e-6)


@writes("market-places")
def test_the_places_and_their_geojson(sheet):
    found, rows = expected(), read(sheet, fiji())
    people, outages = (np.array([row[name] for row in rows]) for name in ("estimated_people", "outage_percent"))
    assert people.sum() == pytest.approx(found.demand.total)
    assert people @ outages / people.sum() == pytest.approx(100 * found.designs["tapered"].mean_outage, rel=0.01)
    collection = json.loads(EXPORTS["market.geojson"](fiji()))
    assert "Coverage gap" in collection["warning"]
    for row, feature in zip(rows, collection["features"], strict=True):
        cell = shapely.geometry.shape(feature["geometry"])
        assert cell.exterior.is_ccw
        assert cell.area == pytest.approx(0.25)
        assert cell.intersects(shapely.Point(row["longitude_deg"], row["latitude_deg"]))
        assert feature["properties"]["outage_percent"] == pytest.approx(row["outage_percent"], rel=1e-5)


@writes("market-timeline")
def test_the_timeline(sheet):
    rows, line = read(sheet, fiji()), InMarket(fiji()).timeline
    assert [row["time_min"] for row in rows] == line.minutes.tolist()
    assert [row["busiest_satellite_simultaneous_calls"] for row in rows] == pytest.approx(line.busiest_satellite_users)
    assert [row["worst_beam_outage_percent"] is None for row in rows] == (line.busiest_satellite_users == 0).tolist()


@writes("market-outage")
def test_the_curves(sheet):
    rows = where(read(sheet, fiji()), design="candidate: Wide")
    x, y = ([row[name] for row in rows] for name in ("subscribers", "outage_percent"))
    assert np.interp(expected().candidates["Wide"].subscribers, x, y) == pytest.approx(5, rel=0.01)


def test_the_report_leads_with_the_market():
    report = EXPORTS["short-report.html"](fiji()).decode()
    assert all(each in report for each in ("In the market", "subscribers in Fiji", "GeoNames", 'id="market-timeline"'))


def test_without_a_market_its_files_ask_for_one():
    with pytest.raises(InputError, match="Choose a market"):
        EXPORTS["market.csv"](study_at("?v=4&designs=tapered"))


@writes("market-waits")
def test_the_waits(sheet):
    waits_min = [row["mean_wait_min"] for row in read(sheet, fiji())]
    assert min(waits_min) <= expected().wait.mean_min <= max(waits_min)

"""Users' demand files. Each expected value is the one that the test wrote into its file, or a closed form."""

import gzip
import math
import warnings
from pathlib import Path

import numpy as np
import pytest

from engine import InputError, Scenario
from engine.demand import demand_of, import_demand
from engine.patterns.store import DEMAND, store
from tests.demand_files import SITES, box, geojson, geotiff, workbook

GPW = Path(__file__).parents[4] / "shared" / "population" / "gpw_2020_30_min.tif"
ROWS = [["Lat", "Lon", "People"], [25.6, 85.1, 3000], [19.1, -72.9, 1000]]
ASCII_GRID = "ncols 2\nnrows 2\nxllcorner 80\nyllcorner 29\ncellsize 0.5\nNODATA_value -9999\n1 -9999\n0 3.5\n"


@pytest.fixture
def read(tmp_path):
    def demand_and_notes(content, name="sites", answers=None, **fields):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True, action="always") as notes:
            identity = import_demand(tmp_path / name, **answers or {})
        return demand_of(Scenario(demand=identity, **fields)), " ".join(str(note.message) for note in notes)

    return demand_and_notes


def places(demand):
    return sorted(np.array([demand.latitudes_deg, demand.longitudes_deg, demand.people]).T.round(6).tolist())


def zone_km2(width_deg, south_deg, north_deg):
    return 6371**2 * math.radians(width_deg) * (math.sin(math.radians(north_deg)) - math.sin(math.radians(south_deg)))


ORDINARY = {
    "plain": SITES,
    "any order": 'Name,Population 2020,lng,Latitude (°)\n"Patna, Bihar",3000,85.1,25.6\nx,1000,-72.9,19.1',
    "semicolons": "Lat;Lon;Gewicht\r\n25,6;85,1;3.000\r\n19,1;−72,9;1.000,0\r\n".encode("utf-16"),
    "thousands": 'lat,lon,users\n25.6,85.1,"3,000"\n19.1,-72.9,1 000\n',
    "title": "Sites by latitude, longitude\n\nid,lat,lon,weight\n,deg,deg,\n1,25.6,85.1,3000\n2,19.1,-72.9,1000\n",
    "to 360": "# x y weight\n85.1 25.6 3e3\n287.1 19.1 1e3\n",
    "hemispheres": "lat\tlon\tpeople\n25°36′N\t85.1 E\t3000\n19.1°N\t72°54'W\t1000\n",
    "gzip": gzip.compress(SITES.encode()),
    "workbook": workbook(About=[["Our sites"]], Sites=[["Forecast"], [], *ROWS]),
    "geojson": geojson(("Point", [85.1, 25.6, 50], {"id": 7, "pop": 3000}), ("Point", [-72.9, 19.1], {"pop": "1000"})),
}


@pytest.mark.parametrize("kind", ORDINARY)
def test_ordinary_files_just_work(read, kind):
    demand, notes = read(ORDINARY[kind])
    assert (places(demand), notes) == ([[19.1, -72.9, 1000], [25.6, 85.1, 3000]], "")
    assert (demand.name, demand.is_estimate) == ("sites", False)


@pytest.mark.parametrize(
    ("content", "total", "note"),
    [
        ("lat,lon\n25.6,85.1\n19.1,72.9", 2, ""),
        ("25.6,85.1,3\n19.1,72.9,1", 4, "no header"),
        ("X,Y,Z\n85.1,25.6,3\n72.9,19.1,1", 4, "taken from 'Z'"),
        (SITES + "20,80,-9999\n21,80,\n22,80,N/A\nTotal,,4000\n", 4000, "lines 4, 5, 6, 7"),
        ("site,lat,lon,users\n#1,25,85,3\n#2,20,80,1\nTotal,45,165,4", 4, "line 4"),
        ("lat,lon,people\n25,85,1.2M", 1, "does not hold numbers"),
        ('lat,lon,people\n25,85,"1,500"', 1500, "'1,500' is read as 1500"),
        ("lat,lon\n77.2,28.6\n72.9,19.1\n85.1,25.6", 3, "may be swapped"),
        (geotiff([[2, 1]], cell_deg=5), 3, "Each cell of 5° counts as one point"),
        (geotiff([[2, -99999]]), 2, "taken as no data, in 1 "),
        (geojson(("Point", [85, 25], {}), ("LineString", [[0, 0], [1, 1]], {})), 1, "1 feature"),
        (geojson(("Polygon", box(177, -18, -178, -17), {"people": 5})), 5, "long way round"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 30 else "",
)
def test_what_is_guessed_or_left_out_is_said(read, content, total, note):
    demand, notes = read(content)
    assert demand.total == pytest.approx(total)
    assert note in notes and bool(note) == bool(notes)


UTM = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32644"}}
REFUSED = {
    "line 3 has the negative weight -5": "lat,lon,weight\n1,2,3\n4,5,-5",
    "line 2: expected a number under 'weight'; got 'many'": "lat,lon,weight\n1,2,many\n4,5,6\n7,8,9",
    "line 2: it has 5 cells": "lat,lon,weight\n25,6,85,1,3",
    "latitude 106.8 .* seem to be swapped": "lat,lon\n106.8,-6.2",
    "feature 1 .* seem to be swapped": geojson(("Point", [-6.2, 106.8], {})),
    "axes seem to be swapped": geotiff([[1]], west_deg=-6, north_deg=107),
    "projected, in metres": "x,y\n500000,2800000",
    "projected, in 'urn": geojson(("Point", [5, 5], {}), crs=UTM),
    r"projected \(WGS 84 / UTM zone 44N\)": geotiff([[1]], crs="EPSG:32644"),
    "grid seems to be projected": ASCII_GRID.replace("xllcorner 80", "xllcorner 500000"),
    "the cell at 29.75°, 80.75° has the negative weight -2": geotiff([[1, -2]]),
    "43,200 by 21,600 cells, and the limit is 60 million": ASCII_GRID.replace("2\nnrows 2", "43200\nnrows 21600"),
    "3 bands": geotiff(np.ones((3, 1, 1))),
    "grid is damaged or cut short": geotiff(np.arange(900).reshape(30, 30))[:-500],
    "damaged or cut short": workbook(Sites=ROWS)[:-200],
    "no row names a latitude": '<VRTDataset rasterXSize="1" rasterYSize="1"></VRTDataset>',
    "zero or missing": "lat,lon,weight\n1,2,0",
    "syntax error": '{"type": "Point"',
    "feature 1 has a malformed geometry": geojson(("Polygon", [1, 2], {})),
    "is not CSV": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "empty": "",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause_and_stores_nothing(read, cause, data_folder):
    with pytest.raises(InputError, match=f"^sites: .*{cause}"):
        read(REFUSED[cause])
    assert not data_folder.exists()


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (path := tmp_path / "world.tif").open("wb") as stream:
        stream.truncate(501 * 10**6)
    with pytest.raises(InputError, match="up to 500 MB"):
        import_demand(path)


@pytest.mark.parametrize(
    ("content", "answer", "options"),
    [
        ("lat,lon,users 2025,users 2030\n25,85,1,4000", "weight", ["users 2025", "users 2030", "none"]),
        (workbook(Now=ROWS[:2], Notes=[["none"]], Later=ROWS), "sheet", ["Now", "Later"]),
    ],
    ids=["weight", "sheet"],
)
def test_where_several_could_be_meant_it_asks(read, content, answer, options):
    with pytest.raises(InputError) as asked:
        read(content)
    assert (asked.value.answer, asked.value.options) == (answer, options)
    assert read(content, answers={answer: options[1].upper()})[0].total == 4000


@pytest.mark.parametrize(
    "content",
    [ASCII_GRID, ASCII_GRID.upper().replace(".", ","), geotiff([[1, -3.4e38], [np.nan, 3.5]], nodata=-3.4e38)],
    ids=["ascii", "decimal commas", "geotiff"],
)
def test_a_grid_has_its_people_in_the_middles_of_its_cells(read, content):
    demand, notes = read(content)
    assert (places(demand), notes) == ([[29.25, 80.75, 3.5], [29.75, 80.25, 1]], "")
    assert demand.land_km2 == pytest.approx(zone_km2(0.5, 29, 30))


def test_a_fine_grid_is_merged_and_densities_become_people(read):
    demand, _ = read(geotiff(np.full((20, 20), 7), west_deg=179.5, cell_deg=0.05), name="gpw_density.tif")
    assert (len(demand.people), demand.window.east_deg) == (16, pytest.approx(180.375))
    assert demand.total == pytest.approx(7 * zone_km2(1, 29, 30))


def test_a_table_of_cells_has_their_areas_for_the_cap_on_density(read):
    table = "lat,lon,people\n" + "".join(f"{lat},{lon},1e9\n" for lat in range(20, 23) for lon in range(80, 83))
    assert read(table, most_people_per_km2=2)[0].total == pytest.approx(2 * zone_km2(3, 19.5, 22.5))
    assert read("lat,lon,people,land_km2\n20,80,500,10", most_people_per_km2=2)[0].total == 20


def test_a_polygon_spreads_its_weight_by_area(read):
    demand, _ = read(geojson(("Polygon", box(170, 0, 190, 60), {"people": 900})))
    assert demand.total == pytest.approx(900)
    assert demand.shares @ (demand.latitudes_deg < 30) == pytest.approx(0.5 / math.sin(math.radians(60)))
    ring, _ = read(geojson(("MultiPolygon", [box(0, 0, 4, 4) + box(1, 1, 3, 3), box(9, 0, 9.01, 0.01)], None)))
    assert ring.total == pytest.approx(zone_km2(4, 0, 4) - zone_km2(2, 1, 3) + zone_km2(0.01, 0, 0.01), rel=1e-5)


def test_with_a_market_only_the_part_inside_counts(read):
    # Amritsar, Lahore across the border, Mumbai on the shore, and a ship.
    table = "lat,lon,weight\n31.63,74.87,1\n31.55,74.35,10\n18.9,72.8,100\n15,65,1000"
    totals = [read(table, market=market)[0].total for market in ("India", "Asia", "world")]
    assert totals == [101, 111, 1111]
    with pytest.raises(InputError, match="None of the places in sites is in Peru"):
        read(table, market="Peru")


def test_a_deleted_demand_is_missed_even_when_it_is_cached(tmp_path):
    (tmp_path / "sites.csv").write_text(SITES)
    demand_of(scenario := Scenario(demand=import_demand(tmp_path / "sites.csv")))
    store.remove(scenario.demand, DEMAND)
    with pytest.raises(InputError, match="not stored here"):
        demand_of(scenario)


@pytest.mark.slow
@pytest.mark.skipif(not GPW.exists(), reason="needs GPW's grid")
def test_gpw_as_it_is_downloaded():
    """The totals are the publisher's, and those of a separate split of its cells over the countries."""
    identity = import_demand(GPW)
    totals = [demand_of(Scenario(demand=identity, market=market)).total for market in ("", "IN", "ID", "BR")]
    assert totals[0] == pytest.approx(7_757_982_593, abs=1000)
    assert totals[1:] == pytest.approx([1391e6, 272e6, 216e6], rel=0.005)

"""The built-in people, the names of markets, and what a demand can do."""

import csv
import gzip
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import KDTree

from engine import InputError, Scenario, evaluate_market
from engine.demand import Demand, Window, borders_deg, demand_of, import_demand, nearest_town, outline_deg
from engine.demand.sphere import positions_km
from engine.inputs.regions import countries, region_options

CENSUS = Path(__file__).parents[4] / "shared" / "population" / "population.csv.gz"
MOST_POPULOUS_LARGE = "CHN IND USA IDN PAK BRA NGA RUS MEX ETH EGY COD TUR IRN THA FRA ZAF TZA MMR KEN".split()  # noqa: SIM905


def people_of(market, **fields):
    return demand_of(Scenario(market=market, **fields))


@pytest.mark.parametrize(
    ("typed", "market"),
    [
        ("india", ("India",)),
        ("IN, npl; India", ("India", "Nepal")),
        ("India and Nepal", ("India", "Nepal")),
        (["côte d’ivoire", "St. Lucia"], ("Ivory Coast", "Saint Lucia")),
        ("Trinidad & Tobago,the UK", ("Trinidad and Tobago", "United Kingdom")),
        ("NA", ("Namibia",)),
        ("south america", ("South America",)),
        ("Fiji,World", ("world",)),
        ("", ()),
    ],
)
def test_a_market_is_named_as_people_name_it(typed, market):
    assert Scenario(market=typed).market == market


def test_every_option_reads_back_as_itself():
    assert all(Scenario(market=name).market == (name,) for name in region_options())


@pytest.mark.parametrize(
    ("typed", "advice"), [("Indai", "mean India?"), ("Korea", "North Korea or South Korea"), ("zzz", "ISO code")]
)
def test_an_unknown_market_gets_advice(typed, advice):
    with pytest.raises(InputError, match=advice):
        Scenario.parse({"market": typed})


def test_a_market_has_a_name_for_sentences():
    names = [people_of(market).name for market in ("world", "US", "IN,NP,MV", "IN,NP,MV,LK")]
    assert names == ["the world", "the United States", "India, Nepal and the Maldives", "India, Nepal and 2 others"]


# GeoNames' totals of people and of area, which the atlas takes from Natural Earth instead.
@pytest.mark.parametrize(
    ("market", "people", "land_km2"), [("Indonesia", 267.66e6, 1.919e6), ("Philippines", 106.65e6, 0.3e6)]
)
def test_an_archipelago_keeps_its_people_and_its_land(market, people, land_km2):
    demand = people_of(market)
    assert (demand.total, demand.land_km2) == (pytest.approx(people, rel=1e-3), pytest.approx(land_km2, rel=0.04))


def test_the_continents_make_up_the_world_and_europe_ends_at_the_urals():
    continents = {each.continent for each in countries()}
    assert sum(people_of(each).total for each in continents) == people_of("world").total
    assert people_of("Europe").window.east_deg < 60 < people_of("Russia").window.east_deg


def test_the_cap_on_density_leaves_the_land_as_it_is():
    whole, rural = people_of("Egypt"), people_of("Egypt", most_people_per_km2=30)
    assert np.max(rural.people / rural.areas_km2) == pytest.approx(30)
    assert rural.total < whole.total / 5
    assert rural.land_km2 == pytest.approx(whole.land_km2)


def test_indias_zone_and_towns_are_those_of_the_check_values():
    assert people_of("India").zone_deg == pytest.approx((9, 33), abs=0.5)
    assert (nearest_town(25.5, 84.5), nearest_town(0, -140)) == ("Patna", None)
    assert nearest_town(1.4, 103.8, ("Malaysia",)) == "Johor Bahru"


def test_merging_puts_each_cell_at_its_centre_of_people():
    demand = Demand(*np.array([[10.2, 10.6, -0.5], [179.1, 179.9, -179.5], [1, 3, 5], [7, 8, 9]])).merged(1)
    places = np.array([demand.latitudes_deg, demand.longitudes_deg, demand.people, demand.areas_km2])
    assert pytest.approx(np.array([[-0.5, -179.5, 5, 9], [10.5, 179.7, 4, 15]])) == places.T
    longitudes_deg, latitudes_deg, grid = demand.raster(demand.people, 1)
    assert (list(longitudes_deg), latitudes_deg[0], grid[0, 1], grid[-1, 0]) == ([179.5, 180.5], -0.5, 5, 4)


def test_a_map_of_fiji_is_whole_across_180():
    window = people_of("Fiji").window.padded(1)
    longitudes_deg, latitudes_deg = outline_deg(("Fiji",), window).T
    assert 175 < np.nanmin(longitudes_deg) < 178 and 181 < np.nanmax(longitudes_deg) < 184
    assert not np.any((longitudes_deg[1:] == 180) & (np.diff(longitudes_deg) == 0) & (np.diff(latitudes_deg) != 0))


def test_a_border_between_two_countries_is_drawn_once():
    corners_deg = borders_deg(Window(-110, -100, 48, 50))  # the 49th parallel
    assert np.nansum(np.abs(np.diff(corners_deg[:, 0]))) == pytest.approx(10)


@cache
def census():
    """Each country's rows of latitude, longitude, people and land."""
    with gzip.open(CENSUS, "rt") as stream:
        rows = np.array(list(csv.reader(stream))[1:])
    return {country: rows[rows[:, 2] == country][:, [0, 1, 3, 4]].astype(float) for country in MOST_POPULOUS_LARGE}


def fullest_share(latitudes_deg, longitudes_deg, people):
    tree = KDTree(positions_km(latitudes_deg, longitudes_deg))
    pairs = tree.sparse_distance_matrix(tree, 250, output_type="ndarray")
    return np.bincount(pairs["i"], people[pairs["j"]]).max() / people.sum()


@pytest.mark.slow
@pytest.mark.skipif(not CENSUS.exists(), reason="needs GPW's grid, split by country")
@pytest.mark.parametrize(("cap", "stated"), [(None, 14), (50, 7)])
def test_the_stated_error_is_the_one_measured_against_the_census_grid(cap, stated):
    errors = []
    for country in MOST_POPULOUS_LARGE:
        *place, people, land_km2 = census()[country].T
        ours = people_of(country, most_people_per_km2=cap)
        counted = fullest_share(*place, np.minimum(people, cap * land_km2) if cap else people)
        errors.append(fullest_share(ours.latitudes_deg, ours.longitudes_deg, ours.people) / counted - 1)
    assert 100 * np.sqrt(np.mean(np.square(errors))) == pytest.approx(stated, abs=0.55)
    assert "14% RMS" in ours.source


@pytest.mark.exhaustive
@pytest.mark.skipif(not CENSUS.exists(), reason="needs GPW's grid, split by country")
def test_the_stated_error_in_capacity(tmp_path):
    design = Scenario(designs="tapered", rings="5,18", ring_aims_deg="15.03,39.24", aperture_wavelengths=6.16)
    errors = {}
    for country, rows in census().items():
        np.savetxt(path := tmp_path / "census.csv", rows, header="lat lon people land_km2")
        ours, counted = (
            evaluate_market(design.replace(**where)).designs["tapered"].users
            for where in ({"market": country}, {"demand": import_demand(path)})
        )
        errors[country] = 100 * (ours / counted - 1)
    stated = np.sqrt(np.mean(np.square([*errors.values()]))), errors["IND"], errors["COD"]
    assert stated == pytest.approx((10, 11, -30), abs=1.5)

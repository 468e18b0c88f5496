"""The Market tab's charts against the engine."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

from components.kit.slides.plotting import slide_figure
from components.market.slide import market_slide
from components.market.state import InMarket
from components.tabs import CHARTS
from engine.demand import import_demand
from engine.market.timeline import market_timeline
from engine.orbit.ground import points_at
from tests.components.figures.plots import Plot, only, pairs, said_on, values, xy
from tests.components.market_studies import expected, fiji
from tests.components.ties import draws

pytestmark = pytest.mark.slow


def cell_at(heatmap, latitude_deg, longitude_deg, key="z"):
    row, column = (latitude_deg - heatmap["y0"]) / heatmap["dy"], (longitude_deg % 360 - heatmap["x0"]) / heatmap["dx"]
    return values(heatmap[key])[round(row), round(column)]


@draws("market-maps")
def test_the_maps_run_on_across_180_degrees(chart):
    plot, found = Plot.of(chart, fiji()), expected()
    go.Figure(json.loads(json.dumps(plot.figure, allow_nan=False)))
    west, east = plot.layout["xaxis"]["range"]
    assert 170 < west < 180 < east < 190
    people, outage = (only(plot.panel(index).where(type="heatmap")) for index in (0, 1))
    demand, result = found.demand, found.designs["tapered"]
    places = list(zip(demand.latitudes_deg, demand.longitudes_deg, strict=True))
    densities = [cell_at(people, *each, key="customdata") for each in places]
    assert densities == pytest.approx(demand.people / demand.areas_km2, rel=1e-5)
    outages = [cell_at(outage, *each) for each in places]
    assert demand.shares @ outages == pytest.approx(100 * result.mean_outage, rel=0.01)
    ring = pairs(plot.panel(1).named("Limiting place"))[0]
    assert ring == pytest.approx([result.limiting_place.longitude_deg % 360, result.limiting_place.latitude_deg])


def test_the_ring_stays_at_the_headlines_place_under_a_light_load():
    """With 1,000 subscribers the outage is highest on another island, which does not limit the market."""
    place, plot = expected().designs["tapered"].limiting_place, Plot.of("market-maps", fiji("&subscribers=1000"))
    ring = pairs(plot.panel(1).named("Limiting place"))[0]
    assert ring == pytest.approx([place.longitude_deg % 360, place.latitude_deg])


def test_a_moment_marks_the_overloaded_beam_over_the_places_that_it_fails():
    market = InMarket(fiji("&subscribers=900000"))
    line = market.timeline
    worst = np.nanargmax(line.worst_beam_outages)
    study = fiji(f"&subscribers=900000&minute={line.minutes[worst]}")
    seen, plot = InMarket(study).snapshot, Plot.of("market-maps", study).panel(1)
    assert np.nanmax(seen.beam_outages) == pytest.approx(line.worst_beam_outages[worst], rel=1e-3)
    assert seen.satellite_users.max() == pytest.approx(line.busiest_satellite_users[worst], rel=1e-3)
    x, y = xy(plot.named("Satellites"))
    assert points_at(y, x) == pytest.approx(seen.frames[:, 2], abs=1e-5)
    (x, y), demand = xy(plot.named("Worst beam")), market.demand
    assert np.nanmin(x) < demand.shares @ (demand.longitudes_deg % 360) < np.nanmax(x)
    assert np.nanmin(y) < demand.shares @ demand.latitudes_deg < np.nanmax(y)
    assert "is overloaded" in CHARTS["market-maps"].note(study)


def test_a_files_bare_points_are_drawn_one_by_one(tmp_path):
    (tmp_path / "ships.csv").write_text("lat,lon,weight\n-17,179,1\n-18,-179,3\n-10,175,6\n")
    study = fiji(f"&demand={import_demand(tmp_path / 'ships.csv')}")
    study = type(study)(study.document.edited({"market": ""})[0])
    plot = Plot.of("market-maps", study)
    go.Figure(plot.figure)
    shares = only(each for each in plot.panel(0).traces if "customdata" in each)
    assert pairs(shares).tolist() == [[179, -17], [181, -18], [175, -10]]
    assert values(shares["customdata"]) == pytest.approx([10, 30, 60])
    assert InMarket(study).even_subscribers(study.columns[0]) is None  # they have no area


@draws("market-timeline")
def test_the_timeline(chart):
    plot, found = Plot.of(chart, fiji()), expected()
    result = found.designs["tapered"]
    line = market_timeline(found.scenario.alone("tapered"), "tapered", result.users)
    minutes, load = xy(plot.named("Busiest satellite's simultaneous calls"))
    assert (minutes[0], minutes[-1]) == (0, 180)
    assert load.max() == pytest.approx(result.users, rel=1e-4)  # at times one satellite has all of so small a market
    assert np.mean(load > 0) == pytest.approx(result.covered_share, abs=0.2)
    assert xy(plot.named("Worst beam's outage"))[1] == pytest.approx(100 * line.worst_beam_outages, nan_ok=True)


@draws("market-outage")
def test_each_curve_crosses_the_target_at_its_subscribers(chart):
    plot, found = Plot.of(chart, fiji()), expected()
    for name, result in (("Tapered 2.6 λ", found.designs["tapered"]), ("Wide", found.candidates["Wide"])):
        x, y = xy(only(plot.where(name=name, mode="lines")))
        assert np.interp(result.subscribers, x, y) == pytest.approx(5, rel=0.01)


def test_the_slide_has_the_demands_source_and_the_gap():
    said = said_on(slide_figure(market_slide(fiji())))
    assert all(each in said for each in ("subscribers in Fiji", "GeoNames", "Coverage gap", "Traffic per subscriber"))


@draws("market-waits")
def test_the_waits_are_those_at_the_markets_latitudes(chart):
    latitudes_deg, waits_min = xy(Plot.of(chart, fiji()).named("Mean"))
    assert 15 < latitudes_deg.min() < latitudes_deg.max() < 20
    assert waits_min.min() <= expected().wait.mean_min <= waits_min.max()


def test_a_files_small_and_distant_site_is_on_the_map(tmp_path):
    (tmp_path / "sites.csv").write_text("lat,lon,weight\n-17,178,50\n-18,179,49\n-30,178,1\n")
    study = fiji(f"&demand={import_demand(tmp_path / 'sites.csv')}")
    plot = Plot.of("market-maps", type(study)(study.document.edited({"market": ""})[0]))
    assert plot.layout["yaxis"]["range"][0] < -30

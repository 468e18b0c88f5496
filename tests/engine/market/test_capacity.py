import json
from dataclasses import replace

import numpy as np
import pytest

from engine import InputError, Scenario, with_constellation
from engine.antennas.designs import antenna_of
from engine.demand import Demand, demand_of
from engine.market import places, sampling, sightings
from engine.market.capacity import loaded_market
from engine.market.checks import comparisons
from engine.market.evaluation import evaluate_market, market_result, market_state
from engine.market.loading import Loader, market_link
from engine.market.outage import outage_table
from engine.market.sampling import Moments, Resolution, even_moments, full_resolution
from engine.orbit.coverage import latitude_coverage
from tests.market_cases import CENSUS, HEXAGONS, INCLINED, MESSAGES, SMALL, D, census_demand

COARSE = Resolution(moments=233, places=60)


def loaded(scenario, resolution=COARSE):
    return loaded_market(scenario, antenna_of(scenario, "tapered"), resolution)


@pytest.fixture
def use_demand(monkeypatch, cold_cache):
    def use(demand_for):
        for module in (places, sampling):
            monkeypatch.setattr(module, "demand_of", demand_for)

    return use


# From a separate implementation, on the same cells: users, mean outage, peak outage, and the limiting place.
CHECK_VALUES = {
    "India": (D, 14_850, 0.019, 0.24, (25.5, 84.5)),
    "Indonesia": (D.replace(market="Indonesia"), 5_930, 0.020, 0.34, (-6.5, 107.5)),
    "rural Indonesia": (D.replace(market="Indonesia", most_people_per_km2=30), 16_640, 0.015, 0.27, None),
    "world": (D.replace(market="world"), 75_000, 0.008, 0.29, (25, 87)),
    "inclined": (INCLINED, 16_570, 0.015, 0.24, None),
    "diversity": (INCLINED.replace(diversity="on"), 22_590, 0.014, None, None),
    "aimed": (INCLINED.replace(ring_aims_deg="17,35.5"), 19_980, 0.017, 0.30, None),
    "hexagons": (HEXAGONS, 7_850, 0.014, 0.35, None),
    "messages": (MESSAGES, 78.1, None, None, None),
}


@pytest.mark.slow
@pytest.mark.skipif(not CENSUS.exists(), reason="needs a real population grid")
@pytest.mark.parametrize("case", CHECK_VALUES)
def test_check_values(case, use_demand):
    scenario, users, mean, peak, place = CHECK_VALUES[case]
    use_demand(lambda each: census_demand(each).merged(2 if case == "world" else 1))
    market = loaded(scenario, Resolution(233, 6000, 192) if case == "world" else None)
    assert market.users == pytest.approx(users, rel=0.02)
    assert market.covered_share == pytest.approx(0.288 if case == "messages" else 1, abs=0.002)
    assert mean is None or market.mean_outage(market.users) == pytest.approx(mean, abs=0.0015)
    assert peak is None or market.peak_outages(market.users)[0] == pytest.approx(peak, abs=0.03)
    assert place is None or market.limiting_place(market.users) == pytest.approx(place, abs=2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "trials"),
    [
        (
            INCLINED.replace(
                market="Nepal", diversity="on", pointing_error_deg=3, environment="urban", terminal_eirp_dbm=30
            ),
            600,
        ),
        (HEXAGONS.replace(market="Nepal", hexagons=7, aperture_wavelengths=3, terminal_eirp_dbm=30), 700),
        (MESSAGES.replace(market="Nepal"), 2500),
    ],
    ids=["diversity", "reuse", "messages"],
)
def test_a_simulation_of_every_draw_agrees(scenario, trials, monkeypatch):
    monkeypatch.setattr("engine.market.checks._LOADS", (1,))
    for each in comparisons(scenario, "tapered", trials):
        assert each.simulated.margin < 0.35 * each.formula
        # The formula takes the interference as Gaussian, which is worth a few per cent of the outage.
        assert each.formula == pytest.approx(each.simulated.outage, abs=each.simulated.margin + 0.05 * each.formula)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"pce_clear_db": 0, "pce_shadowed_db": 0.3, "ebn0_db": 25, "terminal_eirp_dbm": 40},
        {"shadow_loss_db": 18, "shadow_spread_db": 9},
    ],
)
@pytest.mark.parametrize("users", [1500, 4000])
def test_the_table_gives_the_exact_outage_of_a_load_within_one_per_cent(changes, users):
    scenario, resolution = SMALL.replace(**changes), Resolution(55, 20)
    shares, link = places.places_of(scenario, 20).shares, market_link(scenario)
    loader = Loader(scenario, antenna_of(scenario, "tapered"), resolution.grid_side)
    load, table = loader.load(sightings.even_sightings(scenario, resolution), shares), outage_table(scenario)
    beams = link.poisson_beams(load.mean[load.rows].astype(float), load.variance[load.rows].astype(float))
    bounds = []
    for factor in (0.99, 1.01):
        by_state = beams.outage_by_reception(factor * users, load.receptions[:, None], float(link.shadow_spread_nepers))
        bounds.append(np.mean(load.clear * by_state[0, :, 0] + load.shadowed * by_state[1, :, 0]))
    assert bounds[0] - 1e-4 < table.failing(load, users, table.columns(load)).mean() < bounds[1] + 1e-4


def test_the_capacity_leaves_out_the_worst_twentieth_of_the_users():
    market = loaded(D)
    outages, shares = market.place_outages(market.users), market.places.shares
    assert shares[outages > 0.0501].sum() <= 0.05 < shares[outages > 0.0499].sum()


def test_the_stated_sampling_error_covers_the_scatter_between_other_moments(monkeypatch, cold_cache):
    monkeypatch.setattr(sightings, "_MOST_CACHED", 0)
    markets = []
    for shifts_rad in np.random.default_rng(0).uniform(0, 6, (10, 2, 1)):
        monkeypatch.setattr(
            sightings, "even_moments", lambda *given, by=shifts_rad: Moments(*(even_moments(*given) + by))
        )
        markets.append(loaded(SMALL))
    users, stated = [each.users for each in markets], np.mean([each.sampling_error() for each in markets])
    assert 0.7 < stated / (2 * np.std(users, ddof=1) / np.mean(users)) < 5


def test_parts_change_nothing(monkeypatch, cold_cache):
    scenario = INCLINED.replace(market="Nepal", diversity="on")
    whole = loaded(scenario).users
    monkeypatch.setattr(sightings, "_MOST_CACHED", 0)
    monkeypatch.setattr(sightings, "_SIGHTINGS_AT_ONCE", 5000)
    assert loaded(scenario).users == pytest.approx(whole, rel=1e-5)


def test_a_market_carries_the_same_across_180_degrees(use_demand):
    def users_about(longitude_deg, market):
        longitudes = (longitude_deg + np.arange(-3.0, 4) + 180) % 360 - 180
        use_demand(lambda _: Demand(np.full(7, -17.0), longitudes, np.arange(1.0, 8), np.ones(7)))
        return loaded(INCLINED.replace(market=market), Resolution(987, 10)).users

    assert users_about(180, "Fiji") == pytest.approx(users_about(20, "Zambia"), rel=0.02)


def test_merging_keeps_the_people_and_their_centre():
    demand, merged = demand_of(D), places.places_of(D, 100)
    assert 95 <= len(merged.shares) <= 100
    assert np.bincount(merged.of_demand, demand.shares) == pytest.approx(merged.shares)
    assert merged.shares @ merged.coordinates_deg[0] == pytest.approx(demand.shares @ demand.latitudes_deg, abs=0.02)


@pytest.mark.slow
def test_the_covered_share_is_that_of_the_orbit_at_the_markets_latitudes():
    scenario = MESSAGES.replace(market="Sri Lanka")
    demand, coverage = demand_of(scenario), latitude_coverage(scenario)
    expected = demand.shares @ np.interp(demand.latitudes_deg, coverage.latitudes_deg, coverage.single)
    assert market_result(scenario, "tapered").covered_share == pytest.approx(expected, rel=0.02)


def test_devices_follow_from_their_messages_whatever_the_voice_activity():
    scenario = MESSAGES.replace(market="Sri Lanka")
    result = market_result(scenario, "tapered")
    assert result.subscribers == int(result.users * 86_400 * 300 / (24 * 200))
    assert market_result(scenario.replace(voice_activity=0.1), "tapered") == result


def test_very_many_satellites_in_view_get_fewer_samples():
    scenario = with_constellation(
        D.replace(altitude_km=20_000, coverage_half_angle_deg=13, diversity="on"), "55:5000/50/1"
    )
    moments, most_places, _ = full_resolution(scenario)
    assert most_places > 400
    assert moments * most_places * sampling.satellites_in_view(scenario)[0] < 50e6


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        (with_constellation(SMALL.replace(market="Iceland"), "10:20/2/1"), "No satellite ever rises"),
        (SMALL.replace(terminal_eirp_dbm=5), "Even with no interference"),
    ],
)
@pytest.mark.slow
def test_no_subscribers_come_with_their_cause(scenario, cause):
    result = market_result(scenario, "tapered")
    assert (result.users, result.subscribers) == (0, 0)
    assert cause in result.zero_reason
    json.dumps(vars(replace(result, limiting_place=None)), allow_nan=False)


@pytest.mark.slow
def test_a_higher_load_raises_every_places_outage():
    at_capacity = market_state(SMALL, "tapered")
    assert at_capacity.judged_outage == pytest.approx(0.05, rel=0.005)
    assert np.all(market_state(SMALL, "tapered", 2 * at_capacity.users).place_outages > at_capacity.place_outages)


@pytest.mark.slow
def test_a_candidate_gets_what_the_same_design_does():
    found = evaluate_market(SMALL.keeping("tapered", "Kept").replace(aperture_wavelengths=5)).to_dict()
    assert found["candidates"]["Kept"]["users"] == market_result(SMALL, "tapered").users
    assert found["designs"]["tapered"]["users"] != found["candidates"]["Kept"]["users"]
    assert found["candidates"]["Kept"]["even_traffic_users"] > 0
    json.dumps(found, allow_nan=False)


def test_a_market_must_be_named():
    with pytest.raises(InputError, match="market"):
        evaluate_market(Scenario(designs="tapered"))

"""The search over a market and for a system, against `evaluate_market` and the price's formula."""

import math

import pytest

from engine import InputError, Scenario, evaluate_market, find_design
from engine.design import system
from engine.design.checks import checks
from engine.design.prices import firmness
from engine.design.remedies import remedies
from engine.design.requirements import Requirements
from engine.design.results import Design, DesignSearch, Record
from engine.design.search import read_offer, search
from engine.design.verdict import verdict_on
from engine.inputs.field_lists import PRICE_FIELDS
from engine.jobs import Pending
from tests.engine.design.cases import EQUATORIAL_MARKET, METRES, SMALL_MARKET, SUBSCRIBERS, SYSTEM, over_tolerance


def in_market(scenario):
    return evaluate_market(scenario).designs["tapered"]


@pytest.mark.slow
def test_subscribers_are_served_with_the_reserve_and_no_smaller_antenna_would_do():
    best = find_design(SMALL_MARKET, **SUBSCRIBERS).best
    result = in_market(best.scenario)
    assert (best.judge, best.subscribers, best.limited_near) == (
        "market",
        result.subscribers,
        result.limiting_place.near,
    )
    assert best.worst_place_outage == pytest.approx(result.peak_outage, abs=1e-6)
    assert result.subscribers >= 1.02 * 20_000 and result.peak_outage <= 0.3
    smaller = best.scenario.replace(aperture_wavelengths=0.95 * best.size_wavelengths)
    assert in_market(smaller).subscribers < 1.02 * 20_000


@pytest.mark.slow
def test_the_table_has_the_worst_of_the_typed_apertures_and_a_reserve_can_fail_it():
    scenario = find_design(SMALL_MARKET, **SUBSCRIBERS).scenario
    results = [in_market(each) for each in over_tolerance(scenario, 0.03, 3)]
    lowest = min(each.subscribers for each in results)
    for reserve, is_met in ((0, True), (0.02, False)):
        asked = Requirements(subscribers=round(lowest / 1.01), reserve=reserve)
        capacity, peak, *_ = checks(verdict_on(scenario, asked), asked)
        assert capacity[2:] == (
            results[1].subscribers,
            pytest.approx(lowest, abs=1),
            pytest.approx(0.01, abs=1e-3),
            is_met,
        )
        assert peak.worst == pytest.approx(max(each.peak_outage for each in results), abs=1e-3)


@pytest.mark.slow
def test_a_city_that_no_antenna_can_carry_is_named():
    asked = Requirements(subscribers=50_000_000, max_size_m=0.5, effort="quick", tolerance=0)
    found = search(SMALL_MARKET, asked)
    assert (found.best, found.obstacle, found.fullest_place) == (None, "users", "Kathmandu")
    assert found.nearest.subscribers < found.most_possible < asked.subscribers
    (remedy,) = remedies(SMALL_MARKET, asked, found)
    assert verdict_on(found.nearest.scenario, asked.replace(**remedy)).holds


@pytest.mark.slow
@pytest.mark.parametrize(
    ("market", "subscribers"),
    [(EQUATORIAL_MARKET, 10_000), pytest.param(SMALL_MARKET, 20_000, marks=pytest.mark.exhaustive)],
    ids=["one ring", "Walker deltas"],
)
def test_each_system_serves_the_market_without_a_gap_at_the_price_of_the_formula(market, subscribers):
    found = find_design(market, **SYSTEM | {"subscribers": subscribers})
    assert found.best == found.systems[0] and len(found.systems) >= 2
    assert [each.price for each in found.systems] == sorted(each.price for each in found.systems)
    for each in found.systems:
        scenario, result = each.scenario, in_market(each.scenario)
        assert result.subscribers >= 1.02 * subscribers and result.peak_outage <= 0.3 and not result.has_gap
        area_m2 = math.pi * (scenario.aperture_wavelengths * METRES / 2) ** 2
        assert each.price == pytest.approx(scenario.satellites * (1 + area_m2 + 0.02 * sum(scenario.rings)))
        assert scenario.altitude_km == 1500 and scenario.planes <= 12


@pytest.mark.slow
def test_neither_a_price_nor_adopting_the_answer_starts_a_search(monkeypatch):
    found = find_design(EQUATORIAL_MARKET, **SYSTEM)
    monkeypatch.setattr(system, "CheapestAntenna", None)  # any job that ran would fail, and so leave nothing cached
    assert find_design(found.scenario, **SYSTEM) == found
    for name in PRICE_FIELDS:
        for factor in (0.5, 2):
            priced = EQUATORIAL_MARKET.replace(**{name: factor * getattr(EQUATORIAL_MARKET, name)})
            assert getattr(find_design(priced, **SYSTEM).scenario, name) == getattr(priced, name)


def system_of(satellites, aperture_wavelengths, orbit=SMALL_MARKET):
    scenario = orbit.replace(
        satellites=satellites, planes=1, inclination_deg=30, aperture_wavelengths=aperture_wavelengths
    )
    return Design(scenario, 1, aperture_wavelengths, 0.1, False, judge="market")


def test_firmness_names_the_rivals_and_the_prices_that_change_the_winner():
    """With 16 beams and 1, 0.25 and 3.25 m², they cost 50 × 2.32 = 116, 76 × 1.57 = 119.3 and 30 × 4.57 = 137.1."""
    middle, many, few = (
        system_of(n, 2 * math.sqrt(m2 / math.pi) / METRES) for n, m2 in ((50, 1), (76, 0.25), (30, 3.25))
    )
    near, upsets = firmness([middle, many, few])
    assert near == (many,)
    assert upsets == (
        ("price_per_satellite", 0.5, many),  # 81.3 against 91
        ("price_per_m2", 0.5, few),  # 88.4 against 91
        ("price_per_m2", 2, many),  # 138.3 against 166
        ("price_per_beam", 0.5, many),  # 107.2 against 108
    )


class Jobs:
    """Stands in for the jobs of a system. Each is on its way when it is first asked for, and done at the next poll."""

    def __init__(self):
        self.asked, self.done = [], set()

    def system_at(self, _, orbit, asked, neighbour):
        key = orbit.altitude_km, round(orbit.min_elevation_deg)
        if key not in self.done:
            self.asked.append((*key, neighbour and (neighbour.altitude_km, round(neighbour.min_elevation_deg))))
            raise Pending("", 0.5)
        return Record(DesignSearch(system_of(100 + 3 * abs(key[1] - 20) + key[1], 2, orbit), None).to_plain())

    def poll(self):
        self.done |= {each[:2] for each in self.asked}
        self.asked = []
        with pytest.raises(Pending) as raised:
            search(SMALL_MARKET, Requirements(subscribers=100, system="on", altitudes_km="800, 1200"))
        return self.asked, [each.satellites for each in read_offer(raised.value.best_so_far).systems]


def test_the_walks_are_asked_for_side_by_side_from_their_neighbours_and_fill_in(monkeypatch):
    jobs = Jobs()
    monkeypatch.setattr(system, "_system_at", jobs.system_at)
    assert jobs.poll() == ([(800, 25, None)], [])
    assert jobs.poll() == ([(800, 20, (800, 25)), (1200, 25, (800, 25))], [140])
    assert jobs.poll() == ([(800, 15, (800, 20)), (1200, 20, (1200, 25))], [120, 140, 140])
    # 130 satellites are dearer than 120, which ends that walk.
    assert jobs.poll() == ([(1200, 15, (1200, 20))], [120, 120, 130, 140, 140])


def test_the_leader_meets_new_rivals_before_and_after_its_search_in_depth(monkeypatch):
    challenged = []

    def found(satellites, aperture_wavelengths, orbit):
        return Record(DesignSearch(system_of(satellites, aperture_wavelengths, orbit), None).to_plain())

    def rival_of(_, leader, asked, rank, tried, lower):
        if lower:
            return Record(DesignSearch(None, None).to_plain())
        challenged.append((leader.satellites, leader.aperture_wavelengths, len(tried)))
        return found(leader.satellites - 10 + rank, 2, leader)

    monkeypatch.setattr(system, "_system_at", lambda _, orbit, *more: found(100, 2, orbit))
    monkeypatch.setattr(system, "_rival_of", rival_of)
    monkeypatch.setattr(system, "_system_in_depth", lambda _, leader, *more: found(leader.satellites, 1.9, leader))
    best = search(SMALL_MARKET, Requirements(subscribers=100, system="on", altitudes_km="800")).best
    assert (challenged, best.satellites) == (2 * [(100, 2, 1)] + 2 * [(90, 1.9, 3)], 80)


@pytest.mark.parametrize(("below", "tried_at_deg", "cheapest"), [((110, 2), {20, 15}, 88), ((90, 20), set(), 100)])
def test_a_leader_with_the_fewest_satellites_meets_smaller_rivals_a_step_lower(
    monkeypatch, below, tried_at_deg, cheapest
):
    """Away from 25°, the walks find more satellites, or else fewer with a far dearer antenna."""
    elevations_deg = set()

    def system_at(_, orbit, *more):
        found = (100, 2) if round(orbit.min_elevation_deg) == 25 else below
        return Record(DesignSearch(system_of(*found, orbit), None).to_plain())

    def rival_of(_, leader, asked, rank, tried, lower):
        elevations_deg.update([round(lower.min_elevation_deg)] if lower else [])
        return Record(DesignSearch(lower and system_of(leader.satellites - 6, 2, lower), None).to_plain())

    monkeypatch.setattr(system, "_system_at", system_at)
    monkeypatch.setattr(system, "_rival_of", rival_of)
    monkeypatch.setattr(system, "_system_in_depth", lambda *_: Record(DesignSearch(None, None).to_plain()))
    best = search(SMALL_MARKET, Requirements(subscribers=100, system="on", altitudes_km="800")).best
    assert (elevations_deg, best.satellites) == (tried_at_deg, cheapest)


@pytest.mark.parametrize(
    ("asked", "judge", "orbit", "reserve"),
    [
        ({"users": 100, "orbit": "off"}, "alone", "off", 0),
        ({"users": 100, "orbit": "on"}, "orbit", "on", 0),
        ({"density": 1, "orbit": "off"}, "orbit", "on", 0),  # as released files have it
        ({"subscribers": 100}, "market", "on", 0.02),
        ({"beams": 7, "judge": "market", "reserve": "5%"}, "market", "on", 0.05),
    ],
)
def test_a_question_says_which_model_judges_it(asked, judge, orbit, reserve):
    parsed = Requirements.parse(asked)
    assert (parsed.model.name, parsed.orbit, parsed.reserve_share) == (judge, orbit, reserve)


@pytest.mark.parametrize(
    ("scenario", "asked", "cause"),
    [
        (Scenario(), {"subscribers": 100}, "Choose a market"),
        (SMALL_MARKET, {"users": 100, "judge": "market"}, "Ask a market for subscribers"),
        (SMALL_MARKET, {"subscribers": 100, "judge": "alone"}, "must be market"),
        (SMALL_MARKET, {"beams": 7, "orbit": "maybe"}, "one of on, off"),
        (SMALL_MARKET, {"beams": 7, "system": True}, "needs a number of subscribers"),
        (SMALL_MARKET, SYSTEM | {"altitudes_km": (800, 20)}, "a list like 800,1200,1500"),
        (SMALL_MARKET.replace(cell_shape="hexagons", reuse=3), SYSTEM, "reuse must be 1"),
    ],
)
def test_bad_questions_name_their_cause(scenario, asked, cause):
    with pytest.raises(InputError, match=cause):
        find_design(scenario, **asked)


@pytest.mark.parametrize(("planes", "offered"), [(12, [24]), (150, [200]), (200, [])])
def test_more_planes_are_offered_only_as_far_as_they_may_be_asked_for(planes, offered):
    asked = Requirements(subscribers=100, system="on", most_planes=planes)
    found = remedies(SMALL_MARKET, asked, DesignSearch(None, None, obstacle="constellation"))
    assert [each["most_planes"] for each in found] == offered

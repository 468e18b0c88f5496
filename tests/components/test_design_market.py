"""The Design tab over a market, and its cheapest system, against `evaluate_market`."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from components.design.answer import answer
from components.design.phrases import failures, hidden_weaknesses
from components.design.state import searched, systems_of
from components.design.systems import firmness_words, upsets_by_winner
from components.exports.files import exported
from components.kit.state.question import systems_from
from components.kit.state.study import Study
from engine import Scenario, evaluate_market
from engine.design.requirements import Requirements
from engine.design.verdict import verdict_on
from engine.orbit.coverage import coverage_at
from engine.orbit.zone import market_zone
from tests.components.design_cases import IN_MARKET, adopted, after, buttons, plain, said_in, with_two_systems
from tests.components.orbit_studies import study_at
from tests.market_cases import SMALL


@pytest.mark.slow
def test_an_answer_for_subscribers_keeps_its_reserve():
    card, document = plain(answer(study_at(IN_MARKET))), adopted(IN_MARKET)
    lowest = evaluate_market(document.scenario.alone("tapered")).designs["tapered"].subscribers
    margin = re.search(r"Subscribers ≥ 20,000 \+ 2% reserve [\d,]+ ([\d.]+)%", card)[1]
    assert card.startswith("Best found for 20,000 subscribers in Nepal") and "GeoNames" in card
    assert float(margin) == approx(lowest / 200 - 100, abs=0.06) and lowest >= 20_400
    assert (document.view.tab, document.view.subscribers) == ("market", 20_000)


@pytest.mark.slow
def test_a_market_that_no_antenna_can_carry_is_refused_with_its_city_and_a_remedy():
    card = answer(Study(after(IN_MARKET, {"subscribers_needed": 10**8, "max_size_m": 0.3, "search": "on"})))
    assert re.search(r"No allowed antenna can carry \w+, .* at most [\d,]+ subscribers\.", plain(card))
    assert any(step.get("search") == "on" for step in buttons(card).values())


@pytest.fixture
def asking(monkeypatch):
    return with_two_systems(monkeypatch)


@pytest.mark.slow
@pytest.mark.parametrize("steps", [None, [], [{"tab": "design"}]], ids=["found", "adopted", "back on Design"])
def test_a_systems_slide_has_its_demand_system_margins_map_and_prices(asking, steps):
    best = searched(study_at(asking)).found.best
    document = (
        study_at(asking).document
        if steps is None
        else study_at(after(adopted(asking).address, *steps).address).document
    )
    said, traces = said_in("slide.figure", document), json.loads(exported("slide.figure", Study(document)))["data"]
    facts = "5,000 subscribers in Nepal", "GeoNames", f"{best.satellites} satellites", "≥ 5,000 + 2% reserve"
    assert all(fact in said for fact in (*facts, "The cheapest of", "not priced", "per beam"))
    assert "The target holds for 95% of the subscribers" in said
    (prices,) = (each for each in traces if each.get("name") == "1,500 km")
    assert min(prices["y"]) == approx(best.price, rel=1e-3) and any(each["type"] == "heatmap" for each in traces)


@pytest.mark.slow
def test_a_new_price_ranks_the_same_systems_again(asking):
    """30 × 0.49² m² is more area than 40 × 0.41² m², so the larger constellation wins once satellites are free."""

    def ranked(**prices):
        return [each.satellites for each in systems_of(Study(after(asking, prices)))]

    assert (ranked(price_per_beam=0), ranked(price_per_beam=0, price_per_satellite=0)) == ([30, 40], [40, 30])


@pytest.mark.slow
def test_a_systems_report_states_its_prices(asking):
    said = said_in("short-report.html", after(asking, {"price_per_m2": 2}))
    assert "Price per satellite: 1 (assumed). Price per m² of antenna: 2. Price per beam" in said
    assert "Labels give the beams" in said and "Click" not in said


@pytest.mark.slow
def test_a_dearer_point_is_not_called_the_cheapest_and_a_changed_design_loses_the_chart(asking):
    document = adopted(asking, lambda found: found.systems[-1])
    assert "Chosen by hand" in said_in("slide.figure", document)
    on_design = after(document.address, {"tab": "design"})
    card = answer(Study(on_design))
    assert "Chosen by hand" in plain(card)
    back = after(on_design.address, buttons(card)["Back to all the systems"])
    assert plain(answer(Study(back))).startswith("Cheapest found")
    assert systems_of(Study(after(document.address, {"tab": "design"}, {"price_per_beam": 1})))
    assert not systems_of(Study(after(document.address, {"tab": "design"}, {"sinr_req_db": 3})))


@pytest.mark.slow
def test_a_margin_inside_the_markets_own_sampling_error_is_warned_of():
    design = verdict_on(SMALL, Requirements(subscribers=1, tolerance=0))
    assert design.sampling_error == approx(evaluate_market(design.scenario).designs["tapered"].sampling_error, rel=1e-3)
    asked = Requirements(subscribers=round(design.subscribers / 1.1), tolerance=0)
    assert not any("margin is within" in each for each in hidden_weaknesses(design, asked))
    assert "margin is within the 17%" in " ".join(hidden_weaknesses(replace(design, sampling_error=0.17), asked))
    assert not hidden_weaknesses(design, asked.replace(subscribers=design.subscribers))  # it fails its 2% reserve
    (said,) = hidden_weaknesses(replace(design, sampling_error=0.06), asked)  # inside the margin, but large
    assert "fragile: its sampling error is ±6%" in said


def test_firmness_names_the_rivals_and_the_prices_that_would_change_the_winner():
    """With free area, 10 × (1 + 50 × 0.02) = 20 beats 17 × (1 + 10 × 0.02) = 20.4, until beams weigh more."""
    systems = systems_from("800_17_10_1,1200_10_50_1,800_40_3_1", Scenario(price_per_m2=0))
    assert [" ".join(each.split()) for each in firmness_words(systems)] == [
        "Also within 5% of the lowest price: 17 satellites at 800 km (20.4).",
        "Another wins if the price per satellite is halved, or that per beam is doubled.",
    ]
    assert upsets_by_winner(systems) == {systems[1]: "per satellite is halved, or per beam is doubled"}
    assert firmness_words([systems[0], systems[2]]) == [
        "No other found is within 5% of the lowest price.",
        "The cheapest stays the same if any one price is halved or doubled.",
    ]


@pytest.mark.slow
def test_an_adopted_fleet_is_held_to_its_wait_at_the_worst_latitude(asking):
    document = after(adopted(f"{asking}&service=messages&design_wait_min=30").address, {"tab": "design"})

    def card(**edits):
        return plain(answer(Study(after(document.address, edits))))

    assert "still serve" in card(constellation="35:20/5/1")
    sparse = after(document.address, {"constellation": "35:4/4/1"}).scenario
    worst_min = np.max(coverage_at(sparse, market_zone(sparse).latitudes_deg).wait_95_min)  # Orbit's own figures
    said = card(constellation="35:4/4/1")
    assert "no longer met" in said and "over 30 min" in said and f"≤ 30 min {worst_min:.0f} min" in said
    said = card(constellation="3:30/6/1")  # it reaches only the south of Nepal
    assert "no longer met" in said and "≤ 30 min no satellite comes" in said


@pytest.mark.slow
def test_the_question_keeps_its_market_when_the_controls_get_another(asking):
    said = said_in("slide.figure", after(adopted(asking).address, {"market": "Bhutan"}))
    assert "The cheapest system for 5,000 subscribers in Nepal" in said and "5,000 subscribers in Bhutan" in said


@pytest.mark.slow
def test_a_peak_outage_just_over_its_limit_is_not_rounded_onto_it():
    asked = Requirements(subscribers=1, tolerance=0)
    design = replace(verdict_on(SMALL, asked), highest_worst_place_outage=0.303, unmet=("worst_place",))
    assert "reaches 30.30% against a limit of 30%" in failures(design, asked)


@pytest.mark.slow
def test_a_dead_centre_that_the_market_never_meets_is_a_weakness():
    """A ring on the equator sees Nepal only far off nadir."""
    ring = {"satellites": 24, "planes": 1, "phasing": 0, "inclination_deg": 0, "altitude_km": 3000}
    antenna = {"rings": "24", "ring_aims_deg": "35", "aperture_wavelengths": 7, "coverage_half_angle_deg": 41}
    asked = Requirements(subscribers=1, tolerance=0)
    design = verdict_on(Scenario(designs="tapered", market="Nepal", terminal_eirp_dbm=35, **ring, **antenna), asked)
    assert design.holds and "pointed for this market" in " ".join(hidden_weaknesses(design, asked))

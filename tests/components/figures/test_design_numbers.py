"""The Design tab's charts, against `evaluate` of the scenario that a click on each point adopts."""

import json
import re

import numpy as np
import pytest
from pytest import approx

from components.design.charts import COSTS, PRICES
from components.exports.files import exported
from engine import evaluate_market, find_design, outage_curve
from tests.components import design_cases as cases
from tests.components.exports.sheets import read
from tests.components.figures import map_references as maps
from tests.components.figures.plots import Plot, only, pairs, values
from tests.components.line_ups import ALIKE, is_dead, metres, result_of
from tests.components.orbit_studies import study_at
from tests.components.ties import draws

pytestmark = pytest.mark.slow


@draws("design-maps")
def test_the_answers_map_stands_beside_that_of_the_conventional_design(chart):
    plot, found = Plot.of(chart, cases.search_study()), cases.found()
    assert plot.layout["coloraxis"]["colorbar"]["title"]["text"] == "Outage (%)"
    assert found.conventional.scenario != found.best.scenario
    for index, (name, scenario) in enumerate(
        [("Tapered", found.scenario), ("Conventional", found.conventional.scenario)]
    ):
        panel, result = plot.panel(index), result_of(scenario)
        heatmap, dot = only(panel.where(type="heatmap")), only(panel.shapes("circle"))
        percents = values(heatmap["z"])
        assert any(re.fullmatch(f"{name}.* limiting beam {result.limiting_beam}", each) for each in panel.notes)
        assert [dot["xanchor"], dot["yanchor"]] == maps.map_point(scenario, result.worst_place)
        said = only(re.findall(r"Peak\s*([\d.]+)%", " ".join(panel.notes)))
        assert float(said) == approx(100 * result.worst_place_outage, abs=0.5)
        # The worst place is a corner between the pixels, so they come near it and no higher.
        assert 0.85 < np.nanmax(percents) / (100 * result.worst_place_outage) < 1.001
        assert maps.mean_over_users(heatmap, scenario, result.limiting_beam) == approx(
            100 * outage_curve(scenario, "tapered", result.users_per_cell, result.limiting_beam), rel=0.02
        )


@draws("costs")
def test_each_cost_is_the_users_of_a_design_within_its_limit(chart):
    plot, best = Plot.of(chart, cases.search_study()), cases.lowest_users(cases.found().scenario)
    by_size, by_place = plot.panel(0), plot.panel(1)
    assert by_size.titles == ("Largest antenna (m)", "Users per satellite")
    assert by_place.titles[0] == "Peak outage limit (%)"
    for panel, asked in ((by_size, cases.MAX_SIZE_M), (by_place, 100 * cases.WORST_PLACE)):
        curve = only(panel.where(mode="lines+markers"))
        assert only(pairs(panel.named("The answer"))) == approx([asked, best])
        # The limit that was asked for is on the curve, which pins the unit of the others.
        assert only(users for limit, users in pairs(curve) if limit == approx(asked)) >= best
        assert len(curve["customdata"]) > 3
        for (limit, users), place in zip(pairs(curve), curve["customdata"], strict=True):
            step = COSTS.on_click(cases.search_study(), curve, {"customdata": place})
            scenario = cases.search_study().document.edited(step)[0].scenario.alone("tapered")
            size_m, worst = (limit, cases.WORST_PLACE) if panel is by_size else (cases.MAX_SIZE_M, limit / 100)
            assert (users, scenario.cell_count) == (cases.lowest_users(scenario), cases.BEAMS)
            assert metres(scenario, scenario.aperture_wavelengths) <= size_m + 1e-6
            assert all(each.worst_place_outage <= worst + 1e-6 for each in cases.at_three_sizes(scenario))


@draws("one-size")
def test_the_curve_of_one_size_passes_through_its_answer_near_the_top(chart):
    plot = Plot.of(chart, cases.size_study())
    best = find_design(cases.SOUGHT_FOR, max_size_m=cases.SMALL_SIZE_M, effort="quick").best.scenario
    curve, answer = only(plot.where(mode="lines+markers")), [best.cell_count, cases.lowest_users(best)]
    assert only(pairs(plot.named("The answer"))).tolist() == answer and answer in pairs(curve).tolist()
    confirmed = [
        users for (_, users), fill in zip(pairs(curve), curve["marker"]["color"], strict=True) if fill != "#fff"
    ]
    assert answer[1] >= only(plot.shapes("line"))["y0"] == approx(0.95 * max(confirmed))
    assert len(pairs(curve)) > 3 and all(users < answer[1] for beams, users in pairs(curve) if beams < answer[0])


@pytest.mark.exhaustive
def test_the_system_trade_keeps_its_export_address(monkeypatch):
    study = cases.trade_study(monkeypatch)
    rows, by_beams = read("system-trade", study), json.loads(exported("system-trade.figure", study))["data"][0]
    assert by_beams["text"] == ["26°", "30°"]
    assert pairs(by_beams).tolist() == [[row["satellites"], row["beams"]] for row in rows]


@draws("prices")
def test_each_price_is_that_of_the_system_which_a_click_adopts(chart, monkeypatch):
    study = study_at(cases.with_two_systems(monkeypatch))
    curve, chosen = map(Plot.of(chart, study).named, ("1,500 km", "Chosen"))
    assert only(chosen["y"]) == min(curve["y"])
    for (satellites, price), said, key in zip(pairs(curve), curve["text"], curve["customdata"], strict=True):
        scenario = cases.after(study.document.address, PRICES.on_click(study, curve, {"customdata": key})).scenario
        market, size_m = evaluate_market(scenario.alone("tapered")), metres(scenario, scenario.aperture_wavelengths)
        assert (market.constellation.satellites, scenario.altitude_km) == (satellites, 1500)
        assert price == approx(satellites * (1 + np.pi / 4 * size_m**2 + 0.02 * scenario.cell_count))
        assert (said or only(chosen["text"])) == f"{scenario.cell_count} · {size_m:.2f} m"
        assert market.designs["tapered"].subscribers >= 5100


@draws("sizing")
def test_beside_a_search_the_sweep_uses_the_searchs_model(chart, monkeypatch):
    """The controls hold the paper's model, in which the same beams carry over twice as many."""
    cases.sweeping(monkeypatch, 3, 7, 12)
    study = cases.search_study()
    plot, best = Plot.of(chart, study), cases.found().scenario
    assert pairs(*plot.where(name="The answer")).tolist() == 2 * [[cases.BEAMS, result_of(best).users_total]]
    assert not plot.where(name="Current")
    curve = only(plot.where(mode="lines+markers+text"))
    scenario = cases.after(study.document.address, curve["customdata"][2]).scenario.alone("tapered")
    assert (scenario.is_limited, scenario.traffic, pairs(curve)[2][1]) == (
        True,
        "even",
        result_of(scenario).users_total,
    )


@draws("sizing")
@pytest.mark.parametrize("line_up", cases.SIZED.values(), ids=cases.SIZED)
def test_each_size_carries_its_users_in_total(chart, line_up, monkeypatch):
    cases.sweeping(monkeypatch, 7, 19)
    plot, tapered = Plot.of(chart, line_up.study(design_for="users", total_needed=4321)), line_up.entry("tapered")
    curve = plot.drawn_for(tapered)
    assert (plot.titles, only(plot.shapes("line"))["y0"]) == (("Beams", "Users per satellite"), 4321)
    for index in (0, 1):
        scenario = tapered.scenario.replace(**curve["customdata"][index]).alone("tapered")
        result, size_m = result_of(scenario), metres(scenario, scenario.aperture_wavelengths)
        assert pairs(curve)[index].tolist() == [scenario.cell_count, result.users_total]
        assert curve["hovertext"][index].startswith(f"{scenario.aperture_wavelengths:.3g} λ, {size_m:.3g} m")
        assert curve["text"][index] in ("", f"{size_m:.2g} m")  # blank where there is no room
        is_flawed = is_dead(result) if scenario.is_limited else result.has_hole
        assert (curve["marker"]["color"][index] == "#fff") == is_flawed

    assert any(curve["text"])

    def places(entries):
        return [[each.scenario.cell_count, each.result().users_total] for each in entries]

    marks = [plot.drawn_for(each, has_line=False) for each in line_up.entries]
    assert pairs(*marks).tolist() == pairs(plot.named("Current")).tolist() == places(line_up.entries)
    assert pairs(plot.named("Baseline")).tolist() == places(line_up.pinned)


@draws("sizing")
def test_each_array_has_its_own_curve(chart, monkeypatch):
    cases.sweeping(monkeypatch, 7)
    plot = Plot.of(chart, ALIKE.study(sizing="all"))
    for entry in map(ALIKE.entry, ("shaped", "optimised")):
        assert pairs(plot.drawn_for(entry)).tolist() == [[7, entry.result().users_total]]


@draws("sizing")
def test_a_size_that_carries_nobody_is_not_marked_for_dead_spots(chart, monkeypatch):
    cases.sweeping(monkeypatch, 7)
    curve = Plot.of(chart, cases.UNSERVED.study()).drawn_for(cases.UNSERVED.entry("tapered"))
    assert pairs(curve)[0].tolist() == [7, 0]
    assert curve["marker"]["color"][0] != "#fff"
    assert "dead spot" not in curve["hovertext"][0]

"""The Design tab's charts, against `evaluate` of the scenario that a click on each point adopts."""

import re

import numpy as np
import pytest
from pytest import approx

from engine import outage_curve
from tests.components import design_cases as cases
from tests.components.figures import map_references as maps
from tests.components.figures.plots import Plot, only, pairs, values
from tests.components.line_ups import ALIKE, is_dead, metres, result_of
from tests.components.ties import draws

pytestmark = pytest.mark.slow


@draws("design-maps")
def test_the_answers_map_stands_beside_that_of_the_present_design(chart):
    plot = Plot.of(chart, cases.search_study())
    assert plot.layout["coloraxis"]["colorbar"]["title"]["text"] == "Outage (%)"
    for index, (name, scenario) in enumerate(
        [("Best found", cases.found().scenario), ("Yours now", cases.as_searched())]
    ):
        panel, result = plot.panel(index), result_of(scenario)
        heatmap, dot = only(panel.where(type="heatmap")), only(panel.shapes("circle"))
        percents = values(heatmap["z"])
        assert f"{name} · limiting beam {result.limiting_beam}" in panel.notes
        assert [dot["xanchor"], dot["yanchor"]] == maps.map_point(scenario, result.worst_place)
        said = only(re.findall(r"Worst\s*([\d.]+)%", " ".join(panel.notes)))
        assert float(said) == approx(100 * result.worst_place_outage, abs=0.5)
        # The worst place is a corner between the pixels, so they come near it and no higher.
        assert 0.85 < np.nanmax(percents) / (100 * result.worst_place_outage) < 1.001
        assert maps.mean_over_users(heatmap, scenario, result.limiting_beam) == approx(
            100 * outage_curve(scenario, "tapered", result.users_per_cell, result.limiting_beam), rel=0.02
        )


@draws("costs")
def test_each_cost_is_the_users_of_a_design_within_its_limit(chart):
    plot, best = Plot.of(chart, cases.search_study()), result_of(cases.found().scenario)
    by_size, by_place = plot.panel(0), plot.panel(1)
    assert by_size.titles == ("Largest antenna (m)", "Users in total")
    assert by_place.titles[0] == "Highest outage allowed at the worst place (%)"
    for panel, asked in ((by_size, cases.MAX_SIZE_M), (by_place, 100 * cases.WORST_PLACE)):
        curve = only(panel.where(mode="lines+markers"))
        assert only(pairs(panel.named("The answer"))) == approx([asked, best.users_total])
        # The limit that was asked for is on the curve, which pins the unit of the others.
        assert only(users for limit, users in pairs(curve) if limit == approx(asked)) >= best.users_total
        assert len(curve["customdata"]) > 3
        for (limit, users), step in zip(pairs(curve), curve["customdata"], strict=True):
            scenario = cases.search_study().document.edited(step)[0].scenario.alone("tapered")
            result = result_of(scenario)
            size_m, worst = (limit, cases.WORST_PLACE) if panel is by_size else (cases.MAX_SIZE_M, limit / 100)
            assert (users, scenario.cell_count) == (result.users_total, cases.BEAMS)
            assert metres(scenario, scenario.aperture_wavelengths) <= size_m + 1e-6
            assert result.worst_place_outage <= worst + 1e-6


@draws("sizing")
@pytest.mark.parametrize("line_up", cases.SIZED.values(), ids=cases.SIZED)
def test_each_size_carries_its_users_in_total(chart, line_up):
    plot, tapered = Plot.of(chart, line_up.study(total_needed=4321)), line_up.entry("tapered")
    curve = plot.drawn_for(tapered)
    assert (plot.titles, only(plot.shapes("line"))["y0"]) == (("Beams", "Users in total"), 4321)
    for index in (0, 2, 3):
        scenario = tapered.scenario.replace(**curve["customdata"][index]).alone("tapered")
        result, size_m = result_of(scenario), metres(scenario, scenario.aperture_wavelengths)
        assert pairs(curve)[index].tolist() == [scenario.cell_count, result.users_total]
        assert curve["hovertext"][index].startswith(f"{scenario.aperture_wavelengths:.3g} λ, {size_m:.3g} m")
        assert curve["text"][index] in ("", f"{size_m:.2g} m")  # blank where there is no room
        is_flawed = is_dead(result) if scenario.is_limited else result.has_hole
        assert (curve["marker"]["color"][index] == "#fff") == is_flawed

    assert any(curve["text"][2:4])

    def places(entries):
        return [[each.scenario.cell_count, each.result().users_total] for each in entries]

    marks = [plot.drawn_for(each, has_line=False) for each in line_up.entries]
    assert pairs(*marks).tolist() == pairs(plot.named("Current")).tolist() == places(line_up.entries)
    assert pairs(plot.named("Baseline")).tolist() == places(line_up.pinned)


@draws("sizing")
def test_each_array_has_its_own_curve(chart, monkeypatch):
    plot = Plot.of(chart, cases.with_arrays(monkeypatch))
    for entry in map(ALIKE.entry, ("shaped", "optimised")):
        assert pairs(plot.drawn_for(entry)).tolist() == [[7, entry.result().users_total]]


@draws("sizing")
def test_a_size_that_carries_nobody_is_not_marked_for_dead_spots(chart):
    curve = Plot.of(chart, cases.UNSERVED.study()).drawn_for(cases.UNSERVED.entry("tapered"))
    assert pairs(curve)[0].tolist() == [7, 0]
    assert curve["marker"]["color"][0] != "#fff"
    assert "dead spot" not in curve["hovertext"][0]

"""Every map, at places off its lines of symmetry, against the antenna's own gains and closed forms."""

import re

import numpy as np
import pytest
from pytest import approx

from components.kit.state.view import View
from engine.footprint.cells import layout_of
from tests.components import plain_ground as ground
from tests.components.figures import map_references as maps
from tests.components.figures.plots import Plot, only, words, xy
from tests.components.line_ups import MIXED, REUSED
from tests.components.ties import draws, on_each_line_up

# From the view itself, so that a new quantity or projection fails until it has its expected values.
QUANTITIES = list(View.specs()["quantity"].options)
FLAT = [each for each in View.specs()["projection"].options if each != "3d"]
AXES = {"deg": ("Off nadir, x (°)", "Off nadir, y (°)"), "km": ("Ground, x (km)", "Ground, y (km)")}


def line_up_for(quantity):
    return REUSED if quantity in ("ci", "users", "colours") else MIXED


def colour_bar(plot):
    return plot.layout["coloraxis"]["colorbar"]["title"]["text"]


@draws("maps")
@pytest.mark.parametrize("projection", FLAT)
@pytest.mark.parametrize("quantity", QUANTITIES)
def test_a_flat_map_holds_each_designs_values_the_right_way_up(chart, quantity, projection):
    line_up = line_up_for(quantity)
    plot = Plot.of(chart, line_up.study(quantity=quantity, projection=projection, beam=maps.BEAM))
    assert (plot.titles, colour_bar(plot)) == (AXES[projection], maps.EXPECTED[quantity][0])
    for index, entry in enumerate(line_up.entries):
        assert f"{entry.name} · selected beam {maps.BEAM}" in plot.panel(index).notes
        maps.assert_flat_map(plot.panel(index), entry, quantity, projection)


@draws("maps")
@pytest.mark.parametrize("quantity", QUANTITIES)
def test_a_surface_holds_each_designs_values_over_the_right_places(chart, quantity):
    line_up = line_up_for(quantity)
    plot = Plot.of(chart, line_up.study(quantity=quantity, projection="3d", beam=maps.BEAM))
    headed = list(zip(plot.layout["annotations"], plot.where(type="surface"), strict=True))
    assert colour_bar(plot) == maps.EXPECTED[quantity][0]
    if quantity == "serving":
        heading, ideal = headed.pop(0)
        shown, theta, _ = maps.nodes(ideal, line_up.live)
        assert (words(heading["text"]), shown) == ("Ideal isoflux", approx(ground.target_dbi(line_up.live, theta)))
    for entry, (heading, surface) in zip(line_up.entries, headed, strict=True):
        scene = plot.layout[surface["scene"]]
        assert words(heading["text"]).partition(" · ")[0] == entry.name
        assert (heading["x"], heading["y"]) == approx((np.mean(scene["domain"]["x"]), scene["domain"]["y"][1]))
        maps.assert_surface(surface, entry, quantity, scene["zaxis"]["range"])


@draws("maps")
@pytest.mark.parametrize("projection", FLAT)
def test_the_dot_stands_at_each_designs_worst_place(chart, projection):
    plot = Plot.of(chart, MIXED.study(quantity="outage", projection=projection))
    for index, entry in enumerate(MIXED.entries):
        panel, result = plot.panel(index), entry.result()
        dot, said = only(panel.shapes("circle")), only(re.findall(r"Peak\s*([\d.]+)%", " ".join(panel.notes)))
        assert [dot["xanchor"], dot["yanchor"]] == maps.map_point(entry.scenario, result.worst_place, projection)
        assert float(said) == approx(100 * result.worst_place_outage, abs=0.5)


@draws("maps")
def test_the_dot_over_a_surface_is_as_high_as_the_worst_outage(chart):
    plot = Plot.of(chart, MIXED.study(quantity="outage", projection="3d"))
    for entry, surface in zip(MIXED.entries, plot.where(type="surface"), strict=True):
        dot, result = only(plot.where(type="scatter3d", scene=surface["scene"])), entry.result()
        assert dot["x"] + dot["y"] == maps.map_point(entry.scenario, result.worst_place)
        assert dot["z"] == approx([100 * result.worst_place_outage])


@draws("maps")
@on_each_line_up
@pytest.mark.parametrize("projection", FLAT)
def test_the_numbers_and_the_red_outline_lie_in_their_cells(chart, line_up, projection):
    plot = Plot.of(chart, line_up.study(projection=projection, azimuth_deg=25))
    for index, entry in enumerate(line_up.entries):
        panel, cells, limiting = plot.panel(index), layout_of(entry.scenario), entry.result().limiting_beam
        numbers = only(panel.where(mode="text"))
        under = cells.cell_at(*maps.angles(entry.scenario, *xy(numbers), projection))
        assert numbers["text"] == [str(cell) for cell in under] == [str(cell) for cell in range(cells.count)]
        outline = np.array(re.findall(r"([-\d.]+),([-\d.]+)", panel.shapes("path")[-1]["path"]), dtype=float)
        assert cells.cell_at(*maps.angles(entry.scenario, *outline.mean(axis=0), projection)) == limiting
        assert f"{entry.name} · limiting beam {limiting}" in panel.notes
        cut = only(panel.shapes("line"))
        end_deg = np.degrees(maps.angles(entry.scenario, cut["x1"], cut["y1"], projection))
        assert end_deg == approx([entry.scenario.coverage_half_angle_deg, 25])

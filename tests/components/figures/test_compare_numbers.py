"""The gain cut, the outage card and the Present slide, against `evaluate`, `outage_curve`, `sinr` and closed forms."""

import numpy as np
import pytest
from pytest import approx

from components.compare.slide import comparison_slide
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.kit.state.view import View
from engine import Scenario, outage_curve, sinr
from tests.components import plain_ground as ground
from tests.components.figures import map_references as maps
from tests.components.figures.plots import Plot, only, pairs, said_on, xy
from tests.components.line_ups import ALIKE, MIXED, REUSED
from tests.components.ties import draws, on_each_line_up
from tests.references import outage_by_quad

AZIMUTH_DEG = 25  # on no border or mirror of the cells
DISTRIBUTIONS = {"ci": ("pattern_ci_db", "Pattern C/I (dB)"), "sinr": ("sinr_db", "SINR (dB)")}


def along_the_cut(trace):
    """A few gains from both sides of nadir, and their angles."""
    signed_deg, gains_dbi = (each[7::23] for each in xy(trace))
    return gains_dbi, np.radians(abs(signed_deg)), np.radians(AZIMUTH_DEG + 180 * (signed_deg < 0))


def with_the_baseline(line_up):
    """Each entry, with the form of its trace's name."""
    return [(each, "{}") for each in line_up.entries] + [(each, "{}, baseline") for each in line_up.pinned]


def assert_serving_cut(plot, line_up, x_title="Off nadir (°), from azimuth 205° to 25°"):
    assert plot.titles == (x_title, "Gain (dBi)")
    for entry, name in with_the_baseline(line_up):
        shown, theta, phi = along_the_cut(plot.drawn_for(entry, name))
        assert shown == approx(ground.serving_dbi(entry.scenario, theta, phi), abs=1e-3)
    shown, theta, _ = along_the_cut(plot.named("Isoflux target"))
    assert shown == approx(ground.target_dbi(line_up.live, theta), abs=1e-3)


def assert_outage_trace(trace, entry, beam=None):
    users, percent = (each[1::9] for each in xy(trace))
    expected = outage_curve(entry.scenario, entry.design, users / entry.scale, beam)
    assert percent == approx(100 * expected, rel=1e-3)
    assert users[0] < entry.result().users * entry.scale < users[-1]


def assert_outage_card(plot, line_up):
    target = 100 * line_up.live.outage_target
    assert plot.titles == (line_up.measure.capitalize(), "Outage (%)")
    assert plot.named(f"{target:g}% target")["y"] == [target, target]
    for entry, name in with_the_baseline(line_up):
        assert_outage_trace(plot.drawn_for(entry, name), entry)
    for entry in line_up.entries:
        mark, result = plot.drawn_for(entry, has_line=False), entry.result()
        assert only(pairs(mark)) == approx([result.users * entry.scale, target])
        assert mark.get("text") in (None, [f"{result.users_per_cell * entry.scale:,}"])
    assert plot.where(mode="markers+text")  # a number with no room is left to the hover


@draws("gain-cut")
@on_each_line_up
def test_the_cut_is_the_serving_gain_beside_the_target_and_the_path_loss(chart, line_up):
    plot = Plot.of(chart, line_up.study(azimuth_deg=AZIMUTH_DEG))
    assert_serving_cut(plot, line_up)
    shown, theta, _ = along_the_cut(plot.named("Path loss"))
    assert shown == approx(line_up.live.nadir_gain_dbi + ground.extra_loss_db(line_up.live, theta), abs=1e-3)


@draws("gain-cut")
@pytest.mark.parametrize("selected", [None, 2])
def test_the_sidelobes_are_those_of_the_selected_or_else_the_limiting_beam(chart, selected):
    plot = Plot.of(chart, MIXED.study(azimuth_deg=AZIMUTH_DEG, cut="beam", beam=selected or -1))
    for entry in MIXED.entries:
        beam = selected or entry.result().limiting_beam
        shown, theta, phi = along_the_cut(plot.drawn_for(entry, "{}" if selected else f"{{}}, beam {beam}"))
        assert shown == approx(ground.gains_dbi(entry.scenario, theta, phi)[beam], abs=1e-2)
        assert np.degrees(theta.max()) > 80


@draws("outage")
@on_each_line_up
@pytest.mark.parametrize("scale", ["linear", "log"])
def test_the_outage_curves_cross_the_target_at_each_capacity(chart, line_up, scale):
    plot = Plot.of(chart, line_up.study(outage_scale=scale))
    assert_outage_card(plot, line_up)
    assert plot.layout["yaxis"]["type"] == scale


@draws("outage")
@pytest.mark.parametrize(
    ("apertures", "corners"),
    [((1.2,), {"c1": "top left", "tapered": "top left"}), ((3.4, 3.7), {"c1": "top left", "c2": "bottom right"})],
)
def test_a_capacitys_number_stands_where_no_other_curve_passes(chart, apertures, corners):
    scenario = Scenario(designs="tapered")
    for aperture in apertures:
        scenario = scenario.keeping("tapered", str(aperture), aperture_wavelengths=aperture)
    marks = Plot.of(chart, Study(Document(scenario))).where(mode="markers+text")
    assert {each["legendgroup"]: each["textposition"] for each in marks} == corners


@draws("outage")
def test_a_selected_beam_has_its_own_curve(chart):
    plot = Plot.of(chart, MIXED.study(beam=0))
    for entry in MIXED.entries:
        assert entry.result().limiting_beam != 0
        assert_outage_trace(plot.drawn_for(entry, "{}, beam 0"), entry, beam=0)


@draws("outage")
def test_a_beams_curve_follows_the_papers_equations(chart):
    plot = Plot.of(chart, ALIKE.study(beam=2))
    for entry in ALIKE.entries:
        beam = entry.result().beams[2]
        for users, percent in pairs(plot.drawn_for(entry, "{}, beam 2"))[20::40]:
            assert percent == approx(100 * outage_by_quad(entry.scenario, users, beam.f2, beam.f4), rel=1e-3)


@pytest.mark.slow
@draws("outage")
@pytest.mark.parametrize("curves", [each for each in View.specs()["curves"].options if each != "outage"])
@pytest.mark.parametrize(("line_up", "inner"), [(MIXED, None), (REUSED, 4)], ids=["mixed", "reused"])
def test_the_distributions_are_those_of_one_user_per_channel(chart, curves, line_up, inner):
    plot, (key, title) = Plot.of(chart, line_up.study(curves=curves, inner=inner or 0)), DISTRIBUTIONS[curves]
    assert (plot.titles[0].partition(",")[0], plot.titles[1]) == (title, "Users below (%)")
    for entry, name in with_the_baseline(line_up):
        result = sinr(entry.scenario, inner).designs[entry.design]
        points_db = np.array(getattr(result, key))
        figures = " / ".join(f"{each:z.1f}" if each < np.inf else "∞" for each in points_db).replace("-", "−")
        bits = f", {result.bits_per_hz:.{2 if result.bits_per_hz >= 0.1 else 3}f} bit/s/Hz" if curves == "sinr" else ""
        expected = np.column_stack([result.curves_db[key], 100 * result.shares])
        trace = plot.drawn_for(entry, name.format(f"{{}}: {figures} dB{bits}"))
        assert pairs(trace) == approx(expected[np.isfinite(expected[:, 0])], abs=1e-4)
        if name == "{}":
            levels_db, percents = xy(plot.drawn_for(entry, has_line=False))
            assert levels_db == approx(np.where(np.isinf(points_db), np.nan, points_db), nan_ok=True)
            assert percents.tolist() == [5, 50, 95]


@draws("comparison")
@on_each_line_up
def test_the_slide_ranks_the_designs_with_their_numbers_over_their_maps(chart, line_up):
    study = line_up.study(quantity="margin")
    table, plot = comparison_slide(study).table, Plot.of(chart, study)
    ranked = sorted(zip(line_up.entries, line_up.pinned, strict=True), key=lambda pair: -pair[0].result().users_total)
    assert table.names == [entry.name for entry, _ in ranked]
    for index, (entry, pinned) in enumerate(ranked):
        result, (first, other, coverage) = entry.result(), (column.cells[index] for column in table.results)
        users, before = (each.result().users_per_cell * each.scale for each in (entry, pinned))
        assert first.replace("−", "-") == f"{users:,} ({users - before:+,})"
        assert other == f"{result.users_per_cell if line_up.is_in_total else result.users_total:,}"
        if entry.scenario.is_limited:
            assert float(coverage.split()[-1].rstrip("%")) == approx(100 * result.worst_place_outage, abs=0.5)
        else:
            assert coverage.replace("−", "-") == f"{result.worst_margin_db:+.1f} dB"
        assert f"{first} {other} {coverage}" in said_on(plot.figure)
        maps.assert_flat_map(plot.panel(index), entry, "margin")
    assert_outage_card(plot.panel(len(line_up.entries)), line_up)


@draws("comparison")
def test_the_slide_has_the_cut_that_the_user_turned(chart):
    cut = Plot.of(chart, MIXED.study(azimuth_deg=AZIMUTH_DEG)).panel(3)
    assert_serving_cut(cut, MIXED, x_title="Off nadir (°)")

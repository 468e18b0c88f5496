"""The Trade-offs tab's charts, against `evaluate` of the scenario that each point stands for."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from components.kit.state.view import View
from tests.components.figures.plots import Plot, only, pairs, values, words, xy
from tests.components.line_ups import ALIKE, MIXED, is_dead
from tests.components.ties import draws, on_both_models, on_each_line_up
from tests.components.tradeoff_cases import (
    CLOSE,
    IMPROVED,
    MAP_FIELDS,
    PAIRS,
    TRIALS,
    effect_steps,
    improved,
    leaders,
    needed,
    tried,
)

TITLES = {
    "sinr_req_db": "Required SINR (dB)",
    "pce_shadowed_db": "Power-control error σ (dB)",
    "shadow_probability": "Shadowing probability",
}


def coverage_title(line_up):
    return "Peak outage (%)" if line_up.live.is_limited else "Worst gain margin (dB)"


def place(entry, **edits):
    """Its coverage and its users. A hole that drowns a design leaves a gap."""
    result = entry.result(**edits)
    coverage = 100 * result.worst_place_outage if entry.scenario.is_limited else result.worst_margin_db
    return coverage, np.nan if result.has_hole and not result.users else result.users * entry.scale


def assert_curve(trace, entry, field, scale, stride, **edits):
    for x, y in pairs(trace)[stride // 2 :: stride]:
        assert y == approx(scale * entry.result(**edits, **{field: round(x, 4)}).users, **CLOSE)


def assert_crosses_along(plot, entries, field, scales, reach, stride, top=np.inf, **edits):
    """Crosses are thinned out: each is dead, and each dead point of a curve has one within `reach` along x."""
    for x, y in plot.crosses[::3]:
        results = [each.result(**edits, **{field: round(x, 4)}) for each in entries]
        assert any(is_dead(r) and y == approx(r.users * s, **CLOSE) for r, s in zip(results, scales, strict=True))
    for entry in entries:
        curve = pairs(plot.drawn_for(entry))
        marked = np.array([x for x, y in curve if plot.has_cross(x, y)])
        for x, y in curve[stride // 2 :: stride]:
            if y < top and is_dead(entry.result(**edits, **{field: round(x, 4)})):
                assert np.any(abs(marked - x) <= reach)


@pytest.mark.slow
@draws("frontier")
@on_both_models
def test_each_point_of_the_frontier_is_the_antenna_that_a_click_on_it_adopts(chart, line_up):
    plot = Plot.of(chart, line_up.study(frontier="on"))
    assert plot.titles == (coverage_title(line_up), line_up.measure.capitalize())
    for design, name, field, stride in (
        ("tapered", "Tapered, by aperture", "aperture_wavelengths", 6),
        ("optimised", "Optimised, by gain floor", "min_margin_db", 1),
    ):
        entry = line_up.entry(design)
        trace = plot.drawn_for(entry, name)
        assert len(trace["customdata"]) > 1
        for point, step in list(zip(pairs(trace), trace["customdata"], strict=True))[::stride]:
            assert point == approx(place(entry, **{field: step[field]}), **CLOSE)
            assert plot.has_cross(*point) == is_dead(entry.result(**{field: step[field]}))
    for entry in (each for each in line_up.entries if each.cell != "tapered"):
        assert only(pairs(plot.drawn_for(entry, has_line=False))) == approx(place(entry))
        assert plot.has_cross(*place(entry)) == is_dead(entry.result())
    now, before = plot.named("Current"), only(plot.where(name="Baseline", mode="markers"))
    assert pairs(now) == approx(np.array([place(each) for each in line_up.entries]))
    assert pairs(before) == approx(np.array([place(each) for each in line_up.pinned]))
    assert list(map(words, now["text"])) == [f"{e.result().users_per_cell * e.scale:,}" for e in line_up.entries]
    assert only(plot.shapes("line"))["x0"] == (50 if line_up.live.is_limited else line_up.live.min_margin_db)


@pytest.mark.slow
@draws("aperture")
@on_both_models
def test_users_stand_over_coverage_at_each_aperture(chart, line_up):
    plot, live, kept = Plot.of(chart, line_up.study()), *line_up.entries[1:]
    upper, lower = plot.panel(0), plot.panel(1)
    assert (upper.titles[1], *lower.titles) == (
        line_up.measure.capitalize(), "Aperture diameter (λ)", coverage_title(line_up)
    )  # fmt: skip
    for entry, name, stride in ((live, "{}", 6), (line_up.pinned[1], "{}, baseline", 15)):
        (apertures, users), (same, coverage) = (xy(panel.drawn_for(entry, name)) for panel in (upper, lower))
        assert apertures.tolist() == same.tolist()
        for index in (*range(0, len(apertures), stride), -1):
            edits = {"aperture_wavelengths": round(apertures[index], 2)}
            assert (coverage[index], users[index]) == approx(place(entry, **edits), **CLOSE)
            if entry is live:
                in_hole = any(box["x0"] - 1e-4 < apertures[index] < box["x1"] + 1e-4 for box in upper.shapes("rect"))
                assert in_hole == entry.result(**edits).has_hole
                assert upper.has_cross(apertures[index], users[index]) == is_dead(entry.result(**edits))
    for panel, shown in ((lower, 0), (upper, 1)):
        for entry, trace in ((live, panel.named("Current")), (kept, panel.drawn_for(kept, has_line=False))):
            assert only(pairs(trace)) == approx([entry.scenario.aperture_wavelengths, place(entry)[shown]])
    assert upper.has_cross(kept.scenario.aperture_wavelengths, place(kept)[1]) == is_dead(kept.result())


@pytest.mark.slow
@draws("aperture")
@on_both_models
def test_the_star_is_a_sound_aperture_with_its_own_users(chart, line_up):
    line_up = replace(line_up, live=line_up.live.replace(min_margin_db=-9))  # a floor that seven cells can keep
    plot, entry = Plot.of(chart, line_up.study()), line_up.entry("tapered")
    aperture, users = only(pairs(plot.named("Best" if entry.scenario.is_limited else "Best for the gain floor")))
    result = entry.result(aperture_wavelengths=aperture)
    assert users == approx(result.users * entry.scale, **CLOSE)
    assert result.users >= entry.result().users and not is_dead(result)


@pytest.mark.slow
@draws("frontier")
def test_the_baselines_frontier_is_its_sweep_of_the_aperture(chart):
    # This curve names no apertures, so they are read from the chart beside it.
    entry, name = MIXED.pinned[1], "{}, baseline"
    apertures, _ = xy(Plot.of("aperture", MIXED.study()).panel(0).drawn_for(entry, name))
    curve = pairs(Plot.of(chart, MIXED.study(frontier="off")).drawn_for(entry, name))
    for aperture, point in zip(apertures[::15], curve[::15], strict=True):
        assert point == approx(place(entry, aperture_wavelengths=round(aperture, 2)), **CLOSE)


@pytest.mark.slow
@draws("effects")
@on_each_line_up
def test_each_effect_keeps_those_before_it(chart, line_up):
    plot = Plot.of(chart, line_up.study())
    ticks = dict(zip(map(words, plot.layout["xaxis"]["ticktext"]), plot.layout["xaxis"]["tickvals"], strict=True))
    assert plot.titles[1] == line_up.measure.capitalize()

    def points(entry):
        steps = [(ticks[step.label], entry.result(**step.edits)) for step in effect_steps()]
        return [([x, result.users_per_cell * entry.scale], is_dead(result)) for x, result in steps]

    for entry, pinned in zip(line_up.entries, line_up.pinned, strict=True):
        trace, expected = plot.drawn_for(entry), [point for point, _ in points(entry)]
        assert pairs(trace).tolist() == expected
        assert any(trace["text"])  # a number with no room is left to the hover
        assert all(text in ("", f"{users:,}") for text, (_, users) in zip(trace["text"], expected, strict=True))
        assert pairs(plot.drawn_for(pinned, "{}, baseline")).tolist() == [point for point, _ in points(pinned)]
    assert plot.crosses.tolist() == [point for each in line_up.entries for point, dead in points(each) if dead]


@pytest.mark.slow
@draws("power")
@on_each_line_up
def test_the_power_curves_are_of_limited_terminals(chart, line_up):
    plot, field, limited = Plot.of(chart, line_up.study()), "terminal_eirp_dbm", {"terminal_power": "limited"}
    entries = line_up.entries
    assert plot.titles == ("Maximum terminal EIRP (dBm)", line_up.measure.capitalize())
    for entry, pinned in zip(entries, line_up.pinned, strict=True):
        assert_curve(plot.drawn_for(entry), entry, field, entry.scale, 20, **limited)
        assert_curve(plot.drawn_for(pinned, "{}, baseline"), pinned, field, pinned.scale, 55, **limited)
    assert_crosses_along(plot, entries, field, [each.scale for each in entries], 0.5, 20, **limited)
    now = [[line_up.live.terminal_eirp_dbm, place(each)[1]] for each in entries]
    assert [pairs(ring).tolist() for ring in plot.where(name="Current")] == ([now] if line_up.live.is_limited else [])


@draws("improvements")
@on_each_line_up
@pytest.mark.slow
def test_each_bar_is_what_its_step_adds(chart, line_up):
    plot = Plot.of(chart, line_up.study())
    assert plot.titles[0] == line_up.measure.replace("users", "Users gained")
    for entry, pinned in zip(line_up.entries, line_up.pinned, strict=True):
        bars = plot.drawn_for(entry)
        ghost = only(plot.where(name="Baseline", offsetgroup=bars["offsetgroup"]))
        assert (len(bars["y"]), bars["orientation"], ghost["y"]) == (4 + entry.scenario.is_limited, "h", bars["y"])
        for label, gain, text, gain_before in zip(bars["y"], bars["x"], bars["text"], ghost["x"], strict=True):
            field = only(key for key, (name, _) in IMPROVED.items() if words(label).startswith(name))
            edits, after = improved(entry, field), entry.result(**improved(entry, field))
            assert re.search(f"{getattr(entry.scenario, field):g} → {edits[field]:g}( |$)", words(label))
            assert gain == approx((after.users - entry.result().users) * entry.scale, rel=1e-3, abs=0.01)
            assert float(words(text).split()[0].replace("−", "-").replace(",", "")) == approx(gain, abs=0.51)
            assert ("×" in text) == is_dead(after)
            gained = pinned.result(**improved(pinned, field)).users - pinned.result().users
            assert gain_before == approx(gained * pinned.scale, rel=1e-3, abs=0.01)


@pytest.mark.slow
@draws("need")
@on_both_models
@pytest.mark.parametrize(("index", "field"), [(0, "sinr_req_db"), (1, "pce_shadowed_db")])
def test_the_need_is_met_up_to_each_mark_and_no_further(chart, line_up, index, field):
    plot, entries = Plot.of(chart, line_up.study(users_needed=needed(line_up))), line_up.entries
    panel, top = plot.panel(index), plot.layout["yaxis"]["autorangeoptions"]["maxallowed"]
    # The need is per cell, so this chart stays per cell whatever the layouts.
    assert (panel.titles[0], plot.titles[1]) == (TITLES[field], "Users per beam per carrier")
    assert only(panel.shapes("line"))["y0"] == needed(line_up)
    for entry, pinned in zip(entries, line_up.pinned, strict=True):
        assert_curve(panel.drawn_for(entry), entry, field, 1, 25)
        assert_curve(panel.drawn_for(pinned, "{}, baseline"), pinned, field, 1, 55)
        allowed, users = only(pairs(panel.drawn_for(entry, has_line=False)))
        at, beyond = (entry.result(**{field: allowed + step}).users for step in (0, 0.011))
        assert at >= users == needed(line_up) > beyond
        assert f"{allowed:.2f} dB".replace("-", "−") in panel.notes[-1]
    assert_crosses_along(panel, entries, field, [1] * len(entries), 0.8, 25, top)
    now = [[getattr(each.scenario, field), each.result().users] for each in entries]
    assert pairs(panel.named("Current")).tolist() == now


@pytest.mark.slow
@draws("link-maps")
@pytest.mark.parametrize(
    ("line_up", "axes"), [(ALIKE, "sinr-pce"), *((MIXED, each) for each in View.specs()["map_axes"].options)]
)
def test_a_link_map_has_each_field_along_its_own_axis(chart, line_up, axes):
    plot, fields = Plot.of(chart, line_up.study(map_axes=axes)), MAP_FIELDS[axes]
    bar, marked = plot.layout["coloraxis"]["colorbar"], set()
    assert (*plot.titles, bar["title"]["text"]) == (*map(TITLES.get, fields), line_up.measure.capitalize())
    assert 10 ** values(bar["tickvals"]) == approx([float(text.replace(",", "")) for text in bar["ticktext"]])
    for index, (entry, pinned) in enumerate(zip(line_up.entries, line_up.pinned, strict=True)):
        panel = plot.panel(index)
        colours, contours = only(panel.where(type="heatmap")), panel.where(type="contour")
        assert panel.notes == [entry.name, f"now {entry.result().users_per_cell * entry.scale:,}"]
        for row, column in ((4, 13), (22, 7), (10, 25), (1, 37)):  # among those that may have a cross
            point = values(colours["x"])[column], values(colours["y"])[row]
            result = entry.result(**dict(zip(fields, point, strict=True)))
            shown = [values(grid)[row, column] for grid in (colours["customdata"], *(each["z"] for each in contours))]
            assert shown == approx([result.users * entry.scale] * 3, **CLOSE)
            assert 10 ** values(colours["z"])[row, column] == approx(max(result.users * entry.scale, 1), **CLOSE)
            assert panel.has_cross(*point) == is_dead(result)
            marked.add(is_dead(result))
        rings = [(ring["xanchor"], ring["yanchor"]) for ring in panel.shapes("circle")]
        assert rings == [tuple(getattr(each.scenario, field) for field in fields) for each in (entry, pinned)]
    assert marked == {False, line_up is MIXED}


@pytest.mark.slow
@draws("ranking")
@pytest.mark.parametrize("line_up", PAIRS.values(), ids=PAIRS)
def test_each_dot_of_the_ranking_is_the_leaders_users_over_the_others(chart, line_up):
    plot, (first, second) = Plot.of(chart, line_up.study()), leaders(line_up)
    y_axis = plot.layout["yaxis"]
    rows = {words(text).partition(":")[0]: y for text, y in zip(y_axis["ticktext"], y_axis["tickvals"], strict=True)}
    assert plot.titles[0] == f"Users of {first.name} over {second.name}"

    def users(pair):
        return [each.result().users_per_cell * each.scale for each in pair]

    for field, (label, _) in TRIALS.items():
        dots = only(t for t in plot.where(mode="markers") if "hovertext" in t and t["y"][0] == rows[label])
        for x, text, pair in zip(dots["x"], dots["hovertext"], tried((first, second), field), strict=True):
            one, other = users(pair)
            assert x == approx(one / other)
            assert re.search(f": {one:,} against {other:,}( |$)", words(text))
            assert [each.name in words(text) for each in pair] == [is_dead(each.result()) for each in pair]
            assert plot.has_cross(x, rows[label]) == any(is_dead(each.result()) for each in pair)
    pinned = [only(each for each in line_up.pinned if each.cell == leader.cell) for leader in (first, second)]
    now, before = np.divide(*users((first, second))), np.divide(*users(pinned))
    assert [line["x0"] for line in plot.shapes("line")] == approx([1, now, before])
    assert f"now {now:.2f}×" in plot.notes

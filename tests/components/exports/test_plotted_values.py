"""Each chart's CSV holds the plotted values, in the plotted unit. A new chart is covered by being in a tab.

Whatever answers to a hover counts as plotted. Guides, rings and crosses do not: they mark what is there already.
Nor does a shading without a colour bar, which is a map's backdrop.
"""

import re
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

import numpy as np
import pytest

from components.kit.figures.style import Look
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.tabs import TABS
from tests.components import design_cases, market_studies, orbit_studies
from tests.components.exports.sheets import read
from tests.components.figures.plots import values, words
from tests.components.line_ups import ALIKE, MIXED

# Tapered beams only, so that no array is shaped for each trial. Each has a candidate and a pinned baseline.
_KEPT = "&c1=Kept&c1.design=tapered&c1.aperture_wavelengths=2&pin=1&pin.sinr_req_db=5"
MODELS = {
    "the paper's model": (replace(ALIKE, live=ALIKE.live.replace(designs="tapered", min_margin_db=-9)), _KEPT),
    "the real system on two layouts": (
        replace(MIXED, live=MIXED.live.replace(designs="tapered")),
        f"{_KEPT}&c1.rings=1,3&model=real",
    ),
}
_SEVEN = "&designs=tapered&rings=1,6&aperture_wavelengths=2.3"
# By chart or else by tab, the views to try: edits of the line-up, or a whole address where the tab needs a question.
VIEWS = {
    "compare": [{"beam": 2}, {"curves": "ci"}, {"curves": "sinr"}],
    "tradeoffs": [{"frontier": "on", "users_needed": 3}],
    "design-maps": [design_cases.ALONE, design_cases.IN_ORBIT, design_cases.IN_MARKET],
    "prices": [design_cases.SYSTEM],
    "one-size": [f"{design_cases.ALONE}&design_for=size&max_size_m=0.3"],
    "costs": [f"{design_cases.ALONE}&search=on"],
    "sizing": [f"?v=5&tab=design&design_for=users&design_orbit=off{_SEVEN}"],
    "system-trade": [f"{design_cases.IN_ORBIT}&design_for=density&density_needed=0.8&tolerance=0&system_trade=on"],
    "orbit": [orbit_studies.SMALL],
    "market": [market_studies.FIJI],
}
# What an axis's title says, and what the header of its column must then have.
UNITS = {r"\(%\)": "percent", r"in total": "total", r"per beam": "per_cell", r"\(dB": "_db", r"\(λ\)": "wavelengths"}
CASES = [
    pytest.param(tab, chart, view, id=f"{chart.id}-{index}")
    for tab in TABS.values()
    for chart in tab.charts
    if chart.sheet
    for index, view in enumerate(VIEWS.get(chart.id) or VIEWS.get(tab.name, [{}]))
]


def study_of(tab, view, line_up, keys):
    if isinstance(view, dict):
        return line_up.study(tab=tab.name, **view)
    document, notices = Document.at(
        f"?{urlencode(dict(parse_qsl((view + keys).removeprefix('?'))))}"
    )  # the last counts
    assert notices == []
    return Study(document)


def is_plotted(trace):
    is_contour = re.match(r"Beams? .* dB$", trace.get("name", ""))  # on the Earth, where a click is for the backdrop
    return is_contour or (trace.get("hoverinfo") != "skip" and trace.get("showscale", True))


def titled(layout, trace, along):
    """The title of a trace's axis, or None if its positions stand for names."""
    axis = layout.get(f"{along}axis{trace.get(f'{along}axis', along)[1:]}", {})
    title = words(axis.get("title", {}).get("text", ""))
    return None if "ticktext" in axis and not title else title


class Quantity(NamedTuple):
    title: str
    shown: np.ndarray  # (point,)
    within: float = 1e-4  # a row may lie anywhere in a map's cell


def plotted(layout, trace):
    if trace["type"] == "heatmap":
        z = values(trace.get("customdata", trace["z"]))
        x, y = (
            values(trace[a]) if a in trace else trace[f"{a}0"] + trace[f"d{a}"] * np.arange(count)
            for a, count in zip("xy", z.shape[::-1], strict=True)
        )
        places = [
            Quantity(titled(layout, trace, a), grid.ravel(), 0.501 * np.diff(along).max(initial=0))
            for a, along, grid in zip("xy", (x, y), np.meshgrid(x, y), strict=True)
        ]
        bar = (layout[trace["coloraxis"]] if "coloraxis" in trace else trace).get("colorbar", {})
        return [*places, Quantity(words(bar.get("title", {}).get("text", "")), z.ravel())]
    if trace["type"] == "scattergeo":
        return [Quantity("", values(trace[name])) for name in ("lon", "lat")]
    is_named = {a: isinstance(trace[a], list) and any(isinstance(each, str) for each in trace[a]) for a in "xy"}
    titles = {a: titled(layout, trace, a) for a in "xy" if not is_named[a]}
    return [Quantity(title, values(trace[a])) for a, title in titles.items() if title is not None]


def columns_holding(table, quantities):
    """Names of one column for each quantity, such that every point is one row's. None if there are no such."""
    is_drawn = np.all([np.isfinite(each.shown) for each in quantities], axis=0)
    points = np.flatnonzero(is_drawn)
    points = points[:: 1 + len(points) // 150]  # of a map's thousands

    def search(index, is_in_row):
        if index == len(quantities):
            return ()
        title, shown, within = quantities[index]
        for name, column in table.items():
            if all(part in name for pattern, part in UNITS.items() if re.search(pattern, title)):
                apart = shown[points, None] - column
                if "longitude" in name:  # a map may run on past 180°
                    apart = (apart + 180) % 360 - 180
                left = is_in_row & (abs(apart) <= within + 1e-5 * abs(column))
                if left.any(axis=1).all() and (rest := search(index + 1, left)) is not None:
                    return (name, *rest)
        return None

    return search(0, True)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("tab", "chart", "view"), CASES)
def test_the_csv_holds_the_plotted_values_in_the_plotted_unit(tab, chart, view, model, monkeypatch):
    design_cases.sweeping(monkeypatch, 3, 7)
    monkeypatch.setattr("engine.design.system_trade.POINTS", 2)
    study = study_of(tab, view, *MODELS[model])
    figure, rows = chart.figure(study, Look()), read(chart.sheet.name, study, has_all=True)
    assert rows and not chart.is_left_out(study), "Give this chart a view in which it shows something."
    table = {
        name: np.array([row[name] if isinstance(row[name], float) else np.nan for row in rows]) for name in rows[0]
    }
    traces = list(filter(is_plotted, figure["data"]))
    quantities = [plotted(figure["layout"], each) for each in traces]
    assert any(np.isfinite(each.shown).any() for own in quantities for each in own)
    lacking = [
        (trace.get("name"), [(each.title, each.shown[:3]) for each in own])
        for trace, own in zip(traces, quantities, strict=True)
        if columns_holding(table, own) is None
    ]
    assert not lacking, f"{chart.sheet.name}.csv, with the columns {', '.join(table)}, lacks these traces."

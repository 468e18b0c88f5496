"""Plotly ignores mistakes in dict figures, so every figure passes through its validator here."""

import base64
import json
import re
from contextlib import nullcontext, suppress
from functools import cache

import numpy as np
import plotly.graph_objects as go
import pytest

from components.exports.files import EXPORTS
from components.exports.report import ASSETS
from components.kit.figures.maps import beam_maps
from components.kit.figures.style import PENS, Look
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.kit.widgets.panels import Html
from components.tabs import CHARTS, SCREENS
from engine import InputError, Scenario, evaluate, import_pattern
from engine.studies.sampling import map_grid, outage_map
from tests import pattern_files as files
from tests.components.figures.plots import said_on
from tests.components.market_studies import fiji

CASES = {
    "coverage hole": "ranking=off&aperture_wavelengths=9&projection=3d&outage_scale=log",
    "no capacity": "sinr_req_db=12&ebn0_db=5&quantity=margin&projection=km&monte_carlo=on&map_axes=pce-shadow",
    "one cell": "rings=1&designs=tapered&quantity=beam&cut=beam&beam=5&reading=printed",
    "real": "terminal_power=limited&outside_load=1&aperture_mount=flat&terminal_eirp_dbm=37&quantity=outage&pin=1",
    "searched": "designs=tapered&ranking=off&terminal_eirp_dbm=29&design_for=beams&design_beams=5&search=on",
    "link not closed": "terminal_power=limited&terminal_eirp_dbm=0&quantity=headroom&per_beam=datasheet&projection=3d",
    "six": "designs=tapered&projection=3d&"
    + "&".join(
        f"c{n}=<b>$x${n}&c{n}.design=tapered&c{n}.rings=1,{n + 2}&c{n}.aperture_wavelengths=2" for n in range(1, 7)
    ),
    "pinned": "ranking=off&pin=1&pin.rings=1,6&designs=optimised,tapered"
    "&quantity=interference&beam=8&cut=beam&title=$x$<b>",
}


def study_at(address):
    document, notices = Document.at(f"?array_elements=7&bit_rate_bps=24000&sizing=off&{address}" if address else "")
    assert notices == []
    return Study(document)


@cache
def validated(text):
    """Many figures are the same in every case."""
    return bool(go.Figure(json.loads(text)).data)


def assert_all_can_be_shown(study):
    """A study of a market is shown on the Market tab, and any other study on all the other screens."""
    screens = [screen for name, screen in SCREENS.items() if (name == "market") == bool(study.scenario.market)]
    charts = {chart.id: chart for screen in screens for chart in screen.charts}
    for chart in charts.values():
        for look in (Look(), Look(is_narrow=True)):
            validated(json.dumps(chart.figure(study, look), allow_nan=False))
    for name in ("slide", "comparison", *(name for name in charts if name in CHARTS)):
        is_left_out = name in charts and charts[name].is_left_out(study)
        with suppress(InputError) if is_left_out else nullcontext():  # as the prices are, without a market
            figure = EXPORTS[f"{name}.figure"](study)
            assert validated(figure) or name == "ranking" or is_left_out
            # A user's text is neither a tag nor LaTeX. The step of a click names its candidate, and is never drawn.
            assert b"<b>$x$" not in re.sub(rb'\{"candidate": "[^"]*"', b"", figure)
    for tab in screens:
        for panel in tab.panels:
            value = str(panel.value(study))
            assert not re.search(r"\bnan\b", value.casefold())
            assert "<b>$" not in value or not isinstance(panel, Html)


@pytest.mark.slow
def test_every_figure_and_panel():
    assert_all_can_be_shown(study_at(""))


@pytest.mark.exhaustive
@pytest.mark.parametrize("case", CASES)
def test_every_figure_and_panel_in_awkward_cases(case):
    assert_all_can_be_shown(study_at(CASES[case]))


@pytest.mark.slow
def test_every_figure_and_panel_of_a_market():
    assert_all_can_be_shown(fiji("&title=$x$<b>"))


@pytest.mark.parametrize("beams", [(60,), (0, 120, 240), range(0, 360, 20)])
@pytest.mark.exhaustive
def test_an_imported_design_appears_in_every_view(tmp_path, beams):
    (tmp_path / "a.grd").write_text(files.grd(beams=beams))
    scenario = import_pattern(Scenario(array_elements=7, bit_rate_bps=24000), tmp_path / "a.grd")
    view = {"beam": 2, "monte_carlo": "on", "cut": "beam", "sizing": "off", "ranking": "off", "design_for": "users"}
    study = Study(Document(scenario).edited(view)[0])
    assert_all_can_be_shown(study)
    for name in ("maps", "gain-cut", "outage", "frontier", "link-maps", "improvements", "need", "monte-carlo"):
        assert "Imported" in json.dumps(CHARTS[name].figure(study, Look()))


def tapered_map(**edits):
    figure = beam_maps(Study(Document().edited({"designs": "tapered", **edits})[0]), Look())
    values = figure["data"][0]["z"]
    return np.frombuffer(base64.b64decode(values["bdata"]), "<f4").reshape(161, 161), figure["layout"]["coloraxis"]


def test_maps_hold_the_right_values_the_right_way_up():
    assert tapered_map()[0][80, 80] == pytest.approx(13.23, abs=0.01)  # the check value of the centre beam
    assert tapered_map(quantity="margin")[0][80, 80] == pytest.approx(13.23 - 11, abs=0.01)
    assert tapered_map(quantity="interference", beam=0)[0][80, 80] == 0
    row, column = np.unravel_index(np.nanargmax(tapered_map(quantity="beam", beam=9)[0]), (161, 161))
    assert np.degrees(np.arctan2(row - 80, column - 80)) == pytest.approx(80, abs=1)  # the third of nine


def test_the_colour_scale_holds_still_while_the_aperture_moves():
    assert tapered_map(aperture_wavelengths=2)[1] == tapered_map(aperture_wavelengths=5.5)[1]


def test_the_style_sheet_uses_the_figures_colours():
    styles = (ASSETS / "content.css").read_text(encoding="utf-8")
    assert all(re.search(rf"\.{design}\b.*{{ --design: {pen.colour};", styles) for design, pen in PENS.items())


@pytest.mark.slow
@pytest.mark.parametrize("chart", ["frontier", "aperture"])
def test_an_antenna_trade_offs_slide_has_the_fields_of_unticked_designs(chart):
    slide = said_on(EXPORTS[f"{chart}.figure"](study_at("designs=shaped&frontier=off&edge_taper_db=12")))
    assert "Edge taper 12 dB" in slide and "Gain floor" in slide
    assert ("Element spacing" in slide) == (chart == "frontier")  # the other chart draws no array


def test_the_new_maps_hold_the_check_value_and_average_to_the_target():
    # The headroom at nadir is 6.215 dB for 11 dBi, and the centre beam has 13.23 dBi.
    assert tapered_map(quantity="headroom")[0][80, 80] == pytest.approx(6.215 + 2.23, abs=0.01)
    scenario = Scenario(designs="tapered", environment="rural").real_system()
    result, grid = evaluate(scenario).designs["tapered"], map_grid(scenario, "km")
    outage = outage_map(scenario, "tapered", "km", result.users)[grid.inside]
    is_own = (grid.cells == result.limiting_beam) & (np.hypot(grid.x, grid.y)[grid.inside] < grid.edge)
    assert outage[is_own].mean() == pytest.approx(0.05, rel=0.02)


@pytest.mark.parametrize("name", ["comparison.figure", "outage.figure", "short-report.html", "beams.csv"])
def test_warnings_leave_the_page_with_the_numbers(name):
    study = Study(Document.at("?aperture_wavelengths=5.75&edge_gain_dbi=20")[0])
    text = re.sub(r"<br>", " ", EXPORTS[name](study).decode())
    assert all(words in text for words in ("far from Gaussian", "unequal size", "but the path loss by 5.6 dB"))

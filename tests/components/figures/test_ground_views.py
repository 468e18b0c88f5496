"""Hexagons, colours, traffic and one user per channel, in every figure, click and export."""

import base64
import csv
import io
import json
from zipfile import ZipFile

import numpy as np
import pytest

from components.compare import tab as compare
from components.exports.files import EXPORTS
from components.kit.figures.maps import beam_maps
from components.kit.figures.style import Look
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.validation import equations
from components.validation.paper_tables import checks
from engine import InputError, Scenario, import_pattern, sinr
from engine.footprint.cells import layout_of
from engine.studies.sampling import map_points
from tests import pattern_files as files
from tests.components.figures.test_figures import validated

HEXAGONS = Scenario(designs="tapered", cell_shape="hexagons", hexagons=13, reuse=3, array_elements=19)
OLD_EXAMPLE = Scenario(designs="tapered", rings="3,9,15", aperture_wavelengths=6.5).real_system()


def study_of(scenario, **view):
    document, problems = Document(scenario).edited(view)
    assert problems == {}
    return Study(document)


def map_of(scenario, **view):
    figure = beam_maps(study_of(scenario, **view), Look())
    return np.frombuffer(base64.b64decode(figure["data"][0]["z"]["bdata"]), "<f4").reshape(161, 161), figure["layout"]


def sheet(name, study):
    return list(csv.DictReader(io.StringIO(EXPORTS[f"{name}.csv"](study).decode("utf-8-sig"))))


@pytest.fixture(params=["tapered", "shaped", "optimised", "one beam", "a set", "candidate"])
def on_hexagons(request, tmp_path):
    base = HEXAGONS.replace(bit_rate_bps=9600, traffic="even")
    if request.param == "candidate":
        return base.keeping("tapered", "Kept").replace(cell_shape="sectors", reuse=1, designs=())
    if request.param in ("one beam", "a set"):
        (tmp_path / "a.grd").write_text(files.grd(beams=range(0, 360, 60) if request.param == "a set" else (60,)))
        return import_pattern(base, tmp_path / "a.grd").alone("imported")
    return base.alone(request.param)


@pytest.mark.slow
def test_every_design_works_on_hexagons(on_hexagons):
    study = study_of(on_hexagons, monte_carlo="on")
    (column,) = study.columns
    beams, cells = len(column.result.beams), layout_of(column.scenario)
    for quantity in ("serving", "margin", "beam", "interference", "headroom", "outage", "ci", "users", "colours"):
        figure = beam_maps(study_of(on_hexagons, quantity=quantity), Look())
        assert validated(json.dumps(figure, allow_nan=False))
        assert len(figure["data"][2]["text"]) == 13
    for view in ({"curves": "ci", "cut": "beam"}, {"curves": "sinr", "projection": "3d", "quantity": "outage"}):
        for chart in compare.SCREEN.charts:
            assert validated(EXPORTS[f"{chart.id}.figure"](study_of(on_hexagons, **view)))
    point = map_points(cells, cells.middles[8], "deg")
    edits = compare._select(study, {"meta": {"column": column.key}}, {"x": point.real, "y": point.imag})
    assert edits["azimuth_deg"] == 90  # the second of the shell that starts at 30°
    assert edits["beam"] == 8 if beams == 13 else edits["beam"] in range(beams)
    assert len(sheet("datasheet", study)) == len(sheet("beams", study)) == beams
    assert len({row["beam"] for row in sheet(f"gain-{column.key}", study)}) == beams
    assert len(ZipFile(io.BytesIO(EXPORTS[f"stk-{column.key}.zip"](study))).namelist()) == beams
    assert checks(study)[column].agrees or "far from Gaussian" in compare.WARNINGS.value(study)


def test_the_density_averages_to_one_and_peaks_at_the_hot_spot():
    scenario = Scenario(designs="tapered", traffic="hot_spot", hot_spot_azimuth_deg=90)
    density, _ = map_of(scenario, quantity="users", projection="km")
    row, column = np.unravel_index(np.nanargmax(density), density.shape)
    assert (column, (row - 80) / 80 * scenario.footprint_radius_km) == (80, pytest.approx(600, abs=10))
    assert np.nanmax(density) == pytest.approx(0.7 + 0.3 * 1225**2 / (2 * 200**2), rel=0.01)  # a flat Earth's
    assert density[np.hypot(*np.mgrid[-80:81, -80:81]) < 80].mean() == pytest.approx(1, rel=0.01)


def test_the_colours_follow_the_lattice():
    colours, layout = map_of(HEXAGONS.replace(hexagons=19), quantity="colours")
    assert [colours[80, 80 + step] for step in (0, 32, 68)] == [1, 2, 3]  # (q − r) mod 3, along +x
    assert layout["coloraxis"]["colorbar"]["tickvals"] == [1, 2, 3]


def test_the_outage_map_marks_a_dead_spot_and_its_scale_reaches_it():
    _, layout = map_of(OLD_EXAMPLE, quantity="outage")
    dot = layout["shapes"][-1]
    assert np.hypot(dot["xanchor"], dot["yanchor"]) == pytest.approx(17, abs=0.2)  # the check value
    assert (layout["coloraxis"]["cmax"], dot["fillcolor"]) == (100, layout["coloraxis"]["colorscale"][-1][1])
    assert b"Peak<br>over 99.9%" in EXPORTS["comparison.figure"](study_of(OLD_EXAMPLE, quantity="outage"))
    assert map_of(Scenario(designs="tapered").real_system(), quantity="outage")[1]["coloraxis"]["cmax"] == 30  # for 28%


def test_on_a_slide_each_worst_places_words_stay_with_its_own_map():
    slide = json.loads(EXPORTS["comparison.figure"](study_of(Scenario().real_system(), quantity="outage")))
    marks = [each for each in slide["layout"]["annotations"] if "axref" in each]
    assert len({each["xref"] for each in marks}) == 2
    assert all((each["axref"], each["ayref"]) == (each["xref"], each["yref"]) for each in marks)


def test_the_distributions_leave_with_their_caveat():
    study = study_of(HEXAGONS, curves="sinr", inner=7)
    rows = sheet("curves", study)
    assert rows == sheet("sinr", study)
    assert (len(rows), rows[0]["beams_counted"]) == (199, "7")
    assert any("FDMA or OFDMA" in row["notes"] for row in rows)
    for name in ("outage.figure", "short-report.html"):
        text = EXPORTS[name](study).decode().replace("<br>", " ")
        assert all(words in text for words in ("FDMA or OFDMA", "first 7 beams", "bit/s/Hz"))
    assert sheet("curves", study_of(HEXAGONS)) == sheet("outage", study)


def test_beams_that_hear_nobody_are_drawn_as_such():
    alone = HEXAGONS.replace(hexagons=7, reuse=7)
    assert "∞ / ∞ / ∞" in compare.OUTAGE.figure(study_of(alone, curves="ci"), Look())["data"][0]["name"]
    assert np.isnan(map_of(alone, quantity="ci")[0]).all()
    assert sheet("sinr", study_of(alone))[0]["sir_db"] == ""


@pytest.mark.parametrize(("fields", "shown"), [({}, set()), ({"traffic": "even"}, {"Traffic"})])
def test_the_equations_follow_traffic_and_reuse(fields, shown):
    def headings(scenario):
        return {each.heading.split(":")[0] for each in equations.EQUATIONS if each.is_on and each.is_on(scenario)}

    assert headings(Scenario(**fields)) == shown
    assert headings(HEXAGONS.replace(**fields)) == shown | {"Colours"}


@pytest.mark.slow
def test_first_beams_that_serve_nobody_are_refused_in_python_and_passed_over_on_the_page(tmp_path):
    rows = [
        f"{beam},{theta},{phi},{20 * beam - 13 - theta / 10}"
        for beam in (0, 1)
        for theta in range(0, 91, 5)
        for phi in range(0, 360, 15)
    ]
    (tmp_path / "a.csv").write_text("\n".join(["beam,theta_deg,phi_deg,gain_dbi", *rows]))
    scenario = import_pattern(Scenario(), tmp_path / "a.csv").alone("imported")
    with pytest.raises(InputError, match="None of the first 1 beams"):
        sinr(scenario, inner=1)
    assert sheet("sinr", study_of(scenario, inner=1))[0]["beams_counted"] == "2"

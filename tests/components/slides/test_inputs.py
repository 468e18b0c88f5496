"""By perturbation: a field that moves a slide's numbers is on the slide, and one that moves none is absent."""

from dataclasses import replace

import pytest

from components.kit.slides.plotting import slide_figure
from components.kit.state.document import Document
from components.kit.state.study import Study
from components.tabs import CHARTS, PRESENT
from engine import Scenario
from engine.inputs.field_lists import LINE_UP_FIELDS
from engine.inputs.scenario import REAL_SYSTEM
from tests.components.figures.plots import said_on
from tests.components.nudging import fields_on, numbers_on, perturbed

SMALL = "v=4&designs=tapered&rings=1,6&aperture_wavelengths=2.3&array_elements=7&bit_rate_bps=9600"
REAL = f"{SMALL}&model=real&terminal_eirp_dbm=36&traffic=even&serving=strongest"
HEXAGONS = f"{REAL}&cell_shape=hexagons&hexagons=7&reuse=3&environment=rural&traffic=hot_spot&terminal_eirp_dbm=40"
CASES = {
    "paper": ("slide", f"{SMALL}&designs=shaped,tapered"),
    "paper, headroom and SINR": ("slide", f"{SMALL}&quantity=headroom&curves=sinr&shadow_probability=0"),
    "real": ("slide", REAL),
    "real, margin": ("slide", f"{REAL}&quantity=margin&edge_taper_db=0"),
    "hexagons": ("slide", HEXAGONS),
    "orbit": (
        "slide",
        f"{REAL}&tab=orbit&altitude_km=1400&satellites=40&planes=8&inclination_deg=30&served_latitude_deg=20",
    ),
    "outage chart": ("outage", SMALL),
    "C/I chart": ("outage", f"{HEXAGONS}&curves=ci"),
    "SINR chart": ("outage", f"{SMALL}&curves=sinr"),
    "cut": ("gain-cut", REAL),
    "effects": ("effects", f"{SMALL}&terminal_eirp_dbm=36"),
    "power": ("power", SMALL),
    "need": ("need", REAL),
}


def study_at(address):
    document, problems = Document().edited(dict(pair.split("=") for pair in address.split("&")[1:]))
    assert problems == {}
    return Study(document)


def slide_of(chart, study):
    return PRESENT.slide(study) if chart == "slide" else CHARTS[chart].slide(study)


@pytest.mark.exhaustive
@pytest.mark.parametrize(("chart", "address"), CASES.values(), ids=CASES)
def test_a_slide_has_just_the_fields_that_move_its_numbers(chart, address):
    study = study_at(address)
    slide, moving, tried = slide_of(chart, study), set(), set()
    numbers = numbers_on(slide)
    for name in Scenario.specs().keys() - set(LINE_UP_FIELDS):
        if scenario := perturbed(study.scenario, name):
            tried.add(name)
            if numbers_on(slide_of(chart, Study(replace(study.document, scenario=scenario)))) != numbers:
                moving.add(name)
    if study.view.tab == "orbit":  # it sets these itself, and its slide gives the values that it used
        tried -= REAL_SYSTEM.keys()
    on_an_axis = set(CHARTS[chart].varied) if chart in CHARTS else set()
    assert {"missing": moving - on_an_axis - fields_on(slide), "idle": fields_on(slide) & tried - moving} == {
        "missing": set(),
        "idle": set(),
    }
    said = said_on(slide_figure(slide))
    assert all(each.marked_value in said for each in slide.inputs)


def test_an_assumed_value_is_marked_until_the_user_replaces_it():
    said = said_on(slide_figure(slide_of("slide", study_at(f"{REAL}&altitude_km=780"))))
    assert all(text in said for text in ("Frequency 1.6 GHz*", "Altitude 780 km Coverage", "* assumed"))
    assert all(text in said for text in ("Adjacent-satellite loading 100%", "Traffic Uniform", "Bit rate 9600 bit/s"))
    assert "seed" not in said


def test_what_differs_between_designs_is_in_the_table_and_not_among_the_inputs():
    scenario = study_at(REAL).scenario.keeping("tapered", "A", edge_taper_db=10).keeping("tapered", "B", taper_order=1)
    slide = slide_of("slide", Study(Document(scenario)))
    cells = {each.heading: dict(zip(slide.table.names, each.cells, strict=True)) for each in slide.table.differences}
    assert cells == {
        "Edge taper": {"Tapered 2.3 λ": "20 dB", "A": "10 dB", "B": "20 dB"},
        "Taper order": {"Tapered 2.3 λ": "2", "A": "2", "B": "1"},
    }
    assert {"Size", "Cells"} <= {each.label for each in slide.inputs}
    assert cells.keys().isdisjoint(each.label for each in slide.inputs)

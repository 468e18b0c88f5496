import re

import pytest

from components.kit.state.document import SPECS, Document
from components.kit.state.study import Study
from components.kit.text import notices
from components.kit.text.field_help import field_help
from components.page import header
from components.page.sidebar import edits_to
from engine import Scenario
from engine.inputs.presets import PRESETS
from tests.components.state.test_request import after

AIMED = "rings=1,15&ring_aims_deg=0,39"


def scenario_after(*steps, address=""):
    outcome = after(*steps, address=address)
    assert (outcome.errors, outcome.notices) == ({}, [])
    return outcome.document.scenario


def test_other_rings_clear_the_aims_but_the_same_or_bad_ones_do_not():
    assert scenario_after({"rings": "1,6,9"}, address=AIMED).ring_aims_deg == ()
    assert scenario_after({"rings": "1,18"}, address=AIMED).ring_aims_deg == ()
    assert scenario_after({"rings": "1, 15"}, address=AIMED).ring_aims_deg == (0, 39)
    assert after({"rings": "1,2"}, address=AIMED).document.scenario.ring_aims_deg == (0, 39)
    array = "c1=A&c1.design=shaped&c1.rings=1,6,9"
    assert scenario_after({"candidate": "A", "action": "load"}, address=f"{AIMED}&{array}").rings == (1, 6, 9)


def test_sectors_end_the_reuse_and_its_error():
    assert scenario_after({"cell_shape": "sectors"}, address="cell_shape=hexagons&reuse=3").reuse == 1
    assert (
        scenario_after({"reuse": "7"}, {"cell_shape": "sectors"}, address="cell_shape=hexagons&carriers=4").reuse == 1
    )


def test_a_hot_spot_starts_inside_a_small_footprint():
    scenario = scenario_after({"traffic": "hot_spot"}, address="coverage_half_angle_deg=20")
    assert 0 < scenario.hot_spot_distance_km < scenario.footprint_radius_km < 600


def test_the_minimum_elevation_sets_the_half_angle_and_frees_a_refused_altitude():
    # The sine rule: sin θ = cos(elevation) · R / (R + h).
    outcome = after({"min_elevation_deg": "30"})
    assert outcome.document.scenario.coverage_half_angle_deg == pytest.approx(50.30, abs=0.01)
    assert (outcome.document.values["min_elevation_deg"], "elevation" in outcome.document.address) == (30, False)
    high = scenario_after({"altitude_km": "2000"}, {"min_elevation_deg": "30"})
    assert (high.altitude_km, high.coverage_half_angle_deg) == (2000, pytest.approx(41.23, abs=0.02))
    assert scenario_after({"min_elevation_deg": "x"}, {"coverage_half_angle_deg": 40}).coverage_half_angle_deg == 40
    assert list(after({"min_elevation_deg": "79"}, address="traffic=hot_spot").errors) == ["min_elevation_deg"]


def test_the_page_says_what_an_altitude_did_to_the_elevation():
    outcome = after({"altitude_km": "1200"})
    assert "elevation of 18.4°, not 26.0°" in notices.new_altitude(outcome.raised_from, outcome.document.scenario)


def test_hexagons_take_the_nearest_shell_and_say_so():
    for asked, said in ((40, "Resized to 37 beams, the whole shell nearest to 40:"), (20, "Still 19 beams, the whole")):
        outcome = after({"beams": str(asked)}, address="cell_shape=hexagons")
        assert notices.resizing(*outcome.resized, outcome.document.scenario).startswith(said)


def test_no_error_at_a_control_names_a_key():
    steps = [
        {name: "x'y"}
        for name in SPECS
        if name not in ("candidates", "pattern", "title", "pattern_name", "stopped_at", "stopped_among")
    ]
    steps += [
        {"coverage_half_angle_deg": 70},
        {"bit_rate_bps": 1e6, "carrier_bandwidth_hz": 1e5},
        {"designs": ["imported"]},
    ]
    steps += [{"designs": []}, {"ring_aims_deg": "1"}, {"reuse": 3}]
    for step in steps:
        outcome = after(step)
        said = " ".join([*outcome.errors.values(), *outcome.notices])
        assert said
        assert not re.search(r"[a-z]_[a-z]|--|\((rings|beams|designs|reuse|seed)\)", said), said
    assert "at an altitude of 800 km" in after({"coverage_half_angle_deg": 70}).errors["coverage_half_angle_deg"]
    assert "got 'bit_rate_bps'" in after({"seed": "bit_rate_bps"}).errors["seed"]
    assert "(sinr_req_db)" in Document.at("sinr_req_db=x")[1][0]  # in a link, the key is what was typed


def test_an_orbits_preset_keeps_the_model_and_a_models_preset_sets_it():
    def chosen(name):
        step = edits_to(PRESETS[name].scenario, PRESETS[name].fields)
        return scenario_after(step, address="model=real&traffic=even&serving=strongest")

    assert chosen("beams16") == PRESETS["beams16"].scenario.real_system().replace(traffic="even", serving="strongest")
    assert chosen("table1") == Scenario()


def test_the_preset_is_named_as_the_open_tab_studies_it():
    named = [header.PANELS[0].value(Study(Document.at(f"?tab={tab}")[0])) for tab in ("compare", "orbit")]
    assert named == ["Paper, Table 1", "Real system"]


def test_fields_hide_with_their_choice_and_a_typed_value_is_not_assumed():
    def styles(name, **values):
        return field_help(Study(Document(Scenario(**values))), [name], name).style.split()

    assert "hidden" in styles("hot_spot_share")
    assert "hidden" not in styles("hot_spot_share", traffic="hot_spot")
    assert "hidden" in styles("rings", cell_shape="hexagons")
    assert ("own" in styles("altitude_km"), "own" in styles("altitude_km", altitude_km=700)) == (False, True)

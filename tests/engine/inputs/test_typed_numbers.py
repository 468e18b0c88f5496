"""A field of one number reads a decimal comma or thousands separators, and never guesses between them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.kit.state.document import SPECS, Document
from engine import InputError, Scenario
from engine.inputs.fields import Number, Requirement, as_text
from engine.inputs.scenario_file import read_scenario_file

NUMBERS = {name: spec for name, spec in SPECS.items() if isinstance(spec, Number | Requirement)}


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("sinr_req_db", "4,5", 4.5),
        ("sinr_req_db", "−1,25", -1.25),
        ("voice_activity", "0,375", 0.375),
        ("voice_activity", ",5", 0.5),
        ("aperture_wavelengths", "3,500", 3.5),  # 3,500 wavelengths is out of range
        ("coverage_half_angle_deg", "50.301", 50.301),
        ("coverage_half_angle_deg", "50,301", 50.301),
        ("altitude_km", "1,200", 1200),
        ("altitude_km", "1.200", 1200),
        ("altitude_km", "1.414,5", 1414.5),
        ("altitude_km", "1,414.5", 1414.5),
        ("bit_rate_bps", "50,000", 50_000),
        ("bit_rate_bps", "128,000", 128_000),  # 128 bit/s is in range too, but this is how we print 128000
        ("carrier_bandwidth_hz", "1,25e6", 1.25e6),
        *(("carrier_bandwidth_hz", f"1{mark}250{mark}000", 1.25e6) for mark in ",. '’\u00a0\u202f"),
        ("hot_spot_distance_km", "1.234", 1.234),  # as a link has it
        ("total_needed", "50,000", 50_000),
        ("total_needed", "20.500", 20_500),  # users are whole
        ("total_needed", "20 000", 20_000),
        ("total_needed", "20.0", 20),
        ("max_size_m", "0,844", 0.844),
    ],
)
def test_the_only_possible_reading_is_taken(name, text, value):
    document, problems = Document().edited({name: text})
    assert (document.values[name], problems) == (value, {})


@pytest.mark.parametrize(
    ("name", "text", "readings"),
    [
        ("total_needed", "20.000", "20 or as 20000"),
        ("users_needed", "1.000", "1 or as 1000"),
        ("bit_rate_bps", "128.000", "128 or as 128000"),
        ("hot_spot_distance_km", "1,200", "1.2 or as 1200"),
        ("hot_spot_distance_km", "1.200", "1.2 or as 1200"),
    ],
)
def test_two_possible_readings_are_both_named(name, text, readings):
    document, (notice,) = Document.at(f"?v=5&{name}={text}")
    assert f"must be written as {readings}, since it can be read as either; got '{text}'" in notice
    assert document == Document()


def test_a_range_is_stated_without_an_exponent():
    _, problems = Document().edited({"density_needed": "0"})
    assert "from 0.000001 to 1000000" in problems["density_needed"]


def test_a_candidates_fields_are_read_in_the_same_way():
    assert Scenario().keeping("tapered", "A", aperture_wavelengths="4,5") == Scenario().keeping(
        "tapered", "A", aperture_wavelengths=4.5
    )
    with pytest.raises(InputError, match="as 1 or as 1000"):
        Scenario().keeping("shaped", "A", seed="1.000")


@pytest.mark.parametrize("text", ["1,2,3", "1,23,456", "1.234.5", "1,234,5", "12 34", "4,", ",", "1_000", "١٢"])
def test_what_is_no_number_in_either_style_is_refused(text):
    with pytest.raises(InputError, match="must be a number from"):
        Scenario(hot_spot_distance_km=text)


def test_a_count_in_thousands_is_not_cut_down_to_fit():
    assert "from 3 to 127; got '16,000'" in Document().edited({"design_beams": "16,000"})[1]["design_beams"]


def test_commas_still_separate_the_items_of_a_list():
    scenario = Scenario(rings="1,100", ring_aims_deg="0,25")
    assert (scenario.rings, scenario.ring_aims_deg) == ((1, 100), (0, 25))


def test_a_json_number_has_one_reading_and_a_quoted_one_is_as_typed():
    file = read_scenario_file(b'{"bit_rate_bps": 128.000, "seed": 20.000, "sinr_req_db": "4,5"}')
    assert Scenario.parse(file.values) == Scenario(bit_rate_bps=128, seed=20, sinr_req_db=4.5)
    with pytest.raises(InputError, match="altitude_km"):
        Scenario(altitude_km=1.234)


@given(st.integers(1_000, 999_999))
def test_whatever_beamcap_writes_reads_back(digits):
    """Only values of four to six digits can be written with one mark before the last three."""
    for spec in NUMBERS.values():
        for value in (digits, -digits) if spec.whole else (float(digits), digits / 1000, -digits / 1000):
            if spec.low <= value <= spec.high:
                assert spec.parse(as_text(value)) == value
                assert spec.parse(spec.show(value).removesuffix(spec.unit)) == value

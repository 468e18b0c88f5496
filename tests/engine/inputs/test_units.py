"""A box takes what it shows and what a slide prints. The expected values are the units' definitions."""

import pytest

from components.kit.slides.inputs import field_inputs
from components.kit.state.request import Request
from engine import InputError, Scenario


def typed(name, text):
    outcome = Request(address="", steps=[{name: text}]).outcome()
    return outcome.document.values[name], outcome.errors.get(name), outcome.notices


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("shadow_probability", "45%", 0.45),
        ("shadow_probability", "0.45", 0.45),
        ("tolerance", "±5%", 0.05),
        ("tolerance", "+/- 5 %", 0.05),
        ("tolerance", "0", 0),
        ("min_gain_dbi", "10 dBi", 10),
        ("max_size_m", "80 cm", 0.8),
        ("altitude_km", "1,200 km", 1200),
        ("frequency_ghz", "2100 MHz", 2.1),
        ("carrier_bandwidth_hz", "200kHz", 2e5),
        ("carrier_bandwidth_hz", "2e5", 2e5),
        ("sinr_req_db", "−1,5 dB", -1.5),
        ("total_needed", "20,000 users", 20_000),
        ("aperture_wavelengths", "4.2 λ*", 4.2),
        ("aperture_wavelengths", "80 cm", round(0.8 * 1.6e9 / 299_792_458, 3)),
    ],
)
def test_a_value_with_its_unit_is_taken_without_a_word(name, text, value):
    assert typed(name, text) == (value, None, [])


@pytest.mark.parametrize(
    ("name", "text", "value", "said"),
    [
        ("tolerance", "5", 0.05, "5 was read as 5%"),
        ("tolerance", "0.05", 0.05, "0.05 was read as 5%"),
        ("outside_load", "2", 2, "2 was read as 200%"),
        ("outside_load", "3", 0.03, "3 was read as 3%"),
        ("shadow_probability", "45", 0.45, "45 was read as 45%"),
    ],
)
def test_a_bare_proportion_says_how_it_was_read(name, text, value, said):
    taken, error, (notice,) = typed(name, text)
    assert (taken, error, said in notice) == (value, None, True)


def test_a_programs_bare_number_is_never_a_percentage():
    with pytest.raises(InputError, match="from 0 to 1"):
        Scenario(shadow_probability="30")


@pytest.mark.parametrize(("name", "text", "said"), [("altitude_km", "900 dB", "in km"), ("carriers", "8 m", "no unit")])
def test_a_unit_of_something_else_is_refused(name, text, said):
    assert said in typed(name, text)[1]


def test_every_input_of_a_slide_reads_back():
    aimed = Scenario(ring_aims_deg="0,20.5,44", environment="dense_urban", bit_rate_bps=128_000, altitude_km=20_000,
                     coverage_half_angle_deg=10.125, most_people_per_km2=50)  # fmt: skip
    for scenario in (Scenario(), aimed):
        inputs = [
            each for each in field_inputs(scenario, Scenario.specs().keys() - {"market", "demand"}) if each.fields
        ]
        assert len(inputs) > 40
        for each in inputs:
            assert scenario.replace(**{each.fields[0]: each.marked_value}) == scenario

import numpy as np
import pytest
from hypothesis import given

from engine import InputError, Scenario
from engine.inputs.fields import as_text
from tests.strategies import scenarios


@pytest.mark.parametrize(
    ("name", "value", "allowed"),
    [
        ("sinr_req_db", "", "from -2 to 12"),
        ("sinr_req_db", None, "from -2 to 12"),
        ("sinr_req_db", float("nan"), "from -2 to 12"),
        ("sinr_req_db", "inf", "from -2 to 12"),
        ("sinr_req_db", True, "from -2 to 12"),
        ("sinr_req_db", 10**400, "from -2 to 12"),
        ("sinr_req_db", "4,5,6", "from -2 to 12"),
        ("sinr_req_db", 12.01, "from -2 to 12"),
        ("carriers", 2.5, "whole number"),
        ("array_elements", 36, "7, 19, 37"),
        ("coverage_half_angle_deg", 63, "limb, which is 62.67°"),
        ("rings", "1,60,67", "at most 127 cells"),
        ("rings", "2,6", "3 or more"),
        ("rings", "6,1", "3 or more"),
        ("rings", "1,6.5", "whole numbers"),
        ("rings", [], "1,6,9"),
        ("designs", [], "one or more"),
        ("designs", "tapered,tapered", "each once"),
        ("designs", "imported", "pattern file"),
        ("sinr", 4, "Did you mean"),
    ],
)
def test_bad_input_names_the_field_and_what_is_allowed(name, value, allowed):
    with pytest.raises(InputError) as caught:
        Scenario.parse({name: value})
    assert list(caught.value.problems) == [name]
    assert name in str(caught.value)
    assert allowed in str(caught.value)


def test_bit_rate_must_be_below_the_bandwidth():
    with pytest.raises(ValueError, match="below carrier_bandwidth_hz"):
        Scenario(bit_rate_bps=2e4, carrier_bandwidth_hz=2e4)


def test_every_bad_field_is_reported_at_once():
    with pytest.raises(InputError) as caught:
        Scenario.parse({"seed": -1, "carriers": 0})
    assert set(caught.value.problems) == {"seed", "carriers"}


def test_values_may_be_typed_loosely():
    loose = Scenario(sinr_req_db=" −1 ", rings="[1, 6]", pce_convention="Power", seed=np.int64(3), carriers=8.0)
    assert loose == Scenario(sinr_req_db=-1, rings=(1, 6), seed=3)


@given(scenarios())
@pytest.mark.slow
def test_text_reads_back_exactly(scenario):
    assert Scenario.parse({name: as_text(value) for name, value in scenario if name != "candidates"}) == scenario


@pytest.mark.parametrize(
    ("name", "value", "allowed"),
    [
        ("planes", 7, "a divisor of the 48 satellites, such as 6 or 8"),
        ("planes", "", "a divisor of the 48 satellites"),
        ("inclination_deg", None, "given with the satellites"),
        ("phasing", 8, "under the number of planes, 8"),
        ("plane_spacing_deg", 0, "over 0 and up to 45"),
        ("plane_spacing_deg", 45.1, "over 0 and up to 45"),
    ],
)
def test_a_constellation_whose_fields_clash_is_refused(name, value, allowed):
    with pytest.raises(InputError, match=allowed) as caught:
        Scenario(satellites=48, planes=8, inclination_deg=52).replace(**{name: value})
    assert list(caught.value.problems) == [name]

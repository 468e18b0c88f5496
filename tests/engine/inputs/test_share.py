"""The adjacent-satellite loading is shown as a percentage, and may be typed as one."""

import pytest

from engine import InputError, Scenario

SPEC = Scenario.specs()["outside_load"]


@pytest.mark.parametrize("typed", [0.57, "0.57", "0,57", "57%", " 57 % ", "57,0%"])
def test_a_ratio_and_its_percentage_are_the_same_value(typed):
    assert Scenario(outside_load=typed).outside_load == 0.57


@pytest.mark.parametrize("value", [0.0, 1.0, 2.0, 0.07, 0.12345, 1.001])
def test_what_is_shown_reads_back(value):
    assert SPEC.parse(SPEC.show(value)) == value


@pytest.mark.parametrize("typed", ["100", "201%", "-1%", "%", "5%%"])
def test_a_refusal_gives_both_ranges(typed):
    with pytest.raises(InputError, match="from 0 to 2, or from 0% to 200%"):
        Scenario(outside_load=typed)

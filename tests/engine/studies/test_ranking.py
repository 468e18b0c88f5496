import pytest

from engine import Scenario, evaluate, real_system_steps
from engine.inputs.field_lists import MARKET_FIELDS
from engine.studies.ranking import assumed_fields, sensitivities


@pytest.mark.slow
def test_each_trial_is_what_evaluate_gives_with_that_one_field_moved():
    scenario = Scenario(array_elements=7, rings=(1, 6), aperture_wavelengths=2.3)
    found = dict(sensitivities(scenario.alone("tapered"), scenario.alone("shaped")))
    for name, index, value in (("cell_sizing", 1, "ground_area"), ("seed", 3, 3), ("aperture_wavelengths", 0, 1.84)):
        designs = evaluate(scenario.replace(**{name: value})).designs
        assert found[name][index].ratio == pytest.approx(designs["tapered"].users / designs["shaped"].users, rel=1e-4)


def test_every_assumed_field_that_has_an_effect_is_tried():
    real = Scenario().real_system()
    assumed = {name for name, spec in Scenario.specs().items() if spec.assumed} - set(MARKET_FIELDS)
    assert set(assumed_fields(real.alone("tapered"), real.alone("optimised"))) == assumed
    assert "terminal_eirp_dbm" not in assumed_fields(Scenario().alone("tapered"), Scenario().alone("shaped"))


def test_the_steps_to_the_real_system_are_the_check_values():
    users = [step.users for step in real_system_steps(Scenario().real_system(), "tapered")]
    assert users == pytest.approx([156.17, 155.05, 145.09, 135.08, 68.31], rel=1e-3)

"""What a caller of the public functions sees."""

import pytest

import engine
from engine import InputError, Scenario

SMALL = Scenario(designs="tapered", rings=(1, 6), aperture_wavelengths=2.5)
RESULTS = {
    "evaluate": lambda: engine.evaluate(SMALL.keeping("tapered", "Kept")),
    "a design with no users": lambda: engine.evaluate(SMALL.real_system().replace(terminal_eirp_dbm=5)),
    "evaluate_orbit": lambda: engine.evaluate_orbit(engine.with_constellation(SMALL, "5:4/2/1")),
    "sinr": lambda: engine.sinr(SMALL),
    "aperture_sweep": lambda: engine.aperture_sweep(SMALL, 8),
    "datasheet": lambda: engine.datasheet(SMALL, "tapered"),
    "link_map": lambda: engine.link_map(SMALL, "tapered", "sinr_req_db", "pce_shadowed_db", 10),
    "link_budgets": lambda: engine.link_budgets(SMALL, "tapered", 1),
    "improvements": lambda: engine.improvements(SMALL),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_prints_in_a_few_lines(name):
    text = repr(RESULTS[name]())
    assert len(text) < 600
    assert text.count("\n") < 4


def test_an_evaluation_prints_each_designs_capacity():
    assert "tapered: <DesignResult: 156 users per beam per carrier" in repr(
        engine.evaluate(Scenario(designs="tapered"))
    )


def test_a_whole_number_may_come_as_a_float():
    assert engine.outage_curve(SMALL, "tapered", 100, beam=1.0) == engine.outage_curve(SMALL, "tapered", 100, beam=1)
    assert engine.link_budgets(SMALL, "tapered", 6.0) == engine.link_budgets(SMALL, "tapered", -1)
    assert len(engine.link_sweep(SMALL, "tapered", "sinr_req_db", points=3.0)[0]) == 3


@pytest.mark.parametrize("beam", [1.5, 7])
def test_a_beam_that_does_not_exist_is_refused(beam):
    with pytest.raises(InputError, match="from 0 to 6"):
        engine.outage_curve(SMALL, "tapered", 100, beam)
    with pytest.raises(InputError, match="from 0 to 6"):
        engine.link_budgets(SMALL, "tapered", beam)

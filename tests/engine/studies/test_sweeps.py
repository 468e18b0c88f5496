"""Each sweep against `evaluate`, one scenario at a time."""

import numpy as np
import pytest

from engine import (
    InputError,
    Scenario,
    aperture_sweep,
    best_aperture,
    evaluate,
    frontier,
    highest_allowed,
    improvements,
    link_map,
    link_sweep,
    outage_curve,
)

DEFAULT = Scenario()


def result(design="tapered", **fields):
    return evaluate(Scenario(designs=design, **fields)).designs[design]


@pytest.mark.slow
def test_aperture_sweep():
    sweep = aperture_sweep(DEFAULT)
    singles = [result(aperture_wavelengths=aperture) for aperture in sweep.aperture_wavelengths]
    assert len(singles) == 40
    assert sweep.users == pytest.approx([each.users for each in singles], rel=1e-5)
    assert sweep.worst_margin_db == pytest.approx([each.worst_margin_db for each in singles])
    assert sweep.aperture_wavelengths[sweep.has_hole][0] == pytest.approx(5.8, abs=0.15)  # a check value


@pytest.mark.slow
@pytest.mark.parametrize("floor_db", [-10, -6, -3.6])
def test_the_best_aperture_meets_the_floor_and_no_other_does_better(floor_db):
    best = best_aperture(Scenario(min_margin_db=floor_db))
    assert result(aperture_wavelengths=best.setting).worst_margin_db >= floor_db
    others = [result(aperture_wavelengths=aperture) for aperture in np.arange(1, 6, 0.05)]
    assert best.users >= 0.995 * max(each.users for each in others if each.worst_margin_db >= floor_db)


@pytest.mark.slow
def test_no_aperture_meets_the_default_floor():
    assert best_aperture(DEFAULT) is None


@pytest.mark.slow
def test_the_frontier_trades_margin_for_users():
    points = list(frontier(Scenario(array_elements=19)))
    assert len(points) > 4
    assert all(point.worst_margin_db >= point.setting - 0.1 for point in points)
    assert np.all(np.diff([point.users for point in points]) > -0.5)


def test_link_map():
    found = link_map(DEFAULT, "shaped", "pce_shadowed_db", "shadow_probability")
    for row, column in [(0, 0), (39, 39), (5, 30)]:
        single = result("shaped", pce_shadowed_db=found.x[column], shadow_probability=found.y[row])
        assert found.users[row, column] == pytest.approx(single.users, rel=1e-5)
    with pytest.raises(InputError, match="two different names"):
        link_map(DEFAULT, "shaped", "seed", "sinr_req_db")


def test_improvements_are_ranked_and_stop_at_a_fields_limit():
    ranked = improvements(Scenario(pce_shadowed_db=0.4))
    gains = [each.users_gained["tapered"] for each in ranked]
    assert gains == sorted(gains, reverse=True)
    assert {each.field: each.value for each in ranked}["pce_shadowed_db"] == 0
    for each in ranked:
        after = result(**{"pce_shadowed_db": 0.4, each.field: each.value})
        assert each.users_gained["tapered"] == pytest.approx(after.users - result(pce_shadowed_db=0.4).users, abs=1e-3)


@pytest.mark.parametrize("field", ["sinr_req_db", "pce_shadowed_db"])
def test_highest_allowed_is_the_last_hundredth_that_carries_the_load(field):
    limit = highest_allowed(DEFAULT, "tapered", field, 120)
    assert result(**{field: limit}).users >= 120 > result(**{field: limit + 0.01}).users
    assert highest_allowed(DEFAULT, "tapered", field, 5000) is None


@pytest.mark.parametrize(
    ("call", "arguments", "named"),
    [
        (link_sweep, ("tapered", "aperture_wavelengths"), "field must be one of"),
        (highest_allowed, ("tapered", "sinr_req_db", 0), "users must be"),
        (aperture_sweep, (0,), "points must be"),
        (outage_curve, ("taper", [1]), "Did you mean tapered"),
        (outage_curve, ("tapered", [0]), "1 user per cell or more"),
        (outage_curve, ("tapered", [1], 99), "from 0 to 15"),
    ],
)
def test_bad_arguments_are_named(call, arguments, named):
    with pytest.raises(InputError, match=named):
        call(DEFAULT, *arguments)


@pytest.mark.slow
def test_sweeps_follow_the_real_system():
    real = dict(DEFAULT.real_system())
    del real["designs"]
    scenario = Scenario(**real)
    best = best_aperture(scenario)
    assert (best.setting, best.users) == (pytest.approx(4, abs=0.2), pytest.approx(71, abs=1))  # check values
    sweep = aperture_sweep(scenario)
    for index in (3, 20, -1):
        single = result(**real | {"aperture_wavelengths": sweep.aperture_wavelengths[index]})
        assert sweep.users[index] == pytest.approx(single.users, rel=1e-4)
    gained = {each.field: each.users_gained["tapered"] for each in improvements(scenario)}
    more = result(**real | {"terminal_eirp_dbm": 27}).users
    assert gained["terminal_eirp_dbm"] == pytest.approx(more - result(**real).users, abs=1e-2)
    limit = highest_allowed(scenario, "tapered", "sinr_req_db", 50)
    assert result(**real | {"sinr_req_db": limit}).users >= 50 > result(**real | {"sinr_req_db": limit + 0.01}).users

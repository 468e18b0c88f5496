import numpy as np
import pytest
from scipy import stats

from engine import Scenario, cache, evaluate, outage_curve
from engine.montecarlo import Counts, count_outages
from engine.studies.paper import TABLE_1, equations_fit, interference_shares, losses, table_1_cases
from engine.studies.verification import formula_is_doubtful, monte_carlo_check

NEAR = {"blocked_below_deg": 15}  # a third of the outside users, who are most of a simulation's work


def checked(**fields):
    scenario = Scenario(designs="tapered", **fields)
    result = evaluate(scenario).designs["tapered"]
    return monte_carlo_check(scenario, "tapered", result), formula_is_doubtful(scenario, "tapered", result)


def test_the_tapered_row_is_within_six_percent_of_the_paper():
    tapered = [case for case in table_1_cases() if case.design == "tapered"]
    assert [case.computed for case in tapered] == pytest.approx([154, 112, 81, 118, 87, 58], rel=0.06)


@pytest.mark.parametrize(
    ("reading", "f2", "worst"),  # from the separate implementation
    [("printed", (5.12, 2.13), 0.25), ("power", (3.25, 1.18), 0.17), ("inferred", (2.18, 0.63), 0.036)],
)
def test_fits_of_the_equations(reading, f2, worst):
    fit = equations_fit(reading)
    assert (*fit.f2.values(), fit.worst_error) == pytest.approx((*f2, worst), abs=0.005)


def test_the_papers_own_table_gives_its_claimed_losses():
    assert losses(np.array(list(TABLE_1.values()))) == pytest.approx((0.29, 0.25), abs=0.006)


def test_interference_shares():
    shares = interference_shares(Scenario(), "tapered", 8)
    assert shares.own_cell == pytest.approx(1 / 1.5845, rel=1e-3)  # the check value of f2
    assert shares.neighbours > 100 * shares.rest > 0  # sidelobes are 35 dB down


@pytest.mark.slow
def test_simulation_agrees_at_the_defaults():
    check, is_doubtful = checked()
    assert (check.agrees, is_doubtful, check.counts.trials, len(check.counts.users)) == (True, False, 20_000, 5)
    assert check.counts.outage[check.at_capacity] == pytest.approx(0.05, abs=0.006)


@pytest.mark.slow
@pytest.mark.parametrize(
    "fields",
    [
        {"bit_rate_bps": 1e5},
        {"bit_rate_bps": 12e3, "pce_shadowed_db": 0, "pce_clear_db": 0},
        {"traffic": "even", "bit_rate_bps": 38400, "pce_shadowed_db": 0.5, "aperture_wavelengths": 4.5},
        {"traffic": "hot_spot", "bit_rate_bps": 19200, "pce_shadowed_db": 1, "pce_clear_db": 0.5},
    ],
)
def test_where_simulation_disagrees_the_quick_estimate_warns(fields):
    check, is_doubtful = checked(**fields)
    assert (check.agrees, is_doubtful) == (False, True)


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {
            "serving": "strongest",
            "environment": "urban",
            "terminal_eirp_dbm": 28,
            "bit_rate_bps": 6000,
            "blocked_below_deg": 15,
        },
        {"traffic": "even", "serving": "strongest", "rings": "1,15", "ring_aims_deg": "0,39", "bit_rate_bps": 3600}
        | NEAR,
        {"traffic": "hot_spot", "hot_spot_azimuth_deg": 20} | NEAR,
        {"traffic": "even", "cell_shape": "hexagons", "reuse": 3, "aperture_wavelengths": 4.5, "bit_rate_bps": 3600},
    ],
)
@pytest.mark.slow
def test_simulation_agrees_in_the_real_system(fields):
    scenario = Scenario(designs="tapered", **fields).real_system()
    result = evaluate(scenario).designs["tapered"]
    beam, users = result.limiting_beam, result.users_per_cell
    counts = count_outages(scenario, "tapered", beam, (users,), 20_000)
    assert counts.outage.item() == pytest.approx(outage_curve(scenario, "tapered", users, beam), abs=0.006)
    assert not formula_is_doubtful(scenario, "tapered", result)


@pytest.mark.slow
def test_rare_outages_and_impossible_checks_say_so():
    assert checked(outage_target=1e-4)[0].agrees is None
    assert "coverage hole" in checked(aperture_wavelengths=6)[0]
    assert "too many" in checked(bit_rate_bps=100, carrier_bandwidth_hz=1e8)[0]


def test_one_cell_without_power_errors_is_binomial(cold_cache):
    scenario = Scenario(rings=1, aperture_wavelengths=1, pce_shadowed_db=0, pce_clear_db=0, bit_rate_bps=48_000)
    counts = count_outages(scenario, "tapered", 0, (20, 30), 50_000)
    allowed = 1.25e6 / 48_000 * (10**-0.4 - 10**-1.3)  # other users who may talk at once, from (12)
    exact = stats.binom.sf(int(allowed), counts.users - 1, 0.375)
    low, high = counts.interval(0.999)
    assert np.all((low < exact) & (exact < high))
    cache.configure()
    assert np.array_equal(count_outages(scenario, "tapered", 0, (20, 30), 50_000).outages, counts.outages)


def test_intervals_equal_scipys():
    low, high = Counts(np.arange(3), np.array([0, 7, 50]), 50).interval()
    expected = [tuple(stats.binomtest(hits, 50).proportion_ci()) for hits in (0, 7, 50)]
    assert np.transpose([low, high]) == pytest.approx(np.array(expected))

"""The check values are from a separate, plain implementation of docs/real-system.md."""

import numpy as np
import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from engine import Scenario, evaluate, import_pattern, outage_curve
from engine.capacity.analysis import tables_of
from engine.capacity.budget import budget_at, headroom_db
from engine.capacity.link import Link
from engine.footprint.outside import outside_bands, outside_cells
from engine.inputs.field_lists import LINK_FIELDS, SURROUNDING_FIELDS
from engine.inputs.scenario import REAL_SYSTEM
from tests import pattern_files as files
from tests.references import PlainRealSystem
from tests.strategies import scenarios

REAL = Scenario().real_system()
LIMITED = {"terminal_power": "limited"}


def tapered(base=None, **fields):
    return evaluate((base or Scenario()).replace(designs="tapered", **fields)).designs["tapered"]


@pytest.mark.slow
def test_check_values_as_each_effect_is_added():
    scenario, found = Scenario(), []
    for name, value in (REAL_SYSTEM | {"environment": "rural"}).items():
        found.append(evaluate(scenario := scenario.replace(**{name: value})).designs)
    assert [each["tapered"].users for each in found] == pytest.approx([155.05, 145.09, 135.08, 68.31, 103], rel=2e-3)
    assert [each["shaped"].users for each in found[2:4]] == pytest.approx([63.2, 44.4], rel=5e-3)
    assert found[1]["tapered"].worst_margin_db == pytest.approx(-5.71, abs=0.01)


@pytest.mark.parametrize(
    ("fields", "users"),
    [
        ({"aperture_mount": "flat"}, 125.11),
        (LIMITED | {"terminal_eirp_dbm": 30}, 156.48),
        (LIMITED, 120.75),
        (LIMITED | {"terminal_eirp_dbm": 23}, 54.33),
        (LIMITED | {"altitude_km": 1400}, 0),
        ({"outside_load": 1}, 73.37),
        ({"outside_load": 1, "shadow_loss_db": 0, "shadow_spread_db": 0}, 93.69),
        ({"environment": "rural"}, 179.94),
        ({"environment": "urban"}, 142.37),
    ],
)
def test_check_values_of_single_changes(fields, users):
    assert tapered(**fields).users == pytest.approx(users, rel=2.5e-3)


def test_check_values_of_headroom_and_of_the_visible_ring():
    assert headroom_db(REAL, [11, 16], np.cos(np.radians([0, 53]))) == pytest.approx([6.215, 5.615], abs=1e-3)
    assert outside_cells(REAL) == pytest.approx(51.5, abs=0.05)
    assert sum(band.users.sum() for band in outside_bands(REAL, 3.5)) == pytest.approx(outside_cells(REAL))


@pytest.mark.parametrize(("altitude_km", "loss_db", "cn_db"), [(600, 159.1, 2.8), (1200, 164.5, -2.6)])
def test_the_budget_gives_the_figures_of_3gpp_tr_38_821(altitude_km, loss_db, cn_db):
    """Table 6.1.3.3-1. With the bandwidth as the bit rate, Eb/N0 is C/N."""
    scenario = Scenario(
        altitude_km=altitude_km, frequency_ghz=2, terminal_eirp_dbm=23, bit_rate_bps=360e3, link_loss_db=5.3
    )
    at_30_deg = np.cos(np.arcsin(6371 / (6371 + altitude_km) * np.cos(np.radians(30))))
    gain_dbi = 1.1 + 10 * np.log10(scenario.system_temperature_k)
    budget = budget_at(scenario, gain_dbi, at_30_deg)
    assert (budget.elevation_deg, budget.path_loss_db, budget.ebn0_db) == pytest.approx((30, loss_db, cn_db), abs=0.07)
    assert headroom_db(scenario, gain_dbi, at_30_deg) + scenario.ebn0_db == pytest.approx(cn_db, abs=0.07)


def assert_within_one_percent_of_the_plain_model(scenario, design):
    result = evaluate(scenario.replace(designs=design)).designs[design]
    plain = PlainRealSystem(scenario, design, result.limiting_beam)
    # Where the link barely closes, the curve is so flat that the outage says more than the users.
    if plain.outage(max(result.users, 1)) != pytest.approx(scenario.outage_target, rel=2e-3):
        assert plain.outage(max(1.01 * result.users, 1)) > scenario.outage_target
        assert result.users < 1.01 or plain.outage(0.99 * result.users) < scenario.outage_target


@st.composite
def real_systems(draw):
    """Any link and surroundings, with a terminal power near that at which the limit matters."""
    names = [*LINK_FIELDS, *SURROUNDING_FIELDS, "altitude_km", "serving", "aperture_mount", "ring_gain"]
    scenario = draw(scenarios(names, **LIMITED))
    eirp_dbm = scenario.terminal_eirp_dbm - headroom_db(scenario, 11, 1) + draw(st.floats(0, 20))
    assume(0 <= eirp_dbm <= 70 and scenario.ebn0_db > scenario.sinr_req_db + 2)
    return scenario.replace(terminal_eirp_dbm=float(eirp_dbm))


@settings(max_examples=10, phases=[Phase.generate])
@given(real_systems(), st.sampled_from(["tapered", "shaped"]))
@pytest.mark.exhaustive
def test_capacity_over_the_fields_ranges(scenario, design):
    assert_within_one_percent_of_the_plain_model(scenario, design)


@pytest.mark.parametrize(
    "fields",
    [
        {"pce_shadowed_db": 0, "pce_clear_db": 0, "shadow_spread_db": 0, "terminal_eirp_dbm": 24},
        {"pce_shadowed_db": 0, "pce_clear_db": 0, "shadow_spread_db": 0, "shadow_loss_db": 0, "voice_activity": 1},
        {"shadow_spread_db": 0, "bit_rate_bps": 24_000, "terminal_eirp_dbm": 34, "environment": "urban"},
        {"aperture_wavelengths": 7, "outage_target": 0.2},
        {
            "shadow_loss_db": 25,
            "shadow_spread_db": 8,
            "outage_target": 0.4,
            "outside_load": 0.1,
            "bit_rate_bps": 48e3,
            "terminal_eirp_dbm": 43,
        },
    ],
)
@pytest.mark.slow
def test_capacity_with_spreads_of_zero_in_a_hole_and_with_wild_interference(fields):
    assert tapered(REAL, **fields).users > 1
    assert_within_one_percent_of_the_plain_model(REAL.replace(**fields), "tapered")


def test_ample_power_gives_the_papers_model():
    assert tapered(**LIMITED, terminal_eirp_dbm=70).users == pytest.approx(156.17, abs=0.01)  # its check value


def test_the_lazy_search_finds_the_lowest_beam():
    tables = tables_of(REAL, "shaped")
    beams = Link.of(REAL, terminal_eirp_dbm=np.arange(15.0, 35)[:, None]).beams(tables)
    assert beams.lowest_capacity() == pytest.approx(beams.capacity().min(axis=1), rel=1e-4)


def test_what_limits_a_design_is_what_removing_it_gains():
    result = tapered(REAL)
    assert result.users_without["outside_users"] == pytest.approx(135.08, rel=1e-3)  # a check value
    unlimited = tapered(REAL, terminal_power="unlimited")
    assert result.users_without["terminal_power"] == pytest.approx(unlimited.users, rel=1e-3)
    limits = [each.limited_by for each in (result, tapered(), tapered(REAL, terminal_eirp_dbm=21.5))]
    assert limits == ["outside_users", "own_cell", "terminal_power"]
    assert evaluate().designs["shaped"].limited_by == "other_beams"  # the paper's claim


def test_a_0_dbi_horn_carries_nobody_until_it_gets_the_power_that_it_asks_for(tmp_path):
    (tmp_path / "horn.csv").write_text(files.round_beam())
    scenario = import_pattern(REAL, tmp_path / "horn.csv", peak_dbi=0).replace(designs="imported")
    result = evaluate(scenario).designs["imported"]
    assert (result.users, result.limited_by) == (0, "terminal_power")
    assert f"need {result.more_power_db:g} dB more EIRP" in result.zero_reason
    enough, short = (scenario.replace(terminal_eirp_dbm=26 + result.more_power_db - less) for less in (0, 0.1))
    assert outage_curve(enough, "imported", 1) <= 0.05 < outage_curve(short, "imported", 1)


def test_where_no_power_would_do_it_says_so():
    result = tapered(REAL, sinr_req_db=12, ebn0_db=5)
    assert (result.more_power_db, "would not help" in result.zero_reason) == (None, True)

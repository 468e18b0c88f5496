"""The sheets of the designs as they stand, against `evaluate`, `outage_curve`, `sinr` and closed forms."""

import numpy as np
import pytest
from pytest import approx

from components.kit.state.columns import COLUMN_KEYS
from components.kit.state.document import Document
from components.kit.state.study import Study
from engine import Scenario, datasheet, import_pattern, outage_curve, sinr
from engine.inputs.candidates import MOST_CANDIDATES
from tests import pattern_files as files
from tests.components import plain_ground as ground
from tests.components.exports.sheets import assert_row, read, where
from tests.components.line_ups import ALIKE, MIXED, REUSED, metres, total_per_user
from tests.components.ties import on_each_line_up, writes


@writes("results")
@on_each_line_up
def test_the_results_are_each_designs_own(sheet, line_up):
    for row, entry in zip(read(sheet, line_up.study()), line_up.entries, strict=True):
        result = entry.result()
        expected = {
            "design": entry.cell,
            "users_per_cell": int(result.users),
            "users_total": int(result.users) * total_per_user(entry.scenario),
            "limiting_beam": result.limiting_beam,
            "worst_margin_db": result.worst_margin_db,
            "worst_place_outage": result.worst_place_outage,
            "dead_share": result.dead_share,
            "has_dead_spot": result.worst_place_outage > 0.5,
            "worst_place_off_nadir_deg": result.worst_place.off_nadir_deg,
            "worst_place_azimuth_deg": result.worst_place.azimuth_deg,
            "worst_place_beam": result.worst_place.beam,
        }
        assert_row(row, expected)
        assert row["design_name"] == entry.name


@writes("outage", "curves")
@on_each_line_up
def test_the_outage_is_a_probability_and_passes_the_target_at_each_capacity(sheet, line_up):
    rows, entries = read(sheet, line_up.study()), line_up.entries
    for row in rows[::7]:
        users = row["users_per_cell"]
        outages = {f"{e.cell}_outage_probability": float(outage_curve(e.scenario, e.design, users)) for e in entries}
        percents = {name.replace("probability", "percent"): 100 * each for name, each in outages.items()}
        totals = {f"{e.cell}_users_total": users * total_per_user(e.scenario) for e in entries}
        assert_row(row, {"users_per_cell": users, **outages, **percents, **totals}, rel=1e-3)
    for entry in entries:
        allowed = [row for row in rows if row[f"{entry.cell}_outage_probability"] <= entry.scenario.outage_target]
        assert allowed[-1]["users_per_cell"] == entry.result().users_per_cell


@writes("beams")
@on_each_line_up
def test_each_beam_has_its_own_factors_and_users(sheet, line_up):
    rows = read(sheet, line_up.study())
    for entry in line_up.entries:
        result, own = entry.result(), where(rows, design=entry.cell)
        for index, (row, beam) in enumerate(zip(own, result.beams, strict=True)):
            expected = {"design": entry.cell, "beam": index, "is_limiting": index == result.limiting_beam}
            expected |= {"f2_ratio": beam.f2, "f4_ratio": beam.f4, "users_per_cell": beam.users}
            assert_row(row, expected | {"share_of_users": beam.share})
        assert sum(row["share_of_users"] for row in own) == approx(1)


@writes("beams")
def test_evenly_spread_users_are_shared_as_the_ground_is(sheet):
    scenario = ALIKE.live.replace(designs="tapered", traffic="even")
    edge = np.radians(scenario.coverage_half_angle_deg)
    centre = np.arccos(1 - (1 - np.cos(edge)) / 7)  # a seventh of the solid angle
    inner, whole = (1 - np.cos(ground.ground_km(scenario, each) / ground.EARTH_KM) for each in (centre, edge))
    shares = [row["share_of_users"] for row in read(sheet, Study(Document(scenario)))]
    assert shares == approx([inner / whole, *[(1 - inner / whole) / 6] * 6])


@writes("datasheet")
@on_each_line_up
def test_the_datasheet_has_each_beams_measurements(sheet, line_up):
    rows = read(sheet, line_up.study())
    for entry in line_up.entries:
        scenario, result = entry.scenario, entry.result()
        # Seven elements are two spacings across.
        size = scenario.aperture_wavelengths if entry.design == "tapered" else 2 * scenario.element_spacing_wavelengths
        shared = {"design": entry.cell, "size_wavelengths": size, "size_m": metres(scenario, size)}
        shared |= {"worst_place_outage": result.worst_place_outage, "dead_share": result.dead_share}
        measured = vars(datasheet(scenario, entry.design))  # nothing else measures the lobes
        for beam, row in zip(range(scenario.cell_count), where(rows, design=entry.cell), strict=True):
            figures = {name: None if np.isnan(each[beam]) else each[beam] for name, each in measured.items()}
            assert_row(row, shared | figures | {"beam": beam})
        if entry.design == "tapered" and scenario.rings[0] == 1:  # a central beam peaks at nadir
            assert where(rows, design=entry.cell)[0]["peak_dbi"] == approx(ground.serving_dbi(scenario, 0, 0)[0])


def plain_budget(s, off_nadir_deg, gain_dbi):
    theta = np.radians(off_nadir_deg)
    headroom_db, rate_dbhz = ground.headroom_db(s, theta, gain_dbi), ground.db(s.bit_rate_bps)
    return {
        "off_nadir_deg": off_nadir_deg,
        "elevation_deg": 90 - off_nadir_deg - np.degrees(ground.ground_km(s, theta) / ground.EARTH_KM),
        "range_km": ground.range_km(s, theta),
        "eirp_dbw": s.terminal_eirp_dbm - 30,
        "path_loss_db": ground.free_space_loss_db(s, theta),
        "link_loss_db": s.link_loss_db,
        "gain_dbi": gain_dbi,
        "g_over_t_db_per_k": gain_dbi - ground.db(s.system_temperature_k),
        "boltzmann_dbw_per_k_hz": -228.599,
        "c_over_n0_dbhz": headroom_db + s.ebn0_db + rate_dbhz,
        "bit_rate_dbhz": rate_dbhz,
        "ebn0_db": headroom_db + s.ebn0_db,
        "nominal_ebn0_db": s.ebn0_db,
        "headroom_db": headroom_db,
        "shadowed_headroom_db": headroom_db - s.shadow_loss_db,
    }


@writes("budget")
@on_each_line_up
def test_the_budget_is_friis_at_nadir_and_at_the_worst_place(sheet, line_up):
    rows = read(sheet, line_up.study())
    for entry in line_up.entries:
        scenario, worst = entry.scenario, entry.result().worst_place
        worst_dbi = ground.gains_dbi(scenario, *np.radians([worst.off_nadir_deg, worst.azimuth_deg]))[worst.beam, 0]
        expected = [
            {"place": "nadir", "beam": None} | plain_budget(scenario, 0, ground.serving_dbi(scenario, 0, 0)[0]),
            {"place": "weakest", "beam": worst.beam} | plain_budget(scenario, worst.off_nadir_deg, worst_dbi),
        ]
        for row, lines in zip(where(rows, design=entry.cell), expected, strict=True):
            assert_row(row, {"design": entry.cell} | lines, abs=1e-3)


@writes("weights")
def test_the_weights_as_written_give_each_beams_gain(sheet):
    live = ALIKE.live.replace(designs=("shaped", "tapered", "optimised"))
    rows, (theta, phi) = read(sheet, Study(Document(live))), np.radians([[12, 33, 48], [25, 140, 290]])
    assert {row["design"] for row in rows} == {"shaped", "optimised"}
    for design in ("shaped", "optimised"):
        for beam, gains_dbi in enumerate(ground.gains_dbi(live.alone(design), theta, phi)):
            own = where(rows, design=design, beam=beam)
            x, y, amplitude, phase_deg = (
                np.array([[row[name]] for row in own])
                for name in ("x_wavelengths", "y_wavelengths", "amplitude_linear", "phase_deg")
            )
            # The array factor, times an element's power pattern.
            phases = np.radians(phase_deg) + 2 * np.pi * np.sin(theta) * (x * np.cos(phi) + y * np.sin(phi))
            power = abs((amplitude * np.exp(1j * phases)).sum(axis=0)) ** 2 * np.cos(theta) ** live.element_exponent
            assert [row["element"] for row in own] == list(range(7))
            assert ground.db(power) == approx(gains_dbi, abs=1e-3)


@pytest.mark.slow
@writes(*(f"gain-{key}" for key in COLUMN_KEYS))
def test_a_gain_grid_is_that_of_the_design_that_it_names(sheet, tmp_path):
    scenario = Scenario(rings=(3,), coverage_half_angle_deg=41, array_elements=7, aperture_wavelengths=1.2)
    key, apertures = sheet.removeprefix("gain-"), {f"c{n + 1}": 1.3 + n / 10 for n in range(MOST_CANDIDATES)}
    if key == "imported":
        (tmp_path / "a.grd").write_text(files.grd(beams=(60,)))
        scenario = import_pattern(scenario, tmp_path / "a.grd")
    if key in apertures:
        own = scenario.replace(designs="tapered", aperture_wavelengths=apertures[key])
        for name, aperture in apertures.items():  # hidden, since a page shows only so many
            scenario = scenario.keeping("tapered", name, aperture_wavelengths=aperture, hidden=name not in ("c1", key))
    else:
        own, scenario = scenario.alone(key), scenario.replace(designs=sorted({"tapered", key}))
    rows = read(sheet, Study(Document(scenario)), every=101)
    theta_deg, phi_deg, beams, written_dbi = (
        np.array([row[name] for row in rows]) for name in ("theta_deg", "phi_deg", "beam", "gain_dbi")
    )
    gains_dbi = ground.gains_dbi(own, np.radians(theta_deg), np.radians(phi_deg))
    assert written_dbi == approx(gains_dbi[beams.astype(int), np.arange(len(rows))], abs=1e-3)
    assert (set(beams), theta_deg.max() >= 41, phi_deg.max() > 350) == ({0, 1, 2}, True, True)


@pytest.mark.slow
@writes("sinr", "curves")
@pytest.mark.parametrize(("line_up", "inner"), [(MIXED, None), (REUSED, 4)], ids=["mixed", "reused"])
def test_the_distributions_are_those_of_one_user_per_channel(sheet, line_up, inner):
    rows = read(sheet, line_up.study(curves="ci", inner=inner or 0))
    for entry in line_up.entries:
        result = sinr(entry.scenario, inner).designs[entry.design]
        shared = {"design": entry.cell, "beams_counted": inner or entry.scenario.cell_count}
        for index, share in enumerate((0.05, 0.5, 0.95)):
            (row,) = where(rows, design=entry.cell, share_of_users_below=share)
            points_db = {name: getattr(result, name)[index] for name in result.curves_db}
            cells = {name: each if np.isfinite(each) else None for name, each in points_db.items()}
            rates = {
                name: getattr(result, name) for name in ("bits_per_hz", "mbit_per_s_per_beam", "kbit_per_s_per_km2")
            }
            assert_row(
                row, shared | cells | rates | {"share_of_users_below": share, "percent_of_users_below": 100 * share}
            )

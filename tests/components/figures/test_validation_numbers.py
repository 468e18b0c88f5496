"""The Validation tab's charts, against the paper's table and equations, plain sums and the simulation's counts."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binomtest

from components.validation.paper_tables import monte_carlo_note
from components.validation.tab import SCREEN
from engine import Scenario, outage_curve
from engine.footprint.cells import layout_of
from engine.montecarlo import count_outages
from engine.studies.verification import TRIALS
from tests.components import plain_ground as ground
from tests.components.figures.plots import Plot, only, pairs, words, xy
from tests.components.line_ups import ALIKE, Entry, result_of
from tests.components.orbit_studies import study_at
from tests.components.ties import draws
from tests.references import outage_by_quad

pytestmark = pytest.mark.slow
LABELS = {"shaped": "GA-shaped", "tapered": "Tapered"}
READINGS = {"inferred": Scenario(), "printed": Scenario(ebn0_db=20, pce_convention="amplitude")}
# The paper's Table 1, by design and σ in dB: the users per beam per carrier at a required SINR of 4, 5 and 6 dB.
TABLE_1 = {
    ("shaped", 2): (81, 57, 41),
    ("shaped", 3): (62, 43, 30),
    ("tapered", 2): (154, 112, 81),
    ("tapered", 3): (118, 87, 58),
}


@draws("paper-figures")
@pytest.mark.parametrize("reading", READINGS)
def test_the_papers_figures_follow_its_equations_and_mark_its_table(chart, reading):
    plot = Plot.of(chart, ALIKE.study(reading=reading))  # whose own scenario must not count
    assert plot.titles == ("Users per beam per carrier", "Outage (%)")
    for index, sinr_db in enumerate((4, 5, 6)):
        panel = plot.panel(index)
        assert panel.notes == [f"Figure {6 + index} · required SINR {sinr_db} dB"]
        for (design, sigma_db), published in TABLE_1.items():
            scenario = READINGS[reading].replace(designs=design, sinr_req_db=sinr_db, pce_shadowed_db=sigma_db)
            name, result = f"{LABELS[design]}, σ {sigma_db} dB", result_of(scenario)
            curve, beam = (
                panel.drawn_for(Entry(name, design, design, scenario, False)),
                result.beams[result.limiting_beam],
            )
            users, percent = min(pairs(curve), key=lambda point: abs(point[0] - result.users))
            assert percent == approx(100 * outage_by_quad(scenario, users, beam.f2, beam.f4), rel=1e-3)
            assert only(pairs(*panel.where(legendgroup=name, mode="markers"))).tolist() == [published[index], 5]


def leaks(scenario, beam):
    """By cell, the mean of β² into `beam`: a midpoint sum over each cell's ground."""
    cells, steps, found = layout_of(scenario), (np.arange(40) + 0.5) / 40, []
    for cell in range(cells.count):
        bounds = cells.bounds(cell)
        inner_km, outer_km = ground.ground_km(scenario, np.array(bounds[:2]))
        km, turns = (each.ravel() for each in np.meshgrid(inner_km + steps * (outer_km - inner_km), steps - 0.5))
        gains_dbi = ground.gains_dbi(
            scenario, ground.off_nadir(scenario, km), bounds.azimuth_rad + turns * bounds.width_rad
        )
        found.append(np.average(10 ** ((gains_dbi[beam] - gains_dbi[cell]) / 10), weights=np.sin(km / ground.EARTH_KM)))
    return np.array(found)


@draws("shares")
def test_the_shares_are_those_of_the_limiting_beams_interference(chart):
    plot = Plot.of(chart, ALIKE.study())
    assert plot.titles[0] == "Share of the limiting beam's interference (%)"
    for design, label in LABELS.items():
        scenario = Scenario(designs=design)
        beam = result_of(scenario).limiting_beam
        percents = 100 * leaks(scenario, beam) / leaks(scenario, beam).sum()
        own, near = percents[beam], percents[layout_of(scenario).neighbours()[beam]].sum()
        shown = {bars["name"]: bars["x"][list(map(words, bars["y"])).index(label)] for bars in plot.traces}
        assert shown == approx({"Own cell": own, "Its neighbours": near, "The rest": 100 - own - near}, abs=0.1)


@draws("monte-carlo")
def test_the_simulated_points_are_the_counts_with_their_intervals(chart):
    line_up = replace(ALIKE, kept={"rings": (1, 5), "aperture_wavelengths": 1.8}, is_in_total=True)
    plot = Plot.of(chart, line_up.study(monte_carlo="on"))
    assert plot.titles == ("Users in total", "Outage (%)")
    for entry in line_up.entries:
        users, percents = xy(plot.drawn_for(entry, "{}, formula"))
        assert percents[1:] == approx(
            100 * outage_curve(entry.scenario, entry.design, users[1:] / entry.scale), rel=1e-3
        )
        dots, result = plot.drawn_for(entry, has_line=False), entry.result()
        loads = tuple(round(share * result.users_per_cell) for share in (0.6, 0.8, 1, 1.2, 1.4))
        counts = count_outages(entry.scenario, entry.design, result.limiting_beam, loads, TRIALS).outages
        users, percents = xy(dots)
        assert (users.tolist(), percents) == ([entry.scale * load for load in loads], approx(100 * counts / TRIALS))
        ends = np.column_stack([percents - dots["error_y"]["arrayminus"], percents + dots["error_y"]["array"]])
        assert ends == approx(100 * np.array([binomtest(count, TRIALS).proportion_ci() for count in counts]))  # SciPy's


@pytest.mark.parametrize("state", ["off", "on"])
def test_the_rule_for_agreement_stands_before_and_after_the_check(state):
    study = study_at(f"designs=tapered&bit_rate_bps=48000&tab=paper&monte_carlo={state}")
    note = monte_carlo_note(study)
    assert "less than the sampling error plus 10%" in note
    assert ("20,000 trials give" in note) == (state == "on")


@pytest.mark.parametrize("check", ["orbit_check=on", "market=India&market_check=on"])
def test_the_fields_of_a_running_simulation_are_live_in_the_papers_model(check):
    assert "system_temperature_k" not in SCREEN.reads(study_at("tab=paper"))
    assert "system_temperature_k" in SCREEN.reads(study_at(f"tab=paper&{check}"))

"""The engine's own budgets, and what each stage costs as the scenario grows."""

from functools import partial

import numpy as np

from engine import Scenario, aperture_sweep, beams_sweep, cache, evaluate, frontier, link_map, outage_curve, resized
from engine.antennas.optimised import optimised_weights
from engine.antennas.shaped import shaped_weights
from engine.capacity.analysis import analysis_of
from engine.capacity.tolerance import users_with_errors
from engine.inputs.presets import PRESETS
from engine.studies.sampling import gain_map_dbi
from engine.studies.verification import monte_carlo_check
from tests.benchmarks.timing import duration, median_s, peak_mb, show, show_time, timed

DEFAULT = Scenario()
REAL = DEFAULT.real_system()
LARGE = PRESETS["beams48"].scenario
STAGES = {
    "genetic algorithm": shaped_weights,
    "interference and coverage, GA-shaped": lambda scenario: analysis_of(scenario, "shaped"),
    "interference and coverage, tapered": lambda scenario: analysis_of(scenario, "tapered"),
    "element errors": lambda scenario: users_with_errors(scenario, "shaped"),
    "capacity": evaluate,
    "both maps": lambda scenario: [gain_map_dbi(scenario, design, "deg", None) for design in scenario.designs],
    "optimiser": optimised_weights,
}


def cold(work):
    cache.configure()
    return work()


def link_change(sinr_db, base=DEFAULT):
    scenario = base.replace(sinr_req_db=sinr_db)
    evaluate(scenario)
    for design in scenario.designs:
        outage_curve(scenario, design, np.linspace(1, 250, 120))


def aperture_change(aperture, base=DEFAULT):
    scenario = base.replace(aperture_wavelengths=aperture)
    evaluate(scenario)
    gain_map_dbi(scenario, "tapered", "deg", None)


def link_maps(share, base=DEFAULT):
    for design in base.designs:
        link_map(base.replace(shadow_probability=share), design, "sinr_req_db", "pce_shadowed_db")


def budgets():
    show_time("default scenario, cold", median_s(lambda _: cold(evaluate), range(3)), 2)
    show_time("link change, with both outage curves", median_s(link_change, np.linspace(2, 8, 41)), 0.010)
    show_time("aperture change, with its map", median_s(aperture_change, np.linspace(2, 5.5, 21)), 0.040)
    show_time("40×40 link map, both designs", median_s(link_maps, (0.2, 0.3, 0.4)), 0.3)
    for design, result in evaluate().designs.items():
        seconds, _ = timed(lambda design=design, result=result: monte_carlo_check(DEFAULT, design, result))
        show_time(f"Monte Carlo, 20,000 trials at 5 loads, {design}", seconds, 5)
    show_time("40-point aperture sweep, cold", median_s(lambda _: cold(lambda: aperture_sweep(DEFAULT)), range(3)), 0.5)


def real_system():
    for traffic, serving in (("per_cell", "cell"), ("even", "cell"), ("even", "strongest"), ("hot_spot", "strongest")):
        base, name = REAL.replace(traffic=traffic, serving=serving), f"real system, {traffic}, {serving}"
        evaluate(base)
        show_time(f"{name}: link change", median_s(partial(link_change, base=base), np.linspace(2, 8, 41)), 0.025)
        show_time(f"{name}: aperture", median_s(partial(aperture_change, base=base), np.linspace(2, 5.5, 21)), 0.08)
    show_time("real system: 40×40 link map, both designs", median_s(partial(link_maps, base=REAL), (0.2, 0.3, 0.4)), 1)
    for name, scenario in (("paper's model", DEFAULT), ("real system", REAL)):
        show_time(
            f"3 to 127 tapered beams, {name}", timed(lambda s=scenario: cold(lambda: list(beams_sweep(s))))[0], 10
        )


def optimiser():
    def optimised(scenario):
        return cold(lambda: evaluate(scenario.alone("optimised")).designs["optimised"])

    show_time("optimised design, cold", median_s(lambda _: optimised(DEFAULT), range(3)), 0.6)
    show_time("its whole frontier, cold", timed(lambda: cold(lambda: list(frontier(DEFAULT))))[0], 3)
    for name, scenario, target in (
        ("48 beams on 127 elements", LARGE, "≥ 191.5 users"),
        ("127 beams on 217 elements", resized(DEFAULT, 127), "≤ 60 s, 1000 MB"),
        ("rings 1,7,11 on 61 elements, only a mirror", DEFAULT.replace(rings=(1, 7, 11), array_elements=61), ""),
    ):
        (seconds, result), megabytes = timed(partial(optimised, scenario)), peak_mb(partial(optimised, scenario))
        figure = f"{duration(seconds)}, {megabytes:.0f} MB, {result.users:.1f} users at {result.worst_margin_db:.2f} dB"
        show(
            f"optimised: {name}",
            figure,
            target,
            seconds < 60 and megabytes < 1000 and (scenario != LARGE or result.users >= 191.5),
        )


def growth():
    figures = {name: [] for name in STAGES}
    for scenario in (DEFAULT, LARGE):
        # Tracing slows Python down, so time and memory come from separate passes.
        times = cold(lambda s=scenario: [timed(lambda work=work: work(s))[0] for work in STAGES.values()])
        peaks = cold(lambda s=scenario: [peak_mb(lambda work=work: work(s)) for work in STAGES.values()])
        for name, seconds, megabytes in zip(STAGES, times, peaks, strict=True):
            figures[name].append(f"{duration(seconds)}, {megabytes:.1f} MB")
    show("per stage: time, and memory allocated at the peak", "default → 48 beams on 127 elements")
    for name, pair in figures.items():
        show(f"  {name}", " → ".join(pair))


def run():
    budgets()
    real_system()
    optimiser()
    growth()

"""The study of the constellation in processor time, and how it grows with the beams and the satellites."""

import statistics
import time

from engine import cache, evaluate_orbit, resized, with_constellation
from engine.orbit.constellation import mean_overlap
from engine.orbit.evaluation import orbit_result
from tests.benchmarks.timing import duration, show, show_time
from tests.orbit_cases import A


def processor_s(work, scenario):
    started_s = time.process_time()
    work(scenario)
    return time.process_time() - started_s


def cold_s(scenario):
    """All that `beamcap orbit` computes, the coverage and the single satellite's figure included."""
    cache.configure()
    return processor_s(evaluate_orbit, scenario)


def slider_s(scenario):
    """The median over new values, once the scenario itself has been evaluated."""
    moved = [scenario.replace(sinr_req_db=4 + step / 10) for step in range(1, 6)]
    return statistics.median(processor_s(lambda each: orbit_result(each, "tapered"), each) for each in moved)


def run():
    base_s = cold_s(A)
    show_time("21 beams, 216 satellites: all bands, cold", base_s, 3)
    show_time("21 beams, 216 satellites: a link slider", slider_s(A), 0.3)
    for beams in (7, 61, 127):
        scenario = resized(A, beams)
        seconds = cold_s(scenario)
        figure = f"{duration(seconds)}, {seconds / base_s:.1f}×; slider {duration(slider_s(scenario))}"
        show(f"{beams} beams, 216 satellites: cold", figure)
    for notation in ("80:300/15/1", "80:1200/30/1", "80:5000/50/1"):
        scenario = with_constellation(A, notation)
        seconds, overlap = cold_s(scenario), mean_overlap(scenario)
        figure = f"{duration(seconds)}, {seconds / base_s:.1f}× for {overlap / mean_overlap(A):.1f}× the overlap"
        show(f"21 beams, {scenario.satellites:,} satellites: cold", figure)
    cache.configure()

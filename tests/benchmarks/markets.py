"""The study of a market in processor time and memory, and how it grows with the places, satellites and beams."""

import statistics
import subprocess
import sys
import time

from engine import cache, evaluate_market, resized, with_constellation
from engine.antennas.designs import antenna_of
from engine.market.capacity import loaded_market
from engine.market.sampling import Resolution, satellites_in_view
from tests.benchmarks.orbits import processor_s
from tests.benchmarks.timing import duration, show, show_time
from tests.market_cases import D

_CROWDED = "--set constellation=55:5000/50/1 --set cell_shape=hexagons --set hexagons=127 --set aperture_wavelengths=10"
_WITH_STATUS = "import app; app.main(); print(open('/proc/self/status').read())"  # ru_maxrss would be the parent's


def cold_s(scenario):
    """All that `beamcap market --json` computes, the promise of even traffic included."""
    cache.configure()
    return processor_s(lambda each: evaluate_market(each).to_dict(), scenario)


def sampled_s(scenario, places=500):
    """At a fixed number of moments, which the product would otherwise fit to the case."""
    cache.configure()
    antenna = antenna_of(scenario, "tapered")
    return processor_s(lambda each: loaded_market(each, antenna, Resolution(377, places, 192)).users, scenario)


def command_peak(settings):
    """The peak memory in MB of a whole `beamcap market` process, as Linux counts it, and its time."""
    arguments = [sys.executable, "-c", _WITH_STATUS, "market", "--set", "designs=tapered", *settings.split()]
    started_s = time.perf_counter()
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    return int(done.stdout.partition("VmHWM:")[2].split()[0]) // 1024, time.perf_counter() - started_s


def run():
    show_time("India, 23 beams, 216 satellites: cold", cold_s(D), 3)
    moved = [D.replace(sinr_req_db=4 + step / 10) for step in range(1, 6)]
    show_time("India: a link slider", statistics.median(processor_s(evaluate_market, each) for each in moved), 0.5)
    show_time("The world: cold", cold_s(D.replace(market="world")), 20)
    base_s, denser = sampled_s(D), with_constellation(D, "80:1728/36/1")
    in_view = satellites_in_view(denser)[0] / satellites_in_view(D)[0]
    for what, seconds, factor in (
        ("places", sampled_s(D, places=1250), 2.5),
        ("satellites in view", sampled_s(denser), in_view),
        ("beams", sampled_s(resized(D, 127)), 127 / 23),
    ):
        figure = f"{seconds / base_s:.1f}× the time ({duration(seconds)})"
        show(f"India with {factor:.1f}× the {what}", figure, f"≤ {factor:.1f}×", seconds / base_s <= factor)
    for what, settings, most_mb in (
        ("The world, 23 beams", "--set market=world --set rings=5,18 --set aperture_wavelengths=6.16", 600),
        (
            "The world, 127 beams, 5,000 satellites, diversity",
            f"--set market=world {_CROWDED} --set diversity=on",
            1000,
        ),
    ):
        peak_mb, seconds = command_peak(settings)
        show(what, f"{peak_mb} MB in {duration(seconds)}", f"≤ {most_mb} MB", peak_mb <= most_mb)
    cache.configure()

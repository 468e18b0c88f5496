"""Hexagons and one user per channel, in processor time, which other work on the machine disturbs least."""

import statistics
import time

import numpy as np

from engine import Scenario, sinr
from engine.inputs.calibration import calibration_scenario
from engine.inputs.scenario import EVEN_TRAFFIC
from tests.benchmarks.stages import aperture_change
from tests.benchmarks.timing import duration, show, show_time

MANY = Scenario(designs="tapered", cell_shape="hexagons", hexagons=127, reuse=3, aperture_wavelengths=10)
SOME = MANY.replace(hexagons=37, aperture_wavelengths=6.5)


def distributions(aperture, base):
    sinr(base.replace(aperture_wavelengths=aperture))


def processor_s(work, base):
    """The median over new apertures, after one that builds the layout."""
    seconds = []
    for aperture in base.aperture_wavelengths * np.linspace(0.9, 1.1, 8):
        started_s = time.process_time()
        work(aperture, base)
        seconds.append(time.process_time() - started_s)
    return statistics.median(seconds[1:])


def run():
    models = {
        "paper's model": MANY,
        "real system": MANY.real_system(),
        "3GPP's set 1": calibration_scenario(1, reuse=3),
    }
    for name, base in models.items():
        show_time(f"127, reuse 3, {name}: aperture and map", processor_s(aperture_change, base), 0.25)
        show_time(f"127, reuse 3, {name}: distributions", processor_s(distributions, base), 0.5)
    for base in (SOME, MANY):
        name, base = f"{base.hexagons}, reuse 3, real, strongest", base.real_system().replace(**EVEN_TRAFFIC)
        show(f"{name}: aperture and map", duration(processor_s(aperture_change, base)))
        show(f"{name}: distributions", duration(processor_s(distributions, base)))

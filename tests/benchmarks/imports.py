"""Reading large pattern files."""

import numpy as np

from engine.patterns.reading import read_pattern_file
from tests.benchmarks.timing import duration, peak_mb, show, timed


def run():
    field = np.random.default_rng(0).normal(size=(850, 4))
    block = "".join(" ".join(f"{value: .10E}" for value in row) + "\n" for row in field)
    sweep = "".join(f"{theta / 2},PHI,BEAM,{-theta / 7:.3f}\n" for theta in range(181))
    beam = "".join(sweep.replace("PHI", str(phi)) for phi in range(360))
    files = {
        "GRASP grid": "++++\n1\n1 3 2 1\n0 0\n-0.7 -0.7 0.7 0.7\n850 850 0\n" + block * 850,
        "CSV": "theta,phi,beam,gain_dbi\n" + "".join(beam.replace("BEAM", str(k)) for k in range(41)),
    }
    files["CSV, named beams and decimal commas"] = "theta;phi;beam;gain_dbi\n" + "".join(
        beam.replace(",", ";").replace(".", ",").replace("BEAM", f"B{k}") for k in range(39)
    )
    for name, text in files.items():
        data = text.encode()
        seconds, _ = timed(lambda data=data: read_pattern_file("large", data))
        megabytes = peak_mb(lambda data=data: read_pattern_file("large", data))
        figure = f"{duration(seconds)}, {megabytes:.0f} MB"
        show(f"reading a {len(data) / 1e6:.0f} MB {name}", figure, "< 5 s, 1000 MB", seconds < 5 and megabytes < 1000)

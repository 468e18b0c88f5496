"""Importing large patterns and demands, each in a process of its own so that its peak of memory is its own."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from engine.demand import import_demand
from engine.patterns.answers import NO_ANSWERS
from engine.patterns.importing import read_paths, stored_edits
from engine.patterns.store import store
from tests.benchmarks.timing import duration, show
from tests.servers import ROOT


def _grasp_grid():
    field = np.random.default_rng(0).normal(size=(850, 4))
    yield "++++\n1\n1 3 2 1\n0 0\n-0.7 -0.7 0.7 0.7\n850 850 0\n"
    yield from ["".join(" ".join(f"{value: .10E}" for value in row) + "\n" for row in field)] * 850


def _beams(count, delimiter=",", decimal=".", prefix=""):
    sweep = "".join(f"{theta / 2},PHI,BEAM,{19 - theta / 7:.3f}\n" for theta in range(181))
    beam = "".join(sweep.replace("PHI", str(phi)) for phi in range(360)).replace(",", delimiter).replace(".", decimal)
    yield "theta,phi,beam,gain_dbi\n".replace(",", delimiter)
    yield from (beam.replace("BEAM", f"{prefix}{k}") for k in range(count))


def _sphere(step_deg=0.158):
    gains = ((theta, 16 - min(12 * (theta / 28) ** 2, 35)) for theta in np.arange(0, 180, step_deg))
    sweep = "".join(f"{theta:.3f},PHI,{gain:.3f}\n" for theta, gain in gains)
    yield "theta,phi,gain_dbi\n"
    yield from (sweep.replace("PHI", f"{phi:.3f}") for phi in np.arange(0, 360, step_deg))


def _world_at_two_and_a_half_minutes():
    yield "ncols 8640\nnrows 4320\nxllcorner -180\nyllcorner -90\ncellsize 0.0416666666667\nNODATA_value -9999\n"
    yield from ["-9999 " * 6000 + "123.4567 " * 2640 + "\n"] * 4320  # three tenths of the Earth are land


def _sites():
    yield "lat,lon,people\n"
    places = np.random.default_rng(0).random((250_000, 3)) * [60, 200, 1000]
    yield from (f"{lat:.5f},{lon:.5f},{people:.1f}\n" for lat, lon, people in places.tolist())


def run():
    files = {
        "GRASP grid": _grasp_grid(),
        "CSV of 41 beams": _beams(41),
        "CSV of the sphere": _sphere(),
        "CSV, named beams, decimal commas": _beams(39, ";", ",", "B"),
        "demand grid, the world at 2.5′": _world_at_two_and_a_half_minutes(),
        "demand table": _sites(),
    }
    for name, parts in files.items():
        with TemporaryDirectory() as folder:
            with (path := Path(folder) / name.split()[0]).open("w") as stream:
                stream.writelines(parts)
            command = [sys.executable, "-m", "tests.benchmarks.imports", str(path)]
            seconds, megabytes = map(float, subprocess.check_output(command, cwd=ROOT).split())
            what, figure = f"importing a {path.stat().st_size / 1e6:.0f} MB {name}", f"{duration(seconds)} of CPU"
        most_s = 10 if name.startswith("demand") else 4  # the grid is five times the size of the patterns
        is_met = seconds < most_s and megabytes < 600
        show(what, f"{figure}, {megabytes:.0f} MB resident", f"< {most_s} s, 600 MB", is_met)


if __name__ == "__main__":
    path, started_s = Path(sys.argv[1]), time.process_time()
    store.configure(path.parent)
    if path.name == "demand":
        import_demand(path)
    else:
        stored_edits(read_paths([path], NO_ANSWERS), NO_ANSWERS)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    print(time.process_time() - started_s, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6)

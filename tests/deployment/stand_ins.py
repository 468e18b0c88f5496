"""A search that a test can hold up. Run as a module, this is `beamcap worker` with that search registered."""

import multiprocessing
import os
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from engine import Scenario
from engine.cache import stage
from engine.jobs import Slow, progress
from engine.patterns.store import store

LONG = 100  # seeds from here on are declared long
DEADLY = 66  # this seed kills a worker's process
LARGE, LARGE_BYTES = 77, 17_000_000  # this one's result is so large


@dataclass(frozen=True)
class Answer:
    seed: int
    process_id: int
    filling: str


@stage(["seed", "pattern"], Slow("Searching", pool="search", is_long=lambda scenario, _: scenario.seed >= LONG))
def held_search(scenario: Scenario, folder: str) -> Answer:
    """Adds its seed and process to the file `started`, then goes on until the file `release-<seed>` exists."""
    if scenario.pattern:
        store.load(scenario.pattern)
    with (Path(folder) / "started").open("a") as started:
        started.write(f"{scenario.seed} {os.getpid()}\n")
    if scenario.seed == DEADLY and multiprocessing.parent_process():
        os._exit(1)
    progress.offer("λ" * 8000)
    while not (Path(folder) / f"release-{scenario.seed}").exists():
        progress.report(0.5)
        time.sleep(0.02)
    return Answer(scenario.seed, os.getpid(), "x" * LARGE_BYTES if scenario.seed == LARGE else "")


def make_folder(job, *_):
    """A callback for RQ, which shows that it was called."""
    Path(job.args[0]).mkdir()


if __name__ in ("__main__", "__mp_main__"):
    import tests.deployment.stand_ins  # noqa: F401 (under the name by which the tests know it)

if __name__ == "__main__":
    from app import main

    sys.exit(main(["worker"]))

"""The search over a market and for a system, cold and on one core, and what a second worker gains."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from engine import Scenario, cache, find_design, import_demand, with_constellation
from engine.design.search import read_offer
from engine.jobs import progress
from engine.patterns.store import store
from tests.benchmarks.queues import seconds_to_answer, server_with
from tests.benchmarks.timing import duration, show, show_time
from tests.market_cases import CENSUS, census_demand

INDIA = Scenario(designs="tapered", market="India")
ON_THE_PAGE = "?v=5&tab=design&market=India&subscribers_needed=300000&search=answer"


def real_india(folder):
    """India's cells of the Gridded Population of the World, imported as a user would, or else the estimate."""
    if not CENSUS.exists():
        return INDIA
    demand, path = census_demand(INDIA), folder / "india.csv"
    rows = np.column_stack([demand.latitudes_deg, demand.longitudes_deg, demand.people])
    np.savetxt(path, rows, fmt="%.10g", delimiter=",", header="latitude,longitude,people", comments="")
    store.configure(folder)
    return Scenario(designs="tapered", demand=import_demand(path))


def timed_search(scenario, **asked):
    """The result, and the processor seconds until it and until the first design that met the question."""
    cache.configure()
    started_s, offered_at_s = time.process_time(), []

    def note(offer):
        if read_offer(offer).best:
            offered_at_s.append(time.process_time() - started_s)

    with progress.taking_offers(note):
        found = find_design(scenario, **asked)
    return found, time.process_time() - started_s, offered_at_s[0]


def searches():
    with TemporaryDirectory() as folder:
        india = real_india(Path(folder))
        show("India", "the real grid" if india.demand else "the built-in estimate")
        found, seconds, _ = timed_search(
            with_constellation(india, "31:143/11/8"), beams=23, max_size_m=1.16, judge="market"
        )
        calls = found.best.lowest_users_total
        show("23 beams up to 1.16 m, in 31:143/11/8", f"{calls:,} calls over ±3%", "≥ 18,800", calls >= 18_800)
        show_time("  in", seconds, 60)
        found, seconds, first_s = timed_search(india, subscribers=750_000, system=True)
        best = found.best
        system = f"{best.price:.1f}: {best.satellites} at {best.scenario.altitude_km:g} km, {best.beams} beams"
        show(
            "the cheapest system for 750,000 subscribers", f"{system}, {best.size_m:.2f} m", "≤ 245", best.price <= 245
        )
        show_time("  in", seconds, 300)
        show_time("  its first system after", first_s, 20)


def workers():
    seconds = []
    for count in (1, 2):
        with server_with(count) as server:
            seconds.append(seconds_to_answer(server, [f"{ON_THE_PAGE}&effort=quick"]))
    show("a quick search for a system, one worker", duration(seconds[0]))
    show("  two workers", f"{duration(seconds[1])}: {seconds[0] / seconds[1]:.1f}× as fast as one")


def run():
    searches()
    workers()

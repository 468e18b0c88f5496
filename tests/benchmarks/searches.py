"""The search for a design, cold, on the four questions for which a separate trial gave goals."""

import time

from engine import Scenario, cache, find_design
from engine.cache import progress
from engine.design.search import read_offer
from engine.earth import wavelength_m
from tests.benchmarks.timing import duration, show, show_time

REAL = Scenario(designs="tapered").real_system()
LOW = REAL.replace(altitude_km=550, frequency_ghz=2, terminal_eirp_dbm=23)
QUESTIONS = {  # the scenario, the requirements, the least users per cell or the most beams, and the seconds
    "16 tapered beams, up to 4.5 λ": (REAL, {"beams": 16, "max_size_m": 4.5 * wavelength_m(1.6)}, 112, 5),
    "16 beams on 37 elements": (REAL, {"beams": 16, "antenna": "array"}, 114, 15),
    "20,000 users, tapered": (REAL, {"users": 20_000}, 22, 45),
    "48 tapered beams, up to 8.9 λ, at 550 km": (LOW, {"beams": 48, "max_size_m": 8.9 * wavelength_m(2)}, 122, 30),
}


def search(scenario, asked):
    """The best design, and the seconds until it and until the first design that the search itself found."""
    cache.configure()
    started_s, found_at_s = time.perf_counter(), []

    def note(offer):
        so_far = read_offer(offer)
        if (so_far.best or so_far.nearest) not in (None, so_far.current):
            found_at_s.append(time.perf_counter() - started_s)

    with progress.taking_offers(note):
        best = find_design(scenario, **asked).best
    return best, time.perf_counter() - started_s, found_at_s[0]


def run():
    for name, (scenario, asked, goal, limit_s) in QUESTIONS.items():
        best, seconds, first_s = search(scenario, asked)
        layout = f"rings {','.join(map(str, best.scenario.rings))}, {best.size_wavelengths:.3g} λ"
        if "users" in asked:
            show(name, f"{best.beams} beams: {layout}", f"≤ {goal}", best.beams <= goal)
        else:
            show(name, f"{best.users_per_cell} per cell: {layout}", f"≥ {goal}", best.users_per_cell >= goal)
        show_time("  in", seconds, limit_s)
        show("  its first design after", duration(first_s), "about 1 s", first_s < 1.5)

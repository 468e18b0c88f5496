"""The search for a design, cold and on one core."""

import time

from engine import Scenario, cache, find_design
from engine.design.search import read_offer
from engine.earth import wavelength_m
from engine.jobs import progress
from tests.benchmarks.timing import duration, show, show_time

LOW = {"altitude_km": 550, "frequency_ghz": 2, "terminal_eirp_dbm": 23}
WEAK_IN_ORBIT = {
    "altitude_km": 1414, "coverage_half_angle_deg": 53.708, "environment": "rural", "terminal_eirp_dbm": 32,
    "satellites": 48, "planes": 8, "phasing": 1, "inclination_deg": 52, "served_latitude_deg": 55,
}  # fmt: skip


def most_beams(count):
    return f"≤ {count} beams", lambda found: found.best.beams <= count and found.best.holds


def least_users(total, beams=127):
    return f"≥ {total:,}", lambda found: found.best.users_total >= total and found.best.beams <= beams


def no_worse(beams, total, size_wavelengths):
    """A released answer, with no tolerance."""

    def is_met(found):
        best = found.best
        return best.beams <= beams and best.users_total >= total and best.size_wavelengths <= size_wavelengths + 1e-6

    return "no worse", is_met


ANSWER_OR_REASON = "an answer or a reason", lambda found: bool(found.best or found.obstacle)
REFUSED = "refused", lambda found: not found.best
# By name: the scenario's fields, the requirements, the goal, and the seconds allowed.
QUESTIONS = {
    "16 beams, up to 4.5 λ, no tolerance": (
        {}, {"beams": 16, "max_size_m": 4.5 * wavelength_m(1.6), "tolerance": 0}, no_worse(16, 14_592, 4.5), 5),
    "16 beams on 37 elements, no tolerance": (
        {}, {"beams": 16, "antenna": "array", "tolerance": 0}, no_worse(16, 14_976, 3.3), 15),
    "20,000 users, no tolerance": ({}, {"users": 20_000, "tolerance": 0}, no_worse(21, 20_000, 5.79), 45),
    "48 beams, up to 8.9 λ, at 550 km, no tolerance": (
        LOW, {"beams": 48, "max_size_m": 8.9 * wavelength_m(2), "tolerance": 0}, no_worse(48, 49_536, 8.9), 30),
    "20,000 users": ({}, {"users": 20_000}, most_beams(22), 10),
    "60,000 users": ({}, {"users": 60_000}, most_beams(59), 20),
    "66,000 users from an array": ({}, {"users": 66_000, "antenna": "array"}, ANSWER_OR_REASON, 60),
    "the most from 0.844 m": ({}, {"max_size_m": 0.844}, least_users(20_000, beams=64), 30),
    "200,000 users from 0.5 m": ({}, {"users": 200_000, "max_size_m": 0.5}, REFUSED, 10),
    "20,000 users per satellite, in orbit": ({}, {"users": 20_000, "orbit": True}, most_beams(23), 60),
    "16 beams, up to 0.844 m, in orbit": (
        {}, {"beams": 16, "max_size_m": 0.844, "orbit": True}, least_users(12_600), 20),
    "150,000 users from 0.6 m": ({}, {"users": 150_000, "max_size_m": 0.6}, REFUSED, 10),
    # Each of these is 4 to 28% worse without one rule of the search among rings.
    "7 beams, a peak outage that is flat at its limit": (
        {"terminal_eirp_dbm": 31, "frequency_ghz": 2}, {"beams": 7, "max_size_m": 0.45, "worst_place": 0.25},
        least_users(7 * 8 * 79), 5),
    "7 beams, a limit at the shadowing probability": (
        {"terminal_eirp_dbm": 28, "shadow_spread_db": 0.7}, {"beams": 7, "tolerance": 0}, least_users(7 * 8 * 73), 5),
    "5 beams on a weak link, in orbit": (
        WEAK_IN_ORBIT, {"beams": 5, "max_size_m": 0.487, "tolerance": 0, "orbit": True}, least_users(2_900), 20),
}  # fmt: skip


def search(fields, asked):
    """The result, and the seconds until it and until the first design that the search offered."""
    cache.configure()
    started_s, offered_at_s = time.perf_counter(), []

    def note(offer):
        read_offer(offer)
        offered_at_s.append(time.perf_counter() - started_s)

    with progress.taking_offers(note):
        found = find_design(Scenario(designs="tapered", **fields).real_system(), **asked)
    return found, time.perf_counter() - started_s, offered_at_s[0]


def described(found):
    if not (best := found.best):
        return f"none: {found.obstacle}"
    notes = ("" if best.holds else ", nominal only") + ("" if found.is_finished else ", unfinished")
    rings = ",".join(map(str, best.scenario.rings))
    return f"{rings}; {best.size_wavelengths:.4g} λ; {best.users_total:,} (≥ {best.lowest_users_total:,}){notes} "


def run():
    for name, (fields, asked, (goal, is_met), limit_s) in QUESTIONS.items():
        found, seconds, first_s = search(fields, asked)
        show(name, described(found), goal, is_met(found))
        show_time("  in", seconds, limit_s)
        show("  its first design after", duration(first_s), "about 1 s", first_s < 1.5)

"""The search for the smallest constellation, and the waits beside TAT-C's if that is installed, in processor time."""

import time
from datetime import UTC, datetime, timedelta

import numpy as np

from engine import InputError, Scenario, cache, find_constellation, with_constellation
from engine.orbit.constellation import notation_of
from engine.orbit.coverage import latitude_coverage
from tests.benchmarks.timing import show, show_speed_up, show_time
from tests.orbit_cases import seen_from

FLEET = with_constellation(seen_from(550, 10), "97.6:24/4/1")


def cold(work, *arguments):
    """Returns the processor time and the result, which for a refusal is its error."""
    cache.configure()
    started_s = time.process_time()
    try:
        result = work(*arguments)
    except InputError as error:
        result = error
    return time.process_time() - started_s, result


def tatc_gaps_min(days):
    """The gaps between passes of the same fleet over one place at 20° N."""
    from tatc.analysis import aggregate_observations, collect_multi_observations
    from tatc.schemas import CircularOrbit, Instrument, Point, WalkerConstellation
    from tatc.utils import compute_field_of_regard

    start = datetime(2026, 1, 1, tzinfo=UTC)
    fleet = WalkerConstellation(
        name="Fleet",
        orbit=CircularOrbit(mean_altitude=550e3, inclination=97.6, epoch=start),
        instruments=[Instrument(name="Antenna", field_of_regard=compute_field_of_regard(550e3, 10))],
        number_satellites=24,
        number_planes=4,
        relative_spacing=1,
    )
    place, end = Point(id=0, latitude=20, longitude=0), start + timedelta(days=days)
    passes = aggregate_observations(collect_multi_observations(place, fleet.generate_members(), start, end))
    return (passes.revisit.dropna() / timedelta(minutes=1)).to_numpy()


def run():
    for scenario, most_planes, wait_min, limit_s in (
        (Scenario(served_latitude_deg=35), 12, None, 2),
        (seen_from(1414, 10, served_latitude_deg=70), 12, None, 2),
        (seen_from(550, 44, served_latitude_deg=40), 40, None, 20),
        (seen_from(550, 10, served_latitude_deg=55), 12, 60, 20),
    ):
        seconds, found = cold(find_constellation, scenario, most_planes, wait_min)
        waiting = f", waits of {wait_min} min" if wait_min else ""
        show_time(f"{notation_of(found.scenario)} in up to {most_planes} planes{waiting}", seconds, limit_s)
    seconds, refusal = cold(find_constellation, seen_from(400, 60, served_latitude_deg=60), 200)
    assert isinstance(refusal, InputError)
    show_time("Refusing a zone that needs over 5,000", seconds, 0.5)

    ours_s, coverage = cold(latitude_coverage, FLEET)
    try:
        tatc_gaps_min(0.5)  # loads and compiles it
    except ImportError:
        show("Coverage and waits at 91 latitudes, 24 satellites", f"{ours_s:.2f} s; `pip install tatc` to compare")
        return
    theirs_s, gaps_min = cold(tatc_gaps_min, 6)
    show_speed_up("91 latitudes against TAT-C's one place for six days", ours_s, theirs_s, 1)
    mean_min = np.sum(gaps_min**2) / 2 / (6 * 1440)
    show("Mean wait at 20°, ours and TAT-C's", f"{coverage.mean_wait_min[20]:.1f} and {mean_min:.1f} min")

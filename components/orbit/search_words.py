"""The words on the smallest constellation and on waits, for Orbit, Market and the command line."""

import math

import numpy as np

from engine import InputError, Scenario
from engine.orbit.constellation import notation_of, proposed_constellation
from engine.orbit.coverage import latitude_coverage
from engine.orbit.smallest import ConstellationSearch, Limits, Option, smallest_constellations
from engine.orbit.zone import Zone

from ..kit.text import words

_WORTH_SAYING = 0.1  # of the proposal's satellites
_MOST_SEARCHED_UNASKED = 1000  # satellites in the proposal
_STARS_WIN_FROM = 50  # satellites; over the whole Earth, only smaller deltas save a tenth of a polar star


def minutes(wait_min: float) -> str:
    """Returns a wait in the unit that suits it."""
    if wait_min < 1:
        return "under 1 min" if wait_min else "0 min"
    if wait_min < 300:
        return f"{wait_min:.{int(wait_min < 10)}f} min"
    return f"{wait_min / 60:.1f} h" if wait_min < 3000 else f"{wait_min / 1440:.1f} days"


def finding(found: ConstellationSearch, limits: Limits) -> str:
    """Returns the sentence that gives the best constellation, and what was asked of it."""
    best, scenario = found.best.constellation, found.scenario
    aim = f"keep 95% of waits within {limits.wait_min:g} min" if limits.wait_min else "leave no gap"
    return (
        f"{best.satellites:,} is the fewest satellites that {aim} at {found.zone.words} of latitude, from "
        f"{scenario.altitude_km:,g} km above {words.number(scenario.min_elevation_deg)}° of elevation, in up to "
        f"{words.counted(limits.most_planes, 'planes')}: {notation_of(scenario)}."
    )


def headings(limits: Limits) -> list[str]:
    return ["Planes", "Satellites", "Constellation", "Lowest elevation", *(["95% of waits"] if limits.wait_min else [])]


def cells(found: ConstellationSearch, option: Option, limits: Limits) -> list[str]:
    """Returns an option's figures under `headings`."""
    constellation, lowest = option.constellation, f"{words.number(option.lowest_elevation_deg)}°"
    row = [
        str(constellation.planes),
        f"{constellation.satellites:,}",
        notation_of(found.scenario, constellation),
        lowest,
    ]
    return [*row, minutes(option.wait_95_min)] if limits.wait_min else row


def saving(scenario: Scenario, zone: Zone) -> str:
    """Returns what the search would save on the proposal, if that is in use and the saving is a tenth or more."""
    proposed = proposed_constellation(scenario).satellites
    is_best = zone == (0, 90) and proposed >= _STARS_WIN_FROM
    if scenario.satellites or is_best or proposed > _MOST_SEARCHED_UNASKED:
        return ""
    try:
        best = smallest_constellations(scenario, zone).best.constellation
    except InputError:  # it takes more planes than usual
        return ""
    if best.satellites > (1 - _WORTH_SAYING) * proposed:
        return ""
    return (
        f"For {zone.words} of latitude, {best.satellites:,} satellites would do, {1 - best.satellites / proposed:.0%} "
        f"fewer: {notation_of(scenario, best)}."
    )


def waits_words(scenario: Scenario, zone: Zone) -> str:
    """Returns the waits at the worst latitude of a zone that has a gap, and where no satellite ever comes."""
    coverage = latitude_coverage(scenario)
    latitudes_deg = np.arange(round(zone.low_deg), math.floor(zone.high_deg + 0.5) + 1)
    is_reached, parts = ~np.isnan(coverage.mean_wait_min[latitudes_deg]), []
    if (reached_deg := latitudes_deg[is_reached]).size and coverage.mean_wait_min[reached_deg].any():
        at = max(reached_deg, key=lambda each: (coverage.wait_95_min[each], coverage.mean_wait_min[each]))
        parts.append(
            f"At {at}° of latitude, where it is worst, 95% of waits for a satellite end within "
            f"{minutes(coverage.wait_95_min[at]).removeprefix('under ')}. The mean is "
            f"{minutes(coverage.mean_wait_min[at])}, and the longest {minutes(coverage.longest_wait_min[at])}."
        )
    if (never_deg := latitudes_deg[~is_reached]).size:
        span = f"{never_deg[0]}°" + (f" to {never_deg[-1]}°" if never_deg.size > 1 else "")
        parts.append(f"At {span} of latitude there are places to which none ever comes.")
    return " ".join(parts)

"""The words on the smallest constellation and on waits, for Orbit, Market and the command line."""

import numpy as np

from engine import InputError, Scenario
from engine.orbit.constellation import notation_of, proposed_constellation
from engine.orbit.smallest import ConstellationSearch, Limits, Option, smallest_constellations
from engine.orbit.zone import Zone, served_zone

from ..kit.text import words
from .tables import WaitTable

STAR_ADVICE = (
    "These near-polar planes go round the whole equator, and leave a gap. A star spreads them over half of it."
)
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
    """Returns the sentence that gives the best constellation, and what it achieves."""
    count = found.best.constellation.satellites
    verb, aim = ("keep", f"95% of waits within {limits.wait_min:g} min") if limits.wait_min else ("leave", "no gap")
    return (
        f"{words.counted(count, 'satellites')} {verb}{'s' * (count == 1)} {aim} at {found.zone.words} of latitude: "
        f"{notation_of(found.scenario)}."
    )


def searched(found: ConstellationSearch, limits: Limits) -> str:
    """Returns what the best constellation is the smallest among."""
    scenario = found.scenario
    ends = " Those latitudes leave out 1% of the users at either end, who may still meet a gap."
    return (
        f"That is the fewest found among Walker deltas, polar stars and equatorial rings in up to "
        f"{words.counted(limits.most_planes, 'planes')}, at {scenario.altitude_km:,g} km with a minimum elevation of "
        f"{words.number(scenario.min_elevation_deg)}°. A number of planes is not listed if it takes over twice "
        f"as many satellites, or as many as a ring.{'' if found.zone == served_zone(scenario) else ends}"
    )


def headings(limits: Limits) -> list[str]:
    return ["Planes", "Satellites", "Constellation", "Lowest elevation", *(["95% of waits"] if limits.wait_min else [])]


def cells(found: ConstellationSearch, option: Option, limits: Limits) -> list[str]:
    """Returns an option's figures under `headings`."""
    constellation, lowest = option.constellation, f"{words.number(option.lowest_elevation_deg, 2)}°"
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
        f"For {zone.words} of latitude, {best.satellites:,} satellites would do, in {notation_of(scenario, best)}. "
        f"That is {1 - best.satellites / proposed:.0%} fewer."
    )


def worst_wait(table: WaitTable) -> str:
    """Returns the waits at the latitude where they are worst, or nothing if there are none."""
    if not table.has_waits:
        return ""
    at = np.lexsort(np.nan_to_num([table.mean_wait_min, table.wait_95_min]))[-1]
    return (
        f"The wait for a satellite is worst at {table.latitude_deg[at]:g}°, where its 95% point is "
        f"{minutes(table.wait_95_min[at])} and its mean {minutes(table.mean_wait_min[at])}. The longest at "
        f"these latitudes is {minutes(np.nanmax(table.longest_wait_min))}."
    )


def waits_note(table: WaitTable | None) -> str:
    """Returns what a wait is, the worst of them, and where no satellite ever comes."""
    if table is None:
        return ""
    parts = [worst_wait(table), "A wait runs from a random moment, and is 0 if a satellite is in view."]
    if (never_deg := table.latitude_deg[np.isnan(table.mean_wait_min)]).size:
        span = f"{never_deg[0]:g}°" + (f" to {never_deg[-1]:g}°" if never_deg.size > 1 else "")
        parts.append(f"At {span} there are places to which none ever comes.")
    return " ".join(parts)

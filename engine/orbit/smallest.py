"""The search for the smallest constellation that leaves no gap in a zone, or that keeps its waits short."""

import math
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from functools import partial
from typing import Annotated, Any

import numpy as np

from ..cache import stage
from ..inputs.fields import Fields, InputError, Number, Requirement
from ..inputs.parameters import MOST_SATELLITES
from ..inputs.scenario import Scenario
from ..inputs.streets import star_spacing_deg, street_span_rad
from ..inputs.walker import with_star_spacing
from ..jobs import Slow, progress
from .constellation import (
    GEOMETRY_FIELDS,
    Constellation,
    constellation_of,
    footprint_rad,
    notation_of,
    proposed_constellation,
)
from .coverage import elevation_at_deg, farthest_rad, is_gap
from .deltas import Deltas, Reach, farthest_in, fewest_in_a_delta
from .fleets import Fleets
from .waits import Orbit
from .zone import Zone, market_zone, served_zone

USUAL_PLANES = 12  # the fewest satellites often fly one to a plane, which nobody would launch
MOST_PLANES, LONGEST_WAIT_MIN = 200, 1440  # that may be asked for
_WORTH_SHOWING = 2  # a number of planes is listed if it takes at most so many times the fewest satellites
_LONG_RUN = 30  # counts of satellites; before so many are tried in turn, the last must do
_NEAR_POLAR_DEG = 80
_SEAM_LUCK = (
    0.25  # of the footprint's radius: streets that span so much too little may do, if the seam's phase is lucky
)


class Limits(Fields):
    """What a constellation is asked for, beside its zone."""

    most_planes: Annotated[int, Number(
        label="Most planes", low=1, high=MOST_PLANES, whole=True,
        help="Each plane usually takes a launch of its own.")] = USUAL_PLANES  # fmt: skip
    wait_min: Annotated[float | None, Requirement(
        label="95% of waits within", unit="min", low=1, high=LONGEST_WAIT_MIN, whole=False,
        help="At every latitude. Empty allows no gap.")] = None  # fmt: skip


@dataclass(frozen=True)
class Option:
    """The best constellation in one number of planes. Its figures are those of the zone's worst place."""

    constellation: Constellation
    lowest_elevation_deg: float  # of the nearest satellite; negative below the horizon
    wait_95_min: float

    @property
    def rank(self) -> tuple[float, ...]:
        """Orders options from the best: the fewest satellites, and then the most margin."""
        return self.constellation.satellites, self.wait_95_min, -self.lowest_elevation_deg


@dataclass(frozen=True, repr=False)
class ConstellationSearch:
    """The smallest constellations for a zone."""

    scenario: Scenario  # the one that was asked about, in the best constellation
    zone: Zone
    options: tuple[Option, ...]  # by their planes; those that take over twice the fewest satellites are left out

    @property
    def best(self) -> Option:
        """The option with the fewest satellites, and then the most margin."""
        return min(self.options, key=lambda each: each.rank)

    def __repr__(self) -> str:
        return f"<ConstellationSearch for {self.zone.words}: {notation_of(self.scenario)}>"


def _star(planes: int, per_plane: int, zone: Zone, radius_rad: float) -> Reach | None:
    """Returns the polar star, if it covers the zone. One that covers the Earth keeps the spacing for that."""
    if planes == 1 or radius_rad <= math.pi / per_plane:
        return None  # a delta, or no streets
    for latitude_rad in sorted({0, math.radians(zone.low_deg)}):
        if street_span_rad(planes, per_plane, radius_rad, latitude_rad)[1] >= math.pi - _SEAM_LUCK * radius_rad:
            spacing_deg = star_spacing_deg(planes, per_plane, radius_rad, latitude_rad)
            star = Constellation(planes * per_plane, planes, planes / 2, 90.0, spacing_deg)
            if (angle_rad := farthest_in(star, zone, radius_rad)[0]) <= radius_rad:
                return Reach(star, angle_rad)
    return None


def _without_gap(scenario: Scenario, zone: Zone, planes: int, per_plane_counts: range) -> Option | None:
    radius_rad = footprint_rad(scenario)
    may_do = planes * per_plane_counts[-1] >= fewest_in_a_delta(zone, radius_rad)
    deltas = Deltas(planes, zone, radius_rad) if may_do else None
    for per_plane in per_plane_counts:
        progress.report((per_plane - per_plane_counts.start) / len(per_plane_counts))
        found = deltas.best(per_plane) if deltas else None, _star(planes, per_plane, zone, radius_rad)
        if best := min(filter(None, found), key=lambda each: each.farthest_rad, default=None):
            return Option(best.constellation, float(elevation_at_deg(best.farthest_rad, scenario.altitude_km)), 0.0)
    return None


def _within_wait(scenario: Scenario, zone: Zone, fleets: Fleets, planes: int, per_plane_counts: range) -> Option | None:
    # A plane this full covers 97% of the street that it ever could. If that is not enough, the planes are too few.
    full = max(math.ceil(4 * math.pi / footprint_rad(scenario)), per_plane_counts.start)
    if full in per_plane_counts and not fleets.may_do(planes, full):
        return None
    if (
        full > per_plane_counts[-1]
        and len(per_plane_counts) > _LONG_RUN
        and not fleets.best(planes, per_plane_counts[-1])
    ):
        return None
    for per_plane in per_plane_counts:
        progress.report((per_plane - per_plane_counts.start) / len(per_plane_counts))
        if found := fleets.best(planes, per_plane):
            constellation, wait_min = found
            lowest_deg = elevation_at_deg(farthest_in(constellation, zone)[0], scenario.altitude_km)
            return Option(constellation, float(lowest_deg), wait_min)
    return None


def _is_confirmed(scenario: Scenario, zone: Zone, option: Option) -> bool:
    """Says whether the coverage of the Orbit study, which is found in another way, has no gap in the zone either."""
    angle_rad = farthest_rad(option.constellation, np.radians(zone.latitudes_deg)).max()
    return not is_gap(scenario, elevation_at_deg(angle_rad, scenario.altitude_km))


@dataclass(frozen=True)
class _Found:
    rows: list[Any]  # of options, as nested sequences


def _is_long(scenario: Scenario, edges: list[float], most_planes: int, wait_min: float | None, at_least: int) -> bool:
    return most_planes > 50 or (wait_min is not None and wait_min < 10)


@stage(("altitude_km", "coverage_half_angle_deg"), Slow("Finding the smallest constellation", "orbit", _is_long))
def _smallest(
    scenario: Scenario, edges: list[float], most_planes: int, wait_min: float | None, at_least: int
) -> _Found:
    zone, radius_rad = Zone(*edges), footprint_rad(scenario)
    best_in: Callable[[int, range], Option | None]
    if wait_min is None:
        best_in = partial(_without_gap, scenario, zone)
        # The footprints' areas must add up to the zone's.
        bound = float(np.diff(np.sin(np.radians(zone)))[0]) * 2 / (1 - math.cos(radius_rad))
    else:
        fleets = Fleets(Orbit(scenario), zone, wait_min)
        best_in, bound = partial(_within_wait, scenario, zone, fleets), fleets.fewest
    if bound > MOST_SATELLITES:
        return _Found([])
    # Starting from one plane, and then from those that are likely to do well, sets a low ceiling for the others.
    likely, fewest, ceiling, options = max(2 * math.sqrt(bound), USUAL_PLANES), MOST_SATELLITES, MOST_SATELLITES, []
    for index, planes in enumerate([1, *sorted(range(2, most_planes + 1), key=lambda each: abs(each - likely))]):
        counts = range(math.ceil(max(bound, at_least) / planes), ceiling // planes + 1)
        with progress.part(index, most_planes):
            option = best_in(planes, counts) if counts and planes <= max(fewest, USUAL_PLANES) else None
        if option:
            options.append(option)
            fewest = min(fewest, option.constellation.satellites)
            # Given as many satellites as a ring needs, more planes would lie down on the equator and be that ring.
            is_ring = option.constellation.inclination_deg == 0
            ceiling = min(ceiling, option.constellation.satellites - 1 if is_ring else _WORTH_SHOWING * fewest)
    options.sort(key=lambda each: each.rank)
    while options and wait_min is None and not _is_confirmed(scenario, zone, options[0]):
        del options[0]
    shown = [each for each in options if each.constellation.satellites <= _WORTH_SHOWING * fewest]
    return _Found([astuple(each) for each in sorted(shown, key=lambda each: each.constellation.planes)])


def _refusal(scenario: Scenario, zone: Zone, limits: Limits) -> InputError:
    planes = f"{limits.most_planes} plane{'s' * (limits.most_planes > 1)}"
    aim = f"keeps 95% of waits within {limits.wait_min:g} min" if limits.wait_min else "leaves no gap"
    problem = (
        f"No constellation of up to {MOST_SATELLITES:,} satellites in up to {planes} {aim} from {zone.words} of "
        f"latitude, at {scenario.altitude_km:,g} km and {scenario.min_elevation_deg:.3g}° of elevation."
    )
    proposal = proposed_constellation(scenario)
    if proposal.satellites <= MOST_SATELLITES:
        remedy = f"Allow more planes: the polar proposal has {proposal.satellites:,} satellites in {proposal.planes}."
    else:
        remedy = "Raise the altitude, lower the minimum elevation, or allow more planes or a longer wait."
    return InputError({"most_planes": f"{problem} {remedy}"})


def smallest_constellations(
    scenario: Scenario, zone: Zone, most_planes: int = USUAL_PLANES, wait_min: float | None = None, at_least: int = 1
) -> ConstellationSearch:
    """Does as `find_constellation` for any zone, among the constellations of `at_least` so many satellites."""
    limits = Limits.parse({"most_planes": most_planes, "wait_min": wait_min})
    rows = _smallest(scenario, [float(each) for each in zone], limits.most_planes, limits.wait_min, at_least).rows
    if not rows:
        raise _refusal(scenario, Zone(*zone), limits)
    options = tuple(Option(Constellation(*constellation), *figures) for constellation, *figures in rows)
    best = min(options, key=lambda each: each.rank)
    return ConstellationSearch(scenario.replace(**best.constellation.settings), Zone(*zone), options)


def find_constellation(
    scenario: Scenario | None = None, most_planes: int = USUAL_PLANES, wait_min: float | None = None
) -> ConstellationSearch:
    """Finds the fewest satellites that serve the scenario's users from its altitude, above its minimum elevation.

    The zone is that of the scenario's market or demand if it has one, and otherwise its served latitudes. Walker
    deltas, polar stars and the ring on the equator are searched. The same question always gets the same answer.

    Parameters
    ----------
    most_planes
        The most orbital planes to use, up to 200.
    wait_min
        The minutes within which 95% of waits for a satellite must end, at each latitude. None allows no gap.

    Returns
    -------
    A `ConstellationSearch`, with the best `options` by their planes, and the `scenario` in the `best` of them.
    If there is none of up to 5,000 satellites, `InputError` is raised.

    Examples
    --------
    >>> found = find_constellation(Scenario(altitude_km=1414, served_latitude_deg=55).with_min_elevation(10))
    >>> found.scenario.satellites, found.scenario.planes
    (32, 8)
    """
    scenario = scenario or Scenario()
    zone = market_zone(scenario) if scenario.market or scenario.demand else served_zone(scenario)
    return smallest_constellations(scenario, zone, most_planes, wait_min)


@stage(GEOMETRY_FIELDS)
def _leaves_gap_that_star_narrows(scenario: Scenario, edges: list[float], spacing_deg: float) -> bool:
    delta, zone = constellation_of(scenario), Zone(*edges)
    angle_rad = farthest_in(delta, zone)[0]
    has_gap = is_gap(scenario, elevation_at_deg(angle_rad, scenario.altitude_km))
    star = replace(delta, plane_spacing_deg=spacing_deg)
    return bool(has_gap) and farthest_in(star, zone, angle_rad)[0] < angle_rad


def star_instead(scenario: Scenario, zone: Zone) -> Scenario | None:
    """Returns the scenario with its planes as a star, if it has a near-polar delta whose gap that would narrow."""
    given, star = constellation_of(scenario), with_star_spacing(scenario)
    if given.planes == 1 or not given.is_evenly_spaced or given.highest_latitude_deg < _NEAR_POLAR_DEG:
        return None
    spacing_deg = constellation_of(star).plane_spacing_deg
    return star if _leaves_gap_that_star_narrows(scenario, list(zone), spacing_deg) else None

"""From a scenario to each design's capacity in its constellation."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from pydantic import TypeAdapter
from scipy.special import ndtr

from ..antennas.designs import antenna_of, pattern_fields
from ..cache import stage
from ..capacity.limits import capacities_of
from ..capacity.link import Link
from ..capacity.worst_place import DEAD_OUTAGE
from ..inputs.field_lists import LINK_FIELDS
from ..inputs.operating import prepared_line_up
from ..inputs.scenario import Scenario
from ..jobs import Slow
from ..printing import brief, listing
from .band import LoadedBand, bands_from, loaded_bands
from .constellation import Constellation, constellation_of, mean_overlap
from .coverage import Coverage, Gap, coverage_gap, latitude_coverage
from .serving import Ranker, Rankings, ranking_depth, rankings_bytes
from .sightings import SIGHTING_FIELDS

_LONG_OVERLAP = 15  # satellites over a place; the ranking then takes some ten seconds
_MOST_KEPT_BYTES = 16e6  # of rankings; the shared cache takes no larger result


@dataclass(frozen=True)
class BandResult:
    """A satellite's capacity while it is between two latitudes, north or south."""

    from_deg: float
    to_deg: float
    users_per_satellite: int  # at the band's own density
    users_per_1000_km2: float  # on all the carriers
    worst_place_outage: float  # the peak outage at that density
    served_share: float  # of the footprint's area, within 10° of from_deg
    limiting_beam: int

    __repr__ = brief


@dataclass(frozen=True)
class OrbitResult:
    """One design's capacity in the constellation, whose users stand equally densely at every served latitude."""

    users_per_satellite: int  # what the busiest satellites carry at that density
    users_per_1000_km2: float  # the lowest band's
    worst_place_outage: float  # the highest of any band, at that density
    bands: tuple[BandResult, ...]
    single_satellite_users: int  # in total, serving its whole footprint among mirror images
    zero_reason: str | None  # why the capacity is 0

    def __repr__(self) -> str:
        if self.zero_reason:
            return f"<OrbitResult: no users. {self.zero_reason}>"
        return (
            f"<OrbitResult: {self.users_per_satellite:,} users per satellite, {self.users_per_1000_km2:.3g} per "
            f"1,000 km²; peak outage {self.worst_place_outage:.1%}>"
        )

    @property
    def has_dead_spot(self) -> bool:
        """Whether most calls fail somewhere. With nobody served there is no spot to point at."""
        return self.users_per_satellite > 0 and self.worst_place_outage > DEAD_OUTAGE

    @property
    def limiting_band(self) -> BandResult | None:
        """The band whose density is the constellation's; None if no satellite serves anybody."""
        return min(self.bands, key=lambda band: band.users_per_1000_km2, default=None)

    @property
    def busiest_band(self) -> BandResult | None:
        """The band in which a satellite serves the largest area."""
        return max(self.bands, key=lambda band: band.served_share, default=None)


@dataclass(frozen=True)
class OrbitEvaluation:
    """A constellation, its coverage, and the capacity of each design in it."""

    scenario: Scenario  # as it was studied: in the real system
    constellation: Constellation
    coverage: Coverage  # at every whole degree of latitude
    gap: Gap | None  # in the served latitudes
    designs: dict[str, OrbitResult]
    candidates: dict[str, OrbitResult] = field(default_factory=dict)  # by name, hidden ones included

    def __repr__(self) -> str:
        coverage = "with a gap in its coverage" if self.gap else "with no gap"
        heading = f"OrbitEvaluation of {self.constellation.notation} at {self.scenario.altitude_km:g} km, {coverage}"
        return listing(heading, self.designs, self.candidates)

    def to_dict(self) -> dict[str, Any]:
        """Returns what `beamcap orbit --json` prints."""
        parts = vars(self) | {"coverage": self.coverage.rows()}
        plain: dict[str, Any] = TypeAdapter(Any).dump_python(parts, mode="json")
        plain["constellation"]["is_proposed"] = self.scenario.satellites is None
        return plain


def _ranking_fields(design: str, *_: object) -> tuple[str, ...]:
    return (*pattern_fields(design), *SIGHTING_FIELDS, "pointing_error_deg")


def _is_long(scenario: Scenario, *_: object) -> bool:
    return mean_overlap(scenario) > _LONG_OVERLAP


@stage(_ranking_fields, Slow("Ranking the satellites at every place", pool="orbit", is_long=_is_long))
def rankings_of(scenario: Scenario, design: str, depth: int) -> Rankings:
    """Returns the rankings in all the bands."""
    return Ranker(scenario, antenna_of(scenario, design), depth).rankings()


def constellation_figures(bands: list[LoadedBand]) -> tuple[float, float]:
    """Returns the constellation's density and its users per satellite, unrounded, from all its bands."""
    density = min((band.density for band in bands), default=0.0)
    return density, max((band.users_at(density) for band in bands), default=0.0)


@dataclass(frozen=True)
class _Capacity:
    """The link's part of an `OrbitResult`, flat enough for the shared cache."""

    users_per_satellite: int
    users_per_1000_km2: float
    worst_place_outage: float
    bands: list[dict[str, Any]]


def capacity_fields(design: str, *_: object) -> tuple[str, ...]:
    surroundings = "terminal_power", "environment", "shadow_spread_db", "diversity", "carriers"
    return (*_ranking_fields(design), *LINK_FIELDS, *surroundings)


@stage(capacity_fields, Slow("Finding the capacity at each latitude", pool="analysis"))
def _capacity_from_rankings(scenario: Scenario, design: str) -> _Capacity:
    rankings = rankings_of(scenario, design, ranking_depth(scenario))
    return _capacity(bands_from(scenario, rankings, rankings.parts))


@stage(capacity_fields, Slow("Ranking the satellites at every place", pool="orbit", is_long=_is_long))
def _capacity_in_parts(scenario: Scenario, design: str) -> _Capacity:
    """Keeps no rankings, so its memory stays small however many satellites there are, but a slider ranks again."""
    return _capacity(loaded_bands(scenario, antenna_of(scenario, design)))


def _capacity(bands: list[LoadedBand]) -> _Capacity:
    density, users = constellation_figures(bands)
    peaks, worst = {band: band.peak_outage(band.density) for band in bands}, 0.0
    # Outage rises with the density, so a band's peak at its own capacity bounds that at the constellation's.
    for band, peak in sorted(peaks.items(), key=lambda item: -item[1]):
        if peak > worst:
            worst = max(worst, peak if band.density == density else band.peak_outage(density))
    results = [
        BandResult(
            from_deg=band.span.from_deg,
            to_deg=band.span.to_deg,
            users_per_satellite=int(band.users_at(band.density)),
            users_per_1000_km2=band.density,
            worst_place_outage=peaks[band],
            served_share=band.served_share,
            limiting_beam=band.limiting_beam,
        )
        for band in bands
    ]
    return _Capacity(int(users), density, worst, [asdict(each) for each in results])


def _zero_reason(scenario: Scenario, bands: tuple[BandResult, ...]) -> str:
    if not bands:
        return "No satellite is ever the strongest for a user in the served latitudes."
    failing = [band for band in bands if band.users_per_1000_km2 == 0]
    if not failing:
        return "At the density that meets the outage target, a satellite carries less than one user."
    link = Link.of(scenario)
    least_error = max(min(float(link.error_clear_nepers), float(link.error_shadowed_nepers)), 1e-9)
    # With ample power and no interference, a call fails only if its control error puts it under the noise's level.
    if ndtr(np.log(link.noise / link.signal) / least_error) > link.target:
        return (
            "Even with no interference and ample terminal EIRP, the outage target is missed: the thermal Eb/N0 leaves "
            "too little margin over the required SINR for the power-control error."
        )
    where = "at every latitude"
    if len(failing) < len(bands):
        where = f"while a satellite is between {failing[0].from_deg:g}° and {failing[0].to_deg:g}° of latitude"
    advice = "more terminal EIRP, more gain or a lower required SINR"
    if scenario.diversity == "off":
        advice = "more terminal EIRP, more gain, a lower required SINR or satellite diversity"
    return (
        f"Even with no interference, a beam misses the outage target {where}: too many of its users are received too "
        f"weakly. Try {advice}."
    )


def orbit_result(scenario: Scenario, design: str) -> OrbitResult:
    """Returns a design's capacity in the scenario as it is, which is not moved to the real system."""
    is_large = rankings_bytes(scenario, antenna_of(scenario, design).beam_count) > _MOST_KEPT_BYTES
    found = (_capacity_in_parts if is_large else _capacity_from_rankings)(scenario, design)
    bands = tuple(BandResult(**band) for band in found.bands)
    return OrbitResult(
        users_per_satellite=found.users_per_satellite,
        users_per_1000_km2=found.users_per_1000_km2,
        worst_place_outage=found.worst_place_outage,
        bands=bands,
        single_satellite_users=scenario.users_total(float(capacities_of(scenario, design).by_beam.min())),
        zero_reason=None if found.users_per_satellite else _zero_reason(scenario, bands),
    )


def evaluate_orbit(scenario: Scenario | None = None) -> OrbitEvaluation:
    """Returns the coverage of a scenario's constellation, and the capacity of each design and candidate in it.

    The scenario is first moved to the real system, with even traffic and the strongest beam serving, as for
    `find_design`. If it gives no `satellites`, the constellation is the smallest polar one for its footprint.

    Returns
    -------
    An `OrbitEvaluation`, whose `designs` and `candidates` map names to an `OrbitResult` each.

    Examples
    --------
    >>> found = evaluate_orbit(Scenario(designs="tapered"))
    >>> found.constellation.satellites, round(found.designs["tapered"].users_per_satellite, -2)
    (216, 7400)
    """
    scenario = prepared_line_up(scenario or Scenario())
    return OrbitEvaluation(
        scenario=scenario,
        constellation=constellation_of(scenario),
        coverage=latitude_coverage(scenario),
        gap=coverage_gap(scenario),
        designs={design: orbit_result(scenario, design) for design in scenario.designs},
        candidates={each.name: orbit_result(scenario.alone(each), each.design) for each in scenario.candidates},
    )

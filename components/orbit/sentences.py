"""The sentences and tables of the study of the constellation, for the page, the exports and the command line."""

from collections.abc import Sequence

from markupsafe import Markup

from engine import OrbitResult, Scenario
from engine.inputs.operating import prepared_line_up
from engine.orbit.constellation import constellation_of, mean_overlap, notation_of
from engine.orbit.coverage import coverage_gap, latitude_coverage
from engine.orbit.evaluation import BandResult
from engine.orbit.zone import served_zone

from ..kit.figures.coasts import CREDIT
from ..kit.state.columns import Column
from ..kit.text import caveats, words
from ..kit.text.markup import header_row, row, table, tag
from .search_words import worst_wait
from .state import InOrbit, Variant
from .tables import ground_map, wait_table

DENSITY_UNIT = "users per 1,000 km²"
DIVERSITY_CAVEAT = "Diversity is an upper bound: each path is shadowed independently, and real shadows are correlated."
EVEN_USERS = "Traffic is uniform over land and sea, and handover is instant and free."
_CROWDED = 200  # satellites over a place, on average
_CLOSE = 0.02  # of two capacities, which are then called about the same


def density(users_per_1000_km2: float) -> str:
    """Returns a density to three figures."""
    return (
        f"{users_per_1000_km2:,.0f}"
        if users_per_1000_km2 >= 100 or not users_per_1000_km2
        else f"{users_per_1000_km2:#.3g}"
    )


def span_words(from_deg: float, to_deg: float) -> str:
    """Returns a range of latitudes, or the one latitude if its ends are the same."""
    return f"{from_deg:g}°" if from_deg == to_deg else f"{from_deg:g}–{to_deg:g}°"


def band_words(band: BandResult) -> str:
    return span_words(band.from_deg, band.to_deg)


def place_words(latitude_deg: float, longitude_deg: float) -> str:
    north, east = "S" if latitude_deg < 0 else "N", "W" if longitude_deg < 0 else "E"
    return f"{round(abs(latitude_deg), 2):g}° {north}, {round(abs(longitude_deg), 2):g}° {east}"


def constellation_words(scenario: Scenario) -> str:
    """Returns a phrase such as “216 satellites in 12 polar planes at 800 km”."""
    found = constellation_of(scenario)
    planes = words.counted(found.planes, "planes")
    if found.inclination_deg == 90:
        planes = planes.replace(" ", " polar ")
    else:
        planes += f" inclined {found.inclination_deg:g}°"
    return f"{words.counted(found.satellites, 'satellites')} in {planes} at {scenario.altitude_km:,g} km"


def constellation_and_source(scenario: Scenario) -> str:
    """Returns `constellation_words`, and says so if the constellation is the proposal."""
    proposed = ", the smallest polar constellation for this footprint" if scenario.satellites is None else ""
    return constellation_words(scenario) + proposed


def origin(scenario: Scenario) -> str:
    """Returns a sentence that says where the constellation comes from, and how its planes lie."""
    found = constellation_of(scenario)
    notation = notation_of(scenario).partition(",")[0]
    planes = "a Walker delta" if found.is_evenly_spaced else f"planes {found.plane_spacing_deg:.4g}° apart"
    elevation = f"{words.number(scenario.min_elevation_deg)}° of elevation"
    if scenario.satellites is None:
        proposal = f"the smallest polar constellation that covers the Earth above {elevation}"
        return f"Proposed: {proposal} ({notation}, {planes})."
    return f"As given: {notation}, {planes}, with users served above {elevation}."


def conditions(scenario: Scenario) -> str:
    """Returns a sentence that says whether the study moves the scenario to the real system."""
    moved = prepared_line_up(scenario)
    if not scenario.is_limited:
        real = f"a flat aperture, untrimmed beams and terminals of up to {moved.terminal_eirp_dbm:g} dBm"
        return f"This study moves your scenario to the real system: {real}."
    if moved.ring_gain != scenario.ring_gain or moved.candidates != scenario.candidates:
        return "This study keeps your link, but leaves the beams untrimmed and makes the traffic uniform."
    return "This study keeps your link and antennas. The traffic is uniform, and the strongest beam serves."


def model(scenario: Scenario) -> str:
    """Returns the sentence that names the model behind a capacity in the constellation."""
    choice = "the strongest clear one" if scenario.diversity == "on" else "the strongest"
    return (
        f"Real system in its constellation: every satellite is placed, each user takes {choice}, and terminals radiate "
        f"up to {scenario.terminal_eirp_dbm:g} dBm."
    )


def gap_warning(scenario: Scenario) -> str | None:
    """Returns a warning if the constellation leaves a gap in the served latitudes."""
    if not (gap := coverage_gap(scenario)):
        return None
    found, minimum = constellation_of(scenario), f"{words.number(scenario.min_elevation_deg)}°"
    if gap.is_everywhere:
        best = float(latitude_coverage(scenario).single[: int(scenario.served_latitude_deg) + 1].max())
        text = (
            f"Coverage gap: this constellation covers no served latitude all the time. At best, a place has "
            f"a satellite above {minimum} for {_share(best)} of the time."
        )
    else:
        spans = (
            words.listed(span_words(*each) for each in gap.spans_deg[:4])
            if len(gap.spans_deg) <= 4
            else (f"parts of {span_words(gap.spans_deg[0][0], gap.spans_deg[-1][1])}")
        )
        text = f"Coverage gap: at {spans} of latitude, there are times with no satellite above {minimum}."
        if gap.least_single:
            text += f" At worst, {gap.worst_latitude_deg:g}° is covered {_share(gap.least_single)} of the time."
    if gap.never_from_deg is not None:
        text += f" An inclination of {found.inclination_deg:g}° reaches no user beyond {gap.never_from_deg:.0f}°."
    return f"{text} The capacity counts only covered users."


def crowding_warning(scenario: Scenario) -> str | None:
    """Returns a warning if satellites coincide, or are so many that each serves only a few of the sampled places."""
    found = constellation_of(scenario)
    if found.distinct_satellites < found.satellites:
        places = words.counted(found.distinct_satellites, "places")
        return (
            f"Satellites coincide: these {found.satellites:,} fly in only {places}. Those together count the same "
            "users, so the capacity is not to be trusted. Change the phasing, or put them in one plane."
        )
    if (overlap := mean_overlap(scenario)) > _CROWDED:
        return (
            f"About {overlap:,.0f} satellites cover each place, so each serves only a sliver of its footprint, and the "
            "capacity is a rough estimate."
        )
    return None


def _share(share: float) -> str:
    """Returns a share of the time, never rounded up to all of it."""
    return "over 99.9%" if 0.9995 < share < 1 else words.percent(share)


def _beside_the_single(scenario: Scenario, result: OrbitResult) -> str:
    single, busiest = result.single_satellite_users, result.busiest_band
    if not busiest or not single:
        return (
            "The single-satellite model gives 0: there a satellite must serve its whole footprint, among mirror images."
        )
    ratio, share = result.users_per_satellite / single, f"{busiest.served_share:.0%}"
    if ratio > 1 and (gap := coverage_gap(scenario)) and gap.spans_deg[0][0] <= busiest.to_deg:
        why = "the gaps in the coverage leave fewer users round each satellite to interfere"
    elif busiest.served_share > 0.99:
        why = "the neighbours are where the orbits put them, not mirror images round the rim"
    elif ratio > 1:
        helpers = "its weakest and its shadowed users" if scenario.diversity == "on" else "its weakest users"
        why = f"each serves at most {share} of its footprint, and stronger neighbours take over {helpers}"
    else:
        why = f"footprints overlap, so each serves at most {share} of its own and hears the rest as interference"
    if abs(ratio - 1) < _CLOSE:
        return f"That is close to the single-satellite model's {single:,}, though here {why}."
    change = (
        words.times(ratio) + " as many as"
        if ratio > 3
        else f"{abs(ratio - 1):.0%} {'more' if ratio > 1 else 'fewer'} than"
    )
    return f"That is {change} the single-satellite model's {single:,}: here {why}."


def headline(orbit: InOrbit) -> str:
    """Returns the finding for the best design: the satellites, their users, the density and the limiting latitude."""
    best = orbit.ranked[0]
    result, count = orbit.results[best.key], constellation_of(orbit.scenario).satellites
    satellites = constellation_words(orbit.scenario)
    beams = f" with “{best.name}”" if len(orbit.columns) > 1 else ""
    if not result.users_per_satellite or not result.limiting_band:
        verb = "carries" if count == 1 else "carry"
        return f"{satellites} {verb} no users{' with any of these designs' if beams else ''}."
    users = words.counted(result.users_per_satellite, "users")
    carry = f"carries up to {users}" if count == 1 else f"carry up to {users} each"
    return (
        f"{satellites} {carry}{beams}: {density(result.users_per_1000_km2)} {DENSITY_UNIT}, "
        f"limited at {band_words(result.limiting_band)} of latitude."
    )


def explanation(orbit: InOrbit) -> str:
    """Returns the single satellite's figure for the best design and why it differs, or why there is no capacity."""
    result = orbit.results[orbit.ranked[0].key]
    if result.zero_reason:
        return f"{result.zero_reason} The single-satellite model gives {result.single_satellite_users:,}."
    return _beside_the_single(orbit.scenario, result)


def design_warnings(orbit: InOrbit) -> list[str]:
    """Returns the warnings on single designs: no capacity, where the headline does not say so, and dead spots."""
    texts = []
    for rank, column in enumerate(orbit.ranked):
        result = orbit.results[column.key]
        if result.zero_reason and rank:
            texts.append(f"{column.name} carries no users. {result.zero_reason}")
        elif result.has_dead_spot:
            peak = words.outage(result.worst_place_outage)
            texts.append(f"{column.name} has dead spots: its peak outage is {peak}.")
    return texts


def warnings(orbit: InOrbit) -> list[str]:
    """Returns every warning on the capacity in the constellation, the gravest first."""
    diversity = DIVERSITY_CAVEAT if orbit.scenario.diversity == "on" else None
    if gap := gap_warning(orbit.scenario):
        gap = f"{gap} {worst_wait(wait_table(orbit.scenario, served_zone(orbit.scenario)))}".strip()
    texts = [crowding_warning(orbit.scenario), gap, *design_warnings(orbit), diversity, *antenna_warnings(orbit)]
    return [text for text in texts if text]


def antenna_warnings(orbit: InOrbit) -> list[str]:
    """Returns the warnings on the antenna patterns, as they are in the real system."""
    return caveats.antenna_warnings(orbit.study)


def variant_name(variant: Variant) -> str:
    scenario = variant.column.scenario
    if variant.field == "diversity":
        return "With diversity (upper bound)" if scenario.diversity == "on" else "Without diversity"
    return (
        f"With {scenario.pointing_error_deg:g}° pointing error"
        if scenario.pointing_error_deg
        else "Without pointing error"
    )


def variants_words(orbit: InOrbit) -> str:
    """Returns what diversity and a pointing error do to the featured design's users per satellite."""
    users, parts = orbit.results[orbit.featured.key].users_per_satellite, []
    for variant in orbit.variants:
        other = variant.result.users_per_satellite
        percent = round(100 * (other / users - 1)) if users else None
        change = "" if percent is None else f" ({words.number(percent, 0, sign=percent != 0)}%)"
        name = words.lowered(variant_name(variant)).replace(" (upper bound)", "")
        bound = "at most " if variant.field == "diversity" and variant.column.scenario.diversity == "on" else ""
        parts.append(f"{bound}{other:,}{change} {name}")
    varied = f"; {', and '.join(parts)}" if parts else ""
    return (
        f"{orbit.featured.name} carries {words.counted(users, 'users')} per satellite{varied}. "
        "Each point is what its band could carry; the constellation is held to the lowest density."
    )


def coverage_words(scenario: Scenario) -> str:
    """Returns the lowest elevation in the served latitudes, and where two satellites are always in view."""
    coverage = latitude_coverage(scenario)
    served = coverage.latitudes_deg <= scenario.served_latitude_deg
    lowest_deg = coverage.lowest_elevation_deg[served]
    lowest = (
        f"Up to {scenario.served_latitude_deg:g}°, the nearest satellite is never lower than "
        f"{words.number(lowest_deg.min())}°, at {lowest_deg.argmin()}° of latitude."
    )
    double_deg = coverage.latitudes_deg[served & (coverage.double == 1)]
    if not len(double_deg):
        return f"{lowest} No served latitude has two satellites all the time."
    some = "" if len(double_deg) == 1 + double_deg[-1] - double_deg[0] else "parts of "
    return f"{lowest} Two cover {some}{span_words(double_deg[0], double_deg[-1])} all the time."


def reach_words(reached_deg: float) -> str:
    return f"These orbits reach only {abs(reached_deg):g}° of latitude."


def maps_heading(orbit: InOrbit) -> str:
    return f"On the Earth, with a satellite over {place_words(orbit.passing.latitude_deg, orbit.passing.longitude_deg)}"


def maps_words(orbit: InOrbit) -> str:
    column, passing, served, *_ = ground_map(orbit)
    parts = [
        f"{column.name}: the satellite is now the strongest over {served.share:.0%} of its dashed footprint.",
        f"Contours are below each beam's peak, and the arrow is its heading of {passing.heading_deg:.0f}°.",
    ]
    if passing.latitude_deg != orbit.original.view.latitude_deg:
        parts.insert(0, reach_words(passing.latitude_deg))
    return " ".join([*parts, CREDIT])


RESULT_HEADINGS = ("Users per satellite", "Users per 1,000 km²", "Limited at", "Peak outage", "Single satellite")


def result_cells(result: OrbitResult) -> list[str]:
    """Returns a design's figures under `RESULT_HEADINGS`."""
    return [
        f"{result.users_per_satellite:,}",
        density(result.users_per_1000_km2),
        band_words(result.limiting_band) if result.limiting_band else "–",
        words.outage(result.worst_place_outage) if result.users_per_satellite else "–",
        f"{result.single_satellite_users:,}",
    ]


def results_table(orbit: InOrbit, designs: Sequence[Column]) -> Markup:
    rows = (row(tag(f"span.design.{each.pen}", each.name), *result_cells(orbit.results[each.key])) for each in designs)
    return table([header_row("Design", *RESULT_HEADINGS)], rows)

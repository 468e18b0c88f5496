"""The sentences and tables of the study of a market, for the page, the exports and the command line.

Nobody is called a user here, since that could be read as a subscriber or as a call.
"""

import math

import numpy as np
from markupsafe import Markup

from engine import MarketResult, Scenario
from engine.market.evaluation import Place, even_traffic_users, market_wait
from engine.orbit.constellation import constellation_of

from ..kit.state.columns import Column
from ..kit.text import caveats, words
from ..kit.text.markup import header_row, row, table, tag
from ..orbit.search_words import minutes
from ..orbit.sentences import DIVERSITY_CAVEAT, crowding_warning, place_words
from .state import InMarket

ALOHA = (
    "The receiver cancels no interference, so this is plain spread ALOHA. Its enhanced form, E-SSA, is reported to "
    "carry far more."
)
CAUTIOUS = "No call is refused, and the whole market has its busy hour at once: both make the figure cautious."
EVEN_KEY = (
    "Even traffic is the Orbit tab's density at these latitudes, times the market's land. A small market can carry "
    "more, since nobody round it transmits."
)
TABLE_KEY = "Peak outage is the highest at any place and moment, leaving out the worst 0.1% of the traffic."
_CLOSE = 0.05  # of two figures, which are then called about the same


def rounded(count: float) -> str:
    """Writes a count to three figures, rounded down: the sampling gives no more."""
    if 0 < count < 100 and not isinstance(count, int):
        return f"{count:.3g}"
    step = 10 ** max(len(str(int(count))) - 3, 0)
    return f"{int(count) // step * step:,}"


def subscribers_name(scenario: Scenario) -> str:
    return "subscribers" if scenario.service == "calls" else "devices"


def load_name(scenario: Scenario) -> str:
    return f"simultaneous {scenario.service}"


def subscribers_words(scenario: Scenario, count: float) -> str:
    """Returns a phrase such as “740,000 subscribers”, or “422,000 devices”."""
    return f"{rounded(int(count))} {words.agreeing(int(count), subscribers_name(scenario))}"


def _where(place: Place) -> str:
    return place.near or place_words(round(place.latitude_deg, 1), round(place.longitude_deg, 1))


def headline(market: InMarket) -> str:
    """Returns the finding for the featured design."""
    scenario, result, count = market.scenario, market.result, constellation_of(market.scenario).satellites
    serve = f"{words.counted(count, 'satellites')} {'serves' if count == 1 else 'serve'}"
    design = f" with “{market.featured.name}”" if len(market.columns) > 1 else ""
    if not result.subscribers or not result.limiting_place:
        return f"{serve} no {subscribers_name(scenario)} in {market.demand.name}{design}."
    served = f"{serve} {subscribers_words(scenario, result.subscribers)} in {market.demand.name}{design}"
    limit = f"limited near {_where(result.limiting_place)}"
    if result.messages_per_day is None:
        part_time = f", but only {share_words(result.covered_share)} of the time" if result.has_gap else ""
        return f"{served}, or {rounded(result.users)} calls at once, {limit}{part_time}."
    wait = f"; the 95% wait for a satellite is {minutes(market_wait(scenario).p95_min)}" if result.has_gap else ""
    return f"{served}, or {rounded(result.messages_per_day)} messages a day, {limit}{wait}."


def is_met(market: InMarket) -> bool:
    return (market.asked or 0) <= market.result.subscribers


def verdict(market: InMarket) -> str:
    """Returns whether the subscribers asked about are served; nothing if there is no such number."""
    if not (asked := market.asked):
        return ""
    result, opening = market.result, f"Your {asked:,} {'is' if asked == 1 else 'are'}"
    if not result.subscribers:
        return f"{opening} not served."
    spare = result.subscribers / asked - 1
    if abs(spare) < result.sampling_error:
        return f"{opening} {'just' if is_met(market) else 'not quite'} served, within the sampling's error."
    if not is_met(market):
        return f"{opening} not served: 5% of them meet an outage of over {words.outage(market.loaded.judged_outage)}."
    return (
        f"{opening} served, with room for {f'{words.times(1 + spare)} as many' if spare > 1 else f'{spare:.0%} more'}."
    )


def even_ratio(market: InMarket) -> str:
    """Returns how the promise of even traffic stands to the featured design's subscribers."""
    promised, served = market.even_subscribers(market.featured), market.result.subscribers
    if not promised or not served:
        return ""
    ratio = promised / served
    if abs(ratio - 1) < _CLOSE:
        return "about as many"
    return (
        f"{words.times(ratio)} as many" if ratio >= 1.5 else f"{abs(ratio - 1):.0%} {'more' if ratio > 1 else 'fewer'}"
    )


def even_opening(market: InMarket) -> str:
    area_km2 = market.demand.land_km2
    area = f"{area_km2 / 1e6:.3g} million" if area_km2 >= 1e6 else rounded(area_km2)
    return f"Even traffic over its {area} km² would have promised"


def why_none_is_promised(market: InMarket) -> str:
    """Returns why even traffic promises nothing to a design that serves the market, if that is so."""
    featured = market.featured
    if not market.result.subscribers or even_traffic_users(featured.scenario, featured.design) != 0:
        return ""
    return "Some ground at these latitudes misses the target even with no load."


def even_promise(market: InMarket) -> str:
    """Returns what even traffic over the market's land would have promised the featured design."""
    if (promised := market.even_subscribers(market.featured)) is None:
        return ""
    ratio = even_ratio(market)
    said = f"{even_opening(market)} {subscribers_words(market.scenario, promised)}{ratio and ', ' + ratio}."
    return f"{said} {why_none_is_promised(market)}".strip()


def explanation(market: InMarket) -> str:
    """Returns what the figure means and how firm it is, or why there is none."""
    scenario, result = market.scenario, market.result
    if result.zero_reason:
        return result.zero_reason
    each = f"{scenario.erlangs_per_subscriber:g} E each"
    if scenario.service == "messages":
        each = f"{scenario.messages_per_day:,g} messages of {scenario.message_bits:,g} bits a day each"
    error = f"±{max(result.sampling_error, 0.001):.1%}"
    aloha = f" {ALOHA}" if scenario.service == "messages" else ""
    return (
        f"At {each}, 95% of the {rounded(result.subscribers)} live where the outage is within "
        f"{words.percent(scenario.outage_target)}. Sampling error {error}.{aloha}"
    )


def share_words(share: float) -> str:
    return "under 0.1%" if share < 0.001 else f"{math.floor(1000 * share) / 10:g}%"


def waits(market: InMarket) -> str:
    """Returns the market's waits for a satellite; nothing if it has no gap, or is never covered."""
    result = market.result
    if not result.has_gap or not result.covered_share:
        return ""
    wait = market_wait(market.scenario)
    among = "Where one ever comes" if wait.never_share >= 0.001 else "Over the whole market"
    return (
        f"A satellite is in view {share_words(result.covered_share)} of the time. {among}, the mean wait for one is "
        f"{minutes(wait.mean_min)}, the 95% wait {minutes(wait.p95_min)}, and the longest {minutes(wait.longest_min)}."
    )


def gap_warning(market: InMarket) -> str:
    """Returns a warning on a gap, with its cause and a remedy. Messages wait, so they need only ever be covered."""
    scenario, result = market.scenario, market.result
    if not result.has_gap or not result.covered_share:
        return ""
    found, never = constellation_of(scenario), market_wait(scenario).never_share
    minimum = f"{words.number(scenario.min_elevation_deg)}°"
    unreached = (
        f"At an inclination of {found.inclination_deg:g}°, no satellite ever rises above {minimum} for "
        f"{share_words(never)} of the market, which is left out of the outage."
    )
    remedy = "Try “Find the smallest”, a higher altitude or a lower minimum elevation."
    if scenario.service == "messages":
        return f"Coverage gap: {words.lowered(unreached)} {remedy}" if never >= 0.001 else ""
    cause = unreached if never >= 0.001 else f"The satellites are too few to keep one above {minimum}, and calls drop."
    return f"Coverage gap: {words.lowered(cause)} {waits(market)} {remedy}"


def fragility_warning(sampling_error: float) -> str:
    """Returns a warning if a market's capacity has a large sampling error, and otherwise nothing."""
    if sampling_error <= _CLOSE:
        return ""
    return (
        f"The capacity is fragile: its sampling error is ±{sampling_error:.0%}. Either satellites seldom come, or the "
        "outage is near the target with no load, which more terminal EIRP or gain would mend."
    )


def warnings(market: InMarket) -> list[str]:
    """Returns every warning on the market's capacity, the gravest first."""
    texts = [crowding_warning(market.scenario), gap_warning(market)]
    if market.result.subscribers:
        texts.append(fragility_warning(market.result.sampling_error))
    for column in market.ranked:
        result = market.results[column.key]
        if result.zero_reason and column != market.featured and result.zero_reason != market.result.zero_reason:
            texts.append(f"{column.name} serves nobody. {result.zero_reason}")
        elif result.has_dead_spot:
            texts.append(f"{column.name} has dead spots: its peak outage is {words.outage(result.peak_outage)}.")
    texts.append(DIVERSITY_CAVEAT if market.scenario.diversity == "on" else "")
    return [text for text in (*texts, *caveats.antenna_warnings(market.study)) if text]


def limits(market: InMarket) -> list[str]:
    """Returns the warnings, and then what holds of every figure for this market."""
    of_service = CAUTIOUS if market.scenario.service == "calls" else ALOHA
    return [*warnings(market), market.demand.source, of_service, *caveats.array_weakness(market.study)]


def model(scenario: Scenario) -> str:
    """Returns the sentence that names the model behind a capacity in a market."""
    choice = "the strongest clear satellite" if scenario.diversity == "on" else "the strongest satellite"
    return (
        f"Real system in its market: traffic follows the demand, each terminal takes {choice} and radiates up to "
        f"{scenario.terminal_eirp_dbm:g} dBm, and nobody outside the market transmits."
    )


def load_words(market: InMarket) -> str:
    """Returns the load that the maps and the timeline show."""
    if market.asked:
        return words.counted(market.asked, subscribers_name(market.scenario))
    return subscribers_words(market.scenario, market.result.subscribers) if market.result.subscribers else "no load"


def moment_words(market: InMarket) -> str:
    """Returns what happens at the moment on the maps."""
    seen, name = market.snapshot, load_name(market.scenario)
    if not seen or not len(seen.beams):
        return "No satellite covers the market at this moment."
    worst = int(np.nanargmax(seen.beam_outages))
    state = "overloaded" if seen.beam_outages[worst] > market.scenario.outage_target else "within the target"
    return (
        f"The busiest of {words.counted(len(seen.frames), 'satellites')} carries {rounded(seen.satellite_users.max())} "
        f"{name}. The worst beam, {seen.beams[worst]}, is {state}: its own {rounded(seen.beam_users[worst])} "
        f"{market.scenario.service} meet an outage of {words.outage(seen.beam_outages[worst])}."
    )


def result_headings(scenario: Scenario) -> tuple[str, ...]:
    load = "Simultaneous calls" if scenario.service == "calls" else "Messages a day"
    return subscribers_name(scenario).capitalize(), load, "Even traffic", "Limited near", "Mean outage", "Peak outage"


def result_cells(market: InMarket, column: Column) -> list[str]:
    """Returns a design's figures under `result_headings`."""
    result: MarketResult = market.results[column.key]
    promised = market.even_subscribers(column)
    counts = rounded(result.subscribers), rounded(result.messages_per_day or result.users)
    even = "–" if promised is None else rounded(promised)
    if not result.subscribers or not result.limiting_place:
        return [*counts, even, "–", "–", "–"]
    return [*counts, even, _where(result.limiting_place), *map(words.outage, (result.mean_outage, result.peak_outage))]


def all_rows(market: InMarket) -> list[list[str]]:
    """Returns the table of designs in full: its headings, and then a row for each design from the best."""
    load = "calls" if market.scenario.service == "calls" else "messages at once"
    rows = [["Design", *result_headings(market.scenario), f"Busiest satellite's {load}", "Sampling error"]]
    for column in market.ranked:
        result = market.results[column.key]
        error = f"±{max(result.sampling_error, 0.001):.1%}" if result.subscribers else "–"
        rows.append([column.name, *result_cells(market, column), rounded(result.busiest_satellite_users), error])
    return rows


def results_table(market: InMarket) -> Markup:
    headings, *rows = all_rows(market)
    named = zip(market.ranked, rows, strict=True)
    return table(
        [header_row(*headings)], (row(tag(f"span.design.{each.pen}", name), *cells) for each, (name, *cells) in named)
    )


def uncovered_key(market: InMarket) -> str:
    if not np.isnan((market.snapshot or market.loaded).place_outages).any():
        return ""
    return " Grey: no satellite in view." if market.snapshot else " Grey: never covered."


def map_key(market: InMarket) -> str:
    """Returns how to read the map of the outage."""
    if market.snapshot:
        marks = "Diamonds: satellites. Dotted: footprints. Thin: the busiest satellites' beams. Bold: the worst beam."
        return f"{market.featured.name} at one moment. {marks}{uncovered_key(market)}"
    ring = ", and a ring where it limits" if market.result.subscribers else ""
    return f"The map has the mean outage of {market.featured.name}{ring}.{uncovered_key(market)}"


def curve_key(scenario: Scenario) -> str:
    return f"A curve is the outage of the worst place, leaving out the worst 5% of the {subscribers_name(scenario)}."

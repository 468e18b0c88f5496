"""A question, and one design with its figures, in words."""

from engine import Design, Scenario
from engine.antennas.designs import kind_of
from engine.demand import demand_of
from engine.design.requirements import Requirements

from ..kit.text import words
from ..kit.text.naming import metres
from ..market.sentences import fragility_warning, rounded
from ..orbit import sentences as orbit
from .judges import JUDGES

_SAMPLING_ERROR = 0.02  # of a capacity in orbit or in a market, unless the market's own is larger


def unbroken(text: str) -> str:
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def size_in_metres(design: Design) -> str:
    return unbroken(metres(design.scenario, design.size_wavelengths))


def antenna_words(design: Design) -> str:
    """Returns a phrase such as “22 beams from a 1.02 m aperture”."""
    return f"{words.counted(design.beams, 'beams')} from {_sized(design)}"


def _sized(design: Design) -> str:
    return f"a {size_in_metres(design)} {kind_of(design.design).noun(design.scenario)}"


def cells_words(scenario: Scenario) -> str:
    if scenario.has_hexagons:
        return f"hexagons of {scenario.reuse} colours" if scenario.reuse > 1 else "hexagons"
    return f"rings of {words.listed(map(str, scenario.rings))}" if len(scenario.rings) > 1 else "one ring"


def settings_words(design: Design) -> str:
    """Returns what the search chose beside the cells and the size."""
    scenario, fields = design.scenario, kind_of(design.design).fields
    if "ring_aims_deg" in fields and scenario.ring_aims_deg and not scenario.has_hexagons:
        return f"pointed {', '.join(f'{aim:.1f}'.removesuffix('.0') + '°' for aim in scenario.ring_aims_deg)}"
    floor = f", gain floor {words.margin(scenario.min_margin_db)}" if "min_margin_db" in fields else ""
    return f"equal {words.lowered(Scenario.specs()['cell_sizing'].show(scenario.cell_sizing))}{floor}"


def design_words(design: Design) -> str:
    """Returns a phrase such as “22 beams in rings of 4 and 18 from a 1.02 m aperture”."""
    cells = f" in {cells_words(design.scenario)}" if design.beams > 1 else ""
    return f"{words.counted(design.beams, 'beams')}{cells} from {_sized(design)}"


def satellites_words(satellites: int, altitude_km: float) -> str:
    return f"{words.counted(satellites, 'satellites')} at {unbroken(f'{altitude_km:,g} km')}"


def system_words(design: Design) -> str:
    """Returns a phrase such as “48 satellites at 1,500 km, each with 62 beams from a 1.79 m aperture”."""
    return f"{satellites_words(design.satellites, design.scenario.altitude_km)}, each with {antenna_words(design)}"


def price_words(price: float) -> str:
    return f"{price:,.0f}" if price >= 100 else f"{price:.3g}"


def tolerance_words(tolerance: float) -> str:
    return f"±{words.percent(tolerance)} in size"


def margin_words(share: float) -> str:
    return f"{words.number(100 * share, 2 if 0 < abs(share) < 0.001 else 1)}%"


def unit_words(scenario: Scenario, asked: Requirements) -> str:
    """Returns the unit in which a question states capacities."""
    return orbit.DENSITY_UNIT if asked.density else JUDGES[asked.judge].unit(scenario)


def figure_words(capacity: float, asked: Requirements) -> str:
    """Writes a capacity in the question's unit, to the figures that its model gives."""
    if asked.amount_field == "subscribers":
        return rounded(int(capacity))
    return orbit.density(capacity) if asked.density else f"{int(capacity):,}"


def capacity_words(capacity: float, scenario: Scenario, asked: Requirements) -> str:
    return f"{figure_words(capacity, asked)} {words.agreeing(1 if capacity == 1 else 2, unit_words(scenario, asked))}"


def sure_capacity(design: Design, asked: Requirements) -> str:
    """Returns what a design carries at its worst size."""
    return capacity_words(design.capacity(asked)[1], design.scenario, asked)


def carried_words(design: Design, asked: Requirements) -> str:
    if not design.capacity(asked)[0]:
        return "nobody"
    peak = words.outage(design.highest_worst_place_outage)
    if design.tolerance:
        return f"at least {sure_capacity(design, asked)}, with a peak outage of up to {peak}"
    return f"{sure_capacity(design, asked)}, with a peak outage of {peak}"


def described(design: Design, asked: Requirements) -> str:
    subject = f"{system_words(design)}," if asked.seeks_system else design_words(design)
    verb = "carries" if design.beams == 1 and not asked.seeks_system else "carry"
    return f"{subject} {verb} {carried_words(design, asked)}"


def market_words(scenario: Scenario, asked: Requirements) -> str:
    """Returns “ in India” for a question that counts subscribers, and otherwise nothing."""
    return f" in {demand_of(scenario).name}" if asked.amount_field == "subscribers" else ""


def amount_words(amount: float, scenario: Scenario, asked: Requirements) -> str:
    """Writes an amount that is asked for, as it was typed."""
    return f"{amount:,.12g} {words.agreeing(1 if amount == 1 else 2, unit_words(scenario, asked))}"


def need_words(scenario: Scenario, asked: Requirements) -> str:
    """Returns the quantity that the question gives, such as “750,000 subscribers in India”."""
    if asked.amount:
        return amount_words(asked.amount, scenario, asked) + market_words(scenario, asked)
    return f"{asked.beams} beams" if asked.beams else f"{asked.max_size_m:g} m"


def _dead_spot_words(off_nadir_deg: float) -> str:
    return "a dead spot " + (f"{off_nadir_deg:.0f}° off nadir" if off_nadir_deg >= 0.5 else "at nadir")


def flaws(design: Design, asked: Requirements) -> str:
    """Returns a clause on users whom a design leaves unserved outside its figures, or nothing."""
    clauses = ["the coverage has gaps"] if JUDGES[asked.judge].gap_warning(design.scenario) else []
    if design.inner_dead_spot_deg is not None and JUDGES[asked.judge].has_even_traffic:
        clauses.append(f"each satellite has {_dead_spot_words(design.inner_dead_spot_deg)}")
    return ", and ".join(clauses)


def hidden_weaknesses(design: Design, asked: Requirements) -> list[str]:
    """Returns a sentence for each thing that the figures of a design among other satellites could hide."""
    texts = []
    if design.inner_dead_spot_deg is not None:
        why = "The beams are pointed for this market, and may fail another."
        if JUDGES[asked.judge].has_even_traffic:
            why = "Other satellites serve it, or its users are among the 0.1% that the peak outage leaves out."
        spot = _dead_spot_words(design.inner_dead_spot_deg)
        texts.append(f"Each satellite has {spot}. {why} A lowest gain allowed would close it.")
    is_sampled = bool(JUDGES[asked.judge].fleet(design.scenario))
    error = max(_SAMPLING_ERROR, design.sampling_error or 0)
    lacks_reserve = is_sampled and asked.reserve_share < error
    if asked.amount and lacks_reserve and 0 <= design.capacity(asked)[1] / asked.amount - 1 < error:
        texts.append(
            f"The margin is within the {error:.0%} to which the capacity is computed: "
            "ask for a reserve of at least that."
        )
    if design.subscribers and (fragile := fragility_warning(design.sampling_error or 0)):
        texts.append(fragile)
    return texts


def _shortfall(design: Design, asked: Requirements) -> str:
    nominal, worst = design.capacity(asked)
    if asked.amount and worst >= asked.amount:
        reserve = words.percent(asked.reserve_share)
        return f"its margin falls to {margin_words(worst / asked.amount - 1)}, under the reserve of {reserve}"
    return f"it carries as few as {sure_capacity(design, asked)}" if nominal else "it carries nobody"


def failures(design: Design, asked: Requirements) -> str:
    """Returns a phrase that lists the requirements which a design fails, each with its figure."""
    lowest_dbi, floor_dbi = design.lowest_gain_dbi or 0, asked.min_gain_dbi or 0
    peak = words.outage(design.highest_worst_place_outage)
    if peak == words.outage(asked.worst_place):  # it is only just over
        peak = f"{design.highest_worst_place_outage:.2%}"
    phrases = {
        "users": _shortfall(design, asked),
        "worst_place": f"its peak outage reaches {peak} against a limit of {words.percent(asked.worst_place)}",
        "min_gain_dbi": f"its gain falls to {words.number(lowest_dbi)} dBi, under {words.number(floor_dbi)} dBi",
        "max_size_m": f"it is {size_in_metres(design)} across, which is over the size limit",
        "beams": f"it has {design.beams} beams",
        "wait_min": f"at some latitude its 95% wait for a satellite is over {asked.wait_min:g} min",
    }
    return words.listed(phrases[name] for name in design.unmet)

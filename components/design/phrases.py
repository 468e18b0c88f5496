"""One design and its figures over its tolerance, in words."""

from engine import Design, Scenario
from engine.antennas.array_kind import ArrayKind
from engine.antennas.designs import kind_of
from engine.design.requirements import Requirements
from engine.orbit.coverage import coverage_gap

from ..kit.text import words
from ..kit.text.naming import metres
from ..orbit import sentences as orbit

_SAMPLING_ERROR = 0.02  # of a capacity in orbit, at worst; see Numerics in docs/orbit.md


def size_in_metres(design: Design) -> str:
    return metres(design.scenario, design.size_wavelengths).replace(" ", "\N{NO-BREAK SPACE}")


def antenna_words(design: Design) -> str:
    return f"a {size_in_metres(design)} {kind_of(design.design).noun(design.scenario)}"


def cells_words(scenario: Scenario) -> str:
    if scenario.has_hexagons:
        return f"hexagons of {scenario.reuse} colours" if scenario.reuse > 1 else "hexagons"
    return f"rings of {words.listed(map(str, scenario.rings))}" if len(scenario.rings) > 1 else "one ring"


def settings_words(design: Design) -> str:
    """Returns what the search chose beside the cells and the size."""
    scenario = design.scenario
    sizing = f"equal {words.lowered(Scenario.specs()['cell_sizing'].show(scenario.cell_sizing))}"
    if isinstance(kind_of(design.design), ArrayKind):
        return f"{sizing}, gain floor {words.margin(scenario.min_margin_db)}"
    if scenario.has_hexagons or not scenario.ring_aims_deg:
        return sizing
    return f"pointed {', '.join(f'{aim:.1f}'.removesuffix('.0') + '°' for aim in scenario.ring_aims_deg)}"


def design_words(design: Design) -> str:
    """Returns a phrase such as “22 beams in rings of 4 and 18 from a 1.02 m aperture”."""
    cells = f" in {cells_words(design.scenario)}" if design.beams > 1 else ""
    return f"{words.counted(design.beams, 'beams')}{cells} from {antenna_words(design)}"


def tolerance_words(tolerance: float) -> str:
    return f"±{words.percent(tolerance)} in size"


def sure_capacity(design: Design, asked: Requirements) -> str:
    """Returns what a design carries at its worst size, in the unit of the question."""
    if asked.density and design.lowest_users_per_1000_km2 is not None:
        return f"{orbit.density(design.lowest_users_per_1000_km2)} {orbit.DENSITY_UNIT}"
    return words.counted(design.lowest_users_total, "users")


def carried_words(design: Design, asked: Requirements) -> str:
    if not design.users_total:
        return "nobody"
    peak = words.outage(design.highest_worst_place_outage)
    if design.tolerance:
        return f"at least {sure_capacity(design, asked)}, with a peak outage of up to {peak}"
    return f"{sure_capacity(design, asked)}, with a peak outage of {peak}"


def described(design: Design, asked: Requirements) -> str:
    return f"{design_words(design)} {'carries' if design.beams == 1 else 'carry'} {carried_words(design, asked)}"


def need_words(asked: Requirements) -> str:
    """Returns the quantity that the question gives, such as “20,000 users per satellite”."""
    if asked.density:
        return f"{asked.density:,g} {orbit.DENSITY_UNIT}"
    if asked.users:
        return f"{words.counted(asked.users, 'users')} per satellite"
    return f"{asked.beams} beams" if asked.beams else f"{asked.max_size_m:g} m"


def _margins(design: Design, asked: Requirements) -> tuple[float, float] | None:
    """Returns by what share a design passes the users or the density asked for, at its nominal and its worst size."""
    if asked.density and design.users_per_1000_km2 is not None and design.lowest_users_per_1000_km2 is not None:
        return design.users_per_1000_km2 / asked.density - 1, design.lowest_users_per_1000_km2 / asked.density - 1
    if asked.users:
        return design.users_total / asked.users - 1, design.lowest_users_total / asked.users - 1
    return None


def margin_words(design: Design, asked: Requirements) -> str:
    """Returns a phrase such as “a margin of 2.4% (0.3% at the worst of ±3% in size)”, if a number was asked for."""
    if not (margins := _margins(design, asked)):
        return ""
    nominal, worst = (f"{share:.2%}" if 0 < share < 0.001 else f"{share:.1%}" for share in margins)
    if not design.tolerance:
        return f"a margin of {nominal}"
    if nominal == worst:
        return f"a margin of {nominal} throughout {tolerance_words(design.tolerance)}"
    return f"a margin of {nominal} ({worst} at the worst of {tolerance_words(design.tolerance)})"


def _dead_spot_words(off_nadir_deg: float) -> str:
    return "a dead spot " + (f"{off_nadir_deg:.0f}° off nadir" if off_nadir_deg >= 0.5 else "at nadir")


def flaws(design: Design, asked: Requirements) -> str:
    """Returns a clause on users whom a design in orbit leaves unserved outside its figures, or nothing."""
    clauses = ["the coverage has gaps"] if asked.is_in_orbit and coverage_gap(design.scenario) else []
    if design.inner_dead_spot_deg is not None:
        clauses.append(f"each satellite has {_dead_spot_words(design.inner_dead_spot_deg)}")
    return ", and ".join(clauses)


def weaknesses_in_orbit(design: Design, asked: Requirements) -> list[str]:
    """Returns a sentence for each thing that the figures of a design in its constellation could hide."""
    texts, margins = [], _margins(design, asked)
    if design.inner_dead_spot_deg is not None:
        texts.append(
            f"Each satellite has {_dead_spot_words(design.inner_dead_spot_deg)}. Other satellites serve it, or its "
            "users are among the 0.1% that the peak outage leaves out. A lowest gain allowed would close it."
        )
    if margins and asked.is_in_orbit and 0 <= margins[1] < _SAMPLING_ERROR:
        texts.append(
            f"The lowest margin is within the {words.percent(_SAMPLING_ERROR)} to which the constellation is computed: "
            "for a reserve, ask for more users."
        )
    return texts


def _users_words(design: Design, asked: Requirements) -> str:
    """Returns the sentence on a design's capacity, at its nominal size and over its tolerance."""
    users = words.counted(design.users_total, "users")
    if design.users_per_1000_km2 is not None:
        users += f" per satellite, or {orbit.density(design.users_per_1000_km2)} per 1,000 km²,"
    if not design.tolerance:
        return f"It carries {users} at its nominal size, with no tolerance on that."
    lowest = sure_capacity(design, asked)
    return f"It carries {users} at its nominal size, and at least {lowest} over {tolerance_words(design.tolerance)}."


def _peak_words(design: Design, asked: Requirements) -> str:
    nominal, limit = f"{design.worst_place_outage:.1%}", words.percent(asked.worst_place)
    highest = f", and up to {design.highest_worst_place_outage:.1%} over the tolerance" if design.tolerance else ""
    return f"Its peak outage is {nominal}{highest}; the limit is {limit}."


def _lowest_gain_words(design: Design, asked: Requirements) -> str:
    """Returns the sentence on the lowest serving gain and its place."""
    if not (place := design.weakest_place) or design.lowest_gain_dbi is None:
        return ""
    where = f"{place.off_nadir_deg:.0f}° off nadir at azimuth {place.azimuth_deg:.0f}°"
    if place.off_nadir_deg < 0.5:
        where = "at nadir"
    elif place.off_nadir_deg > design.scenario.coverage_half_angle_deg - 0.1:
        where = f"on the rim at azimuth {place.azimuth_deg:.0f}°"
    lowest = f", and {words.number(design.lowest_gain_dbi)} dBi over the tolerance" if design.tolerance else ""
    floor = "" if asked.min_gain_dbi is None else f"; the floor is {words.number(asked.min_gain_dbi)} dBi"
    return f"Its lowest serving gain is {words.number(place.gain_dbi)} dBi, {where}{lowest}{floor}."


def figures_words(design: Design, asked: Requirements) -> str:
    """Returns the sentences on a design's capacity, peak outage and lowest gain, each over its tolerance."""
    return " ".join(
        [_users_words(design, asked), _peak_words(design, asked), _lowest_gain_words(design, asked)]
    ).strip()


def failures(design: Design, asked: Requirements) -> str:
    """Returns a phrase that lists the requirements which a design fails, each with its figure."""
    lowest_dbi, floor_dbi = design.lowest_gain_dbi or 0, asked.min_gain_dbi or 0
    phrases = {
        "users": f"it carries as few as {sure_capacity(design, asked)}" if design.users_total else "it carries nobody",
        "worst_place": f"its peak outage reaches {words.outage(design.highest_worst_place_outage)} against a limit of "
        f"{words.percent(asked.worst_place)}",
        "min_gain_dbi": f"its gain falls to {words.number(lowest_dbi)} dBi, under {words.number(floor_dbi)} dBi",
        "max_size_m": f"it is {size_in_metres(design)} across, which is over the size limit",
        "beams": f"it has {design.beams} beams",
    }
    return words.listed(phrases[name] for name in design.unmet)

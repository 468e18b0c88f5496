"""What a search for a design found, in words. It is the best found, and never called the optimum."""

from engine import Design, DesignSearch, Scenario
from engine.design.evaluated import CLIFF_DB
from engine.design.requirements import Requirements, prepared, size_limit_wavelengths

from . import words
from .naming import metres

MIRROR_CAVEAT = (
    "Allow a reserve: neighbouring satellites are modelled as mirror images of this one, which was 7 to 16% optimistic "
    "where it was checked."
)


def _length(design: Design) -> str:
    return metres(design.scenario, design.size_wavelengths).replace(" ", "\N{NO-BREAK SPACE}")


def antenna_words(design: Design) -> str:
    if design.design == "tapered":
        return f"a {_length(design)} aperture"
    return f"a {_length(design)} array of {design.scenario.array_elements} elements"


def cells_words(scenario: Scenario) -> str:
    if scenario.has_hexagons:
        return "hexagons" + f" of {scenario.reuse} colours" * (scenario.reuse > 1)
    return f"rings of {words.listed(map(str, scenario.rings))}" if len(scenario.rings) > 1 else "one ring"


def settings_words(design: Design) -> str:
    """What else the search chose."""
    scenario = design.scenario
    sizing = f"equal {words.lowered(Scenario.specs()['cell_sizing'].show(scenario.cell_sizing))}"
    if design.design != "tapered":
        return f"{sizing}, gain floor {words.margin(scenario.min_margin_db)}"
    if scenario.has_hexagons or not scenario.ring_aims_deg:
        return sizing
    return f"aimed {', '.join(f'{aim:.1f}'.removesuffix('.0') + '°' for aim in scenario.ring_aims_deg)}"


def _what(design: Design) -> str:
    cells = f" in {cells_words(design.scenario)}" * (design.beams > 1)
    return f"{words.counted(design.beams, 'beams')}{cells} from {antenna_words(design)}"


def _does(design: Design) -> str:
    if not design.users_total:
        return "nobody"
    return f"{design.users_total:,} users, with {words.outage(design.worst_place_outage)} outage at the worst place"


def _carry(design: Design) -> str:
    return f"{_what(design)} {'carries' if design.beams == 1 else 'carry'} {_does(design)}"


def _wanted(asked: Requirements) -> str:
    return f"for {words.counted(asked.users, 'users')}" if asked.users else f"with {asked.beams} beams"


def _obstacle(scenario: Scenario, asked: Requirements, found: DesignSearch) -> str:
    size = f"size limit of {metres(scenario, size_limit_wavelengths(scenario, asked))}"
    place = f"limit of {words.percent(asked.worst_place)} on the worst place"
    if found.eased and found.obstacle:
        names = {"max_size_m": f"The {size} stands", "worst_place": f"The {place} stands"}
        does = "your present design will do" if found.eased == found.current else _carry(found.eased)
        instead = f": without that, {does}" * (found.eased != found.nearest)
        return f"{names.get(found.obstacle, f'The {size} and the {place} stand')} in the way{instead}."
    if found.nearest and found.nearest.users_total and asked.users:
        return "The number of users stands in the way: a larger antenna or a worse worst place would not be enough."
    more = "more beams or more terminal power" if asked.beams else "more terminal power"
    return f"The link stands in the way, whatever the antenna's size: try {more}, or a lower bit rate or SINR."


def finding(asked: Requirements, found: DesignSearch, is_final: bool = True) -> str:
    """One sentence."""
    if found.best:
        wanted = f" {_wanted(asked)}" * bool(asked.users)
        return f"Best {'found' if is_final else 'so far'}{wanted}: {_carry(found.best)}."
    if not is_final:
        return f"Nearest so far: {_carry(found.nearest)}." if found.nearest else "Searching…"
    return f"No design was found {_wanted(asked)}."


def shortfall(scenario: Scenario, asked: Requirements, found: DesignSearch) -> list[str]:
    """If a finished search found nothing that will do: why, and what comes nearest."""
    if found.best:
        return []
    nearest = found.nearest if found.nearest and found.nearest.users_total else None
    return [_obstacle(scenario, asked, found), *([f"Nearest: {_carry(nearest)}."] if nearest else [])]


def answer(scenario: Scenario, asked: Requirements, found: DesignSearch) -> str:
    return " ".join([finding(asked, found), *shortfall(scenario, asked, found)])


def gain(found: DesignSearch) -> str:
    """Over the present design, under the same traffic."""
    design, current = found.best or found.nearest, found.current
    if not design or not current or not design.users_total:
        return ""
    if design == current:
        return "That is your present design: nothing better was found."
    present = f"your present design, {_what(current)},"
    if not current.users_total:
        return f"Under the same traffic, {present} carries nobody."
    ratio = f"{'That is' if found.best else 'The nearest has'} {words.times(design.users_total / current.users_total)}"
    return f"{ratio} the users of {present} which under the same traffic carries {_does(current)}."


def cliff(found: DesignSearch) -> str:
    if not found.best or not found.best.is_near_cliff:
        return ""
    return (
        f"This design is your own, and {CLIFF_DB:g} dB less signal would give it a dead spot. "
        "The search itself chooses none so near that cliff."
    )


def conditions(scenario: Scenario) -> str:
    """Where the search works, and whether that is a change."""
    changed = prepared(scenario).differences(scenario).keys()
    real = "the real system" if not scenario.is_limited else "untrimmed beams"
    parts = {real: changed - {"traffic", "serving"}, "even traffic": "traffic" in changed}
    parts["the strongest beam serving"] = "serving" in changed
    if new := [name for name, is_new in parts.items() if is_new]:
        return f"The search changes your scenario to {words.listed(new)}."
    return "The search keeps your scenario's link, surroundings and traffic."

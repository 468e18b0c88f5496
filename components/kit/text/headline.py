"""The finding, what it assumes, and what limits each design."""

import math

from engine import Scenario
from engine.capacity.analysis import analysis_of
from engine.capacity.model import PAPER, model_of
from engine.capacity.stopping import NARROW_DEPTH_DB
from engine.footprint.traffic import traffic_of

from ..state.columns import Column, layout_key
from ..state.study import Study
from .coverage import has_dead_spots, measure_of
from .naming import layout_words, subject, verb
from .words import counted, listed, margin, percent, times

_EVEN_WITHIN = 1.05  # in the density of users
_WIDE_DEPTH_DB = 7.0  # a beam that falls by less inside its cell gains from being narrower
_CAUSES = {
    "own_cell": "intra-beam interference",
    "other_beams": "inter-beam interference",
    "outside_users": "adjacent-satellite interference",
    "terminal_power": "terminal EIRP",
}
# What follows "but with", for each value that is not a model's own. The loading has its own words.
_DEPARTURES = {
    "ring_gain": {"aperture": "untrimmed beams", "isoflux": "beams trimmed to the gain target"},
    "aperture_mount": {"flat": "a flat aperture", "pointed": "apertures pointed at the cells"},
    "traffic": {"even": "uniform traffic", "hot_spot": "a hot spot"},
    "serving": {"strongest": "the strongest beam serving"},
    "environment": {"rural": "rural shadowing", "urban": "urban shadowing", "dense_urban": "dense urban shadowing"},
}


def _compared(study: Study) -> tuple[Column, list[Column]]:
    """Returns the best design and its rivals, the nearest first."""
    best, *others = study.ranked
    # Beside the built-in designs, one's own antenna is the news.
    is_plain = all(each.index is None or each.is_imported for each in study.columns)
    own = [each for each in others if each.is_imported and study.users(each)]
    return best, own if is_plain and own and not best.is_imported else others


def _alone(study: Study, best: Column, others: list[Column]) -> str:
    """Returns the finding for a study in which only one design carries anybody."""
    cost = measure_of(study.scenario).cost(best, None)
    lead = f"{subject(best, starts=True)} {verb(best, 'carry', 'carries')}"
    none = f"; {len(others)} other designs carry nobody" if others[1:] else ""
    if len(others) == 1:
        none = f"; {subject(others[0])} {verb(others[0], 'carry', 'carries')} nobody"
    return f"{lead} {counted(study.users(best), study.users_name)}, {cost}{none}."


def _unused_carriers(study: Study, best: Column) -> str:
    """Returns the clause that says so if `best` leads only because a rival's reuse leaves carriers unused."""

    def users_with(column: Column, carriers: int) -> int:
        return column.scenario.trusting(carriers=carriers).users_total(column.result.users_per_cell)

    every_reuse = math.lcm(*(each.scenario.reuse for each in study.columns))
    rival = max(study.ranked, key=lambda each: users_with(each, every_reuse))
    if users_with(rival, every_reuse) <= users_with(best, every_reuse):
        return ""
    carriers, reuse = study.scenario.carriers, rival.scenario.reuse
    both_reuses = math.lcm(reuse, best.scenario.reuse)
    enough = both_reuses * math.ceil(carriers / both_reuses)  # the next number that leaves neither any unused
    ratio = users_with(rival, enough) / users_with(best, enough)
    return (
        f"only because reuse {reuse} leaves {carriers % reuse} of the {carriers} carriers unused: "
        f"with {enough}, {subject(rival)} would lead{f' by {times(ratio)}' if ratio >= 1.01 else ''}"
    )


def finding(study: Study) -> str:
    """Returns the sentence on which design carries more, by how much, and at what cost in coverage."""
    if not study.columns:
        return "No design is ready yet."
    best, others = _compared(study)
    if not (users := study.users(best)):
        return "No design carries any users in this scenario."
    if not others or not study.users(others[0]):
        return _alone(study, best, others)
    second, unit = others[0], study.users_name.removeprefix("users ")
    amount = f"as many users as {subject(second)}, {users:,} {unit}"
    if (ratio := users / study.users(second)) > 1:
        more = f"{times(ratio)} the users of" if ratio >= 1.01 else "slightly more users than"
        amount = f"{more} {subject(second)}, {users:,} against {study.users(second):,} {unit}"
    cost = measure_of(study.scenario).cost(best, second)
    if unused := _unused_carriers(study, best):
        cost = f"{cost}, and {unused}" if has_dead_spots(best) else f"but {unused}"
    idle = [each for each in study.columns if not study.users(each)]
    rest = ""
    if idle:
        rest = f"; {len(idle)} of the {len(study.columns)} designs {'carry' if idle[1:] else 'carries'} nobody"
    return f"{subject(best, starts=True)} {verb(best, 'carry', 'carries')} {amount}, {cost}{rest}."


def model_words(scenario: Scenario, terminals: str = "") -> str:
    """Returns the sentence that names a scenario's model. `terminals` replaces what it says of their EIRP."""
    model = model_of(scenario)
    if not terminals:
        limit = "of unlimited" if model is PAPER else f"limited to {scenario.terminal_eirp_dbm:g} dBm"
        terminals = f"terminals {limit} EIRP"
    others = "one satellite alone"
    if scenario.outside_load:
        others = f"adjacent satellites at {percent(scenario.outside_load)} loading, as mirror images"
    name = "The paper's model" if model is PAPER else model.label
    departures = [
        _DEPARTURES[each][getattr(scenario, each)] for each in model.departures(scenario) if each in _DEPARTURES
    ]
    if scenario.outside_load != model.settings["outside_load"] and (model is PAPER or not scenario.outside_load):
        name = "Part of a real system"
    but = f", but with {listed(departures)}" if departures else ""
    return f"{name}{but}: {others}, and {terminals}."


def is_uneven(column: Column) -> bool:
    """Returns whether equal traffic per cell makes the users denser in some of the design's cells than in others."""
    return column.scenario.traffic == "per_cell" and traffic_of(column.scenario).unevenness > _EVEN_WITHIN


def says_uneven(study: Study) -> bool:
    """Returns whether uneven traffic deserves a remark. It does not in the paper's model, of which it is part."""
    is_paper = not (study.scenario.is_limited or study.scenario.outside_load)
    return not is_paper and any(map(is_uneven, study.listed))


def traffic_words(study: Study) -> str:
    """Returns the sentence on how the users are distributed, or nothing if that is as in the paper's model."""
    scenario = study.scenario
    served = ", and the strongest beam serves each user" if scenario.serving == "strongest" else ""
    if scenario.traffic == "hot_spot":
        share, away = percent(scenario.hot_spot_share), f"{scenario.hot_spot_distance_km:,.0f} km from nadir"
        return f"A hot spot {away} holds {share} of the users; the rest of the traffic is uniform{served}."
    if scenario.traffic == "even":
        return f"The traffic is uniform on the ground{served}."
    if not says_uneven(study):
        return ""
    most = max(traffic_of(each.scenario).unevenness for each in study.listed)
    return f"With equal traffic per cell, the density of users varies {most:.1f} to 1."


def unit_words(study: Study) -> str:
    """Returns the sentence on why users are compared in total, or nothing if the designs shown give no cause."""
    scenarios = [each.scenario for each in study.with_pinned]
    if len(set(map(layout_key, scenarios))) < 2:
        return ""
    is_reuse_alone = len({layout_words(each.trusting(reuse=1)) for each in scenarios}) == 1
    differ = "The frequency reuse differs" if is_reuse_alone else "The cell layouts differ"
    return f"{differ}, so users are compared in total."


def glossary(study: Study) -> str:
    definitions = dict.fromkeys(each.kind.definition for each in study.listed if each.kind.definition)
    return " ".join([*definitions, measure_of(study.scenario).definition, unit_words(study)]).strip()


def compared_pair(study: Study) -> list[Column]:
    """Returns the two designs that the finding sets against each other, or none."""
    best, others = _compared(study) if study.columns else (None, [])
    return [best, others[0]] if best and others and study.users(others[0]) else []


def trimming(study: Study) -> str:
    """Returns the caveat for trimmed beams, which give up gain that they could have.

    Their coverage is then no fair measure of the antenna.
    """
    full_gain = {each: full for each in compared_pair(study) if (full := each.kind.untrimmed(each.scenario))}
    if not (trimmed := list(full_gain)):
        return ""
    is_one = trimmed[0].is_named and len(trimmed) == 1
    names = listed(subject(each, starts=not index) for index, each in enumerate(trimmed))
    said = f"{names} {'is' if is_one else 'are'} trimmed to the target"
    if not measure_of(study.scenario).is_against_target:
        return f"{said}, which gives up gain that the terminals could use."
    untrimmed = (analysis_of(full, each.design) for each, full in full_gain.items())
    margins = listed(margin(float(each.margin_db.min())) for each in untrimmed)
    return f"{said}; untrimmed, {'its' if is_one else 'their'} worst gain margin would be {margins}."


def _depth_db(column: Column) -> float:
    return float(analysis_of(column.scenario, column.design).depth_db.max())


def _against_a_weak_signal(column: Column) -> str:
    return "wider beams or more EIRP" if _depth_db(column) > NARROW_DEPTH_DB else "more EIRP or gain"


def _remedy(column: Column) -> str:
    cause, depth_db = column.result.limited_by, _depth_db(column)
    if cause == "own_cell":
        return "more beams"
    if column.result.has_hole:
        return "beams that fill their cells"
    if cause == "terminal_power":
        return _against_a_weak_signal(column)
    if depth_db < _WIDE_DEPTH_DB or (cause == "other_beams" and depth_db <= NARROW_DEPTH_DB):
        return column.kind.to_narrow_beams
    return "a faster edge roll-off" if cause == "outside_users" else "beams that fill their cells"


def limit_words(column: Column) -> str:
    """Returns the sentence on what limits a design that carries somebody, and what to try against that."""
    cause = column.result.limited_by
    if column.scenario.is_limited and has_dead_spots(column):  # they matter more than what limits the users
        return f"Has dead spots: try {_against_a_weak_signal(column)}."
    return f"Limited by {_CAUSES[cause]}: try {_remedy(column)}." if cause and column.result.users_per_cell else ""


def assumptions(study: Study) -> str:
    """Returns the sentences on what the finding rests on."""
    return " ".join(
        filter(None, [model_words(study.scenario), traffic_words(study), unit_words(study), trimming(study)])
    )

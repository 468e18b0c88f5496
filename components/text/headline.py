"""The finding, what it assumes, and what limits each design."""

from engine import Scenario
from engine.capacity.analysis import analysis_of

from ..state.columns import Column
from ..state.study import Study
from .naming import is_trimmed, subject, verb
from .words import listed, margin, number, times

_CAUSES = {
    "own_cell": ("its own cell", "without that load"),
    "other_beams": ("the other beams", "without them"),
    "outside_users": ("outside users", "without them"),
    "terminal_power": ("terminal power", "without the limit"),
}


def _compared(study: Study) -> tuple[Column, list[Column]]:
    """The best design and its rivals, the nearest first."""
    best, *others = study.ranked
    is_plain = all(each.index is None for each in study.columns)
    return best, [each for each in others if is_plain and each.design == "imported"] or others  # one's own is the news


def _margin_words(best: Column, best_db: float, second_db: float) -> str:
    more_db = round(best_db, 1) - round(second_db, 1)
    amount = "the same" if abs(more_db) < 0.01 else f"{number(abs(more_db))} dB {'more' if more_db > 0 else 'less'}"
    return f"{verb(best, 'have', 'has')} {amount} margin"


def finding(study: Study) -> str:
    """Which design carries more, by how much, and at what cost in margin."""
    if not study.columns:
        return "No design is ready yet."
    best, others = _compared(study)
    if not (users := study.users(best)):
        return "No design carries any users in this scenario."
    lead, unit = (
        f"{subject(best, starts=True)} {verb(best, 'carry', 'carries')}",
        study.users_name.removeprefix("users "),
    )
    if not others or not study.users(others[0]):
        none = (
            f"; {listed(map(subject, others))} {'carries' if others[0].is_named and not others[1:] else 'carry'} none"
            if others
            else ""
        )
        return (
            f"{lead} {users:,} {study.users_name} with a worst margin of {margin(best.result.worst_margin_db)}{none}."
        )
    second = others[0]
    cost = _margin_words(best, best.result.worst_margin_db, second.result.worst_margin_db)
    cost = f"{'but' if ' less ' in cost else 'and'} {cost} at {verb(best, 'their', 'its')} weakest point"
    idle = [each for each in study.columns if not study.users(each)]
    rest = f" {len(idle)} of the {len(study.columns)} designs {'carry' if idle[1:] else 'carries'} nobody." * bool(idle)
    if users == study.users(second):
        return f"{lead} as many users as {subject(second)}, {users:,} {unit}, {cost}.{rest}"
    counts = f"{users:,} against {study.users(second):,} {unit}"
    return f"{lead} {times(users / study.users(second))} the users of {subject(second)}, {counts}, {cost}.{rest}"


def model_words(scenario: Scenario) -> str:
    is_limited, is_alone = scenario.is_limited, not scenario.outside_load
    terminals = f"terminals of {scenario.terminal_eirp_dbm:g} dBm" if is_limited else "terminals of unlimited power"
    load = "" if scenario.outside_load == 1 else f" at {scenario.outside_load:g} times our density"
    others = "one satellite alone" if is_alone else f"interference from neighbouring satellites' users{load}"
    name = (
        "Real system"
        if is_limited and not is_alone
        else "Part of a real system"
        if is_limited or not is_alone
        else "The paper's model"
    )
    return f"{name}: {others}, and {terminals}."


def glossary(study: Study) -> str:
    has_ga = any(each.design == "shaped" for each in study.listed)
    return (
        "GA-shaped: fitted to the target by a genetic algorithm. " * has_ga
        + "Margin: gain over the isoflux target, which rises towards the edge to make up for path loss."
    )


def compared_pair(study: Study) -> list[Column]:
    """The two designs that the finding sets against each other, if it does."""
    best, others = _compared(study) if study.columns else (None, [])
    return [best, others[0]] if best and others and study.users(others[0]) else []


def trimming(study: Study) -> str:
    """Trimmed beams give up gain that they could have, so their margin is no fair measure."""
    pair = compared_pair(study)
    if not (trimmed := [each for each in pair if is_trimmed(each)]):
        return ""
    first_db, second_db = (
        float(analysis_of(each.scenario.replace(ring_gain="aperture"), each.design).margin_db.min()) for each in pair
    )
    are = "is" if trimmed[0].is_named and len(trimmed) == 1 else "are"
    names = listed(subject(each, starts=not index) for index, each in enumerate(trimmed))
    leader = verb(pair[0], "they", "it") if trimmed == pair[:1] else subject(pair[0])
    return f"{names} {are} trimmed to the target; untrimmed, {leader} {_margin_words(pair[0], first_db, second_db)}."


def limit_words(column: Column) -> str:
    """What limits a design, and what it would carry without that."""
    if not (cause := column.result.limited_by):
        return ""
    name, without = _CAUSES[cause]
    users = column.result.users_without.get(cause) if column.result.users else None
    return f"Limited by {name}" + (f": {int(users):,}/cell {without}." if users else ".")


def assumptions(study: Study) -> str:
    """What the finding rests on."""
    return f"{model_words(study.scenario)} {trimming(study)}".strip()

"""The finding, and all that must be said with it: on the page, in the exports and on the command line."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engine import Scenario
from engine.antennas.designs import antenna_of
from engine.cache import Pending
from engine.capacity.analysis import analysis_of
from engine.footprint.rings import roundest_rings, worst_aspect
from engine.inputs.fields import as_text
from engine.patterns.importing import SET_NOTE
from engine.studies.resizing import BEAMS, clipped, path_loss_rise_db, suited, suits_its_cells
from engine.studies.verification import formula_is_doubtful

from ..state.columns import MOST_COLUMNS, Column
from ..state.study import Study
from .naming import extent_wavelengths, is_trimmed, subject, verb
from .words import listed, margin, number, times

_UNEQUAL_SIZES = 1.25
_MOST_ASPECT = 3.0
_MOST_RISE_ERROR_DB = 2.0
_CELL_NOTE = "The imported antenna is a whole set of beams, and its beam k serves cell k."
_CAUSES = {
    "own_cell": ("its own cell", "without that interference"),
    "other_beams": ("the other beams", "without them"),
    "outside_users": ("outside users", "without them"),
    "terminal_power": ("terminal power", "without the limit"),
}


class Caveat(NamedTuple):
    text: str
    offer: str = ""  # on the page, the label of a button
    step: Mapping[str, object] = {}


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
    if users == study.users(second):
        return f"{lead} as many users as {subject(second)}, {users:,} {unit}, {cost}."
    counts = f"{users:,} against {study.users(second):,} {unit}"
    return f"{lead} {times(users / study.users(second))} the users of {subject(second)}, {counts}, {cost}."


def model_words(scenario: Scenario) -> str:
    is_limited, is_alone = scenario.terminal_power == "limited", not scenario.outside_load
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


def _compared_pair(study: Study) -> list[Column]:
    """The two designs that the finding sets against each other, if it does."""
    best, others = _compared(study) if study.columns else (None, [])
    return [best, others[0]] if best and others and study.users(others[0]) else []


def trimming(study: Study) -> str:
    """Trimmed beams give up gain that they could have, so their margin is no fair measure."""
    pair = _compared_pair(study)
    if not (trimmed := [each for each in pair if is_trimmed(each)]):
        return ""
    first_db, second_db = (
        float(analysis_of(each.scenario.replace(ring_gain="aperture"), each.design).margin_db.min()) for each in pair
    )
    are = "is" if trimmed[0].is_named and len(trimmed) == 1 else "are"
    names = listed(subject(each, starts=not index) for index, each in enumerate(trimmed))
    leader = verb(pair[0], "they", "it") if trimmed == pair[:1] else subject(pair[0])
    return f"{names} {are} trimmed to the target; untrimmed, {leader} {_margin_words(pair[0], first_db, second_db)}."


def _inequalities(study: Study) -> Iterator[Caveat]:
    if pair := _compared_pair(study):
        first, second = map(extent_wavelengths, pair)
        if first and second and max(first / second, second / first) > _UNEQUAL_SIZES:
            sizes = f"{first:.3g} λ across for {subject(pair[0])}, {second:.3g} λ for {subject(pair[1])}"
            yield Caveat(f"The antennas are of unequal size: {sizes}.")
        if len({(each.scenario.nadir_gain_dbi, each.scenario.edge_gain_dbi) for each in pair}) > 1:
            yield Caveat("Their gain targets differ, so their margins are not measured alike.")
    shared = study.scenario.ring_gain, study.scenario.aperture_mount
    tapered = [each for each in study.columns if each.design == "tapered"]
    if odd := [each for each in tapered if (each.scenario.ring_gain, each.scenario.aperture_mount) != shared]:
        how = "trimmed" if odd[0].scenario.ring_gain == "isoflux" else "untrimmed"
        how += " and pointed, with no scan loss" if odd[0].scenario.aperture_mount == "pointed" else " and flat"
        kept = f"{listed(map(subject, odd))} {'was' if len(odd) == 1 else 'were'} kept with another mount or peak gain"
        yield Caveat(f"{kept}: {how}.", "Match the controls", {"mount_alike": True})
    if study.is_in_total:
        yield Caveat("The cell layouts differ, so users are compared in total.")


def _formula(study: Study) -> Iterator[Caveat]:
    if doubtful := [each for each in study.columns if formula_is_doubtful(each.scenario, each.design, each.result)]:
        yield Caveat(
            f"Interference is far from Gaussian here, so the true outage of {listed(map(subject, doubtful))} "
            "may differ from the formula's by a fifth or more.",
            "Check by simulation",
            {"tab": "paper", "monte_carlo": "on"},
        )


def _left_out(study: Study) -> Iterator[Caveat]:
    if extra := study.wanted[len(study.listed) :]:
        names = listed(map(subject, extra))
        yield Caveat(f"Up to {MOST_COLUMNS} designs show at once, so this leaves out {names}. Hide or untick another.")
    if slow := [each for each in study.listed if isinstance(study.absent.get(each.key), Pending)]:
        yield Caveat(f"Still being computed, and not compared yet: {listed(map(subject, slow))}.")


def comparison_caveats(study: Study) -> list[Caveat]:
    return [*_formula(study), *_inequalities(study), *_left_out(study)]


def fit_caveats(scenario: Scenario) -> Iterator[Caveat]:
    """Where the rings, the antenna or the target do not suit the rest of the scenario."""
    cells = sum(scenario.rings)
    if (
        cells >= BEAMS.low
        and worst_aspect(scenario) > _MOST_ASPECT
        and (rounder := roundest_rings(scenario, cells)) != scenario.rings
    ):
        thin = f"Some cells are {worst_aspect(scenario):.0f} times as long as they are wide."
        yield Caveat(thin, f"Use rings of {as_text(rounder)}", {"rings": as_text(rounder)})
    if scenario.rings != Scenario().rings and not suits_its_cells(scenario):
        fitting = suited(scenario)
        sizes = f"about {fitting.aperture_wavelengths:.2g} λ or {fitting.array_elements} elements would"
        yield Caveat(
            f"The antenna does not suit {cells} cell{'s' * (cells > 1)}: {sizes}.",
            "Rescale",
            fitting.differences(scenario),
        )
    rise_db, true_db = scenario.edge_gain_dbi - scenario.nadir_gain_dbi, path_loss_rise_db(scenario)
    if abs(rise_db - true_db) > _MOST_RISE_ERROR_DB:
        edge_dbi = clipped("edge_gain_dbi", round(scenario.nadir_gain_dbi + true_db, 1))
        rises = f"The gain target rises by {number(rise_db)} dB to the edge, but the path loss by {number(true_db)} dB."
        yield Caveat(rises, "Match the path loss", {"edge_gain_dbi": edge_dbi})


def limit_words(study: Study, column: Column) -> str:
    """What limits a design, and what it would carry without that."""
    if not (cause := column.result.limited_by):
        return ""
    name, without = _CAUSES[cause]
    users = column.result.users_without.get(cause) if column.result.users else None
    return f"Limited by {name}" + (f": {int(users) * study.scale(column):,} {without}." if users else ".")


def design_notes(column: Column) -> list[str]:
    result, notes = column.result, []
    if result.zero_reason:
        notes.append(result.zero_reason)
    elif result.beams[0].f2 is None:
        notes.append("Coverage hole: the users in it count as outage.")
    if result.floor_met is False:
        floor, best = margin(column.scenario.min_margin_db), margin(result.worst_margin_db)
        notes.append(f"The {floor} floor cannot be met with this array; the best reached is {best}.")
    return notes


def set_note(study: Study) -> str:
    """How an imported set of beams is used."""
    imports = (each for each in study.columns if each.design == "imported")
    if all(antenna_of(each.scenario, each.design).is_aimed_at_cells for each in imports):
        return ""
    return SET_NOTE if study.scenario.serving == "strongest" else _CELL_NOTE


def warnings(study: Study) -> list[str]:
    """Every warning on the screen, for what leaves it."""
    notes = [f"{each.name}: {note}" for each in study.columns for note in design_notes(each)]
    caveats = (caveat.text for caveat in (*comparison_caveats(study), *fit_caveats(study.scenario)))
    return [text for text in (*caveats, *notes, set_note(study)) if text]


def assumptions(study: Study) -> str:
    """What the finding rests on."""
    return f"{model_words(study.scenario)} {trimming(study)}".strip()

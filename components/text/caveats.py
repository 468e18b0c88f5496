"""What must be said with the numbers: on the page, in the exports and on the command line."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engine import Scenario
from engine.antennas.designs import antenna_of
from engine.cache import Pending
from engine.footprint.rings import roundest_rings, worst_aspect
from engine.inputs.fields import as_text
from engine.inputs.scenario import clipped
from engine.patterns.importing import SET_NOTE
from engine.studies.resizing import BEAMS, path_loss_rise_db, suited, unsuited_fields
from engine.studies.verification import formula_is_doubtful

from ..state.columns import MOST_COLUMNS, Column
from ..state.study import Study
from .headline import compared_pair
from .naming import extent_wavelengths, subject
from .words import listed, margin, number

_UNEQUAL_SIZES = 1.25
_MOST_ASPECT = 3.0
_MOST_RISE_ERROR_DB = 2.0
_CELL_NOTE = "The imported antenna is a whole set of beams, and its beam k serves cell k."


class Caveat(NamedTuple):
    text: str
    offer: str = ""  # on the page, the label of a button
    step: Mapping[str, object] = {}


def _inequalities(study: Study) -> Iterator[Caveat]:
    if pair := compared_pair(study):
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
        yield Caveat(f"Up to {MOST_COLUMNS} designs show at once, so this leaves out {names}.")
    if slow := [each for each in study.listed if isinstance(study.absent.get(each.key), Pending)]:
        yield Caveat(f"Still being computed, and not compared yet: {listed(map(subject, slow))}.")


def comparison_caveats(study: Study) -> list[Caveat]:
    return [*_formula(study), *_inequalities(study), *_left_out(study)]


def fit_caveats(scenario: Scenario) -> Iterator[Caveat]:
    """Where the rings, the antenna or the target do not suit the rest of the scenario."""
    cells = scenario.cell_count
    if (
        cells >= BEAMS.low
        and worst_aspect(scenario) > _MOST_ASPECT
        and (rounder := roundest_rings(scenario, cells)) != scenario.rings
    ):
        thin = f"Some cells are {worst_aspect(scenario):.0f} times as long as they are wide."
        yield Caveat(thin, f"Use rings of {as_text(rounder)}", {"rings": as_text(rounder)})
    if scenario.rings != Scenario().rings and (unsuited := unsuited_fields(scenario)):
        fitting = suited(scenario)
        names = {"aperture_wavelengths": "aperture", "array_elements": "array"}
        sizes = {
            "aperture": f"about {fitting.aperture_wavelengths:.2g} λ",
            "array": f"{fitting.array_elements} elements",
        }
        parts = [names[field] for field in unsuited]
        unfit = f"The {listed(parts)} {'do' if parts[1:] else 'does'} not suit {cells} cell{'s' * (cells > 1)}"
        yield Caveat(
            f"{unfit}: {listed(sizes[part] for part in parts)} would.", "Rescale", fitting.differences(scenario)
        )
    rise_db, true_db = scenario.edge_gain_dbi - scenario.nadir_gain_dbi, path_loss_rise_db(scenario)
    if abs(rise_db - true_db) > _MOST_RISE_ERROR_DB:
        edge_dbi = clipped("edge_gain_dbi", round(scenario.nadir_gain_dbi + true_db, 1))
        rises = f"The gain target rises by {number(rise_db)} dB to the edge, but the path loss by {number(true_db)} dB."
        yield Caveat(rises, "Match the path loss", {"edge_gain_dbi": edge_dbi})


def design_notes(column: Column) -> list[str]:
    result, notes = column.result, []
    if result.zero_reason:
        notes.append(result.zero_reason)
    elif result.has_hole:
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

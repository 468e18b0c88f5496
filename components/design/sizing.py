"""The table of capacity against the number of beams, in the roundest cells."""

from typing import NamedTuple

from engine import InputError, Scenario
from engine.antennas.designs import KINDS, antenna_of
from engine.antennas.optimised import OPTIMISED
from engine.antennas.shaped import SHAPED
from engine.antennas.tapered import TAPERED
from engine.capacity.model import model_of
from engine.design.sizing import Size, beam_counts, best_size
from engine.inputs.fields import as_text
from engine.inputs.scenario import EVEN_TRAFFIC, REAL_SYSTEM
from engine.jobs import if_ready

from ..kit.figures.adopting import adopting
from ..kit.state.columns import Column
from ..kit.state.so_far import SoFar, so_far
from ..kit.state.study import Study
from .adopting import mapped
from .judges import JUDGES, Carried, Judge
from .state import once_per_request, searched, systems_of

_SIZE_FIELDS = dict.fromkeys(kind.size_field for kind in KINDS.values() if kind.size_field)
_SIZED_FIELDS = ("rings", "ring_aims_deg", "hexagons", *_SIZE_FIELDS, "nadir_gain_dbi", "edge_gain_dbi")
SWEPT_DESIGNS = {"off": [], "tapered": [TAPERED.name], "all": [TAPERED.name, OPTIMISED.name, SHAPED.name]}
_MARK_NAMES = {"best": "The answer", "so_far": "Best so far", "glance": "One quick look"}
_SIZES_AHEAD = 2
_LEAST_AMONG_OTHERS = 37  # beams


class SizeRow(NamedTuple):
    size: Size
    carried: Carried
    extent_wavelengths: float
    is_flawed: bool
    coverage: str  # in words
    step: dict[str, object]  # that adopts it


class Mark(NamedTuple):
    """A design that stands beside the curves."""

    column: Column
    capacity: int


class SizingTable(NamedTuple):
    curves: dict[Column, list[SizeRow]]
    marks: list[Mark]
    marks_name: str
    pinned: list[Mark]
    needed: int | None
    unit: str
    most_beams: int


def is_asking(study: Study) -> bool:
    return study.view.tab == "design" or bool(searched(study))


def sweep_judge(study: Study) -> Judge:
    """Returns the judge of the Design tab's question. Where no question is in view, the scenario stays as it is."""
    return JUDGES[(study.view.design_model if is_asking(study) else model_of(study.scenario)).name]


def swept_scenario(study: Study) -> Scenario:
    return sweep_judge(study).model.prepare(study.scenario)


def is_swept(study: Study) -> bool:
    """Returns whether the sweep applies: its model lacks nothing, and no search has chosen other constellations."""
    state, judge = searched(study), sweep_judge(study)
    if (state and state.asked.seeks_system) or systems_of(study) or judge.lacking(study.scenario):
        return False
    try:
        judge.fleet(study.scenario)
        judge.caveats(study.scenario)
    except InputError:  # there is no such constellation or demand, which the form says
        return False
    return True


def sized_designs(study: Study) -> list[str]:
    """Returns the designs that the sweep covers: none, tapered beams, or those and the two arrays."""
    return SWEPT_DESIGNS[study.view.sizing] if is_swept(study) else []


def _counts(study: Study, design: str) -> list[int]:
    """Returns the numbers of beams to sweep. Among other satellites each is dear, so they end at twice the answer's."""
    counts, state = beam_counts(swept_scenario(study), design), searched(study)
    most = max(2 * state.shown.beams if state and state.shown else 0, study.scenario.cell_count, _LEAST_AMONG_OTHERS)
    return counts if sweep_judge(study).is_quick else [each for each in counts if each <= most]


def _row(study: Study, judge: Judge, size: Size) -> SizeRow:
    scenario, design, carried = size.scenario, size.scenario.designs[0], judge.carried(size.scenario)
    moved = [name for name in (*REAL_SYSTEM, *EVEN_TRAFFIC) if getattr(scenario, name) != getattr(study.scenario, name)]
    edits = {name: as_text(getattr(scenario, name)) for name in (*_SIZED_FIELDS, *moved)}
    extent, step = antenna_of(scenario, design).extent_wavelengths or 0, adopting(study, study.live(design), **edits)
    return SizeRow(size, carried, extent, judge.is_flawed(size, carried), judge.coverage_words(size, carried), step)


@once_per_request
def sizes_so_far(study: Study) -> SoFar[SizeRow]:
    if (state := searched(study)) and state.pending:  # the search gets the processor first
        return SoFar([], type(state.pending)(state.pending.label, state.pending.fraction))
    judge, scenario = sweep_judge(study), swept_scenario(study)
    points = [(design, beams) for design in sized_designs(study) for beams in _counts(study, design)]
    rows = (_row(study, judge, best_size(scenario.alone(design), beams, design)) for design, beams in points)
    sizes = so_far(rows, len(points), "Sizing the satellite")
    if sizes.pending:  # a tapered size is done long before the page asks again, so start on the next ones too
        for beams in _counts(study, TAPERED.name)[len(sizes.found) + 1 :][:_SIZES_AHEAD]:
            if_ready(best_size, scenario.alone(TAPERED.name), beams)
    return sizes


def _marks(judge: Judge, columns: list[Column]) -> list[Mark]:
    """Returns those of the columns' marks that are ready."""
    carried = ((each, if_ready(judge.carried, judge.model.prepare(each.scenario))) for each in columns)
    return [Mark(column, each.capacity) for column, each in carried if each]


def sizing_table(study: Study) -> SizingTable:
    """Returns the sweep as far as it has got, with the search's answer or else the designs in the controls."""
    judge, rows, state = sweep_judge(study), sizes_so_far(study).found, searched(study)
    curves = {
        study.live(design): [each for each in rows if each.size.scenario.designs == (design,)]
        for design in sized_designs(study)
    }
    marks_name, marked, pinned = "Current", study.columns, study.pinned_columns
    if state:
        answer = None if state.pending else mapped(study)
        marks_name = _MARK_NAMES.get(state.role_of(state.shown), "The nearest") if state.shown else ""
        marked, pinned = [Column.live(answer.scenario, answer.columns[0].design, marks_name)] if answer else [], []
    if not is_swept(study):
        marked = pinned = []
    needed = {"users": study.view.total_needed, "subscribers": study.view.subscribers_needed}.get(study.view.design_for)
    if judge.has_even_traffic != (study.view.design_for != "subscribers"):  # in another tab's report
        needed = None
    most_beams = max(_counts(study, TAPERED.name))
    return SizingTable(
        curves, _marks(judge, marked), marks_name, _marks(judge, pinned), needed, judge.unit(study.scenario), most_beams
    )

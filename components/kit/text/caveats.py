"""What must be said with the numbers: on the page, in the exports and on the command line."""

from collections.abc import Iterator

from engine.antennas.designs import antenna_of
from engine.inputs.scenario import EVEN_TRAFFIC, clipped
from engine.jobs import if_ready
from engine.patterns.importing import SET_NOTE
from engine.studies.size_tolerance import dead_size_changes
from engine.studies.verification import formula_is_doubtful

from ..state.columns import MOST_COLUMNS, Column
from ..state.study import Study
from . import imports
from .coverage import dead_spot_caveat, has_dead_spots, measure_of
from .fit import fit_caveats
from .headline import compared_pair, is_uneven, says_uneven
from .naming import extent_wavelengths, layout_words, subject, verb
from .offers import Caveat
from .stoppage import nearest_stopped, stop, stoppage
from .words import listed, margin, number, percent

_UNEQUAL_SIZES = 1.25
_OTHER_FREQUENCY = 1.15
_CELL_NOTE = "The imported antenna is a whole set of beams, and its beam k serves cell k."


def _unequal_sizes(study: Study) -> Iterator[Caveat]:
    if pair := compared_pair(study):
        first, second = map(extent_wavelengths, pair)
        if first and second and max(first / second, second / first) > _UNEQUAL_SIZES:
            sizes = f"{first:.3g} λ across for {subject(pair[0])}, {second:.3g} λ for {subject(pair[1])}"
            yield Caveat(f"The antennas are of unequal size: {sizes}.")


def _unequal_targets(study: Study) -> Iterator[Caveat]:
    if pair := compared_pair(study):
        targets = {(each.scenario.nadir_gain_dbi, each.scenario.edge_gain_dbi) for each in pair}
        if len(targets) > 1 and measure_of(study.scenario).is_against_target:
            names = listed(subject(each, starts=not index) for index, each in enumerate(pair))
            yield Caveat(f"{names} have different gain targets, so their gain margins are not measured alike.")


def _mounts(study: Study) -> Iterator[Caveat]:
    odd = [each for each in study.columns if each.scenario.differences(study.scenario).keys() & each.kind.mount_fields]
    if odd:
        kept = f"{listed(map(subject, odd))} {'was' if len(odd) == 1 else 'were'} kept with another mount or peak gain"
        how, *others = {each.kind.mount_words(each.scenario) for each in odd}
        yield Caveat(f"{kept}." if others else f"{kept}: {how}.", "Match the controls", {"mount_alike": True})


def _imports(study: Study) -> Iterator[Caveat]:
    imported = [each for each in study.columns if each.is_imported]
    lone = [each for each in imported if antenna_of(each.scenario, each.design).is_aimed_at_cells]
    flat = [each for each in study.columns if each.kind.mount_fields and each.scenario.aperture_mount == "flat"]
    arrays = [each for each in study.columns if each.result.weights is not None]
    steered = flat or (arrays if study.scenario.aperture_mount == "flat" else [])
    if lone and steered:
        text = (
            f"An imported beam is pointed at each cell, so it escapes the scan loss of {listed(map(subject, steered))}."
        )
        yield Caveat(text, "Point the tapered beams too", {"mount_alike": "pointed"}) if flat else Caveat(text)
    ours_ghz, by_frequency = study.scenario.frequency_ghz, dict[float, list[Column]]()
    for each in imported:
        ghz = imports.frequency_ghz(each.scenario.pattern)
        if ghz and max(ghz / ours_ghz, ours_ghz / ghz) > _OTHER_FREQUENCY:
            by_frequency.setdefault(ghz, []).append(each)
    for ghz, columns in by_frequency.items():
        files = f"The {'files' if columns[1:] else 'file'} of {listed(map(subject, columns))}"
        text = f"{files} {'are' if columns[1:] else 'is'} for {ghz:.4g} GHz, and the scenario for {ours_ghz:g} GHz."
        can_match = clipped("frequency_ghz", ghz) == round(ghz, 2)
        yield Caveat(text, f"Use {ghz:.4g} GHz", {"frequency_ghz": f"{ghz:.4g}"}) if can_match else Caveat(text)


def _layouts(study: Study) -> Iterator[Caveat]:
    per_cell = [each for each in study.with_pinned if each.scenario.traffic == "per_cell"]
    borders = {(layout_words(each.scenario.trusting(reuse=1)), each.scenario.cell_sizing) for each in per_cell}
    if len(borders) > 1 and any(map(is_uneven, per_cell)):
        can_mend = study.scenario.traffic == "per_cell" and not says_uneven(study)  # that line has the same offer
        elsewhere = "With equal traffic per cell, each layout has its users in other places."
        yield Caveat(elsewhere, "Make the traffic uniform" if can_mend else "", EVEN_TRAFFIC)
    carriers = study.scenario.carriers
    for reuse in sorted({each.scenario.reuse for each in study.columns}):
        if left := carriers % reuse:
            each_beam = f"each beam {carriers // reuse} of the {carriers} carriers"
            yield Caveat(f"Reuse {reuse} gives {each_beam}, and leaves {left} unused.")


def _service(study: Study) -> Iterator[Caveat]:
    yield from map(dead_spot_caveat, filter(has_dead_spots, study.columns))
    if stopped := nearest_stopped(study):
        yield from stoppage(stopped).ways_out


def _size_tolerance(study: Study) -> Iterator[Caveat]:
    """Yields a warning for each design that has no dead spot as it is, but has one within the default tolerance."""
    for column in study.columns:
        if not column.result.users_per_cell or column.result.has_dead_spot:
            continue
        if changes := if_ready(dead_size_changes, column.scenario, column.design):
            ways = " or ".join("larger" if change > 0 else "smaller" for change in changes)
            yield Caveat(
                f"{subject(column, starts=True)} {verb(column, 'have', 'has')} a dead spot if the antenna is "
                f"electrically {percent(abs(changes[0]))} {ways}, as it may be across the band or as built."
            )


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
    if slow := [each for each in study.listed if each.key in study.absent and not each.problem]:
        yield Caveat(f"Not computed yet, and so not compared: {listed(map(subject, slow))}.")


def missing_words(study: Study) -> list[str]:
    """Returns a sentence for each design that an export leaves out, since it cannot be built. The page has its own."""
    pinned = study.baseline.listed if study.baseline else []
    return [
        f"Left out{where}: {subject(each)}. {each.problem}"
        for where, columns in (("", study.listed), (" of the baseline", pinned))
        for each in columns
        if each.problem
    ]


def comparison_caveats(study: Study) -> list[Caveat]:
    kinds = (
        _service,
        _size_tolerance,
        _formula,
        _unequal_sizes,
        _unequal_targets,
        _mounts,
        _imports,
        _layouts,
        _left_out,
    )
    return [caveat for kind in kinds for caveat in kind(study)]


def design_notes(column: Column) -> list[str]:
    result, notes = column.result, []
    if not result.users_per_cell:
        notes.append(stop(column).sentence)
    elif result.has_hole and not result.has_dead_spot:
        notes.append("Coverage hole: the users in it count as outage.")
    if result.floor_met is False:
        floor, best = margin(column.scenario.min_margin_db), margin(result.worst_margin_db)
        notes.append(f"This array cannot keep the gain floor of {floor}: its worst gain margin is {best}.")
    return notes


def set_note(study: Study) -> str:
    """Returns the sentence on how an imported set of beams is used, if there is such a set."""
    imported = (each for each in study.columns if each.is_imported)
    if all(antenna_of(each.scenario, each.design).is_aimed_at_cells for each in imported):
        return ""
    return SET_NOTE if study.scenario.serving == "strongest" else _CELL_NOTE


def antenna_caveats(study: Study) -> list[Caveat]:
    """Returns the warnings that hold for the antenna patterns themselves, whatever the link."""
    caveats = [caveat for kind in (_unequal_sizes, _mounts, _imports, _left_out) for caveat in kind(study)]
    return [*caveats, Caveat(note)] if (note := set_note(study)) else caveats


def antenna_warnings(study: Study) -> list[str]:
    return [caveat.text for caveat in antenna_caveats(study)]


def array_weakness(study: Study) -> list[str]:
    """Returns the sentence on what the model leaves out of an array, if any design is one."""
    losses_db = (antenna_of(each.scenario, each.design).amplifier_loss_db for each in study.columns)
    if not (highest_db := [float(each.max()) for each in losses_db if each is not None]):
        return []
    loss = f"an amplifier at each element would cost a beam up to {number(max(highest_db))} dB of G/T"
    return [f"An array's gain is its directivity, with no mutual coupling or losses; {loss}."]


def warnings(study: Study) -> list[str]:
    """Returns every warning on the screen as plain text, for the exports and the command line."""
    names_by_note: dict[str, list[str]] = {}
    for column in study.columns:
        for note in design_notes(column):
            names = names_by_note.setdefault(note, [])
            names.append(subject(column, starts=not names))
    notes = [f"{listed(names)}: {note}" for note, names in names_by_note.items()]
    caveats = (caveat.text for caveat in (*comparison_caveats(study), *fit_caveats(study.scenario)))
    return [text for text in (*notes, *caveats, set_note(study)) if text]

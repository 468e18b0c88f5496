"""Makes one antenna's beams from its files, with the user's answers where the files are unclear."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..earth import unit_directions
from .answers import Answers
from .checks import flaws_noted
from .cuts import joined, state_their_planes
from .description import Description, summary_of
from .gridding import about_its_peak, is_lone_cut, lone_cut_assumption
from .model import MOST_BEAMS, PatternError, PatternSet, Unanswered
from .power import WidthDoubt, checked_shift_db, mean_gain, width_doubt
from .reading import PatternFile
from .store import Pattern

_PLAUSIBLE_PEAK_DBI = (0.5, 70)


def frequency_label(frequency_hz: float | None) -> str:
    return f"{frequency_hz / 1e9:.6g} GHz" if frequency_hz else ""


def _by_frequency(file: PatternFile) -> list[list[PatternSet]]:
    frequencies = dict.fromkeys(each.frequency_hz for each in file.sets)
    return [[each for each in file.sets if each.frequency_hz == frequency] for frequency in frequencies]


def _is_unclear(file: PatternFile) -> bool:
    """Tests whether the file has several sets at one frequency without saying that they are beams."""
    return any(len(group) > 1 and not group[0].is_beam for group in _by_frequency(file))


def _alternatives(file: PatternFile, sets: str | None) -> list[list[PatternSet]]:
    """Returns the groups of sets among which the user picks. Each group is all the beams at one frequency."""
    return [[each] for each in file.sets] if sets == "frequencies" and _is_unclear(file) else _by_frequency(file)


def _point_apart(sets: list[PatternSet]) -> bool:
    """Tests whether the sets point in different directions, as beams do and one beam's frequencies do not.

    In every pair, at least one set must be more than 1 dB down at the other's peak.
    """
    peaks = unit_directions(*np.radians([each.peak[1:] for each in sets]).T)
    drops_db = np.array([each.peak.level_db - each.grid.gain_db_at(peaks) for each in sets])
    return all(max(drops_db[i, j], drops_db[j, i]) > 1 for i, j in combinations(range(len(sets)), 2))


class Questions(NamedTuple):
    """What the files leave open, with the likely answers where the data suggest them."""

    has_unclear_sets: bool
    likely_sets: str | None
    frequencies: dict[str | None, list[str]]  # the choices for `pick`, under each possible answer on the sets
    level: str  # "dbi" if the files say so, "likely" if their peak suggests it, else "relative"
    are_cuts: bool  # whether each set is one cut, so that several may make one beam
    likely_files: str | None


def questions(files: Sequence[PatternFile]) -> Questions:
    unclear = [file for file in files if _is_unclear(file)]
    are_beams = unclear and all(_point_apart(group) for file in unclear for group in _by_frequency(file))
    frequencies: dict[str | None, list[str]] = {}
    for sets in ("beams", "frequencies", "cuts") if unclear else (None,):
        groups = max((_alternatives(file, sets) for file in files), key=len)
        frequencies[sets] = [
            (first.name if sets == "frequencies" else "") or frequency_label(first.frequency_hz) or f"Set {index}"
            for index, (first, *_) in enumerate(groups, start=1)
        ]
    levels = {file.level for file in files}
    peak_db = max(each.peak.level_db for file in files for each in file.sets)
    is_likely = "relative" not in levels and _PLAUSIBLE_PEAK_DBI[0] < peak_db < _PLAUSIBLE_PEAK_DBI[1]
    level = "dbi" if levels == {"dbi"} else "likely" if is_likely else "relative"
    are_cuts = all(is_lone_cut(each.grid) for file in files for each in file.sets)
    firsts = [file.sets[0] for file in files]
    if are_cuts:
        likely_files = "cuts" if state_their_planes(firsts) else None
    else:
        likely_files = "beams" if _point_apart(firsts) else None
    return Questions(bool(unclear), "beams" if are_beams else None, frequencies, level, are_cuts, likely_files)


def _chosen(files: Sequence[PatternFile], asked: Questions, sets: str | None, pick: int | None) -> list[PatternFile]:
    """Returns each file with only the sets that are used, and with the notes on those sets."""
    choices = asked.frequencies[sets]
    if (pick is None and len(choices) > 1) or (pick or 1) > len(choices):
        listed = ", ".join(f"{index}: {label}" for index, label in enumerate(choices, start=1))
        raise Unanswered("pick", f"Which frequency should be used? The choices are {listed}.", "1")
    per_file = [_alternatives(file, sets) for file in files]
    if len({tuple(group[0].frequency_hz for group in groups) for groups in per_file if len(choices) > 1}) > 1:
        raise PatternError("The files do not hold the same frequencies.")
    chosen = []
    for file, groups in zip(files, per_file, strict=True):
        used = groups[(pick or 1) - 1]
        if len(groups) > 1 and len(used) == 1:  # it keeps the number under which it was offered
            used = [replace(used[0], name=used[0].name or str(pick))]
        chosen.append(replace(file, sets=used, guesses=(*file.guesses, *flaws_noted(used))))
    return chosen


def _what_files_are(files: Sequence[PatternFile], asked: Questions, answers: Answers) -> tuple[str | None, str]:
    """Returns "beams" or "cuts" for several files and None for one, with a sentence if that is a guess."""
    given = answers.files or (answers.sets if answers.sets != "frequencies" else None)
    if given or len(files) == 1:
        return given if len(files) > 1 else None, ""
    if asked.are_cuts and not asked.likely_files:
        question = "Each file holds a single cut. Are they cuts of one beam, or separate beams?"
        raise Unanswered("files", question, "cuts")
    if asked.are_cuts:
        return "cuts", "The files hold one cut each, in different planes, so they are taken as cuts of one beam."
    if asked.likely_files:
        return "beams", ""
    return "beams", "Some files point the same way; all are taken as beams of one antenna."


def _what_sets_are(asked: Questions, answers: Answers) -> tuple[str | None, str]:
    """Returns what a file's unlabelled sets are, or None if there are none, with a sentence if that is a guess."""
    if not asked.has_unclear_sets:
        return None, ""
    if given := answers.sets or (answers.pick and "frequencies"):
        return given, ""
    if not asked.likely_sets:
        cuts = " They may also be cuts of one beam." if asked.are_cuts else ""
        raise Unanswered("sets", f"The file has several sets and does not say if they are beams or frequencies.{cuts}")
    return asked.likely_sets, "The sets point in different directions, so they are taken as beams."


def _width_doubt(beams: list[PatternSet], is_in_place: bool) -> WidthDoubt | None:
    """Checks the highest beam against its width. A set is scaled as a whole, so one beam speaks for all."""
    highest = max(beams, key=lambda each: each.peak.level_db)
    keeps_its_axis = is_in_place and len(highest.grid.y) > 1
    return width_doubt(highest, highest.grid if keeps_its_axis else about_its_peak(highest)[0])


def _shift_db(beams: list[PatternSet], level: str, peak_dbi: float | None, is_in_place: bool) -> tuple[float, str]:
    """Returns the dB to add to the files' levels to make them dBi, with a sentence if that is a guess.

    Raises `Unanswered` if the levels are relative or implausible and no peak gain was given.
    """
    highest = max(beams, key=lambda each: each.peak.level_db)
    peak_db = highest.peak.level_db
    if peak_dbi is not None:
        return peak_dbi - peak_db, ""
    if level == "relative":
        question = f"The levels peak at {peak_db:z.1f} dB and are not dBi, so the peak gain is needed."
        if not (mean := mean_gain(highest)) or not mean.is_reliable:
            raise Unanswered("peak_dbi", question)
        directivity = f"{peak_db - mean.held_db:.1f}"
        raise Unanswered("peak_dbi", f"{question} Without losses it would be {directivity} dBi.", directivity)
    shift_db, doubt = checked_shift_db(beams)
    if not shift_db and (of_width := _width_doubt(beams, is_in_place)):
        question = f"{of_width.sentence} The peak gain is needed; {peak_db:z.2f} keeps the levels as they are."
        raise Unanswered("peak_dbi", question, f"{of_width.likely_dbi:z.0f}")
    if doubt:
        return shift_db, doubt
    if level == "likely":
        return 0, f"The file does not say that its levels are dBi; the peak is taken as {peak_db:.2f} dBi."
    if abs(peak_db) < 0.005:
        return 0, "The peak is exactly 0 dBi. If the levels are normalised, give the peak gain."
    return 0, ""


def _shifted(found: PatternSet, shift_db: float) -> PatternSet:
    """Returns the set with its peak's level shifted, for describing it. The grid stays as it is."""
    return replace(found, peak=found.peak._replace(level_db=found.peak.level_db + shift_db))


def _scaled(file: PatternFile, shift_db: float) -> PatternFile:
    if not shift_db:
        return file
    normalisation = f"{file.normalisation} Then scaled by {shift_db:+z.1f} dB."
    return replace(
        file, sets=[_shifted(each, shift_db) for each in file.sets], level="dbi", normalisation=normalisation
    )


def inspected(file: PatternFile) -> PatternFile:
    """Returns the file as it is shown before any answer: every set, with all notes and the peak it would be given."""
    asked, sets, doubts = questions([file]), list[PatternSet](), list[str]()
    for beams in _alternatives(file, asked.likely_sets or "frequencies"):
        shift_db, doubt = checked_shift_db(beams) if asked.level != "relative" else (0, "")
        sets += (_shifted(each, shift_db) for each in beams)
        if doubt:
            doubts.append(doubt)
        elif asked.level != "relative" and (of_width := _width_doubt(beams, is_in_place=len(beams) > 1)):
            doubts.append(of_width.sentence)
    return replace(file, sets=sets, guesses=(*file.guesses, *flaws_noted(sets), *dict.fromkeys(doubts)))


def interpret(
    files: Sequence[PatternFile], answers: Answers, only_the_shape: bool = False
) -> tuple[Pattern, Description]:
    """Returns the antenna's beams, and a description of what was understood, guessed and assumed of them.

    With `only_the_shape`, no peak gain is asked for: the beams peak at 0 dB, and the files' own levels are described.
    """
    asked = questions(files)
    (kind, of_files), (sets, of_sets) = _what_files_are(files, asked, answers), _what_sets_are(asked, answers)
    files = _chosen(files, asked, sets, answers.pick)
    guesses = [f"{file.name}: {guess}" if len(files) > 1 else guess for file in files for guess in file.guesses]
    beams = [each for file in files for each in file.sets]
    if len(beams) > MOST_BEAMS:
        raise PatternError(f"An import may have up to {MOST_BEAMS} beams; this one has {len(beams)}.")
    if len({each.frequency_hz for each in beams} - {None}) > 1:
        guesses.append("The files are at different frequencies, and are taken to share one.")
    if are_joined := "cuts" in (kind, sets) and len(beams) > 1:
        names = [file.name if len(files) > 1 else each.name or file.name for file in files for each in file.sets]
        beam, of_cuts = joined(beams, names)
        beams, guesses = [beam], [*guesses, *of_cuts, lone_cut_assumption(beam, True), *beam.assumptions]
    is_in_place = len(beams) > 1 or answers.files == "beams"
    shift_db, of_level = _shift_db(beams, asked.level, 0 if only_the_shape else answers.peak_dbi, is_in_place)
    if not is_in_place:
        grid, peak = about_its_peak(beams[0])
        grids, aim_deg = [grid], (peak.theta_deg, peak.phi_deg)
    elif any(len(each.grid.y) == 1 for each in beams):
        raise PatternError("A single conical cut cannot place a beam in a set; export each beam over θ and φ.")
    else:
        grids, aim_deg = [each.grid for each in beams], (0.0, 0.0)
    pattern = Pattern(tuple(replace(grid, gain_db=grid.gain_db + np.float32(shift_db)) for grid in grids), aim_deg)
    shift_db = 0 if only_the_shape else shift_db
    summaries = [summary_of(_scaled(replace(file, is_in_place=is_in_place), shift_db)) for file in files]
    if are_joined:  # what was assumed of each cut alone no longer holds
        summaries = [each.model_copy(update={"assumptions": []}) for each in summaries]
    guesses = [*filter(None, [of_files, of_sets, *guesses, of_level])]
    return pattern, Description(files=summaries, guesses=guesses, answered=answers, shift_db=shift_db)

"""From files to one antenna's beams, with the user's answers where the files cannot tell."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..earth import unit_directions
from .answers import Answers
from .checks import mean_gain_db
from .cuts import joined, state_their_planes
from .description import Description, summary_of
from .gridding import about_its_peak, is_lone_cut
from .model import MOST_BEAMS, PatternError, PatternSet, Unanswered
from .reading import PatternFile
from .store import Pattern

_PLAUSIBLE_PEAK_DBI = (0.5, 70)


def frequency_label(frequency_hz: float | None) -> str:
    return f"{frequency_hz / 1e9:.6g} GHz" if frequency_hz else ""


def _by_frequency(file: PatternFile) -> list[list[PatternSet]]:
    frequencies = dict.fromkeys(each.frequency_hz for each in file.sets)
    return [[each for each in file.sets if each.frequency_hz == frequency] for frequency in frequencies]


def _is_unclear(file: PatternFile) -> bool:
    return any(len(group) > 1 and not group[0].is_beam for group in _by_frequency(file))


def _alternatives(file: PatternFile, sets: str | None) -> list[list[PatternSet]]:
    """Each is all the beams at one frequency."""
    return [[each] for each in file.sets] if sets == "frequencies" and _is_unclear(file) else _by_frequency(file)


def _point_apart(sets: list[PatternSet]) -> bool:
    """Whether each set is well down at every other's peak, as beams are and frequencies are not."""
    peaks = unit_directions(*np.radians([each.peak[1:] for each in sets]).T)
    drops_db = np.array([each.peak.level_db - each.grid.gain_db_at(peaks) for each in sets])
    return all(max(drops_db[i, j], drops_db[j, i]) > 1 for i, j in combinations(range(len(sets)), 2))


class Questions(NamedTuple):
    has_unclear_sets: bool
    likely_sets: str | None
    frequencies: dict[str | None, list[str]]  # by the answer on sets, the choices; one or none needs no answer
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


def _chosen_sets(
    files: Sequence[PatternFile], asked: Questions, sets: str | None, pick: int | None
) -> list[tuple[str, PatternSet]]:
    """Each with a name for messages."""
    choices = asked.frequencies[sets]
    if (pick is None and len(choices) > 1) or (pick or 1) > len(choices):
        listed = ", ".join(f"{index}: {label}" for index, label in enumerate(choices, start=1))
        raise Unanswered("pick", f"Which frequency should be used? The choices are {listed}.", "1")
    per_file = [_alternatives(file, sets) for file in files]
    if len({tuple(group[0].frequency_hz for group in groups) for groups in per_file if len(choices) > 1}) > 1:
        raise PatternError("The files do not hold the same frequencies.")
    return [
        (file.name if len(files) > 1 else each.name or file.name, each)
        for file, groups in zip(files, per_file, strict=True)
        for each in groups[(pick or 1) - 1]
    ]


def _what_files_are(files: Sequence[PatternFile], asked: Questions, answers: Answers) -> tuple[str | None, str]:
    """With the guess, if it is one."""
    given = answers.files or (answers.sets if answers.sets != "frequencies" else None)
    if given or len(files) == 1:
        return given if len(files) > 1 else None, ""
    if asked.are_cuts and not asked.likely_files:
        question = "Each file holds a single cut. Are they cuts of one beam, or separate beams?"
        raise Unanswered("files", question, "cuts")
    if asked.are_cuts:
        return "cuts", "The files hold one cut each, in different planes, so they are taken as cuts of one beam."
    return "beams", "Some files point the same way; all are taken as beams of one antenna." * (not asked.likely_files)


def _what_sets_are(asked: Questions, answers: Answers) -> tuple[str | None, str]:
    if not asked.has_unclear_sets:
        return None, ""
    if given := answers.sets or (answers.pick and "frequencies"):
        return given, ""
    if not asked.likely_sets:
        cuts = " They may also be cuts of one beam." * asked.are_cuts
        raise Unanswered("sets", f"The file has several sets and does not say if they are beams or frequencies.{cuts}")
    return asked.likely_sets, "The sets point in different directions, so they are taken as beams."


def _shift_db(chosen: list[PatternSet], level: str, peak_dbi: float | None) -> tuple[float, str]:
    highest = max(chosen, key=lambda each: each.peak.level_db)
    peak_db = highest.peak.level_db
    if peak_dbi is not None:
        return peak_dbi - peak_db, ""
    if level == "relative":
        question = f"The levels peak at {peak_db:z.1f} dB and are not dBi, so the peak gain is needed."
        if (mean_db := mean_gain_db(highest)) is None:
            raise Unanswered("peak_dbi", question)
        directivity = f"{peak_db - mean_db:.1f}"
        raise Unanswered("peak_dbi", f"{question} Without losses it would be {directivity} dBi.", directivity)
    if level == "likely":
        return 0, f"The file does not say that its levels are dBi; the peak is taken as {peak_db:.2f} dBi."
    return 0, "The peak is exactly 0 dBi. If the levels are normalised, give the peak gain." * (abs(peak_db) < 0.005)


def description_of(files: Sequence[PatternFile], answers: Answers, guesses: list[str]) -> Description:
    summaries = [*map(summary_of, files)]
    asked = questions(files)
    if "cuts" in (_what_files_are(files, asked, answers)[0], _what_sets_are(asked, answers)[0]):
        # What was assumed of each cut alone no longer holds.
        summaries = [each.model_copy(update={"assumptions": []}) for each in summaries]
    return Description(files=summaries, guesses=guesses, answered=answers)


def interpret(files: Sequence[PatternFile], answers: Answers) -> tuple[Pattern, list[str]]:
    """The beams, and the guesses that went into them."""
    asked = questions(files)
    guesses = [f"{file.name}: {guess}" if len(files) > 1 else guess for file in files for guess in file.guesses]
    (kind, of_files), (sets, of_sets) = _what_files_are(files, asked, answers), _what_sets_are(asked, answers)
    named = _chosen_sets(files, asked, sets, answers.pick)
    chosen = [each for _, each in named]
    if len(chosen) > MOST_BEAMS:
        raise PatternError(f"An import may have up to {MOST_BEAMS} beams; this one has {len(chosen)}.")
    if len({each.frequency_hz for each in chosen} - {None}) > 1:
        guesses.append("The files are at different frequencies, and are taken to share one.")
    if "cuts" in (kind, sets) and len(chosen) > 1:
        beam, of_cuts = joined(chosen, [name for name, _ in named])
        chosen, guesses = [beam], guesses + of_cuts
    shift_db, of_level = _shift_db(chosen, asked.level, answers.peak_dbi)
    if len(chosen) == 1 and answers.files != "beams":
        grid, peak = about_its_peak(chosen[0])
        grids, aim_deg = [grid], (peak.theta_deg, peak.phi_deg)
    elif any(len(each.grid.y) == 1 for each in chosen):
        raise PatternError("A single conical cut cannot place a beam in a set; export each beam over θ and φ.")
    else:
        grids, aim_deg = [each.grid for each in chosen], (0.0, 0.0)
    pattern = Pattern(tuple(replace(grid, gain_db=grid.gain_db + np.float32(shift_db)) for grid in grids), aim_deg)
    return pattern, [*filter(None, [of_files, of_sets, *guesses, of_level])]

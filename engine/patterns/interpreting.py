"""From files to one antenna's beams, with the user's answers where the files cannot tell."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Annotated, NamedTuple, Self

import numpy as np

from ..earth import unit_directions
from ..inputs.fields import Choice, Fields, Number
from .gridding import about_its_peak
from .model import MOST_BEAMS, MOST_SETS, PatternError, PatternSet
from .reading import PatternFile
from .store import Pattern

_PLAUSIBLE_PEAK_DBI = (0.5, 70)


class Answers(Fields):
    """None leaves a question open."""

    sets: Annotated[
        str | None,
        Choice(label="The sets are", options={"beams": "Beams of one antenna", "frequencies": "Frequencies: use one"}),
    ] = None
    pick: Annotated[
        int | None, Number(label="The frequency's place in the file", low=1, high=MOST_SETS, whole=True)
    ] = None
    peak_dbi: Annotated[float | None, Number(label="Peak gain", unit="dBi", low=-50, high=100)] = None

    @classmethod
    def given(cls, **answers: object) -> Self:
        return cls.parse({name: value for name, value in answers.items() if value is not None})


def frequency_label(found: PatternSet) -> str:
    return f"{found.frequency_hz / 1e9:.6g} GHz" if found.frequency_hz else ""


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


def questions(files: Sequence[PatternFile]) -> Questions:
    unclear = [file for file in files if _is_unclear(file)]
    are_beams = unclear and all(_point_apart(group) for file in unclear for group in _by_frequency(file))
    frequencies: dict[str | None, list[str]] = {}
    for sets in ("beams", "frequencies") if unclear else (None,):
        groups = max((_alternatives(file, sets) for file in files), key=len)
        frequencies[sets] = [
            frequency_label(first) or first.name or f"Set {index}" for index, (first, *_) in enumerate(groups, start=1)
        ]
    levels = {file.level for file in files}
    peak_db = max(each.peak.level_db for file in files for each in file.sets)
    is_likely = "relative" not in levels and _PLAUSIBLE_PEAK_DBI[0] < peak_db < _PLAUSIBLE_PEAK_DBI[1]
    level = "dbi" if levels == {"dbi"} else "likely" if is_likely else "relative"
    return Questions(bool(unclear), "beams" if are_beams else None, frequencies, level)


class Unanswered(PatternError):
    """`answer` names the field of `Answers` that is needed."""

    def __init__(self, answer: str, question: str) -> None:
        super().__init__(question)
        self.answer = answer


def _chosen_sets(
    files: Sequence[PatternFile], asked: Questions, sets: str | None, pick: int | None
) -> list[PatternSet]:
    choices = asked.frequencies[sets]
    if (pick is None and len(choices) > 1) or (pick or 1) > len(choices):
        listed = ", ".join(f"{index}: {label}" for index, label in enumerate(choices, start=1))
        raise Unanswered("pick", f"Which frequency should be used? The choices are {listed}.")
    per_file = [_alternatives(file, sets) for file in files]
    if len({tuple(group[0].frequency_hz for group in groups) for groups in per_file if len(choices) > 1}) > 1:
        raise PatternError("The files do not hold the same frequencies.")
    return [each for groups in per_file for each in groups[(pick or 1) - 1]]


def interpret(files: Sequence[PatternFile], answers: Answers) -> tuple[Pattern, list[str]]:
    """The beams, and the guesses that went into them."""
    asked, guesses, sets = questions(files), [], None
    if asked.has_unclear_sets:
        sets = answers.sets or ("frequencies" if answers.pick else asked.likely_sets)
        if sets is None:
            raise Unanswered("sets", "The file has several sets and does not say if they are beams or frequencies.")
        if sets == "beams" and not answers.sets:
            guesses.append("The sets point in different directions, so they are taken as beams.")
    chosen = _chosen_sets(files, asked, sets, answers.pick)
    if len(chosen) > MOST_BEAMS:
        raise PatternError(f"An import may have up to {MOST_BEAMS} beams; this one has {len(chosen)}.")
    if len({each.frequency_hz for each in chosen} - {None}) > 1:
        guesses.append("The files are at different frequencies, and are taken as beams that share one.")
    peak_db = max(each.peak.level_db for each in chosen)
    if answers.peak_dbi is None and asked.level == "relative":
        raise Unanswered(
            "peak_dbi", f"The levels peak at {peak_db:z.1f} dB and are not dBi, so the peak gain is needed."
        )
    if answers.peak_dbi is None and asked.level == "likely":
        guesses.append(f"The file does not say that its levels are dBi; the peak is taken as {peak_db:.2f} dBi.")
    if len(chosen) == 1:
        grid, peak = about_its_peak(chosen[0])
        grids, aim_deg = [grid], (peak.theta_deg, peak.phi_deg)
    elif any(len(each.grid.y) == 1 for each in chosen):
        raise PatternError("A single conical cut cannot place a beam in a set; export each beam over θ and φ.")
    else:
        grids, aim_deg = [each.grid for each in chosen], (0.0, 0.0)
    shift_db = np.float32(0 if answers.peak_dbi is None else answers.peak_dbi - peak_db)
    return Pattern(tuple(replace(grid, gain_db=grid.gain_db + shift_db) for grid in grids), aim_deg), guesses

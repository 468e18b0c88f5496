"""GRASP .cut: each cut is a line of free text, a header and its rows. A new set starts when C repeats."""

import numpy as np

from ...arrays import FloatArray
from ..gridding import polar_set
from ..lines import Lines, numbers_on
from ..model import MOST_SETS, Contents
from . import grasp

LABEL = "GRASP cuts"
_HEADER = "V_INI V_INC N_SAMPLES C ICOMP ICUT NCOMP"


def _is_header(lines: Lines, index: int) -> bool:
    values = numbers_on(lines.text[index]) if index < len(lines) else None
    return bool(values and len(values) == 7 and values[5] in (1, 2) and values[6] in (2, 3) and values[2] % 1 == 0)


def _first_header(lines: Lines) -> int | None:
    for index in range(min(len(lines), 20)):
        following = lines.text[index + 1 : index + 2]
        if _is_header(lines, index) and all(len(numbers_on(line) or []) != 7 for line in following):
            return index
    return None


def recognises(lines: Lines) -> bool:
    return _first_header(lines) is not None


def read(lines: Lines) -> Contents:
    index = _first_header(lines) or 0
    sets: list[dict[float, FloatArray]] = []
    starts = []
    while index < len(lines):
        if _is_header(lines, index + 1) or not _is_header(lines, index):
            index += 1  # the title, unless it was blank
        first, step, count, constant, kind, cut, components = lines.values(index, _HEADER)
        grasp.check_components(lines, index, int(kind), int(components))
        if cut not in (1, 2):
            raise lines.error(index, f"ICUT must be 1 (polar) or 2 (conical); got {cut:g}")
        lines.require(index, index + 1, int(count))
        varied, fixed = first + step * np.arange(count), np.full(int(count), constant)
        gain_db = grasp.gain_db(lines.block(index + 1, int(count), 4), int(kind))
        if not sets or round(constant, 4) in sets[-1]:
            sets.append({})
            starts.append(index)
        if len(sets) > MOST_SETS:
            raise lines.error(index, f"the file has more than {MOST_SETS} sets of cuts")
        sets[-1][round(constant, 4)] = np.array([varied, fixed, gain_db] if cut == 1 else [fixed, varied, gain_db])
        index += 1 + int(count)
    if len(sets[-1]) < len(sets[0]) and [*sets[-1]] == [*sets[0]][: len(sets[-1])]:
        raise lines.error(index, f"the file is truncated: its last set has {len(sets[-1])} of {len(sets[0])} cuts")
    found = []
    for cuts, start in zip(sets, starts, strict=True):
        theta_deg, phi_deg, gain_db = np.hstack(list(cuts.values()))
        found.append(polar_set(theta_deg, phi_deg, gain_db, lines.line(start)))
    return Contents(found, "dbi", grasp.NORMALISATION)

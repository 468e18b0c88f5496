"""CST .ffs: values under // labels, then per frequency the sample counts and rows of φ, θ and complex Eθ and Eφ."""

import re
from dataclasses import replace

import numpy as np

from ..gridding import polar_set
from ..lines import Lines, hertz, numbers_on, power_db
from ..model import MOST_SETS, VOLTS2_PER_WATT, Contents
from ..samples import check_not_turned

LABEL = "CST far-field source"
_POWERS = ("radiated", "accepted", "stimulated")
_GAINS = {"radiated": "Directivity", "accepted": "Gain", "stimulated": "Realised gain"}
_FIRST_POWER = 6  # after the version, the data type, the count, the position and two axes


def recognises(lines: Lines) -> bool:
    return any(re.match(r"\W*//\s*CST Far\s?field Source", line, re.IGNORECASE) for line in lines.text[:20])


def read(lines: Lines) -> Contents:
    lines.drop("/", re.compile(r"\W*//"))
    first = next((index for index, line in enumerate(lines.text[:20]) if numbers_on(line)), 0)
    lines.values(first, "version")
    count = int(lines.values(first + 2, "NFREQUENCIES")[0])
    if "farfield" not in lines.text[first + 1].casefold():
        raise lines.error(first + 1, "the data type is not Farfield; export a far-field source, not multipoles")
    if not 1 <= count <= MOST_SETS:
        raise lines.error(first + 2, f"the header claims {count:,} frequencies; the limit is 1 to {MOST_SETS}")
    for index, name, axis in ((first + 4, "zAxis", 2), (first + 5, "xAxis", 0)):
        check_not_turned(lines, index, name, lines.values(index, "x y z"), axis)
    index = first + _FIRST_POWER
    labels = [*(f"{name}_power" for name in _POWERS), "frequency"] * count
    stated = np.reshape([lines.values(index + k, label) for k, label in enumerate(labels)], (count, 4))
    # CST writes −1 for a power that it does not know.
    known = [k for k in range(len(_POWERS)) if np.all(stated[:, k] > 0)]
    index, sets = index + len(labels), []
    for *powers_w, frequency_hz in stated.tolist():
        phis, thetas = map(int, lines.values(index, "N_PHI N_THETA"))
        lines.require(index, index + 1, size := max(phis, 0) * thetas)
        rows = lines.block(index + 1, size, 6)
        power_w = powers_w[known[-1]] if known else 1
        gain_db = power_db(np.sum(rows[:, 2:] ** 2, axis=1) / (VOLTS2_PER_WATT * power_w))
        found = polar_set(rows[:, 1], rows[:, 0], gain_db, lines.line(index + 1))
        mean_db = float(power_db(np.array(powers_w[0] / power_w))) if 0 in known else None
        sets.append(replace(found, frequency_hz=hertz(frequency_hz, "Hz"), claimed_mean_db=mean_db))
        index += 1 + size
    if index < len(lines):
        raise lines.error(index, "there is more data than the header announces")
    if not known:
        return Contents(sets, "relative", "The file states no power, so only the field's shape is known.")
    power = _POWERS[known[-1]]
    return Contents(sets, "dbi", f"{_GAINS[power]}, from the fields and the file's {power} power.")

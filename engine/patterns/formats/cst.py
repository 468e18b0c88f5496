"""CST's far-field text export: a header, a line of dashes, then θ, φ, the total and its components."""

import re
from dataclasses import replace

import numpy as np

from ...arrays import FloatArray
from ..checks import sum_db, total_against_parts
from ..gridding import polar_set
from ..lines import Lines, power_db
from ..model import Contents
from ..samples import check_complete

LABEL = "CST text export"
_HEADER = re.compile(r"\s*Theta\s*\[[^\]]*\]\s*Phi\s*\[[^\]]*\]\s*Abs\(([^)]*)\)\s*\[([^\]]*)\]", re.IGNORECASE)
_NAMES = re.compile(r"([^\[\]]{1,60})\[([^\]]{0,60})\]")
_NORMALISED_DB = 0.05  # the samples may just miss the peak that the levels were scaled to


def _header(lines: Lines) -> tuple[int, re.Match[str]] | None:
    return next(((index, match) for index, line in enumerate(lines.text[:50]) if (match := _HEADER.match(line))), None)


def recognises(lines: Lines) -> bool:
    return _header(lines) is not None


def read(lines: Lines) -> Contents:
    header = _header(lines)
    assert header
    index, match = header
    quantity, unit = match[1].strip(), match[2].strip().casefold()
    is_gain = quantity.casefold() in ("dir.", "dir", "grlz", "gain")
    if not is_gain and quantity.casefold() not in ("e", "h", "v", "p"):
        raise lines.error(index, f"the file holds {quantity[:20]}, not a gain; export directivity or gain")
    width = lines.text[index].count("[")
    has_dashes = index + 1 < len(lines) and not lines.text[index + 1].strip("- \t")
    start = index + (2 if has_dashes else 1)
    if start >= len(lines):
        raise lines.error(index, "the file is truncated: no rows follow the header")
    columns = lines.block(start, len(lines) - start, width).T
    theta_deg, phi_deg, values = columns[:3]
    check_complete(lines.numbers[start:], theta_deg, phi_deg)
    is_power = is_gain or quantity.casefold() == "p"

    def in_db(values: FloatArray) -> FloatArray:
        return values if unit.startswith("db") else power_db(values if is_power else values**2)

    magnitudes = [
        values
        for (name, its_unit), values in zip(_NAMES.findall(lines.text[index].casefold())[3:], columns[3:], strict=False)
        if name.strip().startswith("abs") and its_unit.strip()[:2] == unit[:2]
    ]
    if len(magnitudes) == 2 and not is_gain and not values.any():
        values = np.hypot(*magnitudes)  # some programs fill in the components only
    gain_db, parts_db = in_db(values), [*map(in_db, magnitudes)]
    source = f"Column 3, {quantity}"
    if doubt := total_against_parts(gain_db, parts_db):
        gain_db, source = sum_db(parts_db), "The sum of the two components"
    guesses = (f"{doubt}; their sum is used.",) if doubt else ()
    found = polar_set(theta_deg, phi_deg, gain_db, lines.line(start))
    if not is_gain:
        reason = f"The file holds the field {quantity}, not dBi: only its shape is known."
        return Contents([found], "relative", reason, guesses)
    is_directivity = quantity.casefold().startswith("dir")
    may_be_normalised = unit != "dbi" or is_directivity
    if may_be_normalised and abs(found.peak.level_db) < _NORMALISED_DB:
        return Contents([found], "relative", f"{source}, normalised to its peak.", guesses)
    # CST can also scale to the peak of one polarisation, which leaves the total a little above 0 dB.
    # A constant component is only a placeholder.
    if may_be_normalised and any(abs(part.max()) < _NORMALISED_DB and np.ptp(part) > 0 for part in parts_db):
        return Contents([found], "relative", f"{source}, normalised to the peak of one polarisation.", guesses)
    found = replace(found, claimed_mean_db=0 if is_directivity else None)
    return Contents([found], "dbi", f"{source}, {'in dBi' if unit else 'a ratio turned into dBi'}.", guesses)

"""CST's far-field text export: a header, a line of dashes, then θ, φ, the total and its components."""

import re

import numpy as np

from ..gridding import polar_set
from ..lines import Lines, power_db
from ..model import Contents
from .samples import check_complete

LABEL = "CST text export"
_HEADER = re.compile(r"\s*Theta\s*\[[^\]]*\]\s*Phi\s*\[[^\]]*\]\s*Abs\(([^)]*)\)\s*\[([^\]]*)\]", re.IGNORECASE)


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
    start = index + 1 + (index + 1 < len(lines) and not lines.text[index + 1].strip("- \t"))
    if start >= len(lines):
        raise lines.error(index, "the file is truncated: no rows follow the header")
    columns = lines.block(start, len(lines) - start, width).T
    theta_deg, phi_deg, values = columns[:3]
    check_complete(lines, start, theta_deg, phi_deg)
    if not unit.startswith("db"):
        if width > 5 and not is_gain and not values.any():
            values = np.hypot(columns[3], columns[5])  # some programs fill in the components only
        values = power_db(values if is_gain or quantity.casefold() == "p" else values**2)
    found = [polar_set(theta_deg, phi_deg, values, lines.line(start))]
    if is_gain:
        return Contents(found, "dbi", f"Column 3, {quantity}, {'in dBi' if unit else 'a ratio turned into dBi'}.")
    return Contents(found, "relative", f"The file holds the field {quantity}, not dBi: only its shape is known.")

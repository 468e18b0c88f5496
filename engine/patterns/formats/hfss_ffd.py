"""HFSS .ffd: the θ and φ ranges, then per frequency the complex Eθ and Eφ in volts, φ fastest."""

import re
from dataclasses import replace

import numpy as np

from ...arrays import FloatArray
from ..gridding import polar_set
from ..lines import Lines, hertz, number, numbers_on, power_db, spaced
from ..model import MOST_SETS, VOLTS2_PER_WATT, Contents

LABEL = "HFSS far-field data"


def _start(lines: Lines) -> int | None:
    index = next((k for k, line in enumerate(lines.text[:20]) if numbers_on(line)), len(lines))
    head = lines.text[index : index + 3]
    widths = [len(numbers_on(line) or []) for line in head]
    return index if widths[:2] == [3, 3] and (widths[2:] == [4] or "frequenc" in head[-1].casefold()) else None


def recognises(lines: Lines) -> bool:
    return _start(lines) is not None


def _keyed(lines: Lines, index: int, key: str) -> float | None:
    """Returns the number after `key` on a line, or None if the line does not start with that word."""
    if index >= len(lines) or not re.match(rf"\s*{key}\b", lines.text[index], re.IGNORECASE):
        return None
    if (value := number(spaced(lines.text[index])[-1])) is None:
        raise lines.error(index, f"expected a number after {key}")
    return value


def _mean_over_sphere(theta_deg: FloatArray, phi_deg: FloatArray, power: FloatArray) -> float | None:
    """Returns the mean of `power` (θ, φ) over the sphere, or None unless the samples cover it evenly.

    They may cover it once, or twice with θ and φ both going right round.
    """
    if min(power.shape) < 3:
        return None
    spans = np.ptp(theta_deg), np.ptp(phi_deg)
    is_signed = spans[0] > 359
    turn_deg = 180 if is_signed and spans[1] < 181 else 360
    is_open = abs(spans[1] * len(phi_deg) / (len(phi_deg) - 1) - turn_deg) < 0.01  # it stops one step short
    if not (is_signed or (abs(spans[0] - 180) < 0.01 and abs(theta_deg.min()) < 0.01)):
        return None
    if not is_open and abs(spans[1] - turn_deg) > 0.01:
        return None
    around = power.mean(axis=1) if is_open else np.trapezoid(power) / (len(phi_deg) - 1)
    area = np.abs(np.sin(np.radians(theta_deg)))
    return float(np.trapezoid(around * area) / np.trapezoid(area)) or None


def read(lines: Lines) -> Contents:
    header = _start(lines) or 0
    ranges = [lines.values(header + k, "start stop N") for k in (0, 1)]
    size = int(ranges[0][2]) * int(ranges[1][2]) if ranges[0][2] > 0 else 0
    count = _keyed(lines, header + 2, "Frequencies")
    index = header + (2 if count is None else 3)
    if count is not None and count not in range(1, MOST_SETS + 1):
        raise lines.error(index - 1, f"the header claims {count:g} frequencies; the limit is 1 to {MOST_SETS}")
    lines.require(header, index, size * int(count or 1))
    theta_deg, phi_deg = (np.linspace(first, last, int(steps)) for first, last, steps in ranges)
    phis, thetas = (angles.ravel() for angles in np.meshgrid(phi_deg, theta_deg))
    sets, mean = [], None
    for _ in range(int(count or 1)):
        frequency_hz = _keyed(lines, index, "Frequency")
        if frequency_hz is not None:
            index += 1
        lines.require(header, index, size)
        power = np.sum(lines.block(index, size, 4) ** 2, axis=1)
        mean = _mean_over_sphere(theta_deg, phi_deg, power.reshape(len(theta_deg), -1))
        found = polar_set(thetas, phis, power_db(power / (mean or VOLTS2_PER_WATT)), lines.line(index))
        sets.append(replace(found, frequency_hz=hertz(frequency_hz or 0, "Hz")))
        index += size
    if index < len(lines):
        raise lines.error(index, "there is more data than the header announces")
    if mean:
        return Contents(sets, "dbi", "Directivity, by integrating over the whole sphere: the file has no input power.")
    reason = "the file has no input power, and too little of the sphere to integrate"
    return Contents(sets, "unknown", f"Gain for an incident power of 1 W: {reason}.")

"""GRASP .grd: text up to ++++, then one or more sets on rectangular grids."""

import re
from dataclasses import replace

import numpy as np

from ...arrays import FloatArray
from ..gridding import planar_set, polar_set
from ..lines import Lines, hertz, numbers_on
from ..model import MOST_BEAMS, MOST_SAMPLES, MOST_SETS, Contents, PatternSet
from . import grasp

LABEL = "GRASP grid"
_AXES = {1: "uv", 4: "el_over_az", 5: "az_and_el", 6: "az_over_el", 7: "polar", 9: "el_over_az", 10: "az_over_el"}
_MIRRORED = (9, 10)


def _end_of_text(lines: Lines) -> int | None:
    return next((index for index, line in enumerate(lines.text[:2000]) if line.lstrip().startswith("++++")), None)


def recognises(lines: Lines) -> bool:
    return _end_of_text(lines) is not None


def _frequencies_hz(header: list[str]) -> list[float | None]:
    for index, line in enumerate(header):
        if match := re.match(r"\s*FREQUENC(?:Y|IES)\s*(?:\[\w+\])?\s*:(.*)", line, re.IGNORECASE):
            unit = re.search(r"[kMGT]?Hz", line, re.IGNORECASE)
            values = numbers_on(re.sub(r"(?i)[kMGT]?Hz,?", " ", match[1])) or []
            for following in header[index + 1 :]:
                if not (more := numbers_on(following)):
                    break
                values += more
            return [hertz(value, unit[0] if unit else "GHz") for value in values]
    return []


def _rows(lines: Lines, header: int, kind: int, room: int) -> tuple[FloatArray, int]:
    """Reads the gains (y, x) under the line NX NY KLIMIT, at most `room` of them. Also returns the index after them."""
    width, height, is_ragged = map(int, lines.values(header, "NX NY KLIMIT"))
    if min(width, height) < 1 or width * height > room:
        raise lines.error(header, f"the header claims {width:,} × {height:,} samples; a file may hold {MOST_SAMPLES:,}")
    index = header + 1
    lines.require(header, index, height if is_ragged else width * height)
    if not is_ragged:
        gain_db = grasp.gain_db(lines.block(index, width * height, 4), kind)
        return gain_db.reshape(height, width), index + width * height
    rows = []
    for row in range(height):
        first, count = map(int, lines.values(index, "IS IN"))
        if count < 0 or (count and not 1 <= first <= width - count + 1):
            raise lines.error(index, f"columns {first} to {first + count - 1} do not fit a grid {width} wide")
        if count:
            lines.require(index, index + 1, count)
            rows.append((row, first - 1, grasp.gain_db(lines.block(index + 1, count, 4), kind)))
        index += 1 + count
    if width * height > max(100 * (index - header), 100_000):
        raise lines.error(header, f"the header claims {width:,} × {height:,} samples, and hardly any follow")
    gain_db = np.full((height, width), np.nan)
    for row, first, values in rows:
        gain_db[row, first : first + len(values)] = values
    return gain_db, index


def _as_set(grid: int, x: FloatArray, y: FloatArray, gain_db: FloatArray, line: int) -> PatternSet:
    axes, known = _AXES[grid], ~np.isnan(gain_db)
    if axes != "polar" or not known.any():
        return planar_set(axes, x, y, gain_db, line, -1 if grid in _MIRRORED else 1)
    phi_deg, theta_deg = np.meshgrid(x, y)
    return polar_set(theta_deg[known], phi_deg[known], gain_db[known], line)


def read(lines: Lines) -> Contents:
    index = _end_of_text(lines) or 0
    frequencies_hz = _frequencies_hz(lines.text[:index])
    lines.values(index + 1, "KTYPE")
    index += 2
    count, kind, components, grid = map(int, lines.values(index, "NSET ICOMP NCOMP IGRID"))
    if grid in (2, 3, 8):
        raise lines.error(index, f"this is a near field, on a surface (IGRID is {grid}); export the far field")
    grasp.check_components(lines, index, kind, components)
    if grid not in _AXES:
        raise lines.error(index, f"IGRID {grid} is not supported; export IGRID 1, 4–7, 9 or 10")
    are_frequencies = count == len(frequencies_hz)
    if not 1 <= count <= (MOST_SETS if are_frequencies else MOST_BEAMS):
        raise lines.error(index, f"the header claims {count:,} sets; an import may have 1 to {MOST_BEAMS} beams")
    centres = [lines.values(index + 1 + k, "IX IY") for k in range(count)]
    index, room, sets = index + 1 + count, MOST_SAMPLES, []
    for k, (x_steps, y_steps) in enumerate(centres):
        x_first, y_first, x_last, y_last = lines.values(index, "XS YS XE YE")
        line = lines.line(index)
        gain_db, index = _rows(lines, index + 1, kind, room)
        room -= gain_db.size
        x, y = (
            np.linspace(first, last, size) + steps * (last - first) / max(size - 1, 1)
            for first, last, size, steps in (
                (x_first, x_last, gain_db.shape[1], x_steps),
                (y_first, y_last, gain_db.shape[0], y_steps),
            )
        )
        is_beam = len(frequencies_hz) == 1
        frequency_hz = frequencies_hz[k] if are_frequencies else frequencies_hz[0] if is_beam else None
        sets.append(replace(_as_set(grid, x, y, gain_db, line), frequency_hz=frequency_hz, is_beam=is_beam))
    if index < len(lines):
        raise lines.error(index, "there is more data than the header announces")
    return Contents(sets, "dbi", grasp.NORMALISATION)

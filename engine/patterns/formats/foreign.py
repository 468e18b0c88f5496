"""Recognises formats that are not read, to refuse them by name. Taken as tables, some would give a wrong pattern."""

import re

from ..lines import Lines, numbers_on
from ..model import PatternError

_TABLE = "a table with the columns theta, phi and gain_dbi"
_SIGNS = {
    r'^[ "]*(horizontal|vertical)[ \t,;]+(360|720)[ \t,;"]*$': (
        "an MSI Planet file",
        "save its two cuts in a table with the columns angle, phi=0 (dB) and phi=90 (dB)",
    ),
    r"- ?- *radiation patterns *- ?-|numerical electromagnetics code": (
        "NEC output",
        f"export its far field as {_TABLE}",
    ),
    r"^ *\[(formatinfo|geomain|coheader)\]": (
        "a GXT file of gain contours on the ground",
        f"export the pattern behind them as a GRASP grid, or as {_TABLE}",
    ),
    r"\b(e ?\(\w+\)|gain) ?\. ?(real|imag|amp|db|phase)|^frequency *\n(.*\n)+elevation *$": (
        "a Satimo (MVG) export",
        f"save it as a GRASP cut, or as {_TABLE}",
    ),
    r"^ *# *[kmg]?hz +[syz] +(db|ma|ri)\b": ("a Touchstone file of port parameters", "export the far field"),
}


def _is_intelsat_grid(lines: Lines) -> bool:
    """Tests for a title, a line of four edges and two counts, and then that many values in lines of any length."""
    rows = [numbers_on(line[:300]) or [] for line in lines.text[:8]]
    for index, (title, grid, values) in enumerate(zip(rows, rows[1:], rows[2:], strict=False)):
        if not title and len(grid) == 6 and all(count > 1 and count % 1 == 0 for count in grid[4:]):
            is_table = len(values) in (6, grid[4] + 1, grid[5] + 1) or len(lines) - index - 2 >= grid[4] * grid[5]
            return not is_table and len(values) > 4 and (len(lines) - index - 2) * len(values) >= grid[4] * grid[5]
    return False


def check_not_foreign(lines: Lines) -> None:
    if _is_intelsat_grid(lines):
        advice = "export the pattern as a GRASP grid, or as a table with the columns az, el and gain_dbi"
        raise PatternError(f"this is an Intelsat grid file, which beamcap does not read; {advice}")
    head = "\n".join(line[:300] for line in lines.text[:60])
    for sign, (name, advice) in _SIGNS.items():
        if re.search(sign, head, re.IGNORECASE | re.MULTILINE):
            raise PatternError(f"this is {name}, which beamcap does not read; {advice}")

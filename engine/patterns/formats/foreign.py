"""Formats that are known and not read. Taken as tables, some would give a wrong pattern."""

import re

from ..lines import Lines
from ..model import PatternError

_TABLE = "a table with the columns theta, phi and gain_dbi"
_SIGNS = {
    r'^[ "]*(horizontal|vertical)[ \t,;]+(360|720)[ \t,;"]*$': (
        "an MSI Planet file",
        "save its two cuts, as gains and not losses, in a table with the columns angle, phi=0 (dBi) and phi=90 (dBi)",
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


def check_not_foreign(lines: Lines) -> None:
    head = "\n".join(line[:300] for line in lines.text[:60])
    for sign, (name, advice) in _SIGNS.items():
        if re.search(sign, head, re.IGNORECASE | re.MULTILINE):
            raise PatternError(f"this is {name}, which beamcap does not read; {advice}")

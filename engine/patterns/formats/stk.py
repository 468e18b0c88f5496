"""STK's external antenna patterns: a version line, keywords up to PatternData, then angles and gain in dBi."""

import re

import numpy as np

from ...inputs.fields import quoted
from ..gridding import listed_set, polar_set
from ..lines import Lines, number, spaced
from ..model import Contents

LABEL = "STK antenna pattern"
_ANGLES = {
    "phithetapattern": ("phi", "theta"),
    "thetaphipattern": ("theta", "phi"),
    "azelpattern": ("az", "el"),
    "elazpattern": ("el", "az"),
    "symmetricpattern": ("theta",),
}
_HARMLESS = ("angleunits", "numberofpoints", "orderofinterpolation", "3dbbeamwidth", "begin")
_KINDS = "PhiThetaPattern, ThetaPhiPattern, AzElPattern, ElAzPattern or SymmetricPattern"


def recognises(lines: Lines) -> bool:
    return any(re.match(r"\W*(stk\.v\.\d|patterndata\b)", line, re.IGNORECASE) for line in lines.text[:20])


def _keywords(lines: Lines) -> tuple[dict[str, tuple[int, str]], int]:
    """Returns the index and value of each keyword, and the index of the first row of data."""
    found: dict[str, tuple[int, str]] = {}
    for index, line in enumerate(lines.text[:50]):
        key, *values = spaced(line.casefold().replace('"', "")) or [""]
        if key == "patterndata":
            return found, index + 1
        if key.startswith("stk.v."):
            found.clear()  # what came before was a title
        else:
            found[key] = index, " ".join(values)
    raise lines.error(0, f"this STK file has no PatternData line; export it as {_KINDS}")


def read(lines: Lines) -> Contents:
    lines.drop("#Ee", re.compile(r"\s*(#|end\b)", re.IGNORECASE))
    keywords, start = _keywords(lines)
    for key, (index, value) in keywords.items():
        # Any other keyword, such as IEEE1979, may change what the columns hold.
        if key not in (*_ANGLES, *_HARMLESS) and not (key.startswith("gain") and value in ("db", "dbi", "logarithmic")):
            keyword = quoted(lines.text[index].strip())
            raise lines.error(index, f"the STK keyword {keyword} is not read; export gain in dBi as a plain {_KINDS}")
    kinds = [key for key in keywords if key in _ANGLES]
    if len(kinds) != 1:
        raise lines.error(start - 1, f"expected one of {_KINDS} before PatternData")
    index, unit = keywords.get("angleunits", (0, "degrees"))
    if not unit.startswith(("deg", "rad")):
        raise lines.error(index, f"AngleUnits must be Degrees or Radians; got {quoted(unit)}")
    index, claim = keywords.get("numberofpoints", (start - 1, str(len(lines) - start)))
    if (count := number(claim)) is None or not count.is_integer():
        raise lines.error(index, f"expected a whole number after NumberOfPoints; got {quoted(claim)}")
    lines.require(index, start, int(count))
    if start + count < len(lines):
        raise lines.error(start + int(count), "there is more data than NumberOfPoints announces")
    names = _ANGLES[kinds[0]]
    *angles, gain_db = lines.block(start, int(count), len(names) + 1).T
    degrees = dict(zip(names, np.degrees(angles).round(3) if unit.startswith("rad") else angles, strict=True))
    guesses = [] if "angleunits" in keywords else ["The file has no AngleUnits; degrees are taken."]
    if "az" in degrees:
        # Both angles are under 90° in front and over 90° behind, so one of each is no direction.
        is_nowhere = np.cos(np.radians(degrees["az"])) * np.cos(np.radians(degrees["el"])) < -1e-6
        if is_nowhere.any():
            guesses.append("Rows with only one angle beyond 90° are no direction in STK, and are left out.")
        found = listed_set(
            "projected", degrees["az"], degrees["el"], np.where(is_nowhere, np.nan, gain_db), lines.line(start)
        )
    else:
        found = polar_set(degrees["theta"], degrees.get("phi", np.zeros(len(gain_db))), gain_db, lines.line(start))
    turning = " A direction lies along (tan Az, −tan El, 1)." if "az" in degrees else ""
    return Contents([found], "dbi", f"The last column, which STK defines as dBi.{turning}", tuple(guesses))

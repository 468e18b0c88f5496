"""Reads what a column's name and unit say. HFSS reports mix in design variables, so its position says nothing."""

import math
import re
from typing import NamedTuple

from ..lines import hertz
from ..model import Level

DIPOLE_DBI = 2.15
# Each pair holds all the power. A level's name or a row's label says which half it has.
PAIRS = ("theta|phi|θ|φ", "[lr]hcp|left|right", "l3[xy]", "[xyz]", "horiz|verti")
_COMPONENT = "(total|theta|phi|θ|φ|l3[xy]|[lr]hcp)"  # as solvers append it to gain, dir or E
# Whole names, without their units.
_KINDS = {
    "theta": r"(theta|θ)( angle)?",
    "angle": r"th|(off (nadir|axis|boresight)|polar|scan|zenith)( angle)?|angles?",  # θ, if nothing else is
    "phi": r"(phi|φ|ϕ)( angle)?|ph",
    "az": r"(az|azi|azim|azimuth)( angle)?",
    "el": r"(el|ele|elev|elevation)( angle)?",
    "u": "u",
    "v": "v",
    "beam": r"(beam|port)( (id|no|number|index|name))?",
    "frequency": r"f|freq|frequency",
    "pol": r"((tx|rx|feed|probe|source) )?(pol|polari[sz]ation)( (angle|id|index|type))?|component",
    "sweep": "variation|curve",
}
_ANGLE_UNIT = r"deg\w*\.?|rad|radians?|°"
_OTHER_UNIT = r"[nuµmck]?m|mil|in|inch|ft|met(er|re)s?|lambda|[pnuµm]?s|sec\w*|ohms?|cel|%|[kmgt]?hz"
# Words anywhere in a name.
_FIELD = rf"\br?e ?{_COMPONENT}\b"
_LEVEL = rf"gain|grlz|\bdir(ectivity|{_COMPONENT}|\b)|\bdb|level|power|ampl|\bmag|pattern|[lr]hcp|^abs\b|{_FIELD}"
_LEVEL += r"|\b([eh]|az\w*|el\w*|[xyz]{2}|horizontal|vertical) ?plane|^beam ?\d|^g$|^[\d ]+[kmg]hz$"
_COMPLEX = r"\b(re|im|real|imag|imaginary)\b(?! total)"
_NOT_GAIN = r"ax(ial)?\s?ratio|^ar\b|xpd|polari[sz]ation\s?ratio|rcs|near\s?[eh]|near field|vswr|efficiency|\bs ?1 ?1\b"
_PHASE = r"(?<![a-z])(phase|pha|arg)(?![a-z])|\bc?ang(_deg|_rad)?\s*\((?!deg|rad|°)"
_OTHER = r"\b(time|date|distance|range|length|height|width|radius|depth|temp\w*|index|sample|step|wavelength|freq\w*)\b"
# One polarisation; "gain phi=45", with its number, is a cut.
_PART = rf"(?:gain|dir(?:ectivity)?|\br?e|\babs|^)\s?({'|'.join(PAIRS)})\b(?! \d)(?!.*plane)"
_PART += r"|([lr]hcp|cross|x\s?pol|\b[hv]\s?pol)"
_VALUE = r"\s*=?\s*'?([+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?)\s*"


def plain(name: str) -> str:
    """Returns the name in lower case, with single blanks in place of its punctuation."""
    return " ".join(re.sub(r"[\W_]+", " ", name.casefold()).split())


def quantity_of(name: str) -> str:
    """Returns the name without the variables that HFSS lists after it."""
    return re.sub(r" - [^-]*=.*", "", name)


def _has_unit(name: str, units: str) -> bool:
    return bool(re.search(rf"[\[(]\s*({units})\s*[\])]|( / |(?<![\d_])_|[a-z] (?=\w\w))({units})$", name))


def kind_of(name: str) -> str:
    """Returns what a column of this name holds.

    That is a key of `_KINDS`, "level", "some angle" or "unknown"; or else "phase", "ratio" or "other", which are not
    used.
    """
    quantity = quantity_of(name).casefold().strip()
    text = plain(quantity)
    # An unknown letter in brackets is most often a degree sign from another code page.
    bare = plain(re.sub(rf"\b({_ANGLE_UNIT}|[kmg]?hz|in)\b", "", plain(re.sub(r"[\[(].*[\])]", "", quantity))))
    kind = next((kind for kind, names in _KINDS.items() if re.fullmatch(names, bare)), None)
    if _has_unit(quantity, _OTHER_UNIT) and not (kind == "frequency" and hertz_per_unit(name)):
        return "other"
    if kind and not re.search(r"\bdb", text):
        return kind
    if re.search(_PHASE, quantity):
        return "phase"
    if re.search(_NOT_GAIN, text):
        return "ratio"
    if _has_unit(quantity, _ANGLE_UNIT) and not re.search(r"\bdb|\d", text) and "=" not in quantity:
        return "some angle"
    if re.search(_LEVEL, text) or re.match(r"(phi|φ|theta|θ)\s*=", quantity):
        return "level"
    return "other" if re.search(_OTHER, text) and "angle" not in text else "unknown"


def angle_unit_of(name: str) -> str | None:
    return "rad" if re.search(r"\brad", plain(name)) else "deg" if re.search("deg|°", name.casefold()) else None


def hertz_per_unit(name: str) -> float | None:
    unit = re.search(r"\b[kmg]?hz\b", plain(name))
    return hertz(1, unit[0]) if unit else None


class Unit(NamedTuple):
    level: Level
    exponent: int  # 0 for dB, 1 for a power ratio, 2 for a field
    offset_db: float = 0
    is_stated: bool = True
    sign: int = 1  # −1 for dB below the peak


def unit_of(name: str) -> Unit:
    """Returns how the levels in a column of this name convert to dB, and whether they are then dBi."""
    text = plain(quantity_of(name))
    is_db = "db" in text
    # Solvers' names are linear unless they say dB. None writes Greek letters.
    is_solvers = bool(re.search(rf"(gain|dir) ?(?!θ|φ){_COMPONENT}\b(?! \d)|^abs (grlz|gain|dir)", text))
    if re.search(rf"{_FIELD}|\b[mu]v\b|\bv m\b|^abs e\b", text) or re.search(r"[\[(]v[\])]|_v$", name.casefold()):
        is_millivolts = not is_db and re.search(r"\bmv\b", text)
        return Unit("relative", 0 if is_db else 2, offset_db=-60 if is_millivolts else 0)
    exponent = int(not is_db and (is_solvers or bool(re.search(r"\b(lin|linear|ratio|m?w)\b", text))))
    if re.search(r"norm|\brel|\bdb ?([mwrck]|[uµm]?v)\b|\bm?w\b|eirp", text):
        return Unit("relative", exponent, is_stated=is_db or bool(exponent))
    if "dbd" in text:
        return Unit("dbi", 0, DIPOLE_DBI)
    is_dbi = (
        "dbi" in text or (is_solvers and not text.startswith("abs")) or (exponent and re.search("gain|dir|grlz", text))
    )
    return Unit("dbi" if is_dbi else "unknown", exponent, is_stated=is_db or bool(exponent))


def part_of(name: str) -> str:
    """Returns the polarisation that a column of levels holds, or "" if it holds the total."""
    match = re.search(_PART, plain(quantity_of(name)))
    return (match[1] or match[2]) if match else ""


def is_complex_half(name: str) -> bool:
    """Tests whether the name is that of a field's real or imaginary part."""
    text = plain(quantity_of(name))
    return bool(re.search(_FIELD, text) and re.search(_COMPLEX, re.sub(_FIELD, "", text)))


class Fixed(NamedTuple):
    """What a trace's name says of all its rows."""

    theta_deg: float | None
    phi_deg: float | None
    frequency_hz: float | None
    rest: str  # tells sets apart


def fixed_by(name: str) -> Fixed:
    """Extracts the angles and the frequency from a trace's name, such as "Gain, Phi=90deg, 1.6 GHz"."""
    text = name.casefold().replace("_", " ")
    theta, phi = (re.search(rf"\b{key}{_VALUE}(rad)?", text) for key in ("(?:theta|θ)", "(?:phi|φ)"))
    frequency = re.search(rf"{_VALUE}([kmg]?hz)", text)
    plane = re.search(r"\b([eh]|[xy]z)\W?plane", text)
    theta_deg, phi_deg = (float(m[1]) * (math.degrees(1) if m[2] else 1) if m else None for m in (theta, phi))
    if phi_deg is None and plane:
        phi_deg = 90.0 if plane[1] in ("h", "yz") else 0.0
    for match in filter(None, (theta, phi, plane)):
        text = text.replace(match[0], "")
    return Fixed(theta_deg, phi_deg, hertz(float(frequency[1]), frequency[2]) if frequency else None, text.strip())

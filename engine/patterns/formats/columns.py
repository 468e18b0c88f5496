"""What a table's columns hold, from their names. HFSS reports mix in design variables, so position says nothing."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ...inputs.fields import quoted
from ..lines import Lines, hertz
from ..model import Level
from .dialect import Dialect

_ROLES = {
    "theta": r"theta|θ|th|(off nadir|off axis|polar|scan)( angle)?|angle",
    "phi": r"phi|φ|ϕ|ph|az|azimuth",
    "elevation": r"el|elev|elevation",
    "beam": r"(beam|port)( (id|no|number|index|name))?",
    "frequency": r"f|freq|frequency",
}
_UNITS = r"\b(deg\w*|rad|radians?|[kmg]?hz|in)\b|°"
_LEVEL = r"gain|dir(?:ectivity|total|\b)|\bdb|level|power|ampl|magn|pattern|plane"
_LEVEL += r"|\bre\s?total|^beam ?\d|^g$|^[\d ]+[kmg]hz$|[lr]hcp"
_NOT_GAIN = r"axial\s?ratio|xpd|polari[sz]ation\s?ratio|rcs|near\s?[eh]|near field"
# One polarisation; "gain phi=45", with its number, is a cut.
_PART = r"(gain|dir\w*)\s?\(?(theta|phi|l3[xy]|[xyz])\b(?! \d)|[lr]hcp|cross|x\s?pol"
_VALUE = r"\s*=?\s*'?([+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?)\s*"


class Trace(NamedTuple):
    """A column of gains, and what its name fixes."""

    column: int
    name: str
    theta_deg: float | None
    phi_deg: float | None
    frequency_hz: float | None
    is_beam: bool


@dataclass
class Columns:
    roles: dict[str, int] = field(default_factory=dict)
    scales: dict[str, float] = field(default_factory=dict)  # to degrees or hertz
    traces: list[Trace] = field(default_factory=list)
    level: Level = "unknown"
    exponent: int = 0  # 0 for dB, 1 for a power ratio, 2 for a field
    normalisation: str = ""
    adds_traces: bool = False  # the two traces are the polarisations of one pattern


def _plain(name: str) -> str:
    return " ".join(re.sub(r"[\W_]+", " ", name.casefold()).split())


def _trace(column: int, name: str) -> Trace:
    text = name.casefold().replace("_", " ")
    theta, phi = (re.search(rf"\b{key}{_VALUE}", text) for key in ("(?:theta|θ)", "(?:phi|φ)"))
    frequency = re.search(rf"{_VALUE}([kmg]?hz)", text)
    plane = re.search(r"\b([eh])\W?plane", text)
    phi_deg = float(phi[1]) if phi else 90.0 * (plane[1] == "h") if plane else None
    # What is left of the name tells sets apart.
    for match in filter(None, (theta, phi, plane)):
        text = text.replace(match[0], "")
    frequency_hz = hertz(float(frequency[1]), frequency[2]) if frequency else None
    return Trace(column, text.strip(), float(theta[1]) if theta else None, phi_deg, frequency_hz, "beam" in text)


def _read_units(columns: Columns, name: str) -> None:
    quantity = name.split(" - ")[0]
    text, source = _plain(quantity), f"The column {quoted(quantity)}"
    is_hfss = bool(re.search(r"(gain|dir) ?(total|[lr]hcp|theta|phi)\b(?! \d)", text))
    if re.search(r"\bre ?total|\b[mu]?v\b", text):
        columns.level, columns.exponent = "relative", 0 if "db" in text else 2
    else:
        columns.exponent = int("db" not in text and (is_hfss or bool(re.search(r"\b(lin|linear|ratio)\b", text))))
        if re.search(r"norm|\brel|\bdb[mwrc]\b", text):
            columns.level = "relative"
        elif "dbi" in text or is_hfss or (columns.exponent and re.search("gain|dir", text)):
            columns.level = "dbi"
    meaning = {"dbi": "as dBi", "relative": "as a relative level", "unknown": "as dB; it does not say dBi"}
    columns.normalisation = (
        f"{source}, {'turned from linear and ' * bool(columns.exponent)}read {meaning[columns.level]}."
    )


def _by_position(lines: Lines, dialect: Dialect) -> Columns:
    *angles, gain = dialect.numeric
    if len(angles) > 2:
        reason = f"cannot tell what the {len(dialect.numeric)} columns hold; name them theta, phi, beam and gain_dbi"
        raise lines.error(dialect.header, reason)
    order = "θ, φ and gain in dB" if len(angles) == 2 else "an angle and gain in dB"
    return Columns(
        roles=dict(zip(("theta", "phi"), angles, strict=False)),
        traces=[Trace(gain, "", None, None, None, False)],
        normalisation=f"The columns have no known names, and are read as {order}.",
    )


def columns_of(lines: Lines, dialect: Dialect) -> Columns:
    columns, names, others = Columns(), dialect.names, []
    if names and re.match(r"(theta|θ)\W+(phi|φ)", names[0], re.IGNORECASE):  # a matrix, with φ along the top
        names = ["theta", *(f"gain phi={name}" for name in names[1:])]
    for index, name in enumerate(names):
        # An unknown letter in brackets is most often a degree sign from another code page.
        bare = " ".join(re.sub(_UNITS, " ", _plain(re.sub(r"[\[(].*[\])]", "", name))).split())
        role = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, bare)), None)
        if role in columns.roles:
            raise lines.error(dialect.header, f"two columns are named as {role}")
        if role:
            columns.roles[role] = index
            unit = re.search(r"\b[kmg]?hz\b", _plain(name))
            scale = math.degrees(1) if re.search(r"\brad", _plain(name)) else 1
            columns.scales[role] = (unit and hertz(1, unit[0])) or (0 if role == "frequency" else scale)
        elif index in dialect.numeric or re.search(_LEVEL, _plain(name)):
            others.append(index)
    usable = [index for index in others if not re.search(_NOT_GAIN, _plain(names[index]))]
    levels = [index for index in usable if re.search(_LEVEL, _plain(names[index]))]
    if not levels and len(usable) < len(others):
        wrong = names[next(index for index in others if index not in usable)]
        raise lines.error(dialect.header, f"{quoted(wrong)} is a ratio, a near field or RCS, not a gain")
    if "elevation" in columns.roles and "theta" not in columns.roles:
        if "phi" in columns.roles:
            raise lines.error(dialect.header, "elevation may count from the axis or the horizon; give theta and phi")
        columns.roles["theta"], columns.scales["theta"] = columns.roles["elevation"], columns.scales["elevation"]
    unnamed = [index for index in usable if index not in levels]
    if not {"theta", "phi"} & columns.roles.keys():
        if not levels or levels == dialect.numeric[-1:] or levels[0] not in dialect.numeric:
            named = _by_position(lines, dialect)
            if levels == dialect.numeric[-1:]:
                _read_units(named, names[levels[0]])
            return named
        if len(unnamed) != 1:
            raise lines.error(dialect.header, "no column is named theta")
        columns.roles["theta"] = unnamed.pop()
    totals = [index for index in levels if "total" in _plain(names[index])]
    wholes = [index for index in levels if not re.search(_PART, _plain(names[index]))]
    gains = [index for index in wholes if re.search("gain|dbi", _plain(names[index]))]
    chosen = totals or gains or wholes or levels or unnamed[:1] * (len(unnamed) == 1)
    if not chosen:
        raise lines.error(dialect.header, "no column is named as a gain; name one gain_dbi, or cuts like phi=45")
    units = [Columns() for _ in chosen]
    for unit_of, index in zip(units, chosen, strict=True):
        _read_units(unit_of, names[index])
    columns.traces = [
        _trace(index, names[index])
        for index, each in zip(chosen, units, strict=True)
        if each.exponent == units[0].exponent
    ]
    _read_units(columns, names[chosen[0]])
    parts = {match[0] for trace in columns.traces if (match := re.search(_PART, _plain(names[trace.column])))}
    columns.adds_traces = len(parts) == len(columns.traces) == 2
    if columns.adds_traces:
        columns.normalisation += f" The other polarisation, {quoted(names[chosen[1]])}, is added to it."
    elif parts:
        columns.normalisation += " It holds one polarisation only; there is no total."
    return columns

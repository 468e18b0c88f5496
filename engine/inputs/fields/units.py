"""The units that may follow a typed number."""

import re

# Each group converts within itself, by these sizes. Names are in lower case: nobody means millihertz here.
_GROUPS: tuple[dict[str, float], ...] = (
    {"mm": 1e-3, "cm": 1e-2, "m": 1, "km": 1e3},
    {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9},
    {"bit/s": 1, "bps": 1, "kbit/s": 1e3, "kbps": 1e3, "mbit/s": 1e6, "mbps": 1e6},
    {"bit": 1, "bits": 1, "byte": 8, "bytes": 8},
    {"s": 1, "min": 60, "h": 3600},
    {"e": 1, "erl": 1, "erlang": 1, "erlangs": 1, "me": 1e-3},
    {"°": 1, "deg": 1, "degrees": 1},
    {"λ": 1, "lambda": 1, "wavelengths": 1},
)
# A slide marks an assumed value with an asterisk, which may be copied with it.
_NUMBER_AND_UNIT = re.compile(r"(?P<number>.*?\d\.?)\s*(?P<unit>[^\d\s.,*][^\d*]*)?\*?", re.DOTALL)


def split_unit(raw: object) -> tuple[object, str]:
    """Returns what was typed without its unit, and that unit in lower case. It is empty for a bare number."""
    if isinstance(raw, str) and (match := _NUMBER_AND_UNIT.fullmatch(raw.strip())):
        return match["number"], (match["unit"] or "").strip().casefold()
    return raw, ""


def conversion(typed: str, unit: str) -> float | None:
    """Returns the factor from a typed unit to a field's own, or None if they do not measure the same."""
    own = unit.casefold()
    if typed in ("", own):
        return 1
    return next((group[typed] / group[own] for group in _GROUPS if typed in group and own in group), None)


def converted(number: float, factor: float) -> float:
    """Returns the product without its binary rounding, so that 80 cm is exactly the 0.8 of a link."""
    return number if factor == 1 else float(f"{number * factor:.12g}")

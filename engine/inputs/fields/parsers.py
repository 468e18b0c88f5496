"""Conversions between values and the text that people type."""

import re
from numbers import Real

import numpy as np

_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
# Thousands are set apart by spaces, by apostrophes, or by whichever of the point and the comma is not the decimal mark.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}([,\s'’][0-9]{3})+(\.[0-9]+)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}([.\s'’][0-9]{3})+(,[0-9]+)?"),
}


def as_text(value: object) -> str:
    """Writes a value as a person would type it. Its field parses the text back exactly."""
    if value is None:
        return ""
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def parse_number(raw: object) -> float:
    """Reads a number, or its text with a decimal point. Raises ValueError for anything else."""
    if isinstance(raw, str):
        text = raw.strip().replace("−", "-")
        if _DECIMAL.fullmatch(text):
            return float(text) + 0.0  # adding zero turns -0 into 0
    elif isinstance(raw, Real) and not isinstance(raw, bool):
        return float(raw) + 0.0
    raise ValueError


def number_readings(raw: object) -> list[float]:
    """Returns the numbers that `raw` can stand for, with either decimal mark and with or without thousands separators.

    Text such as "4,5" or "1.250.000" has one reading, and what is not a number has none. Only text with a single mark
    before exactly three digits has two, of which the decimal one comes first: "1,500" gives 1.5 and 1500.
    """
    if not isinstance(raw, str):
        return [parse_number(raw)] if isinstance(raw, Real) and not isinstance(raw, bool) else []
    text = raw.strip().replace("−", "-")
    plain_texts = []
    if _DECIMAL.fullmatch(text) or _DECIMAL_COMMA.fullmatch(text):
        plain_texts.append(text.replace(",", "."))
    for decimal_mark, grouped in _GROUPED.items():
        if grouped.fullmatch(text):
            whole, _, fraction = text.partition(decimal_mark)
            plain_texts.append(f"{re.sub('[^-0-9]', '', whole)}.{fraction}")
    return list(dict.fromkeys(map(parse_number, plain_texts)))


def split_items(raw: object) -> list[object]:
    """Returns the items of a sequence, or of text that separates them by commas or spaces."""
    if isinstance(raw, str):
        return [*re.split(r"\s*,\s*|\s+", raw.strip().strip("[]()").strip())]
    return list(raw) if isinstance(raw, list | tuple | np.ndarray) else [raw]

"""Conversions between values and the text that people type."""

import re
from numbers import Real

import numpy as np

_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)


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


def split_items(raw: object) -> list[object]:
    """Returns the items of a sequence, or of text that separates them by commas or spaces."""
    if isinstance(raw, str):
        return [*re.split(r"\s*,\s*|\s+", raw.strip().strip("[]()").strip())]
    return list(raw) if isinstance(raw, list | tuple | np.ndarray) else [raw]

"""How results print: in a few lines, however many beams or samples they hold."""

from collections.abc import Mapping
from typing import Any

import numpy as np

_MOST_ITEMS = 4  # of a sequence, to be written out


def _short(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.5g}"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {_short(each)}" for key, each in value.items()) + "}"
    if isinstance(value, np.ndarray) and value.size > _MOST_ITEMS:
        count, known = " × ".join(map(str, value.shape)), value[~np.isnan(value)]
        return f"<{count} values from {known.min():.4g} to {known.max():.4g}>" if known.size else f"<{count} NaN>"
    return repr(value)


def brief(result: Any) -> str:
    """Serves as the `__repr__` of a dataclass or a named tuple. It rounds numbers, and gives each array's range."""
    members = result._asdict() if hasattr(result, "_asdict") else vars(result)
    return f"{type(result).__name__}({', '.join(f'{name}={_short(value)}' for name, value in members.items())})"


def listing(heading: str, *groups: Mapping[str, object]) -> str:
    """Returns a heading, and under it a line for each named result, such as designs and then candidates."""
    return "\n".join([heading, *(f"  {name}: {result!r}" for group in groups for name, result in group.items())])

"""How far an assumed field may plausibly be off. The test of the ranking tries these values."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Times:
    """Tries the present value times each of these factors."""

    factors: tuple[float, ...]


@dataclass(frozen=True)
class Plus:
    """Tries the present value plus each of these steps."""

    steps: tuple[float, ...]


@dataclass(frozen=True)
class Instead:
    """Tries each of these values in place of the present one."""

    values: tuple[Any, ...]


@dataclass(frozen=True)
class Adjacent:
    """Tries the options before and after the present one."""


@dataclass(frozen=True)
class OtherSplits:
    """Tries the `count` roundest other ways to put as many cells in rings."""

    count: int


Plausible = Times | Plus | Instead | Adjacent | OtherSplits

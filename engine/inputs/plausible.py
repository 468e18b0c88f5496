"""How far an assumed field may plausibly be off. The test of the ranking tries these values."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Times:
    """The present value times each of these."""

    factors: tuple[float, ...]


@dataclass(frozen=True)
class Plus:
    """The present value plus each of these."""

    steps: tuple[float, ...]


@dataclass(frozen=True)
class Instead:
    """Each of these in place of the present value."""

    values: tuple[Any, ...]


@dataclass(frozen=True)
class Adjacent:
    """The options before and after the present one."""


@dataclass(frozen=True)
class OtherSplits:
    """The roundest other ways to put as many cells in rings."""

    count: int


Plausible = Times | Plus | Instead | Adjacent | OtherSplits

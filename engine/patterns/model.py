"""What every format is read into."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..inputs.fields import InputError
from .grids import Grid

MOST_BYTES = 100_000_000  # over all files of one import
MOST_BEAMS = 127
MOST_SETS = 1024  # beams times frequencies, in one file
MOST_SAMPLES = MOST_BYTES // 4


class PatternError(InputError):
    """The one error that reading, interpreting or storing a pattern raises."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__({"pattern": f"line {line}: {reason}" if line else reason})


class Peak(NamedTuple):
    """The largest sample."""

    level_db: float
    theta_deg: float
    phi_deg: float


@dataclass(frozen=True)
class PatternSet:
    """One beam at one frequency."""

    grid: Grid
    peak: Peak
    sampling: str  # the file's own grid, in words
    assumptions: tuple[str, ...]
    frequency_hz: float | None = None
    name: str = ""
    is_beam: bool = False  # whether the file says that its sets at one frequency are beams


Level = Literal["dbi", "relative", "unknown"]


class Contents(NamedTuple):
    sets: list[PatternSet]
    level: Level
    normalisation: str  # how the levels came about, in words

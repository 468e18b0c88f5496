"""The types that every format is read into, and the errors and limits of an import."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..arrays import FloatArray, IntArray
from ..inputs.fields import InputError
from .grids import Grid

MOST_BYTES = 100_000_000  # over all files of one import
MOST_BEAMS = 127
MOST_SETS = 1024  # beams times frequencies, in one file
MOST_SAMPLES = MOST_BYTES // 4
VOLTS2_PER_WATT = 59.9585  # 2η/4π: a far field's |rE|², for 1 W at 0 dBi


class PatternError(InputError):
    """The one error that reading, interpreting or storing a pattern raises."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__({"pattern": f"line {line}: {reason}" if line else reason})


class DemandError(InputError):
    """What reading, storing or using a demand file raises. It is here for the store, which holds both."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__({"demand": f"line {line}: {reason}" if line else reason})


class Unanswered(PatternError):
    """A question that the user must answer before the import can go on.

    `answer` names the field of `Answers` that is needed. `example` is a value that the data supports, or empty.
    """

    def __init__(self, answer: str, question: str, example: str = "", line: int | None = None) -> None:
        super().__init__(question, line)
        self.answer, self.example = answer, example


class Peak(NamedTuple):
    """The level and direction of a beam's largest sample."""

    level_db: float
    theta_deg: float
    phi_deg: float


class Flaws(NamedTuple):
    """What was wrong with the rows of one set in a table, and was worked round."""

    missing_rows: int = 0  # without a gain
    first_missing_line: int = 0
    repeated_angles: int = 0  # whose gains were averaged
    pole_spread_db: float = 0  # between the azimuths at θ = 0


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
    claimed_mean_db: float | None = None  # over the sphere, where the file implies it: 0 for a directivity
    is_mirrored: bool = False  # whether some azimuths are images of others
    flaws: Flaws = field(default_factory=Flaws)


Level = Literal["dbi", "relative", "unknown"]


class Contents(NamedTuple):
    """The sets that a file holds, and what is known of their levels."""

    sets: list[PatternSet]
    level: Level
    normalisation: str  # how the levels came about, in words
    guesses: tuple[str, ...] = ()  # those that hold for every set


class Column(NamedTuple):
    name: str  # empty if the file gives none
    values: FloatArray  # NaN where a cell is missing or faulty; for text, indices into `labels`
    labels: tuple[str, ...] = ()
    fault: str = ""  # why it cannot be used, with the line


class Table(NamedTuple):
    """A parsed table whose columns' meaning is still open, so that an answer needs no second parsing."""

    columns: list[Column]
    lines: IntArray  # of each row in the file
    header_line: int
    guesses: tuple[str, ...] = ()
    is_ragged: bool = False  # whether a shorter last sweep is no sign of truncation

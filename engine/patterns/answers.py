"""The answers that a user can give where a file is unclear. The page, the command line and Python share them."""

from dataclasses import dataclass
from typing import Annotated, Self

from ..inputs.fields import Choice, Choices, Fields, Number, one_line
from .model import MOST_SETS

ROLES = {
    "theta": "θ, off axis",
    "phi": "φ, around it",
    "az": "Azimuth",
    "el": "Elevation",
    "u": "u",
    "v": "v",
    "gain": "Gain",
    "part": "Part to add",
    "pol": "Polarisation",
    "frequency": "Frequency",
    "beam": "Beam",
    "sweep": "Other sweep",
    "skip": "Not used",
}
AXIS_PLACES = {"front": "Azimuth 0°, elevation 0°", "zenith": "Elevation 90°", "nadir": "Elevation −90°"}
UNITS = {
    "dbi": "dBi",
    "dbd": "dBd",
    "db": "Relative dB",
    "loss": "dB below the peak",
    "linear": "Linear gain",
    "field": "Field strength",
}
_BEAMS, _CUTS = "Beams of one antenna", "Cuts of one beam"


@dataclass(frozen=True, kw_only=True)
class _Roles(Choices):
    @property
    def allowed(self) -> str:
        return "a list with, for each column, one of " + ", ".join(self.options)

    def parse(self, raw: object) -> tuple[str, ...]:
        items = raw.replace(",", " ").split() if isinstance(raw, str) else raw
        if not items or not isinstance(items, list | tuple):
            raise ValueError
        return tuple(Choice.parse(self, item) for item in items)


class Answers(Fields):
    """The user's answers to an import's questions. A field that is None leaves its question open."""

    sheet: Annotated[str | None, one_line("The workbook's sheet", 100)] = None
    columns: Annotated[tuple[str, ...] | None, _Roles(label="The columns", options=ROLES)] = None
    axis: Annotated[str | None, Choice(label="The antenna's axis is at", options=AXIS_PLACES)] = None
    angles: Annotated[str | None, Choice(label="Angles are in", options={"deg": "Degrees", "rad": "Radians"})] = None
    unit: Annotated[str | None, Choice(label="Levels are in", options=UNITS)] = None
    files: Annotated[str | None, Choice(label="The files are", options={"beams": _BEAMS, "cuts": _CUTS})] = None
    sets: Annotated[
        str | None,
        Choice(
            label="The sets are",
            options={"beams": _BEAMS, "frequencies": "Frequencies or variants: use one", "cuts": _CUTS},
        ),
    ] = None
    pick: Annotated[
        int | None, Number(label="The frequency's place in the file", low=1, high=MOST_SETS, whole=True)
    ] = None
    peak_dbi: Annotated[float | None, Number(label="Peak gain", unit="dBi", low=-50, high=100)] = None

    @classmethod
    def given(cls, **answers: object) -> Self:
        """Parses the answers that are not None."""
        return cls.parse({name: value for name, value in answers.items() if value is not None})

    @property
    def describes_a_table(self) -> bool:
        """Whether any answer is one that applies only to tables."""
        return any((self.columns, self.axis, self.angles, self.unit))


NO_ANSWERS = Answers()

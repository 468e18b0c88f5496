"""The kinds of field. A field's `Spec` gives its label, unit, range, help and parser."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ..plausible import Plausible
from .parsers import as_text, number_readings, parse_number, split_items
from .units import conversion, converted, split_unit

_PLUS_MINUS = re.compile(r"^(±|\+/?[-−])\s*")  # as a tolerance is written
SWITCH = {"off": "Off", "on": "On"}  # the options of a `Choice`


@dataclass(frozen=True)
class Idle:
    """Says when a field has no effect, and why."""

    when: Callable[[Any], bool]  # takes the whole set of fields, such as the scenario
    reason: str
    hides: bool = False  # whether the field is then not worth showing at all


@dataclass(frozen=True, kw_only=True)
class Spec:
    """The declaration of one field. Each kind of value has a subclass that says what it allows and parses it."""

    label: str
    help: str = ""
    unit: str = ""
    group: str = ""
    assumed: bool = False  # the paper leaves it open, or prints a value that does not give its table
    plausible: Plausible | None = None  # what else an assumed value might be
    idle: Idle | None = None

    @property
    def allowed(self) -> str:
        """The words that complete "<label> must be ..." in an error message."""
        raise NotImplementedError

    def allowed_instead_of(self, raw: object) -> str:
        """Returns `allowed`, or more helpful words where the reason for refusing `raw` is not plain from it."""
        return self.allowed

    def parse(self, raw: object) -> Any:
        """Returns the value that `raw` stands for. Raises ValueError if it is not allowed."""
        raise NotImplementedError

    def as_meant(self, raw: object) -> tuple[object, str]:
        """Returns what a person has typed, made unambiguous, and a sentence on the reading if there was a choice.

        Programs, links and files do not come this way, so a number of theirs has only one meaning.
        """
        return raw, ""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def show(self, value: Any) -> str:
        """Writes the value for a reader, with its unit."""
        text = f"{value:,}".removesuffix(".0") if self.unit and value >= 1e4 else as_text(value)
        return f"{text.replace('-', '−')} {self.unit}".strip().replace(" °", "°")


@dataclass(frozen=True, kw_only=True)
class Number(Spec):
    """A number from `low` to `high`, which is all that a person may type.

    `usual` is a narrower range, where the field has one. It is the travel of the slider, the span of a sweep, and
    the bound on any value that beamcap chooses by itself.
    """

    low: float
    high: float
    usual: tuple[float, float] | None = None
    why_not_lower: str = ""  # the reason for a limit that is not self-evident; it follows "since"
    why_not_higher: str = ""
    whole: bool = False
    step: float | None = None  # set where the field has a slider

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        low, high = (np.format_float_positional(limit, trim="-") for limit in (self.low, self.high))
        return f"{kind} from {low} to {high}"

    def allowed_instead_of(self, raw: object) -> str:
        try:
            readings, possible = self._readings(raw), self._possible_values(raw)
        except OverflowError:
            return self.allowed
        if not readings and number_readings(split_unit(raw)[0]):
            return f"{self.allowed}, {f'in {self.unit}' if self.unit else 'with no unit'}"
        if len(possible) > 1:
            return f"written as {as_text(possible[0])} or as {as_text(possible[1])}, since it can be read as either"
        if readings and self.why_not_lower and max(readings) < self.low:
            return f"{self.allowed}, since {self.why_not_lower}"
        if readings and self.why_not_higher and min(readings) > self.high:
            return f"{self.allowed}, since {self.why_not_higher}"
        return self.allowed

    def parse(self, raw: object) -> float:
        possible = self._possible_values(raw)
        if len(possible) != 1:
            raise ValueError
        return int(possible[0]) if self.whole else possible[0]

    @property
    def is_proportion(self) -> bool:
        """Whether it may be typed as a percentage."""
        return not (self.unit or self.whole) and self.low >= 0 and self.high <= 2

    def as_meant(self, raw: object) -> tuple[object, str]:
        if not (self.is_proportion and isinstance(raw, str) and number_readings(raw)):
            return raw, ""
        percentage = f"{raw.strip()}%"
        as_ratio, as_percentage = self._possible_values(raw), self._possible_values(percentage)
        if as_ratio == as_percentage or len(as_percentage) != 1 or len(as_ratio) > 1:
            return raw, ""
        if not as_ratio:
            return percentage, f"{self.label}: {raw.strip()} was read as {percentage}."
        if not self.show(as_ratio[0]).endswith("%"):  # its box shows a ratio, so one is what a person expects
            return raw, ""
        return raw, f"{self.label}: {raw.strip()} was read as {self.show(as_ratio[0])}. Type {percentage} to mean that."

    def _readings(self, raw: object) -> list[float]:
        """Returns the numbers that `raw` can stand for, in the field's unit."""
        number, unit = split_unit(raw)
        factor = conversion(unit, self.unit)
        if self.is_proportion and isinstance(number, str):
            number, factor = _PLUS_MINUS.sub("", number), 0.01 if unit == "%" else factor
        elif not self.unit and f"{self.label.casefold()} ".startswith(f"{unit} "):  # what it counts: "23 beams"
            factor = 1
        return [] if factor is None else [converted(each, factor) for each in number_readings(number)]

    def _possible_values(self, raw: object) -> list[float]:
        """Returns the readings of `raw` that the field allows. More than one means that the text is ambiguous."""
        readings = self._readings(raw)
        if self.whole and len(readings) == 2 and "," in str(raw):
            readings = readings[1:]  # counts are printed as 2,000, which therefore never stands for 2
        possible = [each for each in readings if self.low <= each <= self.high]
        if self.whole:
            possible = [each for each in possible if each.is_integer()]
        if len(possible) < 2:
            return possible
        # What beamcap writes must read back: 50.301 in a link or a box, and 128,000 in a sentence.
        text = str(split_unit(raw)[0]).replace("-", "−")
        ours = [each for each in possible if text in (as_text(each).replace("-", "−"), split_unit(self.show(each))[0])]
        return ours or possible

    @property
    def usual_range(self) -> Self:
        """The same field, with `low` and `high` narrowed to its usual range."""
        return replace(self, low=self.usual[0], high=self.usual[1]) if self.usual else self

    def range_around(self, present: float) -> Self:
        """Returns the usual range, with the end that the `present` value lies beyond opened to the typed limit."""
        usual = self.usual_range
        return replace(
            self,
            low=self.low if present < usual.low else usual.low,
            high=self.high if present > usual.high else usual.high,
        )

    def clipped(self, value: float) -> float:
        """Clips a value to the range from `low` to `high`, and rounds it to two decimals."""
        return round(min(max(value, self.low), self.high), 2)


@dataclass(frozen=True, kw_only=True)
class Share(Number):
    """A ratio that is shown as a percentage. It may be typed either way: 0.5, or 50%."""

    @property
    def allowed(self) -> str:
        return f"{super().allowed}, or from {self.show(self.low)} to {self.show(self.high)}"

    def show(self, value: Any) -> str:
        return f"{100 * value:.12g}%"


@dataclass(frozen=True, kw_only=True)
class Requirement(Spec):
    """A number, by default a count, that is None until its author sets it."""

    high: float
    low: float = 1
    whole: bool = True

    @property
    def _number(self) -> Number:
        return Number(label=self.label, unit=self.unit, low=self.low, high=self.high, whole=self.whole)

    @property
    def allowed(self) -> str:
        return f"empty, or {self._number.allowed}"

    def allowed_instead_of(self, raw: object) -> str:
        words = self._number.allowed_instead_of(raw)
        return self.allowed if words == self._number.allowed else words

    def parse(self, raw: object) -> float | None:
        return None if as_text(raw).strip().casefold() in ("", "none") else self._number.parse(raw)

    def as_meant(self, raw: object) -> tuple[object, str]:
        return self._number.as_meant(raw)

    def show(self, value: float | None) -> str:
        return "none" if value is None else f"{value:,}" if self.whole else super().show(value)


@dataclass(frozen=True, kw_only=True)
class Choice(Spec):
    options: Mapping[Any, str] = field(hash=False)  # value: label

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(map(as_text, self.options))

    def parse(self, raw: object) -> Any:
        wanted = as_text(raw).strip().casefold()
        for option in self.options:
            if as_text(option) == wanted:
                return option
        for option, label in self.options.items():
            if wanted and label.casefold() == wanted.removesuffix("*"):
                return option
        raise ValueError

    def show(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True, kw_only=True)
class Choices(Choice):
    """Any number of the options, each at most once, in the order given."""

    @property
    def allowed(self) -> str:
        return "one or more of " + ", ".join(self.options) + ", each once"

    def parse(self, raw: object) -> tuple[str, ...]:
        chosen = tuple(Choice.parse(self, item) for item in split_items(raw) if item != "")
        if len(set(chosen)) < len(chosen):
            raise ValueError
        return chosen

    def show(self, value: Any) -> str:
        return ", ".join(self.options[item] for item in value) or "none"


@dataclass(frozen=True, kw_only=True)
class Rings(Spec):
    """The number of cells in each ring, from the centre outwards."""

    most_cells: int

    @property
    def allowed(self) -> str:
        return (
            f"whole numbers like 1,6,9 that add up to at most {self.most_cells} cells, "
            "each 3 or more (the first may be 1)"
        )

    def parse(self, raw: object) -> tuple[int, ...]:
        counts = [parse_number(item) for item in split_items(raw)]
        sectors = counts[1:] if counts[:1] == [1] else counts
        if not 1 <= math.fsum(counts) <= self.most_cells or any(n < 3 or n % 1 for n in sectors):
            raise ValueError
        return tuple(map(int, counts))


@dataclass(frozen=True, kw_only=True)
class Angles(Spec):
    """A list of angles, which may be empty."""

    high: float
    most: int
    if_empty: str  # what no angles stand for

    @property
    def allowed(self) -> str:
        return f"empty, or angles like 0,25,46 from 0 to {as_text(self.high)}"

    def parse(self, raw: object) -> tuple[float, ...]:
        if isinstance(raw, str):
            raw = "" if raw.strip().casefold() == self.if_empty.casefold() else raw.replace(self.unit, "")
        items = split_items(raw)
        angles = () if items == [""] else tuple(map(parse_number, items))
        if len(angles) > self.most or not all(0 <= angle <= self.high for angle in angles):
            raise ValueError
        return angles

    def show(self, value: Any) -> str:
        return ", ".join(as_text(angle) + self.unit for angle in value) or self.if_empty


@dataclass(frozen=True, kw_only=True)
class Text(Spec):
    pattern: str
    described: str

    @property
    def allowed(self) -> str:
        return self.described

    def parse(self, raw: object) -> str:
        if not isinstance(raw, str) or not re.fullmatch(self.pattern, raw):
            raise ValueError
        return raw

    def show(self, value: Any) -> str:
        return str(value) or "none"


def one_line(label: str, most_characters: int) -> Text:
    pattern = rf"[^\x00-\x1f\x7f\ud800-\udfff]{{0,{most_characters}}}"
    return Text(label=label, pattern=pattern, described=f"one line of text, up to {most_characters} characters")

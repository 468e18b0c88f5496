"""How a parameter is declared: one `Spec` gives its label, unit, range, help and parser."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from numbers import Real
from typing import Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from .plausible import Plausible

_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)


class InputError(ValueError):
    """Bad input. `problems` maps each offending name to a sentence that says what is allowed.

    Where a rule between fields is broken, `involved` maps that name to the rule's other fields.
    """

    def __init__(self, problems: Mapping[str, str], involved: Mapping[str, tuple[str, ...]] | None = None) -> None:
        super().__init__("\n".join(problems.values()))
        self.problems = dict(problems)
        self.involved = dict(involved or {})


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    if value is None or str(value).strip() in ("", "[]"):
        return "nothing"
    text = str(value)[:41].encode(errors="replace").decode()  # half a surrogate pair cannot be sent back
    return f"'{text[:37]}...'" if len(text) > 40 else f"'{text}'"


def as_text(value: object) -> str:
    """A value as a person would type it. Its field parses it back exactly."""
    if value is None:
        return ""
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _number(raw: object) -> float:
    if isinstance(raw, str):
        text = raw.strip().replace("−", "-")
        if _DECIMAL.fullmatch(text):
            return float(text) + 0.0  # adding zero turns -0 into 0
    elif isinstance(raw, Real) and not isinstance(raw, bool):
        return float(raw) + 0.0
    raise ValueError


def _items(raw: object) -> list[object]:
    if isinstance(raw, str):
        return [*re.split(r"\s*,\s*|\s+", raw.strip().strip("[]()").strip())]
    return list(raw) if isinstance(raw, list | tuple | np.ndarray) else [raw]


@dataclass(frozen=True)
class Idle:
    """When a field has no effect, and why."""

    when: Callable[[Any], bool]  # of the whole set of fields
    reason: str
    hides: bool = False  # whether the field is then not worth showing at all


@dataclass(frozen=True, kw_only=True)
class Spec:
    label: str
    help: str = ""
    unit: str = ""
    group: str = ""
    assumed: bool = False  # the paper leaves it open, or prints a value that does not give its table
    plausible: Plausible | None = None  # what else an assumed value might be
    idle: Idle | None = None

    @property
    def allowed(self) -> str:
        raise NotImplementedError

    def parse(self, raw: object) -> Any:
        """The value that `raw` stands for; ValueError if it is not allowed."""
        raise NotImplementedError

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def show(self, value: Any) -> str:
        """The value with its unit, for reading."""
        text = f"{value:,}".removesuffix(".0") if self.unit and value >= 1e4 else as_text(value)
        return f"{text.replace('-', '−')} {self.unit}".strip().replace(" °", "°")


@dataclass(frozen=True, kw_only=True)
class Number(Spec):
    low: float
    high: float
    whole: bool = False
    step: float | None = None  # set where the field has a slider

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {as_text(self.low)} to {as_text(self.high)}"

    def parse(self, raw: object) -> float:
        number = _number(raw)
        if not self.low <= number <= self.high or (self.whole and not number.is_integer()):
            raise ValueError
        return int(number) if self.whole else number

    def clipped(self, value: float) -> float:
        """To the range, and to two decimals."""
        return round(min(max(value, self.low), self.high), 2)


@dataclass(frozen=True, kw_only=True)
class Requirement(Spec):
    """A number, by default a count, that is None until its author sets it."""

    high: float
    low: float = 1
    whole: bool = True

    @property
    def _number(self) -> Number:
        return Number(label=self.label, low=self.low, high=self.high, whole=self.whole)

    @property
    def allowed(self) -> str:
        return f"empty, or {self._number.allowed}"

    def parse(self, raw: object) -> float | None:
        text = as_text(raw).strip()
        if self.whole and isinstance(raw, str) and re.fullmatch(r"[1-9]\d{0,2}([, ]\d{3})+", text):  # as `show` has it
            raw = re.sub("[, ]", "", text)
        return self._number.parse(raw) if text else None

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
        raise ValueError

    def show(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True, kw_only=True)
class Choices(Choice):
    @property
    def allowed(self) -> str:
        return "one or more of " + ", ".join(self.options) + ", each once"

    def parse(self, raw: object) -> tuple[str, ...]:
        chosen = tuple(Choice.parse(self, item) for item in _items(raw) if item != "")
        if len(set(chosen)) < len(chosen):
            raise ValueError
        return chosen

    def show(self, value: Any) -> str:
        return ", ".join(self.options[item] for item in value) or "none"


@dataclass(frozen=True, kw_only=True)
class Rings(Spec):
    most_cells: int

    @property
    def allowed(self) -> str:
        return (
            f"whole numbers like 1,6,9 that add up to at most {self.most_cells} cells, "
            "each 3 or more (the first may be 1)"
        )

    def parse(self, raw: object) -> tuple[int, ...]:
        counts = [_number(item) for item in _items(raw)]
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
        items = _items(raw)
        angles = () if items == [""] else tuple(map(_number, items))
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


class Fields(BaseModel):
    """A frozen set of fields, each annotated with a `Spec`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @classmethod
    @cache
    def specs(cls) -> dict[str, Spec]:
        return {name: info.metadata[0] for name, info in cls.model_fields.items()}

    @field_validator("*", mode="before")
    @classmethod
    def _parse_field(cls, raw: object, info: ValidationInfo) -> Any:
        name = str(info.field_name)
        spec = cls.specs()[name]
        try:
            return spec.parse(raw)
        except InputError:
            raise
        except (ValueError, OverflowError):
            raise InputError({name: cls.problem(name, spec.allowed, raw)}) from None

    @classmethod
    def problem(cls, name: str, allowed: str, got: object) -> str:
        return f"{cls.specs()[name].label} ({name}) must be {allowed}; got {quoted(got)}."

    @classmethod
    def parse(cls, values: Mapping[str, object]) -> Self:
        """Build from typed or textual values; `InputError` names every field that is wrong."""
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            problems, involved = dict[str, str](), dict[str, tuple[str, ...]]()
            for detail in error.errors():
                cause = detail.get("ctx", {}).get("error")
                if isinstance(cause, InputError):
                    problems |= cause.problems
                    involved |= cause.involved
                else:
                    name = str(detail["loc"][0])
                    problems[name] = unknown_name(name, cls.specs())
            raise InputError(problems, involved) from None

    def replace(self, **changes: object) -> Self:
        """A checked copy with some fields changed."""
        return self.parse(self.__dict__ | changes)

    def trusting(self, **changes: object) -> Self:
        """An unchecked copy, for values that are parsed already and known to fit the others. It is far quicker."""
        return self.model_copy(update=changes)

    def salvage(self, values: Mapping[str, object]) -> tuple[Self, dict[str, str]]:
        """A copy with as many of `values` as are valid, and by name what is wrong with the others."""
        kept, problems = dict(values), dict[str, str]()
        while kept:
            try:
                return self.parse(self.__dict__ | kept), problems
            except InputError as error:
                wrong = dict[str, str]()
                for name, problem in error.problems.items():
                    # A rule between fields can blame one that was not given.
                    others = [other for other in error.involved.get(name, ()) if other in kept]
                    wrong |= dict.fromkeys([name] if name in kept else others or kept, problem)
                problems |= wrong
                kept = {name: raw for name, raw in kept.items() if name not in wrong}
        return self, problems

    def differences(self, other: Self) -> dict[str, Any]:
        """The fields whose value here is not that in `other`."""
        return {name: value for name, value in vars(self).items() if value != getattr(other, name)}


def unknown_name(name: str, known: Iterable[str], lists_all: bool = True) -> str:
    names = list(known)
    typed = name[:60].casefold()
    close = get_close_matches(typed, names, n=1) or [other for other in names if typed and typed in other]
    hint = f"Did you mean {close[0]}?" if close else f"The names are {', '.join(names)}." * lists_all
    return f"Unknown name {quoted(name)}. {hint}".strip()

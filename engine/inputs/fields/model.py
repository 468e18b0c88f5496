"""The base class of every checked set of fields: the scenario, the page's view, the server's settings."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, Self, cast

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from .errors import InputError, quoted, unknown_name
from .specs import Spec


class InvalidFields(InputError, ValidationError):
    """The `InputError` that a constructor such as `Scenario(...)` raises.

    It is also pydantic's `ValidationError`, with the same `errors()`, because released programs catch that.
    """

    def __init__(self, *_: object) -> None:
        """Does nothing: pydantic builds its part in `__new__`, and `of` fills in ours."""

    @classmethod
    def of(cls, error: ValidationError, known_names: Iterable[str]) -> Self:
        """Converts pydantic's error, each of whose entries is a validator's `InputError` or an unknown name."""
        invalid = cls.from_exception_data(error.title, cast(Any, error.errors()))
        problems, involved = dict[str, str](), dict[str, tuple[str, ...]]()
        for detail in error.errors():
            cause = detail.get("ctx", {}).get("error")
            if isinstance(cause, InputError):
                problems |= cause.problems
                involved |= cause.involved
            else:
                name = str(detail["loc"][0]) if detail["loc"] else str(detail["input"])
                problems[name] = unknown_name(name, known_names)
        invalid.problems, invalid.involved = problems, involved
        invalid.args = (str(invalid),)
        return invalid

    def __str__(self) -> str:
        return "\n".join(self.problems.values())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_exception_data, (self.title, self.errors()), vars(self) | {"args": self.args}


class Fields(BaseModel):
    """A frozen set of fields, each annotated with a `Spec`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise InvalidFields.of(error, self.specs()) from None

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        """Prints only the fields that differ from their defaults."""
        return ((name, value) for name, value in self if value != type(self).model_fields[name].default)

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
            raise InputError({name: cls.problem(name, spec.allowed_instead_of(raw), raw)}) from None

    @classmethod
    def problem(cls, name: str, allowed: str, got: object) -> str:
        return f"{cls.specs()[name].label} ({name}) must be {allowed}; got {quoted(got)}."

    @classmethod
    def parse(cls, values: Mapping[str, object]) -> Self:
        """Builds the fields from values or their text. `InputError` names every field that is wrong."""
        try:
            return cls(**{str(name): raw for name, raw in values.items()})
        except InvalidFields as error:
            raise InputError(error.problems, error.involved) from None

    def replace(self, **changes: object) -> Self:
        """Returns a checked copy with some fields changed."""
        return self.parse(self.__dict__ | changes)

    def trusting(self, **changes: object) -> Self:
        """Returns an unchecked copy, which is far quicker. The values must be parsed already and fit the others."""
        return self.model_copy(update=changes)

    def salvage(self, values: Mapping[str, object]) -> tuple[Self, dict[str, str]]:
        """Returns a copy with as many of `values` as are valid, and the problem with each of the others by name."""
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
        """Returns the fields whose values differ from those in `other`."""
        return {name: value for name, value in vars(self).items() if value != getattr(other, name)}


def as_meant(specs: Mapping[str, Spec], typed: Mapping[str, object]) -> tuple[dict[str, object], list[str]]:
    """Returns what a person has typed, made unambiguous, and a sentence on each reading that was chosen."""
    read = {name: specs[name].as_meant(raw) if name in specs else (raw, "") for name, raw in typed.items()}
    return {name: value for name, (value, _) in read.items()}, [said for _, said in read.values() if said]

"""The base class of every checked set of fields: the scenario, the page's view, the server's settings."""

from collections.abc import Mapping
from functools import cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from .errors import InputError, quoted, unknown_name
from .specs import Spec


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
        """Builds the fields from values or their text. `InputError` names every field that is wrong."""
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

"""One call of a slow stage, and its form in JSON, in which it is sent to a worker.

That form can name only a registered stage, and can build only plain values and `Fields` models.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from ..inputs.facts import SomeFields
from ..inputs.fields import Fields
from .slow import Slow


def _full_name(thing: Any) -> str:
    return f"{thing.__module__}.{thing.__qualname__}"


@dataclass(frozen=True)
class SlowStage:
    function: Callable[..., Any]
    result_type: type
    slow: Slow


_worker_stages: dict[str, SlowStage] = {}


def register(stage: SlowStage) -> SlowStage:
    """Lets workers run the stage, if its pool suits them."""
    if stage.slow.suits_workers:
        _worker_stages[_full_name(stage.function)] = stage
    return stage


@dataclass(frozen=True)
class Call:
    stage: SlowStage
    key: str
    fields: dict[str, Any]  # those of the scenario that the stage reads
    args: tuple[Any, ...]
    kwargs: dict[str, Any]

    def compute(self) -> Any:
        return self.stage.function(SomeFields(**self.fields), *self.args, **self.kwargs)

    @property
    def is_long(self) -> bool:
        is_long = self.stage.slow.is_long
        return bool(is_long and is_long(SomeFields(**self.fields), *self.args, **self.kwargs))

    def to_json(self) -> str:
        """Raises `ValueError` if an argument has no JSON form, or would not come back from it unchanged."""
        arguments = _encoded((self.fields, self.args, self.kwargs))
        text = json.dumps({"stage": _full_name(self.stage.function), "key": self.key, "arguments": arguments})
        if self.from_json(text) != self:
            raise ValueError("Its arguments do not come back from JSON unchanged.")
        return text

    @staticmethod
    def from_json(text: str) -> "Call":
        plain = json.loads(text)
        if plain["stage"] not in _worker_stages:
            raise ValueError(f"{plain['stage']!r} is not a stage that workers run.")
        return Call(_worker_stages[plain["stage"]], plain["key"], *_decoded(plain["arguments"]))


def _models(base: type[Fields] = Fields) -> Iterator[type[Fields]]:
    for model in base.__subclasses__():
        yield model
        yield from _models(model)


def _encoded(value: object) -> object:
    """Returns a value as JSON data. Each container is tagged with its kind, since JSON has no tuples or models."""
    match value:
        case None | bool() | int() | float() | str():
            return value
        case Fields():
            return {"model": _full_name(type(value)), "values": value.model_dump(mode="json")}
        case tuple() if type(value) is tuple:  # a named tuple would lose its names
            return {"tuple": [_encoded(item) for item in value]}
        case list():
            return {"list": [_encoded(item) for item in value]}
        case dict():
            return {"dict": [[_encoded(key), _encoded(item)] for key, item in value.items()]}
    raise ValueError(f"A {type(value).__name__} has no JSON form.")


def _decoded(plain: object) -> Any:
    match plain:
        case {"model": name, "values": dict(values)}:
            for model in _models():
                if _full_name(model) == name:
                    return model.parse(values)
            raise ValueError(f"{name!r} is not a model.")
        case {"tuple": list(items)}:
            return tuple(map(_decoded, items))
        case {"list": list(items)}:
            return list(map(_decoded, items))
        case {"dict": list(pairs)}:
            return {_decoded(key): _decoded(item) for key, item in pairs}
    return plain

"""The JSON form in which a task is sent to a worker.

It can name only a registered stage, and can build only the types with which that stage's arguments are annotated.
"""

import inspect
import json
from collections.abc import Callable
from typing import Any, get_type_hints

from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from ..cache.calls import Call
from ..inputs.scenario import Scenario
from .task import Task

worker_stages: dict[str, Callable[..., Any]] = {}


def name_of(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__qualname__}"


def to_json(task: Task) -> str:
    """Raises `ValueError` if an argument has no JSON form, or would not come back from it unchanged."""
    call = task.call
    _, *names = inspect.signature(call.function).parameters
    arguments = dict(zip(names, call.args, strict=False)) | call.kwargs
    plain = name_of(call.function), call.key, task.label, task.pool, call.fields, arguments
    text = json.dumps(to_jsonable_python(plain))
    if from_json(text).call != Call(call.function, call.key, call.fields, (), arguments):
        raise ValueError("Its arguments do not come back from JSON unchanged.")
    return text


def from_json(text: str) -> Task:
    name, key, label, pool, fields, arguments = json.loads(text)
    if name not in worker_stages:
        raise ValueError(f"{name!r} is not a stage that workers run.")
    types = get_type_hints(worker_stages[name])
    fields = {each: Scenario.specs()[each].parse(raw) for each, raw in fields.items()}
    arguments = {each: TypeAdapter(types[each]).validate_python(raw) for each, raw in arguments.items()}
    return Task(Call(worker_stages[name], key, fields, (), arguments), label, pool)

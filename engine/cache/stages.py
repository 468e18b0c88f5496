"""The `stage` decorator: a function of a scenario, cached on just the fields that it reads."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast

from ..inputs.facts import SomeFields
from ..inputs.scenario import Scenario
from .calls import Call
from .keys import key_of
from .tiers import tiers

P = ParamSpec("P")
R = TypeVar("R")


class Runner(Protocol):
    """Decides where and when a costly stage is computed. `engine.jobs.Slow` is one."""

    @property
    def may_be_quick(self) -> bool: ...

    @property
    def is_search(self) -> bool: ...

    def register(self, function: Callable[..., Any]) -> None: ...

    def result_of(self, call: Call) -> Any: ...


def stage(
    reads: Iterable[str] | Callable[..., Iterable[str]], slow: Runner | None = None
) -> Callable[[Callable[Concatenate[Scenario, P], R]], Callable[Concatenate[Scenario, P], R]]:
    """Caches `function(scenario, *plain_values)`. `reads` names its fields, or gives them from the values.

    The function sees only those fields, so reading one that the key lacks fails at once.
    A `slow` one returns a flat dataclass, which the shared cache can hold.
    """

    def decorate(function: Callable[Concatenate[Scenario, P], R]) -> Callable[Concatenate[Scenario, P], R]:
        if slow:
            slow.register(function)

        @wraps(function)
        def cached(scenario: Scenario, /, *args: P.args, **kwargs: P.kwargs) -> R:
            names = reads(*args, **kwargs) if callable(reads) else reads
            values = {name: getattr(scenario, name) for name in names}
            key = key_of(function.__name__, (values, args, kwargs))
            if slow:
                call = Call(function, key, values, args, kwargs, slow.may_be_quick, slow.is_search)
                return cast(R, slow.result_of(call))

            def compute() -> R:
                return function(cast(Scenario, SomeFields(**values)), *args, **kwargs)

            return cast(R, tiers.memory.get_or_compute(key, compute))

        return cached

    return decorate

"""The `stage` decorator: a function of a scenario, cached on just the fields that it reads."""

import logging
import time
from collections.abc import Callable, Iterable
from functools import cache, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast, get_type_hints

from threadpoolctl import ThreadpoolController

from ..inputs.facts import SomeFields
from ..inputs.scenario import Scenario
from . import codec
from .calls import Call, SlowStage, register
from .keys import key_of
from .patience import patience
from .slow import Slow
from .tiers import tiers

P = ParamSpec("P")
R = TypeVar("R")

_log = logging.getLogger("beamcap.engine")
_RESULT_LIFETIME_S = 30 * 24 * 3600
WORTH_SHARING_S = 0.05  # of processor time; a slider's own stages take less
_thread_pools = cache(ThreadpoolController)  # found on first use, once the libraries are loaded


def stage(
    reads: Iterable[str] | Callable[..., Iterable[str]], slow: Slow | None = None
) -> Callable[[Callable[Concatenate[Scenario, P], R]], Callable[Concatenate[Scenario, P], R]]:
    """Caches `function(scenario, *plain_values)`. `reads` names its fields, or gives them from the values.

    The function sees only those fields, so reading one that the key lacks fails at once.
    A `slow` one returns a flat dataclass, which the shared cache can hold.
    """

    def decorate(function: Callable[Concatenate[Scenario, P], R]) -> Callable[Concatenate[Scenario, P], R]:
        slow_stage = register(SlowStage(function, get_type_hints(function)["return"], slow)) if slow else None

        @wraps(function)
        def cached(scenario: Scenario, /, *args: P.args, **kwargs: P.kwargs) -> R:
            names = reads(*args, **kwargs) if callable(reads) else reads
            values = {name: getattr(scenario, name) for name in names}
            key = key_of(function.__name__, (values, args, kwargs))
            if (result := tiers.memory.get(key)) is None:
                if slow_stage:
                    return cast(R, _ask(Call(slow_stage, key, values, args, kwargs)))
                seen = cast(Scenario, SomeFields(**values))
                result = tiers.memory.get_or_compute(key, lambda: function(seen, *args, **kwargs))
            return cast(R, result)

        return cached

    return decorate


def fetch(call: Call) -> Any:
    """Returns the call's result from the shared cache, or None."""
    data = tiers.shared.get(call.key)
    return None if data is None else codec.decode(call.key, data, call.stage.result_type)


def fetch_or_compute(call: Call) -> Any:
    """Returns the call's result from the shared cache, or else computes it on this thread and shares it."""
    if (result := fetch(call)) is None:
        may_be_quick, started_s = call.stage.slow.may_be_quick, time.thread_time()
        # On these small matrices, threaded BLAS gains nothing, and on a busy machine it is many times slower.
        with _thread_pools().limit(limits=1):
            result = call.compute()
        cost_s = time.thread_time() - started_s
        _log.log(logging.DEBUG if may_be_quick else logging.INFO, "Computed %s in %.2f s", call.key, cost_s)
        if cost_s >= WORTH_SHARING_S or not may_be_quick:
            tiers.shared.set(call.key, codec.encode(call.key, result), _RESULT_LIFETIME_S)
    return result


def _ask(call: Call) -> Any:
    """Returns the result of a slow stage. In a request it may instead raise `Pending`, and leave a job running."""
    memory, slow, asker = tiers.memory, call.stage.slow, patience.get()

    def work() -> Any:
        return memory.get_or_compute(call.key, lambda: fetch_or_compute(call))

    if asker is None or (asker.is_job and slow.may_be_quick):
        return work()
    if (result := fetch(call)) is None:  # what is shared needs no slot
        with asker.noting_pending():
            may_send = slow.suits_workers and not tiers.scheduler.has_started(call.key)
            if may_send and tiers.workers and (pending := tiers.workers.send(call, asker)):
                raise pending
            result = tiers.scheduler.ask(call.key, slow, work, asker, call.is_long)
    memory.set(call.key, result)
    return result

"""The `stage` decorator: a function of a scenario, cached on just the fields that it reads."""

import hashlib
import logging
import time
from collections.abc import Callable, Iterable
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar, cast, get_type_hints

import numpy as np
from threadpoolctl import ThreadpoolController

from ..inputs.facts import SomeFields
from ..inputs.scenario import Scenario
from . import codec
from .jobs import Slow
from .patience import patience
from .tiers import tiers

P = ParamSpec("P")
R = TypeVar("R")

_log = logging.getLogger("beamcap.engine")
_RESULT_LIFETIME_S = 30 * 24 * 3600
WORTH_SHARING_S = 0.05  # of processor time; a slider's own stages take less
_thread_pools = cache(ThreadpoolController)  # found on first use, once the libraries are loaded


def _engine_fingerprint() -> str:
    """Changes with any edit to the engine, and with NumPy, whose random streams may change."""
    digest = hashlib.sha256(np.__version__.encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


ENGINE_FINGERPRINT = _engine_fingerprint()


def key_of(name: str, identity: object) -> str:
    """`identity` is made of plain values, whose `repr` tells them apart."""
    return f"{name}-{hashlib.sha256(repr((ENGINE_FINGERPRINT, identity)).encode()).hexdigest()[:32]}"


def stage(
    reads: Iterable[str] | Callable[..., Iterable[str]], slow: Slow | None = None
) -> Callable[[Callable[Concatenate[Scenario, P], R]], Callable[Concatenate[Scenario, P], R]]:
    """Cache `function(scenario, *plain_values)`. `reads` names its fields, or gives them from the values.

    The function sees only those fields, so reading one that the key lacks fails at once.
    A `slow` one returns a flat dataclass, which the shared cache can hold.
    """

    def decorate(function: Callable[Concatenate[Scenario, P], R]) -> Callable[Concatenate[Scenario, P], R]:
        result_type = get_type_hints(function)["return"]

        @wraps(function)
        def cached(scenario: Scenario, /, *args: P.args, **kwargs: P.kwargs) -> R:
            names = reads(*args, **kwargs) if callable(reads) else reads
            values = {name: getattr(scenario, name) for name in names}
            key = key_of(function.__name__, (values, args, kwargs))
            if (result := tiers.memory.get(key)) is None:
                compute = partial(function, cast(Scenario, SomeFields(**values)), *args, **kwargs)
                if slow:
                    return cast(R, _slowly(key, compute, result_type, slow))
                result = tiers.memory.get_or_compute(key, compute)
            return cast(R, result)

        return cached

    return decorate


def _slowly(key: str, compute: Callable[[], Any], result_type: type, slow: Slow) -> Any:
    memory, shared = tiers.memory, tiers.shared

    def fetch() -> Any:
        data = shared.get(key)
        return None if data is None else codec.decode(key, data, result_type)

    def fetch_or_compute() -> Any:
        if (result := fetch()) is None:  # another worker may have finished since the first look
            started_s = time.thread_time()
            # On these small matrices, threaded BLAS gains nothing, and on a busy machine it is many times slower.
            with _thread_pools().limit(limits=1):
                result = compute()
            cost_s = time.thread_time() - started_s
            _log.log(logging.DEBUG if slow.may_be_quick else logging.INFO, "Computed %s in %.2f s", key, cost_s)
            if cost_s >= WORTH_SHARING_S or not slow.may_be_quick:
                shared.set(key, codec.encode(key, result), _RESULT_LIFETIME_S)
        return result

    work, asker = partial(memory.get_or_compute, key, fetch_or_compute), patience.get()
    if asker is None or (asker.is_job and slow.may_be_quick):
        return work()
    result = fetch() or tiers.jobs.ask(key, slow, work, asker)  # what is shared needs no slot
    memory.set(key, result)
    return result

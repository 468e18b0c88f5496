"""The `stage` decorator: a function of a scenario, cached on just the fields that it reads."""

import hashlib
import logging
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar, cast, get_type_hints

import numpy as np
from flask_caching.backends.base import BaseCache
from threadpoolctl import ThreadpoolController

from ..inputs.facts import SomeFields
from ..inputs.scenario import Scenario
from . import codec
from .jobs import Jobs, patience
from .memory import MemoryCache
from .shared import Shared

P = ParamSpec("P")
R = TypeVar("R")

_log = logging.getLogger("beamcap.engine")
_RESULT_LIFETIME_S = 30 * 24 * 3600
_thread_pools = cache(ThreadpoolController)  # found on first use, once the libraries are loaded


def _engine_fingerprint() -> str:
    """Changes with any edit to the engine, and with NumPy, whose random streams may change."""
    digest = hashlib.sha256(np.__version__.encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


ENGINE_FINGERPRINT = _engine_fingerprint()


class _Tiers:
    def __init__(self) -> None:
        self.configure()

    def configure(self, shared: BaseCache | None = None, memory_bytes: int = 64_000_000, most_jobs: int = 2) -> None:
        """Start afresh. Results of slow stages also go to `shared`, for other processes."""
        self.memory = MemoryCache(memory_bytes)
        self.shared = Shared(shared)
        self.jobs = Jobs(self.shared, most_jobs)


_tiers = _Tiers()
configure = _tiers.configure


@dataclass(frozen=True)
class Slow:
    """Marks a stage as worth sharing and running in the background. It returns a flat dataclass."""

    label: str
    pool: str = "synthesis"  # each pool has its own slots, so syntheses cannot starve quicker work
    when: Callable[..., bool] = lambda *_: True


def stage(
    reads: Iterable[str] | Callable[..., Iterable[str]], slow: Slow | None = None
) -> Callable[[Callable[Concatenate[Scenario, P], R]], Callable[Concatenate[Scenario, P], R]]:
    """Cache `function(scenario, *plain_values)`. `reads` names its fields, or gives them from the values.

    The function sees only those fields, so reading one that the key lacks fails at once.
    """

    def decorate(function: Callable[Concatenate[Scenario, P], R]) -> Callable[Concatenate[Scenario, P], R]:
        result_type = get_type_hints(function)["return"]

        @wraps(function)
        def cached(scenario: Scenario, /, *args: P.args, **kwargs: P.kwargs) -> R:
            names = reads(*args, **kwargs) if callable(reads) else reads
            values = {name: getattr(scenario, name) for name in names}
            identity = repr((ENGINE_FINGERPRINT, values, args, kwargs))
            key = f"{function.__name__}-{hashlib.sha256(identity.encode()).hexdigest()[:32]}"
            result = _tiers.memory.get(key)
            if result is None:
                visible = cast(Scenario, SomeFields(**values))

                def compute() -> R:
                    return function(visible, *args, **kwargs)

                if slow and slow.when(visible, *args, **kwargs):
                    result = _slowly(key, compute, result_type, slow)
                else:
                    result = compute()
                _tiers.memory.set(key, result)
            return cast(R, result)

        return cached

    return decorate


def _slowly(key: str, compute: Callable[[], Any], result_type: type, slow: Slow) -> Any:
    memory, shared = _tiers.memory, _tiers.shared

    def fetch() -> Any:
        data = shared.get(key)
        return None if data is None else codec.decode(key, data, result_type)

    def work() -> Any:
        # Another worker may have finished between the first look and the claim.
        if (result := fetch()) is None:
            started_s = time.perf_counter()
            # On these small matrices, threaded BLAS gains nothing, and on a busy machine it is many times slower.
            with _thread_pools().limit(limits=1):
                result = compute()
            level = logging.INFO if slow.pool == "synthesis" else logging.DEBUG
            _log.log(level, "Computed %s in %.2f s", key, time.perf_counter() - started_s)
            shared.set(key, codec.encode(key, result), _RESULT_LIFETIME_S)
        memory.set(key, result)
        return result

    if (asker := patience.get()) is None:
        return work()
    return fetch() or _tiers.jobs.ask(key, slow.label, slow.pool, work, asker)

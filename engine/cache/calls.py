"""One call of a costly stage, whose result processes leave for one another in the shared cache."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, get_type_hints

from threadpoolctl import ThreadpoolController

from ..inputs.facts import SomeFields
from . import codec
from .memory import MemoryCache
from .tiers import tiers

_log = logging.getLogger("beamcap.engine")
_WORTH_SHARING_S = 0.05  # of processor time; a slider's own stages take less
_thread_pools = cache(ThreadpoolController)  # found on first use, once the libraries are loaded


@dataclass(frozen=True)
class Call:
    function: Callable[..., Any]  # it returns a flat dataclass, and is annotated so
    key: str
    fields: dict[str, Any]  # those of the scenario that the function reads
    args: tuple[Any, ...]
    kwargs: dict[str, Any]
    may_be_quick: bool = False  # if it proves so, its result is not worth sharing
    is_search: bool = False

    lifetime_s: ClassVar[int] = 30 * 24 * 3600

    @property
    def memory(self) -> MemoryCache:
        """Where this process keeps the result."""
        return tiers.answers if self.is_search else tiers.memory

    def passed_to(self, function: Callable[..., Any]) -> Any:
        """Returns what `function` gives for this call's arguments."""
        return function(SomeFields(**self.fields), *self.args, **self.kwargs)

    def compute(self) -> Any:
        started_s = time.thread_time()
        # On these small matrices, threaded BLAS gains nothing, and on a busy machine it is many times slower.
        with _thread_pools().limit(limits=1):
            result = self.passed_to(self.function)
        level = logging.DEBUG if self.may_be_quick else logging.INFO
        _log.log(level, "Computed %s in %.2f s", self.key, time.thread_time() - started_s)
        return result

    def decode(self, data: bytes) -> Any:
        """Returns the result, or None if `data` is not an intact result of this call."""
        return codec.decode(self.key, data, get_type_hints(self.function)["return"])

    def fetch(self) -> Any:
        """Returns the result from the shared cache, or None."""
        data = tiers.shared.get(self.key)
        return None if data is None else self.decode(data)

    def share(self, result: Any) -> None:
        if tiers.shared.is_working:
            tiers.shared.set(self.key, codec.encode(self.key, result), self.lifetime_s)

    def fetch_or_compute(self) -> Any:
        if (result := self.fetch()) is None:
            started_s, result = time.thread_time(), self.compute()
            if not self.may_be_quick or time.thread_time() - started_s >= _WORTH_SHARING_S:
                self.share(result)
        return result

    def find(self) -> Any:
        """Returns the result if it is in memory or in the shared cache, or else None."""
        if (result := self.memory.get(self.key)) is None and (result := self.fetch()) is not None:
            self.memory.set(self.key, result)
        return result

    def result(self) -> Any:
        """Returns the result, and computes it on this thread if no cache has it."""
        return self.memory.get_or_compute(self.key, self.fetch_or_compute)

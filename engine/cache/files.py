"""Files that may take long to make. They are large and wanted once, so they stay out of the memory cache."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import codec
from .keys import key_of
from .patience import patience
from .slow import FILE_POOL, Slow
from .stages import WORTH_SHARING_S
from .tiers import tiers

_LIFETIME_S = 30  # for its asker to fetch it through any process


@dataclass(frozen=True)
class _File:
    content: NDArray[np.uint8]


def slow_file(label: str, identity: object, make: Callable[[], bytes]) -> bytes:
    """Returns what `make` does. Under `in_background` it is a job, shared by all who ask with one `identity`."""
    if (asker := patience.get()) is None:
        return make()
    key, shared = key_of("file", identity), tiers.shared

    def fetch() -> bytes | None:
        found = (data := shared.get(key)) and codec.decode(key, data, _File)
        return bytes(found.content) if found else None

    def work() -> bytes:
        if (content := fetch()) is None:
            started_s, content = time.thread_time(), make()
            if time.thread_time() - started_s >= WORTH_SHARING_S:
                shared.set(key, codec.encode(key, _File(np.frombuffer(content, np.uint8))), _LIFETIME_S)
        return content

    with asker.noting_pending():
        return fetch() or bytes(tiers.scheduler.ask(key, Slow(label, pool=FILE_POOL), work, asker))

"""Where this process keeps its results, and where it sends slow work."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from flask_caching.backends.base import BaseCache

from .backends import RedisBytesCache
from .board import Board
from .memory import MemoryCache
from .scheduler import Scheduler
from .shared import Shared

if TYPE_CHECKING:
    from .worker_queues import WorkerQueues


class _Tiers:
    def __init__(self) -> None:
        self.configure()

    def configure(self, shared: BaseCache | None = None, memory_bytes: int = 64_000_000, most_jobs: int = 2) -> None:
        """Starts afresh, with `most_jobs` slots for each queue.

        Costly results of slow stages also go to `shared`, for other processes. If that is Redis, searches and orbits
        go to any workers that listen there.
        """
        self.memory = MemoryCache(memory_bytes)
        self.shared = Shared(shared)
        self.board = Board(self.shared)
        self.scheduler = Scheduler(self.board, most_jobs)
        self.workers: WorkerQueues | None = None
        if isinstance(shared, RedisBytesCache):
            from . import worker_queues  # RQ takes a tenth of a second to load, which most runs need not pay

            self.workers = worker_queues.WorkerQueues(shared.client, self.shared, self.board)


tiers = _Tiers()
configure = tiers.configure


def withdraw(keys: Iterable[str]) -> None:
    """Says that a page no longer waits for these jobs, which then stop unless somebody else does."""
    for key in keys:
        if re.fullmatch(r"\w{1,100}-[0-9a-f]{32}", key, re.ASCII):  # it comes from a browser, and names a file
            tiers.board.withdraw(key)

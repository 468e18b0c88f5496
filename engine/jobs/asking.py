"""The interface to all jobs: `ask` submits a task and gives its result when there is one, and `cancel` calls it off."""

import re
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from ..cache.backends import RedisBytesCache
from ..cache.tiers import tiers
from .board import Board
from .patience import Patience
from .pending import Pending, gather
from .task import WORKER_POOLS, Task
from .threads import Threads

if TYPE_CHECKING:
    from .workers import Workers


class _Runners:
    def __init__(self) -> None:
        self.configure()

    def configure(self, slots: int = 2) -> None:
        """Starts afresh on the present shared cache, with `slots` jobs at once from each of this process's queues."""
        self.board = Board(tiers.shared)
        self.threads = Threads(self.board, slots)
        self.workers: Workers | None = None
        if isinstance(tiers.shared.backend, RedisBytesCache):
            from . import workers  # RQ takes a tenth of a second to load, which most runs need not pay

            self.workers = workers.Workers(tiers.shared.backend.client, tiers.shared, self.board)


runners = _Runners()
configure = runners.configure


def ask(task: Task, asker: Patience) -> Any:
    """Returns the task's result, which is computed once however many ask. Raises `Pending` until then."""
    if task.key in asker.inputs:
        return asker.inputs[task.key]
    try:
        if not runners.threads.has_started(task.key) and (result := _from_elsewhere(task, asker)) is not None:
            return result
        return _from_threads(task, asker)
    except Pending as pending:
        asker.unfinished.append(pending)
        asker.awaited[task.key] = task
        raise


def _from_elsewhere(task: Task, asker: Patience) -> Any:
    """Returns the result from the cache or a worker, or None if this process has to do the work."""
    result = task.call.find()
    if result is None and runners.workers and task.pool in WORKER_POOLS:
        result = runners.workers.ask(task, asker)
    if result is None and (status := runners.board.status(task)):
        runners.board.want(task.key, asker)
        raise status
    return result


def _from_threads(task: Task, asker: Patience) -> Any:
    """Returns the result of this process's job.

    A job that needs other jobs' results ends, so that it holds no slot or lock while they run. Its askers then ask for
    those, and submit it again with them in hand: by the time that its turn comes, a cache may have dropped them.
    """
    threads = runners.threads
    job = threads.ask(task, asker, {})
    while needed := job.needed:
        results = gather(partial(ask, each, asker) for each in needed.values())
        inputs = job.inputs | dict(zip(needed, results, strict=True))
        threads.forget(job)
        job = threads.ask(task, asker, inputs)
    return job.result()


def cancel(keys: Iterable[str]) -> None:
    """Says that a page no longer waits for these jobs, which then stop unless somebody else does."""
    for key in keys:
        if re.fullmatch(r"\w{1,100}-[0-9a-f]{32}", key, re.ASCII):  # it comes from a browser, and names a file
            runners.board.withdraw(key)


def stop_all() -> None:
    """Gives up this process's jobs. Call it before exiting, since Python waits for an executor's threads."""
    runners.threads.stop_all()

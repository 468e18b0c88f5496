"""One run of a task on a thread of its own: its progress, its lease, and how it is stopped."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from typing import Any

from . import progress
from .board import Board
from .patience import Patience, asking_with
from .pending import Pending
from .task import Task

_log = logging.getLogger("beamcap.engine")
FREE_START_S = 0.15  # the processor time that a job may use before it needs a slot
_HEARTBEAT_S = 0.25
_GRACE_S = 3  # how long a job outlives the last want, in which time another page's poll can renew it


class _Stopped(Exception):
    """Raised by `progress.report`, to end work that is no longer wanted."""


@dataclass(eq=False)
class Job:
    task: Task
    work: Callable[[], Any]
    asker: Patience | None = None  # with which it asks for other slow stages. With none, it computes them itself.
    after_report: Callable[[float], None] | None = None  # is given the processor seconds since the report before

    outcome: Future[Any] = field(default_factory=Future)  # its result is None if the job was stopped or skipped
    free_start_over: threading.Event = field(default_factory=threading.Event)  # it has ended, or has proved slow
    fraction: float = 0.0
    best_so_far: str | None = None
    cost_s: float = 0.0  # its processor time, at its last report
    started_at: float | None = None
    must_stop: bool = False
    is_given_up: bool = False  # its process is about to exit, and will not wait for it to stop
    _thread_time_at_start_s: float = 0.0

    @property
    def elapsed_s(self) -> float:
        return 0.0 if self.started_at is None else time.monotonic() - self.started_at

    @property
    def needed(self) -> dict[str, Task]:
        """The tasks for lack of whose results the job has ended, if it has."""
        return self.asker.awaited if self.asker and isinstance(self.outcome.exception(), Pending) else {}

    @property
    def inputs(self) -> dict[str, Any]:
        return self.asker.inputs if self.asker else {}

    def status(self) -> Pending:
        task = self.task
        return Pending(task.label, self.fraction, self.elapsed_s, self.best_so_far, task.pool, task.key)

    def result(self) -> Any:
        """Returns the result or raises the error. A job that was stopped is `Pending`: the next ask submits another."""
        if (result := self.outcome.result()) is None:
            raise Pending(self.task.label, 0, pool=self.task.pool, key=self.task.key)
        return result

    def start(self) -> None:
        self.started_at = time.monotonic()
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        self._thread_time_at_start_s = time.thread_time()
        try:
            with asking_with(self.asker), progress.listening(self._on_report), progress.taking_offers(self._on_offer):
                self.outcome.set_result(self.work())
        except _Stopped:
            self.outcome.set_result(None)
        except Exception as error:
            self.outcome.set_exception(error)
        finally:
            self.cost_s = time.thread_time() - self._thread_time_at_start_s
            self.free_start_over.set()

    def _on_report(self, fraction: float) -> None:
        before_s, self.cost_s = self.cost_s, time.thread_time() - self._thread_time_at_start_s
        self.fraction = float(fraction)
        if self.cost_s > FREE_START_S:
            self.free_start_over.set()
        if self.must_stop:
            raise _Stopped
        if self.after_report:
            self.after_report(self.cost_s - before_s)

    def _on_offer(self, text: str) -> None:
        self.best_so_far = text

    def take_turn(self, board: Board) -> None:
        """Runs the job to its end under a lease, unless nobody wants it or another process has it."""
        key = self.task.key
        if self.is_given_up or not board.is_wanted(key) or not board.claim(self.task, self.status()):
            self.must_stop = True
            if self.started_at is None:
                self.outcome.set_result(None)
            return
        if self.started_at is None:
            self.start()
        wanted_at = time.monotonic()
        try:
            while not wait([self.outcome], _HEARTBEAT_S).done and not self.is_given_up:
                board.renew(key, self.status())
                now = time.monotonic()
                if board.is_wanted(key):
                    wanted_at = now
                self.must_stop = now - wanted_at > _GRACE_S
            if self.must_stop:
                _log.info("Stopped %s: nobody is waiting for it", key)
        finally:
            self.must_stop = True
            board.release(key)

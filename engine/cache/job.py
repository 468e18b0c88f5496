"""One computation in the background: its progress, its lease, and how it is stopped."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from . import progress
from .board import Board
from .patience import Patience, Pending, asking_with
from .slow import FILE_POOL, Slow

_log = logging.getLogger("beamcap.engine")
FREE_START_S = 0.15  # the processor time that a job may use before it needs a slot
HEARTBEAT_S = 0.25
_GRACE_S = 3  # how long a job outlives the last want, in which time another page's poll can renew it


class _Stopped(Exception):
    """Raised by `progress.report`, to end work that is no longer wanted."""


@dataclass(eq=False)
class Job:
    key: str
    slow: Slow
    work: Callable[[], Any]
    after_report: Callable[[float], None] | None = None  # is given the processor seconds since the report before

    fraction: float = 0.0
    best_so_far: str | None = None
    cost_s: float = 0.0  # its processor time, at its last report
    started_at: float | None = None
    must_stop: bool = False
    result: Any = None
    error: Exception | None = None
    free_start_over: threading.Event = field(default_factory=threading.Event)  # it has ended, or has proved slow
    ended: threading.Event = field(default_factory=threading.Event)
    _unwanted_since: float | None = None
    _thread_time_at_start_s: float = 0.0

    @property
    def elapsed_s(self) -> float:
        return 0.0 if self.started_at is None else time.monotonic() - self.started_at

    def status(self) -> Pending:
        return Pending(self.slow.label, self.fraction, self.elapsed_s, self.best_so_far, self.slow.pool, self.key)

    def run(self, asker: Patience | None) -> None:
        """Does the work on this thread, and leaves its `result` or its `error`. It asks for stages as `asker`."""
        self.started_at, self._thread_time_at_start_s = self.started_at or time.monotonic(), time.thread_time()
        try:
            with asking_with(asker), progress.listening(self._on_report), progress.taking_offers(self._on_offer):
                self.result = self.work()
        except _Stopped:
            self.error = Pending(self.slow.label, 0, pool=self.slow.pool, key=self.key)
        except Exception as error:
            self.error = error
        finally:
            self.cost_s = time.thread_time() - self._thread_time_at_start_s
            self.ended.set()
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

    def is_abandoned(self, is_wanted: bool) -> bool:
        """Takes note of whether anybody wants the job now, and says whether nobody has for the whole grace period."""
        if is_wanted:
            self._unwanted_since = None
            return False
        self._unwanted_since = self._unwanted_since or time.monotonic()
        if self.slow.pool == FILE_POOL:  # no page polls for a file, so no other poll will renew the want
            return True
        return time.monotonic() - self._unwanted_since > _GRACE_S

    def hold_lease(self, board: Board) -> None:
        """Publishes the progress until the work ends, and stops abandoned work. It needs a thread of its own."""
        while not self.ended.wait(HEARTBEAT_S):
            board.renew(self.key, self.status())
            self.must_stop = self.is_abandoned(board.is_wanted(self.key))
        if self.must_stop and self.error:
            _log.info("Stopped %s: nobody is waiting for it", self.key)
        board.release(self.key, is_answered=self.error is None)

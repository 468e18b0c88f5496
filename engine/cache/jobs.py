"""Slow stages as background jobs.

A caller never holds a job: it asks for a result and gets `Pending` until that exists. Whichever process
first claims the stage's lease computes it, so any worker can answer any request. A job that nobody asks
for any more stops; a lease that its process no longer renews lapses, and the next request takes over.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from . import progress
from .shared import Shared

_log = logging.getLogger("beamcap.engine")
_LEASE_S = 3
_WANTED_S = 3  # browsers slow a hidden tab's polling to once a second
_HEARTBEAT_S = 0.25
_KEEP_OUTCOME_S = 30

patience_s: ContextVar[float | None] = ContextVar("patience_s", default=None)


@contextmanager
def in_background(wait_s: float = 0.1) -> Iterator[None]:
    """Inside, a slow stage that is not done within `wait_s` raises `Pending` and goes on in a thread."""
    token = patience_s.set(wait_s)
    try:
        yield
    finally:
        patience_s.reset(token)


class Pending(Exception):
    """The result is on its way: ask again."""

    def __init__(self, label: str, fraction: float) -> None:
        super().__init__(label)
        self.label = label
        self.fraction = fraction


class _Abandoned(Exception):
    pass


@dataclass
class _Job:
    label: str
    pool: str
    fraction: float = 0.0
    asked_at: float = field(default_factory=time.monotonic)
    abandoned: bool = False
    done: threading.Event = field(default_factory=threading.Event)
    result: Any = None
    error: Exception | None = None

    def on_progress(self, fraction: float) -> None:
        self.fraction = fraction
        if self.abandoned:
            raise _Abandoned


class Jobs:
    def __init__(self, shared: Shared, most_per_pool: int) -> None:
        self._shared = shared
        self._most_per_pool = most_per_pool
        self._jobs: dict[str, _Job] = {}
        self._lock = threading.Lock()

    def ask(self, key: str, label: str, pool: str, work: Callable[[], Any], wait_s: float) -> Any:
        """The result of `work`, which runs once however many ask; `Pending` until then."""
        with self._lock:
            job = self._jobs.get(key) or self._start(key, _Job(label, pool), work)
            job.asked_at = time.monotonic()
        if not job.done.wait(wait_s):
            raise Pending(label, job.fraction)
        with self._lock:
            if self._jobs.get(key) is job:
                del self._jobs[key]
        if job.error:
            raise job.error
        return job.result

    def _start(self, key: str, job: _Job, work: Callable[[], Any]) -> _Job:
        stale = time.monotonic() - _KEEP_OUTCOME_S
        self._jobs = {k: j for k, j in self._jobs.items() if not j.done.is_set() or j.asked_at > stale}
        running = sum(other.pool == job.pool and not other.done.is_set() for other in self._jobs.values())
        if running >= self._most_per_pool or not self._shared.claim(f"{key}-lease", b"0", _LEASE_S):
            raise self._elsewhere(key, job.label, is_full=running >= self._most_per_pool)
        self._jobs[key] = job
        threading.Thread(target=self._run, args=(key, job, work), daemon=True).start()
        return job

    def _elsewhere(self, key: str, label: str, is_full: bool) -> Pending:
        lease = self._shared.get(f"{key}-lease")
        if lease is None and is_full:
            return Pending(f"Waiting for a free slot (this worker runs {self._most_per_pool} at a time)", 0)
        self._shared.set(f"{key}-wanted", b"1", _WANTED_S)
        return Pending(label, int(lease) / 1000 if lease and lease.isdigit() else 0)

    def _run(self, key: str, job: _Job, work: Callable[[], Any]) -> None:
        finished = threading.Event()
        heartbeat = threading.Thread(target=self._beat, args=(key, job, finished), daemon=True)
        heartbeat.start()
        try:
            # A slow stage under this one gets a job of its own, so no job ever waits for another.
            with in_background(wait_s=0), progress.listening(job.on_progress):
                job.result = work()
        except _Abandoned:
            _log.info("Stopped %s: nobody is waiting for it", key)
            job.error = Pending(job.label, 0)
        except Exception as error:
            job.error = error
        finished.set()
        heartbeat.join()
        self._shared.delete(f"{key}-lease")
        job.done.set()

    def _beat(self, key: str, job: _Job, finished: threading.Event) -> None:
        while not finished.wait(_HEARTBEAT_S):
            self._shared.set(f"{key}-lease", b"%d" % (1000 * job.fraction), _LEASE_S)
            if time.monotonic() - job.asked_at > _WANTED_S:
                job.abandoned = self._shared.get(f"{key}-wanted") is None

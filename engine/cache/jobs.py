"""Slow stages as background jobs.

A caller never holds a job: it asks for a result and gets `Pending` until that exists. Whichever process
first claims the stage's lease computes it, so any worker can answer any request. A job that nobody asks
for any more stops; a lease that its process no longer renews lapses, and the next request takes over.
"""

import logging
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from . import progress
from .shared import Shared

_log = logging.getLogger("beamcap.engine")
_LEASE_S = 3
_WANTED_S = 3
_HEARTBEAT_S = 0.25
_KEEP_OUTCOME_S = 30


class Patience(NamedTuple):
    wait_s: float
    wanted_s: int


patience: ContextVar[Patience | None] = ContextVar("patience", default=None)


@contextmanager
def in_background(wait_s: float = 0.1, wanted_s: int = _WANTED_S) -> Iterator[None]:
    """Inside, a slow stage that is not done within `wait_s` raises `Pending` and goes on in a thread.

    It stops unless somebody asks again within `wanted_s`.
    """
    token = patience.set(Patience(wait_s, wanted_s))
    try:
        yield
    finally:
        patience.reset(token)


class Pending(Exception):
    """The result is on its way: ask again."""

    def __init__(self, label: str, fraction: float, elapsed_s: float = 0) -> None:
        super().__init__(label)
        self.label = label
        self.fraction = fraction
        self.elapsed_s = elapsed_s

    @property
    def left_s(self) -> float | None:
        """At the pace so far; None while it is too early to tell."""
        return self.elapsed_s * (1 / self.fraction - 1) if self.fraction > 0.01 and self.elapsed_s > 0.3 else None


class _Abandoned(Exception):
    pass


@dataclass
class _Job:
    label: str
    pool: str
    fraction: float = 0.0
    started_at: float = field(default_factory=time.monotonic)
    wanted_until: float = 0.0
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

    def ask(self, key: str, label: str, pool: str, work: Callable[[], Any], asker: Patience) -> Any:
        """The result of `work`, which runs once however many ask; `Pending` until then."""
        with self._lock:
            job = self._jobs.get(key) or self._start(key, _Job(label, pool), work, asker.wanted_s)
            job.wanted_until = max(job.wanted_until, time.monotonic() + asker.wanted_s)
        if not job.done.wait(asker.wait_s):
            raise Pending(label, job.fraction, time.monotonic() - job.started_at)
        with self._lock:
            if self._jobs.get(key) is job:
                del self._jobs[key]
        if job.error:
            raise job.error
        return job.result

    def _start(self, key: str, job: _Job, work: Callable[[], Any], wanted_s: int) -> _Job:
        stale = time.monotonic() - _KEEP_OUTCOME_S
        self._jobs = {k: j for k, j in self._jobs.items() if not j.done.is_set() or j.wanted_until > stale}
        running = sum(other.pool == job.pool and not other.done.is_set() for other in self._jobs.values())
        if running >= self._most_per_pool or not self._shared.claim(f"{key}-lease", b"0 0", _LEASE_S):
            raise self._elsewhere(key, job.label, wanted_s, is_full=running >= self._most_per_pool)
        self._jobs[key] = job
        threading.Thread(target=self._run, args=(key, job, work), daemon=True).start()
        return job

    def _elsewhere(self, key: str, label: str, wanted_s: int, is_full: bool) -> Pending:
        lease = self._shared.get(f"{key}-lease")
        if lease is None and is_full:
            return Pending(f"Waiting for a free slot (this worker runs {self._most_per_pool} at a time)", 0)
        # Apart, so that a brief interest does not cut a long one short.
        self._shared.set(f"{key}-{'wanted' if wanted_s <= _WANTED_S else 'awaited'}", b"1", wanted_s)
        told = re.fullmatch(rb"(\d+) (\d+)", lease or b"")
        return Pending(label, int(told[1]) / 1000, int(told[2]) / 1000) if told else Pending(label, 0)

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
            elapsed_s = time.monotonic() - job.started_at
            self._shared.set(f"{key}-lease", b"%d %d" % (1000 * job.fraction, 1000 * elapsed_s), _LEASE_S)
            if time.monotonic() > job.wanted_until:
                job.abandoned = not any(self._shared.get(f"{key}-{how}") for how in ("wanted", "awaited"))

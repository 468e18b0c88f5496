"""Slow work as background jobs.

A caller never holds a job: it asks for a result and gets `Pending` until that exists.

Work of unknown cost starts on trial: at once, with no slot and no lease, while its asker waits. Most ends there.
The trial is measured in the job's own processor time, so that a crowd does not make cheap work look slow.

What outlasts its trial is slow, and needs both to go on. The slot bounds the work of this process. The lease lets
one process compute while any other reports the progress. A job that nobody asks for any more stops; a lease that
its process no longer renews lapses, and the next request takes over.
"""

import logging
import re
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from . import progress
from .patience import WANTED_S, Patience, Pending, asking_with
from .shared import Shared

_log = logging.getLogger("beamcap.engine")
_TRIAL_S = 0.15  # of processor time
_LONGEST_TRIAL_S = 1.0  # by the clock: the cost is known only when the work reports
_LEASE_S = 3
_HEARTBEAT_S = 0.25
_KEEP_OUTCOME_S = 30


@dataclass(frozen=True)
class Slow:
    """Marks work that can be too long for a request. It should call `progress.report`, or it cannot be stopped."""

    label: str
    pool: str = "synthesis"  # each pool has its own slots, so syntheses cannot starve quicker work

    @property
    def may_be_quick(self) -> bool:
        """A synthesis or a search never is, so it gets no trial."""
        return self.pool not in ("synthesis", "search")


class _Abandoned(Exception):
    pass


@dataclass
class _Job:
    key: str
    slow: Slow
    thread: threading.Thread | None = None
    heartbeat: threading.Thread | None = None  # while it has a slot and the lease
    fraction: float = 0.0
    best_so_far: str | None = None
    cost_s: float = 0.0  # its thread's processor time, at its last report
    started_at: float = field(default_factory=time.monotonic)
    wanted_until: float = 0.0
    abandoned: bool = False
    tried: threading.Event = field(default_factory=threading.Event)  # it is done, or has proved slow
    ended: threading.Event = field(default_factory=threading.Event)  # the work is over
    done: threading.Event = field(default_factory=threading.Event)  # and the lease is given back
    result: Any = None
    error: Exception | None = None

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self.started_at

    def on_progress(self, fraction: float) -> None:
        self.fraction, self.cost_s = fraction, time.thread_time()
        if self.cost_s > _TRIAL_S:
            self.tried.set()
        if self.abandoned:
            raise _Abandoned

    def on_offer(self, text: str) -> None:
        self.best_so_far = text

    def lease(self) -> bytes:
        """Its progress in thousandths, its age in milliseconds, and any offer: for `_told_by`, in another process."""
        offer = b"" if self.best_so_far is None else b" " + self.best_so_far.encode()
        return b"%d %d%s" % (1000 * self.fraction, 1000 * self.elapsed_s, offer)


def _told_by(lease: bytes | None, slow: Slow) -> Pending:
    if not (told := re.fullmatch(r"(\d+) (\d+)(?: (.*))?", (lease or b"").decode(errors="replace"), re.DOTALL)):
        return Pending(slow.label, 0, pool=slow.pool)
    return Pending(slow.label, int(told[1]) / 1000, int(told[2]) / 1000, told[3], slow.pool)


class Jobs:
    def __init__(self, shared: Shared, most_per_pool: int) -> None:
        self._shared = shared
        self._most_per_pool = most_per_pool
        self._jobs: dict[str, _Job] = {}
        self._proved_slow_at: dict[str, float] = {}  # by key: a second trial would be wasted
        self._lock = threading.Lock()

    def ask(self, key: str, slow: Slow, work: Callable[[], Any], asker: Patience) -> Any:
        """The result of `work`, which runs once however many ask; `Pending` until then."""
        with self._lock:
            is_starter = key not in self._jobs
            job = self._start(_Job(key, slow), work, asker) if is_starter else self._jobs[key]
            is_on_trial = job.heartbeat is None
        if is_on_trial and asker.trials_s > 0:
            job.tried.wait(max(_LONGEST_TRIAL_S - job.elapsed_s, 0))
            asker.trials_s -= job.cost_s if job.done.is_set() else max(job.cost_s, _TRIAL_S)
        with self._lock:
            job.wanted_until = max(job.wanted_until, time.monotonic() + asker.wait_s + asker.wanted_s)
            if is_on_trial and is_starter and not job.ended.is_set():
                self._keep_or_stop(job, asker)
        waiting_since = time.monotonic()
        is_done = job.done.wait(asker.wait_s)
        asker.wait_s = max(asker.wait_s - (time.monotonic() - waiting_since), 0)
        if not is_done:
            raise Pending(slow.label, job.fraction, job.elapsed_s, job.best_so_far, slow.pool)
        with self._lock:
            if self._jobs.get(key) is job:
                del self._jobs[key]
        if job.error:
            raise job.error
        return job.result

    def _start(self, job: _Job, work: Callable[[], Any], asker: Patience) -> _Job:
        job.wanted_until = time.monotonic() + asker.wanted_s
        stale = time.monotonic() - _KEEP_OUTCOME_S
        self._jobs = {key: old for key, old in self._jobs.items() if not old.done.is_set() or old.wanted_until > stale}
        self._proved_slow_at = {key: at for key, at in self._proved_slow_at.items() if at > stale}
        if not job.slow.may_be_quick or asker.trials_s <= 0 or job.key in self._proved_slow_at:
            self._admit(job, asker)
        self._jobs[job.key] = job
        job.thread = threading.Thread(target=self._run, args=(job, work), daemon=True)
        job.thread.start()
        return job

    def _keep_or_stop(self, job: _Job, asker: Patience) -> None:
        """For a job that has outlasted its trial."""
        try:
            self._admit(job, asker)
        except Pending:
            job.abandoned = True
            self._proved_slow_at[job.key] = time.monotonic()
            raise

    def _admit(self, job: _Job, asker: Patience) -> None:
        """Gives the job a slot and the lease, or raises `Pending` with the reason why not."""
        # A job that asks for another is about to end with `Pending`, so its own slot counts as free.
        running = sum(
            other.slow.pool == job.slow.pool and other.thread is not threading.current_thread()
            for other in self._jobs.values()
            if other.heartbeat and not other.ended.is_set()
        )
        is_full = running >= self._most_per_pool
        if is_full or not self._shared.claim(f"{job.key}-lease", job.lease(), _LEASE_S):
            raise self._elsewhere(job, asker.wanted_s, is_full)
        job.heartbeat = threading.Thread(target=self._beat, args=(job,), daemon=True)
        job.heartbeat.start()

    def _elsewhere(self, job: _Job, wanted_s: int, is_full: bool) -> Pending:
        lease = self._shared.get(f"{job.key}-lease")
        if lease is None and is_full:
            label = f"Waiting for a free slot (this worker runs {self._most_per_pool} at a time)"
            return Pending(label, 0, pool=job.slow.pool)
        # Apart, so that a brief interest does not cut a long one short.
        self._shared.set(f"{job.key}-{'wanted' if wanted_s <= WANTED_S else 'awaited'}", b"1", wanted_s)
        return _told_by(lease, job.slow)

    def _run(self, job: _Job, work: Callable[[], Any]) -> None:
        try:
            # A synthesis under this work gets a job of its own, and this one then ends with its `Pending`.
            asker = Patience(wait_s=0, wanted_s=WANTED_S, is_job=True)
            with asking_with(asker), progress.listening(job.on_progress), progress.taking_offers(job.on_offer):
                job.result = work()
        except _Abandoned:
            if job.heartbeat:
                _log.info("Stopped %s: nobody is waiting for it", job.key)
            job.error = Pending(job.slow.label, 0, pool=job.slow.pool)
        except Exception as error:
            job.error = error
        job.cost_s = time.thread_time()
        with self._lock:  # so that it is not admitted as it ends
            job.ended.set()
            if not job.heartbeat:
                job.done.set()
        job.tried.set()

    def _beat(self, job: _Job) -> None:
        while not job.ended.wait(_HEARTBEAT_S):
            self._shared.set(f"{job.key}-lease", job.lease(), _LEASE_S)
            if time.monotonic() > job.wanted_until:
                job.abandoned = not any(self._shared.get(f"{job.key}-{how}") for how in ("wanted", "awaited"))
        self._shared.delete(f"{job.key}-lease")
        job.done.set()

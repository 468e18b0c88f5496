"""Runs this process's slow work on threads, in order of arrival.

A caller never holds a job: it asks for a result and gets `Pending` until that exists.

Work that may be quick gets a *free start*: it begins at once, with no slot and no lease, while its asker waits. Most
ends there. The free start is measured in processor time, so that a crowd does not make cheap work look slow.

All other work joins a queue. Each pool has two, one for quick work and one for long work, each with its own slots.
The time of arrival comes from the board, so processes that share a cache agree on the order, and whichever first has
a free slot takes the lease and does the work.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from typing import Any

from .board import Board
from .job import FREE_START_S, HEARTBEAT_S, Job
from .patience import Patience, Pending
from .slow import Slow

_LONGEST_FREE_START_S = 1.0  # by the clock, since the processor time is known only when the work reports
_LONG_S = 5.0  # the processor time after which work counts as long, whatever was expected
_KEEP_OUTCOME_S = 30
# Threads share one interpreter. So beside quick work, long work rests for this many times the time that it works.
_REST_RATIO = 4
_LONGEST_REST_S = 1.0


class _State(Enum):
    FREE_START = auto()
    WAITING = auto()
    RUNNING = auto()  # with a slot and the lease
    DONE = auto()


@dataclass(eq=False)
class _Entry:
    """A job, and where it stands with the scheduler."""

    job: Job
    is_long: bool
    state: _State
    wanted_s: int
    arrived_at: float = 0.0
    is_skipped: bool = False  # it waits, but is unwanted or runs in another process, so it holds up nobody
    done_at: float = 0.0
    done: threading.Event = field(default_factory=threading.Event)

    @property
    def queue(self) -> tuple[str, bool]:
        return self.job.slow.pool, self.is_long

    @property
    def has_proved_long(self) -> bool:
        return self.is_long or self.job.cost_s > _LONG_S

    @property
    def prerequisite(self) -> str | None:
        """Returns the key of the other job whose `Pending` ended this one, if one did."""
        error = self.job.error
        if self.state is _State.DONE and isinstance(error, Pending) and error.key != self.job.key:
            return error.key
        return None


class Scheduler:
    def __init__(self, board: Board, slots_per_queue: int) -> None:
        self._board = board
        self._slots_per_queue = slots_per_queue
        self._entries: dict[str, _Entry] = {}
        self._running: tuple[_Entry, ...] = ()  # replaced whole, so that jobs can read it without the lock
        self._has_watcher = False
        self._lock = threading.Lock()

    def has_started(self, key: str) -> bool:
        """Says whether this process is doing the work, or holds its outcome."""
        entry = self._entries.get(key)
        return entry is not None and entry.state is not _State.WAITING

    def ask(self, key: str, slow: Slow, work: Callable[[], Any], asker: Patience, is_long: bool = False) -> Any:
        """Returns the result of `work`, which runs once however many ask. Raises `Pending` until then."""
        self._wait_for_prerequisite(key, asker)
        with self._lock:
            is_new = key not in self._entries
            entry = self._add(Job(key, slow, work), is_long, asker) if is_new else self._entries[key]
        job = entry.job
        if entry.state is _State.FREE_START and asker.free_starts_s > 0:
            job.free_start_over.wait(max(_LONGEST_FREE_START_S - job.elapsed_s, 0))
            asker.free_starts_s -= job.cost_s if job.ended.is_set() else max(job.cost_s, FREE_START_S)
        if not job.ended.is_set():
            arrived_at = self._board.want(key, asker)
            entry.wanted_s = max(entry.wanted_s, asker.wanted_s)
            if is_new:
                entry = self._enqueue(entry, arrived_at)
            waiting_since = time.monotonic()
            entry.done.wait(asker.wait_s)
            asker.wait_s = max(asker.wait_s - (time.monotonic() - waiting_since), 0)
            if not entry.job.ended.is_set():
                raise self._status(entry)
        return self._collect(entry)

    def _wait_for_prerequisite(self, key: str, asker: Patience) -> None:
        """Raises `Pending` if the job has ended for lack of another job's result, and that one is still under way.

        To queue the first job again meanwhile would leave the other unwanted, and it would be stopped.
        """
        entry = self._entries.get(key)
        if entry is None or (needed_key := entry.prerequisite) is None:
            return
        needed = self._entries.get(needed_key)
        status = self._status(needed) if needed and not needed.job.ended.is_set() else self._board.status(needed_key)
        if status:
            self._board.want(needed_key, asker)
            entry.done_at = time.monotonic()
            raise status
        self._forget(entry)

    def _add(self, job: Job, is_long: bool, asker: Patience) -> _Entry:
        stale = time.monotonic() - _KEEP_OUTCOME_S
        self._entries = {
            key: each for key, each in self._entries.items() if each.state is not _State.DONE or each.done_at > stale
        }
        entry = self._entries[job.key] = _Entry(job, is_long, _State.WAITING, asker.wanted_s, arrived_at=time.time())
        if job.slow.may_be_quick and asker.free_starts_s > 0:
            entry.state = _State.FREE_START
            self._start(entry)
        return entry

    def _enqueue(self, entry: _Entry, arrived_at: float) -> _Entry:
        """Queues a new job and returns its entry. If it had a free start and finds no slot, it begins again later."""
        with self._lock:
            if entry.state in (_State.RUNNING, _State.DONE):
                return entry
            job, entry.state, entry.arrived_at = entry.job, _State.WAITING, arrived_at
            self._fill_slots()
            if entry.state is _State.WAITING and job.started_at is not None:
                job.must_stop = True
                again = Job(job.key, job.slow, job.work)
                entry = self._entries[job.key] = _Entry(again, entry.is_long, entry.state, entry.wanted_s, arrived_at)
            if entry.state is _State.WAITING and not self._has_watcher:
                self._has_watcher = True
                threading.Thread(target=self._watch_queues, daemon=True).start()
            return entry

    def _collect(self, entry: _Entry) -> Any:
        """Returns the result of a job that has ended, or raises its error."""
        entry.done.wait()  # for the lease to be given back, so that the same work can be asked for again at once
        job = entry.job
        if entry.prerequisite is None:
            self._forget(entry)
        if job.error:
            raise job.error
        return job.result

    def _forget(self, entry: _Entry) -> None:
        with self._lock:
            if self._entries.get(entry.job.key) is entry:
                del self._entries[entry.job.key]

    def _waiting(self) -> list[_Entry]:
        waiting = (each for each in self._entries.values() if each.state is _State.WAITING)
        return sorted(waiting, key=lambda each: each.arrived_at)

    def _status(self, entry: _Entry) -> Pending:
        job = entry.job
        if entry.state is not _State.WAITING:
            return job.status()
        if elsewhere := self._board.status(job.key):
            return elsewhere
        with self._lock:
            rivals = [each for each in self._waiting() if each.queue == entry.queue and not each.is_skipped]
        ahead = sum(each.arrived_at < entry.arrived_at for each in rivals)
        return Pending.in_queue(ahead + 1, job.slow.pool, job.key)

    def _has_free_slot(self, queue: tuple[str, bool]) -> bool:
        return sum(each.queue == queue for each in self._running) < self._slots_per_queue

    def _fill_slots(self) -> None:
        """Starts the earliest wanted jobs for which there are slots. The caller holds the lock."""
        for entry in self._running:  # one that has proved long leaves its quick slot, if a long one is to spare
            long_queue = entry.job.slow.pool, True
            if entry.has_proved_long and self._has_free_slot(long_queue) and not self._is_awaited(long_queue):
                entry.is_long = True
        for entry in self._waiting():
            job = entry.job
            is_due = self._has_free_slot(entry.queue) and self._board.is_wanted(job.key)
            if is_due and self._board.claim(job.key, job.status()):
                entry.state, self._running = _State.RUNNING, (*self._running, entry)
                if job.started_at is None:
                    self._start(entry)
                threading.Thread(target=self._hold_slot, args=(entry,), daemon=True).start()

    def _is_awaited(self, queue: tuple[str, bool]) -> bool:
        return any(each.queue == queue and not each.is_skipped for each in self._waiting())

    def _start(self, entry: _Entry) -> None:
        entry.job.started_at, entry.job.after_report = time.monotonic(), partial(self._give_way, entry)
        threading.Thread(target=self._run, args=(entry,), daemon=True).start()

    def _run(self, entry: _Entry) -> None:
        # A synthesis under this work gets a job of its own, and this one then ends with its `Pending`.
        entry.job.run(Patience(wait_s=0, wanted_s=entry.wanted_s, is_job=True))
        with self._lock:
            if entry.state is not _State.RUNNING:
                self._mark_done(entry)

    def _hold_slot(self, entry: _Entry) -> None:
        entry.job.hold_lease(self._board)
        with self._lock:
            self._running = tuple(each for each in self._running if each is not entry)
            self._mark_done(entry)
            self._fill_slots()

    def _mark_done(self, entry: _Entry) -> None:
        entry.state, entry.done_at = _State.DONE, time.monotonic()
        entry.done.set()

    def _give_way(self, entry: _Entry, worked_s: float) -> None:
        if entry.has_proved_long and not all(each.has_proved_long for each in self._running):
            time.sleep(min(_REST_RATIO * worked_s, _LONGEST_REST_S))

    def _watch_queues(self) -> None:
        """While jobs wait, drops those that are abandoned, and takes over those whose process has died."""
        while True:
            time.sleep(HEARTBEAT_S)
            with self._lock:
                self._fill_slots()
                if not (waiting := self._waiting()):
                    self._has_watcher = False
                    return
            for entry in waiting:  # without the lock, since the board may be slow to read
                key = entry.job.key
                is_wanted = self._board.is_wanted(key)
                entry.is_skipped = not is_wanted or self._board.status(key) is not None
                if entry.job.is_abandoned(is_wanted):
                    with self._lock:
                        if entry.state is _State.WAITING:
                            del self._entries[key]

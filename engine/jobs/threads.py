"""Runs jobs in this process. Each pool has two executors, one for quick work and one for long work.

Work that may be quick gets a *free start*: it begins at once, with no slot and no lease, while its asker waits. Most
ends there. The free start is measured in processor time, so that a crowd does not make cheap work look slow.
"""

import threading
import time
from collections import defaultdict
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from typing import Any

from .board import Board
from .job import FREE_START_S, Job
from .patience import Patience
from .task import Task

_LONGEST_FREE_START_S = 1.0  # by the clock, since the processor time is known only when the work reports
_LONG_S = 5.0  # the processor time after which work counts as long, whatever was expected
_KEEP_RESULT_S = 10  # beyond the time for which it is wanted
# Threads share one interpreter. So beside quick work, long work rests for this many times the time that it works.
_REST_RATIO = 4
_LONGEST_REST_S = 1.0


@dataclass(eq=False)
class _Entry:
    job: Job
    is_long: bool
    turn: Future[None] | None = None  # the job's place with an executor; a free start has none
    kept_until: float = 0.0

    @property
    def queue(self) -> tuple[str, bool]:
        return self.job.task.pool, self.is_long

    @property
    def is_in_queue(self) -> bool:
        return self.turn is not None and not self.turn.done()

    @property
    def has_proved_long(self) -> bool:
        return self.is_long or self.job.cost_s > _LONG_S

    @property
    def is_stale(self) -> bool:
        """Says whether the job was stopped, or has ended and nobody asks for its outcome any more."""
        outcome = self.job.outcome
        if self.is_in_queue or not outcome.done():
            return False
        return time.monotonic() > self.kept_until or (not outcome.exception() and outcome.result() is None)


class Threads:
    """Holds each job's result for as long as it is asked for, so no answer depends on what a cache keeps."""

    def __init__(self, board: Board, slots: int) -> None:
        self._board = board
        self._slots = slots
        self._executors: dict[tuple[str, bool], ThreadPoolExecutor] = defaultdict(partial(ThreadPoolExecutor, slots))
        self._entries: dict[str, _Entry] = {}  # in order of arrival
        self._lock = threading.RLock()

    def has_started(self, key: str) -> bool:
        """Says whether this process is doing the work, or holds its outcome."""
        with self._lock:
            self._entries = {each: entry for each, entry in self._entries.items() if not entry.is_stale}
            return key in self._entries and self._waits_for(self._entries[key]) is None

    def ask(self, task: Task, asker: Patience, inputs: dict[str, Any]) -> Job:
        """Returns the task's job once it has ended, and raises `Pending` until then. A new job is given `inputs`."""
        with self._lock:
            entry = self._entries.get(task.key) or self._submit(task, asker, inputs)
            entry.kept_until = max(entry.kept_until, time.monotonic() + asker.wanted_s + _KEEP_RESULT_S)
        job = entry.job
        if entry.turn is None and job.started_at is not None and asker.free_starts_s > 0:
            job.free_start_over.wait(max(_LONGEST_FREE_START_S - job.elapsed_s, 0))
            asker.free_starts_s -= job.cost_s if job.outcome.done() else max(job.cost_s, FREE_START_S)
        if not job.outcome.done():
            job = self._wait(entry, asker)
        if entry.turn:
            entry.turn.result()  # waits for the lease to be given back, so that the work can be submitted again at once
        if not job.needed and (entry.turn is None or job.outcome.exception()):
            self.forget(job)  # quick work is soon redone, and the cause of an error may be mended
        return job

    def forget(self, job: Job) -> None:
        with self._lock:
            if (entry := self._entries.get(job.task.key)) and entry.job is job:
                del self._entries[job.task.key]

    def stop_all(self) -> None:
        with self._lock:
            for entry in self._entries.values():
                entry.job.is_given_up = True

    def _new_job(self, task: Task, wanted_s: int, inputs: dict[str, Any]) -> Job:
        asker = Patience(wait_s=0, wanted_s=wanted_s, is_job=True, inputs=inputs)
        return Job(task, task.call.result, asker, partial(self._give_way, task.key))

    def _submit(self, task: Task, asker: Patience, inputs: dict[str, Any]) -> _Entry:
        entry = self._entries[task.key] = _Entry(self._new_job(task, asker.wanted_s, inputs), task.is_long())
        if task.call.may_be_quick and asker.free_starts_s > 0:
            entry.job.start()
        return entry

    def _wait(self, entry: _Entry, asker: Patience) -> Job:
        """Queues the job if nobody has, and returns it if it ends within the asker's patience."""
        task = entry.job.task
        self._board.want(task.key, asker)
        with self._lock:
            if entry.turn is None:
                self._enqueue(entry, asker)
        waiting_since = time.monotonic()
        wait([entry.job.outcome], asker.wait_s)
        asker.wait_s = max(asker.wait_s - (time.monotonic() - waiting_since), 0)
        if entry.job.outcome.done():
            return entry.job
        with self._lock:
            keys_ahead = self._waits_for(entry)
        raise entry.job.status() if keys_ahead is None else self._board.in_queue(task, keys_ahead)

    def _enqueue(self, entry: _Entry, asker: Patience) -> None:
        job = entry.job
        if job.started_at is not None and len(self._queue(entry)) >= self._slots:
            job.must_stop = True  # its free start is over and there is no slot, so it begins again in its turn
            entry.job = self._new_job(job.task, asker.wanted_s, job.inputs)
        entry.turn = self._executors[entry.queue].submit(entry.job.take_turn, self._board)
        self._entries.pop(job.task.key, None)
        self._entries[job.task.key] = entry

    def _queue(self, entry: _Entry) -> list[_Entry]:
        """Lists what the entry's executor holds, in order. The first have its slots."""
        return [each for each in self._entries.values() if each.is_in_queue and each.queue == entry.queue]

    def _waits_for(self, entry: _Entry) -> list[str] | None:
        """Returns the keys of the waiting jobs ahead of this one, or None if it does not wait for a slot."""
        waiting = self._queue(entry)[self._slots :]
        return [each.job.task.key for each in waiting[: waiting.index(entry)]] if entry in waiting else None

    def _give_way(self, key: str, worked_s: float) -> None:
        entries = self._entries.copy()
        if key in entries and entries[key].has_proved_long:
            running = (each for each in entries.values() if each.turn and each.turn.running())
            if not all(each.has_proved_long for each in running):
                time.sleep(min(_REST_RATIO * worked_s, _LONGEST_REST_S))

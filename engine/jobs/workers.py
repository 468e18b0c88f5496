"""Sends searches and orbits to a team's workers, through RQ.

RQ keeps the order, refuses a second copy of a job, runs it, and keeps its result or its failure. Progress, cancelling
and a worker's death go by the board, as for any job: RQ would take over a minute to notice a death.
"""

import base64
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import rq
from redis import Redis, RedisError
from rq.exceptions import DuplicateJobError, InvalidJobOperation, NoSuchJobError
from rq.job import JobStatus
from rq.serializers import JSONSerializer

from ..cache import codec
from ..cache.keys import ENGINE_FINGERPRINT
from ..cache.shared import Shared
from ..cache.tiers import tiers
from . import wire
from .board import LEASE_S, Board
from .job import Job
from .patience import WANTED_HIDDEN_S, Patience
from .pending import Pending
from .task import Task

_log = logging.getLogger("beamcap.engine")
_LONGEST_JOB_S = 6 * 3600


def run_task(text: str) -> str | None:
    """Runs on a worker. Returns the result in base 64, or None if the job was stopped or skipped."""
    task = wire.from_json(text)
    job = Job(task, lambda: task.call.fetch() or task.call.compute())
    job.take_turn(Board(tiers.shared))
    if (result := job.outcome.result()) is None:
        return None
    if not tiers.shared.has_room_for(data := codec.encode(task.key, result)):
        raise ValueError(f"A result of {len(data):,} bytes would push others out of Redis, so the server computes it.")
    return base64.b64encode(data).decode()


class TaskJob(rq.job.Job):
    """A job that can call only `run_task`. RQ's own imports and calls whatever a job in Redis names."""

    success_callback = failure_callback = stopped_callback = None

    @property
    def func(self) -> Callable[[str], str | None]:
        return run_task

    def send_webhooks(self, *_: Any, **__: Any) -> None:
        pass


def queue_on(client: Redis, is_long: bool) -> rq.Queue:
    """Returns one of the two queues. Their names hold the engine's fingerprint, so no other version takes a job."""
    name = f"beamcap-{ENGINE_FINGERPRINT[:12]}-{'long' if is_long else 'quick'}"
    return rq.Queue(name, connection=client, serializer=JSONSerializer, job_class=TaskJob)


def listening_note(queue: rq.Queue) -> str:
    """Names the note that a queue's workers keep renewing. RQ's own count of them includes those that were killed."""
    return f"{queue.name}-listening"


class Workers:
    def __init__(self, client: Redis, shared: Shared, board: Board) -> None:
        self._queues = {is_long: queue_on(client, is_long) for is_long in (False, True)}
        self._shared = shared
        self._board = board

    def ask(self, task: Task, asker: Patience) -> Any:
        """Returns a worker's result. Until there is one, it makes sure that the task is queued, and raises `Pending`.

        None means that the server must do the work itself: no worker listens, Redis fails, or a worker has failed at
        it. In the last case the server either succeeds, as with a pattern that only it has, or raises the same error.
        """
        try:
            return self._ask(self._queues[task.is_long()], task, asker) if self._shared.is_working else None
        except (RedisError, ValueError) as error:
            _log.warning("%s cannot be sent to a worker, so this server computes it: %s", task.key, error)
            return None

    def _ask(self, queue: rq.Queue, task: Task, asker: Patience) -> Any:
        job, status = None, None
        with suppress(NoSuchJobError):
            job = TaskJob.fetch(task.key, connection=queue.connection, serializer=JSONSerializer)
            status = job.get_status(refresh=False)
        if job and status == JobStatus.FINISHED and (result := _result_of(job, task)) is not None:
            return result
        # A suspended worker no longer listens, but finishes what it has begun.
        is_under_way = status == JobStatus.STARTED and (
            self._board.status(task) or self._shared.get(f"{task.key}-seen")
        )
        if status == JobStatus.FAILED or not (is_under_way or self._shared.get(listening_note(queue))):
            return None
        self._board.want(task.key, asker)
        pending = self._board.status(task) or self._place_in(queue, task)
        if pending is None and (status in (None, JobStatus.FINISHED) or not self._shared.get(f"{task.key}-seen")):
            self._submit(queue, task, replacing=job)
            pending = self._place_in(queue, task) or Pending(task.label, 0, pool=task.pool, key=task.key)
        if pending is None:  # a worker has just taken it, or is just handing in its result
            raise Pending(task.label, 0, pool=task.pool, key=task.key)
        self._shared.set(f"{task.key}-seen", b"1", LEASE_S)
        raise pending

    def _place_in(self, queue: rq.Queue, task: Task) -> Pending | None:
        keys = queue.get_job_ids()
        return self._board.in_queue(task, keys[: keys.index(task.key)]) if task.key in keys else None

    def _submit(self, queue: rq.Queue, task: Task, replacing: rq.job.Job | None) -> None:
        """Queues the task. If it replaces a job whose worker has died, it goes to the front."""
        is_lost = replacing is not None and replacing.get_status(refresh=False) != JobStatus.FINISHED
        if is_lost:
            _log.warning("The worker that had %s has gone, so it is queued again", task.key)
        with suppress(DuplicateJobError, InvalidJobOperation):  # another server has just done the same
            if replacing:
                replacing.delete()
            queue.enqueue_call(
                run_task,
                args=(wire.to_json(task),),
                job_id=task.key,
                unique=True,
                at_front=is_lost,
                description=task.label,
                timeout=_LONGEST_JOB_S,
                result_ttl=WANTED_HIDDEN_S,
                failure_ttl=WANTED_HIDDEN_S,
            )


def _result_of(job: rq.job.Job, task: Task) -> Any:
    """Returns the result of a finished job, and caches it. It is None if the job was stopped or skipped."""
    result = task.call.decode(base64.b64decode(job.return_value() or ""))
    if result is not None:
        task.call.memory.set(task.key, result)
        task.call.share(result)
    return result

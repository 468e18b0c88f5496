"""Sends searches and orbits to workers, through RQ.

RQ keeps the order, refuses a second copy of a job and hands each to one worker. The result comes back through the
shared cache. Progress comes through the lease and not `job.meta`, because a lease lapses three seconds after its worker
dies, where RQ takes over a minute to notice.
"""

import logging
import time
from contextlib import suppress

from redis import Redis, RedisError
from rq import Queue
from rq.exceptions import DuplicateJobError, InvalidJobOperation
from rq.job import Job, JobStatus
from rq.serializers import JSONSerializer

from .board import Board
from .calls import Call
from .keys import ENGINE_FINGERPRINT
from .memory import MemoryCache
from .patience import WANTED_HIDDEN_S, Patience, Pending
from .shared import Shared

_log = logging.getLogger("beamcap.engine")
_LONGEST_JOB_S = 6 * 3600
_KEEP_FAILURE_S = 60  # for the server to see it and do the work itself
_HANDOVER_S = 1.0  # a live worker takes the lease within this time of taking the job
_LOST_NOTES_BYTES = 2_000_000


def queue_on(client: Redis, is_long: bool) -> Queue:
    """Returns one of the two queues. Their names hold the engine's fingerprint, so no other version takes a job."""
    name = f"beamcap-{ENGINE_FINGERPRINT[:12]}-{'long' if is_long else 'quick'}"
    return Queue(name, connection=client, serializer=JSONSerializer)


def listening_note(queue: Queue) -> str:
    """Names the note that a queue's workers keep renewing. RQ's own count of them includes those that were killed."""
    return f"{queue.name}-listening"


class WorkerQueues:
    def __init__(self, client: Redis, shared: Shared, board: Board) -> None:
        self._queues = {is_long: queue_on(client, is_long) for is_long in (False, True)}
        self._shared = shared
        self._board = board
        self._missing_since = MemoryCache(_LOST_NOTES_BYTES)  # by key, for jobs that are neither queued nor leased

    def send(self, call: Call, asker: Patience) -> Pending | None:
        """Makes sure that a worker has the call or will get it, and returns how far it is.

        None means that the server must do the work itself: no worker listens, Redis fails, or a worker has failed at
        it. In the last case the server either succeeds, as with a pattern that only it has, or raises the same error.
        """
        queue = self._queues[call.is_long]
        if self._shared.get(listening_note(queue)) is None:
            return None
        self._board.want(call.key, asker)
        try:
            return self._status_of_leased(call) or self._status_in(queue, call)
        except (RedisError, ValueError) as error:
            _log.warning("%s cannot be sent to a worker, so this server computes it: %s", call.key, error)
            return None

    def _status_of_leased(self, call: Call) -> Pending | None:
        if status := self._board.status(call.key):
            self._missing_since.delete(call.key)
        return status

    def _status_in(self, queue: Queue, call: Call) -> Pending | None:
        slow = call.stage.slow
        if (job := queue.fetch_job(call.key)) and job.get_status(refresh=False) == JobStatus.FAILED:
            return None
        is_new = job is None and self._enqueue(queue, call)
        if (position := queue.get_job_position(call.key)) is not None:
            self._missing_since.delete(call.key)
            return Pending.in_queue(position + 1, slow.pool, call.key)
        if not is_new and self._is_lost(call.key):
            _log.warning("The worker that had %s has gone, so it is queued again", call.key)
            with suppress(InvalidJobOperation):  # another server has just deleted it
                (job or Job(call.key, queue.connection, JSONSerializer)).delete()
            self._enqueue(queue, call, at_front=True)
        return Pending(slow.label, 0, pool=slow.pool, key=call.key)

    def _is_lost(self, key: str) -> bool:
        """Says whether a job has been out of the queue without a lease for longer than a live worker would leave it."""
        self._missing_since.add(key, time.monotonic(), WANTED_HIDDEN_S)
        since = self._missing_since.get(key)
        return since is not None and time.monotonic() - since > _HANDOVER_S

    def _enqueue(self, queue: Queue, call: Call, at_front: bool = False) -> bool:
        """Queues the call, and says whether it was the first to do so."""
        try:
            queue.enqueue_call(
                "stage",  # only a name: see `worker.StageJob`
                args=(call.to_json(),),
                job_id=call.key,
                unique=True,
                at_front=at_front,
                description=call.stage.slow.label,
                timeout=_LONGEST_JOB_S,
                result_ttl=0,
                failure_ttl=_KEEP_FAILURE_S,
            )
        except DuplicateJobError:
            return False
        self._missing_since.delete(call.key)
        return True

"""One of a worker's processes: RQ's own worker, serving one of the two queues."""

import importlib
import logging
import pkgutil
import threading
import time
from contextlib import suppress
from pathlib import Path

import rq
from redis import Redis, RedisError
from rq.serializers import JSONSerializer
from rq.suspension import is_suspended

from ..cache.tiers import tiers
from .workers import TaskJob, listening_note, queue_on

_log = logging.getLogger("beamcap.engine")
_ANNOUNCE_EVERY_S = 0.5
_LISTENING_S = 5  # longer than a restart, or a job that has killed this process would next be tried in a server
_RECONNECT_WITHIN_S = 2.0  # RQ would back off to a minute, while servers already send it jobs
_WORKER_TTL_S = 45  # RQ then waits 30 s at a time for a job, and so notices a dead connection within a minute


def register_all_stages() -> None:
    """Imports every module of the engine, since a stage is registered when its module is imported."""
    package = __name__.rsplit(".", 2)[0]
    for module in pkgutil.walk_packages([str(Path(__file__).parents[1])], f"{package}."):
        importlib.import_module(module.name)


def _announce(queue: rq.Queue) -> None:
    """Tells the servers that a worker listens, except between `rq suspend` and `rq resume`."""
    while True:
        with suppress(RedisError):  # RQ logs a lost connection itself
            if is_suspended(queue.connection):
                tiers.shared.delete(listening_note(queue))
            else:
                tiers.shared.set(listening_note(queue), b"1", _LISTENING_S)
        time.sleep(_ANNOUNCE_EVERY_S)


def work(client: Redis, is_long: bool) -> None:
    """Serves the long or the quick queue until a signal or a fault ends it. The shared cache must be the same Redis."""
    register_all_stages()
    queue = queue_on(client, is_long)
    # Not the forking worker: this one keeps its memory cache from one job to the next, and runs on any system.
    worker = rq.SimpleWorker(
        [queue], connection=client, serializer=JSONSerializer, job_class=TaskJob, worker_ttl=_WORKER_TTL_S
    )
    worker.max_connection_wait_time = _RECONNECT_WITHIN_S
    threading.Thread(target=_announce, args=(queue,), daemon=True).start()
    _log.info("Listening on %s", queue.name)
    worker.work(logging_level="WARNING")

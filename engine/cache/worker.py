"""Takes searches and orbits from one of the RQ queues, and leaves their results in the shared cache."""

import importlib
import logging
import pkgutil
import threading
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import rq
from redis import Redis, RedisError
from rq.exceptions import InvalidJobOperation
from rq.serializers import JSONSerializer

from .board import LEASE_S
from .calls import Call
from .job import Job
from .patience import Pending
from .stages import fetch, fetch_or_compute
from .tiers import tiers
from .worker_queues import listening_note, queue_on

_log = logging.getLogger("beamcap.engine")
_TEND_EVERY_S = 0.5
_RECONNECT_WITHIN_S = 2.0  # RQ would back off to a minute, while servers already send it jobs
_WORKER_TTL_S = 45  # RQ then waits 30 s at a time for a job, and so notices a dead connection within a minute


def _perform(call: Call) -> None:
    job = Job(call.key, call.stage.slow, partial(fetch_or_compute, call))
    if not tiers.board.is_wanted(call.key) or not tiers.board.claim(call.key, job.status()):
        return
    lease = threading.Thread(target=job.hold_lease, args=(tiers.board,), daemon=True)
    lease.start()
    job.run(asker=None)
    lease.join()
    if job.error and not isinstance(job.error, Pending):  # a stopped job is no failure
        raise job.error
    if not job.error and fetch(call) is None:
        raise RuntimeError("Redis did not keep the result.")


class StageJob(rq.job.Job):
    """A job that can only be a registered stage. RQ's own would import and call whatever the job names."""

    def perform(self) -> None:
        _perform(Call.from_json(*self.args))

    @property
    def success_callback(self) -> None:
        return None

    @property
    def failure_callback(self) -> None:
        return None

    def send_webhooks(self, *_: Any, **__: Any) -> None:
        pass


def _register_all_stages() -> None:
    """Imports every module of the engine, since a stage is registered when its module is imported."""
    package = __name__.rsplit(".", 2)[0]
    for module in pkgutil.walk_packages([str(Path(__file__).parents[1])], f"{package}."):
        importlib.import_module(module.name)


def _tend(queue: rq.Queue) -> None:
    """Tells the servers that a worker listens, and removes cancelled jobs so that they count in nobody's place."""
    unwanted_since: dict[str, float] = {}
    while True:
        tiers.shared.set(listening_note(queue), b"1", LEASE_S)
        with suppress(RedisError, InvalidJobOperation):  # RQ logs a lost connection itself
            now = time.monotonic()
            unwanted = [key for key in queue.get_job_ids() if not tiers.board.is_wanted(key)]
            unwanted_since = {key: unwanted_since.get(key, now) for key in unwanted}
            for key, since in unwanted_since.items():
                if now - since > LEASE_S and queue.remove(key) and (job := queue.fetch_job(key)):
                    job.delete()
        time.sleep(_TEND_EVERY_S)


def work(client: Redis, is_long: bool) -> None:
    """Serves the long or the quick queue until a signal or a fault ends it. The shared cache must be the same Redis."""
    _register_all_stages()
    queue = queue_on(client, is_long)
    # Not the forking worker: this one keeps its memory cache from one job to the next, and runs on any system.
    worker = rq.SimpleWorker(
        [queue], connection=client, serializer=JSONSerializer, job_class=StageJob, worker_ttl=_WORKER_TTL_S
    )
    worker.max_connection_wait_time = _RECONNECT_WITHIN_S
    threading.Thread(target=_tend, args=(queue,), daemon=True).start()
    _log.info("Listening on %s", queue.name)
    worker.work(logging_level="WARNING")

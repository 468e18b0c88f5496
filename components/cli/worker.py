"""`beamcap worker`: one process for each of the two queues, so that quick work never waits for long work."""

import argparse
import logging
import multiprocessing
import multiprocessing.connection
import os
import signal
import sys
import threading
import time
from multiprocessing.process import BaseProcess

from engine import InputError
from engine.version import VERSION

from ..server.settings import Settings
from ..server.setup import redis_cache, set_up

SUMMARY = "run searches and orbits for the servers that share BEAMCAP_REDIS_URL"

_log = logging.getLogger("beamcap.engine")
_REDIS_TIMEOUT_S = 5.0  # longer than a server's, since no slider waits here
_RESTART_AFTER_S = 1.0
_FINISH_WITHIN_S = 3.0  # Docker kills ten seconds after SIGTERM


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It reads the same BEAMCAP_* variables as the server, and must be the same version."


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _serve_queue(settings: Settings, is_long: bool) -> None:
    from redis import RedisError

    from engine.jobs.worker import work  # RQ takes a tenth of a second to load

    threading.Thread(target=_end_with_parent, daemon=True).start()
    if is_long and hasattr(os, "nice"):
        os.nice(10)  # where cores are short, quick work gets them first
    shared = redis_cache(settings, _REDIS_TIMEOUT_S)
    set_up(settings, shared)
    try:
        # RQ has a client of its own, because it waits on its connection for far longer.
        work(redis_cache(settings, _REDIS_TIMEOUT_S).client, is_long)
    except RedisError as error:
        _log.warning("Redis does not answer: %s", error)


def _start(settings: Settings, is_long: bool) -> BaseProcess:
    process = multiprocessing.Process(target=_serve_queue, args=(settings, is_long))
    process.start()
    return process


def _stop(processes: list[BaseProcess]) -> None:
    """Ends the processes within a few seconds. A job that is cut short is queued again by whoever waits for it."""
    deadline = time.monotonic() + _FINISH_WITHIN_S
    for process in processes:
        process.terminate()
    for process in processes:
        process.join(max(deadline - time.monotonic(), 0))
        process.kill()
        process.join()


def run(arguments: argparse.Namespace) -> None:
    settings = Settings.from_environment()
    if not settings.redis_url:
        problem = "A worker needs BEAMCAP_REDIS_URL, the same as its servers have, like redis://host:6379/0."
        raise InputError({"redis_url": problem})
    redis_cache(settings)  # a bad address is refused here, once
    print(f"beamcap {VERSION} is waiting for searches and orbits (Ctrl+C stops it)", flush=True)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    processes = {is_long: _start(settings, is_long) for is_long in (False, True)}
    try:
        while True:  # a process ends when Redis goes away, or when the system kills it for its memory
            multiprocessing.connection.wait([process.sentinel for process in processes.values()])
            time.sleep(_RESTART_AFTER_S)
            for is_long, process in processes.items():
                if not process.is_alive():
                    processes[is_long] = _start(settings, is_long)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a second one must not leave the processes behind
        _stop(list(processes.values()))

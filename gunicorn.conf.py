"""Read by `gunicorn app:app` in this folder, and so by the Docker image."""

import atexit
import os
import shutil
import sys
import tempfile

port = os.environ.get("PORT") or "8050"
if not port.isdecimal() or not 0 < int(port) < 65536:
    sys.exit("beamcap: PORT must be a whole number from 1 to 65535.")
bind = f"{os.environ.get('BEAMCAP_BIND_HOST') or '127.0.0.1'}:{port}"
workers = os.environ.get("BEAMCAP_WORKERS") or "2"
if not workers.isdecimal() or not int(workers):
    sys.exit("beamcap: BEAMCAP_WORKERS must be a whole number from 1.")
threads = 8
preload_app = True  # the default scenario is computed once, before any worker takes a request
graceful_timeout = 5  # Docker kills ten seconds after SIGTERM
limit_request_line = 0  # none: the highest limit that gunicorn takes is 8190 bytes, and a valid link can be longer
control_socket_disable = True


def worker_exit(server: object, worker: object) -> None:
    from engine import jobs

    jobs.stop_all()


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # workers inherit exit handlers
        shutil.rmtree(folder, ignore_errors=True)


# Workers must share a cache: with none configured, they get a private folder for this run.
if not (os.environ.get("BEAMCAP_REDIS_URL") or os.environ.get("BEAMCAP_CACHE_DIR")):
    os.environ["BEAMCAP_CACHE_DIR"] = tempfile.mkdtemp(prefix="beamcap-cache-")
    atexit.register(_remove, os.environ["BEAMCAP_CACHE_DIR"], os.getpid())

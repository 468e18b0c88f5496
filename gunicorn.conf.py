"""Read by `gunicorn app:server` in this folder, and so by the Docker image."""

import os
import shutil
import tempfile

bind = "127.0.0.1:8050"
workers = os.environ.get("BEAMCAP_WORKERS") or 2
threads = 8
preload_app = True  # the default scenario is computed once, before any worker takes a request
graceful_timeout = 5  # Docker kills ten seconds after SIGTERM
limit_request_line = 8190  # a link with a baseline and a long title
control_socket_disable = True

# Workers must share a cache: with none configured, they get a private folder for this run.
_own_cache = None
if not (os.environ.get("BEAMCAP_REDIS_URL") or os.environ.get("BEAMCAP_CACHE_DIR")):
    _own_cache = os.environ["BEAMCAP_CACHE_DIR"] = tempfile.mkdtemp(prefix="beamcap-cache-")


def on_exit(_: object) -> None:
    if _own_cache:
        shutil.rmtree(_own_cache, ignore_errors=True)

import http.client
import os
import time
from contextlib import suppress

PATIENCE_S = int(os.environ.get("TEST_PATIENCE_S", 300))  # only ends a test that hangs


def eventually(check, within_s=PATIENCE_S):
    """The first true value of `check`."""
    deadline = time.monotonic() + within_s
    while time.monotonic() < deadline:
        with suppress(OSError, http.client.HTTPException):
            if value := check():
                return value
        time.sleep(0.1)
    raise TimeoutError(check)

"""What a timeout means to a Flask-Caching backend."""

import math
from datetime import timedelta

from flask_caching.backends.base import BaseCache

Timeout = float | timedelta | None


def lifetime_s(backend: BaseCache, timeout: Timeout) -> float:
    """Returns how long an entry lives. None stands for the backend's default, and 0 for never expiring."""
    if timeout is None:
        timeout = backend.default_timeout
    seconds = timeout.total_seconds() if isinstance(timeout, timedelta) else timeout
    return seconds or math.inf

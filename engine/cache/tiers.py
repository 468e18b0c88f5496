"""Where this process keeps its results, and the work that it has under way."""

from flask_caching.backends.base import BaseCache

from .jobs import Jobs
from .memory import MemoryCache
from .shared import Shared


class _Tiers:
    def __init__(self) -> None:
        self.configure()

    def configure(self, shared: BaseCache | None = None, memory_bytes: int = 64_000_000, most_jobs: int = 2) -> None:
        """Start afresh. Costly results of slow stages also go to `shared`, for other processes."""
        self.memory = MemoryCache(memory_bytes)
        self.shared = Shared(shared)
        self.jobs = Jobs(self.shared, most_jobs)


tiers = _Tiers()
configure = tiers.configure
